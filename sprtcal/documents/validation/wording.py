"""A validation's findings in words, as the report and the terminal both give them."""

import math

from sprtcal.documents.content.blocks import Column, Table
from sprtcal.documents.content.wording import Text, phrase
from sprtcal.documents.validation.model import Outcome, Validation
from sprtcal.text import Message, message
from sprtcal.text.numbers import decimals, scientific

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


def failure(outcome: Outcome) -> Text:
    """Return one sentence on a case that did not pass."""
    if outcome.cause is not None:
        return phrase("validation.raised", name=outcome.name, cause=outcome.cause)
    expected, obtained, tolerance = figures(outcome)
    key = "validation.wrong" if outcome.tolerance is None else "validation.out_of_tolerance"
    return phrase(
        key, name=full_name(outcome), expected=expected, obtained=obtained, tolerance=tolerance
    )


def full_name(outcome: Outcome) -> Text:
    """Return the case's name with its unit, and which of its values is shown."""
    name = outcome.name
    if outcome.unit:
        name = phrase("validation.in_unit", name=name, unit=outcome.unit)
    if outcome.values > 1:
        name = phrase("validation.worst_of", name=name, count=outcome.values)
    return phrase("validation.at", name=name, at=outcome.at) if outcome.at else name


def figures(outcome: Outcome) -> tuple[Text, Text, Text]:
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
