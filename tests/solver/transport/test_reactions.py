"""Each law of reaction, against its integral. A pipe's outlet has had it for the time of travel."""

from math import exp, log, pi, sqrt

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.helpers import close, warnings_of
from tests.solver.transport.plants import DAY, MG, Q, chemical, history, main, pipe, through_tank

TWO = {"quality": "2 mg/L"}


def michaelis_menten(k, limit):
    """dc/dt = k·c/(limit ± c) integrates to limit·ln(c/c₀) ± (c − c₀) = k·t."""
    return brentq(lambda c: limit * log(c / 2) + np.sign(k) * (c - 2) - k, 0.01, limit if k < 0 else 10)


def after_a_day(quality, **of_pipe):
    """In mg/L, of 2: steady, and in a run over time."""
    net = main(quality, pipe(DAY, **of_pipe), source=TWO)
    over_time = net.simulate(1.5 * DAY, report_step=DAY / 7).nodes["end"].quality[-1]
    return [net.solve().nodes["end"].quality / MG, over_time / MG]


@pytest.mark.parametrize(
    ("rates", "expected"),
    [
        ({"bulk_rate": "-0.5 mg/L/d", "bulk_order": 0}, 1.5),
        ({"bulk_rate": "-3 mg/L/d", "bulk_order": 0}, 0),
        ({"bulk_rate": "0.5 1/d", "bulk_order": 0}, 2.5),
        ({"bulk_rate": "-1.2 1/d"}, 2 * exp(-1.2)),
        ({"bulk_rate": "-12 1/d"}, 2 * exp(-12)),
        ({"bulk_rate": "-1.2 1/d", "limit": "0.5 mg/L"}, 0.5 + 1.5 * exp(-1.2)),
        ({"bulk_rate": "-5000 1/d", "limit": "0.5 mg/L"}, 0.5),
        ({"bulk_rate": "-1.2 1/d", "limit": "3 mg/L"}, 2),
        ({"bulk_rate": "1.2 1/d", "limit": "5 mg/L"}, 5 - 3 * exp(-1.2)),
        ({"bulk_rate": "-1.5 L/mg/d", "bulk_order": 2}, 2 / (1 + 1.5 * 2)),
        ({"bulk_rate": "0.3 L/mg/d", "bulk_order": 2, "limit": "5 mg/L"}, 5 / (1 + 1.5 * exp(-1.5))),
        ({"bulk_rate": "-1 L/mg/d", "bulk_order": 2, "limit": "-1 mg/L"}, 1 / (1.5 * exp(1) - 1)),
        ({"bulk_rate": "-1 1/d", "bulk_order": 1.5}, (2**-0.5 + 0.5) ** -2),
        ({"bulk_rate": "-1 1/d", "bulk_order": 0.5}, (sqrt(2) - 0.5) ** 2),
        ({"bulk_rate": "-30 1/d", "bulk_order": 0.5}, 0),
        ({"bulk_rate": "-2 1/d", "bulk_order": -1, "limit": "5 mg/L"}, michaelis_menten(-2, 5)),
        ({"bulk_rate": "2 1/d", "bulk_order": -1, "limit": "5 mg/L"}, michaelis_menten(2, 5)),
    ],
)
def test_bulk(rates, expected):
    assert after_a_day(chemical(**rates)) == close([expected] * 2, 2e-4, 1e-8)


def transfer(diameter, diffusivity=1.2e-9):
    """In m/d, from the correlations in the EPANET 2.2 manual, with 1/3 and 2/3 as its program rounds them."""
    reynolds, schmidt = 4 * Q / (pi * diameter * 1e-6), 1e-6 / diffusivity
    graetz = diameter / (DAY * Q / (pi / 4 * diameter**2)) * reynolds * schmidt
    laminar = 3.65 + 0.0668 * graetz / (1 + 0.04 * graetz**0.667)
    sherwood = laminar if reynolds < 2300 else 0.0149 * reynolds**0.88 * schmidt**0.333
    return sherwood * diffusivity / diameter * DAY


@pytest.mark.parametrize("diameter", [1.0, 8.0], ids=["turbulent", "laminar"])
def test_a_wall_of_the_first_order_is_in_series_with_mass_transfer(diameter):
    found = after_a_day(chemical(wall_rate="-0.3 m/d", diffusivity=1.2e-9), diameter=diameter)
    rate = 4 / diameter / (1 / 0.3 + 1 / transfer(diameter))
    assert -np.log(np.array(found) / 2) == close([rate] * 2, 2e-4)


