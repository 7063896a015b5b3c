"""Ratios, bases, points and fits."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sprtcal.errors import InputError
from sprtcal.lab.model import Lab
from tests.reduction.uncertainty.measurement_model import POINTS
from tests.simulate import T90, Sprt, reduced, slope, warning_ids, without, wr
from tests.validation.worked_by_hand import fitted

SPRT = Sprt()
OHM = "Resistance (ohm)"
JJG = {"Procedure": "JJG 350"}
MICROKELVIN = 1e-6


def water(ohm, **columns):
    rows = [(1, ohm), (2, ohm + 3e-4)]
    first = {"Thermometer": "S-1", "Point": "TPW", "Depth (m)": 0.25}
    return [first | {"Current (mA)": i, OHM: r} | columns for i, r in rows]


def zero_power(ohm):
    return (ohm - 1e-4) * (1 + 0.25 * 0.73e-3 * 3.988528e-3)


def fits(result, *, certified=False):
    calibration = result.calibrations[0]
    return [fit.subrange for fit in (calibration.certified if certified else calibration.fits)]


@settings(derandomize=True, deadline=None, max_examples=15)
@given(
    r_tpw_ohm=st.floats(0.25, 100),
    a=st.floats(-5e-4, 0),
    heating_mk=st.floats(0.1, 3),
    points=st.permutations(["Ar", "Hg", "Ga", "In", "Sn", "Zn", "Al", "Ag"]),
)
def test_any_thermometer_is_recovered_in_every_subrange(r_tpw_ohm, a, heating_mk, points):
    sprt = Sprt("S-1", r_tpw_ohm, a, heating_mk)
    result = reduced(sprt.cells(*points))
    calibration = result.calibrations[0]
    assert fits(result) == [4, 5, 6, 7, 8, 9, 10, 11]
    assert result.self_heating_mk == pytest.approx(heating_mk, rel=1e-3)
    for point in calibration.points:
        assert abs(point.w - sprt.w(point.t90_k)) / slope(point.t90_k) < 5 * MICROKELVIN
    for fit in calibration.fits:
        assert all(abs(residual.residual_mk) < 0.01 for residual in fit.residuals)


PAIRED = [
    *SPRT.in_cell("Ga"),
    *water(25.5001),
    *SPRT.in_cell("Hg"),
    *water(25.5002),
    *water(25.5004, Point="TPW 2"),
    *SPRT.in_cell("Ar"),
]


@pytest.mark.parametrize(
    ("pairing", "dividing", "reported"),
    [
        ("following", [25.5001, 25.5002, 25.5004], 25.5004),
        ("surrounding", [25.5001, 25.50015, 25.5004], 25.5004),
        ("first-and-last", [25.50025] * 3, 25.50025),
    ],
)
def test_which_water_point_divides(pairing, dividing, reported):
    own = f'name = "Own"\nextends = "ITS-90"\n[method]\ntpw_pairing = "{pairing}"'
    lab = Lab(procedures={"procedures/own.toml": own.encode()})
    result = reduced(PAIRED, {"Procedure": "Own"}, lab=lab)
    calibration = result.calibrations[0]
    steps = [step for step in calibration.corrections if step.point != "TPW"]
    assert [s.r_tpw_ohm for s in steps] == pytest.approx(list(map(zero_power, dividing)), abs=1e-10)
    assert calibration.r_tpw_ohm == pytest.approx(zero_power(reported), abs=1e-10)
    assert result.zero_power_r_tpw_ohm == calibration.r_tpw_ohm
    drifts_mk = [step.drift_mk for step in calibration.corrections if step.point == "TPW"]
    assert drifts_mk == pytest.approx([0, 0.98320, 2.94960], abs=1e-4)  # over 0.101709 Ω/K
    assert calibration.tpw_range_mk == pytest.approx(2.94960, abs=1e-4)


def test_jjg_350_uses_equation_6_and_a_tenth_of_an_ohm_per_kelvin():
    rows = water(25.41263) + SPRT.typed("Hg", currents=[1]) + water(25.41271)
    result = reduced(rows, JJG)
    (calibration,) = result.calibrations
    assert calibration.r_tpw_ohm == pytest.approx(25.41267 * (1 + 2.9e-8 * 25), abs=1e-12)
    assert calibration.tpw_range_mk == pytest.approx(0.8, abs=1e-6)
    assert result.self_heating_mk == pytest.approx(1.0, abs=1e-9)
    assert result.zero_power_r_tpw_ohm == pytest.approx(25.41257 * (1 + 2.9e-8 * 25), abs=1e-12)
    assert "basis-lost" not in warning_ids(result)


def test_self_heating_is_at_the_lowest_current_but_at_1_ma_under_jjg_350():
    rows = SPRT.in_cell("TPW", currents=(0.5, 2))
    assert reduced(rows).self_heating_mk == pytest.approx(0.2, rel=1e-3)
    assert reduced(rows, JJG).self_heating_mk == pytest.approx(0.8 * 1.01707, rel=1e-3)


@pytest.mark.parametrize(
    ("run", "bases"),
    [
        ({}, ["zero-power", "at-current"]),
        ({"Basis": "at-current"}, ["at-current", "zero-power"]),
        (JJG, ["at-current", "zero-power"]),
        (JJG | {"Basis": "zero-power"}, ["zero-power", "at-current"]),
    ],
)
def test_which_basis_leads(run, bases):
    result = reduced(SPRT.cells("Hg", "Ar"), run)
    assert [calibration.basis for calibration in result.calibrations] == bases
    at_current = result.calibrations[bases.index("at-current")]
    assert at_current.r_tpw_ohm == pytest.approx(SPRT.ohm(273.16, 1), abs=1e-7)
    assert (at_current.tpw_current_ma, at_current.point("Hg").current_ma) == (1, 1)


def test_one_missing_row_loses_the_zero_power_basis_but_not_its_r_tpw():
    rows = SPRT.cells("Ga")
    del rows[3]
    result = reduced(rows)
    assert [calibration.basis for calibration in result.calibrations] == ["at-current"]
    assert warning_ids(result) == ["basis-lost"]
    assert result.zero_power_r_tpw_ohm == pytest.approx(SPRT.ohm(273.16), abs=1e-8)
    with pytest.raises(InputError, match="not read at two currents at Ga"):
        reduced(rows, {"Basis": "zero-power"})


@pytest.mark.parametrize(
    ("run", "bases", "warnings"),
    [
        ({}, ["at-current", "zero-power"], ["basis-second"]),
        ({"Basis": "at-current"}, ["at-current", "zero-power"], []),
        ({"Basis": "zero-power"}, ["zero-power", "at-current"], []),
    ],
)
def test_a_water_point_that_no_w_uses_needs_no_second_current(run, bases, warnings):
    rows = SPRT.cells("Ga")
    whole = {calibration.basis: calibration for calibration in reduced(rows).calibrations}
    result = reduced([rows[0], *rows[2:]], run)
    assert [calibration.basis for calibration in result.calibrations] == bases
    assert warning_ids(result) == warnings
    for found in result.calibrations:
        assert found.r_tpw_ohm == whole[found.basis].r_tpw_ohm
        assert found.point("Ga").w == whole[found.basis].point("Ga").w


def test_the_water_point_that_divides_a_w_does_need_it():
    rows = SPRT.cells("Ga")[:-1]
    assert warning_ids(reduced(rows)) == ["basis-lost"]
    with pytest.raises(InputError, match="not read at two currents at TPW"):
        reduced(rows, {"Basis": "zero-power"})


def test_unequal_lowest_currents_are_pointed_out():
    rows = SPRT.in_cell("TPW") + SPRT.in_cell("Hg", currents=(2, 3)) + SPRT.in_cell("TPW")
    assert "unequal-currents" in warning_ids(reduced(rows))
    assert "unequal-currents" not in warning_ids(reduced(rows, JJG))


def test_without_a_current_column_there_is_one_unstated_current():
    rows = without([row for row in SPRT.cells("Ga") if row["Current (mA)"] == 1], "Current (mA)")
    result = reduced(rows)
    assert warning_ids(result).count("no-current") == 1
    assert (result.self_heating_mk, result.zero_power_r_tpw_ohm) == (None, None)
    assert result.calibrations[0].point("Ga").current_ma is None


def as_ratios(rows, resistor_ohm, **columns):
    return [without([row], OHM)[0] | {"Ratio": row[OHM] / resistor_ohm} | columns for row in rows]


def test_a_bridge_ratio_takes_its_own_resistor_or_else_the_runs():
    gallium = as_ratios(SPRT.in_cell("Ga"), 100.01)
    gallium[0]["Standard resistor"] = "RS-100"
    rows = gallium + as_ratios(SPRT.in_cell("TPW"), 24.9998)
    standards = [{"Name": "RS-100", "Kind": "resistor", "Value (ohm)": 100.01}]
    result = reduced(rows, {"Standard resistor": 24.9998}, Standards=standards)
    assert [m.standard_resistor for m in result.measurements] == ["RS-100", "24.9998 Ω"]
    assert result.calibrations[0].r_tpw_ohm == pytest.approx(SPRT.ohm(273.16), abs=1e-8)
    assert result.calibrations[0].point("Ga").w == pytest.approx(SPRT.w(302.9146), abs=1e-8)
    assert [(s.name, s.value_ohm) for s in result.standards] == [
        ("RS-100", 100.01),
        ("24.9998 Ω", 24.9998),
    ]


@pytest.mark.parametrize("run", [{}, {"Standard resistor": "RS-25"}])
def test_a_ratio_without_a_known_resistor_is_refused(run):
    with pytest.raises(InputError, match="resistor"):
        reduced(as_ratios(SPRT.cells("Ga"), 25), run)


FINISHED = [{"Point": "Sn", "W": 1.89265}, {"Point": "Zn", "W": 2.56865, "Depth (m)": 0.2}]


@pytest.mark.parametrize("basis", ["at-current", "zero-power"])
def test_a_finished_w_takes_no_correction(basis):
    result = reduced(FINISHED, {"Serial": "S-1", "R(TPW)": 25.5, "Basis": basis})
    (calibration,) = result.calibrations
    assert (calibration.basis, calibration.r_tpw_ohm) == (basis, 25.5)
    assert [p.w for p in calibration.points] == pytest.approx([1, 1.89265, 2.56865], abs=1e-15)
    assert result.zero_power_r_tpw_ohm == (25.5 if basis == "zero-power" else None)
    assert (result.verdict, warning_ids(result)) == ("pass", ["unused-value"])


def test_a_finished_w_needs_r_tpw():
    with pytest.raises(InputError, match=r"R\(TPW\)"):
        reduced(FINISHED, {"Serial": "S-1"})


def test_readings_without_a_water_point_need_a_typed_r_tpw():
    assert reduced(SPRT.in_cell("Ga")).calibrations == ()
    result = reduced(SPRT.in_cell("Ga"), {"R(TPW)": 25.50008})
    (calibration,) = result.calibrations
    assert calibration.point("Ga").measured_w == SPRT.in_cell("Ga")[0][OHM] / 25.50008
    assert "typed-r-tpw" in warning_ids(result)


@pytest.mark.parametrize(
    ("points", "fitted", "certified", "warned"),
    [
        (["Hg", "Ga"], [5, 11], [5, 11], False),
        (["Hg", "Ga", "In"], [5, 10, 11], [5, 10], False),
        (["Ar", "Hg", "Ga"], [4, 5, 11], [4, 11], False),
        (["e-H2", "Ne", "O2", "Ar", "Hg"], [2, 3, 4], [2], False),
        (["Zn", "In"], [10], [10], True),
        (["Zn"], [], [], False),
        ([], [], [], False),
    ],
)
def test_the_widest_subrange_on_each_side_is_certified(points, fitted, certified, warned):
    result = reduced(SPRT.cells(*points))
    assert (fits(result), fits(result, certified=True)) == (fitted, certified)
    assert ("not-certified" in warning_ids(result)) == warned
    assert result.verdict == ("pass" if certified else "incomplete")


def test_subranges_says_which_are_certified():
    result = reduced(SPRT.cells("Zn", "Sn", "In"), {"Subranges": "9, 10"})
    assert fits(result, certified=True) == [9, 10]


def test_nitrogen_stands_in_for_an_absent_argon():
    nitrogen = SPRT.typed("N2", 77.35)
    calibration = reduced(nitrogen + SPRT.cells("Hg")).calibrations[0]
    assert [fit.points for fit in calibration.fits] == [("N2", "Hg")]
    assert calibration.point("N2").t90_k == 77.35
    fit = reduced(nitrogen + SPRT.cells("Hg", "Ar", "O2")).calibrations[0].fits[0]
    assert (fit.points, [r.point for r in fit.residuals]) == (("O2", "Ar", "Hg"), ["N2"])


def test_visits_are_averaged_in_temperature_and_in_deviation():
    high = SPRT.at("Ar", 84.502, **{"Temperature (K)": 84.5})
    rows = SPRT.typed("Ar", 83.1) + SPRT.typed("Hg") + high + SPRT.in_cell("TPW")
    argon = reduced(rows).calibrations[0].point("Ar")
    deviations = [SPRT.w(83.1) - wr(83.1), SPRT.w(84.502) - wr(84.5)]
    assert (argon.actual_t90_k, argon.measurements) == (pytest.approx(83.8), (0, 2))
    assert argon.measured_w == pytest.approx(wr(83.8) + sum(deviations) / 2, abs=2e-9)
    by_hand_mk = (deviations[1] - deviations[0]) / slope(83.8) * 1000
    assert argon.spread_mk == pytest.approx(by_hand_mk, abs=1e-4)


def test_w_at_the_nominal_temperature_comes_from_the_fit_or_keeps_its_deviation():
    poor = Sprt(a=-0.01)
    rows = poor.typed("Ar", 84.7) + poor.in_cell("TPW")
    alone = reduced(rows).calibrations[0].point("Ar")
    assert alone.w == pytest.approx(wr(83.8058) + poor.w(84.7) - wr(84.7), abs=5e-9)
    fitted = reduced(poor.typed("Hg") + rows).calibrations[0].point("Ar")
    assert (fitted.t90_k, fitted.spread_mk) == (T90["Ar"], None)
    assert fitted.w == pytest.approx(poor.w(83.8058), abs=5e-9)


def test_each_check_is_reported_where_it_was_measured_with_its_residual():
    checks = SPRT.at("check", 150.003, **{"Temperature (K)": 150}) + SPRT.typed("check", 80)
    calibration = reduced(checks + SPRT.cells("Hg", "Ar")).calibrations[0]
    assert [p.t90_k for p in calibration.points] == [80, T90["Ar"], 150, T90["Hg"], 273.16]
    (residual,) = calibration.fits[0].residuals
    assert (residual.point, residual.t90_k, residual.measurement) == ("check", 150, 0)
    assert residual.residual_mk == pytest.approx(3, abs=1e-3)


def test_a_finished_w_stands_beside_a_water_point_that_differs_from_the_typed_one():
    finished = [row | {"Thermometer": "S-1", "Current (mA)": 1} for row in FINISHED]
    result = reduced(water(25.5004) + finished, {"R(TPW)": 25.5})
    (calibration,) = result.calibrations
    assert [p.measured_w for p in calibration.points] == pytest.approx([1, 1.89265, 2.56865], 1e-15)
    assert calibration.basis == "at-current"
    assert calibration.r_tpw_ohm == pytest.approx(zero_power(25.5005), abs=1e-9)
    with pytest.raises(InputError, match="cell B3: Basis asks for zero-power"):
        reduced(water(25.5004) + finished, {"R(TPW)": 25.5, "Basis": "zero-power"})


def test_finished_ratios_are_at_the_current_and_give_no_self_heating_or_water_point():
    rows = [{"Point": "TPW", "W": 1, "Current (mA)": 1}]
    rows += [{"Point": "Ga", "W": 1.11812 + i * 1e-6, "Current (mA)": i} for i in (1, 2)]
    result = reduced(rows, {"Serial": "S-1", "R(TPW)": 25.5})
    (calibration,) = result.calibrations
    assert (calibration.basis, calibration.point("TPW").measurements) == ("at-current", ())
    gallium = result.measurements[1]
    assert (gallium.self_heating_mk, gallium.temperature_source) == (None, "cell")


def test_a_typed_r_tpw_is_not_used_beside_a_measured_one_or_with_no_readings():
    assert warning_ids(reduced(SPRT.cells("Ga"), {"R(TPW)": 25.4})) == []
    assert warning_ids(reduced(SPRT.in_cell("Ga"))) == ["basis-lost"]
    assert reduced(SPRT.in_cell("Ga", Exclude="x"), {"R(TPW)": 25.4}).calibrations == ()


def test_one_current_throughout_loses_no_basis():
    assert warning_ids(reduced(SPRT.cells("Ga")[::2])) == []


def test_unequal_currents_are_named():
    rows = SPRT.in_cell("TPW") + SPRT.in_cell("Hg", currents=(2, 3))
    assert "(1 mA to 2 mA)" in reduced(rows).warnings[0].message


def test_the_water_points_self_heating_is_shown_in_ohms_and_averaged_in_millikelvin():
    rows = [
        row
        for number, mk in enumerate((0.5, 0.6, 1.3))
        for row in Sprt(heating_mk=mk).in_cell("TPW", Point=f"TPW {number}")
    ]
    result = reduced(rows)
    assert result.self_heating_mk == pytest.approx(0.8, rel=1e-3)
    first = result.calibrations[0].corrections[0]
    assert first.self_heating_ohm == pytest.approx(-0.5 * 1.01707e-4, rel=1e-3)
    under_jjg = reduced(rows, JJG).measurements[0]
    assert under_jjg.self_heating_mk == pytest.approx(0.5 * 1.01707, rel=1e-3)


def test_self_heating_is_a_temperature_even_with_no_water_point():
    assert reduced(SPRT.in_cell("Zn")).measurements[0].self_heating_mk == pytest.approx(0.8, 1e-3)


def test_three_visits_give_their_mean_and_their_lowest_current():
    visits = ((1, 83.0, 0, 2), (2, 83.1, 0, 1), (3, 84.1, 0.003, 3))
    rows = [
        row
        for n, t90_k, high_k, ma in visits
        for row in SPRT.at(f"Ar {n}", t90_k + high_k, (ma, 2 * ma), **{"Temperature (K)": t90_k})
    ]
    argon = reduced(rows + SPRT.in_cell("TPW")).calibrations[0].point("Ar")
    deviation = sum(SPRT.w(t90_k + high_k) - wr(t90_k) for _, t90_k, high_k, _ in visits) / 3
    assert (argon.actual_t90_k, argon.current_ma) == (pytest.approx(83.4), 1)
    assert argon.measured_w == pytest.approx(wr(83.4) + deviation, abs=5e-9)


def exact_fit(result, subrange):
    """Return the 40-digit fit through the measured points, not sprtcal's."""
    points = [result.calibrations[0].point(name) for name in POINTS[subrange]]
    return fitted(subrange, [(point.actual_t90_k, point.measured_w) for point in points])


