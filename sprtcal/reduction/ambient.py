"""The laboratory's air, with its relative humidity computed from a wet bulb or a dew point."""

from sprtcal.errors import SprtcalError
from sprtcal.its90._points import STANDARD_PRESSURE_PA
from sprtcal.reduction.context import Findings
from sprtcal.reduction.model import Ambient
from sprtcal.runs.model import RunDetails
from sprtcal.text import message


def ambient_of(details: RunDetails, findings: Findings) -> Ambient:
    """Return the conditions as typed, and the humidity that follows from them."""
    humidity = details.relative_humidity
    if humidity is None and (details.wet_bulb_k or details.dew_point_k):
        humidity = _relative_humidity(details, findings)
    return Ambient(
        temperature_k=details.ambient_temperature_k,
        relative_humidity=humidity,
        pressure_pa=details.ambient_pressure_pa,
        wet_bulb_k=details.wet_bulb_k,
        dew_point_k=details.dew_point_k,
    )


def _relative_humidity(details: RunDetails, findings: Findings) -> float | None:
    from sprtcal.properties import moist_air

    place = details.at("wet_bulb_k" if details.wet_bulb_k else "dew_point_k")
    if details.ambient_temperature_k is None:
        findings.refuse(place, message("reduction.no_air_temperature"))
        return None
    if details.wet_bulb_k and details.ambient_pressure_pa is None:
        findings.warn("no-ambient-pressure", message("reduction.no_air_pressure"))
    try:
        air = moist_air.state(
            temperature=details.ambient_temperature_k,
            wet_bulb=details.wet_bulb_k,
            dew_point=details.dew_point_k,
            pressure=details.ambient_pressure_pa or STANDARD_PRESSURE_PA,
        )
        return float(air.relative_humidity)
    except SprtcalError as error:
        findings.refuse(place, error.cause)
        return None
