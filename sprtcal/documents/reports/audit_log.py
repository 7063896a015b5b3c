"""The readable parts of an audit export: the log as CSV and as a workbook, and the summary."""

import codecs
import datetime as dt
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from sprtcal.documents.layout.blocks import Block, Column, Fields, Heading, Paragraph, Table
from sprtcal.documents.layout.pdf.fonts import spelt_out
from sprtcal.documents.layout.pdf.report import report_pdf
from sprtcal.documents.layout.wording import Phrase, Text, joined, one_line, phrase, worded
from sprtcal.sheets.spreadsheet import Value, csv_bytes
from sprtcal.text import DocumentLanguage

MOST_LISTED = 200  # entries in the summary; the log has them all
MOST_DESCRIBED = 10


@dataclass(frozen=True, slots=True, kw_only=True)
class LogLine:
    """One ledger entry. The fields are the log's columns."""

    entry: int
    time: str
    event: str
    number: str
    status: str
    kind: str
    serial: str
    customer: str
    date: dt.date
    verdict: str
    due: dt.date | None
    person: str
    account: str
    software: str
    cites: str
    submission: int | None
    reason: str
    changes: Sequence[tuple[str, str, str]]
    relied_on: Sequence[str]
    files: Sequence[tuple[str, str]]  # what each is, and its path in the export
    previous: str
    hash: str
    edits: Sequence[Text] = ()  # of its run file


@dataclass(frozen=True, slots=True, kw_only=True)
class Summary:
    """What an export is of. `lines` are its first few entries."""

    lab: Text
    made: str
    software: str
    selection: Mapping[str, str]
    entries: int  # in the whole ledger
    head: str
    events: Counter[str]
    findings: Sequence[Text]
    warnings: Sequence[Text]
    lines: Sequence[LogLine]


_COLUMNS = tuple(field.name for field in fields(LogLine))
_LISTED = ("entry", "time", "event", "number", "status", "serial", "person")
_WIDTHS = {
    **dict.fromkeys(("time", "customer", "person", "account", "cites", "submission"), 27),
    **dict.fromkeys(("software", "reason", "changes", "relied_on", "files", "edits"), 45),
    **dict.fromkeys(("previous", "hash"), 68),
}
_FILE_ROLES = (
    "run",
    "original",
    "edits",
    "procedure",
    "lab",
    "earlier",
    "result",
    "document",
    "record",
)


def log_csv(lines: Iterable[LogLine]) -> Iterator[bytes]:
    """Yield the log as CSV, row by row. Its headings are the same in every language."""
    yield csv_bytes([_COLUMNS])
    yield from (csv_bytes([_row(line)]).removeprefix(codecs.BOM_UTF8) for line in lines)


def log_workbook(lines: Iterable[LogLine], language: DocumentLanguage) -> Iterator[bytes]:
    """Yield the log as a workbook, in pieces. Each entry is one line, and none is kept."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    book.properties.creator = "sprtcal"
    page = book.create_sheet(one_line(phrase("audit.log"), language).replace(" / ", " "))
    for index, name in enumerate(_COLUMNS, start=1):
        page.column_dimensions[get_column_letter(index)].width = _WIDTHS.get(name, 15)
    page.freeze_panes = "A2"
    headings = [_as_cell(page, one_line(phrase(f"audit.{name}"), language)) for name in _COLUMNS]
    for heading in headings:
        heading.font = Font(bold=True)
    page.append(headings)
    for line in lines:
        page.append([_as_cell(page, value) for value in _row(line)])
    with tempfile.TemporaryFile() as file:
        book.save(file)
        file.seek(0)
        yield from iter(lambda: file.read(1 << 16), b"")


def summary_pdf(summary: Summary, language: DocumentLanguage, paper: str) -> bytes:
    """Return the pages that an assessor reads first."""
    return report_pdf(phrase("audit.title"), list(_blocks(summary)), language, paper=paper)


def _as_cell(page: Any, value: Value) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if not isinstance(value, str) or not value:
        return value or None
    cell = WriteOnlyCell(page, _printable(value))
    cell.data_type = "s"  # or else "=…" is a formula
    return cell


def _printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def _row(line: LogLine) -> list[Value]:
    lists = {
        "changes": "; ".join(f"{label}: {old} → {new}" for label, old, new in line.changes),
        "relied_on": "; ".join(line.relied_on),
        "files": "; ".join(path for _, path in line.files),
        "edits": "; ".join(worded(edit, "en") for edit in line.edits),
    }
    return [lists.get(name, getattr(line, name)) for name in _COLUMNS]


def _blocks(summary: Summary) -> Iterator[Block]:
    chosen = [
        phrase(f"audit.by_{name}", value=_inked(text)) for name, text in summary.selection.items()
    ]
    events = [phrase("audit.count", event=_word(e), count=n) for e, n in summary.events.items()]
    yield Fields(
        [
            (phrase("audit.lab"), _inked(summary.lab)),
            (phrase("audit.made"), summary.made),
            (phrase("audit.software"), summary.software),
            (
                phrase("audit.selection"),
                phrase("audit.list", items=[*chosen] or [phrase("audit.all")]),
            ),
            (phrase("audit.contents"), phrase("audit.list", items=[*events] or ["0"])),
            (phrase("audit.ledger_entries"), str(summary.entries)),
            (phrase("audit.head"), summary.head),
        ]
    )
    yield Heading(phrase("audit.verification"))
    yield from (
        Paragraph(_inked(text), "strong") for text in (*summary.findings, *summary.warnings)
    )
    yield Paragraph(phrase("audit.proves"))
    if summary.lines:
        yield Heading(phrase("audit.log"))
        columns = [Column(phrase(f"audit.{name}")) for name in _LISTED]
        yield Table(columns, [[_cell(line, name) for name in _LISTED] for line in summary.lines])
    if summary.events.total() > len(summary.lines):
        yield Paragraph(phrase("audit.more", shown=len(summary.lines)), "note")
    if summary.events.total() <= MOST_DESCRIBED:
        for line in summary.lines:
            yield from _described(line)


def _described(line: LogLine) -> Iterator[Block]:
    yield Heading(phrase("audit.entry_title", id=line.entry, event=_word(line.event)), 2)
    shown = [n for n in _COLUMNS[1:] if getattr(line, n) and n not in ("event", "files")]
    rows = [(phrase(f"audit.{name}"), _cell(line, name)) for name in shown]
    for role in _FILE_ROLES:
        if paths := [path for own, path in line.files if own == role]:
            rows.append((phrase(f"audit.file_{role}"), _inked("\n".join(paths))))
    yield Fields(rows)


def _cell(line: LogLine, name: str) -> Text:
    if name == "edits":
        return _inked(joined(*line.edits, en="\n", zh="\n"))
    value = _row(line)[_COLUMNS.index(name)]
    if name in ("event", "status", "kind", "verdict") and value:
        return phrase(f"checks.{value}") if name == "verdict" else _word(str(value))
    return _inked(str(value or ""))


def _word(code: str) -> Text:
    return phrase(f"records.{code}")


def _inked(text: Text) -> Text:
    return Phrase(spelt_out(worded(text, "en")), spelt_out(worded(text, "zh")))
