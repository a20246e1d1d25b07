"""Imports follow the table in docs/architecture.md."""

import ast

import pytest

from pipenet.components.base import TYPES, is_built_in
from tests.helpers import ROOT

PACKAGE = ROOT / "pipenet"
BASICS = {"errors", "physics", "units", "parameters"}
CORE = (
    {path.stem for path in PACKAGE.glob("[a-z]*.py")} | BASICS | {"components", "model", "display", "solver"}
)
MAY_IMPORT = {
    "physics": {"errors"},
    "units": BASICS,
    "components": BASICS,
    "solver": CORE,
    "formats": CORE,
    "display": CORE | {"formats"},
    "studies": CORE | {"formats"},
    "plots": CORE | {"formats", "studies", "__version__"},
    "cli": CORE | {"formats", "studies", "plots", "__version__"},
}
EXCEPTIONS = {"network.py": {"formats"}, "result.py": {"formats"}, "parameters/columns.py": {"components"}}


def imports(path):
    """Each imported name in full, such as pipenet.errors.InputError."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "imports are absolute"
            module = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (module + alias.name for alias in node.names)


def test_each_layer_imports_only_those_under_it():
    wrong = []
    for path in set(PACKAGE.rglob("*.py")) - set(PACKAGE.glob("__*.py")):
        place = path.relative_to(PACKAGE)
        layer = place.parts[0]
        allowed = {layer, *MAY_IMPORT.get(layer, CORE), *EXCEPTIONS.get(place.as_posix(), ())}
        ours = [name for name in imports(path) if name.startswith("pipenet.")]
        wrong += [f"{place}: {name}" for name in ours if name.split(".")[1] not in allowed]
    assert wrong == []


@pytest.mark.parametrize("path", sorted(PACKAGE.glob("solver/**/*.py")), ids=lambda path: path.stem)
def test_the_solver_names_no_type_of_component(path):
    types = {cls for cls in TYPES.values() if is_built_in(cls)}
    for name in imports(path):
        module, _, item = name.rpartition(".")
        assert module not in {cls.__module__ for cls in types}
        assert item not in {cls.__name__ for cls in types}
