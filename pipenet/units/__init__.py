"""Units live at the edges: this package turns what people type into SI floats, and back."""

from pipenet.units.choice import AS_TYPED, SYSTEMS, Units, as_units, kind_of_quality
from pipenet.units.display import (
    ROUND_OFF_OF,
    as_typed,
    column_as_typed,
    displayed,
    duration_text,
    exported_unit,
    headed,
    in_unit,
    readable,
    spelled,
    unit_for,
)
from pipenet.units.reader import Reader
from pipenet.units.spellings import si_unit
from pipenet.units.to_pint import quantity

__all__ = [
    "AS_TYPED",
    "ROUND_OFF_OF",
    "SYSTEMS",
    "Reader",
    "Units",
    "as_typed",
    "as_units",
    "column_as_typed",
    "displayed",
    "duration_text",
    "exported_unit",
    "headed",
    "in_unit",
    "kind_of_quality",
    "quantity",
    "readable",
    "si_unit",
    "spelled",
    "unit_for",
]
