"""Which unit each kind of quantity is shown in: by a system, as a file was typed, or as the user asks."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import isclose

from pipenet.errors import InputError, about, shown, suggestion
from pipenet.units.reader import Reader, Tally, unit_named
from pipenet.units.spellings import si_unit

SYSTEMS = ("si", "us")
AS_TYPED = "file"
_OF_SYSTEM = {  # for each system, from small to large
    "length": ("m", "ft"),
    "diameter": ("mm", "in"),
    "head": ("m", "ft"),
    "head_difference": ("m", "ft"),
    "gradient": ("m/km", "ft/100ft"),
    "area": ("m²", "ft²"),
    "volume": ("L m³", "gal"),
    "flow": ("mL/s L/s", "gpm"),
    "k_factor": ("L/min/bar^0.5", "gpm/psi^0.5"),
    "velocity": ("m/s", "ft/s"),
    "acceleration": ("m/s²", "ft/s²"),
    "pressure": ("kPa", "psi"),
    "pressure_difference": ("kPa", "psi"),
    "absolute_pressure": ("kPa", "psia"),
    "modulus": ("GPa", "ksi"),
    "inertia": ("kg·m²", "lb·ft²"),
    "density": ("kg/m³", "lb/ft³"),
    "viscosity": ("cP", "cP"),
    "kinematic_viscosity": ("cSt", "cSt"),
    "temperature": ("°C", "°F"),
    "power": ("W kW", "hp"),
    "energy": ("kWh", "kWh"),
    "time": ("s h", "s h"),
    "clock": ("h", "h"),
    "angle": ("deg", "deg"),
    "rotation": ("rpm", "rpm"),
    "concentration": ("mg/L", "mg/L"),
    "age": ("s h", "s h"),
    "share": ("%", "%"),
    "mass": ("g kg", "lb"),
    "dose_rate": ("g/h", "lb/d"),
    "rate": ("1/d", "1/d"),
    "zero_order_rate": ("mg/L/d", "mg/L/d"),
    "second_order_rate": ("L/mg/d", "L/mg/d"),
    "wall_rate": ("m/d", "ft/d"),
    "wall_flux": ("mg/m²/d", "mg/ft²/d"),
    "mass_flow": ("kg/s", "lb/h"),
    "heat": ("W kW", "Btu/h"),
    "heat_energy": ("kWh", "kBtu"),
    "heat_capacity": ("J/kg/K", "Btu/lb/°F"),
    "conductivity": ("W/m/K", "Btu/h/ft/°F"),
    "conductance": ("W/K", "Btu/h/°F"),
    "film": ("W/m²/K", "Btu/h/ft²/°F"),
    "temperature_difference": ("K", "°F"),
}
_LARGE_FROM = {
    "volume": 0.5,
    "flow": 1e-4,
    "power": 1e3,
    "heat": 1e3,
    "time": 7200.0,
    "age": 3600.0,
    "mass": 1.0,
}
_USUAL = {
    "length": "m ft mm cm in",
    "diameter": "mm in m cm",
    "flow": "L/s L/min L/h m³/s m³/h m³/d ML/d mL/s mL/min gpm gph cfs MGD",
    "pressure_difference": "Pa kPa MPa mbar bar psi m ft",
    "volume": "m³ L ML gal ft³",
    "power": "W kW MW hp",
    "temperature": "°C °F K",
    "temperature_difference": "K °F",
    "heat": "W kW MW Btu/h MBH kcal/h ton",
}
"""Each has many spellings, and is shown in this one. Other lengths, such as km, suit no result."""
_WIDER = {"pressure_difference": "pressure", "length": "head", "head_difference": "head"}
"""A kind that takes all the units of the first, and those that are marked gauge or the like."""
_US = re.compile(r"ft|^in$|gal|gp[mhd]|cf[sm]|mgd|afd|psi|lb|bbl|bpd", re.IGNORECASE)
_KINDS_BY_WORD = {
    **{
        kind: (kind,)
        for kind in _OF_SYSTEM
        if kind not in ("clock", "head_difference", "pressure_difference", "share")
    },
    "head": ("head", "head_difference"),
    "pressure": ("pressure", "pressure_difference"),
    "temperature": ("temperature", "temperature_difference"),
    "headloss": ("head_difference",),
    "pressure_drop": ("pressure_difference",),
    "level": ("length",),
    "loss_per_length": ("gradient",),
    "quality": (),  # its kind is the network's
}
"""What `flow` in `flow=m3/h` may be."""


@dataclass(frozen=True)
class Units:
    system: str = "si"
    """For each kind that has no unit `chosen`."""
    chosen: Mapping[str, str] = field(default_factory=dict)
    typed: Mapping[str, list[str]] = field(default_factory=dict)
    """All the units in which a file gives each kind, the commonest first."""
    reader: Reader = field(default_factory=Reader)
    """It knows the liquid, for a pressure in metres or a flow in kg/s."""
    factors: Mapping[str, float] = field(default_factory=dict)
    """In SI, of those units that the file's format rounds."""

    def unit(self, kind: str, size: float = float("inf")) -> str:
        """For values of a kind that reach `size` in SI."""
        if kind in self.chosen:
            return self.chosen[kind]
        if kind not in _OF_SYSTEM:
            return si_unit(kind)
        choices = _OF_SYSTEM[kind][SYSTEMS.index(self.system)].split()
        return choices[0 if 0 < size < _LARGE_FROM.get(kind, 0) else -1]

    def conversion(self, unit: str, kind: str) -> tuple[float, float]:
        """The scale and offset that turn a number of `unit` into SI."""
        if unit in self.factors:
            return self.factors[unit], 0.0
        return self.reader.conversion(unit, kind) if unit else (1.0, 0.0)


