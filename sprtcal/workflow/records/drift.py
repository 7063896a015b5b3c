"""A thermometer's drift from one result to the next."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sprtcal.acceptance.model import Result
from sprtcal.cvd import IEC_60751
from sprtcal.cvd.internal import HIGHEST_K, LOWEST_K
from sprtcal.documents.layout.blocks import Table
from sprtcal.documents.layout.plots.drawing import plot_svg
from sprtcal.documents.layout.plots.plot import Plot
from sprtcal.documents.reports.drift_chart import drift_plot, drift_table
from sprtcal.errors import ArgumentError
from sprtcal.its90.internal import CELSIUS_K, TPW_K
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.reduction.measure.measurements import water_ohm_per_mk
from sprtcal.reduction.model import Method
from sprtcal.reduction.prt.points import celsius_name, resistance_near, round_temperatures_k
from sprtcal.reduction.scale import MK_PER_K, WATER, as_millikelvin, nominal_k
from sprtcal.runs.certificates import StatedValue
from sprtcal.runs.model import Basis
from sprtcal.runs.values.point_names import named_temperature_k
from sprtcal.text import Language, Message, message
from sprtcal.workflow.files import require_expendable, write_file
from sprtcal.workflow.records.imported import certificate_of, marked_as_imported, values_in
from sprtcal.workflow.records.past_results import (
    setting_due_date,
    standing_results,
    values_by_basis,
)
from sprtcal.workflow.records.stored import RecordsError, ledger_of, result_of

_Known = tuple[Entry, Result | list[StatedValue]]  # with its result, or its imported values


@dataclass(frozen=True, slots=True)
class DriftStep:
    """One standing result, and how far each point has moved since it was first measured."""

    entry: Entry
    r_tpw_ohm: float | None  # a PRT may not have been measured there
    drift_mk: Mapping[str, float]
    r0_ohm: float | None = None  # of a PRT

    @property
    def name(self) -> Message | str:
        """Its document's number, or what it is in place of a document."""
        if self.entry.event != "import":
            return self.entry.number or message("records.check")
        return marked_as_imported(self.entry.imported_number)


@dataclass(frozen=True, slots=True, kw_only=True)
class Drift:
    """One thermometer's results on one basis, in the order of their dates."""

    serial: str
    manufacturer: str
    basis: Basis
    visits: tuple[DriftStep, ...]
    due: dt.date | None  # none after a notice

    @property
    def name(self) -> str:
        """The manufacturer, where known, and the serial."""
        return f"{self.manufacturer} {self.serial}".strip()

    @property
    def points(self) -> list[str]:
        """The points that were ever measured, coldest first."""
        names = {point for visit in self.visits for point in visit.drift_mk}
        return sorted(names, key=lambda point: nominal_k(point) or named_temperature_k(point) or 0)

    def plot(self, language: Language) -> Plot:
        """Return the drift chart."""
        visits = [(visit.entry.date, visit.drift_mk) for visit in self.visits]
        return drift_plot(self.name, visits, language)

    def table(self) -> Table:
        """Return R(TPW) and each point's drift, with a row for each result."""
        by_r0 = all(visit.r0_ohm or not visit.r_tpw_ohm for visit in self.visits)
        visits = [
            (v.entry.date, v.name, v.r0_ohm if by_r0 else v.r_tpw_ohm, v.drift_mk)
            for v in self.visits
        ]
        return drift_table(self.points, visits, "R0" if by_r0 else "R(TPW)")


def drifts(lab: Lab, serial: str) -> list[Drift]:
    """Return the drift of the thermometer with this serial: one for each maker and basis."""
    with ledger_of(lab) as ledger:
        known = standing_results(queries.of_serial(ledger, serial))
        results: list[_Known] = [
            (
                e,
                values_in(certificate_of(ledger, e))
                if e.event == "import"
                else result_of(ledger, e),
            )
            for e in known
        ]
    makers = {queries.identity(entry).maker for entry in known} - {""}
    groups = [results]
    if len(makers) > 1:
        names = dict.fromkeys(queries.identity(entry).maker for entry in known)
        groups = [[r for r in results if queries.identity(r[0]).maker == name] for name in names]
    return [_drift(group, basis) for group in map(_with_basis, groups) for basis in _bases(group)]


def write_chart(found: Sequence[Drift], path: Path, language: Language) -> Path:
    """Write the drift chart as a PDF or an SVG file."""
    if not found:
        raise RecordsError(message("records.no_drift"))
    require_expendable(path)
    plots = [drift.plot(language) for drift in found]
    if path.suffix.lower() == ".svg" and len(plots) == 1:
        return write_file(path, plot_svg(plots[0]).encode())
    if path.suffix.lower() != ".pdf":
        raise ArgumentError(message("records.chart_suffix", path=path))
    from sprtcal.documents.layout.pdf.report import report_pdf

    title = message("records.history_title", serial=found[0].serial)
    return write_file(path, report_pdf(title, plots, language))


