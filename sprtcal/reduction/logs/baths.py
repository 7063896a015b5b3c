"""A comparison's temperature against time, as its references' logs give it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sprtcal.its90.internal import TPW_K
from sprtcal.reduction.finding import Finding, beyond
from sprtcal.reduction.logs.clock import pairings_s
from sprtcal.reduction.logs.dwells import unused_dwells
from sprtcal.reduction.logs.model import TimeSeries
from sprtcal.reduction.logs.noise import Floats
from sprtcal.reduction.measure.levels import level_numbers, weighted_mean
from sprtcal.reduction.measure.references import ReferenceThermometer, reading_moved
from sprtcal.reduction.measure.series import Sample, VisitSeries
from sprtcal.reduction.model import ReferenceReading
from sprtcal.reduction.scale import MK_PER_K, WATER, as_millikelvin, wr, wr_slope
from sprtcal.runs.long_readings import stating
from sprtcal.text import message
from sprtcal.text.numbers import decimals

_STEP = 1e-7  # in W, for the slope of a curve
_FEWEST_SHARED = 10  # readings; with fewer, the logs were not taken side by side
_RAMP_MK = 50.0  # a reference that moves so much more than a thermometer is not beside it
_ROOT_3 = math.sqrt(3)


@dataclass(frozen=True, slots=True)
class _Witness:
    """One reference on one visit.

    `track` is its resistance, from that of `reading`, on the clock of the thermometer beside it.
    """

    reference: ReferenceThermometer
    sample: Sample
    reading: ReferenceReading
    track: TimeSeries
    is_steady: bool
    shift_s: float  # of its own seconds from those of `track`
    other_shifts_s: Sequence[float]  # what its clock would allow as well, from `shift_s`

    def offsets_ohm(self, seconds: Floats) -> Floats:
        return np.interp(seconds, self.track.seconds, self.track.values)

    def reading_at(self, seconds: Floats) -> ReferenceReading:
        offset_ohm = float(self.offsets_ohm(seconds).mean())
        return reading_moved(self.reference.series.entry, self.reading, offset_ohm)

    def offsets_mk(self, seconds: Floats) -> Floats:
        step_ohm = self.reading.r_tpw_ohm * _STEP
        stepped = reading_moved(self.reference.series.entry, self.reading, step_ohm)
        return (
            self.offsets_ohm(seconds) * (stepped.t90_k - self.reading.t90_k) * MK_PER_K / step_ohm
        )

    def other_pairings_mk(self, seconds: Floats, *, follows: bool) -> float:
        """Return how differently it would read at these times, if its clock stood otherwise."""
        taken_mk, sizes_mk = self.offsets_mk(seconds) * follows, [0.0]
        for moved in (seconds + shift_s for shift_s in self.other_shifts_s):
            covered = (moved >= self.track.seconds[0]) & (moved <= self.track.seconds[-1])
            if covered.sum() < min(seconds.size, _FEWEST_SHARED):  # it would keep its own mean
                sizes_mk.append(abs(float(taken_mk.mean())))
                continue
            other_mk = self.offsets_mk(moved[covered])
            if np.ptp(np.percentile(other_mk, (5, 95))) < np.ptp(taken_mk) + _RAMP_MK:
                sizes_mk.append(abs(float(np.median(other_mk - taken_mk[covered]))))
        return max(sizes_mk)


@dataclass(frozen=True, slots=True)
class Bath:
    """The references beside one sample, all with timed readings."""

    witnesses: tuple[_Witness, ...]

    @property
    def t90_k(self) -> float:
        """Roughly the temperature."""
        return self.witnesses[0].reading.t90_k

    @property
    def is_steady(self) -> bool:
        """Whether all of every reference's readings count."""
        return all(witness.is_steady for witness in self.witnesses)

    def offsets_mk(self, seconds: Floats) -> Floats:
        """Return the references' mean temperature at each time, from an arbitrary zero."""
        return np.asarray(np.mean([w.offsets_mk(seconds) for w in self.witnesses], axis=0))

    def overlap(self, seconds: Floats, within: slice | None) -> slice | None:
        """Return the times that every reference's log covers, if there are enough."""
        start, stop, _ = (within or slice(None)).indices(seconds.size)
        fewest = min(stop - start, _FEWEST_SHARED)
        for witness in self.witnesses:
            theirs = witness.track.seconds
            interval_s = float(np.median(np.diff(theirs)))  # a scanner reads its channels in turn
            start = max(start, int(np.searchsorted(seconds, theirs[0] - interval_s)))
            stop = min(stop, int(np.searchsorted(seconds, theirs[-1] + interval_s, "right")))
        return slice(start, stop) if stop - start >= fewest else None


def bath_beside(sample: Sample, references: Sequence[ReferenceThermometer]) -> Bath | None:
    """Return the references of the sample's visit, if there are any and they all have times."""
    witnesses = [_witness(*pair, sample) for pair in _samples_beside(sample, references)]
    return Bath(tuple(filter(None, witnesses))) if witnesses and all(witnesses) else None


