"""The Callendar–Van Dusen equation of IEC 60751, for industrial and secondary PRTs.

Temperatures are T90 in kelvin. A number gives a float, an array gives an array of the same shape,
and NaN, a missing sample, passes through.
"""

from sprtcal.cvd._curve import IEC_60751, Curve
from sprtcal.cvd._fit import fit

__all__ = ["IEC_60751", "Curve", "fit"]


def __dir__() -> list[str]:
    return __all__
