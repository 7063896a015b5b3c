"""The difference between cells of one point that the same thermometers measured in one run.

A row of the budget is one error for each cell, so it cancels only where both sides rest on the
same cell, as with one water cell. A shared row, or a bridge's or resistor's, is one error in all.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, stdev

from sprtcal.its90.internal import FIXED_POINTS
from sprtcal.reduction.calibrate.water import resistance_on, water_points
from sprtcal.reduction.model import Contribution, Measurement, Point, Reduction
from sprtcal.reduction.scale import MK_PER_K, WATER, wr, wr_slope
from sprtcal.reduction.uncertainty.at_points import with_budget
from sprtcal.reduction.uncertainty.error_sources import (
    Budget,
    Error,
    ErrorSource,
    reading_errors_ohm,
    stated_errors_k,
    worded,
)
from sprtcal.reduction.uncertainty.ratio_errors import count_scatter, mean_error
from sprtcal.reduction.uncertainty.scopes import CELLS, COMPARISON, scoped_budget
from sprtcal.runs.model import Basis, Component, Run, Standing
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.names import unspaced
from sprtcal.text import message

_NOTHING_MK = 5e-4  # a line of the budget below this has cancelled
_ANY_VISIT = -1


@dataclass(frozen=True, slots=True, kw_only=True)
class CellVisit:
    """One measurement in a cell, less the same thermometer's mean in the first cell."""

    serial: str
    cell: str
    difference_mk: float


@dataclass(frozen=True, slots=True, kw_only=True)
class CellDifference:
    """How much warmer `cell` is than `against`, after the corrections for depth and pressure."""

    point: str
    cell: str
    against: str
    difference_mk: float
    expanded_uncertainty_mk: float | None = None
    coverage_factor: float | None = None
    stated_mk: float | None = None  # what the cells' offsets in Standards make the difference
    basis: Basis
    visits: tuple[CellVisit, ...]  # to both cells, in the order measured
    budget: tuple[Contribution, ...] = ()  # largest first
    cancelled: tuple[Contribution, ...] = ()


def cell_differences(
    run: Run, reductions: Sequence[Reduction], standing: Standing, findings: Findings
) -> list[CellDifference]:
    """Return each cell minus the first of its point. `run` has been completed from `standing`."""
    budget, found = Budget(_components(run, standing)), []
    for point, (against, *others) in _cells(run, reductions).items():
        for cell in others:
            names = {"point": point, "cell": cell or "—", "against": against or "—"}
            own = [r for r in reductions if all(_visits(r, point, c) for c in (against, cell))]
            visited = [r.measurements[n] for r in own for n in _visits(r, point, against, cell)]
            basis = _basis(visited, own)
            currents_ma = {m.levels[0].current_ma for m in visited}
            if not own:
                findings.warn("cell-not-compared", message("compare.no_thermometer", **names))
            elif basis == "at-current" and len(currents_ma) > 1:
                findings.warn("cell-not-compared", message("compare.cell_currents", **names))
            else:
                found.append(_difference(point, cell, against, own, basis, budget))
                _warn(found[-1], visited, names, findings)
    return found


def _components(run: Run, standing: Standing) -> list[Component]:
    """Return the budget, with each row of a bridge or a resistor as the one error that it is."""

    def of_an_instrument(row: Component) -> Component:
        return (
            row if row.random else replace(row, name=f"{row.name} ({row.applies_to})", shared=True)
        )

    bridge = unspaced(run.details.bridge)
    rows = [
        of_an_instrument(row) if bridge and unspaced(row.applies_to) == bridge else row
        for row in run.budget
    ]
    return [
        row
        if row.shared or row.of_a_cell or row.applies_to in ("", CELLS, COMPARISON)
        else of_an_instrument(row)
        for row in scoped_budget(replace(run, budget=tuple(rows)), standing, Findings())
    ]


def _is_comparable(measurement: Measurement) -> bool:
    in_a_cell = measurement.temperature_source == "cell" and measurement.point in FIXED_POINTS
    is_stated_water = measurement.point == WATER and measurement.finished_w
    return in_a_cell and not measurement.stage and not is_stated_water


