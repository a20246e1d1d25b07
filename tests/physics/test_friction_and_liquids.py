import numpy as np
import pytest
from fluids import friction as peer

import pipenet as pn
from pipenet.physics import friction, liquids
from tests.helpers import AREA, PIPE, chain, close


def factor_of(law, roughness):
    """From Re to f·Re and d(f·Re²)/dRe, for a round pipe."""
    loss = friction.darcy_loss(law, 2300, 4000, roughness=[roughness], laminar_constant=64.0)
    return lambda reynolds: loss.factor(0, reynolds)


@pytest.mark.parametrize("roughness", [0, 1e-6, 1e-3, 0.05])
def test_friction_factors_against_fluids(roughness):
    reynolds = np.geomspace(4000, 1e9, 30)
    for law, theirs, share in [
        ("colebrook", peer.Clamond, 1e-13),
        ("haaland", peer.Haaland, 1e-13),
        ("churchill", peer.Churchill_1977, 1e-13),
        ("swamee_jain", peer.Swamee_Jain_1976, 1e-5),  # fluids has (6.97/Re)^0.9 for 5.74/Re^0.9
    ]:
        factor = factor_of(law, roughness)
        assert factor(reynolds)[0] / reynolds == close([theirs(re, roughness) for re in reynolds], share, 0)


def test_the_transition_is_smooth_at_both_ends():
    factor = factor_of("colebrook", 1e-3)
    below, above = (np.array(factor(np.array([2300, 4000]) + step)) for step in (-1e-6, 1e-6))
    np.testing.assert_allclose(below, above, rtol=1e-6)


@pytest.mark.parametrize("celsius", [1, 20, 60, 99, 150])
def test_water_against_coolprop(celsius):
    from CoolProp.CoolProp import PropsSI

    expected = [PropsSI(key, "T", celsius + 273.15, "Q", 0, "Water") for key in "DVP"]
    assert list(liquids.properties("water", celsius + 273.15)) == close(expected, 1e-3)


@pytest.mark.parametrize("name", ["ethylene_glycol", "propylene_glycol"])
@pytest.mark.parametrize("fraction", [0.0, 0.25, 0.6])
def test_glycols_against_coolprop_from_freezing_to_boiling(name, fraction):
    from CoolProp.CoolProp import PropsSI

    code = f"INCOMP::{liquids._SOLUTIONS[name].code}[{fraction:.8f}]"
    for kelvin, within in (PropsSI("T_freeze", code), 3e-4), (280, 1e-6), (373.15, 1e-6):
        expected = [PropsSI(key, "T", kelvin, "P", 3e5, code) for key in "DV"]
        assert list(liquids.properties(name, kelvin, fraction)[:2]) == close(expected, within)


def test_hot_water():
    result = chain(
        pn.Junction(demand=-AREA), PIPE, fluid=pn.Fluid(name="water", temperature="80 degC")
    ).solve()
    assert result.links["ab"].reynolds == close(274478.181, 1e-4)


@pytest.mark.parametrize("name", liquids.LIQUIDS)
def test_every_named_liquid_is_a_liquid(name):
    fraction = 0.1 if name in liquids._SOLUTIONS else None
    density, viscosity, vapor = liquids.properties(name, 293.15, fraction)
    assert 450 < density < 1150
    assert 5e-5 < viscosity < 2e-3
    assert 10 < vapor < 1e6


def test_a_frozen_mixture_is_refused():
    with pytest.raises(pn.InputError, match="known as a liquid from"):
        pn.Fluid(name="ethylene_glycol", fraction=0.3, temperature="-30 degC")
