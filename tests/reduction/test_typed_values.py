"""What a technician types is used, or a message says that it was not."""

import datetime as dt
import re

import pytest

from sprtcal import its90
from sprtcal.errors import InputError
from sprtcal.lab.model import Lab
from sprtcal.reduction.context import Earlier
from sprtcal.runs.model import ReferenceCurve, Standing, ThermometerEntry
from tests.simulate import Sprt, reduced, warning_ids

SPRT, REFERENCE = Sprt(heating_mk=0), Sprt("REF-A", 25.3, -1.2e-4, 0)
WATER = SPRT.in_cell("TPW")
STORED = ThermometerEntry(
    serial="REF-A",
    role="reference",
    r_tpw_ohm=25.301,  # 10 mK above what it has now
    curves=(ReferenceCurve(its90.Deviation(4, {"a": REFERENCE.a, "b": 0})),),
)
SOURCES = pytest.mark.parametrize(
    "source",
    [
        {"lab": Lab(standing=Standing(thermometers=(STORED,)))},
        {"earlier": Earlier(references=(STORED,))},
    ],
    ids=["standards.xlsx", "ledger"],
)


def compared(typed, beside=None, **source):
    rows = SPRT.at("Hg", 234.5, **beside or {}) + REFERENCE.at("Hg", 234.5)
    entries = [{"Serial": "S-1"}, {"Serial": "REF-A", "Role": "reference"} | typed]
    return reduced(WATER + rows + WATER, Thermometers=entries, **source)


@SOURCES
def test_a_references_typed_r_tpw_comes_before_the_stored_one(source):
    result = compared({"R(TPW)": 25.3, "Valid until": "2027-01-01"}, **source)
    assert result.measurements[1].actual_t90_k == pytest.approx(234.5, abs=1e-8)
    assert result.standards[0].valid_until == dt.date(2027, 1, 1)
    assert compared({}, **source).measurements[1].references[0].r_tpw_ohm == 25.301


@SOURCES
def test_stored_coefficients_are_not_read_on_another_basis(source):
    assert compared({"Basis": "at-current"}, **source).measurements[1].references
    with pytest.raises(InputError, match=r"cell C4: .*'REF-A' are at-current"):
        compared({"Basis": "zero-power"}, **source)


@pytest.mark.parametrize(
    ("beside", "named"),
    [
        ({"Depth (m)": 0.15}, "the depth"),
        ({"Pressure (kPa)": 99}, "the pressure"),
        ({"Cell offset (mK)": 0.2}, "the cell offset"),
        ({"Cell": "Hg-1"}, "the corrections of the named cell"),
    ],
)
def test_a_cells_correction_beside_a_measured_temperature_is_named(beside, named):
    typed = reduced(WATER + SPRT.typed("Hg", 234.5, **beside) + WATER)
    for result in (
        typed,
        compared({"R(TPW)": 25.3}, beside, earlier=Earlier(references=(STORED,))),
    ):
        assert result.measurements[1].actual_t90_k == pytest.approx(234.5, abs=1e-8)
        assert warning_ids(result) == ["unused-value"]
        assert result.warnings[0].message.endswith(f"not applied: {named}.")


@pytest.mark.parametrize(("shift_mk", "warned"), [(49, False), (51, True), (-51, True)])
def test_a_shift_that_may_be_a_mistyped_digit_is_named(shift_mk, warned):
    before = Sprt(r_tpw_ohm=25.5 * (1 - shift_mk * 3.988528e-6))  # dWr/dT per mK at the TPW
    stages = before.in_cell("TPW", Stage="as received") + SPRT.in_cell("TPW", Stage="anneal 1")
    previous = [{"Point": "TPW", "Value": before.r_tpw_ohm}]
    for result, where in (
        (reduced(stages + SPRT.cells("Ga")), "at the stage 'anneal 1'"),
        (reduced(SPRT.cells("Ga"), Previous=previous), "at TPW since"),
    ):
        assert warning_ids(result) == ["large-shift"] * warned
        for warning in result.warnings:
            stated_mk = float(re.search(rf"(\S+) mK {where}", warning.message)[1])
            assert stated_mk == pytest.approx(shift_mk, abs=0.02)  # by either R(TPW)'s slope
