"""Seeded plants with heat, in several families. Each has a steady state.

A plant is plain data, in SI and with a file's keys, so that its audit needs nothing of pipenet.
"""

from math import exp, pi, sqrt
from random import Random

import pipenet as pn

ZERO = 273.15
_CELSIUS = range(0, 161, 20)
LIQUIDS = {
    "constant": {"density": 990.0, "viscosity": 6e-4, "heat_capacity": 4180.0, "conductivity": 0.62},
    "rows": {
        "density": [(ZERO + t, 1045 - 0.35 * t - 0.002 * t**2) for t in _CELSIUS],
        "viscosity": [(ZERO + t, 3e-4 + 4e-3 * exp(-t / 28)) for t in _CELSIUS],
        "heat_capacity": [(ZERO + t, 3650 + 4 * t - 0.01 * t**2) for t in _CELSIUS],
        "conductivity": 0.46,
    },
    "water": {"name": "water"},
}
_OIL = {
    "density": [(ZERO + t, 905 - 0.62 * t) for t in _CELSIUS],
    "viscosity": [(ZERO + t, 4e-3 + 0.9 * exp(-t / 17)) for t in _CELSIUS],
    "heat_capacity": [(ZERO + t, 1800 + 3.6 * t) for t in _CELSIUS],
    "conductivity": 0.13,
}
_HEAT_PER_VOLUME = 4e6
"""J/m³/K, near enough to size a plant by."""
_ARRANGEMENTS = ["counterflow", "parallel", "crossflow", "shell_and_tube"]


