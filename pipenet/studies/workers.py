"""Spreads pieces of work over this machine's cores."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import sys
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from typing import Any, TypeVar

from pipenet.errors import InputError, SolveError
from pipenet.kernels.entries import LIBRARY

T = TypeVar("T")
_WORTH_SHARING = 1.0
"""Seconds of work, under which starting processes costs more than it saves."""
_work: Callable[[Any], Any]
"""In a worker process. It is sent once, and keeps what it has prepared from one piece to the next."""


def on_cores(
    work: Callable[[Any], T], pieces: Sequence[Any], workers: int | None
) -> Generator[tuple[int, T], None, None]:
    """Each piece's number and outcome, as they finish."""
    workers = (
        workers or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()) or 1
    )
    if multiprocessing.current_process().daemon:  # a worker of the user's own pool may start no processes
        workers = 1
    waiting = list(enumerate(pieces))[::-1]
    while waiting:
        start, interpreted, (number, piece) = time.monotonic(), LIBRARY.seconds_interpreted, waiting.pop()
        yield number, work(piece)
        LIBRARY.expect((LIBRARY.seconds_interpreted - interpreted) * len(waiting))
        if workers > 1 and len(waiting) > 1 and (time.monotonic() - start) * len(waiting) > _WORTH_SHARING:
            break
    if not waiting:
        return
    try:
        with (_forked if _can_fork() else _spawned)(work, min(workers, len(waiting))) as pool:
            futures = {pool.submit(_do, piece): number for number, piece in waiting[::-1]}
            for future in as_completed(futures):
                yield futures[future], future.result()
    except BrokenExecutor as error:
        message = "a worker process ended before its scenarios were done; run with one worker to see why"
        raise SolveError(message) from error
    except pickle.PicklingError as error:
        message = (
            "a component of your own cannot be sent to other processes, as when it uses an open file "
            "or a lock; run with one worker"
        )
        raise InputError(message) from error


def _begin(work: Callable[[Any], Any] | bytes) -> None:
    global _work
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    LIBRARY.leave_compiling_to_others()
    _work = pickle.loads(work) if isinstance(work, bytes) else work


def _do(piece: Any) -> Any:
    return _work(piece)


def _can_fork() -> bool:
    """Forking is quickest, but is safe only on Linux, and only in a program that has not ruled it out."""
    return sys.platform == "linux" and multiprocessing.get_start_method(allow_none=True) in (None, "fork")


@contextmanager
def _forked(work: Callable[[Any], Any], workers: int) -> Iterator[Executor]:
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _begin, (work,))
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


@contextmanager
def _spawned(work: Callable[[Any], Any], workers: int) -> Iterator[Executor]:
    """Python's own pool would run the user's script again in each worker. loky sends its classes instead."""
    import cloudpickle
    import loky

    try:
        sealed = cloudpickle.dumps(work)
    except TypeError as error:
        raise pickle.PicklingError from error
    pool = loky.ProcessPoolExecutor(workers, initializer=_begin, initargs=(sealed,))
    try:
        yield pool
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise
    pool.shutdown()
