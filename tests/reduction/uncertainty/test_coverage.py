import math

import numpy as np
import pytest
from scipy.special import stdtrit

from sprtcal.reduction.uncertainty.at_points import coverage_factor, inverse_freedom


@pytest.mark.parametrize(
    ("freedom", "published"),  # GUM, Table G.2, the column for 95.45 %
    [(1, 13.97), (2, 4.53), (3, 3.31), (5, 2.65), (10, 2.28), (20, 2.13), (50, 2.05), (100, 2.025)],
)
def test_the_coverage_factor_matches_the_gums_table(freedom, published):
    assert coverage_factor(np.array(1 / freedom)) == pytest.approx(published, abs=0.005)


def test_the_coverage_factor_matches_scipy_for_any_degrees_of_freedom():
    freedom = np.geomspace(1, 1e9, 500)
    expected = stdtrit(freedom, (1 + math.erf(math.sqrt(2))) / 2)
    np.testing.assert_allclose(coverage_factor(1 / freedom), expected, rtol=1e-8)


def test_infinite_degrees_of_freedom_give_exactly_two():
    assert coverage_factor(np.zeros(2)).tolist() == [2, 2]
    assert coverage_factor(np.array([0, 0.5]))[0] == 2


def test_welch_satterthwaite_matches_the_gums_example():
    variances = np.square([0.25, 0.57, 0.82])  # GUM G.4.1: ν_eff = 19.0
    inverse = inverse_freedom(variances, np.array([9.0, 4.0, 14.0]), variances.sum())
    assert 1 / inverse == pytest.approx(19.0, abs=0.05)


def test_no_variance_has_infinite_degrees_of_freedom():
    assert inverse_freedom(np.zeros(1), np.ones(1), 0.0) == 0
