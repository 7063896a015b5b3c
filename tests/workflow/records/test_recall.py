"""A bad standard stops serving, and what relied on it is listed."""

import csv
import io
import shutil
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from sprtcal.workflow.audit.replay import replay
from sprtcal.workflow.audit.verify import verify
from sprtcal.workflow.issuing.certify import certify_run
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.issuing.transaction import noted, sequel, transaction
from sprtcal.workflow.records.document import withdraw
from sprtcal.workflow.records.recall import lift, recall
from sprtcal.workflow.records.reliance import name_key
from sprtcal.workflow.records.stored import ledger_of
from tests.simulate import Sprt, run_csv
from tests.workflow.audit.test_format1 import FOLDER
from tests.workflow.desk import DETAILS, REFERENCE, REVIEW, comparison
from tests.workflow.front_desk import FrontDesk, beside, in_cell, typed_reference

SECOND = Sprt("REF-2", 25.3, a=-1.3e-4)


@pytest.fixture
def desk(tmp_path):
    return FrontDesk(tmp_path / "lab")


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    """REF was certified twice in Ga-7. S-1 and REF-2 rest on it, S-2 on REF-2, and S-4 waits."""
    desk = FrontDesk(
        tmp_path_factory.mktemp("prepared") / "lab", '[numbering]\npattern = "K{count}"'
    )
    desk.certify(in_cell(REFERENCE, "2025-01-05"))
    desk.certify(in_cell(REFERENCE, "2026-01-05"))
    desk.certify(beside("S-1", typed={}, details={"Customer address": "1 New Street"}))
    desk.certify(beside(SECOND, "2026-02-01"))
    desk.certify(beside("S-2", reference=SECOND))
    desk.certify(in_cell("S-3", cell="Ga-8", number="C-88"))
    desk.set(f'[numbering]\npattern = "K{{count}}"\n{REVIEW}')
    waiting = desk.submitted(beside("S-4"))
    desk.set('[numbering]\npattern = "K{count}"')
    return desk.folder, waiting


@pytest.fixture
def lab(prepared, tmp_path):
    desk = FrontDesk(tmp_path / "lab")
    shutil.copytree(prepared[0], desk.folder, dirs_exist_ok=True)
    desk.waiting = prepared[1]
    return desk


def is_held(desk, data):
    (result,) = desk.reduced(data).results
    return "recalled" in [check.id for check in result.checks if check.holds_up]


def numbers(data):
    return [document["number"] for document in data["documents"]]


def list_reference(desk):
    book, row = openpyxl.Workbook(), typed_reference(REFERENCE)
    book.active.title = "Thermometers"
    book.active.append(list(row))
    book.active.append(list(row.values()))
    book.save(desk.folder / "standards.xlsx")


@pytest.mark.parametrize("way", ["serial", "typed", "numbered", "older", "listed", "second-hand"])
def test_a_withdrawn_reference_is_held_however_it_is_given(lab, way):
    data = {
        "typed": beside("S-9", typed={}),
        "numbered": beside("S-9", typed={"Certificate number": "k2"}),
        "older": beside("S-9", typed={"Certificate number": "K1"}),
        "second-hand": beside("S-9", reference=SECOND),
    }.get(way, beside("S-9"))
    if way == "listed":
        list_reference(lab)
    assert not is_held(lab, data)
    withdraw(lab.lab, "K2", "unstable")
    for accept in ((), ("--accept", "recalled", "--accept", "standards", "--reason", "Urgent")):
        said = lab.run("certify", data, *accept, status=1).stderr
        assert "K2 of REF was withdrawn" in said
        assert "unstable" in said
    assert len(lab.entries()) == 8


def test_the_pages_offer_no_way_past_the_hold(lab):
    form = lab.page_of("K2").follow("Withdraw")
    assert all(words in form.text for words in ("serves as a reference", "K3, K4, K5", lab.waiting))
    form.press("Withdraw", reason="unstable", by="Head")
    preview = lab.visitor.drop(beside("S-9")).follow("Preview")
    assert "unstable" in preview.text
    assert preview.root.xpath("//form[@data-issues] | //input[@name='accept']") == []
    review = lab.visitor.open(f"/review/{lab.waiting}")
    assert "cannot be approved" in review.texts("//*[@role='alert']")[0]
    assert review.root.xpath("//input[@value='approve']") == []
    for address in ("thermometer?serial=REF", "standard?name=ref"):
        rows = lab.visitor.open(f"/records/{address}").rows("Through the reference")
        assert [row["Number"] for row in rows] == ["K3", "K4", "K5", lab.waiting]


