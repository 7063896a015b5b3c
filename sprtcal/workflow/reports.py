"""Results for the lab's own eyes: on screen, as JSON, as a workbook and as diagnostic plots."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sprtcal.acceptance.model import Result
from sprtcal.documents.layout.blocks import Block, Heading, Paragraph
from sprtcal.errors import Caution
from sprtcal.runs.model import DocumentType
from sprtcal.storage.result_json import results_data
from sprtcal.text import Language, message
from sprtcal.workflow.files import require_expendable, require_suffix, write_file


def as_data(results: Sequence[Result]) -> dict[str, Any]:
    """Return what `reduce --json` prints."""
    return results_data(results)


def full_report(
    result: Result, language: Language, wording: DocumentType = "calibration"
) -> list[Block]:
    """Return the checks, the points, the corrections step by step, the fits and the logs."""
    from sprtcal.documents.certificate.description import result_blocks
    from sprtcal.documents.certificate.sections.corrections import log_blocks

    return [*result_blocks(result, language, wording), *log_blocks(result)]


def short_report(result: Result) -> list[Block]:
    """Return only what failed or is missing."""
    from sprtcal.documents.certificate.sections.checks import findings

    return [Paragraph(finding, "item") for finding in findings(result)]


def warnings_beside_findings(result: Result) -> list[Caution]:
    """Return the warnings, but for those that the list of what holds the run gives in full."""
    held = [each.id for each in result.doubts if each.held_by == "plausibility"]
    is_listed = any(check.id == "plausibility" and check.holds_up for check in result.checks)
    return [each for each in result.warnings if not (is_listed and each.id in held)]


def diagnostics_report(result: Result, language: Language) -> list[Block]:
    """Return the plots that show whether the run is sound."""
    from sprtcal.documents.reports.diagnostic_plots import diagnostic_plots

    return [*diagnostic_plots(result, language)] or [Paragraph(message("reports.no_plots"))]


def require_outputs(runs: Sequence[Path], *, workbook: Path | None, plots: Path | None) -> None:
    """Refuse, before any work is done, an output of the wrong kind or in the wrong place."""
    for path, suffix in ((workbook, ".xlsx"), (plots, ".pdf")):
        if path:
            require_suffix(path, suffix)
            require_expendable(path, *runs)


def write_workbook(results: Sequence[Result], path: Path, language: Language) -> Path:
    """Write the results, the budgets and the working as one workbook."""
    from sprtcal.documents.reports.workbook.assembled import results_workbook

    return write_file(path, results_workbook(results, language))


def write_plots(results: Sequence[Result], path: Path, language: Language) -> Path:
    """Write each thermometer's warnings, diagnostic plots and logs as one PDF."""
    from sprtcal.documents.layout.pdf.report import report_pdf
    from sprtcal.documents.reports.log_plots import log_plots

    blocks: list[Block] = []
    for result in results:
        blocks.append(Heading(message("reports.thermometer", serial=result.serial)))
        blocks += [Paragraph(warning, "item") for warning in result.warnings]
        blocks += [*diagnostics_report(result, language), *log_plots(result, language)]
    return write_file(path, report_pdf(message("reports.diagnostics"), blocks, language))
