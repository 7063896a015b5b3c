"""The temperature of a measurement, and the corrections that show it in ohms."""

import pytest

from sprtcal.errors import InputError
from tests.simulate import T90, Sprt, reduced, slope, warning_ids, without

SPRT = Sprt()
WATER = SPRT.in_cell("TPW")
CELLS = [
    {"Name": "Zn-1", "Kind": "cell", "Point": "Zn", "Depth (cm)": 18, "Cell offset": -0.3},
    {"Name": "Sn-1", "Kind": "cell", "Point": "Sn", "Depth (cm)": 15},
]


def middle(rows, run=None, **blocks):
    result = reduced(WATER + rows + WATER, run, **blocks)
    return result.measurements[1], result


def test_zinc_worked_by_hand():
    # 2.7 mK/m · 0.18 m = 0.486 mK; 4.3e-8 K/Pa · −1325 Pa = −0.056975 mK; dR/dT = 0.089132 Ω/K
    columns = {"Pressure (kPa)": 100, "Cell offset (mK)": 0.2}
    zinc, result = middle(SPRT.in_cell("Zn", 0.18, warmer_mk=0.143025, **columns))
    assert zinc.temperature_source == "cell"
    assert (zinc.depth_m, zinc.pressure_pa) == (0.18, 100_000)
    shifts_mk = (zinc.hydrostatic_mk, zinc.pressure_mk, zinc.cell_offset_mk)
    assert shifts_mk == pytest.approx((0.486, -0.056975, 0.2), abs=1e-12)
    assert zinc.actual_t90_k == pytest.approx(692.677629025, abs=1e-10)
    step = result.calibrations[0].corrections[1]
    terms_ohm = (
        step.self_heating_ohm,
        step.hydrostatic_ohm,
        step.pressure_ohm,
        step.cell_offset_ohm,
    )
    by_hand_ohm = [-0.089132e-3 * mk for mk in (0.8, *shifts_mk)]
    assert terms_ohm == pytest.approx(by_hand_ohm, rel=2e-4)  # a is 1.6e-4
    assert step.corrected_ohm == pytest.approx(step.reading_ohm + sum(terms_ohm), abs=1e-13)
    assert (step.t90_k, step.corrected_ohm) == (692.677, pytest.approx(SPRT.ohm(692.677), abs=2e-8))
    assert result.calibrations[1].corrections[1].self_heating_ohm is None


def test_a_named_cell_supplies_what_is_not_typed():
    rows = without(SPRT.in_cell("Zn", Cell="zn-1"), "Depth (m)")
    zinc, _ = middle(rows, Standards=CELLS)
    assert (zinc.depth_m, zinc.cell_offset_mk) == (0.18, pytest.approx(-0.3))
    zinc, _ = middle(SPRT.in_cell("Zn", 0.1, Cell="Zn-1", **{"Cell offset": 0}), Standards=CELLS)
    assert (zinc.depth_m, zinc.cell_offset_mk) == (0.1, 0)


@pytest.mark.parametrize(("cell", "cause"), [("Zn-l", "nearest name is 'Zn-1'"), ("Sn-1", "of Sn")])
def test_a_misspelt_or_wrong_cell_is_refused(cell, cause):
    with pytest.raises(InputError, match=cause):
        middle(SPRT.in_cell("Zn", Cell=cell), Standards=CELLS)


def test_a_cell_is_just_a_name_in_a_lab_that_lists_none():
    _, result = middle(SPRT.in_cell("Ga", Cell="Ga-7"))
    assert warning_ids(result) == ["unknown-standard"]


def test_a_cell_without_a_depth_is_left_uncorrected_with_a_warning():
    gallium, result = middle(without(SPRT.in_cell("Ga"), "Depth (m)"))
    assert (gallium.actual_t90_k, gallium.hydrostatic_mk) == (302.9146, None)
    assert warning_ids(result) == ["no-depth"]
    assert result.verdict == "pass"


def test_among_typed_temperatures_only_the_water_point_may_lack_both():
    result = reduced(without(WATER, "Depth (m)") + SPRT.typed("Hg") + SPRT.typed("Ar"))
    assert warning_ids(result) == ["no-depth"]
    with pytest.raises(InputError, match="Ar has no temperature"):
        middle(SPRT.typed("Hg") + SPRT.at("Ar", 84.0))


def test_a_cell_among_typed_temperatures_is_pointed_out():
    _, result = middle(SPRT.typed("Hg") + SPRT.in_cell("Ar"))
    assert warning_ids(result) == ["mixed-methods"]


def test_a_typed_temperature_takes_no_correction():
    mercury, result = middle(SPRT.typed("Hg", 234.0, **{"Depth (m)": 0.2, "Cell offset": 1}))
    assert (mercury.actual_t90_k, mercury.temperature_source) == (234.0, "typed")
    step = result.calibrations[0].corrections[1]
    assert (step.t90_k, step.hydrostatic_ohm, step.cell_offset_ohm) == (234.0, None, None)
    assert "unused-value" in warning_ids(result)


def test_a_triple_point_takes_no_pressure_correction():
    mercury, result = middle(SPRT.in_cell("Hg", **{"Pressure (kPa)": 90}))
    assert (mercury.pressure_pa, mercury.pressure_mk) == (None, None)
    assert "unused-value" in warning_ids(result)


