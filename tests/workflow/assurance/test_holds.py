"""A check that fails holds the customers' runs."""

import json
import math

import pytest
from click.testing import CliRunner

from sprtcal.cli.main import main
from sprtcal.errors import SprtcalError
from sprtcal.workflow.assurance.control import charts_pdf, control_charts
from sprtcal.workflow.assurance.recording import new_baseline
from sprtcal.workflow.audit.replay import replay
from sprtcal.workflow.issuing import review
from sprtcal.workflow.records.stored import ledger_of
from tests.reduction.prt.runs import IEC, ohm
from tests.simulate import warning_ids
from tests.workflow.assurance.weeks import CHECK, customer_of, day, holds, record_weeks, run_of
from tests.workflow.desk import REVIEW, pdf_text

GOOD, OFF = {"Ga": 0.0}, {"Ga": -1.5}


def held(desk, week, errors=GOOD, **more):
    return holds(customer_of(desk, run_of(week, customer=errors, **more)))


def test_a_cell_that_is_off_holds_until_its_own_chart_is_back(charted):
    off = {"Sn": 0.0, "Zn": -1.5}
    check, customer = charted.outcomes(run_of(12, off, off))
    assert (check.result.verdict, customer.result.verdict) == ("fail", "incomplete")
    assert (customer.document, holds(customer.result)) == (None, ["Zn"])
    assert held(charted, 13, off) == ["Zn"]
    charted.outcomes(run_of(13, off))  # the second bad value is not judged by the first
    charted.outcomes(run_of(14, {"Sn": 0.0}))
    assert (held(charted, 15, off), held(charted, 15)) == (["Zn"], [])
    (mended,) = charted.outcomes(run_of(16, {"Zn": 0.0}))
    assert (mended.result.verdict, held(charted, 16, {"Sn": 0.0, "Zn": 0.0})) == ("pass", [])
    assert held(charted, 15, off) == ["Zn"]  # measured while the cell was wrong
    assert charted.certify(run_of(12, off, off)) is None
    assert all(found.agrees for found in replay(charted.lab))


def test_creep_is_held_by_the_sixth_run(charted):
    found = []
    for n in range(1, 7):
        charted.outcomes(run_of(11 + n, {"Ga": 0.25 * n}))
        found.append(held(charted, 11 + n))
    assert found[2:] == [["Ga"]] * 4


def test_a_run_between_a_good_check_and_a_bad_one_is_held_but_no_earlier_run(charted):
    charted.outcomes(run_of(12, OFF))
    assert [held(charted, week) for week in (3.5, 10.5, 11, 11.5)] == [[], [], [], ["Ga"]]


def test_only_the_cell_that_failed_is_held(desk):
    for week, mk in enumerate((0.0, -8.0)):
        desk.outcomes(run_of(week, {"Ga": mk}, cell="Ga-1"))
    assert [held(desk, 2, cell=cell) for cell in ("ga 1", "Ga-2", "")] == [["Ga"], [], []]
    assert "control-cell" in warning_ids(customer_of(desk, run_of(2, customer=GOOD)))
    (other,) = desk.outcomes(run_of(2, {"Ga": 0.01}, cell="Ga-2"))
    assert other.result.control[0].in_control


@pytest.mark.parametrize(
    ("settings", "expected"), [("", [0, 0, 1, 1]), ("[limits]\nprevious_mk = 2", [0, 1, 1, 1])]
)
def test_with_no_baseline_creep_is_screened_against_the_first_value(desk, settings, expected):
    desk.set(settings)
    for week, count in enumerate(expected):
        desk.outcomes(run_of(week, {"Ga": 3.0 * week}))
        assert len(held(desk, week)) == count


@pytest.mark.parametrize("point", ["Ga", "TPW"])
def test_a_first_check_in_a_cell_of_another_name_is_screened_against_the_old_cell(charted, point):
    def renamed(week, mk):
        rows = CHECK.in_cell(point, warmer_mk=mk, Cell="New") + CHECK.in_cell("TPW")
        return run_of(week, rows=rows[:2] if point == "TPW" else rows)

    assert charted.reduced(renamed(12, 2.0)).results[0].verdict == "pass"
    (check,) = charted.outcomes(renamed(12, -8.0))
    assert check.result.verdict == "fail"
    (chart,) = control_charts(charted.lab, "New")
    assert chart.rows[0].state.deviation_mk == pytest.approx(-8, abs=0.3)
    assert not chart.in_control
    new_baseline(charted.lab, "New", "Compared, and its offset is known")
    assert charted.outcomes(renamed(13, -8.0))[0].result.verdict == "pass"
    assert all(found.agrees for found in replay(charted.lab))


