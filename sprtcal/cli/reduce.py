"""`sprtcal reduce`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from sprtcal.cli import console
from sprtcal.cli.options import FILE, json_option, lab_option, runs_argument
from sprtcal.text import message

if TYPE_CHECKING:
    from sprtcal.acceptance.model import Result


@click.command()
@runs_argument
@json_option
@click.option("--out", type=FILE, metavar="FILE.xlsx", help="Write the results and the working.")
@click.option("--plots", type=FILE, metavar="FILE.pdf", help="Write the diagnostic plots.")
@lab_option
def reduce(
    runs: tuple[Path, ...],
    as_json: bool,
    out: Path | None,
    plots: Path | None,
    lab_folder: Path | None,
) -> None:
    """Show the results and checks of run files. Nothing is recorded.

    RUN is a workbook, a CSV file or a folder of them. One file is shown in full; of several, each
    thermometer's verdict and what stands in its way.
    """
    from sprtcal.workflow import reports
    from sprtcal.workflow.reduction import reduce_file, run_files

    paths = run_files(runs)
    reports.require_outputs(paths, workbook=out, plots=plots)
    results: list[Result] = []

    def reduce_one(path: Path) -> int:
        reduced = reduce_file(path, lab_folder).results
        for result in reduced:
            if not as_json:
                _show(result, path, in_full=len(paths) == 1)
            for warning in result.warnings if as_json else reports.warnings_beside_findings(result):
                console.warn(warning, result.serial)
        if as_json or out or plots:
            results.extend(reduced)
        passed = all(result.verdict == "pass" for result in reduced)
        return console.ALL_WELL if passed else console.FAULT_FOUND

    status = console.each_file(paths, reduce_one)
    if results and as_json:
        console.show_json(reports.as_data(results))
    for path, write in ((out, reports.write_workbook), (plots, reports.write_plots)):
        if results and path:
            console.note(message("console.wrote", path=write(results, path, console.language())))
    raise SystemExit(status)


def _show(result: "Result", path: Path, *, in_full: bool) -> None:
    from sprtcal.cli.blocks import show_blocks
    from sprtcal.workflow import reports

    verdict = message(f"checks.{result.verdict}")
    values = {"serial": result.serial, "procedure": result.procedure, "verdict": verdict}
    headline = message("reports.headline", file=path.name, **values)
    console.show(headline, bold=True)
    if in_full:
        console.show()
        show_blocks(reports.full_report(result, console.language()))
        console.show(headline, bold=True)  # again, where the eye ends up
        console.show()
    else:
        show_blocks(reports.short_report(result))
