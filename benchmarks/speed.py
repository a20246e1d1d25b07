"""Times pipenet in turns with its peers, and fails where a ratio passes its goal.

Usage: speed [FOLDER], where the folder holds PacificCity, BWSN_Network_2, Vitens_benchmark, L-TOWN, 1_Wu
and Net3.
"""

import sys
import tempfile
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import pipenet as pn
from benchmarks import contenders as by
from benchmarks.epanet_peer import shipped_with_wntr
from benchmarks.large_networks import grid
from benchmarks.measuring import in_new_process, in_turns
from benchmarks.reference_cases import CASES, NETWORKS


def races(folder, scratch):
    """The file, our side, the peer, and the goal."""
    large = [shipped_with_wntr("Net6")]
    large += [folder / f"{name}.inp" for name in ("PacificCity", "BWSN_Network_2", "Vitens_benchmark")]
    for path in large:
        yield path, by.pipenet, by.epanet, 0.5
    for name, goal in ("L-TOWN", 0.7), ("1_Wu", 0.7), ("Net3", 3.0):
        yield folder / f"{name}.inp", by.pipenet, by.epanet, goal
    assert pn.load(shipped_with_wntr("Net3")).simulation.duration == 7 * 86400
    yield shipped_with_wntr("Net3"), by.pipenet, by.wntr_solver, 0.05
    grid(100).save(lattice := scratch / "grid_100.inp")
    yield lattice, by.pipenet, by.epanet, 0.1
    if find_spec("pandapipes"):
        yield lattice, by.pipenet, by.pandapipes_grid, 0.1
    else:
        print("pandapipes is not installed, so its row is left out", file=sys.stderr)
    for path in large[::2]:
        yield path, by.pipenet_reader, by.wntr_reader, 1.0
    yield large[0], by.pipenet_command, by.epanet_command, 2.0
    for case in CASES:
        yield NETWORKS / f"{case.__name__}.yaml", by.pipenet_command, by.bare_imports, 1.5


def main(folder="."):
    missed = False
    print("| network | peer | ours (ms) | peer's (ms) | ratio | goal | iterations | peak memory (MB) |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        for path, ours, peer, goal in races(Path(folder), Path(scratch)):
            if not path.exists():
                print(f"{path} is not there, so its row is left out", file=sys.stderr)
                continue
            (mine, my_steps), (theirs, their_steps), ratio = in_turns(
                partial(ours, path), partial(peer, path), 7
            )
            memory = (
                [] if peer is by.bare_imports else [in_new_process(side, path)[1] for side in (ours, peer)]
            )
            cells = [
                path.stem,
                peer.__name__.replace("_", " "),
                f"{1e3 * mine:.0f}",
                f"{1e3 * theirs:.0f}",
                f"{ratio:.2g}",
                f"{goal:g}",
            ]
            cells += [
                " / ".join(str(n) for n in (my_steps, their_steps) if n),
                " / ".join(f"{size:.0f}" for size in memory),
            ]
            print(f"| {' | '.join(cells)} |", flush=True)
            missed |= ratio > goal
    return missed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
