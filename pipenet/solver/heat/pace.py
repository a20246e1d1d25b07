"""How bold the next step towards a steady state may be."""

from __future__ import annotations

import numpy as np

from pipenet.physics.arrays import Floats
from pipenet.physics.tolerances import NEXT_TO_NOTHING
from pipenet.solver.heat.trial import Guess, Trial

_LEAST_SLUGGISHNESS, _MOST_SLUGGISHNESS = 1e-10, 10.0
"""Less is lost in round-off, and with more nothing moves."""
_USUAL_SURPRISE, _TOO_SURPRISING = 0.7, 3.0
_PATIENCE = 5
"""Steps with no new best. After them the worst link is made too sluggish to swing, for longer each time."""
_REMEDIES = (1.0, 5.0, 0.2)
"""That sluggishness, over the flow that renews the link. They take turns, so that no cycle lasts."""
_LONGEST_MOVE = 1.4
"""Of a mixing valve's travel, or of the logarithm of a throttle's flow."""


class Reach:
    """How far each of some valves may move. One that turns back from a long move has passed its mark."""

    def __init__(self, count: int) -> None:
        self.longest, self._last = np.full(count, _LONGEST_MOVE), np.zeros(count)

    def learn(self, move: Floats) -> None:
        has_passed = (move * self._last < 0) & (np.abs(move) > self.longest / 4)
        self.longest = np.minimum(self.longest * np.where(has_passed, 0.4, 1.3), _LONGEST_MOVE)
        self._last = move


class Pace:
    def __init__(self, first: Guess, sluggishness: float) -> None:
        self.sluggishness = sluggishness
        """A share of each link's typical flow."""
        self.throttles, self.mixers = Reach(len(first.throttled)), Reach(len(first.travel))
        self._best, self._waited, self._stalls, self._least = np.inf, 0, 0, 0.0

    @property
    def leaves_dead_legs(self) -> bool:
        """One beside a stratified pipe may never settle, as it follows each turn of the trickle in that."""
        return self._stalls > 2

    def slow_down(self) -> None:
        self.sluggishness = min(10 * self.sluggishness, _MOST_SLUGGISHNESS)
        self.throttles.longest /= 2
        self.mixers.longest /= 2

    def accepts(self, before: Trial, after: Trial, surprise: float) -> bool:
        """Whether to go on from `after`. Either way, it learns from the step."""
        has_gained = after.misfit < before.misfit
        is_accepted = has_gained or surprise < _TOO_SURPRISING or self.sluggishness >= _MOST_SLUGGISHNESS
        old, new = before.guess, after.guess
        self.throttles.learn(np.log((new.throttled + NEXT_TO_NOTHING) / (old.throttled + NEXT_TO_NOTHING)))
        self.mixers.learn(new.travel - old.travel)
        self._watch_for_a_stall(after)
        wanted = self.sluggishness * min(max((surprise / _USUAL_SURPRISE) ** 2, 0.1), 4.0)
        self.sluggishness = min(max(wanted, self._least, _LEAST_SLUGGISHNESS), _MOST_SLUGGISHNESS)
        return is_accepted

    def _watch_for_a_stall(self, trial: Trial) -> None:
        """Newton's steps go to and fro about what is almost a steady state, which the plant creeps past."""
        self._least *= 1 - 1 / (self._stalls + 1)
        self._waited = 0 if trial.misfit < 0.9 * self._best else self._waited + 1
        if self._waited > _PATIENCE + 2 * self._stalls:
            worst = trial.link_misfits.argmax()
            of_worst = trial.renewal[worst] / trial.setting.arrays.links.typical_flow[worst]
            self._least = of_worst * _REMEDIES[self._stalls % len(_REMEDIES)]
            self._waited, self._stalls = 0, self._stalls + 1
        if not self._waited:
            self._best = trial.misfit
