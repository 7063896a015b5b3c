"""What an imported record says, in the forms that previous values, drift and references need."""

from collections.abc import Sequence

from sprtcal.its90.internal import FIXED_POINTS, SUBRANGES, is_monotonic
from sprtcal.lab.model import Lab
from sprtcal.ledger import imports, queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.scale import WATER
from sprtcal.runs.certificates import OutsideCertificate, StatedValue
from sprtcal.text import Message, message
from sprtcal.workflow.records.stored import RecordsError, facts_of, ledger_of


def certificate_of(ledger: Ledger, entry: Entry) -> OutsideCertificate:
    """Return what was imported with an entry."""
    return facts_of(ledger, entry, OutsideCertificate)


def is_imported(lab: Lab, name: str) -> bool:
    """Return whether `name` means an import or an imported record, and no document of the lab's."""
    with ledger_of(lab) as ledger:
        return not queries.document(ledger, name) and bool(imports.named(ledger, name))


def tables(lab: Lab) -> list[imports.ImportedTable]:
    """Return each import, in order."""
    with ledger_of(lab) as ledger:
        return imports.imported_tables(ledger)


def entries_named(lab: Lab, name: str) -> list[Entry]:
    """Return the records of an import, or those with an ID or number, withdrawn or not."""
    with ledger_of(lab) as ledger:
        if entries := imports.named(ledger, name):
            return entries
    raise RecordsError(message("importing.unknown", name=name))


def certificates_of(lab: Lab, entries: Sequence[Entry]) -> list[OutsideCertificate]:
    """Return what was imported with each entry."""
    with ledger_of(lab) as ledger:
        return [certificate_of(ledger, entry) for entry in entries]


def imported_certificates(lab: Lab, name: str) -> list[OutsideCertificate]:
    """Return the records that stand under a name."""
    if entries := [entry for entry in entries_named(lab, name) if entry.status == "valid"]:
        return certificates_of(lab, entries)
    raise RecordsError(message("importing.already_withdrawn", name=name))


def marked_as_imported(number: str) -> Message:
    """Return how a list shows an imported certificate, which may have no number."""
    return message("importing.marked", number=number) if number else message("records.import")


def values_in(certificate: OutsideCertificate) -> list[StatedValue]:
    """Return the stated values, and those that the coefficients give at the other points."""
    values = list(certificate.values)
    for stated in certificate.coefficients:
        for curve in stated.curves:
            if not (curve.deviation and is_monotonic(curve.deviation)):
                continue
            had = {WATER, *(value.point for value in values if value.basis == stated.basis)}
            values += [
                StatedValue(
                    cells=stated.cells,
                    point=point,
                    value=float(curve.deviation.ratio(FIXED_POINTS[point].t90_k, extrapolate=True)),
                    basis=stated.basis,
                    standard_uncertainty_k=max((u for _, u in curve.uncertainty), default=None),
                )
                for point in SUBRANGES[curve.deviation.subrange].points
                if point not in had
            ]
    return values
