"""What enters a point's budget, and what is left unevaluated. Expected values are by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from sprtcal.reduction.model import ReferenceReading
from sprtcal.reduction.uncertainty import evaluate
from sprtcal.runs.model import Component
from tests.reduction.uncertainty.runs import (
    Row,
    Visit,
    fit_of,
    reduced,
    results_of,
    visits,
    warnings_of,
    with_budget,
    with_water,
)

TIN_OHM_PER_MK = 25.5 * 3.712721e-6
WATER_AT_TIN = 1.8926 * 3.988528 / 3.712721  # W times the ratio of the slopes dWr/dT
GENERAL = [Row("all", "Everything", 0.1)]
COMPONENTS = [Component(point="all", name="Everything", value=1e-4, unit="K")]
READINGS, PLATEAUS = "Scatter of the readings", "Scatter of repeated plateaus"


def close(value):
    """The thermometer's slope is 2e-4 below the scale's, which the hand figures use."""
    return pytest.approx(value, rel=5e-4)


def tin(sequence, budget=GENERAL, basis=0, **lab):
    return reduced(sequence, budget, **lab).calibrations[basis].point("Sn")


def lines(point, component):
    return {
        line.source: (line.standard_mk, line.degrees_of_freedom)
        for line in point.budget
        if line.component == component
    }


def evaluated(reduction, budget):
    return evaluate(reduction, budget, cmc_mk={}, non_uniqueness=False)


def stated_points(result):
    return [p.point for p in result.calibrations[0].points if p.expanded_uncertainty_mk is not None]


def test_the_lines_are_largest_first_and_add_up_to_the_standard_uncertainty():
    budget = [
        Row("Sn", "Immersion", 0.36, distribution="rectangular"),
        Row("Sn", "Cell", 1.36, k=2, freedom=9),
        Row("TPW", "Water cell", 0.11, shared=True),
        Row("all", "Resistor", 1, "ppm", shared=True),
    ]
    point = tin(with_water("Zn", "Sn"), budget)
    assert [
        (line.component, line.source, line.evaluation, line.standard_mk, line.shared)
        for line in point.budget
    ] == [
        ("Cell", "Sn", "B", close(0.68), False),
        ("Water cell", "TPW", "B", close(0.11 * WATER_AT_TIN), True),
        ("Immersion", "Sn", "B", close(0.36 / math.sqrt(3)), False),
        ("Resistor", "Sn", "B", 0, True),
    ]
    assert [line.degrees_of_freedom for line in point.budget] == [close(9), None, None, None]
    assert point.standard_uncertainty_mk == close(0.7454)
    assert point.degrees_of_freedom == pytest.approx(9 * (0.7454 / 0.68) ** 4, rel=1e-3)
    assert point.coverage_factor == pytest.approx(2.21, abs=0.005)  # GUM Table G.2, ν = 13
    assert point.expanded_uncertainty_mk == point.coverage_factor * point.standard_uncertainty_mk


def test_without_degrees_of_freedom_k_is_exactly_two():
    point = tin(with_water("Zn", "Sn"))
    assert (point.coverage_factor, point.degrees_of_freedom) == (2, None)


def test_a_shared_component_is_known_by_its_name_however_it_is_spaced_and_takes_its_least_freedom():
    budget = [
        *GENERAL,
        Row("Sn", "Depth gauge", 3, shared=True, freedom=4),
        Row("TPW", "depthGauge", 1, shared=True, freedom=7),
    ]
    point = tin(with_water("Zn", "Sn"), budget)
    assert lines(point, "Depth gauge") == {"Sn": (pytest.approx(3 - WATER_AT_TIN, abs=1e-3), 4)}


def test_two_rows_of_one_name_are_independent_unless_shared():
    point = tin(with_water("Sn"), [Row("all", "Bridge", 0.3), Row("Sn", "Bridge", 0.4)])
    assert lines(point, "Bridge")["Sn"] == (close(0.5), None)


def test_two_plateaus_halve_the_variance_of_what_is_random():
    budget = [Row("all", "Own", 0.2, freedom=5, random=True), Row("Sn", "Cell", 0.5, shared=True)]
    point = tin(with_water("Sn", "Sn"), budget)
    assert lines(point, "Cell") == {"Sn": (close(0.5), None)}
    assert lines(point, "Own") == {
        "Sn": (close(0.2 / math.sqrt(2)), close(10)),
        "TPW": (close(0.2 / math.sqrt(2) * WATER_AT_TIN), close(10)),
    }


@pytest.mark.parametrize("plateaus", [1, 2, 3, 5])
def test_a_row_that_is_not_random_stays_whole_however_many_plateaus_there_are(plateaus):
    point = tin(with_water(*["Sn"] * plateaus), [Row("all", "Cell", 0.5, freedom=9)])
    assert lines(point, "Cell") == {
        "Sn": (close(0.5), close(9)),
        "TPW": (close(0.5 * WATER_AT_TIN / math.sqrt(plateaus)), close(9 * plateaus)),
    }


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ([Row("all", "Cell", 0.5, shared=True)], "Sn, Zn"),
        ([Row("TPW", "Cell", 0.1, shared=True), Row("Zn", "cell", 0.5, shared=True)], "Zn"),
        ([Row("TPW", "Water", 0.1, shared=True), Row("Zn", "Zinc", 0.5, shared=True)], None),
        ([Row("TPW", "Cell", 0.1, shared=True), Row("Al", "Cell", 0.5, shared=True)], None),
        ([Row("all", "Resistor", 1, "ppm", shared=True), Row("all", "Cell", 0.5)], None),
    ],
)
def test_a_shared_row_in_mk_that_spans_the_water_point_is_pointed_out(rows, named):
    found = warnings_of(reduced(with_water("Zn", "Sn"), [*GENERAL, *rows]), "uncertainty-cancels")
    assert len(found) == bool(named)
    assert all(f"'Cell' as shared between the TPW and {named}," in text for text in found)


def test_under_jjg_350_ohms_at_the_water_point_are_a_tenth_of_a_kelvin_each():
    budget = [Row("all", "Bridge", 20, "µΩ", shared=True), Row("TPW", "Cell", 0.3)]
    result = reduced(visits("TPW", "Hg", "TPW"), budget, ["Procedure,JJG 350"])
    water = result.calibrations[0].point("TPW")
    assert lines(water, "Bridge") == {"TPW": (close(0.2), None)}
    assert lines(water, "Cell") == {"TPW": (close(0.3 / math.sqrt(2)), None)}


def test_subrange_2_does_not_lend_its_slope_to_hydrogen_where_it_is_not_valid():
    sequence = with_water("Hg", "Ar", "O2", "Ne", Visit("e-H2", error_mk=50))
    calibration = reduced(sequence, [Row("all", "Bridge", 6, "µΩ")]).calibrations[0]
    assert lines(calibration.point("e-H2"), "Bridge")["e-H2"][0] == close(6 / (25.5 * 0.240654))


class TestTypeA:
    def test_reading_noise_grows_by_root_five_through_the_extrapolation(self):
        sequence = with_water(Visit("Sn", scatter=((2e-5, 4), (2e-5, 4))))
        each_mk = 1e-5 / TIN_OHM_PER_MK
        point = tin(sequence)
        assert lines(point, READINGS) == {"Sn": (close(math.sqrt(5) * each_mk), close(75 / 17))}
        assert lines(tin(sequence, basis=1), READINGS) == {"Sn": (close(each_mk), close(3))}
        assert (point.budget[0].evaluation, point.budget[0].component_zh) == ("A", "读数的重复性")

    def test_three_currents_weigh_as_in_the_least_squares_line(self):
        scatter = ((3e-5, 9), (6e-5, 9), (9e-5, 9))
        sequence = with_water(Visit("Sn", currents_ma=(1, 2**0.5, 3**0.5), scatter=scatter))
        expected_ohm = math.hypot(4 / 3 * 1e-5, 1 / 3 * 2e-5, 2 / 3 * 3e-5)
        assert lines(tin(sequence), READINGS)["Sn"][0] == close(expected_ohm / TIN_OHM_PER_MK)

    @pytest.mark.parametrize(("n", "counts"), [(1, False), (2, False), (3, True)])
    def test_it_takes_three_readings(self, n, counts):
        point = tin(with_water(Visit("Sn", scatter=((2e-5, n), (2e-5, n)))))
        assert bool(lines(point, READINGS)) == counts

    def test_a_current_with_few_readings_borrows_the_scatter_of_the_fullest(self):
        scatter = ((3e-5, 3), (1e-5, 9), None)
        sequence = with_water(Visit("Sn", currents_ma=(1, 2**0.5, 3**0.5), scatter=scatter))
        expected_ohm = math.hypot(4 / 3 * 3e-5 / math.sqrt(3), 1 / 3 * 1e-5 / 3, 2 / 3 * 1e-5)
        assert lines(tin(sequence), READINGS)["Sn"][0] == close(expected_ohm / TIN_OHM_PER_MK)

    def test_two_plateaus_that_disagree_add_half_their_difference(self):
        budget = [Row("TPW", "Water", 0), Row("Sn", "Cell", 0.5)]
        agreeing = tin(with_water("Sn", "Sn"), budget)
        point = tin(with_water("Sn", Visit("Sn", error_mk=1)), budget)
        assert lines(point, PLATEAUS) == {"Sn": (close(0.5), close(1))}
        assert agreeing.expanded_uncertainty_mk == close(1)
        assert point.expanded_uncertainty_mk == close(2.8693 * math.sqrt(0.5))  # t for 4 degrees

    def test_three_plateaus_add_the_standard_deviation_of_their_mean(self):
        plateaus = [Visit("Sn", error_mk=error_mk) for error_mk in (-0.3, 0.3, 0)]
        point = tin(with_water(*plateaus))
        assert lines(point, PLATEAUS) == {"Sn": (close(0.3 / math.sqrt(3)), close(2))}
        assert (point.budget[0].evaluation, point.budget[0].shared) == ("A", False)

    @pytest.mark.parametrize(("spread_mk", "counted"), [(0.25, PLATEAUS), (0.22, READINGS)])
    def test_plateaus_and_their_readings_never_both_count(self, spread_mk, counted):
        noise = ((2e-5, 4), (2e-5, 4))  # 0.236 mK in each plateau, at zero power
        plateaus = [Visit("Sn", error_mk=sign * spread_mk, scatter=noise) for sign in (-1, 0, 1)]
        point = tin(visits(*plateaus, Visit("TPW", scatter=noise)))
        type_a = {(line.component, line.source) for line in point.budget if line.evaluation == "A"}
        assert type_a == {(counted, "Sn"), (READINGS, "TPW")}  # one water point divides all three

    def test_plateaus_include_the_noise_of_their_own_water_points(self):
        water = Visit("TPW", scatter=((2e-6, 4), (2e-6, 4)))
        sequence = [each for mk in (-1, 0, 1) for each in (Visit("Sn", error_mk=mk), water)]
        assert lines(tin(sequence), READINGS) == {}

    def test_visits_at_different_temperatures_on_one_curve_have_no_scatter(self):
        sequence = with_water("Zn", *(Visit("Sn", typed_k=t90_k) for t90_k in (504.6, 505, 505.4)))
        assert all(mk < 1e-4 for mk, _ in lines(tin(sequence), PLATEAUS).values())  # not 0.05 mK

    def test_it_is_no_budget_by_itself(self):
        sequence = [replace(each, scatter=((2e-5, 9), (2e-5, 9))) for each in with_water("Sn")]
        assert stated_points(reduced(sequence)) == []
        assert stated_points(reduced(sequence, [Row("all", "Nothing", 0)])) == []


class TestCoverage:
    def test_no_budget_gives_no_uncertainty_and_no_warning(self):
        result = reduced(with_water("Zn", "Sn", "In"), cmc_mk={"all": 2}, non_uniqueness=True)
        assert stated_points(result) == warnings_of(result, "uncertainty") == []
        assert not any(fit.uncertainty for each in result.calibrations for fit in each.fits)

    def test_a_point_with_no_row_empties_only_the_fits_that_need_it(self):
        budget = [Row(point, "Cell", 0.3) for point in ("TPW", "In", "Sn")]
        budget.append(Row("all", "Resistor", 1, "ppm", shared=True))
        result = reduced(with_water("Zn", "Sn", "In", "Ga"), budget, cmc_mk={"all": 2})
        assert stated_points(result) == ["TPW", "In", "Sn"]
        for calibration in result.calibrations:
            assert [fit.subrange for fit in calibration.fits if fit.uncertainty] == [9, 10]
            assert [each.standard_uncertainty_mk for each in fit_of(calibration, 9).residuals] == [
                None
            ]
        (warning,) = warnings_of(result, "uncertainty")
        assert "does not cover Ga, Zn." in warning

    def test_without_the_water_point_nothing_is_evaluated(self):
        result = reduced(with_water("Zn", "Sn"), [Row("Zn", "Cell", 1), Row("Sn", "Cell", 1)])
        assert stated_points(result) == []
        (warning,) = warnings_of(result, "uncertainty-not-covered")
        assert "does not cover the TPW, which enters every W" in warning

    def test_a_zero_says_that_the_water_points_share_is_in_the_other_rows(self):
        result = reduced(with_water("Sn"), [Row("Sn", "Total", 1), Row("TPW", "Included", 0)])
        assert stated_points(result) == ["Sn"]
        assert "does not cover TPW." in warnings_of(result, "uncertainty-not-covered")[0]

    def test_a_certified_point_with_only_the_general_rows_gives_a_warning(self):
        sequence, own = with_water("Zn", "Sn", "Ga"), Row("Sn", "Cell", 1)
        (warning,) = warnings_of(reduced(sequence, [*GENERAL, own]), "uncertainty-only-general")
        assert "at TPW, Zn rests only" in warning
        for budget in (GENERAL, [*GENERAL, Row("TPW", "Cell", 1)]):
            assert warnings_of(reduced(sequence, budget), "uncertainty") == []

    def test_a_fit_that_turns_back_has_no_curve(self):
        plain = reduced(with_water("Zn", "Sn"))
        calibration = plain.calibrations[0]
        turned = replace(calibration, fits=(replace(calibration.fits[0], monotonic=False),))
        result = evaluated(replace(plain, calibrations=(turned,)), COMPONENTS)
        assert stated_points(result) == ["TPW", "Sn", "Zn"]
        assert result.calibrations[0].fits[0].uncertainty == ()

    def test_a_run_with_no_water_point_is_left_as_it_is(self):
        assert reduced(visits("Sn"), GENERAL).calibrations == ()

    def test_a_resistor_that_did_not_serve_the_water_point_gives_a_warning(self):
        plain = reduced(with_water("Zn", "Sn"))
        measurements = [
            replace(each, standard_resistor="100" if each.point == "Zn" else "25")
            for each in plain.measurements
        ]
        two = replace(plain, measurements=tuple(measurements))
        shared = Component(point="all", name="Rs", value=1e-6, unit="relative", shared=True)
        (warning,) = warnings_of(evaluated(two, [*COMPONENTS, shared]), "uncertainty-resistors")
        assert warning.startswith("Zn and its water point")
        assert "shares Rs between" in warning
        for other in (replace(shared, point="Zn"), replace(shared, shared=False)):
            assert warnings_of(evaluated(two, [*COMPONENTS, other]), "uncertainty-resistors") == []


class TestOtherSources:
    def test_finished_ratios_share_the_water_point_behind_the_typed_resistance(self):
        text = "Run\nSerial,S1\nR(TPW),25.5\n\nReadings\nPoint,W\nZn,2.5686\nSn,1.8926\n"
        budget = [Row("TPW", "Cell", 0.2), Row("all", "Resistor", 5, "ppm", shared=True)]
        budget += [Row("Sn", "Total", 0), Row("Zn", "Total", 0)]
        calibration = results_of(with_budget(text, budget))[0].calibrations[0]
        assert calibration.point("Sn").standard_uncertainty_mk == close(0.2 * WATER_AT_TIN)
        assert calibration.point("TPW").standard_uncertainty_mk == close(math.hypot(0.2, 5 / 3.988))
        step = next(step for step in calibration.fits[0].uncertainty if step.t90_k == 429.7485)
        water_share = 1.6097 - (1.6097 - 1.8926) * (1.6097 - 2.5686) / (0.8926 * 1.5686)
        assert step.standard_mk == close(0.2 * water_share * 3.988528 / 3.801024)

    def test_an_uncertainty_stated_with_the_readings_covers_its_measurement(self):
        plain = reduced(with_water("Zn", "Sn", "Sn"))  # a second visit does not reduce it
        stated_mk = {"TPW": 0.1, "Sn": 0.7}
        measurements = tuple(
            replace(each, stated_uncertainty_mk=stated_mk.get(each.point))
            for each in plain.measurements
        )
        result = evaluated(replace(plain, measurements=measurements), [])
        assert stated_points(result) == ["TPW", "Sn"]
        assert lines(
            result.calibrations[0].point("Sn"), "Uncertainty stated with the readings"
        ) == {
            "Sn": (close(0.7), None),
            "TPW": (close(0.1 * WATER_AT_TIN), None),
        }

    def compared(self, *references_mk, source="references"):
        plain = reduced(with_water("Zn", "Sn"))
        references = tuple(
            ReferenceReading(
                serial=f"R{number}",
                resistance_ohm=50,
                r_tpw_ohm=25,
                subrange=8,
                t90_k=500,
                standard_uncertainty_mk=standard_mk,
            )
            for number, standard_mk in enumerate(references_mk)
        )
        measurements = tuple(
            replace(each, references=references, temperature_source=source)
            if each.point != "TPW"
            else each
            for each in plain.measurements
        )
        return replace(plain, measurements=measurements)

    def test_each_reference_enters_by_its_share_and_is_common_to_all_points(self):
        tiny = [replace(COMPONENTS[0], value=1e-12)]
        result = evaluated(self.compared(1.2, 1.6), tiny)
        calibration = result.calibrations[0]
        assert lines(calibration.point("Sn"), "Reference thermometer R1") == {
            "Sn": (close(0.8), None)
        }
        step = next(step for step in calibration.fits[0].uncertainty if step.t90_k == 429.7485)
        f_tin, f_zinc = 0.6097 * 0.9589 / (0.8926 * 0.676), -0.6097 * 0.2829 / (1.5686 * 0.676)
        assert step.standard_mk == close((f_tin * 3.712721 + f_zinc * 3.495367) / 3.801024)
        assert warnings_of(result, "uncertainty") == []

    def test_references_are_no_budget_by_themselves(self):
        assert stated_points(evaluated(self.compared(1.2), [])) == []
        assert stated_points(
            evaluated(self.compared(1.2), [replace(COMPONENTS[0], point="TPW")])
        ) == ["TPW"]

    def test_a_reference_of_unknown_uncertainty_gives_a_warning(self):
        result = evaluated(self.compared(1.2, None), COMPONENTS)
        assert "reference thermometer R1, so" in warnings_of(result, "uncertainty-reference")[0]

    def test_references_do_not_count_beside_a_typed_temperature(self):
        result = evaluated(self.compared(1.2, None, source="typed"), COMPONENTS)
        assert {line.component for line in result.calibrations[0].point("Sn").budget} == {
            "Everything"
        }
        assert warnings_of(result, "uncertainty") == []


class TestCmc:
    def test_a_point_is_raised_to_its_own_cmc_or_to_that_for_all(self):
        plain = reduced(with_water("Zn", "Sn"), GENERAL).calibrations[0]
        raised = reduced(with_water("Zn", "Sn"), GENERAL, cmc_mk={"all": 3, "Sn": 0.4, "Zn": 2})
        found = raised.calibrations[0].points
        assert [(point.expanded_uncertainty_mk, point.raised_to_cmc) for point in found] == [
            (3, True),
            (plain.point("Sn").expanded_uncertainty_mk, False),
            (2, True),
        ]
        assert [(p.standard_uncertainty_mk, p.coverage_factor, p.budget) for p in found] == [
            (p.standard_uncertainty_mk, p.coverage_factor, p.budget) for p in plain.points
        ]

    @pytest.mark.parametrize(
        ("cmc_mk", "nodes"),
        [
            ({"all": 0.3}, {273.16: 0.3}),
            ({"Zn": 2}, {273.16: 0, 505.078: 0, 692.677: 2}),
            (
                {"all": 0.2, "In": 0.9, "Zn": 0.3, "Al": 50, "Hg": 50},
                {273.16: 0.2, 429.7485: 0.9, 505.078: 0.2, 692.677: 0.3},
            ),
        ],
    )
    def test_the_curve_never_falls_below_the_lines_between_the_cmcs(self, cmc_mk, nodes):
        result = reduced(with_water("Zn", "Sn"), GENERAL, cmc_mk=cmc_mk)
        steps = result.calibrations[0].fits[0].uncertainty
        t90_k, standard_mk, expanded_mk, raised = np.array(
            [(s.t90_k, s.standard_mk, s.expanded_mk, s.raised_to_cmc) for s in steps]
        ).T
        floor_mk = np.interp(t90_k, list(nodes), list(nodes.values()))
        np.testing.assert_allclose(expanded_mk, np.maximum(floor_mk, 2 * standard_mk), rtol=1e-12)
        np.testing.assert_array_equal(raised, floor_mk > 2 * standard_mk)
        corners = np.flatnonzero(np.diff(raised))
        assert corners.size
        assert np.diff(t90_k)[corners].max() < 2.5  # the finest step there is
