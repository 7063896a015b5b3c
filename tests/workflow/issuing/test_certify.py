import datetime as dt
import hashlib

import pytest

import sprtcal
from sprtcal.errors import SprtcalError
from sprtcal.workflow.issuing import rendering
from sprtcal.workflow.issuing.certify import draft_of, preview
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.issuing.terms import last_day_of_use
from sprtcal.workflow.records.document import withdraw
from tests.simulate import RUNS, Sprt, run_csv
from tests.workflow.desk import (
    AUTHORISED,
    DETAILS,
    REFERENCE,
    Desk,
    gallium_run,
    jjg350_run,
    pdf_text,
)

YEAR = dt.date.today().year
COMPARISON = (RUNS / "jjg350_comparison.csv").read_bytes()  # a pass, a fail and an incomplete
OUT_OF_DATE = {
    "details": {"Bridge": "B1"},
    "Standards": [{"Name": "B1", "Kind": "bridge", "Valid until": "2020-01-01"}],
}


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path / "lab")


def test_a_pass_gets_a_certificate_a_fail_a_notice_and_an_incomplete_run_nothing(desk):
    passed, failed, incomplete = desk.outcomes(COMPARISON)
    assert (passed.document.kind, passed.document.number) == ("certificate", f"{YEAR}-0001")
    assert (failed.document.kind, failed.document.number) == ("notice", f"{YEAR}-0002")
    assert (incomplete.document, incomplete.refusal) == (None, None)
    names = [f"{YEAR}-000{n}.{suffix}" for n in (1, 2) for suffix in ("pdf", "xml")]
    assert sorted(path.name for path in desk.certificates.iterdir()) == names
    first, second = desk.entries()
    assert first.files["run/run.csv"] == hashlib.sha256(COMPARISON).hexdigest()
    assert (first.person, first.due, second.due) == ("Technician A", dt.date(2028, 3, 1), None)
    assert first.hash[:16] in pdf_text(failed.document.pdf.read_bytes()).replace(" ", "")
    assert first.hash in pdf_text(failed.document.record.read_bytes()).replace(" ", "")


def test_the_same_input_gives_its_document_back_however_the_file_is_laid_out(desk):
    first = desk.certify()
    pdf = first.pdf.read_bytes()
    first.pdf.unlink()
    again = desk.certify(b"\r\n\r\n" + gallium_run().replace(b",", b";"))
    assert (again.number, again.new, again.pdf.read_bytes()) == (first.number, False, pdf)
    assert len(desk.entries()) == 1


def test_a_change_in_the_labs_limits_does_not_make_the_same_run_other_input(desk):
    first = desk.certify()
    desk.set("[limits]\nself_heating_mk = 0.1")
    again = desk.certify()
    assert (again.number, again.kind) == (first.number, "certificate")
    assert "result-moved" in [warning.id for warning in again.warnings]


@pytest.mark.parametrize(
    ("data", "language"),
    [
        pytest.param(gallium_run(Sprt(r_tpw_ohm=25.500001)), None, id="readings"),
        pytest.param(gallium_run(details={"Customer": "Other Ltd"}), None, id="details"),
        pytest.param(gallium_run(details={"Relative humidity (%)": 40}), None, id="ambient"),
        pytest.param(gallium_run(), "zh", id="language"),
    ],
)
def test_other_input_for_the_serial_and_date_is_pointed_to_amend(desk, data, language):
    number = desk.certify().number
    with pytest.raises(SprtcalError, match=f"sprtcal amend {number}"):
        desk.certify(data, language=language)
    assert desk.counts() == [1]


@pytest.mark.parametrize("later", ["[require]\napprover = true", "[limits]\nreferences_mk = 1e-9"])
def test_a_run_keeps_its_document_when_the_lab_would_no_longer_issue_it(desk, later):
    second = Sprt("REF-2", 25.3)
    rows = [
        row
        for sprt, kelvin in ((REFERENCE, 302.8), (second, 302.8001), (Sprt(), 302.8))
        for row in (*sprt.in_cell("TPW"), *sprt.at("Ga", kelvin), *sprt.in_cell("TPW"))
    ]
    roles = [REFERENCE.as_reference(5), second.as_reference(5), {"Serial": "S-1"}]
    data = run_csv(rows, DETAILS, Thermometers=roles)
    number = desk.certify(data).number
    desk.set(later)
    again = desk.certify(data)
    assert (again.number, again.new, desk.counts()) == (number, False, [1])
    assert ("result-moved" in {w.id for w in again.warnings}) == ("limits" in later)


