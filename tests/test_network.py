"""The Python interface."""

import pickle

import numpy as np
import pandas as pd
import pint
import pytest

import pipenet as pn
from benchmarks.large_networks import grid
from benchmarks.reference_cases import example
from tests.helpers import PIPE, build, chain, close

Q = pint.get_application_registry().Quantity


def test_running_leaves_the_network_alone_and_both_can_be_pickled():
    network = example("sump")
    result = network.run()
    assert pickle.loads(pickle.dumps(network)) == example("sump")
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_bulk_adding_from_a_table_equals_adding_one_by_one():
    table = pd.DataFrame(
        {"from": ["a", "b"], "to": ["b", "c"], "length": [100.0, 50.0], "k": [np.nan, 2]}, ["ab", "bc"]
    )
    network = build({"a": 10}, {})
    network.add_nodes(["b", "c"], pn.Junction, demand=Q(np.array([1.0, 2.0]), "L/s"))
    network.add_links(
        table.index,
        table["from"],
        table["to"],
        pn.Pipe,
        length=table["length"],
        k=table["k"],
        diameter="100 mm",
        friction_factor=0.02,
    )
    assert dict(network.links) == {"ab": PIPE, "bc": PIPE.replace(length=50, k=2)}
    assert network.solve().links["ab"].flow == close(0.003)


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (
            lambda net: net.add_nodes(["x", "y"], pn.Tank, level=1, area=np.array([1.0, -1])),
            "y: area: must be above 0",
        ),
        (lambda net: net.add_node("a", pn.Junction()), "already a node"),
        (lambda net: net.add_link("p", "a", "z", PIPE), "there is no node 'z'"),
        (lambda net: net.add_link("p", "a", "b", pn.Pipe(length=1, diameter=1)), "p: needs roughness"),
        (lambda net: net.set("ab.diameter", "3 kg"), "ab: diameter"),
        (lambda net: net.remove("a"), "remove its link 'ab' first"),
        (lambda net: net.simulate(), "needs a duration"),
    ],
)
def test_a_refused_edit_changes_nothing(act, message):
    network = chain(10, PIPE)
    with pytest.raises(pn.InputError, match=message):
        act(network)
    assert network == chain(10, PIPE)


def test_a_network_of_thousands_is_saved_whole(tmp_path):
    grid(50).save(tmp_path / "grid.yaml")
    assert pn.load(tmp_path / "grid.yaml") == grid(50)
