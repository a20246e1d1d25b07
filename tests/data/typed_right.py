"""A user's script with nothing wrong in it, for type checkers to accept."""

from datetime import timedelta
from typing import Any, assert_type

import numpy as np
import pint
from numpy.typing import NDArray

import pipenet as pn


class Screen(pn.Link):
    """A component of the user's own, with no annotations on its parameters."""

    area = pn.Number("area", "that is open", required=True, above=0)

    @classmethod
    def law(cls, screens: Any, site: Any) -> pn.Law:
        return pn.Law(resistance=1 / (2 * site.gravity * screens.area**2), area=screens.area)


def peak_flow(result: pn.Result) -> float:
    return float(np.max(result.links["main"].flow))


pipe = pn.Pipe(length=pint.Quantity(50, "m"), size="4 in", schedule=40, roughness=np.float64(5e-5))
pump = pn.Pump(curve=[("0 L/s", "30 m"), ("10 L/s", "25 m"), ("20 L/s", "10 m")], efficiency="70 %")
net = pn.Network(fluid=pn.Fluid("water", temperature="60 degC"), options=pn.Options(friction="haaland"))
net.simulation = pn.Simulation(duration=timedelta(minutes=5))
net.add_node("sump", pn.Reservoir(head=0))
net.add_node("tank", pn.Tank(elevation="10 m", diameter=3, level="2 m"))
net.add_nodes(np.array(["a", "b"]), pn.Junction, elevation=[0, 1])
net.add_link("pump", "sump", "a", pump)
net.add_link("screen", "a", "b", Screen(area="0.01 m^2"))
net.add_link("main", "b", "tank", pn.Line(diameter="4 in", parts=[pipe, pn.BallValve(), {"type": "exit"}]))
net.add_pattern("day", np.ones(24), "1 h")
net.add_control(when="tank.level > 3 m", set={"pump.status": "closed"})
net.set("pump.speed", 0.9)

length: float = pipe.length + net.nodes["tank"].level
assert_type(pipe.replace(length=60), pn.Pipe)
steady, timed = net.solve(), net.simulate()
assert_type(steady.links["pump"].shaft_power, float)
assert_type(timed.nodes["tank"].level, NDArray[np.float64])
assert_type(net.start().step("1 min").nodes["a"].pressure, float)
print(peak_flow(steady), peak_flow(timed), peak_flow(net.run()), steady.links["pump"].status == "open")
print([warning.message for warning in pn.check(net)], [event.time for event in timed.events], pn.__version__)
print(pn.seek(net, "pump.speed", (0.7, 1), "pump.flow = 10 L/s").result.links["pump"].head[-1])
pn.plots.history(timed, "tank.level").set_title("Level")
