"""A network flattened for the solver: every line replaced by its parts, and every name by an index."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, count, pairwise
from typing import Any

import numpy as np

from pipenet.components.base import Link, Node, group_of
from pipenet.components.findings import Amount, Doubt
from pipenet.components.fittings.openings import Entrance
from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.mixing_valve import MixingValve
from pipenet.components.nodes.tee_junction import TeeJunction, legs_in_order
from pipenet.components.pipes.line import Line, gives_rises, joint_elevations, rise_shortfall
from pipenet.errors import InputError, Problem, fault, listed, located, shown
from pipenet.model.groups import Groups, changes_between
from pipenet.parameters.declared import unchecked
from pipenet.physics.arrays import Ints
from pipenet.physics.tolerances import SAME_HEIGHT


class Layout:
    def __init__(
        self,
        nodes: Mapping[str, Node],
        links: Mapping[str, Link],
        ends: Mapping[str, tuple[str, str]],
        parts: Mapping[str, Mapping[str, Link]],
        earlier: Layout | None = None,
    ) -> None:
        """An `earlier` layout must have the same names, joined in the same way."""
        self.lines: dict[str, range] = {}
        """The places of each line's parts among the links."""
        self.doubts: dict[str, Doubt] = {}
        """About lines whose rises do not add up."""
        self.level_joints: list[str] = []
        """The junctions inside lines that give no rises, whose elevations are only a guess."""
        if parts:
            nodes, links, ends = self._expanded(dict(nodes), links, ends, parts, earlier)
        self.nodes, self.links = list(nodes.values()), list(links.values())
        self._last_grouped: dict[str, tuple[Groups, Sequence[Any]]] = {}
        """The nodes and the links, of this layout or of an earlier one, that were last sorted into groups."""
        if earlier:
            self._take_over(earlier)
            return
        self.node_names, self.link_names, self.node_index = (
            list(nodes),
            list(links),
            dict(zip(nodes, count())),
        )
        indices = map(self.node_index.__getitem__, chain.from_iterable(ends.values()))
        self.start, self.end = np.fromiter(indices, np.intp, 2 * len(links)).reshape(-1, 2).T

    def _take_over(self, earlier: Layout) -> None:
        for name in vars(earlier).keys() & {
            "node_names",
            "link_names",
            "node_index",
            "link_index",
            "start",
            "end",
        }:
            setattr(self, name, getattr(earlier, name))
        self._last_grouped = earlier._last_grouped.copy()

    @classmethod
    def side_by_side(cls, layouts: Sequence[Layout]) -> Layout:
        """Layouts of one shape as a single one. Each name starts with its layout's number and a colon."""
        whole, first = cls({}, {}, {}, {}), layouts[0]
        for number, layout in enumerate(layouts):
            offset, prefix = len(whole.links), f"{number}:"
            whole.lines.update(
                {
                    prefix + name: range(span.start + offset, span.stop + offset)
                    for name, span in layout.lines.items()
                }
            )
            whole.level_joints += [prefix + name for name in layout.level_joints]
            whole.node_names += [prefix + name for name in layout.node_names]
            whole.link_names += [prefix + name for name in layout.link_names]
            whole.nodes += layout.nodes
            whole.links += layout.links
        whole.node_index = dict(zip(whole.node_names, count()))
        offsets = len(first.nodes) * np.arange(len(layouts))[:, None]
        whole.start, whole.end = (first.start + offsets).ravel(), (first.end + offsets).ravel()
        return whole

    @cached_property
    def link_index(self) -> dict[str, int]:
        return dict(zip(self.link_names, count()))

    @cached_property
    def node_groups(self) -> Groups:
        return self._grouped("nodes", self.nodes)

    @cached_property
    def link_groups(self) -> Groups:
        return self._grouped("links", self.links)

    def _grouped(self, which: str, components: Sequence[Any]) -> Groups:
        groups, old = self._last_grouped.get(which, (None, ()))
        changes = changes_between(old, components) if groups else {}
        if groups and all(group_of(old[place]) == group_of(new) for place, new in changes.items()):
            groups = groups.replaced(changes)
        else:
            groups = Groups.of(components)
        self._last_grouped[which] = groups, components
        return groups

    def named_groups(self) -> list[tuple[list[str], Groups]]:
        """The nodes and then the links, each with the names of their places."""
        return [(self.node_names, self.node_groups), (self.link_names, self.link_groups)]

    def giving(self, *keys: str) -> Iterator[tuple[str, Any]]:
        """The nodes and links that give any of some parameters, each after its name."""
        for names, groups in self.named_groups():
            yield from ((names[place], component) for place, component in groups.giving(*keys))

    def places_of(self, link: str) -> range:
        """Among the links: its own, or those of a line's parts."""
        return self.lines.get(link) or range(self.link_index[link], self.link_index[link] + 1)

    @cached_property
    def tees(self) -> Ints:
        """A row for each tee junction: its node, the two links of its run, and its branch."""
        return self._rows_of(TeeJunction, legs_in_order).reshape(-1, 4)

    @cached_property
    def mixers(self) -> Ints:
        """A row for each mixing valve: its node, its hot inlet and its cold one."""
        return self._rows_of(MixingValve, self._inlets).reshape(-1, 3)

    def _inlets(self, valve: MixingValve, names: Mapping[int, str]) -> list[int]:
        """An inlet is named as a line, or as the part of it that ends there."""
        links = {name: link for link in names for name in (names[link], self.link_names[link])}
        for key, name in ("hot", valve.hot), ("cold", valve.cold):
            if name not in links:
                others = f", {listed(names.values())}" if names else ", as it has none"
                raise fault(key, f"{shown(name)} is none of its links{others}")
        if links[valve.hot] == links[valve.cold]:
            raise fault("cold", "must be another link than `hot`")
        if len(names) < 3:
            raise InputError("needs a third link, for what it has mixed to leave by")
        return [links[valve.hot], links[valve.cold]]

    def _rows_of(self, kind: type[Node], pick: Callable[[Any, Mapping[int, str]], list[int]]) -> Ints:
        """Each node of a kind, and the links that `pick` takes from the places and names of its own."""
        if not len(places := self.node_groups.places_of_kind(kind)):
            return np.zeros(0, np.intp)
        line_of = {place: name for name, span in self.lines.items() for place in span}
        meeting: dict[int, list[int]] = {node: [] for node in places.tolist()}
        for link, pair in enumerate(zip(self.start.tolist(), self.end.tolist())):
            for node in meeting.keys() & pair:
                meeting[node].append(link)
        rows, problems = [], []
        for node, links in meeting.items():
            names = {link: line_of.get(link, self.link_names[link]) for link in links}
            try:
                rows.append([node, *pick(self.nodes[node], names)])
            except InputError as error:
                problems += located(error, component=self.node_names[node])
        if problems:
            raise InputError(*problems)
        return np.array(rows, np.intp)

    @cached_property
    def entrances(self) -> Ints:
        """Their places among the links."""
        return self.link_groups.places_of_kind(Entrance)

    def _expanded(
        self,
        nodes: dict[str, Node],
        links: Mapping[str, Link],
        ends: Mapping[str, tuple[str, str]],
        parts: Mapping[str, Mapping[str, Link]],
        earlier: Layout | None,
    ) -> tuple[dict[str, Node], dict[str, Link], dict[str, tuple[str, str]]]:
        real: dict[str, Link] = {}
        real_ends: dict[str, tuple[str, str]] = {}
        for name, link in links.items():
            if not isinstance(link, Line):
                real[name], real_ends[name] = link, ends[name]
                continue
            start, end = ends[name]
            joints = [f"{name}/{number}" for number in range(1, len(parts[name]))]
            elevations = joint_elevations(link, nodes[start], nodes[end])
            for number, joint in enumerate(joints, 1):
                if joint in nodes:
                    raise InputError(
                        Problem(f"is the name of a junction inside line '{name}'; rename it", joint)
                    )
                draws = vars(link.draw_off) if link.draw_off and number % len(link.parts) == 0 else {}
                nodes[joint] = _joint(joint, {**draws, "elevation": float(elevations[number])}, earlier)
            if abs(shortfall := rise_shortfall(link, nodes[start], nodes[end])) > SAME_HEIGHT:
                where = "below" if shortfall > 0 else "above"
                self.doubts[name] = Doubt(
                    f"the rises of its parts end {{gap}} {where} its last node, so pressures along it are "
                    "off",
                    {"gap": Amount(abs(shortfall), "length")},
                )
            if not (gives_rises(link) or link.draw_off):
                self.level_joints += joints
            self.lines[name] = range(len(real), len(real) + len(parts[name]))
            real.update(parts[name])
            real_ends.update(zip(parts[name], pairwise([start, *joints, end])))
        return nodes, real, real_ends


def _joint(name: str, values: dict[str, Any], earlier: Layout | None) -> Node:
    """The very same one, if it has not changed."""
    if earlier:
        old = earlier.nodes[earlier.node_index[name]]
        if type(old) is Junction and vars(old) == values:
            return old
    return unchecked(Junction, values)
