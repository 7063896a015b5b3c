"""A result as flat tables, for data frames and workbooks. Columns are named as in the JSON."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from sprtcal.acceptance.model import Result
from sprtcal.documents.readouts import readout_entries
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.reduction.model import Calibration, Fit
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


def _summary(result: Result, _: Language) -> _Rows:
    leading = next(iter(result.calibrations), None)
    yield result, {
        **{name: getattr(result.details, name) for name in ("date", "model", "customer")},
        "basis": leading and leading.basis,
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


def _check_pairs(result: Result, _: Language) -> _Rows:
    for calibration in result.calibrations:
        for entry in readout_entries(calibration):
            for pair in entry.pairs:
                yield pair, {"basis": calibration.basis, "subrange": entry.subrange}


def _residuals(result: Result, _: Language) -> _Rows:
    for _calibration, fit, labels in _fits(result):
        for residual in fit.residuals:
            yield residual, labels


def _budget(result: Result, language: Language) -> _Rows:
    for calibration in result.calibrations:
        for point in calibration.points:
            for line in point.budget:
                name = (language == "zh" and line.component_zh) or line.component
                yield line, {"basis": calibration.basis, "point": point.point, "component": name}


def _uncertainty(result: Result, _: Language) -> _Rows:
    for _calibration, fit, labels in _fits(result):
        for uncertainty in fit.uncertainty:
            yield uncertainty, labels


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
        _checks,
        "id item point clause value lower upper unit status note accepted_reason",
    ),
    "warnings": ResultTable(_warnings, "message"),
    "points": ResultTable(
        _points,
        "basis point t90_k w actual_t90_k measured_w current_ma spread_mk "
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
        _residuals,
        "basis subrange certified point t90_k residual_mk standard_uncertainty_mk",
    ),
    "budget": ResultTable(
        _budget,
        "basis point component source evaluation standard_mk degrees_of_freedom shared",
    ),
    "uncertainty": ResultTable(
        _uncertainty,
        "basis subrange certified t90_k standard_mk expanded_mk raised_to_cmc",
    ),
    "measurements": ResultTable(
        _measurements,
        "measurement point qualifier stage cell current_ma n resistance_ohm std_dev_ohm "
        "drift_ohm self_heating_mk actual_t90_k notes",
    ),
    "exclusions": ResultTable(_exclusions, "point value reason"),
}
