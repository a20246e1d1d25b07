"""pipenet: flow in pipe networks, from typed components."""

from importlib import import_module as _import_module
from typing import Any as _Any

from pipenet.components.base import Link
from pipenet.components.fittings.bend import Bend
from pipenet.components.fittings.equipment import Equipment
from pipenet.components.fittings.fitting import Fitting
from pipenet.components.fittings.openings import Entrance, Exit
from pipenet.components.fittings.orifice import Orifice
from pipenet.components.fittings.reducer import Reducer
from pipenet.components.fittings.strainer import Strainer
from pipenet.components.fittings.tee import Tee
from pipenet.components.law import Law
from pipenet.components.nodes.junction import Junction
from pipenet.components.nodes.outlet import Outlet
from pipenet.components.nodes.reservoir import Reservoir
from pipenet.components.nodes.tank import Tank
from pipenet.components.options import Options
from pipenet.components.pipes.line import Line
from pipenet.components.pipes.pipe import Pipe
from pipenet.components.pumps.pump import Pump
from pipenet.components.valves.check_valve import CheckValve
from pipenet.components.valves.regulators import (
    FlowControlValve,
    PressureBreakerValve,
    PressureReducingValve,
    PressureSustainingValve,
    ReliefValve,
)
from pipenet.components.valves.stop_valves import AngleValve, BallValve, ButterflyValve, GateValve, GlobeValve
from pipenet.components.valves.tank_inlets import FloatValve, TopInlet
from pipenet.components.valves.valve import Valve
from pipenet.errors import InputError, PipenetError, SolveError
from pipenet.model.fluid import Fluid
from pipenet.model.schedule import Simulation
from pipenet.network import Network, load
from pipenet.parameters.kinds import Number
from pipenet.result import Result
from pipenet.studies.checking import check
from pipenet.studies.seeking import seek
from pipenet.studies.sizing import size
from pipenet.studies.sweeping import sweep
from pipenet.version import __version__ as __version__

__all__ = [
    "AngleValve",
    "BallValve",
    "Bend",
    "ButterflyValve",
    "CheckValve",
    "Entrance",
    "Equipment",
    "Exit",
    "Fitting",
    "FloatValve",
    "FlowControlValve",
    "Fluid",
    "GateValve",
    "GlobeValve",
    "InputError",
    "Junction",
    "Law",
    "Line",
    "Link",
    "Network",
    "Number",
    "Options",
    "Orifice",
    "Outlet",
    "Pipe",
    "PipenetError",
    "PressureBreakerValve",
    "PressureReducingValve",
    "PressureSustainingValve",
    "Pump",
    "Reducer",
    "ReliefValve",
    "Reservoir",
    "Result",
    "Simulation",
    "SolveError",
    "Strainer",
    "Tank",
    "Tee",
    "TopInlet",
    "Valve",
    "check",
    "load",
    "seek",
    "size",
    "sweep",
]


def __getattr__(name: str) -> _Any:
    """`pipenet.plots` is loaded on first use, as matplotlib is slow to load."""
    if name == "plots":
        return _import_module("pipenet.plots")
    raise AttributeError(f"module 'pipenet' has no attribute {name!r}")
