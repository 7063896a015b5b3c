"""A cell is read as it looks, in each kind of workbook."""

import datetime as dt
import io
import re
import shutil
import struct
import subprocess
import zipfile

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from sprtcal.sheets.cells import CellError, read_text
from sprtcal.sheets.numbers import read_number
from sprtcal.sheets.opening import read_sheets
from tests.runs.files import column, read, refusal, repacked, workbook


def struck(text):
    return TextBlock(InlineFont(strike=True), text)


def raised(text):
    return TextBlock(InlineFont(vertAlign="superscript"), text)


PARTS = [
    (["LS-00", struck("24"), "42"], "LS-002\u03364\u033642"),
    (["10", raised("4")], "10⁴"),
    (["1.2×10", raised("-4")], "1.2×10⁻⁴"),
    (["H", TextBlock(InlineFont(vertAlign="subscript"), "2"), "O"], "H2O"),
    ([TextBlock(InlineFont(b=True), "25."), "5124"], "25.5124"),
    ([struck("old"), TextBlock(InlineFont(strike=True, b=True), "er")], "older"),
]
FORMATS = [
    (45, '[Blue]0" mm"', "45 mm"),
    (-0.11, '0.00" mK";[Red]-0.00" mK"', "-0.11 mK"),
    (1234.5, '#,##0.0" mm"', "1234.5 mm"),
    (45, '[<1]0.00" m";0" cm"', "45 cm"),
    (0.45, '[<1]0.00" m";0" cm"', "0.45 m"),
    (25.5, "0.0 [$Ω-409]", "25.5 Ω"),
    (25.5, '0.00E+00" Ω"', "25.5 Ω"),
    (25500, '0.0," kΩ"', "25.5 kΩ"),
    (14.7, '0.0" psi"', "14.7 psi"),
    (2, '0" years"', "2 years"),
    (500, '">"0" MΩ"', ">500 MΩ"),
    (42, '"LS-"0000', "LS-0042"),
    (25.5, '0.0" as read"', 25.5),
    (25 / 24, "[h]:mm:ss", "25:00:00"),
    (49.5 / 24, "[mm]:ss", "49:30:00"),
    (2 / 24, "[h]:mm:ss", "02:00:00"),
]


def dressed(book):
    for row, (parts, _) in enumerate(PARTS, start=1):
        book["Parts"].cell(row, 1).value = CellRichText(*parts)
    for row, (_, code, _) in enumerate(FORMATS, start=1):
        book["Formats"].cell(row, 1).number_format = code


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """The workbook as openpyxl writes it and, where there is LibreOffice, as that saves it."""
    data = workbook({"Parts": [], "Formats": [[value] for value, _, _ in FORMATS]}, dressed)
    folder = tmp_path_factory.getbasetemp() / "libreoffice"
    folder.mkdir(exist_ok=True)
    (folder / "looks.xlsx").write_bytes(data)

    def saved(kind):
        if kind == "openpyxl":
            return data
        if not shutil.which("soffice"):
            pytest.skip("LibreOffice is not installed")
        if not (path := folder / "out" / f"looks.{kind}").exists():
            command = ["soffice", f"-env:UserInstallation={(folder / 'profile').as_uri()}"]
            command += ["--headless", "--convert-to", kind, "--outdir", "out", "looks.xlsx"]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return path.read_bytes()

    return saved


@pytest.mark.parametrize("kind", ["openpyxl", "xlsx", "xls", "ods"])
def test_fonts_and_formats_that_change_a_meaning_are_kept(books, kind):
    parts, formats = read_sheets(books(kind), "file")
    assert [row.cells[0] for row in parts.rows] == [seen for _, seen in PARTS]
    assert parts.struck_rows == {len(PARTS)}
    assert [row.cells[0] for row in formats.rows] == [seen for _, _, seen in FORMATS]


def test_a_power_of_ten_is_a_number_and_a_footnote_mark_is_no_digit():
    assert read_number("1×10⁴ MΩ") == (10_000, "MΩ")
    assert read_number("20⁰C") == (20, "°C")
    for text in ("10⁴", "25.5¹", "25.4\u03365"):
        with pytest.raises(CellError):
            read_number(text)
    with pytest.raises(CellError, match="In 'LS-002442', the part '24' is struck through"):
        read_text(PARTS[0][1])


