"""Pumps' curves against their system's, with their efficiency, power and NPSH."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pipenet.components.pumps.pump import Pump, last_flow
from pipenet.components.site import Site
from pipenet.errors import InputError, shown, suggestion
from pipenet.physics.arrays import Floats
from pipenet.physics.tolerances import SAME_HEIGHT
from pipenet.plots.canvas import BLUE, GREY, INK, ORANGE, dress, legend, new_figure, plain
from pipenet.plots.moment import Moment
from pipenet.plots.stations import stations_of
from pipenet.plots.surge_start import steady_moment
from pipenet.result import Result
from pipenet.solver.cases.hydraulics import for_hydraulics
from pipenet.solver.link_curves import LinkCurves
from pipenet.solver.runner import Runner
from pipenet.units import Units, displayed, in_unit, readable

_COLOURS = BLUE, "#2a9d6f", "#8e5fbf", "#b5443c", "#7a7a1e", "#1a9bb0"
_PANELS = {"efficiency": "efficiency", "shaft_power": "shaft power", "npsh_required": "NPSH"}
_POINTS = 101
_NEAR_THE_DUTY = np.array([0.97, 0.98, 0.99, 0.995, 0.999, 1.001])
"""Shares of its flow. Heat consumers throttle, so their system curve turns sharply upwards there."""


def pump(
    result: Result,
    name: str | None = None,
    *,
    time: Any = None,
    ax: Axes | None = None,
    units: Units | str = "si",
) -> Axes:
    """The curve of a pump, the head that the rest of the network asks of it, and where the two meet.

    Pumps that run in parallel with it add their joint curve. The system curve is found by solving the network
    at each flow, with tanks and all other pumps as they are at `time`. The defaults are the busiest pump, and
    the first time that it runs with most beside it. Without `ax`, panels of efficiency, power and NPSH stand
    below the axes that are returned. A surge is shown in the steady state at its start.

    With heat, the default is the last such time. Temperatures, and the settings of consumers and mixing
    valves, stay as they then are. Heads and flows count in the liquid at `fluid.temperature`.
    """
    station = _station_of(result, name, time, units)
    return station.draw_heads(ax) if ax else station.draw(new_figure(on_screen=True))


def figure(result: Result, name: str | None, time: Any, units: Units) -> Figure:
    made = new_figure()
    _station_of(result, name, time, units).draw(made)
    return made


def _station_of(result: Result, name: str | None, time: Any, units: Units | str) -> _Station:
    return _Station(steady_moment(result, time, units, "a system curve"), name, has_time=time is not None)


class _Curves(NamedTuple):
    """Of one pump, or of several that are alike, against the flow of one."""

    names: list[str]
    flow: Floats
    values: dict[str, Floats]


class _Station:
    """One pump, and those that run in parallel with it."""

    def __init__(self, moment: Moment, name: str | None, *, has_time: bool) -> None:
        self._moment, self._units, record = moment, moment.units, moment.record
        if not (stations := stations_of(moment)):
            raise InputError("the network has no pump")
        name, known = name or stations[0][0], [pump for station in stations for pump in station]
        if name not in known:
            raise InputError(f"there is no pump {shown(name)}{suggestion(name, known)}")
        beside = next(station for station in stations if name in station)
        beside = [name, *(other for other in beside if other != name and self._have_curves(name, other))]
        self._history = {
            key: record.links[key][:, [record.links.index[n] for n in beside]] for key in ("flow", "head")
        }
        runs = self._history["flow"] > 0
        if not has_time:
            moment.go_to_best(runs[:, 0] * runs.sum(axis=1))
        self.names = [
            other
            for other, on in zip(beside, runs[moment.row])
            if other == name or (on and runs[moment.row, 0])
        ]
        self._flows, self._heads = self._now("flow"), self._now("head")
        runner = Runner(for_hydraulics(record.model))
        if not record.is_steady:
            runner.step(float(record.times[moment.row]))
        self._solver = LinkCurves(runner)
        self._own = [self._curves_of(*pump) for pump in zip(self.names, self._flows, self._heads)]
        self._widest = max(sum(curves.flow[-1] for curves in self._own), 1.1 * self._flows.sum())
        self._flow_unit = displayed(self._widest, "flow", self._units)[1]
        self._tried = self._splits()
        self._asked = self._solver.asked(self.names, self._tried)

    def _have_curves(self, *names: str) -> bool:
        links: Any = self._moment.record.model.all_links()
        return all(links[name].flow is None for name in names)

    def _now(self, quantity: str) -> Floats:
        links = self._moment.record.links
        return links[quantity][self._moment.row, [links.index[name] for name in self.names]]

    def _curves_of(self, name: str, flow: float, head: float) -> _Curves:
        link = self._solver.link(name)
        if link.flow is not None:  # upright, or nearly so
            shut, delivering = self._solver.own(name, np.array([0.0, flow]))["head"]
            per_head = flow / (shut - delivering) if shut > delivering else 0.0
            heads = np.array([1.5 * head, 0.0])
            return _Curves([name], flow + (head - heads) * per_head, {"head": heads})
        flows = np.linspace(0, self._reach(link, flow, self._solver.site_of(name)), _POINTS)
        flows = flows[flows > 0.25 * flow] if link.power else flows
        values = self._solver.own(name, flows)
        if not link.power_curve:  # near no flow, an efficiency tells nothing of the power
            values["shaft_power"] = np.where(flows < 0.1 * flows[-1], np.nan, values["shaft_power"])
        return _Curves([name], flows, values)

    def _reach(self, link: Pump, flow: float, local: Site) -> float:
        """The end of its curve, unless it runs far from that."""
        last = last_flow(link, local) * (local.density / self._moment.record.model.site.density)
        if np.isfinite(last) and (flow <= 0 or last <= 8 * flow):
            return max(last, 1.1 * flow if flow > last else 0.0)
        return 2 * flow or 0.01

    @property
    def _duty_head(self) -> float:
        return float(np.average(self._heads, weights=self._flows) if self._flows.any() else self._heads[0])

    def _joint(self) -> tuple[Floats, Floats]:
        """Falling heads, and each pump's flow at each. Each keeps any lead that it has at the duty."""
        heads = [
            np.maximum.accumulate(c.values["head"][::-1]) - (h - self._duty_head)
            for c, h in zip(self._own, self._heads)
        ]
        common = np.union1d(
            np.linspace(max(h[0] for h in heads), max(h[-1] for h in heads), _POINTS), self._duty_head
        )[::-1]
        return common, np.transpose([np.interp(common, h, c.flow[::-1]) for h, c in zip(heads, self._own)])

    def _splits(self) -> Floats:
        """The flows at which to try the system: a row for each total, shared as the pumps would share it."""
        if self._solver.link(self.names[0]).flow is not None:
            self._widest = 2 * self._flows[0] or 0.01
        count = 51 if len(self._moment.layout.links) < 1000 else 21
        totals = np.union1d(np.linspace(0, self._widest, count), self._flows.sum())
        if self._moment.record.model.heat:
            totals = np.union1d(totals, _NEAR_THE_DUTY * self._flows.sum())
        if len(self.names) == 1:
            return totals[:, None]
        flows = self._joint()[1]
        flows = flows[flows.sum(axis=1) > 0]
        joint = flows.sum(axis=1)
        return totals[:, None] * np.transpose([np.interp(totals, joint, own / joint) for own in flows.T])

    def _distinct(self) -> list[_Curves]:
        distinct: list[_Curves] = []
        for curves in self._own:
            for other in distinct:
                if _are_alike(curves, other):
                    other.names.extend(curves.names)
                    break
            else:
                distinct.append(curves._replace(names=list(curves.names)))
        return distinct

    def _x(self, flow: Any) -> Any:
        return in_unit(flow, self._flow_unit, "flow", self._units)

    def draw(self, made: Figure) -> Axes:
        """Returns the axes of the heads."""
        panels = [
            key for key in _PANELS if any(np.isfinite(c.values.get(key, np.nan)).any() for c in self._own)
        ]
        made.set_size_inches(8, 4 + 1.15 * len(panels))
        top, *rest = made.subplots(
            1 + len(panels), sharex=True, squeeze=False, height_ratios=[3, *[1] * len(panels)]
        )[:, 0]
        self.draw_heads(top)
        for key, ax in zip(panels, rest):
            self._draw_panel(key, ax)
        for ax in top, *rest:
            ax.tick_params(labelbottom=ax is made.axes[-1])
            ax.xaxis.label.set_visible(ax is made.axes[-1])
        made.align_ylabels()
        return top

    def draw_heads(self, ax: Axes) -> Axes:
        units, flow, head, distinct = self._units, self._flows.sum(), self._duty_head, self._distinct()
        unit = units.unit("head_difference")

        def plot(flows: Any, heads: Any, *form: str, **style: Any) -> Any:
            return ax.plot(self._x(flows), in_unit(heads, unit, "head_difference", units), *form, **style)[0]

        entries, is_joint = [], len(self.names) > 1
        if is_joint:
            common, flows = self._joint()
            entries.append(
                (plot(flows.sum(axis=1), common, color=INK, linewidth=2), f"{len(self.names)} in parallel")
            )
        else:
            entries.append((plot(self._own[0].flow, self._own[0].values["head"], color=BLUE), "pump"))
        totals = self._tried.sum(axis=1)
        shares = np.where(totals[:, None] > 0, self._tried, 1.0)
        asked = (self._asked.gain * shares).sum(axis=1) / shares.sum(axis=1)
        text = "system" if np.isfinite(asked).sum() > 1 else "system: it fixes\nthe flow"
        entries.append((plot(*self._with_upright(totals, asked), color=ORANGE), text))
        if flow > 0:
            duty = f"{readable(flow, 'flow', units, 4)}, {readable(head, 'head_difference', units, 4)}"
            text = f"operating point\n{duty}"
            entries.append((plot(flow, head, "o", color=INK, zorder=5), text))
        for curves, colour in zip(distinct if is_joint else (), _COLOURS * len(distinct)):
            entries.append((plot(curves.flow, curves.values["head"], color=colour), _named(curves.names)))
            own = [self.names.index(name) for name in curves.names]
            plot(self._flows[own], self._heads[own], "o", color=colour, markersize=4)
        history = self._history["flow"].sum(axis=1)
        if len(np.unique(history[history > 0])) > 1:
            heads = (
                np.nansum(self._history["flow"] * self._history["head"], axis=1)[history > 0]
                / history[history > 0]
            )
            entries.append(
                (
                    plot(history[history > 0], heads, ".", color=GREY, markersize=4, zorder=1.9),
                    "at other times",
                )
            )
        least = np.fmin.reduce(asked, initial=np.inf)
        highest = max(
            *(c.values["head"].max() for c in self._own), least if np.isfinite(least) else 0, SAME_HEIGHT
        )
        ax.set_xlim(0, self._x(self._widest))
        ax.set_ylim(
            *in_unit([min(0, 1.1 * least, 1.1 * head), 1.2 * highest], unit, "head_difference", units)
        )
        legend(ax, entries)
        title = f"Curves of {_named(self.names, 50)}" + ("" if flow > 0 else ", which delivers nothing")
        dress(ax, ("flow", self._flow_unit), ("head", unit), self._moment.titled(title))
        return ax

    def _with_upright(self, totals: Floats, asked: Floats) -> tuple[Floats, Floats]:
        """Where heat consumers take no more than the duty's flow, any head above the least drives that."""
        flow, head = self._flows.sum(), self._duty_head
        below, above = (
            (totals < flow) & ~np.isclose(totals, flow),
            (totals > flow) & ~np.isclose(totals, flow),
        )
        if not (self._moment.record.model.heat and flow > 0) or np.isfinite(asked[above]).any():
            return totals, asked
        least = min(np.fmax.reduce(asked[below], initial=0.0), head)
        highest = max(curves.values["head"].max() for curves in self._own)
        return np.append(totals[below], [flow] * 3), np.append(asked[below], [least, head, 1.2 * highest])

    def _draw_panel(self, key: str, ax: Axes) -> None:
        """Against the flow of one pump."""
        kind = self._moment.record.links.kinds[key]
        largest = max(np.fmax.reduce(curves.values.get(key, [0.0])) for curves in self._own)
        unit = "%" if kind == "fraction" else self._units.unit(kind, largest)

        def plot(flows: Any, values: Any, *form: str, **style: Any) -> Any:
            return ax.plot(self._x(flows), in_unit(values, unit, kind, self._units), *form, **style)[0]

        for curves, colour in zip(self._distinct(), _COLOURS * len(self.names)):
            line = plot(curves.flow, curves.values[key], color=colour)
        entries = [(plot(self._flows, self._now(key), "o", color=INK, markersize=4), "each pump's duty")]
        if key == "npsh_required":
            available = self._asked.npsh_available[:, 0]
            entries = [(plot(self._tried[:, 0], available, color=ORANGE), "available"), (line, "required")]
        legend(ax, entries if key == "npsh_required" or len(self.names) > 1 else [(entries[0][0], "duty")])
        low, high = ax.get_ylim()
        ax.set_ylim(
            low if self._now("npsh_available").min() < 0 and key == "npsh_required" else 0, 1.1 * high
        )
        dress(ax, ("flow", self._flow_unit), (_PANELS[key].replace(" ", "\n"), unit))


def _are_alike(one: _Curves, other: _Curves) -> bool:
    """To the eye."""
    pairs = [(one.flow, other.flow), *((one.values[key], other.values[key]) for key in one.values)]
    return all(a.shape == b.shape and np.allclose(a, b, rtol=0.001, equal_nan=True) for a, b in pairs)


def _named(names: list[str], most: int = 24) -> str:
    return plain(", ".join(sorted(names)), most)