class Plant:
    def __init__(self, seed):
        self.random = random = Random(seed)
        self.fluid = random.choice([*LIQUIDS.values()]) | {"temperature": ZERO + random.choice([20, 20, 45])}
        self.heat = {"ambient": self.celsius(5, 20), "friction": random.random() < 0.5}
        self.nodes, self.links, self.patterns, self.controls = {}, {}, {}, []
        self.walls = random.choice([["bare"], ["loss"], ["layers"], *[["bare", "loss", "layers"]] * 3])
        self.relief = random.choice([0, 3, 20])
        family = FAMILIES[seed % len(FAMILIES)]
        self.family = family.__name__
        family(self)

    def network(self):
        network = pn.Network(
            fluid=pn.Fluid(**self.fluid), heat=pn.Heat(**self.heat), options=pn.Options(friction="churchill")
        )
        for name, (values, step) in self.patterns.items():
            network.add_pattern(
                name, [f"{value} K" for value in values] if name == "supply" else values, step
            )
        for name, node in self.nodes.items():
            network.add_node(name, _component(node))
        for name, link in self.links.items():
            network.add_link(name, link["from"], link["to"], _component(link))
        for control in self.controls:
            network.add_control(**control)
        return network

    def celsius(self, low, high):
        return ZERO + self.random.uniform(low, high)

    def node(self, kind="junction", elevation=None, **given):
        name = f"{kind}{len(self.nodes)}"
        elevation = self.random.uniform(0, self.relief) if elevation is None else elevation
        self.nodes[name] = {"type": kind, "elevation": elevation, **given}
        return name

    def beside(self, node):
        return self.node(elevation=self.nodes[node]["elevation"])

    def link(self, kind, start, end, **given):
        name = f"{kind}_{len(self.links)}"
        self.links[name] = {"type": kind, "from": start, "to": end, **given}
        return name

    def then(self, start, kind, **given):
        """A level link onward. Gives the new node at its end."""
        end = self.beside(start)
        self.link(kind, start, end, **given)
        return end

    def pipe(self, start, end, flow, length=(5, 60), wall=None, **given):
        """Sized for that flow, and often drawn against it."""
        random = self.random
        diameter = max(sqrt(4 * flow / pi / random.uniform(0.4, 1.0)), 0.015)
        rise = abs(self.nodes[start]["elevation"] - self.nodes[end]["elevation"])
        sizes = {"length": rise + random.uniform(*length), "diameter": diameter, "roughness": 4.5e-5} | given
        ends = (end, start) if random.random() < 0.3 else (start, end)
        return self.link("pipe", *ends, **sizes, **(self._wall(sizes["diameter"]) if wall is None else wall))

    def _wall(self, diameter):
        random = self.random
        kind = random.choice(self.walls)
        if kind == "bare":
            return {}
        own = {"ambient": self.celsius(5, 30)} if random.random() < 0.15 else {}
        if kind == "loss":
            return own | {"heat_loss": random.uniform(0.1, 0.6)}
        steel = {"thickness": 0.003, "conductivity": 50, "density": 7800, "heat_capacity": 480}
        foam = {"thickness": random.uniform(0.01, 0.05), "conductivity": 0.035}
        buried = {"depth": 0.8 + diameter, "soil_conductivity": 1.5}
        outside = random.choice([{}, {"outer_film": 10}, {"wind": 4}, buried])
        return own | outside | {"layers": [steel, foam]}

    def rated(self, flow, loss=2):
        return {"rated_flow": flow, "rated_loss": loss * self.random.uniform(0.5, 1.5), "exponent": 2}

    def pump(self, start, flow, head):
        losses = {"efficiency": self.random.uniform(0.5, 0.8)} if self.random.random() < 0.6 else {}
        curve = {"polynomial": [1.3 * head, 0, -0.3 * head / flow**2]}
        return self.then(start, "pump", curve=curve, **losses)

    def vessel(self):
        """Gives a node of a closed circuit, whose pressure an expansion vessel holds."""
        node = self.node()
        self.pipe(self.node("reservoir", head=60, temperature=self.celsius(10, 30)), node, 1e-4, (1, 5))
        return node

    def consumer(self, start, end, load, share=1.0):
        """Of either kind. It needs about `_flow_for(load)`."""
        if share and self.random.random() < 0.35:
            self.link("heat_consumer", start, end, load=share * load, flow=share * _flow_for(load))
        else:
            self.link("heat_consumer", start, end, load=share * load, return_temperature=self.celsius(30, 45))

    def radiator(self, start, end, load):
        """A bare coil that gives about that load at 45 K over the ambient, behind a balancing valve."""
        coil = self.then(start, "equipment", **self.rated(_flow_for(load), 12))
        name = self.pipe(coil, end, _flow_for(load), (15, 30), wall={})
        self.links[name]["heat_loss"] = load / 45 / self.links[name]["length"]

    def dead_legs(self):
        junctions = [name for name, node in self.nodes.items() if node["type"] == "junction"]
        for _ in range(self.random.choice([0, 1, 2])):
            start, other = self.random.sample(junctions, 2)
            end = self.node()
            self.pipe(start, end, 5e-4)
            if self.random.random() < 0.5:
                shut = self.random.choice([{"opening": 0}, {"status": "closed"}])
                self.link("valve", end, other, kv=10, **shut)


def _component(given):
    kind = getattr(pn, given["type"].title().replace("_", ""))
    return kind(**{key: value for key, value in given.items() if key not in ("type", "from", "to")})


def _flow_for(load, drop=25):
    return load / (_HEAT_PER_VOLUME * drop)


