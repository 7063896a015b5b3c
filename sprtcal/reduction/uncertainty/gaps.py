"""Warnings for what a budget leaves out, or may have counted wrongly."""

from collections.abc import Iterator, Sequence

from sprtcal.errors import Caution, caution
from sprtcal.reduction.model import Calibration, Measurement, Point
from sprtcal.reduction.scale import WATER, nominal_k
from sprtcal.reduction.uncertainty.error_sources import Budget
from sprtcal.reduction.uncertainty.non_uniqueness import NO_FORMULA_BELOW_K
from sprtcal.reduction.uncertainty.scopes import is_compared, is_foreign
from sprtcal.text import message


def budget_warnings(
    calibration: Calibration, measurements: Sequence[Measurement], budget: Budget
) -> Iterator[Caution]:
    """Yield the warnings for a calibration whose uncertainty has been evaluated where it can be."""
    evaluated = [point for point in calibration.points if point.budget]
    yield from _not_covered(calibration)
    yield from _out_of_scope(calibration.points, measurements, budget)
    yield from _only_general(calibration, evaluated, budget)
    yield from _references_unknown(evaluated, measurements)
    yield from _resistors_differ(calibration, measurements, budget)
    yield from _cancels_at_water(evaluated, budget)
    yield from _non_uniqueness_unknown(calibration)


def _not_covered(calibration: Calibration) -> Iterator[Caution]:
    lacking = list(dict.fromkeys(point.point for point in calibration.points if not point.budget))
    if WATER in lacking and not any(point.budget for point in calibration.points):
        yield caution("uncertainty-not-covered", message("uncertainty.no_water", points=lacking))
    elif lacking:
        yield caution("uncertainty-not-covered", message("uncertainty.no_rows", points=lacking))


def _out_of_scope(
    points: Sequence[Point], measurements: Sequence[Measurement], budget: Budget
) -> Iterator[Caution]:
    """Say where the rows are another cell's or method's, or may be."""
    foreign: dict[str, None] = {}
    unscoped: dict[str, None] = {}
    for point in points:
        rows = budget.rows_at(point.point)
        blank = any(row.point == point.point and not row.applies_to for row in rows)
        for measurement in (measurements[place] for place in point.measurements):
            if not point.budget and is_foreign(rows, measurement):
                foreign[point.point] = None
            elif blank and is_compared(measurement) and nominal_k(point.point):
                unscoped[point.point] = None
    if foreign:
        yield caution(
            "uncertainty-not-covered", message("standards.other_method", points=[*foreign])
        )
    if unscoped:
        yield caution("uncertainty-scope", message("standards.unscoped", points=[*unscoped]))


def _only_general(
    calibration: Calibration, evaluated: Sequence[Point], budget: Budget
) -> Iterator[Caution]:
    """Where other points have rows of their own, a certified one with none was likely forgotten."""
    certified = {WATER}.union(*(fit.points for fit in calibration.certified))
    general = [
        point.point
        for point in evaluated
        if point.point in certified
        and budget.rows_at(point.point)
        and not budget.names(point.point)
    ]
    if general and any(budget.names(point.point) for point in evaluated if point.point != WATER):
        yield caution("uncertainty-only-general", message("uncertainty.general", points=general))


def _references_unknown(
    evaluated: Sequence[Point], measurements: Sequence[Measurement]
) -> Iterator[Caution]:
    serials = {
        reference.serial
        for point in evaluated
        for place in point.measurements
        if measurements[place].temperature_source == "references"
        for reference in measurements[place].references
        if reference.standard_uncertainty_mk is None
    }
    if serials:
        cause = message("uncertainty.no_reference", serials=sorted(serials))
        yield caution("uncertainty-reference", cause)


def _resistors_differ(
    calibration: Calibration, measurements: Sequence[Measurement], budget: Budget
) -> Iterator[Caution]:
    """A standard resistor's error cancels in W only if it also served at the water point."""
    points = dict.fromkeys(
        each.point
        for each in calibration.corrections
        for water in each.water
        if measurements[water].standard_resistor != measurements[each.measurement].standard_resistor
    )
    for point in points:
        if names := budget.cancelling(point):
            cause = message("uncertainty.resistors", point=point, components=names)
            yield caution("uncertainty-resistors", cause)


def _cancels_at_water(evaluated: Sequence[Point], budget: Budget) -> Iterator[Caution]:
    """Two cells do not err alike, but a shared row says that they do, and W then loses it."""
    for name, points in budget.spanning_water([point.point for point in evaluated]).items():
        cause = message("uncertainty.cancels", component=name, points=points)
        yield caution("uncertainty-cancels", cause)


def _non_uniqueness_unknown(calibration: Calibration) -> Iterator[Caution]:
    for fit in calibration.certified if calibration.includes_non_uniqueness else ():
        if fit.uncertainty and fit.subrange in NO_FORMULA_BELOW_K:
            below_k = NO_FORMULA_BELOW_K[fit.subrange]
            cause = message("uncertainty.no_formula", subrange=fit.subrange, below=below_k)
            yield caution("uncertainty-non-uniqueness", cause)
