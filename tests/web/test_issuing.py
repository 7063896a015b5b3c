"""Issuing, review, and check thermometers."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.simulate import Sprt, run_csv
from tests.web.visitor import Visitor
from tests.workflow.assurance.weeks import record_weeks, run_of
from tests.workflow.desk import DETAILS, REVIEW, gallium_run, pdf_text
from tests.workflow.issuing.test_signed_issue import PASSPHRASE
from tests.workflow.issuing.test_signed_issue import desk as signing_desk  # noqa: F401

COLD_ROOM = "[limits]\nambient_temperature_max_c = 20"


def pair(role="test"):
    rows = [*Sprt("A").cells("Ga"), *Sprt("B", 25.4).cells("Ga")]
    return run_csv(rows, DETAILS, Thermometers=[{"Serial": "A"}, {"Serial": "B", "Role": role}])


def test_the_document_is_the_draft_in_the_language_chosen(visitor, desk):
    preview = visitor.drop(gallium_run()).follow("Preview").press("Update", language="zh")
    assert "校准证书" in pdf_text(visitor.fetch(preview.link("Open the draft")))
    assert "'Your name' is blank" in preview.press("Issue", by=" ").text
    assert desk.entries() == []
    document = preview.press("Issue the certificate", by="王五")
    (entry,) = desk.entries()
    assert (entry.person, entry.language) == ("王五", "zh")
    assert entry.files["result.json"] == preview.form("Issue").fields["previewed"]
    stored = (desk.certificates / f"{entry.number}.pdf").read_bytes()
    assert visitor.fetch(document.link("Open to print")) == stored
    assert visitor.drop(gallium_run()).link("Issued as").endswith(entry.number)


def test_a_result_that_moved_since_its_preview_is_not_issued(visitor, desk):
    preview = visitor.drop(gallium_run()).follow("Preview")
    desk.set("[limits]\nself_heating_mk = 0.5")
    again = preview.press("Issue the certificate", by="B")
    assert "no longer the one that was previewed" in again.text
    assert desk.entries() == []
    again.press("Issue the notice")
    assert [(entry.kind, entry.person) for entry in desk.entries()] == [("notice", "B")]


def test_a_result_that_moved_since_its_issue_says_so(visitor, desk):
    visitor.issue(gallium_run())
    assert "is not what it says" not in visitor.drop(gallium_run()).text
    desk.set("[limits]\nself_heating_mk = 0.5")
    assert "is not what it says" in visitor.drop(gallium_run()).text


def test_a_form_sent_several_times_at_once_issues_once(visitor, desk):
    preview = visitor.drop(gallium_run()).follow("Preview")
    address, data = preview.filled(preview.form("Issue"), by="B")
    app = visitor.client.application
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: app.test_client().post(address, data=data), range(4)))
    assert len({answer.location for answer in answers}) == 1
    document = visitor.open(answers[0].location)
    document.follow("Withdraw").press("Withdraw", reason="Sent in error", by="B")
    visitor.send(address, data)  # the old page, reloaded
    assert [entry.event for entry in desk.entries()] == ["certify", "withdraw"]


def test_an_incomplete_run_is_issued_only_with_a_stated_departure(visitor, desk):
    desk.set(COLD_ROOM)
    run = gallium_run(details={"Ambient temperature": "23 °C"})
    preview = visitor.drop(run).follow("Preview")
    assert "nothing can be issued" in preview.text
    assert preview.root.xpath("//*[@name='previewed']") == []
    assert preview.press("Update", accept="ambient").status == 422
    accepted = preview.press("Update", accept="ambient", departure="Cooling was off")
    assert "Cooling was off" in pdf_text(visitor.fetch(accepted.link("Open the draft")))
    document = accepted.press("Issue the certificate", by="B")
    assert "Cooling was off" in pdf_text(visitor.fetch(document.link("Open to print")))


def test_what_the_lab_demands_is_named_in_place_of_the_form(visitor, desk):
    desk.set("[require]\ncustomer = true")
    preview = visitor.drop(gallium_run(details={"Customer": None})).follow("Preview")
    assert "This lab demands it" in preview.text
    assert preview.root.xpath("//*[@name='previewed']") == []


def test_those_ticked_are_issued_and_a_stale_one_is_refused(visitor, desk):
    batch = visitor.drop(pair(), gallium_run())
    first, second, third = batch.root.xpath("//*[@name='pick']/@value")
    assert "nothing was done" in batch.press("Issue those", by="B").text
    after = batch.press("Issue those", by="B", pick=[second[:-4] + "0000", third])
    assert "B: The result is no longer" in after.text
    assert [entry.serial for entry in desk.entries()] == ["S-1"]
    assert after.root.xpath("//*[@name='pick']/@value") == [first, second]


def test_a_check_thermometer_is_recorded_and_never_certified(visitor, desk):
    batch = visitor.drop(pair("check"))
    check = batch.follow("B")
    assert visitor.open(f"{check.address}/issue").status == 404
    assert "recorded" in check.press("Record the result", by="C").text
    batch.follow("Preview").press("Issue", by="C")
    assert [(e.event, e.serial) for e in desk.entries()] == [("check", "B"), ("certify", "A")]
    assert "Drift of B" in visitor.open("/records").follow("Check thermometers").follow("B").text


@pytest.mark.parametrize("error_mk", [0.0, -3.0])
def test_a_recorded_check_says_so_until_it_is_withdrawn(visitor, desk, error_mk):
    record_weeks(desk)
    batch = visitor.drop(run_of(12, {"Ga": error_mk}, {"Ga": error_mk}))
    check = batch.follow("Record the result").press("Record the result", by="C")
    for page in (check, visitor.open(batch.address)):
        assert not page.texts("//*[self::a or self::button][. = 'Record the result']")
        record = page.follow("Recorded in the ledger")
    record.press("Withdraw", reason="Wrong cell", by="C")
    assert visitor.open(batch.address).follow("Record the result").form("Record") is not None


def test_under_review_a_second_person_approves_or_rejects(visitor, desk):
    desk.set(REVIEW)
    visitor.submit(gallium_run())
    waiting = visitor.submit(gallium_run(Sprt("S-2")))
    assert [row["Serial"] for row in waiting.rows("Serial")] == ["S-1", "S-2"]
    submission = visitor.open().follow("Results that wait for approval: 2").follow("Review it")
    assert "S-1" in pdf_text(visitor.fetch(submission.link("Open the draft")))
    assert "Another person" in submission.press("Approve", by="Technician B").text
    assert "valid" in submission.press("Approve", by="Head").texts("//h1")[0]
    other = visitor.open("/review").follow("Review it")
    assert "Nothing waits" in other.press("Reject", by="Head", reason="Wrong cell").text
    assert [e.event for e in desk.entries()] == ["submit", "submit", "approve", "reject"]
    assert "Nothing waits" in other.press("Approve", by="Head").text


@pytest.mark.parametrize("review", ["", REVIEW])
def test_the_passphrase_is_asked_of_whoever_signs(signing_desk, review):  # noqa: F811
    signing_desk.set(f'signing_key = "key.p12"\n{review}')
    visitor, button = Visitor(signing_desk.folder), "Approve" if review else "Issue"
    page = visitor.drop(gallium_run()).follow("Preview")
    if review:
        assert "Passphrase" not in page.text
        page = page.press("Submit", by="B").follow("Review it")
    refused = page.press(button, by="Head", passphrase="not-the-one")
    assert (refused.status, signing_desk.counts()) == (422, [])
    assert "not-the-one" not in refused.response.text
    document = refused.press(button, passphrase=PASSPHRASE)
    assert b"/ByteRange" in visitor.fetch(document.link("Open to print"))
