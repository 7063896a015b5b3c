"""Moist air after ASHRAE Fundamentals, chapter 1: its states, and the processes between them."""

from sprtcal.properties.moist_air._atmosphere import (
    Atmosphere,
    diffusion_coefficient,
    standard_atmosphere,
)
from sprtcal.properties.moist_air._processes import (
    Process,
    Supply,
    absorb,
    cool,
    heat,
    inject,
    mix,
    supply,
)
from sprtcal.properties.moist_air._state import State, state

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
