"""Which rows make one measurement, and how they are averaged."""

import statistics

import numpy as np
import pytest

from sprtcal.errors import InputError
from tests.simulate import ROOT_TWO, T90, Sprt, reduced, slope, warning_ids, without

SPRT = Sprt()
OHM = "Resistance (ohm)"


def visits(rows, point="Ga", **blocks):
    result = reduced(SPRT.in_cell("TPW") + rows + SPRT.in_cell("TPW"), **blocks)
    return [m for m in result.measurements if m.point == point]


def gallium(*columns):
    """Return one 1 mA row for each set of further columns; only the first has a depth."""
    first, *others = columns
    row = without(SPRT.in_cell("Ga", currents=[1]), "Depth (m)")[0]
    return [row | {"Depth (m)": 0.2} | first, *(row | more for more in others)]


@pytest.mark.parametrize(
    ("first", "second", "count"),
    [
        ({}, {}, 1),
        ({}, {"Depth (m)": 0.2}, 1),
        ({}, {"Depth (m)": 0.21}, 2),
        ({"Point": "Ga (start)"}, {"Point": "Ga (end)", "Depth (m)": 0.2}, 2),
        ({"Cell": "A"}, {"Cell": "A"}, 1),
        ({"Cell": "A"}, {}, 1),
        ({"Cell": "A"}, {"Cell": "B"}, 2),
        ({"Cell offset": 0.1}, {"Cell offset": 0.1}, 1),
        ({"Cell offset": 0}, {"Cell offset": 0.1}, 2),
        ({"Temperature (K)": 302.90}, {"Temperature (K)": 302.95}, 1),
        ({"Temperature (K)": 302.90}, {"Temperature (K)": 302.951}, 2),
        ({"Temperature (K)": 302.951}, {"Temperature (K)": 302.90}, 2),
        ({"Time": "2026-03-02 08:00"}, {"Time": "2026-03-02 11:59"}, 1),
        ({"Time": "2026-03-02 08:00"}, {"Time": "2026-03-02 12:00"}, 2),
    ],
)
def test_what_starts_a_new_measurement(first, second, count):
    assert len(visits(gallium(first, second))) == count


@pytest.mark.parametrize(
    ("heading", "one", "other"),
    [("Cell", "A", "B"), ("Cell offset", 0.1, 0.2), ("Temperature (K)", 302.9, 303.0)],
)
def test_a_value_first_typed_in_a_later_row_counts_for_the_whole_measurement(heading, one, other):
    first, second = visits(gallium({}, {heading: one}, {}, {heading: other}))
    assert (first.levels[0].n, second.levels[0].n) == (3, 1)


def test_a_depth_typed_once_serves_even_from_a_later_or_an_excluded_row():
    rows = without(gallium({}, {}), "Depth (m)") + gallium({"Exclude": "unbalanced"})
    (visit,) = visits(rows)
    assert (visit.depth_m, visit.levels[0].n) == (0.2, 2)


def test_the_gap_in_time_is_from_row_to_row():
    times = [{"Time": f"2026-03-02 {hour:02d}:00"} for hour in (6, 9, 12, 15)]
    (visit,) = visits(gallium(times[0], {}, *times[1:]))
    assert visit.time.hour == 6


def test_measurements_are_found_before_rows_are_excluded():
    rows = gallium({}) + SPRT.in_cell("TPW", Exclude="mantle stuck") + gallium({})
    result = reduced(SPRT.in_cell("TPW") + rows + SPRT.in_cell("TPW"))
    assert [m.point for m in result.measurements] == ["TPW", "Ga", "Ga", "TPW"]
    excluded = [(row.point, row.value, row.reason) for row in result.exclusions]
    assert excluded == [("TPW", row[OHM], "mantle stuck") for row in SPRT.in_cell("TPW")]


def test_other_thermometers_rows_do_not_end_a_measurement():
    other = Sprt("X-9", 25.1)
    rows = [row for pair in zip(SPRT.cells("Ga"), other.cells("Ga"), strict=True) for row in pair]
    assert [len(m.levels) for m in reduced(rows).measurements] == [2, 2, 2]


