"""The first seeds of benchmarks/random_rules.py."""

from importlib.util import find_spec

import pytest

if not find_spec("epanet"):
    pytest.skip("needs the `peers` extra: owa-epanet", allow_module_level=True)

import pipenet as pn
from benchmarks import random_rules
from benchmarks.random_inp import random_inp


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("way", [random_rules.as_read, random_rules.as_written_back])
def test_random_inp_files(way, seed, tmp_path):
    assert way(seed, tmp_path).startswith(random_rules.AGREES)


@pytest.mark.parametrize("seed", range(12))
def test_random_networks_with_our_own_controls(seed, tmp_path):
    assert random_rules.own_controls_written(seed, tmp_path) == random_rules.AGREES


@pytest.mark.parametrize(
    ("seed", "fault"),
    [(124, "pressure, on a GPV"), (268, "pressure, on a PCV"), (234, "full tank"), (1669, "full tank")],
)
def test_where_epanet_errs_it_agrees_on_the_file_that_we_write(seed, fault, tmp_path):
    assert fault in random_rules.as_read(seed, tmp_path)
    assert random_rules.as_written_back(seed, tmp_path) == random_rules.AGREES


def test_a_difference_that_is_ours_is_not_put_down_to_epanet(tmp_path):
    (path := tmp_path / "a.inp").write_text(random_inp(234))
    network = pn.load(path)
    network.set("options.demand_multiplier", 1.05)
    assert random_rules.verdict(path, network) == random_rules.DIFFERS


@pytest.mark.parametrize("seed", [447, 843])
def test_a_tank_that_bounces_on_its_floor_keeps_step_with_epanet(seed, tmp_path):
    assert random_rules.as_read(seed, tmp_path) == random_rules.AGREES