def test_neither_an_approval_nor_an_amendment_gets_past_it_until_it_is_lifted(lab):
    told = lab.run("withdraw", "K2", "--reason", "unstable").output
    assert all(words in told for words in ("Owner of S-2", "K5.pdf", lab.waiting))
    assert "unstable" in lab.run("approve", lab.waiting, "--by", "R", status=1).stderr
    correction = ("amend", "K3", "--set", "Model=M", "--reason", "Slip")
    assert "unstable" in lab.run(*correction, status=1).stderr
    assert len(lab.entries()) == 8
    lab.run("recall", "REF", "--lift", "--reason", "The bath was at fault")
    assert numbers(lab.json("approve", lab.waiting, "--by", "R")) == ["K7"]
    assert numbers(lab.json(*correction)) == ["K8"]
    assert "lifted" in lab.page_of("K3").text


def test_a_newer_certificate_lifts_it_but_not_for_runs_that_rest_on_the_withdrawn_one(lab):
    withdraw(lab.lab, "K2", "unstable")
    assert not is_held(lab, beside("S-9", "2025-06-01"))  # K1 was in force then
    lab.certify(in_cell(REFERENCE, "2025-07-01"))  # issued later, but not newer
    assert is_held(lab, beside("S-9", "2026-05-01"))
    lab.certify(in_cell(REFERENCE, "2026-04-01"))
    assert not is_held(lab, beside("S-9", "2026-05-01"))
    assert not is_held(lab, beside("S-9", "2026-05-01", typed={}))
    assert is_held(lab, beside("S-9", "2026-05-01", typed={"Certificate number": "K2"}))
    assert is_held(lab, beside("S-9", "2026-03-02"))
    assert lab.json("history")["recalls"] == []
    lab.certify(in_cell(REFERENCE, "2026-01-05"))
    assert not is_held(lab, beside("S-4"))
    lab.run("approve", lab.waiting, "--show", status=1)  # as submitted, it quotes K2


def test_a_reference_whose_only_certificate_is_withdrawn_is_held_under_any_spelling(lab):
    withdraw(lab.lab, "K4", "unstable")
    assert is_held(lab, beside("S-9", reference=SECOND))
    assert is_held(lab, beside("S-9", reference=replace(SECOND, serial="ref 2"), typed={}))
    assert not is_held(lab, beside("S-9"))


def test_another_makers_thermometer_of_the_same_serial_bars_no_reference(desk):
    number = desk.issued(in_cell(REFERENCE, "2026-01-05", details={"Manufacturer": "Acme"}))
    withdraw(desk.lab, number, "unstable")
    given = (beside("S-9", typed={"Manufacturer": maker}) for maker in ("ACME.", "", "Other"))
    assert [is_held(desk, data) for data in given] == [True, True, False]


def test_a_recalled_reference_serves_again_only_on_a_later_calibration(lab):
    recall(lab.lab, "K2", "Dropped")
    lab.run("amend", "K2", "--set", "Model=M", "--reason", "Slip")
    assert is_held(lab, beside("S-9", "2026-05-01"))
    lab.certify(in_cell(REFERENCE, "2026-04-01"))
    assert not is_held(lab, beside("S-9", "2026-05-01"))
    assert is_held(lab, beside("S-9", "2026-05-01", typed={}))
    recall(lab.lab, "REF", "Dropped again")
    assert is_held(lab, beside("S-9", "2026-05-01"))


def water_point_check(date):
    return run_csv(REFERENCE.in_cell("TPW"), DETAILS | {"Date": date, "Subranges": "none"})


@pytest.mark.parametrize("ending", ["withdraw", "recall"])
def test_a_water_point_check_is_no_newer_certificate(lab, ending):
    lab.run(ending, "K2", "--reason", "unstable")
    number = lab.issued(water_point_check("2026-04-01"))
    for typed in (None, {}, {"Certificate number": number}):
        assert is_held(lab, beside("S-9", "2026-05-01", typed=typed))
    assert [each["name"] for each in lab.json("history")["recalls"]] == ["REF"]


