"""`sprtcal add-log`: a bridge's own file becomes rows of a run."""

from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from sprtcal.cli import console
from sprtcal.cli.options import FILE, lab_option
from sprtcal.text import message


def _text(name: str, metavar: str, about: str) -> Callable[..., Any]:
    return click.option(name, default="", metavar=metavar, help=about)


@click.command("add-log")
@click.argument("run", type=FILE)
@click.argument("log", type=FILE)
@click.option("--point", required=True, metavar="P", help="The point that was logged, such as Zn.")
@_text("--serial", "S", "Whose readings they are. Default: the only thermometer under test.")
@_text("--column", "C", "The column of readings: its heading or its number.")
@_text("--resistor", "OHMS", "The readings are ratios to this resistor: its value or its name.")
@_text("--depth", "D", 'The depth of immersion, such as "26.5 cm".')
@_text("--current", "MA", "The measuring current, if the log has no column of currents.")
@click.option(
    "--channel",
    "channels",
    multiple=True,
    metavar="CHANNEL=SERIAL",
    help="Whose a channel or a column is. Repeat it for each that is wanted.",
)
@_text("--cell", "NAME", "The fixed-point cell, as Standards names it.")
@_text("--stage", "TEXT", 'The stage, such as "as received".')
@_text("--temperature", "T", 'The temperature of a bath, such as "40.002 °C".')
@_text("--start", "TIME", "When the log began, if its times have no date.")
@_text("--time-column", "C", 'The column of times, with any unit that it lacks: "1 (min)".')
@_text("--current-column", "C", "The column of currents.")
@_text("--channel-column", "C", "The column of channels; or 'row', if each is a row of a block.")
@_text("--temperature-column", "C", "The column of a reference's temperatures.")
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="Of dates like 03/04/2026.")
@click.option(
    "--layout",
    "layout_name",
    default="",
    metavar="NAME",
    help="Read the log as lab.toml remembers. Default: the layout named as the run's Bridge is.",
)
@_text("--remember", "NAME", "Keep in lab.toml, under this name, how this log was read.")
@click.option("--out", type=FILE, required=True, help="The new run file. RUN stays as it is.")
@lab_option
def add_log(
    run: Path, log: Path, out: Path, remember: str, lab_folder: Path | None, **typed: Any
) -> None:
    """Add a bridge's log to the readings of a run.

    The rows go in time order, or else at the end. Give only what the log and the run do not say
    themselves; the command asks for whatever is still missing.
    """
    from sprtcal.lab.folder import find_lab
    from sprtcal.lab.log_layouts import LogLayout
    from sprtcal.sheets.editing import EditedFile
    from sprtcal.sheets.logs.files import MOST_BYTES
    from sprtcal.workflow.files import read_file, read_run_file, require_expendable, write_file
    from sprtcal.workflow.logs import adding
    from sprtcal.workflow.logs.layouts import remembering

    require_expendable(out, run, log)
    lab = find_lab(lab_folder, run)
    layout = LogLayout(**{field.name: typed.pop(field.name) for field in fields(LogLayout)})
    added = adding.add_log(
        EditedFile(str(run), read_run_file(run)),
        str(log),
        read_file(log, MOST_BYTES + 1),
        adding.LogRequest(layout=layout, **typed),
        lab,
    )
    files = [(out, added.named(out.name))]
    if remember:
        files.append(remembering(added.layout, lab, remember))
    for note in added.notes:
        console.show_sentence(note)
    for warning in added.warnings:
        console.warn(warning)
    for path, data in files:
        console.note(message("console.wrote", path=write_file(path, data)))