@pytest.mark.parametrize(
    ("point", "kilopascal", "t90_k"), [("17K", 33.3879, 17.040), ("20.3K", 101.142, 20.265)]
)
def test_the_vapour_pressure_of_hydrogen_gives_the_temperature(point, kilopascal, t90_k):
    found, _ = middle(SPRT.at(point, t90_k, **{"Pressure (kPa)": kilopascal}))
    assert found.actual_t90_k == pytest.approx(t90_k, abs=1e-9)  # ITS-90 equations 11a and 11b
    assert found.temperature_source == "vapour-pressure"
    assert found.pressure_pa == pytest.approx(kilopascal * 1000)


def test_a_vapour_pressure_beyond_the_equation_is_refused():
    with pytest.raises(InputError, match="cell F5"):
        middle(SPRT.at("17K", 17.04, **{"Pressure (kPa)": 35}))


@pytest.mark.parametrize(("point", "t90_k"), [("17K", 17), ("N2", 77.3), ("check", 150)])
def test_points_with_no_cell_value_need_a_temperature(point, t90_k):
    with pytest.raises(InputError, match=f"{point} has no temperature of its own"):
        middle(SPRT.at(point, t90_k, **{"Depth (m)": 0.2}))


@pytest.mark.parametrize(("typed_k", "warnings"), [(273.164, []), (273.15, ["unused-value"])])
def test_a_labelled_water_point_is_always_at_its_cells_temperature(typed_k, warnings):
    result = reduced(SPRT.in_cell("TPW", **{"Temperature (K)": typed_k}))
    assert result.calibrations[0].r_tpw_ohm == pytest.approx(SPRT.ohm(273.16), abs=1e-8)
    assert warning_ids(result) == warnings


def bare(*temperatures_k):
    return [{"Temperature (K)": t, "Resistance (ohm)": SPRT.ohm(t)} for t in temperatures_k]


def test_an_ice_point_is_not_taken_for_the_triple_point():
    result = reduced([{"Temperature (K)": 273.15, "Resistance (ohm)": 24.999003}, *bare(302.9146)])
    assert result.calibrations[0].r_tpw_ohm == pytest.approx(25.0, abs=5e-7)
    assert "not-a-water-cell" in warning_ids(result)


def test_a_bath_near_zero_is_a_check_point_beside_a_true_water_point_or_far_from_it():
    result = reduced(bare(273.1605, 302.9146, 273.17))
    assert [m.point for m in result.measurements] == ["TPW", "Ga", "check"]
    assert [m.point for m in reduced(bare(302.9146, 273.22)).measurements] == ["Ga", "check"]


def test_a_water_cells_offset_is_undone_along_the_slope():
    result = reduced(SPRT.in_cell("TPW", warmer_mk=0.4, **{"Cell offset": 0.4}))
    (step,) = result.calibrations[0].corrections
    ohm_per_mk = 25.5 * slope(T90["TPW"]) / 1000
    assert step.cell_offset_ohm == pytest.approx(-0.4 * ohm_per_mk, rel=1e-5)
    assert step.hydrostatic_ohm == pytest.approx(0.146 * ohm_per_mk, rel=1e-5)
    assert step.corrected_ohm == pytest.approx(SPRT.ohm(273.16), abs=1e-8)


def test_a_drifting_vapour_pressure_is_not_taken_for_self_heating():
    rows = SPRT.at("17K", 17.035, currents=[1], **{"Pressure (kPa)": 33.3213})
    rows += SPRT.at("17K", 17.040, currents=[2], **{"Pressure (kPa)": 33.3879})
    assert middle(rows)[0].self_heating_mk == pytest.approx(0.8, abs=0.01)


def test_a_bath_on_either_side_of_the_water_point_is_told_from_it():
    result = reduced(bare(273.16, 302.9146, 273.15))
    assert [m.point for m in result.measurements] == ["TPW", "Ga", "check"]
    (ice, _) = reduced(bare(273.15, 302.9146)).measurements
    assert (ice.point, ice.temperature_source) == ("TPW", "typed")
    assert [m.point for m in reduced(bare(302.9146, 273.1)).measurements] == ["Ga", "check"]


@pytest.mark.parametrize(
    ("listed", "refused"),
    [({"Kind": "cell"}, True), ({"Point": "Sn"}, True), ({"Kind": "bridge"}, False)],
)
def test_an_unknown_cell_is_refused_once_the_lab_lists_any(listed, refused):
    rows = SPRT.in_cell("Zn", currents=[1]) + SPRT.in_cell("Zn", currents=[2], Cell="Zn-9")
    standards = [{"Name": "X-1"} | listed]
    if refused:
        with pytest.raises(InputError, match="cell F10: Standards has no cell 'Zn-9'"):
            middle(rows, Standards=standards)
    else:
        assert warning_ids(middle(rows, Standards=standards)[1]) == ["unknown-standard"]


def test_only_the_cells_among_compared_fixed_points_are_named():
    assert warning_ids(middle(SPRT.in_cell("Ga") + SPRT.typed("check", 290))[1]) == []
    (warning,) = middle(SPRT.in_cell("Hg") + SPRT.typed("Ar"))[1].warnings
    assert warning.message.startswith("Hg has a depth")


@pytest.mark.parametrize(("typed_k", "source"), [(273.1609, "cell"), (273.1611, "typed")])
def test_an_unlabelled_row_within_a_millikelvin_is_a_water_cell(typed_k, source):
    assert reduced(bare(typed_k, 302.9146)).measurements[0].temperature_source == source
