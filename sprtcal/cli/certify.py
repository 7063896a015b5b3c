"""`sprtcal certify` and `sprtcal approve`."""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sprtcal.cli import console, issuing
from sprtcal.cli.loading import lasting_imports
from sprtcal.cli.options import json_option, lab_option, language_option, runs_argument
from sprtcal.errors import InputError
from sprtcal.text import DocumentLanguage, message

if TYPE_CHECKING:
    from sprtcal.lab.model import Lab
    from sprtcal.workflow.issuing.briefing import Briefing
    from sprtcal.workflow.issuing.model import Document
    from sprtcal.workflow.reduction import Read


@click.command()
@runs_argument
@click.option("--serial", metavar="S", help="Only this thermometer.")
@issuing.out_option
@language_option
@click.option("--draft", is_flag=True, help="A watermarked PDF with no number. Records nothing.")
@issuing.accept_option
@click.option(
    "--reason", default="", metavar="TEXT", help="Why a check is accepted; it is printed."
)
@issuing.by_option
@json_option
@lab_option
def certify(
    runs: tuple[Path, ...],
    serial: str | None,
    out: Path | None,
    language: DocumentLanguage | None,
    draft: bool,
    accept: tuple[str, ...],
    reason: str,
    by: str,
    as_json: bool,
    lab_folder: Path | None,
) -> None:
    """Issue a certificate for each thermometer that passes, and a notice for each that fails.

    RUN is a workbook, a CSV file or a folder of them. An incomplete run gets nothing but a list of
    what is missing. Certifying the same run again gives back the same documents.
    """
    with lasting_imports():
        from sprtcal.workflow.assurance.batches import checks_first
        from sprtcal.workflow.issuing.certify import certify_run
        from sprtcal.workflow.issuing.model import Request
        from sprtcal.workflow.reduction import reduce_file, run_files

    paths = run_files(runs)
    request = Request(
        serial=serial, language=language, accept=accept, departure=reason, by=by, out=out
    )
    passphrases = {} if draft else _passphrases(paths, lab_folder)
    documents: list[Document] = []

    def certify_one(read: "Read", path: Path) -> int:
        reduced = reduce_file(path, lab_folder, read)
        lab = reduced.lab.folder
        own = replace(request, passphrase=passphrases.get(lab))
        outcomes = certify_run(reduced, own, draft=draft)
        if as_json:
            documents.extend(outcome.document for outcome in outcomes if outcome.document)
        recorded = lab is not None and not draft
        return max(
            (issuing.tell(o, as_json=as_json, recorded=recorded) for o in outcomes), default=0
        )

    with checks_first(() if draft else paths, lab_folder, by) as read:
        status = console.each_file(paths, partial(certify_one, read))
    if None in passphrases and status != console.BAD_INPUT:
        console.note(message("issue.no_lab"))
    if as_json:
        issuing.show_documents(documents)
    raise SystemExit(status)


@click.command()
@click.argument("submission", metavar="ID")
@click.option("--by", default="", metavar="NAME", help="Who reviewed it: not who measured it.")
@click.option(
    "--show", is_flag=True, help="Only show its warnings, and whether it can be approved."
)
@click.option("--reject", metavar="REASON", help="Send it back, and issue nothing.")
@issuing.out_option
@json_option
@lab_option
def approve(
    submission: str,
    by: str,
    show: bool,
    reject: str | None,
    out: Path | None,
    as_json: bool,
    lab_folder: Path | None,
) -> None:
    """Issue a result that waits for review.

    `sprtcal history` lists the IDs that wait, and the drafts are in the lab's drafts folder. The
    run is judged again, and its warnings are shown before a number is taken.
    """
    with lasting_imports():
        from sprtcal.workflow.issuing import review
        from sprtcal.workflow.labs import open_lab

    lab, status = open_lab(lab_folder), console.ALL_WELL
    documents: list[Document] = []
    if show:
        found = review.brief(lab, submission)
        raise SystemExit(_show_json(found) if as_json else _brief(found, console.show))
    if reject is None:
        status, documents = _approve(lab, submission, by, out, as_json)
    else:
        entry = review.reject(lab, submission, by, reject)
        console.note(message("records.rejected", id=submission, serial=entry.serial))
    if as_json:
        issuing.show_documents(documents)
    raise SystemExit(status)


def _approve(
    lab: "Lab", submission: str, by: str, out: Path | None, as_json: bool
) -> "tuple[int, list[Document]]":
    from sprtcal.workflow.issuing import review

    by = review.named(by)
    found = review.brief(lab, submission) if review.waits(lab, submission) else None
    if found and (status := _brief(found, console.note)):
        return status, []
    question = console.worded(message("review.confirm"))
    if found and found.warnings and _is_attended() and not click.confirm(question, err=True):
        console.note(message("review.declined", id=found.id))
        return console.FAULT_FOUND, []
    passphrase = issuing.passphrase_for(lab, approving=True)
    seen, told = (found.seen, found.warnings) if found else (None, ())
    outcome = review.approve(lab, submission, by, passphrase=passphrase, out=out, seen=seen)
    status = issuing.tell(outcome, as_json=as_json, told=told)
    return status, [outcome.document] if outcome.document else []


def _is_attended() -> bool:
    return sys.stdin.isatty() and sys.stderr.isatty()


def _brief(found: "Briefing", write: Callable[[object], None]) -> int:
    """Show what the reviewer must know, and return the exit status if it cannot be approved."""
    from sprtcal.documents.certificate.sections.checks import findings
    from sprtcal.documents.layout.wording import worded

    entry = found.entry
    write(found.summary())
    if entry.cites:
        write(message("review.replaces", number=entry.cites, reason=entry.reason))
    for label, old, new in entry.changes:
        write(f"  {label}: {old} → {new}")
    for warning in found.warnings:
        write(message("console.warning", text=console.worded(warning)))
    if found.objection:
        console.error(found.objection)
    for finding in findings(found.today or found.result):
        write(f"  - {worded(finding, console.language())}")
    return _status(found)


def _show_json(found: "Briefing") -> int:
    from sprtcal.storage.codec import to_data

    shown = {
        "id": found.id,
        "serial": found.entry.serial,
        "language": found.entry.language,
        "verdict": found.result.verdict,
        "warnings": to_data(found.warnings),
        "objection": str(found.objection) if found.objection else None,
    }
    console.show_json({"format": 1, "submission": shown})
    return _status(found)


def _status(found: "Briefing") -> int:
    if found.objection is None:
        return console.ALL_WELL
    return console.FAULT_FOUND if found.today else console.BAD_INPUT


def _passphrases(paths: Sequence[Path], lab_folder: Path | None) -> dict[Path | None, str | None]:
    """Ask once for each lab that the files belong to, before the work starts."""
    from sprtcal.lab.folder import find_lab

    labs = {}
    for path in {path.parent: path for path in paths}.values():
        with suppress(InputError):  # it is told when that file's turn comes
            lab = find_lab(lab_folder, path)
            labs[lab.folder] = lab
    return {folder: issuing.passphrase_for(lab) for folder, lab in labs.items()}
