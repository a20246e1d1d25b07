"""The stepper of each method."""

from __future__ import annotations

from pipenet.errors import about
from pipenet.model.liquid import liquid_of
from pipenet.model.model import Model
from pipenet.model.schedule import Simulation, is_surge
from pipenet.model.waves import Waves
from pipenet.solver.arrays.network_arrays import NetworkArrays
from pipenet.solver.controls.controller import Controller
from pipenet.solver.controls.live_parameters import LiveParameters
from pipenet.solver.heat.over_time import HeatOverTime
from pipenet.solver.heat.setting import Setting
from pipenet.solver.heat.steady import SteadyHeat
from pipenet.solver.stepping.adaptive import Adaptive
from pipenet.solver.stepping.epanet_steps import EpanetSteps
from pipenet.solver.stepping.euler import Euler
from pipenet.solver.stepping.stepper import Stepper
from pipenet.solver.surge.stepper import Surge

_STEPPERS: dict[str, type[Stepper]] = {"adaptive": Adaptive, "euler": Euler, "epanet": EpanetSteps}


def method_of(simulation: Simulation) -> type[Stepper]:
    """A steady state has no waves, whatever its method."""
    return Surge if is_surge(simulation) else _STEPPERS.get(simulation.method, Adaptive)


def stepper_for(model: Model, arrays: NetworkArrays) -> Stepper:
    """Of a model as it is run, which always has a simulation."""
    simulation = model.simulation
    assert simulation
    method, stop = method_of(simulation), None
    if simulation.stop_when:
        with about("simulation", "stop_when"):
            stop = model.scope(model.reader()).condition(simulation.stop_when)
    arrays.tolerance = method.newton_tolerance(simulation, model.options.tolerance)
    arrays.liquid = liquid_of(model.fluid) if model.heat else None
    weather = [model.heat.ambient_pattern] if model.heat and model.heat.ambient_pattern else []
    parameters = LiveParameters(arrays, model.patterns, every_clock=method is EpanetSteps, also=weather)
    controller = Controller(model.rules, stop, arrays, parameters, simulation.start_clock)
    if method is Surge:
        return Surge(arrays, parameters, controller, simulation, Waves(model))
    return method(arrays, parameters, controller, simulation)


def follow_heat(model: Model, stepper: Stepper) -> HeatOverTime | None:
    """Make a stepper solve for the temperatures too. A run over time must then step by what is returned."""
    if not model.heat:
        return None
    setting = Setting(model.heat, stepper.arrays, stepper.parameters)
    if stepper.simulation.duration:
        return HeatOverTime(setting, stepper, starts_steady=model.heat.start == "steady")
    stepper.solve_with_heat = SteadyHeat(setting).solve
    return None
