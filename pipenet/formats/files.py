"""Opens and saves a network in the format that its name calls for."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from pipenet.errors import InputError, Problem, located
from pipenet.formats.text import LARGEST_FILE, naming_encoding, read_text, write_atomic
from pipenet.network import Network
from pipenet.parameters.collector import collector_paused


def load(path: str | PathLike[str]) -> Network:
    """Read a network from YAML, or from an EPANET file if `path` ends in .inp."""
    path = Path(path)
    try:
        with collector_paused(), naming_encoding(path):
            if _is_epanet(path):
                from pipenet.formats.inp.reader import read_inp

                network = read_inp(read_text(path))
                network._bare = False
                return network
            from pipenet.formats.yaml_reader import read_yaml

            return read_yaml(read_text(path), path.parent)
    except InputError as error:
        raise InputError(*sorted(located(error, file=str(path)), key=lambda p: p.line or 0)) from None


@collector_paused()
def save(network: Network, path: str | PathLike[str]) -> list[str]:
    path = Path(path)
    if _is_epanet(path):
        from pipenet.formats.inp.writing.writer import inp_text

        text, notices = inp_text(network)
    else:
        from pipenet.formats.yaml_writer import yaml_text

        text, notices = yaml_text(network), []
    if len(text.encode("utf-8", "replace")) > LARGEST_FILE:
        message = f"would be larger than the limit of {LARGEST_FILE // 10**6} MB, and could not be opened"
        raise InputError(Problem(message, file=str(path)))
    write_atomic(path, text)
    return notices


def _is_epanet(path: Path) -> bool:
    return path.suffix.lower() == ".inp"
