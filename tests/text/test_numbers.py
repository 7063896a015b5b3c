import math
from fractions import Fraction
from random import Random

import pytest

from sprtcal.text.numbers import decimals, scientific, significant


@pytest.mark.parametrize(
    ("value", "figures", "printed"),
    [  # GB/T 8170-2008, worked by hand
        (25.41265, 6, "25.4126"),
        (25.41275, 6, "25.4128"),
        (25.412651, 6, "25.4127"),
        (0.8441545, 6, "0.844154"),
        (0.00119015, 5, "0.0011902"),
        (0.996, 2, "1.0"),
        (1.5, 4, "1.500"),
        (1250.0, 2, "1200"),
        (0.0, 2, "0.0"),
    ],
)
def test_significant_figures_round_half_to_even(value, figures, printed):
    assert significant(value, figures) == printed


@pytest.mark.parametrize(
    ("value", "places", "printed"),
    [(2.675, 2, "2.68"), (-0.0365, 3, "-0.036"), (15.4546, 0, "15"), (-0.0004, 2, "0.00")],
)
def test_decimals_round_once_and_show_no_negative_zero(value, places, printed):
    assert decimals(value, places) == printed


@pytest.mark.parametrize(
    ("value", "printed"), [(-1.2345e-4, "-1.234E-04"), (9.9996e-7, "1.000E-06"), (0, "0.000E+00")]
)
def test_scientific_notation(value, printed):
    assert scientific(value, 4) == printed


def test_decimals_agree_with_exact_fractions_on_and_beside_every_half():
    random = Random(8170)
    for _ in range(5000):
        places = random.randrange(10)
        half = float(f"{random.randrange(-(10**7), 10**7)}5e-{places + 1}")
        beside = (math.nextafter(half, way) for way in (-math.inf, math.inf))
        for value in (half, *beside, random.uniform(-1, 1) * 10 ** random.randrange(-9, 9)):
            printed = decimals(value, places)
            assert Fraction(printed) == round(Fraction(repr(value)), places)  # half to even
            assert len(printed.partition(".")[2]) == places
            assert Fraction(printed) or not printed.startswith("-")