@pytest.mark.parametrize("currents", [(1, 2**0.5), (1,)])
def test_a_check_with_no_water_point_can_hold_a_cell_but_frees_none(charted, currents):
    def alone(week, mk):
        rows = CHECK.in_cell("Ga", warmer_mk=mk, currents=currents)
        return run_of(week, customer={"Ga": mk}, rows=rows)

    sound = customer_of(charted, alone(12, 0.0))
    assert (sound.verdict, "control-no-value" in warning_ids(sound)) == ("pass", True)
    _, customer = charted.outcomes(alone(12, -8.0))
    (hold,) = (check for check in customer.result.checks if check.id == "control")
    assert (hold.value, "last water point" in hold.note) == (pytest.approx(-8, abs=0.1), True)
    assert holds(customer_of(charted, alone(12, -8.0))) == held(charted, 13) == ["Ga"]
    assert charted.outcomes(alone(14, 0.0))[1].document is None
    assert charts_pdf(control_charts(charted.lab, "Ga"), charted.lab, "both")
    charted.outcomes(run_of(15, GOOD))
    assert held(charted, 15) == []
    assert all(found.agrees for found in replay(charted.lab))


def test_a_first_check_is_screened_against_a_typed_previous_value(desk):
    previous = [{"Thermometer": "K-1", "Point": "Ga", "Value": CHECK.w(302.9146)}]
    for mk, expected in ((-8.0, ["Ga"]), (-1.0, [])):
        data = run_of(0, {"Ga": mk}, {"Ga": mk}, Previous=previous)
        assert holds(customer_of(desk, data)) == expected


@pytest.mark.parametrize("between", [[], CHECK.in_cell("TPW")], ids=["successive", "water between"])
@pytest.mark.parametrize(
    ("settings", "mk", "expected"),
    [("", 2.9, []), ("", -3.1, ["Ga"]), ("[control]\nstart_end_mk = 1", 1.1, ["Ga"])],
)
def test_a_plateau_whose_start_and_end_differ_holds(desk, between, settings, mk, expected):
    desk.set(settings)
    start, end = (CHECK.in_cell("Ga", warmer_mk=each) for each in (0.0, mk))
    rows = [row | {"Point": "Ga (start)"} for row in start] + between
    rows += [row | {"Point": "Ga (end)"} for row in end] + CHECK.in_cell("TPW")
    check, customer = desk.outcomes(run_of(0, customer=GOOD, rows=rows))
    assert holds(customer.result) == held(desk, 1) == expected
    (state,) = (state for state in check.result.control if state.chart.point == "Ga")
    assert state.start_end_mk == pytest.approx(mk, abs=0.002)
    assert state.value == pytest.approx(CHECK.w(302.9146 + mk / 2000), abs=1e-8)


def test_the_hold_lists_documents_but_no_stored_result_does(charted):
    vouched = charted.certify(run_of(12, GOOD, GOOD, serial="S-0")).number
    since = charted.certify(run_of(12.5, customer=GOOD)).number
    elsewhere = charted.certify(run_of(12.5, customer={"In": 0.0}, serial="S-2")).number
    bad = run_of(13, OFF, OFF, serial="S-3")
    told = " ".join(w.message for w in charted.outcomes(bad)[1].result.warnings)
    assert [number in told for number in (vouched, since, elsewhere)] == [False, True, False]
    assert control_charts(charted.lab, "Ga")[0].issued_since == (since,)
    document = charted.certify(bad, accept=("control",), departure="Allowed for")
    assert "Allowed for" in pdf_text(document.pdf.read_bytes())
    with ledger_of(charted.lab) as ledger:
        entry = charted.entries()[-1]
        stored = [ledger.file(entry, name) for name in entry.files if name.endswith(".json")]
    assert entry.number == document.number
    assert not any(since.encode() in data or b"Owner of S-1" in data for data in stored)
    assert all(found.agrees for found in replay(charted.lab))


