"""A result as one HTML file that needs nothing else."""

from __future__ import annotations

import base64
import datetime
import hashlib
import io
import json
from collections.abc import Iterable, Iterator
from html import escape
from importlib import resources
from os import PathLike
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from pipenet.display.columns import Sheet
from pipenet.display.heat import has_heat
from pipenet.display.html import notices_html, sheet_html
from pipenet.display.inputs import assumptions, component_sheets, settings_sheet
from pipenet.display.places import draws
from pipenet.display.quality import has_quality
from pipenet.display.sheets import carried_sheets, extremes_sheets, result_sheets
from pipenet.display.summary import summary_sheets
from pipenet.errors import printable
from pipenet.formats.text import write_atomic
from pipenet.parameters.kinds import Unsaid
from pipenet.plots import histories, pumps
from pipenet.plots.canvas import any_glyph, panels
from pipenet.plots.live_map import map_data
from pipenet.plots.moment import Moment
from pipenet.plots.profiles import losses, profile
from pipenet.plots.routes import source_of
from pipenet.plots.stations import stations_of
from pipenet.plots.surge_start import SurgeStart
from pipenet.result import Result
from pipenet.units import AS_TYPED, Units, readable
from pipenet.version import __version__

_MOST_STATIONS, _FEW_PUMPS = 4, 8
_MOST_ROWS = 20_000
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; \
style-src 'unsafe-inline'; \
script-src 'sha256-{digest}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
<h1>{title}</h1>
<p id="facts">{facts}</p>
<p class="quiet">{summary}</p>
<nav class="screen">{contents}</nav>
{sections}
<script type="application/json" id="map-data">{data}</script>
<script>{script}</script>
</html>
"""


_UNSAID = Unsaid("si")


def report(
    result: Result,
    path: str | PathLike[str],
    *,
    units: Units | str = _UNSAID,
    project: str = "",
    date: object = None,
) -> None:
    """Write a summary, warnings, plots, a live map, results and inputs to one HTML file.

    Unless `units` are given, they are those of the network's file. The `date` is today's, unless given.
    """
    moment = Moment(result, None, AS_TYPED if units is _UNSAID else units)
    record, model = moment.record, moment.record.model
    style, script, live_map = (
        "".join(resources.files(__package__).joinpath(name).read_text("utf-8") for name in names)
        for names in (["report.css"], ["tables.js", "map.js"], ["map.html"])
    )
    sections = _sections(moment, live_map)
    length = readable(record.times[-1], "time", moment.units)
    span = "A steady state" if record.is_steady else f"A {'surge' if record.envelopes else 'run'} of {length}"
    title = model.title or project or "Pipe network"
    facts = [project if project != title else "", str(date or datetime.date.today())]
    page = _PAGE.format(
        title=escape(printable(title)),
        facts=escape(printable(" · ".join(filter(None, facts)))),
        summary=f"{span}, with {len(model.nodes):,} nodes and {len(model.links):,} links. "
        f"Solved by pipenet {__version__}.",
        contents=" ".join(f'<a href="#{name.lower()}">{name}</a>' for name in sections),
        sections="\n".join(
            f'<section id="{name.lower()}"><h2>{name}</h2>{body}</section>' for name, body in sections.items()
        ),
        data=json.dumps(map_data(moment), separators=(",", ":"), allow_nan=False).replace("<", r"\u003c"),
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        style=style,
        script=script,
    )
    write_atomic(Path(path), page)


def _sections(moment: Moment, live_map: str) -> dict[str, str]:
    record, model, units = moment.record, moment.record.model, moment.units

    def tables(sheets: Iterable[Sheet]) -> str:
        return "".join(sheet_html(sheet, _MOST_ROWS) for sheet in sheets)

    # The tables of a town's many pumps would push its warnings off the first page.
    summary = summary_sheets(record, units)
    extremes = () if record.is_steady else extremes_sheets(record, units)
    results: dict[str, Sheet] = {}
    for sheet in *summary, *extremes, *result_sheets(record, units, whole=True):
        results.setdefault(sheet.title, sheet)
    if not _has_few_pumps(moment):
        summary = summary[: 1 + len(carried_sheets(record, units))]
    summary = [results.pop(sheet.title) for sheet in summary]
    return {
        "Summary": tables(summary),
        "Warnings": notices_html(record.warnings_in(units, every_name=True), _MOST_ROWS) or "<p>None.</p>",
        "Plots": "".join(_image(name, figure) for name, figure in _figures(moment)),
        "Map": live_map,
        "Results": tables(results.values()),
        "Assumptions": f"<ul>{''.join(f'<li>{escape(text)}</li>' for text in assumptions(model))}</ul>",
        "Inputs": tables([settings_sheet(model, units), *component_sheets(model, units)]),
    }


def _has_few_pumps(moment: Moment) -> bool:
    return int(moment.record.links.has("speed").sum()) <= _FEW_PUMPS


def _figures(moment: Moment) -> Iterator[tuple[str, Figure]]:
    result, units = moment.result, moment.units
    if moment.record.envelopes:
        yield from _figures_of_surge(moment)
        return
    if not moment.record.is_steady:
        shown = "Levels, flows and water quality" if has_quality(moment.record) else "Levels and flows"
        shown = "Temperatures, heat and flows" if has_heat(moment.record) else shown
        yield f"{shown} against time", histories.figure(result, (), units)
        if window := histories.busiest_hours(result):
            detail = histories.figure(result, (), units, window)
            detail.axes[0].set_title("The stretch with the most starts", loc="left", fontsize="medium")
            yield "The stretch with the most starts", detail
    if has_heat(moment.record) and moment.layout.links:
        figure, (ax,) = panels(size=(8, 3.8))
        profile(result, show="temperature", ax=ax, units=units)
        yield "Temperatures along a route", figure
    yield from _figures_of_pumps(moment, stations_of(moment))
    if moment.layout.links and moment.of_links("flow").any():
        route, time = _worst_route(moment)
        for name, plot in ("Grade lines", profile), ("Head losses", losses):
            figure, (ax,) = panels(size=(8, 3.8))
            plot(result, route, time=time, ax=ax, units=units)
            yield name, figure


def _figures_of_surge(moment: Moment) -> Iterator[tuple[str, Figure]]:
    for show in ("head", "pressure") if moment.layout.links else ():
        figure, (ax,) = panels()
        profile(moment.result, show=show, ax=ax, units=moment.units)
        yield f"Envelope of {show}s", figure
    yield "Heads against time", histories.figure(moment.result, (), moment.units)
    start = SurgeStart(moment.record, moment.units)
    flow = dict(zip(start.layout.link_names, start.of_links("flow")))
    yield from _figures_of_pumps(moment, [names for names in stations_of(start) if flow[names[0]] > 0])


def _figures_of_pumps(moment: Moment, stations: list[list[str]]) -> Iterator[tuple[str, Figure]]:
    for name, *_ in stations[:_MOST_STATIONS]:
        yield f"Pump and system curves of {name}", pumps.figure(moment.result, name, None, moment.units)


def _worst_route(moment: Moment) -> tuple[list[str] | None, float | None]:
    """To the draw-off with the least pressure, when it has that. With none, it is the main stream."""
    record, layout = moment.record, moment.layout
    pressure = np.where([draws(node) for node in layout.nodes], record.nodes["pressure"], np.nan)
    if np.isnan(pressure).all():
        return None, None
    row, node = map(int, np.unravel_index(np.nanargmin(pressure), pressure.shape))
    time = float(record.times[row])
    source = source_of(Moment(moment.result, time, moment.units), node)
    return ([layout.node_names[source], layout.node_names[node]], time) if source != node else (None, None)


def _image(name: str, figure: Figure) -> str:
    buffer = io.BytesIO()
    with any_glyph():
        figure.savefig(buffer, format="svg", metadata={"Date": None})
    picture = base64.b64encode(buffer.getvalue()).decode()
    return f'<img alt="{escape(printable(name))}" src="data:image/svg+xml;base64,{picture}">'
