"""A reference's values are set against its range and against what the lab's records say of it."""

import io

import openpyxl
import pytest

from sprtcal.errors import InputError
from sprtcal.reduction.diagnostics.certificates import typed_range_k
from sprtcal.workflow.assurance.importing import import_table, withdraw_import
from sprtcal.workflow.audit.replay import replay
from tests.reduction.prt.runs import IEC, ohm
from tests.simulate import T90, Sprt, run_csv, slope
from tests.workflow.desk import DETAILS, REVIEW
from tests.workflow.front_desk import FrontDesk

OURS = ("stale-reference", "other-certificate", "outside-range")
BATHS = (0, 25, 50, 75, 100, 0)
ACCEPT = {"accept": ("plausibility",), "departure": "Looked into"}
NEWER = {"Date": "2026-02-01", "Certificate number": "NEW", "Valid until": "2027-01-31"}
SERIAL_ALONE = {"Serial": "REF", "Role": "reference"}


@pytest.fixture
def desk(tmp_path):
    return FrontDesk(tmp_path / "lab")


def curve(r0=100.0, a=IEC[1], c=IEC[3]):
    return {"Serial": "REF", "R0": r0, "a": a, "b": IEC[2], "c": c}


def baths(reference=None, r0=100.0, celsius=BATHS, c=IEC[3]):
    """P1 beside REF, whose true R0 is `r0`."""
    rows = [
        {"Point": f"{t} °C", "Thermometer": serial, "Current (mA)": 1, "Resistance": ohm(t, true)}
        for t in celsius
        for serial, true in (("REF", (r0, *IEC[1:3], c)), ("P1", IEC))
    ]
    listed = [SERIAL_ALONE | (reference or {}), {"Serial": "P1"}]
    return run_csv(rows, DETAILS | {"Procedure": "PRT"}, Thermometers=listed)


def bring(desk, row):
    text = "\n".join(",".join(map(str, cells)) for cells in (row, row.values()))
    import_table(text.encode(), "past.csv", desk.lab)


def keep(desk, row):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "Thermometers"
    book.active.append(list(row))
    book.active.append(list(row.values()))
    book.save(file)
    (desk.folder / "standards.xlsx").write_bytes(file.getvalue())


def found(desk, data):
    """Return the verdict, and the size of each finding on the reference's certificate."""
    (result,) = desk.reduced(data).results
    return result.verdict, {doubt.id: doubt.size for doubt in result.doubts if doubt.id in OURS}


def stale(r0):
    """The error at 100 °C of taking R0 for 100 Ω. IEC 60751 has 138.5055 Ω and 0.3793 Ω/K there."""
    return {"stale-reference": pytest.approx((r0 / 100 - 1) * 138.5055 / 0.3793e-3, rel=0.03)}


@pytest.mark.parametrize("imported", [False, True])
def test_a_curve_without_c_is_refused_below_zero(desk, imported):
    reference = curve(c="")
    if imported:
        bring(desk, reference | NEWER)
    with pytest.raises(InputError, match=r"cell D\d+: .*'REF' .* at -40 °C.* no C"):
        desk.reduced(baths(None if imported else reference, celsius=(-40, *BATHS)))


@pytest.mark.parametrize(("c", "coldest"), [("", -0.9), (IEC[3], -80)])
def test_a_bath_just_below_zero_needs_no_c_and_a_colder_one_is_right_with_it(desk, c, coldest):
    (result,) = desk.reduced(baths(curve(c=c), celsius=(coldest, *BATHS))).results
    assert result.prt.points[0].t90_k == pytest.approx(273.15 + coldest, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "ends_c"),
    [
        ("0 °C to 200 °C", (0, 200)),
        ("0-200 °C", (0, 200)),
        ("-80 - -40 C", (-80, -40)),
        ("（−189.3442～419.527）℃", (-189.3442, 419.527)),
        ("83.8058 K 至 273.16 K", (-189.3442, 0.01)),
        ("From 77 K … +100 °C", (-196.15, 100)),
        ("32 to 212 °F", (0, 100)),
    ],
)
def test_a_range_of_two_temperatures_is_read(text, ends_c):
    assert typed_range_k(text) == pytest.approx([t + 273.15 for t in ends_c], abs=1e-9)


