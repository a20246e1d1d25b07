"""The network as the transport engine carries warmth through it.

It has more links than the user's. A pipe whose wall stores heat is two halves with the wall between. An
exchanger has links across from each side to the other, as it passes just the heat that a trade of liquid
would.
"""

from __future__ import annotations

import numpy as np

from pipenet.physics.arrays import Floats, Ints
from pipenet.physics.tolerances import NEXT_TO_NOTHING, SUMMED_ROUND_OFF
from pipenet.solver.heat.inputs import LinkInputs, NodeInputs
from pipenet.solver.heat.passages import Passages
from pipenet.solver.heat.profiles import share_of_fall
from pipenet.solver.heat.setting import Setting
from pipenet.solver.transport.contents import Contents
from pipenet.solver.transport.devices import Devices
from pipenet.solver.transport.reactions import Reactions
from pipenet.solver.transport.routes import Routes, follow_flows
from pipenet.solver.transport.sampling import Spread, spread_of, values_at_ends
from pipenet.solver.transport.sources import STRENGTHS, SUPPLY, Sources
from pipenet.solver.transport.walls import CELLS, Walls
from pipenet.solver.transport.workspace import Sweep

_FLOOR = 50.0
"""Kelvin. With the engine's tolerance, it lets a profile be moved by one or two thousandths of a kelvin."""
_LAST_DROPS = 1e-3
"""The share of a tank under which its heater and its loss fade with what it holds."""
_FIRST_PARCELS = 8


