"""The room's air, the run's details and the standards that it used."""

import datetime as dt

import psychrolib
import pytest

from sprtcal.errors import InputError
from sprtcal.lab.model import Lab
from sprtcal.runs.model import Component, Standard, Standing
from tests.simulate import Sprt, reduced, warning_ids, without

SPRT = Sprt()
ROWS = SPRT.cells("Ga")
ROOM = {"Ambient temperature (°C)": 23}
psychrolib.SetUnitSystem(psychrolib.SI)
REAL_GAS = 1e-3  # PsychroLib takes air as a perfect gas


def test_a_wet_bulb_gives_the_humidity_at_the_rooms_pressure():
    result = reduced(ROWS, ROOM | {"Wet bulb (°C)": 15, "Ambient pressure (kPa)": 80})
    expected = psychrolib.GetRelHumFromTWetBulb(23, 15, 80_000)
    assert result.ambient.relative_humidity == pytest.approx(expected, abs=REAL_GAS)
    assert (result.ambient.pressure_pa, warning_ids(result)) == (80_000, [])


def test_a_wet_bulb_without_a_pressure_is_taken_at_sea_level_with_a_warning():
    result = reduced(ROWS, ROOM | {"Wet bulb (°C)": 15})
    expected = psychrolib.GetRelHumFromTWetBulb(23, 15, 101_325)
    assert result.ambient.relative_humidity == pytest.approx(expected, abs=REAL_GAS)
    assert warning_ids(result) == ["no-ambient-pressure"]


def test_a_dew_point_gives_the_humidity():
    result = reduced(ROWS, ROOM | {"Dew point (°C)": 10})
    expected = psychrolib.GetRelHumFromTDewPoint(23, 10)
    assert result.ambient.relative_humidity == pytest.approx(expected, abs=REAL_GAS)
    assert (result.ambient.dew_point_k, warning_ids(result)) == (pytest.approx(283.15), [])


@pytest.mark.parametrize("run", [{"Dew point (°C)": 10}, ROOM | {"Dew point (°C)": 25}])
def test_an_impossible_dew_point_is_refused_at_its_cell(run):
    with pytest.raises(InputError, match=f"cell B{len(run) + 1}"):
        reduced(ROWS, run)


def test_details_come_from_the_run_and_from_the_thermometer():
    entry = {"Serial": "S-1", "Model": "M", "Insulation (MΩ)": 200}
    result = reduced(ROWS, {"Date": "2026-03-02", "Customer": "C"}, Thermometers=[entry])
    details = result.details
    assert (details.date, details.customer, details.model) == (dt.date(2026, 3, 2), "C", "M")
    assert result.inspection.insulation_ohm == 200e6


STANDING = (
    Standard(name="Ga-1", kind="cell", point="Ga", depth_m=0.15, certificate_number="G1"),
    Standard(name="Zn-1", kind="cell", point="Zn", depth_m=0.18),
    Standard(name="B-1", kind="bridge", valid_until=dt.date(2027, 1, 1)),
)
LAB = Lab(standing=Standing(standards=STANDING))
IN_CELL = without(SPRT.in_cell("Ga", Cell="Ga-1"), "Depth (m)") + SPRT.in_cell("TPW")


def test_only_the_standards_that_the_run_used_are_listed():
    result = reduced(IN_CELL, {"Bridge": "B-1"}, lab=LAB)
    listed = [(s.name, s.kind, s.point, s.certificate_number) for s in result.standards]
    assert listed == [("Ga-1", "cell", "Ga", "G1"), ("B-1", "bridge", "", "")]
    assert (result.standards[1].valid_until, warning_ids(result)) == (dt.date(2027, 1, 1), [])


def test_the_runs_own_standard_comes_before_the_labs():
    own = [{"Name": "Ga-1", "Kind": "cell", "Depth (cm)": 17}]
    assert reduced(IN_CELL, lab=LAB, Standards=own).measurements[0].depth_m == 0.17


def test_a_bridge_that_is_not_among_the_labs_is_pointed_out():
    assert warning_ids(reduced(ROWS, {"Bridge": "B-l"}, lab=LAB)) == ["unknown-standard"]
    assert warning_ids(reduced(ROWS, {"Bridge": "B-l"})) == []


def test_a_wet_bulb_is_kept_and_needs_the_rooms_temperature():
    ambient = reduced(ROWS, ROOM | {"Wet bulb (°C)": 15}).ambient
    assert ambient.wet_bulb_k == pytest.approx(288.15)
    with pytest.raises(InputError, match=r"cell B2: a wet bulb .* without the Ambient temperature"):
        reduced(ROWS, {"Wet bulb (°C)": 15})


def test_a_typed_humidity_comes_before_a_dew_point():
    run = ROOM | {"Relative humidity (%)": 60, "Dew point (°C)": 10}
    assert reduced(ROWS, run).ambient.relative_humidity == 0.6


def test_the_labs_budget_serves_a_run_that_has_none():
    standing = Standing(budget=(Component(point="all", name="Lab's", value=3e-4, unit="K"),))
    own = [{"Point": "all", "Component": "Own", "Value": 0.5}]
    for blocks, standard_mk in (({}, 0.3), ({"Uncertainty": own}, 0.5)):
        water = reduced(ROWS, lab=Lab(standing=standing), **blocks).calibrations[0].point("TPW")
        assert water.standard_uncertainty_mk == pytest.approx(standard_mk)


def test_a_standard_is_found_whatever_its_case_and_spacing():
    own = [{"Name": "GA - 1", "Depth (cm)": 17}]
    assert reduced(IN_CELL, Standards=own).measurements[0].depth_m == 0.17


def test_a_standard_is_of_the_kind_listed_or_else_of_its_use():
    own = [{"Name": "Ga-1", "Depth (cm)": 17}, {"Name": "B", "Kind": "readout"}]
    result = reduced(IN_CELL, {"Bridge": "B", "Standard resistor": 25}, Standards=own)
    assert [s.kind for s in result.standards] == ["cell", "resistor", "readout"]
    assert (result.standards[1].point, result.standards[1].certificate_number) == ("", "")


def test_the_readers_warnings_and_a_missing_serial_reach_the_result():
    other = [{"Serial": "X77", "Point": "TPW", "Value": 25}]
    assert warning_ids(reduced(ROWS, Previous=other)) == ["row-not-read"]
    assert warning_ids(reduced(without(ROWS, "Thermometer"))) == ["no-serial"]
