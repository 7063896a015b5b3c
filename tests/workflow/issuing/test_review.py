"""Review means that the reviewer saw it."""

import csv
import datetime as dt
import io
import zipfile

import pytest
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from sprtcal.cli import certify as command
from sprtcal.workflow.audit.replay import replay
from sprtcal.workflow.issuing import review
from tests.simulate import Sprt, run_csv
from tests.workflow.desk import DETAILS, REFERENCE, REVIEW, gallium_run, pdf_text
from tests.workflow.front_desk import FrontDesk, beside, in_cell
from tests.workflow.issuing.test_signed_issue import PASSPHRASE, write_key

EXPIRED = [{"Name": "F-1", "Kind": "bridge", "Valid until": "2020-01-01"}]
ACCEPT = ("--accept", "standards", "--reason", "Checked in house")
SAID = ("Checked in house", "uncertainty was not", "Traceability", "'Customer'", "in the future")


@pytest.fixture
def desk(tmp_path):
    return FrontDesk(tmp_path / "lab", REVIEW)


def doubtful(desk):
    details = {"Date": dt.date.today() + dt.timedelta(30), "Customer": None, "Bridge": "F-1"}
    found = desk.json("certify", gallium_run(details=details, Standards=EXPIRED), *ACCEPT)
    return found["documents"][0]["submission"]


def test_the_commands_show_the_warnings_before_a_number_is_taken(desk, monkeypatch):
    waiting = doubtful(desk)
    for arguments in (("history",), ("approve", waiting, "--show")):
        shown = desk.run(*arguments).stdout
        assert [words for words in SAID if words not in shown] == []
    listed = desk.json("history")["waiting"][0]["warnings"]
    assert listed == desk.json("approve", waiting, "--show")["submission"]["warnings"]
    assert listed[0]["id"] == "hold-accepted"
    monkeypatch.setattr(command, "_is_attended", lambda: True)
    assert "still waits" in desk.run("approve", waiting, "--by", "R", input="n\n", status=1).stderr
    assert desk.counts() == []
    told = desk.run("approve", waiting, "--by", "R", input="y\n").output
    assert all(
        told.count(words) == 1 and told.index(words) < told.index("issued") for words in SAID
    )


def test_the_page_has_them_at_the_top_and_approves_only_what_it_showed(desk):
    waiting = doubtful(desk)
    page = desk.visitor.open(f"/review/{waiting}")
    top = " ".join(page.texts("//main/div[@class='notices']"))
    assert [words for words in SAID if words not in top] == []
    desk.run("recall", "F-1", "--reason", "Drift")
    desk.run("recall", "F-1", "--lift", "--reason", "Sound")
    page = page.press("Approve", by="R")
    assert ("have changed since" in page.text, "Drift" in page.text) == (True, True)
    assert desk.counts() == []
    page.press("Approve", by="R")
    assert desk.counts() == [1]


def test_a_pass_that_an_earlier_approval_made_a_fail_is_not_issued(desk):
    desk.set(f"{REVIEW}\n[limits]\nprevious_mk = 5")
    first = desk.submitted(gallium_run(details={"Date": "2025-03-02"}))
    moved = gallium_run(Sprt(r_tpw_ohm=25.502))  # 2 mΩ is 20 mK
    second = desk.submitted(moved)
    page = desk.visitor.open(f"/review/{second}")
    desk.run("approve", first, "--by", "R")
    for told in (
        desk.run("approve", second, "--by", "R", status=1).stderr,
        page.press("Approve", by="R").text,
    ):
        assert "submitted as 'pass'" in told
        assert "Change since the previous result" in told
    assert desk.counts() == [1]
    again = desk.submitted(moved)
    assert desk.json("approve", again, "--by", "R", status=1)["documents"][0]["kind"] == "notice"


def test_what_moves_without_changing_the_verdict_is_told_and_issued_as_submitted(desk):
    first = desk.submitted(gallium_run(details={"Date": "2025-03-02"}))
    second = desk.submitted(gallium_run())
    desk.run("approve", first, "--by", "R")
    assert "previous result has changed" in desk.run("approve", second, "--by", "R").stderr
    assert desk.entries()[-1].files["result.json"].startswith(second)