@pytest.mark.parametrize(
    "text",
    ["", "Ar to Zn", "0 to 200", "0-400 Ω", "200 to 0 °C", "0 to 1,000 °C", "0-30 °C, 0-420 °C"],
)
def test_any_other_range_stays_text(text):
    assert typed_range_k(text) is None


@pytest.mark.parametrize(
    ("typed", "verdict", "beyond_k"),
    [
        ("0 °C to 99.5 °C", "pass", None),
        ("ice to steam", "pass", None),
        ("0 °C to 96 °C", "pass", 4),
        ("0 °C to 94 °C", "incomplete", 6),
        ("20 °C to 200 °C", "incomplete", 20),
    ],
)
def test_use_outside_the_typed_range_warns_and_then_holds(desk, typed, verdict, beyond_k):
    sizes = {"outside-range": pytest.approx(beyond_k)} if beyond_k else {}
    assert found(desk, baths(curve() | {"Range": typed})) == (verdict, sizes)


@pytest.mark.parametrize("in_standards", [False, True])
@pytest.mark.parametrize(
    ("r0", "verdict"), [(100.001, "pass"), (100.003, "pass"), (100.012, "incomplete")]
)
def test_old_values_are_set_against_the_ledgers_certificate(desk, in_standards, r0, verdict):
    bring(desk, curve(r0) | NEWER)
    old = curve() | {"Certificate number": "OLD", "Valid until": "2028-01-01"}
    if in_standards:
        keep(desk, old)
    sizes = stale(r0) if r0 > 100.001 else {}
    assert found(desk, baths(None if in_standards else old, r0)) == (verdict, sizes)


def test_old_coefficients_show_though_r0_is_the_same(desk):
    bring(desk, curve() | NEWER)
    size_mk = 1e-6 * 100 * 100 / 0.3793e-3  # ΔA·t·R0 over dR/dt
    expected = {"stale-reference": pytest.approx(size_mk, rel=0.01)}
    assert found(desk, baths(curve(a=IEC[1] - 1e-6))) == ("incomplete", expected)


@pytest.mark.parametrize(
    ("in_ledger", "typed"),
    [
        ({}, {"Valid from": "2026-02-15"}),
        ({"Date": "2026-04-01"}, {}),
        ({"Date": "2025-02-01", "Valid until": "2026-01-31"}, {"Valid until": "2027-01-01"}),
        ({"Manufacturer": "One"}, {"Manufacturer": "Another"}),
        ({}, {"Uncertainty (mK)": 50, "k": 2}),
    ],
    ids=["typed is newer", "after the run", "run out", "another maker's", "within its own U"],
)
def test_a_record_that_does_not_speak_against_the_values_holds_nothing(desk, in_ledger, typed):
    bring(desk, curve(100.012) | NEWER | in_ledger)
    assert found(desk, baths(curve() | {"Certificate number": "EXT"} | typed)) == ("pass", {})


@pytest.mark.parametrize("in_standards", [False, True])
def test_a_number_whose_coefficients_are_nowhere_holds_the_run(desk, in_standards):
    if in_standards:
        keep(desk, curve() | {"Certificate number": "NEW"})
    else:
        bring(desk, curve() | NEWER)
    (result,) = desk.reduced(baths({"Certificate number": "EXT-9"})).results
    (doubt,) = (doubt for doubt in result.doubts if doubt.held_by)
    assert "EXT-9" in doubt.note and "those of NEW" in doubt.note and doubt.advice == "See cell C9."
    assert found(desk, baths({"Certificate number": "new"})) == ("pass", {})


