"""A calibrated thermometer: between resistance and T90, across its subranges."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sprtcal._cached import cached_property
from sprtcal._ranges import require_between
from sprtcal.errors import ArgumentError
from sprtcal.its90._arrays import Floats, Numbers, as_finite, as_floats, elementwise
from sprtcal.its90._deviation import Deviation, Span, conversion_span, span_between
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.text import Message, message

_EDGE_K = 5e-6  # W = 1 lies 2.5 µK above 273.16 K, yet belongs to the subranges that end there


@dataclass(frozen=True)
class Thermometer:
    """A thermometer's R(TPW) and deviation functions. Where they overlap, the first listed holds.

    Over 0.01 K outside them all is an `OutOfRangeError`. With `extrapolate`, the deviation
    function that reaches furthest that way is used.
    """

    r_tpw_ohm: float
    deviations: Sequence[Deviation]

    def __post_init__(self) -> None:
        r_tpw_ohm = as_finite("r_tpw_ohm", self.r_tpw_ohm)
        if r_tpw_ohm <= 0:
            raise ArgumentError(message("its90.r_tpw", value=r_tpw_ohm))
        deviations = tuple(self.deviations) if np.iterable(self.deviations) else ()
        if not deviations or not all(isinstance(each, Deviation) for each in deviations):
            raise ArgumentError(message("its90.no_deviations"))
        object.__setattr__(self, "r_tpw_ohm", r_tpw_ohm)
        object.__setattr__(self, "deviations", deviations)

    def temperature(self, resistance_ohm: ArrayLike, *, extrapolate: bool = False) -> Numbers:
        """Return T90 in kelvin at `resistance_ohm`."""
        values = as_floats("resistance_ohm", resistance_ohm)
        cold, hot = (conversion_span(end, extrapolate=extrapolate) for end in self._ends)
        low_ohm, high_ohm = cold.low_w * self.r_tpw_ohm, hot.high_w * self.r_tpw_ohm
        require_between("resistance_ohm", values, low_ohm, high_ohm, hint=_reasons(cold, hot))
        limits = [(span.low_w, span.high_w) for span in self._shares]

        def convert(block_ohm: Floats) -> Floats:
            w = (block_ohm / self.r_tpw_ohm).clip(cold.low_w, hot.high_w)  # undoes rounding only
            return self._piecewise(Deviation.temperature, w, limits)

        return elementwise(convert, values)

    def resistance(self, t90_k: ArrayLike, *, extrapolate: bool = False) -> Numbers:
        """Return the resistance in ohms at `t90_k`."""
        values = as_floats("t90_k", t90_k)
        cold, hot = (conversion_span(end, extrapolate=extrapolate) for end in self._ends)
        require_between("t90_k", values, cold.low_k, hot.high_k, hint=_reasons(cold, hot))
        limits = [(span.low_k, span.high_k) for span in self._shares]
        w = elementwise(lambda block: self._piecewise(Deviation.ratio, block, limits), values)
        return w * self.r_tpw_ohm

    def _piecewise(
        self, convert: Callable[..., Floats], values: Floats, limits: list[tuple[float, float]]
    ) -> Floats:
        """Convert each value by the first deviation whose limits hold it, or else by an end."""
        inside = [(low <= values) & (values <= high) for low, high in limits]
        beyond = [values < limits[0][0], values > limits[0][1]]
        result, waiting = np.full_like(values, np.nan), np.ones(values.size, dtype=bool)
        for deviation, held in zip([*self.deviations, *self._ends], inside + beyond, strict=True):
            chosen = held & waiting
            if chosen.any():
                result[chosen] = convert(deviation, values[chosen], extrapolate=True)
                waiting &= ~chosen
        return result

    @cached_property
    def _ends(self) -> tuple[Deviation, Deviation]:
        """The deviations that reach lowest and highest. All subranges meet at the TPW: no gaps."""
        return (
            min(self.deviations, key=lambda each: SUBRANGES[each.subrange].low_k),
            max(self.deviations, key=lambda each: SUBRANGES[each.subrange].high_k),
        )

    @cached_property
    def _shares(self) -> list[Span]:
        return [_share(deviation) for deviation in self.deviations]


def _share(deviation: Deviation) -> Span:
    """Return the values that fall to `deviation`: its subrange, without the slack around it.

    A curve that turns back keeps the values beyond its turn, and refuses them.
    """
    subrange, reason = SUBRANGES[deviation.subrange], message("its90.outside_scale")
    low_k, high_k = subrange.low_k - _EDGE_K, subrange.high_k + _EDGE_K
    span = span_between(deviation, low_k, high_k, reason)
    low_w = span.low_w if span.low_k <= low_k else 0
    high_w = span.high_w if span.high_k >= high_k else math.inf
    return Span(low_k, high_k, low_w, high_w, span.reason)


def _reasons(cold: Span, hot: Span) -> Message:
    if cold.reason == hot.reason:
        return cold.reason
    return message("its90.both", first=cold.reason, second=hot.reason)
