import numpy as np
import pytest

from sprtcal.documents.tables.readouts import readout_entry
from sprtcal.documents.tables.wt_table import UNITS, curve_rows
from sprtcal.errors import ArgumentError
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.reduction.calibrate.curve import SubrangeCurve
from tests.documents.calibrated import R_TPW_OHM, curve, fit, ratio

HALF_LAST_DIGIT = 5e-9  # of Wr in ITS-90, Table 1


def test_the_ends_of_each_subrange_have_the_published_ratios():
    rows = {row.t90_k: row for row in curve_rows(curve(fit(4), fit(8)), 50)}
    for t90_k, wr in ((83.8058, 0.21585975), (692.677, 2.56891730)):
        assert rows[t90_k].w == pytest.approx(ratio(wr), rel=0, abs=HALF_LAST_DIGIT)
        assert rows[t90_k].resistance_ohm == rows[t90_k].w * R_TPW_OHM


@pytest.mark.parametrize(
    ("unit", "step", "temperatures", "third_k"),
    [
        ("K", 10, [273.15, 280, 290, 300, 302.9146], 290),
        ("C", 10, [0, 10, 20, 29.7646], 293.15),
        ("F", 25, [32, 50, 75, 85.57628], 297.03888889),
    ],
)
def test_the_step_is_in_the_tables_unit(unit, step, temperatures, third_k):
    rows = curve_rows(curve(fit(11)), step, UNITS[unit])
    assert [row.temperature for row in rows] == temperatures
    assert rows[2].t90_k == third_k


def test_a_fine_step_gives_round_temperatures_each_once():
    temperatures = [row.temperature for row in curve_rows(curve(fit(11)), 0.1, UNITS["C"])]
    assert temperatures == [tenths / 10 for tenths in range(298)] + [29.7646]


@pytest.mark.parametrize("subrange", SUBRANGES)
def test_the_slope_is_the_derivative_of_the_tables_own_ratios(subrange):
    rows = curve_rows(curve(fit(subrange)), 0.05)[2:-2]
    w, slope = np.array([(row.w, row.dw_dt_per_k) for row in rows]).T
    central_difference_error = 2e-5  # at 14 K; also covers the step between the two functions
    np.testing.assert_allclose((w[2:] - w[:-2]) / 0.1, slope[1:-1], rtol=central_difference_error)


def test_the_narrowest_subrange_holds_and_brings_its_own_uncertainty():
    both = curve(fit(8, expanded_mk=(1, 3)), fit(5, -2e-4, expanded_mk=(5, 5)))
    rows = {row.t90_k: row for row in curve_rows(both, 10)}
    assert (rows[290].subrange, rows[290].expanded_uncertainty_mk) == (5, 5)
    assert rows[302.9146].w == pytest.approx(ratio(1.11813889, -2e-4), rel=0, abs=HALF_LAST_DIGIT)
    assert rows[500].subrange == 8
    assert rows[500].expanded_uncertainty_mk == pytest.approx(1 + 2 * 226.85 / 419.527)


def test_a_subrange_without_a_curve_borrows_no_uncertainty():
    rows = curve_rows(curve(fit(4), fit(8, expanded_mk=(1, 3))), 100)
    assert {row.expanded_uncertainty_mk for row in rows if row.subrange == 4} == {None}


@pytest.mark.parametrize("step", [0, -1, 1e-9, float("nan"), float("inf")])
def test_an_impossible_step_is_refused(step):
    with pytest.raises(ArgumentError, match=r"at least 0\.01"):
        curve_rows(curve(fit(8)), step)


@pytest.mark.parametrize(
    ("subrange", "names"),
    [(1, "a1 b1 c1 c2 c3 c4 c5"), (4, "a4 b4"), (6, "a6 b6 c6 d"), (8, "a8 b8"), (10, "a10")],
)
def test_coefficients_have_the_names_of_nist_technical_note_1265(subrange, names):
    entry = readout_entry(SubrangeCurve(R_TPW_OHM, fit(subrange)))
    assert list(entry.coefficients) == names.split()
    assert entry.coefficients[names.split()[0]] == -1.3e-4


@pytest.mark.parametrize("r_tpw_ohm", [0.2512, R_TPW_OHM, 100.02])
@pytest.mark.parametrize("subrange", SUBRANGES)
def test_check_pairs_are_short_and_lie_on_the_curve_inside_the_subrange(subrange, r_tpw_ohm):
    entry = readout_entry(SubrangeCurve(r_tpw_ohm, fit(subrange)))
    assert len(entry.pairs) == 4
    for ohm, t90_k in entry.pairs:
        assert ohm == float(f"{ohm:.4g}")
        assert entry.low_k < t90_k < entry.high_k
        assert fit(subrange).deviation().ratio(t90_k) * r_tpw_ohm == pytest.approx(ohm, rel=1e-10)