def test_a_reference_that_was_corrected_meanwhile_stops_the_approval(desk):
    desk.set("")
    number = desk.issued(in_cell(REFERENCE, "2026-01-05"))
    desk.set(REVIEW)
    waiting = desk.submitted(beside("S-1"))
    desk.set("")
    corrected = in_cell(Sprt("REF", 25.4, a=-1.5e-4), "2026-01-05")
    assert waiting in desk.run("amend", number, corrected, "--reason", "Slip").stderr
    assert "new certificate" in desk.run("approve", waiting, "--by", "R", status=1).stderr


def test_a_rejection_is_told_to_both_and_stays_in_the_log_and_the_export(desk, tmp_path):
    reason, first = "The plateau is too short", desk.submitted(gallium_run())
    listing = desk.visitor.open(f"/review/{first}").press("Reject", reason=reason, by="Reviewer Q")
    assert listing.rows("Rejected by")[0]["Reason"] == reason
    assert desk.json("history")["rejected"][0]["reason"] == reason
    for told in (
        desk.run("history").stdout,
        desk.run("approve", first, "--by", "R", status=2).stderr,
        desk.visitor.open().follow("Sent back").text,
        desk.visitor.open(f"/review/{first}").text,
        desk.visitor.drop(gallium_run()).follow("Preview").text,
        desk.run("certify", gallium_run(), "--by", "Technician C").stderr,
        desk.visitor.open(f"/review/{first}").text,
    ):
        assert reason in told
    assert desk.json("history")["rejected"] == []
    assert "Another person" in desk.run("approve", first, "--by", "Technician B", status=2).stderr
    assert "the same result, unchanged" in desk.run("approve", first, "--show").stdout
    second = desk.submitted(gallium_run(Sprt(r_tpw_ohm=25.6)))
    assert reason in desk.run("approve", second, "--by", "R").stderr
    number = desk.entries()[-1].number
    log = desk.page_of(number).texts("//ol[@class='events']/li")
    assert [step.split()[0] for step in log][:2] == ["submitted", "rejected"]
    assert reason in log[1]
    assert reason in desk.visitor.open("/records/thermometer?serial=S-1").text
    desk.run("audit", "export", tmp_path / "one.zip", "--number", number)
    with zipfile.ZipFile(tmp_path / "one.zip") as bag:
        rows = list(csv.DictReader(io.StringIO(bag.read("data/log.csv").decode("utf-8-sig"))))
    assert [row["event"] for row in rows] == ["submit", "reject", "submit", "submit", "approve"]
    assert rows[1]["reason"] == reason
    later = desk.submitted(gallium_run(details={"Date": "2026-06-01"}))
    assert reason not in desk.run("approve", later, "--show").stdout


def test_a_rejection_follows_a_run_whose_date_is_corrected(desk):
    wrong = desk.submitted(gallium_run(details={"Date": "2026-09-02"}))
    review.reject(desk.lab, wrong, "Q", "The date is wrong")
    other = desk.submitted(gallium_run(Sprt("S-2")))
    assert "The date is wrong" not in desk.run("approve", other, "--show").stdout
    assert len(review.sent_back(desk.lab)) == 1
    assert (
        "The date is wrong" in desk.run("approve", desk.submitted(gallium_run()), "--show").stdout
    )
    assert review.sent_back(desk.lab) == []


def test_another_language_is_another_submission_that_neither_submitter_approves(desk):
    english = desk.submitted(gallium_run())
    seen = desk.visitor.open(f"/review/{english}")
    chinese = desk.submitted(gallium_run(), by="Technician C", language="zh")
    assert chinese != english
    assert desk.submitted(gallium_run(), by="Technician C", language="zh") == chinese
    assert "Nothing waits" in seen.press("Approve", by="R").text
    assert "Nothing waits" in desk.run("approve", english, "--by", "R", status=2).stderr
    page = desk.visitor.drop(gallium_run()).follow("Waiting for approval")
    assert (chinese in page.address, "Chinese" in page.text) == (True, True)
    for name in ("Technician B", "Technician C"):
        assert "Another person" in desk.run("approve", chinese, "--by", name, status=2).stderr
        assert "Another person" in page.press("Approve", by=name).text
    (first,), (again,) = (desk.json("approve", chinese, "--by", "R")["documents"] for _ in "12")
    assert (first, desk.entries()[-1].language) == (again, "zh")
    assert "Nothing waits" in desk.run("approve", english, "--by", "R", status=2).stderr


