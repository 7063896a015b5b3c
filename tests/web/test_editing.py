"""Mending a run on its page. The runs are simulated."""

import csv
import io
import json
import zipfile

import openpyxl
import pytest

from sprtcal.ledger.queries import Selection
from sprtcal.runs.reader import read_run
from sprtcal.workflow.audit.export import export
from sprtcal.workflow.audit.replay import replay
from sprtcal.workflow.audit.verify import verify
from sprtcal.workflow.editing import steps
from sprtcal.workflow.editing.concerns import cell_named
from sprtcal.workflow.issuing.pending import HeldRun
from sprtcal.workflow.records.document import record_of
from tests.simulate import SAMPLES, Sprt, results_of, run_csv
from tests.web.test_log_import import LOG
from tests.web.test_standards import workbook
from tests.web.visitor import upload
from tests.workflow.desk import DETAILS, REVIEW, gallium_run, pdf_text

R = "Resistance (ohm)"
SOUND = [row | {R: round(row[R], 7)} for row in Sprt().cells("Ga")]
RIGHT = str(SOUND[2][R])  # gallium at 1 mA, in cell D10
WRONG = str(round(SOUND[2][R] + 0.01, 7))
GOOD = run_csv(SOUND, DETAILS)
SLIP = GOOD.replace(RIGHT.encode(), WRONG.encode())
WHO = {"reason": "Misread from the bridge", "by": "Technician C"}


def marked(page):
    return page.root.xpath("//a[mark]/@title")


def at(page, cell):
    return page.visitor.open(page.root.xpath("//a[@title = $cell]/@href", cell=cell)[0])


def mended(page, cell="D10", value=RIGHT):
    return at(page, cell).press("Correct the value", value=value, **WHO)


def run_file(page):
    return page.visitor.fetch(page.link("Download the run file"))


def test_a_held_slip_is_marked_mended_and_kept_on_record(visitor, desk, tmp_path):
    held = visitor.drop(SLIP)
    assert (held.texts("//h1"), "D10" in marked(held)) == (["S-1 incomplete"], True)
    form = at(held, "D10")
    assert form.form("Correct the value").fields["value"] == ""
    assert RIGHT[:6] not in form.texts("//form[@method='post']")[0]  # no hint of what would fit
    result = mended(held)
    assert (result.texts("//h1"), run_file(result)) == (["S-1 pass"], GOOD)

    desk.set(REVIEW)
    review = result.follow("Preview").press("Submit for review", by="B").follow("Review it")
    told = f"Technician C: corrected cell D10 from '{WRONG}' to '{RIGHT}'. Reason: Misread from"
    assert told in review.text
    assert visitor.fetch(review.link("The run file before")) == SLIP
    assert "Another person must approve" in review.press("Approve", by="technician c").text
    document = review.press("Approve", by="Head")
    amended = document.follow("Amend").press("Preview", reason="Moved", place="Room 2")
    amended = amended.press("Submit", by="B").follow("Review it").press("Approve", by="Head")
    for page in (document, amended):
        assert told in page.texts("//ol[@class='events']")[0]
        assert visitor.fetch(page.link("The run file before")) == SLIP
        assert told in pdf_text(visitor.fetch(page.link("The lab's record")))
        assert "Misread" not in pdf_text(visitor.fetch(page.link("Open to print")))

    with zipfile.ZipFile(export(desk.lab, tmp_path / "all.zip").path) as bag:
        files = {name.rpartition("/")[2]: bag.read(name) for name in bag.namelist()}
    assert {SLIP, GOOD} <= set(files.values())
    log = list(csv.DictReader(io.StringIO(files["log.csv"].decode("utf-8-sig"))))
    assert [told in row["edits"] for row in log] == [True] * 4
    assert told in pdf_text(files["summary.pdf"])
    stored = json.loads(next(data for name, data in files.items() if name.endswith("edits.json")))
    assert (stored["format"], stored["edits"][0]["old"]) == (1, WRONG)
    assert not verify(desk.lab).faults
    assert [each.agrees for each in replay(desk.lab)] == [True] * 4


