"""A result as the bytes of a draft or of a numbered, perhaps signed, document."""

import datetime as dt
import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from sprtcal.documents.certificate import Rendered, render
from sprtcal.documents.issue import Issue
from sprtcal.errors import caution
from sprtcal.lab.model import Lab
from sprtcal.ledger.entry import sha256
from sprtcal.workflow.files import read_file, safe_name, write_file
from sprtcal.workflow.issuing import terms
from sprtcal.workflow.issuing.model import Document, Proposal
from sprtcal.workflow.stored import ID_LENGTH, RESULT, RUN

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
    from sprtcal.documents.signing import load_signer, sign

    secret = os.environ.get(PASSPHRASE_VARIABLE, "") if passphrase is None else passphrase
    signer = load_signer(read_file(lab.signing_key), secret)
    return lambda pdf: sign(pdf, signer)


def draft_issue(proposal: Proposal, lab: Lab) -> Issue:
    """Return all that a document says before it has a number."""
    wording = terms.wording(proposal.result, lab)
    run_file = next(data for name, data in proposal.files.items() if name.startswith(RUN))
    return Issue(
        kind="draft",
        wording=wording,
        language=proposal.language,
        letterhead=lab.letterhead,
        issued_at=now(),
        valid_until=terms.due_date(proposal.result) if wording == "verification" else None,
        replaces=proposal.replaces,
        input_hash=sha256(run_file),
    )


def render_draft(proposal: Proposal, lab: Lab) -> Rendered:
    """Return a watermarked document with no number."""
    return render(proposal.result, draft_issue(proposal, lab))


def proposal_id(proposal: Proposal) -> str:
    """Return the start of the result's hash, which names its draft and its submission."""
    return sha256(proposal.files[RESULT])[:ID_LENGTH]


def write_draft(proposal: Proposal, lab: Lab, rendered: Rendered, out: Path | None) -> Document:
    """Write a draft into `out`, else the lab's `drafts/`, else the working folder."""
    result = proposal.result
    folder = out or (lab.folder / DRAFTS_FOLDER if lab.folder else Path.cwd())
    stem = safe_name(f"draft_{result.serial[:40]}_{proposal_id(proposal)}".replace("__", "_"))
    document = Document(
        serial=result.serial,
        kind="draft",
        number=None,
        pdf=write_file(folder / f"{stem}.pdf", rendered.pdf),
        dcc=write_file(folder / f"{stem}.xml", rendered.dcc),
    )
    obstacles = (caution("not-issuable", cause) for cause in terms.obstacles(result, lab))
    return replace(document, warnings=(*obstacles, *terms.cautions(result, lab)))
