"""Names beside points, placed so that none overlaps another."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from pipenet.physics.arrays import Floats
from pipenet.plots.canvas import INK

_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_GAP = 8
"""Points between a label and what it names."""
_MOST_SEGMENTS = 2000


class Labels(Artist):
    """Each goes where it covers least, or is left out if it has no room. Earlier ones choose first.

    They are placed at every drawing, as only then is the size of the axes known.
    """

    zorder = 10

    def __init__(self, ax: Axes, points: Any, texts: Sequence[str], lines: Sequence[Any] = ()) -> None:
        super().__init__()
        self._ax, self._points = ax, np.reshape(points, (-1, 2))
        halo = [withStroke(linewidth=2.5, foreground="white")]
        style: dict[str, Any] = {
            "ha": "center",
            "va": "center",
            "fontsize": 8,
            "color": INK,
            "path_effects": halo,
        }
        self._texts = [
            Text(0, 0, text, transform=IdentityTransform(), figure=ax.figure, **style) for text in texts
        ]
        segments = np.array([pair for line in lines for pair in pairwise(line)][:_MOST_SEGMENTS]).reshape(
            -1, 2, 2
        )
        share = np.linspace(0, 1, 60)[:, None, None]
        self._ink = ((1 - share) * segments[:, 0] + share * segments[:, 1]).reshape(-1, 2)
        self.boxes: list[Floats] = []
        """The corners of those last drawn, in pixels."""
        self.set_in_layout(False)
        ax.add_artist(self)

    def draw(self, renderer: Any) -> None:
        points, ink = (self._ax.transData.transform(some) for some in (self._points, self._ink))
        gap = renderer.points_to_pixels(_GAP)
        frame = self._ax.bbox.get_points()
        taken, self.boxes = np.stack([points - 0.6 * gap, points + 0.6 * gap], axis=1), []
        for point, text in zip(points, self._texts):
            half = np.array(text.get_window_extent(renderer).size) / 2 + [gap / 3, gap / 8]
            centres = point + _SIDES * (half + gap * np.array([0.65, 0.8]))
            boxes = np.stack([centres - half, centres + half], axis=1)
            inside = ((boxes[:, 0] >= frame[0]) & (boxes[:, 1] <= frame[1])).all(axis=1)
            overlaps = (boxes[:, None, 0] < taken[:, 1]) & (boxes[:, None, 1] > taken[:, 0])
            clear = ~np.any(np.all(overlaps, axis=2), axis=1)
            if (free := np.flatnonzero(inside & clear)).size:
                covered = (
                    ((boxes[free, None, 0] < ink) & (ink < boxes[free, None, 1])).all(axis=2).sum(axis=1)
                )
                best = free[covered.argmin()]
                text.set_position(tuple(centres[best]))
                text.draw(renderer)
                taken = np.concatenate([taken, boxes[best, None]])
                self.boxes.append(boxes[best])
