"""What went into a run, as tables for people."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial
from itertools import compress, islice
from typing import Any

import numpy as np

from pipenet.components.base import Component, sources_of, under_options
from pipenet.components.nodes.mixing_valve import MixingValve
from pipenet.components.nodes.tee_junction import TeeJunction
from pipenet.components.options import Options
from pipenet.components.pipes.pipe import Pipe, wall_formula
from pipenet.components.thermal.exchanger import Exchanger
from pipenet.display.columns import Sheet, label, text_sheet
from pipenet.display.curves import curve_sheets, tables_of
from pipenet.formats.yaml_writer import controls_of
from pipenet.model.fluid import is_oil, rows_of_fluid, temperature_of
from pipenet.model.heat import Heat
from pipenet.model.liquid import liquid_of
from pipenet.model.model import Model
from pipenet.model.quality import Quality, measure_of
from pipenet.model.schedule import is_surge
from pipenet.model.waves import Waves
from pipenet.parameters.declared import given_values, written
from pipenet.physics.materials import ELASTICITY_SOURCE
from pipenet.units import Units, as_typed, readable

_METHODS = {
    "adaptive": "Tank levels follow error-controlled steps, and events are located exactly.",
    "euler": "Tank levels follow Euler's fixed steps, with no control of error.",
    "epanet": "Tank levels, controls and rules follow EPANET's fixed steps, with no control of error.",
}
_NOT_LISTED = ("x", "y", "vertices", "name", "parts")
_LONGEST_PATTERN = 168
_FORMULAS = {
    "hazen_williams": "follow the Hazen-Williams formula, which is for cold water in turbulent flow",
    "manning": "follow Manning's formula, which is for water in fully rough flow",
    "friction_factor": "have a fixed friction factor, whatever their flow",
}


def settings_sheet(model: Model, units: Units) -> Sheet:
    site, spell = model.site, partial(as_typed, units=units)
    rows = {"fluid": "water, at 20 °C"} if not given_values(model.fluid) else written(model.fluid, spell)
    rows = {
        "fluid" if key == "name" else key: value
        for key, value in rows.items()
        if key != "kinematic_viscosity"
    }
    rows |= {"density": spell(site.density, "density"), "viscosity": spell(site.viscosity, "viscosity")}
    rows |= {"vapor_pressure": f"{readable(site.vapor_pressure, 'pressure_difference', units, 3)} absolute"}
    if model.heat:
        rows |= _thermal_properties(model, units)
    for key in rows_of_fluid(model.fluid).keys() & rows.keys():
        is_read = isinstance(rows[key], str)
        rows[key] = f"{rows[key]} at its temperature, and else as tabulated" if is_read else "as tabulated"
    rows |= {"gravity": spell(site.gravity, "acceleration"), **written(model.options, spell)}
    if model.simulation and model.duration:
        rows |= written(model.simulation, spell)
    if model.quality and measure_of(model.quality):
        rows |= {f"quality: {key}": value for key, value in written(model.quality, spell).items()}
    if model.heat:
        rows |= {f"heat: {key}": value for key, value in _in_full(model.heat, model, units).items()}
    return text_sheet(
        "Settings", ("setting", "value"), [(label(key), flat(value)) for key, value in rows.items()]
    )


def _thermal_properties(model: Model, units: Units) -> dict[str, str]:
    """At the fluid's own temperature."""
    liquid, temperature = liquid_of(model.fluid), temperature_of(model.fluid)
    keys = ["heat_capacity", *["conductivity"] * liquid.has_conductivity]
    values = {key: getattr(liquid, key)(np.array([temperature]))[0] for key in keys}
    return {"temperature": as_typed(temperature, "temperature", units)} | {
        key: readable(value, key, units, 4) for key, value in values.items()
    }


def _in_full(heat: Heat, model: Model, units: Units) -> dict[str, Any]:
    """With its defaults, as they bear on every result."""
    keys = [
        "ambient_pattern" if heat.ambient_pattern else "ambient",
        "friction",
        *["start"] * bool(model.duration),
    ]
    return written(Heat(**{key: getattr(heat, key) for key in keys}), partial(as_typed, units=units))


def component_sheets(model: Model, units: Units, most: int | None = None) -> Iterator[Sheet]:
    spell = cache(partial(as_typed, units=units))

    def given(component: Component) -> str:
        values = {key: value for key, value in written(component, spell).items() if key not in _NOT_LISTED}
        for key in tables_of(component):
            fit = f", by {values[key]['fit']}" if "fit" in values[key] else ""
            values[key] = f"as tabulated{fit}"
        if isinstance(component, Pipe) and "layers" in values:
            values["layers"] = ", ".join(f"({flat(layer)})" for layer in values["layers"])
        return flat(values)

    def links() -> Iterator[tuple[str, ...]]:
        for name, link in model.links.items():
            yield name, link.type_name, *model.ends[name], given(link)
            for part_name, part in zip(model.parts.get(name, ()), getattr(link, "parts", ())):
                yield f"  {part_name}", part.type_name, "", "", given(part)

    tables: dict[str, tuple[tuple[str, ...], Any]] = {
        "Nodes": (
            ("name", "type", "parameters"),
            ((name, node.type_name, given(node)) for name, node in model.nodes.items()),
        ),
        "Links": (("name", "type", "from", "to", "parameters"), links()),
        "Patterns": (
            ("name", "parameters"),
            (
                (name, flat(written(pattern, spell), _LONGEST_PATTERN))
                for name, pattern in model.patterns.items()
            ),
        ),
        "Controls": (("control",), ((flat(control),) for control in controls_of(model, spell))),
    }
    for title, (headings, rows) in tables.items():
        if some := list(islice(rows, most)):
            yield text_sheet(title, headings, some)
    yield from islice(curve_sheets(model, units), most)