def test_a_file_with_errors_is_mended_one_cell_at_a_time(visitor):
    page = visitor.drop(GOOD.replace(RIGHT.encode(), b"28.5l").replace(b"03-02", b"13-45"))
    assert marked(page) == ["B2", "D10"]
    page = mended(page, "B2", "2026-03-02")
    assert marked(page) == ["D10"]
    assert run_file(mended(page)) == GOOD


def test_an_unreadable_reading_can_be_excluded(visitor):
    again = run_csv([*SOUND[:2], SOUND[2] | {R: "28.5l"}, *SOUND[2:]], DETAILS)
    form = at(visitor.drop(again), "D10")
    assert "would not be read as a reason" in form.press("Exclude", reason="no", by="C").text
    page = form.press("Exclude", **WHO)
    assert page.texts("//h1") == ["S-1 pass"]
    assert b"28.5l,0.2,Misread from the bridge" in run_file(page)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"value": WRONG}, "holds that already"),
        ({"value": ""}, "Type the new value"),
        ({"value": RIGHT, "empty": "yes"}, "Type the new value"),
        ({"value": RIGHT, "reason": " "}, "Reason"),
        ({"value": RIGHT, "by": ""}, "Your name"),
    ],
)
def test_a_refused_correction_keeps_what_was_typed(visitor, fields, cause):
    page = at(visitor.drop(SLIP), "D10").press("Correct the value", **WHO | fields)
    assert (page.status, cause in page.texts("//*[@role='alert']")[0]) == (422, True)
    assert page.form("Correct the value").fields["value"] == fields["value"]
    assert visitor.open(page.address).status == 200


def test_back_and_reload_do_nothing_twice(visitor, desk):
    held = visitor.drop(SLIP)
    form = at(held, "D10")
    sent = form.filled(form.form("Correct the value"), value=RIGHT, **WHO)
    first, second = visitor.send(*sent), visitor.send(*sent)
    assert first.address == second.address
    assert visitor.open(first.address).text.count("corrected cell") == 1
    back = visitor.open(held.address)
    assert (run_file(back), "has been changed since" in back.text) == (SLIP, True)
    assert "S-1 run.csv pass" in back.follow("Open the latest").text
    assert visitor.open().texts("//a[starts-with(@href, '/runs/')]") == ["run.csv"]
    assert desk.entries() == []


def test_a_moved_window_and_an_added_log_keep_the_original_too(visitor, desk):
    plateaus = (SAMPLES / "plateau_log.csv").read_bytes()
    page = visitor.drop(plateaus)
    sent = page.filled(page.root.xpath("//form[@data-window]")[1], by="C", **{"from": "9:00"})
    assert visitor.send(*sent).address == visitor.send(*sent).address
    document = visitor.send(*sent).follow("Preview").press("Issue", by="B")
    assert "C: changed the window of the log" in document.text
    assert visitor.fetch(document.link("The run file before")) == plateaus

    page = visitor.drop(GOOD).press("Add a log", log=upload("w.log", b"R,I\n25.5000665,1\n"))
    sent = page.filled(page.form("Add to the run"), point="TPW", depth="20 cm", by="C")
    assert visitor.send(*sent).address == visitor.send(*sent).address
    document = visitor.send(*sent).follow("Preview").press("Issue", by="B")
    assert "C: added the log 'w.log SHA-256" in document.text
    assert visitor.fetch(document.link("The run file before")) == GOOD


def test_an_edited_upload_amends_with_its_history(visitor):
    visitor.issue(gallium_run(Sprt(a=-1.5e-4)))
    form = mended(visitor.drop(SLIP)).follow("Preview").follow("Amend")
    document = form.press("Preview", reason="Wrong run").press("Issue", by="B")
    assert visitor.fetch(document.link("The run file before")) == SLIP


