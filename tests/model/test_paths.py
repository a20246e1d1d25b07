"""Reading a parameter by its path."""

import numpy as np
import pytest
from fluids import ft_Crane

import pipenet as pn
from pipenet.parameters.declared import parameters_of
from tests.helpers import PIPE, ROOT, build, chain, close

BORE_4, BORE_2 = 0.10226, 0.05248
"""Of schedule 40, by ASME B36.10M."""
PARTS = [pn.Pipe(length="10 ft"), pn.Bend(), pn.Reducer(outlet_size="2 in"), pn.BallValve(name="stop")]
PLANT = build(
    {"a": 10, "ball": pn.Tank(shape="sphere", diameter=3, level=1), "open": pn.Tank(area=1, level=1)},
    {
        "main": ("a", "b", pn.Line(size="4 in", schedule="40", material="cast_iron", parts=PARTS)),
        "pump": ("b", "ball", pn.Pump(power="1 kW", shaft_speed="1450 rpm", rated_speed="2900 rpm")),
        "duct": ("b", "open", pn.Pipe(length=1, width=0.1, height=0.2, manning=0.01)),
        "turn": ("b", "open", pn.Bend(diameter=0.1, radius=0.3)),
        "float": ("b", "open", pn.FloatValve(diameter=0.1, closes_at=2)),
    },
)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("a.head", 10),
        ("b.demand", 0),
        ("main.size", "4 in"),
        ("main.diameter", BORE_4),
        ("main/pipe1.length", 3.048),
        ("main/pipe1.diameter", BORE_4),
        ("main/pipe1.roughness", 2.6e-4),
        ("main/bend1.k", 30 * ft_Crane(BORE_4)),
        ("main/reducer1.outlet_diameter", BORE_2),
        ("stop.diameter", BORE_2),
        ("links.stop.Status", "open"),
        ("pump.speed", 0.5),
        ("pump.curve", None),
        ("duct.diameter", None),
        ("turn.style", None),
        ("float.opens_at", 1.9),
        ("ball.height", 3),
        ("open.height", None),
        ("fluid.kinematic_viscosity", 1e-6),
        ("fluid.temperature", None),
        ("options.gravity", 9.80665),
        ("simulation.duration", 0),
    ],
)
def test_the_value_in_use(path, value):
    assert PLANT.get(path) == (value if isinstance(value, str | None) else close(value))


def test_a_lines_parts_as_it_lists_them():
    assert PLANT.get("main.parts") == tuple(PARTS)


def test_a_named_fluids_properties():
    network = chain(1, PIPE, fluid=pn.Fluid())
    assert (network.get("fluid.name"), network.get("fluid.temperature")) == ("water", 293.15)
    network.set("fluid.temperature", "60 degC")
    found = [network.get(f"fluid.{key}") for key in ("density", "viscosity", "vapor_pressure")]
    assert found == close([983.2, 0.466e-3, 19946], 1e-3)  # IAPWS-95 and IAPWS 2008
    assert chain(1, PIPE, fluid=pn.Fluid("seawater")).get("fluid.fraction") == 0.035


def test_setting_what_get_gives_changes_no_flow():
    network = pn.load(ROOT / "tests/data/format_1.yaml")
    before = network.solve().to_frame()["flow"]
    holders = {f"nodes.{name}": node for name, node in network.nodes.items()}
    holders |= {f"links.{name}": link for *_, name, link in network.graph.edges(keys=True, data="component")}
    holders |= {"fluid": network.fluid, "options": network.options, "simulation": network.simulation}
    implied = 0
    for name, holder in holders.items():
        # A reducer to a nominal size needs its inlet's schedule, so it refuses a plain diameter.
        for key in parameters_of(holder).keys() - ({"diameter"} if isinstance(holder, pn.Reducer) else set()):
            if (value := network.get(f"{name}.{key}")) != getattr(holder, key) and value is not None:
                implied, changed = implied + 1, network.copy()
                changed.set(f"{name}.{key}", value)
                np.testing.assert_allclose(
                    changed.solve().to_frame()["flow"], before, 1e-9, 1e-12, err_msg=name
                )
    assert implied > 20


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("main/pipe1.lenght", "did you mean 'length'"),
        ("mian.size", "did you mean 'main'"),
        ("fluid.densty", "did you mean 'density'"),
        ("main", "must be a name, a dot and a quantity"),
    ],
)
def test_a_path_that_leads_nowhere(path, message):
    with pytest.raises(pn.InputError, match=message):
        PLANT.get(path)
