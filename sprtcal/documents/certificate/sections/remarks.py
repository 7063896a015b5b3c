"""The closing sections: remarks, statements, and what ties the document to the lab's records."""

import re
from collections.abc import Iterator
from itertools import zip_longest

from sprtcal._version import VERSION
from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.issue import Issue, Replacement
from sprtcal.documents.layout.blocks import Block, Column, Fields, Heading, Paragraph, Table
from sprtcal.documents.layout.values import NONE
from sprtcal.documents.layout.wording import Phrase, Text, joined, phrase
from sprtcal.text.numbers import with_minus_signs

_LINK_DIGITS = 16  # of a hash: 64 bits
_NEGATIVE = re.compile(r"-?\d+\.\d+E-\d\d|-[\d.]+(E\+\d\d)?")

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
        "exact-fit",
        "cvd-shape",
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


def remarks_blocks(result: Result, issue: Issue) -> Iterator[Block]:
    """Yield the remarks, and what an amendment changes."""
    if items := remarks(result):
        yield Heading(phrase("certificate.remarks"))
        yield from (Paragraph(item, "item") for item in items)
    if issue.replaces and issue.replaces.changes:
        yield Heading(phrase("certificate.changes", number=issue.replaces.number))
        columns = [Column(phrase(f"certificate.{key}")) for key in ("item", "old", "new")]
        rows = [[_as_printed(cell) for cell in row] for row in issue.replaces.changes]
        yield Table(columns, rows)


def _as_printed(cell: str) -> str:
    return with_minus_signs(cell) if _NEGATIVE.fullmatch(cell) else cell or NONE


def statements_blocks(issue: Issue) -> Iterator[Block]:
    """Yield the statements, and in one line what ties the document to the lab's ledger."""
    yield Heading(phrase("certificate.statements"))
    yield from (Paragraph(item, "item") for item in statements(issue))
    link: Text = ""
    if issue.preceding_hash:
        start = issue.preceding_hash[:_LINK_DIGITS]
        link = phrase("certificate.link", start=start) if _has_precedent(issue) else _first_entry()
    yield Paragraph(joined(phrase("certificate.made_with", version=VERSION), link), "note")


def origin_blocks(issue: Issue) -> Iterator[Block]:
    """Yield the software, and the hashes in full."""
    yield Heading(phrase("certificate.origin"))
    rows: list[tuple[Text, Text]] = [
        (phrase("certificate.software"), f"sprtcal {VERSION}"),
        (phrase("certificate.attached"), phrase("certificate.attachments")),
        *hashes(issue),
    ]
    if issue.preceding_hash and not _has_precedent(issue):
        rows[-1] = rows[-1][0], _first_entry()
    yield Fields(rows)


def _has_precedent(issue: Issue) -> bool:
    return bool(issue.preceding_hash.strip("0"))  # a ledger begins with a hash of zeros


def _first_entry() -> Phrase:
    return phrase("certificate.first_entry")


def hashes(issue: Issue) -> list[tuple[Text, str]]:
    """Return the hashes that tie the document to its run file and to the ledger."""
    rows = {"input_hash": issue.input_hash, "preceding_hash": issue.preceding_hash}
    return [(phrase(f"certificate.{key}"), text) for key, text in rows.items() if text]
