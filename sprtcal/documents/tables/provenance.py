"""What a file of bare rows says, in each of them, of the calibration that it came from."""

from typing import NamedTuple

from sprtcal.documents.tables.source import Source

# By the id of a source's warning, the gravest first. Programs may match these words.
_AGAINST = {
    "withdrawn": "WITHDRAWN",
    "replaced": "REPLACED",
    "later-notice": "FAILED SINCE",
    "standard-distrusted": "STANDARD RECALLED",
    "not-in-ledger": "NOT IN LEDGER",
    "draft": "DRAFT",
}
_VERDICTS = {"fail": "FAILED", "incomplete": "INCOMPLETE"}


class Provenance(NamedTuple):
    """The facts, as cells. `base_ohm` is the R(TPW) that was used, or a PRT's R0."""

    serial: str
    certificate: str
    basis: str
    base_ohm: float
    status: str


def provenance_of(source: Source) -> Provenance:
    """Return where a source's numbers come from, and whether they stand."""
    facts = source.data()
    usual = "issued" if source.is_issued else "imported" if source.number else "not certified"
    return Provenance(
        serial=facts["serial"] or "",
        certificate=source.number,
        basis=facts["basis"] or "",
        base_ohm=float(source.curve.base_ohm),
        status=" + ".join(objections(source)) or usual,
    )


def objections(source: Source) -> list[str]:
    """Return, in capitals, each reason not to rely on the source."""
    ids = {warning.id for warning in source.warnings}
    verdict = _VERDICTS.get(source.data()["verdict"])
    return [word for key, word in _AGAINST.items() if key in ids] + ([verdict] if verdict else [])
