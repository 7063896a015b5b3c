"""Review, amendment, withdrawal and reprint."""

from dataclasses import replace

import pytest

from sprtcal.errors import SprtcalError
from sprtcal.workflow.audit.replay import replay
from sprtcal.workflow.issuing import review
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.issuing.pending import HeldAmendment
from sprtcal.workflow.records.document import record_of, reprint, withdraw
from tests.simulate import Sprt, run_csv
from tests.workflow.desk import (
    DETAILS,
    REFERENCE,
    REVIEW,
    Desk,
    amend,
    comparison,
    gallium_run,
    pdf_text,
)

ADDRESS = [("Customer address", "1 New Street")]


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path / "lab")


def amended(desk, number, data=None, settings=(), **request):
    run_file = ("new.csv", data) if data else None
    return amend(
        desk.lab, number, "A slip", Request(**request), run_file=run_file, settings=settings
    )


def test_a_corrected_address_needs_no_run_file_and_changes_no_result(desk):
    old = desk.certify()
    desk.set("[limits]\nself_heating_mk = 0.1")  # by which the run would now fail
    new = amended(desk, old.number, settings=ADDRESS, by="Technician B").document
    before, after = record_of(desk.lab, old.number), record_of(desk.lab, new.number)
    details = replace(before.result.details, customer_address="1 New Street")
    assert after.result == replace(before.result, details=details)
    assert (before.entry.status, before.entry.replaced_by) == ("replaced", new.number)
    entry = after.entry
    assert (entry.cites, entry.person, entry.reason) == (old.number, "Technician B", "A slip")
    assert entry.changes == (("Customer address", "–", "1 New Street"),)
    assert "lab-at-issue/lab.toml" in entry.files
    assert all(text in pdf_text(new.pdf.read_bytes()) for text in (old.number, "A slip"))
    assert [found.agrees for found in replay(desk.lab)] == [True, True]
    assert desk.certify(gallium_run(details=dict(ADDRESS))).number == new.number


def test_the_run_as_it_was_gives_back_the_amended_document_and_says_so(desk):
    new = amended(desk, desk.certify().number, settings=ADDRESS).document
    again = desk.certify()
    assert (again.number, again.new) == (new.number, False)
    said = {warning.id for warning in again.warnings}
    assert said & {"details-amended", "result-moved"} == {"details-amended"}
    with pytest.raises(SprtcalError, match=f"amend {new.number}"):
        desk.certify(gallium_run(details={"Customer address": "2 Other Street"}))


def test_an_excluded_reading_is_listed_with_its_reason(desk):
    rows = Sprt().cells("Ga")
    rows.insert(3, rows[2] | {"Resistance (ohm)": rows[2]["Resistance (ohm)"] + 1e-5})
    number = desk.certify(run_csv(rows, DETAILS)).number
    rows[3] |= {"Exclude": "Door opened"}
    amended(desk, number, run_csv(rows, DETAILS))
    (change,) = (c for c in desk.entries()[-1].changes if c[0].startswith("Excluded reading at Ga"))
    assert change[1:] == ("–", "Door opened")


def test_text_that_is_not_text_is_refused_and_nothing_is_recorded(desk):
    number = desk.certify().number
    with pytest.raises(SprtcalError, match="no characters"):
        withdraw(desk.lab, number, "bad \udcff cell")
    assert len(desk.entries()) == 1


def test_a_corrected_run_lists_each_value_old_and_new(desk):
    amended(desk, desk.certify().number, gallium_run(Sprt(r_tpw_ohm=25.6)))
    changes = {label: (old, new) for label, old, new in desk.entries()[-1].changes}
    assert [float(text) for text in changes["R(TPW) / Ω"]] == pytest.approx([25.5, 25.6], abs=1e-6)
    assert "Mean reading at Ga, 1 mA, Ω" in changes
    assert "Customer" not in changes


def test_an_amendment_never_compares_with_the_document_that_it_replaces(desk):
    oldest = desk.certify(gallium_run(details={"Date": "2025-03-02"}))
    wrong = desk.certify(gallium_run(details={"Date": "2026-02-03"}))
    result = amended(desk, wrong.number, gallium_run(details={"Date": "2026-03-02"})).result
    assert {change.certificate_number for change in result.changes} == {oldest.number}


def test_a_serial_is_corrected_only_when_it_is_named(desk):
    number, data = desk.certify().number, gallium_run(Sprt("S-7"))
    with pytest.raises(SprtcalError, match="--serial"):
        amended(desk, number, data)
    assert amended(desk, number, data, serial="S-7").document.serial == "S-7"
    assert desk.entries()[-1].changes == (("Serial", "S-1", "S-7"),)


def test_an_amendment_may_change_the_language_and_keeps_it_afterwards(desk):
    chinese = amended(desk, desk.certify().number, language="zh").document
    amended(desk, chinese.number, settings=ADDRESS)
    assert [entry.language for entry in desk.entries()] == ["en", "zh", "zh"]


def test_what_cannot_be_amended_takes_no_number(desk):
    number = desk.certify().number
    other = desk.certify(gallium_run(details={"Date": "2026-04-02"})).number
    refused = {
        "Nothing would change": {"data": gallium_run()},
        "cannot simply be set": {"settings": [("Date", "2026-03-03")]},
        "Correct it in the run file": {"settings": [("Insulation", "500 MΩ")]},
        "Customer": {"settings": [("Custmer", "X")]},
        "not a verification regulation": {"settings": [("Document", "verification")]},
        f"already has the document {other}": {"data": gallium_run(details={"Date": "2026-04-02"})},
    }
    for said, arguments in refused.items():
        with pytest.raises(SprtcalError, match=said):
            amended(desk, number, **arguments)
    with pytest.raises(SprtcalError, match="needs a reason"):
        amend(desk.lab, number, " ", Request(), settings=ADDRESS)
    assert desk.counts() == [1, 2]


