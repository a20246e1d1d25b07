"""The trade's spellings of units. The expected dimension settles letter case.

The table spares most runs the time that pint takes to load; a test checks it against pint.
"""

from __future__ import annotations

import math
import re
import unicodedata
from itertools import permutations, product
from typing import NamedTuple

from pipenet.units.letter_case import factor_for_case, require_plain_btu, with_millions_in_si


class Kind(NamedTuple):
    """What a parameter measures."""

    si_unit: str
    dimensions: tuple[str, ...]
    """The tables in which its units are looked up."""
    examples: str


_PRESSURES = ("pressure", "gauge", "absolute")
KINDS = {
    "length": Kind("m", ("length",), "m, mm, ft or in"),
    "diameter": Kind("m", ("length",), "mm, m or in"),
    "head": Kind("m", ("length", "column", *_PRESSURES), "m, ft, bar or psi"),
    "head_difference": Kind("m", ("length", "column", "pressure"), "m, ft, bar or psi"),
    "area": Kind("m^2", ("area",), "m^2 or ft^2"),
    "volume": Kind("m^3", ("volume",), "m^3, L or gal"),
    "flow": Kind("m^3/s", ("flow", "mass_flow"), "L/s, m^3/h or gpm"),
    "k_factor": Kind("m^3/s/Pa^0.5", (), "gpm/psi^0.5 or L/min/bar^0.5"),
    "gradient": Kind("m/m", ("fraction",), "Pa/m, m/km or ft/100ft"),
    "velocity": Kind("m/s", ("velocity",), "m/s or ft/s"),
    "acceleration": Kind("m/s^2", ("acceleration",), "m/s^2 or ft/s^2"),
    "pressure": Kind("Pa", (*_PRESSURES, "length", "column"), "bar, kPa, psi or m"),
    "pressure_difference": Kind("Pa", ("pressure", "length", "column"), "bar, kPa, psi or m"),
    "absolute_pressure": Kind("Pa", _PRESSURES, "kPa, bara or psia"),
    "modulus": Kind("Pa", ("modulus",), "GPa, MPa, ksi or psi"),
    "inertia": Kind("kg*m^2", ("inertia",), "kg*m^2 or lb*ft^2"),
    "density": Kind("kg/m^3", ("density",), "kg/m^3 or lb/ft^3"),
    "viscosity": Kind("Pa*s", ("viscosity",), "cP or Pa*s"),
    "kinematic_viscosity": Kind("m^2/s", ("kinematic_viscosity",), "cSt or m^2/s"),
    "temperature": Kind("K", ("temperature",), "degC, degF or K"),
    "time": Kind("s", ("time",), "s, min, h or d"),
    "clock": Kind("s", ("time",), "h, or a time of day like 6:30 AM"),
    "power": Kind("W", ("power",), "kW or hp"),
    "energy": Kind("J", ("energy",), "kWh or MJ"),
    "angle": Kind("rad", ("angle",), "deg"),
    "rotation": Kind("1/s", ("rotation",), "rpm"),
    "concentration": Kind("kg/m^3", ("concentration",), "mg/L or ug/L"),
    "age": Kind("s", ("time",), "h or d"),
    "mass": Kind("kg", ("mass",), "kg, g or lb"),
    "dose_rate": Kind("kg/s", ("dose_rate",), "mg/min, g/h or lb/d"),
    "rate": Kind("1/s", ("rate",), "1/d or 1/h"),
    "zero_order_rate": Kind("kg/m^3/s", ("zero_order_rate",), "mg/L/d"),
    "second_order_rate": Kind("m^3/kg/s", ("second_order_rate",), "L/mg/d"),
    "wall_rate": Kind("m/s", ("velocity",), "m/d or ft/d"),
    "wall_flux": Kind("kg/m^2/s", ("wall_flux",), "mg/m^2/d or mg/ft^2/d"),
    "diffusivity": Kind("m^2/s", ("diffusivity",), "m^2/s or ft^2/s"),
    "mass_flow": Kind("kg/s", ("mass_flow",), "kg/s, t/h or lb/h"),
    "heat": Kind("W", ("heat",), "kW, Btu/h or ton"),
    "heat_energy": Kind("J", ("heat_energy",), "kWh, GJ or kBtu"),
    "heat_capacity": Kind("J/kg/K", ("heat_capacity",), "kJ/kg/K or Btu/lb/degF"),
    "conductivity": Kind("W/m/K", ("conductivity",), "W/m/K or Btu/h/ft/degF"),
    "conductance": Kind("W/K", ("conductance",), "W/K, kW/K or Btu/h/degF"),
    "film": Kind("W/m^2/K", ("film",), "W/m^2/K or Btu/h/ft^2/degF"),
    "temperature_difference": Kind("K", ("temperature_difference",), "K or degF"),
    "number": Kind("", (), ""),
    "fraction": Kind("", ("fraction",), "%"),
    "share": Kind("", ("fraction",), "%"),
}


