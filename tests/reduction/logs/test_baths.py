"""A Pt100's logs beside its reference's. The truth is the bath that the simulation was given."""

import datetime as dt

import numpy as np
import pytest

from tests.reduction.prt.runs import IEC, note, ohm, result, warned

START = dt.datetime(2026, 10, 25, 1, 30)
CHANGE_S = 5400  # at 03:00 the clocks go back to 02:00
ROUTINE = {"log-window", "no-current", "uncertainty-reference"}
HEAD = (
    "Run\nProcedure,PRT\nCurve,none\n\n"
    f"Thermometers\nSerial,Role,R0,a,b,c\nR1,reference,{','.join(map(str, IEC))}\nP1\n\n"
    "Uncertainty\nPoint,Component,Value (mK)\nall,Bath,0.5\n\n"
    "Readings\nThermometer,Point,Time,Resistance (Ω),From,To\n"
)


def plain(seconds):
    return str(START + dt.timedelta(seconds=int(seconds)))


def wall(seconds):
    return plain(seconds - 3600 * (seconds >= CHANGE_S))


def with_offset(seconds):
    return wall(seconds) + ("+01:00" if seconds >= CHANGE_S else "+02:00")


def utc(seconds):
    return plain(seconds - 7200) + "Z"


def log(serial, celsius, start_s, end_s, clock=plain, *, point="bath", step_s=10, noise_mk=0.2):
    """Return the rows of a thermometer that is at `celsius(seconds)`."""
    seconds = np.arange(start_s, end_s, step_s)
    noise_k = np.random.default_rng([start_s % 9973, ord(serial[0])]).normal(size=seconds.size)
    ohms = ohm(celsius(seconds) + noise_k * noise_mk / 1000)
    return "".join(
        f"{serial},{point},{clock(s)},{r:.7f}\n" for s, r in zip(seconds, ohms, strict=True)
    )


def both(celsius, end_s, **options):
    return "".join(log(serial, celsius, 0, end_s, **options) for serial in ("R1", "P1"))


def reduced(*logs):
    return result(HEAD + "".join(logs))


def drifting(mk_h):
    return lambda seconds: 100 + mk_h / 1000 * seconds / 3600


def course(*corners):
    """Return the temperature that runs straight between (minutes, °C)."""
    return lambda seconds: np.interp(seconds / 60, *zip(*corners, strict=True))


def error_mk(found):
    """P1 is the nominal Pt100, so any error that is found is the calibration's own."""
    return max(abs(point.error_mk) for point in found.prt.points)


def expanded_mk(found):
    return found.prt.points[0].expanded_uncertainty_mk


def held(found):
    return {doubt.id for doubt in found.doubts if doubt.held_by}


@pytest.mark.parametrize("first", ["R1", "P1"])
@pytest.mark.parametrize(
    ("long_clock", "short_clock", "span_s"),
    [
        pytest.param(wall, wall, (600, 3000), id="before the change"),
        pytest.param(wall, wall, (5700, 9600), id="from the repeated hour on"),
        pytest.param(wall, wall, (9100, 10500), id="after the repeated hour"),
        pytest.param(wall, wall, (4000, 7000), id="both across the change"),
        pytest.param(with_offset, wall, (600, 3000), id="one with offsets, before"),
        pytest.param(with_offset, wall, (4000, 7000), id="one with offsets, across"),
        pytest.param(with_offset, wall, (5700, 9600), id="one with offsets, after"),
        pytest.param(wall, with_offset, (5700, 9600), id="the other with offsets"),
        pytest.param(utc, with_offset, (5700, 8400), id="both with offsets"),
        pytest.param(utc, wall, (60, 10700), id="UTC, begun and ended together"),
        pytest.param(wall, utc, (60, 10700), id="the other in UTC"),
    ],
)
def test_logs_are_aligned_where_their_clocks_allow_one_answer(
    first, long_clock, short_clock, span_s
):
    bath, second = drifting(30), {"R1": "P1", "P1": "R1"}[first]
    found = reduced(log(first, bath, 0, 10800, long_clock), log(second, bath, *span_s, short_clock))
    assert error_mk(found) < 0.3
    assert expanded_mk(found) < 2.5  # an unclear pairing would make it 35 mK
    assert warned(found) <= ROUTINE


@pytest.mark.parametrize("hours", [-5, 3.5, 8])
def test_a_short_log_in_utc_is_aligned_in_the_only_zone_that_fits(hours):
    bath = drifting(60)
    local = log("P1", bath, 400, 1000, lambda seconds: plain(seconds - 7200 + hours * 3600))
    found = reduced(log("R1", bath, 0, 1400, utc), local)
    assert (held(found), error_mk(found) < 0.3) == (set(), True)


UNCLEAR = [
    pytest.param(wall, wall, "before or after", id="in the repeated hour"),
    pytest.param(utc, wall, "keeps UTC", id="UTC and local time"),
    pytest.param(utc, lambda seconds: plain(seconds + 21600), "keeps UTC", id="far from UTC"),
]


