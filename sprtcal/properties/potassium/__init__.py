"""Potassium: the saturation line, the liquid and the vapour.

The source is U.S. Naval Research Laboratory, High Temperature Properties of Sodium and Potassium,
twelfth progress report (1963). Equation numbers are its own. The private modules compute in its
units: °R, atm, ft³/lb and Btu/lb.
"""

from sprtcal.properties.potassium._saturation import Saturation, saturation
from sprtcal.properties.potassium._state import State, state

__all__ = ["Saturation", "State", "saturation", "state"]
