"""What a steady state and a run over time both need to follow water quality, and what both warn of."""

from __future__ import annotations

import numpy as np

from pipenet.components.findings import Amount
from pipenet.model.concerns import Concern
from pipenet.model.model import Model
from pipenet.model.quality_inputs import QualityInputs
from pipenet.physics.arrays import Floats
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.transport.chemistry import Chemistry
from pipenet.solver.transport.contents import Contents
from pipenet.solver.transport.dosing import Dosing
from pipenet.solver.transport.routes import Routes, follow_flows
from pipenet.solver.transport.sources import DOSE_RATE, STRENGTHS
from pipenet.solver.transport.workspace import FIRST_IN_FIRST_OUT, LAST_IN_FIRST_OUT, STIRRED, Sweep

_MIXING = {"fifo": FIRST_IN_FIRST_OUT, "lifo": LAST_IN_FIRST_OUT}
_BEYOND_ITS_SOURCES = 1e3
"""A chemical has run away once it outweighs its liquid, and is this many times anything that was put in."""


class Setting:
    def __init__(self, model: Model, arrays: NetworkArrays) -> None:
        self.arrays, self.inputs = arrays, QualityInputs(model)
        self.chemistry, self.dosing = Chemistry(self.inputs, arrays), Dosing(self.inputs, arrays)
        self.routes = Routes.of(arrays)
        self.work = work = Sweep(
            self.routes, self.chemistry.reactions, self.dosing.sources, arrays.tanks.node, arrays.is_jet
        )
        for number, node in enumerate(arrays.tanks.node.tolist()):
            tank = self.inputs.tank(node)
            work.mixing[number] = _MIXING.get(tank.mixing, STIRRED)
            work.inlet_zone[number] = tank.inlet_share * arrays.tanks.most[number]
        self.at_start = self.inputs.at_nodes()
        self._most_put_in = float(self.at_start.max())
        self.concerns: dict[tuple[str | None, str], Concern] = {}

    def follow(self, flows: Floats) -> None:
        """`flows` are as `NetworkArrays.moving` gives them."""
        follow_flows(self.routes, flows)
        self.chemistry.follow(self.routes.flow)

    def warn(self, name: str | None, text: str, when: str = "", **amounts: Amount) -> None:
        """Only the first time."""
        self.concerns.setdefault((name, text), Concern(name, text, amounts, when=when))

    def has_run_away(self, contents: Contents, when: str = "") -> bool:
        """It also warns of that, and of what else a chemical cannot be."""
        if not self.inputs.is_chemical:
            return False
        self._review_boosters(when)
        quality = self.inputs.quality
        if quality.bulk_order < 0 and self.chemistry.may_decay and contents.largest >= quality.limit:
            text = "quality: Michaelis-Menten decay stops wherever the chemical is over `limit`"
            self.warn(None, text)
        if not self.chemistry.may_grow:
            return False
        ceiling = max(
            self.arrays.site.density, _BEYOND_ITS_SOURCES * max(self._most_put_in, self.dosing.largest)
        )
        if not (contents.largest > ceiling or (contents.mean > ceiling).any()):
            return False
        self.warn_of_runaway(int(np.nanargmax(np.where(contents.volume > 0, contents.mean, 0.0))), when)
        return True

    def warn_of_runaway(self, vessel: int, when: str = "") -> None:
        arrays, tank = self.arrays, vessel - self.arrays.link_count
        name = arrays.name_of_link(vessel) if tank < 0 else arrays.layout.node_names[arrays.tanks.node[tank]]
        text = (
            "the chemical's reaction runs away here, so there is no quality to report; "
            "a rate of decay is negative, and growth needs a `limit`"
        )
        self.warn(name, text, when)

    def _review_boosters(self, when: str) -> None:
        sources, routes = self.dosing.sources, self.routes
        rates = sources.strength[DOSE_RATE::STRENGTHS]
        for node in rates.nonzero()[0].tolist():
            flow = (
                routes.inflow[node] + routes.feed[node]
                if self.arrays.is_junction[node]
                else routes.outflow[node]
            )
            if flow > sources.least_flow:
                self._most_put_in = max(self._most_put_in, rates[node] / flow)
                if rates[node] / flow > self.arrays.site.density:
                    text = "its `dose_rate` outweighs the {flow} that it is added to"
                    self.warn(self.arrays.layout.node_names[node], text, when, flow=Amount(flow, "flow"))