def test_one_thermometers_refusal_does_not_hold_up_the_others(desk):
    desk.outcomes(COMPARISON)
    mended = COMPARISON.replace(b"pass,,", b"pass,500,").replace(b"21.666579024", b"21.666579")
    edited, untouched, completed = desk.outcomes(mended)
    assert "amend" in str(edited.refusal)
    assert (untouched.document.new, completed.document.number) == (False, f"{YEAR}-0003")


def test_after_a_withdrawal_the_run_takes_a_new_number(desk):
    withdraw(desk.lab, desk.certify().number, "Wrong cell")
    assert desk.certify().number == f"{YEAR}-0002"


def test_the_count_carries_on_from_before_sprtcal_and_starts_again_each_year(desk, monkeypatch):
    desk.set('[numbering]\npattern = "T/{year}/{count:03d}"\ncontinue_after = "T/2030/119"')
    numbers = []
    for serial, year in enumerate((2030, 2030, 2031)):
        monkeypatch.setattr(rendering, "now", lambda y=year: dt.datetime(y, 1, 5, tzinfo=dt.UTC))
        numbers.append(desk.certify(gallium_run(Sprt(f"S-{serial}"))).number)
    assert numbers == ["T/2030/120", "T/2030/121", "T/2031/001"]
    assert (desk.certificates / "T_2031_001.pdf").exists()


def test_numbers_from_outside_must_be_typed_and_unused(desk):
    typed = {"Certificate number": "LIMS-77"}
    with pytest.raises(SprtcalError, match="from_outside"):
        desk.certify(gallium_run(details=typed))
    desk.set("[numbering]\nfrom_outside = true")
    with pytest.raises(SprtcalError, match="none is given"):
        desk.certify()
    assert desk.certify(gallium_run(details=typed)).number == "LIMS-77"
    with pytest.raises(SprtcalError, match="already issued, for S-1"):
        desk.certify(gallium_run(Sprt("S-2"), {"Certificate number": "lims-77"}))


def test_a_number_is_not_used_again_after_the_ledger_is_lost(desk):
    pdf = desk.certify().pdf
    before = pdf.read_bytes()
    (desk.folder / "ledger.sqlite").unlink()
    with pytest.raises(SprtcalError, match="may be in use"):
        desk.certify(gallium_run(Sprt("S-2")))
    assert (pdf.read_bytes(), desk.entries()) == (before, [])


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (gallium_run(details={"Date": None}), "no date"),
        (gallium_run(Sprt("")), "no serial"),
        (gallium_run(details={"Document": "verification"}), "not a verification regulation"),
        (jjg350_run("Document,verification"), "no authorisation_number"),
        (gallium_run(details={"Customer": "\U0001f9ea"}), "1F9EA"),
    ],
    ids=["date", "serial", "regulation", "authorisation", "font"],
)
def test_what_cannot_be_issued_takes_no_number(desk, data, said):
    with pytest.raises(SprtcalError, match=said):
        desk.certify(data)
    assert desk.entries() == []
    assert not desk.certificates.exists()


@pytest.mark.parametrize(
    ("settings", "rows", "wording", "valid_until"),
    [
        (AUTHORISED, [], "verification", "2028-03-01"),
        (AUTHORISED, ["Interval,12"], "verification", "2027-03-01"),
        (AUTHORISED, ["Document,calibration"], "calibration", None),
        ("", [], "calibration", None),
    ],
)
def test_a_verification_needs_a_regulation_and_an_authorisation(
    desk, settings, rows, wording, valid_until
):
    desk.set(settings)
    text = pdf_text(desk.certify(jjg350_run(*rows)).pdf.read_bytes())
    assert desk.entries()[0].wording == wording
    assert (valid_until in text) if valid_until else ("2028-03-01" not in text)


@pytest.mark.parametrize(
    ("day", "months", "last"),
    [
        ("2025-03-15", 24, "2027-03-14"),
        ("2025-01-01", 24, "2026-12-31"),
        ("2022-03-01", 24, "2024-02-29"),
        ("2024-02-29", 24, "2026-02-28"),
        ("2025-08-31", 6, "2026-02-28"),
        ("2025-12-31", 12, "2026-12-30"),
    ],
)
def test_the_last_day_of_use(day, months, last):
    assert last_day_of_use(dt.date.fromisoformat(day), months).isoformat() == last


@pytest.mark.parametrize("lack", ["uncertainty", "traceability", "customer", "approver"])
def test_what_a_document_lacks_is_a_warning_unless_the_lab_demands_it(desk, lack):
    bare = gallium_run(details={"Customer": None})
    desk.set(f"[require]\n{lack} = true")
    with pytest.raises(SprtcalError, match=f"{lack} = true"):
        desk.certify(bare)
    desk.set("")
    assert f"no-{lack}" in [warning.id for warning in desk.certify(bare).warnings]


