"""The room's air, the run's details and the standards that it used."""

import datetime as dt

import psychrolib
import pytest

from sprtcal.errors import InputError
from sprtcal.lab.model import Lab
from sprtcal.runs.model import Standard, Standing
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