def test_a_water_point_check_does_not_hide_what_the_calibration_rested_on(lab):
    check = lab.issued(water_point_check("2026-04-01"))
    later = lab.issued(beside("S-9", "2026-05-01", typed={}))
    assert later in numbers(lab.json("recall", "Ga-7", "--reason", "Leak"))
    assert is_held(lab, beside("S-8", "2026-05-01", typed={"Certificate number": check}))


def test_a_withdrawn_water_point_check_holds_until_the_next(lab):
    withdraw(lab.lab, lab.issued(water_point_check("2026-04-01")), "unstable")
    assert [is_held(lab, beside("S-9", day)) for day in ("2026-03-31", "2026-05-01")] == [0, 1]
    lab.certify(water_point_check("2026-04-02"))
    assert not is_held(lab, beside("S-9", "2026-05-01"))
    assert lab.json("history")["recalls"] == []


def test_withdrawing_an_imported_record_only_removes_it(lab):
    with ledger_of(lab.lab) as ledger, transaction(lab.lab, ledger):
        day = lab.entries()[3].date
        wrong = noted(ledger, "import", "REF", kind="certificate", date=day)
        ledger.append(sequel(wrong, "withdraw", "A", "Wrong table"))
    assert not is_held(lab, beside("S-9", typed={}))


@pytest.mark.parametrize("name", ["Ga-7", " ga 7", "C-77"])
def test_the_list_is_whole_by_name_or_number_through_references_and_with_what_waits(lab, name):
    found = lab.json("recall", name, "--reason", "Leak", "--by", "Head")
    assert numbers(found) == ["K1", "K2", "K3", "K4", "K5"]
    assert [(s["id"], s["customer"]) for s in found["waiting"]] == [(lab.waiting, "Owner of S-4")]
    assert [(each["name"], each["person"]) for each in found["recalls"]] == [("Ga-7", "Head")]
    assert numbers(lab.json("history", "--relied-on", name)) == numbers(found)
    (path,) = (lab.folder / "recalls").iterdir()
    rows = list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig"))))
    assert [row["Through the reference"] for row in rows] == ["", "", "REF", "REF", "REF-2", "REF"]
    assert (rows[2]["Customer"], rows[2]["Customer address"]) == ("Owner of S-1", "1 New Street")
    assert rows[2]["Document"] == str((lab.certificates / "K3.pdf").resolve())


def test_a_standard_is_known_by_its_number_under_another_name_but_not_its_companions(desk):
    named = desk.issued(in_cell("S-1"))
    renamed = desk.issued(in_cell("S-2", cell="Gallium cell"))
    unnumbered = desk.issued(in_cell("S-3", number=""))
    for name in ("Ga-7", "C-77"):
        assert numbers(desk.json("recall", name, "--reason", "Leak")) == [
            named,
            renamed,
            unnumbered,
        ]
    assert is_held(desk, in_cell("S-9", cell="The old cell"))
    assert not is_held(desk, in_cell("S-9", cell="Ga-8", number="C-88"))
    water = in_cell("S-9").replace(b"Ga-7,cell,Ga,", b"W-1,cell,TPW,").replace(b"Ga-7", b"")
    assert not is_held(desk, water.replace(b"0.2,\r", b"0.2,W-1\r", 2))
    desk.run("recall", "Ga-7", "--lift", "--reason", "Sound")
    assert not is_held(desk, in_cell("S-9", cell="Gallium cell"))


def test_two_cells_that_are_listed_side_by_side_stay_two(desk):
    book = openpyxl.Workbook()
    book.active.title = "Standards"
    book.active.append(["Name", "Kind", "Point", "Certificate number"])
    for name in ("Ga-7", "Ga-8"):
        book.active.append([name, "cell", "Ga", "C-77"])
    book.save(desk.folder / "standards.xlsx")
    desk.run("recall", "Ga-7", "--reason", "Leak")
    assert [is_held(desk, in_cell("S-9", cell=name)) for name in ("Ga-7", "Ga-8")] == [True, False]
    desk.run("recall", "C-77", "--reason", "The certificate is wrong")
    assert is_held(desk, in_cell("S-9", cell="Ga-8"))


