"""`sprtcal props`: properties of moist air, water, argon and potassium."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from sprtcal.cli import console
from sprtcal.cli.options import FILE, json_option, skip_outside_option
from sprtcal.errors import ArgumentError
from sprtcal.text import message

if TYPE_CHECKING:
    from sprtcal.calculators.answer import Answer
    from sprtcal.calculators.catalogue import Calculator
    from sprtcal.calculators.outputs import UnitSystem

_SHARED_OPTIONS = (
    click.option(
        "--units",
        type=click.Choice(["si", "source"]),
        help="SI, or those of the published tables. Default: both on the screen, SI in a file.",
    ),
    click.option("--file", type=FILE, help="A CSV file or workbook with a state in each row."),
    click.option("--sheet", default="", help="The sheet of --file. Default: the best match."),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="NAME=HEADING",
        help="Use only these columns, by heading or number, with any unit that the file lacks: "
        '--column "temperature=Probe 2 (°C)".',
    ),
    click.option("--out", type=FILE, help="Write --file with added columns: .csv or .xlsx."),
    skip_outside_option,
    json_option,
)
_CHART_OPTION = click.option("--chart", type=FILE, help="Draw the states: .png, .svg or .pdf.")


@dataclass(frozen=True, slots=True, kw_only=True)
class _Options:
    """The options that are neither an input nor a choice of a calculator."""

    units: "UnitSystem | None"
    file: Path | None
    sheet: str
    columns: tuple[str, ...]
    out: Path | None
    skip_outside: bool
    as_json: bool
    chart: Path | None = None


class _Fluids(click.Group):
    """A command for each calculator, made only when asked for, since that loads the providers."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_calculators())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        calculator = _calculators().get(cmd_name)
        return _command(calculator) if calculator else None


@click.group(cls=_Fluids)
def props() -> None:
    """Properties of moist air, water, argon and potassium.

    Type each value with its unit, in quotes:

    sprtcal props air --temperature "23 degC" --relative-humidity "45 %"
    """


def _calculators() -> dict[str, "Calculator"]:
    from sprtcal.calculators.catalogue import CALCULATORS

    return CALCULATORS


def _command(calculator: "Calculator") -> click.Command:
    def run(**given: Any) -> None:
        options = _Options(
            **{f.name: given.pop(f.name) for f in fields(_Options) if f.name in given}
        )
        if options.file:
            _table(calculator, given, options.file, options)
        else:
            _one_state(calculator, given, options)

    own = [
        *(
            click.Option(
                [f"--{each.name.replace('_', '-')}"],
                default="",
                metavar="VALUE",
                help=f'Such as "{each.example}".',
            )
            for each in calculator.inputs
        ),
        *(
            click.Option(
                [f"--{choice.name.replace('_', '-')}"],
                type=click.Choice(choice.values),
                help=f"{choice.label}. Default: {choice.values[0]}.",
            )
            for choice in calculator.choices
        ),
    ]
    command = click.Command(
        calculator.fluid,
        callback=run,
        params=list(own),
        help=f"{calculator.label}. {calculator.help}",
        no_args_is_help=True,
    )
    for option in (*_SHARED_OPTIONS, *[_CHART_OPTION] * calculator.draws):
        option(command)
    return command


def _one_state(calculator: "Calculator", typed: dict[str, str], options: _Options) -> None:
    from sprtcal.workflow.files import require_expendable

    if options.out or options.columns or options.sheet or options.skip_outside:
        raise ArgumentError(message("props.needs_file"))
    answer = calculator.calculate(typed)
    if options.chart:
        require_expendable(options.chart)
    _write(_chart(answer, options))
    for warning in answer.warnings:
        console.warn(warning)
    if options.as_json:
        console.show_json(answer.record(options.units or "si"))
        return
    console.table(*answer.printed(options.units), title=answer.title, numeric=(1, 3))


def _table(calculator: "Calculator", typed: dict[str, str], file: Path, options: _Options) -> None:
    from sprtcal.calculators.state_table import calculate_table
    from sprtcal.workflow.files import read_run_file, require_expendable

    units, language = options.units or "si", console.language()
    for path in filter(None, (options.out, options.chart)):
        require_expendable(path, file)
    data, columns = read_run_file(file), dict(map(_column, options.columns))
    table = calculate_table(
        calculator,
        data,
        file.name,
        typed,
        columns=columns,
        sheet=options.sheet,
        skip_outside=options.skip_outside,
    )
    files = _chart(table.answer, options)
    if options.out:
        files[options.out] = table.file(options.out.name, units, language)
    console.note(table.summary)
    console.note(table.answer.title)
    for warning in (*table.answer.warnings, *table.warnings):
        console.warn(warning)
    _write(files)
    if options.as_json:
        console.show_json(table.answer.record(units))
    elif not files:
        for line in table.file("screen.csv", units, language).decode("utf-8-sig").splitlines():
            console.show(line)


def _column(text: str) -> tuple[str, str]:
    name, _, heading = text.partition("=")
    if not heading.strip():
        raise ArgumentError(message("props.column_form", found=text))
    return "_".join(name.lower().replace("-", " ").split()), heading.strip()


def _chart(answer: "Answer", options: _Options) -> dict[Path, bytes]:
    path = options.chart
    return {path: answer.chart(path.suffix[1:].lower(), console.language())} if path else {}


def _write(files: dict[Path, bytes]) -> None:
    from sprtcal.workflow.files import write_file

    for path, data in files.items():
        console.note(message("console.wrote", path=write_file(path, data)))
