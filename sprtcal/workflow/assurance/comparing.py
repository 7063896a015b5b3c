"""Comparing two accounts of one thermometer, or the cells of one run. Nothing is recorded."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path, PurePath

from sprtcal.acceptance.model import Result
from sprtcal.documents.layout.wording import Phrase
from sprtcal.documents.reports.comparisons import (
    CellComparison,
    Comparison,
    Origin,
    comparison_report,
)
from sprtcal.errors import Caution, caution
from sprtcal.lab.model import Lab
from sprtcal.reduction.comparisons.cells import cell_differences
from sprtcal.reduction.comparisons.certificates import Statement, differences
from sprtcal.reduction.context import completed
from sprtcal.runs.identity import Identity, same_serial
from sprtcal.runs.model import Basis
from sprtcal.runs.reader import read_run
from sprtcal.sheets.findings import Findings
from sprtcal.text import DocumentLanguage, Message, message
from sprtcal.workflow.assurance.sides import Account, Side
from sprtcal.workflow.files import require_expendable, require_suffix
from sprtcal.workflow.reduction import reduce_data
from sprtcal.workflow.use.sources import SourceError

_SAME_CURRENT_FIGURES = 3
_NOT_OF_CELLS = ("uncertainty-", "control-", "not-certified", "prt-procedure", "untested-point")


def compare(
    a: Side, b: Side, *, serial: str | None = None, basis: Basis | None = None
) -> Comparison:
    """Return A minus B for the thermometer that is named, or else the one that both speak of."""
    one, other = _chosen(a, b, serial), _chosen(b, a, serial)
    basis = _common_basis(one, other, basis)
    first, second = _on(one, basis), _on(other, basis)
    points, alone = differences(first, second)
    if not points:
        raise SourceError(message("compare.no_points", a=a.name, b=b.name))
    doubts = list(_doubts(one, other, basis))
    if alone:
        doubts.append(("not-compared", message("compare.alone", points=alone)))
    for label, own in (("A", [p.a for p in points]), ("B", [p.b for p in points])):
        if lacking := [value.point for value in own if value.expanded_mk is None]:
            doubts.append(("no-uncertainty", message("compare.no_u", side=label, points=lacking)))
    warnings = [*a.warnings, *one.warnings, *b.warnings, *other.warnings]
    warnings += [caution(warning_id, cause) for warning_id, cause in doubts]
    return Comparison(
        a=one.origin,
        b=other.origin,
        basis=basis,
        points=points,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def compare_cells(data: bytes, name: str, lab: Lab, *, serial: str | None = None) -> CellComparison:
    """Return each cell of a run file minus the first one of its point."""
    reduced = reduce_data(data, name, lab)
    run = completed(read_run(data, name, lab.dialect), lab.standing, reduced.earlier)
    results = [r for r in reduced.results if serial is None or same_serial(r.serial, serial)]
    if not results:
        serials = [result.serial for result in reduced.results]
        about = {"source": name, "serial": serial, "serials": serials}
        raise SourceError(message("source.no_such_serial", **about))
    findings = Findings()
    cells = cell_differences(run, results, lab.standing, findings)
    if not cells:
        reasons = [Phrase(w.message, w.message_zh) for w in findings.warnings]
        key = "compare.no_cells_because" if reasons else "compare.no_cells"
        raise SourceError(message(key, source=name, reasons=reasons))
    used = {visit.serial for each in cells for visit in each.visits}
    doubts = [w for result in results if result.serial in used for w in _of_readings(result)]
    return CellComparison(
        run=Origin(source=PurePath(name).name, date=run.details.date),
        cells=cells,
        warnings=tuple(dict.fromkeys([*findings.warnings, *doubts])),
    )


def comparison_pdf(
    found: Comparison | CellComparison, lab: Lab, language: DocumentLanguage
) -> bytes:
    """Return the report of either kind of comparison."""
    from sprtcal.documents.layout.pdf.report import report_pdf

    head = lab.letterhead
    blocks = comparison_report(found, Phrase(head.name, head.name_zh or head.name), language)
    return report_pdf(found.title, blocks, language, paper=head.paper)


def require_report_path(path: Path, *sources: Path) -> None:
    """Refuse a name that is not a PDF's, or a file that may not be written over."""
    require_suffix(path, ".pdf")
    require_expendable(path, *sources)


