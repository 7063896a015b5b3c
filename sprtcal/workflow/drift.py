"""A thermometer's drift from one result to the next."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sprtcal.acceptance.model import Result
from sprtcal.documents.content.blocks import Table
from sprtcal.documents.drift import drift_plot, drift_table
from sprtcal.documents.plots import Plot, plot_svg
from sprtcal.errors import ArgumentError
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.reduction.measurements import water_ohm_per_mk
from sprtcal.reduction.scale import WATER, as_millikelvin, nominal_k
from sprtcal.runs.model import Basis
from sprtcal.text import Language, message
from sprtcal.workflow.earlier import plain_name, standing_results
from sprtcal.workflow.files import write_file
from sprtcal.workflow.outputs import require_expendable
from sprtcal.workflow.stored import RecordsError, ledger_of, result_of


@dataclass(frozen=True, slots=True)
class Visit:
    """One standing result, and how far each point has moved since it was first measured."""

    entry: Entry
    r_tpw_ohm: float
    drift_mk: Mapping[str, float]


@dataclass(frozen=True, slots=True, kw_only=True)
class Drift:
    """One thermometer's results on one basis, in the order of their dates."""

    serial: str
    manufacturer: str
    basis: Basis
    visits: tuple[Visit, ...]
    due: dt.date | None  # none after a notice

    @property
    def name(self) -> str:
        """The manufacturer, where known, and the serial."""
        return f"{self.manufacturer} {self.serial}".strip()

    @property
    def points(self) -> list[str]:
        """The points that were ever measured, coldest first."""
        names = {point for visit in self.visits for point in visit.drift_mk}
        return sorted(names, key=lambda point: nominal_k(point) or 0)

    def plot(self, language: Language) -> Plot:
        """Return the drift chart."""
        visits = [(visit.entry.date, visit.drift_mk) for visit in self.visits]
        return drift_plot(self.name, visits, language)

    def table(self) -> Table:
        """Return R(TPW) and each point's drift, with a row for each result."""
        visits = [(v.entry.date, v.entry.number, v.r_tpw_ohm, v.drift_mk) for v in self.visits]
        return drift_table(self.points, visits)


def drifts(lab: Lab, serial: str) -> list[Drift]:
    """Return the drift of the thermometer with this serial: one for each manufacturer of one."""
    with ledger_of(lab) as ledger:
        known = standing_results(queries.of_serial(ledger, serial))
        results = [(entry, result_of(ledger, entry)) for entry in known]
    makers = {plain_name(entry.manufacturer) for entry in known} - {""}
    groups = [results]
    if len(makers) > 1:
        names = dict.fromkeys(plain_name(entry.manufacturer) for entry in known)
        groups = [[r for r in results if plain_name(r[0].manufacturer) == name] for name in names]
    return [_drift(group) for group in groups if any(result.calibrations for _, result in group)]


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
    from sprtcal.documents.pdf.report import report_pdf

    title = message("records.history_title", serial=found[0].serial)
    return write_file(path, report_pdf(title, plots, language))


def _drift(results: Sequence[tuple[Entry, Result]]) -> Drift:
    measured = [(entry, result) for entry, result in results if result.calibrations]
    everywhere = all(len(result.calibrations) > 1 for _, result in measured)
    basis: Basis = "zero-power" if everywhere else "at-current"
    issued = [entry for entry, _ in results if entry.number]
    return Drift(
        serial=results[-1][0].serial,
        manufacturer=results[-1][0].manufacturer,
        basis=basis,
        visits=tuple(_visits(measured, basis)),
        due=issued[-1].due if issued else None,
    )


def _visits(results: Sequence[tuple[Entry, Result]], basis: Basis) -> Iterator[Visit]:
    first: dict[str, float] = {}
    for entry, result in results:
        for calibration in (c for c in result.calibrations if c.basis == basis):
            drift_mk = {
                p.point: as_millikelvin(p.w - first.setdefault(p.point, p.w), p.t90_k)
                for p in calibration.points
                if p.point != WATER and nominal_k(p.point)
            }
            ohm = calibration.r_tpw_ohm
            moved_ohm = ohm - first.setdefault(WATER, ohm)
            drift_mk[WATER] = moved_ohm / water_ohm_per_mk(ohm, result.method)
            yield Visit(entry, ohm, drift_mk)
