"""The validation report, for a lab to sign and file."""

from collections.abc import Iterator

from sprtcal.documents.content.blocks import (
    Block,
    Column,
    Fields,
    Heading,
    Paragraph,
    Signatures,
    Table,
)
from sprtcal.documents.content.wording import Text
from sprtcal.documents.pdf.report import report_pdf
from sprtcal.documents.validation import wording
from sprtcal.documents.validation.model import Outcome, Topic, Validation
from sprtcal.text import DocumentLanguage, message

_MOST_FAILURES_IN_FRONT = 5  # all of them stand out in their own tables


def validation_pdf(validation: Validation, language: DocumentLanguage) -> bytes:
    """Return the report: the conclusion and the signatures first, then every case."""
    blocks = [*_front(validation), *(b for topic in validation.topics for b in _cases(topic))]
    return report_pdf(message("validation.title"), blocks, language)


def _front(validation: Validation) -> Iterator[Block]:
    yield Paragraph(wording.conclusion(validation), "strong")
    for outcome in validation.failures[:_MOST_FAILURES_IN_FRONT]:
        yield Paragraph(wording.failure(outcome), "item")
    yield _installation(validation)
    yield wording.summary(validation)
    yield Paragraph(message("validation.method"))
    yield Paragraph(message("validation.scope"))
    yield Signatures([(message(f"validation.{role}"), "") for role in ("run_by", "approved_by")])


def _installation(validation: Validation) -> Fields:
    copy = validation.installation
    libraries = (f"{name} {number or wording.NO_VALUE}" for name, number in copy.libraries.items())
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


def _row(outcome: Outcome, mark: str) -> list[Text]:
    name = wording.full_name(outcome) if outcome.cause is None else wording.failure(outcome)
    return [name, mark, *wording.figures(outcome), wording.ending(passed=outcome.passed)]