def _cells(run: Run, reductions: Sequence[Reduction]) -> dict[str, list[str]]:
    """Return each point's cells, in the order of the file."""
    order: dict[tuple[str, str], int] = {}
    for row in run.readings:
        order.setdefault((row.point, unspaced(row.cell)), len(order))
    names: dict[tuple[str, str], str] = {}
    for visit in (m for r in reductions for m in r.measurements if _is_comparable(m)):
        names.setdefault((visit.point, unspaced(visit.cell)), visit.cell)
    cells: dict[str, list[str]] = {}
    for key in sorted(names, key=lambda key: order.get(key, order.get((key[0], ""), len(order)))):
        cells.setdefault(key[0], []).append(names[key])
    return cells


def _visits(reduction: Reduction, point: str, *cells: str) -> list[int]:
    keys = [unspaced(cell) for cell in cells]
    return [
        place
        for place, m in enumerate(reduction.measurements)
        if m.point == point and _is_comparable(m) and unspaced(m.cell) in keys
    ]


def _basis(visited: Sequence[Measurement], reductions: Sequence[Reduction]) -> Basis:
    """Zero power where it can be had, since a thermometer heats differently in each cell."""
    if all(m.finished_w for m in visited) and reductions and reductions[0].calibrations:
        return reductions[0].calibrations[0].basis
    return "zero-power" if all(m.zero_power_ohm for m in visited) else "at-current"


def _warn(
    found: CellDifference, visited: Sequence[Measurement], names: Mapping[str, str], to: Findings
) -> None:
    if found.expanded_uncertainty_mk is None:
        to.warn("no-uncertainty", message("compare.no_cell_budget", **names))
    if found.basis == "at-current":
        to.warn("at-current", message("compare.cells_at_current", **names))
    if not (found.cell and found.against):
        to.warn("unnamed-cell", message("compare.unnamed_cell", **names))
    if len({m.hydrostatic_mk is None for m in visited}) > 1:
        to.warn("no-depth", message("compare.one_depth", **names))


class _Thermometer:
    """What one thermometer found in cells: each visit as a temperature, and its error in mK."""

    def __init__(self, reduction: Reduction, number: int, basis: Basis, budget: Budget) -> None:
        self._reduction, self._number, self._basis, self._budget = reduction, number, basis, budget
        self._water = water_points(reduction.measurements, basis, reduction.method)

    def mean(self, places: Sequence[int], first: int) -> tuple[list[float], Error]:
        """Return the visits to one cell, and the error of their mean. `first` sets the scale."""
        visits_mk, errors = zip(*(self._visit(place, first) for place in places), strict=True)
        error = mean_error(errors)
        if len(places) > 1:
            source = worded(message("uncertainty.plateaus"), "A")._replace(freedom=len(places) - 1)
            scatter_mk = stdev(visits_mk) / math.sqrt(len(places))
            count_scatter(error, errors, self._own(source, places[0]), scatter_mk)
        return list(visits_mk), error

    def _visit(self, place: int, first: int) -> tuple[float, Error]:
        visit = self._reduction.measurements[place]
        t90_k, is_water = visit.actual_t90_k, visit.point == WATER
        water = () if is_water or visit.finished_w else self._water.dividing(place)
        r_tpw_ohm = self._water.mean_ohm(water) if water else self._stand_in_ohm(first)
        w, mk_per_w = self._ohm(place) / r_tpw_ohm, MK_PER_K / wr_slope(t90_k)
        error = Error(defaultdict(float, self._errors_mk(place, w, r_tpw_ohm, mk_per_w)))
        water_mk_per_w = MK_PER_K / wr_slope(FIXED_POINTS[WATER].t90_k)
        for each in water:  # δW = −W·δR(TPW)/R(TPW)
            for source, mk in self._errors_mk(each, 1, r_tpw_ohm, water_mk_per_w).items():
                error.w[source] -= w * mk / water_mk_per_w * mk_per_w / len(water)
        if is_water:  # a regulation may have its own correction for depth
            correction = self._water.corrections[place]
            ohm = correction.corrected_ohm - (correction.cell_offset_ohm or 0.0)
            return (ohm / r_tpw_ohm - 1) * water_mk_per_w, error
        nominal_k = FIXED_POINTS[visit.point].t90_k
        shift_mk = (t90_k - nominal_k) * MK_PER_K - (visit.cell_offset_mk or 0.0)
        return (w - wr(nominal_k)) * MK_PER_K / wr_slope(nominal_k) - shift_mk, error

    def _ohm(self, place: int) -> float:
        return resistance_on(self._reduction.measurements[place], self._basis)

    def _stand_in_ohm(self, first: int) -> float:
        """Any R(TPW) that divides both cells' readings serves, since it only sets the scale."""
        if calibrations := self._reduction.calibrations:
            return calibrations[0].r_tpw_ohm
        return self._ohm(first) / wr(self._reduction.measurements[first].actual_t90_k)

    def _errors_mk(
        self, place: int, w: float, r_tpw_ohm: float, mk_per_w: float
    ) -> dict[ErrorSource, float]:
        visit = self._reduction.measurements[place]
        error = self._budget.error(visit, place, _ANY_VISIT, w, r_tpw_ohm)
        error.kelvin.update(stated_errors_k(visit))
        for source, ohm in reading_errors_ohm(visit, place, self._basis).items():
            error.w[source] = ohm / r_tpw_ohm
        return {self._own(s, place): mk for s, mk in error.in_mk(mk_per_w / MK_PER_K).items()}

    def _own(self, source: ErrorSource, place: int) -> ErrorSource:
        """Tell a source apart by its cell; and by its thermometer, if it is of one visit."""
        if not source.point and source.evaluation == "B":
            return source
        visit = self._reduction.measurements[place]
        of_visit = source.evaluation == "A" or source.occasion[:1] == (place,)
        cell = visit.cell or visit.point
        return source._replace(
            name=f"{source.name} ({cell})",
            name_zh=source.name_zh and f"{source.name_zh}（{cell}）",
            point=visit.point,
            occasion=(self._number, *source.occasion) if of_visit else source.occasion,
        )


