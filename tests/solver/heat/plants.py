"""Small networks with heat, and the liquids that give them closed forms."""

import pipenet as pn

C = 273.15
G = 9.80665
RHO, CP = 1000.0, 4180.0
PLAIN = {"density": RHO, "viscosity": 1e-3, "heat_capacity": CP, "conductivity": 0.6, "temperature": C + 20}
BETA = 3e-4
EXPANDING = PLAIN | {"density": [[C + 20 + dt, RHO * (1 - BETA * dt)] for dt in (-20, 200)]}


def network(nodes, links, fluid=PLAIN, patterns=None, **heat):
    """`links` has (start, end, component) by name. A node that is not among `nodes` is a plain junction."""
    net = pn.Network(fluid=pn.Fluid(**fluid), heat=pn.Heat(**{"ambient": C + 10, "friction": False} | heat))
    for name, (step, values) in (patterns or {}).items():
        net.add_pattern(name, step=step, values=values)
    for name in dict.fromkeys([*nodes, *(end for link in links.values() for end in link[:2])]):
        net.add_node(name, nodes.get(name, pn.Junction()))
    for name, (start, end, link) in links.items():
        net.add_link(name, start, end, link)
    return net


def pipe(length=10.0, diameter=0.1, **values):
    wall = {} if "roughness" in values else {"friction_factor": 0.02}
    return pn.Pipe(length=length, diameter=diameter, **wall | values)


def source(celsius, head=200.0, **values):
    return pn.Reservoir(head=head, temperature=C + celsius, **values)


def through(link, flow, celsius=80.0, fluid=PLAIN, **heat):
    """One link, named `it`, from `source` to `end`."""
    nodes = {"source": source(celsius), "end": pn.Junction(demand=flow)}
    return network(nodes, {"it": ("source", "end", link)}, fluid, **heat)


def thermosiphon(heater, cooler=None, fluid=EXPANDING, **heat):
    """A laminar loop of 10 m of 20 mm pipe, heated 3 m below where it is cooled."""
    nodes = {"vessel": source(20, head=5)} | {name: pn.Junction(elevation=3) for name in "cde"}
    lengths = {"riser": ("b", "c", 3), "roof": ("c", "d", 2), "fall": ("e", "f", 3), "floor": ("f", "a", 2)}
    links = {name: (a, b, pipe(length, 0.02, roughness=0)) for name, (a, b, length) in lengths.items()}
    links |= {
        "leg": ("vessel", "a", pipe(1, 0.02, roughness=0)),
        "fire": heater,
        "cooler": ("d", "e", cooler or pn.Heater(outlet_temperature=C + 20)),
    }
    return network(nodes, links, fluid, **heat)


def circuit(*parts, flow=1e-3, fluid=PLAIN, **heat):
    """A pump of fixed flow, and then `parts`, in a ring with an expansion vessel."""
    links = {"leg": ("vessel", "n0", pipe(1)), "pump": ("n0", "n1", pn.Pump(flow=flow))}
    for number, (name, part) in enumerate(parts, 1):
        links[name] = f"n{number}", f"n{(number + 1) % (len(parts) + 1)}", part
    return network({"vessel": source(20, head=50)}, links, fluid, **heat)


def warnings_of(result):
    return {notice.component: notice.message for notice in result.warnings}
