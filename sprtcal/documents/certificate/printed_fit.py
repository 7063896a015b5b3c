"""A fit in the digits that a document prints, proved by converting with just those digits."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from sprtcal.acceptance.model import Result
from sprtcal.documents.layout import values
from sprtcal.documents.tables.readouts import COEFFICIENT_FIGURES
from sprtcal.errors import OutOfRangeError, SprtcalError
from sprtcal.its90 import Deviation, reference_slope
from sprtcal.its90.internal import SUBRANGES
from sprtcal.reduction.calibrate.curve import Curve, SubrangeCurve
from sprtcal.reduction.model import Calibration, Fit, Point
from sprtcal.reduction.scale import MK_PER_K
from sprtcal.text import Message, message
from sprtcal.text.numbers import decimals, scientific, significant

_TOLERANCE_MK = 0.01
_AIM_MK = 0.002  # leaves most of the tolerance to the rounding of the table
_MOST_FIGURES = 17  # all that a float has
_STEPS = 200


class UnsoundFitError(SprtcalError):
    """The coefficients, as they would be printed, do not give the document's own numbers."""


@dataclass(frozen=True, slots=True)
class PrintedFit:
    """A certified fit, with R(TPW) and its coefficients as text."""

    fit: Fit
    curve: Curve  # in all its digits
    r_tpw_ohm: str
    coefficients: dict[str, str]

    def deviation(self) -> Deviation:
        """Return the function that a reader of the document would get."""
        typed = {name: float(text) for name, text in self.coefficients.items()}
        return Deviation(self.fit.subrange, typed)


@dataclass(frozen=True, slots=True)
class PrintedBasis:
    """One basis: the certified fits that can be printed, and why any other cannot."""

    calibration: Calibration
    fits: tuple[PrintedFit, ...]
    faults: tuple[Message, ...]


def printed_basis(result: Result, calibration: Calibration) -> PrintedBasis:
    """Try each certified fit of `calibration`."""
    fits, faults = [], []
    for fit in calibration.certified:
        try:
            fits.append(_printed_fit(result, calibration, fit))
        except UnsoundFitError as error:
            faults.append(error.cause)
    return PrintedBasis(calibration, tuple(fits), tuple(faults))


def _printed_fit(result: Result, calibration: Calibration, fit: Fit) -> PrintedFit:
    turns_back = UnsoundFitError(message("certificate.turns_back", subrange=fit.subrange))
    if not fit.monotonic:
        raise turns_back
    try:
        printed, typed = _with_enough_figures(calibration, fit)
        misses_mk = {
            point.point: _point_miss_mk(result, point, typed, _through(point, calibration))
            for point in calibration.points
            if point.point in fit.points
        }
    except OutOfRangeError as error:
        raise turns_back from error
    for point, miss_mk in misses_mk.items():
        if not miss_mk <= _TOLERANCE_MK:
            found = {"subrange": fit.subrange, "point": point, "miss": decimals(miss_mk, 3)}
            raise UnsoundFitError(message("certificate.misses_point", **found))
    return printed


def _with_enough_figures(calibration: Calibration, fit: Fit) -> tuple[PrintedFit, Deviation]:
    """Return the shortest digits that turn resistances into the fit's own temperatures."""
    subrange = SUBRANGES[fit.subrange]
    t90_k = np.geomspace(subrange.low_k, subrange.high_k, _STEPS)
    curve = SubrangeCurve(calibration.r_tpw_ohm, fit)
    resistance_ohm = curve.ratio(t90_k) * calibration.r_tpw_ohm
    for figures in range(COEFFICIENT_FIGURES, _MOST_FIGURES + 1):
        coefficients = {
            name: scientific(fit.coefficients[name], figures) for name in subrange.names
        }
        printed = PrintedFit(fit, curve, significant(calibration.r_tpw_ohm, figures), coefficients)
        typed = printed.deviation()
        found_k = typed.temperature(resistance_ohm / float(printed.r_tpw_ohm))
        if np.abs(found_k - t90_k).max() * MK_PER_K <= _AIM_MK:
            return printed, typed
    raise UnsoundFitError(message("certificate.turns_back", subrange=fit.subrange))


def _through(point: Point, calibration: Calibration) -> list[Deviation]:
    fits = (fit for fit in calibration.fits if fit.monotonic and point.point in fit.points)
    return [fit.deviation() for fit in fits]


def _point_miss_mk(
    result: Result, point: Point, typed: Deviation, through: Sequence[Deviation]
) -> float:
    """Return how far a point's numbers lie from the curves that should pass through them.

    The printed curve passes through the point as measured. W at the nominal temperature is from
    one of the fits that use the point, not always this one, and may be rounded to few figures.
    """
    measured_w = typed.ratio(point.actual_t90_k, extrapolate=True)
    stated = Decimal(values.ratio(result, point))
    rounding = 0.5 * 10.0 ** int(stated.as_tuple().exponent)
    nominal_misses = (
        abs(deviation.ratio(point.t90_k, extrapolate=True) - float(stated)) - rounding
        for deviation in through
    )
    miss = max(abs(measured_w - point.measured_w), min(nominal_misses))
    return float(MK_PER_K * miss / reference_slope(point.t90_k))
