"""A technician's slips, made at every place where they can be. None may end in pass or fail."""

import pytest

from sprtcal.errors import InputError
from tests.acceptance.runs import INSPECTED, SPRT, holding_up
from tests.simulate import ROOT_TWO, T90, Sprt, check, reduced, results_of, run_csv, without

OHM = "Resistance (ohm)"
WATER = SPRT.in_cell("TPW")
CYCLED = SPRT.in_cell("TPW", Stage="as received") + SPRT.in_cell("TPW", Stage="cycle 2")
COLD = ("e-H2", "17K", "20.3K", "Ne", "O2", "Ar", "Hg")
COMPARISON = CYCLED + WATER + [row for p in COLD for row in SPRT.typed(p, T90[p] + 0.01)] + WATER
ZINC = Sprt(r_tpw_ohm=25.3955)  # reads 65.232 Ω at the zinc point
RUNS = {
    "JJG 350": (COMPARISON, INSPECTED | {"Procedure": "JJG 350"}),
    "ITS-90": (COMPARISON, {}),
    "cells": (SPRT.cells("Zn", "Sn", "In", "Ga"), {}),
}


def endings(rows, run=None, **blocks):
    try:
        return {result.verdict for result in results_of(run_csv(rows, run, **blocks))}
    except InputError:
        return {"refused"}


def changed(rows, chosen, values):
    return [row | values if chosen(place, row) else row for place, row in enumerate(rows)]


@pytest.mark.parametrize("name", RUNS)
def test_the_runs_pass_without_a_slip(name):
    assert endings(*RUNS[name]) == {"pass"}


@pytest.mark.parametrize("point", COLD)
@pytest.mark.parametrize("name", ["JJG 350", "ITS-90"])
def test_a_comparison_temperature_left_blank(name, point):
    rows, run = RUNS[name]
    blank = changed(rows, lambda _, row: row["Point"] == point, {"Temperature (K)": ""})
    with pytest.raises(InputError, match=f"{point} has no temperature"):
        reduced(blank, run)


@pytest.mark.parametrize("points", [("Sn",), ("Sn", "In", "Ga"), ("Al", "Sn")], ids=str)
@pytest.mark.parametrize("currents", [(1,), (1, ROOT_TWO)], ids=["one current", "two"])
@pytest.mark.parametrize("repeats", [1, 3, 30])
def test_65_322_for_65_232_at_zinc_in_any_row_of_however_many(points, currents, repeats):
    at_zinc = ZINC.in_cell("Zn", currents=currents) * repeats
    assert {f"{row[OHM]:.4f}"[:6] for row in at_zinc} == {"65.232"}
    assert reduced(at_zinc + ZINC.cells(*points)).verdict == "pass"
    for wrong in ({0}, {len(at_zinc) - 1}, set(range(len(at_zinc)))):
        rows = [row | {OHM: row[OHM] + 0.09 * (n in wrong)} for n, row in enumerate(at_zinc)]
        result = reduced(rows + ZINC.cells(*points))
        assert (result.verdict, holding_up(result)) == ("incomplete", ["plausibility"])
        assert "Zn" in check(result, "plausibility").note


@pytest.mark.parametrize("slip_ohm", [0.09, -0.09, 0.009, -0.009])
def test_two_digits_swapped_at_the_water_point_do_not_fail_the_thermometer(slip_ohm):
    rows, run = RUNS["JJG 350"]
    for wrong in (place for place, row in enumerate(rows) if row["Point"] == "TPW"):
        slipped = [row | {OHM: row[OHM] + slip_ohm * (n == wrong)} for n, row in enumerate(rows)]
        assert endings(slipped, run) == {"incomplete"}, wrong


@pytest.mark.parametrize(
    ("point", "apart_ohm"),  # 8 mK, by dWr/dT
    [
        ("Zn", 8e-6 * 25.5 * 3.495367),
        ("Ga", 8e-6 * 25.5 * 3.952412),
        ("TPW", 8e-6 * 25.5 * 3.988528),
    ],
)
def test_how_far_apart_two_readings_in_a_cell_may_lie(point, apart_ohm):
    for share, status in ((0.99, "pass"), (1.01, "repeat")):
        (row,) = SPRT.in_cell(point, currents=[1])
        rows = [row | {OHM: row[OHM] + side * share * apart_ohm / 2} for side in (-1, 1)]
        found = check(reduced(rows + SPRT.in_cell("In") + SPRT.cells("Sn")), "plausibility")
        assert found.status == status
    assert f"One reading at {point} lies -8.08 mK from the rest" in found.note


def test_a_slip_in_one_of_many_bridge_ratios():
    ratios = [{"Point": "Zn", "Current (mA)": 1, "Depth (m)": 0.2, "Ratio": 0.65232}] * 30
    rows = [*ratios, ratios[0] | {"Ratio": 0.65322}, *without(ZINC.cells("Sn"), "Thermometer")]
    found = check(reduced(rows, {"Standard resistor": "100 Ω"}), "plausibility")
    assert "has a mistyped digit, 0.65322 for 0.65232" in found.note


@pytest.mark.parametrize("name", RUNS)
def test_every_row_of_a_point_excluded(name):
    rows, run = RUNS[name]
    for point in {row["Point"] for row in rows}:
        gone = changed(rows, lambda _, row, point=point: row["Point"] == point, {"Exclude": "x"})
        assert endings(gone, run) == {"incomplete"}, point
    assert endings(changed(rows, lambda *_: True, {"Exclude": "x"}), run) <= {
        "incomplete",
        "refused",
    }


@pytest.mark.parametrize(
    "blocks", [{}, {"Thermometers": [{"Serial": "S-1"}]}], ids=["alone", "listed"]
)
@pytest.mark.parametrize("name", RUNS)
def test_a_serial_mistyped_in_one_row_or_in_one_measurement(name, blocks):
    rows, run = RUNS[name]
    for start in range(len(rows)):
        for wrong in ({start}, {start, start ^ 1}):
            slipped = changed(rows, lambda n, _, wrong=wrong: n in wrong, {"Thermometer": "S-l"})
            assert endings(slipped, run, **blocks) == {"refused"}, wrong


@pytest.mark.parametrize("name", RUNS)
def test_a_serial_mistyped_where_the_thermometer_is_described(name):
    rows, run = RUNS[name]
    assert endings(rows, run, Thermometers=[{"Serial": "S-l"}]) == {"refused"}
    assert endings(rows, run | {"Serial": "S-l"}) == {"refused"}


@pytest.mark.parametrize("name", RUNS)
def test_a_serial_mistyped_beside_the_previous_values(name):
    rows, run = RUNS[name]
    rows = changed(rows, lambda *_: True, {"Thermometer": "18451"})
    previous = [{"Serial": "18541", "Point": "TPW", "Value": 25.49}]
    assert endings(rows, run, Previous=previous) == {"refused"}
