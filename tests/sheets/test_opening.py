import datetime as dt
import gc
import io
import re
import shutil
import subprocess
import zipfile

import openpyxl
import pytest
from openpyxl.worksheet.datavalidation import DataValidation

from sprtcal.errors import InputError
from sprtcal.sheets.cells import UnsavedFormula
from sprtcal.sheets.containers import grid
from sprtcal.sheets.opening import read_sheets
from tests.runs.files import column, read, refusal, repacked, warnings, workbook

TABLE = [["Point", "R"], ["TPW", 25.5]]


def cells(data):
    return [row.cells for row in read_sheets(data, "file")[0].rows]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(("T (°C),Müller", name) for name in ("utf-8", "utf-8-sig", "cp1252", "utf-16-be")),
        ("Größe,µ", "cp1252"),
        ("Société,€", "cp1252"),
        *(("温度（℃）,张堃", name) for name in ("gb18030", "utf-16", "utf-32")),
        ("R (Ω),T (℃)", "gb18030"),
        ("Point,锌", "gb18030"),
        ("Point,пример", "utf-8"),
    ],
)
def test_encodings(text, encoding):
    assert cells(text.encode(encoding)) == [text.split(",")]


@pytest.mark.parametrize(
    "text",
    [
        "T;R\r0,01;25,5\r",
        "T\tR\r\n0,01\t25,5",
        'T, R\n"0,01", "25,5"\n',
        "sep=|\nT|R\n0,01|25,5\n",
    ],
)
def test_separators_and_line_ends(text):
    assert cells(text.encode()) == [["T", "R"], ["0,01", "25,5"]]


def test_a_single_column_keeps_its_decimal_commas():
    assert cells(b"R\n25,5\n26\n") == [["R"], ["25,5"], ["26"]]


def test_the_separator_need_not_show_in_the_first_lines():
    assert cells(b"a\n" * 400 + b"b,c\n")[-1] == ["b", "c"]


def test_a_stray_quotation_mark_does_not_swallow_readings():
    assert "cell C2: A quotation mark" in refusal('Point,R,Note | TPW,25.5,"new | Zn,65.512,')
    assert column(read('Point,R,Note | TPW,25.5,"new | cell"'), "note") == ["new\ncell"]


def awkward(book):
    sheet = book.active
    sheet["A1"].number_format, sheet["B1"].number_format = "00000", "0.0%"
    sheet["F1"].number_format = '0.0" mm"'
    sheet["C2"].font = openpyxl.styles.Font(strike=True)
    for cell in ("A1", "B1", "C1", "D1", "E1", "F1", "G1", "H1", "I1"):  # prompts are not cells
        sheet.add_data_validation(DataValidation(sqref=cell, prompt=cell * 120))
    sheet.merge_cells("A2:A3")
    sheet.row_dimensions[3].hidden = True


AWKWARD = [
    [123, 0.455, dt.date(2026, 3, 2), dt.datetime(2026, 3, 2, 14, 5), dt.time(14, 5), 26.5, "007"],
    ["锌  & <b>", "=1/0", "=2*3", '=""'],
    ["", 25.395759412],
]


