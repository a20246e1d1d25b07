"""EPANET's links, by table: what STATUS and SETTING read as, and what each command does.

The .inp reader, the stepper and the .inp writer all work from this. It follows the source of EPANET 2.3.5:
`changestatus` (input3.c), `setlinkstatus`, `setlinksetting` and `controls` (hydraul.c), and `checkstatus`,
`checkvalue` and `takeactions` (rules.c). docs/epanet.md has the same in words.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from pipenet.components.base import Link
from pipenet.components.fittings.equipment import Equipment
from pipenet.components.fittings.fitting import Fitting
from pipenet.components.pipes.pipe import Pipe
from pipenet.components.pumps.pump import Pump
from pipenet.components.valves.regulators import (
    FlowControlValve,
    PressureBreakerValve,
    PressureReducingValve,
    PressureSustainingValve,
)
from pipenet.components.valves.valve import Valve
from pipenet.model.statuses import ACTIVE, CLOSED, OPEN
from pipenet.physics import epanet

Command = str | float
"""OPEN, CLOSED, ACTIVE, or a setting in SI."""
TOLERANCE = 1e-3
"""To which rules compare: in the file's units for a condition, and in feet and cfs for an action."""


class State(NamedTuple):
    """What a rule reads. A link with no setting fails every test of it."""

    status: int
    setting: float | None


@dataclass(frozen=True)
class LinkType:
    """A row of the table. This class serves links that have no setting: they are only open or closed."""

    word: str
    kind: type[Link]
    key: str = ""
    """The parameter that is its SETTING."""
    unit: str = "number"
    """Of the setting in a file: `number`, `percent`, `pressure` or `flow`."""

    def state(self, link: Any, running: int | None = None) -> State:
        """`running` is the status that the last solution gave it, if there is one."""
        return State(CLOSED if link.status == "closed" or running == CLOSED else OPEN, None)

    def commanded(self, command: Command) -> State:
        """Where [STATUS] or a simple control puts it, from any state."""
        return State(CLOSED if command in ("CLOSED", 0) else OPEN, None)

    def ruled(self, state: State, command: Command, specific_weight: float) -> State | None:
        """Where a rule's action puts it; None if the action is not taken."""
        if command == "ACTIVE":
            return None
        if isinstance(command, str) or not self.key:
            new = self.commanded(command)  # what only the flow holds shut counts as closed here too
            return new if (new.status == CLOSED) != (state.status == CLOSED) else None
        least = {"pressure": specific_weight * epanet.FOOT, "flow": epanet.CFS, "percent": 0.01}
        if state.setting is not None and abs(command - state.setting) <= TOLERANCE * least.get(self.unit, 1):
            return None
        return self._reset(state, command)

    def _reset(self, state: State, setting: float) -> State:
        """Where a rule's new setting puts it."""
        return self.commanded(setting)

    def parameters(self, state: State, open_k: float = 0.0) -> dict[str, Any]:
        """Ours, for one of EPANET's states. `open_k` is a TCV's minor loss."""
        return {"status": "closed" if state.status == CLOSED else "open"}

    def command_in(self, values: Mapping[str, Any]) -> Command | None:
        """The command that some of our parameters spell; None if they are no command of EPANET's."""
        if not values:
            return "ACTIVE"
        if "status" not in values or values.keys() - {"status", "regulating", "epanet_status", self.key}:
            return None
        if values["status"] == "closed":
            return "CLOSED"
        held_open = values.get("regulating") is False or values.get("epanet_status") == "held_open"
        if self.key in values and not held_open:
            return values[self.key]
        return None if values.get("regulating") else "OPEN"

    def command_for(self, link: Any) -> Command:
        """The command that leaves a link as this one is."""
        status, setting = self.state(link)
        return "CLOSED" if status == CLOSED else "OPEN" if setting is None else setting


class _Pump(LinkType):
    """Its setting is its speed: 0 when closed, and 1 once opened. Its pattern sets that at every step."""

    def state(self, link: Any, running: int | None = None) -> State:
        if link.status == "closed":
            return State(CLOSED, 0.0)
        return State(CLOSED if running == CLOSED and link.speed else OPEN, link.speed)

    def commanded(self, command: Command) -> State:
        speed = float(command != "CLOSED") if isinstance(command, str) else command
        return State(OPEN if speed else CLOSED, speed)

    def _reset(self, state: State, setting: float) -> State:
        if not setting and state.status == CLOSED:  # only the flow had shut it, and nothing closes it
            return State(OPEN, 0.0)
        return self.commanded(setting)

    def parameters(self, state: State, open_k: float = 0.0) -> dict[str, Any]:
        return super().parameters(state) | {"speed": 1.0 if state.status == CLOSED else state.setting}


