"""The changes to a network that flags ask for: `--set`, and the flags that stand for one `--set`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pipenet.cli.flags import Flags, note
from pipenet.cli.heat import drops_heat
from pipenet.cli.quality import quality_changes
from pipenet.errors import InputError, about, shown
from pipenet.model.addresses import Address
from pipenet.model.model import Model
from pipenet.model.paths import address_of, holder_of, parameter_at, set_values
from pipenet.model.quality import KIND_ADDRESS
from pipenet.parameters.declared import declaration_of

_SHORTHANDS = {
    "duration": ".simulation.duration",
    "method": ".simulation.method",
    "tolerance": ".options.tolerance",
}
_CONVERTING = (".fluid", ".options")
"""Other values may be converted through these, as a pressure given in metres is."""
_FOLLOWED = (KIND_ADDRESS, KIND_ADDRESS._replace(key="source"))
"""These tell what a quality with no unit is."""


class Change(NamedTuple):
    flag: str
    """As it was typed."""
    path: str
    value: str
    address: Address


def apply_changes(flags: Flags, model: Model) -> None:
    changes: dict[Address, Change] = {}
    for change in _changes(flags, model):
        first = changes.setdefault(change.address, change)
        if not _agree(first, change, model):
            raise InputError(f"{first.flag} and {change.flag} give one parameter two values; give only one")
    if drops_heat(flags):
        for change in changes.values():
            _require_heat_allowed(flags, change.flag, change.address)
        model.heat = None
    settings = [change for change in changes.values() if change.address.name in _CONVERTING]
    settings += [changes[address] for address in _FOLLOWED if address in changes]
    for group in settings, [change for change in changes.values() if change not in settings]:
        with about("--set"):
            set_values(model, {change.path: change.value for change in group}, model.file_reader())


def note_overwritten(flags: Flags, model: Model, paths: Iterable[str], study: str) -> None:
    """Say so if a flag sets what a study is about to vary, or sets it another way, as a size does a bore."""
    for path in paths:
        varied = address_of(model, path)
        _require_heat_allowed(flags, path, varied)
        keys = {varied.key} | declaration_of(type(holder_of(model, varied))).rivals(varied.key)
        for change in _changes(flags, model):
            if change.address._replace(key=varied.key) == varied and change.address.key in keys:
                note(f"{change.flag} has no effect, as {study} sets {path}")


def _require_heat_allowed(flags: Flags, what: str, address: Address) -> None:
    if drops_heat(flags) and address.name == ".heat":
        raise InputError(f"{what} would bring back the section that --no-heat takes away; give only one")


def _changes(flags: Flags, model: Model) -> Iterator[Change]:
    for text in flags.set:
        with about("--set"):
            path, equals, value = (part.strip() for part in text.partition("="))
            if not (equals and value):
                raise InputError(f"{shown(text)} must be like pump.speed=0.9")
            address = address_of(model, path)
        yield Change(f"--set {shown(text)}", path, value, address)
    for flag, path in _SHORTHANDS.items():
        if getattr(flags, flag, None) is not None:
            value = getattr(flags, flag)
            yield Change(f"--{flag} {shown(value)}", path, value, address_of(model, path))
    for flag, path, value in quality_changes(flags, model):
        yield Change(flag, path, value, address_of(model, path))


def _agree(first: Change, second: Change, model: Model) -> bool:
    if first.value == second.value:
        return True
    parameter = parameter_at(model, first.path)
    reader = model.file_reader()
    with about("--set", first.path):
        return parameter.read(first.value, reader) == parameter.read(second.value, reader)
