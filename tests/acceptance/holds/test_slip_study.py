"""A seeded sample of the slip study, which `tests/benchmarks/bench_slips.py` makes in full."""

import pytest

from tests.benchmarks import slips
from tests.benchmarks.bench_slips import GROSS_MK, figures_of


@pytest.mark.parametrize("shape", slips.SHAPES)
def test_no_slip_is_certified_far_wrong_or_fails_a_thermometer(shape):
    found = slips.outcomes(slips.SHAPES[shape], sample=16, seed=3)
    worst_mk, failed_mk, over_hidden = figures_of(found)
    assert (worst_mk <= 40, failed_mk <= GROSS_MK, over_hidden <= 2) == (True, True, True)
    assert any(each.named for each in found)


@pytest.mark.parametrize("shape", slips.SHAPES)
def test_sound_runs_are_not_held(shape):
    assert slips.sound_runs_held(slips.SHAPES[shape], 4, seed=3) == 0


def test_the_slips_of_one_number():
    found = set(slips.mistypings("25.4"))
    assert {"35.4", "25.9", "5.4", "25.", "52.4", "2.54", "254."} <= found
    assert len(found) == 3 * 9 + 3 + 3