@pytest.mark.parametrize(
    ("currents", "means"),
    [((1, 1.05), [1.025]), ((1, 1.051), [1, 1.051]), ((2, 1, 1.04, 1.08), [1.02, 1.08, 2])],
)
def test_currents_within_five_percent_are_one(currents, means):
    (visit,) = visits(SPRT.in_cell("Ga", currents=currents))
    assert [level.current_ma for level in visit.levels] == pytest.approx(means)


def test_three_currents_are_extrapolated_by_least_squares():
    rows = SPRT.in_cell("Ga", currents=(0.5, 1, 2))
    rows[1][OHM] += 2e-5
    (visit,) = visits(rows)
    per_ma2, zero_ohm = np.polyfit([0.25, 1, 4], [row[OHM] for row in rows], 1)
    assert visit.zero_power_ohm == pytest.approx(zero_ohm, abs=1e-11)
    by_hand_mk = per_ma2 * 0.25 / (25.5 * slope(T90["Ga"])) * 1000
    assert visit.self_heating_mk == pytest.approx(by_hand_mk, rel=1e-4)


def test_drift_of_a_typed_temperature_is_corrected_along_the_slope():
    rows = SPRT.typed("Ar", 83.80, currents=[1]) + SPRT.typed("Ar", 83.84, currents=[ROOT_TWO])
    (visit,) = visits(rows, "Ar")
    assert visit.actual_t90_k == pytest.approx(83.82, abs=1e-12)
    assert visit.self_heating_mk == pytest.approx(0.8, abs=0.01)  # a·40 mK is 0.006 mK
    assert visit.zero_power_ohm == pytest.approx(SPRT.ohm(83.82), abs=2e-6)


def test_a_blank_temperature_takes_the_one_above_it():
    rows = gallium({}, {"Temperature (K)": 302.90}, {}, {"Temperature (K)": 302.94}, {})
    assert visits(rows)[0].actual_t90_k == pytest.approx((3 * 302.90 + 2 * 302.94) / 5, abs=1e-12)


def log(offsets_ohm, **columns):
    row = SPRT.in_cell("Ga", currents=[1], **columns)[0]
    return [row | {OHM: row[OHM] + offset} for offset in offsets_ohm]


def test_a_log_reports_its_count_scatter_and_drift():
    offsets = np.random.default_rng(1).normal(0, 3e-6, 2000) + np.linspace(0, 1e-5, 2000)
    rows = log(offsets)
    result = reduced(SPRT.in_cell("TPW") + rows)
    (level,) = result.measurements[1].levels
    assert level.n == 2000
    assert level.resistance_ohm == pytest.approx(np.mean([row[OHM] for row in rows]), abs=1e-12)
    assert level.std_dev_ohm == pytest.approx(np.std(offsets, ddof=1), rel=1e-6)
    assert level.drift_ohm == pytest.approx(np.polyfit(range(2000), offsets, 1)[0] * 1999, rel=1e-6)
    assert "outlier" not in warning_ids(result)


def test_rows_that_are_means_are_weighted_and_their_scatter_pooled():
    groups = [[0, 2e-6, 7e-6], [5e-6, 9e-6], [4e-6]]
    rows = log([np.mean(group) for group in groups])
    for row, group in zip(rows[:2], groups, strict=False):
        row |= {"n": len(group), "Std dev (ohm)": statistics.stdev(group)}
    (level,) = visits(rows)[0].levels
    singles = [offset for group in groups for offset in group]
    assert level.n == 6
    assert level.resistance_ohm == pytest.approx(log([np.mean(singles)])[0][OHM], abs=1e-12)
    assert level.std_dev_ohm == pytest.approx(statistics.stdev(singles), rel=1e-6)


@pytest.mark.parametrize(
    ("columns", "std_dev_ohm"), [({}, None), ({"n": 9}, None), ({"Std dev (ohm)": 2e-6}, 2e-6)]
)
def test_a_single_row_has_only_the_scatter_that_it_states(columns, std_dev_ohm):
    (level,) = visits(log([0], **columns))[0].levels
    assert (level.std_dev_ohm, level.drift_ohm) == (std_dev_ohm, None)


def outliers(offsets_ohm):
    result = reduced(SPRT.in_cell("TPW") + log(offsets_ohm))
    assert result.measurements[1].levels[0].n == len(offsets_ohm)  # never dropped
    return [warning.message for warning in result.warnings if warning.id == "outlier"]


