"""A step of Newton's method on flows, heads and temperatures together.

The liquid in each link is given some sluggishness, as if it took time to be replaced. With much, the steps
follow the way that the plant itself would settle, and with none they are Newton's own (pseudo-transient
continuation: Kelley and Keyes, SIAM Journal on Numerical Analysis 35, 1998).
"""

from __future__ import annotations

from typing import Any

import numpy as np

from pipenet.physics.arrays import Floats, Ints
from pipenet.physics.tolerances import NEXT_TO_NOTHING
from pipenet.solver.heat.local_laws import Filling, Unevenness
from pipenet.solver.heat.pace import Pace
from pipenet.solver.heat.passages import Passages
from pipenet.solver.heat.setting import WIDEST_TRAVEL, opening_at
from pipenet.solver.heat.trial import Guess, Recoil, Trial
from pipenet.solver.newton.states import FREE, HOLDING

_OF_FLOW, _OF_WARMTH = 1e-6, 1e-3
"""The share of a flow, and the kelvin, over which slopes are taken."""
_ADRIFT = 1e-9
"""m²/s from each node of a part that is cut off to the datum, so that its heads have some level."""
_NO_SURPRISE = 1e-8
"""Metres. A step that misses by less has met only round-off."""
_BEYOND = 5.0
"""Kelvin by which a link's next warmth may overshoot what it tends to and what is at its ends."""


class _System:
    """Sparse equations, added a diagonal at a time. Each unknown has the row of the same number."""

    def __init__(self, size: int) -> None:
        self.right = np.zeros(size)
        self._entries: list[Any] = []

    def add(self, row: Ints, column: Ints, value: Floats | float) -> None:
        value = np.broadcast_to(value, row.shape)
        counts = value != 0
        self._entries.append((row[counts], column[counts], value[counts]))

    def solved(self) -> Floats:
        """NaN if it is singular."""
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        row, column, value = map(np.concatenate, zip(*self._entries))
        size = len(self.right)
        largest = np.full(size, NEXT_TO_NOTHING)
        np.maximum.at(largest, row, np.abs(value))
        try:
            factors = splu(
                csc_array((value / largest[row], (row, column)), (size, size)), relax=1, panel_size=1
            )
        except RuntimeError:
            return np.full(size, np.nan)
        return factors.solve(self.right / largest)


