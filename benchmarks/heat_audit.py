"""Checks heat against conservation and each component's definition, with none of pipenet's code.

Each check yields `Miss`es. A plant is the plain data of `heat_plants`.
"""

import re
from collections import defaultdict
from functools import cache
from math import exp, inf, isnan, pi, sqrt
from typing import NamedTuple

import numpy as np
from chemicals.iapws import iapws95_properties, iapws95_Psat
from chemicals.viscosity import mu_IAPWS
from fluids.friction import Churchill_1977

G, ZERO = 9.80665, 273.15
CONSERVED = 1e-8
"""Of the network's largest flow of mass, or of energy counted from 0 °C."""
WATER = 1e-4
"""In place of that, where our table of water's properties stands in for the solver's."""
SETTING = 1e-6
"""The share of a load or a flow by which an iteration may miss it."""
SHUT = 1e-4
"""The opening of a mixing valve's port that counts as shut: the leakage of a tight valve."""
UNREMARKED = 0.1
"""Kelvin by which such a valve may miss its setting with no warning."""
NEARLY_MET = 0.99
"""The share of its load from which a consumer that can cool no further draws no warning."""
KELVIN = 1e-5
"""By which a temperature may miss its setting, or pass its bounds."""
HEAD = 1e-5
"""In metres, and as a share of the loss."""
PROFILE = 0.05
"""Of the span between a pipe's losses at its two end temperatures, where its own profile is exponential."""
ROUND_OFF = 1e-6
"""m/s. Slower liquid is at rest, and may lie in layers."""
TRICKLE = 1e-6
"""kg/s: the same for a link with no bore."""
UNSEEN = 2e-3
"""Of a run's largest sum of energy: what may come and go between two reports."""
SETTLED_KELVIN, SETTLED_FLOW = 0.05, 2e-3
"""How near the end of a long run is to the steady state. The second is a share of the largest flow."""


class Miss(NamedTuple):
    check: str
    place: str
    error: float
    allowed: float

    @property
    def is_fault(self):
        return not abs(self.error) <= self.allowed

    def __str__(self):
        return f"{self.check} at {self.place} is off by {self.error:.2g} ({self.allowed:.2g} allowed)"


def faults(misses):
    return [str(miss) for miss in misses if miss.is_fault]


@cache
def _water():
    """IAPWS-95, at the air's pressure or just over the boiling one."""
    rows = defaultdict(list)
    for temperature in ZERO + np.arange(0.01, 250, 0.5):
        pressure = max(101325, 1.0001 * iapws95_Psat(temperature))
        density, _, _, _, _, heat_capacity, *_ = iapws95_properties(temperature, pressure)
        rows["density"].append((temperature, density))
        rows["heat_capacity"].append((temperature, heat_capacity))
        rows["viscosity"].append((temperature, mu_IAPWS(temperature, density)))
    return rows


class Liquid:
    def __init__(self, fluid):
        self.is_water = "name" in fluid
        given = _water() if self.is_water else fluid
        self.is_constant = np.isscalar(given["density"])
        self._density, self._viscosity, self._capacity = (
            np.transpose([(ZERO, given[key])] if np.isscalar(given[key]) else given[key])
            for key in ("density", "viscosity", "heat_capacity")
        )
        self.usual_density = self.density(fluid["temperature"])
        self.tolerance = WATER if self.is_water else CONSERVED

    def density(self, temperature):
        return np.interp(temperature, *self._density)

    def viscosity(self, temperature):
        return np.exp(np.interp(temperature, self._viscosity[0], np.log(self._viscosity[1])))

    def heat_capacity(self, temperature):
        return np.interp(temperature, *self._capacity)

    def enthalpy(self, temperature):
        """From the first row, at 0 °C. The trapezium rule is exact between rows, and beyond them."""
        knots, values = self._capacity
        at_knots = np.append(0, np.cumsum(np.diff(knots) * (values[1:] + values[:-1]) / 2))
        row = np.maximum(np.searchsorted(knots, temperature) - 1, 0)
        return (
            at_knots[row] + (temperature - knots[row]) * (values[row] + self.heat_capacity(temperature)) / 2
        )


