"""How the readings of one measurement scatter, the references' too."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sprtcal.cvd import IEC_60751
from sprtcal.its90.internal import Floats
from sprtcal.reduction.model import Level, Measurement, PrtPoint, ReferenceReading
from sprtcal.reduction.prt.fitting import SAME_POINT_K
from sprtcal.reduction.scale import MK_PER_K, wr, wr_slope
from sprtcal.runs.model import Reading


class Scatter(NamedTuple):
    """One thermometer's readings at its lowest current, and what an ohm does to the point."""

    level: Level
    mk_per_ohm: float
    first: Reading
    reference: str = ""

    @property
    def off_mk(self) -> Floats:
        """How far each reading lies from their mean."""
        ohms = self.level.readings.read_ohm + self.level.readings.drift_ohm
        return np.asarray((ohms - ohms.mean()) * self.mk_per_ohm)


def scatters(point: PrtPoint, measurement: Measurement) -> Iterator[Scatter]:
    """Yield the thermometer's own, and then that of each reference that was read apart from it.

    A reference in the same rows saw the same swings of the bath, which are taken out of the first.
    """
    own = Scatter(measurement.levels[0], MK_PER_K / point.ohm_per_k, measurement.rows[0])
    references = measurement.references if measurement.temperature_source == "references" else ()
    apart = []
    for reference in references:
        if reference.level is None:
            continue
        share = _mk_per_ohm(reference) / len(references)
        theirs = Scatter(reference.level, share, reference.rows[0], reference.serial)
        is_one_bath = np.ptp(theirs.off_mk) * len(references) <= SAME_POINT_K * MK_PER_K
        if is_one_bath and _in_the_same_rows(measurement, reference, theirs.level):
            own = own._replace(level=_less(own.level, theirs.off_mk / own.mk_per_ohm))
        else:
            apart.append(theirs)
    yield from (own, *apart)


def _mk_per_ohm(reference: ReferenceReading) -> float:
    t90_k = reference.t90_k
    if reference.subrange is None:
        ohm = IEC_60751.resistance(t90_k, extrapolate=True)
        kelvin = float(ohm / IEC_60751.slope(t90_k, extrapolate=True))
    else:
        kelvin = wr(t90_k) / wr_slope(t90_k)
    return kelvin * MK_PER_K / reference.resistance_ohm


def _in_the_same_rows(measurement: Measurement, reference: ReferenceReading, theirs: Level) -> bool:
    """A log's drift is cancelled already, and a row that is a mean has a scatter of its own."""
    own = measurement.levels[0]
    if own.effective_n or theirs.effective_n or own.n < 2:
        return False
    return own.n == theirs.n == len(own.readings) == len(theirs.readings) and (
        [row.at("point") for row in measurement.rows] == [row.at("point") for row in reference.rows]
    )


def _less(level: Level, bath_ohm: Floats) -> Level:
    readings = replace(level.readings, drift_ohm=level.readings.drift_ohm - bath_ohm)
    variance = float((readings.read_ohm + readings.drift_ohm).var(ddof=1))
    return replace(level, readings=readings, std_dev_ohm=math.sqrt(variance))
