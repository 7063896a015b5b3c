"""A calibrated curve, as tables, conversions and documents see it, whatever its equation."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprtcal import cvd
from sprtcal.cvd.internal import HIGHEST_K, LOWEST_K
from sprtcal.its90 import Thermometer
from sprtcal.its90.internal import (
    CELSIUS_K,
    SUBRANGES,
    TPW_K,
    Floats,
    Term,
    conversion_span,
    ratio_slope,
)
from sprtcal.reduction.model import CurveUncertainty, Fit, FittedCurve
from sprtcal.text.numbers import rounded_up

BEYOND_POINTS_K = 0.1  # how far outside its measured range a PRT's curve still converts

_EDGE_K = 5e-6  # W = 1 lies 2.5 µK above 273.16 K, yet belongs to the curves that end there
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Curve(Protocol):
    """One equation with its coefficients, over one range. Its ratio is R over `base_ohm`."""

    base_ohm: float
    base_name: str  # "R(TPW)" or "R0"
    subrange: int | None  # the number by which readouts know an ITS-90 equation
    low_k: float
    high_k: float
    limits_k: tuple[float, float]  # how far it converts: a little beyond its range
    coefficients: dict[str, float]  # by the names that readouts use
    other_form: dict[str, float]  # the same curve as some readouts ask for it: α, δ and β
    uncertainty: Sequence[CurveUncertainty]

    def ratio(self, t90_k: Floats) -> Floats:
        """Return the ratio at each temperature."""

    def slope(self, t90_k: Floats) -> Floats:
        """Return the ratio's slope, in 1/K."""

    def temperature(self, resistance_ohm: Floats) -> Floats:
        """Return T90 in kelvin."""

    def equation(self, *, latex: bool = False) -> str:
        """Return the equation as plain text, or in LaTeX."""


class SubrangeCurve:
    """The `Curve` of an ITS-90 subrange, or of the stretch of one that a PRT was measured in."""

    base_name = "R(TPW)"

    def __init__(
        self, r_tpw_ohm: float, fit: Fit, measured_k: tuple[float, float] | None = None
    ) -> None:
        subrange, self._deviation = SUBRANGES[fit.subrange], fit.deviation()
        self._terms, self._extrapolate = subrange.terms, measured_k is not None
        self._thermometer = Thermometer(r_tpw_ohm, [self._deviation])
        span = conversion_span(self._deviation, extrapolate=False)
        self.base_ohm = r_tpw_ohm
        self.subrange: int | None = fit.subrange
        self.low_k, self.high_k = measured_k or (subrange.low_k, subrange.high_k)
        self.limits_k = _beyond(measured_k) if measured_k else (span.low_k, span.high_k)
        self.other_form: dict[str, float] = {}
        values = (fit.coefficients[name] for name in subrange.names)
        self.coefficients = dict(zip(subrange.readout_names, values, strict=True))
        self.uncertainty: Sequence[CurveUncertainty] = fit.uncertainty

    def ratio(self, t90_k: Floats) -> Floats:
        return np.asarray(self._deviation.ratio(t90_k, extrapolate=self._extrapolate))

    def slope(self, t90_k: Floats) -> Floats:
        return np.asarray(ratio_slope(self._deviation, t90_k))

    def temperature(self, resistance_ohm: Floats) -> Floats:
        return np.asarray(
            self._thermometer.temperature(resistance_ohm, extrapolate=self._extrapolate)
        )

    def equation(self, *, latex: bool = False) -> str:
        terms = " + ".join(_term(term, latex) for term in self._terms)
        if not latex:
            return f"W − Wᵣ = {terms}"
        spelt = terms.replace("−", "-").replace("ln", r"\ln").replace("(Al)", r"_\mathrm{Al}")
        return r"W - W_\mathrm{r} = " + re.sub(r"c(\d)", r"c_\1", spelt)


def cvd_range_k(curve: cvd.Curve) -> tuple[float, float]:
    """Return where coefficients alone hold. Without C they were not calibrated below 0 °C."""
    return LOWEST_K if curve.c else CELSIUS_K, HIGHEST_K