def test_an_amendments_preview_says_what_issuing_it_would(desk):
    reference = desk.certify(gallium_run(REFERENCE, {"Date": "2026-01-05"})).number
    number = desk.certify(comparison()).number
    other = desk.certify(gallium_run(details={"Date": "2026-04-02"})).number
    withdraw(desk.lab, reference, "It was dropped")

    held = HeldAmendment(number=number, reason="A slip", settings=tuple(ADDRESS))
    preview, _ = held.preview(desk.lab, Request())
    assert "reference-ended" in {warning.id for warning in preview.warnings}

    run_file = ("new.csv", gallium_run(details={"Date": "2026-04-02"}))
    preview, _ = replace(held, run_file=run_file).preview(desk.lab, Request())
    assert f"already has the document {other}" in str(preview.refusal)


def test_a_document_is_ended_only_once(desk):
    old = desk.certify().number
    new = amended(desk, old, settings=ADDRESS).document.number
    withdraw(desk.lab, new, "Bad cell")
    for number, said in ((old, f"replaced by {new}"), (new, "withdrawn"), ("X", "newest is")):
        with pytest.raises(SprtcalError, match=said):
            withdraw(desk.lab, number, "Again")
        with pytest.raises(SprtcalError, match=said):
            amended(desk, number, settings=[("Model", "M")])
    assert len(desk.entries()) == 3


def test_reprint_gives_the_stored_bytes_and_says_what_became_of_the_document(desk, tmp_path):
    document = desk.certify()
    pdf = document.pdf.read_bytes()
    withdraw(desk.lab, document.number, "Bad cell")
    document.pdf.write_bytes(b"edited")
    paths, (withdrawn, set_aside) = reprint(desk.lab, document.number)
    assert (paths, document.pdf.read_bytes()) == (
        [document.pdf, document.dcc, document.record],
        pdf,
    )
    assert (withdrawn.id, set_aside.id) == ("withdrawn", "set-aside")
    assert "Bad cell" in withdrawn.message
    assert [path.read_bytes() for path in desk.certificates.glob("*.old")] == [b"edited"]
    (run,), _ = reprint(desk.lab, document.number, run=True, out=tmp_path)
    assert (run.name, run.read_bytes()) == (f"{document.number}_run.csv", gallium_run())


def test_a_changed_file_is_never_reprinted(desk):
    number = desk.certify().number
    desk.tamper("UPDATE files SET data = x'00' WHERE substr(data, 1, 4) = x'25504446'")
    with pytest.raises(SprtcalError, match="damaged"):
        reprint(desk.lab, number)


def test_under_review_only_a_second_person_takes_the_number(desk):
    desk.set(REVIEW)
    draft = desk.certify(by="Technician C")
    assert (draft.kind, draft.number, desk.certify().new) == ("draft", None, False)
    assert [waiting.id for waiting in review.submissions(desk.lab)] == [draft.submission]
    assert review.brief(desk.lab, draft.submission).result.serial == "S-1"
    assert review.submitted_draft(desk.lab, draft.submission).pdf.startswith(b"%PDF")
    for name in ("technician  c", "Technician A", " "):
        with pytest.raises(SprtcalError, match=r"Another person|needs the name"):
            review.approve(desk.lab, draft.submission, name)
    first, again = (review.approve(desk.lab, draft.submission, "Reviewer R").document for _ in "12")
    assert (first.new, again.new, again.number) == (True, False, first.number)
    assert "Reviewer R" in pdf_text(first.pdf.read_bytes())
    submitted, approved = desk.entries()
    assert (submitted.event, approved.event, approved.submission) == ("submit", "approve", 1)
    assert approved.files["result.json"] == submitted.files["result.json"]
    assert approved.files["result.json"].startswith(draft.submission)
    assert (review.submissions(desk.lab), desk.certify().number) == ([], first.number)


def test_an_id_is_void_once_its_run_is_corrected_or_rejected(desk):
    desk.set(REVIEW)
    stale = desk.certify().submission
    draft = desk.certify(gallium_run(Sprt(r_tpw_ohm=25.6)))
    assert f"submission {stale} by Technician A" in draft.warnings[-1].message
    fresh = draft.submission
    assert [waiting.id for waiting in review.submissions(desk.lab)] == [fresh]
    review.reject(desk.lab, fresh, "Reviewer R", "Plateau too short")
    for submission in (stale, fresh, "", "%"):
        with pytest.raises(SprtcalError, match="Nothing waits"):
            review.approve(desk.lab, submission, "Reviewer R")
    assert [entry.event for entry in desk.entries()] == ["submit", "submit", "reject"]


def test_an_amendment_is_reviewed_too_and_the_original_stands_until_then(desk):
    old = desk.certify().number
    desk.set(REVIEW)
    with pytest.raises(SprtcalError, match="--by"):
        amended(desk, old, settings=ADDRESS)
    draft = amended(desk, old, settings=ADDRESS, by="Technician B").document
    assert record_of(desk.lab, old).entry.status == "valid"
    new = review.approve(desk.lab, draft.submission, "Reviewer R").document.number
    assert record_of(desk.lab, old).entry.replaced_by == new
    assert [entry.event for entry in record_of(desk.lab, new).trail] == ["submit", "approve"]


def test_an_amendment_of_a_document_withdrawn_meanwhile_is_not_approved(desk):
    old = desk.certify().number
    desk.set(REVIEW)
    draft = amended(desk, old, settings=ADDRESS, by="Technician B").document
    withdraw(desk.lab, old, "Bad cell")
    with pytest.raises(SprtcalError, match="withdrawn"):
        review.approve(desk.lab, draft.submission, "Reviewer R")
