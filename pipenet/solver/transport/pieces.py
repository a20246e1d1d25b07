"""Profiles made of straight pieces, which may jump from one piece to the next.

Along a pipe the pieces are parcels, and their sizes are volumes. At a node they follow each other in time,
and their sizes are seconds. A front is a jump, so it stays sharp however far it travels. The area under a
profile is an amount, and nothing here changes that.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Struct, struct
from pipenet.physics.arrays import Floats

TOLERANCE = 2e-5
"""The share of its value by which a profile may be moved, to save a piece."""
MOST_PIECES = 512
"""In one profile. Beyond that, the smallest are joined, which blurs detail under 1/128 of its length."""
_SLIVER = 1e-11
"""A piece that is this share of its neighbour is round-off."""


class Profile(NamedTuple):
    """The places of one profile's pieces."""

    begin: int
    end: int


@struct
class Pieces(Struct):
    """Many profiles, one after another. Only the last can change."""

    size: Floats
    front: Floats
    back: Floats
    """The values at a piece's two ends. The front comes first."""
    count: int
    is_full: bool
    """A piece has found no room, so the work must be done again with more."""
    tolerance: float
    floor: float
    """A value so small counts as next to nothing."""

    def __init__(self, room: int) -> None:
        self.size, self.front, self.back = np.empty((3, room))
        self.tolerance = TOLERANCE

    def enlarge(self) -> None:
        """It loses what it holds."""
        self.size, self.front, self.back = np.empty((3, 2 * len(self.size)))

    @kernel
    def add(self, size: float, front: float, back: float) -> None:
        if size > 0:
            if self.count < len(self.size):
                self.put(self.count, size, front, back)
                self.count += 1
            else:
                self.is_full = True

    @kernel
    def put(self, i: int, size: float, front: float, back: float) -> None:
        self.size[i], self.front[i], self.back[i] = size, front, back

    @kernel
    def since(self, begin: int) -> Profile:
        return Profile(begin, self.count)

    @kernel
    def at(self, i: int, distance: float) -> float:
        """The value so far into a piece."""
        return self.front[i] + (self.back[i] - self.front[i]) * (distance / self.size[i])

    @kernel
    def amount(self, profile: Profile) -> float:
        total = 0.0
        for i in range(profile.begin, profile.end):
            total += self.size[i] * (self.front[i] + self.back[i])
        return total / 2

    @kernel
    def length(self, profile: Profile) -> float:
        total = 0.0
        for i in range(profile.begin, profile.end):
            total += self.size[i]
        return total

    @kernel
    def stretch(self, begin: int, length: float) -> None:
        """Give the last profile just this length."""
        factor = length / self.length(self.since(begin))
        for i in range(begin, self.count):
            self.size[i] *= factor

    @kernel
    def turn_round(self, profile: Profile) -> None:
        for step in range((profile.end - profile.begin + 1) // 2):
            i, j = profile.begin + step, profile.end - 1 - step
            size, front, back = self.size[i], self.front[i], self.back[i]
            self.put(i, self.size[j], self.back[j], self.front[j])
            self.put(j, size, back, front)

    @kernel
    def simplify(self, begin: int, target: int, grain: float) -> None:
        """Move the pieces from `begin` down to `target`, joining those that one line serves.

        Two that are together no larger than `grain` are joined in any case.
        """
        last = target - 1
        for i in range(begin, self.count):
            if last < target or not self.join(last, i, grain):
                last += 1
                self.put(last, self.size[i], self.front[i], self.back[i])
        self.count = last + 1

    @kernel
    def bound(self, begin: int) -> None:
        """Keep the last profile within `MOST_PIECES`."""
        if self.count - begin > MOST_PIECES:
            self.simplify(begin, begin, 4 * self.length(self.since(begin)) / MOST_PIECES)

    @kernel
    def join(self, i: int, j: int, grain: float) -> bool:
        """Make piece `i` the best line through itself and `j`, if that is close enough to both."""
        a, b, c, d = self.front[i], self.back[i], self.front[j], self.back[j]
        size = self.size[i] + self.size[j]
        first = self.size[i] / size
        second = 1 - first
        mean = (first * (a + b) + second * (c + d)) / 2
        rise = (3 * first * second * (c + d - a - b) + first**2 * (b - a) + second**2 * (d - c)) / 2
        rise = within(rise, mean, min(min(a, b), min(c, d)), max(max(a, b), max(c, d)))
        joint = mean + rise * (first - second)
        error = max(max(abs(mean - rise - a), abs(mean + rise - d)), max(abs(joint - b), abs(joint - c)))
        if error > self.tolerance * (abs(joint) + self.floor) and size > grain and first * second > _SLIVER:
            return False
        self.put(i, size, mean - rise, mean + rise)
        return True

    @kernel
    def blend(self, begin: int, middle: int, share: float) -> None:
        """Make the last two profiles, which are equally long, into one that has `share` of the second."""
        end = self.count
        i, j, into_i, into_j = begin, middle, 0.0, 0.0
        while i < middle and j < end:
            left_i, left_j = self.size[i] - into_i, self.size[j] - into_j
            size = min(left_i, left_j)
            front = (1 - share) * self.at(i, into_i) + share * self.at(j, into_j)
            into_i, into_j = into_i + size, into_j + size
            self.add(size, front, (1 - share) * self.at(i, into_i) + share * self.at(j, into_j))
            if left_i <= left_j:
                i, into_i = i + 1, 0.0
            if not left_i < left_j:
                j, into_j = j + 1, 0.0
        self.simplify(end, begin, 0.0)


@kernel
def within(rise: float, mean: float, low: float, high: float) -> float:
    """A line's rise from its mean to its back, cut down so that it makes no new highest or lowest value."""
    room = max(min(high - mean, mean - low), 0.0)
    return min(max(rise, -room), room)