def test_the_number_of_an_earlier_certificate_gives_way_to_the_newest(desk):
    bring(desk, curve(99.99) | NEWER | {"Date": "2025-02-01", "Certificate number": "OLD"})
    bring(desk, curve() | NEWER)
    assert found(desk, baths({"Certificate number": "OLD"})) == ("pass", {})


def test_a_later_ice_point_holds_until_its_value_is_typed_and_replay_agrees(desk):
    bring(desk, curve() | NEWER)
    assert desk.certify(baths()).number
    ice = [{"Thermometer": "REF", "Point": "ice", "Current (mA)": 1, "Resistance": 100.012}]
    desk.certify(
        run_csv(ice, DETAILS | {"Date": "2026-02-20", "Procedure": "PRT", "Curve": "none"})
    )
    assert found(desk, baths(r0=100.012)) == ("incomplete", stale(100.012))
    assert found(desk, baths({"R0": 100.012}, r0=100.012)) == ("pass", {})
    accepted = desk.certify(baths(r0=100.012).replace(b"P1", b"P2"), **ACCEPT)
    withdraw_import(desk.lab, "NEW", "The ledger moves on")
    assert accepted.number and [each.findings for each in replay(desk.lab)] == [()] * 3


@pytest.mark.parametrize(("own_water", "verdict"), [(False, "incomplete"), (True, "pass")])
def test_a_later_water_point_counts_unless_the_run_has_its_own(desk, own_water, verdict):
    then, now = Sprt("REF"), Sprt("REF", 25.5 * (1 + 0.008 * slope(273.16)))
    desk.certify(run_csv(then.cells("Sn", "Zn"), DETAILS | {"Date": "2026-01-05"}))
    desk.certify(run_csv(now.cells(), DETAILS | {"Date": "2026-02-05", "Subranges": "none"}))
    rows = [*now.at("Sn", T90["Sn"]), *now.at("Zn", T90["Zn"]), *now.in_cell("TPW") * own_water]
    own = Sprt()
    rows += [*own.at("Sn", T90["Sn"]), *own.at("Zn", T90["Zn"]), *own.in_cell("TPW")]
    data = run_csv(rows, DETAILS, Thermometers=[SERIAL_ALONE, {"Serial": "S-1"}])
    at_zinc_mk = 8 * slope(273.16) * then.w(T90["Zn"]) / slope(T90["Zn"])
    sizes = {} if own_water else {"stale-reference": pytest.approx(at_zinc_mk, rel=0.01)}
    assert found(desk, data) == (verdict, sizes)


def test_its_record_as_a_check_thermometer_counts_too(desk):
    bring(desk, curve() | NEWER)
    bring(desk, {"Serial": "REF", "Date": "2026-02-20", "Role": "check", "R0": 100.012})
    assert found(desk, baths(r0=100.012)) == ("incomplete", stale(100.012))


@pytest.mark.parametrize(("mk", "verdict"), [(18, "pass"), (22, "incomplete")])
def test_a_present_r0_is_judged_at_the_water_point_as_a_measured_one_is(desk, mk, verdict):
    bring(desk, curve() | NEWER)
    r0 = ohm(mk / 1000)
    (result,) = desk.reduced(baths({"R0": r0}, r0)).results
    sizes = {doubt.id: doubt.size for doubt in result.doubts}
    assert (result.verdict, sizes) == (verdict, {"reference-drift": pytest.approx(mk, rel=0.03)})


@pytest.mark.parametrize("form", ["ratios", "zero-power"])
def test_a_newer_certificate_in_a_form_that_cannot_serve_still_holds_the_old_one(desk, form):
    now = Sprt("REF", a=-2.3e-4)
    old = SERIAL_ALONE | {"R(TPW)": 25.5, "Subrange": 8, "a": -1.5e-4, "b": 0}
    keep(desk, old | {"Certificate number": "OLD"})
    values = {f"W({point})": now.w(T90[point]) for point in ("Sn", "Zn")}
    if form == "zero-power":
        values = {"Subrange": 8, "a": now.a, "b": 0, "Basis": form}
    bring(desk, {"Serial": "REF", "R(TPW)": 25.5} | values | NEWER)
    rows = [row for each in (now, Sprt()) for p in ("Sn", "Zn") for row in each.at(p, T90[p])]
    listed = [SERIAL_ALONE | {"Certificate number": "NEW"}, {"Serial": "S-1"}]
    data = run_csv([*rows, *Sprt().in_cell("TPW")], DETAILS, Thermometers=listed)
    verdict, sizes = found(desk, data)
    expected = "other-certificate" if form == "ratios" else "stale-reference"
    assert (verdict, expected in sizes) == ("incomplete", True)


