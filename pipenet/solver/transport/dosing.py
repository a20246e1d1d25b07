"""Keeps the sources of a run up to date with their patterns, and with what controls set."""

from __future__ import annotations

from typing import Any

import numpy as np

from pipenet.model.quality_inputs import STRENGTHS as KEYS, QualityInputs
from pipenet.physics import epanet
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.controls.live_parameters import LiveParameters
from pipenet.solver.controls.pattern_table import PatternTable
from pipenet.solver.transport.sources import DOSE, STRENGTHS, SUPPLY, Sources

_STAGNANT = 0.005 * epanet.FLOW_UNITS["gpm"]
"""EPANET's boosters rest while no more than this leaves."""


class Dosing:
    def __init__(self, inputs: QualityInputs, arrays: NetworkArrays) -> None:
        self._inputs, self._arrays = inputs, arrays
        self.sources = sources = Sources(arrays.node_count)
        sources.traced = inputs.traced
        sources.least_flow = _STAGNANT if arrays.site.options.constants == "epanet" else 0.0
        self._strength, self._growth = np.zeros((2, arrays.node_count, STRENGTHS))
        """Before any pattern, as of `_since`."""
        self._since, self._is_stale = 0.0, True
        self._read: dict[int, Any] = {}
        self._supply_follows_pattern = np.ones(arrays.node_count, bool)
        for place in inputs.sources():
            self._take(place, arrays.node_components[place])
        patterned = inputs.patterned()
        self._patterned = np.array(list(patterned), np.intp)
        followed = [inputs.patterns[name] for name in patterned.values()]
        self.patterns = PatternTable(followed, followed)

    @property
    def largest(self) -> float:
        """Of the strengths, in whatever unit."""
        return float(self.sources.strength.max(initial=0.0))

    @property
    def brings_any(self) -> bool:
        """Before the controls next act, whatever the patterns do."""
        return bool(self._strength.any() or self._growth.any())

    def take_up_controls(self, parameters: LiveParameters, time: float) -> None:
        """As they stand once a snapshot is settled. They hold until the next one."""
        if self._growth.any():
            self._growth[:], self._is_stale = 0.0, True
        for place in parameters.changed_nodes:
            if (node := self._arrays.node_components[place]) is not self._read.get(place):
                self._take(place, node)
        for (target, key), ramp in parameters.ramps.items():
            if target.is_node and key in (*KEYS, "quality") and self._inputs.counts(ramp.last):
                self._ramp(target.place, key, (ramp.last - ramp.first) / (ramp.end - ramp.start))
        self._since = time

    def follow(self, time: float) -> float:
        """Set the sources for the time from now on. Returns when a pattern next changes them."""
        sources, nodes = self.sources, self._patterned
        sources.time = time - self._since
        if (len(nodes) and self.patterns.advance(time)) or self._is_stale:
            factor, multipliers = np.ones_like(self._strength), self.patterns.multipliers[:-1]
            factor[nodes, SUPPLY] = np.where(self._supply_follows_pattern[nodes], multipliers, 1.0)
            factor[nodes, DOSE:] = multipliers[:, None]
            factor = np.maximum(factor, 0.0)
            sources.strength = (self._strength * factor).ravel()
            sources.growth = (self._growth * factor).ravel()
            has_dose = (self._strength[:, DOSE:] != 0) | (self._growth[:, DOSE:] != 0)
            sources.is_dosed[:] = has_dose.any(axis=1)
            self._is_stale = False
        return self.patterns.next_step(time)

    def _take(self, place: int, node: Any) -> None:
        self._strength[place], self._read[place], self._is_stale = self._inputs.strengths(node), node, True
        # A pattern is for the doses if there are any, and else for `source_quality` if that is given.
        self._supply_follows_pattern[place] = vars(node).keys() & KEYS <= {self._inputs.supply_key(node)}

    def _ramp(self, place: int, key: str, growth: float) -> None:
        if key == self._inputs.supply_key(self._read[place]):
            self._growth[place, SUPPLY], self._is_stale = growth, True
        elif key in KEYS[DOSE:] and self._inputs.is_chemical:
            self._growth[place, KEYS.index(key)], self._is_stale = growth, True
