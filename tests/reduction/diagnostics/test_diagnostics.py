"""Each diagnostic on simulated runs with one known mistake. Expected figures are by hand."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from sprtcal.documents.layout.plots.drawing import plot_svg
from sprtcal.documents.reports.diagnostic_plots import diagnostic_plots
from sprtcal.reduction.model import Diagnostics
from tests.reduction.uncertainty.runs import (
    Row,
    Visit,
    reduced,
    results_of,
    visits,
    warnings_of,
    with_water,
)

DIAGNOSTICS = ("residual", "subrange-difference", "ratio-not-smooth", "tpw-drift", "self-heating")
TO_ZINC = ("Zn", "Sn", "In", "Ga")
EXAMPLES = Path(__file__).parents[2] / "data" / "runs"

# W − 1 and dWr/dT in 1e-3/K. At indium, 1 mK at tin and at zinc moves subrange 8 by these many mK.
X = {"Ga": 0.11811, "In": 0.60968, "Sn": 0.89261, "Zn": 1.56858}
SLOPE = {"TPW": 3.988528, "Ga": 3.952412, "In": 3.801024, "Sn": 3.712721, "Zn": 3.495367}
BY_TIN, BY_ZINC = 0.94644, -0.14960


def wrong(points=TO_ZINC, budget=(), details=(), **errors_mk):
    sequence = with_water(*(Visit(name, error_mk=errors_mk.get(name, 0)) for name in points))
    return reduced(sequence, budget, details)


def suspects(warning):
    """Return the whole measurements, and the water cell, that a warning offers, with each error."""
    found = re.findall(
        r"(?:each reading at (\w+) \([^)]*\)|the (water) cell) is off by (\S+)", warning
    )
    return {point or water: float(mk) for point, water, mk in found}


def limit_mk(warning):
    return float(re.search(r"within ±?([\d.]+) mK", warning)[1])


def noise_mk(point):
    """0.1 mK at the point, and 0.1 mK at its water point."""
    return np.hypot(0.1, 0.1 * (1 + X[point]) * SLOPE["TPW"] / SLOPE[point])


@pytest.mark.parametrize(
    "name", ["long_stem", "silver", "uncertainty", "jjg350_comparison", "jjg350_new_thermometer"]
)
def test_the_simulated_examples_give_no_warning(name):
    results = results_of((EXAMPLES / f"{name}.csv").read_text(encoding="utf-8-sig"))
    assert [warnings_of(result, *DIAGNOSTICS) for result in results] == [[]] * len(results)


def test_a_run_with_nothing_to_compare_has_no_findings():
    assert reduced(visits("Sn")).diagnostics == Diagnostics()
    for sequence in (visits("TPW"), with_water("Sn")):
        assert warnings_of(reduced(sequence), *DIAGNOSTICS) == []


class TestResiduals:
    def test_the_limit_is_three_deviations_of_the_usual_noise_and_at_least_0_8_mk(self):
        indium_mk = 3 * np.linalg.norm(
            [noise_mk("In"), BY_TIN * noise_mk("Sn"), BY_ZINC * noise_mk("Zn")]
        )
        found = sorted(wrong(Sn=0.5).diagnostics.residuals, key=lambda each: -each.t90_k)
        assert [(each.point, each.subrange, each.limit_mk) for each in found] == [
            ("In", 8, pytest.approx(indium_mk, rel=1e-3)),
            ("Ga", 8, 0.8),
        ]
        assert found[0].residual_mk == pytest.approx(-0.5 * BY_TIN, rel=1e-3)

    @pytest.mark.parametrize(("error_mk", "flagged"), [(0.79, False), (-0.81, True), (0.81, True)])
    def test_it_is_flagged_beyond_the_limit_and_the_verdict_stands(self, error_mk, flagged):
        result = wrong(Ga=error_mk)
        assert bool(warnings_of(result, "residual")) == flagged
        assert result.verdict == "pass"

    def test_a_budget_widens_the_limit_by_the_residuals_own_uncertainty(self):
        budget = [Row("all", "Bridge", 0.001), Row("In", "Cell", 1.1), Row("TPW", "Cell", 0)]
        assert warnings_of(wrong(budget=budget, In=3.2), "residual") == []
        assert limit_mk(warnings_of(wrong(budget=budget, In=3.4), "residual")[0]) == 3.3

    def test_what_the_points_share_does_not_widen_it(self):
        budget = [Row("all", "Bridge", 0.001)]
        budget += [Row("In", "Gauge", 5 * BY_TIN, shared=True), Row("Sn", "Gauge", 5, shared=True)]
        budget += [Row("Ga", "Gauge", 1.3, shared=True)]
        assert limit_mk(warnings_of(wrong(budget=budget, In=1), "residual")[0]) == 0.88

    def test_an_uncovered_point_is_still_judged_with_the_budget_of_the_others(self):
        budget = [Row("TPW", "Cell", 0), Row("Sn", "Cell", 2), Row("Zn", "Cell", 0.01)]
        expected_mk = 3 * np.linalg.norm([noise_mk("In"), BY_TIN * 2, BY_ZINC * noise_mk("Zn")])
        warning = warnings_of(wrong(budget=budget, In=7), "residual")[0]
        assert limit_mk(warning) == pytest.approx(expected_mk, abs=0.006)

    def test_a_narrower_subrange_is_tested_only_if_it_is_certified(self):
        found = wrong(details=["Subranges,10"]).diagnostics.residuals
        assert sorted((each.subrange, each.point) for each in found) == [
            (8, "Ga"),
            (8, "In"),
            (10, "Ga"),
        ]

    def test_a_comparison_is_allowed_more_and_a_check_is_named_by_its_temperature(self):
        def checked(error_mk):
            check = Visit("check", typed_k=350.0, error_mk=error_mk)
            return warnings_of(reduced(with_water("Zn", "Sn", check)), *DIAGNOSTICS)

        assert checked(1.5) == []
        (warning,) = checked(1.8)
        assert "+1.80 mK at check (350.00 K) in subrange 8" in warning
        assert "at check (cell" in warning


class TestSuspects:
    def test_one_redundant_point_leaves_its_neighbour_a_suspect_too(self):
        (warning,) = warnings_of(wrong(("Zn", "Sn", "In"), In=4), "residual")
        found = suspects(warning)
        assert (found["In"], found["Sn"]) == pytest.approx((4, -4 / BY_TIN), abs=0.2)
        assert "+4.00 mK at In in subrange 8 (expected within ±0.88 mK)" in warning

    @pytest.mark.parametrize("point", ["Ga", "In", "Sn", "Zn"])
    def test_two_redundant_points_single_out_a_large_error(self, point):
        (warning,) = warnings_of(wrong(**{point: -63}), *DIAGNOSTICS)
        assert suspects(warning) == {point: pytest.approx(-63, abs=1)}

    def test_a_wrong_water_cell_is_named(self):
        sequence = [
            replace(each, error_mk=20 * (each.point == "TPW")) for each in with_water(*TO_ZINC)
        ]
        (warning,) = warnings_of(reduced(sequence), *DIAGNOSTICS)
        assert suspects(warning) == {"water": pytest.approx(20, abs=0.1)}

    def test_with_two_mistakes_the_worst_finding_is_explained(self):
        (warning,) = warnings_of(wrong((*TO_ZINC, "Hg"), Ga=-4, In=12), "residual")
        assert "No single value explains" in warning
        assert suspects(warning) == {"In": pytest.approx(12, abs=0.5)}

    def test_of_many_findings_the_three_worst_are_given(self):
        checks = [Visit("check", typed_k=300.0 + mk, error_mk=mk) for mk in range(5, 12)]
        (warning,) = warnings_of(reduced(with_water("Zn", "Sn", *checks)), "residual")
        assert re.findall(r"at check \((\d+)", warning) == ["311", "310", "309"]
        assert "Further findings of this kind: 4" in warning

    @pytest.mark.parametrize(("error_mk", "named"), [(3, {"Ga", "water"}), (5.5, {"Ga"})])
    def test_a_suspect_must_leave_every_finding_within_its_limit(self, error_mk, named):
        """A water cell that moves Ga by 1 mK moves In by 0.25 mK, whose limit is 0.88 mK."""
        assert set(suspects(warnings_of(wrong(Ga=error_mk), "residual")[0])) == named

    def test_a_point_that_hardly_moves_the_finding_is_no_suspect(self):
        check = Visit("check", typed_k=505.5, error_mk=5)
        (warning,) = warnings_of(reduced(with_water("Zn", "Sn", check)), "residual")
        assert "Zn" not in warning

    def test_one_wrong_point_gives_one_warning_however_it_shows(self):
        result = wrong(In=5)
        assert max(result.diagnostics.overlaps[0].difference_mk, key=abs) < -4
        assert len(warnings_of(result, *DIAGNOSTICS)) == 1

    def test_the_warning_is_in_chinese_too(self):
        assert "Ga 的各个读数（单元格 C20、C21）偏差 +5.0" in wrong(Ga=5).warnings[0].message_zh


class TestOverlaps:
    def test_each_subrange_is_set_against_the_widest_on_its_side(self):
        result = wrong(("Ag", "Al", *TO_ZINC, "Hg", "Ar", "O2"))
        spans = {
            (o.subrange, o.wider): (o.t90_k[0], o.t90_k[-1]) for o in result.diagnostics.overlaps
        }
        assert spans == {
            (4, 3): (83.8058, 273.16),
            (5, 3): (234.3156, 273.16),
            (8, 6): (273.15, 692.677),
            (9, 6): (273.15, 505.078),
            (10, 6): (273.15, 429.7485),
            (5, 6): (273.15, 302.9146),
            (11, 6): (273.15, 302.9146),
        }
        assert warnings_of(result, *DIAGNOSTICS) == []

    def test_a_point_that_reads_high_makes_its_own_subrange_read_low(self):
        overlap = wrong(("Zn", "Sn", "In"), In=2).diagnostics.overlaps[1]
        assert (overlap.subrange, overlap.wider, overlap.t90_k[-1]) == (10, 8, 429.7485)
        assert overlap.difference_mk[-1] == pytest.approx(-2, abs=1e-3)

    def test_aluminium_is_seen_only_through_the_overlap(self):
        # 1 mK at Al is a cubic term of 3.205e-6/(2.3755·1.4829·0.8069), and 8e-6 is 0.4788 mK.
        peak_per_mk = 3.205e-6 / (2.3755 * 1.4829 * 0.8069) / 8e-6 * 0.4788
        assert warnings_of(wrong(("Al", "Zn", "Sn"), Al=28), "subrange") == []
        (warning,) = warnings_of(wrong(("Al", "Zn", "Sn"), Al=35), "subrange")
        value_mk = float(re.search(r"([-+][\d.]+) mK for subrange 8 minus subrange 7", warning)[1])
        assert value_mk == pytest.approx(35 * peak_per_mk, abs=0.02)
        assert 3 * np.sqrt(2) * 0.4788 < limit_mk(warning) < 2.15

    def test_a_difference_counts_in_either_direction(self):
        (warning,) = warnings_of(wrong(("Al", "Zn", "Sn"), Al=-35), "subrange")
        assert "-2.36 mK for subrange 8 minus subrange 7" in warning

    def test_a_straight_line_is_not_held_to_a_curve(self):
        assert warnings_of(wrong(("Zn", "Sn", "Ga"), Ga=5), "subrange") == []


class TestSmoothness:
    def test_the_ratio_is_given_at_each_fixed_point(self):
        result = reduced(with_water("Zn", "Sn", Visit("check", typed_k=350.0), "Hg"))
        assert [(each.point, each.ratio) for each in result.diagnostics.slope_ratios] == [
            (name, pytest.approx(1 - 2e-4 - 1e-5 * x, abs=1e-8))
            for name, x in [("Hg", -0.15586), ("Sn", 0.8928), ("Zn", 1.5689)]
        ]

    def test_it_catches_a_point_that_no_residual_or_overlap_sees(self):
        points = ("Zn", "Sn", "Hg", "Ar")
        (warning,) = warnings_of(wrong(points, Hg=2.2), *DIAGNOSTICS)
        assert "not smooth across the points: +2.20 mK at Hg" in warning
        assert suspects(warning)["Hg"] == pytest.approx(2.2, abs=0.3)
        bend_mk, noise_at_hg_mk = 5e-5 * 0.15586 / 4.0368e-3 * 1e3, np.hypot(0.1, 0.0834)
        assert limit_mk(warning) == pytest.approx(np.hypot(bend_mk, 3 * noise_at_hg_mk), abs=0.01)
        assert warnings_of(wrong(points, Hg=-1.9), *DIAGNOSTICS) == []

    def test_a_neighbour_is_named_by_its_leverage(self):
        (warning,) = warnings_of(wrong(("Sn", "Hg", "Ar"), Ar=-30), "off-the-neighbours")
        assert suspects(warning)["Ar"] == pytest.approx(-30, abs=1.5)


class TestDrift:
    def drifting(self, *drifts_mk, budget=()):
        sequence = with_water(*("Zn", "Sn")[: len(drifts_mk) - 1])
        sequence[::2] = [Visit("TPW", error_mk=drift_mk) for drift_mk in drifts_mk]
        return warnings_of(reduced(sequence, budget), "tpw-drift")

    def test_a_step_is_named_with_what_it_is_worth_at_the_point_between(self):
        (warning,) = self.drifting(0, 1.5, 1.7)
        assert "range of 1.70 mK during the run (expected within 1.00 mK)" in warning
        assert "steps: +1.50 mK from water point 1 to 2 (worth 4.40 mK at Zn). " in warning

    def test_one_bad_water_point_shows_as_two_steps_largest_first(self):
        (warning,) = self.drifting(0, -1, 0.5)
        assert re.findall(r"([-+][\d.]+) mK from water point (\d)", warning) == [
            ("+1.50", "2"),
            ("-1.00", "1"),
        ]

    def test_a_fall_counts_as_a_rise_does_and_a_step_under_half_the_largest_is_left_out(self):
        (warning,) = self.drifting(0, -1.5, -0.9)
        assert "steps: -1.50 mK from water point 1 to 2 (worth 4.40 mK at Zn). " in warning

    def test_water_points_alone_have_steps_with_nothing_between(self):
        sequence = [Visit("TPW"), Visit("TPW", error_mk=2)]
        assert "+2.00 mK from water point 1 to 2. " in warnings_of(reduced(sequence), "tpw")[0]

    def test_the_limit_is_1_mk_or_what_the_budget_does_not_share(self):
        assert self.drifting(0, 0.99) == []
        assert self.drifting(0, 1.01) != []
        budget = [Row("all", "Own", 0.5), Row("TPW", "Cell", 9, shared=True)]
        assert self.drifting(0, 2.1, budget=budget) == []
        assert limit_mk(self.drifting(0, 2.2, budget=budget)[0]) == 2.12


class TestSelfHeating:
    def heated(self, *points):
        return warnings_of(reduced(with_water(*points)), "self-heating")

    @pytest.mark.parametrize(
        ("heating_mk", "flagged"), [(0.19, True), (0.21, False), (4.07, False), (4.1, True)]
    )
    def test_it_may_be_half_the_water_points_or_twice_theirs_per_watt(self, heating_mk, flagged):
        assert bool(self.heated(Visit("Sn", heating_mk=heating_mk))) == flagged

    def test_the_warning_says_by_how_much(self):
        (warning,) = self.heated("Zn", Visit("Sn", heating_mk=6))
        assert "at Sn (measurement 4) is 6.00 mK" in warning
        assert "about 1.89 mK: a difference of +4.11 mK" in warning

    def test_a_higher_current_is_allowed_for(self):
        result = reduced(with_water(Visit("Sn", currents_ma=(3, 5))))
        assert warnings_of(result, "self-heating") == []
        assert [each.mk_at_1_ma for each in result.diagnostics.self_heating] == pytest.approx(
            [1, 1, 1], rel=1e-3
        )

    def test_one_bad_water_point_does_not_condemn_the_others(self):
        sequence = visits(Visit("TPW", heating_mk=9), "Hg", "TPW")
        (warning,) = warnings_of(reduced(sequence), "self-heating")
        assert "TPW (measurement 1)" in warning

    def test_cold_points_may_heat_little_and_do_not_set_the_standard(self):
        cold = [Visit(name, heating_mk=1e-4) for name in ("O2", "Ne", "e-H2")]
        assert warnings_of(reduced(visits(*cold, "TPW")), "self-heating") == []

    @pytest.mark.parametrize(
        ("sequence", "words"),
        [
            (["TPW", Visit("Hg", heating_mk=3)], "is 3.00 mK.* about 1.00 mK"),
            (
                ["TPW", "TPW", Visit("TPW", heating_mk=1.9), Visit("Hg", heating_mk=9)],
                "is 9.00 mK.* about 1.00 mK",
            ),
            (
                [
                    *(Visit(p, heating_mk=1 + X[p]) for p in ("Zn", "Sn")),
                    Visit("TPW", heating_mk=0.1),
                ],
                "is 0.10 mK.* about 1.00 mK",
            ),
            (["TPW", "TPW", Visit("Sn", heating_mk=0.1, currents_ma=(3, 5))], "is 0.90 .* 9.00 mK"),
            (["TPW", "TPW", Visit("Sn", heating_mk=5, currents_ma=(3, 5))], "is 45.0.* 17.0\\d mK"),
        ],
        ids=["not by itself", "by the median", "per watt", "low at 3 mA", "high at 3 mA"],
    )
    def test_what_the_others_suggest(self, sequence, words):
        (warning,) = warnings_of(reduced(visits(*sequence)), "self-heating-out-of-line")
        assert re.search(words, warning)

    @pytest.mark.parametrize(("heating_mk", "flagged"), [(8.2, False), (8.3, True)])
    def test_above_zinc_it_may_scatter_by_half_a_millikelvin(self, heating_mk, flagged):
        assert bool(self.heated(Visit("Al", heating_mk=heating_mk))) == flagged  # 2·3.376 + 3·0.5

    def test_each_negative_one_is_named(self):
        sequence = [Visit("Sn", heating_mk=-0.4), Visit("TPW", heating_mk=-0.9)]
        (warning,) = warnings_of(reduced(sequence), "self-heating-negative")
        assert "Self-heating at TPW (measurement 2) is negative: -0.90 mK" in warning
        assert "Self-heating at Sn (measurement 1) is negative: -0.40 mK" in warning
        assert "is negative: -0.05 mK" in self.heated(Visit("Sn", heating_mk=-0.05))[0]
        assert warnings_of(reduced([Visit("TPW", heating_mk=-0.09)]), "self-heating") == []


class TestPlots:
    def test_a_full_run_has_all_five_with_its_own_figures(self):
        sequence = with_water("Zn", "Sn", Visit("In", error_mk=2, heating_mk=1.5))
        sequence[0] = Visit("TPW", error_mk=-0.5)
        drift, ratio, overlaps, residuals, heating = diagnostic_plots(reduced(sequence), "en")
        assert drift.x.names == ["1", "2 Zn", "3 Sn", "4 In"]
        assert drift.series[0].y == pytest.approx([0, 0.5, 0.5, 0.5], abs=1e-3)
        assert ratio.series[0].y[-1] == pytest.approx(-215.69, abs=0.01)
        assert [each.label for each in overlaps.series] == ["Subrange 9 − 8", "Subrange 10 − 8"]
        assert residuals.series[0].y == pytest.approx([2], abs=1e-3)
        assert residuals.series[0].errors == pytest.approx([0.88], abs=0.01)
        assert heating.series[0].y == pytest.approx([1, 1, 1, 1, 1, 1.5, 1], abs=1e-3)
        assert heating.series[0].names == ["TPW", "Zn", "", "Sn", "", "In", ""]

    def test_each_can_be_drawn_in_chinese(self):
        drawn = [plot_svg(plot) for plot in diagnostic_plots(wrong(), "zh")]
        assert len(drawn) == 5
        assert "重叠温区之间的差值" in drawn[2]

    def test_there_are_none_with_nothing_to_show(self):
        assert diagnostic_plots(reduced(visits("Sn")), "en") == []
        assert diagnostic_plots(reduced(visits("TPW")), "en") == []

    def test_a_long_series_of_water_points_is_numbered_not_named(self):
        drift = diagnostic_plots(reduced(visits(*["TPW"] * 30)), "en")[0]
        assert (drift.x.names, drift.series[0].x) == ((), list(range(1, 31)))
