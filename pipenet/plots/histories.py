"""Quantities against time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.markers import CARETRIGHT

from pipenet.display.heat import chief_devices, telling_temperatures
from pipenet.display.quality import carries_anything, telling_nodes, title_of
from pipenet.display.sheets import chief_links
from pipenet.errors import InputError, shown
from pipenet.formats.export import converted, kind_shown
from pipenet.physics.arrays import Bools, Floats
from pipenet.physics.tolerances import SAME_TIME
from pipenet.plots.canvas import BLUE, GREY, INK, axes, dress, legend, new_figure, plain, wide_enough
from pipenet.plots.moment import record_to_plot, units_for
from pipenet.plots.swings import swinging
from pipenet.result import Result
from pipenet.solver.recording.record import Record
from pipenet.solver.recording.tables import ResultTable
from pipenet.studies.outputs import Output
from pipenet.units import ROUND_OFF_OF, Units, displayed, in_unit

_STEADILY = (
    "level",
    "volume",
    "energy",
    "cost",
    "running_time",
    "pumped_volume",
    "quality",
    "temperature",
    "outlet_temperature",
)
"""These do not jump with the flows."""
_MARKS = {"empty": "v", "full": "^", "control": "|", "stop": "s"}
_FEW_EVENTS = 30
_MOST_STRIPS, _MANY_STARTS, _STARTS_IN_DETAIL = 6, 40, 12
_ALIKE = 0.01


def history(result: Result, *paths: str, ax: Axes | None = None, units: Units | str = "si") -> Axes:
    """Quantities of one kind, such as "tank.level", against time, with events marked along the top.

    The default is the tanks' levels, or else the chief flows; with heat, some telling temperatures; and in a
    surge, the heads that swing most.
    """
    record = record_to_plot(result)
    groups = _by_kind(record, paths)
    if paths and len(groups) > 1:
        raise InputError(
            f"{shown(groups[0][0].path)} and {shown(groups[1][0].path)} need an axis each; plot them apart"
        )
    return _draw(record, groups[0], axes(ax), units)


def figure(
    result: Result, paths: Sequence[str], units: Units | str, window: tuple[float, float] | None = None
) -> Figure:
    """With a panel for each kind. Unless `paths` are given, each pump that starts and stops has a strip."""
    record = record_to_plot(result)
    units, groups = units_for(record, units), _by_kind(record, paths)
    pumps = [] if paths else _cycling_pumps(record)
    strips = [_kept(record, record.links, name, "flow") for name in pumps]
    if strips:
        groups = [
            kept for group in groups if (kept := [o for o in group if not _follows_pumps(record, o, strips)])
        ]
    made, heights = new_figure(), [1.8 if strips else 2.5] * len(groups) + [0.65] * len(strips)
    made.set_size_inches(8, 4.5 if len(heights) == 1 else 0.6 + sum(heights))
    stack = made.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for outputs, ax in zip(groups, stack):
        _draw(record, outputs, ax, units, window or (0, np.inf)).label_outer()
    for output, ax in zip(strips, stack[len(groups) :]):
        _draw_strip(record, output, ax, units).label_outer()
    made.align_ylabels()
    if window:
        unit = displayed(record.times, "time", units)[1]
        stack[0].set_xlim(*in_unit(window, unit, "time", units))
    return made


def busiest_hours(result: Result) -> tuple[float, float] | None:
    """The stretch in which one pump starts most, if it starts too often for one picture to show."""
    record = record_to_plot(result)
    if not (pumps := [record.links.index[name] for name in _cycling_pumps(record)]):
        return None
    of_each = record.links["starts"][:, pumps]
    starts = of_each[:, of_each[-1].argmax()]
    if starts[-1] <= _MANY_STARTS:
        return None
    span = (record.times[-1] - record.times[0]) * _STARTS_IN_DETAIL / starts[-1]
    first = record.times[np.argmax(np.interp(record.times + span, record.times, starts) - starts)]
    return min(first, record.times[-1] - span), min(first + span, record.times[-1])


def _cycling_pumps(record: Record) -> list[str]:
    """Those that start most, in the network's order. A surge shows their speeds instead."""
    if record.envelopes:
        return []
    links = record.links
    starts = np.nan_to_num(links.at_row(-1)["starts"][0]) if "starts" in links.quantities else np.zeros(0)
    most = np.argsort(-starts, kind="stable")[: min(np.count_nonzero(starts), _MOST_STRIPS)]
    return [links.names[pump] for pump in np.sort(most).tolist()]


def _follows_pumps(record: Record, output: Output, strips: list[Output]) -> bool:
    """A flow that is one of theirs, or just their sum, would only repeat them."""
    if output.key != "flow":
        return False
    flows, series = [strip.series(record) for strip in strips], np.abs(output.series(record))
    return any(np.allclose(series, flow, atol=_ALIKE * series.max()) for flow in (*flows, sum(flows)))


def _draw_strip(record: Record, output: Output, ax: Axes, units: Units) -> Axes:
    times, time_unit = displayed(record.times, "time", units)
    flow, unit = converted(record, record.links, "flow", units)
    x, y = _with_jumps(times, flow[:, record.links.index[str(output.name)]], _jumps(record))
    legend(ax, [(ax.fill_between(x, y, color=BLUE, linewidth=0), plain(str(output.name), 24))])
    ax.set_ylim(0, 1.1 * y.max() or 1)
    ax.margins(x=0)
    dress(ax, ("time", time_unit), ("flow\n", unit))
    return ax


def _with_jumps(times: Floats, series: Floats, jumps: Bools) -> tuple[Floats, Floats]:
    """A row has the values after a jump, so those before it are held up to then."""
    held = np.flatnonzero(jumps[1:]) + 1
    return np.insert(times, held, times[held]), np.insert(series, held, series[held - 1])


