"""Search, a thermometer's page, corrections and the audit trail."""

import datetime as dt
import io
import zipfile
from dataclasses import replace

import pytest

from sprtcal.workflow.records.stored import ledger_of
from tests.simulate import Sprt, slope
from tests.web.visitor import upload
from tests.workflow.desk import REVIEW, gallium_run, pdf_text


@pytest.fixture
def document(visitor):
    return visitor.issue(gallium_run(details={"Remarks": "\nTwo\r\nlines", "Interval": 12}))


def test_search_goes_forth_and_back_by_pages(visitor, desk, document):
    (model,) = desk.entries()
    with ledger_of(desk.lab) as ledger, ledger.locked():
        for n in range(2, 62):
            copy = replace(model, number=f"N/{n}", count=n, serial=f"T-{n}", customer=f"C{n % 2} %")
            ledger.append(replace(copy, due=dt.date(2020, 1, 1)))
    first = visitor.open("/records").press("Search", q="c1 %")
    second = first.follow("Next")
    numbers = [row["Number"] for page in (first, second) for row in page.rows("Number")]
    assert numbers == [f"N/{n}" for n in range(61, 2, -2)]
    assert "Next" not in second.text
    assert second.follow("Previous").rows("Number") == first.rows("Number")
    assert second.follow("N/3").texts("//h1") == ["N/3 valid"]
    assert len(first.press("Search", q=model.number).rows("Number")) == 1
    assert "No document was found" in first.press("Search", q="2031-").text
    due = first.follow("Falling due")
    statuses = [row["Status"] for page in (due, due.follow("Next")) for row in page.rows("Due")]
    assert statuses[:60] == ["overdue"] * 60


def test_a_thermometer_shows_its_drift_and_due_date(visitor):
    visitor.issue(gallium_run(details={"Date": "2020-03-02"}))
    later = gallium_run(Sprt(r_tpw_ohm=25.5001), {"Date": "2021-03-02", "Interval": 12})
    page = visitor.issue(later).follow("S-1")
    drift_mk = 0.0001 / 25.5 / slope(273.17) * 1000
    assert [row["TPW / mK"] for row in page.rows("TPW / mK")] == ["0.00", f"+{drift_mk:.2f}"]
    assert "Due 2022-03-01 overdue" in page.text
    assert page.texts("//figure/svg[1]/title") == ["Drift of S-1"]


def test_an_amendment_is_previewed_and_changes_only_what_was_typed_over(visitor, desk, document):
    form = document.follow("Amend")
    unchanged = form.press("Preview", reason="Why not")
    assert "type over a detail" in unchanged.text
    mistyped = form.press("Preview", reason="Why not", interval_months="soon")
    assert "Interval" in mistyped.texts("//*[@role='alert']")[0]
    preview = unchanged.press("Preview", customer="Other Ltd")
    assert preview.rows("Was") == [
        {"Changes": "Customer", "Was": "Example Ltd", "Now": "Other Ltd"}
    ]
    assert "Other Ltd" in pdf_text(visitor.fetch(preview.link("Open the draft")))
    assert len(desk.entries()) == 1
    first, again = (preview.press("Issue", by="B") for _ in range(2))
    assert first.address == again.address
    old, new = desk.entries()
    assert (old.replaced_by, new.customer, new.reason) == (new.number, "Other Ltd", "Why not")
    assert f"was replaced by {new.number}" in visitor.open(document.address).text


@pytest.mark.parametrize("way", ["from its result", "by the form"])
def test_a_corrected_run_replaces_the_document(visitor, desk, document, way):
    corrected = gallium_run(Sprt(r_tpw_ohm=25.6), {"Customer": "Other Ltd"})
    if way == "by the form":
        form, fields = document.follow("Amend"), {"run": upload("new.csv", corrected)}
    else:
        blocked = visitor.drop(corrected).follow("Preview")
        assert "To correct it, amend" in blocked.text
        form, fields = blocked.follow("Amend"), {}
    new = form.press("Preview", reason="Wrong resistor", **fields).press("Issue", by="B")
    assert visitor.fetch(new.link("The run file")) == corrected
    assert "25.600000 Ω" in new.follow("Checks and working").text
    assert desk.entries()[-1].customer == "Other Ltd"


def test_under_review_an_amendment_waits_with_its_changes(desk, document):
    desk.set(REVIEW)
    preview = document.follow("Amend").press("Preview", reason="Typo", customer="Other Ltd")
    submission = preview.press("Submit", by="B").follow("Review it")
    assert submission.rows("Was")[0]["Now"] == "Other Ltd"
    submission.press("Approve", by="Head")
    assert [entry.status for entry in desk.entries() if entry.number] == ["replaced", "valid"]


def test_a_withdrawal_needs_a_reason_and_counts_once(desk, document):
    form = document.follow("Withdraw")
    assert "'Reason' is blank" in form.press("Withdraw", by="B").text
    for _ in range(2):
        after = form.press("Withdraw", by="B", reason="Sent in error")
        assert after.texts("//h1")[0].endswith("withdrawn")
    assert [entry.event for entry in desk.entries()] == ["certify", "withdraw"]


def test_verifying_finds_a_changed_copy_and_reprinting_mends_it(visitor, desk, document):
    audit = visitor.open("/audit")
    next(desk.certificates.glob("*.pdf")).write_bytes(b"changed")
    assert "is not the document that the ledger holds" in audit.press("Verify").text
    assert "It was restored" in document.press("Reprint").text
    assert "No fault was found" in audit.press("Verify").text
    desk.tamper("UPDATE entries SET customer = 'Other'")
    assert "has faults" in audit.press("Verify").text


def test_a_slip_in_the_standards_stops_new_work_but_not_the_records(visitor, desk, document):
    (desk.folder / "standards.xlsx").write_bytes(b"\x00")
    refused = visitor.open()
    assert (refused.status, "standards.xlsx" in refused.text) == (422, True)
    assert refused.follow("Records").follow("20").texts("//h1") == document.texts("//h1")
    assert "No fault was found" in refused.follow("Audit").press("Verify").text


def test_an_export_is_selected_downloaded_and_checked_against(visitor, document):
    audit = visitor.open("/audit")
    assert "No entry matches" in audit.press("Make the export", since="2030-01-01").text
    assert "is not a date" in audit.press("Make the export", until="soon").text
    data = visitor.fetch(audit.press("Make the export", serial="S-1").link("Download"))
    with zipfile.ZipFile(io.BytesIO(data)) as bag:
        (name,) = (name for name in bag.namelist() if name.endswith("document.pdf"))
        assert bag.read(name) == visitor.fetch(document.link("Open to print"))
    assert "The export is whole" in audit.press("Verify", earlier=upload("a.zip", data)).text
    assert "cannot be read" in audit.press("Verify", earlier=upload("a.zip", b"no")).text
