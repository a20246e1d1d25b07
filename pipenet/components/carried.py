"""The parameters by which nodes and pipes take part in water quality."""

from __future__ import annotations

from pipenet.parameters.kinds import Spell
from pipenet.parameters.measured import AnyOf, kind_given
from pipenet.units import Reader

KIND_OF_QUALITY = {"chemical": "concentration", "age": "age", "trace": "fraction"}
"""What the `quality` of each kind of analysis measures."""
DOSES = ("dose", "dose_rate", "dose_to")
OF_NODES = ("quality", "source_quality", *DOSES, "quality_pattern")
OF_TANKS = ("mixing", "mixing_fraction", "bulk_rate")
OF_PIPES = ("bulk_rate", "wall_rate")
REFERENCE = 1e-3
"""kg/m³. A rate that is given per time counts concentrations in mg/L, at any order, as in EPANET."""


class QualityValue(AnyOf):
    """A concentration, an age or a share. A number with no unit is what its network follows."""

    def __init__(self, meaning: str, *, default: float | None = None) -> None:
        super().__init__(
            tuple(KIND_OF_QUALITY.values()), "mg/L, h or %", meaning, default=default, at_least=0
        )

    def write(self, value: float, spell: Spell) -> object:
        """A share keeps its mark, so that it is still one if the network comes to follow something else."""
        if kind_given(value, self.kind) != "fraction":
            return super().write(value, spell)
        short = f"{value / 0.01:.12g}"
        return f"{short if float(short) * 0.01 == value else value / 0.01} %"

    def _kind_of_a_bare_number(self, reader: Reader) -> str:
        reader.consulted = True
        return reader.quality


class BulkRate(AnyOf):
    """Of a reaction in the body of the liquid."""

    def __init__(self, meaning: str, *, default: float | None = None) -> None:
        kinds = ("rate", "zero_order_rate", "second_order_rate")
        super().__init__(kinds, "1/d, mg/L/d or L/mg/d", meaning, default=default)
        self.adjustable = False


class WallRate(AnyOf):
    """Of a reaction at a pipe's wall."""

    def __init__(self, meaning: str, *, default: float | None = None) -> None:
        super().__init__(("wall_rate", "wall_flux"), "m/d or mg/m^2/d", meaning, default=default)
        self.adjustable = False
