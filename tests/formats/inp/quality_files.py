"""Small .inp files that have each part of water quality, for the reader and the writer to be held to."""

NETWORK = """[RESERVOIRS]
R 50
[TANKS]
T 40 2 0.5 8 7
[JUNCTIONS]
a 0 1
n 0 -2
b 0 9 use
c 0 1
[PIPES]
1 R a 1500 125 {rough}
2 a n 400 150 {rough}
3 b n 300 150 {rough}
4 b T 100 150 {rough}
5 b c 200 100 {rough}
[PATTERNS]
use 0.2 0.2 0.2 1.5 1.5 1.5
shift 1 0.5 1.5 2
[TIMES]
Duration 12
[OPTIONS]
Units LPS
Quality Chlorine mg/L
"""
_IN_US_UNITS = {
    "R 50": "R 165",
    "T 40 2 0.5 8 7": "T 130 6 1.5 26 23",
    "LPS": "GPM\nDemand Multiplier 16",
    " 1500 125 ": " 5000 5 ",
    "00 150 ": "00 6 ",
    "00 100 ": "00 4 ",
}
_ROUGHNESS = {"H-W": 110, "D-W": 0.3, "C-M": 0.012}
_DOSED = "[QUALITY]|R 1|T 0.4|[REACTIONS]|"


def text_of(lines, formula="H-W", *, us=False):
    text = NETWORK.format(rough=_ROUGHNESS[formula]) + f"Headloss {formula}\n" + lines.replace("|", "\n")
    for old, new in _IN_US_UNITS.items() if us else ():
        text = text.replace(old, new)
    return text


FILES = {
    "age": text_of("Quality Age|[QUALITY]|R 2|T 10|n 3"),
    "age, with sources": text_of("Quality Age|[QUALITY]|R 2|n 3|[SOURCES]|R CONCEN 1 shift|n CONCEN 1 shift"),
    **{f"trace of {node}": text_of(f"Quality Trace {node}|[QUALITY]|a 3") for node in "RnT"},
    "inflow with no source": text_of("[QUALITY]|R 1|a z 2"),
    **{
        f"{kind} at {node}": text_of(f"[QUALITY]|R 0.6|T 0.3|n 1|[SOURCES]|{node} {kind} {strength} shift")
        for kind, strength in {"CONCEN": 1, "MASS": 400, "FLOWPACED": 1, "SETPOINT": 0.8}.items()
        for node in "RnT"
        if (kind, node) != ("SETPOINT", "R")
    },
    "SETPOINT at R": text_of("[SOURCES]|R SETPOINT 2"),
    **{
        model: text_of(f"Quality Age|[QUALITY]|T 10|[MIXING]|T {model}")
        for model in ("2COMP 0.25", "FIFO", "LIFO")
    },
    **{
        f"order {order}": text_of(f"{_DOSED}Global Bulk -1.5|Order Bulk {order}|Order Tank {order}")
        for order in (0, 1, 1.5, 2)
    },
    "an order for pipes alone": text_of(f"{_DOSED}Global Bulk -3|Order Bulk 2"),
    "rates of their own": text_of(f"{_DOSED}Global Bulk -1|Bulk 1 3 -4|Bulk 2 0|Wall 5 -1|Tank T -3"),
    "growth to a limit": text_of(f"{_DOSED}Global Bulk 3|Limiting Potential 2"),
    "decay to a limit": text_of(f"{_DOSED}Global Bulk -6|Limiting Potential 0.3|Order Bulk 2"),
    "a negative limit": text_of(f"{_DOSED}Global Bulk -2|Limiting Potential -0.7|Order Bulk 2|Order Tank 2"),
    "Michaelis-Menten": text_of(f"{_DOSED}Global Bulk -2|Limiting Potential 2|Order Bulk -1|Order Tank -1"),
    "wall": text_of(f"{_DOSED}Global Wall -0.5"),
    "wall in feet": text_of(f"{_DOSED}Global Wall -1.5", us=True),
    "wall of order 0": text_of(f"{_DOSED}Global Wall -150|Order Wall 0"),
    "wall of order 0 in feet": text_of(f"{_DOSED}Global Wall -15|Order Wall 0", us=True),
    **{f"diffusivity {d}": text_of(f"Diffusivity {d}|{_DOSED}Global Wall -0.5") for d in (0, 0.2, 3e-9)},
    **{
        f"{formula} correlation{' in feet' * us}": text_of(
            f"{_DOSED}Roughness Correlation {factor}|Global Wall -9|Wall 2 -0.1", formula, us=us
        )
        for formula, factor in {"H-W": -50, "D-W": -2, "C-M": -40}.items()
        for us in (False, True)
    },
    "micrograms": text_of(
        "Quality THM ug/L|[QUALITY]|R 50|T 20|[SOURCES]|a MASS 9000|[REACTIONS]|Order Bulk 2|Order Tank 0|"
        "Order Wall 0|Global Bulk -0.05|Global Wall -2000|Limiting Potential 10"
    ),
}
