"""[OPTIONS] and [TIMES]."""

from __future__ import annotations

from typing import Any

from pipenet.components.options import Options
from pipenet.errors import InputError, Problem, shown
from pipenet.formats.inp.scales import PRESSURE_UNITS, WATER_WEIGHT, Scales
from pipenet.formats.inp.sections import Row, Sections, match
from pipenet.model.fluid import Fluid
from pipenet.model.schedule import Simulation
from pipenet.physics import epanet

FORMULAS = {"H-W": "hazen_williams", "D-W": "roughness", "C-M": "manning"}
_FLOW_UNITS = [*map(str.upper, epanet.FLOW_UNITS), "SI"]
_NUMBERS = {
    "VISCOSITY": 1,
    "SPECIFIC": 2,
    "EMITTER": 2,
    "DEMAND": 2,
    "MINIMUM": 2,
    "REQUIRED": 2,
    "PRESSURE": 2,
}
"""By their first word, and where the number stands."""
_PASSED_OVER = (
    "HYDRAULICS MAP VERIFY UNBALANCED SEGMENTS TOLERANCE DAMPLIMIT FLOWCHANGE "
    "HEADERROR TRIALS ACCURACY HTOL QTOL RQTOL CHECKFREQ MAXCHECK"
).split()
"""Files, and the tuning of EPANET's own methods."""
_KEYWORDS = ("UNITS", "HEADLOSS", "PATTERN", "BACKFLOW", "QUALITY", "DIFFUSIVITY", *_NUMBERS, *_PASSED_OVER)
_TIMES = ("DURATION", "HYDRAULIC", "QUALITY", "RULE", "MINIMUM", "PATTERN", "REPORT", "START", "STATISTIC")
_VAPOR_PRESSURE = 2339.0
"""Of water at 20 °C."""
_RELATIVE_VISCOSITY_FROM = 1e-3
"""EPANET takes a smaller number as the viscosity itself, and not as a multiple of water's."""
_LARGEST = 1e12
"""Beyond any real option, and far from overflow."""


class FileOptions:
    def __init__(self, sections: Sections) -> None:
        self._values: dict[str, Any] = {}
        self._times: dict[str, int] = {}
        self._lines: dict[str, int] = {}
        self.of_quality: dict[str, list[Row]] = {"QUALITY": [], "DIFFUSIVITY": []}
        """Left unread, as a fault in one must not stop the file from opening."""
        sections.each("OPTIONS", self._read_option)
        sections.each("TIMES", self._read_time)
        values = self._values
        gravity = values.get("SPECIFIC", 1.0)
        self.scales = Scales(
            values.get("UNITS", "gpm"), values.get("PRESSURE UNIT"), WATER_WEIGHT * gravity, gravity
        )
        self.wall = FORMULAS[values.get("HEADLOSS", "H-W")]
        self.default_pattern = values.get("PATTERN", "1")
        self.emitter = {
            "emitter_exponent": values.get("EMITTER", 0.5),
            "emitter_backflow": values.get("BACKFLOW") != "NO",
        }
        self.pattern_step = self._times.get("PATTERN TIMESTEP") or 3600
        self.pattern_start = self._times.get("PATTERN START")

    def as_of(self, line: int) -> tuple[str, str]:
        """The system of units and the loss formula, as far as the file has given them by a line."""
        is_si = self._lines.get("UNITS", line) < line and not self.scales.is_us
        return "SI" if is_si else "US", self.wall if self._lines.get("HEADLOSS", line) < line else FORMULAS[
            "H-W"
        ]

    def set_multiplier(self, multiplier: float) -> None:
        self._values["DEMAND"] = multiplier

    def fluid(self) -> Fluid:
        viscosity = self._values.get("VISCOSITY", 1.0)
        viscosity *= epanet.VISCOSITY if viscosity > _RELATIVE_VISCOSITY_FROM else self.scales.length**2
        density = self.scales.specific_weight / epanet.GRAVITY
        return Fluid(density=density, kinematic_viscosity=viscosity, vapor_pressure=_VAPOR_PRESSURE)

    def options(self) -> Options:
        values, by_pressure = self._values, {}
        if values.get("MODEL") == "PDA":
            low = values.get("MINIMUM", 0.0)
            by_pressure = {
                "minimum_pressure": low * self.scales.pressure,
                "required_pressure": values.get("REQUIRED", low + 0.1) * self.scales.pressure,
                "pressure_exponent": values.get("PRESSURE"),
            }
        conventions: dict[str, Any] = {
            "gravity": epanet.GRAVITY,
            "friction": "swamee_jain",
            "laminar_below": 2000,
            "constants": "epanet",
        }
        return Options(**conventions, demand_multiplier=values.get("DEMAND"), **by_pressure)

    def simulation(self) -> Simulation:
        times = self._times
        duration, report_start = times.get("DURATION", 0), times.get("REPORT START", 0)
        report_step = times.get("REPORT TIMESTEP", 3600) or self.pattern_step
        step = min(times.get("HYDRAULIC") or 3600, self.pattern_step, report_step)
        return Simulation(
            duration=duration,
            report_step=report_step,
            report_start=report_start if 0 < report_start <= duration else None,
            method="epanet",
            step=step,
            rule_step=min(times.get("RULE", 0), step) or None,
            start_clock=times.get("START", 0) % 86400 or None,
            epanet_units=self.scales.flow_unit,
        )

    def _read_option(self, row: Row) -> None:
        key = row.keyword(0, "option", _KEYWORDS)
        values, second = self._values, row.words[1].upper() if row.words[1:] else ""
        if not second:
            return
        self._lines[key] = row.line
        if key == "UNITS":
            values[key] = row.keyword(1, "flow unit", _FLOW_UNITS).replace("SI", "LPS").lower()
        elif key == "HEADLOSS":
            values[key] = row.keyword(1, "formula", FORMULAS)
        elif key == "PATTERN":
            values[key] = row.words[1]
        elif key in self.of_quality:
            self.of_quality[key].append(row)
        elif key == "BACKFLOW" or (key == "EMITTER" and match(second, ["BACKFLOW"])):
            values["BACKFLOW"] = row.keyword(len(row.words) - 1, "backflow", ("YES", "NO"))
        elif key == "DEMAND" and match(second, ["MODEL"]):
            values["MODEL"] = row.keyword(2, "model", ("DDA", "PDA"))
        elif key == "PRESSURE" and not match(second, ["EXPONENT"]):
            values["PRESSURE UNIT"] = row.keyword(1, "pressure unit", PRESSURE_UNITS)
        elif key in _NUMBERS:
            place = min(_NUMBERS[key], len(row.words) - 1)
            value = row.number(place, "value")
            if not (1 / _LARGEST < value < _LARGEST or (value == 0 and key in ("MINIMUM", "DEMAND"))):
                raise InputError(
                    Problem(f"must be above 0, and of a realistic size, not {shown(row.words[place])}")
                )
            values[key] = value

    def _read_time(self, row: Row) -> None:
        key = row.keyword(0, "time", _TIMES)
        if key in ("QUALITY", "MINIMUM", "STATISTIC"):
            return
        if key in ("PATTERN", "REPORT"):
            key += " " + row.keyword(1, "time", ("TIMESTEP", "START"))
        place = next(
            (i for i, word in enumerate(row.words) if word[:1] in "0123456789.+-"), len(row.words) - 1
        )
        self._times[key] = int(3600 * row.hours(place) + 0.5)
