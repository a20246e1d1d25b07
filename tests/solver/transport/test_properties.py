"""What holds in any network, tried on seeded ones with every source, mixing and reaction."""

from math import pi

import numpy as np
import pytest

import pipenet as pn
from benchmarks.random_quality import random_hydraulics, random_quality
from tests.helpers import close
from tests.solver.transport.plants import AGE, MG, chemical

TRICKLES_IN_LOOPS = [980, 1230]
STACKED_TANKS_THAT_RUN_DRY = [300, 1094, 1114]


def qualities(result):
    return np.array([item.quality for item in (*result.nodes.values(), *result.links.values())])


def volume_of(link):
    is_line = isinstance(link, pn.Line)
    length = sum(getattr(part, "length", 0) for part in (link.parts if is_line else [link]))
    return length * pi / 4 * link.diameter**2 if length else 0.0


def held(network, result):
    """At each report time, by the results alone."""
    pipes = sum(volume_of(link) * result.links[name].quality for name, link in network.links.items())
    tanks = [result.nodes[name] for name, node in network.nodes.items() if isinstance(node, pn.Tank)]
    return pipes + sum(tank.volume * tank.quality for tank in tanks)


@pytest.mark.parametrize("seed", [*range(40), *TRICKLES_IN_LOOPS, *STACKED_TANKS_THAT_RUN_DRY])
def test_mass_is_conserved_and_values_stay_in_bounds(seed):
    network = random_quality(seed)
    result = network.simulate()
    assert abs(result.mass_balance.error) < 1e-9
    most = {"age": result.time * (1 + 1e-4), "trace": 1 + 1e-9, "chemical": np.inf}[network.quality.kind]
    values = qualities(result)
    assert np.all((values >= 0) & (values <= most))


@pytest.mark.parametrize("seed", range(40))
def test_a_steady_state_conserves_mass(seed):
    assert abs(random_quality(seed).solve().mass_balance.error) < 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_the_balance_holds_what_the_pipes_and_tanks_show(seed):
    network = random_quality(seed)
    for name, node in list(network.nodes.items()):
        if isinstance(node, pn.Tank):  # any other kind shows what leaves it, and not its mean
            network.set({f"{name}.mixing": "stirred", f"{name}.mixing_fraction": None})
    result = network.simulate()
    amounts, balance = held(network, result), result.mass_balance
    assert [balance.initial, balance.final] == close([amounts[0], amounts[-1]], 1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_one_concentration_everywhere_stays_so(seed):
    network = random_hydraulics(seed)
    network.quality = chemical(initial=MG)
    network.set({f"{name}.quality": MG for name in network.nodes})
    assert qualities(network.simulate()) == close(MG, 1e-9)


@pytest.mark.parametrize("seed", range(1, 12, 2))
def test_twice_the_supply_gives_twice_the_concentration(seed):
    network = random_hydraulics(seed)
    network.quality = chemical(bulk_rate="-5 1/d", wall_rate="-1 m/d")
    sources = [name for name, node in network.nodes.items() if not isinstance(node, pn.Junction)]
    network.set({f"{name}.quality": MG for name in sources})
    once = qualities(network.simulate())
    network.set({f"{name}.quality": 2 * MG for name in sources})
    assert once.max() > MG / 2
    assert qualities(network.simulate()) == close(2 * once, abs=1e-4 * MG)


@pytest.mark.parametrize("seed", range(6))
def test_following_a_quality_leaves_the_flows_alone(seed):
    network = random_hydraulics(seed)
    without = network.simulate()
    network.quality = AGE
    result = network.simulate()
    for name, link in without.links.items():
        assert result.links[name].flow == close(link.flow, 1e-9)


@pytest.mark.parametrize("seed", [1, 3, 5])
def test_the_interpreter_agrees_with_the_compiled_code(seed, interpreted):
    compiled = qualities(random_quality(seed).simulate("1 h"))
    with interpreted():
        assert qualities(random_quality(seed).simulate("1 h")) == close(compiled, abs=1e-4 * compiled.max())