@pytest.mark.parametrize("label", ["Bridge", "Standard resistor"])
def test_a_bridge_or_a_resistor_is_recalled_too(desk, label):
    rows = Sprt().cells("Ga")
    for row in rows:
        row["Ratio"] = row.pop("Resistance (ohm)") / 25
    listed = [{"Name": "X-1", "Kind": "resistor", "Value (ohm)": 25}]
    details = DETAILS | {"Bridge": "F-1", "Standard resistor": "X-1"}
    number = desk.issued(run_csv(rows, details, Standards=listed))
    assert numbers(desk.json("recall", details[label], "--reason", "Drift")) == [number]
    assert is_held(desk, run_csv(rows, details | {"Date": "2026-04-01"}, Standards=listed))


@pytest.mark.parametrize("kind", ["cell", "bridge", "resistor"])
def test_a_run_that_names_no_standard_of_a_recalled_kind_is_warned(desk, kind):
    book = openpyxl.Workbook()
    book.active.title = "Standards"
    book.active.append(["Name", "Kind", "Point", "Value (ohm)"])
    for name in ("X-1", "X-2"):
        book.active.append(
            [name, kind, "Ga" * (kind == "cell"), 25 if kind == "resistor" else None]
        )
    book.save(desk.folder / "standards.xlsx")
    desk.run("recall", "X-1", "--reason", "Drift")
    label = {"cell": "Remarks", "bridge": "Bridge", "resistor": "Standard resistor"}[kind]
    named = in_cell("S-1", cell="X-2" if kind == "cell" else "Ga-7", details={label: "X-2"})
    assert "Drift" not in desk.run("certify", named).stderr
    unnamed = run_csv(Sprt("S-2").cells("Ga"), DETAILS | {"Standard resistor": 25})
    assert "does not name its standard" in desk.visitor.drop(unnamed).follow("Preview").text
    assert "Drift" in desk.run("certify", unnamed).stderr
    desk.run("recall", "X-1", "--lift", "--reason", "Sound")
    assert "Drift" not in desk.run("certify", unnamed).stderr


def test_since_spares_earlier_runs_but_not_later_users_of_what_it_calibrated(lab):
    found = lab.json("recall", "Ga-7", "--since", "2026-01-05", "--reason", "Leak")
    assert numbers(found) == ["K2", "K3", "K4", "K5"]
    days = ("2026-01-04", "2026-01-05")
    assert [is_held(lab, in_cell("S-9", day)) for day in days] == [False, True]
    assert [is_held(lab, beside("S-9", day)) for day in days] == [False, True]
    assert (
        "Nothing new" in lab.run("recall", "Ga-7", "--since", "2026-02-01", "--reason", "L").stdout
    )
    assert numbers(lab.json("recall", "Ga-7", "--reason", "Longer"))[0] == "K1"


def test_the_standards_page_recalls_it_and_keeps_the_list_for_good(lab):
    page = lab.visitor.open("/records/thermometer?serial=Ga-7")
    assert page.texts("//h1") == ["Cell Ga-7 in service"]
    assert "No document was found" not in page.text
    page = page.press("Recall Ga-7", reason="<b>Leak</b>", by="Head")
    assert page.texts("//h1") == ["Cell Ga-7 not to be used"]
    dependant = page.follow("K5")
    assert "(“<b>Leak</b>”). This result relied on it through the reference REF-2" in dependant.text
    assert "recalled Ga-7 · Head" in " ".join(dependant.texts("//ol[@class='events']/li"))
    assert "Leak" not in lab.page_of("K6").text
    listing = page.follow("Standards")
    assert listing.texts("//li/div[span = 'in service']/strong") == ["Ga-8"]
    assert "Ga-7" in listing.texts("//li/div[span = 'not to be used']/strong")
    assert "own certificate rests on it" in listing.follow("REF-2").text
    sheet = openpyxl.load_workbook(
        io.BytesIO(page.visitor.fetch(page.link("Save the list")))
    ).active
    listed = ["K1", "K2", "K3", "K4", "K5", lab.waiting]
    assert [cell.value for cell in sheet["A"][1:]] == listed

    lab.run("approve", lab.waiting, "--by", "R", "--reject", "Bad cell")
    page = page.press("Lift the hold", reason="Resealed", by="Head")
    lab.certify(in_cell("S-9"))
    rows = page.visitor.open("/standards").follow("Ga-7").rows("Through the reference")
    assert [row["Number"] for row in rows] == listed
    assert (rows[2]["Customer"], rows[-1]["Status"]) == ("Owner of S-1", "rejected")
    assert "Resealed" in lab.page_of("K5").text
    assert "Leak" not in lab.page_of("K7").text


