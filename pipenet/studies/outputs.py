"""One number out of a result, named by a path.

`pump.flow` is the steady value, or the last of a run. `tank.level@10 min`, `@min` and `@max` pick from a run.
`tank.empty`, `tank.full`, `pump.control` and `stop` are the times of the first such event.
In a surge, `main.max_pressure` is the extreme along a link, and `envelope.max_pressure` that of all.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.mixing_valve import MixingValve
from pipenet.components.nodes.tank import Tank
from pipenet.components.nodes.tee_junction import TeeJunction
from pipenet.components.pumps.pump import Pump
from pipenet.components.valves.air_valve import AirValve
from pipenet.errors import InputError, listed, shown
from pipenet.formats.export import extreme_over_time
from pipenet.model.addresses import resolve
from pipenet.model.model import Model
from pipenet.model.quality import measure_of
from pipenet.model.schedule import is_surge
from pipenet.parameters.kinds import keyword
from pipenet.physics.tolerances import SAME_TIME
from pipenet.solver.recording.envelopes import EXTREMES
from pipenet.solver.recording.quantities import (
    LINK_QUANTITIES,
    NODE_QUANTITIES,
    OF_ALL_LINKS,
    OF_LOSSES,
    OF_PUMPS,
    SINCE_THE_START,
)
from pipenet.solver.recording.record import Record
from pipenet.units import kind_of_quality

_EVENTS = ("empty", "full", "control", "stop")
_OF_A_SURGE = (*EXTREMES, "air_volume")
_HEAT_OF_LINKS = ("outlet_temperature", "mass_flow", "heat")
_OF_HEAT = ("temperature", *_HEAT_OF_LINKS)


@dataclass(frozen=True)
class Output:
    path: str
    name: str | None
    is_node: bool
    key: str
    kind: str
    when: str | float | None = None

    @classmethod
    def of(cls, model: Model, path: str) -> Output:
        path = str(path).strip()
        subject, at, when = path.rpartition("@")
        ends_in_a_key = "." in when and when.rpartition(".")[2].isidentifier()
        if not at or "." not in subject or ends_in_a_key:  # EPANET's names may hold an @
            subject, when = path, ""
        duration = model.duration
        if subject.lower() == "stop":
            name, is_node, key = None, True, "stop"
        else:
            name, is_node, key = _resolved(model, subject)
        if key in _OF_A_SURGE and not is_surge(model.simulation):
            raise InputError(f"{shown(path)} needs a run with `method: surge`")
        if key in EXTREMES:
            if when:
                raise InputError(f"{shown(path)} is that of the whole run, and takes no @")
            return cls(path, name, is_node, key, EXTREMES[key], key[:3])
        if (key in _EVENTS + SINCE_THE_START or when) and not duration:
            raise InputError(
                f"{shown(path)} needs a run over time; give the network a simulation with a duration"
            )
        if key in _OF_HEAT and not model.heat:
            raise InputError(
                f"{shown(path)} needs a run that follows heat; give the network a `heat` section"
            )
        if key == "quality":
            kind = _kind_followed(model, path)
        else:
            kind = "time" if key in _EVENTS else (NODE_QUANTITIES if is_node else LINK_QUANTITIES)[key]
        moment: Any = when.strip().lower() or None
        if (
            moment not in (None, "min", "max")
            and not 0 <= (moment := model.reader().read(when, "time")) <= duration
        ):
            raise InputError(f"{shown(path)} is outside the run, which lasts {duration:g} s")
        return cls(path, name, is_node, key, kind, moment)

    @property
    def is_event(self) -> bool:
        return self.key in _EVENTS

    def series(self, record: Record) -> Any:
        """Its values at every time."""
        table = record.nodes if self.is_node else record.links
        if self.key not in table.quantities:
            return np.full(len(record.times), np.nan)
        return table.column(self.key, table.index[str(self.name)])

    def read(self, record: Record) -> float:
        """NaN if it has no value, as for an event that does not occur."""
        if self.is_event:
            return next(
                (e.time for e in record.events if (e.kind, e.component) == (self.key, self.name)), np.nan
            )
        key = self.key if self.key in EXTREMES else f"{self.when}_{self.key}" * self.is_node
        if record.envelopes and key in EXTREMES:
            return record.envelopes.extreme(key, self.name, is_node=self.is_node)
        values = self.series(record)
        if self.when in ("min", "max"):
            return float(extreme_over_time(values, self.key, "least" if self.when == "min" else "most"))
        if self.when is None:
            return float(values[-1])
        rows = np.flatnonzero(np.abs(record.times - float(self.when)) < SAME_TIME)
        if not len(rows) and record.times[-1] > float(self.when):
            raise InputError(f"{shown(self.path)} is not at a report time; change report_step")
        return float(values[rows[0]]) if len(rows) else np.nan


def reads_quality(outputs: Iterable[Output]) -> bool:
    return any(output.key == "quality" for output in outputs)


def _kind_followed(model: Model, path: str) -> str:
    if not (measure := measure_of(model.quality)):
        advice = "give a `quality` section, --quality or --trace"
        raise InputError(f"{shown(path)} needs a run that follows water quality; {advice}")
    if is_surge(model.simulation):
        raise InputError(f"{shown(path)} has no value, as water quality is not followed in a surge")
    return kind_of_quality(measure)


def _resolved(model: Model, subject: str) -> tuple[str | None, bool, str]:
    """The keys of the JSON serve too, as in `envelope.nodes.valve.max_head`."""
    section, _, rest = subject.partition(".")
    if section == "envelope" and section not in model.nodes and section not in model.links:
        if rest in EXTREMES:
            return None, False, rest
        if "." not in rest:
            raise InputError(f"the envelope has {listed(EXTREMES)}, and not {shown(rest)}")
        subject = rest

    name, _, key = subject.rpartition(".")
    if model.heat and key == "temperature" and name in model.links and name not in model.nodes:
        raise InputError(
            f"{shown(name)} is a link; give {name}.outlet_temperature, "
            f"or {model.ends[name][0]}.temperature for the node at its start"
        )
    may_be_quality = bool(measure_of(model.quality)) or keyword(key) == "quality"
    may_be_heat = bool(model.heat) or keyword(key) in _OF_HEAT

    def keys(component: Any, is_node: bool) -> list[str]:
        is_meant = is_surge(model.simulation) or key in _OF_A_SURGE
        of_a_surge = [*EXTREMES, *["air_volume"] * isinstance(component, AirValve)]
        of_heat = ["temperature"] if is_node else list(_HEAT_OF_LINKS)
        carried = ["quality"] * may_be_quality + of_heat * may_be_heat
        return _keys(component, is_node) + of_a_surge * is_meant + carried

    return resolve(subject, model.nodes, model.all_links(), keys)


def _keys(component: Any, is_node: bool) -> list[str]:
    if not is_node:
        quantities = OF_ALL_LINKS + OF_PUMPS * isinstance(component, Pump) + OF_LOSSES
        return [key for key in quantities if key != "status"] + ["control"]
    if isinstance(component, MixingValve):
        return ["head", "pressure", "opening", "control"]
    if isinstance(component, Tank):
        return ["head", "pressure", "inflow", "level", "volume", "spill", "empty", "full"]
    return [
        "head",
        "pressure",
        *(["demand", "discharge"] if isinstance(component, Junction | TeeJunction) else ["inflow"]),
        "control",
    ]
