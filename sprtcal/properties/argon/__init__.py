"""Argon: the equilibrium plasma from 1000 K to 25 000 K, and the lines from the triple point."""

from sprtcal.properties.argon._constants import (
    GAS_CONSTANT_J_KG_K,
    REFERENCE_SOUND_SPEED_M_S,
    REFERENCE_TEMPERATURE_K,
)
from sprtcal.properties.argon._phase_boundaries import PhaseBoundary, melting, saturation
from sprtcal.properties.argon._state import State, state, state_from_enthalpy, state_from_entropy

__all__ = [
    "GAS_CONSTANT_J_KG_K",
    "REFERENCE_SOUND_SPEED_M_S",
    "REFERENCE_TEMPERATURE_K",
    "PhaseBoundary",
    "State",
    "melting",
    "saturation",
    "state",
    "state_from_enthalpy",
    "state_from_entropy",
]
