"""The kernels, interpreted and compiled."""

import numpy as np

import pipenet as pn
from benchmarks.large_networks import grid
from pipenet.physics.kernels import Kernel
from tests.helpers import PIPE


def test_compiled_kernels_give_what_interpreted_ones_do(monkeypatch):
    network = grid(30)
    network.add_node("zone", pn.Junction(demand=0.01))
    network.add_link("prv", "450", "zone", pn.PressureReducingValve(diameter=0.2, setting="50 m", k=1))
    network.add_link("old", "1", "800", PIPE.replace(hazen_williams=100))
    with monkeypatch.context() as patch:
        patch.setattr(Kernel, "compile", lambda self: None)
        for kernel in Kernel.all:
            patch.setattr(kernel, "best", kernel.plain)
        plain = network.solve()
    for kernel in Kernel.all:
        monkeypatch.setattr(kernel, "best", kernel.best)  # to be put back afterwards
        kernel.compile()
    assert plain.links["prv"].status == "active"
    np.testing.assert_allclose(network.solve().to_frame()["flow"], plain.to_frame()["flow"], atol=1e-11)
