"""One timed run by each program: from a network in memory to every head and flow, at a tolerance of 1e-3.

Each returns its seconds and its iterations, and imports its own program, so that memory can be told apart.
"""

import subprocess
import sys
import time
import warnings

from benchmarks.measuring import timed

TOLERANCE = 1e-3


def pipenet(path):
    import pipenet as pn

    seconds, result = timed(pn.load(path).run, tolerance=TOLERANCE, quality=False)
    return seconds + timed(read, result)[0], result.iterations


def read(result):
    """Every head and flow is kept by then, but is picked out only on use, as the warnings are."""
    node, link = next(iter(result.nodes)), next(iter(result.links))
    return result.nodes[node].head, result.links[link].flow, result.warnings


def epanet(path):
    from benchmarks.epanet_peer import column, opened, steps

    with opened(path, TOLERANCE) as project:
        start, total = time.perf_counter(), 0
        for _, iterations, reported in steps(project):
            total += iterations
            if reported:
                column(project, "HEAD"), column(project, "FLOW")
        return time.perf_counter() - start, total


def wntr_solver(path):
    import wntr

    model = _read_by_wntr(path)
    return timed(lambda: wntr.sim.WNTRSimulator(model).run_sim(solver_options={"TOL": TOLERANCE}))[0], None


def pandapipes_grid(path):
    """The grid of `large_networks`, which it cannot read from a file."""
    import pandapipes as pp

    from benchmarks.large_networks import grid_pairs

    side = int(path.stem.rpartition("_")[2])
    net = pp.create_empty_network(fluid="water")
    junctions = pp.create_junctions(net, side * side, pn_bar=9, tfluid_k=293.15)
    pp.create_ext_grid(net, 0, p_bar=9.79, t_k=293.15)
    pp.create_sinks(net, junctions[1:], mdot_kg_per_s=199.64 / side**2)
    pp.create_pipes_from_parameters(net, *grid_pairs(side), 0.1, inner_diameter_mm=300, k_mm=0.1)
    tolerances = {"tol_p": TOLERANCE, "tol_m": TOLERANCE, "tol_res": TOLERANCE}
    seconds, _ = timed(pp.pipeflow, net, friction_model="swamee-jain", max_iter_hyd=200, **tolerances)
    return seconds, net._internal_results["iterations_hydraulics"]


def pipenet_reader(path):
    import pipenet as pn

    return timed(pn.load, path)[0], None


def wntr_reader(path):
    import wntr  # noqa: F401 - loaded before the clock starts

    return timed(_read_by_wntr, path)[0], None


def pipenet_command(path):
    return _process("-m", "pipenet", "run", path)


def epanet_command(path):
    """A process that opens the file and solves its hydraulics."""
    opening = f"p = en.createproject(); en.open(p, {str(path)!r}, os.devnull, '')"
    solving = "en.setstatusreport(p, en.NO_REPORT); en.solveH(p)"
    return _process("-Wignore", "-c", f"import os; from epanet import toolkit as en; {opening}; {solving}")


def bare_imports(path):
    return _process("-c", "import numpy, scipy.integrate, networkx, pint, yaml")


def _process(*arguments):
    return timed(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)[0], None


def _read_by_wntr(path):
    import wntr

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return wntr.network.WaterNetworkModel(str(path))