def test_a_slip_records_nothing(lab):
    for arguments, said in {
        ("Ga-9",): "nearest names are: Ga-",
        (" ",): "Give the name",
        ("Ga-7", "--since", "2999-01-01"): "future",
        ("Ga-7", "--out", "list.pdf"): ".csv or .xlsx",
        ("Ga-7", "--lift"): "Nothing is held",
        ("Ga-7", "--reason", " "): "needs a reason",
    }.items():
        assert said in lab.run("recall", "--reason", "Leak", *arguments, status=2).stderr
    assert len(lab.entries()) == 7
    (lab.folder / "standards.xlsx").write_bytes(b"broken")
    lab.run("recall", "Ga-9", "--unused", "--reason", "Cracked in the post")
    (lab.folder / "standards.xlsx").unlink()
    assert is_held(lab, in_cell("S-9", cell="Ga-9", number=""))


def test_a_recall_between_reducing_and_issuing_stops_the_issue(lab):
    reduced = lab.reduced(in_cell("S-9"))
    recall(lab.lab, "Ga-7", "Leak")
    (outcome,) = certify_run(reduced, Request())
    assert (outcome.document, "Leak" in str(outcome.refusal)) == (None, True)


def test_a_failed_inspection_gets_no_notice_on_a_recalled_cell_but_a_check_is_recorded(lab):
    recall(lab.lab, "Ga-7", "Leak")
    lab.run("certify", in_cell("S-9", details={"Appearance": "fail"}), status=1)
    lab.run("certify", in_cell("CHK", details={"Role": "check"}))
    assert [entry.event for entry in lab.entries()[-2:]] == ["recall", "check"]


def test_an_issued_run_keeps_its_document_and_is_told_of_the_recall(lab):
    recall(lab.lab, "Ga-8", "Leak")
    again = lab.run("certify", in_cell("S-3", cell="Ga-8", number="C-88"), status=1)
    assert ("K6 was issued before" in again.stdout, "Leak" in again.stderr) == (True, True)
    assert "Leak" in lab.run("reprint", "K6").stderr
    assert all(found.agrees for found in replay(lab.lab))


def test_the_export_of_a_dependant_holds_the_recall_and_its_lifting(lab, tmp_path):
    lab.run("recall", "Ga-7", "--since", "2025-06-01", "--reason", "Leak")
    lift(lab.lab, "Ga-7", "Resealed")
    for number, events in {"K5": ["certify", "recall", "lift"], "K6": ["certify"]}.items():
        lab.run("audit", "export", tmp_path / f"{number}.zip", "--number", number)
        with zipfile.ZipFile(tmp_path / f"{number}.zip") as bag:
            log = bag.read("data/log.csv").decode("utf-8-sig")
        assert [row["event"] for row in csv.DictReader(io.StringIO(log))] == events
        assert ("2025-06-01" in log) == ("Leak" in log) == (number == "K5")


def test_a_lab_of_the_first_release_takes_every_new_event(desk):
    shutil.copytree(FOLDER, desk.folder, dirs_exist_ok=True)
    before = [entry.hash for entry in desk.entries()]
    assert numbers(desk.json("recall", "REF", "--reason", "Unstable")) == ["F1-0002", "F1-0003"]
    assert is_held(desk, comparison("2026-09-01"))
    desk.run("recall", "REF", "--lift", "--reason", "Sound")
    first = desk.submitted(comparison("2026-09-01"))
    desk.run("approve", first, "--by", "R", "--reject", "In Chinese, please")
    second = desk.submitted(comparison("2026-09-01"), language="zh")
    assert numbers(desk.json("approve", second, "--by", "R")) == ["F1-0006"]
    desk.run("withdraw", "F1-0001", "--reason", "Unstable after all")
    events = [entry.event for entry in desk.entries()[len(before) :]]
    assert events == ["recall", "lift", "submit", "reject", "submit", "approve", "withdraw"]
    assert [entry.hash for entry in desk.entries()[: len(before)]] == before
    assert verify(desk.lab, FOLDER / "export.zip").faults == ()
    assert all(found.agrees for found in replay(desk.lab))


def test_names_are_compared_without_their_punctuation_except_between_digits():
    assert name_key("Zn-1") == name_key(" zn 1") == name_key("Ｚｎ＿１")
    assert name_key("1.0 Ω") != name_key("10 Ω")
    assert name_key("-") != name_key("/")
