"""Plots of networks with heat."""

import numpy as np
import pytest
from matplotlib.collections import LineCollection

import pipenet as pn
from pipenet.plots import histories, pumps
from pipenet.plots.live_map import map_data
from pipenet.plots.maps import COLOURS
from pipenet.plots.moment import Moment
from pipenet.units import Units
from tests.display.warm_plants import AT_THE_HOUSE, EXPANDING, ZERO, district, heated, hot_main, kettle, pipe
from tests.helpers import G, chain, close, parabola


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("route", [["plant", "house"], ["house", "plant"]])
def test_a_steady_pipe_has_its_exponential_whichever_way_it_is_walked(ax, route):
    liquid, ambient, *_ = pn.plots.profile(hot_main().solve(), route, show="temperature", ax=ax).lines
    x, y = liquid.get_data()
    assert len(x) > 20
    assert y == close(10 + 70 * np.exp(-(x if route[0] == "plant" else 1000 - x) / 1000))
    assert ambient.get_ydata() == close(10)


def test_a_loop_starts_at_its_heater_passes_the_worst_supply_and_jumps_where_flows_mix(ax):
    x, y = pn.plots.profile(district().solve(), show="temperature", ax=ax).lines[0].get_data()
    mixed = (40 + 0.5 * (AT_THE_HOUSE - 10)) / 1.5
    assert np.unique(y[x == 0].round(4)) == close([mixed, 80], abs=1e-3)
    assert np.unique(y[x == 1000].round(4)) == close([AT_THE_HOUSE - 10, mixed, AT_THE_HOUSE], abs=1e-3)


def test_an_ambient_that_is_far_off_is_only_named(ax):
    network = hot_main()
    network.set({"main.heat_loss": 0.01, "main.ambient": ZERO - 5})
    pn.plots.profile(network.solve(), ["plant", "house"], show="temperature", ax=ax)
    assert ax.get_ylim()[0] > 78
    assert legend_of(ax)[1].endswith("-5.00 °C")


def test_over_time_no_shape_is_claimed_for_a_pipe(ax):
    line = pn.plots.profile(kettle().run(), show="temperature", ax=ax).lines[0]
    assert (line.get_linestyle(), line.get_ydata().max()) == ("--", close(30))


def test_without_heat_there_are_no_temperatures_to_draw(ax):
    result = chain(10, pipe()).solve()
    with pytest.raises(pn.InputError, match="no `heat` section"):
        pn.plots.profile(result, show="temperature", ax=ax)
    with pytest.raises(pn.InputError, match="no `heat` section"):
        pn.plots.network(result, "temperature", ax=ax)


def test_the_map_colours_links_by_their_outlets(ax):
    pn.plots.network(hot_main().solve(), ax=ax)
    links = next(some for some in ax.collections if isinstance(some, LineCollection))
    assert links.get_colors()[1] == close(COLOURS((AT_THE_HOUSE - 20) / 60))
    assert ax.figure.axes[1].get_ylim() == close((20, 80))
    assert "heater" in legend_of(ax)


def test_the_warmth_of_friction_does_not_take_the_whole_scale(ax):
    pn.plots.network(heated({"a": 1, "b": 0}, {"p": ("a", "b")}, heat=pn.Heat()).solve(), ax=ax)
    assert np.ptp(ax.figure.axes[1].get_ylim()) == close(1)


def test_the_live_map_opens_on_temperatures_and_has_an_outline_for_each_symbol():
    data = map_data(Moment(district().solve(), None, "si"))
    shown = next(quantity for quantity in data["quantities"] if quantity["name"] == data["colouredBy"])
    assert (shown["name"], shown["extremes"][1]) == ("temperature", close(80))
    assert shown["values"][0][0] is None  # the idle vessel
    assert {link["symbol"] for link in data["links"]} - {None} <= data["outlines"].keys()


def test_a_history_starts_with_temperatures():
    top = histories.figure(kettle().run(), (), "us").axes[0]
    assert top.get_ylabel() == "temperature (°F)"
    assert top.lines[0].get_ydata() == close([68, 77, 86])


def riser(pump=None, fluid=EXPANDING, **of_pipe):
    """Liquid at 120 °C, of 0.9 times the network's density, is lifted by 10 m."""
    nodes = {
        "a": pn.Reservoir(elevation=0, head=5, temperature=ZERO + 120),
        "b": pn.Junction(elevation=2),
        "c": pn.Reservoir(elevation=10, head=10),
    }
    links = {"pump": ("a", "b", pump or parabola(30, 1e6)), "p": ("b", "c", pipe(**of_pipe))}
    return heated(nodes, links, fluid).solve()


def test_a_pumps_curve_is_scaled_by_the_density_in_it(ax):
    flow, head = pn.plots.pump(riser(), ax=ax).lines[0].get_data()
    assert head == close(0.9 * (30 - (flow / 0.9) ** 2), abs=1e-6)
    assert flow[-1] == close(0.9 * 30**0.5)


@pytest.mark.parametrize(
    "result",
    [
        riser,
        lambda: riser(pn.Pump(power=300)),
        lambda: riser(fluid=pn.Fluid("iso_vg_460"), friction_factor=None, roughness=0, heat_loss=0.5),
    ],
)
def test_the_operating_point_lies_on_both_curves(ax, result):
    own, system, point = pn.plots.pump(result(), ax=ax).lines
    (flow,), (head,) = point.get_data()
    assert np.interp(flow, *own.get_data()) == close(head, 1e-3)
    assert np.interp(flow, *system.get_data()) == close(head, 1e-5)


def test_the_npsh_available_is_in_the_liquid_of_the_pump():
    fluid = EXPANDING.replace(vapor_pressure=[[ZERO + 20, 0], [ZERO + 120, 101325]])
    figure = pumps.figure(riser(parabola(30, 1e6, npsh_required=1), fluid), None, None, Units())
    assert figure.axes[-1].lines[-1].get_ydata() == close(5 / 0.9)


def test_where_consumers_throttle_the_system_curve_is_upright(ax):
    flow, head = pn.plots.pump(district().solve(), ax=ax).lines[1].get_data()
    assert flow[-3:] == close(1.5, 1e-5)
    assert head[-3] < head[-2] == close(30 - 1.5**2, 1e-5)


@pytest.mark.parametrize("route", [["b", "c"], ["c", "b"]])
def test_the_losses_leave_out_buoyancy(ax, route):
    result = riser()
    velocity = result.links["p"].flow / 0.9 / (np.pi / 4 * 0.05**2)
    (bar,) = pn.plots.losses(result, route, ax=ax).patches
    assert bar.get_width() == close(0.9 * 0.02 * 1000 / 0.05 * velocity**2 / (2 * G))


def test_the_vapour_line_follows_the_temperature(ax):
    fluid = EXPANDING.replace(vapor_pressure=[[ZERO + 20, 0], [ZERO + 120, 90e3]])
    pn.plots.profile(riser(fluid=fluid), ["b", "c"], show="pressure", ax=ax)
    assert ax.lines[1].get_ydata() == close(90 - 101.325)


def test_the_report_has_the_route_and_the_balance(tmp_path):
    pn.plots.report(hot_main().solve(), tmp_path / "a.html")
    summary, rest = (tmp_path / "a.html").read_text("utf-8").split('<section id="warnings">')
    assert "Energy balance" in summary
    assert 'alt="Temperatures along a route"' in rest