class CoupledStep:
    def __init__(self, trial: Trial, pace: Pace) -> None:
        self._most_ratio, self._most_travel = np.exp(pace.throttles.longest), pace.mixers.longest
        self._leaves_dead_legs = pace.leaves_dead_legs
        self._trial, self._arrays = trial, trial.setting.arrays
        arrays, guess = self._arrays, trial.guess
        sizes = (
            arrays.links.count,
            len(arrays.elevation),
            arrays.node_count,
            arrays.link_count,
            len(guess.travel),
        )
        self._flow, self._head, self._node, self._mean, self._travel = np.split(
            np.arange(sum(sizes)), np.cumsum(sizes)[:-1]
        )
        self._system = _System(sum(sizes))
        self._lag = pace.sluggishness * arrays.links.typical_flow[: arrays.link_count]
        self._find_slopes_of_losses()
        self._add_links()
        self._add_continuity()
        self._add_mixing()
        self._add_contents()
        if arrays.mixers:
            self._add_mixers()
        self.change = self._system.solved()

    def guess(self) -> Guess:
        trial, change, old = self._trial, self.change, self._trial.guess
        links, real = trial.setting.inputs.links, slice(self._arrays.link_count)
        nodes = trial.mixed.nodes
        met = np.array([trial.mean, *nodes[self._arrays.ends]])
        least = np.minimum(met.min(axis=0) - _BEYOND, old.filling.mean)
        most = np.maximum(met.max(axis=0) + _BEYOND, old.filling.mean)
        mean = np.clip(old.filling.mean + change[self._mean], least, most)
        flow = trial.solution.flow[real] + change[self._flow[real]]
        needed = np.where(trial.is_throttling, flow[links.throttles], trial.needed)
        travel = old.travel + np.clip(change[self._travel], -self._most_travel, self._most_travel)
        return Guess(
            Filling(nodes, mean, self._unevenness()),
            trial.throttled_towards(needed, self._most_ratio),
            np.clip(travel, -WIDEST_TRAVEL, WIDEST_TRAVEL),
            trial.has_flowed | self._leaves_dead_legs,
            self._recoil(flow, np.ptp([*met, old.filling.mean], axis=0)),
        )

    def _unevenness(self) -> Unevenness:
        """It lags as the mean does."""
        trial = self._trial
        share = np.where(trial.has_flowed, trial.renewal / (trial.renewal + self._lag), 1.0)
        old, new = np.array(trial.guess.filling.unevenness), np.array(trial.unevenness)
        return Unevenness(*(old + share * (new - old)))

    def surprise(self, after: Trial) -> float:
        """How far the step has missed the equations that it took as straight, against its own length."""
        moved = after.guess.filling.mean - self._trial.guess.filling.mean
        tends = after.renewal * (after.mean - after.guess.filling.mean)
        missed = (tends - self._lag * moved) / (self._lag + after.renewal)
        weight = np.abs(self._loss_by_warmth) * after.has_flowed
        return float(np.linalg.norm(weight * missed) / (np.linalg.norm(weight * moved) + _NO_SURPRISE))

    def _recoil(self, flow: Floats, spread: Floats) -> Recoil:
        """Each link's buoyancy could change by so much, if its flow were to replace its liquid."""
        laws, filling = self._trial.setting.laws, self._trial.guess.filling
        warmer = laws.contents(filling._replace(mean=filling.mean + _OF_WARMTH))
        swing = np.abs(warmer.lift - self._trial.contents.lift) / _OF_WARMTH * spread
        return Recoil(flow, swing / (self._lag + self._trial.renewal), swing + NEXT_TO_NOTHING)

    def _find_slopes_of_losses(self) -> None:
        trial, arrays = self._trial, self._arrays
        laws, filling, opening = trial.setting.laws, trial.guess.filling, opening_at(trial.guess.travel)
        warmer, _ = laws.losses(
            filling._replace(mean=filling.mean + _OF_WARMTH), opening, trial.solution.flow
        )
        self._loss, slope = laws.losses(filling, opening, trial.solution.flow)
        self._slope = np.maximum(slope, arrays.links.least_slope)
        self._loss_by_warmth = (warmer - self._loss)[: arrays.link_count] / _OF_WARMTH

    def _add_links(self) -> None:
        """Each keeps to its law, to the head that it holds, to its limit, or to its load."""
        trial, links, system, row = self._trial, self._arrays.links, self._system, self._flow
        code, real = trial.solution.states.code, slice(self._arrays.link_count)
        is_free = code == FREE
        holds_outlet, holds_inlet = (
            (code == HOLDING) & links.holds_outlet,
            (code == HOLDING) & ~links.holds_outlet,
        )
        resisting = np.where(links.has_mouth, self._slope, links.least_slope)
        resisting += 2 * links.floor_resistance * np.abs(trial.solution.flow)
        diagonal = np.where(is_free, self._slope, np.where(code == HOLDING, resisting, 1.0))
        system.add(row, self._head[links.start], -1.0 * (is_free | holds_inlet))
        system.add(row, self._head[links.end], 1.0 * (is_free | holds_outlet))
        system.add(row[real], self._mean, self._loss_by_warmth * is_free[real])
        system.right[row] = trial.recoil * is_free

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
        # While the supply is far too cold, the drop is taken as just enough to open it by its longest move.
        return np.where(opens_fully, 1.0, np.maximum(drop, lacking / (most_rise + NEXT_TO_NOTHING)))

    def _add_continuity(self) -> None:
        arrays, system, cut_off = self._arrays, self._system, self._trial.solution.states.cut_off
        for node, inward in (arrays.links.start, -1.0), (arrays.links.end, 1.0):
            system.add(self._head[node], self._flow, inward * arrays.is_free[node])
        diagonal = 1.0 * ~arrays.is_free
        if cut_off:
            diagonal[cut_off.nodes] = -_ADRIFT
        system.add(self._head, self._head, diagonal)

    def _add_mixing(self) -> None:
        trial, system, row = self._trial, self._system, self._node
        mixed, currents, partner = trial.mixed, trial.currents, trial.setting.inputs.links.partner
        system.add(row, row, 1.0)
        system.add(row[mixed.equations.row], row[mixed.equations.column], -mixed.equations.weight)

        # Each side of an exchanger is nudged in its turn, as it moves the other too.
        link, sign = np.arange(len(partner)), np.sign(currents.flow)
        downstream, share = currents.downstream, mixed.share[currents.downstream]
        system.add(
            row[downstream],
            self._flow[link],
            -share * sign * (mixed.passed.leaving - mixed.nodes[downstream]),
        )
        for is_nudged in (link <= partner, link > partner)[: 1 + bool((link > partner).any())]:
            size = currents.size * (1 + _OF_FLOW * is_nudged)
            setting, mean = trial.setting, trial.guess.filling.mean
            nudged = Passages(setting.inputs.links, setting.scale, size, mean, trial.passages.rise)
            passed = nudged.through(trial.entering, mixed.passed.limit)
            cause = np.where(is_nudged, link, partner)
            per_flow = sign[cause] / np.maximum(_OF_FLOW * currents.size[cause], NEXT_TO_NOTHING)
            by_flow = (passed.leaving - mixed.passed.leaving) * per_flow
            system.add(row[downstream], self._flow[cause], -share * currents.size * by_flow)
            system.add(
                self._mean, self._flow[cause], -trial.renewal * (passed.mean - mixed.passed.mean) * per_flow
            )

    def _add_contents(self) -> None:
        """(lag + renewal)·change = renewal·(what it tends to − what it is). A dead leg is there at once."""
        trial, system, row = self._trial, self._system, self._mean
        currents, renewal, gap = trial.currents, trial.renewal, trial.mean - trial.guess.filling.mean
        system.add(row, row, np.where(trial.has_flowed, self._lag + renewal, 1.0))
        system.right[row] = np.where(trial.has_flowed, renewal, 1.0) * gap
        system.add(row, self._node[currents.upstream], -renewal * trial.mixed.passed.mean_gain)
        beside = currents.upstream[trial.setting.inputs.links.partner]
        system.add(row, self._node[beside], -renewal * trial.mixed.passed.from_partner / 2)
        # More flow brings the change sooner. Unless that checks the flow, counting it could turn a step back.
        sooner = np.sign(currents.flow) * gap
        system.add(row, self._flow[: len(row)], -sooner * (sooner * self._loss_by_warmth > 0))

    def _add_mixers(self) -> None:
        trial, system, row, mixers = self._trial, self._system, self._travel, self._arrays.mixers
        assert mixers
        opening, miss = opening_at(trial.guess.travel), trial.mixer_misses
        loss_by_travel = 2 * np.concatenate([opening - 1, opening]) * self._loss[mixers.block.span]
        system.add(self._flow[mixers.block.span], np.tile(row, 2), loss_by_travel)
        hot, cold = trial.mixed.passed.leaving[mixers.link]
        can_mix = (hot > cold) & (mixers.inflow(trial.solution.flow) > 0).all(axis=0) & (miss != 0)
        system.add(row, self._node[mixers.node], 1.0 * can_mix)
        system.add(row, row, np.where(miss == 0, 1.0, np.abs(miss) / self._most_travel))
        system.right[row] = miss