def _difference(
    point: str,
    cell: str,
    against: str,
    reductions: Sequence[Reduction],
    basis: Basis,
    budget: Budget,
) -> CellDifference:
    """Return the mean of the thermometers' differences."""
    differences_mk, errors, visits, measured = [], [], [], []
    for number, reduction in enumerate(reductions):
        one = _Thermometer(reduction, number, basis, budget)
        firsts, others = _visits(reduction, point, against), _visits(reduction, point, cell)
        first_mk, first_error = one.mean(firsts, firsts[0])
        other_mk, error = one.mean(others, firsts[0])
        for source, mk in first_error.w.items():
            error.w[source] -= mk
        differences_mk.append(fmean(other_mk) - fmean(first_mk))
        errors.append(error)
        for place, mk in sorted(zip([*firsts, *others], [*first_mk, *other_mk], strict=True)):
            name, mk = (cell if place in others else against), mk - fmean(first_mk)
            visits.append(CellVisit(serial=reduction.serial, cell=name, difference_mk=mk))
            measured.append((place in others, reduction.measurements[place]))
    error = mean_error(errors)
    if (count := len(errors)) > 1:
        source = worded(message("compare.between_thermometers"), "A")._replace(freedom=count - 1)
        count_scatter(error, errors, source, stdev(differences_mk) / math.sqrt(count))
    offsets_mk = {is_other: visit.cell_offset_mk or 0.0 for is_other, visit in measured}
    found = CellDifference(
        point=point,
        cell=cell,
        against=against,
        difference_mk=fmean(differences_mk),
        stated_mk=offsets_mk[True] - offsets_mk[False] if any(offsets_mk.values()) else None,
        basis=basis,
        visits=tuple(visits),
    )
    covered = (m.stated_uncertainty_mk is not None or budget.covers(point, m) for _, m in measured)
    return _with_uncertainty(found, error.w) if all(covered) else found


def _with_uncertainty(found: CellDifference, errors_mk: dict[ErrorSource, float]) -> CellDifference:
    blank = Point(point=found.point, t90_k=0.0, w=0.0, actual_t90_k=0.0, measured_w=0.0)
    combined = with_budget(blank, errors_mk, errors_mk.keys(), 0.0)
    lines = tuple(line for line in combined.budget if line.standard_mk >= _NOTHING_MK)
    if not lines:
        return found
    return replace(
        found,
        expanded_uncertainty_mk=combined.expanded_uncertainty_mk,
        coverage_factor=combined.coverage_factor,
        budget=lines,
        cancelled=combined.budget[len(lines) :],
    )