def _outside(value, low, high):
    return value - np.clip(value, low, high)


def bounds(plant, result):
    """Nothing is colder than the coldest source, or hotter than the hottest, unless a power makes it so."""
    parts = [*plant.nodes.values(), *plant.links.values(), plant.heat, plant.fluid]
    keys = "temperature", "outlet_temperature", "return_temperature", "ambient"
    sources = [part[key] for part in parts for key in keys if key in part]
    for part in parts:
        if "temperature_pattern" in part:
            sources += plant.patterns[part["temperature_pattern"]][0]
    powers = [part.get("power", part.get("heat_input", 0)) for part in parts]
    low = -inf if min(powers) < 0 else min(sources)
    high = inf if max(powers) > 0 or plant.heat["friction"] else max(sources)
    found = {name: result.nodes[name].temperature for name in plant.nodes}
    found |= {name: result.links[name].outlet_temperature for name in plant.links}
    for name, temperature in found.items():
        yield Miss("bounds", name, np.max(abs(_outside(temperature, low, high))), KELVIN)


class _Passage(NamedTuple):
    """What goes through a link, in the direction that it does."""

    source: str
    sink: str
    mass_flow: float
    inlet: float
    outlet: float
    heat: float
    is_moving: bool


class SteadyAudit:
    def __init__(self, plant, result):
        self.plant, self.result, self.liquid = plant, result, Liquid(plant.fluid)
        self.passages = {name: self._passage(name, link) for name, link in plant.links.items()}
        # Many warnings of a kind are one, which names the others.
        others = (re.findall("'([^']+)'", text.partition("This is one of")[2]) for _, text in result.warnings)
        self.warned = {warning.component for warning in result.warnings}.union(*others)
        moving = [passage for passage in self.passages.values() if passage.is_moving]
        energies = [each.mass_flow * self.liquid.enthalpy(max(each.inlet, each.outlet)) for each in moving]
        # Where all is at rest, errors count against 1 kg/s at 25 °C.
        self.most_mass = max((passage.mass_flow for passage in moving), default=1.0)
        self.most_energy = max(energies, default=1e5)

    def _passage(self, name, link):
        found = self.result.links[name]
        source, sink = (link["from"], link["to"])[:: 1 if found.mass_flow >= 0 else -1]
        least = ROUND_OFF * self.liquid.usual_density * _area(link) if "diameter" in link else TRICKLE
        inlet, size = self.result.nodes[source].temperature, abs(found.mass_flow)
        return _Passage(source, sink, size, inlet, found.outlet_temperature, found.heat, size > least)

    def __iter__(self):
        yield from bounds(self.plant, self.result)
        yield from self._conservation()
        for name, link in self.plant.links.items():
            if link["type"] == "pipe":
                yield from self._head(name, link)
            if self.passages[name].is_moving or "power" in link or "load" in link:
                law = getattr(self, f"_{link['type']}", self._adiabatic)
                yield from law(name, link, self.passages[name])
        for name, node in self.plant.nodes.items():
            if node["type"] == "mixing_valve":
                yield self._mixing_valve(name, node)

    def _energy(self, check, place, watts):
        check += " in water" if self.liquid.is_water else ""
        return Miss(check, place, watts / self.most_energy, self.liquid.tolerance)

    def _conservation(self):
        enthalpy, balance = self.liquid.enthalpy, self.result.energy_balance
        mass, energy = defaultdict(float), defaultdict(float)
        for name, passage in self.passages.items():
            entering, leaving = passage.mass_flow * enthalpy([passage.inlet, passage.outlet])
            yield self._energy("energy of a link", name, leaving - entering - passage.heat)
            mass[passage.source] -= passage.mass_flow
            mass[passage.sink] += passage.mass_flow
            energy[passage.source] -= entering
            energy[passage.sink] += leaving
        gained, carried_off = sum(passage.heat for passage in self.passages.values()), 0.0
        for name, node in self.plant.nodes.items():
            temperature = self.result.nodes[name].temperature
            if node["type"] == "reservoir":
                given = node.get("temperature", self.plant.fluid["temperature"])
                yield Miss("setting", name, temperature - given, KELVIN)
                carried_off += energy[name]
                continue
            drawn = node.get("demand", 0) * self.liquid.usual_density
            allowed = self.liquid.tolerance if drawn else CONSERVED
            check = "mass" if allowed == CONSERVED else "mass in water"
            yield Miss(check, name, (mass[name] - drawn) / self.most_mass, allowed)
            leaving = drawn * enthalpy(node["temperature"] if drawn < 0 else temperature)
            heat = node.get("heat_input", 0) - node.get("heat_loss", 0) * (temperature - self._ambient(node))
            yield self._energy("energy of a node", name, energy[name] + heat - leaving)
            gained, carried_off = gained + heat, carried_off + leaving
        yield self._energy("energy of the whole", "the network", gained - carried_off)
        yield self._energy("carried energy", "the balance", balance.drawn - balance.supplied - carried_off)
        stated = balance.heating + balance.friction - balance.loads - balance.cooling - balance.losses
        for check, watts in ("heat", gained), ("closure", balance.drawn - balance.supplied):
            yield Miss(check, "the balance", (stated - watts) / self.most_energy, CONSERVED)

    def _ambient(self, part):
        return part.get("ambient", self.plant.heat["ambient"])

    def _lift(self, link, temperature):
        rise = self.plant.nodes[link["to"]]["elevation"] - self.plant.nodes[link["from"]]["elevation"]
        return (self.liquid.density(temperature) / self.liquid.usual_density - 1) * rise

    def _friction(self, name):
        """The least and the most W of it. They are the same where the density is uniform."""
        link, passage, found = self.plant.links[name], self.passages[name], self.result.links[name]
        if not self.plant.heat["friction"] or not passage.mass_flow:
            return np.zeros(2)
        ends = np.array([passage.inlet, passage.outlet])
        watts = G * found.mass_flow * (found.headloss - self._lift(link, ends))
        if link["type"] == "pump":
            watts *= 1 - 1 / link.get("efficiency", 1)
        expansion = self.liquid.usual_density / self.liquid.density(ends)
        possible = np.outer(watts, expansion)
        return np.array([possible.min(), possible.max()])

    def _gives(self, check, name, watts, share=0.0):
        """The link gives the liquid that much, beside its friction."""
        missing = _outside(self.passages[name].heat - watts, *self._friction(name))
        slack = share * abs(watts) + (WATER * self._friction(name)[1] if self.liquid.is_water else 0)
        return Miss(check, name, missing / self.most_energy, CONSERVED + abs(slack) / self.most_energy)

    def _adiabatic(self, name, link, passage):
        yield self._gives("friction", name, 0)

    def _pipe(self, name, link, passage):
        if "heat_loss" not in link and "layers" not in link:
            yield from self._adiabatic(name, link, passage)
        elif not self.plant.heat["friction"]:
            ambient = self._ambient(link)
            yield Miss("cooling", name, _outside(passage.outlet, *sorted([passage.inlet, ambient])), KELVIN)
            if "heat_loss" in link and self.liquid.is_constant:
                outlet = ambient + (passage.inlet - ambient) * exp(-self._decay(link, passage))
                yield Miss("exponential", name, passage.outlet - outlet, KELVIN)

    def _decay(self, link, passage):
        capacity = passage.mass_flow * self.liquid.heat_capacity((passage.inlet + passage.outlet) / 2)
        return link["heat_loss"] * link["length"] / capacity

    def _heater(self, name, link, passage):
        if "power" in link:
            yield self._gives("power", name, link["power"])
            return
        most, short = link.get("max_power", inf), link["outlet_temperature"] - passage.outlet
        if link.get("mode") == "heating" and short < -KELVIN:
            yield self._gives("power", name, 0)
        elif most < inf and abs(short) > KELVIN:
            yield self._gives("power", name, most * np.sign(short))
        else:
            yield Miss("setting", name, short, KELVIN)
            yield Miss("power", name, max((passage.heat - self._friction(name)[1]) / most - 1, 0), SETTING)

    def _heat_consumer(self, name, link, passage):
        is_at_its_limit = "flow" in link and abs(passage.outlet - self._ambient(link)) < KELVIN
        is_nearly_met = self._friction(name)[1] - passage.heat > NEARLY_MET * link["load"]
        if name in self.warned or (is_at_its_limit and is_nearly_met):
            least, most = self._friction(name)
            excess = _outside(passage.heat, least - link["load"] * (1 + SETTING), most)
            yield self._energy("unmet load", name, excess)
            return
        yield self._gives("load", name, -link["load"], SETTING)
        if "flow" in link:
            yield Miss("flow", name, self.result.links[name].flow / link["flow"] - 1, SETTING)
        elif link["load"]:
            yield Miss("setting", name, passage.outlet - link["return_temperature"], KELVIN)

    def _exchanger(self, name, link, passage):
        if "partner" not in link:
            return
        other = self.passages[link["partner"]]
        friction = self._friction(name) + self._friction(link["partner"])
        yield self._energy("two sides", name, _outside(passage.heat + other.heat, *friction))
        if self.liquid.is_constant and not self.plant.heat["friction"] and other.is_moving:
            less, more = sorted(side.mass_flow * self.liquid.heat_capacity(ZERO) for side in (passage, other))
            share, slack = _effectiveness(link["arrangement"], link["ua"] / less, less / more)
            yield self._gives("effectiveness", name, share * less * (other.inlet - passage.inlet), slack)

    def _mixing_valve(self, name, node):
        """It holds its setting, or else is at the end of its travel and says so."""
        found, leeway = self.result.nodes[name], inf if name in self.warned else UNREMARKED
        low = -leeway if found.opening > 1 - SHUT else 0
        high = leeway if found.opening < SHUT else 0
        return Miss("mixing", name, _outside(found.temperature - node["temperature"], low, high), KELVIN)

    def _head(self, name, link):
        """Darcy's loss and the weight of the liquid, at the temperatures along the pipe."""
        passage, found, nodes = self.passages[name], self.result.links[name], self.result.nodes
        drop = nodes[link["from"]].head - nodes[link["to"]].head
        if isnan(drop) or name in map(self.plant.nodes[link["to"]].get, ("hot", "cold")):
            return
        yield Miss("head loss", name, found.headloss - drop, HEAD)
        along = (np.arange(200) + 0.5) / 200
        if not passage.is_moving:
            ends = [nodes[link[end]].temperature for end in ("from", "to")]
            met = [*ends, passage.outlet, self._ambient(link)]
            lifts = self._lift(link, np.linspace(min(met), max(met)))
            allowed = HEAD + abs(self._loss(link, passage, min(met))) + self._table_error(link, 0)
            yield Miss("head at rest", name, _outside(drop, lifts.min(), lifts.max()), allowed)
            return
        temperatures = np.linspace(passage.inlet, passage.outlet, 21)
        losses = np.sign(found.flow) * np.array([self._loss(link, passage, each) for each in temperatures])
        lifts = self._lift(link, temperatures)
        low, high = losses.min() + lifts.min(), losses.max() + lifts.max()
        allowed = HEAD * (1 + abs(drop)) + self._table_error(link, abs(losses).max())
        if "heat_loss" in link:
            decay = self._decay(link, passage)
            progress = np.expm1(-decay * along) / np.expm1(-decay)
            allowed += PROFILE * (high - low)
            low = high = np.interp(progress, np.linspace(0, 1, 21), losses + lifts).mean()
        yield Miss("head", name, _outside(drop, low, high), allowed)

    def _table_error(self, link, loss):
        """In metres. A density is known ten times as well as a heat capacity."""
        return WATER * (loss + 0.1 * self.plant.relief) if self.liquid.is_water else 0

    def _loss(self, pipe, passage, temperature):
        density, viscosity = self.liquid.density(temperature), self.liquid.viscosity(temperature)
        velocity, diameter = passage.mass_flow / density / _area(pipe), pipe["diameter"]
        reynolds = float(density * velocity * diameter / viscosity)
        if reynolds < 1:
            gradient = 32 * viscosity * velocity / diameter**2
        else:
            gradient = (
                Churchill_1977(reynolds, pipe["roughness"] / diameter) * density * velocity**2 / 2 / diameter
            )
        return gradient * pipe["length"] / (self.liquid.usual_density * G)


