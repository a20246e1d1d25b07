"""Figures, axes and the text on them."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pipenet.errors import printable
from pipenet.formats.text import replacing
from pipenet.units import headed

BLUE, ORANGE, GREY, INK = "#1f6fb4", "#e07b1a", "#9aa3ab", "#22282e"
_LEAST_DEGREES = 1.0
"""A narrower scale of temperatures would make much of the warmth of friction, or of round-off."""


def axes(ax: Axes | None, size: tuple[float, float] = (8, 4.5)) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def new_figure(*, on_screen: bool = False) -> Figure:
    """pyplot knows of one that is `on_screen`, and can show it."""
    if not on_screen:
        return Figure(layout="constrained")
    from matplotlib import pyplot

    return pyplot.figure(layout="constrained")


def panels(count: int = 1, size: tuple[float, float] = (8, 4.5)) -> tuple[Figure, list[Axes]]:
    """Axes one above another, on a figure that needs no screen."""
    figure = Figure((size[0], size[1] if count == 1 else 0.6 * size[1] * count), layout="constrained")
    return figure, list(figure.subplots(count, sharex=True, squeeze=False)[:, 0])


def save(figure: Figure, path: Path) -> None:
    with replacing(path) as draft, any_glyph():
        figure.savefig(draft, dpi=150)


@contextmanager
def any_glyph() -> Iterator[None]:
    """A character that the font lacks shows as a box, which says all that the warning would."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def plain(name: str, most: int = 40) -> str:
    """A user's text, cut short, and with nothing that matplotlib would take for mathematics."""
    text = printable(name)
    return (text if len(text) <= most else f"{text[: most - 1]}…").replace("$", r"\$")


def dress(ax: Axes, x: tuple[str, str], y: tuple[str, str], title: str = "") -> None:
    """Name each axis with its unit."""
    ax.set_xlabel(headed(*x))
    ax.set_ylabel(headed(*y))
    ax.set_title(title, loc="left", fontsize="medium")
    ax.grid(alpha=0.3)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)


def wide_enough(low: float, high: float) -> tuple[float, float]:
    """The ends of a scale of temperatures."""
    lacking = max(_LEAST_DEGREES - (high - low), 0.0)
    return low - lacking / 2, high + lacking / 2


def legend(ax: Axes, entries: Sequence[tuple[Any, str]]) -> None:
    """Beside the axes, where it hides nothing."""
    handles, texts = zip(*entries)
    made = ax.legend(
        handles, ["."] * len(texts), loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small"
    )
    for shown, text in zip(
        made.get_texts(), texts
    ):  # given directly, one that starts with _ would be dropped
        shown.set_text(text)
