"""What the ledger tells a later run, and a technician."""

import datetime as dt

import pytest

from sprtcal.errors import SprtcalError
from sprtcal.runs.reader import read_run
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.records import history
from sprtcal.workflow.records.dependants import relying_on
from sprtcal.workflow.records.document import withdraw
from sprtcal.workflow.records.drift import drifts, write_chart
from sprtcal.workflow.records.earlier import look_up
from sprtcal.workflow.use.sources import SourceChoice, numbered_source
from tests.simulate import T90, Sprt, run_csv, slope
from tests.workflow.desk import DETAILS, REFERENCE, Desk, amend, comparison, gallium_run, pdf_text

ONE_MK_OHM = 25.5 * slope(273.17) / 1000


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path / "lab")


def dated(date, sprt=None, **details):
    return gallium_run(sprt, {"Date": date, **details})


def compared_with(desk, data):
    return {change.certificate_number for change in desk.reduced(data).results[0].changes}


def test_reading_makes_no_ledger(desk):
    assert look_up(read_run(gallium_run(), "run.csv"), desk.lab).previous == ()
    assert history.overview(desk.lab).documents == []
    assert [path.name for path in desk.folder.iterdir()] == ["lab.toml"]


def test_the_previous_result_is_the_last_valid_certificate_dated_before_the_run(desk):
    later, earlier = (desk.certify(dated(day)).number for day in ("2025-06-01", "2024-06-01"))
    desk.certify(dated("2025-09-01", Appearance="fail"))
    moved = dated("2026-03-02", Sprt(r_tpw_ohm=25.5 + ONE_MK_OHM))
    result = desk.reduced(moved).results[0]
    changes = {change.point: change.change_mk for change in result.changes}
    assert changes == pytest.approx({"TPW": 1, "Ga": 0}, abs=0.001)
    assert (result.verification, compared_with(desk, moved)) == ("subsequent", {later})
    assert compared_with(desk, dated("2025-06-01")) == {earlier}
    withdraw(desk.lab, later, "Bad cell")
    assert compared_with(desk, moved) == {earlier}


def test_a_serial_shared_by_two_manufacturers_is_never_guessed_at(desk):
    ours = desk.certify(dated("2024-06-01", Manufacturer="Maker A")).number
    assert compared_with(desk, dated("2026-03-02")) == {ours}
    assert compared_with(desk, dated("2025-06-01", Manufacturer="Maker B")) == set()
    desk.certify(dated("2025-06-01", Manufacturer="Maker B"))
    assert compared_with(desk, dated("2026-03-02", Manufacturer="maker-a")) == {ours}
    with pytest.raises(SprtcalError, match="Maker A, Maker B"):
        desk.reduced(dated("2026-03-02"))
    assert [drift.name for drift in drifts(desk.lab, "S-1")] == [
        "Maker A S-1",
        "Maker B S-1",
    ]


def test_a_references_coefficients_and_due_date_come_from_its_certificate(desk):
    number = desk.certify(dated("2025-06-01", REFERENCE, Interval=12)).number
    (result,) = desk.reduced(comparison()).results
    gallium = result.calibrations[0].point("Ga")
    assert gallium.actual_t90_k == pytest.approx(T90["Ga"] - 0.1, abs=5e-6)
    (used,) = result.standards
    assert (used.certificate_number, used.valid_until) == (number, dt.date(2026, 5, 31))
    assert desk.reduced(comparison("2026-06-01")).results[0].verdict == "incomplete"


def test_a_later_notice_disqualifies_a_reference(desk):
    desk.certify(dated("2025-06-01", REFERENCE))
    notice = desk.certify(dated("2025-12-01", REFERENCE, Appearance="fail")).number
    with pytest.raises(SprtcalError, match=f"notice {notice}"):
        desk.reduced(comparison())
    desk.certify(dated("2026-01-10", REFERENCE))
    assert desk.reduced(comparison()).results[0].verdict == "pass"


def test_what_relied_on_a_reference_or_a_cell_is_listed(desk):
    reference = desk.certify(dated("2025-06-01", REFERENCE)).number
    compared = desk.certify(comparison()).number
    sprt = Sprt("S-2")
    rows = sprt.in_cell("TPW") + sprt.in_cell("Ga", Cell="Ga-7") + sprt.in_cell("TPW")
    cells = [{"Name": "Ga-7", "Kind": "cell", "Point": "Ga"}]
    in_cell = desk.certify(run_csv(rows, DETAILS, Standards=cells)).number
    for name, numbers in {
        "ref": [compared],
        reference: [compared],
        "GA-7": [in_cell],
        "Ga": [],
    }.items():
        assert [e.number for e in history.overview(desk.lab, relied_on=name).documents] == numbers
    assert [each.entry.number for each in relying_on(desk.lab, reference)[0]] == [compared]


