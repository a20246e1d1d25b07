"""How bold the next step towards a steady state may be."""

from __future__ import annotations

import numpy as np

from pipenet.solver.heat.trial import Trial

_FIRST_SLUGGISHNESS, _LEAST_SLUGGISHNESS, _MOST_SLUGGISHNESS = 0.01, 1e-10, 10.0
"""From that of a liquid which takes hardly a step to be replaced, down to where it is lost in round-off."""
_USUAL_SURPRISE, _TOO_SURPRISING = 0.7, 3.0
_PATIENCE = 5
"""Steps with no new best. After them the worst link is made too sluggish to swing."""
_LEAST_REACH = 0.01


class Pace:
    def __init__(self) -> None:
        self.sluggishness, self.reach = _FIRST_SLUGGISHNESS, 1.0
        """These two are as in `CoupledStep`."""
        self._best, self._waited = np.inf, 0

    def slow_down(self) -> None:
        self.sluggishness = min(10 * self.sluggishness, _MOST_SLUGGISHNESS)
        self.reach = max(self.reach / 2, _LEAST_REACH)

    def accepts(self, before: Trial, after: Trial, surprise: float) -> bool:
        """Whether to go on from `after`. Either way, it learns from the step."""
        has_gained = after.misfit < before.misfit
        is_accepted = has_gained or surprise < _TOO_SURPRISING or self.sluggishness >= _MOST_SLUGGISHNESS
        self.reach = min(1.3 * self.reach, 1.0) if has_gained else max(self.reach / 2, _LEAST_REACH)
        self.sluggishness *= min(max((surprise / _USUAL_SURPRISE) ** 2, 0.1), 4.0)
        self._waited = 0 if after.misfit < 0.9 * self._best else self._waited + 1
        if self._waited > _PATIENCE:
            worst = after.link_misfits.argmax()
            pace_of_worst = after.renewal[worst] / after.setting.arrays.links.typical_flow[worst]
            self.sluggishness, self._waited = max(self.sluggishness, 3 * pace_of_worst), 0
        if not self._waited:
            self._best = after.misfit
        self.sluggishness = min(max(self.sluggishness, _LEAST_SLUGGISHNESS), _MOST_SLUGGISHNESS)
        return is_accepted
