"""Where the report's equations hold, and the refusals outside that."""

import numpy as np

from sprtcal._ranges import require_between
from sprtcal.errors import OutOfRangeError
from sprtcal.properties._arrays import Floats
from sprtcal.properties._constants import ATMOSPHERE_PA
from sprtcal.properties.potassium._units import ZERO_FAHRENHEIT_R, kelvin, rankine
from sprtcal.properties.potassium._vapour_pressure import NRL, Line
from sprtcal.text import Message, message

_LINE_R = ZERO_FAHRENHEIT_R + np.array([1200.0, 2525.0])
_VAPOUR_R = ZERO_FAHRENHEIT_R + np.array([1400.0, 2525.0])
_VAPOUR_ATM = np.array([0.2, NRL.pressure_atm(_VAPOUR_R)[1]])
_SLACK = 1e-9  # relative, so that a limit survives a round trip through other units


def require_vapour(temperature_k: Floats, pressure_pa: Floats) -> None:
    """Refuse a state outside the vapour tables, or one that is liquid."""
    _require("temperature", temperature_k, kelvin(_VAPOUR_R), message("potassium.vapour_kelvin"))
    hint = message("potassium.vapour_pascal")
    _require("pressure", pressure_pa, ATMOSPHERE_PA * _VAPOUR_ATM, hint)
    highest_pa = ATMOSPHERE_PA * NRL.pressure_atm(rankine(temperature_k))
    liquid = pressure_pa > highest_pa * (1 + _SLACK)
    if liquid.any():
        row = np.argmax(liquid)
        cause = message(
            "potassium.liquid",
            temperature=temperature_k[row],
            pressure=pressure_pa[row],
            highest=highest_pa[row],
            boiling=kelvin(NRL.temperature_r(pressure_pa[[row]] / ATMOSPHERE_PA)).item(),
        )
        raise OutOfRangeError(cause)


def require_boiling_temperature(line: Line, temperature_k: Floats) -> None:
    """Refuse a temperature beyond the ends of `line`."""
    limits_k = kelvin(line.temperature_r(_ends_atm(line)))
    _require("temperature", temperature_k, limits_k, _hint(line, message("potassium.line_kelvin")))


def require_boiling_pressure(line: Line, pressure_pa: Floats) -> None:
    """Refuse a pressure beyond the ends of `line`."""
    limits_pa = ATMOSPHERE_PA * _ends_atm(line)
    _require("pressure", pressure_pa, limits_pa, _hint(line, message("potassium.line_pascal")))


def _ends_atm(line: Line) -> Floats:
    return np.minimum(line.pressure_atm(_LINE_R), line.highest_atm)


def _hint(line: Line, units: Message) -> Message:
    if np.isinf(line.highest_atm):
        return units
    return message("potassium.low_pressure_only", highest=line.highest_atm, units=units)


def _require(name: str, values: Floats, limits: Floats, hint: Message) -> None:
    low, high = limits
    beyond_slack = (values < low * (1 - _SLACK)) | (values > high * (1 + _SLACK))
    require_between(name, values[beyond_slack], low, high, hint=hint)
