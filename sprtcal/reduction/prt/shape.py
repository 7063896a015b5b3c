"""What an equation cannot follow: platinum obeys neither form exactly, but lies between them."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from sprtcal import its90
from sprtcal._least_squares import pseudo_inverse
from sprtcal.cvd import IEC_60751
from sprtcal.cvd.internal import HIGHEST_K, LOWEST_K, coefficient_count, terms
from sprtcal.its90.internal import Floats
from sprtcal.reduction.model import CurveUncertainty
from sprtcal.reduction.prt.fitting import Points, Solution, lacking, solve
from sprtcal.reduction.scale import MK_PER_K
from sprtcal.sheets.findings import Findings
from sprtcal.text import message
from sprtcal.text.numbers import significant

_STEPS = 201
_WITHOUT_U_MK = 20.0  # stands for U where none was evaluated
# How far δ and β may lie from IEC 60751's 1.50 and 0.11. PTB's specimen Pt100 has δ = 1.68.
_DELTA_SPREAD, _BETA_SPREAD = 0.25, 0.25


class Bend(NamedTuple):
    """How far a fitted term bends the curve away from the shape that all platinum has."""

    side: Literal["warm", "cold"]  # B bends its middle, and C its cold end
    t90_k: float
    size_mk: float
    natural_mk: float  # as much as real thermometers differ
    gains: Floats  # per mK at each point


def within_cvd(points: Points) -> bool:
    """Return whether the Callendar–Van Dusen equation reaches all the points."""
    return bool(points.t90_k.min() >= LOWEST_K and points.t90_k.max() <= HIGHEST_K)


def bends(points: Points) -> Iterator[Bend]:
    """Yield what B and C say of the points. R0 and α differ freely among PRTs, but these do not."""
    t90_k = points.t90_k
    if lacking("CVD", points) or not within_cvd(points):
        return
    count, low_k, high_k = coefficient_count(t90_k), float(t90_k.min()), float(t90_k.max())
    solver = pseudo_inverse(terms(t90_k, count))
    nominal_ohm, slopes = IEC_60751.resistance(t90_k), IEC_60751.slope(t90_k)

    def like_a_pt100(ohm: Floats) -> Floats:
        """Return the errors in mK that are left when R0 and the slope are made the nominal ones."""
        gain, offset = np.polyfit(nominal_ohm, ohm, 1)
        return np.asarray(((ohm - offset) / gain - nominal_ohm) / slopes * MK_PER_K)

    if np.polyfit(nominal_ohm, points.ohm, 1)[0] <= 0:
        return
    own_mk, pure_mk = like_a_pt100(points.ohm), like_a_pt100(its90.reference_ratio(t90_k))
    places: list[tuple[Literal["warm", "cold"], float, float, float]] = [
        ("warm", (low_k + high_k) / 2, -(((high_k - low_k) / 2) ** 2), _DELTA_SPREAD / 1e4),
        ("cold", low_k, float(terms(np.array([low_k]), 4)[0, 3]), _BETA_SPREAD / 1e8),
    ]
    for row, (side, at_k, term, spread) in zip(solver[2:], places, strict=False):
        in_kelvin = term / float(IEC_60751.slope(at_k))
        gains = row * slopes * in_kelvin
        natural_mk = abs(spread * IEC_60751.alpha * IEC_60751.r0_ohm * in_kelvin) * MK_PER_K
        yield Bend(side, at_k, float(gains @ own_mk), natural_mk + abs(gains @ pure_mk), gains)


def of_other_form(solution: Solution, points: Points) -> Solution | None:
    """Fit the same form, at the same temperatures, to a thermometer that obeys the other form."""
    if solution.record.form == "CVD":
        return solve("CVD", points._replace(ohm=its90.reference_ratio(points.t90_k)))
    if not within_cvd(points):
        return None
    return solve("ITS-90", points._replace(ohm=IEC_60751.resistance(points.t90_k)))


def weighed_against(
    of_scale: Solution, steps: Sequence[CurveUncertainty], findings: Findings
) -> float:
    """Return how far CVD misses the reference function, and warn if that exceeds U anywhere."""
    t90_k = np.linspace(of_scale.record.low_k, of_scale.record.high_k, _STEPS)
    missed = its90.reference_ratio(t90_k) - of_scale.curve.resistance(t90_k)
    missed_mk = np.abs(missed / its90.reference_slope(t90_k)) * MK_PER_K
    knots_k, knots_mk = np.array(
        [(s.t90_k, s.expanded_mk) for s in steps] or [(0, _WITHOUT_U_MK)]
    ).T
    if (missed_mk > np.interp(t90_k, knots_k, knots_mk)).any():
        key = "prt.shape_error" if steps else "prt.shape_error_without_u"
        findings.warn("cvd-shape", message(key, mk=significant(missed_mk.max(), 2)))
    return float(missed_mk.max())


def unexplained_mk(residuals_mk: Floats, other: Solution | None) -> Floats:
    """Return the residuals less as much of the shape error, from none to all, as they show."""
    if other is None or not (size := other.residuals_mk @ other.residuals_mk):
        return residuals_mk
    share = np.clip(residuals_mk @ other.residuals_mk / size, 0, 1)
    return np.asarray(residuals_mk - share * other.residuals_mk)