class CvdCurve:
    """The `Curve` of a Callendar–Van Dusen equation, over `measured_k` or else its whole range."""

    base_name = "R0"
    subrange: int | None = None

    def __init__(
        self,
        curve: cvd.Curve,
        measured_k: tuple[float, float] | None = None,
        uncertainty: Sequence[CurveUncertainty] = (),
    ) -> None:
        self._curve, self.base_ohm, self.uncertainty = curve, curve.r0_ohm, uncertainty
        self.low_k, self.high_k = measured_k or cvd_range_k(curve)
        self.limits_k = _beyond((self.low_k, self.high_k))
        self.coefficients = {"A": curve.a, "B": curve.b, "C": curve.c}
        self.other_form = {"α": curve.alpha, "δ": curve.delta, "β": curve.beta}

    def ratio(self, t90_k: Floats) -> Floats:
        return np.asarray(self._curve.resistance(t90_k, extrapolate=True) / self.base_ohm)

    def slope(self, t90_k: Floats) -> Floats:
        return np.asarray(self._curve.slope(t90_k, extrapolate=True) / self.base_ohm)

    def temperature(self, resistance_ohm: Floats) -> Floats:
        return np.asarray(self._curve.temperature(resistance_ohm, extrapolate=True))

    def equation(self, *, latex: bool = False) -> str:
        if latex:
            return r"R = R_0 \left[1 + A t + B t^2 + C (t - 100) t^3\right]"
        return "R = R₀ [1 + A t + B t² + C (t − 100) t³]"


class CertifiedCurve:
    """One thermometer's curves, joined end to end. Where they overlap, the narrowest holds."""

    def __init__(self, pieces: Iterable[Curve]) -> None:
        self.pieces = sorted(pieces, key=lambda piece: piece.high_k - piece.low_k)
        self.base_ohm = self.pieces[0].base_ohm
        self.ends_k = sorted({end for piece in self.pieces for end in (piece.low_k, piece.high_k)})
        self.low_k, self.high_k = self.ends_k[0], self.ends_k[-1]
        self.has_uncertainty = any(piece.uncertainty for piece in self.pieces)
        cold, hot = (self.pieces[i] for i in self.piece_index([self.low_k, self.high_k]))
        self.limits_k = (cold.limits_k[0], hot.limits_k[1])
        self.limits_ohm = tuple(self.resistance(np.array(self.limits_k)).tolist())

    @property
    def r_tpw_ohm(self) -> float:
        """The resistance at 273.16 K, which for a Callendar–Van Dusen curve is not its base."""
        first = self.pieces[0]
        return self.base_ohm * (1 if first.subrange else float(first.ratio(np.array([TPW_K]))[0]))

    def piece_index(self, t90_k: ArrayLike) -> NDArray[np.intp]:
        """Return the place in `pieces` of the one that holds at each temperature."""
        return _first_holding(t90_k, [(piece.low_k, piece.high_k) for piece in self.pieces])

    def ratio(self, t90_k: Floats) -> Floats:
        """Return the ratio at each temperature."""
        return self._piecewise(lambda piece, part: piece.ratio(part), t90_k)

    def slope(self, t90_k: Floats) -> Floats:
        """Return the ratio's slope, in 1/K."""
        return self._piecewise(lambda piece, part: piece.slope(part), t90_k)

    def resistance(self, t90_k: Floats) -> Floats:
        """Return the resistance in ohms."""
        return self.ratio(t90_k) * self.base_ohm

    def temperature(self, resistance_ohm: Floats) -> Floats:
        """Return T90 in kelvin."""
        shares = [p.ratio(np.array([p.low_k - _EDGE_K, p.high_k + _EDGE_K])) for p in self.pieces]
        index = _first_holding(resistance_ohm / self.base_ohm, shares)
        return self._piecewise(lambda piece, part: piece.temperature(part), resistance_ohm, index)

    def expanded_uncertainty_mk(self, t90_k: ArrayLike) -> Floats:
        """Return U, or NaN where there is none. A CMC is rounded up to the figures stated."""
        return self._piecewise(_interpolated_mk, np.asarray(t90_k, dtype=float))

    def _piecewise(
        self,
        compute: Callable[[Curve, Floats], Floats],
        values: Floats,
        index: NDArray[np.intp] | None = None,
    ) -> Floats:
        found = np.full(values.shape, np.nan)
        index = self.piece_index(values) if index is None else index
        for place, piece in enumerate(self.pieces):
            chosen = (index == place) & ~np.isnan(values)
            found[chosen] = compute(piece, values[chosen])
        return found


