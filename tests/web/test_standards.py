"""The standards page, which edits `standards.xlsx`."""

import datetime as dt
import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

import sprtcal
from sprtcal.lab.folder import find_lab
from sprtcal.runs.templates.blank import template
from tests.simulate import Sprt, run_csv
from tests.web.visitor import upload

HEAD = ["Name", "Kind", "Depth (mm)", "Value (Ω)", "Certificate"]
OWN = {
    "Standards": [
        HEAD,
        ["Ga-1", "cell", 180, None, "G-1"],
        ["RS", "resistor", None, 25.001, "R-1"],
    ],
    "Prices": [["Twice", "=Standards!D3*2"]],
}


def workbook(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.fixture
def file(desk):
    path = desk.folder / "standards.xlsx"
    path.write_bytes(workbook(OWN))
    return path


def standing(file):
    return find_lab(file.parent).standing


def act(visitor, name, link):
    page = visitor.open("/standards")
    path = "//li[normalize-space(div/strong) = $name]//a[. = $link]/@href"
    return visitor.open(page.root.xpath(path, name=name, link=link)[0])


def drop(visitor, data, name="new.xlsx"):
    return visitor.open("/standards").press("Compare", workbook=upload(name, data))


def test_each_kind_of_row_is_added_and_the_rest_is_kept(visitor, file):
    page = visitor.open("/standards")
    form = page.follow("Add a cell")
    assert "Depth / mm" in form.text
    page = form.press("Save", name="=1+1", point="Zn", depth_m="170", cell_offset_k="-0.2")
    page = page.follow("Add a bridge").press("Save", name="00123")
    curve = {"r_tpw_ohm": "25.5", "subrange": "11", "a": "-1.2e-4"}
    page = page.follow("Add a reference").press("Save", serial="007", **curve)
    page = page.follow("Add a check").press("Save", serial="K")
    page = page.follow("Add a component").press("Save", point="all", name="Bridge", value="1 ppm")
    found = standing(file)
    assert [s.name for s in found.standards] == ["Ga-1", "RS", "=1+1", "00123"]
    assert (found.standards[2].depth_m, found.standards[2].cell_offset_k) == (0.17, -0.0002)
    assert [(t.serial, t.role) for t in found.thermometers] == [
        ("007", "reference"),
        ("K", "check"),
    ]
    assert found.thermometers[0].curves[0].deviation.coefficients["a"] == -1.2e-4
    assert [(c.value, c.unit) for c in found.budget] == [(1e-6, "relative")]
    book = openpyxl.load_workbook(file)
    assert (book["Prices"]["B1"].value, book["Standards"]["A4"].data_type) == (
        "=Standards!D3*2",
        "s",
    )
    assert "Recall" in page.follow("Ga-1").text


def test_a_new_certificate_keeps_the_old_and_asks_for_its_own_value(visitor, file):
    form = act(visitor, "RS", "New certificate")
    assert "Until now: 25.001 Ω" in form.text
    form = form.press("Save", certificate_number="R-2")
    assert form.root.xpath("//*[@aria-invalid]/@name") == ["valid_from", "value_ohm"]
    page = form.press("Save", valid_from="2026-01-05", value_ohm="25.002")
    assert [(s.value_ohm, s.valid_from) for s in standing(file).standards[1:]] == [
        (25.001, None),
        (25.002, dt.date(2026, 1, 5)),
    ]
    assert "superseded" in page.text


def test_a_dated_component_replaces_the_old_from_its_day_on(visitor, desk):
    page = visitor.open("/standards").follow("Add a component")
    page.press("Save", point="Ga", name="Cell", value="0.3")
    visitor.open(page.address).press("Save", point="TPW", name="Water", value="0.01")
    act(visitor, "Cell", "New value").press("Save", value="0.5", valid_from="2026-03-02")
    for day, expected_mk in (("2026-03-01", 0.3), ("2026-03-02", 0.5)):
        (run := desk.folder / "run.csv").write_bytes(run_csv(Sprt().cells("Ga"), {"Date": day}))
        (result,) = sprtcal.reduce(run, lab=desk.folder)
        point = next(p for p in result.calibrations[0].points if p.point == "Ga")
        assert [x.standard_mk for x in point.budget if x.component == "Cell"] == [
            pytest.approx(expected_mk)
        ]
    twice = visitor.open("/standards").follow("Add a component")
    assert "listed already" in twice.press("Save", point="Ga", name="cell", value="1").text


def test_a_slip_is_corrected_or_removed_and_a_bad_value_is_refused(visitor, file):
    before = file.read_bytes()
    form = act(visitor, "Ga-1", "Correct").press("Save", depth_m="18000", note="Mine")
    assert (form.root.xpath("//*[@aria-invalid]/@name"), file.read_bytes()) == (["depth_m"], before)
    assert form.form("Save").fields["note"] == "Mine"
    form.press("Save", depth_m="19 cm")
    assert standing(file).standards[0].depth_m == 0.19
    act(visitor, "Ga-1", "Correct").press("Remove", remove="yes")
    assert [s.name for s in standing(file).standards] == ["RS"]


def test_a_file_with_two_faults_is_mended_one_row_at_a_time(visitor, file):
    file.write_bytes(workbook({"Standards": [HEAD, ["A", "cell", "deep"], ["B", "cell", 1e5]]}))
    assert visitor.open().follow("Mend the standards").text.count("has a fault") == 2
    for name in "AB":
        act(visitor, name, "Correct").press("Save", depth_m="100")
    assert [s.depth_m for s in standing(file).standards] == [0.1, 0.1]


def test_no_formula_is_lost_or_left_with_an_old_value(visitor, file):
    budget = [["Point", "Component", "Value (mK)"], ["Ga", "Head", "=Sums!A1"]]
    data = workbook(OWN | {"Uncertainty": budget, "Sums": [["=SUM(Standards!C:C)/1000"]]})
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for part in old.namelist():  # the value that a spreadsheet would have saved
            content = old.read(part).replace(b"<v></v>", b"<v/>").replace(b"<v />", b"<v/>")
            new.writestr(part, content.replace(b"<v/>", b"<v>0.18</v>"))
    before = file.read_bytes()
    assert "holds a formula" in act(visitor, "Head", "Correct").press("Save", value="1").text
    assert "only Excel can" in act(visitor, "Ga-1", "Correct").press("Save", depth_m="90").text
    assert file.read_bytes() == before
    act(visitor, "Head", "Correct").press("Save", distribution="rectangular")
    assert [(c.value, c.distribution) for c in standing(file).budget] == [(0.00018, "rectangular")]


def test_a_references_further_row_is_not_left_to_another(visitor, file):
    rows = [["Serial", "R(TPW)", "Subrange", "a"], ["A", 25, 10, 1e-5], ["B", 25, 10, 1e-5]]
    file.write_bytes(workbook({"Thermometers": [*rows, [None, None, 11, 2e-5]]}))
    assert "Remove that row first" in act(visitor, "B", "Correct").press("Remove", remove="1").text


def test_a_new_certificate_from_a_further_row_keeps_the_basis_and_asks_for_r_tpw(visitor, file):
    head = ["Serial", "Role", "Basis", "R(TPW)", "Subrange", "a"]
    rows = [["A", "reference", "zero-power", 25, 10, 1e-5], [None, None, None, None, 11, 2e-5]]
    file.write_bytes(workbook({"Thermometers": [head, *rows]}))
    links = visitor.open("/standards").root.xpath("//a[. = 'New certificate']/@href")
    form = visitor.open(links[1]).press("Save", valid_from="2026-01-05", a="3e-5")
    assert form.root.xpath("//*[@aria-invalid]/@name") == ["r_tpw_ohm"]
    form.press("Save", r_tpw_ohm="25.1")
    (new,) = standing(file).thermometers
    assert (new.basis, new.r_tpw_ohm, new.curves[0].deviation.subrange) == ("zero-power", 25.1, 11)


def test_a_stale_form_is_kept_and_one_sent_twice_counts_once(visitor, file):
    mine, correction = visitor.open("/standards/bridge"), act(visitor, "RS", "Correct")
    act(visitor, "RS", "Correct").press("Save", certificate_number="Theirs")
    page = mine.press("Save", name="F18")
    assert "has changed since" in page.text
    assert page.press("Save").address == page.press("Save").address
    page = correction.press("Save", value_ohm="26")
    assert "has been changed or removed" in page.press("Save").text
    assert page.form("Save").fields["value_ohm"] == "26"
    assert "has been changed since" in visitor.open(correction.address).text  # Back
    assert [(s.name, s.certificate_number, s.value_ohm) for s in standing(file).standards[1:]] == [
        ("RS", "Theirs", 25.001),
        ("F18", "", None),
    ]


def test_a_file_that_is_open_in_a_spreadsheet_is_left_whole(visitor, file, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    form = visitor.open("/standards/bridge")
    before = {path: path.read_bytes() for path in file.parent.glob("*standards*")}
    with monkeypatch.context() as as_on_windows:
        as_on_windows.setattr(Path, "replace", refuse)
        form = form.press("Save", name="F18")
    assert "open in Excel" in form.text
    assert {path: path.read_bytes() for path in file.parent.glob("*standards*")} == before
    assert not list(file.parent.glob("*.partial"))
    assert "F18 is added" in form.press("Save").text


def test_a_dropped_workbook_joins_the_labs_in_the_labs_units(visitor, file):
    rows = [["名称", "Depth (cm)", "U (k=2)"], ["ga-1", 19, "0.2 mK"], ["Zn-1", 17]]
    page = drop(visitor, workbook({"Standards": rows}))
    assert "180 mm → 19 cm" in page.text
    visitor.open("/standards/bridge").press("Save", name="F18")
    page = page.press("Take these rows")
    assert "has changed since" in page.text
    page = page.press("Take these rows")
    assert [(s.name, s.depth_m, s.certificate_number) for s in standing(file).standards] == [
        *(("ga-1", 0.19, "G-1"), ("RS", None, "R-1"), ("F18", None, ""), ("Zn-1", 0.17, ""))
    ], page.text
    assert "Prices" in openpyxl.load_workbook(file)


def test_a_dropped_workbook_may_take_the_files_place(visitor, file):
    file.write_bytes(template("standards", "zh"))
    drop(visitor, own := workbook(OWN)).press("Take this workbook")
    assert file.read_bytes() == own
    page = drop(visitor, b"Standards\nName,Kind\nF18,bridge\n", "list.csv")
    assert "these sheets: Prices" in page.text
    page.press("Replace the whole")
    assert [s.name for s in standing(file).standards] == ["F18"]
    assert own in [path.read_bytes() for path in file.parent.glob("earlier/*")]
    file.write_bytes(b"PK\x03\x04 damaged")
    drop(visitor, own).press("Replace the whole")
    assert file.read_bytes() == own


@pytest.mark.parametrize("data", [b"", b"\x89PNG\r\n", b"Standards\nName,Depth (cm)\nA,deep\n"])
def test_a_bad_workbook_is_refused(visitor, file, data):
    before = file.read_bytes()
    assert (drop(visitor, data, "a.csv").status, file.read_bytes()) == (422, before)


def losses(page):
    return page.texts("//*[@id='lost']//li | //*[@id='lost']/p")


def test_replacing_names_each_row_value_and_sheet_that_it_loses(visitor, file):
    page = drop(visitor, workbook({"Standards": [["Name", "Kind"], ["RS", "resistor"]]}))
    assert losses(page) == [
        "Ga-1 Kind cell Depth 180 mm Certificate number G-1",
        "RS Value 25.001 Ω → (lost) Certificate number R-1 → (lost)",
        "These sheets are lost: Prices.",
    ]
    assert "Replacing loses" in page.texts("//form[.//input[@value='replace']]")[0]
    chinese = visitor.open(f"{page.address}?lang=zh")
    assert "替换整个工作簿将丢失的内容" in chinese.text
    assert "25.001 Ω → （将丢失）" in losses(chinese)[1]
    chinese.press("替换整个工作簿")
    assert [(s.name, s.value_ohm, s.certificate_number) for s in standing(file).standards] == [
        ("RS", None, "")
    ]


def test_the_labs_own_columns_and_sheets_are_compared_and_shown_as_text(visitor, file):
    head, note = ["Name", "Note", "<i>Shelf</i>", "Keeper"], "<b>备用</b> {0}"
    sheets = {"Same": [["x", 1]], "Prices": [["y", 1]]}
    rows = [head, ["A", note, "A3", "Li"], ["B", None, None, "Wu"]]
    file.write_bytes(workbook({"Standards": rows, **sheets}))
    new = {"Standards": [["Keeper", "Name"], ["Zhao", "A"]], **sheets, "Prices": [["y", 2]]}
    page = drop(visitor, workbook(new))
    assert losses(page) == [
        "B Keeper Wu",
        f"A Note {note} → (lost) <i>Shelf</i> A3 → (lost) Keeper Li → Zhao",
        "These sheets have other contents in the dropped workbook: Prices.",
    ]
    assert page.root.xpath("//main//b | //main//i") == []


def test_a_cleared_cell_is_told_once_and_with_the_date_of_its_row(visitor, file):
    head, first = ["Name", "Valid from", "Value (Ω)", "Note"], ["RS", "2025-01-05", 25.001]
    file.write_bytes(workbook({"Standards": [head, first, ["RS", "2026-01-05", 25.002]]}))
    page = drop(visitor, workbook({"Standards": [head, first, ["RS", "2026-01-05", None, "New"]]}))
    assert page.texts("//main//section//li") == [
        "RS Valid from 2026-01-05 Value 25.002 Ω → (lost) Note (blank) → New"
    ]


def test_no_loss_is_claimed_where_there_is_none_or_it_cannot_be_known(visitor, file):
    assert "lose" not in drop(visitor, file.read_bytes()).text
    file.write_bytes(template("standards", "zh"))
    assert "lose" not in drop(visitor, workbook(OWN)).text
    file.write_bytes(b"PK\x03\x04 damaged")
    assert "cannot show what replacing it would lose" in drop(visitor, workbook(OWN)).text
