"""What a sweep of the network works with."""

from __future__ import annotations

import numpy as np

from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Struct, struct
from pipenet.physics.arrays import Bools, Floats, Ints
from pipenet.solver.transport.contents import Contents
from pipenet.solver.transport.devices import Devices
from pipenet.solver.transport.pieces import Pieces, Profile
from pipenet.solver.transport.reactions import Reactions
from pipenet.solver.transport.routes import Routes
from pipenet.solver.transport.sources import Sources
from pipenet.solver.transport.walls import CELLS, Walls

STIRRED, FIRST_IN_FIRST_OUT, LAST_IN_FIRST_OUT = range(3)
NO_TANK = -1


@struct
class Sweep(Struct):
    routes: Routes
    reactions: Reactions
    sources: Sources
    is_equipped: bool
    devices: Devices
    walls: Walls
    """Only a sweep that `is_equipped` has these two."""
    least_floor: float
    """For values that have no natural zero: errors count against this, however small they are."""
    tank_at: Ints
    shows_inflow: Bools
    """By node. An outlet holds no water of its own, so it shows what reaches it."""
    mixing: Ints
    inlet_zone: Floats
    """The most that a stirred tank holds beside its inlet. The rest is in its main zone."""
    spill: Floats
    """By tank: the flow that leaves by no link. It also makes up for a level that was put at a limit."""

    span: float
    old: Contents
    new: Contents
    history: Pieces
    begin: Ints
    end: Ints
    """Of what leaves each node during the span."""
    is_guessing: bool
    """Whether the torn links take in their guesses. Else nothing may cross one within the span."""
    guess: Floats
    """Of what enters each torn link: its mean, and its rise from there to the end of the span."""
    guess_of: Ints
    """By link: its place among the torn ones."""

    def __init__(
        self, routes: Routes, reactions: Reactions, sources: Sources, tank_nodes: Ints, shows_inflow: Bools
    ) -> None:
        nodes, links, tanks = len(routes.order), len(routes.flow), len(tank_nodes)
        self.routes, self.reactions, self.sources = routes, reactions, sources
        self.tank_at, self.shows_inflow = np.full(nodes, NO_TANK), shows_inflow
        self.tank_at[tank_nodes] = np.arange(tanks)
        self.mixing = np.full(tanks, STIRRED)
        self.inlet_zone = np.full(tanks, np.inf)
        self.spill = np.zeros(tanks)
        self.history = Pieces(8 * nodes + 64)
        self.begin, self.end = np.zeros((2, nodes), np.intp)
        self.guess, self.guess_of = np.zeros(2 * links), np.zeros(links, np.intp)

    def equip(self, devices: Devices, walls: Walls) -> None:
        self.devices, self.walls, self.is_equipped = devices, walls, True

    def new_contents(self) -> Contents:
        cells = CELLS * len(self.walls.decay) if self.is_equipped else 0
        return Contents(len(self.tank_at), len(self.guess_of), len(self.mixing), cells)

    def history_of(self, node: int) -> tuple[Floats, Floats, Floats]:
        """The sizes, fronts and backs of its pieces in the last sweep."""
        pieces, history = slice(self.begin[node], self.end[node]), self.history
        return history.size[pieces], history.front[pieces], history.back[pieces]

    @kernel
    def leaving(self, node: int) -> Profile:
        return Profile(self.begin[node], self.end[node])

    @kernel
    def vessel_of(self, tank: int) -> int:
        return len(self.guess_of) + tank
