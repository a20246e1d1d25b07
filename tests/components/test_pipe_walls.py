"""The heat that pipes lose and store, against resistances in series that are worked out here."""

from math import acosh, exp, log, pi

import numpy as np
import pytest

import pipenet as pn
from pipenet.components.base import doubts_among, sources_of
from pipenet.components.heating import Stream
from pipenet.components.members import Members
from pipenet.components.pipes.layers import Layer
from pipenet.components.pipes.line import parts_as_links, unused_parameters
from pipenet.model.model import Model
from pipenet.physics import friction, heat_transfer
from pipenet.physics.insulants import SOLIDS
from tests.helpers import ROOT, G, chain, close

SITE = Model().site
PIPE = pn.Pipe(length=500, diameter=0.05, roughness=0)
STEEL = Layer(thickness=0.004, conductivity=50, density=7800, heat_capacity=480)
WOOL = Layer(thickness=0.03, conductivity=0.04)
OF_LAYERS = log(58 / 50) / (2 * pi * 50) + log(118 / 58) / (2 * pi * 0.04)
AT_REST = 1 / (pi * 3.66 * 0.6)
"""The resistance of the inner film."""


def wall_of(*pipes):
    return pn.Pipe.law(Members(pipes), SITE).wall


def water(mass_flow, count=1):
    return Stream(*(np.full(count, value) for value in (mass_flow, 353.15, 1000.0, 5e-4, 4180.0, 0.6)))


def conductances(*pipes, mass_flow=0.0):
    return wall_of(*pipes).conductance(water(mass_flow, len(pipes)), np.full(len(pipes), 273.15))


def test_a_pipe_that_says_nothing_of_heat_has_no_wall():
    assert wall_of(PIPE) is None


def test_each_kind_of_outside_in_one_group():
    lagged = PIPE.replace(layers=[STEEL, WOOL], equivalent_length=100)
    soil = acosh(2 / 0.118) / (2 * pi * 1.5)
    expected = {
        PIPE: 0,
        PIPE.replace(heat_loss=0.3): 150,
        lagged: 500 / (AT_REST + OF_LAYERS),
        lagged.replace(outer_film=10): 500 / (AT_REST + OF_LAYERS + 1 / (10 * pi * 0.118)),
        lagged.replace(depth=1, soil_conductivity=1.5): 500 / (AT_REST + OF_LAYERS + soil),
        lagged.replace(length=0): 0,
        PIPE.replace(outer_film=10): 500 / (AT_REST + 1 / (10 * pi * 0.05)),
        PIPE.replace(outer_film=10, wall_thickness=0.005): 500 / (AT_REST + 1 / (10 * pi * 0.06)),
        PIPE.replace(layers=[{"thickness": 0.025, "material": "mineral wool"}]): 500
        / (AT_REST + log(2) / (2 * pi * 0.035)),
    }
    assert conductances(*expected) == close(list(expected.values()))


def test_the_outlet_of_an_insulated_pipe_in_air():
    wall = wall_of(PIPE.replace(layers=[STEEL, WOOL], outer_film=10))
    [conductance] = wall.conductance(water(1.0)._replace(viscosity=np.array([1e-3])), np.array([273.15]))
    assert 273.15 + 80 * exp(-conductance / 4180) == close(350.12103, abs=1e-4, rel=0)


REYNOLDS = 4 * 2.0 / (pi * 0.05 * 5e-4)


@pytest.mark.parametrize(
    ("wall", "factor"),
    [
        ({"roughness": 5e-4}, friction.colebrook(REYNOLDS, 0.01)[0]),
        ({"friction_factor": 0.03}, 0.03),
        ({"friction_factor": 0}, friction.colebrook(REYNOLDS, 0.0)[0]),
        ({"manning": 0.01}, 8 * G * 0.01**2 / (0.05 / 4) ** (1 / 3)),
    ],
)
def test_the_inner_film_takes_the_pipes_own_friction_factor(wall, factor):
    nusselt = heat_transfer.gnielinski(REYNOLDS, 5e-4 * 4180 / 0.6, factor)
    pipe = PIPE.replace(**wall, outer_film=1e20, k=50)
    assert conductances(pipe, mass_flow=2.0) == close([500 * pi * nusselt * 0.6])


