"""A thermometer's logs are cut to their windows, before anything else is made of them."""

import datetime as dt
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from sprtcal.errors import OutOfRangeError
from sprtcal.its90.internal import FIXED_POINTS, hydrogen_vapour_temperature
from sprtcal.reduction.finding import Finding, beyond
from sprtcal.reduction.logs.analysis import Analysis, analysed
from sprtcal.reduction.logs.baths import Bath, bath_beside
from sprtcal.reduction.logs.clock import typed_span
from sprtcal.reduction.logs.model import LogTrace, SampleLog, TimeSeries, Window
from sprtcal.reduction.logs.noise import Floats, Indexes
from sprtcal.reduction.logs.plateau import Expected, Shape
from sprtcal.reduction.logs.ramps import FEWEST_IN_LOG
from sprtcal.reduction.logs.turns import Turns, smooth_course
from sprtcal.reduction.measure.levels import level_numbers
from sprtcal.reduction.measure.references import ReferenceThermometer
from sprtcal.reduction.measure.series import Sample, VisitSeries, rough_r_tpw
from sprtcal.reduction.measure.visits import value_cell
from sprtcal.reduction.model import Method
from sprtcal.reduction.scale import MK_PER_K, WATER, nominal_k, rough_t90_k, wr, wr_slope
from sprtcal.runs.long_readings import joined, picked
from sprtcal.runs.model import Reading
from sprtcal.text import Message, abridged, message
from sprtcal.text.numbers import significant

_LIMIT = "max_log_drift_mk"
_TIMES_IN_A_BATH = 4.0  # a bath or a cryostat is allowed so much more than a cell
_TIMES_ACROSS_WINDOW = 4.0  # and the whole window so much more than the steadiest quarter
_FEWEST_TIMES = 5  # a column of dates is no log
_FEWEST_CHANGES, _NEAR_MK = 3, 50.0  # for a spline through a bath
_SWINGS_MK = 6.0  # in a sparse log a swing of the bath can pass for noise
_MOST_NAMED = 12
_USUAL_A, _EXPECTED_WITHIN_MK = (-7e-4, 1e-4), 15.0  # an SPRT's (W − Wr)/(W − 1), and some room


def windowed(
    series: VisitSeries, method: Method, references: Sequence[ReferenceThermometer] = ()
) -> VisitSeries:
    """Return the series with each log's sample cut to the readings that count, and say so."""
    for is_water in (True, False):  # R(TPW) says where the other plateaus are to be expected
        samples = tuple(
            _Cutter(s, series, method, references).cut()
            if (s.visit.point == WATER) == is_water
            else s
            for s in series.samples
        )
        if any(sample.log for sample in samples):
            rough_ohm = rough_r_tpw(samples) or series.entry.r_tpw_ohm
            series = replace(series, samples=samples, rough_r_tpw_ohm=rough_ohm)
    # A reference in a bath is taken at the times of each thermometer beside it.
    is_reference = series.entry.role == "reference"
    logs = [(s, s.log) for s in samples if s.log and (s.visit.point == WATER or not is_reference)]
    series.observed.extend(log.unsteadiness for _, log in logs)
    cut = [(s.visit.point, log.window) for s, log in logs if log.window.left_out]
    if cut:
        named = abridged([_counts(*each) for each in cut], _MOST_NAMED)
        series.findings.warn("log-window", message("logs.windows", logs=named))
    return series


def _counts(point: str, window: Window) -> Message:
    times = {"start": f"{window.from_:%H:%M}", "end": f"{window.to:%H:%M}"}
    total = window.used + window.left_out
    counts = message("logs.counts", point=point, used=window.used, total=total, **times)
    return message("logs.spikes", log=counts, count=window.spikes) if window.spikes else counts


