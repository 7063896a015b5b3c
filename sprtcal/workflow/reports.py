"""Results for the lab's own eyes: on screen, as JSON, as a workbook and as diagnostic plots."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sprtcal.acceptance.model import Result
from sprtcal.documents.content.blocks import Block, Heading, Paragraph
from sprtcal.documents.result_json import results_data
from sprtcal.errors import ArgumentError
from sprtcal.text import Language, message
from sprtcal.workflow.files import write_file
from sprtcal.workflow.outputs import require_expendable


def as_data(results: Sequence[Result]) -> dict[str, Any]:
    """Return what `reduce --json` prints."""
    return results_data(results)


def full_report(result: Result, language: Language) -> list[Block]:
    """Return the checks, the points, the corrections step by step, the fits and the logs."""
    from sprtcal.documents.content.description import result_blocks
    from sprtcal.documents.content.logs import log_blocks

    return [*result_blocks(result, language), *log_blocks(result)]


def short_report(result: Result) -> list[Block]:
    """Return only what failed or is missing."""
    from sprtcal.documents.content.checks import findings

    return [Paragraph(finding, "item") for finding in findings(result)]


def diagnostics_report(result: Result, language: Language) -> list[Block]:
    """Return the plots that show whether the run is sound."""
    from sprtcal.documents.diagnostic_plots import diagnostic_plots

    return [*diagnostic_plots(result, language)] or [Paragraph(message("reports.no_plots"))]


def require_outputs(runs: Sequence[Path], *, workbook: Path | None, plots: Path | None) -> None:
    """Refuse, before any work is done, an output of the wrong kind or in the wrong place."""
    for path, suffix in ((workbook, ".xlsx"), (plots, ".pdf")):
        if path and path.suffix.lower() != suffix:
            raise ArgumentError(message("reports.suffix", path=path, suffix=suffix))
        if path:
            require_expendable(path, *runs)


def write_workbook(results: Sequence[Result], path: Path, language: Language) -> Path:
    """Write the results, the budgets and the working as one workbook."""
    from sprtcal.documents.workbook import results_workbook

    return write_file(path, results_workbook(results, language))


def write_plots(results: Sequence[Result], path: Path, language: Language) -> Path:
    """Write each thermometer's warnings and diagnostic plots as one PDF."""
    from sprtcal.documents.pdf.report import report_pdf

    blocks: list[Block] = []
    for result in results:
        blocks.append(Heading(message("reports.thermometer", serial=result.serial)))
        blocks += [Paragraph(warning, "item") for warning in result.warnings]
        blocks += diagnostics_report(result, language)
    return write_file(path, report_pdf(message("reports.diagnostics"), blocks, language))
