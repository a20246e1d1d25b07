"""SI values in units that people read."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from math import isclose
from typing import Any

import numpy as np

from pipenet.units.choice import Units, as_units, tidy
from pipenet.units.reader import Reader
from pipenet.units.spellings import si_unit

ROUND_OFF_OF = {
    "flow": 1e-15,
    "velocity": 1e-12,
    "volume": 1e-15,
    "length": 1e-12,
    "head": 1e-10,
    "head_difference": 1e-10,
    "gradient": 1e-14,
    "pressure": 1e-6,
    "pressure_difference": 1e-6,
    "power": 1e-10,
    "concentration": 1e-18,
    "age": 1e-9,
    "share": 1e-12,
    "mass_flow": 1e-12,
    "heat": 1e-6,
    "heat_energy": 1e-3,
    "temperature_difference": 1e-10,
}
"""In SI. A smaller result is what is left of two equal numbers, and shows as 0."""
_SAME_NUMBER = 1e-12
"""The share by which a number may be off once it has been to SI and back."""
_FOR_WRITING = {
    "length": "m mm ft in",
    "diameter": "mm m in ft",
    "head": "m ft",
    "head_difference": "m ft",
    "area": "m^2 ft^2 mm^2",
    "volume": "m^3 L gal ft^3",
    "flow": "L/s m^3/s m^3/h L/min gpm cfs",
    "k_factor": "L/min/bar^0.5 gpm/psi^0.5",
    "pressure": "kPa bar Pa psi",
    "pressure_difference": "kPa bar Pa psi",
    "modulus": "GPa MPa Pa psi",
    "inertia": "kg*m^2 lb*ft^2",
    "viscosity": "cP Pa*s",
    "kinematic_viscosity": "cSt m^2/s",
    "temperature": "degC K degF",
    "time": "h min s",
    "clock": "h min s",
    "power": "kW W hp",
    "angle": "deg rad",
    "rotation": "rpm 1/s",
    "concentration": "mg/L ug/L kg/m^3",
    "age": "h min s",
    "dose_rate": "g/h mg/min kg/s",
    "rate": "1/d 1/h 1/s",
    "zero_order_rate": "mg/L/d kg/m^3/s",
    "second_order_rate": "L/mg/d m^3/kg/s",
    "wall_rate": "m/d ft/d m/s",
    "wall_flux": "mg/m^2/d mg/ft^2/d kg/m^2/s",
    "mass_flow": "kg/s kg/h lb/h",
    "heat": "kW W Btu/h",
    "heat_capacity": "J/kg/K Btu/lb/degF",
    "conductivity": "W/m/K Btu/h/ft/degF",
    "conductance": "W/K kW/K Btu/h/degF",
    "film": "W/m^2/K Btu/h/ft^2/degF",
}


def exported_unit(kind: str, units: Units | str) -> str:
    """The unit of a column that a program may read. It must not depend on the values."""
    units = as_units(units)
    return units.chosen.get(kind, "s") if kind == "time" else units.unit(kind)


def in_unit(values: Any, unit: str, kind: str, units: Units | str) -> Any:
    """SI values in one unit, with round-off shown as 0."""
    scale, offset = as_units(units).conversion(unit, kind)
    beyond_zero = np.subtract(values, offset)
    noise = max(ROUND_OFF_OF.get(kind, 0.0), _SAME_NUMBER * abs(offset))
    return np.where(np.abs(beyond_zero) <= noise, 0.0, beyond_zero / scale)[()]


def unit_for(size: float, kind: str, units: Units) -> str:
    """The unit that suits values up to `size`, in SI. Round-off asks for no small unit."""
    return units.unit(kind, size if size > ROUND_OFF_OF.get(kind, 0.0) else 0.0)


def displayed(values: Any, kind: str, units: Units | str = "si") -> tuple[Any, str]:
    """SI values in a unit that suits their size, and that unit."""
    units = as_units(units)
    unit = unit_for(float(np.fmax.reduce(np.abs(values), axis=None, initial=0.0)), kind, units)
    return in_unit(values, unit, kind, units), unit


def readable(value: float, kind: str, units: Units | str = "si", digits: int = 6) -> str:
    """An SI value with a unit, for people.

    >>> readable(0.045, "flow"), readable(0.1016, "diameter", "us"), readable(3e-16, "flow")
    ('45 L/s', '4 in', '0 L/s')
    """
    units = as_units(units)
    unit = unit_for(abs(value), kind, units)
    return f"{_rounded(in_unit(value, unit, kind, units), digits)} {unit}".rstrip()


def as_typed(value: float, kind: str, units: Units) -> str:
    """An input, with its unit."""
    (number,), unit = column_as_typed([value], kind, units)
    return f"{number} {unit}".rstrip()


def column_as_typed(values: Sequence[float], kind: str, units: Units) -> tuple[list[str], str]:
    """Inputs, in the one of their file's units in which they are the shortest round numbers."""
    spellings = []
    for unit in units.typed.get(kind, ()):
        numbers = [_number(value, unit, kind, units) for value in values]
        texts = [_rounded(number, 8) for number in numbers]
        if all(isclose(float(text), number, rel_tol=_SAME_NUMBER) for text, number in zip(texts, numbers)):
            spellings.append((texts, tidy(unit, kind)))
    if spellings:
        return min(spellings, key=lambda spelling: sum(map(len, spelling[0])))
    unit = units.unit(kind, max(map(abs, values)))
    return [_rounded(_number(value, unit, kind, units), 6) for value in values], unit


def _number(value: float, unit: str, kind: str, units: Units) -> float:
    """An input is never round-off, however small, unless it is all but the zero of its scale."""
    scale, offset = units.conversion(unit, kind)
    return 0.0 if isclose(value, offset, rel_tol=_SAME_NUMBER) else (value - offset) / scale


def _rounded(number: float, digits: int) -> str:
    return f"{float(f'{number:.{digits}g}'):.{max(digits, 9)}g}"


def duration_text(seconds: float) -> str:
    return f"{seconds:.6g} s" if seconds < 7200 else f"{seconds / 3600:.5g} h"


def headed(title: str, unit: str | None) -> str:
    """The heading of a column or an axis."""
    return f"{title} ({unit})" if unit else title


def spelled(value: float, kind: str, units: Units | None = None) -> str | float:
    """A short spelling of an SI value that reads back as exactly that value; in a file's `units`, if it can.

    >>> spelled(0.1, "diameter"), spelled(0.3048 * 230, "head")
    ('100 mm', '230 ft')
    """
    if not si_unit(kind):
        return value
    own = (
        [(unit, *units.reader.conversion(unit, kind)) for unit in units.typed.get(kind, ())] if units else []
    )
    return (
        _exact(value, kind, own, (3, 5, 10))
        or _exact(value, kind, own + _for_writing(kind), (3, 5, 10, 16))
        or f"{value!r} {si_unit(kind)}"
    )


def _exact(value: float, kind: str, units: list[tuple[str, float, float]], lengths: Iterable[int]) -> str:
    for digits in lengths:
        for unit, scale, offset in units:
            number = float(f"{(value - offset) / scale:.{digits}g}")
            if number * scale + offset == value and (kind != "time" or number.is_integer()):
                return f"{repr(number).removesuffix('.0')} {unit}"
    return ""


@cache
def _for_writing(kind: str) -> list[tuple[str, float, float]]:
    return [
        (unit, *Reader().conversion(unit, kind)) for unit in _FOR_WRITING.get(kind, si_unit(kind)).split()
    ]
