"""Where the time of a run goes, as shares of EPANET's whole run. Usage: run_profile FILE..."""

import statistics
import sys
import time
from collections import Counter
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import pipenet as pn
from benchmarks import contenders
from pipenet.kernels.entries import LIBRARY
from pipenet.solver.newton import solving
from pipenet.solver.recording.recorder import Recorder

PARTS = SET_UP, NEWTON, STEPS, RESULTS = "set-up", "Newton", "between solves", "warnings and results"


class Clock:
    """Charges each second to the innermost part that is open."""

    def __init__(self):
        self.seconds, self._open, self._since = Counter(), [None], time.perf_counter()

    def _charge(self):
        now = time.perf_counter()
        self.seconds[self._open[-1]] += now - self._since
        self._since = now

    def charging(self, part, function):
        def charged(*arguments, **keywords):
            self._charge()
            self._open.append(part)
            value = function(*arguments, **keywords)
            self._charge()
            self._open.pop()
            return value

        return charged

    @contextmanager
    def on(self, part, owner, name):
        with patch.object(owner, name, self.charging(part, getattr(owner, name))):
            yield


def profile(path):
    network, clock = pn.load(path), Clock()
    with clock.on(NEWTON, solving, "run_iteration"), clock.on(RESULTS, Recorder, "_flush"):
        run = clock.charging(SET_UP, network.start)(tolerance=contenders.TOLERANCE, quality=False)
        result = clock.charging(STEPS, run.result)()
        clock.charging(RESULTS, contenders.read)(result)
    return clock.seconds


def main(*paths):
    LIBRARY.expect(float("inf"))
    print(f"| network | EPANET (ms) | {' | '.join(PARTS)} | all |\n|---|{'--:|' * 6}")
    for path in map(Path, paths):
        rounds = [(profile(path), contenders.epanet(path)[0]) for _ in range(8)][1:]
        shares = [statistics.median(ours[part] / theirs for ours, theirs in rounds) for part in PARTS]
        theirs = statistics.median(seconds for _, seconds in rounds)
        cells = " | ".join(f"{share:.2f}" for share in (*shares, sum(shares)))
        print(f"| {path.stem} | {1e3 * theirs:.0f} | {cells} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
