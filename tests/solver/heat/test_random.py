"""Seeded plants, judged by an audit that shares no code with the solver."""

from types import SimpleNamespace

import pytest

from benchmarks import heat_audit, random_heat
from benchmarks.heat_audit import faults
from benchmarks.heat_plants import FAMILIES, Plant

HILLY_MESH, RECUPERATOR, SUBSTATION, BOILER = 11, 28, 59, 67
"""Seeds."""


@pytest.mark.parametrize("seed", range(2 * len(FAMILIES)))
def test_a_steady_state_passes_the_audit(seed):
    assert faults(random_heat.steady(seed)) == []


@pytest.mark.parametrize("seed", range(1, 5))
def test_a_run_with_changing_inputs_passes_the_audit(seed):
    assert faults(random_heat.changing(seed, duration=600)) == []


@pytest.mark.parametrize("seed", range(3, 5))
def test_a_long_run_ends_in_the_steady_state(seed):
    assert faults(random_heat.settling(seed)) == []


def copy_of(plant, result):
    """As much of a result as the audit reads, in a form that can be changed."""

    def copied(values, names):
        return SimpleNamespace(**{name: getattr(values, name, None) for name in names.split()})

    return SimpleNamespace(
        nodes={name: copied(result.nodes[name], "head temperature opening spill") for name in plant.nodes},
        links={
            name: copied(result.links[name], "flow mass_flow headloss heat outlet_temperature")
            for name in plant.links
        },
        **vars(copied(result, "time warnings energy_balance")),
    )


def failed_checks(misses):
    return {miss.check for miss in misses if miss.is_fault}


@pytest.mark.parametrize(
    ("seed", "place", "quantity", "change", "checks"),
    [
        (SUBSTATION, "junction2", "temperature", 1e-4, {"energy of a link"}),
        (SUBSTATION, "pipe_2", "outlet_temperature", 1e-4, {"energy of a link", "energy of a node"}),
        (SUBSTATION, "pipe_2", "outlet_temperature", 100, {"bounds"}),
        (SUBSTATION, "pipe_2", "mass_flow", 1e-6, {"mass"}),
        (SUBSTATION, "pipe_2", "heat", 0.1, {"friction", "energy of the whole", "heat"}),
        (SUBSTATION, "exchanger_5", "heat", 5e3, {"two sides", "effectiveness"}),
        (BOILER, "pipe_3", "outlet_temperature", 1e-3, {"exponential"}),
        (BOILER, "heat_consumer_5", "heat", 1, {"load"}),
        (HILLY_MESH, "junction0", "head", 0.01, {"head"}),
    ],
)
def test_the_audit_finds_a_spoilt_steady_state(seed, place, quantity, change, checks):
    plant = Plant(seed)
    result = copy_of(plant, plant.network().solve())
    assert not failed_checks(heat_audit.SteadyAudit(plant, result))
    vars((result.nodes | result.links)[place])[quantity] += change
    assert failed_checks(heat_audit.SteadyAudit(plant, result)) >= checks


def test_the_audit_finds_a_balance_that_closes_but_is_not_that_of_the_run():
    plant = Plant(RECUPERATOR)
    result = copy_of(plant, plant.network().simulate(600, report_step=5))
    assert not failed_checks(heat_audit.over_time(plant, result))
    balance = result.energy_balance
    extra = 0.05 * balance.heating
    result.energy_balance = balance._replace(heating=balance.heating + extra)
    assert failed_checks(heat_audit.over_time(plant, result)) == {"closure", "integral"}
    result.energy_balance = result.energy_balance._replace(stored=balance.stored + extra)
    assert failed_checks(heat_audit.over_time(plant, result)) == {"integral"}