def test_w_comes_from_the_widest_fit_that_uses_the_point():
    rows = Sprt(a=-4e-4).typed("Ga") + SPRT.typed("Hg", 235.3) + SPRT.typed("Ar")
    result = reduced(rows + Sprt(a=-4e-4).typed("O2") + SPRT.in_cell("TPW"))
    widest, *others = (float(exact_fit(result, n).ratio(T90["Hg"])) for n in (3, 4, 5))
    assert result.calibrations[0].point("Hg").w == pytest.approx(widest, abs=1e-11)
    assert min(abs(w - widest) for w in others) > 1e-8


def test_the_widest_fit_need_not_have_the_lowest_number():
    rows = SPRT.typed("Hg") + Sprt(a=-4e-4).typed("Ga", 303.9) + SPRT.typed("Sn", 506)
    result = reduced(
        rows + SPRT.typed("In", 428.8) + Sprt(a=-4e-4).typed("Zn") + SPRT.in_cell("TPW")
    )
    calibration = result.calibrations[0]
    for point, subrange in (("Ga", 5), ("In", 9), ("Sn", 8)):
        expected = float(exact_fit(result, subrange).ratio(T90[point]))
        assert calibration.point(point).w == pytest.approx(expected, abs=1e-11)


def test_hydrogen_comes_from_subrange_2_although_it_lies_below_it():
    poor = Sprt(a=-0.002)
    rows = [row for point in ("Ne", "O2", "Ar", "Hg") for row in poor.typed(point)]
    result = reduced(poor.typed("e-H2", 14) + rows + poor.in_cell("TPW"))
    assert result.calibrations[0].point("e-H2").w == pytest.approx(poor.w(13.8033), abs=1e-9)


