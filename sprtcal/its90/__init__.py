"""The International Temperature Scale of 1990, for platinum resistance thermometers.

Temperatures are T90 in kelvin, and W is R(T90)/R(273.16 K). A number gives a float, an array
gives an array of the same shape, and NaN, a missing sample, passes through.
"""

from sprtcal.its90._deviation import Deviation
from sprtcal.its90._fit import fit
from sprtcal.its90._reference import reference_ratio, reference_slope, reference_temperature
from sprtcal.its90._thermometer import Thermometer

__all__ = [
    "Deviation",
    "Thermometer",
    "fit",
    "reference_ratio",
    "reference_slope",
    "reference_temperature",
]


def __dir__() -> list[str]:
    return __all__
