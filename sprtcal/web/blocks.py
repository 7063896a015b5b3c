"""A document's blocks made ready for `blocks.html`. The words and digits stay as they are."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from markupsafe import Markup

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.sections.checks import findings
from sprtcal.documents.certificate.sections.corrections import ratio_blocks
from sprtcal.documents.layout.blocks import Block, Column, Heading, Paragraph, Table
from sprtcal.documents.layout.columns import decimal_pads
from sprtcal.documents.layout.plots.drawing import plot_svg
from sprtcal.documents.layout.plots.plot import Plot
from sprtcal.documents.layout.wording import Text, phrase, worded
from sprtcal.documents.reports.log_plots import log_plot
from sprtcal.reduction.logs.model import Window
from sprtcal.runs.model import DocumentType
from sprtcal.text import Language, message
from sprtcal.web.wording import minus_signs, words
from sprtcal.workflow import reports

_SHARE = re.compile(r"(\d+) %")
_TONES = {
    "checks.pass": "good",
    "checks.fail": "bad",
    "checks.repeat": "warning",
    "checks.not_assessed": "warning",
    "certificate.departure": "warning",
}


@dataclass(frozen=True, slots=True)
class PageSection:
    """A heading and what stands under it."""

    title: Text
    blocks: list[Block] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Cell:
    """A table's cell. `pad` is set invisibly after a number, to line up the decimal points."""

    text: str
    align: str
    pad: str = ""
    percent: int | None = None  # of a limit
    tone: str = ""  # of a check's outcome


def sections(blocks: Iterable[Block]) -> list[PageSection]:
    """Part the blocks at each first-level heading."""
    found: list[PageSection] = []
    for block in blocks:
        if isinstance(block, Heading) and block.level == 1:
            found.append(PageSection(block.text))
        else:
            found = found or [PageSection("")]
            found[-1].blocks.append(block)
    return found


def cells(table: Table) -> list[tuple[Cell, ...]]:
    """Return a table's rows, in the reader's language."""
    columns = zip(table.columns, zip(*table.rows, strict=True), strict=False)
    return list(zip(*(_column(column, texts) for column, texts in columns), strict=True))


def align(column: Column) -> str:
    """Return how a column is set on a page: what was found in a check is a number too."""
    if column.title == phrase("certificate.share"):
        return "share"
    if column.title == phrase("certificate.outcome"):
        return "outcome"
    return "right" if column.align == "centre" else column.align


def _column(column: Column, texts: Sequence[Text]) -> list[Cell]:
    kind, said = align(column), [words(text) for text in texts]
    if kind == "number":
        return [Cell(text, kind, pad) for text, pad in zip(said, decimal_pads(said), strict=True)]
    if kind == "share":
        return [Cell(text, kind, percent=_percent(text)) for text in said]
    if kind == "outcome":
        tones = {words(phrase(key)): tone for key, tone in _TONES.items()}
        return [Cell(text, kind, tone=tones.get(text, "plain")) for text in said]
    return [Cell(text, kind) for text in said]


def _percent(text: str) -> int | None:
    return int(match[1]) if (match := _SHARE.fullmatch(text)) else None


def _svg(plot: Plot) -> Markup:
    """Return the plot for a wide window and for a narrow one. The style sheet shows one."""
    return Markup(plot_svg(plot) + plot_svg(plot, narrow=True))  # it escapes every text


FILTERS = {"cells": cells, "align": align, "svg": _svg, "kind": lambda b: type(b).__name__}


def result_sections(result: Result, wording: DocumentType, language: Language) -> list[PageSection]:
    """Return what `sprtcal reduce` shows, with the step to W and the diagnostic plots."""
    own = findings(result)
    found = sections(
        replace(each, text=minus_signs(worded(each.text, language)))
        if isinstance(each, Paragraph) and each.text in own
        else each
        for each in reports.full_report(result, language, wording)
    )
    for section in found:
        if section.title == phrase("certificate.corrections"):
            section.blocks.extend(ratio_blocks(result))
    drawn = [each.title for part in found for each in part.blocks if isinstance(each, Plot)]
    plots = [
        each
        for each in reports.diagnostics_report(result, language)
        if not (isinstance(each, Plot) and each.title in drawn)  # a PRT's stand by its residuals
    ]
    return [*found, PageSection(message("reports.diagnostics"), plots)] if plots else found


def log_figures(result: Result, language: Language) -> list[tuple[int, Window, Plot]]:
    """Return each log's place among the measurements, its window and its plot."""
    return [
        (place, each.window, plot)
        for place, each in enumerate(result.measurements)
        if each.window and (plot := log_plot(each, language))
    ]
