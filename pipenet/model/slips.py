"""Likely slips in a network, found without solving it. `check` lists them, and so does every run."""

from __future__ import annotations

from collections.abc import Iterator
from operator import itemgetter

import numpy as np

from pipenet.components.base import doubts_among, patterns_of
from pipenet.components.findings import Amount, Doubt, no_effect
from pipenet.components.nodes.junction import MAY_BE_IDLE, Junction, idle_parameters
from pipenet.components.nodes.mixing_valve import MixingValve
from pipenet.components.nodes.outlet import Outlet
from pipenet.components.nodes.tank import Tank, full_level
from pipenet.components.nodes.tee_junction import TeeJunction
from pipenet.components.pipes.line import Line, unused_parameters
from pipenet.components.pipes.pipe import Pipe, wall_formula
from pipenet.components.pipes.ranges import WALL_FOR_WATER, is_like_water
from pipenet.components.pumps.duty import tariff_of
from pipenet.components.pumps.pump import Pump, has_known_power
from pipenet.components.valves.air_valve import AirValve
from pipenet.model.concerns import CUT_OFF, Concern
from pipenet.model.fluid import doubts_of_fluid
from pipenet.model.groups import Groups
from pipenet.model.heat_checks import involves_heat, require_sound_heat
from pipenet.model.heat_slips import slips_of_heat
from pipenet.model.model import Model
from pipenet.model.quality_checks import doubts_of_quality, idle_quality, require_sound_quality
from pipenet.model.schedule import doubts_of_simulation, is_surge
from pipenet.model.waves import Waves
from pipenet.parameters.declared import given_values
from pipenet.physics.connectivity import connected_parts
from pipenet.physics.tolerances import SAME_HEIGHT

Found = Iterator[tuple[str | None, Doubt]]


def slips(model: Model) -> list[Concern]:
    return slips_of_structure(model) + slips_of_values(model)


def slips_of_structure(model: Model) -> list[Concern]:
    """The scenarios of a sweep share these."""
    return [Concern.of(*found) for find in (_of_supply, _of_patterns) for found in find(model)]


def slips_of_values(model: Model) -> list[Concern]:
    finders = (
        _of_components,
        _of_links,
        _of_settings,
        _of_controls,
        _of_costs,
        _of_air_valves,
        _of_waves,
        _of_quality,
        _of_heat,
    )
    return [Concern.of(*found) for find in finders for found in find(model)]


def is_from_inp(model: Model) -> bool:
    """Its options are then the reader's choice, and its patterns may serve what we pass over."""
    return bool(model.simulation and model.simulation.epanet_units)


def _of_supply(model: Model) -> Found:
    layout = model.layout
    layout.tees  # noqa: B018 - a tee with the wrong links should fail here
    nodes, count = layout.nodes, len(layout.nodes)
    has_head, supplies = np.zeros((2, count), bool)
    for group, places in layout.node_groups:
        if isinstance(group.components[0], Junction):
            supplies[places] = group.column("demand") < 0
        elif not isinstance(group.components[0], TeeJunction | MixingValve):
            has_head[places], supplies[places] = True, not isinstance(group.components[0], Outlet)
    part = connected_parts(layout.start, layout.end, count)
    size, heads, sources = (np.bincount(part, weights, count) for weights in (None, has_head, supplies))
    if not supplies.any():
        yield None, Doubt("there is no source: add a reservoir or a tank")
    for first in np.flatnonzero((size == 1) | ((size > 0) & (heads * sources == 0))).tolist():
        name, amounts = layout.node_names[first], {"count": Amount(f"{size[first]:,}", "text")}
        if size[first] == 1:
            yield name, Doubt("no link joins this node", kind=CUT_OFF)
        elif supplies.any():
            lacking = "a source" if heads[first] else "a reservoir, a tank or an outlet"
            yield name, Doubt(f"it is one of {{count}} nodes with no path to {lacking}", amounts, CUT_OFF)
    degree = np.bincount(np.concatenate([layout.start, layout.end]), minlength=count)
    for place in layout.link_groups.places_of_kind(Pump).tolist():
        name, start, end = layout.link_names[place], layout.start[place], layout.end[place]
        if isinstance(nodes[start], Outlet):
            text = "the pump draws from an outlet, where nothing flows in; are `from` and `to` swapped?"
            yield name, Doubt(text)
        elif degree[end] == 1 and nodes[end] == Junction():
            yield name, Doubt("the pump leads to a dead end")