def test_a_bad_cell_is_followed_through_the_reference_that_was_calibrated_in_it(desk):
    water, cells = REFERENCE.in_cell("TPW"), [{"Name": "Ga-7", "Kind": "cell", "Point": "Ga"}]
    rows = water + REFERENCE.in_cell("Ga", Cell="Ga-7") + water
    reference = desk.certify(
        run_csv(rows, DETAILS | {"Date": "2025-06-01"}, Standards=cells)
    ).number
    compared = desk.certify(comparison()).number
    desk.certify(gallium_run(Sprt("S-2")))
    found = history.overview(desk.lab, relied_on="Ga-7")
    assert ([e.number for e in found.documents], found.warnings) == ([reference, compared], [])
    (warning,) = history.overview(desk.lab, relied_on="Gall-7").warnings
    assert "are: Ga-7" in warning.message
    renamed = amend(desk.lab, reference, "Model", Request(), settings=[("Model", "M")]).document
    assert [each.entry.number for each in relying_on(desk.lab, renamed.number)[0]] == [compared]


def test_drift_is_in_millikelvin_since_the_first_result_for_a_check_thermometer_too(desk, tmp_path):
    for day, mk in (("2026-01-01", 0), ("2026-03-01", 9), ("2026-03-01", 3), ("2026-02-01", 1)):
        sprt = Sprt(r_tpw_ohm=25.5 + mk * ONE_MK_OHM, a=-1.6e-4 + mk * 1e-5)
        desk.outcomes(dated(day, sprt, Role="check", Serial="S-1"))
    (drift,) = drifts(desk.lab, "s-1")
    assert [v.drift_mk["TPW"] for v in drift.visits] == pytest.approx([0, 1, 3], abs=0.002)
    moved_w = Sprt(a=-1.3e-4).w(T90["Ga"]) - Sprt().w(T90["Ga"])
    expected_mk = moved_w / slope(T90["Ga"]) * 1000
    assert drift.visits[-1].drift_mk["Ga"] == pytest.approx(expected_mk, abs=0.002)
    assert list(drift.plot("en").series[0].x) == [0, 31, 59]
    assert [str(entry.date) for entry in history.overview(desk.lab).checks] == ["2026-03-01"]
    chart = write_chart([drift], tmp_path / "chart.pdf", "en")
    assert "Days since 2026-01-01" in pdf_text(chart.read_bytes())


def test_only_a_thermometers_newest_certificate_falls_due(desk):
    desk.certify(dated("2024-01-10", Interval=12))
    desk.certify(dated("2025-01-10", Interval=12))
    desk.certify(dated("2024-06-01", Sprt("S-2"), Interval=12))
    desk.certify(dated("2025-11-01", Sprt("S-3"), Interval=12))
    due = history.falling_due(desk.lab, dt.date(2025, 12, 1))
    assert [(d.name, str(d.date), d.overdue) for d in due] == [
        ("S-2", "2025-05-31", True),
        ("S-1", "2026-01-09", False),
    ]


def test_search_finds_by_serial_customer_number_or_date_in_pages(desk):
    customers = {"A-1": "Cryo 100% Ltd", "A-10": "北京低温", "B_2": "Cryo 100% Ltd"}
    numbers = [
        desk.certify(dated(f"2026-0{month}-02", Sprt(serial), Customer=customer)).number
        for month, (serial, customer) in enumerate(customers.items(), start=1)
    ]
    expected = {
        "a-1": ["A-10", "A-1"],
        "a-": ["A-10", "A-1"],
        "低温": ["A-10"],
        "%": ["B_2", "A-1"],
        "_": ["B_2"],
        "cryo 100% ltd": ["B_2", "A-1"],
        numbers[1]: ["A-10"],
        "2026-03": ["B_2"],
        "' OR 1=1 --": [],
    }
    found = {text: [e.serial for e in history.search(desk.lab, text).entries] for text in expected}
    assert found == expected
    first = history.search(desk.lab, size=2)
    second = history.search(desk.lab, size=2, before=first.older)
    assert [e.number for e in (*first.entries, *second.entries)] == numbers[::-1]
    assert second.older is None


def test_a_source_takes_a_serial_in_any_case_as_certify_does(desk):
    number = desk.certify(serial="s-1").number
    assert numbered_source(desk.lab, number, SourceChoice(serial="s-1")).result.serial == "S-1"


def test_a_search_sees_new_entries_and_a_restored_ledger_across_its_spans(tmp_path, monkeypatch):
    monkeypatch.setattr("sprtcal.ledger.search._SPAN", 2)
    desk = Desk(tmp_path)

    def found(text, **more):
        return [entry.serial for entry in history.search(desk.lab, text, **more).entries]

    for serial in ("A-1", "B-1", "A-2"):
        desk.certify(gallium_run(Sprt(serial)))
    backup = (desk.folder / "ledger.sqlite").read_bytes()
    assert (found("a-"), found("a-", before=3)) == (["A-2", "A-1"], ["A-1"])
    desk.certify(gallium_run(Sprt("A-3")))
    assert found("a-") == ["A-3", "A-2", "A-1"]
    (desk.folder / "ledger.sqlite").write_bytes(backup)
    assert found("a-") == ["A-2", "A-1"]