def mesh(plant):
    """Open, with loops and sources of different temperatures. At a low draw, buoyancy has its way."""
    random = plant.random
    draw, junctions = random.choice([1, 1, 0.1, 0.01]), []
    for _ in range(random.randint(4, 35)):
        taken = {"demand": draw * random.uniform(1e-4, 1e-3)}
        fed = {"demand": -draw * random.uniform(1e-4, 1e-3), "temperature": plant.celsius(8, 90)}
        node = plant.node(**random.choice([taken, taken, taken, taken, {}, {}, fed]))
        if junctions:
            plant.pipe(random.choice(junctions[-6:]), node, 3e-3, (10, 150))
        junctions.append(node)
    for _ in range(random.randint(1, len(junctions) // 2)):
        plant.pipe(*random.sample(junctions, 2), 1.5e-3, (10, 150))
    for _ in range(random.randint(1, 3)):
        head = 60 + draw * random.uniform(0, 3)
        source = plant.node("reservoir", head=head, temperature=plant.celsius(8, 90))
        plant.pipe(source, random.choice(junctions), 8e-3, (10, 150))
    plant.dead_legs()


def _ladder(plant, supply, back, loads):
    """Flow and return mains, with a rung for each load. The last is a radiator, which never shuts."""
    for place, load in enumerate(loads):
        flow = _flow_for(sum(loads[place:]))
        next_supply = plant.node()
        next_back = plant.beside(next_supply)
        plant.pipe(supply, next_supply, flow, (3, 15))
        plant.pipe(next_back, back, flow, (3, 15))
        supply, back = next_supply, next_back
        if place == len(loads) - 1 or plant.random.random() < 0.2:
            plant.radiator(supply, back, load)
        else:
            plant.consumer(supply, back, load)


def circuit(plant):
    """Closed, with a pump, a boiler and consumers."""
    random = plant.random
    loads = [random.uniform(3e3, 2e4) for _ in range(random.randint(1, 10))]
    loads.append(0.5 * sum(loads))
    total, held = sum(loads), {"outlet_temperature": plant.celsius(65, 90)}
    duty = random.choice(
        [held, held, held | {"max_power": total * random.uniform(0.7, 1.5)}, {"power": total}]
    )
    loss = random.choice([{}, plant.rated(_flow_for(total))])
    back = plant.vessel()
    _ladder(plant, plant.then(plant.pump(back, _flow_for(total), 20), "heater", **duty, **loss), back, loads)
    plant.dead_legs()


def district(plant):
    """Twin trees with rings, at full load, a tenth, a hundredth or none."""
    random = plant.random
    share, count = random.choice([1, 0.1, 0.01, 0]), random.randint(3, 20)
    parents = [random.randrange(max(place - 3, 0), place + 1) for place in range(count)]
    loads = [0, *(random.uniform(1e4, 1e5) for _ in range(count))]
    beyond = loads.copy()
    for place in range(count, 0, -1):
        beyond[parents[place - 1]] += beyond[place]
    hot = plant.celsius(70, 95)
    if random.random() < 0.5:
        supply, back = plant.node("reservoir", head=110, temperature=hot), plant.node("reservoir", head=50)
    else:
        back = plant.vessel()
        supply = plant.then(plant.pump(back, _flow_for(beyond[0]), 60), "heater", outlet_temperature=hot)
    pairs = [(supply, back)]

    def trench(first, second, load):
        plant.pipe(first[0], second[0], _flow_for(load), (20, 120))
        plant.pipe(second[1], first[1], _flow_for(load), (20, 120))

    for place, parent in enumerate(parents, 1):
        supply = plant.node()
        pairs.append((supply, plant.beside(supply)))
        trench(pairs[parent], pairs[-1], beyond[place])
        plant.consumer(*pairs[-1], loads[place], share)
    for _ in range(random.randint(1, 3)):
        trench(*random.sample(pairs[1:], 2), 1e5)
    if random.random() < 0.3:
        plant.link("valve", *pairs[-1], kv=0.05)
    plant.dead_legs()


def thermosiphon(plant):
    """No pump: a fire below, and coolers or bare coils on the floors above."""
    random = plant.random
    plant.fluid = LIQUIDS[random.choice(["rows", "water"])] | {"temperature": plant.fluid["temperature"]}
    plant.relief = 0
    floors, power = random.randint(1, 4), 10 ** random.uniform(2, 3.7)
    bore = {"diameter": random.uniform(0.025, 0.05)}
    back = plant.vessel()
    duty = random.choice([{"power": power}, {"power": power}, {"outlet_temperature": plant.celsius(50, 85)}])
    supply = plant.then(back, "heater", **duty)
    for floor in range(1, floors + 1):
        top = plant.node(elevation=3 * floor + random.uniform(-1, 1))
        coil, fall = plant.beside(top), plant.beside(top)
        plant.pipe(supply, top, 0, (0, 2), **bore)
        plant.pipe(fall, back, 0, (0, 2), **bore)
        plant.pipe(top, coil, 0, (1, 3), **bore)
        if random.random() < 0.5:
            plant.link("heater", coil, fall, outlet_temperature=plant.celsius(15, 30))
        else:
            plant.pipe(coil, fall, 0, (5, 5), {"heat_loss": power / floors / 30 / 5}, **bore)
        supply, back = top, fall
    plant.dead_legs()


def _exchanger(plant, first, second, flow, transfer_units):
    """Each side is its two nodes."""
    random = plant.random
    sides = [side[:: random.choice([1, 1, -1])] for side in random.sample([first, second], 2)]
    partner = plant.link("exchanger", *sides[0], **plant.rated(flow))
    ua, arrangement = transfer_units * flow * _HEAT_PER_VOLUME, random.choice(_ARRANGEMENTS)
    plant.link("exchanger", *sides[1], **plant.rated(flow), partner=partner, ua=ua, arrangement=arrangement)


def substation(plant):
    """A hot main heats closed circuits through exchangers."""
    random = plant.random
    main = plant.node("reservoir", head=75, temperature=plant.celsius(75, 95))
    drain = plant.node("reservoir", head=65)
    for _ in range(random.randint(1, 3)):
        loads = [random.uniform(5e3, 3e4) for _ in range(random.randint(1, 4))]
        flow, inlet, back = _flow_for(sum(loads)), plant.node(), plant.vessel()
        outlet, pumped = plant.beside(inlet), plant.pump(back, flow, 20)
        supply = plant.beside(pumped)
        plant.pipe(main, inlet, flow)
        plant.pipe(outlet, drain, flow)
        _exchanger(plant, (inlet, outlet), (pumped, supply), flow, random.uniform(1, 5))
        _ladder(plant, supply, back, loads)
    plant.dead_legs()


def recuperator(plant):
    """What leaves a heater warms its own feed, as in a pasteuriser."""
    random = plant.random
    flow, feed = random.uniform(3e-4, 5e-3), plant.node()
    plant.pipe(plant.node("reservoir", head=70, temperature=plant.celsius(6, 20)), feed, flow)
    warmed, held, cooled = plant.beside(feed), plant.beside(feed), plant.beside(feed)
    power = {"power": flow * _HEAT_PER_VOLUME * random.uniform(2, 6)}
    duty = random.choice([power, {"outlet_temperature": plant.celsius(70, 90)}])
    plant.pipe(plant.then(warmed, "heater", **duty), held, flow)
    _exchanger(plant, (feed, warmed), (held, cooled), flow, random.uniform(0.5, 9))
    plant.pipe(cooled, plant.node(demand=flow), flow)
    plant.dead_legs()


def _mixing_valve(plant, hot, cold, flow, temperature):
    valve = plant.node("mixing_valve", temperature=temperature, kv=3600 * flow * plant.random.uniform(2, 5))
    for inlet, start in ("hot", hot), ("cold", cold):
        name = plant.nodes[valve][inlet] = plant.pipe(start, valve, flow, (1, 5))
        plant.links[name] |= {"from": start, "to": valve}
    return valve


def blending(plant):
    """Mixing valves temper taps, or circuits from their own returns. Some cannot reach their setting."""
    random = plant.random
    hot = plant.node("reservoir", head=60, temperature=plant.celsius(55, 90))
    cold = plant.node("reservoir", head=60 - random.uniform(0, 1), temperature=plant.celsius(8, 20))
    for _ in range(random.randint(2, 4)):
        loads = [random.uniform(5e3, 3e4) for _ in range(random.randint(1, 3))]
        flow = _flow_for(sum(loads))
        if random.random() < 0.4:
            valve = _mixing_valve(plant, hot, cold, flow, plant.celsius(12, 65))
            plant.pipe(valve, plant.node(demand=flow), flow)
        else:
            back = plant.node()
            valve = _mixing_valve(plant, hot, back, flow, plant.celsius(50, 70))
            _ladder(plant, plant.pump(valve, flow, 20), back, loads)
            plant.pipe(back, cold, flow, (1, 5))
    plant.dead_legs()


def tanks(plant):
    """Stirred tanks that stay at their levels: one that is flushed, and one that buffers a closed circuit."""
    random = plant.random

    def tank(power):
        sizes = {"area": random.uniform(0.1, 0.5), "level": 2, "temperature": plant.celsius(15, 70)}
        return plant.node(
            "tank", plant.relief + 10, **sizes, heat_input=power, heat_loss=random.uniform(2, 30)
        )

    flows = [random.uniform(1e-4, 1e-3) for _ in range(random.randint(1, 3))]
    flushed = tank(sum(flows) * _HEAT_PER_VOLUME * random.uniform(-3, 25))
    for flow in flows:
        plant.pipe(plant.node(demand=-flow, temperature=plant.celsius(10, 60)), flushed, flow)
    plant.pipe(flushed, plant.node(demand=sum(flows)), sum(flows))
    loads = [random.uniform(3e3, 1e4) for _ in range(random.randint(1, 3))]
    loads.append(sum(loads))
    buffer, suction, flow = tank(sum(loads)), plant.node(), _flow_for(sum(loads))
    plant.pipe(buffer, suction, flow, (1, 5))
    _ladder(plant, plant.pump(suction, flow, 20), buffer, loads)
    plant.dead_legs()


def hot_oil(plant):
    """A long line that thickens as it cools, with reheating and doubled stretches."""
    random = plant.random
    plant.fluid = _OIL | {"temperature": plant.fluid["temperature"]}
    flow = random.uniform(0.01, 0.05)
    source = plant.node("reservoir", head=40, temperature=plant.celsius(60, 110))
    is_metered = random.random() < 0.5
    node = plant.then(source, "pump", flow=flow) if is_metered else plant.pump(source, flow, 300)
    for _ in range(random.randint(3, 8)):
        end = plant.node()
        for _ in range(random.choice([1, 1, 2])):
            plant.pipe(
                node, end, flow, (200, 2000), random.choice([None, {"heat_loss": random.uniform(1, 4)}])
            )
        node = end
        if random.random() < 0.3:
            node = plant.then(end, "heater", outlet_temperature=plant.celsius(70, 110), mode="heating")
    plant.pipe(node, plant.node("reservoir", head=40), flow)
    plant.dead_legs()


FAMILIES = [
    mesh,
    circuit,
    district,
    thermosiphon,
    substation,
    mesh,
    recuperator,
    blending,
    district,
    tanks,
    hot_oil,
]


def unsettle(plant, duration):
    """Makes loads and supply temperatures swing, flows turn round, and a tank fill."""
    random = plant.random
    plant.heat["start"] = random.choice(["uniform", "steady"])
    plant.patterns["load"] = [1, *(random.choice([0, 0.1, 0.6, 1.1]) for _ in range(3))], duration / 5
    plant.patterns["supply"] = [plant.celsius(55, 90) for _ in range(3)], duration / 7
    for link in plant.links.values():
        if ("load" in link or "power" in link) and random.random() < 0.7:
            link["pattern"] = "load"
        if "outlet_temperature" in link and link["outlet_temperature"] > ZERO + 50 and random.random() < 0.5:
            link["temperature_pattern"] = "supply"
    for name, node in plant.nodes.items():
        if node["type"] != "reservoir":
            continue
        if node.get("temperature", 0) > ZERO + 50 and random.random() < 0.7:
            node["temperature_pattern"] = "supply"
            del node["temperature"]
        if plant.family == "mesh":
            for _ in range(2):
                head = {f"{name}.head": 60 + random.uniform(-4, 4)}
                plant.controls.append({"at": random.uniform(0, duration), "set": head})
    if plant.family == "mesh":
        sizes = {"area": random.uniform(0.5, 4), "level": 1, "height": random.uniform(2, 12)}
        tank = plant.node("tank", 55, **sizes, temperature=plant.celsius(10, 70), heat_loss=20)
        plant.pipe(random.choice([name for name in plant.nodes if name.startswith("junction")]), tank, 1e-3)
    pumps = [name for name, link in plant.links.items() if link["type"] == "pump"]
    if pumps:
        slower = {f"{random.choice(pumps)}.speed": random.uniform(0.6, 0.9)}
        plant.controls.append({"at": random.uniform(0, duration), "set": slower})
