"""Stops a run that would take too long or too much memory, and says why."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from pipenet.errors import InputError, SolveError, listed
from pipenet.model.schedule import MOST_STEPS, Simulation, report_step_of
from pipenet.solver.recording.record import Event

MOST_EVENTS = 500_000
MOST_VALUES = 200_000_000
"""Report times multiplied by recorded components."""
_EVENTS_BETWEEN_LOOKS = 100
_STEPS_BETWEEN_LOOKS = 2000
_LEAST_CHATTER = 10
"""Switches of one component, among those events, from which their pace means something."""
_MAY_SPEED_UP = 100
"""Steps are often far shorter at first than later, so only a pace this much too slow is hopeless."""


def require_within_limits(simulation: Simulation, recorded_count: int, shortest_pattern_step: float) -> None:
    if simulation.duration / report_step_of(simulation) * recorded_count > MOST_VALUES:
        raise InputError(
            f"report times multiplied by components pass the limit of {MOST_VALUES:,}; "
            "lengthen report_step, or record only some components"
        )
    if simulation.duration > MOST_STEPS * shortest_pattern_step:
        raise InputError(
            f"a pattern's step is so short that the run passes the limit of {MOST_STEPS:,} steps"
        )


class Watchdog:
    def __init__(self, duration: float) -> None:
        self._duration, self._steps, self._last_look = duration, 0, 0.0

    def after_step(self, time: float) -> None:
        self._steps += 1
        if self._steps % _STEPS_BETWEEN_LOOKS:
            return
        gained, self._last_look = time - self._last_look, time
        is_too_slow = (self._duration - time) * _STEPS_BETWEEN_LOOKS > _MAY_SPEED_UP * MOST_STEPS * gained
        if is_too_slow or self._steps > 2 * MOST_STEPS:
            raise SolveError(
                f"the last {_STEPS_BETWEEN_LOOKS:,} steps gained only {gained:.3g} s, so the run would pass "
                f"the limit of {MOST_STEPS:,} steps; check the sizes of the tanks"
            )

    def after_event(self, events: Sequence[Event]) -> None:
        """`events` are all of the run's so far."""
        if len(events) % _EVENTS_BETWEEN_LOOKS:
            return
        recent = events[-_EVENTS_BETWEEN_LOOKS:]
        name, count = Counter(event.component for event in recent).most_common(1)[0]
        span, left = recent[-1].time - recent[0].time, self._duration - recent[-1].time
        if len(events) >= MOST_EVENTS or (count >= _LEAST_CHATTER and count * left > MOST_EVENTS * span):
            raise SolveError(
                f"{listed([str(name)])} chatters: it switched {count} times in {span:.3g} s, "
                f"and would pass the limit of {MOST_EVENTS:,} events; "
                "leave a gap between the values that switch it on and off"
            )
