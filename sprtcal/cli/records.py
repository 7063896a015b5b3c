"""`sprtcal history`, `reprint`, `amend` and `withdraw`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from sprtcal.cli import console, issuing
from sprtcal.cli.options import (
    FILE,
    FOLDER,
    json_option,
    lab_option,
    language_option,
)
from sprtcal.errors import ArgumentError
from sprtcal.text import DocumentLanguage, message

if TYPE_CHECKING:
    from sprtcal.lab.model import Lab


_reason_option = click.option(
    "--reason", required=True, metavar="TEXT", help="Why, for the record."
)


@click.command()
@click.argument("serial", required=False)
@click.option(
    "--relied-on",
    metavar="NAME",
    help="Only documents that rest on this reference, cell, resistor or certificate number.",
)
@click.option("--chart", type=FILE, metavar="FILE.pdf", help="Write SERIAL's drift chart.")
@json_option
@lab_option
def history(
    serial: str | None,
    relied_on: str | None,
    chart: Path | None,
    as_json: bool,
    lab_folder: Path | None,
) -> None:
    """List the documents, what waits and what falls due; or one thermometer's drift."""
    from sprtcal.cli.history import history_data, show_history
    from sprtcal.workflow.drift import write_chart
    from sprtcal.workflow.history import overview
    from sprtcal.workflow.labs import open_lab

    found = overview(open_lab(lab_folder), serial=serial, relied_on=relied_on)
    for warning in found.warnings:
        console.warn(warning)
    written = chart and write_chart(found.drifts, chart, console.language())
    if as_json:
        console.show_json(history_data(found))
    else:
        show_history(found)
    if written:
        console.note(message("console.wrote", path=written))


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
    from sprtcal.workflow import records
    from sprtcal.workflow.labs import open_records

    paths, warnings = records.reprint(open_records(lab_folder), number, run=run, out=out)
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
    by: str,
    out: Path | None,
    as_json: bool,
    lab_folder: Path | None,
) -> None:
    """Replace a document by a corrected one, with a new number.

    Give the corrected RUN file, or --set for a detail that changes no result.
    """
    from sprtcal.workflow import amend as workflow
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
        passphrase=issuing.passphrase_for(lab),
    )
    run_file = workflow.run_file_at(run) if run else None
    outcome = workflow.amend(lab, number, reason, request, run_file=run_file, settings=pairs)
    status = issuing.tell(outcome, as_json=as_json)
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
    """Record that a document no longer stands. Nothing is deleted."""
    from sprtcal.workflow import records
    from sprtcal.workflow.labs import open_records

    lab = open_records(lab_folder)
    entry = records.withdraw(lab, number, reason, by)
    console.show(message("records.withdrawn_now", number=entry.cites))
    _warn_of_dependants(lab, number)


def _warn_of_dependants(lab: "Lab", number: str) -> None:
    from sprtcal.workflow.records import reliance_warnings

    for warning in reliance_warnings(lab, number):
        console.warn(warning)


def _pair(text: str) -> tuple[str, str]:
    label, equals, value = text.partition("=")
    if not equals:
        raise ArgumentError(message("records.not_a_setting", text=text))
    return label.strip(), value.strip()
