"""One description of a result, from which the customer's document and the lab's record are made.

`_SECTIONS` has every section once. Each document is a list of their names, and a lab may put a
section of the record back into its certificates.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.issue import Issue
from sprtcal.documents.certificate.printed_fit import PrintedBasis, UnsoundFitError, printed_basis
from sprtcal.documents.certificate.prt import equation, errors
from sprtcal.documents.certificate.record import doubts
from sprtcal.documents.certificate.record.budgets import budget_blocks
from sprtcal.documents.certificate.record.edits import edits_blocks
from sprtcal.documents.certificate.record.front import front_blocks, signing_blocks
from sprtcal.documents.certificate.record.readings import readings_blocks
from sprtcal.documents.certificate.sections import corrections, remarks
from sprtcal.documents.certificate.sections.annex import annex_blocks
from sprtcal.documents.certificate.sections.checks import checks_blocks, requirements_blocks
from sprtcal.documents.certificate.sections.coefficients import coefficients_blocks, curves_blocks
from sprtcal.documents.certificate.sections.cover import Cover, describe_cover
from sprtcal.documents.certificate.sections.measured import points_blocks
from sprtcal.documents.certificate.sections.method import method_blocks, traceability_blocks
from sprtcal.documents.certificate.sections.steadiness import stability_blocks
from sprtcal.documents.layout.blocks import Block
from sprtcal.documents.layout.wording import Text, phrase
from sprtcal.errors import ArgumentError
from sprtcal.reduction.model import Measurement
from sprtcal.runs.model import DocumentType
from sprtcal.text import DocumentLanguage, message

_VERDICTS = {"certificate": "pass", "notice": "fail"}  # a draft may have any


@dataclass(frozen=True, slots=True, kw_only=True)
class Content:
    """All that a document and its record say. `bases` holds the fits, on every basis."""

    cover: Cover
    blocks: tuple[Block, ...]
    record: tuple[Block, ...]
    end_mark: Text
    footnote: Text
    watermark: Text
    bases: tuple[PrintedBasis, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class _Subject:
    """What a section is made from."""

    result: Result
    issue: Issue
    cover: Cover
    bases: tuple[PrintedBasis, ...]  # those that this document prints
    as_read: Sequence[Measurement]  # `result.measurements`, with what the JSON leaves out

    @property
    def as_printed(self) -> Result:
        """The result, with only the bases that this document prints."""
        return replace(self.result, calibrations=tuple(each.calibration for each in self.bases))


_SECTIONS: dict[str, Callable[[_Subject], Iterable[Block]]] = {
    "front": lambda s: front_blocks(s.cover),
    "method": lambda s: method_blocks(s.result, s.issue, [b.calibration for b in s.bases]),
    "standards": lambda s: traceability_blocks(s.result),
    "readings": lambda s: readings_blocks(s.result, s.as_read, s.issue.language),
    "edits": lambda s: edits_blocks(s.issue.edits),
    "corrections": lambda s: corrections.working_blocks(s.as_printed),
    "results": lambda s: points_blocks(s.result, s.issue.wording, [b.calibration for b in s.bases]),
    "stability": lambda s: stability_blocks(s.result),
    "requirements": lambda s: requirements_blocks(s.result),
    "checks": lambda s: checks_blocks(s.result),
    "warnings": lambda s: doubts.warnings_blocks([*s.result.warnings, *s.issue.cautions]),
    "unvouched": lambda s: doubts.unvouched_blocks(s.result),
    "control": lambda s: doubts.control_blocks(s.result),
    "coefficients": lambda s: coefficients_blocks(s.result, s.bases, s.issue.wording),
    "curves": lambda s: curves_blocks(s.result, s.bases[0], s.issue.language) if s.bases else (),
    "budgets": lambda s: budget_blocks(s.as_printed),
    "remarks": lambda s: remarks.remarks_blocks(s.result, s.issue),
    "statements": lambda s: remarks.statements_blocks(s.issue),
    "origin": lambda s: remarks.origin_blocks(s.issue),
    "signing": lambda s: signing_blocks(s.cover),
    "table": lambda s: annex_blocks(s.result, s.bases[0], s.issue.letterhead) if s.bases else (),
}
_OF_A_PRT: dict[str, Callable[[_Subject], Iterable[Block]]] = _SECTIONS | {
    "results": lambda s: errors.errors_blocks(s.result, s.issue.wording, s.issue.language),
    "stability": lambda _: (),  # its results have the repeats and the changes
    "requirements": lambda s: requirements_blocks(errors.with_worst_point(s.result)),
    "coefficients": lambda s: equation.equation_blocks(s.result),
    "curves": lambda s: equation.residuals_blocks(s.result, s.issue.language),
    "table": lambda s: equation.table_blocks(s.result, s.issue.letterhead.table_step_k),
}
# A name in brackets is printed only where `[certificate]` in lab.toml asks for it.
_CERTIFICATE = """method standards statements results requirements [checks] [warnings] coefficients
    [curves] [readings] [corrections] [stability] [budgets] remarks [origin] [table]"""
_RECORD = """front method standards readings edits corrections results stability checks warnings
    unvouched control coefficients curves budgets remarks origin signing"""


def describe(result: Result, issue: Issue, as_read: Sequence[Measurement] = ()) -> Content:
    """Return both documents, or refuse a certificate whose coefficients would mislead.

    A draft or a notice says why it leaves such coefficients out. `as_read` is for a result that
    was stored: the same measurements, reduced again from its run file.
    """
    _require_agreement(result, issue)
    result = _with_figures_for(result, issue)
    bases = _bases(result)
    faults = [fault for basis in bases for fault in basis.faults]
    if faults and issue.kind == "certificate":
        raise UnsoundFitError(message("certificate.refused", serial=result.serial, fault=faults[0]))
    whole = _Subject(
        result=result,
        issue=issue,
        cover=describe_cover(result, issue),
        bases=bases,
        as_read=as_read or result.measurements,
    )
    stated = replace(whole, bases=_stated_bases(result, issue, bases))
    form = issue.letterhead.form_number
    return Content(
        cover=whole.cover,
        blocks=_blocks(stated, _certificate_sections(result, issue)),
        record=_blocks(whole, _RECORD.split()),
        end_mark=phrase("certificate.end"),
        footnote=phrase("certificate.form", number=form) if form else "",
        watermark=phrase("certificate.draft") if issue.kind == "draft" else "",
        bases=bases,
    )


def result_blocks(
    result: Result, language: DocumentLanguage, wording: DocumentType = "calibration"
) -> list[Block]:
    """Return any result for the screen: the verdict and checks first, and each basis apart."""
    if result.method.thermometer == "PRT":
        return [
            *checks_blocks(result, shares=True),
            *errors.errors_blocks(result, wording, language),
            *equation.equation_blocks(result),
            *equation.residuals_blocks(result, language),
            *corrections.exclusions_blocks(result),
        ]
    bases = _bases(result)
    return [
        *checks_blocks(result, shares=True),
        *points_blocks(result, wording, result.calibrations, apart=True),
        *doubts.unvouched_blocks(result),
        *corrections.corrections_blocks(result),
        *stability_blocks(result),
        *coefficients_blocks(result, bases, "calibration", apart=True),
        *(curves_blocks(result, bases[0], language) if bases else ()),
    ]


def _blocks(subject: _Subject, names: Iterable[str]) -> tuple[Block, ...]:
    sections = _OF_A_PRT if subject.result.method.thermometer == "PRT" else _SECTIONS
    return tuple(block for name in names for block in sections[name](subject))


def _certificate_sections(result: Result, issue: Issue) -> list[str]:
    asked, left_out = issue.letterhead.sections, set()
    if "checks" in asked or result.verdict == "incomplete":  # such a draft says what it lacks
        asked, left_out = asked | {"checks"}, {"requirements"}
    if result.verdict == "fail" and issue.wording == "verification":  # it may not be used
        left_out.add("table")
    wanted = (n for n in _CERTIFICATE.split() if not n.startswith("[") or n.strip("[]") in asked)
    return [name for each in wanted if (name := each.strip("[]")) not in left_out]


def _with_figures_for(result: Result, issue: Issue) -> Result:
    """In a calibration, a stated U decides a point's digits, and not the procedure (ILAC P14)."""
    if issue.wording == "verification":
        return result
    points = (point for calibration in result.calibrations for point in calibration.points)
    with_u = {point.point for point in points if point.expanded_uncertainty_mk is not None}
    figures = {name: n for name, n in result.reporting.figures.items() if name not in with_u}
    return replace(result, reporting=replace(result.reporting, figures=figures))


def _bases(result: Result) -> tuple[PrintedBasis, ...]:
    return tuple(printed_basis(result, calibration) for calibration in result.calibrations)


def _stated_bases(
    result: Result, issue: Issue, bases: tuple[PrintedBasis, ...]
) -> tuple[PrintedBasis, ...]:
    """Return the bases that the lab prints. A verification's results stand on its regulation's."""
    if issue.letterhead.basis == "both":
        return bases
    wanted = result.method.basis if issue.wording == "verification" else issue.letterhead.basis
    return tuple(basis for basis in bases if basis.calibration.basis == wanted) or bases[:1]


def _require_agreement(result: Result, issue: Issue) -> None:
    if _VERDICTS.get(issue.kind, result.verdict) != result.verdict:
        verdict = message(f"checks.{result.verdict}")
        raise ArgumentError(
            message("certificate.wrong_kind", serial=result.serial, verdict=verdict)
        )
