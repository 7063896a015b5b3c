"""`sprtcal reprint`, `amend` and `withdraw`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from sprtcal.cli import console, issuing
from sprtcal.cli.options import FILE, FOLDER, json_option, lab_option, language_option
from sprtcal.cli.recall import show_dependants, write_dependants
from sprtcal.errors import ArgumentError
from sprtcal.text import DocumentLanguage, message

if TYPE_CHECKING:
    from sprtcal.lab.model import Lab


_reason_option = click.option(
    "--reason", required=True, metavar="TEXT", help="Why, for the record."
)


@click.command()
@click.argument("number")
@click.option("--run", is_flag=True, help="The run file that it was made from, instead.")
@click.option(
    "--out",
    type=FOLDER,
    metavar="DIR",
    help="Default: the lab's certificates folder; for a run file, the working folder.",
)
@lab_option
def reprint(number: str, run: bool, out: Path | None, lab_folder: Path | None) -> None:
    """Write an issued document again, byte for byte."""
    from sprtcal.workflow.labs import open_records
    from sprtcal.workflow.records import document

    paths, warnings = document.reprint(open_records(lab_folder), number, run=run, out=out)
    for warning in warnings:
        console.warn(warning)
    for path in paths:
        console.show(path)


@click.command()
@click.argument("number")
@click.argument("run", required=False, type=FILE)
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="LABEL=VALUE",
    help='Correct a detail, as in "Customer address=1 New Street". May be given several times.',
)
@_reason_option
@click.option("--serial", metavar="S", help="The thermometer in RUN, if its serial is corrected.")
@language_option
@issuing.accept_option
@click.option("--departure", metavar="TEXT", help="Why a check is accepted. Default: the reason.")
@click.option("--draft", is_flag=True, help="Only show the changes and write a draft.")
@issuing.by_option
@issuing.out_option
@json_option
@lab_option
def amend(
    number: str,
    run: Path | None,
    settings: tuple[str, ...],
    reason: str,
    serial: str | None,
    language: DocumentLanguage | None,
    accept: tuple[str, ...],
    departure: str | None,
    draft: bool,
    by: str,
    out: Path | None,
    as_json: bool,
    lab_folder: Path | None,
) -> None:
    """Replace a document by a corrected one, with a new number.

    Give the corrected RUN file, or --set for a detail that changes no result.
    """
    from sprtcal.workflow.issuing import amend as workflow
    from sprtcal.workflow.issuing.model import Request
    from sprtcal.workflow.labs import open_lab

    lab, pairs = open_lab(lab_folder, run), [_pair(text) for text in settings]
    request = Request(
        serial=serial,
        language=language,
        accept=accept,
        departure=departure or reason,
        by=by,
        out=out,
        passphrase=None if draft else issuing.passphrase_for(lab),
    )
    run_file = workflow.run_file_at(run) if run else None
    amendment = workflow.proposed(lab, number, reason, request, run_file=run_file, settings=pairs)
    outcome = amendment.outcome(lab, request, draft=draft)
    status = issuing.tell(outcome, as_json=as_json)
    if outcome.document:
        for label, old, new in amendment.changes:
            console.note(f"  {label}: {old} → {new}")
        for other in amendment.affected:
            console.warn(other.warning(str(run) if run else "RUN"))
    if outcome.document and outcome.document.number:
        _warn_of_dependants(lab, number)
    if as_json:
        issuing.show_documents([outcome.document] if outcome.document else [])
    raise SystemExit(status)


@click.command()
@click.argument("number")
@_reason_option
@issuing.by_option
@lab_option
def withdraw(number: str, reason: str, by: str, lab_folder: Path | None) -> None:
    """Record that a document no longer stands. Nothing is deleted.

    NUMBER may also be the ID of a check or of an import, or an imported record's ID or
    certificate number.
    """
    from sprtcal.workflow.assurance.importing import withdraw_import
    from sprtcal.workflow.assurance.recording import check_named, withdraw_check
    from sprtcal.workflow.labs import open_lab, open_records
    from sprtcal.workflow.records import document
    from sprtcal.workflow.records.imported import is_imported
    from sprtcal.workflow.records.recall import case_of

    lab = open_records(lab_folder)
    if is_imported(lab, number):
        removal = withdraw_import(open_lab(lab_folder), number, reason, by)
        console.show(message("importing.removed", count=len(removal.entries)))
        for caution in removal.warnings:
            console.warn(caution)
        return
    if check_named(lab, number):
        check, warnings = withdraw_check(open_lab(lab_folder), number, reason, by)
        console.show(message("control.check_withdrawn", serial=check.serial, date=check.date))
        for caution in warnings:
            console.warn(caution)
        return
    entry = document.withdraw(lab, number, reason, by)
    console.show(message("records.withdrawn_now", number=entry.cites))
    _warn_of_dependants(lab, number)
    for warning in document.service_warnings(lab, number):
        console.warn(warning)
        cases = list(filter(None, [case_of(lab, entry.id)]))
        show_dependants(lab, cases)
        write_dependants(lab, cases)


def _warn_of_dependants(lab: "Lab", number: str) -> None:
    from sprtcal.workflow.records.document import reliance_warnings

    for warning in reliance_warnings(lab, number):
        console.warn(warning)


def _pair(text: str) -> tuple[str, str]:
    label, equals, value = text.partition("=")
    if not equals:
        raise ArgumentError(message("records.not_a_setting", text=text))
    return label.strip(), value.strip()