def _bases(results: Sequence[_Known]) -> list[Basis]:
    """Return the one basis that every result has, or else each that any has. They never mix."""
    had = [own for _, result in results if (own := _bases_of(result))]
    bases: tuple[Basis, ...] = ("zero-power", "at-current")
    used = [basis for basis in bases if any(basis in own for own in had)]
    return [basis for basis in used if all(basis in own for own in had)][:1] or used


def _bases_of(result: Result | list[StatedValue]) -> list[Basis]:
    if isinstance(result, list):
        return [value.basis for value in result if value.basis]
    return [result.prt.basis] if result.prt else [c.basis for c in result.calibrations]


def _with_basis(results: Sequence[_Known]) -> list[_Known]:
    """Put imported values that state no basis on the one that a run would compare them on."""
    by_kind = sorted((result for _, result in results), key=lambda own: isinstance(own, list))
    bases = [basis for result in by_kind for basis in _bases_of(result)]
    leading: Basis = bases[0] if bases else "at-current"
    return [
        (
            entry,
            [replace(v, basis=v.basis or leading) for v in own] if isinstance(own, list) else own,
        )
        for entry, own in results
    ]


def _drift(results: Sequence[_Known], basis: Basis) -> Drift:
    ending = setting_due_date([entry for entry, _ in results])
    return Drift(
        serial=results[-1][0].serial,
        manufacturer=results[-1][0].manufacturer,
        basis=basis,
        visits=tuple(_visits(results, basis)),
        due=ending.due if ending else None,
    )


def _visits(results: Sequence[_Known], basis: Basis) -> Iterator[DriftStep]:
    first: dict[str, float] = {}
    own = [result for _, result in results if isinstance(result, Result)]
    compared_k = sorted({t for result in own for t in round_temperatures_k(result)})
    method = own[0].method if own else Method()
    for entry, result in results:
        if isinstance(result, list):
            if values := {value.point: value.value for value in result if value.basis == basis}:
                yield _step(entry, values, method, first)
        elif result.prt and result.prt.basis == basis:
            yield _prt_step(entry, result, compared_k, first)
        elif not result.prt and (values := dict(values_by_basis(result)).get(basis, {})):
            yield _step(entry, values, result.method, first)


def _step(
    entry: Entry, values: Mapping[str, float], method: Method, first: dict[str, float]
) -> DriftStep:
    """Compare ratios and R(TPW), and an imported PRT's resistances at round temperatures."""
    drift_mk, r0_ohm = {}, None
    for point, value in sorted(values.items(), key=lambda item: item[0] == WATER):
        if point == WATER:
            moved_ohm = value - first.setdefault(WATER, value)
            drift_mk[WATER] = moved_ohm / water_ohm_per_mk(value, method)
        elif t90_k := nominal_k(point):
            drift_mk[point] = as_millikelvin(value - first.setdefault(point, value), t90_k)
        elif (t90_k := named_temperature_k(point)) and LOWEST_K <= t90_k <= HIGHEST_K:
            round_k = round(t90_k - CELSIUS_K) + CELSIUS_K
            ohm_per_k = value * IEC_60751.slope(t90_k) / IEC_60751.resistance(t90_k)
            name, ohm = celsius_name(round_k, 0), value + (round_k - t90_k) * ohm_per_k
            drift_mk[name] = (ohm - first.setdefault(name, ohm)) / ohm_per_k * MK_PER_K
            r0_ohm = ohm if round_k == CELSIUS_K else r0_ohm
    return DriftStep(entry, values.get(WATER), drift_mk, r0_ohm)


def _prt_step(
    entry: Entry, result: Result, compared_k: Sequence[float], first: dict[str, float]
) -> DriftStep:
    """Compare resistances at round temperatures, since no bath is set to the same one twice."""
    drift_mk = {}
    for t90_k in compared_k:
        if found := resistance_near(result, t90_k):
            name, (ohm, ohm_per_k) = celsius_name(t90_k, 0), found
            drift_mk[name] = (ohm - first.setdefault(name, ohm)) / ohm_per_k * MK_PER_K
    water, ice = (resistance_near(result, t90_k) for t90_k in (TPW_K, CELSIUS_K))
    return DriftStep(entry, water[0] if water else None, drift_mk, ice[0] if ice else None)
