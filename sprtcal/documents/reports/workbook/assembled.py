"""The whole workbook: sheets of what sprtcal found, then live formulas that redo the reduction."""

from collections.abc import Iterator, Sequence
from typing import Any

from sprtcal.acceptance.model import Result, title_key
from sprtcal.documents.reports.result_tables import TABLES
from sprtcal.documents.reports.workbook.fit_sheets import FitSheets
from sprtcal.documents.reports.workbook.formula_sheet import FormulaSheet, Labels, block
from sprtcal.documents.reports.workbook.measurement_sheets import MeasurementSheets
from sprtcal.documents.reports.workbook.prt_sheets import PrtSheets
from sprtcal.documents.reports.workbook.ratio_sheets import RatioSheets
from sprtcal.documents.reports.workbook.scale_sheet import ScaleSheet
from sprtcal.sheets.spreadsheet import Formula, OutputSheet, Value, xlsx_bytes
from sprtcal.text import Language, say

MOST_READINGS = 50_000  # with more, the working starts from the mean at each current


def working_sheets(results: Sequence[Result], language: Language) -> list[OutputSheet]:
    """Return an overview of the agreement with sprtcal, the steps in order, and the constants."""
    scale = ScaleSheet(language)
    measured = MeasurementSheets(language, with_readings=_count_readings(results) <= MOST_READINGS)
    ratios, fits = RatioSheets(scale, language), FitSheets(scale, language)
    prts = PrtSheets(scale, language)
    for number, result in enumerate(results, start=1):
        labels: Labels = {"number": number, "serial": result.serial}
        lines = [
            measured.add({**labels, "measurement": place, "point": measurement.point}, measurement)
            for place, measurement in enumerate(result.measurements, start=1)
        ]
        for calibration in result.calibrations if lines else ():
            on_basis = {**labels, "basis": worded("basis", calibration.basis, language)}
            fits.add(on_basis, calibration, ratios.add(on_basis, calibration, lines, result.method))
        prts.add(labels, result, lines)
    only_prts = bool(results) and all(result.prt for result in results)
    steps = [*measured.grids, *([] if only_prts else [*ratios.grids, *fits.grids]), *prts.grids]
    return [grid.sheet() for grid in (_agreement(steps, language), *steps, scale.grid)]


def _count_readings(results: Sequence[Result]) -> int:
    measurements = (measurement for result in results for measurement in result.measurements)
    return sum(len(level.readings) for each in measurements for level in each.levels)


def _agreement(steps: Sequence[FormulaSheet], language: Language) -> FormulaSheet:
    grid = FormulaSheet("working", "step largest_difference_mk", language)
    for step in steps:
        if step.lines and "difference_mk" in step.columns:
            cells = block(step.lines, "difference_mk")
            largest = Formula(f"MAX(MAX({cells}),-MIN({cells}))")
            grid.add(step=step.title, largest_difference_mk=largest)
    return grid


_EVEN_IF_EMPTY = ("summary", "checks", "points", "coefficients", "budget")


def result_sheets(results: Sequence[Result], language: Language) -> Iterator[OutputSheet]:
    """Yield a sheet for each of the results' tables."""
    for name, table in TABLES.items():
        grid = FormulaSheet(name, f"number serial {table.names}", language, noted=False)
        for number, result in enumerate(results, start=1):
            rows = table.rows(result, language)
            for row in rows:
                cells = zip(table.columns, row, strict=True)
                shown = {column: worded(column, value, language) for column, value in cells}
                grid.add(number=number, serial=result.serial, **shown)
            if name == "budget" and not rows:
                absent = say("source.no_uncertainty", language)
                grid.add(number=number, serial=result.serial, component=absent)
        superseded = name == "points" and any(result.prt for result in results)  # by "errors"
        if grid.lines or (name in _EVEN_IF_EMPTY and not superseded):
            yield grid.sheet()


def worded(column: str, value: Any, language: Language) -> Value:
    """Return a value as a person reads it: ids by their titles, and places counted from 1."""
    if isinstance(value, bool):
        return say("workbook.yes" if value else "workbook.no", language)
    if column == "measurement":
        return int(value) + 1
    if value and column in ("id", "status", "verdict"):
        return say(f"checks.{value.replace(' ', '_')}", language)
    if value and column == "item":
        return say(title_key(f"item_{value}"), language, id=value)
    if value and column == "basis":
        return say(f"workbook.{value}", language)
    shown: Value = value
    return shown


def results_workbook(results: Sequence[Result], language: Language = "en") -> bytes:
    """Return one workbook for all the results. They are numbered, since a serial may recur."""
    return xlsx_bytes([*result_sheets(results, language), *working_sheets(results, language)])
