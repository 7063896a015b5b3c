"""A result as the bytes of a draft or of a numbered, perhaps signed, document."""

import datetime as dt
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from sprtcal.documents.certificate.issue import Issue
from sprtcal.documents.certificate.render import Rendered, render
from sprtcal.documents.layout.pdf.fonts import MissingGlyphError
from sprtcal.errors import SprtcalError, caution, input_error
from sprtcal.lab.model import Lab
from sprtcal.ledger.entry import ID_LENGTH, sha256
from sprtcal.reduction.model import Measurement
from sprtcal.runs.history import concerning
from sprtcal.sheets.search import place_of
from sprtcal.workflow.files import read_file, safe_name, write_file
from sprtcal.workflow.issuing import terms
from sprtcal.workflow.issuing.copies import record_path
from sprtcal.workflow.issuing.model import Document, Proposal
from sprtcal.workflow.issuing.proposals import reduced_from
from sprtcal.workflow.records.stored import EDITS, OFFER, RESULT, edits_in

PASSPHRASE_VARIABLE = "SPRTCAL_KEY_PASSPHRASE"
DRAFTS_FOLDER = "drafts"

Seal = Callable[[bytes], bytes]


def now() -> dt.datetime:
    """Return the local time, to the second, with its UTC offset."""
    return dt.datetime.now().astimezone().replace(microsecond=0)


def needs_passphrase(lab: Lab, *, approving: bool = False) -> bool:
    """Return whether the key's passphrase must be given. Under review, only approving signs."""
    signs = lab.signing_key is not None and (approving or "review" not in lab.requires)
    return signs and PASSPHRASE_VARIABLE not in os.environ


def seal_of(lab: Lab, passphrase: str | None) -> Seal:
    """Open the lab's key, and return what signs a PDF. With no key, that leaves it as it is."""
    if lab.signing_key is None:
        return lambda pdf: pdf
    from sprtcal.documents.certificate.signing import load_signer, sign

    secret = os.environ.get(PASSPHRASE_VARIABLE, "") if passphrase is None else passphrase
    signer = load_signer(read_file(lab.signing_key), secret)
    return lambda pdf: sign(pdf, signer)


def draft_issue(proposal: Proposal, lab: Lab) -> Issue:
    """Return all that a document says before it has a number."""
    wording = terms.wording(proposal.result, lab)
    return Issue(
        kind="draft",
        wording=wording,
        language=proposal.language,
        letterhead=lab.letterhead,
        issued_at=now(),
        valid_until=terms.due_date(proposal.result) if wording == "verification" else None,
        replaces=proposal.replaces,
        input_hash=sha256(proposal.run_file[1]),
        cautions=tuple(terms.cautions(proposal.result, lab)),
        edits=concerning(edits_in(proposal.files.get(EDITS)), proposal.result.serial),
    )


def render_draft(proposal: Proposal, lab: Lab) -> Rendered:
    """Return a watermarked document with no number."""
    return rendered(proposal, draft_issue(proposal, lab), lab)


def rendered(proposal: Proposal, issue: Issue, lab: Lab) -> Rendered:
    """Return the document and its record. An unprintable character is told by its cell."""
    try:
        return render(proposal.result, issue, _as_read(proposal), stored=proposal.files[RESULT])
    except MissingGlyphError as error:
        files = dict([proposal.run_file, *lab.files.items()])
        if place := place_of(error.character, error.line, files):
            raise input_error(place, error.cause) from error
        raise


def _as_read(proposal: Proposal) -> tuple[Measurement, ...]:
    """Return the measurements with their rows. For a stored result, its run is read again."""
    stored = proposal.result.measurements
    if all(measurement.rows for measurement in stored):
        return stored
    with suppress(SprtcalError):  # today's rules may refuse the file; the record then says so
        for result in reduced_from(proposal.files).results:
            same_points = [m.point for m in result.measurements] == [m.point for m in stored]
            if result.serial == proposal.result.serial and same_points:
                return result.measurements
    return stored


def proposal_id(proposal: Proposal) -> str:
    """Return the start of the hash that names a result's draft and its submission."""
    return sha256(proposal.files.get(OFFER, proposal.files[RESULT]))[:ID_LENGTH]


def write_draft(proposal: Proposal, lab: Lab, draft: Rendered, out: Path | None) -> Document:
    """Write a draft into `out`, else the lab's `drafts/`, else the working folder."""
    result = proposal.result
    folder = out or (lab.folder / DRAFTS_FOLDER if lab.folder else Path.cwd())
    stem = safe_name(f"draft_{result.serial[:40]}_{proposal_id(proposal)}".replace("__", "_"))
    document = Document(
        serial=result.serial,
        kind="draft",
        number=None,
        pdf=write_file(folder / f"{stem}.pdf", draft.pdf),
        dcc=write_file(folder / f"{stem}.xml", draft.dcc),
        record=write_file(record_path(folder, stem), draft.record),
    )
    obstacles = (caution("not-issuable", cause) for cause in terms.obstacles(result, lab))
    return replace(document, warnings=(*obstacles, *terms.cautions(result, lab)))