def test_with_no_diffusivity_the_wall_and_the_bulk_add():
    quality = chemical(wall_rate="-0.1 m/d", bulk_rate="-0.5 1/d", diffusivity=0)
    assert after_a_day(quality, diameter=0.5) == close([2 * exp(-0.8 - 0.5)] * 2, 1e-4)


def test_and_so_at_the_second_order():
    """1/c grows as d(1/c)/dt = 0.8/c + 0.5."""
    quality = chemical(wall_rate="-0.1 m/d", bulk_rate="-0.5 L/mg/d", bulk_order=2, diffusivity=0)
    assert after_a_day(quality, diameter=0.5) == close([1 / (1.125 * exp(0.8) - 0.625)] * 2, 1e-4)


def test_a_wall_of_order_zero_takes_its_demand_until_transfer_limits_it():
    quality = chemical(wall_rate="-100 mg/m^2/d", wall_order=0, diffusivity=0)
    assert after_a_day(quality, diameter=0.5) == close([2 - 0.8] * 2, 1e-4)
    limited = after_a_day(quality.replace(wall_rate="-1e5 mg/m^2/d", diffusivity=1.2e-9), diameter=1.0)
    assert -np.log(np.array(limited) / 2) == close([4 * transfer(1.0)] * 2, 2e-4)


@pytest.mark.parametrize(
    ("wall", "factor"),
    [({"hazen_williams": 100}, 0.01), ({"manning": 0.012}, 0.012), ({"roughness": 1e-3}, 1 / log(500))],
)
def test_the_roughness_gives_the_wall_rate(wall, factor):
    quality = chemical(roughness_correlation="-1 m/d", wall_rate="-9 m/d", diffusivity=0)
    found = after_a_day(quality, diameter=0.5, friction_factor=None, **wall)
    assert found == close([2 * exp(-8 * factor)] * 2, 1e-4)


def test_a_pipes_own_rates_come_first():
    quality = chemical(bulk_rate="-9 1/d", roughness_correlation="-9 m/d", diffusivity=0)
    found = after_a_day(quality, diameter=0.5, bulk_rate="-1 1/d", wall_rate=0)
    assert found == close([2 / np.e] * 2, 1e-4)


def test_a_tank_has_its_own_rate_and_order():
    quality = chemical(bulk_rate="-9 1/d", tank_order=2)
    result = through_tank(quality, 0, 0, bulk_rate="-1.5 L/mg/d", **TWO).simulate(DAY)
    assert result.nodes["t"].quality == close(2 * MG / (1 + 3 * result.time / DAY), 1e-4)


def test_decay_that_is_quick_beside_the_report_step():
    net = main(chemical(bulk_rate=-0.01), pipe(300), pipe(200), source=TWO)
    assert history(net.simulate(7200, report_step=3600), "end", [3600, 7200]) == close(
        [2 * MG * exp(-5)] * 2, 1e-3
    )


@pytest.mark.parametrize("duration", [0, 2 * DAY])
@pytest.mark.parametrize("order", [1, 2])
def test_a_reaction_that_runs_away_is_named_and_gives_no_numbers(order, duration):
    net = main(chemical(bulk_order=order), pipe(100), pipe(DAY, bulk_rate="80 1/d"), source=TWO)
    result = net.run(duration=duration)
    assert "runs away" in warnings_of(result, "p2")
    assert np.isnan(np.ravel(result.nodes["end"].quality)[-1])
    assert result.links["p2"].flow == close(Q)
    assert result.to_dict()["mass_balance"]["reacted"] is None


def test_so_is_growth_that_a_stirred_tank_cannot_wash_out():
    result = through_tank(chemical(), feed=TWO, bulk_rate=1e-3).solve()
    assert "runs away" in warnings_of(result, "t")


def test_michaelis_menten_says_where_its_form_ends():
    quality = chemical(bulk_rate="-1 1/d", bulk_order=-1, limit="1 mg/L")
    assert "over `limit`" in warnings_of(main(quality, pipe(100), source=TWO).solve(), None)
