"""The whole of a certificate, notice or draft; and the same sections for a result on screen."""

from dataclasses import dataclass

from sprtcal.acceptance.model import Result
from sprtcal.documents.content.annex import annex_blocks
from sprtcal.documents.content.blocks import Block
from sprtcal.documents.content.checks import checks_blocks
from sprtcal.documents.content.coefficients import coefficients_blocks, curves_blocks
from sprtcal.documents.content.corrections import corrections_blocks
from sprtcal.documents.content.cover import Cover, describe_cover
from sprtcal.documents.content.method import method_blocks, traceability_blocks
from sprtcal.documents.content.points import points_blocks
from sprtcal.documents.content.printed_fit import PrintedBasis, UnsoundFitError, printed_basis
from sprtcal.documents.content.remarks import closing_blocks
from sprtcal.documents.content.stability import stability_blocks
from sprtcal.documents.content.wording import Text, phrase
from sprtcal.documents.issue import Issue
from sprtcal.errors import ArgumentError
from sprtcal.text import DocumentLanguage, message

_VERDICTS = {"certificate": "pass", "notice": "fail"}  # a draft may have any


@dataclass(frozen=True, slots=True, kw_only=True)
class Content:
    """All that a document says. `bases` holds the fits that it states."""

    cover: Cover
    blocks: tuple[Block, ...]
    end_mark: Text
    footnote: Text
    watermark: Text
    bases: tuple[PrintedBasis, ...]


def describe(result: Result, issue: Issue) -> Content:
    """Return the document, or refuse a certificate whose coefficients would mislead.

    A draft or a notice says why it leaves such coefficients out.
    """
    _require_agreement(result, issue)
    bases = _bases(result)
    faults = [fault for basis in bases for fault in basis.faults]
    if faults and issue.kind == "certificate":
        raise UnsoundFitError(message("certificate.refused", serial=result.serial, fault=faults[0]))
    blocks = [
        *method_blocks(result, issue.wording),
        *traceability_blocks(result),
        *points_blocks(result, issue.wording),
        *checks_blocks(result),
        *_working(result, bases, issue.language),
        *closing_blocks(result, issue),
    ]
    if bases and result.verdict != "fail":
        blocks += annex_blocks(result, bases[0], issue.letterhead.table_step_k)
    form = issue.letterhead.form_number
    return Content(
        cover=describe_cover(result, issue),
        blocks=tuple(blocks),
        end_mark=phrase("certificate.end"),
        footnote=phrase("certificate.form", number=form) if form else "",
        watermark=phrase("certificate.draft") if issue.kind == "draft" else "",
        bases=bases,
    )


def result_blocks(result: Result, language: DocumentLanguage) -> list[Block]:
    """Return any result for the screen: the verdict and checks first, with the limits' shares."""
    return [
        *checks_blocks(result, shares=True),
        *points_blocks(result, "calibration"),
        *_working(result, _bases(result), language),
    ]


def _bases(result: Result) -> tuple[PrintedBasis, ...]:
    return tuple(printed_basis(result, calibration) for calibration in result.calibrations)


def _working(
    result: Result, bases: tuple[PrintedBasis, ...], language: DocumentLanguage
) -> list[Block]:
    return [
        *corrections_blocks(result),
        *stability_blocks(result),
        *coefficients_blocks(result, bases),
        *(curves_blocks(result, bases[0], language) if bases else ()),
    ]


def _require_agreement(result: Result, issue: Issue) -> None:
    if _VERDICTS.get(issue.kind, result.verdict) != result.verdict:
        verdict = message(f"checks.{result.verdict}")
        raise ArgumentError(
            message("certificate.wrong_kind", serial=result.serial, verdict=verdict)
        )