def assumptions(model: Model) -> Iterator[str]:
    options, links = model.options, model.layout.links
    if is_surge(model.simulation):
        yield from _of_surge(model)
    elif model.heat:
        yield from _of_heat(model, model.heat)
    else:
        yield (
            "The liquid is incompressible and at one temperature. Pipes run full. "
            "Inertia and water hammer are left out."
        )
    yield "Heads are total heads, and pressures are gauge. A link's inlet and outlet pressures are static."
    yield from _of_pipes([link for link in links if isinstance(link, Pipe) and link.length], options)
    if is_oil(model.fluid):
        grade = "" if model.fluid.viscosities else ", from its ISO grade at a viscosity index of 95"
        yield f"The oil's viscosity follows ASTM D341{grade}."
    if options.constants == "epanet":
        yield "The loss formulas use EPANET's rounded constants."
    if model.simulation and model.duration and not is_surge(model.simulation):
        yield _METHODS[model.simulation.method]
        yield "The least and the most are those at the report times, and just after each event."
    if model.quality and measure_of(model.quality) and not is_surge(model.simulation):
        yield from _of_quality(model.quality, is_steady=not model.duration)
    used = (
        f"{label(link.type_name).capitalize()}: {text}"
        for link in links
        for text in sources_of(under_options(link, options))
    )
    yield from dict.fromkeys(used)
    if len(model.layout.tees):
        yield f"Tee junction: {TeeJunction.source}"
    if len(model.layout.node_groups.places_of_kind(MixingValve)):
        yield f"Mixing valve: {MixingValve.source}"


def _of_surge(model: Model) -> Iterator[str]:
    simulation, waves = model.simulation, Waves(model)
    assert simulation
    yield (
        "Waves run in elastic pipes, by the method of characteristics, from the steady state. The liquid is "
        "at one temperature and has no free gas. Valves answer at once, and no pump runs backwards."
    )
    unsteady = "adds Vardy and Brown's (2003) or Zielke's (1968) to" if simulation.unsteady_friction else "is"
    yield f"Friction {unsteady} that of steady flow."
    if simulation.cavitation:
        yield "The liquid parts at its vapour pressure. What follows a first collapse is only indicative."
    if waves.is_from_wall.any():
        yield "A wave speed that is not given is Korteweg's, for a thin wall."
    if any("elastic_modulus" not in vars(pipe) for pipe in compress(model.layout.links, waves.is_from_wall)):
        yield ELASTICITY_SOURCE
    yield "Envelopes are those of every step. All other results are those of the report times."


def _of_heat(model: Model, heat: Heat) -> Iterator[str]:
    yield "The liquid is incompressible. Pipes run full. Inertia and water hammer are left out."
    reference = readable(temperature_of(model.fluid), "temperature", model.units())
    yield (
        "Its properties follow its temperature, so far as they are known against that. Heads and flows count "
        f"in the liquid at {reference}, and a link's head loss includes the buoyancy of the liquid in it."
    )
    yield (
        "Heat moves along pipes with the liquid, and not by conduction. It mixes completely at junctions and "
        f"in tanks. Friction and the losses of pumps {'warm' if heat.friction else 'do not warm'} the liquid."
    )
    if len(model.layout.link_groups.places_of_kind(Exchanger)):
        yield "Both sides of an exchanger hold the one liquid."


def _of_quality(quality: Quality, *, is_steady: bool) -> Iterator[str]:
    yield (
        "Water moves along pipes as a plug, with no dispersion, and mixes completely at junctions. "
        "A link's quality is the mean over its volume."
    )
    if is_steady:
        yield "The quality is that which these flows would give if they lasted for ever."
    if quality.kind == "chemical":
        yield "The chemical does not change the water's density or viscosity."


def _of_pipes(pipes: list[Pipe], options: Options) -> Iterator[str]:
    if any(wall_formula(pipe) == "roughness" for pipe in pipes):
        law = options.friction.replace("_", "-").title()
        joined = f"64/Re up to Re = {options.laminar_below:g}, and {law}'s from {options.turbulent_above:g}"
        yield f"The friction factor is {'that of Churchill (1977)' if law == 'Churchill' else joined}."
    for key, text in _FORMULAS.items():
        if count := sum(getattr(pipe, key) is not None for pipe in pipes):
            which = "All pipes" if count == len(pipes) else f"Some pipes ({count:,} of {len(pipes):,})"
            yield f"{which} {text}."


def flat(value: Any, longest: int = 24) -> str:
    if isinstance(value, dict):
        texts = {key: flat(item, longest) for key, item in value.items()}
        nested = {
            key: f"({texts[key]})" for key, item in value.items() if isinstance(item, dict) and len(item) > 1
        }
        return "; ".join(
            f"{key if '.' in key else label(key)} {text}" for key, text in (texts | nested).items()
        )
    if isinstance(value, list):
        return f"[{', '.join(map(flat, value[:longest]))}{', …' * (len(value) > longest)}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.6g}" if isinstance(value, float) else str(value)
