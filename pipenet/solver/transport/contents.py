"""All that the water holds at one time."""

from __future__ import annotations

import numpy as np

from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Struct, struct
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.solver.transport.pieces import Pieces, Profile


@struct
class Contents(Struct):
    """The vessels are the links, and then the tanks. A sweep reads one of these and writes another."""

    parcels: Pieces
    begin: Ints
    end: Ints
    """Of each vessel's parcels. The first is at the end by which the water last left."""
    is_backward: Bools
    """That end is a link's start, or the top of a stack."""
    volume: Floats
    mean: Floats
    """These five are by vessel."""
    inlet_zone: Floats
    main_zone: Floats
    """By tank, for those that are stirred."""
    cells: Floats
    """Of the walls that store."""
    at_node: Floats
    largest: float
    """That any node has had."""

    supplied: float
    reacted: float
    drawn: float
    """The amounts since the start. What reactions make counts as less reacted."""

    def __init__(self, node_count: int, link_count: int, tank_count: int, cell_count: int) -> None:
        vessels = link_count + tank_count
        self.parcels = Pieces(8 * vessels + 64)
        self.begin, self.end = np.zeros((2, vessels), np.intp)
        self.is_backward = np.zeros(vessels, bool)
        self.volume, self.mean = np.zeros((2, vessels))
        self.inlet_zone, self.main_zone = np.zeros((2, tank_count))
        self.at_node, self.cells = np.zeros(node_count), np.zeros(cell_count)

    def fill(self, volume: Floats, value: Floats, at_node: Floats) -> None:
        """Each vessel with one parcel."""
        self.volume[:], self.mean[:], self.at_node[:] = volume, value, at_node
        self.inlet_zone[:] = self.main_zone[:] = value[len(value) - len(self.main_zone) :]
        holds, parcels = volume > 0, self.parcels
        self.end[:] = holds.cumsum()
        self.begin[:] = self.end - holds
        parcels.count = count = int(holds.sum())
        parcels.size[:count] = volume[holds]
        parcels.front[:count] = parcels.back[:count] = value[holds]
        self.largest = max(value.max(initial=0.0), at_node.max(initial=0.0))

    def shape(self, values: Floats) -> None:
        """Cut each link's water into equal parcels, between its column of `values` from start to end."""
        count, links = len(values) - 1, values.shape[1]
        holds, parcels = self.volume[:links] > 0, self.parcels
        self.end[:links] = count * holds.cumsum()
        self.begin[:links] = self.end[:links] - count * holds
        parcels.count = total = count * int(holds.sum())
        self.begin[links:] = self.end[links:] = total  # the tanks are stirred, and need none
        parcels.size[:total] = np.repeat(self.volume[:links][holds] / count, count)
        parcels.front[:total], parcels.back[:total] = (
            values[:0:-1, holds].T.ravel(),
            values[-2::-1, holds].T.ravel(),
        )
        self.mean[:links] = (values[1:] + values[:-1]).mean(axis=0) / 2

    def clear(self, volume: Floats) -> None:
        self.fill(volume, np.zeros(len(volume)), np.zeros(len(self.at_node)))

    @property
    def held(self) -> float:
        return float(self.volume @ self.mean)

    @kernel
    def parcels_of(self, vessel: int) -> Profile:
        return Profile(self.begin[vessel], self.end[vessel])

    @kernel
    def face(self, vessel: int, backward: bool) -> None:
        """List a vessel's parcels from the end by which the water now leaves."""
        if backward != self.is_backward[vessel]:
            self.parcels.turn_round(self.parcels_of(vessel))
            self.is_backward[vessel] = backward
