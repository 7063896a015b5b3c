"""How a provider's property is labelled, in SI or in the units of its source."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from sprtcal.properties import argon
from sprtcal.properties._constants import ATMOSPHERE_PA, ZERO_CELSIUS_K
from sprtcal.properties.potassium._units import BTU_LB_J_KG, BTU_LB_R_J_KG_K, FT3_LB_M3_KG
from sprtcal.text import Message, message
from sprtcal.text.numbers import scientific, significant

UnitSystem = Literal["si", "source"]


@dataclass(frozen=True, slots=True)
class Unit:
    """A unit, by its size and the place of its zero in SI."""

    symbol: str
    size: float = 1.0
    zero: float = 0.0


@dataclass(frozen=True, slots=True)
class Row:
    """One property: a float, or an array with one for each state. NaN where it does not exist."""

    label: Message
    value: Any
    unit: str

    @property
    def printed(self) -> str:
        """One state's value to seven figures, or a dash where it does not exist."""
        if math.isnan(self.value):
            return "–"
        return (scientific if 0 < abs(self.value) < 1e-4 else significant)(self.value, 7)


# By the ending of the property's name, the longest first.
_SI = {"_j_kg_k": "J/(kg K)", "_kg_mol": "kg/mol", "_m3_kg": "m³/kg", "_kg_m3": "kg/m³",
       "_j_kg": "J/kg", "_pa_k": "Pa/K", "_m_s": "m/s", "_pa": "Pa", "_k": "K", "": ""}  # fmt: skip
_MASS_RATIOS = ("humidity_ratio", "specific_humidity")

# Each source's units, by a property's name or else by its SI unit.
ASHRAE = {
    "K": Unit("°C", zero=ZERO_CELSIUS_K),
    "Pa": Unit("kPa", 1e3),
    "J/kg": Unit("kJ/kg", 1e3),
    "J/(kg K)": Unit("kJ/(kg K)", 1e3),
    "kg/kg": Unit("g/kg", 1e-3),
    "relative_humidity": Unit("%", 0.01),
    "degree_of_saturation": Unit("%", 0.01),
}
BAUM_CANN = {
    "Pa": Unit("atm", ATMOSPHERE_PA),
    "Pa/K": Unit("atm/K", ATMOSPHERE_PA),
    "J/kg": Unit("R T0", argon.GAS_CONSTANT_J_KG_K * argon.REFERENCE_TEMPERATURE_K),
    "J/(kg K)": Unit("R", argon.GAS_CONSTANT_J_KG_K),
    "m/s": Unit("a0", argon.REFERENCE_SOUND_SPEED_M_S),
}
NRL = {
    "K": Unit("°F", 1 / 1.8, 459.67 / 1.8),
    "Pa": Unit("atm", ATMOSPHERE_PA),
    "Pa/K": Unit("atm/°F", 1.8 * ATMOSPHERE_PA),
    "J/kg": Unit("Btu/lb", BTU_LB_J_KG),
    "J/(kg K)": Unit("Btu/(lb °R)", BTU_LB_R_J_KG_K),
    "m³/kg": Unit("ft³/lb", FT3_LB_M3_KG),
    "kg/m³": Unit("lb/ft³", 1 / FT3_LB_M3_KG),
    "kg/mol": Unit("lb/lbmol", 1e-3),
}


def rows_of(
    name: str, value: Any, species: tuple[str, ...], units: Mapping[str, Unit]
) -> list[Row]:
    """Return the property `name` in `units`, or in SI where they have none; a row per species."""
    suffix = next(suffix for suffix in _SI if name.endswith(suffix))
    si = "kg/kg" if name in _MASS_RATIOS else _SI[suffix]
    unit = units.get(name) or units.get(si) or Unit(si)
    key, shown = f"props.{name.removesuffix(suffix)}", (value - unit.zero) / unit.size
    if not name.endswith("_fractions"):
        return [Row(message(key), shown, unit.symbol)]
    columns = zip(species, shown.T, strict=True)
    return [Row(message(key, species=each), column, unit.symbol) for each, column in columns]
