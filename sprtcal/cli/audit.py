"""`sprtcal audit`."""

import datetime as dt
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sprtcal.cli import console
from sprtcal.cli.options import FILE, FILE_OR_FOLDER, FOLDER, lab_option
from sprtcal.text import Message, message

if TYPE_CHECKING:
    from sprtcal.workflow.audit.replay import Replay
    from sprtcal.workflow.audit.verify import Verification

_DAY = click.DateTime(["%Y-%m-%d"])


@click.group()
def audit() -> None:
    """Verify, export, replay or back up the lab's records."""


@audit.command()
@click.argument("export", required=False, type=FILE)
@lab_option
def verify(export: Path | None, lab_folder: Path | None) -> None:
    """Look for any changed, removed, inserted or reordered record.

    Give an earlier EXPORT to show also that the ledger still holds all that it held then.
    """
    from sprtcal.workflow.audit import verify as workflow
    from sprtcal.workflow.labs import open_records

    lab = open_records(lab_folder, optional=export is not None)
    found = workflow.verify(lab, export)
    if not found.faults and lab.folder:
        console.show(message("audit.clean", entries=found.entries, copies=found.copies))
        console.show(message("audit.last_hash", head=found.head))
    if not found.faults and export:
        console.show(message("audit.export_agrees" if lab.folder else "audit.export_whole"))
    if found.missing_copies:
        console.warn(message("audit.missing_copies", count=found.missing_copies))
    raise SystemExit(_told_faults(found))


@audit.command()
@click.argument("file", type=FILE_OR_FOLDER, metavar="FILE.zip|DIR")
@click.option("--from", "since", type=_DAY, metavar="YYYY-MM-DD", help="Runs from this day.")
@click.option("--to", "until", type=_DAY, metavar="YYYY-MM-DD", help="Runs up to this day.")
@click.option("--serial", metavar="S", help="Only this thermometer.")
@click.option("--number", metavar="N", help="Only this document, in all its versions.")
@click.option("--customer", metavar="NAME", help="Only this customer's documents.")
@click.option(
    "--without-shared",
    is_flag=True,
    help="Give only the hashes of run files that also cover other thermometers.",
)
@lab_option
def export(
    file: Path,
    since: dt.datetime | None,
    until: dt.datetime | None,
    serial: str | None,
    number: str | None,
    customer: str | None,
    without_shared: bool,
    lab_folder: Path | None,
) -> None:
    """Write inputs, results, documents and the log as a zipped BagIt bag.

    Give a folder, and the file gets a name of its own there. --from and --to also take in the
    amendments and withdrawals that were made on those days.
    """
    from sprtcal.ledger.queries import Selection
    from sprtcal.workflow.audit import export as workflow
    from sprtcal.workflow.labs import open_records

    selection = Selection(
        since=since.date() if since else None,
        until=until.date() if until else None,
        serial=serial,
        number=number,
        customer=customer,
    )
    lab = open_records(lab_folder)
    written = workflow.export(lab, file, selection, without_shared=without_shared)
    for warning in written.warnings:
        console.warn(warning)
    console.show(message("audit.exported", entries=written.entries))
    console.note(message("console.wrote", path=written.path))
    raise SystemExit(_told_faults(written.verification))


@audit.command()
@lab_option
def replay(lab_folder: Path | None) -> None:
    """Compute every stored result again, and report any difference. Run it after an upgrade."""
    from sprtcal.workflow.audit import replay as workflow
    from sprtcal.workflow.labs import open_records

    tally = workflow.Tally()
    for found in workflow.replay(open_records(lab_folder)):
        tally.add(found)
        for cause in found.findings:
            console.show(_replay_line(found, cause))
    console.show(tally.summary())
    raise SystemExit(console.FAULT_FOUND if tally.differing else console.ALL_WELL)


@audit.command()
@click.argument("folder", type=FOLDER, metavar="DIR")
@lab_option
def backup(folder: Path, lab_folder: Path | None) -> None:
    """Copy the ledger and the settings into a new dated folder in DIR, while others work."""
    from sprtcal.workflow.audit.backup import back_up
    from sprtcal.workflow.labs import open_records

    made = back_up(open_records(lab_folder), folder)
    console.show(made.folder)
    if not made.verification.faults:
        console.note(message("audit.backed_up"))
    raise SystemExit(_told_faults(made.verification))


def _told_faults(found: "Verification") -> int:
    for warning in found.warnings:
        console.warn(warning)
    if not found.faults:
        return console.ALL_WELL
    console.show(message("audit.faulty"), bold=True)
    for fault in found.faults:
        console.show(f"  {console.worded(fault.cause)}")
    return console.FAULT_FOUND


def _replay_line(found: "Replay", cause: Message) -> Message:
    entry = found.entry
    name = f"{entry.number or ''} {entry.serial}".strip()
    return message("audit.replay_line", id=entry.id, name=name, cause=cause)
