"""A calibration's certified fits, taken together as one curve with its uncertainty."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprtcal.its90 import Thermometer
from sprtcal.its90._arrays import Floats
from sprtcal.its90._deviation import Span, conversion_span, ratio_slope
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.reduction.model import Fit
from sprtcal.reduction.scale import width_k
from sprtcal.text.numbers import rounded_up


class CertifiedCurve:
    """R(TPW) and one or more fits. Where subranges overlap, the narrowest holds."""

    def __init__(self, r_tpw_ohm: float, fits: Iterable[Fit]) -> None:
        self.r_tpw_ohm = r_tpw_ohm
        self.fits = tuple(sorted(fits, key=lambda fit: width_k(fit.subrange)))
        self.thermometer = Thermometer(r_tpw_ohm, [fit.deviation() for fit in self.fits])
        self.ends_k = sorted({end for fit in self.fits for end in _ends_k(fit)})
        self.low_k, self.high_k = self.ends_k[0], self.ends_k[-1]

    @property
    def limits_k(self) -> tuple[float, float]:
        """The lowest and highest temperature that can be converted: just beyond the subranges."""
        cold, hot = self._end_spans()
        return cold.low_k, hot.high_k

    @property
    def limits_ohm(self) -> tuple[float, float]:
        """The lowest and highest resistance that can be converted."""
        cold, hot = self._end_spans()
        return cold.low_w * self.r_tpw_ohm, hot.high_w * self.r_tpw_ohm

    @property
    def subranges(self) -> list[int]:
        """The numbers of the subranges, rising."""
        return sorted(fit.subrange for fit in self.fits)

    @property
    def has_uncertainty(self) -> bool:
        """Whether any of the fits has an uncertainty curve."""
        return any(fit.uncertainty for fit in self.fits)

    def fit_index(self, t90_k: ArrayLike) -> NDArray[np.intp]:
        """Return the place in `fits` of the fit that holds at each temperature."""
        within = np.clip(np.asarray(t90_k, dtype=float), self.low_k, self.high_k)
        holds = [(low <= within) & (within <= high) for low, high in map(_ends_k, self.fits)]
        index: NDArray[np.intp] = np.argmax(holds, axis=0)
        return index

    def ratio_and_slope(self, t90_k: Floats) -> tuple[Floats, Floats]:
        """Return W, and dW/dT in 1/K."""
        w, slope, index = np.empty_like(t90_k), np.empty_like(t90_k), self.fit_index(t90_k)
        for place, deviation in enumerate(self.thermometer.deviations):
            chosen = index == place
            w[chosen] = deviation.ratio(t90_k[chosen])
            slope[chosen] = ratio_slope(deviation, t90_k[chosen])
        return w, slope

    def expanded_uncertainty_mk(self, t90_k: ArrayLike) -> Floats:
        """Return U, interpolated in the curve of the fit that holds; NaN where there is none.

        Where it is the lab's CMC, it is rounded up to the two figures that are stated.
        """
        values = np.asarray(t90_k, dtype=float)
        expanded_mk, index = np.full(values.shape, np.nan), self.fit_index(values)
        for place, fit in enumerate(self.fits):
            if fit.uncertainty:
                chosen = (index == place) & ~np.isnan(values)
                expanded_mk[chosen] = _interpolated_mk(fit, values[chosen])
        return expanded_mk

    def _end_spans(self) -> list[Span]:
        ends = self.fit_index([self.low_k, self.high_k])
        return [conversion_span(self.thermometer.deviations[i], extrapolate=False) for i in ends]


def _interpolated_mk(fit: Fit, t90_k: Floats) -> Floats:
    knots = sorted((u.t90_k, u.expanded_mk, u.raised_to_cmc) for u in fit.uncertainty)
    knots_k, knots_mk, raised = np.array(knots).T
    expanded_mk: Floats = np.interp(t90_k, knots_k, knots_mk)
    at_cmc = np.interp(t90_k, knots_k, raised) > 0
    distinct_mk, places = np.unique(expanded_mk[at_cmc].round(6), return_inverse=True)  # of a log
    expanded_mk[at_cmc] = np.array([rounded_up(u) for u in distinct_mk.tolist()])[places]
    return expanded_mk


def _ends_k(fit: Fit) -> tuple[float, float]:
    subrange = SUBRANGES[fit.subrange]
    return subrange.low_k, subrange.high_k
