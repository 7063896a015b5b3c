"""`sprtcal convert`: resistance to temperature, and back."""

import sys
from pathlib import Path

import click

from sprtcal.cli import console
from sprtcal.cli.options import (
    FILE,
    json_option,
)
from sprtcal.cli.sentences import show_sentence
from sprtcal.cli.source import SourceOptions, describe, source_options, unit_option
from sprtcal.errors import ArgumentError
from sprtcal.text import message


@click.command(context_settings={"ignore_unknown_options": True})  # -38 is a temperature
@source_options
@click.argument("values", nargs=-1, metavar="[OHMS]...")
@click.option("--temperature", is_flag=True, help="The values are temperatures: give resistances.")
@unit_option
@click.option("--file", "log", type=FILE, metavar="LOG", help="A text file or workbook of values.")
@click.option("--column", metavar="NAME", help="The heading of the log's column to convert.")
@click.option("--out", type=FILE, help="Write the log with the added columns: .csv or .xlsx.")
@json_option
def convert(
    options: SourceOptions,
    values: tuple[str, ...],
    temperature: bool,
    unit: str,
    log: Path | None,
    column: str | None,
    out: Path | None,
    as_json: bool,
) -> None:
    """Convert resistances to temperatures, or with --temperature the other way.

    SOURCE is a run file, a result JSON, a certificate's PDF or its number.
    """
    from sprtcal.workflow.convert import Direction, convert_log, convert_values
    from sprtcal.workflow.files import write_file
    from sprtcal.workflow.outputs import require_expendable

    _require_usage(values, log, for_a_log=bool(column or out))
    _, source = options.open()
    direction = Direction(temperature, unit)
    describe(source, console.note if as_json or (log and not out) else show_sentence)
    if log is None:
        conversion = convert_values(source, values, direction)
    else:
        converted = convert_log(source, log, column, direction)
        conversion = converted.conversion
        if out:
            require_expendable(out, log, Path(options.source))
            write_file(out, converted.file(out.name, console.language()))
            console.note(message("console.wrote", path=out))
        elif not as_json:
            sys.stdout.buffer.write(converted.text())
    if as_json:
        console.show_json(conversion.data())
    elif log is None:
        headings, rows = conversion.printed()
        console.show()
        console.table(headings, rows, numeric=range(len(headings)))


def _require_usage(values: tuple[str, ...], log: Path | None, *, for_a_log: bool) -> None:
    if option := next((value for value in values if value.startswith("--")), None):
        raise click.NoSuchOption(option)
    if bool(values) == bool(log):
        raise ArgumentError(message("convert.values_or_log"))
    if for_a_log and not log:
        raise ArgumentError(message("convert.needs_log"))
