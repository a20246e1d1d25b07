"""What the layers round a pipe are made of: how they conduct heat, and how much they store."""

from typing import NamedTuple

_ASHRAE = "ASHRAE Handbook: Fundamentals (2013), as the `ht` library tabulates it"
_EN_12524 = "EN 12524, as the `ht` library tabulates it"
_C533 = "the limits of ASTM C533 for type I, at 38 °C, with the heat capacity of the MASEA database"
_RADTEST = "the Modelica Buildings library, with the heat capacity of `hdpe`"


class Solid(NamedTuple):
    conductivity: float
    """W/m/K, dry and near room temperature. An insulant conducts more when it is hot, and far more if wet."""
    density: float
    heat_capacity: float
    source: str


SOLIDS = {
    "mineral_wool": Solid(0.035, 97.5, 840, _ASHRAE),
    "glass_wool": Solid(0.036, 160, 840, _ASHRAE),
    "polyurethane_foam": Solid(0.026, 40, 1470, _ASHRAE),
    "pir": Solid(0.0235, 30, 1470, _ASHRAE),
    "expanded_polystyrene": Solid(0.0355, 20, 1470, _ASHRAE),
    "extruded_polystyrene": Solid(0.026, 32.5, 1470, _ASHRAE),
    "cellular_glass": Solid(0.048, 130, 750, _ASHRAE),
    "elastomeric_foam": Solid(0.05, 70, 1500, _EN_12524),
    "polyethylene_foam": Solid(0.05, 70, 2300, _EN_12524),
    "calcium_silicate": Solid(0.059, 240, 1160, _C533),
    **dict.fromkeys(["steel", "carbon_steel"], Solid(50, 7800, 450, _EN_12524)),
    "stainless_steel": Solid(17, 7900, 460, _EN_12524),
    "cast_iron": Solid(50, 7500, 450, _EN_12524),
    "copper": Solid(380, 8900, 380, _EN_12524),
    **dict.fromkeys(["aluminium", "aluminum"], Solid(160, 2800, 880, _EN_12524)),
    **dict.fromkeys(["hdpe", "polyethylene"], Solid(0.5, 980, 1800, _EN_12524)),
    "pex": Solid(0.35, 983, 1800, _RADTEST),
    "polypropylene": Solid(0.22, 910, 1800, _EN_12524),
    "pvc": Solid(0.17, 1390, 900, _EN_12524),
    "concrete": Solid(2.0, 2400, 1000, _EN_12524),
}