def kind_of_quality(measure: str) -> str:
    """As people read it. A trace is in %, where other fractions, such as a pump's speed, are plain."""
    return "share" if measure == "fraction" else measure


def as_units(units: Units | str | Mapping[str, str], of_file: Units | None = None) -> Units:
    """From words such as "us" or "si, flow=m3/h". What they leave open is as in the file, if there is one."""
    if isinstance(units, Units):
        return units
    if isinstance(units, Mapping):
        units = ",".join(f"{word}={unit}" for word, unit in units.items())
    result = of_file or Units()
    system, singles = _parsed(str(units))
    if system != AS_TYPED:
        result = Units(system, reader=result.reader)
    for word, unit in sorted(singles.items(), key=lambda item: -len(_KINDS_BY_WORD[item[0]])):
        kinds = _KINDS_BY_WORD[word] or (kind_of_quality(result.reader.quality),)
        with about("units", word):
            result.reader.conversion(unit, kinds[0])
        result = replace(
            result,
            chosen={**result.chosen, **{kind: tidy(unit, kind) for kind in kinds}},
            typed={kind: some for kind, some in result.typed.items() if kind not in kinds},
        )
    return result


def _parsed(text: str) -> tuple[str, dict[str, str]]:
    """The system, and the unit asked for under each word."""
    asked: dict[str, str] = {}
    for item in re.split(r"\s*[,;]\s*|\s+(?=\w+\s*=)", text.strip()):
        word, equals, unit = (part.strip() for part in item.partition("="))
        word = word.lower()
        if not equals and word in (*SYSTEMS, AS_TYPED):
            word, unit = "system", word
        elif not unit:
            raise InputError(f"units must be 'si', 'us', 'file' or like flow=m3/h, not {shown(item)}")
        elif word not in _KINDS_BY_WORD:
            raise InputError(f"units: there is no quantity {shown(word)}{suggestion(word, _KINDS_BY_WORD)}")
        if asked.setdefault(word, unit) != unit:
            raise InputError(
                f"units: the {word} is given twice, as {shown(asked[word])} and {shown(unit)}; give it once"
            )
    return asked.pop("system", AS_TYPED), asked


def units_of_file(tally: Tally, reader: Reader) -> Units:
    """Each kind in the unit that the file gives most often, and the rest in the same system."""
    typed, votes = defaultdict[str, list[str]](list), defaultdict[str, Counter[str]](Counter)
    for (kind, unit), count in Counter(tally).most_common():
        typed[kind].append(unit)
        if voted := _kind_voted_for(kind, unit):
            votes[voted][tidy(unit, voted)] += count
    chosen = {kind: counts.most_common(1)[0][0] for kind, counts in votes.items()}
    if "length" in chosen:
        chosen["head"] = chosen["head_difference"] = chosen["length"]
    if "pressure_difference" in chosen:
        chosen["pressure"] = chosen["pressure_difference"]
    if "temperature" in chosen:
        chosen["temperature_difference"] = tidy(chosen["temperature"], "temperature_difference")
    if "flow" in chosen and unit_named(chosen["flow"], "flow").dimension == "mass_flow":
        chosen.setdefault("mass_flow", chosen["flow"])
    telling = [chosen[kind] for kind in ("length", "flow", "pressure") if kind in chosen]
    is_us = 2 * sum(bool(_US.search(unit)) for unit in telling) > len(telling)
    return Units("us" if is_us else "si", chosen, dict(typed), reader)


def _kind_voted_for(kind: str, unit: str) -> str | None:
    """A coil's loss in kPa tells how its user thinks of pressures, and leaves heads as heights."""
    if kind.startswith("head") and unit_named(unit, kind).dimension not in ("length", "column"):
        return "pressure_difference"
    if kind.startswith("pressure"):
        return "pressure_difference"
    if kind.startswith(("head", "length", "diameter")):
        kind = "diameter" if kind == "diameter" else "length"
        return kind if tidy(unit, kind) in _USUAL[kind].split() else None
    return kind if kind in _OF_SYSTEM and kind not in ("time", "clock", "area", "absolute_pressure") else None


def tidy(unit: str, kind: str) -> str:
    """The usual spelling of a unit. For a pressure that may be marked gauge or absolute, it is unmarked.

    >>> tidy("m3/hr", "flow"), tidy("bara", "pressure_difference"), tidy("bara", "pressure")
    ('m³/h', 'bar', 'bara')
    """
    usual = _USUAL.get({"head": "length", "head_difference": "length"}.get(kind, kind))
    if usual is None:
        return unit
    given = unit_named(unit, _WIDER.get(kind, kind))
    dimension = {"gauge": "pressure", "absolute": "pressure", "column": "length"}.get(given.dimension)
    if dimension == "pressure" and kind != "pressure_difference":
        return unit
    for spelling in usual.split():
        known = unit_named(spelling, kind)
        if known.dimension == (dimension or given.dimension) and all(map(isclose, known[1:], given[1:])):
            return spelling
    return re.sub(r"\s*\(?(g|gauge|gage|a|abs|absolute)\)?$", "", unit, flags=re.I) if dimension else unit