def _area(pipe):
    return pi / 4 * pipe["diameter"] ** 2


def _effectiveness(arrangement, units, ratio):
    """The textbook's, and the share by which it may be off: that of unmixed crossflow is a fit."""
    if arrangement == "parallel":
        return -np.expm1(-units * (1 + ratio)) / (1 + ratio), SETTING
    if arrangement == "shell_and_tube":
        root = sqrt(1 + ratio**2)
        return 2 / (1 + ratio + root / np.tanh(units * root / 2)), SETTING
    if arrangement == "crossflow":
        return -np.expm1(units**0.22 / ratio * np.expm1(-ratio * units**0.78)), 0.04
    stretched = units if ratio == 1 else -np.expm1(-units * (1 - ratio)) / (1 - ratio)
    return stretched / (1 + ratio * stretched), SETTING


def over_time(plant, result):
    """The run's own balance closes, and its terms are the integrals of the reported series."""
    balance = result.energy_balance
    yield Miss("closure", "the balance", balance.error, CONSERVED)
    yield from bounds(plant, result)
    largest, steps = max(map(abs, balance)), np.diff(result.time)
    for term, stated, watts in _rates(plant, result):
        # A series that only rises or only falls between two reports has its integral within this.
        allowed = steps @ abs(np.diff(watts)) / 2 + UNSEEN * largest
        yield Miss("integral", term, (np.trapezoid(watts, result.time) - stated) / largest, allowed / largest)