def fitted_curve(fitted: FittedCurve, base_ohm: float | None = None) -> CertifiedCurve:
    """Return a PRT's curve over its measured range. `base_ohm` replaces its R0 or R(TPW)."""
    values, measured_k = fitted.coefficients, (fitted.low_k, fitted.high_k)
    if fitted.form == "CVD":
        r0_ohm = values["r0_ohm"] if base_ohm is None else base_ohm
        curve = cvd.Curve(r0_ohm, values["a"], values["b"], values["c"])
        return CertifiedCurve([CvdCurve(curve, measured_k, fitted.uncertainty)])
    r_tpw_ohm = values["r_tpw_ohm"] if base_ohm is None else base_ohm
    return CertifiedCurve(SubrangeCurve(r_tpw_ohm, *each) for each in fitted_subranges(fitted))


def fitted_subranges(fitted: FittedCurve) -> Iterator[tuple[Fit, tuple[float, float]]]:
    """Yield each deviation function of a PRT, the colder first, with the range that it serves."""
    sides = [s for number, s in SUBRANGES.items() if f"a{number}" in fitted.coefficients]
    ends_k = [fitted.low_k, *[TPW_K] * (len(sides) - 1), fitted.high_k]
    for subrange, measured_k in zip(sides, pairwise(ends_k), strict=True):
        names = zip(subrange.names, subrange.readout_names, strict=True)
        fit = Fit(
            subrange=subrange.number,
            certified=True,
            coefficients={name: fitted.coefficients[key] for name, key in names},
            points=(),
            uncertainty=fitted.uncertainty,
        )
        yield fit, measured_k


def _beyond(range_k: tuple[float, float]) -> tuple[float, float]:
    return range_k[0] - BEYOND_POINTS_K, range_k[1] + BEYOND_POINTS_K


def _first_holding(values: ArrayLike, ranges: ArrayLike) -> NDArray[np.intp]:
    """Return the place of the first range that holds each value, or that reaches nearest."""
    ends = np.asarray(ranges)
    within = np.clip(np.asarray(values, dtype=float), ends.min(), ends.max())
    index: NDArray[np.intp] = np.argmax([(a <= within) & (within <= b) for a, b in ends], axis=0)
    return index


def _interpolated_mk(curve: Curve, t90_k: Floats) -> Floats:
    if not curve.uncertainty:
        return np.full(t90_k.shape, np.nan)
    knots = sorted((u.t90_k, u.expanded_mk, u.raised_to_cmc) for u in curve.uncertainty)
    knots_k, knots_mk, raised = np.array(knots).T
    expanded_mk: Floats = np.interp(t90_k, knots_k, knots_mk)
    at_cmc = np.interp(t90_k, knots_k, raised) > 0
    # A long log repeats a few values, and each is rounded only once.
    distinct_mk, places = np.unique(expanded_mk[at_cmc].round(6), return_inverse=True)
    expanded_mk[at_cmc] = np.array([rounded_up(u) for u in distinct_mk.tolist()])[places]
    return expanded_mk


def _term(term: Term, latex: bool) -> str:
    difference = "(W − W(Al))" if term.above_aluminium else "(W − 1)"
    logarithm = "(ln W)" if term.log_power > 1 else "ln W"
    factors = [term.name]
    for base, power in ((difference, term.x_power), (logarithm, term.log_power)):
        if power:
            raised = f"^{power}" if latex else str(power).translate(_SUPERSCRIPTS)
            factors.append(base + raised * (power > 1))
    return " ".join(factors)
