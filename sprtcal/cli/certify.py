"""`sprtcal certify` and `sprtcal approve`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import click

from sprtcal.cli import console, issuing
from sprtcal.cli.options import (
    json_option,
    lab_option,
    language_option,
    runs_argument,
)
from sprtcal.errors import InputError
from sprtcal.text import DocumentLanguage, message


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
    from sprtcal.workflow.certify import certify_run
    from sprtcal.workflow.issuing.model import Document, Request
    from sprtcal.workflow.reduction import reduce_file, run_files

    paths = run_files(runs)
    request = Request(
        serial=serial, language=language, accept=accept, departure=reason, by=by, out=out
    )
    passphrases = {} if draft else _passphrases(paths, lab_folder)
    documents: list[Document] = []

    def certify_one(path: Path) -> int:
        reduced = reduce_file(path, lab_folder)
        lab = reduced.lab.folder
        own = replace(request, passphrase=passphrases.get(lab))
        outcomes = certify_run(reduced, own, draft=draft)
        if as_json:
            documents.extend(outcome.document for outcome in outcomes if outcome.document)
        recorded = lab is not None and not draft
        return max(
            (issuing.tell(o, as_json=as_json, recorded=recorded) for o in outcomes), default=0
        )

    status = console.each_file(paths, certify_one)
    if None in passphrases and status != console.BAD_INPUT:
        console.note(message("issue.no_lab"))
    if as_json:
        issuing.show_documents(documents)
    raise SystemExit(status)


@click.command()
@click.argument("submission", metavar="ID")
@click.option("--by", required=True, metavar="NAME", help="Who reviewed it: not who measured it.")
@click.option("--reject", metavar="REASON", help="Send it back, and issue nothing.")
@issuing.out_option
@json_option
@lab_option
def approve(
    submission: str,
    by: str,
    reject: str | None,
    out: Path | None,
    as_json: bool,
    lab_folder: Path | None,
) -> None:
    """Issue a result that waits for review.

    `sprtcal history` lists the IDs that wait, and the drafts are in the lab's drafts folder.
    """
    from sprtcal.workflow import review
    from sprtcal.workflow.labs import open_lab

    lab, documents, status = open_lab(lab_folder), [], console.ALL_WELL
    if reject is None:
        passphrase = issuing.passphrase_for(lab, approving=True)
        outcome = review.approve(lab, submission, by, passphrase=passphrase, out=out)
        status = issuing.tell(outcome, as_json=as_json)
        documents = [outcome.document] if outcome.document else []
    else:
        entry = review.reject(lab, submission, by, reject)
        console.note(message("records.rejected", id=submission, serial=entry.serial))
    if as_json:
        issuing.show_documents(documents)
    raise SystemExit(status)


def _passphrases(paths: Sequence[Path], lab_folder: Path | None) -> dict[Path | None, str | None]:
    """Ask once for each lab that the files belong to, before the work starts."""
    from sprtcal.lab.folder import find_lab

    labs = {}
    for path in {path.parent: path for path in paths}.values():
        with suppress(InputError):  # it is told when that file's turn comes
            lab = find_lab(lab_folder, path)
            labs[lab.folder] = lab
    return {folder: issuing.passphrase_for(lab) for folder, lab in labs.items()}