def si_unit(kind: str) -> str:
    """A kind that is not one of ours is itself an SI unit, such as "Pa*s/m^3"."""
    return KINDS[kind].si_unit if kind in KINDS else kind


class Unit(NamedTuple):
    dimension: str
    factor: float
    offset: float = 0.0


Factors = dict[str, float]


def _named(*rows: tuple[float, str]) -> Factors:
    """A trailing + on a name allows its plural."""
    names = [(name, factor) for factor, text in rows for name in text.split()]
    return {name.rstrip("+") + end: f for name, f in names for end in (("", "s") if "+" in name else ("",))}


def _per(above: Factors, below: Factors) -> Factors:
    return {f"{a}/{b}": x / y for a, x in above.items() for b, y in below.items()}


def _raised(units: Factors, power: int, *words: str) -> Factors:
    forms = [f"{{}}{power}", *(word + "{}" for word in words)]
    return {form.format(name): factor**power for name, factor in units.items() for form in forms}


_FOOT, _INCH, _POUND, _G = 0.3048, 0.0254, 0.45359237, 9.80665
_GALLON, _IMPERIAL_GALLON, _DAY = 231 * _INCH**3, 4.54609e-3, 86400.0
"""In SI, and exact by definition."""
_PSI, _ACRE_FOOT = _POUND * _G / _INCH**2, 43560 * _FOOT**3

_SIDE = _named(
    (1, "m meter+ metre+"),
    (1e-2, "cm centimeter+ centimetre+"),
    (1e-3, "mm millimeter+ millimetre+"),
    (0.1, "dm"),
    (_FOOT, "ft foot feet"),
    (_INCH, "in inch inches"),
    (3 * _FOOT, "yd yard+"),
)
_LENGTH = _SIDE | _named(
    (1e3, "km kilometer+ kilometre+"),
    (1e-6, "um μm micron+ micrometer+ micrometre+"),
    (_FOOT, "'"),
    (_INCH, "\" ''"),
    (_INCH / 1000, "mil+ thou"),
    (_FOOT / 1000, "mft millifeet"),
    (5280 * _FOOT, "mi mile+"),
)
_TIME = _named((1, "s sec+ second+"), (60, "min+ minute+"), (3600, "h hr+ hour+"), (_DAY, "d day+"))
_VOLUME = _raised(_SIDE, 3, "cu", "cubic") | _named(
    (1e-3, "l lt ltr liter+ litre+"),
    (1e-6, "ml cc milliliter+ millilitre+"),
    (1e-9, "ul μl"),
    (1, "kl cbm"),
    (1e3, "megaliter+ megalitre+"),
    (1e6, "hm3"),
    (_GALLON, "gal+ gallon+ usgal usgallon+"),
    (1e6 * _GALLON, "mgal"),
    (_IMPERIAL_GALLON, "impgal ukgal igal imperialgallon+"),
    (42 * _GALLON, "bbl barrel+"),
    (_ACRE_FOOT, "acre-ft acreft acre-feet"),
)
_MASS = _named((1, "kg kilogram+"), (1e-3, "g gram+"), (1e3, "t tonne+"), (_POUND, "lb+ lbm pound+"))
_TRACE_MASS = _named(
    (1, "kg"), (1e-3, "g"), (1e-6, "mg milligram+"), (1e-9, "ug μg microgram+"), (_POUND, "lb")
)
_CONCENTRATION = _per(_TRACE_MASS, _named((1, "m3"), (1e-3, "l liter litre")))
_SPANS = _named((1, "s"), (60, "min"), (3600, "h hr hour"), (_DAY, "d day"))
_PRESSURE = _named(
    (1, "pa pascal+ n/m2"),
    (1e2, "hpa mbar millibar+"),
    (1e3, "kpa kilopascal+ kn/m2"),
    (1e5, "bar+"),
    (1e6, "mpa megapascal+ n/mm2"),
    (101325, "atm"),
    (_PSI, "psi lbf/in2 lb/in2"),
    (_PSI / 144, "psf lbf/ft2 lb/ft2"),
    (1e4 * _G, "kgf/cm2 kg/cm2"),
    (133.322387415, "mmhg"),
    (133.322387415 * 25.4, "inhg"),
)
_WATER = ("h2o", "wc", "wg", "ws", "ce", "ca", "water", "ofwater")


