"""Whether a thermometer arrived within the limit on its change. The verdict is of it as left."""

from collections.abc import Sequence
from typing import NamedTuple

from sprtcal.acceptance.model import Check
from sprtcal.acceptance.rule import is_within
from sprtcal.errors import Caution, caution
from sprtcal.reduction.model import ReceivedPoint, Reduction, StagedPoint
from sprtcal.reduction.prt.points import celsius_name
from sprtcal.reduction.scale import WATER
from sprtcal.text import message


class Excess(NamedTuple):
    """A change, as received, that is beyond its limit; or a PRT's error, beyond its tolerance."""

    point: str
    change_mk: float
    limit_mk: float
    sentence: str = "arrival.excess"


def as_received(reduction: Reduction) -> list[StagedPoint]:
    """Return the points as received. A result of release 0.1.0 has only its R(TPW)."""
    if (stability := reduction.stability) is None:
        return []
    water = StagedPoint(
        point=WATER,
        stage=stability.stages[0].stage,
        measurement=0,
        as_received=True,
        value=stability.as_received_r_tpw_ohm,
        as_left=next(
            (c.r_tpw_ohm for c in reduction.calibrations if c.basis == stability.basis), None
        ),
        change_mk=stability.as_received_change_mk,
    )
    return [point for point in stability.points if point.as_received] or [water]


def change_limit_mk(checks: Sequence[Check], point: str) -> float | None:
    """Return the limit on the change at a point: its own, or the one that all points share."""
    limits = {check.point: check.upper for check in checks if check.id == "previous"}
    shared = set(limits.values())
    return limits.get(point, shared.pop() if len(shared) == 1 else None)


def is_out_of_tolerance(point: ReceivedPoint) -> bool:
    """Return whether a PRT's error, as received, is beyond the tolerance itself."""
    limit_mk = point.tolerance_mk
    return bool(point.error_mk and limit_mk and not is_within(point.error_mk, -limit_mk, limit_mk))


def excesses_on_arrival(reduction: Reduction, checks: Sequence[Check]) -> list[Excess]:
    """Return each point at which the thermometer had moved too far when it was received."""
    if reduction.prt:
        return [
            Excess(celsius_name(p.t90_k), p.error_mk, round(p.tolerance_mk, 2), "arrival.outside")
            for p in filter(is_out_of_tolerance, reduction.prt.as_received)
            if p.error_mk and p.tolerance_mk
        ]
    return [
        Excess(each.point, each.change_mk, limit_mk)
        for each in as_received(reduction)
        if each.change_mk is not None
        and (limit_mk := change_limit_mk(checks, each.point))
        and not is_within(each.change_mk, -limit_mk, limit_mk)
    ]


def arrival_warnings(reduction: Reduction, checks: Sequence[Check]) -> list[Caution]:
    """Return a warning of each such excess, so that the lab can tell the owner."""
    return [
        caution(
            "as-received",
            message(sentence, point=point, change=f"{mk:+.2f}", limit=f"{limit_mk:g}"),
        )
        for point, mk, limit_mk, sentence in excesses_on_arrival(reduction, checks)
    ]