def test_another_customers_edit_is_not_told(visitor, desk, tmp_path):
    other = Sprt("S-2").cells("Ga")
    right, other[2][R] = str(other[2][R]), "secret"
    mended(visitor.drop(run_csv([*SOUND, *other], DETAILS)), "D16", right).follow("S-1")
    batch = visitor.open().follow("run.csv")
    batch.press("Issue those", by="B", pick=batch.root.xpath("//*[@name='pick']/@value"))
    assert [len(record_of(desk.lab, e.number).edits) for e in desk.entries()] == [0, 1]
    own = export(desk.lab, tmp_path / "own.zip", Selection(serial="S-1"), without_shared=True)
    with zipfile.ZipFile(own.path) as bag:
        assert not [name for name in bag.namelist() if b"secret" in bag.read(name)]


@pytest.mark.parametrize(
    ("name", "data", "heading"),
    [
        ("run.csv", GOOD, "S-1 pass"),
        ("another name.csv", GOOD, "S-1 pass"),
        ("bridge.log", LOG, "Add a log"),
        ("run.csv", LOG, "What is run.csv?"),
        ("points.csv", b"Point,R\nTPW,25.5\n", "What is points.csv?"),
        ("other.csv", gallium_run(Sprt("S-2")), "What is other.csv?"),
    ],
)
def test_a_dropped_file_is_taken_for_a_run_or_a_log_only_if_that_is_clear(
    visitor, name, data, heading
):
    page = visitor.drop(SLIP).press("Add a log or a corrected", log=upload(name, data))
    assert page.texts("//h1") == [heading]
    assert ("has replaced the earlier upload" in page.text) == (data == GOOD)


def test_a_replacement_keeps_the_edits_that_were_made_here(visitor):
    edited = mended(visitor.drop(SLIP))
    same = edited.press("Add a log", log=upload("run (1).csv", GOOD))
    assert ("corrected cell" in same.text, "replaced the edited" in same.text) == (True, False)
    asked = edited.press("Add a log", log=upload("b.csv", gallium_run(Sprt("S-2"))))
    assert asked.follow("A log").texts("//h1") == ["Add a log"]
    page = asked.press("A run file")
    assert (page.texts("//h1"), "replaced the edited file" in page.text) == (["S-2 pass"], True)
    assert "corrected cell" not in edited.press("Add a log", log=upload("run.csv", SLIP)).text


def test_a_file_dropped_on_a_list_replaces_its_namesake(visitor):
    batch = visitor.drop(("a.csv", b"Point,R\nTPW,x\n"), ("b.csv", gallium_run(Sprt("B"))))
    page = batch.press(
        "Reduce", runs=[upload("a.csv", GOOD), upload("c.csv", gallium_run(Sprt("C")))]
    )
    assert page.texts("//tbody/tr/th") == ["S-1 a.csv", "B b.csv", "C c.csv"]


@pytest.mark.parametrize("settings", ["", REVIEW])
def test_an_accepted_hold_is_no_longer_incomplete_nor_offered_again(visitor, desk, settings):
    desk.set(settings)
    result = visitor.drop(SLIP)
    draft = result.follow("Preview").press("Update", accept="plausibility", departure="Seen twice")
    visitor.send(*draft.filled(draft.root.xpath("//form[@data-issues]")[0], by="B"))
    for address in (result.address, result.link("run.csv"), result.link("Preview"), draft.address):
        page = visitor.open(address)
        assert "incomplete" not in page.text
        assert not page.root.xpath("//form[@data-issues] | //*[@name='pick'] | //mark")
    if settings:  # in another language it is another submission
        assert "Submit for review" in page.press("Update", language="zh").text


def test_a_cell_of_the_labs_standards_leads_to_their_page(visitor, desk):
    book = openpyxl.Workbook()
    book.active.title = "Standards"
    book.active.append(["Name", "Kind", "Point", "Cell offset (mK)"])
    book.active.append(["Ga-1", "cell", "Ga", 30])
    book.save(desk.folder / "standards.xlsx")
    page = visitor.drop(
        run_csv([r | {"Cell": "Ga-1"} if r["Point"] == "Ga" else r for r in SOUND], DETAILS)
    )
    assert "standards.xlsx, sheet 'Standards', cell D2 belongs to the lab's standards" in page.text
    assert page.link("Open the standards").endswith("/standards")


