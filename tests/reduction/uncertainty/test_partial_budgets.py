"""Budgets that cover some measurements and not others. Expected values are by hand."""

import math

import numpy as np
import pytest

from tests.its90 import exact
from tests.reduction.uncertainty.runs import (
    CAPSULE,
    Row,
    Visit,
    capsule,
    fit_of,
    reduced,
    results_of,
    visits,
    warnings_of,
    with_budget,
    with_water,
)
from tests.simulate import Sprt, run_csv

SPRT = Sprt()
TIN_OHM_PER_MK = 25.5 * 3.712721e-6
GENERAL = [Row("all", "Everything", 0.1)]


def stated(*visits_mk, budget=()):
    """Return the result of (point, the uncertainty typed beside it) in that order."""
    rows = [row for p, mk in visits_mk for row in SPRT.in_cell(p, **{"Uncertainty (mK)": mk})]
    return results_of(with_budget(run_csv(rows).decode(), budget))[0]


def evaluated(result):
    return [point.point for point in result.calibrations[0].points if point.budget]


@pytest.mark.parametrize(
    ("tin_mk", "water_mk", "points"),
    [(1, 0.1, ["TPW", "Sn"]), ("", 0.1, ["TPW"]), (1, "", ["TPW"])],
)
def test_a_point_needs_every_visit_and_every_water_point_covered(tin_mk, water_mk, points):
    result = stated(("Sn", tin_mk), ("TPW", water_mk), ("Sn", 1), ("TPW", 0.1))
    assert evaluated(result) == points


@pytest.mark.parametrize(("water", "points"), [([], []), ([Row("TPW", "Cell", 1)], ["TPW", "Ga"])])
def test_a_typed_r_tpw_needs_a_row_of_its_own(water, points):
    text = "Run\nSerial,S1\nR(TPW),25.5\n\nReadings\nPoint,W,Uncertainty (mK)\nGa,1.11812,0.2\n"
    budget = [Row("all", "Resistor", 5, "ppm", shared=True), *water]
    assert evaluated(results_of(with_budget(text, budget))[0]) == points


def test_a_shared_row_for_all_points_covers_them_unless_it_is_a_ppm():
    assert evaluated(reduced(with_water("Ga"), [Row("all", "Gauge", 1, shared=True)])) == [
        "TPW",
        "Ga",
    ]


def test_only_points_that_rest_on_the_general_rows_are_said_to():
    result = stated(("Zn", 1), ("Sn", ""), ("TPW", 0.1), budget=[Row("Sn", "Cell", 1)])
    assert (evaluated(result), result.warnings) == (["TPW", "Sn", "Zn"], ())


def test_non_uniqueness_is_claimed_and_warned_of_only_where_there_is_a_curve():
    budget = [Row(point, "Cell", 0.2) for point in ("TPW", "Ga")]
    result = reduced(with_water("Hg", "Ga"), budget, non_uniqueness=True)
    assert result.calibrations[0].includes_non_uniqueness
    assert warnings_of(result, "uncertainty-non-uniqueness") == []


def test_an_unshared_namesake_does_not_lend_its_freedom_to_a_shared_row():
    budget = [Row("TPW", "Cell", 0.2, shared=True), Row("Sn", "Cell", 1, freedom=2)]
    budget += [Row("TPW", "Bridge", 0.1)]
    water = reduced(with_water("Sn"), budget).calibrations[0].point("TPW")
    assert (water.degrees_of_freedom, water.coverage_factor) == (None, 2)
    assert [line.component_zh for line in water.budget] == ["", ""]


def test_the_scatter_of_plateaus_adds_to_what_the_lab_allows_each():
    sequence = with_water(*(Visit("Sn", error_mk=mk) for mk in (-3, 0, 3)))
    budget = [Row("TPW", "Included", 0), Row("Sn", "Immersion", 1e-4, "Ω", random=True)]
    tin = reduced(sequence, budget).calibrations[0].point("Sn")
    expected_mk = math.hypot(3, 1e-4 / TIN_OHM_PER_MK) / math.sqrt(3)
    assert tin.standard_uncertainty_mk == pytest.approx(expected_mk, rel=5e-4)


@pytest.mark.parametrize(
    ("scatter", "ohm"),
    [
        (((9e-5, 9), (1e-5, 4), None), math.hypot(9e-5 * 4 / 9, 1e-5 / 6, 9e-5 * 2 / 3)),
        ((("", 9), (1e-5, 4)), 1e-5 * math.sqrt(4 / 9 + 1 / 4)),
    ],
    ids=["from the fullest", "a count with no deviation"],
)
def test_a_current_with_no_scatter_of_its_own_borrows(scatter, ohm):
    """The means weigh 4/3, 1/3 and −2/3 at three currents, and 2 and −1 at two."""
    currents_ma = (1, 2**0.5, 3**0.5)[: len(scatter)]
    sequence = with_water(Visit("Sn", currents_ma=currents_ma, scatter=scatter))
    tin = reduced(sequence, GENERAL).calibrations[0].point("Sn")
    (line,) = (line for line in tin.budget if line.evaluation == "A")
    assert line.standard_mk == pytest.approx(ohm / TIN_OHM_PER_MK, rel=5e-4)


def test_a_references_uncertainty_is_of_type_b():
    reference = Sprt("REF")
    listed = [{"Serial": "S-1"}, reference.as_reference(**{"Uncertainty (mK)": 1, "k": 2})]
    rows = SPRT.at("Hg", 234) + reference.at("Hg", 234) + SPRT.in_cell("TPW")
    (result,) = results_of(with_budget(run_csv(rows, Thermometers=listed).decode(), GENERAL))
    line = result.calibrations[0].point("Hg").budget[0]
    assert (line.evaluation, line.standard_mk) == ("B", pytest.approx(0.5))


def test_with_no_budget_nothing_is_said_of_a_cmc_or_of_non_uniqueness():
    calibration = reduced(with_water("Ga"), cmc_mk={"all": 2}, non_uniqueness=True).calibrations[0]
    assert not calibration.includes_non_uniqueness
    assert not calibration.point("Ga").raised_to_cmc


def test_the_water_cells_share_goes_by_the_thermometers_own_slope_at_both_points():
    bent = exact.Thermometer(8, {"a": 0, "b": -0.005})
    w = {name: float(bent.ratio(Visit(name).t90_k)) for name in ("Zn", "Sn")}
    sequence = with_water(*(Visit(name, typed_w=ratio) for name, ratio in w.items()))
    budget = [Row("all", "Included", 0), Row("TPW", "Cell", 1)]
    tin = reduced(sequence, budget).calibrations[0].point("Sn")
    expected_mk = w["Sn"] * 3.988528 / 3.712721 * (1 + 0.01 * (w["Sn"] - 1))
    assert tin.standard_uncertainty_mk == pytest.approx(expected_mk, rel=1e-5)


def test_a_cmc_makes_neither_curve_coarser():
    def curve(**lab):
        fit = fit_of(reduced(visits(*capsule(*CAPSULE), "TPW"), GENERAL, **lab).calibrations[0], 1)
        return np.array([(s.t90_k, s.standard_mk, s.expanded_mk) for s in fit.uncertainty]).T

    t90_k, standard_mk, expanded_mk = curve()
    for cmc_mk in (0.25, 100):
        kept_k, *kept_mk = curve(cmc_mk={"all": cmc_mk})
        expected_mk = (standard_mk, np.maximum(expanded_mk, cmc_mk))
        for found, expected in zip(kept_mk, expected_mk, strict=True):
            np.testing.assert_allclose(np.interp(t90_k, kept_k, found), expected, rtol=3e-3)
