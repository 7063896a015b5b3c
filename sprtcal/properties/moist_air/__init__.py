"""Moist air after ASHRAE Fundamentals, chapter 1: its states, and the processes between them."""

from sprtcal.properties.moist_air._atmosphere import (
    Atmosphere,
    diffusion_coefficient,
    standard_atmosphere,
)
from sprtcal.properties.moist_air._processes import Process, absorb, cool, heat, inject, mix
from sprtcal.properties.moist_air._state import State, state
from sprtcal.properties.moist_air._supply import Supply, supply

__all__ = [
    "Atmosphere",
    "Process",
    "State",
    "Supply",
    "absorb",
    "cool",
    "diffusion_coefficient",
    "heat",
    "inject",
    "mix",
    "standard_atmosphere",
    "state",
    "supply",
]
