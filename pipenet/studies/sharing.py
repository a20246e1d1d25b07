"""Shares the cases of a study out, and gathers their rows. Whatever stops it, no finished row is lost."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from pipenet.display.progress import progress_bar
from pipenet.errors import InputError, SolveError
from pipenet.studies.cluster import on_cluster
from pipenet.studies.workers import on_cores

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")
INTERRUPTED = "interrupted"
"""The error of a case that was never run."""
IDLE_WORKERS = "workers has no effect with scheduler, as the cluster has its own"


class Unfinished(SolveError):
    """The workers failed. `table` has the rows that were finished by then."""

    table: pd.DataFrame


@dataclass(frozen=True)
class Sharing:
    workers: int | None = None
    scheduler: str | None = None
    progress: bool = False

    def __post_init__(self) -> None:
        if self.workers is not None and self.workers < 1:
            raise InputError("workers must be at least 1")

    def table(
        self,
        work: Callable[[Any], list[T]],
        cases: Sequence[Any],
        *,
        share: int,
        noun: str,
        not_run: T,
        frame: Callable[[list[T]], pd.DataFrame],
        keep: Callable[[int, list[T]], None] | None = None,
    ) -> pd.DataFrame:
        """`work` is given `share` cases at a time. `keep` gets the first one's number, and their rows."""
        total = len(cases)
        shares = [cases[first : first + share] for first in range(0, total, share)]
        scheduler, rows, done = self.scheduler, [not_run] * total, 0
        finishing = on_cluster(work, shares, scheduler) if scheduler else on_cores(work, shares, self.workers)
        with closing(finishing), progress_bar(total, noun, enabled=self.progress) as show:
            try:
                for number, finished in finishing:
                    rows[number * share : number * share + len(finished)] = finished
                    if keep:
                        keep(number * share, finished)
                    done += len(finished)
                    if show:
                        show(done)
            except KeyboardInterrupt:
                pass
            except SolveError as error:
                unfinished = Unfinished(f"{error} ({done} of {total} {noun} were finished)")
                unfinished.table = frame(rows)
                raise unfinished from error.__cause__
        return frame(rows)