class Circuit:
    def __init__(self, setting: Setting, volume: Floats) -> None:
        """`volume` is that of the network's liquid which weighs what each link holds."""
        self._setting, self.volume = setting, volume
        arrays, links = setting.arrays, setting.inputs.links
        self._storing = storing = np.flatnonzero((links.capacity > 0) & (volume > 0))
        self._wall_volume = np.zeros(len(volume))
        self._wall_volume[storing] = links.capacity[storing]
        self._sides = np.flatnonzero(links.partner != np.arange(len(volume)))

        before, after = arrays.node_count + np.arange(2 * len(storing)).reshape(2, -1)
        first_halves = arrays.ends.copy()
        first_halves[1, storing] = before
        # A side receives from either end of its partner, at either end of its own: four ways in all.
        theirs, own = arrays.ends[:, links.partner[self._sides]], arrays.ends[:, self._sides]
        across = [np.array([source, target]) for source in theirs for target in own]
        ends = np.hstack([first_halves, [before, after], [after, arrays.ends[1, storing]], *across])
        self._owner = np.concatenate([np.arange(len(volume)), storing, storing, np.tile(self._sides, 4)])
        """The real link that each is a part of."""
        self._walls, self._second_halves = len(volume) + np.arange(2 * len(storing)).reshape(2, -1)
        held = volume[self._owner]
        held[self._walls], held[len(volume) + 2 * len(storing) :] = 0.0, 0.0
        held[storing] = held[self._second_halves] = volume[storing] / 2

        added = np.zeros(2 * len(storing), bool)
        is_fixed = np.append(~arrays.is_junction & ~arrays.is_tank, added)
        typical, is_pump = arrays.links.typical_flow[self._owner], arrays.links.adds_head[self._owner]
        self.routes = Routes(ends, held, typical, is_pump, is_fixed)
        reactions, sources = Reactions(len(held) + arrays.tanks.count + 1), Sources(len(is_fixed))
        self.work = Sweep(self.routes, reactions, sources, arrays.tanks.node, np.append(arrays.is_jet, added))
        self.work.equip(Devices(len(held)), Walls(len(held), self._walls, self._wall_volume[storing]))
        self.work.least_floor = _FLOOR

    def fill(
        self, contents: Contents, nodes: Floats, ends: Floats, units: Floats, tank_volume: Floats
    ) -> None:
        """With exponential profiles, from the warmth at the two `ends` of each link and its transfer units.

        Those are negative for a link that flows backward. Walls are steady at any flows last followed.
        """
        storing, tanks = self._storing, self._setting.arrays.tanks.node
        half = self.volume[storing] / 2 / (self.volume + self._wall_volume)[storing]
        first, length = np.zeros(len(self._owner)), np.ones(len(self._owner))
        length[storing] = length[self._second_halves] = half
        first[self._second_halves] = 1 - half

        def warmth_at(link: Ints, distance: Floats) -> Floats:
            forward = share_of_fall(np.abs(units[link]), distance)
            share = np.where(units[link] < 0, 1 - share_of_fall(np.abs(units[link]), 1 - distance), forward)
            return ends[0, link] + share * (ends[1, link] - ends[0, link])

        at_node = np.concatenate([nodes, warmth_at(storing, half), warmth_at(storing, 1 - half)])
        in_vessels = np.concatenate([np.zeros(len(first)), nodes[tanks]])
        contents.fill(np.concatenate([self.routes.volume, tank_volume]), in_vessels, at_node)
        contents.shape(
            warmth_at(self._owner, first + length * np.linspace(0, 1, _FIRST_PARCELS + 1)[:, None])
        )
        inlets = (np.arange(CELLS)[:, None] + (units[storing] < 0)) / CELLS
        passing = warmth_at(storing, half + (1 - 2 * half) * inlets)
        contents.cells[:] = self.work.walls.steady_cells(passing, self.routes.flow[self._walls]).T.ravel()

    def held(self, contents: Contents) -> float:
        return contents.held + self.work.walls.held(contents)

    def ends(self, contents: Contents) -> Floats:
        """The warmth just inside the start and the end of each real link."""
        ends = values_at_ends(contents, len(self._owner))
        ends[1, self._storing] = ends[1, self._second_halves]
        return ends[:, : len(self.volume)]

    def spread(self, contents: Contents) -> Spread:
        return spread_of(contents, self._owner, len(self.volume))

    def means(self, contents: Contents) -> Floats:
        mean = contents.mean[: len(self.volume)].copy()
        mean[self._storing] = (mean[self._storing] + contents.mean[self._second_halves]) / 2
        return mean

    def supply(self, first: NodeInputs, last: NodeInputs, span: float) -> None:
        """From now on, along a straight line."""
        sources, real = self.work.sources, slice(SUPPLY, STRENGTHS * len(first.supply), STRENGTHS)
        sources.strength[real], sources.growth[real] = first.supply, (last.supply - first.supply) / span
        sources.time = 0.0

    def follow(self, links: LinkInputs, passages: Passages, flows: Floats, entering: Floats) -> None:
        """Take up steady `flows`, as `NetworkArrays.moving` gives them, and what the links then do."""
        flow, feed, sides = flows[: len(self.volume)], flows[len(self.volume) :], self._sides
        swapped = passages.swapped_flows(entering)
        own, theirs = flow[sides], flow[links.partner[sides]]
        enters_at, leaves_at = (theirs > 0, theirs < 0), (own < 0, own > 0)
        across = [swapped[sides] * (source & target) for source in enters_at for target in leaves_at]
        kept = np.concatenate([flow - np.sign(flow) * swapped, *[flow[self._storing]] * 2, *across])
        kept[self.routes.start == self.routes.end] = 0.0  # across to the very node that it comes from
        follow_flows(self.routes, np.concatenate([kept, feed, np.zeros(2 * len(self._storing))]))
        self._follow_pipes(links, passages)
        self._follow_devices(links, passages, entering)

    def friction(self) -> float:
        """What it adds each second."""
        return self.friction_in_pipes() + float(self.routes.flow @ self.work.devices.rise)

    def friction_in_pipes(self) -> float:
        return float(self.routes.volume @ self._gain_by_friction)

    def heat_tanks(self, given: NodeInputs, loss: Floats, ambient: Floats, volume: Floats) -> Floats:
        """Returns the input that they take. An empty one takes none."""
        reactions, tanks = self.work.reactions, slice(len(self._owner), -1)
        scale = self._setting.arrays.tanks.scale
        per_volume = (volume > SUMMED_ROUND_OFF * scale) / np.maximum(volume, _LAST_DROPS * scale)
        reactions.slope[tanks] = -loss * per_volume
        reactions.gain[tanks] = (given.tank_input + loss * ambient) * per_volume
        return given.tank_input * per_volume * volume

    def _follow_pipes(self, links: LinkInputs, passages: Passages) -> None:
        """The liquid and the wall that stores heat beside it cool at one rate."""
        reactions, walls, owner, storing = self.work.reactions, self.work.walls, self._owner, self._storing
        holds = self.routes.volume > 0
        decay = passages.conductance / np.maximum(self.volume + self._wall_volume, NEXT_TO_NOTHING)
        by_friction = passages.rise * passages.size / np.maximum(self.volume, NEXT_TO_NOTHING)
        self._gain_by_friction = by_friction[owner] * holds
        reactions.slope[: len(owner)] = -decay[owner] * holds
        reactions.gain[: len(owner)] = (decay * links.ambient)[owner] * holds + self._gain_by_friction
        if len(storing):
            contact = np.zeros(len(decay))
            for span, wall in links.walls:
                if wall.contact:
                    stream = passages.stream(span)
                    contact[span] = wall.contact(stream) / (stream.mass_flow * stream.heat_capacity)
            walls.transfer_units[:] = np.clip(np.nan_to_num(contact[storing]), NEXT_TO_NOTHING, 2 * CELLS)
            walls.decay[:], walls.ambient[:] = decay[storing], links.ambient[storing]

    def _follow_devices(self, links: LinkInputs, passages: Passages, entering: Floats) -> None:
        devices, at = self.work.devices, links.thermostats
        devices.rise[:] = (passages.rise * (self.volume == 0))[self._owner]
        thermostats = passages.thermostats(entering)
        devices.aim[at], devices.aim_gain[at], devices.least[at], devices.most[at] = thermostats
        devices.acts[:] = devices.rise > 0
        devices.acts[at] = True
