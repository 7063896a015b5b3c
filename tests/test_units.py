import subprocess
import sys

import numpy as np
import pint
import pytest

from sprtcal.errors import ArgumentError
from sprtcal.units import USUAL_UNITS, convert, magnitude, usual_unit

PINT = pint.UnitRegistry()


@pytest.mark.parametrize("unit", USUAL_UNITS, ids=lambda unit: unit.name or "one")
def test_each_usual_unit_agrees_with_pint(unit):
    expected = PINT.Quantity(12.5, unit.name).m_as(unit.base)
    for spelling in unit.spellings:
        assert convert(12.5, spelling, unit.base) == pytest.approx(expected, rel=1e-14)
    assert convert(np.array([12.5]), unit.name, unit.base) == pytest.approx([expected], rel=1e-14)
    assert convert(expected, unit.base, unit.name) == pytest.approx(12.5, rel=1e-13)


def test_one_length_in_any_unit_is_the_same_float():
    for mm in range(1, 1000):
        assert convert(mm, "mm", "m") == convert(mm / 10, "cm", "m") == mm / 1000
    assert convert(231.928, "°C", "K") == 505.078


@pytest.mark.parametrize(
    ("typed", "unit", "expected"),
    [
        ("℃", "K", 274.15),
        ("C", "K", 274.15),
        ("ºC", "K", 274.15),
        ("deg C", "K", 274.15),
        ("\u2126", "ohm", 1),
        ("\u03a9", "ohm", 1),
        ("mΩ", "ohm", 1e-3),
        ("MΩ", "ohm", 1e6),
        ("\u00b5Ω", "ohm", 1e-6),
        ("ｋＰａ", "Pa", 1e3),
        ("KPA", "Pa", 1e3),
        ("mPa", "Pa", 1e-3),
        ("foot", "m", 0.3048),
        ("R", "K", 5 / 9),
        ("kJ/kg", "J/kg", 1e3),
    ],
)
def test_units_as_people_type_them(typed, unit, expected):
    assert convert(1, typed, unit) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize("typed", ["MOHM", "mpa"])
def test_case_is_not_forgiven_where_it_tells_milli_from_mega(typed):
    assert usual_unit(typed) is None


@pytest.mark.parametrize(
    ("typed", "kelvin"), [("°C", 1), ("mK", 1e-3), ("°F", 5 / 9), ("R", 5 / 9)]
)
def test_a_difference_has_no_offset(typed, kelvin):
    assert convert(1, typed, "K", difference=True) == pytest.approx(kelvin, rel=1e-14)


@pytest.mark.parametrize("typed", ["kg", "kPa", "furlongs per", "9**9**9**9", "m**999999999", "("])
def test_a_wrong_or_unknown_unit_is_refused(typed):
    with pytest.raises(ArgumentError):
        convert(1, typed, "m")


def test_magnitude_takes_quantities_and_plain_numbers():
    assert magnitude(PINT.Quantity(2, "kPa"), "Pa") == 2000
    assert magnitude(2, "Pa") == 2
    with pytest.raises(ArgumentError):
        magnitude(PINT.Quantity(2, "m"), "Pa")


def test_usual_units_do_not_load_pint():
    code = "import sys, sprtcal.units as u; u.convert(1, '℃', 'K'); sys.exit('pint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