def _of_components(model: Model) -> Found:
    layout = model.layout
    of_nodes = sorted([*_doubts_in(layout.node_groups, Junction), *_of_junctions(model)], key=itemgetter(0))
    yield from ((layout.node_names[place], doubt) for place, doubt in of_nodes)
    of_links = sorted(_doubts_in(layout.link_groups), key=itemgetter(0))
    yield from ((layout.link_names[place], doubt) for place, doubt in of_links)
    yield from layout.doubts.items()
    if not is_like_water(model.site):
        text = (
            "its loss formula is for cold water, and takes no account of this "
            "fluid's viscosity; give a roughness"
        )
        for place, link in sorted(layout.link_groups.giving("hazen_williams", "manning"), key=itemgetter(0)):
            if isinstance(link, Pipe):
                yield layout.link_names[place], Doubt(text, kind=WALL_FOR_WATER)


def _doubts_in(groups: Groups, *but: type) -> Iterator[tuple[int, Doubt]]:
    for group, places in groups:
        if not isinstance(group.components[0], but):
            yield from ((places[member], doubt) for member, doubt in group.remembered(doubts_among))


def _of_junctions(model: Model) -> Iterator[tuple[int, Doubt]]:
    if is_from_inp(model):
        return
    actions = (action for rule in model.rules for action in rule.actions + rule.otherwise)
    changed = {action.name for action in actions if action.is_node}
    names = model.layout.node_names
    for place, node in model.layout.node_groups.giving(*MAY_BE_IDLE):
        if isinstance(node, Junction) and names[place] in model.nodes and names[place] not in changed:
            yield from ((place, doubt) for doubt in idle_parameters(node, model.options))


def _of_links(model: Model) -> Found:
    """What only a part of a line uses, and what a line hands to no part."""
    if not (model.parts or any(group.given & {"name", "rise"} for group, _ in model.layout.link_groups)):
        return
    for name, link in model.links.items():
        if link.name is not None:
            yield name, no_effect("name", "outside a line")
        if link.rise is not None:
            start, end = (model.nodes[node].elevation for node in model.ends[name])
            if start is None or end is None or abs(end - start - link.rise) > SAME_HEIGHT:
                yield name, no_effect("rise", "but on a part of a line; give its nodes their elevations")
        if isinstance(link, Line):
            for key in unused_parameters(link):
                yield name, no_effect(key, "as no part of the line takes it")


def _of_settings(model: Model) -> Found:
    layout, options, simulation = model.layout, model.options, model.simulation
    found = [("fluid", doubt) for doubt in doubts_of_fluid(model.fluid, has_heat=model.heat is not None)]
    if not is_from_inp(model):
        given = given_values(options)
        if idle := given.keys() & {"friction", "laminar_below", "turbulent_above"}:
            if not any(isinstance(link, Pipe) and wall_formula(link) == "roughness" for link in layout.links):
                found += [("options", no_effect(key, "as no pipe has a roughness")) for key in sorted(idle)]
            elif options.friction == "churchill":
                found += [
                    ("options", no_effect(key, "under `churchill`")) for key in sorted(idle - {"friction"})
                ]
        idle = given.keys() & {"minimum_pressure", "pressure_exponent"}
        if idle and all(
            getattr(holder, "required_pressure", None) is None for holder in (options, *layout.nodes)
        ):
            found += [("options", no_effect(key, "without `required_pressure`")) for key in sorted(idle)]
        found += [("options", doubt) for doubt in _idle_prices(model)]
        found += [("simulation", doubt) for doubt in (doubts_of_simulation(simulation) if simulation else ())]
    for section, doubt in found:
        yield None, Doubt(f"{section}: {doubt.text}", doubt.amounts)


