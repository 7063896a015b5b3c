"""Slips that show only when a table's readings are seen together."""

from collections.abc import Collection, Sequence
from itertools import groupby
from operator import attrgetter

from sprtcal.runs.layout.tables import CellTable
from sprtcal.runs.long_readings import has_blank, is_blank, stating, values_of
from sprtcal.runs.model import Reading
from sprtcal.runs.values.point_names import is_rounded
from sprtcal.sheets.cells import PLACEHOLDERS, shown
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.numbers import is_number
from sprtcal.text import message

_LEAST_DEPTH_M = 0.01
_LEAST_IN_LONG_CELL_M = 0.04  # so that centimetres typed under mm are noticed
_LONG_CELLS = frozenset({"TPW", "Ga", "In", "Sn", "Zn", "Al", "Ag"})
_SAME_THERMOMETER = 2e-5  # 5 mK at the water point
_SAMPLED_READINGS = 200


def check_together(table: CellTable, readings: Sequence[Reading], findings: Findings) -> None:
    """Note what is wrong or doubtful in the readings of `table`."""
    wide = any(column.heading.current for column in table.columns)
    _check_currents(table, readings, findings, wide=wide)
    if wide:
        _check_one_thermometer(readings[:_SAMPLED_READINGS], findings)
    if not is_blank(readings, "stage"):
        _check_stages(table, readings, findings)
    sheet = table.sheet.at()
    depths_m = set(values_of(readings, "depth_m")) if table.column("depth_m") else ()
    if any(depth_m < _LEAST_IN_LONG_CELL_M for depth_m in depths_m if depth_m):
        rows = {r.row: None for r in readings if r.depth_m and r.depth_m < _least_depth_m(r)}
        findings.warn_of_rows("shallow-depth", "runs.shallow_depth", sheet, [*rows])
    if table.column("exclude"):
        rows = {r.row: None for r in stating(readings, "exclude") if r.exclude in PLACEHOLDERS}
        findings.warn_of_rows("excluded-by-mark", "runs.excluded_by_mark", sheet, [*rows])


def check_rounded_points(
    table: CellTable, readings: Sequence[Reading], references: Collection[str], findings: Findings
) -> None:
    """Refuse a rounded temperature under Point where the fixed point's own would take its place.

    It is only a label if the run says what the temperature was: typed, or by its `references`.
    """
    if (column := table.column("point")) is None:
        return
    rounded = {}
    for cell, value in column.items():
        if isinstance(value, tuple) and (text := shown(cell)):
            text += f" {column.setting.unit}" * (text[-1].isdigit() and is_number(text))
            if is_rounded(text.strip(), value[0], column.setting.dialect.points):
                rounded[cell] = value[0]
    if not rounded:
        return
    told = {r.point for r in readings if r.temperature_k or r.serial in references}
    untold = {r.row for r in readings if r.table.heading == table.place and r.point not in told}
    for row in table.rows:
        if row.number in untold and (cell := row.cell(column.index)) in rounded:
            cause = message("cells.near_point", found=shown(cell), point=rounded[cell])
            findings.error(table.sheet.at(row.number, column.index), cause)


def _least_depth_m(reading: Reading) -> float:
    return _LEAST_IN_LONG_CELL_M if reading.point in _LONG_CELLS else _LEAST_DEPTH_M


def _check_currents(
    table: CellTable, readings: Sequence[Reading], findings: Findings, *, wide: bool
) -> None:
    """Refuse a blank current among typed ones, and currents given in two ways."""
    column = table.column("current_ma")
    if column is None or not (wide or has_blank(values_of(readings, "current_ma"))):
        return
    typed = {row.number for row in table.rows if column[row.cell(column.index)]}
    if not any(reading.row in typed for reading in readings):
        return
    if wide:
        findings.error(column.place, message("runs.currents_twice"))
        return
    for reading in readings:
        if reading.row not in typed and reading.w is None and not reading.exclude:
            findings.error(reading.at("current_ma"), message("runs.no_current"))


def _check_one_thermometer(readings: Sequence[Reading], findings: Findings) -> None:
    """Refuse columns for the same current that disagree in every row, as two thermometers do."""
    apart = []
    for _, row in groupby(readings, attrgetter("row")):
        first: dict[float | None, float] = {}
        gaps = []
        for reading in row:
            value = reading.resistance_ohm or reading.ratio or reading.w
            if value and reading.current_ma in first:
                gaps.append(abs(value / first[reading.current_ma] - 1))
            elif value:
                first[reading.current_ma] = value
        if gaps:
            apart.append(max(gaps) > _SAME_THERMOMETER)
    if len(apart) > 2 and all(apart):
        findings.error(readings[0].table.heading, message("runs.side_by_side"))


def _check_stages(table: CellTable, readings: Sequence[Reading], findings: Findings) -> None:
    """Warn if each stage seems to be typed only in the first row of its measurement."""
    column = table.column("point")
    carried = {row.number for row in table.rows if column and row.cell(column.index) == ""}
    above: dict[str, Reading] = {}  # by serial
    rows = []
    for reading in readings:
        last, above[reading.serial] = above.get(reading.serial), reading
        if last and last.stage and not reading.stage and last.point == reading.point:
            higher = (reading.current_ma or 0) > (last.current_ma or 0)
            if last.qualifier == reading.qualifier and (higher or reading.row in carried):
                rows.append(reading.row)
    if len(rows) == sum(bool(reading.stage) for reading in readings):
        sheet = table.sheet.at()
        findings.warn_of_rows("stage-not-carried", "runs.stage_not_carried", sheet, rows)
