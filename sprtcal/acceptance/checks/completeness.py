"""Whether the run holds all that the certificate will rest on."""

from collections.abc import Iterator

from sprtcal.acceptance.model import Check
from sprtcal.acceptance.rule import Rule
from sprtcal.reduction.fits import points_for
from sprtcal.reduction.model import Reduction
from sprtcal.reduction.scale import WATER
from sprtcal.text import Message, message


def points_measured(reduction: Reduction, rule: Rule) -> list[Check]:
    """Something is certified, its points are there, and no point is wholly excluded."""
    gaps = list(_gaps(reduction))
    if rule.limit("water_before_and_after"):
        gaps += _water_gaps(reduction)
    if gaps:
        return [rule.ends("repeat", message("acceptance.missing", gaps=gaps))]
    return [rule.ends("pass")]


def _gaps(reduction: Reduction) -> Iterator[Message]:
    measured = {m.point for m in reduction.measurements if not m.stage}
    excluded = [row.point for row in reduction.exclusions if row.point not in measured]
    needed = [point for number in reduction.subranges for point in points_for(number, measured)]
    if not reduction.calibrations:
        needed.append(WATER)
    for point in dict.fromkeys((*needed, *excluded)):
        if point not in measured:
            key = "acceptance.gap_excluded" if point in excluded else "acceptance.gap_point"
            yield message(key, point=point)
    if not reduction.subranges:
        yield message("acceptance.gap_subrange")


def _water_gaps(reduction: Reduction) -> Iterator[Message]:
    used = [m for m in reduction.measurements if not m.stage]
    water = [place for place, m in enumerate(used) if m.point == WATER and not m.finished_w]
    if 0 not in water:
        yield message("acceptance.gap_water_before")
    if len(used) - 1 not in water or len(used) == 1:
        yield message("acceptance.gap_water_after")
    if any(used[place].depth_m is None for place in water[:1] + water[-1:]):
        yield message("acceptance.gap_water_depth")
