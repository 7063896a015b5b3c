"""`sprtcal validate`: this installation's software validation report."""

from pathlib import Path

import click

from sprtcal.cli import console
from sprtcal.cli.options import FILE, LANGUAGE, json_option
from sprtcal.text import DocumentLanguage, message


@click.command()
@click.option(
    "--out",
    type=FILE,
    metavar="FILE.pdf",
    help="The report. Default: in the working folder, named by version and date.",
)
@click.option("--language", type=LANGUAGE, help="Of the report. Default: that of the messages.")
@json_option
def validate(out: Path | None, language: DocumentLanguage | None, as_json: bool) -> None:
    """Validate this installation, and write the report.

    Runs the published tables, the worked runs and the acceptance limits that ship with sprtcal.
    The PDF is written whatever they show; the exit status is 1 if any case fails.
    """
    from sprtcal.documents.layout.wording import worded
    from sprtcal.validation import report, runner

    validation, path = runner.validate(out, language or console.language())
    if as_json:
        console.show_json(validation.data() | {"pdf": str(path)})
    else:
        summary = report.summary(validation)
        console.table([column.title for column in summary.columns], summary.rows, numeric=[1, 2, 3])
        for outcome in validation.failures:
            console.show(worded(report.failure(outcome), console.language()))
        console.show(report.conclusion(validation), bold=True)
    console.note(message("console.wrote", path=path))
    raise SystemExit(console.FAULT_FOUND if validation.failures else console.ALL_WELL)
