"""Typing over a cell and excluding a reading, in each kind of file. The runs are simulated."""

import io
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from sprtcal.errors import InputError, Location
from sprtcal.lab.model import Lab
from sprtcal.runs.reader import read_run
from sprtcal.sheets.cells import UnsavedFormula
from sprtcal.sheets.containers.xlsx_editing import as_xlsx
from sprtcal.sheets.editing import typed_over
from sprtcal.sheets.opening import read_sheets
from sprtcal.workflow.editing.concerns import cell_named
from sprtcal.workflow.editing.steps import corrected, excluded
from sprtcal.workflow.issuing.pending import HeldRun
from tests.simulate import Sprt, results_of, run_csv, without
from tests.workflow.desk import Desk

LONG = b"Point,Current (mA),R (ohm)\nTPW,1,25.5\n,1,25.6\nGa,1,28.5\n"
CURRENTS = b"Point,R 1 mA,R 2 mA,Depth (cm)\nTPW,25.5,25.6,20\n,25.51,25.61\nGa,28.5,28.6\n"
PROBES = b"Procedure,PRT\n\nPoint,Temperature (C),P1,P2\nice,0,100.1,100.2\n50 C,50,119.4,119.5\n"


@pytest.fixture
def lab(tmp_path) -> Lab:
    return Desk(tmp_path).lab


def held(data, kind):
    if kind == "csv":
        return HeldRun("a.csv", data), ""
    sheets = [replace(sheet, name="Readings") for sheet in read_sheets(data, "a")]
    return HeldRun("a.xlsx", as_xlsx(sheets)), "Readings"


def counted(run, lab):
    readings = read_run(run.data, run.name, lab.dialect).readings
    return [(r.serial, r.point, r.current_ma, r.resistance_ohm) for r in readings if not r.exclude]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("data", "cell", "ohm"),
    [
        (LONG, "C2", 25.5),
        (LONG, "A3", 25.6),
        (CURRENTS, "C2", 25.6),
        (CURRENTS, "B3", 25.51),
        (PROBES, "D4", 100.2),
    ],
)
def test_one_reading_is_excluded_and_every_other_counts_as_before(lab, kind, data, cell, ohm):
    run, sheet = held(data, kind)
    after = excluded(run, lab, cell_named(run.name, sheet, cell), "A spike", "C")
    assert counted(after, lab) == [each for each in counted(run, lab) if each[-1] != ohm]
    then, now = (read_run(each.data, each.name, lab.dialect) for each in (run, after))
    assert [(r.resistance_ohm, r.exclude) for r in now.readings if r.exclude] == [(ohm, "A spike")]
    assert now.warnings == then.warnings
    assert (after.history.data, after.history.edits[0].old) == (run.data, str(ohm))


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "text", ["00123", "1.10", "=1+1", "-0.5", "25.50000", "标准, <b>", "26.5 cm"]
)
def test_what_is_typed_is_what_the_cell_then_holds(lab, kind, text):
    run, sheet = held(LONG, kind)
    (edit,) = corrected(run, lab, cell_named(run.name, sheet, "C3"), text, "Why", "C").history.edits
    assert edit.new.lstrip("'") == text.replace("25.50000", "25.5")


def with_formulas(cells, names=""):
    """Return a workbook as Excel saves one: its formulas have values. B1 is a percentage."""
    book = openpyxl.Workbook()
    book.active.title, book.active["B1"] = "My data", 0.4
    book.active["B1"].number_format = "0%"
    book.create_sheet("Other")["A1"] = 1
    book.save(plain := io.BytesIO())
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(saved := io.BytesIO(), "w") as new:
        for name in old.namelist():
            xml = old.read(name).decode().replace('fullCalcOnLoad="1"', "")
            xml = re.sub(r"<definedNames ?/>", f"<definedNames>{names}</definedNames>", xml)
            new.writestr(
                name, xml.replace("</sheetData>", cells.get(name[-5], "") + "</sheetData>")
            )
    return saved.getvalue()


def row(number, *formulas):
    cells = (f"<c>{formula}<v>7</v></c>" for formula in formulas)
    return f'<row r="{number}">{"".join(cells)}</row>'


def values(file):
    return [row.cells for sheet in read_sheets(file.data, "a") for row in sheet.rows[1:]]


