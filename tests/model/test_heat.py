import pickle

import pytest

import pipenet as pn
from pipenet.network import model_of
from tests.helpers import PIPE, chain, close

NODES = "nodes: {a: {type: reservoir, head: 1 m}}\n"


def loaded(tmp_path, text):
    (tmp_path / "heat.yaml").write_text(text, "utf-8")
    return pn.load(tmp_path / "heat.yaml")


def saved_and_loaded(tmp_path, network):
    network.save(tmp_path / "saved.yaml")
    return pn.load(tmp_path / "saved.yaml")


@pytest.mark.parametrize(
    ("text", "heat"),
    [
        ("", None),
        ("heat:\n", pn.Heat()),
        ("heat: {}\n", pn.Heat()),
        ("heat: {ambient: 10 degC, friction: no}\n", pn.Heat(ambient=283.15, friction=False)),
    ],
)
def test_the_section_survives_a_file_and_a_graph(tmp_path, text, heat):
    network = loaded(tmp_path, text + NODES)
    assert network.heat == heat
    assert saved_and_loaded(tmp_path, network).heat == heat
    assert pn.Network.from_graph(network.graph).heat == heat


def test_a_path_turns_it_on():
    network = chain(1, PIPE)
    assert pn.Network.from_graph(network.graph).heat is None
    network.set("heat.ambient", "50 degF")
    assert pn.Network.from_graph(network.graph).get("heat.ambient") == close(283.15)


def test_a_model_that_was_pickled_without_it_has_none():
    model = model_of(chain(1, PIPE))
    old = type(model).__new__(type(model))
    vars(old).update({key: value for key, value in model.__getstate__().items() if key != "heat"})
    assert pickle.loads(pickle.dumps(old)) == model
