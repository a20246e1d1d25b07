"""What machine code does for itself, against numpy."""

import gc

import numpy as np
import pytest

import pipenet as pn
from pipenet.components.law import Law
from pipenet.physics import friction
from pipenet.physics.losses import PowerLoss, power_loss
from pipenet.solver.arrays.links import Block, Links, _find_scales
from tests.helpers import chain, close

FLOWS = np.geomspace(1e-12, 1e4, 1001)


def compiled_slopes(loss):
    """`Links` finds each law's slope at its typical flow."""
    ends = np.zeros(len(FLOWS), np.intp)
    return Links([Block(ends, ends, Law(loss=loss, typical_flow=FLOWS))], np.zeros(1)).typical_slope


@pytest.mark.parametrize("exponent", [0.2, 1.0, 1.852, 2.0, 10.0])
def test_powers(exponent):
    slopes = compiled_slopes(power_loss(np.ones(len(FLOWS)), exponent))
    np.testing.assert_allclose(slopes, exponent * FLOWS ** (exponent - 1), rtol=2e-13)


@pytest.mark.parametrize("law", friction.FRICTION_LAWS)
@pytest.mark.parametrize("roughness", [0.0, 1e-4, 0.05])
def test_friction(law, roughness):
    columns = {"scale": 1.0, "reynolds_per_flow": 1e6, "laminar_constant": 64.0}
    loss = friction.darcy_loss(law, 2300.0, 4000.0, roughness=np.full(len(FLOWS), roughness), **columns)
    np.testing.assert_allclose(compiled_slopes(loss), loss(FLOWS)[1], rtol=1e-11)


def test_an_error_in_a_users_law_comes_out_whole():
    calls = []

    class Faulty(pn.Link):
        @classmethod
        def law(cls, members, site):
            def loss(flow):
                calls.append(flow)
                if len(calls) == 3:  # by now the iteration is under way
                    raise ZeroDivisionError("of my own")
                return 1000 * flow * np.abs(flow), 2000 * np.abs(flow)

            return pn.Law(loss=loss, typical_flow=0.01)

    network = chain(10, Faulty())
    with pytest.raises(ZeroDivisionError, match="of my own"):
        network.solve()
    assert network.solve().links["ab"].flow == close(0.1)


@pytest.mark.parametrize("array", [np.zeros(4, np.float32), np.zeros(8)[::2]])
def test_an_array_that_machine_code_would_misread_is_refused(array):
    with pytest.raises(TypeError, match="a kernel needs Floats"):
        PowerLoss(resistance=array)


def test_a_struct_of_another_kind_is_refused():
    with pytest.raises(Exception, match="Links"):
        _find_scales(PowerLoss(), PowerLoss())


def test_a_copy_keeps_its_arrays_alive():
    copy = power_loss(np.full(len(FLOWS), 3.0), 2.0).copy()
    gc.collect()
    litter = [np.full(len(FLOWS), np.nan) for _ in range(20)]
    assert (compiled_slopes(copy), len(litter)) == (close(6 * FLOWS), 20)
