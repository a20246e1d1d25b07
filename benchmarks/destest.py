"""Network exercise 0 of DESTEST, IBPSA Project 1's test of district energy programs: 16 houses, steady.

The six programs' results are the files `*_Network_0.csv` of github.com/ibpsa/project1-destest. The inputs are
entered from a restatement, in `DESTEST/Network-CE_0` of github.com/idiap/pydhn.
"""

from statistics import median

import pipenet as pn
from benchmarks.figure import Figure

_ZERO, _DENSITY, _HEAT_CAPACITY = 273.15, 988, 4180
_MASS_FLOW, _COOLING = 553 / 3600, 30
"""Of each house, in kg/s and K."""
_MAINS = [
    (26.83, 0.0408, 0.0046, 0.031),
    (24, 0.0326, 0.0037, 0.026),
    (24, 0.0326, 0.0037, 0.026),
    (24, 0.0262, 0.0029, 0.030),
]
_SERVICE = (12, 0.0204, 0.0023, 0.034)
"""Length, bore, wall and insulation, in metres. The mains run outward from the plant, which is at node i."""

_PUBLISHED = {
    "flow from the plant (kg/h)": (8865.07, 8847.94, 8847.936, 8848.008, 8870.4, 8848),
    "supply, i to e (Pa)": (23443.1, 23352.6, 23011.56, 25398.6, 22500, 22385.4),
    "return, a to i (Pa)": (23443.1, 23352.6, 23011.56, 25398.6, 24300, 24224.4),
    "return, h to i (Pa)": (5912, 5889, 5806.06, 7912.61, 5700, 5657.8),
    "supply at h (°C)": (69.94, 69.94, 69.93655, 69.9165, 69.94, 69.938),
    "supply at e (°C)": (69.58, 69.58, 69.58123, 69.5671, 69.61, 69.595),
    "supply at house 1 (°C)": (69.44, 69.44, 69.44292, 69.4305, 69.48, 69.461),
    "return at e (°C)": (39.36, 39.37, 39.3746, 39.7714, 39.93, 39.394),
    "return at the plant (°C)": (39.46, 39.47, 39.46969, 39.8533, 39.84, 39.486),
    "heat lost from i to h (W)": (316.06, 326, 325.9148, 429.058, 0.446, 314.38),
    "heat from the plant (W)": (314334, 308203, 313651.1, 309713, 310700, 313496),
}
"""Three models in Modelica's Buildings library, SIM-VICUS, and two in TRNSYS."""
_KELVIN, _LOSS, _TOTAL = 0.02, 0.03, 0.01
"""How near the median ours must be. Each is less than the spread of the six, but for the plant's flow."""


def network():
    water = pn.Fluid(density=_DENSITY, viscosity=5.434e-4, heat_capacity=_HEAT_CAPACITY, conductivity=0.64)
    town = pn.Network(fluid=water, heat=pn.Heat(ambient=_ZERO + 10, friction=False))
    town.add_node("supply_i", pn.Reservoir(head=60, elevation=0, temperature=_ZERO + 70))
    town.add_node("return_i", pn.Junction())
    town.add_node("plant", pn.Reservoir(head=20, elevation=0))
    town.add_link("intake", "return_i", "plant", pn.Pipe(length=0, diameter=0.1, roughness=0))
    house = pn.HeatConsumer(load=_MASS_FLOW * _HEAT_CAPACITY * _COOLING, flow=_MASS_FLOW / _DENSITY)
    for street in "ihgfe", "idcba":
        for near, far, sizes in zip(street, street[1:], _MAINS):
            _lay(town, near, far, *sizes)
            for name in f"{far}1", f"{far}2":
                _lay(town, far, name, *_SERVICE)
                town.add_link(f"house_{name}", f"supply_{name}", f"return_{name}", house)
    return town


def _lay(town, near, far, length, bore, wall, insulation):
    layers = [{"thickness": wall, "conductivity": 0.35}, {"thickness": insulation, "conductivity": 0.026}]
    pipe = pn.Pipe(length=length, diameter=bore, roughness=7e-6, layers=layers)
    town.add_node(f"supply_{far}", pn.Junction())
    town.add_node(f"return_{far}", pn.Junction())
    town.add_link(f"to_{far}", f"supply_{near}", f"supply_{far}", pipe)
    town.add_link(f"from_{far}", f"return_{far}", f"return_{near}", pipe)


def destest():
    """IBPSA's DESTEST, network exercise 0: the median of six programs"""
    result = network().solve()
    nodes, flow = result.nodes, result.links["intake"].mass_flow

    def figure(name, ours, share=0.0, kelvin=0.0):
        middle = median(_PUBLISHED[name])
        return Figure(name, f"{middle:.6g}", ours, share + kelvin / middle)

    yield figure("flow from the plant (kg/h)", 3600 * flow, _TOTAL)
    for side, start, end in ("supply", "i", "e"), ("return", "a", "i"), ("return", "h", "i"):
        drop = nodes[f"{side}_{start}"].pressure - nodes[f"{side}_{end}"].pressure
        yield figure(f"{side}, {start} to {end} (Pa)", drop, _LOSS)
    for name, node in [
        ("supply at h", "supply_h"),
        ("supply at e", "supply_e"),
        ("supply at house 1", "supply_e1"),
        ("return at e", "return_e"),
        ("return at the plant", "return_i"),
    ]:
        yield figure(f"{name} (°C)", nodes[node].temperature - _ZERO, kelvin=_KELVIN)
    yield figure("heat lost from i to h (W)", -result.links["to_h"].heat, _LOSS)
    warming = nodes["supply_i"].temperature - nodes["return_i"].temperature
    yield figure("heat from the plant (W)", flow * _HEAT_CAPACITY * warming, _TOTAL)
