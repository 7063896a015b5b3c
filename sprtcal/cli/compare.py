"""`sprtcal compare`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from sprtcal.cli import console
from sprtcal.cli.options import FILE, json_option, lab_option, language_option
from sprtcal.errors import ArgumentError
from sprtcal.text import DocumentLanguage, message

if TYPE_CHECKING:
    from sprtcal.documents.reports.comparisons import CellComparison, Comparison
    from sprtcal.runs.model import Basis


@click.command()
@click.argument("a")
@click.argument("b", required=False)
@click.option("--cells", is_flag=True, help="Compare the cells of the run file A.")
@click.option("--serial", metavar="S", help="The thermometer, where there are several.")
@click.option(
    "--basis",
    type=click.Choice(["zero-power", "at-current"]),
    help="Default: the first that A and B both have.",
)
@click.option("--out", type=FILE, metavar="FILE.pdf", help="Write a report, with a plot.")
@language_option
@json_option
@lab_option
def compare(
    a: str,
    b: str | None,
    cells: bool,
    serial: str | None,
    basis: "Basis | None",
    out: Path | None,
    language: DocumentLanguage | None,
    as_json: bool,
    lab_folder: Path | None,
) -> None:
    """Give A minus B at each point, with En; or, with --cells, the differences between cells.

    A and B are each a table like Previous, a run file, a result JSON, a file of coefficients,
    or a certificate's PDF, DCC or number.
    """
    from sprtcal.cli.blocks import show_blocks
    from sprtcal.workflow.assurance import comparing
    from sprtcal.workflow.assurance.sides import open_sides
    from sprtcal.workflow.files import read_run_file, write_file
    from sprtcal.workflow.use.sources import lab_for

    if cells == (b is not None) or (cells and basis):
        raise ArgumentError(message("compare.usage"))
    if out:
        comparing.require_report_path(out, Path(a), Path(b or a))
    found: Comparison | CellComparison
    if b is None:
        lab = lab_for(a, lab_folder)
        found = comparing.compare_cells(read_run_file(Path(a)), a, lab, serial=serial)
    else:
        lab, one, other = open_sides(a, b, lab_folder)
        found = comparing.compare(one, other, serial=serial, basis=basis)
    if out:
        write_file(out, comparing.comparison_pdf(found, lab, language or lab.language))
    for warning in found.warnings:
        console.warn(warning)
    if as_json:
        console.show_json(found.data())
    else:
        show_blocks(found.blocks(console.language()))
    if out:
        console.note(message("console.wrote", path=out))
