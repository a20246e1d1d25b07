"""The quantities that conditions test, read from a snapshot."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipenet.model.addresses import Address
from pipenet.model.epanet_links import type_of
from pipenet.physics.arrays import Floats, Ints
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.controls.live_parameters import LiveParameters, Target
from pipenet.solver.snapshots.observations import Observations
from pipenet.solver.snapshots.snapshot import Snapshot

DAY = 86400.0
TIMES = ("time", "clock")
NOT_HYDRAULIC = (*TIMES, "level", "volume")
_JUST_PAST = 1e-8
"""Seconds, under an instant. A step that ends a round-off short of midnight reads as the new day."""
_NO_INFLOW = 1e-12
"""m³/s. A tank with less has no time to fill or drain."""


Sensor = Callable[[Snapshot], Floats | float]


def clock_at(time: float, start_clock: float) -> float:
    return (time + start_clock + _JUST_PAST) % DAY


class _Bank(NamedTuple):
    """One sensor for all the subjects that are read alike."""

    slots: Ints
    is_hydraulic: bool
    read: Sensor


class Sensors:
    def __init__(
        self,
        subjects: Sequence[Address],
        of_epanet_rule: Sequence[bool],
        arrays: NetworkArrays,
        parameters: LiveParameters,
        start_clock: float,
    ) -> None:
        self._subjects, self._arrays, self._parameters = subjects, arrays, parameters
        self._start_clock = start_clock
        places = {subject: self._place(subject) for subject in set(subjects)}
        self.place = np.array(list(map(places.__getitem__, subjects)), np.intp)
        """Of each subject: among the tanks for what only a tank has, and else in the layout."""
        alike = defaultdict[tuple[str, bool, bool], list[int]](list)
        for slot, subject in enumerate(subjects):
            as_epanet = of_epanet_rule[slot] and self._is_in_epanets_table(subject)
            alike[subject.key, subject.is_node, as_epanet].append(slot)
        self._banks: list[_Bank] = []
        for (key, _, as_epanet), slots in alike.items():
            sensor = (self._epanet_sensor if as_epanet else self._sensor)(key, slots)
            self._banks.append(_Bank(np.array(slots), key not in NOT_HYDRAULIC, sensor))

    def read(self, snapshot: Snapshot, *, hydraulic: bool) -> Floats:
        """Without `hydraulic`, what depends on flows and heads reads as NaN."""
        readings = np.empty(len(self.place))
        for bank in self._banks:
            readings[bank.slots] = bank.read(snapshot) if hydraulic or not bank.is_hydraulic else np.nan
        return readings

    def _place(self, subject: Address) -> int:
        if not subject.name:
            return 0
        if not subject.is_node:
            return self._parts(subject)[0]
        node = self._arrays.layout.node_index[subject.name]
        if subject.key in ("head", "pressure", "demand", "quality", "temperature"):
            return node
        return self._arrays.tanks.node.tolist().index(node)

    def _parts(self, link: Address) -> range:
        return self._arrays.layout.places_of(link.name)

    def _is_in_epanets_table(self, subject: Address) -> bool:
        layout = self._arrays.layout
        if subject.is_node or subject.name in layout.lines:
            return subject.key == "total_demand"
        row = type_of(layout.links[layout.link_index[subject.name]])
        return subject.key in ("status", row.key)

    def _epanet_sensor(self, key: str, slots: list[int]) -> Sensor:
        """A status, a setting or the system's demand, as an EPANET rule reads it."""
        arrays, places = self._arrays, self.place[slots].tolist()
        if key == "total_demand":
            return lambda snapshot: arrays.demands.total_asked()
        rows = [type_of(arrays.layout.links[place]) for place in places]

        def read(snapshot: Snapshot) -> Floats:
            running = self._statuses(snapshot)[arrays.place[places]]
            states = [row.state(arrays.link_components[i], now) for row, i, now in zip(rows, places, running)]
            return np.array([state.status if key == "status" else state.setting for state in states], float)

        return read

    def _sensor(self, key: str, slots: list[int]) -> Sensor:
        subjects = [self._subjects[slot] for slot in slots]
        if not subjects[0].name:
            return self._of_network(key)
        if subjects[0].is_node:
            return self._of_nodes(key, self.place[slots])
        return self._of_links(key, [self._parts(subject) for subject in subjects])

    def _of_network(self, key: str) -> Sensor:
        sensors: dict[str, Sensor] = {
            "time": lambda snapshot: snapshot.time,
            "clock": lambda snapshot: clock_at(snapshot.time, self._start_clock),
            "total_demand": lambda snapshot: np.maximum(self._observed(snapshot).demand, 0).sum(),
        }
        return sensors[key]

    def _of_nodes(self, key: str, place: Ints) -> Sensor:
        """A level is read as a volume, and `Conditions` turns its threshold into one."""
        arrays, tanks = self._arrays, self._arrays.tanks

        def head(snapshot: Snapshot) -> Floats:
            return self._observed(snapshot).gauged_head[0, place]

        def pressure(snapshot: Snapshot) -> Floats:
            height = head(snapshot) - arrays.elevation[place]
            return np.where(arrays.has_datum[place], height, 0.0) * arrays.site.specific_weight

        def inflow(snapshot: Snapshot) -> Floats:
            return tanks.inflow(snapshot.solution.flow)[place]

        def time_to(limit: Floats, direction: float, snapshot: Snapshot) -> Floats:
            rate = inflow(snapshot)
            return (limit[place] - snapshot.volume[place]) / np.where(
                direction * rate > _NO_INFLOW, rate, np.nan
            )

        sensors: dict[str, Sensor] = {
            "head": head,
            "pressure": pressure,
            "demand": lambda snapshot: self._observed(snapshot).taken[0, place],
            "quality": lambda snapshot: arrays.read_quality(snapshot)[place],
            "temperature": lambda snapshot: snapshot.solution.warmth.at_nodes[place],
            "level": lambda snapshot: snapshot.volume.take(place),
            "volume": lambda snapshot: snapshot.volume.take(place),
            "inflow": inflow,
            "fill_time": lambda snapshot: time_to(tanks.most, 1.0, snapshot),
            "drain_time": lambda snapshot: time_to(tanks.least, -1.0, snapshot),
        }
        return sensors[key]

    def _of_links(self, key: str, spans: list[range]) -> Sensor:
        """Each span is a link's place, or the places of a line's parts."""
        arrays, layout = self._arrays, self._arrays.layout
        first, last = [span[0] for span in spans], [span[-1] for span in spans]
        place = arrays.place[first]

        def headloss(snapshot: Snapshot) -> Floats:
            return self._observed(snapshot).drop(layout.start[first], layout.end[last])[0]

        def status(snapshot: Snapshot) -> Floats:
            statuses = self._statuses(snapshot)
            return np.array([statuses[arrays.place[span]].max() for span in spans])

        def parameter(snapshot: Snapshot) -> Floats:
            return np.array([getattr(self._parameters.present(Target(False, link)), key) for link in first])

        sensors: dict[str, Sensor] = {
            "flow": lambda snapshot: snapshot.solution.flow[place],
            "absolute_flow": lambda snapshot: np.abs(snapshot.solution.flow[place]),
            "velocity": lambda snapshot: snapshot.solution.flow[place] / arrays.area[place],
            "headloss": headloss,
            "status": status,
        }
        return sensors.get(key, parameter)

    def _observed(self, snapshot: Snapshot) -> Observations:
        return Observations(self._arrays, [snapshot])

    def _statuses(self, snapshot: Snapshot) -> NDArray[np.int8]:
        return snapshot.solution.states.status
