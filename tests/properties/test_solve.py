import numpy as np
import pytest

from sprtcal.errors import ConvergenceError
from sprtcal.properties._solve import bracketed, fixed_point, secant

SQUARES = np.array([2.0, np.nan, 9.0])
ONES = np.ones(3)
SETTINGS = {"tolerance": 1e-13, "name": "the root"}


def excess(x, square):
    return x * x - square


def test_each_solver_finds_square_roots_and_passes_nan():
    for roots in (
        fixed_point(lambda x, square: (x + square / x) / 2, ONES, SQUARES, **SETTINGS),
        secant(excess, ONES, SQUARES, first_step=0.1, **SETTINGS),
        bracketed(excess, ONES, 5 * ONES, SQUARES, **SETTINGS),
    ):
        np.testing.assert_allclose(roots, np.sqrt(SQUARES), rtol=0, atol=1e-13)


def test_a_root_outside_the_bracket_is_infinite_and_one_on_its_end_is_found():
    roots = bracketed(
        excess, np.full(4, 2.0), np.full(4, 3.0), np.array([1, 4, 9, 16.0]), **SETTINGS
    )
    assert roots.tolist() == pytest.approx([-np.inf, 2, 3, np.inf], abs=1e-13)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: fixed_point(lambda x: -x, ONES, **SETTINGS),
        lambda: secant(excess, ONES, -ONES, first_step=0.1, **SETTINGS),
        lambda: bracketed(lambda x: np.where(abs(x) < 1, np.nan, x), -ONES, ONES, **SETTINGS),
    ],
)
def test_a_search_that_does_not_settle_says_so(attempt):
    with pytest.raises(ConvergenceError, match="the root did not converge for 3"):
        attempt()