def _rates(plant, result):
    """Terms of the balance, and the watts that should add up to each."""
    liquid, balance, nothing = Liquid(plant.fluid), result.energy_balance, np.zeros(len(result.time))

    def carried(mass_flow, temperature):
        return mass_flow * (liquid.enthalpy(temperature) - liquid.enthalpy(plant.fluid["temperature"]))

    entering, loads, heating = nothing.copy(), nothing.copy(), nothing.copy()
    for name, node in plant.nodes.items():
        found = result.nodes[name]
        leaving = found.spill if node["type"] == "tank" else node.get("demand", 0)
        temperature = node["temperature"] if node.get("demand", 0) < 0 else found.temperature
        entering -= carried(liquid.usual_density * leaving, temperature)
        heating += node.get("heat_input", 0)
    for name, link in plant.links.items():
        found = result.links[name]
        for end, outward in (link["from"], found.mass_flow), (link["to"], -found.mass_flow):
            if plant.nodes[end]["type"] == "reservoir":
                temperature = np.where(outward > 0, result.nodes[end].temperature, found.outlet_temperature)
                entering += carried(outward, temperature)
        friction = np.nan_to_num(G * found.mass_flow * found.headloss) if plant.heat["friction"] else 0
        if link["type"] == "heat_consumer":
            loads -= found.heat - friction
        elif link["type"] == "heater":
            heating += found.heat - friction
    yield "what is carried in and out", balance.supplied - balance.drawn, entering
    yield "the loads", balance.loads, loads
    yield "the heaters", balance.heating - balance.cooling, heating


def settled(plant, result, steady):
    """A long run ends in the steady state. Liquid that hardly moves keeps its past, and is left out."""
    largest = max(*(abs(steady.links[name].mass_flow) for name in plant.links), TRICKLE / SETTLED_FLOW)
    for name in plant.links:
        last, goal = result.links[name], steady.links[name]
        yield Miss("last flow", name, (last.mass_flow[-1] - goal.mass_flow) / largest, SETTLED_FLOW)
        if abs(goal.mass_flow) > 10 * SETTLED_FLOW * largest:
            error = last.outlet_temperature[-1] - goal.outlet_temperature
            yield Miss("last temperature", name, error, SETTLED_KELVIN)
