"""What every page has around its content: the margins, the header, the footer, any watermark."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sprtcal._cached import cached_property
from sprtcal.documents.layout.pdf.lines import (
    Style,
    TextLine,
    height_of,
    stacked,
    unbroken,
    wrapped,
)
from sprtcal.documents.layout.pdf.pages import Page, Pager, Strip
from sprtcal.documents.layout.shapes import MUTED, Label, Shape, rule
from sprtcal.documents.layout.wording import Text, one_line, phrase, versions
from sprtcal.text import DocumentLanguage

_PAPERS = {"A4": (595.28, 841.89), "Letter": (612.0, 792.0)}
_SIDE = 54.0
_TOP = 34.0
_BOTTOM = 30.0
_CLEARANCE = 18.0  # between the content and the header or footer
_SMALL = Style(7.5, colour=MUTED)
_WATERMARK_COLOUR = "#e9e4e4"


@dataclass(frozen=True, kw_only=True)
class Paper:
    """The paper, and the texts that each page repeats."""

    paper: str
    language: DocumentLanguage
    title: Text
    reference: Text = ""  # the document's number, at the top right
    footnote: Text = ""
    watermark: Text = ""
    cover: bool = False  # the first page then does without the header

    @property
    def size(self) -> tuple[float, float]:
        """The paper's width and height."""
        return _PAPERS[self.paper]

    @property
    def left(self) -> float:
        """The margin on each side."""
        return _SIDE

    @property
    def width(self) -> float:
        """The width of the content."""
        return self.size[0] - 2 * _SIDE

    def pager(self) -> Pager:
        """Return an empty pager of the content's height."""
        return Pager(self._footer_top - self._header.height - _TOP - 2 * _CLEARANCE)

    def dressed(self, pages: Sequence[Page]) -> Iterator[Page]:
        """Yield whole pages, measured from the top of the paper."""
        top = _TOP + self._header.height + _CLEARANCE
        for number, page in enumerate(pages, start=1):
            yield [
                *([(0.0, self._watermark())] if self.watermark else []),
                *([] if self.cover and number == 1 else [(_TOP, self._header)]),
                *((top + down, strip) for down, strip in page),
                (self._footer_top, self._footer(number, len(pages))),
            ]

    def _small_print(self, text: Text, share: float) -> list[TextLine]:
        lines = unbroken(one_line(text, self.language), self.language, _SMALL)
        return wrapped(lines, share * self.width)

    @cached_property
    def _header(self) -> Strip:
        right = self._small_print(self.reference, 0.55)
        taken = max(line.width for line in right) / self.width
        left = self._small_print(self.title, 0.97 - taken)
        height = max(height_of(left), height_of(right)) + 3
        labels = [*stacked(left, 0, 0), *stacked(right, self.width, 0, anchor=1)]
        return Strip(height, [*labels, rule(0, self.width, height)])

    @cached_property
    def _footnote(self) -> list[TextLine]:
        return self._small_print(self.footnote, 0.62)

    @property
    def _footer_top(self) -> float:
        return self.size[1] - _BOTTOM - height_of(self._footnote)

    def _footer(self, page: int, pages: int) -> Strip:
        count = self._small_print(phrase("pdf.page", page=page, pages=pages), 1)
        shapes: list[Shape] = [rule(0, self.width, -3), *stacked(self._footnote, 0, 0)]
        return Strip(0, [*shapes, *stacked(count, self.width, 0, anchor=1)])

    def _watermark(self) -> Strip:
        text = " ".join(versions(self.watermark, self.language))
        x, y = self.width / 2 + 25, self.size[1] / 2 + 25
        return Strip(0, [Label(x, y, text, 96, _WATERMARK_COLOUR, True, anchor=0.5, angle=45)])
