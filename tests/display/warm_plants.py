"""Small plants with heat, whose results are known by hand."""

from math import exp

import pipenet as pn
from tests.helpers import build

ZERO = 273.15
FLOW = 5e-4
CARRIED = 1000 * FLOW * 4000
"""W/K."""
PLAIN = pn.Fluid(density=1000, viscosity=1e-3, heat_capacity=4000, temperature=ZERO + 20)
EXPANDING = PLAIN.replace(density=[[ZERO + 20, 1000], [ZERO + 120, 900]])


def pipe(**more):
    return pn.Pipe(**{"length": 1000, "diameter": 0.05, "friction_factor": 0.02, **more})


def heated(nodes, links, fluid=PLAIN, **settings):
    return build(
        nodes, links, **{"fluid": fluid, "heat": pn.Heat(ambient=ZERO + 10, friction=False), **settings}
    )


def hot_main(**settings):
    """`boiler` takes 20 °C to 80 °C, and `main` has one transfer unit to the ambient of 10 °C."""
    links = {
        "boiler": ("works", "plant", pn.Heater(outlet_temperature=ZERO + 80)),
        "main": ("plant", "house", pipe(heat_loss=CARRIED / 1000)),
    }
    return heated({"works": 50, "house": pn.Junction(demand=FLOW)}, links, **settings)


AT_THE_HOUSE = 10 + 70 * exp(-1)
"""°C."""


def district():
    """A loop that supplies 80 °C. `near` takes 1 kg/s, and `far` 0.5 kg/s through a pipe that cools it."""
    links = {
        "feed": ("vessel", "back", pipe(length=1)),
        "pump": ("back", "pumped", pn.Pump(curve={"polynomial": [30, 0, -1e6]})),
        "boiler": ("pumped", "plant", pn.Heater(outlet_temperature=ZERO + 80)),
        "near": ("plant", "back", pn.HeatConsumer(load=160e3, return_temperature=ZERO + 40)),
        "main": ("plant", "door", pipe(heat_loss=CARRIED / 1000)),
        "far": ("door", "back", pn.HeatConsumer(load=20e3, flow=FLOW)),
    }
    return heated({"vessel": pn.Reservoir(head=30, temperature=ZERO + 5)}, links)


def kettle(**settings):
    """A tank of 1 m³ that warms from 20 °C by 10 K in its run of 1000 s."""
    nodes = {"tank": pn.Tank(area=1, level=1, heat_input=40e3), "end": pn.Junction()}
    simulation = pn.Simulation(duration=1000, report_step=500)
    return heated(nodes, {"stub": ("tank", "end", pipe(length=1))}, simulation=simulation, **settings)
