"""Run files for tests: blocks of rows, written as text or as a workbook, and read back."""

import csv
import io
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

from sprtcal.errors import InputError
from sprtcal.runs.model import Dialect
from sprtcal.runs.reader import read_run

EXAMPLES = Path(__file__).parents[1] / "data" / "runs"
BLOCK_NAMES = ("Run", "Readings", "Thermometers", "Standards", "Previous", "Uncertainty")


def example_blocks(name):
    """Return an example's rows by block, with numbers as numbers and serials as text."""
    blocks = {}
    for row in csv.reader(io.StringIO((EXAMPLES / f"{name}.csv").read_text(encoding="utf-8"))):
        if len(row) == 1 and row[0] in BLOCK_NAMES:
            rows = blocks[row[0]] = []
        elif row:
            number = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?(e-?\d+)?")
            rows.append([float(cell) if number.fullmatch(cell) else cell for cell in row])
    return blocks


def workbook(sheets, edit=None):
    """Return an .xlsx with the rows of each sheet. `edit` may change the openpyxl workbook."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    if edit:
        edit(book)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def repacked(data, change, part="xl/worksheets/sheet1.xml"):
    """Return a zip with `change` applied to the bytes of one part."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w") as new:
        for name in old.namelist():
            content = change(old.read(name)) if name == part else old.read(name)
            new.writestr(name, content, zipfile.ZIP_DEFLATED, 1)
    return stream.getvalue()


def read(content, **dialect):
    """Read bytes, or text whose lines may be separated by " | "."""
    data = content.replace(" | ", "\n").encode() if isinstance(content, str) else content
    return read_run(data, "run", Dialect(**dialect))


def refusal(content, **dialect):
    """Return the message with which a file is refused."""
    with pytest.raises(InputError) as caught:
        read(content, **dialect)
    assert caught.value.text("zh") != caught.value.text("en")
    return str(caught.value)


def warnings(run):
    return "\n".join(warning.message for warning in run.warnings)


def column(run, name):
    return [getattr(reading, name) for reading in run.readings]


def content(run):
    """Return all that a run says, without where it says it."""
    readings = [reading[2:] for reading in run.readings]
    return run.details, readings, run.thermometers, run.standards, run.previous, run.budget
