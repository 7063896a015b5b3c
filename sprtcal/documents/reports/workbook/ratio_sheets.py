"""The working from measurements to R(TPW), and to W at each point."""

from collections.abc import Sequence
from dataclasses import dataclass

from sprtcal.documents.reports.workbook.formula_sheet import (
    FormulaSheet,
    Labels,
    SheetLine,
    difference_mk,
    given,
    mean,
)
from sprtcal.documents.reports.workbook.measurement_sheets import MeasurementLines
from sprtcal.documents.reports.workbook.scale_sheet import ScaleSheet
from sprtcal.its90.internal import TPW_K
from sprtcal.reduction.model import Calibration, Correction, Method, Point
from sprtcal.reduction.scale import CHECK, WATER, wr_slope
from sprtcal.sheets.spreadsheet import Formula
from sprtcal.text import Language, say

_LABELS = "number serial basis"


@dataclass(frozen=True, slots=True)
class RatioLines:
    """Where the ratios of one calibration stand in the working."""

    ratios: dict[int, SheetLine]  # by the place of the measurement
    points: dict[str, SheetLine]  # the fixed points, without the TPW


class RatioSheets:
    """The water points brought to 273.16 K, each measurement's W, and the mean at each point."""

    def __init__(self, scale: ScaleSheet, language: Language) -> None:
        self._scale, self._language = scale, language
        self._water = FormulaSheet(
            "water",
            f"{_LABELS} measurement on_basis_ohm hydrostatic_ohm cell_offset_ohm r_tpw_ohm "
            "sprtcal_ohm difference_mk",
            language,
        )
        self._ratios = FormulaSheet(
            "ratios",
            f"{_LABELS} measurement point on_basis_ohm r_tpw_ohm measured_w actual_t90_k wr "
            "delta_w sprtcal_w difference_mk",
            language,
        )
        self._points = FormulaSheet(
            "point_means",
            f"{_LABELS} point actual_t90_k delta_w wr measured_w sprtcal_w difference_mk",
            language,
        )
        self.grids = [self._water, self._ratios, self._points]

    def add(
        self,
        labels: Labels,
        calibration: Calibration,
        measurements: Sequence[MeasurementLines],
        method: Method,
    ) -> RatioLines:
        """Add the working of one calibration."""
        water = {
            c.measurement: self._add_water(labels, c, measurements[c.measurement], method)
            for c in calibration.corrections
            if c.point == WATER
        }
        if (water_point := calibration.point(WATER)) and water_point.measurements:
            reported = [water[place] for place in water_point.measurements]
            self._add_reported(labels, calibration.r_tpw_ohm, reported)
        ratios = {
            c.measurement: self._add_ratio(labels, c, measurements[c.measurement], water)
            for c in calibration.corrections
            if c.point != WATER
        }
        points = {
            point.point: self._add_point(labels, point, ratios)
            for point in calibration.points
            if point.point not in (WATER, CHECK)
        }
        return RatioLines(ratios, points)

    def _add_water(
        self, labels: Labels, correction: Correction, lines: MeasurementLines, method: Method
    ) -> SheetLine:
        cell, slope = lines.temperature, self._scale.water_slope()

        def undoing(shift_k: str) -> Formula:
            return Formula(f"[on_basis_ohm]/(1+{slope}*{shift_k})-[on_basis_ohm]")

        hydrostatic = undoing(f"{cell['dt_dh']}*{cell['depth_m']}")
        if method.tpw_depth_per_m is not None:  # JJG 350, equation 6
            hydrostatic = Formula(f"[on_basis_ohm]*{method.tpw_depth_per_m:.15G}*{cell['depth_m']}")
        return self._water.add(
            **labels,
            measurement=correction.measurement + 1,
            on_basis_ohm=_on_basis(correction, lines),
            hydrostatic_ohm=hydrostatic,
            cell_offset_ohm=undoing(f"{cell['cell_offset_mk']}/1000"),
            r_tpw_ohm=Formula("[on_basis_ohm]+[hydrostatic_ohm]+[cell_offset_ohm]"),
            **_compared_at_water(correction.corrected_ohm),
        )

    def _add_reported(self, labels: Labels, r_tpw_ohm: float, water: Sequence[SheetLine]) -> None:
        self._water.add(
            **labels,
            measurement=say("workbook.reported", self._language),
            r_tpw_ohm=mean(water, "r_tpw_ohm"),
            **_compared_at_water(r_tpw_ohm),
        )

    def _add_ratio(
        self,
        labels: Labels,
        correction: Correction,
        lines: MeasurementLines,
        water: dict[int, SheetLine],
    ) -> SheetLine:
        dividing = [water[place] for place in correction.water]
        return self._ratios.add(
            **labels,
            measurement=correction.measurement + 1,
            point=correction.point,
            on_basis_ohm=_on_basis(correction, lines),
            r_tpw_ohm=mean(dividing, "r_tpw_ohm") if dividing else given(correction.r_tpw_ohm),
            measured_w=Formula("[on_basis_ohm]/[r_tpw_ohm]"),
            actual_t90_k=Formula(lines.temperature["actual_t90_k"]),
            wr=Formula(self._scale.ratio("[actual_t90_k]")),
            delta_w=Formula("[measured_w]-[wr]"),
            sprtcal_w=correction.measured_w,
            difference_mk=difference_mk("measured_w", "sprtcal_w", wr_slope(correction.t90_k)),
        )

    def _add_point(self, labels: Labels, point: Point, ratios: dict[int, SheetLine]) -> SheetLine:
        visits = [ratios[place] for place in point.measurements]
        return self._points.add(
            **labels,
            point=point.point,
            actual_t90_k=mean(visits, "actual_t90_k"),
            delta_w=mean(visits, "delta_w"),
            wr=Formula(self._scale.ratio("[actual_t90_k]")),
            measured_w=Formula("[wr]+[delta_w]"),
            sprtcal_w=point.measured_w,
            difference_mk=difference_mk("measured_w", "sprtcal_w", wr_slope(point.t90_k)),
        )


def _on_basis(correction: Correction, lines: MeasurementLines) -> Formula:
    at_current = correction.self_heating_ohm is None
    return Formula(lines.heating["reading_ohm" if at_current else "zero_power_ohm"])


def _compared_at_water(r_tpw_ohm: float) -> Labels:
    difference = difference_mk("r_tpw_ohm", "sprtcal_ohm", r_tpw_ohm * wr_slope(TPW_K))
    return {"sprtcal_ohm": r_tpw_ohm, "difference_mk": difference}
