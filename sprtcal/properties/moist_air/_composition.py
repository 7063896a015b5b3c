"""The two measures of moisture that the equations use: ASHRAE chapter 1, equations 8 and 22."""

from sprtcal.properties._arrays import Floats

MASS_RATIO = 0.621945  # molar mass of water over that of dry air
WETTEST = 10.0  # the highest humidity ratio accepted


def mole_fraction(w: Floats) -> Floats:
    """Return the mole fraction of water at the humidity ratio `w`."""
    return w / (MASS_RATIO + w)


def humidity_ratio(x: Floats) -> Floats:
    """Return kg of water per kg of dry air at the mole fraction `x`."""
    return MASS_RATIO * x / (1 - x)
