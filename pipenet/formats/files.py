"""Opens and saves a network in the format that its name calls for."""

from __future__ import annotations

from pathlib import Path

from pipenet.errors import InputError, Problem, located
from pipenet.formats.inp.reader import read_inp
from pipenet.formats.inp.writing.writer import inp_text
from pipenet.formats.text import LARGEST_FILE, naming_encoding, read_text, write_atomic
from pipenet.formats.yaml_reader import read_yaml
from pipenet.formats.yaml_writer import yaml_text
from pipenet.model.model import Model
from pipenet.parameters.collector import collector_paused


def load_model(path: Path) -> Model:
    """Read a network from YAML, or from an EPANET file if `path` ends in .inp."""
    try:
        with collector_paused(), naming_encoding(path):
            if _is_epanet(path):
                model = read_inp(read_text(path))
                model.bare_numbers_are_si = False
                return model
            return read_yaml(read_text(path), path.parent)
    except InputError as error:
        raise InputError(*sorted(located(error, file=str(path)), key=lambda p: p.line or 0)) from None


@collector_paused()
def save_model(model: Model, path: Path) -> list[str]:
    if _is_epanet(path):
        text, notices = inp_text(model)
    else:
        text, notices = yaml_text(model), []
    if len(text.encode("utf-8", "replace")) > LARGEST_FILE:
        message = f"would be larger than the limit of {LARGEST_FILE // 10**6} MB, and could not be opened"
        raise InputError(Problem(message, file=str(path)))
    write_atomic(path, text)
    return notices


def _is_epanet(path: Path) -> bool:
    return path.suffix.lower() == ".inp"
