"""A network from an .inp file."""

from __future__ import annotations

from pipenet.components.base import Component
from pipenet.errors import InputError
from pipenet.formats.inp.drawing import read_drawing
from pipenet.formats.inp.elements import Draft, Elements
from pipenet.formats.inp.energy import Energy
from pipenet.formats.inp.logic import Logic
from pipenet.formats.inp.options import FileOptions
from pipenet.formats.inp.quality import WaterQuality
from pipenet.formats.inp.sections import QuotingRow, Sections
from pipenet.model.editing import add_pattern
from pipenet.model.model import Model
from pipenet.parameters.declared import parameters_of, read_as, require_complete
from pipenet.units import Reader


def read_inp(text: str) -> Model:
    try:
        return _model(Sections(text))
    except InputError:  # once more, so that the messages quote the file's numbers and not their SI values
        return _model(Sections(text, QuotingRow))


def _model(sections: Sections) -> Model:
    options = FileOptions(sections)
    elements = Elements(sections, options)
    read_drawing(sections, elements)
    energy = Energy(sections, elements)
    logic = Logic(sections, elements)
    model = Model(title=sections.title[0] if sections.title else "", typed_units=options.scales.tally)
    water = WaterQuality(sections, elements, options)
    if water.quality:
        model.quality = water.quality
        model.typed_units |= water.scales.tally
    try:
        model.fluid = options.fluid()
        model.options = options.options().replace(**energy.options)
        model.simulation = options.simulation()
    except InputError as error:
        sections.note(error, "[OPTIONS] or [TIMES]", None)
    _add_patterns(model, sections, elements, options)
    _add_components(model, sections, elements, logic.links)
    if not elements.nodes and not sections.problems:
        raise InputError("holds no network: it has no [JUNCTIONS], [RESERVOIRS] or [TANKS]")
    if sections.problems:
        raise InputError(*sections.problems)
    model.rules = logic.rules()
    if logic.disabled:
        sections.notice(f"{logic.disabled} disabled controls or rules are left out")
    if sections.rows.get("ROUGHNESS"):
        sections.notice("[ROUGHNESS] is passed over, as it is by EPANET 2")
    model.notices = sections.notices()
    return model


def _add_patterns(model: Model, sections: Sections, elements: Elements, options: FileOptions) -> None:
    patterns, simulation = elements.patterns, model.simulation
    if (
        not patterns
        and simulation
        and simulation.duration
        and (options.pattern_step % simulation.report_step or options.pattern_start)
    ):
        patterns = {"constant": [1.0]}  # EPANET ends a step at each pattern time, even with no pattern
    for name, values in patterns.items():
        try:
            add_pattern(model, name, values or [1.0], options.pattern_step, options.pattern_start or None)
        except InputError as error:
            sections.note(
                error,
                None,
                next((row.line for row in sections.rows["PATTERNS"] if row.words[0] == name), None),
            )


def _add_components(model: Model, sections: Sections, elements: Elements, watched: set[str]) -> None:
    reader = Reader()

    def made(draft: Draft) -> Component:
        values = draft.values
        for key, plain in ("status", "open"), ("speed", 1.0), ("regulating", True):
            if values.get(key) == plain:
                del values[key]
        if draft.name not in watched:  # only controls and rules care how EPANET sees a valve
            values.pop("epanet_status", None)
        elif draft.epanet_type.word == "TCV" and draft.minor_loss:
            values["epanet_minor_loss"] = draft.minor_loss
        if values.get("pattern") and "speed" in parameters_of(draft.kind):
            # The pattern gives the speed itself.
            values |= {"speed": None, "status": None}
        component = read_as(draft.kind, values, reader)
        require_complete(component)
        return component

    for drafts in elements.nodes, elements.links:
        for name, draft in drafts.items():
            try:
                if not draft.sound:
                    continue
                if drafts is elements.nodes:
                    model.nodes[name] = made(draft)  # type: ignore[assignment]
                elif draft.ends[0] == draft.ends[1]:
                    raise InputError("a link must join two different nodes")
                else:
                    model.links[name], model.ends[name] = made(draft), draft.ends  # type: ignore[assignment]
            except InputError as error:
                sections.note(error, name, draft.line)
