"""A PRT as it was received, beside itself as left at the same temperatures."""

import re
from collections.abc import Iterator

from sprtcal.reduction.measure.series import VisitSeries
from sprtcal.reduction.model import ReceivedPoint, Reduction
from sprtcal.reduction.prt.fitting import SAME_POINT_K
from sprtcal.reduction.prt.points import celsius_name, point_of, resistance_near
from sprtcal.reduction.prt.tolerances import error_mk
from sprtcal.reduction.scale import MK_PER_K
from sprtcal.runs.values.point_names import named_temperature_k
from sprtcal.text import message

_SAYS_LEFT = re.compile(r"\bleft\b|交付", re.IGNORECASE)


def refuse_lost_stages(reduction: Reduction, series: VisitSeries) -> None:
    """Refuse a stage that is meant as the result, or a later one that nothing has replaced."""
    staged = [(place, m) for place, m in enumerate(reduction.measurements) if m.stage]
    for place, m in staged:
        is_unseen = m.stage != staged[0][1].stage and not resistance_near(reduction, m.actual_t90_k)
        if is_unseen or _SAYS_LEFT.search(m.stage):
            cause = message("prt.stage_left_out", stage=m.stage, where=celsius_name(m.actual_t90_k))
            series.findings.error(series.samples[place].visit.first.at("stage"), cause)
            return


def received_points(reduction: Reduction) -> Iterator[ReceivedPoint]:
    """Yield each measurement of the first stage. `reduction` has its points and changes."""
    prt = reduction.prt
    assert prt
    first = next((m.stage for m in reduction.measurements if m.stage), None)
    for place, m in enumerate(reduction.measurements):
        if m.stage != first:
            continue
        then = point_of(place, m, prt.basis, prt.nominal_ohm, prt.tolerance, None)
        left_ohm, ohm_per_k = resistance_near(reduction, then.t90_k) or (None, then.ohm_per_k)
        shift_mk = left_ohm and (left_ohm - then.resistance_ohm) / ohm_per_k * MK_PER_K
        since_mk = (
            change.change_mk - shift_mk
            for change in reduction.changes
            if shift_mk is not None
            and abs((named_temperature_k(change.point) or 0.0) - then.t90_k) <= SAME_POINT_K
        )
        yield ReceivedPoint(
            measurement=place,
            stage=m.stage,
            t90_k=then.t90_k,
            resistance_ohm=then.resistance_ohm,
            error_mk=then.error_mk,
            tolerance_mk=then.tolerance_mk,
            as_left_ohm=left_ohm,
            as_left_error_mk=left_ohm and error_mk(left_ohm, then.t90_k, prt.nominal_ohm),
            shift_mk=shift_mk,
            change_mk=next(since_mk, None),
        )
