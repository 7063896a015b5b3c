"""Looking through the records: lists, search, what falls due, and a thermometer's drift."""

import datetime as dt
import difflib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sprtcal.acceptance.model import Result
from sprtcal.documents.history_chart import drift_plot
from sprtcal.documents.plots import Plot, plot_svg
from sprtcal.errors import ArgumentError, Caution, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.queries import Selection
from sprtcal.reduction.measurements import water_ohm_per_mk
from sprtcal.reduction.scale import WATER, as_millikelvin, nominal_k
from sprtcal.runs.model import Basis
from sprtcal.text import Language, message
from sprtcal.workflow.earlier import plain_name, standing_results
from sprtcal.workflow.files import write_file
from sprtcal.workflow.review import Submission, submissions
from sprtcal.workflow.stored import RecordsError, ledger_of, result_of

DUE_WITHIN_DAYS = 90


@dataclass(frozen=True, slots=True)
class Page:
    """Documents, newest first. `older` is the `before` of the next page, if there is one."""

    entries: tuple[Entry, ...]
    older: int | None


@dataclass(frozen=True, slots=True)
class Due:
    """A thermometer or standard whose certificate runs out."""

    name: str
    number: str
    customer: str
    date: dt.date
    overdue: bool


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


@dataclass(frozen=True, slots=True, kw_only=True)
class Overview:
    """The lab's records as a whole, or those of one thermometer or one standard."""

    documents: Sequence[Entry]
    waiting: Sequence[Submission]
    due: Sequence[Due]
    drifts: Sequence[Drift]
    checks: Sequence[Entry] = ()  # the latest result of each check thermometer
    warnings: Sequence[Caution] = ()


def overview(lab: Lab, *, serial: str | None = None, relied_on: str | None = None) -> Overview:
    """Return what `sprtcal history` shows."""
    wanted = None if relied_on is None else relied_on.strip().casefold()
    whole = serial is None and relied_on is None
    return Overview(
        documents=documents(lab, Selection(serial=serial, relied_on=relied_on)),
        waiting=[
            submission
            for submission in submissions(lab, serial)
            if wanted is None or wanted in map(str.casefold, submission.entry.relied_on)
        ],
        due=falling_due(lab) if whole else (),
        drifts=() if serial is None else drifts(lab, serial),
        checks=_latest_checks(lab) if whole else (),
        warnings=() if relied_on is None else _misspelling(lab, relied_on.strip()),
    )


def documents(lab: Lab, selection: Selection | None = None) -> list[Entry]:
    """Return the entries of the selected documents, in the order of issue."""
    with ledger_of(lab) as ledger:
        return [entry for entry in queries.entries(ledger, selection) if entry.number]


def search(lab: Lab, text: str = "", *, before: int | None = None, size: int = 25) -> Page:
    """Return a page of the documents whose serial, customer, number or date matches `text`."""
    with ledger_of(lab) as ledger:
        found = queries.search(ledger, text.strip(), before, size + 1)
    return Page(tuple(found[:size]), found[size - 1].id if len(found) > size else None)


def falling_due(lab: Lab, today: dt.date | None = None) -> list[Due]:
    """Return the thermometers and the lab's standards that are overdue or soon will be."""
    today = today or dt.date.today()
    last = today + dt.timedelta(days=DUE_WITHIN_DAYS)
    with ledger_of(lab) as ledger:
        ending = queries.newest_due(ledger, last)
    rows = [
        *((e.serial, e.number or "", e.customer, e.due) for e in ending),
        *((s.name, s.certificate_number, "", s.valid_until) for s in lab.standing.standards),
        *((t.serial, t.certificate_number, "", t.valid_until) for t in lab.standing.thermometers),
    ]
    found = [
        Due(name, number, customer, day, overdue=day < today)
        for name, number, customer, day in rows
        if day and day <= last
    ]
    return sorted(found, key=lambda due: due.date)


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
    plots = [drift.plot(language) for drift in found]
    if path.suffix.lower() == ".svg" and len(plots) == 1:
        return write_file(path, plot_svg(plots[0]).encode())
    if path.suffix.lower() != ".pdf":
        raise ArgumentError(message("records.chart_suffix", path=path))
    from sprtcal.documents.pdf.report import report_pdf

    title = message("records.history_title", serial=found[0].serial)
    return write_file(path, report_pdf(title, plots, language))


def _latest_checks(lab: Lab) -> list[Entry]:
    with ledger_of(lab) as ledger:
        return queries.latest_checks(ledger)


def _misspelling(lab: Lab, name: str) -> list[Caution]:
    """An empty list must not pass for good news when the standard only has another name."""
    with ledger_of(lab) as ledger:
        used = {known.casefold(): known for known in queries.names_relied_on(ledger)}
    if not used or name.casefold() in used:
        return []
    names = [used[key] for key in difflib.get_close_matches(name.casefold(), used, 5, 0)]
    return [caution("never-used", message("records.nearest_used", name=name, names=names))]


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
