"""The working from the points' ratios to the deviation functions, and what those give."""

from itertools import pairwise

from sprtcal.documents.reports.workbook.formula_sheet import (
    FormulaSheet,
    Labels,
    SheetLine,
    block,
    difference_mk,
)
from sprtcal.documents.reports.workbook.ratio_sheets import RatioLines
from sprtcal.documents.reports.workbook.scale_sheet import DeviationCells, ScaleSheet, term_value
from sprtcal.its90.internal import FIXED_POINTS, SUBRANGES, reference_for
from sprtcal.reduction.calibrate.fits import ratio_from_widest
from sprtcal.reduction.model import Calibration, Fit, Point
from sprtcal.reduction.scale import width_k, wr_slope
from sprtcal.sheets.spreadsheet import Formula, Value
from sprtcal.text import Language

_LABELS = "number serial basis subrange point"
_TERMS = [f"term_{place}" for place in range(1, 8)]
_T_STEPS = ["actual_t90_k", "first_t90_k", "second_t90_k", "indicated_t90_k"]
_W_STEPS = ["start_w", "first_w", "second_w", "third_w", "w"]
_TO_ALUMINIUM = 7  # the subrange whose a, b and c give W(Al) to the one that goes on to silver


class FitSheets:
    """The coefficients, each function at each point, and W at the nominal temperatures."""

    def __init__(self, scale: ScaleSheet, language: Language) -> None:
        self._scale = scale
        self._fits = FormulaSheet(
            "fits",
            f"{_LABELS} measured_w delta_w name coefficient sprtcal_coefficient "
            f"{' '.join(_TERMS)} aluminium_w",
            language,
        )
        self._deviations = FormulaSheet(
            "deviations",
            f"{_LABELS} measured_w fitted_delta_w implied_wr {' '.join(_T_STEPS)} residual_mk "
            "sprtcal_mk difference_mk",
            language,
        )
        self._nominal = FormulaSheet(
            "nominal",
            f"{_LABELS} nominal_t90_k wr {' '.join(_W_STEPS)} sprtcal_w difference_mk",
            language,
        )
        self.grids = [self._fits, self._deviations, self._nominal]

    def add(self, labels: Labels, calibration: Calibration, lines: RatioLines) -> None:
        """Add the working of one calibration's fits."""
        solved = {fit.subrange: self._add_fit(labels, fit, lines) for fit in calibration.fits}
        functions = {fit.subrange: self._solve(fit, solved, lines) for fit in calibration.fits}
        for fit in calibration.fits:
            if fit.monotonic:
                self._add_deviations(labels, fit, functions[fit.subrange], lines)
        for point in calibration.points:
            if point.point in lines.points:
                line = self._add_nominal(labels, point, lines.points[point.point])
                if subrange := _widest_through(point, calibration):
                    line.cells.update(_ratio_steps(functions[subrange]), subrange=subrange)

    def _add_fit(self, labels: Labels, fit: Fit, lines: RatioLines) -> list[SheetLine]:
        """Add a line for each point, which also holds one of the coefficients."""
        return [
            self._fits.add(
                **labels,
                subrange=fit.subrange,
                point=point,
                measured_w=Formula(lines.points[point]["measured_w"]),
                delta_w=Formula(lines.points[point]["delta_w"]),
                name=name,
                sprtcal_coefficient=fit.coefficients[name],
            )
            for point, name in zip(fit.points, SUBRANGES[fit.subrange].names, strict=True)
        ]

    def _solve(
        self, fit: Fit, solved: dict[int, list[SheetLine]], lines: RatioLines
    ) -> DeviationCells:
        """Fill in the terms at each point, and the coefficients that solve those equations."""
        terms, own = SUBRANGES[fit.subrange].terms, solved[fit.subrange]
        w_aluminium = own[-1]["aluminium_w"]
        matrix = block(own, _TERMS[0], _TERMS[len(terms) - 1])
        solution = f"MMULT(MINVERSE({matrix}),{block(own, 'delta_w')})"
        for place, line in enumerate(own, start=1):
            line.cells["coefficient"] = Formula(f"INDEX({solution},{place},1)")
            for column, term in zip(_TERMS, terms, strict=False):
                line.cells[column] = Formula(term_value(term, "[measured_w]", w_aluminium))
        if terms[-1].above_aluminium:
            below = _function(_TO_ALUMINIUM, solved[_TO_ALUMINIUM])
            own[-1].cells["aluminium_w"] = self._aluminium_ratio(below, lines.points["Al"])
            for line in own[:-1]:  # d comes from silver alone, even if Al was measured a little hot
                line.cells[_TERMS[len(terms) - 1]] = 0.0
        return _function(fit.subrange, own)

    def _aluminium_ratio(self, below: DeviationCells, measured: SheetLine) -> Formula:
        wr = self._scale.ratio(str(FIXED_POINTS["Al"].t90_k))
        near_w = f"({wr}+{measured['delta_w']})"
        return Formula(f"{wr}+{below.delta(near_w)}")

    def _add_deviations(
        self, labels: Labels, fit: Fit, function: DeviationCells, lines: RatioLines
    ) -> None:
        changeover_k = reference_for(SUBRANGES[fit.subrange]).changeover_k
        steps = {
            after: Formula(
                f"[{before}]+([implied_wr]-{self._scale.ratio(f'[{before}]', changeover_k)})"
                f"/{self._scale.slope(f'[{before}]')}"
            )
            for before, after in pairwise(_T_STEPS)
        }
        used = [(lines.points[point], 0.0) for point in fit.points]
        others = [(lines.ratios[r.measurement], r.residual_mk) for r in fit.residuals]
        for measured, residual_mk in used + others:
            self._deviations.add(
                **labels,
                **steps,
                subrange=fit.subrange,
                point=measured.cells["point"],
                measured_w=Formula(measured["measured_w"]),
                fitted_delta_w=Formula(function.delta("[measured_w]")),
                implied_wr=Formula("[measured_w]-[fitted_delta_w]"),
                actual_t90_k=Formula(measured["actual_t90_k"]),
                residual_mk=Formula("([indicated_t90_k]-[actual_t90_k])*1000"),
                sprtcal_mk=residual_mk,
                difference_mk=Formula("[residual_mk]-[sprtcal_mk]"),
            )

    def _add_nominal(self, labels: Labels, point: Point, measured: SheetLine) -> SheetLine:
        """Add W at the nominal temperature with W − Wr kept, which is where a fit's steps start."""
        has_nominal = point.point in FIXED_POINTS
        return self._nominal.add(
            **labels,
            point=point.point,
            nominal_t90_k=point.t90_k if has_nominal else Formula(measured["actual_t90_k"]),
            wr=Formula(self._scale.ratio("[nominal_t90_k]")),
            start_w=Formula(f"[wr]+{measured['delta_w']}"),
            w=Formula("[start_w]"),
            sprtcal_w=point.w,
            difference_mk=difference_mk("w", "sprtcal_w", wr_slope(point.t90_k)),
        )


def _function(subrange: int, lines: list[SheetLine]) -> DeviationCells:
    cells = [line["coefficient"] for line in lines]
    return DeviationCells(SUBRANGES[subrange].terms, cells, lines[-1]["aluminium_w"])


def _widest_through(point: Point, calibration: Calibration) -> int | None:
    """Return the subrange that gave the point its W at the nominal temperature, if any did."""
    through = [fit for fit in calibration.fits if point.point in fit.points]
    usable = [fit.subrange for fit in through if ratio_from_widest([fit], point.t90_k)]
    return max(usable, key=width_k, default=None)


def _ratio_steps(function: DeviationCells) -> dict[str, Value]:
    """Solve W − ΔW(W) = Wr by Newton's method, a column for each step."""
    return {
        after: Formula(
            f"[{before}]-([{before}]-({function.delta(f'[{before}]')})-[wr])"
            f"/(1-({function.delta_slope(f'[{before}]')}))"
        )
        for before, after in pairwise(_W_STEPS)
    }