def test_a_submission_is_not_approved_after_its_cell_has_failed(charted):
    charted.set(REVIEW)
    data = run_of(12, customer=GOOD)
    waiting = charted.certify(data).submission
    charted.outcomes(run_of(12.5, OFF))
    with pytest.raises(SprtcalError, match="action limit"):
        review.approve(charted.lab, waiting, "Head")
    accepted = charted.certify(data, accept=("control",), departure="Before the knock").submission
    charted.outcomes(run_of(12, {"Ga": 0.0, "TPW": 2.0}))  # what was accepted does not cover this
    with pytest.raises(SprtcalError, match="action limit"):
        review.approve(charted.lab, accepted, "Head")
    accepted = charted.certify(data, accept=("control",), departure="Both allowed for").submission
    assert review.approve(charted.lab, accepted, "Head").document.number


def test_a_new_baseline_frees_later_runs_only(charted):
    charted.outcomes(run_of(12, OFF))
    new_baseline(charted.lab, "k-1", "A new cell", "Head", point="Ga")
    assert (held(charted, 12), held(charted, 13)) == (["Ga"], [])
    charted.outcomes(run_of(13, {"Ga": -1.6}))
    (chart,) = control_charts(charted.lab, "Ga")
    assert (chart.in_control, len(chart.rows), chart.memory.limits.n) == (True, 14, 1)
    assert control_charts(charted.lab, "Zn")[0].memory.limits.frozen
    (entry,) = (entry for entry in charted.entries() if entry.event == "baseline")
    assert (entry.serial, entry.person, entry.reason) == ("K-1", "Head", "A new cell")


def test_in_one_command_the_order_of_the_files_does_not_matter(charted, tmp_path):
    (runs := tmp_path / "runs").mkdir()
    (runs / "a.csv").write_bytes(run_of(12, customer=OFF))
    (runs / "b.csv").write_bytes(run_of(12, OFF))
    ran = CliRunner().invoke(main, ["certify", str(runs), "--json", "--lab", str(charted.folder)])
    assert (ran.exit_code, json.loads(ran.stdout)["documents"]) == (1, [])
    assert len(charted.entries()) == 13


def test_the_charts_scatter_is_a_line_of_the_budget_when_asked(desk):
    record_weeks(desk)
    budget = [{"Point": "all", "Component": "Cell", "Value": 0.2, "Unit": "mK"}]

    def gallium(**blocks):
        return customer_of(desk, run_of(12, customer=GOOD, **blocks)).calibrations[0].point("Ga")

    before = gallium(Uncertainty=budget)
    desk.set("[control]\nin_budget = true")
    after, sigma_mk = (
        gallium(Uncertainty=budget),
        control_charts(desk.lab, "Ga")[0].memory.limits.sigma_mk,
    )
    (line,) = (c for c in after.budget if c.evaluation == "A" and c.source == "Ga")
    assert (line.standard_mk, line.degrees_of_freedom) == pytest.approx((sigma_mk, 11))
    expected_mk = math.hypot(before.standard_uncertainty_mk, sigma_mk)
    assert after.standard_uncertainty_mk == pytest.approx(expected_mk)
    assert gallium().expanded_uncertainty_mk is None  # scatter alone is no budget


@pytest.mark.parametrize(("cell", "expected"), [("W-1", ["TPW"]), ("W-2", []), (None, [])])
def test_a_water_cell_that_only_the_reference_was_in_holds_too(desk, cell, expected):
    def bath(serial, week):
        water = f"R1,TPW,{cell},{ohm(0.01)}\n" if cell else ""
        return (
            f"Run\nProcedure,PRT\nDate,{day(week)}\nCurve,none\n"
            f"Thermometers\nSerial,Role,R0,a,b\nR1,reference,100,{IEC[1]},{IEC[2]}\n{serial}\n"
            f"Readings\nThermometer,Point,Cell,Resistance\n{water}"
            f"R1,bath,,{ohm(100)}\n{serial},bath,,{ohm(100)}\n"
        ).encode()

    desk.outcomes(run_of(0, rows=CHECK.in_cell("TPW", Cell="W-1")))
    number = desk.certify(bath("P1", 1)).number
    desk.outcomes(run_of(2, rows=CHECK.in_cell("TPW", warmer_mk=-8, Cell="W-1")))
    result = customer_of(desk, bath("P2", 3))
    assert holds(result) == expected
    assert any(number in warning.message for warning in result.warnings) == bool(expected)
    assert all(found.agrees for found in replay(desk.lab))
