"""Films and exchangers, against the documented values of the `ht` library and against closed forms."""

import math

import numpy as np
import pytest

from pipenet.physics import heat_transfer
from pipenet.physics.exchangers import ARRANGEMENTS
from tests.helpers import G, close


def test_the_correlations_give_the_documented_values():
    assert heat_transfer.gnielinski(1e5, 1.2, 0.0185) == close(254.62682749359632)
    assert heat_transfer.hausen(1e5 * 1.1 * 0.5 / 5) == close(39.01352358988535)
    assert heat_transfer.churchill_bernstein(6071, 0.7) == close(40.63708594124974)
    assert heat_transfer.churchill_chu(0.69 * 2.63e9, 0.69) == close(139.13493970073597)


def test_the_inner_film_is_a_straight_line_from_laminar_to_turbulent():
    reynolds = np.array([0, 2300, 6150, 1e4])
    laminar, turbulent = heat_transfer.hausen(2300 * 5 * 0.01), heat_transfer.gnielinski(1e4, 5, 0.03)
    expected = [3.66, laminar, (laminar + turbulent) / 2, turbulent]
    assert heat_transfer.inner_nusselt(reynolds, 5.0, 0.03, 0.01) == close(expected)


def test_still_air_round_a_steam_pipe():
    """A 0.1 m pipe at 165 °C in a room at 23 °C. CoolProp's air at 94 °C has these properties."""
    conductivity, kinematic, prandtl = 0.031204, 2.2502e-5, 0.70065
    rayleigh = G * 142 / 367.15 * 0.1**3 / kinematic**2 * prandtl
    convection = heat_transfer.churchill_chu(rayleigh, prandtl) * conductivity / 0.1
    radiation = 0.85 * 5.67e-8 * (438.15**4 - 296.15**4) / 142
    film = heat_transfer.OpenAir(0.1, 0.0, 0.85, 101325.0, G).film(438.15, 296.15)
    assert film == close(convection + radiation, rel=0.005)


@pytest.mark.parametrize("wind", [0.0, 5.0])
@pytest.mark.parametrize("liquid", [250.0, 350.0, 600.0])
def test_the_surface_is_where_the_heat_that_reaches_it_leaves(wind, liquid):
    inside, air = np.geomspace(1e-3, 10, 9), heat_transfer.OpenAir(0.1, wind, 0.9, 101325.0, G)
    heat = (liquid - 280) / (inside + air.resistance(inside, liquid, 280.0))
    surface = liquid - heat * inside
    assert air.film(surface, 280.0) * math.pi * 0.1 * (surface - 280) == close(heat, rel=2e-3)


@pytest.mark.parametrize(
    ("name", "documented", "balanced", "at_most"),
    [
        ("counterflow", 0.920670368605, 2 / 3, 1),
        ("parallel", 0.5881156068417585, (1 - math.exp(-4)) / 2, 1 / 2),
        ("crossflow", 0.84448217997, 1 - math.exp(-4) * (11.301921952 + 9.759465154), 1),  # I₀(4) + I₁(4)
        ("shell_and_tube", 0.683497704431, 2 / (2 + 2**0.5 / math.tanh(2**0.5)), 2 / (2 + 2**0.5)),
    ],
)
def test_effectiveness(name, documented, balanced, at_most):
    cases = [
        (5, 0.7, documented),
        (2, 1, balanced),
        (2, 1 - 1e-13, balanced),
        (2, 0, 1 - math.exp(-2)),
        (0, 0.5, 0),
        (0, 1, 0),
        (np.inf, 0, 1),
        (np.inf, 1, at_most),
    ]
    units, ratio, expected = np.transpose(cases)
    assert ARRANGEMENTS[name](units, ratio) == close(expected, rel=1e-9)


@pytest.mark.parametrize("units", [0.01, 3, 300])
@pytest.mark.parametrize("ratio", [0.01, 0.9, 0.999])
def test_crossflow_is_the_exact_series(units, ratio):
    def tails(mean):
        return 1 - np.cumsum([math.exp(n * math.log(mean) - mean - math.lgamma(n + 1)) for n in range(600)])

    series = tails(units) @ tails(ratio * units) / (ratio * units)
    assert ARRANGEMENTS["crossflow"](np.array([units]), np.array([ratio])) == close([series], rel=1e-9)
