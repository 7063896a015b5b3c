"""Whether an SPRT's run has all the points that its certificate needs."""

from collections.abc import Collection, Iterator

from sprtcal.acceptance.model import Check
from sprtcal.acceptance.rule import Rule
from sprtcal.its90.internal import SUBRANGES
from sprtcal.reduction.calibrate.fits import points_for
from sprtcal.reduction.model import Reduction
from sprtcal.reduction.scale import CHECK, NITROGEN, WATER
from sprtcal.text import Message, message

_NITROGEN_BATH_K = (73.0, 80.0)


def points_measured(reduction: Reduction, rule: Rule) -> list[Check]:
    """Something is certified, its points are there, and no point is wholly excluded."""
    gaps = list(_gaps(reduction))
    if rule.limit("water_before_and_after") and not reduction.points_only:
        gaps += _water_gaps(reduction)
    if gaps:
        missing = message("acceptance.missing", gaps=gaps)
        if hint := _nitrogen_hint(reduction):
            missing = message("gaps.with_hint", missing=missing, hint=hint)
        return [rule.ends("repeat", missing)]
    return [rule.ends("pass")]


def _gaps(reduction: Reduction) -> Iterator[Message]:
    measured = {m.point for m in reduction.measurements if not m.stage}
    excluded = [row.point for row in reduction.exclusions if row.point not in measured]
    needed = [point for number in reduction.subranges for point in points_for(number, measured)]
    if not reduction.calibrations or (reduction.points_only and not measured):
        needed.append(WATER)
    for point in dict.fromkeys((*needed, *excluded)):
        if point not in measured:
            key = "acceptance.gap_excluded" if point in excluded else "acceptance.gap_point"
            yield message(key, point=point)
    if not reduction.subranges and not reduction.points_only:
        yield _gap_of_subrange(measured)


def _gap_of_subrange(measured: Collection[str]) -> Message:
    """Name the fewest points that would complete a subrange with those that were measured."""
    begun = [points_for(number, measured) for number in SUBRANGES]
    lacking = [
        tuple(point for point in points if point not in measured)
        for points in begun
        if any(point in measured for point in points)
    ]
    fewest = [points for points in lacking if len(points) == min(map(len, lacking))]
    if not fewest:
        return message("acceptance.gap_subrange")
    first, *others = ("+".join(points) for points in dict.fromkeys(fewest))
    choice: Message | str = first
    for other in others:
        choice = message("gaps.either", one=choice, other=other)
    return message("gaps.subrange", points=choice)


def _nitrogen_hint(reduction: Reduction) -> Message | str:
    """A bath of nitrogen may be some kelvin from its boiling point at one atmosphere."""
    measured = {m.point for m in reduction.measurements}
    low_k, high_k = _NITROGEN_BATH_K
    for m in reduction.measurements if measured.isdisjoint(("Ar", NITROGEN)) else ():
        if m.point == CHECK and low_k <= m.actual_t90_k <= high_k:
            return message("gaps.nitrogen", kelvin=f"{m.actual_t90_k:.2f}")
    return ""


def _water_gaps(reduction: Reduction) -> Iterator[Message]:
    used = [m for m in reduction.measurements if not m.stage]
    water = [place for place, m in enumerate(used) if m.point == WATER and not m.finished_w]
    if 0 not in water:
        yield message("acceptance.gap_water_before")
    if len(used) - 1 not in water or len(used) == 1:
        yield message("acceptance.gap_water_after")
    if any(used[place].depth_m is None for place in water[:1] + water[-1:]):
        yield message("acceptance.gap_water_depth")