def test_the_chinese_page_offers_the_sample_in_chinese(visitor):
    home = visitor.open("/?lang=zh")
    chinese, english = visitor.fetch(home.link("下载")), (SAMPLES / "jjg350_pass.xlsx").read_bytes()
    assert "测量数据" in openpyxl.load_workbook(io.BytesIO(chinese)).sheetnames
    assert (
        "示例低温技术有限公司"
        in visitor.send(
            *home.filled(home.root.xpath("//form[contains(@action, 'sample')]")[0])
        ).text
    )
    ours, theirs = (results_of(data)[0].calibrations[0].points for data in (chinese, english))
    assert [(p.w, p.expanded_uncertainty_mk) for p in ours] == [
        (p.w, p.expanded_uncertainty_mk) for p in theirs
    ]


def test_a_saved_file_is_known_again_and_a_renamed_one_replaces_its_run(visitor):
    saved = run_file(mended(visitor.drop(SLIP)))
    assert "corrected cell D10" in visitor.drop(("run (1).csv", saved)).text
    other = gallium_run(Sprt("B"))
    page = visitor.drop(b"Point,R\nTPW,x\n").press("Reduce", runs=upload("mended.csv", other))
    assert page.texts("//h1") == ["B pass"]
    page = visitor.drop(SLIP, ("b.csv", other)).press("Reduce", runs=upload("new.csv", saved))
    assert page.texts("//tbody/tr/th") == ["S-1 new.csv", "B b.csv"]


def cell_form(result, cell):
    return result.follow("Correct a cell").press("Show the cell", cell=cell)


def warnings(page):
    return " ".join(page.texts("//*[@role='status']//*[contains(@class, 'warning')]"))


@pytest.mark.parametrize("way", ["one", "ticked", "check", "amendment"])
def test_a_tab_that_was_opened_before_an_edit_issues_nothing_unwarned(visitor, desk, way):
    if way == "amendment":
        visitor.issue(gallium_run(Sprt(a=-1.5e-4)))
    role = [{"Serial": "S-1", "Role": "check" if way == "check" else "test"}]
    result = visitor.drop(run_csv(SOUND, DETAILS, Thermometers=role))
    tab, button = {
        "one": lambda: (result.follow("Preview"), "Issue"),
        "ticked": lambda: (result.follow("run.csv"), "Issue"),
        "check": lambda: (result, "Record"),
        "amendment": lambda: (result.follow("Preview").follow("Amend"), "Preview"),
    }[way]()
    said = WHO | {"pick": tab.root.xpath("//*[@name='pick']/@value")}
    before = desk.entries()
    cell_form(result, "B4").press("Correct the value", value="Right Ltd", **WHO)
    page = tab.press(button, **said)
    assert ("was changed after this page" in page.text, desk.entries()) == (True, before)
    assert "to 'Right Ltd'" in page.follow("Open the latest").text
    page = page.press(button, **said)  # now it is on purpose
    if way == "amendment":
        page.press("Issue", by="B")
    assert len(desk.entries()) == len(before) + 1


def test_a_form_that_says_submit_never_issues(visitor, desk):
    desk.set(REVIEW)
    draft = visitor.drop(GOOD).follow("Preview")
    desk.set("")
    page = draft.press("Submit", by="B")
    assert ("no longer demands review" in page.text, desk.entries()) == (True, [])
    assert "valid" in page.press("Issue", by="B").texts("//h1")[0]