def test_a_fit_that_turns_back_gives_no_w_and_no_residuals():
    rows = [row for point in ("e-H2", "20.3K", "Ne", "O2", "Hg") for row in SPRT.typed(point)]
    rows += SPRT.at("17K", 20, **{"Temperature (K)": 17.0357}) + SPRT.typed("check", 150)
    result = reduced(rows + SPRT.typed("Ar", 84.7) + SPRT.in_cell("TPW"))
    turned = result.calibrations[0].fits[0]
    assert (turned.subrange, turned.monotonic, turned.residuals) == (1, False, ())
    assert result.calibrations[0].point("Ar").w == pytest.approx(SPRT.w(83.8058), abs=2e-9)


def test_a_check_on_the_very_end_of_a_subrange_has_a_residual_even_if_it_reads_beyond():
    rows = SPRT.at("check", 83.7758, **{"Temperature (K)": 83.8058})
    rows += SPRT.at("check", 302.9446, **{"Temperature (K)": 302.9146})
    fits = reduced(rows + SPRT.cells("Hg", "Ar", "Ga")).calibrations[0].certified
    found = [residual.residual_mk for fit in fits for residual in fit.residuals]
    assert found == pytest.approx([-30, 30], abs=0.01)


def test_a_point_that_any_certified_subrange_covers_or_needs_gives_no_warning():
    for points in (("Zn", "Sn", "In", "Hg", "Ar"), ("e-H2", "Ne", "O2", "Ar", "Hg")):
        assert "not-certified" not in warning_ids(reduced(SPRT.cells(*points)))