@pytest.mark.parametrize(("their_clock", "own_clock", "cause"), UNCLEAR)
def test_an_unclear_pairing_holds_only_where_it_matters(their_clock, own_clock, cause):
    def at(mk_h):
        bath = drifting(mk_h)
        return reduced(
            log("R1", bath, 0, 10800, their_clock), log("P1", bath, 5700, 8400, own_clock)
        )

    fast, slow, steady = at(30), at(5), at(0)
    assert "log-times" in held(fast)
    assert cause in note(fast, "plausibility")
    assert "C1096" in note(fast, "plausibility")  # the first time of P1
    assert not held(slow)
    assert error_mk(slow) < expanded_mk(slow)
    assert warned(steady) <= ROUTINE
    assert expanded_mk(steady) < 1.5


@pytest.mark.parametrize("their_clock", [wall, utc])
def test_an_offset_typed_in_the_first_row_of_each_log_settles_the_pairing(their_clock):
    bath = drifting(30)
    theirs = log("R1", bath, 0, 10800, their_clock).replace("01:30:00,", "01:30:00+02:00,", 1)
    own = log("P1", bath, 5700, 8400, wall).replace("02:05:00,", "02:05:00+01:00,", 1)
    found = reduced(theirs, own)
    assert (held(found), error_mk(found) < 0.3) == (set(), True)


def test_a_pairing_with_the_ramp_before_the_bath_is_no_rival():
    bath = course((0, 50), (70, 100), (130, 100))
    found = reduced(log("R1", bath, 0, 7800, utc), log("P1", bath, 5400, 7200, plain))
    assert "log-times" not in warned(found)
    assert error_mk(found) < 0.3


@pytest.mark.parametrize(
    ("mk_h", "gap_s", "holds"), [(30, 7200, True), (30, 60, False), (0, 7200, False)]
)
def test_logs_taken_one_after_the_other_allow_for_the_drift_between_them(mk_h, gap_s, holds):
    bath = drifting(mk_h)
    found = reduced(log("R1", bath, 0, 1200), log("P1", bath, 1200 + gap_s, 2400 + gap_s))
    assert ("minutes apart" in note(found, "plausibility")) == bool(held(found)) == holds
    assert error_mk(found) < expanded_mk(found)


FOUR_BATHS = course(
    (0, 0), (50, 0), (60, 50), (95, 50), (105, 100), (140, 100), (150, 150), (190, 150)
)


@pytest.mark.parametrize(
    ("bath", "minutes", "dropped"),
    [
        pytest.param(FOUR_BATHS, 190, "about 150 °C, from 03:59 to 04:39", id="four baths"),
        pytest.param(course((60, 0), (70, 200), (90, 200), (91, 203)), 111, "200 °C", id="a pair"),
        pytest.param(course((600, 0), (610, 80)), 616, "about 80 °C", id="short, after a night"),
        pytest.param(course((40, 37), (42, 37.5)), 70, "about 37.5 °C", id="half a kelvin"),
        pytest.param(
            course((40, 20), (42, 23), (60, 23), (62, 26)), 80, "23.0 °C", id="near the room"
        ),
        pytest.param(
            lambda s: course((60, 0), (80, 300))(s) + 0.2 * np.sin(s / 30) * (s > 4800),
            110,
            "about 300 °C",
            id="a dry block that swings",
        ),
    ],
)
def test_another_bath_in_the_log_holds_the_run(bath, minutes, dropped):
    found = reduced(both(bath, minutes * 60))
    assert (found.verdict, "unused-dwell" in held(found)) == ("incomplete", True)
    assert dropped in note(found, "plausibility")


def test_what_that_hold_advises_lifts_it():
    ends_s = (0, 3000, 5700, 8400, 11400)
    labelled = [
        log(serial, FOUR_BATHS, ends_s[n], ends_s[n + 1], point=f"{50 * n} °C")
        for serial in ("R1", "P1")
        for n in range(4)
    ]
    found = reduced(*labelled)
    assert [p.t90_k - 273.15 for p in found.prt.points] == pytest.approx(
        [0, 50, 100, 150], abs=1e-3
    )
    assert (held(found), error_mk(found) < 0.3) == (set(), True)
    own = log("P1", FOUR_BATHS, 0, 11400).replace("\n", ",1:40,2:10\n", 1)
    assert not held(reduced(log("R1", FOUR_BATHS, 0, 11400), own))