def test_a_slipped_digit_in_a_log_is_named_by_its_cell():
    offsets = np.random.default_rng(2).normal(0, 3e-6, 500)
    offsets[100] -= 0.0009
    (found,) = outliers(offsets)
    assert "(cell D105)" in found
    assert "-8.9" in found


def test_only_the_worst_ten_outliers_are_named():
    (found,) = outliers([0] * 50 + [0.001 * n for n in range(1, 14)])
    assert (
        "12 more lie far from the rest, in D66, D65, D64, D63, D62, D61, D60, D59, D58, …." in found
    )
    assert found.endswith("See cell D67.")


@pytest.mark.parametrize(
    ("offsets_ohm", "count"),
    [([0, 1.9e-4], 0), ([0, 2.1e-4], 1), ([0] * 4 + [1.9e-5], 0), ([0] * 4 + [2.1e-5], 1)],
)
def test_few_readings_may_differ_by_2_mk_and_equal_ones_by_a_tenth_of_that(offsets_ohm, count):
    assert len(outliers(offsets_ohm)) == count


def test_notes_are_kept_once_each():
    (visit,) = visits(gallium({"Note": "melt 2"}, {"Note": "melt 2"}, {}, {"Note": "late"}))
    assert visit.notes == ("melt 2", "late")


def test_a_stage_that_no_water_point_shares_is_refused():
    with pytest.raises(InputError, match="no TPW has that stage"):
        visits(gallium({"Stage": "as received"}))


@pytest.mark.parametrize(
    ("heading", "one", "other"),
    [
        ("Cell", "A", "B"),
        ("Depth (m)", 0.2, 0.3),
        ("Cell offset", 0.1, 0.2),
        ("Temperature (K)", 302.9, 303.0),
        ("Time", "2026-03-02 08:00", "2026-03-02 13:00"),
    ],
)
def test_a_blank_row_does_not_forget_the_value_above_it(heading, one, other):
    rows = gallium({"Depth (m)": ""}, {heading: one}, {}, {heading: other})
    assert [visit.levels[0].n for visit in visits(rows)] == [3, 1]


def test_a_temperature_that_creeps_is_measured_from_the_first_row():
    rows = gallium(*({"Temperature (K)": t90_k} for t90_k in (302.90, 302.94, 302.98)))
    assert [visit.levels[0].n for visit in visits(rows)] == [2, 1]


def test_a_measurement_keeps_its_names_and_the_time_of_its_first_row_that_counts():
    names = {"Point": "Ga (melt 2)", "Cell": "G-7"}
    first = names | {"Time": "2026-03-02 08:00", "Exclude": "early"}
    (visit,) = visits(gallium(first, names | {"Time": "2026-03-02 09:00"}))
    assert (visit.cell, visit.time.hour) == ("G-7", 9)
    assert "2" in visit.qualifier


def test_the_largest_uncertainty_typed_beside_the_readings_is_kept():
    (visit,) = visits(gallium({"Uncertainty (mK)": 0.3}, {"Uncertainty (mK)": 0.5}))
    assert visit.stated_uncertainty_mk == pytest.approx(0.5)


@pytest.mark.parametrize("n", [1, 4])
def test_the_scatter_of_a_bridge_ratio_is_turned_into_ohms(n):
    row = {"Point": "TPW", "Ratio": 0.255, "Std dev": 2e-8, "n": n}
    (level,) = reduced([row], {"Standard resistor": 100}).measurements[0].levels
    assert level.std_dev_ohm == pytest.approx(2e-6)


def test_two_rows_show_their_drift():
    assert visits(log([0, 3e-6]))[0].levels[0].drift_ohm == pytest.approx(3e-6)


def test_an_outlier_is_eight_robust_deviations_from_the_median_on_either_side():
    usual = [-1e-4, 1e-4] * 10 + [0]  # a median absolute deviation of 0.1 mΩ: 8σ is 1.186 mΩ
    assert outliers([*usual, 1.18e-3, -1.18e-3]) == []
    (found,) = outliers([*usual, 1.19e-3, -1.5e-3])
    assert "lies -14.9 mK from its 22 fellows." in found
    assert "1 more lie far from the rest, in D26." in found


def test_exactly_ten_outliers_are_all_named():
    (found,) = outliers([0] * 50 + [0.001] * 10)
    assert all(f"D{row}" in found for row in range(55, 65))