def test_wind_cools_a_bare_pipe_more_than_still_air_does():
    pipes = PIPE, PIPE.replace(wind=0, emissivity=0), PIPE.replace(wind=0), PIPE.replace(wind=5, emissivity=0)
    none, convection, dull, windy = conductances(*pipes, mass_flow=50.0) / (500 * pi * 0.05)
    assert none == 0
    conductivity, kinematic, prandtl = 0.02735, 1.70e-5, 0.705  # CoolProp's air at 40 °C
    nusselt = heat_transfer.churchill_chu(G * 80 / 313.15 * 0.05**3 / kinematic**2 * prandtl, prandtl)
    assert convection == close(nusselt * conductivity / 0.05, rel=0.01)
    assert dull - convection == close(0.9 * 5.67e-8 * (353.15**4 - 273.15**4) / 80, rel=0.005)
    nusselt = heat_transfer.churchill_bernstein(5 * 0.05 / kinematic, prandtl)
    assert windy == close(nusselt * conductivity / 0.05, rel=0.01)


def test_a_steel_wall_under_insulation_stores_nearly_all_that_it_could():
    wall = wall_of(PIPE.replace(layers=[STEEL, WOOL]), PIPE)
    assert wall.capacity == close([500 * pi / 4 * (0.058**2 - 0.05**2) * 7800 * 480, 0], rel=2e-4)
    half_of_the_steel = log(54 / 50) / (2 * pi * 50)
    assert wall.contact(water(0.0, 2)) == close([500 / (AT_REST + half_of_the_steel), 0], rel=2e-4)
    assert wall_of(PIPE.replace(layers=[WOOL])).contact is None


def test_insulation_stores_what_its_steady_temperatures_hold():
    radius = np.linspace(0.025, 0.055, 2001)
    swing = np.log(0.055 / radius) / log(0.055 / 0.025)
    held = 500 * 100 * 840 * (2 * pi * radius * swing)
    wall = wall_of(PIPE.replace(layers=[WOOL.replace(density=100, heat_capacity=840)]))
    assert wall.capacity == close([(held[1:] + held[:-1]).mean() / 2 * 0.03])


def test_a_line_hands_down_what_a_pipe_has_nothing_in_place_of():
    parts = [pn.Pipe(length=1), pn.Pipe(length=1, heat_loss=1), pn.Pipe(length=1, outer_film=5), pn.Exit()]
    line = pn.Line(diameter=0.05, roughness=0, layers=[WOOL], wind=2, ambient=280, parts=parts)
    links = parts_as_links(line, "main", pn.Junction(), pn.Reservoir(head=0))
    keys = {"layers", "wind", "ambient"}
    assert [vars(link).keys() & keys for link in links.values()] == [
        keys,
        {"ambient"},
        {"layers", "ambient"},
        set(),
    ]
    assert unused_parameters(line.replace(parts=parts[1:])) == ["wind"]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"heat_loss": 1, "layers": [WOOL]}, "clash"),
        ({"heat_loss": 1, "wind": 1}, "clash"),
        ({"outer_film": 5, "depth": 1}, "clash"),
        ({"depth": 1}, "soil_conductivity"),
        ({"emissivity": 0.1}, "wind"),
        ({"depth": 0.05, "soil_conductivity": 1, "layers": [WOOL]}, "outer radius, 0.055 m"),
        ({"width": 0.1, "height": 0.1, "layers": [WOOL]}, "for a round pipe"),
        ({"layers": [{"thickness": 0.01}]}, "needs material or conductivity"),
        ({"layers": [{"thickness": 0.01, "conductivity": 1, "density": 9}]}, "heat_capacity: is missing"),
    ],
)
def test_what_is_refused(values, words):
    with pytest.raises(pn.InputError, match=words):
        chain(1, PIPE.replace(**values))


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"ambient": 280}, "`ambient` has no effect"),
        ({"layers": [WOOL.replace(thickness=30)]}, "check its unit"),
        ({"layers": [WOOL], "size": "2 in", "schedule": "40"}, "list its own wall first"),
        ({"wind": 0, "material": "pvc"}, "plastic wall"),
    ],
)
def test_what_draws_a_doubt(values, words):
    sound = PIPE.replace(layers=[STEEL, WOOL], ambient=280, wall_thickness=0.004, material="pvc")
    [(member, doubt)] = doubts_among(Members([PIPE, sound, PIPE.replace(**values)]))
    assert member == 2
    assert words in doubt.text


def test_a_named_material_has_its_source():
    assert "ASHRAE" in " ".join(sources_of(PIPE.replace(layers=[Layer(thickness=0.01, material="pir")])))


def test_the_manual_lists_each_material_as_it_is():
    rows = (ROOT / "docs/pipes.md").read_text("utf-8").splitlines()
    for name, solid in SOLIDS.items():
        [row] = [row for row in rows if row.startswith("| `") and f"`{name}`" in row.split("|")[1]]
        assert tuple(map(float, row.split("|")[2:5])) == solid[:3]
