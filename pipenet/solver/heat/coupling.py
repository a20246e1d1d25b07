"""A step of Newton's method on flows, heads and temperatures together.

The liquid in each link is given some sluggishness, as if it took time to be replaced. With much, the steps
follow the way that the plant itself would settle, and with none they are Newton's own (pseudo-transient
continuation: Kelley and Keyes, SIAM Journal on Numerical Analysis 35, 1998).
"""

from __future__ import annotations

import numpy as np

from pipenet.physics.arrays import Floats, Ints
from pipenet.physics.tolerances import NEXT_TO_NOTHING
from pipenet.solver.heat.local_laws import Filling, Unevenness
from pipenet.solver.heat.pace import Pace
from pipenet.solver.heat.setting import WIDEST_TRAVEL, opening_at
from pipenet.solver.heat.slopes import Slopes
from pipenet.solver.heat.sparse import SparseSystem
from pipenet.solver.heat.trial import Guess, Recoil, Trial
from pipenet.solver.newton.states import FREE, HOLDING

_ADRIFT = 1e-9
"""m²/s from each node of a part that is cut off to the datum, so that its heads have some level."""
_NO_SURPRISE = 1e-8
"""Metres. A step that misses by less has met only round-off."""
_BEYOND = 5.0
"""Kelvin by which a link's next warmth may overshoot what it tends to and what is at its ends."""


