"""Expected values are the formulas of CCT/08-19-rev2, section 7, worked separately."""

import numpy as np
import pytest

from sprtcal.reduction.uncertainty.non_uniqueness import (
    between_subranges_mk,
    between_thermometers_mk,
)
from tests.reduction.uncertainty.runs import (
    CAPSULE,
    Row,
    capsule,
    fit_of,
    reduced,
    warnings_of,
    with_water,
)

BUDGET = [Row("all", "Everything", 0.1, freedom=5)]


@pytest.mark.parametrize(
    ("t90_k", "expected_mk"),
    [
        (42.00, 0.11367847),
        (72.00, 0.060307001),
        (174.00, 0.13935703),
        (258.00, 0.093544156),
        (412.15, 0.19375488),
        (617.15, 0.25393386),
        (837.15, 0.41748218),
        (1114.15, 0.87288672),
    ],
)
def test_non_uniqueness_between_thermometers(t90_k, expected_mk):
    found_mk = between_thermometers_mk(np.array([t90_k]))
    assert found_mk == pytest.approx([expected_mk], rel=1e-6)


@pytest.mark.parametrize(
    ("subrange", "t90_k", "expected_mk"),
    [
        (1, 45.0, 0.062320735),
        (1, 72.0, 0.02668804),
        (1, 170.0, 0.063267246),
        (1, 258.0, 0.0045729325),
        (2, 45.0, 0.062320735),
        (2, 72.0, 0.047136872),
        (2, 170.0, 0.13017031),
        (2, 258.0, 0.011409418),
        (3, 72.0, 0.071045833),
        (3, 170.0, 0.087386226),
        (3, 258.0, 0.0077130219),
        (4, 170.0, 0.13401797),
        (4, 258.0, 0.010124882),
    ],
)
def test_non_uniqueness_between_subranges_below_the_water_point(subrange, t90_k, expected_mk):
    found_mk = between_subranges_mk(subrange, np.array([t90_k]))
    assert found_mk == pytest.approx([expected_mk], rel=1e-6)


def test_non_uniqueness_between_subranges_has_its_published_peaks_and_ends_at_zinc():
    t90_k = 273.15 + np.array([93.15, 336.57, 500])
    assert between_subranges_mk(7, t90_k) == pytest.approx([0.48, 0.32, 0], abs=0.005)


def test_there_is_none_at_a_fixed_point_or_below_neon():
    t90_k = np.array([14, 20, 24.5561, 54.3584, 83.8058, 234.3156, 273.16, 692.677])
    assert not between_subranges_mk(1, t90_k).any()
    assert not between_thermometers_mk(t90_k).any()


def test_a_lab_may_add_both_kinds_to_the_curve_but_not_to_the_points():
    plain = reduced(with_water("Zn", "Sn"), BUDGET).calibrations[0]
    result = reduced(with_water("Zn", "Sn"), BUDGET, non_uniqueness=True)
    added = result.calibrations[0]
    assert (plain.includes_non_uniqueness, added.includes_non_uniqueness) == (False, True)
    assert added.points == plain.points
    assert warnings_of(result, "uncertainty") == []
    before, after = (
        [
            np.interp(
                366.3, [step.t90_k for step in steps], [getattr(step, name) for step in steps]
            )
            for name in ("standard_mk", "expanded_mk")
        ]
        for steps in (fit_of(plain, 8).uncertainty, fit_of(added, 8).uncertainty)
    )
    assert after[0] == pytest.approx(np.linalg.norm([before[0], 0.4788, 0.1939]), rel=3e-3)
    assert 2 < after[1] / after[0] < 2.01 < before[1] / before[0]  # it has infinite freedom


def test_it_is_not_claimed_where_there_is_no_curve():
    result = reduced(with_water("Zn", "Sn"), [Row("Sn", "Cell", 1)], non_uniqueness=True)
    assert not result.calibrations[0].includes_non_uniqueness


@pytest.mark.parametrize(
    ("points", "words"),
    [
        (capsule(*CAPSULE), "Below 24.5561 K, a formula for the non-uniqueness of subrange 1"),
        (("Ga", "Hg"), "Below 273.16 K, a formula for the non-uniqueness of subrange 5"),
    ],
)
def test_a_certified_subrange_with_no_formula_gives_a_warning(points, words):
    asked = reduced(with_water(*points), BUDGET, non_uniqueness=True)
    (warning,) = warnings_of(asked, "uncertainty-non-uniqueness")
    assert words in warning
    assert warnings_of(reduced(with_water(*points), BUDGET), "uncertainty") == []
