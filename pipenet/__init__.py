"""pipenet: flow in pipe networks, from typed components.

Each name that is imported here `as` itself is public, and stays so. All else in the package is private.
"""

import importlib as _importlib
import inspect as _inspect
import typing as _typing

from pipenet.components.base import Link as Link
from pipenet.components.fittings.bend import Bend as Bend
from pipenet.components.fittings.equipment import Equipment as Equipment
from pipenet.components.fittings.fitting import Fitting as Fitting
from pipenet.components.fittings.openings import Entrance as Entrance, Exit as Exit
from pipenet.components.fittings.orifice import Orifice as Orifice
from pipenet.components.fittings.reducer import Reducer as Reducer
from pipenet.components.fittings.strainer import Strainer as Strainer
from pipenet.components.fittings.tee import Tee as Tee
from pipenet.components.law import Law as Law
from pipenet.components.nodes.junction import Junction as Junction
from pipenet.components.nodes.mixing_valve import MixingValve as MixingValve
from pipenet.components.nodes.outlet import Outlet as Outlet
from pipenet.components.nodes.reservoir import Reservoir as Reservoir
from pipenet.components.nodes.tank import Tank as Tank
from pipenet.components.nodes.tee_junction import TeeJunction as TeeJunction
from pipenet.components.options import Options as Options
from pipenet.components.pipes.layers import Layer as Layer
from pipenet.components.pipes.line import Line as Line
from pipenet.components.pipes.pipe import Pipe as Pipe
from pipenet.components.pumps.pump import Pump as Pump
from pipenet.components.thermal.exchanger import Exchanger as Exchanger
from pipenet.components.thermal.heat_consumer import HeatConsumer as HeatConsumer
from pipenet.components.thermal.heater import Heater as Heater
from pipenet.components.valves.air_valve import AirValve as AirValve
from pipenet.components.valves.check_valve import CheckValve as CheckValve
from pipenet.components.valves.regulators import (
    FlowControlValve as FlowControlValve,
    PressureBreakerValve as PressureBreakerValve,
    PressureReducingValve as PressureReducingValve,
    PressureSustainingValve as PressureSustainingValve,
    ReliefValve as ReliefValve,
)
from pipenet.components.valves.stop_valves import (
    AngleValve as AngleValve,
    BallValve as BallValve,
    ButterflyValve as ButterflyValve,
    GateValve as GateValve,
    GlobeValve as GlobeValve,
)
from pipenet.components.valves.tank_inlets import FloatValve as FloatValve, TopInlet as TopInlet
from pipenet.components.valves.valve import Valve as Valve
from pipenet.errors import InputError as InputError, PipenetError as PipenetError, SolveError as SolveError
from pipenet.model.fluid import Fluid as Fluid
from pipenet.model.heat import Heat as Heat
from pipenet.model.quality import Quality as Quality
from pipenet.model.schedule import Simulation as Simulation
from pipenet.network import Network as Network, load as load
from pipenet.parameters.kinds import Number as Number
from pipenet.result import Result as Result
from pipenet.studies.checking import check as check
from pipenet.studies.fire_flows import fire_flow as fire_flow
from pipenet.studies.link_outages import outages as outages
from pipenet.studies.seeking import seek as seek
from pipenet.studies.sizing import size as size
from pipenet.studies.sweeping import sweep as sweep
from pipenet.version import __version__ as __version__

if _typing.TYPE_CHECKING:
    from pipenet import plots as plots
else:
    __all__ = sorted(
        name for name, value in globals().items() if _inspect.isclass(value) or _inspect.isfunction(value)
    )

    def __getattr__(name: str) -> object:
        """`pipenet.plots` is loaded on first use, as matplotlib is slow to load."""
        if name == "plots":
            return _importlib.import_module("pipenet.plots")
        raise AttributeError(f"module 'pipenet' has no attribute {name!r}")
