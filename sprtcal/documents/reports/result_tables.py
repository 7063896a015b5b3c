"""A result as flat tables, for data frames and workbooks. Columns are named as in the JSON."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sprtcal.acceptance.model import Result
from sprtcal.documents.tables.readouts import readout_entry
from sprtcal.its90.internal import SUBRANGES
from sprtcal.reduction.calibrate.curve import Curve, SubrangeCurve, fitted_curve
from sprtcal.reduction.model import Calibration, Fit, Point, PrtPoint
from sprtcal.reduction.prt.points import celsius_name
from sprtcal.text import Language

# A row: a record whose fields fill the columns, and the values of the columns that it lacks.
_Rows = Iterator[tuple[object, dict[str, object]]]


@dataclass(frozen=True, slots=True)
class ResultTable:
    """The columns of one table, and where its rows come from."""

    source: Callable[[Result, Language], _Rows]
    names: str  # of the columns, with spaces between

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return self.names.split()

    def rows(self, result: Result, language: Language = "en") -> list[list[Any]]:
        """Return the result's rows. Only sprtcal's own sentences depend on `language`."""
        return [
            [extra[name] if name in extra else getattr(record, name) for name in self.columns]
            for record, extra in self.source(result, language)
        ]


def _fits(result: Result) -> Iterator[tuple[Calibration, Fit, dict[str, object]]]:
    for calibration in result.calibrations:
        for fit in calibration.fits:
            labels = {"basis": calibration.basis, "subrange": fit.subrange}
            yield calibration, fit, {**labels, "certified": fit.certified}


def _prt_labels(result: Result, subrange: int | None = None) -> dict[str, object]:
    return {"basis": result.prt and result.prt.basis, "subrange": subrange, "certified": True}


def _prt_pieces(result: Result) -> Sequence[Curve]:
    return fitted_curve(result.curve).pieces if result.curve else ()


def _summary(result: Result, _: Language) -> _Rows:
    leading = next(iter(result.calibrations), None)
    yield result, {
        **{name: getattr(result.details, name) for name in ("date", "model", "customer")},
        "basis": leading.basis if leading else result.prt and result.prt.basis,
        "r_tpw_ohm": leading and leading.r_tpw_ohm,
        "subranges": leading and ", ".join(str(fit.subrange) for fit in leading.certified),
    }  # fmt: skip


def _checks(result: Result, language: Language) -> _Rows:
    for check in result.checks:
        yield check, {"note": check.explanation(language)}


def _warnings(result: Result, language: Language) -> _Rows:
    for warning in result.warnings:
        yield warning, {"message": warning.text(language)}


def _points(result: Result, _: Language) -> _Rows:
    for calibration in result.calibrations:
        for point in calibration.points:
            yield point, {"basis": calibration.basis}


def _errors(result: Result, _: Language) -> _Rows:
    for point in result.prt.points if result.prt else ():
        yield point, _prt_labels(result)


def _corrections(result: Result, _: Language) -> _Rows:
    for calibration in result.calibrations:
        for correction in calibration.corrections:
            yield correction, {"basis": calibration.basis}


def _coefficients(result: Result, _: Language) -> _Rows:
    for calibration, fit, labels in _fits(result):
        subrange = SUBRANGES[fit.subrange]
        for name, readout_name in zip(subrange.names, subrange.readout_names, strict=True):
            term = {"name": name, "readout_name": readout_name, "r_tpw_ohm": calibration.r_tpw_ohm}
            yield subrange, {**labels, **term, "coefficient": fit.coefficients[name]}
    for piece in _prt_pieces(result):
        labels = {
            **_prt_labels(result, piece.subrange),
            "r_tpw_ohm": piece.subrange and piece.base_ohm,
        }
        for name, value in (
            {piece.base_name: piece.base_ohm} | piece.coefficients | piece.other_form
        ).items():
            yield piece, {**labels, "name": name, "readout_name": name, "coefficient": value}


def _check_pairs(result: Result, _: Language) -> _Rows:
    for calibration in result.calibrations:
        for fit in (fit for fit in calibration.certified if fit.monotonic):
            entry = readout_entry(SubrangeCurve(calibration.r_tpw_ohm, fit))
            for pair in entry.pairs:
                yield pair, {"basis": calibration.basis, "subrange": entry.subrange}
    for piece in _prt_pieces(result):
        yield from (
            (pair, _prt_labels(result, piece.subrange)) for pair in readout_entry(piece).pairs
        )


def _residuals(result: Result, _: Language) -> _Rows:
    for _calibration, fit, labels in _fits(result):
        for residual in fit.residuals:
            yield residual, labels
    for residual in result.curve.residuals if result.curve else ():
        yield residual, _prt_labels(result)


def _budget(result: Result, language: Language) -> _Rows:
    named: list[tuple[str, str, Point | PrtPoint]] = [
        (c.basis, point.point, point) for c in result.calibrations for point in c.points
    ]
    if prt := result.prt:
        named += [(prt.basis, celsius_name(point.t90_k), point) for point in prt.points]
    for basis, point_name, point in named:
        for line in point.budget:
            name = (language == "zh" and line.component_zh) or line.component
            yield line, {"basis": basis, "point": point_name, "component": name}


def _uncertainty(result: Result, _: Language) -> _Rows:
    for _calibration, fit, labels in _fits(result):
        for uncertainty in fit.uncertainty:
            yield uncertainty, labels
    for uncertainty in result.curve.uncertainty if result.curve else ():
        yield uncertainty, _prt_labels(result)


def _measurements(result: Result, _: Language) -> _Rows:
    of_visit = ("point", "qualifier", "stage", "cell", "self_heating_mk", "actual_t90_k")
    for place, measurement in enumerate(result.measurements):
        visit = {name: getattr(measurement, name) for name in of_visit}
        for level in measurement.levels:
            yield level, {**visit, "measurement": place, "notes": "; ".join(measurement.notes)}


def _exclusions(result: Result, _: Language) -> _Rows:
    for exclusion in result.exclusions:
        yield exclusion, {}


TABLES = {
    "summary": ResultTable(
        _summary,
        "verdict procedure date model customer basis r_tpw_ohm zero_power_r_tpw_ohm "
        "self_heating_mk subranges",
    ),
    "checks": ResultTable(
        _checks, "id item point clause value lower upper unit status note accepted_reason"
    ),
    "warnings": ResultTable(_warnings, "message"),
    "points": ResultTable(
        _points,
        "basis point t90_k w actual_t90_k measured_w current_ma spread_mk "
        "standard_uncertainty_mk degrees_of_freedom coverage_factor expanded_uncertainty_mk "
        "raised_to_cmc",
    ),
    "errors": ResultTable(
        _errors,
        "basis measurement point t90_k resistance_ohm error_mk tolerance_mk "
        "standard_uncertainty_mk degrees_of_freedom coverage_factor expanded_uncertainty_mk "
        "raised_to_cmc",
    ),
    "corrections": ResultTable(
        _corrections,
        "basis measurement point reading_ohm self_heating_ohm hydrostatic_ohm pressure_ohm "
        "cell_offset_ohm corrected_ohm t90_k r_tpw_ohm measured_w drift_mk",
    ),
    "coefficients": ResultTable(
        _coefficients,
        "basis subrange certified low_k high_k r_tpw_ohm name readout_name coefficient",
    ),
    "check_pairs": ResultTable(_check_pairs, "basis subrange resistance_ohm t90_k"),
    "residuals": ResultTable(
        _residuals, "basis subrange certified point t90_k residual_mk standard_uncertainty_mk"
    ),
    "budget": ResultTable(
        _budget, "basis point component source evaluation standard_mk degrees_of_freedom shared"
    ),
    "uncertainty": ResultTable(
        _uncertainty, "basis subrange certified t90_k standard_mk expanded_mk raised_to_cmc"
    ),
    "measurements": ResultTable(
        _measurements,
        "measurement point qualifier stage cell current_ma n resistance_ohm std_dev_ohm "
        "drift_ohm self_heating_mk actual_t90_k notes",
    ),
    "exclusions": ResultTable(_exclusions, "point value reason"),
}


if TYPE_CHECKING:
    import pandas as pd

_NUMBERS = ("_k", "_mk", "_ohm", "_ma", "_w", "_factor", "_freedom", "value", "lower", "upper")


def frames(result: Result) -> dict[str, "pd.DataFrame"]:
    """Return the result's tables by name, each with the serial number as its first column.

    They are `summary`, `checks`, `warnings`, `points`, a PRT's `errors`, `corrections`,
    `coefficients`, `check_pairs`, `residuals`, `budget`, `uncertainty`, `measurements` and
    `exclusions`. A table with no rows still has its columns, and a number that is not known is NaN.
    """
    import pandas as pd

    return {
        name: pd.DataFrame(
            [[result.serial, *row] for row in table.rows(result)],
            columns=["serial", *table.columns],
        ).astype({column: float for column in table.columns if column.endswith(_NUMBERS)})
        for name, table in TABLES.items()
    }