@pytest.mark.parametrize(
    ("place", "parts"), [("B1", PARTS[0][0]), ("B4", ["25.", struck("4"), "5"])]
)
def test_a_run_with_a_partly_struck_value_is_refused_at_that_cell(place, parts):
    rows = [["Serial", "LS-1"], ["Point", "R"], ["TPW", 25.5], ["", 25.5]]
    data = workbook({"A": rows}, lambda book: book["A"].__setitem__(place, CellRichText(*parts)))
    assert re.search(f"cell {place}: .* is struck through", refusal(data))


def test_elapsed_times_run_past_a_day():
    run = read("Date: 2026-03-02 | Point,R,Time | TPW,25.5,23:00:00 | ,25.5,24:00 | ,25.5,49:30:15")
    expected = [(3, 2, 23, 0, 0), (3, 3, 0, 0, 0), (3, 4, 1, 30, 15)]
    assert column(run, "time") == [dt.datetime(2026, *moment) for moment in expected]


def with_rows(xml):
    def change(old):
        return re.sub(rb"<sheetData.*</sheetData>", f"<sheetData>{xml}</sheetData>".encode(), old)

    (sheet,) = read_sheets(repacked(workbook({"A": [[1]]}), change), "file")
    return {row.number: row.cells for row in sheet.rows}


@pytest.mark.parametrize("inside", ["<v>7</v><is><t>1842</t></is>", "<is><t>1842</t></is><v>7</v>"])
def test_an_inline_string_takes_the_place_of_a_stored_value(inside):
    assert with_rows(f'<row r="1"><c t="inlineStr">{inside}</c></row>') == {1: ["1842"]}


def test_a_row_with_no_number_follows_an_empty_one():
    xml = '<row r="1"><c><v>1</v></c></row><row r="4"/><row r="7"/><row><c><v>2</v></c></row>'
    assert with_rows(xml) == {1: [1], 8: [2]}


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def test_the_workbooks_parts_are_found_by_their_links():
    with zipfile.ZipFile(io.BytesIO(workbook({"A": [["a", 1]]}))) as old:
        parts = {name: old.read(name) for name in old.namelist()}

    def moved(text):
        return text.replace(b"xl/", b"book/").replace(b"workbook.xml", b"main.xml")

    data = zipped({moved(name.encode()).decode(): moved(part) for name, part in parts.items()})
    assert read_sheets(data, "file")[0].rows[0].cells == ["a", 1]


def ods_cell(attributes, inside):
    cell = f"<table:table-cell {attributes}>{inside}</table:table-cell>"
    content = f"<table:table><table:table-row>{cell}</table:table-row></table:table>"
    return read_sheets(zipped({"content.xml": content}), "file")[0].rows[0].cells[0]


def test_an_ods_cell_is_its_stored_string_and_never_a_drawings_label():
    stored = 'office:value-type="string" office:string-value="1842"'
    assert ods_cell(stored, "") == ods_cell(stored, "<text:p>No. 1842</text:p>") == "1842"
    for shape in ("rect", "ellipse", "line", "g", "caption"):
        label = f"<draw:{shape}><text:p>see note</text:p></draw:{shape}>"
        assert ods_cell('office:value-type="string"', f"{label}<text:p>Zn</text:p>") == "Zn"


@pytest.mark.parametrize("part", ["content.xml", "encrypted-package"])
def test_an_ods_with_a_password_is_called_that(part):
    manifest = "<manifest:manifest><manifest:encryption-data/></manifest:manifest>"
    data = zipped({part: bytes(range(256)), "META-INF/manifest.xml": manifest})
    assert "protected by a password" in refusal(data)


def test_an_xls_with_a_password_is_called_that(books):
    data = books("xls")
    second_record = data.index(struct.pack("<4H", 0x0809, 16, 0x0600, 5)) + 20
    locked = data[:second_record] + struct.pack("<H", 0x002F) + data[second_record + 2 :]
    assert "protected by a password" in refusal(locked)
