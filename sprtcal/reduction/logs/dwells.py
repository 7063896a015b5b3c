"""A bath's log gives one measurement. Any other temperature at which it dwelt must be told."""

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from sprtcal.cvd import IEC_60751
from sprtcal.cvd.internal import HIGHEST_K, LOWEST_K
from sprtcal.errors import OutOfRangeError
from sprtcal.its90.internal import CELSIUS_K, FIXED_POINTS
from sprtcal.reduction.finding import Band, Finding, within
from sprtcal.reduction.logs.noise import Floats, Indexes, median
from sprtcal.reduction.measure.series import Sample, VisitSeries
from sprtcal.reduction.measure.visits import SAME_TEMPERATURE_K
from sprtcal.reduction.scale import rough_t90_k, wr, wr_slope
from sprtcal.runs.long_readings import stating
from sprtcal.runs.values.point_names import ICE
from sprtcal.text import message
from sprtcal.text.numbers import decimals

_APART_K = 0.3  # a nearer level is a step in the plateau, and is judged as one
_WIDENS_K = 5.0  # from here on a dwell's band grows with its distance, and tends to 1 % of it
_BANDS_AROUND = 5  # on each side
_STANDS_OUT = 5.0  # times their usual count; a ramp gives 1, and the top of an overshoot up to 4
_FEWEST, _SHORTEST_S, _SHARE = 5, 240.0, 0.25
_ROOM_K = (CELSIUS_K + 15, CELSIUS_K + 28)
_TIMES_PT100, _AS_NOMINAL = (0.5, 1, 2, 5, 10), 0.03


class _Dwell(NamedTuple):
    start_s: float
    end_s: float
    ohm: float


def unused_dwells(sample: Sample, series: VisitSeries, at_k: Sequence[float]) -> Iterator[Finding]:
    """Yield each level of a log that no measurement has. `at_k` is what was typed or read there.

    The room, before or after the bath, gives only a warning. So does a fixed point's furnace.
    """
    point, log = sample.visit.point, sample.log
    if log is None or log.window.typed or not (at_k or point == ICE):
        return
    assert sample.seconds is not None
    t90_k = median(np.array(at_k or [CELSIUS_K]))
    ohm_per_k = sample.typical_ohm / wr(t90_k) * wr_slope(t90_k)
    seconds, ohms = log.track.seconds, log.track.values
    dwells = [
        _Dwell(seconds[places[0]], seconds[places[-1]], median(ohms[places]))
        for places in _dwells(seconds, (ohms - sample.typical_ohm) / ohm_per_k)
    ]
    starts_s = [sample.seconds[0], *(dwell.start_s for dwell in dwells)]
    first = stating(sample.visit.rows, "time")[0]
    for dwell in sorted(dwells):
        if any(abs(s.typical_ohm - dwell.ohm) < _APART_K * ohm_per_k for s in series.samples):
            continue
        rough_k = _rough_k(dwell.ohm, sample.typical_ohm, t90_k)
        is_room = dwell.start_s in (min(starts_s), max(starts_s)) and (
            _ROOM_K[0] <= rough_k <= _ROOM_K[1]
        )
        assert log.window.trace
        start, end = (
            f"{log.window.trace.start + dt.timedelta(seconds=each - seconds[0]):%H:%M}"
            for each in (dwell.start_s, dwell.end_s)
        )
        values = {"serial": first.serial, "point": point, "start": start, "end": end}
        key = "logs.in_the_room" if is_room else "logs.other_dwell"
        may_hold = not is_room and point not in FIXED_POINTS
        yield Finding(
            kind="unused-dwell" if may_hold else "log-window",
            says=message(
                key,
                celsius=decimals(rough_k - CELSIUS_K, int(abs(rough_k - t90_k) < _WIDENS_K)),
                **values,
            ),
            size=rough_k - t90_k,
            unit="K",
            warns=within(0),
            holds=(lambda _: within(0)) if may_hold else lambda _: Band(),
            place=first.at("point"),
        )


def _dwells(seconds: Floats, off_k: Floats) -> Iterator[Indexes]:
    """Yield the readings of each band away from 0 that holds far more than the bands around it."""
    if np.abs(off_k).max() < _APART_K:
        return
    bands = np.arcsinh(off_k / _WIDENS_K) * _WIDENS_K / SAME_TEMPERATURE_K
    ordered = np.sort(bands)
    middles = np.unique((bands[np.abs(off_k) >= _APART_K] * 4).round()) / 4

    def count(around: Floats) -> Indexes:
        return np.searchsorted(ordered, around + 0.5) - np.searchsorted(ordered, around - 0.5)

    counts, used = count(middles), int(count(np.zeros(1))[0])
    sides = np.multiply.outer((-1, 1), np.arange(1, _BANDS_AROUND + 1))
    usual = np.median(count(np.add.outer(middles, sides)), axis=2).max(axis=1)
    interval_s = median(np.diff(seconds)) or float(np.ptp(seconds)) / seconds.size
    least = max(_FEWEST, min(_SHORTEST_S / interval_s, _SHARE * used))
    counts[(counts < least) | (counts < _STANDS_OUT * usual)] = 0
    while counts.any():
        middle = middles[counts.argmax()]
        counts[np.abs(middles - middle) <= 2] = 0
        places = np.flatnonzero(np.abs(bands - middle) <= 0.5)  # a ramp may pass it at another time
        yield max(np.split(places, np.flatnonzero(np.diff(places) > places.size) + 1), key=len)


def _rough_k(ohm: float, known_ohm: float, known_k: float) -> float:
    """Return the temperature at `ohm`: on IEC 60751's curve if that suits, or else on ITS-90's."""
    if LOWEST_K <= known_k <= HIGHEST_K:
        scale = known_ohm / float(IEC_60751.resistance(known_k))
        if any(abs(scale / usual - 1) < _AS_NOMINAL for usual in _TIMES_PT100):
            with suppress(OutOfRangeError):
                return float(IEC_60751.temperature(ohm / scale))
    return rough_t90_k(ohm / known_ohm * wr(known_k))
