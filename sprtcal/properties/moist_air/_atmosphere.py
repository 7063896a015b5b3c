"""The standard atmosphere, and the diffusion of water vapour in air."""

from dataclasses import dataclass

from sprtcal.properties._arrays import Numbers, flattened, shaped
from sprtcal.properties._constants import ATMOSPHERE_PA
from sprtcal.properties.water._phases import FREEZING_K, temperature_within, within
from sprtcal.text import message


@dataclass(frozen=True, slots=True, eq=False)
class Atmosphere:
    """The standard atmosphere at one altitude, or at an array of them."""

    temperature_k: Numbers
    pressure_pa: Numbers


def standard_atmosphere(altitude: Numbers) -> Atmosphere:
    """Return the atmosphere from −5000 to 11 000 m: ASHRAE chapter 1, equations 3 and 4."""
    shape, (z_m,) = flattened(altitude=(altitude, "m"))
    z_m = within("altitude", z_m, -5000, 11000, message("air.hint_metre"))
    return Atmosphere(
        temperature_k=shaped(288.15 - 0.0065 * z_m, shape),
        pressure_pa=shaped(ATMOSPHERE_PA * (1 - 2.25577e-5 * z_m) ** 5.2559, shape),
    )


def diffusion_coefficient(temperature: Numbers) -> Numbers:
    """Return that of water vapour in air at 101 325 Pa, in m²/s, from −70 to 250 °C.

    A quadratic fitted to Table 4 of the chapter, which has no formula and no other pressure.
    """
    shape, (t_k,) = flattened(temperature=(temperature, "K"))
    t_c = temperature_within("temperature", t_k, 203.15, 523.15) - FREEZING_K
    return shaped(1e-6 * (22.209 + (0.13916 + 1.4858e-4 * t_c) * t_c), shape)
