"""A network rebuilt from only the nodes and links that EPANET has, under its names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from pipenet.components.base import Link
from pipenet.components.bore import bore_of
from pipenet.components.members import Members
from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.outlet import Outlet
from pipenet.components.nodes.reservoir import Reservoir
from pipenet.components.nodes.tank import full_level
from pipenet.components.nodes.tee_junction import TeeJunction
from pipenet.components.pipes.pipe import Pipe
from pipenet.components.pumps.duty import STOPPED_BELOW
from pipenet.components.valves.regulators import (
    FlowControlValve,
    PressureReducingValve,
    PressureSustainingValve,
)
from pipenet.components.valves.tank_inlets import FloatValve, TopInlet
from pipenet.errors import InputError
from pipenet.formats.inp.writing.equivalents import (
    Note,
    diameter_of_area,
    equivalent,
    holder,
    law_of,
    loss_coefficient,
    one,
    stub,
)
from pipenet.formats.inp.writing.page import Page
from pipenet.formats.inp.writing.short_pipes import needs_buffer, needs_gate
from pipenet.formats.inp.writing.switching import Switching
from pipenet.model.epanet_links import type_of
from pipenet.model.quality import measure_of
from pipenet.parameters.declared import given_values, unchecked, with_unchecked
from pipenet.physics.connectivity import connected_parts

_REDUCING = PressureReducingValve
_SUSTAINING = PressureSustainingValve
_FLOW = FlowControlValve
_CLASHES: dict[tuple[type, int], list[tuple[type, int]]] = {
    (_REDUCING, 1): [(_REDUCING, 0), (_REDUCING, 1), (_SUSTAINING, 0), (_FLOW, 0)],
    (_SUSTAINING, 0): [(_SUSTAINING, 0), (_SUSTAINING, 1), (_REDUCING, 1), (_FLOW, 1)],
}
"""The ends of valves that EPANET does not let meet at a node."""
_SPARE_BORE = 0.5
"""Metres, for a short pipe beside what has no bore."""
_HEADROOM = 100.0
"""Metres above its level, for a tank that has no height."""


class Lowered:
    def __init__(self, page: Page, switching: Switching, tanks_at_a_limit: set[str]) -> None:
        self._page, self._site, self._switching, layout = page, page.site, switching, page.model.layout
        self.nodes: dict[str, Any] = {}
        self.links: dict[str, Any] = {}
        self.ends: dict[str, list[str]] = {}
        self.chains: dict[str, list[str]] = {}
        """For each of our links, all those that stand for it."""
        self.gates: dict[str, str] = {}
        """For some of our links, the short pipe that takes the changes of its status."""
        self.holders: dict[str, str] = {}
        """For some of our links, the wide pipe that holds its water."""
        self.joints: dict[str, str] = {}
        """For each junction that is added, the node that it is beside."""
        self._elevation: dict[str, float] = {}
        self._tanks_at_a_limit = tanks_at_a_limit
        for name, node in zip(layout.node_names, layout.nodes):
            self._add_node(name, node)
        for name, link, *ends in zip(layout.link_names, layout.links, layout.start, layout.end):
            try:
                self._add_link(name, link, [layout.node_names[end] for end in ends])
            except InputError as error:
                page.refuse(name, str(error))
        self._part_regulators()
        self._anchor_loose_parts()

    def is_as_read(self, name: str) -> bool:
        """Whether EPANET's words mean for the link that stands for this one what they mean for it."""
        if name not in self.chains:
            return False
        own, standing = type_of(self._switching.link(name)), type_of(self.links[self._page.links[name]])
        return own is standing or own.word == "PCV"

    def changed(self, name: str, values: Mapping[str, Any]) -> Any:
        """What stands for a link once a control has set these values."""
        link = with_unchecked(self._switching.link(name), values)
        return self._equivalent(name, link, lambda text: None)[-1]

    def setting(self, name: str, key: str, value: float) -> float:
        """In the file's units, the SETTING of a link that has this value of a parameter."""
        if getattr(
            pump := self._switching.link(name), "pattern", None
        ):  # its own speed has gone into its curve
            return value / (pump.speed or STOPPED_BELOW)
        link = self.changed(name, {key: value})
        return getattr(link, type_of(link).key) / self._page.scales.of(type_of(link).unit)

    def _equivalent(self, name: str, link: Any, note: Note) -> list[Any]:
        """A PCV is as well a TCV, which EPANET 2.2 has too, unless a rule or a shut valve can tell."""
        if type_of(link).word == "PCV" and link.diameter and link.k is not None:
            openings = [change.values.get("opening") for change in self._switching.changes.get(name, ())]
            is_tested = any(test.key == "opening" for test in self._switching.tested.get(name, ()))
            if is_tested or 0 in (self._switching.link(name).opening, *openings):
                return [link]
        return equivalent(link, self._site, note)

    def _add_node(self, name: str, node: Any) -> None:
        if isinstance(node, TeeJunction):
            self._page.note("it becomes a plain junction, without the losses of its split", name)
            node = Junction(elevation=node.elevation, x=node.x, y=node.y)
        law = None if isinstance(node, Junction) else type(node).law(Members([node]), self._site)
        if law and law.store:
            node = self._tank(name, node, law.store)
        elif law:
            node = unchecked(Reservoir, {**given_values(node), "head": one(law.head)})
        self.nodes[self._page.nodes[name]] = node
        self._elevation[self._page.nodes[name]] = node.head if node.elevation is None else node.elevation

    def _tank(self, name: str, tank: Any, store: Any) -> Any:
        if tank.gas_pressure is not None:
            self._page.refuse(name, "a gas cushion")
        if np.isinf(top := full_level(tank)):
            top = tank.level + _HEADROOM
            self._page.note(f"it has no height, so it gets one {_HEADROOM:g} m above its level", name)
        values = {"height": top, "diameter": tank.diameter or diameter_of_area(tank.area or 1.0)}
        if tank.shape != "cylinder" or tank.bottom != "flat":
            self._page.note("its shape becomes a volume curve of 40 steps", name)
            depth = {"flat": top, "cone": tank.bottom_height, "hemisphere": tank.diameter / 2}[tank.bottom]
            levels = np.union1d(min(depth, top) * np.sin(np.linspace(0, np.pi / 2, 41)) ** 2, [top])
            values["volume_curve"] = tuple(zip(levels, store.volume(levels[:, None])[:, 0]))
        return with_unchecked(tank, values)

    def _add_link(self, name: str, link: Link, ends: list[str]) -> None:
        page, own = self._page, self._page.links[name]
        note = partial(page.note, name=name)
        *before, last = self._equivalent(name, link, note)
        switched = name in self._switching.changes
        if getattr(last, "check_valve", False) and (
            switched or link.status == "closed" or self._must_hold_water(last, note)
        ):
            before = [stub(last.diameter, check_valve=True)]
            last = with_unchecked(last, {"check_valve": False})
        self.links[own], self.ends[own] = last, [page.nodes[end] for end in ends]
        self.chains[name] = chain = [own]
        chain += [self._insert(own, 0, part) for part in before]
        if (
            measure_of(page.model.quality)
            and last is not link
            and (held := holder(link, last, self._site, note))
        ):
            self.holders[name] = self._insert(own, 1, held)
        for side, end in enumerate(ends):
            if isinstance(page.model.nodes.get(end), Outlet):
                page.note(
                    "it becomes a reservoir behind a check valve that loses the jet's velocity head", end
                )
                chain.append(self._insert(own, side, self._jet(link, side), outward=True))
        if isinstance(link, TopInlet | FloatValve) and link.level is not None:
            note("its mouth becomes a sustaining valve")
            setting = link.level * self._site.specific_weight
            self._insert(own, 1, unchecked(_SUSTAINING, {"diameter": bore_of(link), "setting": setting}))
        self._add_short_pipes(name, link, ends)

    def _must_hold_water(self, pipe: Pipe, note: Note) -> bool:
        """EPANET's pipe with a check valve holds none. One from an .inp file goes back as it was."""
        if not (measure_of(self._page.model.quality) and pipe.length):
            return False
        if self._switching.by_epanets_steps:
            note("in EPANET a pipe with a check valve holds no water, so water quality passes it at once")
            return False
        note("its check valve moves to a short pipe, as in EPANET a pipe with one holds no water")
        return True

    def _add_short_pipes(self, name: str, link: Link, ends: list[str]) -> None:
        page, own, chain = self._page, self._page.links[name], self.chains[name]
        word, note = type_of(self.links[own]).word, partial(page.note, name=name)
        for side, end in enumerate(ends):
            touches = end in self._tanks_at_a_limit and self.ends[own][side] == page.nodes[end]
            if touches and needs_buffer(self._switching, name, word, end):
                note("a short pipe is added at its tank, or EPANET errs while that is full or empty")
                chain.append(self._insert(own, side, stub(self._bore(own))))
        if (name in self._switching.changes or word == "PUMP") and needs_gate(self._switching, name, word):
            note("a short pipe is added to take its opening and closing, which EPANET would get wrong")
            self.links[own] = self.changed(name, {"status": "open"})
            self.gates[name] = self._insert(own, 1, stub(self._bore(own), status=link.status))
            chain.append(self.gates[name])

    def _bore(self, name: str) -> float:
        return self.links[name].diameter or _SPARE_BORE

    def _jet(self, link: Link, side: int) -> Link:
        law = law_of(link, self._site)
        area = (law.inlet_area, law.outlet_area)[side]
        area = one(law.area if area is None else area)
        resistance = 0.0 if law.opens_out or np.isnan(area) else 1 / (2 * self._site.gravity * area**2)
        return stub(
            diameter_of_area(area), loss_coefficient(resistance, diameter_of_area(area)), check_valve=True
        )

    def _insert(self, name: str, side: int, link: Link, *, outward: bool = False) -> str:
        """Put a new link, and a junction, between a link and the node at one end. Returns its name."""
        node = self.ends[name][side]
        joint, other = (
            names.fresh(f"{name}.{('in', 'out')[side]}") for names in (self._page.nodes, self._page.links)
        )
        self.joints[joint] = self.joints.get(node, node)
        self._elevation[joint] = self._elevation[node]
        self.nodes[joint] = Junction(
            elevation=self._elevation[node], x=self.nodes[node].x, y=self.nodes[node].y
        )
        self.links[other], self.ends[other] = link, [joint, node] if side or outward else [node, joint]
        self.ends[name][side] = joint
        return other

    def _part_regulators(self) -> None:
        valves = [
            (name, kind)
            for name, link in self.links.items()
            for kind in (_REDUCING, _SUSTAINING, _FLOW)
            if isinstance(link, kind)
        ]
        meeting = Counter[tuple[type, int, str]](
            (kind, side, node) for name, kind in valves for side, node in enumerate(self.ends[name])
        )
        for name, kind in valves:
            for side, node in enumerate(self.ends[name]):
                crowded = sum(meeting[*other, node] for other in _CLASHES.get((kind, side), ())) > 1
                if crowded or not isinstance(self.nodes[node], Junction):
                    self._page.note(
                        "a short pipe is added, as EPANET keeps such a valve from tanks and other valves",
                        name,
                    )
                    self._insert(name, side, stub(self.links[name].diameter))

    def _anchor_loose_parts(self) -> None:
        """EPANET refuses, or cannot solve, junctions that no link ties to a tank or a reservoir."""
        names = list(self.nodes)
        index = dict(zip(names, count()))
        start, end = (
            np.array([[index[node] for node in ends] for ends in self.ends.values()], np.intp)
            .reshape(-1, 2)
            .T
        )
        part = connected_parts(start, end, len(names))
        has_head = [not isinstance(node, Junction) and len(names) > 1 for node in self.nodes.values()]
        for first in np.setdiff1d(part, part[has_head]).tolist():  # our own nodes come first, in their order
            node, ours = names[first], self._page.model.layout.node_names[first]
            self._page.note("a closed pipe ties it to a reservoir, as EPANET needs a head there", ours)
            anchor, tie = (taken.fresh(f"{node}.datum") for taken in (self._page.nodes, self._page.links))
            self.nodes[anchor] = Reservoir(head=self._elevation[node])
            self.links[tie], self.ends[tie] = stub(_SPARE_BORE, status="closed"), [anchor, node]
