"""How each link's loss and warmth answer to its flow and to the liquid in it, about one trial."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pipenet.physics.arrays import Floats, Ints
from pipenet.physics.tolerances import NEXT_TO_NOTHING
from pipenet.solver.heat.passages import Passages
from pipenet.solver.heat.profiles import unevenness_along
from pipenet.solver.heat.setting import opening_at
from pipenet.solver.heat.trial import Trial

_OF_FLOW, _OF_WARMTH = 1e-6, 1e-3
"""The share of a flow, and the kelvin, over which slopes are taken."""


class ByFlow(NamedTuple):
    """The slopes of what leaves each link, and of its mean, against the flow of the link `cause`."""

    cause: Ints
    leaving: Floats
    mean: Floats


class Slopes:
    def __init__(self, trial: Trial) -> None:
        self._trial, arrays, laws = trial, trial.setting.arrays, trial.setting.laws
        filling, opening, real = trial.guess.filling, opening_at(trial.guess.travel), slice(arrays.link_count)
        warmer = filling._replace(mean=filling.mean + _OF_WARMTH)
        warmer_loss, _ = laws.losses(warmer, opening, trial.solution.flow)
        self.lift_by_warmth = (laws.contents(warmer).lift - trial.contents.lift) / _OF_WARMTH
        self.loss, slope = laws.losses(filling, opening, trial.solution.flow)
        self.loss_by_flow = np.maximum(slope, arrays.links.least_slope)
        """These two are of all the solver's links."""
        self.loss_by_warmth = (warmer_loss - self.loss)[real] / _OF_WARMTH

        friction = (self.loss - arrays.links.tempering.shift)[real] / filling.unevenness.loss_factor
        self.loss_by_unevenness = np.array([laws.rise / trial.setting.scale.density, friction])
        self.unevenness_by_flow = np.zeros((2, arrays.link_count))
        """These two have a row for each part of an `Unevenness`."""

        # Each side of an exchanger is nudged in its turn, as it moves the other too.
        link, partner = np.arange(arrays.link_count), trial.setting.inputs.links.partner
        turns = [np.minimum(link, partner), np.maximum(link, partner)] if (link != partner).any() else [link]
        self.by_flows = [self._nudged(cause, is_first=not turn) for turn, cause in enumerate(turns)]

    def _nudged(self, cause: Ints, *, is_first: bool) -> ByFlow:
        trial, setting, link = self._trial, self._trial.setting, np.arange(len(cause))
        is_nudged = (cause == link) & (is_first | (setting.inputs.links.partner != link))
        size, before = trial.currents.size * (1 + _OF_FLOW * is_nudged), trial.mixed.passed
        passages = Passages(
            setting.inputs.links, setting.scale, size, trial.guess.filling.mean, trial.passages.rise
        )
        after = passages.through(trial.entering, before.limit)
        flow = trial.currents.flow[cause]
        per_flow = np.sign(flow) / np.maximum(_OF_FLOW * np.abs(flow), NEXT_TO_NOTHING)
        if is_first:
            leaving, flows = (
                np.where(size > 0, after.leaving, trial.entering),
                trial.solution.flow * (1 + _OF_FLOW),
            )
            uneven = unevenness_along(setting.laws, trial.entering, leaving, passages.units, flows)
            self.unevenness_by_flow = (np.array(uneven) - np.array(trial.unevenness)) * per_flow
        return ByFlow(
            cause, (after.leaving - before.leaving) * per_flow, (after.mean - before.mean) * per_flow
        )