def _by_kind(record: Record, paths: Sequence[str]) -> list[list[Output]]:
    if record.is_steady:
        raise InputError("a history needs a run over time; give the network a simulation with a duration")
    groups = defaultdict[str, list[Output]](list)
    for output in [_asked_for(record, path) for path in paths] or _defaults(record):
        groups[output.kind].append(output)
    return list(groups.values())


def _asked_for(record: Record, path: str) -> Output:
    output = Output.of(record.model, path)
    table = record.nodes if output.is_node else record.links
    if output.is_event or output.when is not None or output.name not in table.index:
        raise InputError(f"{shown(path)} is not a quantity that the run kept over time")
    return output


def _defaults(record: Record) -> list[Output]:
    if record.envelopes and (found := swinging(record)):
        return [_kept(record, *one) for one in found]
    nodes, links = record.nodes, record.links
    tanks = np.flatnonzero(nodes.has("level"))
    if len(tanks):
        tanks = np.sort(tanks[np.argsort(-np.ptp(nodes["level"][:, tanks], axis=0))[:8]])
    outputs = [
        _kept(record, nodes, nodes.names[node], "temperature") for node in telling_temperatures(record)
    ]
    outputs += [_kept(record, links, links.names[link], "heat") for link in chief_devices(record, 4)]
    outputs += [_kept(record, nodes, nodes.names[tank], "level") for tank in tanks.tolist()]
    outputs += [_kept(record, links, links.names[link], "flow") for link in chief_links(record, 4)]
    if carries_anything(record):
        telling = dict.fromkeys([*tanks[:4].tolist(), *telling_nodes(record)])
        outputs += [_kept(record, nodes, nodes.names[node], "quality") for node in telling]
    return outputs or [_kept(record, nodes, nodes.names[0], "head")]


def _kept(record: Record, table: ResultTable, name: str, key: str) -> Output:
    """Not by a path, as none leads to a junction inside a line."""
    return Output(f"{name}.{key}", name, table is record.nodes, key, kind_shown(table, key))


def _draw(
    record: Record,
    outputs: list[Output],
    ax: Axes,
    units: Units | str,
    window: tuple[float, float] = (0, np.inf),
) -> Axes:
    units = units_for(record, units)
    times, time_unit = displayed(record.times, "time", units)
    values, unit = displayed(np.array([output.series(record) for output in outputs]), outputs[0].kind, units)
    titles = {output.key: plain(title_of(record.model, output.key)) for output in outputs}
    entries: list[tuple[Any, str]] = []
    jumps, width = _jumps(record), 1.5 if len(record.events) <= _FEW_EVENTS and not record.envelopes else 0.8
    for output, series in zip(outputs, values):
        line = ax.plot(*_with_jumps(times, series, jumps & (output.key not in _STEADILY)), linewidth=width)[0]
        entries.append(
            (line, plain(str(output.name), 24) + (f" {titles[output.key]}" if len(titles) > 1 else ""))
        )

    missed = [in_unit(_missed_peaks(record, output), unit, output.kind, units) for output in outputs]
    for (line, _), peaks in zip(entries, missed):
        if len(peaks):
            ax.plot([times[-1]] * len(peaks), peaks, marker=CARETRIGHT, linestyle="", color=line.get_color())
    if any(map(len, missed)):
        entries.append(
            (Line2D([], [], marker=">", linestyle="", color=GREY), "extremes between\nreport times")
        )

    names = {output.name for output in outputs}
    events = [
        event for event in record.events if len(record.events) <= _FEW_EVENTS or event.component in names
    ]
    events = [event for event in events if window[0] <= event.time <= window[1]]
    scale = times[-1] / record.times[-1] if record.times[-1] else 1.0
    for kind, mark in _MARKS.items():
        if when := [event.time * scale for event in events if event.kind == kind]:
            top = ax.plot(
                when,
                [1] * len(when),
                mark,
                color=INK,
                markersize=6,
                clip_on=False,
                transform=ax.get_xaxis_transform(),
            )
            entries.append(
                (
                    top[0],
                    "control acts" if kind == "control" else "stop" if kind == "stop" else f"tank {kind}",
                )
            )
            for time in when if len(events) <= _FEW_EVENTS else ():
                ax.axvline(time, color=INK, linewidth=0.6, linestyle=":", alpha=0.6)
    legend(ax, entries)
    ax.margins(x=0)
    if outputs[0].kind == "temperature":
        ax.set_ylim(wide_enough(*ax.get_ylim()))
    dress(ax, ("time", time_unit), (_axis_title(titles), unit))
    return ax


def _axis_title(titles: dict[str, str]) -> str:
    return "temperature" if "temperature" in titles else ", ".join(titles.values())


def _missed_peaks(record: Record, output: Output) -> Floats:
    """The highest and the lowest of a node in a surge, each if the report times fall visibly short of it."""
    if not (record.envelopes and output.is_node and output.key in ("head", "pressure")):
        return np.zeros(0)
    node, series = record.envelopes.at(str(output.name)), output.series(record)
    peaks = np.array([getattr(node, f"{end}_{output.key}") for end in ("max", "min")])
    shortfall = np.abs(peaks - [np.fmax.reduce(series), np.fmin.reduce(series)])
    return peaks[shortfall > _ALIKE * np.ptp(peaks) + ROUND_OFF_OF[output.kind]]


def _jumps(record: Record) -> Bools:
    """The rows at which an event or a pattern may have changed the flows at a stroke."""
    jumps = np.isin(record.times, [event.time for event in record.events])
    for step, start in {(pattern.step, pattern.start) for pattern in record.model.patterns.values()}:
        jumps[1:] |= np.diff((record.times + start + SAME_TIME) // step) > 0
    return jumps
