"""Density and viscosity follow the temperature: buoyancy, thick oil, and each law in its own liquid."""

from math import exp, pi

import pytest
from scipy.integrate import quad

import pipenet as pn
from tests.solver.heat.plants import (
    BETA,
    CP,
    EXPANDING,
    RHO,
    C,
    G,
    network,
    pipe,
    source,
    thermosiphon,
    through,
    warnings_of,
)

OIL = {
    "density": 900,
    "heat_capacity": 2000,
    "viscosity": [[C + 10, 5.0], [C + 90, 5 * exp(-0.06 * 80)]],
    "temperature": C + 20,
}
LAMINAR = 128 * 1e-3 / (pi * RHO * G * 0.02**4)
"""Head for each m³/s and each metre of the thermosiphon's pipe."""


@pytest.mark.parametrize("power", [2, 200])
def test_a_thermosiphon_needs_no_pump(power):
    """β·ΔT·3 m = 10 m·R·q, where ΔT = P/ρcq. Its warm half is 0.1% thinner, which the tolerance allows."""
    result = thermosiphon(("a", "b", pn.Heater(power=power))).solve()
    assert result.links["riser"].flow == pytest.approx(
        (3 * BETA * power / (RHO * CP * 10 * LAMINAR)) ** 0.5, 1e-3
    )
    assert result.warnings == []


@pytest.mark.parametrize(("ends", "way"), [("ab", 1), ("ba", -1)])
def test_where_it_could_go_either_way_it_goes_as_its_heater_is_drawn(ends, way):
    result = thermosiphon((*ends, pn.Heater(power=200))).solve()
    assert result.links["riser"].mass_flow == pytest.approx(way * 0.012876, rel=2e-3)


def test_heated_from_above_it_stands_still_and_says_so():
    heater = pn.Heater(outlet_temperature=C + 60)
    result = thermosiphon(("a", "b", pn.Heater(outlet_temperature=C + 20)), heater).solve()
    assert abs(result.links["riser"].flow) < 1e-10
    assert result.links["cooler"].heat == pytest.approx(0, abs=0.02)


def test_a_pipe_with_warm_liquid_above_cold_is_stratified_and_at_rest():
    """Flow either way would fill it with what drives it back."""
    nodes = {"top": source(80, head=20.09, elevation=10), "bottom": source(20, head=20, elevation=0)}
    result = network(nodes, {"it": ("bottom", "top", pipe())}, EXPANDING).solve()
    assert abs(result.links["it"].flow) < 1e-9
    assert result.links["it"].outlet_temperature == pytest.approx(C + 20 + 0.09 / (10 * BETA), abs=0.01)


def test_a_hot_column_weighs_less():
    nodes = {"source": source(80, head=50, elevation=0), "top": pn.Junction(elevation=30, demand=1e-9)}
    result = network(nodes, {"it": ("source", "top", pipe(30))}, EXPANDING).solve()
    assert result.nodes["top"].pressure == pytest.approx(RHO * G * (50 - 30 * (1 - 60 * BETA)))


def loss_of_oil(flow, length=1e4):
    def viscosity(x):
        return 5 * exp(-0.06 * 70 * exp(-2 * x / (900 * 2000 * flow)))

    return 128 * flow / (pi * 900 * G * 0.2**4) * quad(viscosity, 0, length, points=[length / 100])[0]


@pytest.mark.parametrize("flow", [1 / 60, 5e-3, 1e-3])
def test_oil_thickens_along_a_line(flow):
    found = through(pipe(1e4, 0.2, roughness=0, heat_loss=2), flow, fluid=OIL).solve().links["it"]
    assert found.headloss == pytest.approx(loss_of_oil(flow), rel=1e-3)


def oil_line(drop, parts=1):
    line = pn.Line(diameter=0.2, roughness=0, heat_loss=2, parts=[pn.Pipe(length=1e4 / parts)] * parts)
    nodes = {"source": source(80, head=drop), "end": pn.Reservoir(head=0)}
    return network(nodes, {"it": ("source", "end", line)}, OIL)


@pytest.mark.parametrize("parts", [1, 10])
def test_a_hot_oil_line_that_may_have_three_flows_says_so(parts):
    drop = loss_of_oil(8e-3)
    assert loss_of_oil(1e-3) < drop < loss_of_oil(4e-3)  # so there is one slower flow, and one faster
    assert loss_of_oil(2e-2) < drop < loss_of_oil(0.1)
    result = oil_line(drop, parts).solve()
    assert loss_of_oil(result.links["it"].flow) == pytest.approx(drop, rel=1e-3)
    assert any("three flows" in message for message in warnings_of(result).values())


def test_one_that_has_only_one_flow_does_not():
    assert not any("three flows" in message for message in warnings_of(oil_line(30).solve()).values())


