"""Spreads pieces of work over a Dask cluster, and watches the cluster meanwhile.

Left to itself, Dask waits for ever for a worker, and runs whatever pipenet a worker happens to have.
"""

from __future__ import annotations

import hashlib
import logging
import queue
import sys
import threading
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from pipenet.errors import InputError, SolveError, printable, shown

T = TypeVar("T")
_REPLY_WITHIN = 10.0
"""Seconds that the scheduler may take to accept a connection. One at work is given three times that."""
_WAIT_FOR_WORKERS = "30s"
_WAIT_SETTING = "distributed.scheduler.no-workers-timeout"
_LOOK_EVERY = 1.0
_REMIND_EVERY = 60.0


def on_cluster(
    work: Callable[[Any], T], pieces: Sequence[Any], scheduler: str
) -> Generator[tuple[int, T], None, None]:
    """Each piece's number and outcome, as they finish."""
    client = _connect(scheduler)
    try:
        watch = _Watch(client, scheduler)
        watch.look()
        finished = _start(client, work, pieces)
        for _ in pieces:
            yield watch.wait_for(finished)
    finally:
        _close(client)


def _connect(scheduler: str) -> Any:
    try:
        import distributed
    except ImportError as error:
        raise InputError(f"a scheduler needs Dask; install the package `distributed` ({error})") from None
    try:
        return distributed.Client(scheduler, timeout=_REPLY_WITHIN, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {shown(scheduler)}: {error}") from None


def _close(client: Any) -> None:
    """Quietly: a client that has lost its scheduler logs a traceback here, which would bury our message."""
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True
    try:
        with suppress(OSError):
            client.close(timeout=_REPLY_WITHIN)
    finally:
        log.disabled = was_disabled


def _start(client: Any, work: Callable[[Any], Any], pieces: Sequence[Any]) -> queue.SimpleQueue[Any]:
    """A queue that gets each piece's number, worker's fault and outcome; or the error that ended the work."""
    import cloudpickle
    import distributed

    # As bytes, these are opened only by a worker that has passed the check, and never by the scheduler.
    sealed = [cloudpickle.dumps(piece) for piece in pieces]
    futures = client.map(_checked_task(cloudpickle.dumps(work)), sealed, pure=False)
    numbers = {future: number for number, future in enumerate(futures)}
    finished = queue.SimpleQueue[Any]()

    def collect() -> None:  # in a thread, as fetching an outcome blocks while its worker is lost
        try:
            for future in distributed.as_completed(futures, loop=client.loop):
                finished.put((numbers[future], *future.result()))
        except BaseException as error:
            finished.put(error)

    threading.Thread(target=collect, daemon=True).start()
    return finished


@cache
def source_digest() -> str:
    """Tells apart two copies of pipenet that have one version number, as two commits do."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("[_a-z]*.py")):
        digest.update((package / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


def _identifier() -> Callable[[], str]:
    """A function that says which pipenet its process has. Being nested, it is sent whole, and needs none."""

    def identify() -> str:
        try:
            package = import_module("pipenet")
        except Exception as error:
            return f"no pipenet that loads ({error})"
        try:
            cluster = import_module("pipenet.studies.cluster")
        except ImportError:
            return f"pipenet {getattr(package, '__version__', '')} (other source)"
        return f"pipenet {package.__version__} (source {cluster.source_digest()})"

    return identify


def _checked_task(work: bytes) -> Callable[[bytes], tuple[str, Any]]:
    """Each task checks its own worker, so that one which joins or restarts later is checked too."""
    identify = _identifier()
    ours = identify()

    def pipenet_sweep(piece: bytes) -> tuple[str, Any]:
        import pickle

        from distributed import get_worker

        worker = f"the Dask worker at {get_worker().address}"
        if (theirs := identify()) != ours:
            return f"{worker} has {theirs}, but this is {ours}; install the same on every worker", None
        try:
            function, argument = pickle.loads(work), pickle.loads(piece)
        except (ImportError, AttributeError) as error:
            return f"{worker} lacks a module that your network uses ({error}); install it there", None
        return "", function(argument)

    return pipenet_sweep


class _Watch:
    """Says what the cluster is doing whenever that is not work, and gives up when waiting cannot help."""

    def __init__(self, client: Any, scheduler: str) -> None:
        import dask

        self._client, self._scheduler = client, shown(scheduler)
        self._patience = dask.utils.parse_timedelta(dask.config.get(_WAIT_SETTING, None) or _WAIT_FOR_WORKERS)
        self._workers: set[str] = set()
        self._alone_since: float | None = None

    def wait_for(self, finished: queue.SimpleQueue[Any]) -> tuple[int, Any]:
        start = reminded = time.monotonic()
        while True:
            with suppress(queue.Empty):
                return self._opened(finished.get(timeout=_LOOK_EVERY))
            self.look()
            if self._workers and time.monotonic() - reminded > _REMIND_EVERY:
                reminded = time.monotonic()
                _say(
                    f"no scenario has finished for {reminded - start:.0f} s; still waiting for Dask's workers"
                )

    def look(self) -> None:
        workers = self._present()
        for worker in sorted(self._workers - workers):
            _say(f"the Dask worker at {worker} is gone; its scenarios will be run again")
        self._check(sorted(workers - self._workers))
        self._workers = workers
        if workers:
            self._alone_since = None
        elif self._alone_since is None:
            self._alone_since = time.monotonic()
            _say(f"the Dask scheduler at {self._scheduler} has no workers; waiting {self._patience:g} s")
        elif time.monotonic() - self._alone_since > self._patience:
            raise SolveError(
                f"the Dask scheduler at {self._scheduler} has had no workers for {self._patience:g} s; "
                f"start one with `dask worker`, or wait longer by Dask's setting {_WAIT_SETTING}"
            )

    def _check(self, newcomers: list[str]) -> None:
        """So that a wrong worker is named even if no task happens to go to it."""
        identify, answers = _identifier(), {}
        if newcomers:
            with suppress(OSError, CancelledError):  # one that does not answer is still checked by its tasks
                answers = self._client.run(
                    identify, workers=newcomers, on_error="ignore", callback_timeout=_REPLY_WITHIN
                )
        for worker, theirs in answers.items():
            if theirs != identify():
                raise SolveError(
                    f"the Dask worker at {worker} has {theirs}, but this is {identify()}; "
                    "install the same on every worker"
                )

    def _opened(self, item: Any) -> tuple[int, Any]:
        from distributed import KilledWorker

        if isinstance(item, KilledWorker):
            raise SolveError("Dask's workers kept dying on the same scenarios; their logs say why") from item
        if isinstance(item, CancelledError):
            raise self._lost() from item
        if isinstance(item, BaseException):
            self._present()  # a lost scheduler shows as errors of many kinds
            raise item
        number, fault, outcome = item
        if fault:
            raise SolveError(fault)
        return number, outcome

    def _present(self) -> set[str]:
        try:
            return set(self._client.nthreads(callback_timeout=3 * _REPLY_WITHIN))
        except (OSError, AttributeError, RuntimeError, CancelledError):  # a client cut off has no `scheduler`
            raise self._lost() from None

    def _lost(self) -> SolveError:
        return SolveError(f"the Dask scheduler at {self._scheduler} is lost, or has cancelled the sweep")


def _say(text: str) -> None:
    print(f"note: {printable(text)}", file=sys.stderr, flush=True)
