"""Shapes of tanks: volume from level, and back.

A trial step may overshoot empty or full, so `level` goes on rising smoothly beyond both.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pipenet.physics.arrays import Floats
from pipenet.physics.curves import Stack, straight
from pipenet.physics.tolerances import NEXT_TO_NOTHING


class Shape(Protocol):
    def volume(self, level: Floats) -> Floats: ...

    def level(self, volume: Floats) -> tuple[Floats, Floats]:
        """The level, and its derivative: one over the area of the surface."""


@dataclass
class Prism:
    area: Floats

    def volume(self, level: Floats) -> Floats:
        return self.area * level

    def level(self, volume: Floats) -> tuple[Floats, Floats]:
        return volume / self.area, 1 / self.area


@dataclass
class WithSump:
    """A shape that holds an `extra` volume, or lacks one, below the levels in use."""

    shape: Shape
    extra: Floats

    def volume(self, level: Floats) -> Floats:
        return self.shape.volume(level) + self.extra

    def level(self, volume: Floats) -> tuple[Floats, Floats]:
        return self.shape.level(volume - self.extra)


class _Bottomed:
    """An upright cylinder on a bottom of some `depth` and `capacity`."""

    area: Floats
    depth: Floats
    capacity: Floats

    def _filled(self, depth: Floats) -> Floats:
        """The share of the bottom's volume that lies under a share of its depth."""
        raise NotImplementedError

    def _reached(self, share: Floats) -> tuple[Floats, Floats]:
        """The inverse of `_filled`, and its derivative."""
        raise NotImplementedError

    def volume(self, level: Floats) -> Floats:
        above = np.maximum(level - self.depth, 0)
        return self.capacity * self._filled(np.minimum(level / self.depth, 1)) + self.area * above

    def level(self, volume: Floats) -> tuple[Floats, Floats]:
        depth, slope = self._reached(np.clip(np.abs(volume) / self.capacity, NEXT_TO_NOTHING, 1))
        level = self.depth * depth + np.maximum(np.abs(volume) - self.capacity, 0) / self.area
        return np.sign(volume) * level, slope * self.depth / self.capacity


class ConeBottom(_Bottomed):
    def __init__(self, diameter: Floats, depth: Floats) -> None:
        self.area, self.depth = np.pi / 4 * diameter**2, depth
        self.capacity = self.area * depth / 3

    def _filled(self, depth: Floats) -> Floats:
        return depth**3

    def _reached(self, share: Floats) -> tuple[Floats, Floats]:
        depth = np.cbrt(share)
        return depth, 1 / (3 * depth**2)


class HemisphereBottom(_Bottomed):
    def __init__(self, diameter: Floats) -> None:
        self.area, self.depth, self.capacity = np.pi / 4 * diameter**2, diameter / 2, np.pi / 12 * diameter**3

    def _filled(self, depth: Floats) -> Floats:
        return depth**2 * (3 - depth) / 2

    def _reached(self, share: Floats) -> tuple[Floats, Floats]:
        depth, slope = _sphere_depth(share / 2)
        return 2 * depth, slope


class _Round:
    """A shape of height `diameter` whose top half mirrors its bottom half."""

    diameter: Floats
    capacity: Floats

    def _reached(self, share: Floats) -> tuple[Floats, Floats]:
        """The share of the height that holds a share, up to a half, of the volume; and its derivative."""
        raise NotImplementedError

    def level(self, volume: Floats) -> tuple[Floats, Floats]:
        ends = np.round(volume / self.capacity)  # beyond its ends, the shape repeats
        share = volume / self.capacity - ends
        depth, slope = self._reached(np.maximum(np.abs(share), NEXT_TO_NOTHING))
        return self.diameter * (ends + np.sign(share) * depth), slope * self.diameter / self.capacity


class Sphere(_Round):
    def __init__(self, diameter: Floats) -> None:
        self.diameter, self.capacity = diameter, np.pi / 6 * diameter**3

    def volume(self, level: Floats) -> Floats:
        depth = np.minimum(level / self.diameter, 1)
        return self.capacity * depth**2 * (3 - 2 * depth)

    def _reached(self, share: Floats) -> tuple[Floats, Floats]:
        return _sphere_depth(share)


def _sphere_depth(share: Floats) -> tuple[Floats, Floats]:
    """The root of x²·(3 − 2x) = share, in a form that keeps its digits near 0."""
    angle = np.arcsin(np.sqrt(share)) / 3
    depth = np.sin(angle) ** 2 + np.sqrt(0.75) * np.sin(2 * angle)
    return depth, 1 / (6 * depth * (1 - depth))


class HorizontalCylinder(_Round):
    """With flat ends. A wetted angle θ holds (θ − sin θ)/2π of it, to a depth of D·sin²(θ/4)."""

    def __init__(self, diameter: Floats, length: Floats) -> None:
        self.diameter, self.capacity = diameter, np.pi / 4 * diameter**2 * length

    def volume(self, level: Floats) -> Floats:
        return self.capacity * _segment(4 * np.arcsin(np.sqrt(np.clip(level / self.diameter, 0, 1))))

    def _reached(self, share: Floats) -> tuple[Floats, Floats]:
        angle = np.cbrt(12 * np.pi * share)
        for _ in range(4):
            angle = angle - (_segment(angle) - share) * np.pi / np.sin(angle / 2) ** 2
        return np.sin(angle / 4) ** 2, np.pi / (4 * np.sin(angle / 2))


def _segment(angle: Floats) -> Floats:
    square = angle * angle
    series = angle * square / 6 * (1 - square / 20 * (1 - square / 42 * (1 - square / 72)))
    return np.where(angle < 0.1, series, angle - np.sin(angle)) / (2 * np.pi)


class VolumeTable:
    """Straight between rows of (level, volume), one table to a tank."""

    def __init__(self, tables: Sequence[Sequence[tuple[float, float]]]) -> None:
        columns = [np.transpose(rows) for rows in tables]
        self._volume = Stack([straight(level, volume) for level, volume in columns])
        self.level = Stack([straight(volume, level) for level, volume in columns])

    def volume(self, level: Floats) -> Floats:
        return self._volume.value_at(level)
