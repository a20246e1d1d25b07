"""Tables for notebooks and the report."""

import pipenet as pn
from benchmarks.reference_cases import example
from pipenet.display.inputs import assumptions
from pipenet.network import model_of
from tests.helpers import build, chain
from tests.model.test_warnings import ROUGH


def test_notebook_displays_keep_names_as_text():
    network = build({"<b>": 10, "c": 0}, {"p": ("<b>", "c")})
    for html in network._repr_html_(), network.solve()._repr_html_():
        assert "<td>&lt;b&gt;</td>" in html


def test_a_parameter_in_a_warning_is_set_as_code_in_html():
    network = chain(1, ROUGH)
    network.set("fluid.temperature", "30 C")
    assert "<code>temperature</code> has no effect" in network.solve()._repr_html_()


def test_the_assumptions_are_only_those_applied():
    plain = " ".join(assumptions(model_of(example("sprinkler_grid"))))
    assert "All pipes follow the Hazen-Williams formula" in plain
    assert not [word for word in ("Darby", "Colebrook", "Roughness") if word in plain]
    viscous = " ".join(assumptions(model_of(chain(1, ROUGH, pn.Bend(diameter=0.1, low_reynolds=True)))))
    assert "Darby" in viscous
    assert not [word for word in ("Crane", "Hazen") if word in viscous]
