"""`sprtcal table`: W, R and slope against temperature."""

from pathlib import Path

import click

from sprtcal.cli import console
from sprtcal.cli.console import show_sentence
from sprtcal.cli.options import FILE, LANGUAGE, json_option
from sprtcal.cli.source import SourceOptions, describe, source_options, unit_option
from sprtcal.text import DocumentLanguage, message


@click.command()
@source_options
@click.option("--step", type=float, help="Between rows, in the unit. Default: lab.toml's, or 1.")
@unit_option
@click.option("--out", type=FILE, help="Write a .csv, .xlsx, .pdf or Lake Shore .340 file.")
@click.option("--language", type=LANGUAGE, help="Of the file. Default: the lab's.")
@json_option
def table(
    options: SourceOptions,
    step: float | None,
    unit: str,
    out: Path | None,
    language: DocumentLanguage | None,
    as_json: bool,
) -> None:
    """Tabulate W, R and slope against temperature.

    SOURCE is a run file, a result JSON, a certificate's PDF, DCC or number, or a file of
    coefficients alone.
    """
    from sprtcal.workflow.files import require_expendable, write_file
    from sprtcal.workflow.use.table import table_file, table_of

    lab, source = options.open()
    whole = table_of(source, lab, step, unit)
    data = whole.data() if as_json else {}
    tell = console.note if as_json else show_sentence
    describe(source, tell)
    if out:
        require_expendable(out, Path(options.source))
        file = table_file(whole, out.name, lab, language or lab.language)
        write_file(out, file.data)
        for warning in file.warnings:
            console.warn(warning)
        for line in file.notes:
            tell(line)
        console.note(message("console.wrote", path=out))
        data["interpolation_error_mk"] = file.interpolation_error_mk
        data["five_decimals_error_mk"] = file.five_decimals_error_mk
    if as_json:
        console.show_json(data)
    elif not out:
        headings, rows = whole.printed()
        console.show()
        console.table(headings, rows, numeric=range(len(headings)))
        console.show(message("table.readout"), bold=True)
        for note in whole.readout_notes():
            show_sentence(note)
        console.show()
        for entry in source.readout():
            console.show(entry.title(), bold=True)
            console.table((), entry.lines(whole.unit), numeric=[1])
