"""The water quality of a steady state. It is worked out when it is first asked for."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from pipenet.model.concerns import Concern
from pipenet.model.model import Model
from pipenet.physics.arrays import Bools, Floats
from pipenet.physics.tolerances import SUMMED_ROUND_OFF
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.snapshots.carried import Carried, MassBalance, QualityState
from pipenet.solver.snapshots.snapshot import Snapshot
from pipenet.solver.transport.loops import Loops
from pipenet.solver.transport.routes import put_in_order
from pipenet.solver.transport.setting import Setting
from pipenet.solver.transport.steady_sweep import spread, steady_sweep

_DRAINING = 0.01
"""A tank that gives more than it takes, by this share, is far enough from steady to be told."""


class SteadyQuality(QualityState):
    def __init__(self, model: Model, arrays: NetworkArrays, snapshot: Snapshot) -> None:
        self._given = model, arrays, snapshot.solution, snapshot.volume

    @cached_property
    def _solved(self) -> _Solved:
        model, arrays, solution, volume = self._given
        with np.errstate(all="ignore"):
            return _Solved(Setting(model, arrays), arrays.moving(solution.flow, solution.demand), volume)

    def values(self) -> Carried:
        return self._solved.carried

    def balance(self) -> MassBalance:
        return self._solved.balance

    def concerns(self) -> list[Concern]:
        return list(self._solved.setting.concerns.values())


class _Solved:
    def __init__(self, setting: Setting, flows: Floats, tank_volume: Floats) -> None:
        self.setting, work, routes, links = setting, setting.work, setting.routes, setting.arrays.link_count
        setting.dosing.follow(0.0)
        setting.follow(flows)
        is_reached = self._reached()
        setting.follow(
            np.concatenate([np.where(is_reached[routes.upstream], flows[:links], 0.0), flows[links:]])
        )
        work.old, work.new = work.new_contents(), work.new_contents()
        work.old.at_node[:] = setting.at_start
        work.old.volume[:] = work.new.volume[:] = np.concatenate([routes.volume, tank_volume])
        work.new.mean[:] = np.nan
        new, is_sound = work.new, self._solve()
        self._review()
        if not is_sound:
            new.at_node[:] = new.mean[:] = new.supplied = new.reacted = new.drawn = np.nan
        self.carried = Carried(np.maximum(new.at_node, 0.0), np.maximum(new.mean[:links], 0.0))
        self.balance = MassBalance(0.0, new.supplied, new.reacted, new.drawn, 0.0)

    def _reached(self) -> Bools:
        """Water that goes round and round, or nowhere, stays as it started, or never stops changing."""
        setting, routes, arrays = self.setting, self.setting.routes, self.setting.arrays
        is_reached = routes.is_fixed | (routes.feed > 0)
        is_reached |= arrays.is_tank & (routes.outflow > (1 + _DRAINING) * routes.inflow)
        if setting.chemistry.may_decay:
            is_reached |= setting.dosing.sources.is_dosed & (routes.inflow > 0)
        if setting.inputs.traced >= 0:
            is_reached[setting.inputs.traced] |= routes.inflow[setting.inputs.traced] > 0
        put_in_order(routes, True)
        spread(routes, is_reached)
        return is_reached

    def _solve(self) -> bool:
        setting, work, routes = self.setting, self.setting.work, self.setting.routes
        put_in_order(routes, True)
        leaving, nodes = np.zeros(len(routes.order)), routes.upstream[routes.tears]

        def round_trip(guess: Floats) -> Floats:
            work.guess[: len(guess)] = guess
            steady_sweep(work, leaving)
            return leaving[nodes]

        is_closed = Loops().close(round_trip, np.zeros(len(nodes)))
        work.new.largest = np.nanmax(work.new.at_node, initial=0.0)
        # Growth that outruns the draw closes its loop only on a negative value.
        is_closed &= bool((leaving[nodes] >= -SUMMED_ROUND_OFF * work.new.largest).all())
        if setting.has_run_away(work.new):
            return False
        if is_closed:
            return True
        link = int(routes.tears[np.argmax(np.abs(leaving[nodes]))])
        if setting.chemistry.may_grow:
            setting.warn_of_runaway(link)
        else:
            setting.warn(setting.arrays.name_of_link(link), "the quality in its loop has no steady state")
        return False

    def _review(self) -> None:
        setting, routes, arrays = self.setting, self.setting.routes, self.setting.arrays
        names = arrays.layout.node_names
        for node in np.flatnonzero(np.isnan(setting.work.new.at_node) & ~arrays.is_jet).tolist():
            setting.warn(names[node], "no water from a source reaches it, so it has no steady quality")
        for node in arrays.tanks.node.tolist():
            is_told = routes.inflow[node] == 0 and "quality" in vars(arrays.node_components[node])
            drains = routes.outflow[node] > (1 + _DRAINING) * routes.inflow[node]
            if drains and not is_told and node != setting.inputs.traced:
                text = "it drains, so its water counts as at the start; for the true quality, run over time"
                setting.warn(names[node], text)