class Mesh(pn.Link):
    """Darcy's law of a porous plug."""

    @classmethod
    def law(cls, members, site):
        slope = 1e9 * site.viscosity / site.specific_weight
        return pn.Law(loss=lambda flow: (slope * flow, slope + 0 * flow), typical_flow=1e-3)


LINKS = {
    "pipe": pipe(100, 0.02, roughness=1e-5, k=3),
    "laminar pipe": pipe(100, 0.5, roughness=0),
    "viscous fitting": pn.Fitting(diameter=0.02, k=1, k1=5000),
    "check valve": pn.CheckValve(diameter=0.02, cracking_pressure=2e4),
    "valve": pn.Valve(kv=3),
    "pump": pn.Pump(curve=[[0, 30], [1e-3, 25], [2e-3, 10]], efficiency=0.7, npsh_required=2),
    "pump of constant power": pn.Pump(power=200),
    "slipping pump": pn.Pump(flow=6e-4, slip=1e-4, slip_pressure=1e5, slip_viscosity=1e-6),
    "user's own": Mesh(),
}


@pytest.mark.parametrize("name", LINKS)
def test_hot_water_loses_the_same_pressure_whichever_liquid_the_heads_count_in(name):
    """The other side is a run with no heat, all at 90 °C."""
    results = []
    for reference, heat in (C + 20, pn.Heat(friction=False)), (C + 90, None):
        net = pn.Network(fluid=pn.Fluid("water", temperature=reference), heat=heat)
        net.add_node("source", pn.Reservoir(pressure=5e5, elevation=0, temperature=C + 90))
        net.add_node("end", pn.Junction(demand="0.5 kg/s", elevation=4))
        net.add_link("it", "source", "end", LINKS[name])
        results.append(net.solve().to_dict())
    found, wanted = results
    assert found["nodes"]["end"]["pressure"] == pytest.approx(wanted["nodes"]["end"]["pressure"], rel=2e-5)
    local = "velocity reynolds k friction_factor kv outlet_pressure shaft_power npsh_available npsh_required"
    for key in (key for key in local.split() if wanted["links"]["it"].get(key) is not None):
        assert found["links"]["it"][key] == pytest.approx(wanted["links"]["it"][key], rel=2e-4), key


def test_so_does_a_jet():
    flows = []
    for reference, heat in (C + 20, pn.Heat(friction=False)), (C + 90, None):
        net = pn.Network(fluid=pn.Fluid("water", temperature=reference), heat=heat)
        net.add_node("source", pn.Reservoir(pressure=1e5, elevation=0, temperature=C + 90))
        net.add_node("end", pn.Outlet())
        net.add_link("it", "source", "end", pipe(1))
        flows.append(net.solve().links["it"].flow * net.get("fluid.density"))
    assert flows[0] == pytest.approx(flows[1], rel=1e-5)


def test_a_sharp_step_from_laminar_to_turbulent_moves_with_the_viscosity():
    viscosity = 5 * exp(-0.06 * 70)
    at_the_step = 2300 * viscosity / 900 * pi / 4 * 0.1
    laminar = 128 * viscosity * 10 * at_the_step / (pi * 900 * G * 0.1**4)
    nodes = {"source": source(80, head=1.3 * laminar), "end": pn.Reservoir(head=0)}
    net = network(nodes, {"it": ("source", "end", pipe(roughness=0))}, OIL)
    net.set({"options.turbulent_above": 2300})
    assert net.solve().links["it"].flow == pytest.approx(at_the_step, rel=1e-5)


class Coil(pn.Link):
    """It loses 500 W for each kelvin by which what enters is above 0 °C."""

    @classmethod
    def law(cls, members, site):
        return pn.Law(resistance=1e4, heat=lambda mass_flow, inlet: -500 * (inlet - C))


class Lamp(pn.Link):
    @classmethod
    def law(cls, members, site):
        return pn.Law(resistance=1e4, heat=2 * CP)


@pytest.mark.parametrize(("link", "outlet"), [(Coil(), 80 * (1 - 500 / CP)), (Lamp(), 82)])
@pytest.mark.parametrize("over_time", [False, True])
def test_a_users_own_link_can_add_heat(link, outlet, over_time):
    net = through(link, 1e-3)
    result = net.simulate(10, report_step=5) if over_time else net.solve()
    assert result.nodes["end"].temperature == pytest.approx(C + outlet)
    assert abs(result.energy_balance.error) < 1e-10


class Broken(pn.Link):
    @classmethod
    def law(cls, members, site):
        return pn.Law(resistance=1e4, heat=lambda mass_flow, inlet: float("nan") * inlet)


@pytest.mark.parametrize("duration", [0, 10])
def test_a_heat_that_is_not_a_number_is_named(duration):
    with pytest.raises(pn.SolveError, match="the law of 'it' gives a heat that is not a number"):
        through(Broken(), 1e-3).simulate(duration)
