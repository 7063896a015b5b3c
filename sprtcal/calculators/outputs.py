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
class OutputUnit:
    """A unit, by its size and the place of its zero in SI."""

    symbol: str
    size: float = 1.0
    zero: float = 0.0


@dataclass(frozen=True, slots=True)
class PropertyRow:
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

CELSIUS = OutputUnit("°C", zero=ZERO_CELSIUS_K)

# Each source's units, by a property's name or else by its SI unit.
ASHRAE = {
    "K": CELSIUS,
    "Pa": OutputUnit("kPa", 1e3),
    "J/kg": OutputUnit("kJ/kg", 1e3),
    "J/(kg K)": OutputUnit("kJ/(kg K)", 1e3),
    "kg/kg": OutputUnit("g/kg", 1e-3),
    "relative_humidity": OutputUnit("%", 0.01),
    "degree_of_saturation": OutputUnit("%", 0.01),
}
BAUM_CANN = {
    "Pa": OutputUnit("atm", ATMOSPHERE_PA),
    "Pa/K": OutputUnit("atm/K", ATMOSPHERE_PA),
    "J/kg": OutputUnit("R T0", argon.GAS_CONSTANT_J_KG_K * argon.REFERENCE_TEMPERATURE_K),
    "J/(kg K)": OutputUnit("R", argon.GAS_CONSTANT_J_KG_K),
    "m/s": OutputUnit("a0", argon.REFERENCE_SOUND_SPEED_M_S),
}
NRL = {
    "K": OutputUnit("°F", 1 / 1.8, 459.67 / 1.8),
    "Pa": OutputUnit("atm", ATMOSPHERE_PA),
    "Pa/K": OutputUnit("atm/°F", 1.8 * ATMOSPHERE_PA),
    "J/kg": OutputUnit("Btu/lb", BTU_LB_J_KG),
    "J/(kg K)": OutputUnit("Btu/(lb °R)", BTU_LB_R_J_KG_K),
    "m³/kg": OutputUnit("ft³/lb", FT3_LB_M3_KG),
    "kg/m³": OutputUnit("lb/ft³", 1 / FT3_LB_M3_KG),
    "kg/mol": OutputUnit("lb/lbmol", 1e-3),
}


def rows_of(
    name: str, value: Any, species: tuple[str, ...], units: Mapping[str, OutputUnit]
) -> list[PropertyRow]:
    """Return the property `name` in `units`, or in SI where they have none; a row per species."""
    suffix = next(suffix for suffix in _SI if name.endswith(suffix))
    si = "kg/kg" if name in _MASS_RATIOS else _SI[suffix]
    unit = units.get(name) or units.get(si) or OutputUnit(si)
    key, shown = f"props.{name.removesuffix(suffix)}", (value - unit.zero) / unit.size
    if not name.endswith("_fractions"):
        return [PropertyRow(message(key), shown, unit.symbol)]
    columns = zip(species, shown.T, strict=True)
    return [
        PropertyRow(message(key, species=each), column, unit.symbol) for each, column in columns
    ]
