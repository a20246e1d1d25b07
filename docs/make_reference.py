"""Writes components.md from the declarations, and adds any new ones to the list of public names.

Run it after changing one: python docs/make_reference.py
"""

from pathlib import Path

import pipenet as pn
from pipenet.components.base import TYPES, Link, Node, is_built_in
from pipenet.components.fittings.local_loss import RANGE_OF_K, LocalLoss
from pipenet.model.controls import Control
from pipenet.model.schedule import Pattern
from pipenet.parameters.declared import Declared, parameters_of
from pipenet.parameters.describing import choices_text, default_text, description_of
from pipenet.parameters.nested import ListOf, Nested
from pipenet.physics import materials

PAGE = Path(__file__).with_name("components.md")
PUBLIC_NAMES = Path(__file__).parents[1] / "tests" / "data" / "public_api.txt"
OPENING = """# Component reference

`python docs/make_reference.py` writes this page from the declarations in `pipenet/components/`.

A type such as `check_valve` is the class `pipenet.CheckValve`, with the same parameters as keywords.
A law outside its range draws a warning [where that matters](warnings.md#laws-outside-their-range).
A control can change the parameters marked ↻ during a run. Crane's f_T is the fully turbulent friction
factor of clean steel pipe of that bore. Handbook coefficients are taken from restatements, such as the
`fluids` library's, and not from the books themselves."""
SECTIONS = {
    "fluid": pn.Fluid,
    "options": pn.Options,
    "simulation": pn.Simulation,
    "quality": pn.Quality,
    "heat": pn.Heat,
    "patterns": Pattern,
    "controls": Control,
}


def table(heading, rows):
    lines = [heading, ["---"] * len(heading), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def rows(cls, but=(), prefix=""):
    for name, parameter in parameters_of(cls).items():
        if name in but:
            continue
        is_fixed = not issubclass(cls, Node | Link) or (cls is pn.Tank and name != "heat_input")
        mark = " ↻" * (parameter.adjustable and not is_fixed)
        listed_at = "pipes.md#materials-of-layers" if cls is pn.Layer else "#materials"
        allowed = f"a [material]({listed_at})" if name == "material" else parameter.allowed()
        yield [f"`{prefix}{name}`{mark}", parameter.meaning, allowed, default_text(parameter)]
        inner = parameter.item if isinstance(parameter, ListOf) else parameter
        if isinstance(inner, Nested):
            yield from rows(inner.kind, prefix=f"{name}.")


def parameters(cls, but=()):
    found = list(rows(cls, but))
    return found and table(["parameter", "meaning", "value", "default"], found)


def shared(cls, base):
    return [key for key, parameter in parameters_of(base).items() if parameters_of(cls).get(key) is parameter]


def entry(title, cls, base=None):
    """Leaves out what it shares with `base`, or with all fittings."""
    but = shared(cls, base) if base else []
    notes = list(choices_text(cls))
    if issubclass(cls, LocalLoss):
        but = shared(cls, LocalLoss)
        notes.insert(0, "It takes the [parameters of fittings](#parameters-of-fittings).")
    source, holds = getattr(cls, "source", ""), getattr(cls, "_holds", "")
    if not isinstance(source, str):  # the parameter of that name, in `quality`
        source = ""
    if issubclass(cls, LocalLoss):
        holds = holds.removeprefix(RANGE_OF_K).strip()
        if cls._low_reynolds_k is not LocalLoss._low_reynolds_k:
            source += f" For `low_reynolds`: {cls._low_reynolds_source}."
    return [
        f"### {title}",
        description_of(cls),
        " ".join(notes),
        parameters(cls, but),
        holds and f"Range: {holds}",
        source and f"Source: {source}",
    ]


def family(base, title, opening):
    names = {}
    for name, cls in sorted(TYPES.items()):
        if is_built_in(cls) and issubclass(cls, base):
            names.setdefault(cls, []).append(name)
    ordered = sorted(names, key=lambda cls: cls.type_name)
    yield f"## {title}"
    yield ", ".join(f"[{cls.type_name}](#{cls.type_name})" for cls in ordered)
    yield from (opening, parameters(base))
    for cls in ordered:
        heading, text, *rest = entry(cls.type_name, cls, base)
        aliases = "".join(f" Also spelt `{name}`." for name in names[cls] if name != cls.type_name)
        yield from (heading, text + aliases, *rest)


def page():
    by_roughness = {}
    for name, roughness in materials.ROUGHNESS.items():
        by_roughness.setdefault(f"{1e3 * roughness:g}", []).append(f"`{name}`")
    blocks = [
        OPENING,
        *family(Node, "Nodes", "Every node takes these:"),
        *family(Link, "Links", "Every link takes `from`, `to` and these:"),
        "## Parameters of fittings",
        parameters(LocalLoss, parameters_of(Link)),
        f"Range: {RANGE_OF_K}",
        "## Other sections",
        *(block for title, cls in SECTIONS.items() for block in entry(title, cls)),
        "## Materials",
        table(["material", "roughness (mm)"], [[", ".join(v), k] for k, v in by_roughness.items()]),
        f"Source: {materials.SOURCE}",
    ]
    return "\n\n".join(filter(None, blocks)) + "\n"


def declared_names():
    """Each exported class's parameters with their defaults, and each `type` that a file may give."""
    for name in pn.__all__:
        if isinstance(cls := getattr(pn, name), type) and issubclass(cls, Declared):
            for key, parameter in parameters_of(cls).items():
                yield f"{name}({key}{'' if parameter.default is None else f'={parameter.default!r}'})"
    yield from (f"type: {name}" for name, cls in TYPES.items() if is_built_in(cls))


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
    names = {*PUBLIC_NAMES.read_text("utf-8").splitlines(), *declared_names()}
    PUBLIC_NAMES.write_text("\n".join(sorted(names)) + "\n", "utf-8")
