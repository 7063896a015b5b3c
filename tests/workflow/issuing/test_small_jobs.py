"""A check at one or two points gets a document, and displaces no calibration."""

import datetime as dt

import pytest

from sprtcal.errors import InputError, SprtcalError
from sprtcal.workflow.assurance.importing import import_table
from sprtcal.workflow.records.drift import drifts
from sprtcal.workflow.records.history import falling_due
from sprtcal.workflow.use.sources import numbered_source
from tests.reduction.prt.runs import typed
from tests.simulate import T90, Sprt, run_csv, slope
from tests.workflow.desk import (
    AUTHORISED,
    DETAILS,
    REFERENCE,
    Desk,
    comparison,
    gallium_run,
    pdf_text,
)

OHM_PER_MK = 25.5 * slope(273.16) / 1000


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path / "lab")


def small_job(rows, date="2026-06-01", **details):
    return run_csv(rows, DETAILS | {"Date": date, "Subranges": "none"} | details)


def moved(mk):
    return Sprt(r_tpw_ohm=25.5 + mk * OHM_PER_MK)


def changes(desk, data):
    (result,) = desk.reduced(data).results
    return {c.point: (round(c.change_mk, 2), c.certificate_number[-1]) for c in result.changes}


def test_a_water_point_check_states_its_change_and_no_curve(desk):
    desk.certify(gallium_run())
    document = desk.certify(small_job(moved(1.25).in_cell("TPW")))
    text = pdf_text(document.pdf.read_bytes())
    assert document.kind == "certificate" and "+1.25" in text and "gives no coefficients" in text
    assert not any(words in text for words in ("Coefficients of", "W–T table", "Purity"))
    with pytest.raises(SprtcalError, match="only checked at single points"):
        numbered_source(desk.lab, document.number)


def test_a_check_follows_the_last_certificate_and_a_calibration_the_last_calibration(desk):
    desk.certify(gallium_run())
    desk.certify(small_job(moved(1).in_cell("TPW")))
    again = small_job(moved(3).cells("Ga"), "2026-09-01")
    assert changes(desk, again) == {"TPW": (2, "2"), "Ga": (0, "1")}
    whole = gallium_run(moved(3), {"Date": "2026-09-01"})
    assert changes(desk, whole) == {"TPW": (3, "1"), "Ga": (0, "1")}


def test_the_due_date_stays_that_of_the_calibration(desk):
    whole = desk.certify(gallium_run(details={"Interval": 12}))
    desk.certify(small_job(Sprt().in_cell("TPW"), Interval=12))
    (due,) = falling_due(desk.lab, dt.date(2028, 1, 1))
    assert (due.number, due.date) == (whole.number, dt.date(2027, 3, 1))
    check = b"Serial,Date,Interval,R(TPW)\nS-1,2026-07-01,3,25.5"
    import_table(check, "check.csv", desk.lab)
    assert due_dates(desk, "S-1") == ([dt.date(2027, 3, 1)], dt.date(2027, 3, 1))


def due_dates(desk, serial):
    """Return what the list of all that falls due says, and what the thermometer's page does."""
    listed = [due.date for due in falling_due(desk.lab, dt.date(2030, 1, 1))]
    return listed, drifts(desk.lab, serial)[0].due


def test_a_small_job_falls_due_where_no_calibration_does(desk):
    def class_check(date, more=""):
        return desk.certify(typed([0, 100], run=f"Class,A\nCurve,none\n{more}", date=date).encode())

    first = class_check("2025-05-01", "Interval,12")
    assert "12 months" in pdf_text(first.pdf.read_bytes())
    class_check("2025-09-01")
    assert due_dates(desk, "P1") == ([dt.date(2026, 4, 30)], dt.date(2026, 4, 30))
    class_check("2026-04-01", "Interval,6")
    assert due_dates(desk, "P1") == ([dt.date(2026, 9, 30)], dt.date(2026, 9, 30))
    desk.certify(typed([0, 50, 100, 150], date="2026-06-01").encode())
    assert due_dates(desk, "P1") == ([], None)


def test_a_class_check_that_fails_ends_the_calibrations_due_date(desk):
    desk.certify(typed([0, 50, 100, 150], run="Interval,12", date="2025-05-01").encode())
    notice = desk.certify(typed([0], [400], run="Class,A\nCurve,none").encode())
    assert (notice.number.endswith("2"), due_dates(desk, "P1")) == (True, ([], None))


def test_a_point_that_the_last_calibration_lacks_is_not_set_against_an_older_one(desk):
    desk.set("[limits]\nprevious_mk = 5")
    repaired = Sprt(a=-2e-4)
    desk.certify(run_csv(Sprt().cells("Sn", "Zn"), DETAILS | {"Date": "2025-01-10"}))
    desk.certify(run_csv(repaired.cells("Ar", "Hg"), DETAILS | {"Date": "2025-03-10"}))
    data = run_csv(repaired.cells("Sn", "Zn"), DETAILS)
    assert changes(desk, data) == {"TPW": (0, "2")}
    assert desk.reduced(data).results[0].verdict == "pass"


def test_a_reference_keeps_the_coefficients_of_its_calibration(desk):
    whole = desk.certify(gallium_run(REFERENCE, {"Date": "2026-01-05"}))
    desk.certify(small_job(REFERENCE.in_cell("TPW"), "2026-02-01"))
    (result,) = desk.reduced(comparison()).results
    assert result.standards[0].certificate_number == whole.number
    assert result.calibrations[0].point("Ga").w == pytest.approx(Sprt().w(T90["Ga"]), abs=2e-8)


def test_under_a_regulation_it_is_a_calibration_and_needs_none_of_the_other_tests(desk):
    desk.set(AUTHORISED)
    job = small_job(Sprt().in_cell("TPW"), Procedure="JJG 350")
    assert "erification" not in pdf_text(desk.certify(job).pdf.read_bytes())
    with pytest.raises(InputError, match=r"cell B\d.*no verification"):
        desk.reduced(small_job(Sprt().in_cell("TPW"), Procedure="JJG 350", Document="verification"))


def test_a_check_whose_only_reading_is_marked_as_received_is_certified(desk):
    (result,) = desk.reduced(small_job(Sprt().in_cell("TPW", Stage="as received"))).results
    assert result.verdict == "pass"
    assert result.calibrations[0].r_tpw_ohm == pytest.approx(25.5, abs=1e-7)


def test_gallium_with_no_water_point_is_incomplete(desk):
    assert desk.certify(small_job(Sprt().in_cell("Ga"))) is None
