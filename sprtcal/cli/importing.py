"""`sprtcal import`."""

from pathlib import Path

import click

from sprtcal.cli import console
from sprtcal.cli.issuing import by_option
from sprtcal.cli.options import FILE, json_option, lab_option
from sprtcal.text import message


@click.command("import")
@click.argument("file", type=FILE)
@click.option("--draft", is_flag=True, help="Only check the table, and say what it would add.")
@by_option
@json_option
@lab_option
def import_(file: Path, draft: bool, by: str, as_json: bool, lab_folder: Path | None) -> None:
    """Record certificates that were issued before sprtcal, or by other labs.

    FILE is a table with a row for each point, like Previous, or a row for each certificate.
    """
    from sprtcal.storage.codec import to_data
    from sprtcal.workflow.assurance.importing import import_table
    from sprtcal.workflow.files import read_run_file
    from sprtcal.workflow.labs import open_lab

    found = import_table(
        read_run_file(file), str(file), open_lab(lab_folder, file), by, draft=draft
    )
    for warning in found.warnings:
        console.warn(warning)
    if as_json:
        imported, known = (
            [{"serial": c.serial, "date": c.date, "number": c.number or None} for c in listed]
            for listed in (found.added, found.known)
        )
        data = {"id": found.id, "imported": imported, "known": known, "warnings": found.warnings}
        console.show_json(to_data({"format": 1, **data}))
        return
    console.show_sentence(found.summary())
    if found.id:
        console.show_sentence(message("importing.to_undo", id=found.id))