@pytest.fixture(scope="module", params=["xlsx", "xls", "ods"])
def saved_by_libreoffice(request, tmp_path_factory):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    folder = tmp_path_factory.getbasetemp() / "libreoffice"
    folder.mkdir(exist_ok=True)
    (folder / "in.xlsx").write_bytes(workbook({"Data": AWKWARD}, awkward))
    command = ["soffice", f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    command += ["--convert-to", request.param, "--outdir", "out", "in.xlsx"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return (folder / "out" / f"in.{request.param}").read_bytes()


def test_each_kind_of_workbook_gives_the_same_cells(saved_by_libreoffice):
    (sheet,) = read_sheets(saved_by_libreoffice, "wrong.csv")
    assert [[cell for _, cell in row.filled()] for row in sheet.rows] == [
        ["00123", "45.5%", "2026-03-02", "2026-03-02 14:05:00", "14:05:00", "26.5 mm", "007"],
        ["锌  & <b>", "#DIV/0!", 6.0],
        ["锌  & <b>", 25.395759412],
    ]
    assert (sheet.name, sheet.hidden_rows, sheet.struck_rows) == ("Data", {3}, {2})


def test_a_damaged_workbook_of_each_kind_is_refused(saved_by_libreoffice):
    data = saved_by_libreoffice
    for end in range(8, len(data), len(data) // 40):
        for damaged in (data[:end], data[:end] + b"\xff\xff\xff\x7f" + data[end + 4 :]):
            assert refusal(damaged).startswith("run")


def test_a_formula_that_no_spreadsheet_has_calculated_is_not_a_blank_or_a_zero():
    data = workbook({"Readings": [*TABLE, ["Zn", "=0.6547*100"]]})
    with_zero = repacked(data, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", xml))
    assert cells(data)[2] == cells(with_zero)[2] == ["Zn", UnsavedFormula.UNSAVED]
    assert "sheet 'Readings', cell B3: Resistance: This is a formula with no" in refusal(data)


def test_dates_of_a_workbook_that_counts_from_1904():
    def from_1904(book):
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904

    assert cells(workbook({"A": [[dt.date(2026, 3, 2)]]}, from_1904)) == [["2026-03-02"]]


def test_a_sheet_with_prefixes_no_addresses_and_a_wrong_size():
    xml = (
        b'<x:worksheet xmlns:x="x"><x:dimension ref="A1"/><x:sheetData><x:row><x:c t="inlineStr">'
        b"<x:is><x:r><x:t>T</x:t></x:r><x:r><x:t>PW</x:t></x:r><x:rPh><x:t>no</x:t></x:rPh></x:is>"
        b"</x:c><x:c/><x:c><x:v>25.5</x:v></x:c></x:row></x:sheetData></x:worksheet>"
    )
    assert cells(repacked(workbook({"A": TABLE}), lambda _: xml)) == [["TPW", "", 25.5]]


def test_hidden_rows_are_read_with_a_warning():
    def hide(book):
        book.active.row_dimensions[2].hidden = True

    run = read(workbook({"Readings": TABLE}, hide))
    assert len(run.readings) == 1
    assert "Hidden rows were read like any other: 2." in warnings(run)


def test_formatting_and_a_note_far_from_the_table_are_ordinary():
    def stray(book):
        book.active["XFD1048576"] = "see the log book"
        book.active["B1048575"].number_format = "0.000"

    assert len(read(workbook({"Readings": TABLE}, stray)).readings) == 1


def test_rows_that_are_only_formatted_leave_the_others_in_place():
    def formatted(book):
        book.active["A3"].number_format = book.active["A4"].number_format = "0.00"
        book.active.row_dimensions[2].height = 30

    (sheet,) = read_sheets(workbook({"A": [["a"], [], [], ["", 1]]}, formatted), "file")
    assert sheet.rows == [(1, ["a"]), (4, ["", 1])]


def declaring_gigabytes():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as bomb:
        bomb.writestr("xl/workbook.xml", b"")
        bomb.getinfo("xl/workbook.xml").file_size = 3_000_000_000
    return stream.getvalue()


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: b"x" * 50_000_001, "50 MB"),
        (declaring_gigabytes, "500 MB"),
        (lambda: b"1," * 201, "200 columns"),
        (lambda: b"1,1\n" + b"," * 20_000, "200 columns"),
        (lambda: workbook({"A": [[1] * 150, [""] * 150 + [1] * 51]}), "200 columns"),
        (lambda: b"a,b\nc," + b"x" * 2001, "cell B2: The cell holds more than the limit of 2,000"),
        (lambda: b"x" * 200_000, "2,000 characters"),
        (lambda: workbook({"A": [["x" * 2001]]}), "cell A1: The cell holds more"),
        (lambda: b"SN,Point,R" + b"".join(b"\nA%d,TPW,25.5" % n for n in range(1001)), "1,000 th"),
        (lambda: b"", "empty"),
        (lambda: b"%PDF-1.7", "not a spreadsheet"),
        (lambda: bytes(range(256)) * 9, "not a spreadsheet"),
        (lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (lambda: repacked(workbook({"A": TABLE}), lambda x: b"<!DOCTYPE a []>" + x), "damaged"),
    ],
)
def test_a_file_past_a_limit_or_of_another_kind_is_refused(make, said):
    assert said in refusal(make())


def test_a_refusal_leaves_the_cycle_collector_running():
    refusal(b"")
    assert gc.isenabled()


def test_a_file_just_within_the_limits_is_read():
    assert len(cells(b"1," * 199 + b"x" * 2000 + b"," * 900)[0]) == 1100


def test_the_limit_on_rows_counts_those_that_hold_something(monkeypatch):
    monkeypatch.setattr(grid, "MOST_ROWS", 3)
    assert len(cells(b"1\n,\n\n2\n3\n")) == 3
    with pytest.raises(InputError, match=r"row 4: .* limit of 3 rows"):
        read_sheets(b"1\n2\n3\n4\n", "file")