def test_whoever_submits_the_same_file_again_is_no_second_person(desk):
    waiting = desk.submitted(gallium_run())
    assert [desk.submitted(gallium_run(), by=by) for by in ("C", "c", "D")] == [waiting] * 3
    assert [entry.person for entry in desk.entries()] == ["Technician B", "C", "D"]
    assert len(review.submissions(desk.lab)) == 1
    for name in ("Technician B", "C", "D"):
        assert "Another person" in desk.run("approve", waiting, "--by", name, status=2).stderr
    assert "Another person" in desk.visitor.open(f"/review/{waiting}").press("Approve", by="C").text
    desk.run("approve", waiting, "--by", "R")
    assert desk.counts() == [1]


def test_another_reason_for_an_amendment_is_another_submission(desk):
    number = review.approve(desk.lab, desk.submitted(gallium_run()), "R").document.number
    first, second = (
        desk.json("amend", number, "--set", "Model=M", "--reason", reason, "--by", "B")
        for reason in ("Our slip", "The customer's slip")
    )
    assert first["documents"][0]["submission"] != second["documents"][0]["submission"]


def test_accepting_a_hold_gives_each_thermometer_its_document_though_one_fails(desk):
    desk.set("")
    rows = Sprt().cells("Ga") + Sprt("S-2").cells("Ga")
    listed = [{"Serial": "S-1", "Appearance": "pass"}, {"Serial": "S-2", "Appearance": "fail"}]
    data = run_csv(rows, DETAILS | {"Bridge": "F-1"}, Standards=EXPIRED, Thermometers=listed)
    assert "fail" in desk.run("certify", data, "--serial", "S-2", "--accept", "appearance",
                              "--reason", "R", status=2).stderr  # fmt: skip
    desk.run("certify", data, "--accept", "nonsense", "--reason", "R", status=2)
    preview = desk.visitor.drop(data).follow("S-1").follow("Preview")
    preview = preview.press("Update", accept="standards", departure="Checked in house")
    assert preview.form("Issue the") is not None
    found = desk.json("certify", data, "--accept", "appearance", *ACCEPT, status=1)["documents"]
    assert [(d["serial"], d["kind"]) for d in found] == [("S-1", "certificate"), ("S-2", "notice")]


@pytest.mark.parametrize("through", ["command", "page"])
def test_a_signed_amendment_under_review(desk, monkeypatch, through):
    monkeypatch.delenv("SPRTCAL_KEY_PASSPHRASE", raising=False)
    write_key(desk.folder)
    desk.set(f'signing_key = "key.p12"\n{REVIEW}')
    waiting = desk.submitted(gallium_run())
    old = review.approve(desk.lab, waiting, "R", passphrase=PASSPHRASE).document.number
    corrected = gallium_run(Sprt(r_tpw_ohm=25.6))
    (draft,) = desk.json("amend", old, corrected, "--reason", "Mistyped", "--by", "B")["documents"]
    assert b"/ByteRange" not in review.submitted_draft(desk.lab, draft["submission"]).pdf

    def approve(by, passphrase, status):
        if through == "page":
            page = desk.visitor.open(f"/review/{draft['submission']}")
            return page.press("Approve", by=by, passphrase=passphrase).text
        arguments = ("approve", draft["submission"], "--by", by)
        return desk.run(*arguments, input=f"{passphrase}\n", status=status).output

    assert "Another person" in approve("B", PASSPHRASE, 2)
    assert "R(TPW)" in approve("Reviewer Q", "wrong", 2)
    assert (desk.counts(), desk.entries()[1].status) == ([1], "valid")
    approve("Reviewer Q", PASSPHRASE, 0)
    _, original, _, new = desk.entries()
    assert (original.replaced_by, new.cites, new.person) == (new.number, old, "Reviewer Q")
    pdf = (desk.certificates / f"{new.number}.pdf").read_bytes()
    assert all(words in pdf_text(pdf) for words in (old, "Mistyped", "Reviewer Q"))
    (signature,) = PdfFileReader(io.BytesIO(pdf)).embedded_signatures
    status = validate_pdf_signature(signature, ValidationContext([signature.signer_cert]))
    assert (status.intact, status.valid, status.coverage.name) == (True, True, "ENTIRE_FILE")
    desk.run("audit", "verify")
    assert all(found.agrees for found in replay(desk.lab))