def _marked(*marks: str) -> Factors:
    forms = [form for mark in marks for form in (mark, f"({mark})")]
    return {name + form: factor for name, factor in _PRESSURE.items() for form in forms}


_BTU, _KILOCALORIE = 1055.05585262, 4186.8
"""In joules, as the International Steam Table defines them."""
_DEGREE = _named((1, "k kelvin c °c degc"), (5 / 9, "f °f degf °r degr"))
_HOUR = _named((3600, "h hr"))
_HOURLY = _named((_BTU, "btu"), (_KILOCALORIE, "kcal"))
"""Amounts of heat whose rates go by the hour."""
_WATT = _named((1, "w"), (1e3, "kw"))
_PER_DEGREE = ("heat_capacity", "conductivity", "conductance", "film")
"""Their names keep only the first stroke, as W/m/K, W/(m K) and W/m-K are all W/mK."""


def _per_degree(above: Factors, *below: Factors) -> Factors:
    """Over the product of a degree and one unit from each of `below`, in any order."""
    products = {
        "".join(names): math.prod(factor for _, factor in units)
        for units in product(_DEGREE.items(), *(some.items() for some in below))
        for names in permutations(name for name, _ in units)
    }
    return _per(above, products)


FACTORS: dict[str, Factors] = {
    "length": _LENGTH,
    "column": {name + word: f for name, f in _SIDE.items() for word in ("head", "ofhead", "lc", "ofliquid")},
    "area": _raised(_SIDE, 2, "sq", "square") | _named((1e4, "ha hectare+"), (43560 * _FOOT**2, "acre+")),
    "volume": _VOLUME,
    "time": _TIME | _named((1e-3, "ms"), (7 * _DAY, "wk week+")),
    "flow": _per(_VOLUME, _TIME)
    | _named(
        (1e-3, "lps"),
        (1e-3 / 60, "lpm"),
        (1e-3 / 3600, "lph"),
        (1e3 / _DAY, "mld"),
        (1, "cms cumec+"),
        (1 / 3600, "cmh"),
        (1 / _DAY, "cmd"),
        (_GALLON / 60, "gpm usgpm"),
        (_GALLON / 3600, "gph usgph"),
        (_GALLON / _DAY, "gpd"),
        (1e6 * _GALLON / _DAY, "mgd"),
        (_IMPERIAL_GALLON / 60, "igpm ukgpm impgpm"),
        (1e6 * _IMPERIAL_GALLON / _DAY, "imgd"),
        (_FOOT**3, "cfs cusec+"),
        (_FOOT**3 / 60, "cfm"),
        (_ACRE_FOOT / _DAY, "afd"),
        (42 * _GALLON / _DAY, "bpd"),
    ),
    "mass_flow": _per(_MASS, _TIME),
    "velocity": _per(_SIDE, _TIME) | _named((_FOOT, "fps"), (_FOOT / 60, "fpm")),
    "acceleration": _per(_SIDE, _named((1, "s2 sec2 second2 s/s"))),
    "pressure": _PRESSURE
    | {name + word: 1000 * _G * factor for name, factor in _SIDE.items() for word in _WATER}
    | {"psid": _PSI},
    "gauge": _marked("g", "gauge", "gage"),
    "absolute": _marked("a", "abs", "absolute"),
    "modulus": _PRESSURE | _named((1e9, "gpa gigapascal+ kn/mm2"), (1e3 * _PSI, "ksi")),
    "inertia": _named(
        (1, "kgm2 kg-m2"),
        (_POUND * _FOOT**2, "lbft2 lb-ft2 lbmft2"),
        (_POUND * _G * _FOOT, "slugft2 slug-ft2"),
    ),
    "density": _per(_MASS, _named((1, "m3 meter3"), (1e-3, "l liter dm3"), (1e-6, "cm3 cc ml")))
    | _per(_named((_POUND, "lb+ lbm"), (_POUND * _G / _FOOT, "slug+")), {"ft3": _FOOT**3, "gal": _GALLON}),
    "viscosity": _named(
        (1, "pas pa-s pascalsecond+ ns/m2 kg/ms kg/(ms) kg/m/s"),
        (1e-3, "cp cps centipoise mpas mpa-s"),
        (0.1, "p poise"),
        (_POUND / _FOOT, "lb/fts lb/(fts) lb/ft/s lbm/fts lbm/(fts)"),
        (_PSI / 144, "lbfs/ft2 slug/fts slug/(fts)"),
    ),
    "kinematic_viscosity": _per(_raised(_SIDE, 2), {"s": 1, "second": 1})
    | _named((1e-6, "cst centistoke+"), (1e-4, "st stoke+")),
    "temperature": _named(
        (1, "k kelvin c °c degc degreec degreesc celsius degreecelsius degreescelsius"),
        (5 / 9, "f °f degf degreef degreesf fahrenheit degreefahrenheit degreesfahrenheit °r degr rankine"),
    ),
    "power": _named((1, "w watt+"), (1e3, "kw kilowatt+"), (1e6, "mw"), (550 * _FOOT * _POUND * _G, "hp")),
    "energy": _named((1, "j joule+"), (1e3, "kj"), (1e6, "mj"), (3600, "wh"), (3.6e6, "kwh"), (3.6e9, "mwh")),
    "angle": _named((1, "rad radian+"), (math.pi / 180, "° deg degree+")),
    "rotation": _named(
        (1 / 60, "rpm 1/min /min min-1 r/min rev/min revolutions/minute revolutionsperminute 1/minute"),
        (1, "rps 1/s /s s-1 r/s rev/s revolutionspersecond 1/second"),
        (0.5 / math.pi, "rad/s radian/second"),
    ),
    "fraction": _named((0.01, "% percent")),
    "concentration": _CONCENTRATION | _named((1e-3, "ppm"), (1e-6, "ppb")),  # as in water
    "mass": _TRACE_MASS,
    "dose_rate": _per(_TRACE_MASS, _SPANS),
    "rate": {
        form.format(name): 1 / f for name, f in _SPANS.items() for form in ("1/{}", "/{}", "{}-1", "per{}")
    },
    "zero_order_rate": _per({"mg/l": 1e-3, "ug/l": 1e-6, "kg/m3": 1}, _SPANS),
    "second_order_rate": _per({"l/mg": 1e3, "m3/kg": 1}, _SPANS),
    "wall_flux": _per({"mg/m2": 1e-6, "mg/ft2": 1e-6 / _FOOT**2, "kg/m2": 1}, _SPANS),
    "diffusivity": _per({"m2": 1, "cm2": 1e-4, "ft2": _FOOT**2}, _SPANS),
    "heat": _named(
        (1, "w watt+"),
        (1e3, "kw kilowatt+"),
        (1e6, "mw megawatt+"),
        (_BTU / 3600, "btuh"),
        (1e3 * _BTU / 3600, "mbh"),
        (12e3 * _BTU / 3600, "ton+ tr rt tonofrefrigeration tonsofrefrigeration"),
    )
    | _per(_HOURLY | {"kbtu": 1e3 * _BTU, "mmbtu": 1e6 * _BTU, "gcal": 1e6 * _KILOCALORIE}, _HOUR)
    | _per({"kj": 1e3, "mj": 1e6, "gj": 1e9}, _HOUR),
    "heat_energy": _named((1, "j"), (1e3, "kj"), (1e6, "mj"), (1e9, "gj"), (1e6 * _KILOCALORIE, "gcal"))
    | _named((3600, "wh"), (3.6e6, "kwh"), (3.6e9, "mwh"), (3.6e12, "gwh"))
    | _named((1e3 * _BTU, "kbtu"), (1e5 * _BTU, "therm+"), (1e6 * _BTU, "mmbtu"))
    | _HOURLY,
    "heat_capacity": _per_degree({"j": 1, "kj": 1e3, "wh": 3600, "kcal": _KILOCALORIE}, {"kg": 1})
    | _per_degree({"j": 1, "cal": _KILOCALORIE / 1000}, {"g": 1e-3})
    | _per_degree({"btu": _BTU}, _named((_POUND, "lb lbm"))),
    "conductivity": _per_degree({"w": 1}, {"m": 1, "ft": _FOOT})
    | _per_degree({"btu": _BTU}, _HOUR, {"ft": _FOOT})
    | _per_degree({"btuin": _BTU * _INCH}, _HOUR, {"ft2": _FOOT**2})
    | _per_degree({"kcal": _KILOCALORIE}, _HOUR, {"m": 1}),
    "conductance": _per_degree(_WATT | {"mw": 1e6}) | _per_degree(_HOURLY, _HOUR),
    "film": _per_degree(_WATT, {"m2": 1})
    | _per_degree({"btu": _BTU}, _HOUR, {"ft2": _FOOT**2})
    | _per_degree({"kcal": _KILOCALORIE}, _HOUR, {"m2": 1}),
}
FACTORS["temperature_difference"] = FACTORS["temperature"]