def test_points_that_the_scale_cannot_fit_are_refused():
    rows = SPRT.typed("17K", 20.22) + SPRT.typed("20.3K")
    with pytest.raises(InputError, match="row 2: the points of 'S-1' cannot be fitted"):
        reduced(rows + SPRT.cells("e-H2", "Ne", "O2", "Ar", "Hg"))


def test_each_ratio_takes_the_resistor_in_its_row_or_above():
    rows = as_ratios(SPRT.in_cell("TPW", currents=[1]), 25, **{"Standard resistor": 25})
    rows += as_ratios(SPRT.in_cell("TPW", currents=[1, 1]), 100)
    rows[1]["Standard resistor"] = 100
    (measurement,) = reduced(rows).measurements
    assert measurement.levels[0].resistance_ohm == pytest.approx(SPRT.in_cell("TPW")[0][OHM])
    assert measurement.standard_resistor == "25 Ω, 100 Ω"


@pytest.mark.parametrize(
    ("run", "columns", "cell"),
    [({"Standard resistor": "RS-1"}, {}, "B2"), ({}, {"Standard resistor": "RS-1"}, "F8")],
)
def test_a_resistor_with_no_value_is_refused_where_it_is_named(run, columns, cell):
    listed = [{"Name": "RS-1", "Kind": "resistor"}, {"Name": "RS-25", "Value (ohm)": 25}]
    with pytest.raises(InputError, match=f"cell {cell}: .* nearest name is 'RS-25'"):
        reduced(as_ratios(SPRT.in_cell("TPW"), 25, **columns), run, Standards=listed)


