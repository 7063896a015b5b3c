"""A comparison's temperature against time, as its references' logs give it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sprtcal.reduction.logs.model import TimeSeries
from sprtcal.reduction.logs.noise import Floats
from sprtcal.reduction.measure.levels import level_numbers, weighted_mean
from sprtcal.reduction.measure.references import ReferenceThermometer, reading_moved
from sprtcal.reduction.measure.series import Sample, VisitSeries
from sprtcal.reduction.model import ReferenceReading
from sprtcal.reduction.scale import MK_PER_K, WATER

_STEP = 1e-7  # in W, for the slope of a curve
_FEWEST_SHARED = 10  # readings; with fewer, the logs were not taken side by side


@dataclass(frozen=True, slots=True)
class _Witness:
    """One reference on one visit. `track` is its resistance, from that of `reading`."""

    reference: ReferenceThermometer
    reading: ReferenceReading
    track: TimeSeries
    is_steady: bool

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
    witnesses = [_witness(*pair) for pair in _samples_beside(sample, references)]
    return Bath(tuple(filter(None, witnesses))) if witnesses and all(witnesses) else None


def at_same_times(
    series: VisitSeries, references: Sequence[ReferenceThermometer]
) -> list[ReferenceThermometer]:
    """Return the references as they read at the times of the readings that `series` uses.

    One that was not read at those times keeps its own mean, and so its own log must be steady.
    """
    moved = {each.series.entry.serial: dict(each.readings) for each in references}
    for sample in series.samples:
        if (bath := bath_beside(sample, references)) and (
            seconds := _times(sample, bath)
        ) is not None:
            for each in bath.witnesses:
                visit = (sample.visit.point, sample.number)
                moved[each.reading.serial][visit] = each.reading_at(seconds)
        else:
            logs = (theirs.log for _, theirs in _samples_beside(sample, references))
            series.observed.extend(log.unsteadiness for log in logs if log)
    water = (s for each in references for s in each.series.samples if s.visit.point == WATER)
    series.observed.extend(sample.log.unsteadiness for sample in water if sample.log)
    return [replace(each, readings=moved[each.series.entry.serial]) for each in references]


def _times(sample: Sample, bath: Bath) -> Floats | None:
    """Return when the references are to be taken, unless their means will do, or must."""
    if sample.seconds is None or (sample.log and sample.log.follows_references):
        return sample.seconds
    all_counts = bath.is_steady and (sample.log is None or sample.log.is_steady)
    covered = bath.overlap(np.sort(sample.seconds), None) == slice(0, sample.seconds.size)
    return sample.seconds if covered and not all_counts else None


def _witness(reference: ReferenceThermometer, sample: Sample) -> _Witness | None:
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
    return _Witness(
        reference,
        reference.readings[sample.visit.point, sample.number],
        TimeSeries(track.seconds, track.values - mean_ohm),
        is_steady=log is None or log.is_steady,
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
