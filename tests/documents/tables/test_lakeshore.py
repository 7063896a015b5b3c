import numpy as np
import pytest

from sprtcal import its90
from sprtcal.documents.tables.lakeshore import curve_file, place_breakpoints
from tests.documents.calibrated import R_TPW_OHM, curve, fit, ratio


def read_back(data):
    """Return the header and the breakpoints, as an instrument would read them."""
    header, _, body = data.decode("ascii").split("\r\n\r\n")
    return header.split("\r\n"), [line.split() for line in body.splitlines()]


def worst_error_mk(ohm, kelvin, r_tpw_ohm=R_TPW_OHM):
    t90_k = np.geomspace(kelvin[0] + 0.005, kelvin[-1] - 0.005, 200_000)
    true_ohm = ratio(its90.reference_ratio(t90_k)) * r_tpw_ohm
    return 1000 * np.abs(np.interp(true_ohm, ohm, kelvin) - t90_k).max()


@pytest.mark.parametrize(
    ("subranges", "r_tpw_ohm", "ends_k"),
    [
        ((1,), R_TPW_OHM, ["13.8033", "273.160"]),
        ((4, 8), R_TPW_OHM, ["83.8058", "692.677"]),
        ((6,), 0.25123, ["273.150", "1234.93"]),
        ((11,), 100.02, ["273.150", "302.915"]),
    ],
)
def test_the_stated_error_is_that_of_the_file_as_written(subranges, r_tpw_ohm, ends_k):
    breakpoints = place_breakpoints(curve(*map(fit, subranges), r_tpw_ohm=r_tpw_ohm))
    _, rows = read_back(curve_file(breakpoints, "SPRT", "1"))
    numbers, ohm, kelvin = np.array(rows, dtype=float).T
    assert numbers.tolist() == list(range(1, 201))
    assert [rows[0][2], rows[-1][2]] == ends_k
    assert (np.diff(ohm) > 0).all() and (np.diff(kelvin) > 0).all()
    assert {len(text.replace(".", "").lstrip("0")) for row in rows for text in row[1:]} == {6}
    found_mk = worst_error_mk(ohm, kelvin, r_tpw_ohm)
    assert found_mk <= breakpoints.worst_error_mk * 1.001
    assert found_mk == pytest.approx(breakpoints.worst_error_mk, rel=0.05)  # 5 mK short of the ends


def test_the_error_is_near_the_least_that_200_points_on_the_curve_allow():
    # With every chord erring alike, that is (∫√|W″/W′| dT / 199)²/8.
    t90_k = np.linspace(13.8033, 273.15, 100_000)
    bend = np.abs(np.gradient(np.log(its90.reference_slope(t90_k)), t90_k))
    least_mk = 1000 * (np.trapezoid(np.sqrt(bend), t90_k) / 199) ** 2 / 8
    assert place_breakpoints(curve(fit(1))).worst_error_mk < 1.2 * least_mk


def test_the_header_holds_only_what_an_instrument_takes():
    data = curve_file(
        place_breakpoints(curve(fit(4))), "标准 SPRT,25 ohm capsule", "A\r\n1234567890"
    )
    assert read_back(data)[0] == [
        "Sensor Model:   __ SPRT_25 ohm ",
        "Serial Number:  A__1234567",
        "Data Format:    3      (Ohms/Kelvin)",
        "SetPoint Limit: 273.160      (Kelvin)",
        "Temperature coefficient:  2 (Positive)",
        "Number of Breakpoints:   200",
    ]
    assert data.count(b"\n") == data.count(b"\r\n") == 209


@pytest.mark.parametrize(("subrange", "r_tpw_ohm"), [(1, 25.5124), (4, 2.53), (6, 0.251234)])
def test_five_decimals_cost_next_to_nothing_and_their_error_is_stated(subrange, r_tpw_ohm):
    breakpoints = place_breakpoints(curve(fit(subrange), r_tpw_ohm=r_tpw_ohm))
    _, ohm, kelvin = np.array(read_back(curve_file(breakpoints, "SPRT", "1"))[1], dtype=float).T
    assert (ohm[1:-1] == ohm[1:-1].round(5)).all()
    found_mk = worst_error_mk(ohm.round(5), kelvin, r_tpw_ohm)
    assert found_mk == pytest.approx(breakpoints.five_decimals_error_mk, rel=0.05)
    assert found_mk <= min(
        breakpoints.five_decimals_error_mk * 1.001, 1.3 * breakpoints.worst_error_mk
    )
