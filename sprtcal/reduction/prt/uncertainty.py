"""A PRT's uncertainty, at each point and along its curve: GUM equation (10), source by source."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sprtcal.its90.internal import CELSIUS_K, Floats
from sprtcal.reduction.model import CurveUncertainty, Measurement, Prt, PrtPoint
from sprtcal.reduction.prt.fitting import Solution, repeats
from sprtcal.reduction.prt.points import celsius_name
from sprtcal.reduction.prt.scatter import scatters
from sprtcal.reduction.scale import MK_PER_K
from sprtcal.reduction.uncertainty.along_curve import error_matrix, least_expanded_mk
from sprtcal.reduction.uncertainty.at_points import coverage_factor, inverse_freedom, with_budget
from sprtcal.reduction.uncertainty.error_sources import (
    Budget,
    ErrorSource,
    InputQuantity,
    reading_errors_ohm,
    stated_errors_k,
    stated_inputs,
    worded,
)
from sprtcal.reduction.uncertainty.scopes import CELLS
from sprtcal.runs.model import Component
from sprtcal.runs.values.point_names import NOMINAL_K, named_temperature_k
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.names import unspaced
from sprtcal.text import message

_STEPS = 41  # along the curve, besides the points themselves
_SET_POINT_K = 2.0  # a row for "100 °C" applies to a bath this close to it
_ROOT_3 = math.sqrt(3)

Errors = dict[ErrorSource, float]  # in mK
Inputs = dict[ErrorSource, InputQuantity]  # as the budget states them


def measuring_errors(
    prt: Prt, measurements: Sequence[Measurement], rows: Sequence[Component]
) -> tuple[list[Errors | None], list[Inputs]]:
    """Return what the references, baths and readout do to each point; `None` with no budget."""
    found: list[Errors | None] = [None] * len(prt.points)
    inputs: list[Inputs] = [{} for _ in prt.points]
    for group in repeats([point.t90_k for point in prt.points]):
        name = celsius_name(prt.points[group[0]].t90_k, 0)
        for place in group:
            point = prt.points[place]
            measurement = replace(measurements[point.measurement], point=name)
            scatter = _scatter_mk(point, measurement, prt)
            if measurement.references:  # a temperature typed from them is as uncertain as they are
                measurement = replace(measurement, temperature_source="references")
            budget = Budget([_at(row, point, name) for row in rows])
            typed = budget.error(measurement, point.measurement, group[0], point.resistance_ohm, 1)
            typed.kelvin.update(stated_errors_k(measurement))
            errors = typed.in_mk(1 / point.ohm_per_k) | scatter
            inputs[place] = typed.given | stated_inputs(measurement)
            stated = measurement.stated_uncertainty_mk is not None
            has_type_b = any(mk for source, mk in errors.items() if source.evaluation == "B")
            if (stated or budget.covers(name, measurement)) and has_type_b:
                found[place] = errors | _disagreement_mk(measurement, errors)
    return found, inputs


def independent_mk(errors: Errors | None) -> float | None:
    """Return the part of a point's standard uncertainty that it does not share with the others."""
    if errors is None:
        return None
    return math.hypot(*(mk for source, mk in errors.items() if source.point))


@dataclass(frozen=True, slots=True)
class OwnErrors:
    """What the thermometer itself adds: hysteresis or its ice point's repeats, and scatter.

    The residuals already hold the first two, so the scatter counts only as far as it exceeds them.
    """

    prt: Prt
    solution: Solution | None

    @property
    def freedom(self) -> int:
        """The number of points less the number of coefficients."""
        return len(self.prt.points) - self.solution.count if self.solution else 0

    @property
    def scatter_mk(self) -> float | None:
        """The standard deviation of the residuals. It is unknown, not zero, in an exact fit."""
        if not (self.solution and self.freedom):
            return None
        return float(np.linalg.norm(self.solution.residuals_mk)) / math.sqrt(self.freedom)

    def at(self, ohm: float, ohm_per_k: float, leverage: float = 0.0) -> Errors:
        """Return the errors at one resistance. `leverage` adds the covariance of the fit there."""
        errors = self._unsteadiness(ohm / ohm_per_k)
        if self.solution and (scatter_mk := self.scatter_mk) is not None:
            # Among many good points, one large residual would leave s far below itself.
            least_mk = float(np.abs(self.solution.residuals_mk).max()) / 2
            excess = max(scatter_mk, least_mk) ** 2 - sum(mk**2 for mk in errors.values())
            source = worded(message("prt.u_scatter"), "A")._replace(freedom=self.freedom)
            errors[source] = math.sqrt(max(excess, 0) + scatter_mk**2 * leverage)
        return errors

    def inputs(self) -> Inputs:
        """Return the half-widths behind the errors that are taken as rectangular."""
        half_widths_mk = {
            "prt.u_hysteresis": self.prt.hysteresis_mk or 0.0,
            "prt.u_ice_point": (self.prt.ice_point_range_mk or 0.0) / 2,
        }
        return {
            worded(message(key), "B"): InputQuantity(mk, "mK", "rectangular", _ROOT_3)
            for key, mk in half_widths_mk.items()
        }

    def _unsteadiness(self, ohm_over_slope_k: float) -> Errors:
        prt, terms = self.prt, {}
        if prt.hysteresis_mk is not None:
            terms["prt.u_hysteresis"] = prt.hysteresis_mk / _ROOT_3
        if prt.ice_point_range_mk is not None:  # R0 has moved, and every resistance with it
            ice = min(prt.points, key=lambda point: abs(point.t90_k - CELSIUS_K))
            scale = ohm_over_slope_k / (ice.resistance_ohm / ice.ohm_per_k)
            terms["prt.u_ice_point"] = prt.ice_point_range_mk / (2 * _ROOT_3) * scale
        larger = sorted(terms, key=terms.__getitem__)[-1:]  # one stands in for the other
        return {worded(message(key), "B"): terms[key] for key in larger}


