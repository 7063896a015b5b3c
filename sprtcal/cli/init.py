"""`sprtcal init`."""

from pathlib import Path

import click

from sprtcal.cli import console
from sprtcal.cli.options import FOLDER, language_option
from sprtcal.text import DocumentLanguage, message


@click.command()
@click.argument("folder", type=FOLDER, metavar="DIR")
@click.option("--name", required=True, help="The lab's name, as its documents print it.")
@language_option
def init(folder: Path, name: str, language: DocumentLanguage | None) -> None:
    """Make a lab folder, with its settings and blank workbooks.

    No file that is already in DIR is overwritten.
    """
    from sprtcal.workflow.labs import make_lab

    for path in make_lab(folder, name, language or console.language()):
        console.show(path)
    console.note(message("lab.made"))
