import io
import zipfile

import openpyxl
import pytest

from sprtcal.errors import InputError, Location
from sprtcal.runs.editing import with_readings_set
from sprtcal.runs.reader import read_run
from sprtcal.sheets.containers.xlsx_editing import as_xlsx
from sprtcal.sheets.editing import edited
from sprtcal.sheets.opening import read_sheets
from tests.simulate import RUNS, SAMPLES


def at(row, column=0, sheet=""):
    return Location("run", sheet, row, column)


def test_a_text_file_keeps_every_other_byte():
    data = 'sep=;\r\nA;B\r\n"锌;\r\nx"; 1,50\r\n\r\nSn;2,5'.encode("gb18030")
    new = edited(data, "run", {at(1, 4): "C", at(2, 3): 0.25}, {at(4): [["a;b", 1.5]]}).data
    assert new.decode("gb18030") == (
        'sep=;\r\nA;B;;C\r\n"锌;\r\nx"; 1,50;0,25\r\n\r\nSn;2,5\r\n"a;b";1,5\r\n'
    )


def test_a_first_line_that_only_begins_like_a_separator_line_is_a_row():
    new = edited(b"Sep=September,x\n1,2\n3,4\n", "run", {at(2, 1): 9.0}).data
    assert new == b"Sep=September,x\n9,2\n3,4\n"


def test_text_that_the_encoding_lacks_is_kept_and_a_formula_stays_text():
    new = edited("°C,b\n1,2\n".encode("cp1252"), "run", {at(2, 1): "锌", at(2, 2): "=A1"}).data
    assert new.decode("utf-8-sig") == "°C,b\n锌,'=A1\n"


def test_formulas_follow_their_rows_and_keep_their_saved_values():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    sheet = book.active
    sheet.title = "My data"
    for row in ([1.5], [2.5], ['=LOG10(A2)+SUM(A1:A2)&"A2"']):
        sheet.append(row)
    sheet["A2"].number_format = "0.000"
    sheet.merge_cells("B2:C3")
    book.create_sheet("Other")["A2"] = "='My data'!$A$2+A2"
    book.save(stream)
    saved = io.BytesIO()
    with zipfile.ZipFile(stream) as old, zipfile.ZipFile(saved, "w") as new:
        for name in old.namelist():
            new.writestr(
                name,
                old.read(name)
                .replace(b"<v />", b"<v/>")
                .replace(b"<v></v>", b"<v/>")
                .replace(b"<v/>", b"<v>7</v>"),
            )
    cells, rows = {at(2, 1, "My data"): 3.5}, {at(1, 0, "My data"): [["=<x>", 9.0]]}
    data = edited(saved.getvalue(), "run", cells, rows).data
    book = openpyxl.load_workbook(io.BytesIO(data))
    sheet = book["My data"]
    assert [cell.value for cell in sheet["A"]] == [1.5, "=<x>", 3.5, '=LOG10(A3)+SUM(A1:A3)&"A2"']
    assert (sheet["A2"].data_type, sheet["A3"].number_format) == ("s", "0.000")
    assert str(sheet.merged_cells) == "B3:C4"
    assert book["Other"]["A2"].value == "='My data'!$A$3+A2"
    assert read_sheets(data, "run")[0].rows[-1].cells == [7.0]


def test_another_kind_of_workbook_keeps_each_value_in_its_cell():
    sheets = read_sheets((SAMPLES / "long_stem.xlsx").read_bytes(), "run")
    again = read_sheets(as_xlsx(sheets), "run")
    assert [(s.name, s.rows) for s in again] == [(s.name, s.rows) for s in sheets]


def test_a_sheet_that_is_not_there_is_named():
    with pytest.raises(InputError, match="Nowhere"):
        edited(b"a,b\n", "run", {at(1, 1, "Nowhere"): "x"})


@pytest.mark.parametrize("path", [SAMPLES / "long_stem.xlsx", RUNS / "uncertainty.csv"])
def test_a_run_gains_the_column_that_it_lacks(path):
    data = path.read_bytes()
    run = read_run(data, "run")
    new = with_readings_set(data, "run", run, [(run.readings[1], {"note": "Tapped", "n": 4.0})])
    after = read_run(new.data, "run")
    assert (after.readings[1].note, after.readings[1].n) == ("Tapped", 4)
    assert [r.resistance_ohm or r.ratio for r in after.readings] == [
        r.resistance_ohm or r.ratio for r in run.readings
    ]
    assert (after.details, after.budget, after.warnings) == (run.details, run.budget, run.warnings)
