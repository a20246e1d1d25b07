"""A progress bar that shows only on a terminal, and only when the work is long."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_PATIENCE = 1.5


@contextmanager
def progress_bar(total: float, unit: str, *, enabled: bool) -> Iterator[Callable[[float], None] | None]:
    """Yields a function to call with the amount done, or None if nothing will be shown."""
    if not (enabled and sys.stderr.isatty()):
        yield None
        return
    bars: list[Any] = []
    start = time.monotonic()

    def show(done: float) -> None:
        if bars:
            bars[0].update(done - bars[0].n)
        elif time.monotonic() - start > _PATIENCE:
            from tqdm import tqdm

            form = "{percentage:3.0f}% |{bar}| {n:.0f} of {total:.0f} " + unit + ", {remaining} left"
            bars.append(tqdm(total=total, initial=done, bar_format=form, leave=False))

    try:
        yield show
    finally:
        for bar in bars:
            bar.close()
