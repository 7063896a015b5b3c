"""`sprtcal convert`: resistance to temperature, and back."""

import sys
from pathlib import Path

import click

from sprtcal.cli import console
from sprtcal.cli.console import show_sentence
from sprtcal.cli.options import FILE, json_option, skip_outside_option
from sprtcal.cli.source import SourceOptions, describe, source_options, unit_option
from sprtcal.errors import ArgumentError
from sprtcal.text import message


@click.command(context_settings={"ignore_unknown_options": True})  # -38 is a temperature
@source_options
@click.argument("values", nargs=-1, metavar="[OHMS]...")
@click.option("--temperature", is_flag=True, help="The values are temperatures: give resistances.")
@unit_option
@click.option("--file", "log", type=FILE, metavar="LOG", help="A text file or workbook of values.")
@click.option("--column", default="", metavar="NAME", help="The log's column: a heading or number.")
@click.option("--resistor", default="", metavar="OHMS", help="The column holds ratios to this.")
@click.option("--channel", default="", metavar="NAME", help="Convert only this channel's rows.")
@click.option("--layout", default="", metavar="NAME", help="Read the log as lab.toml remembers.")
@click.option("--out", type=FILE, help="Write the log with the added columns: .csv or .xlsx.")
@skip_outside_option
@json_option
def convert(
    options: SourceOptions,
    values: tuple[str, ...],
    temperature: bool,
    unit: str,
    log: Path | None,
    column: str,
    resistor: str,
    channel: str,
    layout: str,
    out: Path | None,
    skip_outside: bool,
    as_json: bool,
) -> None:
    """Convert resistances to temperatures, or with --temperature the other way.

    SOURCE is a run file, a result JSON, a certificate's PDF, DCC or number, or a file of
    coefficients alone.
    """
    from sprtcal.lab.log_layouts import LogLayout
    from sprtcal.sheets.logs.files import MOST_BYTES
    from sprtcal.workflow.files import read_file, require_expendable, write_file
    from sprtcal.workflow.logs.layouts import completed
    from sprtcal.workflow.use.convert import (
        Direction,
        PartlyConvertedError,
        convert_log,
        convert_values,
    )

    for_a_log = any((column, resistor, channel, layout, out, skip_outside))
    _require_usage(values, log, for_a_log=for_a_log)
    lab, source = options.open()
    direction = Direction(temperature, unit)
    describe(source, console.note if as_json or (log and not out) else show_sentence)
    refusal = None
    if log is None:
        try:
            conversion = convert_values(source, values, direction)
        except PartlyConvertedError as error:
            if as_json:  # a program pairs the results with its values by their places
                raise
            conversion, refusal = error.rest, error
    else:
        given = LogLayout(column=column, resistor=resistor, channels=(channel,) * bool(channel))
        converted = convert_log(
            source,
            str(log),
            read_file(log, MOST_BYTES + 1),
            completed(given, lab, layout),
            direction,
            lab,
            skip_outside=skip_outside,
        )
        conversion = converted.conversion
        for note in converted.notes:
            console.note(note)
        if out:
            require_expendable(out, log, Path(options.source))
            write_file(out, converted.file(out.name, console.language()))
            console.note(message("console.wrote", path=out))
        elif not as_json:
            sys.stdout.buffer.write(converted.text())
    for warning in conversion.source.warnings:
        if warning not in source.warnings:
            console.warn(warning)
    if as_json:
        console.show_json(conversion.data())
    elif log is None:
        headings, rows = conversion.printed()
        console.show()
        console.table(headings, rows, numeric=range(len(headings)))
    if refusal:
        raise refusal


def _require_usage(values: tuple[str, ...], log: Path | None, *, for_a_log: bool) -> None:
    if option := next((value for value in values if value.startswith("--")), None):
        raise click.NoSuchOption(option)
    if bool(values) == bool(log):
        raise ArgumentError(message("convert.values_or_log"))
    if for_a_log and not log:
        raise ArgumentError(message("convert.needs_log"))
