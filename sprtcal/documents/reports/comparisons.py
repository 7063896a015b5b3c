"""Comparisons as blocks: of two certificates, with En, and of cells."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Block, Fields, Heading, Paragraph, Table
from sprtcal.documents.layout.columns import numbers, table_of, words
from sprtcal.documents.layout.plots.plot import Axis, Plot, Series
from sprtcal.documents.layout.shapes import ACCENT, ALERT, MUTED
from sprtcal.documents.layout.values import NONE, signed, uncertainty
from sprtcal.documents.layout.wording import Phrase, Text, one_line, phrase
from sprtcal.errors import Caution
from sprtcal.reduction.comparisons.cells import CellDifference
from sprtcal.reduction.comparisons.certificates import Difference, Value
from sprtcal.reduction.model import Contribution
from sprtcal.runs.model import Basis
from sprtcal.storage.codec import to_data
from sprtcal.text import DocumentLanguage, Message, message
from sprtcal.text.numbers import decimals, significant, with_minus_signs

_FIRST_CELL = "#b97a00"


@dataclass(frozen=True, slots=True, kw_only=True)
class Origin:
    """Where one side of a comparison came from."""

    source: str  # a file's name, or a number in the ledger
    serial: str = ""
    number: str = ""
    date: dt.date | None = None
    imported: bool = False

    def words(self) -> Text:
        """Return it in a line."""
        names = dict.fromkeys(filter(None, (self.source, self.number, str(self.date or ""))))
        items: list[Text] = [*names, *[phrase("records.import")] * self.imported]
        return phrase("audit.list", items=items)


@dataclass(frozen=True, slots=True, kw_only=True)
class Comparison:
    """A minus B."""

    a: Origin
    b: Origin
    basis: Basis | None  # none where neither states one
    points: Sequence[Difference]
    warnings: tuple[Caution, ...] = ()

    @property
    def title(self) -> Message:
        """The report's."""
        return message("compare.title")

    def data(self) -> dict[str, Any]:
        """Return it as JSON data."""
        points = [
            {
                "point": each.a.point,
                "difference_mk": each.difference_mk,
                "expanded_uncertainty_mk": each.expanded_uncertainty_mk,
                "en": each.en,
                "agrees": each.agrees,
                "t90_k": each.a.t90_k,
                **{name: _value_data(v) for name, v in (("a", each.a), ("b", each.b))},
            }
            for each in self.points
        ]
        about = {"a": self.a, "b": self.b, "basis": self.basis, "warnings": self.warnings}
        return {"format": 1, "points": points, **to_data(about)}

    def blocks(self, language: DocumentLanguage) -> Iterator[Block]:
        """Yield what was compared, the table, the outcome and the plot."""
        serials = list[Text](dict.fromkeys(filter(None, (self.a.serial, self.b.serial))))
        yield Fields(
            [
                (phrase("audit.serial"), phrase("audit.list", items=serials or [NONE])),
                ("A", self.a.words()),
                ("B", self.b.words()),
                (phrase("compare.basis"), _basis_name(self.basis)),
            ]
        )
        yield self._table()
        if any(each.a.from_curve or each.b.from_curve for each in self.points):
            yield Paragraph(message("compare.from_curve"), "note")
        yield Paragraph(self.outcome(), "strong")
        names = [one_line(values.point_symbol(each.a.point), language) for each in self.points]
        rows = [
            (p.difference_mk, p.expanded_uncertainty_mk, p.agrees is False) for p in self.points
        ]
        yield _bars(message("compare.plot"), names, rows, language)

    def outcome(self) -> Message:
        """Return in a sentence whether they agree."""
        if failed := [each.a.point for each in self.points if each.agrees is False]:
            return message("compare.disagree", points=failed)
        unjudged = [each.a.point for each in self.points if each.agrees is None]
        if len(unjudged) == len(self.points):
            return message("compare.no_en")
        return message("compare.agree_but" if unjudged else "compare.agree", points=unjudged)

    def method(self) -> list[Message]:
        """Return how the figures come about."""
        return [message("compare.method")]

    def _table(self) -> Table:
        points = self.points
        ens = [signed(each.en, _en_places(each)) for each in points]
        return table_of(
            words(phrase("control.point"), [values.point_symbol(each.a.point) for each in points]),
            numbers("A", [_printed(each.a) for each in points]),
            numbers("B", [_printed(each.b) for each in points]),
            numbers("A − B\n/ mK", [signed(each.difference_mk) for each in points]),
            numbers("U(A)\n/ mK", [uncertainty(each.a.expanded_mk) for each in points]),
            numbers("U(B)\n/ mK", [uncertainty(each.b.expanded_mk) for each in points]),
            numbers("U(A − B)\n/ mK", [uncertainty(p.expanded_uncertainty_mk) for p in points]),
            numbers("En", ens),
            flagged=frozenset(place for place, each in enumerate(points) if each.agrees is False),
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class CellComparison:
    """Each cell of a run minus the first one of its point."""

    run: Origin
    cells: Sequence[CellDifference]
    warnings: tuple[Caution, ...] = ()

    @property
    def title(self) -> Message:
        """The report's."""
        return message("compare.cells_title")

    def data(self) -> dict[str, Any]:
        """Return it as JSON data."""
        return {"format": 1, **to_data({"cells": list(self.cells), "warnings": self.warnings})}

    def blocks(self, language: DocumentLanguage) -> Iterator[Block]:
        """Yield the table of differences, and each one's plot and budget."""
        serials = list[Text](dict.fromkeys(v.serial for c in self.cells for v in c.visits))
        yield Fields(
            [
                (phrase("compare.run"), self.run.words()),
                (phrase("audit.serial"), phrase("audit.list", items=serials)),
            ]
        )
        yield self._table()
        for each in self.cells:
            yield Heading(f"{each.point}: {_name(each.cell)} − {_name(each.against)}")
            yield _visits_plot(each, language)
            if each.budget:
                yield _budget_table(each.budget)
            if each.cancelled:
                names = list[Text](dict.fromkeys(map(_component, each.cancelled)))
                yield Paragraph(phrase("compare.cancelled", names=names), "note")

    def method(self) -> list[Message]:
        """Return how the figures come about."""
        return [message("compare.cells_method")]

    def _table(self) -> Table:
        cells = self.cells
        places = [_places(each.expanded_uncertainty_mk) for each in cells]
        factors = [decimals(c.coverage_factor, 2) if c.coverage_factor else NONE for c in cells]
        return table_of(
            words(phrase("control.point"), [values.point_symbol(each.point) for each in cells]),
            words(phrase("control.cell"), [_name(each.cell) for each in cells]),
            words(phrase("compare.against"), [_name(each.against) for each in cells]),
            numbers(
                phrase("compare.difference"),
                [signed(each.difference_mk, n) for each, n in zip(cells, places, strict=True)],
            ),
            numbers("U / mK", [uncertainty(each.expanded_uncertainty_mk) for each in cells]),
            numbers("k", factors),
            numbers(phrase("compare.stated"), [signed(each.stated_mk) for each in cells]),
            words(phrase("compare.basis"), [_basis_name(each.basis) for each in cells]),
        )


def comparison_report(
    found: Comparison | CellComparison, lab_name: Text, language: DocumentLanguage
) -> list[Block]:
    """Return the whole report: the comparison, its warnings and its method."""
    blocks: list[Block] = [Paragraph(lab_name, "strong")] if one_line(lab_name, language) else []
    blocks += found.blocks(language)
    if found.warnings:
        blocks.append(Heading(message("compare.warnings")))
        blocks += [Paragraph(Phrase(w.message, w.message_zh), "item") for w in found.warnings]
    return [*blocks, Heading(message("compare.how")), *map(Paragraph, found.method())]


def _value_data(value: Value) -> dict[str, object]:
    return {
        "value": value.value,
        "expanded_uncertainty_mk": value.expanded_mk,
        "from_curve": value.from_curve,
    }


def _name(cell: str) -> str:
    return cell or NONE


def _basis_name(basis: Basis | None) -> Text:
    return phrase(f"compare.basis_{basis or 'unstated'}")


def _printed(value: Value) -> str:
    mark = "*" * value.from_curve
    if value.is_ratio:
        return decimals(value.value, values.ratio_places(value.value)) + mark
    return f"{significant(value.value, 8)} Ω{mark}"


def _en_places(difference: Difference) -> int:
    """An En that fails must not print as 1.00."""
    size = abs(difference.en or 0)
    return next((n for n in range(2, 9) if difference.agrees or round(size, n) != 1), 9)


def _places(expanded_mk: float | None) -> int:
    return len(uncertainty(expanded_mk).partition(".")[2]) if expanded_mk else 2


def _component(line: Contribution) -> Text:
    return Phrase(line.component, line.component_zh or line.component)


def _budget_table(lines: Sequence[Contribution]) -> Table:
    return table_of(
        words(phrase("compare.component"), [_component(line) for line in lines]),
        words(phrase("compare.type"), [line.evaluation for line in lines]),
        numbers("u / mK", [decimals(line.standard_mk, 3) for line in lines]),
    )


def _zero(count: int, start: float = -0.5) -> Series:
    return Series(x=(start, start + count), y=(0, 0), style="dashed", colour=MUTED)


def _bars(
    title: Message,
    names: Sequence[str],
    rows: Sequence[tuple[float, float | None, bool]],
    language: DocumentLanguage,
) -> Plot:
    """Draw each difference with its U. One whose bar misses zero has failed."""
    series = [_zero(len(rows))]
    for failed, colour in ((False, ACCENT), (True, ALERT)):
        if own := [(n, mk, u or 0.0) for n, (mk, u, bad) in enumerate(rows) if bad == failed]:
            x, y, errors = zip(*own, strict=True)
            label = "|En| > 1" if failed else ""
            series.append(
                Series(x=x, y=y, errors=errors, style="points", colour=colour, label=label)
            )
    return Plot(
        title=one_line(title, language),
        x=Axis(label=one_line(phrase("control.point"), language), names=names),
        y=Axis(label="A − B / mK", include_zero=True),
        series=series,
    )


def _visits_plot(found: CellDifference, language: DocumentLanguage) -> Plot:
    """Draw every visit to both cells, and after them the difference with its U."""
    count = len(found.visits)
    series = [_zero(count + 1)]
    for cell, colour in ((found.against, _FIRST_CELL), (found.cell, ACCENT)):
        own = [(n, v.difference_mk) for n, v in enumerate(found.visits) if v.cell == cell]
        x, y = zip(*own, strict=True)
        series.append(Series(x=x, y=y, label=_name(cell), style="points", colour=colour))
    mean = Series(
        x=[count],
        y=[found.difference_mk],
        errors=[found.expanded_uncertainty_mk or 0.0],
        names=[with_minus_signs(signed(found.difference_mk))],
        label=one_line(message("compare.mean"), language),
        style="points",
        colour=ALERT,
    )
    return Plot(
        title=one_line(message("compare.cells_plot", against=_name(found.against)), language),
        x=Axis(
            label=one_line(message("compare.visit"), language),
            names=[*map(str, range(1, count + 1)), "Δ"],
        ),
        y=Axis(label="mK", include_zero=True),
        series=[*series, mean],
    )