FILLED_DOWN = row(2, "", '<f t="shared" ref="B2:B3" si="0">A2*2</f>') + row(
    3, "", '<f t="shared" si="0"/>'
)
STALE = UnsavedFormula.UNSAVED


def test_no_stale_value_is_left_of_a_formula_that_rests_on_the_cell():
    rests = ("'My data'!B3+1", "SUM('my data'!A:A)", "Third*2", 'INDIRECT("A"&amp;3)', "A2")
    free = ("'My data'!A2", "A3", "LOG10(2)", "\"'My data'!A3\"")
    other = row(2, *(f"<f>{f}</f>" for f in rests)) + row(4, *(f"<f>{f}</f>" for f in free))
    other += row(5, '<f t="array" ref="A5:B5">A2:B2</f>', "")
    names = "<definedName name=\"Third\">'My data'!$A$3</definedName>"
    data = with_formulas({"1": FILLED_DOWN, "2": other}, names)
    file, old, new = typed_over(data, "a.xlsx", Location("a.xlsx", "My data", 3, 1), "8")
    assert values(file) == [[7, 7], [8, STALE], [STALE] * 5, [7] * 4, [STALE, "#N/A"]]
    assert (old, new) == ("7", "8")
    assert openpyxl.load_workbook(io.BytesIO(file.data))["My data"]["B3"].value == "=A3*2"


def test_a_formula_that_was_filled_down_can_be_typed_over():
    data = with_formulas({"1": FILLED_DOWN})
    file, old, _ = typed_over(data, "a.xlsx", Location("a.xlsx", "My data", 2, 2), "9")
    assert (values(file), old) == ([[7, 9], [7, 7]], "7 (=A2*2)")
    assert openpyxl.load_workbook(io.BytesIO(file.data))["My data"]["B3"].value == "=A3*2"


def test_a_cells_format_makes_nothing_else_of_a_typed_number():
    _, old, new = typed_over(with_formulas({}), "a.xlsx", Location("a.xlsx", "My data", 1, 2), "45")
    assert (old, new) == ("40%", "45")


def test_a_sheet_that_the_file_lacks_is_refused():
    with pytest.raises(InputError, match="no such cell"):
        typed_over(with_formulas({}), "a.xlsx", Location("a.xlsx", "None", 1, 1), "1")


def test_what_an_excluded_row_says_of_its_measurement_still_counts(lab):
    rows = Sprt().cells("Ga")
    rows[2:2] = [rows[2] | {"Resistance (ohm)": 28.6}]
    rows[3:5] = without(rows[3:5], "Depth (m)")  # so only the first row at Ga has it
    run = excluded(HeldRun("a.csv", run_csv(rows)), lab, Location("a.csv", "", 5, 4), "Spike", "C")
    expected = results_of(run_csv(Sprt().cells("Ga")))[0].calibrations[0].points
    assert [p.w for p in run.reduced(lab).results[0].calibrations[0].points] == [
        p.w for p in expected
    ]


def test_an_ods_file_becomes_a_workbook_that_keeps_its_warnings(lab):
    struck = (
        '<style:style style:name="s" style:family="table-cell">'
        '<style:text-properties style:text-line-through-style="solid"/></style:style>'
    )
    text = '<table:table-cell office:value-type="string"{}><text:p>{}</text:p></table:table-cell>'
    looks = [
        ("", ""),
        ("", ' table:style-name="s"'),
        (' table:visibility="collapse"', ""),
        ("", ""),
    ]
    rows = ""
    for line, (hidden, style) in zip(LONG.decode().splitlines(), looks, strict=True):
        cells = "".join(text.format(style, cell) for cell in line.split(","))
        rows += f"<table:table-row{hidden}>{cells}</table:table-row>"
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for n in ("office", "table", "text", "style")
    )
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as book:
        book.writestr(
            "content.xml",
            f"<office:document-content {spaces}>"
            f"<office:automatic-styles>{struck}</office:automatic-styles>"
            f'<table:table table:name="Readings">{rows}</table:table></office:document-content>',
        )
    run = HeldRun("a.ods", saved.getvalue())
    after = corrected(run, lab, Location("a.ods", "Readings", 4, 3), "28.6", "Misread", "C")
    assert (after.name, after.history.name, counted(after, lab)[-1][-1]) == (
        "a.xlsx",
        "a.ods",
        28.6,
    )
    assert {w.id for w in read_run(after.data, after.name).warnings} == {
        "struck-rows",
        "hidden-rows",
    }