def at_same_times(
    series: VisitSeries, references: Sequence[ReferenceThermometer]
) -> list[ReferenceThermometer]:
    """Return the references as they read at the times of the readings that `series` uses.

    One that was not read at those times keeps its own mean, and so its own log must be steady.
    What the logs leave open of the temperature goes with each reading, for the budget.
    """
    moved = {each.series.entry.serial: dict(each.readings) for each in references}
    for sample in series.samples:
        visit, bath = (sample.visit.point, sample.number), bath_beside(sample, references)
        seconds = _times(sample, bath) if bath else None
        typed_k, read_k = sample.visit.typed("temperature_k"), []
        for place, (reference, theirs) in enumerate(_samples_beside(sample, references)):
            reading = reference.readings[visit]
            open_mk = [_water_uncertainty_mk(reference, reading)]
            if bath and seconds is not None:
                reading = bath.witnesses[place].reading_at(seconds)
            elif theirs.log:
                series.observed.append(theirs.log.unsteadiness)
                series.observed.extend(unused_dwells(theirs, reference.series, [reading.t90_k]))
                open_mk.append(theirs.log.window.slope_uncertainty_mk)
            if bath and not typed_k:
                doubt = _mistimed(sample, bath.witnesses[place], follows=seconds is not None)
                series.observed.extend(doubt)
                open_mk += (each.size / _ROOT_3 for each in doubt)
            read_k.append(reading.t90_k)
            moved[reading.serial][visit] = replace(reading, log_uncertainty_mk=math.hypot(*open_mk))
        series.observed.extend(unused_dwells(sample, series, typed_k or read_k))
    water = (s for each in references for s in each.series.samples if s.visit.point == WATER)
    series.observed.extend(sample.log.unsteadiness for sample in water if sample.log)
    return [replace(each, readings=moved[each.series.entry.serial]) for each in references]


def _water_uncertainty_mk(reference: ReferenceThermometer, reading: ReferenceReading) -> float:
    """Return what the slope of its logs at the water point does to a reference's reading."""
    water = (s.log for s in reference.series.samples if s.visit.point == WATER)
    mk = max((log.window.slope_uncertainty_mk for log in water if log), default=0.0)
    change_in_w = mk / MK_PER_K * wr_slope(TPW_K) * wr(reading.t90_k)
    return as_millikelvin(change_in_w, reading.t90_k) if reading.water_cells else 0.0


def _mistimed(sample: Sample, witness: _Witness, *, follows: bool) -> list[Finding]:
    """Return how far the bath may have moved between a thermometer's times and a reference's."""
    theirs = witness.sample
    if sample.seconds is None or theirs.seconds is None or not (sample.clock and theirs.clock):
        return []
    values: dict[str, object] = {
        "serial": sample.visit.first.serial,
        "reference": witness.reading.serial,
        "point": sample.visit.point,
    }
    unclear = [each for each in (sample, theirs) if each.clock and not each.clock.has_offset]
    if size_mk := witness.other_pairings_mk(sample.seconds, follows=follows):
        key = "logs.local_time" if sample.clock.in_utc or theirs.clock.in_utc else "logs.hour_twice"
        cells = [stating(each.visit.rows, "time")[0].at("time").cell for each in unclear]
        says = message(key, mk=decimals(size_mk, 1), cells=cells, **values)
    elif sample.log and theirs.log and not follows:
        hours = abs(sample.seconds.mean() + witness.shift_s - theirs.seconds.mean()) / 3600
        size_mk = float(hours * min(sample.log.drift_mk_h, theirs.log.drift_mk_h))
        values |= {"mk": decimals(size_mk, 1), "minutes": decimals(hours * 60, 0)}
        says = message("logs.read_apart", **values)
    else:
        return []
    place = stating((*unclear, sample)[0].visit.rows, "time")[0].at("time")
    holds = beyond("max_set_point_mk")
    return [Finding(kind="log-times", says=says, size=size_mk, holds=holds, place=place)]


def _times(sample: Sample, bath: Bath) -> Floats | None:
    """Return when the references are to be taken, unless their means will do, or must."""
    if sample.seconds is None or (sample.log and sample.log.follows_references):
        return sample.seconds
    all_counts = bath.is_steady and (sample.log is None or sample.log.is_steady)
    covered = bath.overlap(np.sort(sample.seconds), None) == slice(0, sample.seconds.size)
    return sample.seconds if covered and not all_counts else None


def _witness(reference: ReferenceThermometer, sample: Sample, beside: Sample) -> _Witness | None:
    seconds, readings, log = sample.seconds, sample.readings, sample.log
    if seconds is None:
        return None
    lowest = np.flatnonzero(level_numbers(readings.current_ma)[0] == 0)
    if log is None:
        rows = lowest[np.argsort(seconds[lowest])]
        track = TimeSeries(seconds[rows], readings.read_ohm[rows])
    else:
        typed = (log.track.seconds >= seconds[0]) & (log.track.seconds <= seconds[-1])
        inside = typed | (not log.window.typed)
        track = TimeSeries(log.track.seconds[inside], log.track.values[inside])
    if not np.ptp(track.seconds):
        return None
    mean_ohm = weighted_mean((readings.read_ohm + readings.drift_ohm)[lowest], readings.n[lowest])
    shift_s, *others_s = (
        pairings_s(beside.clock, sample.clock) if beside.clock and sample.clock else [0.0]
    )
    return _Witness(
        reference,
        sample,
        reference.readings[sample.visit.point, sample.number],
        TimeSeries(track.seconds - shift_s, track.values - mean_ohm),
        is_steady=log is None or log.is_steady,
        shift_s=shift_s,
        other_shifts_s=[each - shift_s for each in others_s],
    )


def _samples_beside(
    sample: Sample, references: Sequence[ReferenceThermometer]
) -> list[tuple[ReferenceThermometer, Sample]]:
    visit = (sample.visit.point, sample.number)
    return [
        (reference, theirs)
        for reference in references
        if visit[0] != WATER and visit in reference.readings
        for theirs in reference.series.samples
        if (theirs.visit.point, theirs.number) == visit
    ]
