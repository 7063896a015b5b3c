"""`sprtcal template`."""

from pathlib import Path

import click

from sprtcal.cli import console
from sprtcal.cli.options import FILE
from sprtcal.text import Language, message


@click.command()
@click.argument("kind", default="jjg350", metavar="[KIND]")
@click.option("--out", type=FILE, metavar="FILE.xlsx", help="Default: KIND.xlsx.")
@click.option("--language", type=click.Choice(["en", "zh"]), help="Of its headings and how-to.")
def template(kind: str, out: Path | None, language: Language | None) -> None:
    """Write a blank workbook to fill in.

    KIND is jjg350 (a comparison in a cryostat; the default), long-stem (fixed-point cells), prt
    (Pt100s and secondary PRTs in baths), standards (the lab's cells, resistors, references and
    uncertainty budget) or import (earlier certificates and checks).
    """
    from sprtcal.workflow.labs import write_template

    path = write_template(kind, out or Path(f"{kind}.xlsx"), language or console.language())
    console.note(message("console.wrote", path=path))