def with_uncertainty(
    point: PrtPoint,
    errors: Errors | None,
    inputs: Inputs,
    own: OwnErrors,
    cmc_mk: Mapping[str, float],
) -> PrtPoint:
    """Return the point with its uncertainty, if the budget covers it."""
    if errors is None:
        return point
    errors = errors | own.at(point.resistance_ohm, point.ohm_per_k)
    least_mk = least_expanded_mk(cmc_mk, point.point)
    return with_budget(point, errors, errors, least_mk, inputs | own.inputs())


def along_curve(
    solution: Solution, errors: Sequence[Errors | None], own: OwnErrors, cmc_mk: Mapping[str, float]
) -> tuple[CurveUncertainty, ...]:
    """Return U from end to end, if every point has one. What they share is not averaged down."""
    known = [each for each in errors if each is not None]
    if len(known) < len(errors):
        return ()
    curve, points = solution.curve, sorted(own.prt.points, key=lambda point: point.t90_k)
    points_k = [point.t90_k for point in points]
    t90_k = np.union1d(np.linspace(curve.low_k, curve.high_k, _STEPS)[1:-1].round(3), points_k)
    gains, (at_points_mk, freedoms) = solution.sensitivity(t90_k), error_matrix(known)
    places = zip(curve.resistance(t90_k), curve.slope(t90_k), (gains**2).sum(axis=1), strict=True)
    own_mk, own_freedoms = error_matrix([own.at(r, s * curve.base_ohm, h) for r, s, h in places])
    variances: Floats = np.hstack([gains @ at_points_mk, own_mk]) ** 2
    total = variances.sum(axis=1)
    factors = coverage_factor(inverse_freedom(variances, np.append(freedoms, own_freedoms), total))
    floor_mk = np.interp(t90_k, points_k, [least_expanded_mk(cmc_mk, p.point) for p in points])
    columns = (t90_k, np.sqrt(total), factors * np.sqrt(total), floor_mk)
    return tuple(
        CurveUncertainty(t90_k=t, standard_mk=u, expanded_mk=max(ku, cmc), raised_to_cmc=ku < cmc)
        for t, u, ku, cmc in zip(*(column.tolist() for column in columns), strict=True)
    )


def warn_of_budget(
    prt: Prt,
    measurements: Sequence[Measurement],
    rows: Sequence[Component],
    run_file: str,
    findings: Findings,
) -> None:
    """Point out what the budget leaves out, and the run's own rows that apply to no point."""
    own = [row for row in rows if row.at().file == run_file]
    lacking = [celsius_name(point.t90_k) for point in prt.points if not point.budget]
    if lacking and (own or len(lacking) < len(prt.points)):
        findings.warn("uncertainty-not-covered", message("prt.not_covered", points=lacking))
    elif lacking and any(row.of_a_cell or row.applies_to == CELLS for row in rows):
        findings.warn("uncertainty-not-covered", message("standards.other_method", points=lacking))
    if rows and not own and len(lacking) < len(prt.points):
        findings.warn("uncertainty-only-general", message("prt.standing_budget"))
    for row in own:
        if row.point != "all" and not any(_names(row, point) for point in prt.points):
            findings.warn("row-not-read", message("prt.unused_row", point=row.point), row.at())
    readings = (r for p in prt.points if p.budget for r in measurements[p.measurement].references)
    if serials := sorted({r.serial for r in readings if r.standard_uncertainty_mk is None}):
        findings.warn("uncertainty-reference", message("uncertainty.no_reference", serials=serials))


def _names(row: Component, point: PrtPoint) -> bool:
    """Tell whether a row is for a point: by its label, or as a temperature that lies near it."""
    if unspaced(row.point) == unspaced(point.point):
        return True
    numbered = row.point.isdigit() and point.point.isdigit()
    set_point_k = None if numbered or row.point in NOMINAL_K else named_temperature_k(row.point)
    return set_point_k is not None and abs(set_point_k - point.t90_k) <= _SET_POINT_K


def _at(row: Component, point: PrtPoint, name: str) -> Component:
    """Return the row under the name of this point's temperature, if it applies there."""
    if row.point == "all":
        return row
    return replace(row, point=name if _names(row, point) else "")


def _scatter_mk(point: PrtPoint, measurement: Measurement, prt: Prt) -> Errors:
    errors: Errors = {}
    for each in scatters(point, measurement):
        others = () if each.reference else measurement.levels[1:]
        read = replace(measurement, levels=(each.level, *others))
        basis = "at-current" if each.reference else prt.basis
        for source, ohm in reading_errors_ohm(read, point.measurement, basis).items():
            if each.reference:
                name, name_zh = (f"{text} ({each.reference})" for text in source[:2])
                source = source._replace(name=name, name_zh=name_zh)
            errors[source] = ohm * each.mk_per_ohm
    return errors


def _disagreement_mk(measurement: Measurement, errors: Errors) -> Errors:
    """Any one reference may be the right one, so U must reach what each of them read."""
    off_k = (abs(each.t90_k - measurement.actual_t90_k) for each in measurement.references)
    excess = (max(off_k, default=0.0) * MK_PER_K / 2) ** 2 - sum(mk**2 for mk in errors.values())
    return {worded(message("prt.u_references"), "B"): math.sqrt(excess)} if excess > 0 else {}
