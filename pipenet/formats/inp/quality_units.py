"""What one of each of an .inp file's units of water quality is in SI."""

from __future__ import annotations

from dataclasses import dataclass

from pipenet.components.carried import REFERENCE
from pipenet.formats.inp.scales import Scales
from pipenet.units.reader import Tally

KINDS = {"NONE": "none", "AGE": "age", "TRACE": "trace"}
"""EPANET knows each by the start of a word, and takes any other word as a chemical's name."""
CONCENTRATIONS = {"mg/L": 1e-3, "ug/L": 1e-6}
SOURCE_TYPES = {"CONCEN": "source_quality", "MASS": "dose_rate", "SETPOINT": "dose_to", "FLOWPACED": "dose"}
MIXING_MODELS = {"MIXED": "stirred", "2COMP": "two_compartment", "FIFO": "fifo", "LIFO": "lifo"}
HOUR = 3600.0
RELATIVE_DIFFUSIVITY_FROM = 1e-4
"""EPANET takes a smaller number as the diffusivity itself, and not as a multiple of chlorine's."""
_DAY = 86400.0
_LITRE = 0.001


@dataclass(frozen=True)
class QualityScales:
    unit: str
    """Of concentration. Its mass is also that of sources and wall reactions."""
    scales: Scales

    @property
    def concentration(self) -> float:
        return CONCENTRATIONS[self.unit]

    @property
    def dose_rate(self) -> float:
        return self.concentration * _LITRE / 60

    def bulk_rate(self, order: float) -> float:
        """As a rate per time, which counts concentrations in mg/L whatever the file's unit."""
        return float((self.concentration / REFERENCE) ** (1 - max(order, 0.0)) / _DAY)

    def wall_rate(self, order: float) -> float:
        length = self.scales.length
        return (length if order else self.concentration * _LITRE / length**2) / _DAY

    @property
    def tally(self) -> Tally:
        mass, length = self.unit.removesuffix("/L"), "ft" if self.scales.is_us else "m"
        units = {
            "concentration": self.unit,
            "age": "h",
            "dose_rate": f"{mass}/min",
            "wall_rate": f"{length}/d",
        }
        return dict.fromkeys(units.items(), 1)
