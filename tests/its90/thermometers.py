"""Thermometers for the tests: published where there is one, otherwise simulated."""

from sprtcal.its90 import Deviation
from sprtcal.validation.topics.its90_scale import calibrations

PUBLISHED = calibrations()
SIMULATED = {
    2: {"a": -1.4e-4, "b": 2.1e-5, "c1": 1.2e-5, "c2": 3.0e-6, "c3": 2.0e-7},
    3: {"a": -1.6e-4, "b": -1.5e-5, "c1": 2.5e-6},
    9: {"a": -2.1e-4, "b": -1.9e-5},
    10: {"a": -1.9e-4},
    11: {"a": 3.2e-5},
}


def typical(number):
    return (
        PUBLISHED[number].published()
        if number in PUBLISHED
        else Deviation(number, SIMULATED[number])
    )


def ideal(subrange):
    return Deviation(subrange.number, dict.fromkeys(subrange.names, 0))