def test_one_measurement_is_not_part_w_and_part_readings():
    finished = [{"Thermometer": "S-1", "Point": "Ga", "W": 1.11812, "Current (mA)": 1}]
    with pytest.raises(InputError, match="both finished W values and readings"):
        reduced(SPRT.in_cell("Ga") + finished, {"R(TPW)": 25.5})


def test_an_excluded_row_is_recorded_as_typed():
    rows = [
        {"Point": "Ga", "W": 1.118, "Exclude": "x"},
        {"Point": "In", "Ratio": 1.6, "Exclude": "y"},
    ]
    assert [row.value for row in reduced(rows, {"Standard resistor": 25}).exclusions] == [
        1.118,
        1.6,
    ]


def test_a_thermometer_with_no_readings_has_no_zero_power_basis():
    with pytest.raises(InputError, match="not read at two currents at TPW"):
        reduced(SPRT.in_cell("Ga", Exclude="x"), {"Basis": "zero-power"})


def test_two_visits_at_an_unstated_current():
    rows = without(SPRT.cells("Ga", "Ga")[::2], "Current (mA)")
    assert reduced(rows).calibrations[0].point("Ga").current_ma is None


def test_one_water_point_has_no_range():
    assert reduced(SPRT.in_cell("TPW")).calibrations[0].tpw_range_mk is None


def test_jjg_350_certifies_subrange_1_whatever_was_measured():
    result = reduced(SPRT.cells("Hg", "Ar"), JJG)
    assert (result.subranges, fits(result), fits(result, certified=True)) == ((1,), [4], [])
