"""A fit in the digits that a document prints, proved by converting with just those digits."""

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
from sprtcal.reduction.model import Calibration, Fit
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
        misses_mk = _misses_mk(result, calibration, fit, typed)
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


def _misses_mk(
    result: Result, calibration: Calibration, fit: Fit, typed: Deviation
) -> dict[str, float]:
    """Return how far each point's numbers lie from the curves that should pass through them.

    The printed curve passes through the point as measured. W at the nominal temperature is from
    one of the fits that use the point, not always this one, and may be rounded to few figures.
    """
    points = [point for point in calibration.points if point.point in fit.points]
    stated = [Decimal(values.ratio(result, point)) for point in points]
    rounding = np.array([0.5 * 10.0 ** int(each.as_tuple().exponent) for each in stated])
    stated_w, t90_k = np.array(stated, dtype=float), np.array([point.t90_k for point in points])
    nominal = np.full(len(points), np.inf)
    for other in calibration.fits:
        if other.monotonic and any(used := [point.point in other.points for point in points]):
            w = other.deviation().ratio(t90_k[used], extrapolate=True)
            nominal[used] = np.minimum(nominal[used], np.abs(w - stated_w[used]))
    printed_w = typed.ratio([point.actual_t90_k for point in points], extrapolate=True)
    measured = np.abs(printed_w - [point.measured_w for point in points])
    misses_mk = MK_PER_K * np.maximum(measured, nominal - rounding) / reference_slope(t90_k)
    return {point.point: miss for point, miss in zip(points, misses_mk.tolist(), strict=True)}