def look_up(text: str, kind: str) -> Unit | None:
    """The unit that `text` names, if the table has it for this kind."""
    tidy = with_millions_in_si(unicodedata.normalize("NFKC", text.translate(_MARKS)))
    key = re.sub(r"[\s^*·⋅._]", "", re.sub(r"\s+per\s+", "/", tidy.lower())).replace("−", "-")
    dimensions = KINDS[kind].dimensions if kind in KINDS else ()
    if kind in _PER_DEGREE:
        above, _, below = re.sub(r"[()-]", "", key).partition("/")
        key = f"{above}/{below.replace('/', '')}"
    if kind.startswith("heat"):
        require_plain_btu(key)
    for dimension in dimensions:
        if key not in FACTORS[dimension]:
            continue
        factor = FACTORS[dimension][key]
        if dimension == "temperature":
            return Unit(dimension, factor, _zero(key, factor))
        if multiple := factor_for_case(tidy, key, dimension):
            return Unit(dimension, factor * multiple)
    return None


_MARKS = str.maketrans("º˚″“”′‘’", "°°\"\"\"'''")


def _zero(key: str, factor: float) -> float:
    if key in ("k", "kelvin", "°r", "degr", "rankine"):
        return 0.0
    return 273.15 if factor == 1 else 459.67 * factor
