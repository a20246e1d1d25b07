"""A network as an .inp file. It is lowered to the components that EPANET has, spelt out, and tried."""

from __future__ import annotations

from pipenet.formats.inp.writing.drawing import write_drawing
from pipenet.formats.inp.writing.elements import write_links, write_nodes
from pipenet.formats.inp.writing.energy import write_energy
from pipenet.formats.inp.writing.heat import without_heat
from pipenet.formats.inp.writing.logic import write_logic
from pipenet.formats.inp.writing.lowering import Lowered
from pipenet.formats.inp.writing.options import write_options, write_times
from pipenet.formats.inp.writing.page import Page
from pipenet.formats.inp.writing.quality import write_quality
from pipenet.formats.inp.writing.switching import Switching
from pipenet.formats.inp.writing.trial import Trial, without_quality
from pipenet.model.heat_checks import involves_heat, require_sound_heat
from pipenet.model.model import Model
from pipenet.model.quality_checks import require_sound_quality
from pipenet.model.schedule import is_surge
from pipenet.solver.runner import STEADY, Runner


def inp_text(model: Model) -> tuple[str, list[str]]:
    """The text, and notices of what was approximated. Raises `InputError` for what EPANET cannot express."""
    require_sound_quality(model)
    if involves_heat(model):
        require_sound_heat(model)
    has_waves, model = is_surge(model.simulation), _without_waves(_with_fixed_starts(model))
    plain, notes_of_heat = without_heat(model)
    page, switching = Page(plain), Switching(plain)
    trial = Trial(model)  # with its heat, so that any flow which that moves gets a notice
    for text, name in notes_of_heat:
        page.note(text, name)
    if has_waves:
        page.note("EPANET has no surge, so the file runs with no inertia and no waves")
    lowered = Lowered(page, switching, trial.tanks_at_a_limit())
    write_nodes(page, lowered)
    write_links(page, lowered)
    write_energy(page, lowered)
    write_logic(page, lowered, switching, trial.first_changes)
    write_quality(page, lowered, trial)
    write_times(page, switching)
    write_options(page, lowered)
    write_drawing(page)
    text = page.text()
    trial.compare(page, text)
    return text, page.notices()


def _with_fixed_starts(model: Model) -> Model:
    """EPANET must be told the level at which a balanced tank starts."""
    if not model.layout.node_groups.any_gives("balanced"):
        return model
    fixed = model.copy()
    fixed.nodes = Runner(without_quality(model), settings=STEADY).model.nodes
    fixed.forget_layout(rewired=False)
    return fixed


def _without_waves(model: Model) -> Model:
    if not (model.simulation and model.simulation.method == "surge"):
        return model
    plain = model.copy()
    plain.simulation = model.simulation.replace(method="adaptive", step=None)
    return plain
