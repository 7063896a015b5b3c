"""What the rest of sprtcal may use of the scale, beyond its public names. It is no public API."""

from sprtcal.its90._arrays import Floats, Numbers, as_finite, as_floats, elementwise
from sprtcal.its90._deviation import (
    Span,
    aluminium_ratio,
    conversion_span,
    delta_slope,
    delta_w,
    is_monotonic,
    ratio_slope,
    reference_for,
    term_matrix,
)
from sprtcal.its90._points import (
    CELSIUS_K,
    FAR_FROM_WR,
    FIXED_POINTS,
    STANDARD_PRESSURE_PA,
    TPW_K,
    FixedPoint,
    hydrogen_vapour_temperature,
)
from sprtcal.its90._reference import A, C
from sprtcal.its90._subranges import SUBRANGES, Term

__all__ = [
    "CELSIUS_K",
    "FAR_FROM_WR",
    "FIXED_POINTS",
    "STANDARD_PRESSURE_PA",
    "SUBRANGES",
    "TPW_K",
    "A",
    "C",
    "FixedPoint",
    "Floats",
    "Numbers",
    "Span",
    "Term",
    "aluminium_ratio",
    "as_finite",
    "as_floats",
    "conversion_span",
    "delta_slope",
    "delta_w",
    "elementwise",
    "hydrogen_vapour_temperature",
    "is_monotonic",
    "ratio_slope",
    "reference_for",
    "term_matrix",
]  # fmt: skip
