"""A result as a file, in the form that the file's name calls for."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from pipenet.components.base import tag_of
from pipenet.display.columns import Sheet
from pipenet.display.events import event_sheet
from pipenet.display.quality import title_of
from pipenet.display.summary import summary_sheets
from pipenet.display.surges import envelope_sheets
from pipenet.display.terminal import result_text
from pipenet.formats.export import Exported, as_dict, exported, write_csv
from pipenet.formats.geojson import require_positions, results_as_geojson
from pipenet.formats.text import write_atomic
from pipenet.formats.xlsx import Worksheet, require_room, write_xlsx
from pipenet.model.model import Model
from pipenet.model.schedule import report_step_of
from pipenet.solver.recording.record import Record
from pipenet.solver.recording.tables import ResultTable
from pipenet.units import AS_TYPED, Units, exported_unit, headed, in_unit

_CUT_DOWN = "keep fewer components with --record, lengthen simulation.report_step, or write .csv"
_NOT_WRITTEN = {
    **dict.fromkeys((".xls", ".xlsm", ".ods"), "name it .xlsx"),
    **dict.fromkeys((".shp", ".gpkg", ".kml"), "name it .geojson"),
    **dict.fromkeys((".html", ".htm", ".pdf", ".docx"), "use `pipenet report`"),
    **dict.fromkeys((".png", ".svg"), "use `pipenet plot`"),
    **dict.fromkeys((".yaml", ".yml", ".inp"), "use `pipenet convert` for the network"),
}


def misleading_name(path: Path) -> list[str]:
    """A notice, if the name promises a form that is not written."""
    advice = _NOT_WRITTEN.get(path.suffix.lower())
    return [f"{path} is only text, as results are not written as {path.suffix}; {advice}"] if advice else []


def require_writable(model: Model, path: Path, crs: str | None, *, is_whole: bool) -> list[str]:
    """Before a run, refuse what could not be saved after it. Returns notices."""
    if path.suffix.lower() == ".xlsx" and is_whole and model.simulation:
        run = model.simulation
        times = 1 + int((run.duration - run.report_start) / report_step_of(run)) * (not run.stop_when)
        require_room(path, "Links", times * len(model.layout.links), _CUT_DOWN)
    return require_positions(model, crs) if path.suffix.lower() == ".geojson" else misleading_name(path)


def save_result(record: Record, path: Path, units: Exported, crs: str | None = None) -> None:
    """With no `units`, a form for programs is in SI, and one for people is in the units of the file."""
    suffix = path.suffix.lower()
    if suffix == ".json":
        write_atomic(path, json.dumps(as_dict(record), allow_nan=False) + "\n")
    elif suffix == ".csv":
        write_csv(record, path, units)
    elif suffix == ".geojson":
        write_atomic(path, results_as_geojson(record, units, crs))
    elif suffix == ".xlsx":
        write_xlsx(path, list(_worksheets(record, record.model.units(units or AS_TYPED))), _CUT_DOWN)
    else:
        write_atomic(path, result_text(record, record.model.units(units or AS_TYPED), whole=True) + "\n")


def worksheet_of(sheet: Sheet) -> Worksheet:
    rows = list(zip(*(column.cells if column.values is None else column.values for column in sheet.columns)))
    headings = [
        headed(column.title, column.unit) if column.title else column.unit for column in sheet.columns
    ]
    return Worksheet(sheet.title, headings, rows, len(rows))


def _worksheets(record: Record, units: Units) -> Iterator[Worksheet]:
    model = record.model
    yield from map(worksheet_of, summary_sheets(record, units))
    if warnings := record.warnings_in(units, every_name=True):
        yield Worksheet("Warnings", ("component", "warning"), warnings, len(warnings))
    if record.envelopes:
        yield from map(worksheet_of, envelope_sheets(record, units))
    layout = model.layout
    yield _results("Nodes", record, record.nodes, dict(zip(layout.node_names, layout.nodes)), units)
    yield _results("Links", record, record.links, model.all_links(), units)
    if record.events:
        yield worksheet_of(event_sheet(record, units))


def _results(
    title: str, record: Record, table: ResultTable, components: Mapping[str, Any], units: Units
) -> Worksheet:
    """A row for each component at each time."""
    texts = {"name": list(table.names), "type": [components[name].type_name for name in table.names]}
    if any(tags := [tag_of(components[name]) for name in table.names]):
        texts["tag"] = tags
    columns = {}
    for quantity in table.quantities:
        values, unit = exported(record, table, quantity, units)
        if quantity == "status" or np.isfinite(values).any():
            columns[headed(title_of(record.model, quantity), unit)] = values
    time_unit, is_timed = exported_unit("time", units), not record.is_steady

    def rows() -> Iterator[tuple[Any, ...]]:
        for row, time in enumerate(in_unit(record.times, time_unit, "time", units).tolist()):
            for cells in zip(*texts.values(), *(values[row].tolist() for values in columns.values())):
                yield (time, *cells) if is_timed else cells

    headings = [*[headed("time", time_unit)] * is_timed, *texts, *columns]
    return Worksheet(title, headings, rows(), len(record.times) * len(table.names))
