import csv
import datetime as dt
import io

import openpyxl
import pytest

from sprtcal.sheets.spreadsheet import (
    Formula,
    OutputColumn,
    OutputSheet,
    csv_bytes,
    first_row,
    xlsx_bytes,
)

AWKWARD = ["=1+1", "#N/A", "00123", "+86 10", "@lab", "锌 <&> Ω", "two\nlines"]


def page(sheet):
    return openpyxl.load_workbook(io.BytesIO(xlsx_bytes([sheet]))).worksheets[0]


@pytest.mark.parametrize("text", AWKWARD)
def test_text_stays_text_in_a_workbook(text):
    written = page(OutputSheet("a", [text], [[text]], notes=[text]))
    for row in (1, 3, first_row(notes=1)):
        assert (written.cell(row, 1).value, written.cell(row, 1).data_type) == (text, "s")


def test_only_a_formula_is_one_and_a_number_keeps_its_digits():
    written = page(
        OutputSheet("a/b", [OutputColumn("x", "0.0"), "y"], [[25.48702345678, Formula("A2*2")]])
    )
    assert written.title == "a_b"
    assert (written["A2"].value, written["A2"].number_format) == (25.48702345678, "0.0")
    assert (written["B2"].value, written["B2"].data_type) == ("=A2*2", "f")


def test_rows_may_come_from_a_generator_of_any_length():
    written = page(OutputSheet("a", ["n"], ([n] for n in range(5003))))
    assert [row[0] for row in written.values] == ["n", *range(5003)]


def test_what_a_workbook_cannot_hold_does_not_spoil_it():
    noon = dt.datetime(2026, 1, 2, 12, tzinfo=dt.UTC)
    written = page(OutputSheet("a", ["x"], [["a\x00b", float("nan"), noon]]))
    assert [cell.value for cell in written[2]] == ["a\ufffdb", None, "2026-01-02T12:00:00+00:00"]


def test_a_csv_file_disarms_formulas_but_not_numbers():
    data = csv_bytes([["=1+1", " @a", "-1.5E-4", -2.5, None, "锌", dt.date(2026, 1, 2)]])
    assert data.startswith(b"\xef\xbb\xbf")
    assert list(csv.reader(io.StringIO(data.decode("utf-8-sig")))) == [
        ["'=1+1", "' @a", "-1.5E-4", "-2.5", "", "锌", "2026-01-02"]
    ]
