"""Finds where a hot, viscous liquid may have three flows at one pressure drop.

A slower flow cools further and thickens, and may then lose more head than a faster one. To see that, all the
flows are scaled together, and the temperatures and losses are worked out again.
"""

from __future__ import annotations

import numpy as np

from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.solver.heat.currents import Currents
from pipenet.solver.heat.local_laws import Filling
from pipenet.solver.heat.mixing import Mixing
from pipenet.solver.heat.passages import Passages
from pipenet.solver.heat.profiles import unevenness_along
from pipenet.solver.heat.setting import opening_at
from pipenet.solver.heat.trial import Trial

_LEAST_THICKENING = 15.0
"""A laminar line folds only if its ambient makes the liquid about 20 times as viscous. Water never is."""
_RATIOS = np.geomspace(1 / 300, 300, 41)
_NEAR = 1.05
"""A loss within this ratio of a fold's counts as inside it, as the ratios may miss its ends."""


def links_with_folds(trial: Trial, mixing: Mixing) -> Ints:
    """Each pipe that could carry another flow; or, if only all together could, that which loses most."""
    setting, size = trial.setting, trial.currents.size
    cools, scale = (trial.passages.conductance > 0) & (size > 0), setting.scale
    if scale.liquid.has_uniform_viscosity or not cools.any():
        return np.zeros(0, np.intp)
    thickest = scale.liquid.viscosity(setting.inputs.links.ambient_temperature[cools]).max()
    if thickest < _LEAST_THICKENING * scale.liquid.viscosity(scale.temperature(trial.entering[cools])).min():
        return np.zeros(0, np.intp)
    losses = np.array([_losses_at(ratio, trial, mixing) for ratio in _RATIOS])
    found = np.flatnonzero(_fold(losses) & cools)
    power = losses * size * ~setting.arrays.links.adds_head[: len(size)]
    if not len(found) and _fold(power.sum(axis=1, keepdims=True)).any():
        return np.argmax(power[len(_RATIOS) // 2] * cools, keepdims=True)
    return found


def _losses_at(ratio: float, trial: Trial, mixing: Mixing) -> Floats:
    setting, solution, filling = trial.setting, trial.solution, trial.guess.filling
    currents = Currents(setting.arrays, ratio * setting.arrays.moving(solution.flow, solution.demand))
    passages = Passages(setting.inputs.links, setting.scale, currents.size, filling.mean, trial.passages.rise)
    mixed, flow = mixing.solve(solution, currents, passages, trial.mixed.nodes), ratio * solution.flow
    entering, leaving = mixed.nodes[currents.upstream], mixed.passed.leaving
    unevenness = unevenness_along(setting.laws, entering, leaving, passages.units, flow)
    filling = Filling(mixed.nodes, mixed.passed.mean, unevenness)
    loss, _ = setting.laws.losses(filling, opening_at(trial.guess.travel), flow)
    return np.abs(loss[: len(currents.size)] - setting.laws.contents(filling).lift)


def _fold(losses: Floats) -> Bools:
    """Whether the present loss, in the middle row, is one at which a column falls as the flow rises."""
    present, before, after = losses[len(losses) // 2], losses[:-1], losses[1:]
    return ((after < before) & (after < _NEAR * present) & (present < _NEAR * before)).any(axis=0)
