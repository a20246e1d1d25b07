"""Where the time goes in building and solving a looped grid. Usage: grid_profile [SIDE]"""

import cProfile
import pstats
import sys
from pathlib import Path

from benchmarks.large_networks import grid

STAGES = {
    "build the network": ("large_networks", "grid"),
    "solve it": ("network", "solve"),
    "  names to indices": ("layout", "__init__"),
    "  components to arrays, with the analysis": ("network_arrays", "__init__"),
    "    order and analyse the matrix": ("pattern", "__init__"),
    "  Newton's iteration": ("solving", "solve"),
    "find its warnings": ("result", "warnings"),
}


def main(side=100):
    grid(5).solve()  # load what is loaded on first use
    with cProfile.Profile() as profile:
        result = grid(side).solve()
        count = len(result.warnings)
    calls = pstats.Stats(profile).stats
    print(f"{side} × {side} grid, {result.iterations} iterations, {count} warnings")
    for stage, place in STAGES.items():
        seconds = max(row[3] for (file, _, name), row in calls.items() if (Path(file).stem, name) == place)
        print(f"{stage:44}{1e3 * seconds:7.1f} ms")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