def _identity(account: Account) -> Identity:
    return Identity.of(account.origin.serial, account.manufacturer)


def _chosen(side: Side, other: Side, serial: str | None) -> Account:
    accounts: Sequence[Account] = side.accounts
    if not accounts:
        raise SourceError(message("source.empty", source=side.name))
    serials = list(dict.fromkeys(each.origin.serial for each in accounts))
    about = {"source": side.name, "serial": serial, "serials": serials}
    if serial is not None:
        accounts = [
            a for a in accounts if not a.origin.serial or same_serial(a.origin.serial, serial)
        ]
        if not accounts:
            raise SourceError(message("source.no_such_serial", **about))
    theirs = [_identity(each) for each in other.accounts]
    accounts = [a for a in accounts if any(map(_identity(a).may_be, theirs))] or accounts
    accounts = [each for each in accounts if each.is_test] or accounts
    if len({each.origin.serial for each in accounts}) > 1:
        raise SourceError(message("source.which_serial", **about))
    if len(accounts) > 1:
        about["serial"] = accounts[0].origin.serial
        raise SourceError(message("source.repeated_serial", **about))
    if not accounts[0].statements:
        raise SourceError(message("compare.nothing", source=side.name))
    return accounts[0]


def _common_basis(a: Account, b: Account, asked: Basis | None) -> Basis | None:
    """Return the first basis that both have. One that is not stated may be any."""
    stated = [basis for basis in (*a.statements, *b.statements) if basis]
    both = [basis for basis in stated if basis in a.statements and basis in b.statements]
    possible: list[Basis | None] = [asked] if asked else [*both, *stated, None]
    for basis in possible:
        if all(basis in each.statements or None in each.statements for each in (a, b)):
            return basis
    own = {name: [basis or "—" for basis in s.statements] for name, s in (("a", a), ("b", b))}
    raise SourceError(
        message("compare.no_basis" if asked else "compare.other_bases", **own, basis=asked)
    )


def _on(account: Account, basis: Basis | None) -> Statement:
    """Return the values on a basis, and with them those that state none."""
    own, unstated = account.statements.get(basis), account.statements.get(None)
    if own is None or unstated is None:
        return own or unstated or Statement()
    had = {value.point for value in own.values}
    others = [value for value in unstated.values if value.point not in had]
    return replace(own, values=[*own.values, *others], curve=own.curve or unstated.curve)


def _doubts(a: Account, b: Account, basis: Basis | None) -> Iterator[tuple[str, Message]]:
    if a.origin.serial and b.origin.serial and not _identity(a).may_be(_identity(b)):
        names = [" ".join(filter(None, (e.manufacturer, e.origin.serial))) for e in (a, b)]
        yield "other-thermometer", message("compare.other_thermometer", a=names[0], b=names[1])
    for label, own, other in (("A", a, b), ("B", b, a)):
        if basis not in own.statements and len(other.statements) > 1:
            yield "basis-assumed", message("compare.basis_assumed", side=label, basis=basis)
    currents = [
        sorted({f"{i:.{_SAME_CURRENT_FIGURES}g}" for i in _on(each, basis).currents_ma})
        for each in (a, b)
    ]
    if basis == "at-current" and all(currents) and currents[0] != currents[1]:
        yield "other-current", message("compare.other_current", a=currents[0], b=currents[1])
    if shared := sorted(a.standards & b.standards):
        yield "not-independent", message("compare.not_independent", names=shared)


def _of_readings(result: Result) -> Iterator[Caution]:
    """Return the run's warnings, less those that concern only a certificate or a chart."""
    return (warning for warning in result.warnings if not warning.id.startswith(_NOT_OF_CELLS))