def test_an_imported_check_with_an_interval_leaves_the_reference_its_calibration(desk):
    bring(desk, curve() | NEWER)
    bring(desk, {"Serial": "REF", "Date": "2026-02-10", "Interval": 6, "R0": 100.0001})
    (result,) = desk.reduced(baths()).results
    (used,) = result.standards
    assert (result.verdict, used.certificate_number) == ("pass", "NEW")
    assert "2027-01-31" in desk.run("history", "REF").stdout


@pytest.mark.parametrize("in_standards", [False, True])
@pytest.mark.parametrize(
    ("corrected", "status"), [({"R0": 100.008}, 1), ({"Uncertainty (mK)": 30}, 1), ({}, 0)]
)
def test_a_reference_corrected_under_its_number_stops_an_approval(
    desk, in_standards, corrected, status
):
    desk.set(REVIEW)
    row = curve() | {"Uncertainty (mK)": 10, "k": 2}
    row |= {"Certificate number": "NEW"} if in_standards else NEWER
    enter = keep if in_standards else bring
    enter(desk, row)
    budget = b"Uncertainty\nPoint,Component,Value (mK)\nall,Bath,4\n"
    waiting = desk.submitted(baths() + budget)
    if not in_standards:
        withdraw_import(desk.lab, "NEW", "Mistyped")
    enter(desk, row | corrected)
    told = desk.run("approve", waiting, "--by", "R", status=status).stderr
    assert ("cannot be approved" in told, desk.counts()) == (bool(status), [] if status else [1])


@pytest.mark.parametrize(("r0", "status"), [(100.012, 1), (100.0, 0)])
def test_a_reason_given_for_one_hold_does_not_lift_a_later_one(desk, r0, status):
    desk.set(REVIEW)
    waiting = desk.submitted(baths(curve() | {"Range": "0 °C to 50 °C"}), **ACCEPT)
    bring(desk, curve(r0) | NEWER)
    desk.run("approve", waiting, "--by", "R", status=status)
    assert desk.counts() == ([] if status else [1])


@pytest.mark.parametrize(("r0", "status"), [(100.12, 1), (100.012, 0)])
def test_a_reason_given_for_a_small_difference_does_not_lift_a_large_one(desk, r0, status):
    desk.set(REVIEW)
    bring(desk, {"Serial": "REF", "Date": "2026-02-01", "R0": 100.012})
    waiting = desk.submitted(baths(curve()), **ACCEPT)
    bring(desk, {"Serial": "REF", "Date": "2026-02-20", "R0": r0})
    desk.run("approve", waiting, "--by", "R", status=status)
    assert desk.counts() == ([] if status else [1])


@pytest.mark.parametrize(
    ("until", "accept", "status"), [("2027-01-01", (), 0), ("2026-03-01", ("standards",), 1)]
)
def test_a_standards_due_date_that_has_changed_is_told_or_ends_its_excuse(
    desk, until, accept, status
):
    desk.set(REVIEW)
    row = curve() | {"Certificate number": "NEW"}
    keep(desk, row | {"Valid until": until})
    waiting = desk.submitted(baths(), accept=accept, departure="A day overdue" if accept else "")
    keep(desk, row | {"Valid until": "2024-01-01" if accept else "2028-01-01"})
    told = desk.run("approve", waiting, "--by", "R", status=status).stderr
    assert ("cannot be approved" if status else "due date has changed") in told