class _Regulator(LinkType):
    """OPEN and CLOSED take its setting away. While it has one, the flow decides its status."""

    def state(self, link: Any, running: int | None = None) -> State:
        if link.status == "closed" or not link.regulating:
            return super().state(link, running)
        if running is None or (running == CLOSED and self.unit == "flow"):  # an FCV set to 0 is active
            return State(ACTIVE, link.setting)
        return State(running, link.setting)

    def commanded(self, command: Command) -> State:
        return super().commanded(command) if isinstance(command, str) else State(ACTIVE, command)

    def parameters(self, state: State, open_k: float = 0.0) -> dict[str, Any]:
        if state.setting is None:
            return super().parameters(state) | {"regulating": False}
        return {"status": "open", "regulating": True, "setting": state.setting}


class _Throttle(LinkType):
    """OPEN and CLOSED take its setting away. Its status is what it was last told, whatever the flow."""

    def state(self, link: Any, running: int | None = None) -> State:
        if link.status == "closed" or link.epanet_status == "held_open" or not getattr(link, "regulating", 1):
            return super().state(link, running)
        setting = getattr(link, self.key)
        if running == CLOSED and (setting or self.unit != "percent"):  # a PCV set to 0 is not closed
            return State(CLOSED, setting)
        return State(OPEN if link.epanet_status == "open" else ACTIVE, setting)

    def commanded(self, command: Command) -> State:
        return super().commanded(command) if isinstance(command, str) else State(ACTIVE, command)

    def _reset(self, state: State, setting: float) -> State:
        return State(ACTIVE if state.status == ACTIVE else OPEN, setting)

    def parameters(self, state: State, open_k: float = 0.0) -> dict[str, Any]:
        values, held_open = super().parameters(state), state.setting is None
        values["epanet_status"] = "held_open" if held_open else "open" if state.status == OPEN else "active"
        if self.unit == "pressure":
            values["regulating"] = not held_open
        if not held_open:
            values[self.key] = state.setting
        elif self.unit != "pressure":
            values[self.key] = 1.0 if self.unit == "percent" else open_k
        return values


PIPE = LinkType("PIPE", Pipe)
PUMP = _Pump("PUMP", Pump, "speed")
VALVES: dict[str, LinkType] = {
    row.word: row
    for row in (
        _Regulator("PRV", PressureReducingValve, "setting", "pressure"),
        _Regulator("PSV", PressureSustainingValve, "setting", "pressure"),
        _Regulator("FCV", FlowControlValve, "setting", "flow"),
        _Throttle("PBV", PressureBreakerValve, "setting", "pressure"),
        _Throttle("TCV", Fitting, "k"),
        _Throttle("PCV", Valve, "opening", "percent"),
        LinkType("GPV", Equipment),
    )
}


def compares(reading: float, operator: str, value: float) -> bool:
    """As a rule does. It leans the wrong way: `<` holds a little above the value, and `<=` only below it."""
    excess = reading - value
    return {
        "=": abs(excess) <= TOLERANCE,
        "!=": abs(excess) >= TOLERANCE,
        "<": excess <= TOLERANCE,
        "<=": excess <= -TOLERANCE,
        ">": excess >= -TOLERANCE,
        ">=": excess >= TOLERANCE,
    }[operator]


@cache
def _row_of(kind: type[Link]) -> LinkType:
    return next((row for row in (PUMP, *VALVES.values()) if issubclass(kind, row.kind)), PIPE)


def type_of(link: Any) -> LinkType:
    """Its row. What EPANET does not have is only open or closed, as a pipe is."""
    row = _row_of(type(link))  # type: ignore[arg-type]
    if row.word in ("TCV", "PCV") and (link.epanet_status is None or getattr(link, row.key) is None):
        return PIPE
    return PIPE if row is PUMP and link.shaft_speed is not None else row