def test_an_edit_that_is_left_behind_is_named(visitor):
    held = visitor.drop(SLIP)
    other_tab, first = cell_form(held, "B4"), mended(held)
    twice = cell_form(first, "B3").press("Correct the value", value="D", **WHO)
    assert (twice.text.count("corrected cell"), warnings(twice)) == (2, "")
    forked = other_tab.press("Correct the value", value="Right Ltd", **WHO)
    assert [f"cell {cell}" in warnings(forked) for cell in ("D10", "B3", "B4")] == [1, 1, 0]
    assert "has been changed since" in visitor.open(twice.address).text
    assert visitor.open().texts("//a[starts-with(@href, '/runs/')]") == ["run.csv"]
    for from_disk in (SLIP, SLIP.replace(b"Example", b"Other")):
        page = mended(visitor.drop(SLIP)).press("Add a log", log=upload("run.csv", from_disk))
        assert "corrected cell D10" in warnings(page)


def test_a_saved_file_keeps_its_history_wherever_it_is_dropped(visitor):
    document = visitor.issue(gallium_run(Sprt(a=-1.5e-4)))
    first = mended(visitor.drop(SLIP))
    saved = run_file(first)
    cell_form(first, "B3").press("Correct the value", value="D", **WHO)
    page = visitor.drop(SLIP).press("Add a log", log=upload("run.csv", saved))
    assert page.text.count("corrected cell") == 1
    draft = document.follow("Amend").press("Preview", reason="Wrong", run=upload("a.csv", saved))
    assert visitor.fetch(draft.press("Issue", by="B").link("The run file before")) == SLIP


def test_a_run_mended_after_it_was_submitted_says_that_the_old_one_waits(visitor, desk):
    desk.set(REVIEW)
    result = visitor.drop(GOOD)
    review = result.follow("Preview").press("Submit", by="B").follow("Review it")
    assert "still waits" not in visitor.open(result.address).text
    page = cell_form(result, "B4").press("Correct the value", value="Right Ltd", **WHO)
    assert ["still waits" in each.text for each in (page, page.follow("Preview"))] == [True, True]
    page.follow("Preview").press("Submit", by="B")
    assert "still waits" not in visitor.open(page.address).text
    assert (review.press("Approve", by="Head").status, desk.counts()) == (422, [])


_PRTS = [["Run"], ["Procedure", "PRT"], ["Readings"], ["Temperature (°C)", "P101", "P102"]]
_CURRENTS = ["Serial", "Point", "Depth (cm)", "R (1 mA)", "R (√2 mA)"]
_WIDE = {
    "currents": [
        _CURRENTS,
        ["A", "TPW", 20, 25.5, 25.5001],
        [None, "Ga", 18, 28.51, 28.5101],
        [None, None, None, 28.51001, 28.51011],
    ],
    "thermometers": [*_PRTS, [0, 100.01, 100.02], [100, 138.5, 138.52], [100, 138.501, 138.521]],
}


@pytest.mark.parametrize(
    ("form", "cell", "ohm", "merged"),
    [
        ("currents", "E3", 28.5101, []),
        ("currents", "D3", 28.51, ["A2:A4", "B3:B4", "C3:C4"]),
        ("currents", "E4", 28.51011, ["A2:A4", "B3:B4", "C3:C4"]),
        ("thermometers", "B6", 138.5, []),
        ("thermometers", "C7", 138.521, ["A6:A7"]),
    ],
)
def test_excluding_one_reading_of_a_wide_row_touches_no_other(desk, form, cell, ohm, merged):
    def readings(data):
        found = read_run(data, "a.xlsx", desk.lab.dialect).readings
        said = ("serial", "point", "temperature_k", "depth_m", "current_ma", "exclude")
        return {r.resistance_ohm: {name: getattr(r, name) for name in said} for r in found}

    book = openpyxl.load_workbook(io.BytesIO(workbook({"S": _WIDE[form]})))
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(file := io.BytesIO())
    run, expected = HeldRun("a.xlsx", file.getvalue()), readings(file.getvalue())
    expected[ohm]["exclude"] = "A spike"
    edited = steps.excluded(run, desk.lab, cell_named("a.xlsx", "S", cell), "A spike", "B")
    assert readings(edited.data) == expected