class CoupledStep:
    def __init__(self, trial: Trial, pace: Pace) -> None:
        self._trial, self._slopes, self._system = trial, Slopes(trial), SparseSystem()
        self._arrays = arrays = trial.setting.arrays
        self._most_ratio, self._most_travel = np.exp(pace.throttles.longest), pace.mixers.longest
        self._has_flowed = trial.has_flowed | pace.leaves_dead_legs
        self._lag = pace.sluggishness * arrays.links.typical_flow[: arrays.link_count]
        self._renewed = np.where(trial.has_flowed, trial.renewal / (trial.renewal + self._lag), 1.0)
        """The share of each link's liquid that the step replaces."""

        self._flow = self._system.unknowns(arrays.links.count)
        self._head = self._system.unknowns(len(arrays.elevation))
        self._node = self._system.unknowns(arrays.node_count)
        self._mean = self._system.unknowns(arrays.link_count)
        self._travel = self._system.unknowns(len(trial.guess.travel))
        self._add_links()
        self._add_continuity()
        self._add_mixing()
        self._add_contents()
        if arrays.mixers:
            self._add_mixers()
        self.change = self._system.solved()

    def guess(self) -> Guess:
        trial, change, old = self._trial, self.change, self._trial.guess
        met = np.array([trial.mean, *trial.mixed.nodes[self._arrays.ends]])
        least = np.minimum(met.min(axis=0) - _BEYOND, old.filling.mean)
        most = np.maximum(met.max(axis=0) + _BEYOND, old.filling.mean)
        mean = np.clip(old.filling.mean + change[self._mean], least, most)

        more_flow = change[self._flow[: len(mean)]]
        flow, size = trial.solution.flow[: len(mean)] + more_flow, trial.currents.size
        by_flow = self._renewed * self._slopes.unevenness_by_flow * np.clip(more_flow, -size / 2, size / 2)
        unevenness = Unevenness(*(old.filling.unevenness + self._more_unevenness() + by_flow))
        needed = np.where(trial.is_throttling, flow[trial.setting.inputs.links.throttles], trial.needed)
        travel = old.travel + np.clip(change[self._travel], -self._most_travel, self._most_travel)

        # Each link's buoyancy could change by so much, if its flow were to replace its liquid.
        swing = np.abs(self._slopes.lift_by_warmth) * np.ptp([*met, old.filling.mean], axis=0)
        return Guess(
            Filling(trial.mixed.nodes, mean, unevenness),
            trial.throttled_towards(needed, self._most_ratio),
            np.clip(travel, -WIDEST_TRAVEL, WIDEST_TRAVEL),
            self._has_flowed,
            Recoil(flow, swing / (self._lag + trial.renewal), swing + NEXT_TO_NOTHING),
        )

    def surprise(self, after: Trial) -> float:
        """How far the step has missed the equations that it took as straight, against its own length."""
        moved = after.guess.filling.mean - self._trial.guess.filling.mean
        tends = after.renewal * (after.mean - after.guess.filling.mean)
        missed = (tends - self._lag * moved) / (self._lag + after.renewal)
        weight = np.abs(self._slopes.loss_by_warmth) * after.has_flowed
        return float(np.linalg.norm(weight * missed) / (np.linalg.norm(weight * moved) + _NO_SURPRISE))

    def _more_unevenness(self) -> Floats:
        """At the present flows. It lags as the mean does."""
        return self._renewed * np.subtract(self._trial.unevenness, self._trial.guess.filling.unevenness)

    def _add_links(self) -> None:
        """Each keeps to its law, to the head that it holds, to its limit, or to its load."""
        trial, slopes, links, system, row = (
            self._trial,
            self._slopes,
            self._arrays.links,
            self._system,
            self._flow,
        )
        real = slice(self._arrays.link_count)
        is_free, holds = (trial.solution.states.code == code for code in (FREE, HOLDING))
        system.add(row, self._head[links.start], -1.0 * (is_free | (holds & ~links.holds_outlet)))
        system.add(row, self._head[links.end], 1.0 * (is_free | (holds & links.holds_outlet)))
        system.add(row[real], self._mean, slopes.loss_by_warmth * is_free[real])

        when_free, off = slopes.loss_by_flow.copy(), trial.recoil.copy()
        when_free[real] += self._renewed * (slopes.loss_by_unevenness * slopes.unevenness_by_flow).sum(axis=0)
        off[real] -= (slopes.loss_by_unevenness * self._more_unevenness()).sum(axis=0)
        system.right[row] = off * is_free
        when_holding = np.where(links.has_mouth, slopes.loss_by_flow, links.least_slope)
        when_holding += 2 * links.floor_resistance * np.abs(trial.solution.flow)
        diagonal = np.where(is_free, when_free, np.where(holds, when_holding, 1.0))
        throttling = trial.setting.inputs.links.throttles[trial.is_throttling]
        diagonal[throttling] = self._add_loads(throttling)
        system.add(row, row, diagonal)

    def _add_loads(self, links: Ints) -> Floats:
        """flow·drop = load, of the links that throttle. Returns the slopes against their own flows."""
        trial, inputs, some = self._trial, self._trial.setting.inputs.links, self._trial.is_throttling
        flow, load, needed = trial.currents.size[links], inputs.load[some], trial.needed[some]
        drop = inputs.useful_drop(trial.entering + trial.passages.rise)[some]
        lacking, most_rise = np.abs(load) - flow * drop, (self._most_ratio[some] - 1) * flow
        opens_fully = (needed >= inputs.widest[some]) & (flow + most_rise >= needed)
        inlets = self._node[trial.currents.upstream[links]]
        self._system.add(self._flow[links], inlets, np.sign(load) * flow * ~opens_fully)
        self._system.right[self._flow[links]] = np.where(opens_fully, needed - flow, lacking)
        # Far from its load, the drop is taken as so large that it makes just its longest move.
        return np.where(opens_fully, 1.0, np.maximum(drop, np.abs(lacking) / (most_rise + NEXT_TO_NOTHING)))

    def _add_continuity(self) -> None:
        arrays, system, cut_off = self._arrays, self._system, self._trial.solution.states.cut_off
        for node, inward in (arrays.links.start, -1.0), (arrays.links.end, 1.0):
            system.add(self._head[node], self._flow, inward * arrays.is_free[node])
        diagonal = 1.0 * ~arrays.is_free
        if cut_off:
            diagonal[cut_off.nodes] = -_ADRIFT
        system.add(self._head, self._head, diagonal)

    def _add_mixing(self) -> None:
        """Each node stays the mean of what enters it."""
        mixed, currents, system, row = self._trial.mixed, self._trial.currents, self._system, self._node
        system.add(row, row, 1.0)
        system.add(row[mixed.equations.row], row[mixed.equations.column], -mixed.equations.weight)
        entered, share = row[currents.downstream], mixed.share[currents.downstream]
        excess = mixed.passed.leaving - mixed.nodes[currents.downstream]
        system.add(entered, self._flow[: len(entered)], -share * np.sign(currents.flow) * excess)
        for by_flow in self._slopes.by_flows:
            system.add(entered, self._flow[by_flow.cause], -share * currents.size * by_flow.leaving)

    def _add_contents(self) -> None:
        """(lag + renewal)·change = renewal·(what it tends to − what it is). A dead leg is there at once."""
        trial, system, row = self._trial, self._system, self._mean
        currents, renewal, gap = trial.currents, trial.renewal, trial.mean - trial.guess.filling.mean
        system.add(row, row, np.where(trial.has_flowed, self._lag + renewal, 1.0))
        system.right[row] = np.where(trial.has_flowed, renewal, 1.0) * gap
        system.add(row, self._node[currents.upstream], -renewal * trial.mixed.passed.mean_gain)
        beside = currents.upstream[trial.setting.inputs.links.partner]
        system.add(row, self._node[beside], -renewal * trial.mixed.passed.from_partner / 2)
        for by_flow in self._slopes.by_flows:
            system.add(row, self._flow[by_flow.cause], -renewal * by_flow.mean)
        # More flow brings the change sooner. Unless that checks the flow, counting it could turn a step back.
        sooner = np.sign(currents.flow) * gap
        system.add(row, self._flow[: len(row)], -sooner * (sooner * self._slopes.loss_by_warmth > 0))

    def _add_mixers(self) -> None:
        trial, system, row, mixers = self._trial, self._system, self._travel, self._arrays.mixers
        assert mixers
        opening, miss = opening_at(trial.guess.travel), trial.mixer_misses
        loss_by_travel = 2 * np.concatenate([opening - 1, opening]) * self._slopes.loss[mixers.block.span]
        system.add(self._flow[mixers.block.span], np.tile(row, 2), loss_by_travel)
        hot, cold = trial.mixed.passed.leaving[mixers.link]
        can_mix = (hot > cold) & (mixers.inflow(trial.solution.flow) > 0).all(axis=0) & (miss != 0)
        system.add(row, self._node[mixers.node], 1.0 * can_mix)
        system.add(row, row, np.where(miss == 0, 1.0, np.abs(miss) / self._most_travel))
        system.right[row] = miss
