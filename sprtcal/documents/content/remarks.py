"""The closing sections: remarks, statements, and what ties the document to the lab's records."""

from collections.abc import Iterator
from itertools import zip_longest

from sprtcal._version import VERSION
from sprtcal.acceptance.model import Result
from sprtcal.documents.content.blocks import Block, Column, Fields, Heading, Paragraph, Table
from sprtcal.documents.content.values import NONE
from sprtcal.documents.content.wording import Phrase, Text, phrase
from sprtcal.documents.issue import Issue, Replacement

# The warnings that a user of the results must know of. The others are advice to the technician.
_BEARING_ON_THE_RESULT = frozenset(
    {
        "no-depth",
        "no-current",
        "unequal-currents",
        "unusual-current",
        "typed-r-tpw",
        "not-a-water-cell",
        "uncertainty-non-uniqueness",
    }
)


def remarks(result: Result) -> list[Text]:
    """Return the run's own remarks, and the warnings that the document repeats."""
    warnings = dict.fromkeys(each for each in result.warnings if each.id in _BEARING_ON_THE_RESULT)
    return [*filter(None, [result.details.remarks]), *warnings]


def statements(issue: Issue) -> list[Text]:
    """Return the statements that every document carries, and then the lab's own."""
    letterhead = issue.letterhead
    english, chinese = letterhead.statements, letterhead.statements_zh
    if issue.language != "both":  # lists of unequal length are not translations line by line
        english = chinese = (chinese or english) if issue.language == "zh" else (english or chinese)
    return [
        phrase(f"certificate.only_this_{issue.wording}"),
        phrase(f"certificate.no_partial_copies{'_of_notice' if issue.kind == 'notice' else ''}"),
        *(Phrase(en, zh) for en, zh in zip_longest(english, chinese, fillvalue="") if en or zh),
    ]


def replacement_statement(replaces: Replacement) -> Phrase:
    """Return which document this one replaces, and why."""
    return phrase("certificate.replaces", number=replaces.number, reason=replaces.reason)


def closing_blocks(result: Result, issue: Issue) -> Iterator[Block]:
    """Yield the sections."""
    if items := remarks(result):
        yield Heading(phrase("certificate.remarks"))
        yield from (Paragraph(item, "item") for item in items)
    if issue.replaces and issue.replaces.changes:
        yield Heading(phrase("certificate.changes", number=issue.replaces.number))
        columns = [Column(phrase(f"certificate.{key}")) for key in ("item", "old", "new")]
        yield Table(columns, [[cell or NONE for cell in row] for row in issue.replaces.changes])
    yield Heading(phrase("certificate.statements"))
    yield from (Paragraph(item, "item") for item in statements(issue))
    yield Heading(phrase("certificate.origin"), level=2)
    software = phrase("certificate.software"), f"sprtcal {VERSION}"
    attached = phrase("certificate.attached"), phrase("certificate.attachments")
    yield Fields([software, attached, *hashes(issue)])


def hashes(issue: Issue) -> list[tuple[Text, str]]:
    """Return the hashes that tie the document to its run file and to the ledger."""
    rows = {"input_hash": issue.input_hash, "preceding_hash": issue.preceding_hash}
    return [(phrase(f"certificate.{key}"), text) for key, text in rows.items() if text]
