"""The sheets whose live formulas redo the reduction from the raw readings."""

from collections.abc import Sequence

from sprtcal.acceptance.model import Result
from sprtcal.documents.spreadsheet import Formula, Sheet
from sprtcal.documents.workbook.fits import FitSheets
from sprtcal.documents.workbook.grid import Grid, Labels, block
from sprtcal.documents.workbook.measurements import MeasurementSheets
from sprtcal.documents.workbook.ratios import RatioSheets
from sprtcal.documents.workbook.results import worded
from sprtcal.documents.workbook.scale import Scale
from sprtcal.text import Language

MOST_READINGS = 50_000  # with more, the working starts from the mean at each current


def working_sheets(results: Sequence[Result], language: Language) -> list[Sheet]:
    """Return an overview of the agreement with sprtcal, the steps in order, and the constants."""
    scale = Scale(language)
    measured = MeasurementSheets(language, with_readings=_count_readings(results) <= MOST_READINGS)
    ratios, fits = RatioSheets(scale, language), FitSheets(scale, language)
    for number, result in enumerate(results, start=1):
        labels: Labels = {"number": number, "serial": result.serial}
        lines = [
            measured.add({**labels, "measurement": place, "point": measurement.point}, measurement)
            for place, measurement in enumerate(result.measurements, start=1)
        ]
        for calibration in result.calibrations if lines else ():
            on_basis = {**labels, "basis": worded("basis", calibration.basis, language)}
            fits.add(on_basis, calibration, ratios.add(on_basis, calibration, lines, result.method))
    steps = [*measured.grids, *ratios.grids, *fits.grids]
    return [grid.sheet() for grid in (_agreement(steps, language), *steps, scale.grid)]


def _count_readings(results: Sequence[Result]) -> int:
    measurements = (measurement for result in results for measurement in result.measurements)
    return sum(len(level.readings) for each in measurements for level in each.levels)


def _agreement(steps: Sequence[Grid], language: Language) -> Grid:
    grid = Grid("working", "step largest_difference_mk", language)
    for step in steps:
        if step.lines and "difference_mk" in step.columns:
            cells = block(step.lines, "difference_mk")
            largest = Formula(f"MAX(MAX({cells}),-MIN({cells}))")
            grid.add(step=step.title, largest_difference_mk=largest)
    return grid
