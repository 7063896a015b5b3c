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


@pytest.mark.parametrize(("shift_mk", "warned"), [(39, False), (41, True), (-51, True)])
def test_a_shift_that_may_be_a_mistyped_digit_is_named(shift_mk, warned):
    ohm = 25.5 * (1 - shift_mk * 3.988528e-6)  # dWr/dT per mK at the TPW
    before = Sprt(r_tpw_ohm=ohm, heating_mk=SPRT.heating_mk)
    stages = before.in_cell("TPW", Stage="as received") + SPRT.in_cell("TPW", Stage="anneal 1")
    previous = [{"Point": "TPW", "Value": before.r_tpw_ohm}]
    for result, where in (
        (reduced(stages + SPRT.cells("Ga")), "between the stages|at the stage"),
        (reduced(SPRT.cells("Ga"), Previous=previous), "at TPW since"),
    ):
        assert warning_ids(result) == ["large-shift"] * warned
        for warning in result.warnings:
            stated_mk = float(re.search(rf"(\S+) mK ({where})", warning.message)[1])
            assert abs(stated_mk) == pytest.approx(
                abs(shift_mk), abs=0.02
            )  # by either R(TPW)'s slope


@pytest.mark.parametrize(("off_mk", "warned"), [(4.9, False), (5.1, True), (-120, True)])
def test_a_typed_temperature_that_the_references_contradict_is_named(off_mk, warned):
    beside = {"Temperature (K)": 234.5 + off_mk / 1000}
    result = compared({"R(TPW)": 25.3}, beside, earlier=Earlier(references=(STORED,)))
    assert result.measurements[1].actual_t90_k == beside["Temperature (K)"]
    assert warning_ids(result) == ["typed-temperature"] * warned
    assert all(f"{off_mk:g}" in each.message for each in result.warnings)
    assert all("234.5000 K" in each.message for each in result.warnings)


def test_a_reference_out_of_its_range_does_not_stop_a_typed_temperature():
    rows = WATER + SPRT.typed("O2") + REFERENCE.at("O2", 54.3584) + WATER
    result = reduced(rows, Thermometers=[{"Serial": "S-1"}, REFERENCE.as_reference(4)])
    assert (result.measurements[1].actual_t90_k, warning_ids(result)) == (54.3584, [])


def test_a_correction_beside_a_finished_w_is_named():
    row = {"Point": "Ga", "W": 1.11812, "Cell": "Ga-1"}
    run = {"Serial": "S-1", "R(TPW)": 25.5}
    assert "unused-value" not in warning_ids(reduced([row], run))
    warnings = reduced([row | {"Depth (cm)": 18}], run).warnings
    assert [w.message for w in warnings if w.id == "unused-value"] == [
        "The W at Ga is taken as finished, so these were not applied: the depth."
    ]


@pytest.mark.parametrize(("date", "warned"), [("2026-03-02", False), ("2026-03-03", True)])
def test_a_previous_result_from_the_future_is_named(date, warned):
    previous = [{"Point": "TPW", "Value": 25.5, "Date": date}]
    result = reduced(SPRT.cells("Ga"), {"Date": "2026-03-02"}, Previous=previous)
    assert warning_ids(result) == ["previous-date"] * warned


@pytest.mark.parametrize(
    ("ohm", "warned"), [(0.0255, True), (0.25, False), (1000, False), (2550, True)]
)
def test_an_r_tpw_that_no_thermometer_has_is_named(ohm, warned):
    assert warning_ids(reduced(Sprt(r_tpw_ohm=ohm).cells("Ga"))) == ["unusual-r-tpw"] * warned


@pytest.mark.parametrize(("point", "warned"), [("Ga", True), ("Ar", False)])
def test_centimetres_typed_under_millimetres_are_named(point, warned):
    result = reduced(WATER + SPRT.in_cell(point, depth_m=0.018) + WATER)
    assert warning_ids(result) == ["shallow-depth"] * warned


def test_a_budgets_row_that_stands_twice_is_named():
    row = {"Point": "all", "Component": "Bridge", "Value": 0.1}
    assert warning_ids(reduced(SPRT.cells("Ga"), Uncertainty=[row, row | {"Value": 0.2}])) == []
    assert warning_ids(reduced(SPRT.cells("Ga"), Uncertainty=[row, row])) == ["repeated-row"]


def test_a_references_staged_water_point_is_no_r_tpw():
    rows = REFERENCE.in_cell("TPW", Stage="as received") + REFERENCE.at("Hg", 234.5)
    entries = [{"Serial": "S-1"}, REFERENCE.as_reference() | {"R(TPW) (ohm)": ""}]
    with pytest.raises(InputError, match=r"'REF-A' has no R\(TPW\)") as refusal:
        reduced(WATER + SPRT.at("Hg", 234.5) + rows + WATER, Thermometers=entries)
    assert len(str(refusal.value).splitlines()) == 1


def test_a_short_serial_mistyped_in_previous_is_refused():
    with pytest.raises(InputError, match=r"'S-l'.*'S-1'"):
        reduced(SPRT.cells("Ga"), Previous=[{"Serial": "S-l", "Point": "TPW", "Value": 25.5}])


@pytest.mark.parametrize(("w", "warned"), [(1, False), (1.0002, True)])
def test_a_finished_w_at_the_water_point_that_is_not_one_is_named(w, warned):
    rows = [{"Point": "TPW", "W": w}, {"Point": "Ga", "W": 1.11812}]
    result = reduced(rows, {"Serial": "S-1", "R(TPW)": 25.5})
    assert warning_ids(result) == ["unused-value"] * warned
