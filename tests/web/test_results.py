"""From an upload to the result on the page."""

import io
import re
from collections import Counter

import openpyxl
import pytest
from click.testing import CliRunner

from sprtcal.cli.main import main
from sprtcal.errors import Location
from sprtcal.sheets.editing import edited
from sprtcal.sheets.limits import MOST_FILE_BYTES
from sprtcal.web.state import MOST_FILES, Shelf
from tests.simulate import SAMPLES, T90, Sprt, run_csv
from tests.web.visitor import Visitor
from tests.workflow.desk import DETAILS, gallium_run


def test_a_folder_becomes_a_lab_only_with_a_name(tmp_path):
    visitor = Visitor(tmp_path / "new")
    start = visitor.open("/records")
    assert "'Name of the lab' is blank" in start.press("Make the lab", name="  ").text
    assert not (tmp_path / "new").exists()
    home = start.press("Make the lab", name="示例 Lab", language="both")
    assert "示例 Lab" in home.text
    assert 'language = "both"' in (tmp_path / "new" / "lab.toml").read_text(encoding="utf-8")
    blank = openpyxl.load_workbook(io.BytesIO(visitor.fetch(home.link("Long-stem"))))
    assert "Readings" in blank.sheetnames
    assert visitor.fetch(home.link("Download")) == (SAMPLES / "jjg350_pass.xlsx").read_bytes()


def test_the_verdict_leads_and_each_check_shows_its_share(visitor, desk):
    page = visitor.drop(("fail.xlsx", (SAMPLES / "jjg350_fail.xlsx").read_bytes()))
    assert page.texts("//h1") == ["C-1002 fail"]
    assert page.texts("//h2")[0] == "Checks and conformity"
    diameter = next(row for row in page.rows("Limit used") if "diameter" in row["Item"])
    assert (diameter["Found"], diameter["Limit used"]) == ("4.8 mm", "96 %")  # of 5 mm
    assert page.root.xpath("//tr[contains(., 'diameter')]//rect[@class='used']/@width") == ["96%"]
    assert page.texts("//tr[@class='flagged']//*[@class='badge bad']") == ["fail", "fail"]
    titles = " ".join(page.texts("//figure//title"))
    assert all(word in titles for word in ("Deviation", "Drift of R(TPW)", "uncertainty"))
    assert desk.entries() == []


def test_a_hold_marks_its_cell_on_the_preview_too_and_is_no_warning_besides(visitor):
    sound = (SAMPLES / "long_stem.xlsx").read_bytes()
    slip = edited(sound, "run.xlsx", {Location("run.xlsx", "Readings", 20, 3): 48.0754686})
    result = visitor.drop(("run.xlsx", slip.data))
    for page in (result, result.follow("Preview the draft")):
        assert page.texts("//mark") == ["48.0754686"]
        assert page.texts("//p[@class='notice warning']") == []


def test_a_prt_has_each_plot_once(visitor):
    batch = visitor.drop(("prt.csv", (SAMPLES / "pt100_batch.csv").read_bytes()))
    titles = batch.follow("PT-101").texts("//figure/*[1]/title")
    assert titles == ["Error against IEC 60751", "Residuals", "Expanded uncertainty of the results"]


def test_the_page_has_every_figure_that_the_command_prints(visitor, desk):
    run = SAMPLES / "long_stem.xlsx"
    printed = CliRunner().invoke(main, ["reduce", str(run), "--lab", str(desk.folder)]).stdout
    figure = re.compile(r"[-+]?\d+\.\d+(?:E[-+]\d+)?")
    shown = Counter(figure.findall(visitor.drop((run.name, run.read_bytes())).text))
    wanted = Counter(figure.findall(printed))
    assert wanted.total() > 200
    assert wanted - shown == Counter()


@pytest.mark.parametrize("basis", ["zero-power", "at-current"])
def test_the_working_leads_from_the_reading_to_w(visitor, basis):
    sprt = Sprt()
    page = visitor.drop(run_csv(sprt.cells("Sn", "Zn"), DETAILS | {"Basis": basis}))
    zinc = page.rows("W as measured")[-1]
    actual_k, current_ma = T90["Zn"] + 0.2 * 2.7e-3, 0 if basis == "zero-power" else 1
    assert float(zinc["Actual T₉₀ / K"]) == pytest.approx(actual_k, abs=5e-6)
    assert float(zinc["R / Ω"]) == pytest.approx(sprt.ohm(actual_k, current_ma), abs=1e-7)
    quotient = float(zinc["R / Ω"]) / float(zinc["R(TPW) / Ω"])
    assert float(zinc["W as measured"]) == pytest.approx(quotient, abs=1.5e-8)  # as rounded
    stated = sprt.ohm(T90["Zn"], current_ma) / sprt.ohm(T90["TPW"], current_ma)
    assert float(zinc["W as stated"]) == pytest.approx(stated, abs=2e-8)


def test_every_fault_is_listed_with_its_cell_and_other_files_go_on(visitor):
    book, faulty = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "Readings"
    book.active.append(["Point", "Current", "Resistance"])
    for row in (["TPW", 1, "25.5x"], ["Ga", "one", 28.5], ["TPW", 1, 25.5]):
        book.active.append(row)
    book.save(faulty)
    page = visitor.drop(("runs/typos.xlsx", faulty.getvalue()), gallium_run(), ("a.csv", b""))
    places = {(row["Sheet"], row["Cell"]) for row in page.rows("Cell")}
    assert places == {("Readings", "C2"), ("Readings", "B3")}
    assert page.texts("//section/div/h2") == ["typos.xlsx", "a.csv"]
    assert [row["Verdict"] for row in page.rows("Verdict")] == ["pass"]


def test_uploads_obey_the_limits(visitor):
    assert "50 MB" in visitor.drop(b"1" * (MOST_FILE_BYTES + 1)).text
    many = visitor.drop(*[b"1"] * (MOST_FILES + 1))
    assert (many.status, f"up to {MOST_FILES} files" in many.text) == (413, True)
    visitor.client.application.config["MAX_CONTENT_LENGTH"] = 1000
    assert visitor.drop(b"1" * 1000).status == 413


def test_an_edit_of_the_settings_counts_at_once(visitor, desk):
    page = visitor.drop(gallium_run())
    desk.set("[limits]\nself_heating_mk = 0.5")  # the thermometer's is 0.8 mK
    assert visitor.open(page.address).texts("//h1") == ["S-1 fail"]
    desk.set("papre = 1")
    assert "'papre' is not a setting" in visitor.open(page.address).text


def test_the_working_downloads_as_a_workbook(visitor):
    data = visitor.fetch(visitor.drop(gallium_run()).link("Working as a workbook"))
    sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
    assert any("S-1" in row for sheet in sheets for row in sheet.values)


def test_an_upload_that_is_no_longer_held_says_so(visitor, desk):
    gone = Visitor(desk.folder).open(visitor.drop(gallium_run()).address)
    assert (gone.status, gone.texts("//h1")) == (410, ["This is no longer open"])


def test_a_shelf_lets_the_oldest_go_by_count_and_by_size():
    shelf = Shelf(3, most_bytes=10)
    for name in "abcd":
        shelf.put(name, size=3)
    assert [item for _, item in shelf.newest()] == ["d", "c", "b"]
    shelf.put("e", size=7)
    assert [item for _, item in shelf.newest()] == ["e", "d"]