class _Cutter:
    """Cuts one sample. Its arrays are in the order of time."""

    def __init__(
        self,
        sample: Sample,
        series: VisitSeries,
        method: Method,
        references: Sequence[ReferenceThermometer],
    ) -> None:
        self.sample, self.series, self.references = sample, series, references
        self.point, self.is_prt = sample.visit.point, method.thermometer == "PRT"
        self.rows: Sequence[Reading] = sample.visit.kept
        self.seconds = np.arange(len(self.rows), dtype=float)
        self.order = np.arange(len(self.rows))
        if sample.seconds is not None:
            self.order = np.argsort(sample.seconds, kind="stable")
            self.seconds = sample.seconds[self.order]
            if np.any(np.diff(self.order) < 0):
                self.rows = picked(self.rows, self.order)

    def cut(self) -> Sample:
        sample = self.sample
        chosen = typed_span(sample.visit.rows, self.rows, self.series.findings)
        if chosen is None and not self._is_log():
            return sample
        self.readings = sample.readings.only(self.order)
        own_k = self._own_temperatures_k()
        bath = None if own_k is not None else bath_beside(sample, self.references)
        self.ohm_per_mk, expected = self._scale(own_k, bath)
        mk = (self.readings.read_ohm - sample.typical_ohm) / self.ohm_per_mk
        if own_k is not None:
            return self._cut(mk - (own_k - np.median(own_k)) * MK_PER_K, "bath", None, chosen)
        if bath is None:
            return self._cut(mk, self._shape(), expected, chosen)
        alone = self._cut(mk, "bath", None, chosen) if bath.is_steady else None
        log = alone.log if alone else None
        if alone and log and not log.window.left_out and log.unsteadiness.size < _SWINGS_MK:
            return alone
        shared = bath.overlap(self.seconds, chosen)
        if shared is None:
            return alone or self._cut(mk, "bath", None, chosen)
        mk = mk - bath.offsets_mk(self.seconds)
        return self._cut(
            mk, "bath", None, chosen and shared, None if chosen else shared, follows=True
        )

    def _is_log(self) -> bool:
        if self.sample.seconds is None or len(self.rows) < FEWEST_IN_LOG:
            return False
        spread = self.rows[:: len(self.rows) // FEWEST_IN_LOG]
        return len({row.time for row in spread}) >= _FEWEST_TIMES

    def _own_temperatures_k(self) -> Floats | None:
        """Return the temperature that each row states: typed, or by the vapour pressure."""
        visit, point = self.sample.visit, FIXED_POINTS.get(self.point)
        stated = [] if self.point == WATER else visit.typed("temperature_k")
        if not stated and point and point.state == "vapour":
            with suppress(OutOfRangeError):  # refused, with its cell, if the row is used
                pressures_pa = visit.typed("pressure_pa")
                stated = [hydrogen_vapour_temperature(self.point, each) for each in pressures_pa]
        return np.array(stated)[self.order] if stated else None

    def _scale(self, own_k: Floats | None, bath: Bath | None) -> tuple[float, Expected]:
        """Return the ohms per mK, and where the point should lie from the sample's median."""
        typical_ohm, r_tpw_ohm = self.sample.typical_ohm, self.series.rough_r_tpw_ohm
        t90_k = bath.t90_k if bath else nominal_k(self.point)
        if own_k is not None:
            t90_k = float(np.median(own_k))
        if t90_k is None:
            t90_k = rough_t90_k(typical_ohm / (r_tpw_ohm or typical_ohm))
        ohm_per_mk = (r_tpw_ohm or typical_ohm / wr(t90_k)) * wr_slope(t90_k) / MK_PER_K
        if not r_tpw_ohm:
            return ohm_per_mk, None
        ohms = sorted(r_tpw_ohm * (wr(t90_k) + a * (wr(t90_k) - 1)) for a in _USUAL_A)
        low_mk, high_mk = ((ohm - typical_ohm) / ohm_per_mk for ohm in ohms)
        return ohm_per_mk, (low_mk - _EXPECTED_WITHIN_MK, high_mk + _EXPECTED_WITHIN_MK)

    def _shape(self) -> Shape:
        point = FIXED_POINTS.get(self.point)
        if self.point == WATER:
            return "water"
        if point is None or point.state == "vapour" or self.series.entry.role == "reference":
            return "bath"
        return "freeze" if point.state == "freezing" else "melt"

    def _cut(
        self,
        mk: Floats,
        shape: Shape,
        expected: Expected,
        chosen: slice | None,
        searched: slice | None = None,
        *,
        follows: bool = False,
    ) -> Sample:
        numbers, currents_ma = level_numbers(self.readings.current_ma)
        turns = Turns(self.seconds, numbers, np.nan_to_num(currents_ma) ** 2)
        found = analysed(turns, mk, shape, expected, chosen, searched)
        unsteadiness, course_mk, judged = self._unsteadiness(found, shape), None, found
        in_a_bath = self.series.entry.role == "reference" and shape == "bath"
        if (
            in_a_bath
            and chosen is None
            and turns.number[-1] >= _FEWEST_CHANGES
            and found.steadiest_mk
        ):
            # The bath's wandering would pass for the reference's self-heating.
            near = np.abs(mk - np.median(mk[found.used])) < _NEAR_MK
            course_mk = smooth_course(turns, mk, near)
            course_mk -= course_mk[found.used].mean()
            mk = mk - course_mk
            found = analysed(turns, mk, shape, None)
        used, drift = found.used, found.drift
        correction_mk = drift.correction_mk - (0.0 if course_mk is None else course_mk[used])
        lowest = used[numbers[used] == numbers[used].min()]
        window = self._window(found, mk - mk[lowest].mean(), typed=chosen is not None)
        if self.is_prt:  # its log may move by far more than its window does, and not be held
            moved_mk = max(judged.drift_mk, judged.aside_mk) / math.sqrt(3)
            standard_mk = max(moved_mk, judged.slope_uncertainty_mk)
            window = replace(window, slope_uncertainty_mk=standard_mk)
        hours = float(np.ptp(self.seconds) or 1) / 3600
        most_mk_s = abs(judged.drift.slope_mk_s) + 2 * judged.drift.slope_uncertainty_mk_s
        log = SampleLog(
            window=window,
            is_steady=course_mk is None and used.size == mk.size,
            effective_n=drift.effective_n,
            correction_uncertainty_ohm=tuple(
                each * self.ohm_per_mk for each in drift.correction_uncertainty_mk
            ),
            unsteadiness=unsteadiness,
            drift_mk_h=min(judged.drift_mk / hours, most_mk_s * 3600),
            track=TimeSeries(
                self.seconds, self.readings.read_ohm - found.added_mk * self.ohm_per_mk
            ),
            follows_references=follows,
        )
        if follows:  # each reading is brought to the references' mean temperature
            bath_mk = (self.readings.read_ohm / self.ohm_per_mk - mk)[used]
            correction_mk = correction_mk - (bath_mk - bath_mk.mean())
        readings = replace(self.readings.only(used), drift_ohm=correction_mk * self.ohm_per_mk)
        return replace(
            self.sample,
            visit=replace(self.sample.visit, kept=self._kept(used)),
            readings=readings,
            seconds=self.seconds[used],
            typical_ohm=float(np.median(readings.read_ohm)),
            log=log,
        )

    def _kept(self, used: Indexes) -> Sequence[Reading]:
        """Return the rows used. The first takes over what was typed in rows above it."""
        rows = self.rows if used.size == len(self.rows) else picked(self.rows, used)
        first, place = rows[0], int(self.order[used[0]])
        above: dict[str, Any] = {
            name: typed[place]
            for name in ("temperature_k", "pressure_pa", "uncertainty_k")
            if getattr(first, name) is None and (typed := self.sample.visit.typed(name))
        }
        return joined([[first._replace(**above)], rows[1:]]) if above else rows

    def _window(self, found: Analysis, mk: Floats, *, typed: bool) -> Window:
        inside, used = np.zeros((2, mk.size), bool)
        inside[found.window] = used[found.used] = True
        raw_mk = self.readings.read_ohm / self.ohm_per_mk
        trace = LogTrace(
            start=self._time(0),
            seconds=self.seconds - self.seconds[0],
            mk=mk,
            current_ma=self.readings.current_ma,
            inside=inside,
            used=used,
            relative=bool(np.ptp(raw_mk - mk) > 1e-3),
        )
        return Window(
            from_=self._time(found.window.start),
            to=self._time(found.window.stop - 1),
            used=found.used.size,
            left_out=mk.size - found.used.size,
            slope_mk_h=found.drift.slope_mk_s * 3600,
            settling=int(inside.sum()) - found.used.size - found.spikes,
            spikes=found.spikes,
            typed=typed,
            slope_uncertainty_mk=found.slope_uncertainty_mk,
            trace=trace,
        )

    def _time(self, index: int) -> dt.datetime:
        """Return the row's time, or that of the nearest row that has one."""
        near = (*range(index, -1, -1),) if self.rows[index].time is None else (index,)
        times = (
            self.rows[place].time for places in (near, range(len(self.rows))) for place in places
        )
        return next(filter(None, times))

    def _unsteadiness(self, found: Analysis, shape: Shape) -> Finding:
        times = _TIMES_IN_A_BATH if shape == "bath" else 1.0
        size_mk, key = found.steadiest_mk, "logs.no_steady_part"
        wider = max(
            (found.range_mk, "logs.unsteady_window"), (found.other_level_mk, "logs.two_levels")
        )
        if self.is_prt:  # one limit serves for all, in a cell or in a bath
            (size_mk, key), times = max((size_mk, key), wider, (found.drift_mk, "logs.drifts")), 1.0
        elif wider[0] > _TIMES_ACROSS_WINDOW * size_mk:
            (size_mk, key), times = wider, times * _TIMES_ACROSS_WINDOW
        values = {"point": self.point, "serial": self.series.entry.serial}
        return Finding(
            kind="unsteady-log",
            says=message(key, mk=significant(size_mk, 2), **values),
            size=size_mk,
            holds=beyond(_LIMIT, self.point, times=times),
            place=value_cell(self.rows[found.window.start]),
        )
