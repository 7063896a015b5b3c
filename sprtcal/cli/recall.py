"""`sprtcal recall`, and the list of what relied on a standard."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sprtcal.cli import console, issuing
from sprtcal.cli.options import FILE, json_option, lab_option
from sprtcal.errors import ArgumentError
from sprtcal.text import message

if TYPE_CHECKING:
    from sprtcal.lab.model import Lab
    from sprtcal.workflow.records.dependants import Case

_HEADINGS = ("number", "serial", "date", "status", "customer")


@click.command()
@click.argument("name")
@click.option("--reason", required=True, metavar="TEXT", help="Why, for the record.")
@click.option(
    "--since",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="DATE",
    help="Only runs of this day and later are in doubt, as in 2026-03-01.",
)
@click.option("--lift", is_flag=True, help="Let it serve again.")
@click.option("--unused", is_flag=True, help="Recall a name that the lab does not know yet.")
@click.option(
    "--out",
    type=FILE,
    metavar="FILE",
    help="The list, as .csv or .xlsx. Default: a .csv in the lab's recalls folder.",
)
@issuing.by_option
@json_option
@lab_option
def recall(
    name: str,
    reason: str,
    since: dt.datetime | None,
    lift: bool,
    unused: bool,
    out: Path | None,
    by: str,
    as_json: bool,
    lab_folder: Path | None,
) -> None:
    """Stop a cell, resistor, bridge or reference from serving, and list what relied on it.

    NAME is its name, its serial or the number of its certificate. Documents that were issued stay
    valid until you amend or withdraw them.
    """
    from sprtcal.cli.history import overview_data
    from sprtcal.workflow.labs import open_records
    from sprtcal.workflow.records import history
    from sprtcal.workflow.records import recall as workflow

    if lift and (since or unused):
        raise ArgumentError(message("recall.lift_alone"))
    if out:
        workflow.require_list_path(out)
    lab, day = open_records(lab_folder), since.date() if since else None
    done = (
        workflow.lift(lab, name, reason, by=by)
        if lift
        else workflow.recall(lab, name, reason, by=by, since=day, unused=unused)
    )
    for told in done.told:
        (console.note if as_json else console.show)(told)
    if as_json:
        console.show_json(overview_data(history.overview_of(lab, done.dependants)))
    else:
        show_dependants(lab, done.cases)
    write_dependants(lab, done.cases, out)


def show_dependants(lab: "Lab", cases: "Sequence[Case]") -> None:
    """Print each list, with the customers and the paths of the documents."""
    from sprtcal.workflow.records.recall import link_to

    headings = [message(f"audit.{name}") for name in _HEADINGS]
    headings += [message("recall.through"), message("recall.link")]
    for case in cases:
        rows = [
            [
                *(each.entry.number or each.submission, each.entry.serial, each.entry.date),
                *(each.state(), each.entry.customer, each.through, link_to(lab, each.entry)),
            ]
            for each in case.dependants
        ]
        console.show(case.distrust.statement())
        if rows:
            console.table(headings, rows, title=message("recall.dependants"))
        else:
            console.show(message("recall.none"))
        console.show(message("recall.only_named"))


def write_dependants(lab: "Lab", cases: "Sequence[Case]", out: Path | None = None) -> None:
    """Write the lists as one file, and say where."""
    from sprtcal.workflow.records.recall import write_list

    console.note(message("console.wrote", path=write_list(lab, cases, console.language(), out)))
