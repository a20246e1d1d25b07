"""The reference cases. "Exact" figures come from scalar calculations of the same equations."""

from functools import partial
from math import exp, log, pi, sqrt
from pathlib import Path

import numpy as np

import pipenet as pn
from benchmarks.figure import Figure

NETWORKS = Path(__file__).parents[1] / "networks"
exact = partial(Figure, share=1e-5)


def example(name):
    return pn.load(NETWORKS / f"{name}.yaml")


def two_tanks():
    """Mathcad, The Transient Draining of Liquid From One Tank to Another with a Pump"""
    network = example("two_tanks")
    result, euler = network.run(), network.run(method="euler", step=25, report_step=25)
    yield Figure("time to empty (s)", "1014.8", result.events[0].time)
    yield exact("time to empty (s), exact", "1014.81493", result.events[0].time)
    yield exact("first flow (m³/s), exact", "0.00437671086", result.links["pump"].flow[0])
    for run, way, levels in [
        (result, "exact", {250: "1.99451609", 500: "1.16511623", 750: "0.50931426", 1000: "0.02355328"}),
        (euler, "by Euler steps", {250: "1.98634764", 500: "1.15056974", 1000: "0.00321055"}),
    ]:
        for time, level in levels.items():
            yield exact(
                f"level at {time} s (m), {way}", level, np.interp(time, run.time, run.nodes["one"].level)
            )


def two_reservoirs():
    """Mathcad, Flowrate Between Two Reservoirs"""
    pump = example("two_reservoirs").run().links["pump"]
    yield Figure("flow (m³/s)", "0.049", pump.flow)
    yield exact("flow (m³/s), exact", "0.0488546930", pump.flow)
    yield exact("pump head (m), exact", "69.8226996", pump.head)


def scaled_siphon(beta):
    """A real run with the tube that gives this β. Returns t̂, ĥ and v̂."""
    area, bore, first_head, gravity, first_reynolds = 0.01, 0.004, 0.2, 9.81, 500
    first_speed = sqrt(2 * gravity * first_head / (1 + beta))
    fluid = pn.Fluid(density=1000, kinematic_viscosity=first_speed * bore / first_reynolds)
    network = pn.Network(fluid=fluid, options=pn.Options(gravity=gravity))
    network.add_node("tank", pn.Tank(area=area, level=first_head))
    network.add_node("end", pn.Outlet())
    network.add_link(
        "tube", "tank", "end", pn.Pipe(length=beta * first_reynolds * bore / 64, diameter=bore, roughness=0)
    )
    scale = 4 * area * first_head / (pi * bore**2 * first_speed)
    result = network.simulate(4 * scale, report_step=scale / 20)
    return (
        result.time / scale,
        result.nodes["tank"].level / first_head,
        result.links["tube"].velocity / first_speed,
    )


def siphon():
    """Storey, Analysis of a draining tank"""
    result = example("siphon").run()
    yield exact("first velocity (m/s), exact", "0.4636308091", result.links["tube"].velocity[0])
    yield exact("time to empty (s), exact", "464.2107971", result.events[0].time)
    for name, beta, limit in ("(1 − t̂/2)²", 0, 0.25), ("exp(−t̂)", 1e7, exp(-1)):
        time, head, _ = scaled_siphon(beta)
        yield exact(f"ĥ at t̂ = 1, β = {beta:g}: {name}", f"{limit:.8f}", np.interp(1, time, head))
    for beta in 0.3, 1, 3, 10:
        time, _, speed = scaled_siphon(beta)
        speed = np.interp(1.5, time, speed)
        yield exact(
            f"t̂ from our v̂ in the closed form, β = {beta}",
            "1.5000000",
            (2 * (1 - speed) - beta * log(speed)) / (1 + beta),
        )


def discharging_tank():
    """COMSOL, Discharging Tank"""
    network = example("discharging_tank")
    tail = network.run().links["tail"]
    yield Figure("flow (m³/s)", "0.053", tail.flow)
    yield Figure("velocity (m/s)", "3", tail.velocity)
    yield Figure("Re", "4.47e5", tail.reynolds, 0.002)
    yield exact("flow (m³/s), exact", "0.05317698", tail.flow)
    yield exact("Re, exact", "4.4642e5", tail.reynolds)
    network.fluid = pn.Fluid()
    tail = network.run().links["tail"]
    yield exact("flow in IAPWS water (m³/s), exact", "0.05318151", tail.flow)
    yield exact("Re in IAPWS water, exact", "4.4989e5", tail.reynolds)


def water_hammer():
    """COMSOL, Water Hammer"""
    result = example("water_hammer").run()
    pipe, valve = result.envelope.links["pipe"], result.envelope.nodes["valve"]
    yield Figure("wave speed (m/s)", "1037", pipe.wave_speed)
    yield exact("rise at the valve (Pa), exact", "1037708", valve.max_pressure)
    yield exact("fall at 11.15 m (Pa), exact", "-1037708", np.interp(11.15, pipe.distance, pipe.min_pressure))


def hammer_two_pipes():
    """Bentley HAMMER, as TSNet's Tnet0"""
    nodes = example("hammer_two_pipes").run().envelope.nodes
    for name, highest, lowest in ("joint", "759.3", "740.6"), ("valve", "761.8", "738.3"):
        yield Figure(f"highest head at the {name} (m)", highest, nodes[name].max_head)
        yield Figure(f"lowest head at the {name} (m)", lowest, nodes[name].min_head)


def adelaide_rig():
    """Bergant and Simpson, column separation at 0.30 m/s"""
    valve = example("adelaide_rig").run().envelope.nodes["valve"]
    yield Figure("peak after the collapse (m), measured", "96.2", valve.max_head, 0.08)


CASES = [
    two_tanks,
    two_reservoirs,
    siphon,
    discharging_tank,
    water_hammer,
    hammer_two_pipes,
    adelaide_rig,
]
"""Each is named for its example."""
