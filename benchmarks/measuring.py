"""Time and memory."""

import multiprocessing
import re
import statistics
import time
from pathlib import Path


def timed(function, *arguments, **keywords):
    start = time.perf_counter()
    value = function(*arguments, **keywords)
    return time.perf_counter() - start, value


def in_turns(ours, theirs, rounds):
    """Each returns its seconds and iterations. Gives the medians of both, and of the ratio in each round."""
    ours(), theirs()  # loading and compiling are measured apart, as start-up
    runs = [(ours(), theirs()) for _ in range(rounds)]
    sides = [(statistics.median(run[side][0] for run in runs), runs[0][side][1]) for side in (0, 1)]
    return *sides, statistics.median(mine[0] / other[0] for mine, other in runs)


def peak_memory():
    """Of this process so far, in MB; NaN except on Linux."""
    status = Path("/proc/self/status")
    return (
        int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) / 1024 if status.exists() else float("nan")
    )


def in_new_process(function, *arguments):
    """What the function returns, and the peak memory of the process that ran it."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_with_memory, (function, arguments))


def _with_memory(function, arguments):
    value = function(*arguments)
    return value, max(peak_memory(), _peak_of_children())


def _peak_of_children():
    """Where the work is a whole command."""
    import resource

    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
