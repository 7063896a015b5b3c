"""Refusing rows that cannot be what they are labelled: the wrong point, or the wrong serial."""

import itertools
import math
from collections.abc import Sequence

from sprtcal.its90.internal import FAR_FROM_WR, FIXED_POINTS
from sprtcal.reduction.measure.series import Sample, VisitSeries
from sprtcal.reduction.measure.visits import value_cell
from sprtcal.reduction.scale import WATER, nominal_k, wr
from sprtcal.sheets.names import nearest
from sprtcal.text import Message, message
from sprtcal.text.numbers import significant

_NITROGEN_K = 77.355  # the normal boiling point; only to tell whether a row can be N2 at all
_CLEARLY_WARMER_K = 1.0
_SAME_R_TPW = 1e-4  # 25 mK: closer than two thermometers are, but for chance


def refuse_wrong_points(series: VisitSeries, t90_k: Sequence[float | None]) -> None:
    """Refuse a W far from Wr, and ratios out of order. `t90_k` is each sample's, where known."""
    r_tpw_ohm = series.rough_r_tpw_ohm
    if r_tpw_ohm is None:
        return
    labelled_k = [
        _NITROGEN_K if sample.visit.point == "N2" else nominal_k(sample.visit.point)
        for sample in series.samples
    ]
    for sample, *temperatures_k in zip(series.samples, labelled_k, t90_k, strict=True):
        _refuse_far_ratio(series, sample, r_tpw_ohm, temperatures_k)
    for temperatures_k in (labelled_k, list(t90_k)):
        if not series.findings.problems:
            _refuse_disorder(series, r_tpw_ohm, temperatures_k)


def refuse_stray_serials(all_series: Sequence[VisitSeries]) -> None:
    """Refuse an unlisted serial whose few rows seem to be missing from a similar serial."""
    for series in all_series:
        if series.entry.listed or not series.visits:
            continue
        likely = [other.entry.serial for other in all_series if _could_own(other, series)]
        if meant := nearest(series.entry.serial, likely, likeness=0.5):
            cause = message("reduction.stray_serial", serial=series.entry.serial, meant=meant)
            series.findings.error(series.visits[0].first.at("serial"), cause)


def looks_like(w: float) -> Message:
    """Return a sentence naming the point whose Wr is nearest to `w`, if any is near."""
    ratios = {point.name: wr(point.t90_k) for point in FIXED_POINTS.values()}
    name = min(ratios, key=lambda name: abs(math.log(ratios[name] / max(w, 1e-9))))
    if abs(w - ratios[name]) > FAR_FROM_WR:
        return message("reduction.looks_like_nothing")
    return message("reduction.looks_like", point=name)


def _could_own(owner: VisitSeries, stray: VisitSeries) -> bool:
    """Whether `stray` has no water point of its own, or a lesser share of `owner`'s."""
    if owner is stray or owner.rough_r_tpw_ohm is None:
        return False
    if stray.rough_r_tpw_ohm is None:
        return not stray.visit_counts[WATER]
    same_r_tpw = math.isclose(stray.rough_r_tpw_ohm, owner.rough_r_tpw_ohm, rel_tol=_SAME_R_TPW)
    shared_points = (set(stray.visit_counts) & set(owner.visit_counts)) - {WATER}
    return same_r_tpw and not shared_points and len(stray.visits) < len(owner.visits)


def _refuse_far_ratio(
    series: VisitSeries, sample: Sample, r_tpw_ohm: float, temperatures_k: Sequence[float | None]
) -> None:
    ratios = sample.readings.read_ohm / r_tpw_ohm
    for t90_k in filter(None, temperatures_k):
        worst = int(abs(ratios - wr(t90_k)).argmax())
        w = float(ratios[worst])
        if abs(w - wr(t90_k)) > FAR_FROM_WR:
            cause = message(
                "reduction.far_from_wr",
                point=sample.visit.point,
                w=significant(w, 5),
                kelvin=f"{t90_k:.7g}",
                wr=significant(wr(t90_k), 5),
                likeness=looks_like(w),
            )
            series.findings.error(value_cell(sample.visit.kept[worst]), cause)
            return


def _refuse_disorder(
    series: VisitSeries, r_tpw_ohm: float, temperatures_k: Sequence[float | None]
) -> None:
    known = [(t90_k, s) for t90_k, s in zip(temperatures_k, series.samples, strict=True) if t90_k]
    known.sort(key=lambda pair: (pair[0], pair[1].typical_ohm))
    for (colder_k, colder), (warmer_k, warmer) in itertools.pairwise(known):
        if warmer_k - colder_k > _CLEARLY_WARMER_K and warmer.typical_ohm <= colder.typical_ohm:
            for sample, other in ((colder, warmer), (warmer, colder)):
                w = sample.typical_ohm / r_tpw_ohm
                cause = message(
                    "reduction.out_of_order",
                    point=sample.visit.point,
                    w=significant(w, 5),
                    other=other.visit.point,
                    other_w=significant(other.typical_ohm / r_tpw_ohm, 5),
                    likeness=looks_like(w),
                )
                series.findings.error(value_cell(sample.visit.first), cause)
