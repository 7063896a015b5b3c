"""The range checks, with the ends included whatever unit they were given in."""

from sprtcal._ranges import require_between
from sprtcal.properties._arrays import Floats
from sprtcal.properties.argon._constants import PRESSURE_RANGE_PA, TEMPERATURE_RANGE_K
from sprtcal.text import Message, message

_ROUND_OFF = 1e-12  # what a conversion of units may add to the end of a range


def require_plasma_temperature(temperature_k: Floats) -> None:
    """Refuse a temperature that Baum and Cann's tables do not cover."""
    hint = message("argon.plasma_kelvin")
    require_within("temperature", temperature_k, TEMPERATURE_RANGE_K, hint)


def require_plasma_pressure(pressure_pa: Floats) -> None:
    """Refuse a pressure that Baum and Cann's tables do not cover."""
    require_within("pressure", pressure_pa, PRESSURE_RANGE_PA, message("argon.plasma_pascal"))


def require_within(name: str, values: Floats, limits: tuple[float, float], hint: Message) -> None:
    """Refuse values outside positive `limits` by more than round-off."""
    low, high = limits
    require_between(name, values, low * (1 - _ROUND_OFF), high * (1 + _ROUND_OFF), hint=hint)
