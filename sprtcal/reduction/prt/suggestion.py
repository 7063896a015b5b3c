"""Telling when a run under an SPRT's procedure was meant for the PRT procedure."""

from collections.abc import Sequence

from sprtcal.reduction.measure.series import VisitSeries
from sprtcal.reduction.model import Measurement
from sprtcal.reduction.scale import CHECK, WATER, covers, wr

_INDUSTRIAL = (0.95, 0.995)  # (W − 1)/(Wr − 1): 0.98 for a Pt100, and over 0.9994 for an SPRT
_AWAY_FROM_WATER = 0.02  # in W


def is_industrial(series: VisitSeries, t90_k: Sequence[float | None]) -> bool:
    """Tell whether every ratio is that of a Pt100's platinum. `t90_k` is each sample's."""
    shares = [
        (sample.typical_ohm / series.rough_r_tpw_ohm - 1) / (wr(known_k) - 1)
        for sample, known_k in zip(series.samples, t90_k, strict=True)
        if known_k and series.rough_r_tpw_ohm and abs(wr(known_k) - 1) > _AWAY_FROM_WATER
    ]
    return len(shares) > 1 and all(_INDUSTRIAL[0] <= share <= _INDUSTRIAL[1] for share in shares)


def fit_no_subrange(measurements: Sequence[Measurement], subranges: Sequence[int]) -> bool:
    """Tell whether the baths that no certified subrange covers outnumber the fixed points."""
    used = [each for each in measurements if each.point != WATER]
    baths = [
        m
        for m in used
        if m.point == CHECK and not any(covers(n, m.actual_t90_k) for n in subranges)
    ]
    return len(baths) > (len({m.point for m in used} - {CHECK}) if subranges else 0)
