"""The validation report, for a lab to sign and file."""

import math
from collections.abc import Iterator

from sprtcal.documents.layout.blocks import (
    Block,
    Column,
    Fields,
    Heading,
    Paragraph,
    Signatures,
    Table,
)
from sprtcal.documents.layout.pdf.report import report_pdf
from sprtcal.documents.layout.wording import Text, phrase
from sprtcal.text import DocumentLanguage, Message, message
from sprtcal.text.numbers import decimals, scientific
from sprtcal.validation.case import CaseOutcome, Topic, Validation

_MOST_FAILURES_IN_FRONT = 5  # all of them stand out in their own tables


def validation_pdf(validation: Validation, language: DocumentLanguage) -> bytes:
    """Return the report: the conclusion and the signatures first, then every case."""
    blocks = [*_front(validation), *(b for topic in validation.topics for b in _cases(topic))]
    return report_pdf(message("validation.title"), blocks, language)


def _front(validation: Validation) -> Iterator[Block]:
    yield Paragraph(conclusion(validation), "strong")
    for outcome in validation.failures[:_MOST_FAILURES_IN_FRONT]:
        yield Paragraph(failure(outcome), "item")
    yield _installation(validation)
    yield summary(validation)
    yield Paragraph(message("validation.method"))
    yield Paragraph(message("validation.scope"))
    yield Signatures([(message(f"validation.{role}"), "") for role in ("run_by", "approved_by")])


def _installation(validation: Validation) -> Fields:
    copy = validation.installation
    libraries = (f"{name} {number or NO_VALUE}" for name, number in copy.libraries.items())
    rows = {
        "software": f"sprtcal {copy.version}",
        "python": copy.python,
        "libraries": ", ".join(libraries),
        "platform": copy.platform,
        "computer": copy.computer,
        "time": validation.time.isoformat(sep=" "),
    }
    return Fields([(message(f"validation.{label}"), value) for label, value in rows.items()])


def _cases(topic: Topic) -> Iterator[Block]:
    outcomes = topic.outcomes
    sources = dict.fromkeys(outcome.source for outcome in outcomes if outcome.source)
    marks = {source: f"[{number}]" for number, source in enumerate(sources, 1)}
    titles = ("case", "source", "expected", "obtained", "tolerance", "outcome")
    yield Heading(topic.title)
    yield Paragraph(message(f"validation.about_{topic.name}"))
    yield Table(
        [Column(message(f"validation.{title}")) for title in titles],
        [_row(outcome, marks.get(outcome.source, "")) for outcome in outcomes],
        frozenset(place for place, outcome in enumerate(outcomes) if not outcome.passed),
    )
    yield from (Paragraph(f"{mark} {source}", "note") for source, mark in marks.items())


def _row(outcome: CaseOutcome, mark: str) -> list[Text]:
    name = full_name(outcome) if outcome.cause is None else failure(outcome)
    return [name, mark, *figures(outcome), ending(passed=outcome.passed)]


NO_VALUE = "–"
_PLAIN_FROM, _PLAIN_BELOW = 1e-3, 1e7  # other sizes are printed in E notation
_MOST_FIGURES = 12


def conclusion(validation: Validation) -> Message:
    """Return the sentence that says whether the installation passed."""
    total, failed = sum(len(t.outcomes) for t in validation.topics), len(validation.failures)
    return message(f"validation.{'failed' if failed else 'passed'}", total=total, failed=failed)


def summary(validation: Validation) -> Table:
    """Return a line for each topic."""
    topics = validation.topics
    counts = (Column(message(f"validation.{key}"), "number") for key in ("cases", "values", "bad"))
    return Table(
        [Column(message("validation.topic")), *counts, Column(message("validation.outcome"))],
        [
            [
                topic.title,
                str(len(topic.outcomes)),
                str(sum(outcome.values for outcome in topic.outcomes)),
                str(len(topic.failures)),
                ending(passed=not topic.failures),
            ]
            for topic in topics
        ],
        frozenset(place for place, topic in enumerate(topics) if topic.failures),
    )


def ending(*, passed: bool) -> Message:
    """Return the word for a case's outcome, which is not that of a thermometer's check."""
    return message("validation.agrees" if passed else "validation.differs")


def failure(outcome: CaseOutcome) -> Text:
    """Return one sentence on a case that did not pass."""
    if outcome.cause is not None:
        return phrase("validation.raised", name=outcome.name, cause=outcome.cause)
    expected, obtained, tolerance = figures(outcome)
    key = "validation.wrong" if outcome.tolerance is None else "validation.out_of_tolerance"
    return phrase(
        key, name=full_name(outcome), expected=expected, obtained=obtained, tolerance=tolerance
    )


def full_name(outcome: CaseOutcome) -> Text:
    """Return the case's name with its unit, and which of its values is shown."""
    name = outcome.name
    if outcome.unit:
        name = phrase("validation.in_unit", name=name, unit=outcome.unit)
    if outcome.values > 1:
        name = phrase("validation.worst_of", name=name, count=outcome.values)
    return phrase("validation.at", name=name, at=outcome.at) if outcome.at else name


def figures(outcome: CaseOutcome) -> tuple[Text, Text, Text]:
    """Return what was expected and obtained, to a tenth of the tolerance, and the tolerance."""
    tolerance = outcome.tolerance
    expected, obtained = (_shown(v, tolerance or 0) for v in (outcome.expected, outcome.obtained))
    return expected, obtained, NO_VALUE if tolerance is None else _shown(tolerance, tolerance)


def _shown(value: float | Message | None, tolerance: float) -> Text:
    if value is None or isinstance(value, Message):
        return value or NO_VALUE
    if not value or not tolerance:
        return f"{value:.{_MOST_FIGURES}g}"
    first, last = math.floor(math.log10(abs(value))), math.floor(math.log10(tolerance)) - 1
    count = min(max(first - last + 1, 2), _MOST_FIGURES)
    if _PLAIN_FROM <= abs(value) < _PLAIN_BELOW:
        return decimals(value, max(count - first - 1, 0))
    return scientific(value, count)