@pytest.mark.parametrize(
    ("bath", "in_the_room"),
    [
        pytest.param(course((0, 50), (60, 100)), False, id="a ramp"),
        pytest.param(course((0, 99), (70, 100)), False, id="a slow ramp"),
        pytest.param(lambda s: 100 - 50 * np.exp(-s / 400), False, id="settling"),
        pytest.param(
            lambda s: 100 - 50 * np.exp(-s / 300) * np.cos(s / 200), False, id="overshoot"
        ),
        pytest.param(drifting(400), False, id="drifting throughout"),
        pytest.param(course((20, 22), (22, 100)), True, id="from the room"),
        pytest.param(course((20, 22), (22, -196)), True, id="from the room into nitrogen"),
        pytest.param(course((15, 21), (17, 400), (100, 400), (105, 24)), True, id="and back"),
    ],
)
def test_the_way_to_a_bath_is_no_other_bath(bath, in_the_room):
    found = reduced(both(bath, 7200))
    assert (held(found), error_mk(found) < 1) == (set(), True)
    assert any("for the room" in each.message for each in found.warnings) == in_the_room


def test_a_log_may_begin_in_the_bath_of_the_one_before():
    logs = [
        log(serial, FOUR_BATHS, *span_s, point=point)
        for serial in ("R1", "P1")
        for point, span_s in (("0 °C", (0, 2400)), ("50 °C", (2400, 5700)))
    ]
    assert not held(reduced(*logs))


def test_a_pt100_that_lags_a_swinging_bath_is_not_held():
    def bath(seconds):
        return 100 + 0.005 * np.sin(2 * np.pi * seconds / 240)

    lagging = log("P1", lambda s: bath(s - 15), 0, 1800, step_s=5, noise_mk=0.5)
    found = reduced(log("R1", bath, 0, 1800, step_s=5), lagging)
    assert warned(found) <= ROUTINE
    assert error_mk(found) < expanded_mk(found)


@pytest.mark.parametrize(("mk", "holds"), [(18, False), (-18, False), (28, True), (300, True)])
@pytest.mark.parametrize(
    "shape",
    [
        pytest.param(course((0, 0), (60, 1)), id="drifts away"),
        pytest.param(course((0, 1), (60, 0)), id="drifts home"),
        pytest.param(course((35, 1), (35.1, 0)), id="steps"),
        pytest.param(lambda seconds: np.sin(seconds / 100) / 2, id="swings"),
    ],
)
@pytest.mark.parametrize("apart", [False, True], ids=["the probe", "a reference read apart"])
def test_a_prt_s_log_is_held_from_20_mk_and_covered_by_u_below(apart, shape, mk, holds):
    def moving(seconds):
        return 100 + mk / 1000 * shape(seconds)

    if apart:
        found = reduced(log("R1", moving, 0, 3600), log("P1", drifting(0), 4000, 7600))
    else:
        found = reduced(log("R1", drifting(0), 0, 3600), log("P1", moving, 0, 3600))
    assert bool(held(found)) == holds
    assert holds or error_mk(found) < expanded_mk(found)


def swinging(mk, period_s):
    return lambda seconds: 100 + mk / 1000 * np.sin(2 * np.pi * seconds / period_s)


def test_a_swing_hides_no_steep_drift():
    bath = swinging(9, 106)
    own = log("P1", lambda s: bath(s - 15) - 0.25 * s / 1800, 0, 1800, step_s=2)
    assert held(reduced(log("R1", bath, 0, 1800, step_s=2), own)) == {"unsteady-log"}


@pytest.mark.parametrize("celsius", [100.015, 100.019])
def test_a_step_that_noise_blurs_is_in_the_uncertainty(celsius):
    own = log("P1", course((22, 100), (22.1, celsius)), 0, 3600, noise_mk=2)
    found = reduced(log("R1", drifting(0), 0, 3600), own)
    assert (held(found), 14 < error_mk(found) < expanded_mk(found)) == (set(), True)


def test_a_swing_that_a_sparse_log_shares_with_its_reference_is_sound():
    found = reduced(both(swinging(15, 349), 3600, step_s=20))
    assert (held(found), error_mk(found) < 0.3) == (set(), True)


@pytest.mark.parametrize("point", ["TPW", "Zn", "Al"])
@pytest.mark.parametrize(("mk", "holds"), [(18, False), (24, True)])
def test_a_prt_has_the_same_limit_in_a_cell(point, mk, holds):
    celsius = {"TPW": 0.01, "Zn": 419.527, "Al": 660.323}[point]
    found = reduced(
        log("P1", course((0, celsius), (60, celsius + mk / 1000)), 0, 3600, point=point)
    )
    assert ("unsteady-log" in held(found)) == holds
    assert holds or error_mk(found) < expanded_mk(found)


def test_a_reference_s_drift_at_the_water_point_reaches_the_uncertainty():
    water = log("R1", course((0, 0.01)), -7200, -3600, point="TPW")
    drifted = log(
        "R1", lambda s: course((0, 0.01), (60, 0.025))(s + 7200), -7200, -3600, point="TPW"
    )
    assert expanded_mk(reduced(water, both(drifting(0), 1800))) < 1.5
    found = reduced(drifted, both(drifting(0), 1800))
    assert (held(found), 10 < error_mk(found) < expanded_mk(found)) == (set(), True)