def test_a_complete_run_meets_every_demand(desk):
    desk.set("[require]\nuncertainty = true\ntraceability = true\ncustomer = true\napprover = true")
    data = gallium_run(
        details={"Approver": "Head of laboratory", "Bridge": "B1"},
        Standards=[{"Name": "B1", "Kind": "bridge", "Certificate number": "X-1"}],
        Uncertainty=[{"Point": p, "Component": "Cell", "Value": 0.1} for p in ("TPW", "Ga")],
    )
    assert desk.certify(data).warnings == ()


def test_a_repeat_can_be_accepted_in_a_calibration_and_is_printed(desk):
    data = gallium_run(**OUT_OF_DATE)
    assert desk.certify(data) is None
    with pytest.raises(SprtcalError):
        desk.certify(data, accept=("standards",))
    document = desk.certify(data, accept=("standards",), departure="Bridge checked since")
    assert "Bridge checked since" in pdf_text(document.pdf.read_bytes())


def test_a_verification_may_lift_a_hold_of_sprtcals_own(desk):
    desk.set(AUTHORISED)
    data = (RUNS.parent / "slips" / "stage_typo_notice.csv").read_bytes()
    assert desk.outcomes(data)[0].document is None
    document = desk.certify(data, accept=("plausibility",), departure="Read three times")
    assert document.kind == "notice"
    assert "Read three times" in pdf_text(document.pdf.read_bytes())


def test_no_clause_can_be_accepted_in_a_verification(desk):
    desk.set(AUTHORISED)
    data = (RUNS / "jjg350_out_of_window.csv").read_bytes()
    with pytest.raises(SprtcalError, match="no departure"):
        desk.certify(data, accept=("temperature-window",), departure="Close enough")


def test_drafts_are_made_whatever_the_verdict_and_record_nothing(desk):
    documents = [outcome.document for outcome in desk.outcomes(COMPARISON, draft=True)]
    assert [(d.kind, d.number, d.pdf.parent.name) for d in documents] == [
        ("draft", None, "drafts")
    ] * 3
    assert len({document.pdf for document in documents}) == 3
    assert sorted(path.name for path in desk.folder.iterdir()) == ["drafts", "lab.toml"]


def test_with_no_lab_a_draft_goes_to_the_working_folder_whatever_the_serial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "run.csv").write_bytes(gallium_run(Sprt("../x")))
    (document,) = sprtcal.certify("run.csv")
    assert (document.serial, document.kind, document.pdf.parent) == ("../x", "draft", tmp_path)


def test_the_python_function_warns_of_an_incomplete_run_and_raises_a_refusal(desk, tmp_path):
    path = tmp_path / "run.csv"
    path.write_bytes(COMPARISON)
    with pytest.warns(UserWarning, match="C-103: incomplete"):
        documents = sprtcal.certify(path, lab=str(desk.folder), out=tmp_path / "out")
    assert [(d.kind, d.pdf.parent.name) for d in documents] == [
        ("certificate", "out"),
        ("notice", "out"),
    ]
    with pytest.raises(sprtcal.SprtcalError, match="another language"):
        sprtcal.certify(path, lab=desk.folder, serial="c-101", language="zh")
    with pytest.raises(sprtcal.SprtcalError, match="C-101, C-102, C-103"):
        sprtcal.certify(path, lab=desk.folder, serial="C-104")


def test_a_check_thermometer_is_recorded_once_and_never_certified(desk):
    roles = [{"Serial": "S-1", "Role": "test"}, {"Serial": "K-1", "Role": "check"}]
    data = run_csv(Sprt().cells("Ga") + Sprt("K-1").cells("Ga"), DETAILS, Thermometers=roles)
    for _ in range(2):
        assert [o.result.serial for o in desk.outcomes(data) if o.document] == ["S-1"]
    assert [(e.event, e.serial) for e in desk.entries()] == [("certify", "S-1"), ("check", "K-1")]


def test_only_the_previewed_result_is_issued(desk):
    (seen,) = preview(desk.reduced(), Request())
    assert draft_of(desk.reduced(), Request()).pdf.startswith(b"%PDF")
    assert (seen.number, seen.refusal, list(desk.folder.iterdir())) == (
        None,
        None,
        [desk.folder / "lab.toml"],
    )
    desk.set("[limits]\nself_heating_mk = 3")
    with pytest.raises(SprtcalError, match="previewed"):
        desk.certify(previewed=seen.hash)
    desk.set("")
    numbers = {desk.certify(previewed=seen.hash, by="Technician B").number for _ in range(2)}
    (entry,) = desk.entries()
    assert (entry.person, entry.files["result.json"]) == ("Technician B", seen.hash)
    assert numbers == {preview(desk.reduced(), Request())[0].number}