def _idle_prices(model: Model) -> Iterator[Doubt]:
    layout, options = model.layout, model.options
    if not (given := given_values(options).keys() & {"energy_price", "price_pattern", "demand_charge"}):
        return
    pumps = [layout.links[place] for place in layout.link_groups.places_of_kind(Pump)]
    if not pumps:
        yield from (no_effect(key, "as there is no pump") for key in sorted(given))
    elif options.price_pattern and all(holder.energy_price is None for holder in (options, *pumps)):
        yield no_effect("price_pattern", "without an `energy_price`")


def _of_costs(model: Model) -> Found:
    layout, options = model.layout, model.options
    for place in layout.link_groups.places_of_kind(Pump).tolist():
        pump, name = layout.links[place], layout.link_names[place]
        is_priced = tariff_of(pump, options)[0] is not None
        if (is_priced or options.demand_charge) and not has_known_power(pump):
            yield name, Doubt("its cost is left out, as it has no `efficiency` or `power_curve`")
        if pump.price_pattern and not (is_priced or is_from_inp(model)):
            yield name, no_effect("price_pattern", "without an `energy_price`")


def _of_air_valves(model: Model) -> Found:
    layout = model.layout
    for place in layout.link_groups.places_of_kind(AirValve).tolist():
        if layout.node_names[layout.start[place]] in layout.level_joints:
            text = "its height is only a guess, as no part of its line gives a `rise`"
            yield layout.link_names[place], Doubt(text)


def _of_waves(model: Model) -> Found:
    if is_surge(model.simulation) and not model.heat:  # with heat it is refused, whatever its wave speeds
        waves = Waves(model)
        waves.require_known()
        yield from waves.doubts()


def _of_quality(model: Model) -> Found:
    require_sound_quality(model)
    if not is_from_inp(model):  # EPANET's users leave one analysis's data in place while they run another
        yield from idle_quality(model)
    yield from doubts_of_quality(model)


def _of_heat(model: Model) -> Found:
    if involves_heat(model):
        require_sound_heat(model)
        yield from slips_of_heat(model)


def _of_patterns(model: Model) -> Found:
    if is_from_inp(model):
        return
    layout = model.layout
    followed = {
        name
        for group, _ in (*layout.node_groups, *layout.link_groups)
        if any(key.endswith(("pattern", "demands")) for key in group.given)
        for component in group.components
        for name in patterns_of(component)
    }
    outdoors = model.heat.ambient_pattern if model.heat else None
    followed.update(filter(None, [model.options.price_pattern, outdoors]))
    yield from (
        (name, Doubt("nothing follows this pattern")) for name in model.patterns if name not in followed
    )
    for name in sorted(followed - model.patterns.keys()):
        yield name, Doubt("this pattern is followed but never defined")


def _of_controls(model: Model) -> Found:
    for rule in model.rules:
        test = rule.first_comparison
        name, key = test.subject.name, test.subject.key
        if (key == "time" and model.simulation) or not rule.is_plain:
            continue
        if key == "level" and isinstance(tank := model.nodes.get(name), Tank):
            is_too_high = ">" in test.operator and test.value > full_level(tank) + SAME_HEIGHT
            is_too_low = "<" in test.operator and test.value < tank.min_level - SAME_HEIGHT
            if is_too_high or is_too_low:
                text = "a control waits for a level of {level}, which the tank never reaches"
                yield name, Doubt(text, {"level": Amount(test.value, "length")})
        elif key == "time" and "<" not in test.operator and test.value > 0:
            yield None, Doubt("timed controls have no effect, as there is no `simulation` with a duration")
