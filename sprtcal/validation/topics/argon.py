"""Argon against Baum and Cann's four tables, and the lines from its triple point."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sprtcal.properties import argon
from sprtcal.text import Message, message
from sprtcal.validation.case import Case, named, published_table

_SPECIES = ("0", "1", "2", "3", "4", "e")

# Relative and absolute. Truncating to four digits alone costs the paper up to 0.1 %; 5e-7 is its
# rounding noise in tiny derivatives, and it prints 0 for an amount below 1e-99.
_TOLERANCES = {
    **dict.fromkeys(("Z", "H_RT0", "S_R", "Cp_R_eq", "A_A0_eq"), (0.16e-2, 0.0)),
    **dict.fromkeys(("A_A0_fr", "gamma_eq"), (0.16e-2, 0.0)),
    "Cp_R_fr": (0.5e-2, 0.0),
    "gamma_fr": (0.22e-2, 0.0),
    "dlnZ_dlnP": (0.31e-2, 5e-7),
    "dlnZ_dlnT": (0.18e-2, 5e-7),
    "X0": (0.45e-2, 1e-98),
    **dict.fromkeys(("X1", "X2", "X3", "Xe"), (0.16e-2, 1e-98)),
    "X4": (0.3e-2, 1e-98),
    "dlnX0_dlnT": (0.35e-2, 5e-7),
    **{f"dlnX{species}_dlnT": (0.15e-2, 0.0) for species in _SPECIES[1:]},
}


def cases() -> Iterator[Case]:
    """Yield a case for each printed column, then the triple point's."""
    for number in range(1, 5):
        yield from _table_cases(number)
    yield Case(
        name=named(message("cases.triple_point"), message("cases.vapour_pressure")),
        source="Tegeler, Span and Wagner (1999), triple-point pressure",
        expected=68891.0,
        obtained=argon.saturation(83.8058).pressure_pa,
        tolerance=2.0,  # their vapour-pressure equation passes 1.9 Pa above it
        unit="Pa",
    )


def paper_columns(state: argon.State) -> dict[str, NDArray[np.float64]]:
    """Return a state's properties in the paper's dimensionless form, by column heading."""
    gas_constant, sound_speed = argon.GAS_CONSTANT_J_KG_K, argon.REFERENCE_SOUND_SPEED_M_S
    return {
        "Z": state.compressibility,
        "H_RT0": state.enthalpy_j_kg / (gas_constant * argon.REFERENCE_TEMPERATURE_K),
        "S_R": state.entropy_j_kg_k / gas_constant,
        "Cp_R_eq": state.cp_j_kg_k / gas_constant,
        "Cp_R_fr": state.frozen_cp_j_kg_k / gas_constant,
        "A_A0_eq": state.sound_speed_m_s / sound_speed,
        "A_A0_fr": state.frozen_sound_speed_m_s / sound_speed,
        "gamma_eq": state.heat_capacity_ratio,
        "gamma_fr": state.frozen_heat_capacity_ratio,
        "dlnZ_dlnP": state.dlnz_dlnp,
        "dlnZ_dlnT": state.dlnz_dlnt,
        **{f"X{s}": x for s, x in zip(_SPECIES, state.moles_per_mole.T, strict=True)},
        **{f"dlnX{s}_dlnT": x for s, x in zip(_SPECIES, state.dlnx_dlnt.T, strict=True)},
    }


def _symbol(heading: str) -> str | Message:
    """Return a heading as the paper prints it: `Cp_R_fr` is the frozen Cp/R."""
    symbol = heading.removesuffix("_eq").removesuffix("_fr").replace("_", "/").replace("gamma", "γ")
    kind = {"_eq": "equilibrium", "_fr": "frozen"}.get(heading[-3:])
    return message(f"cases.{kind}", symbol=symbol) if kind else symbol


def _table_cases(number: int) -> Iterator[Case]:
    table = published_table(f"argon_table{number}.csv")
    temperature_k, pressure_atm = table.pop("T_K"), 10 ** table.pop("log10_P_atm")
    obtained = paper_columns(argon.state(temperature_k, 101325 * pressure_atm))
    labels = [f"{t:g} K, {p:.3g} atm" for t, p in zip(temperature_k, pressure_atm, strict=True)]
    for heading, printed in table.items():
        legible = np.flatnonzero(~np.isnan(printed))
        relative, absolute = _TOLERANCES[heading]
        yield Case(
            name=named(message("cases.plasma"), _symbol(heading)),
            source=f"Baum and Cann, ARL 63-133 (1963), table {number}",
            expected=printed[legible],
            obtained=obtained[heading][legible],
            tolerance=relative * np.abs(printed[legible]) + absolute,
            labels=[labels[row] for row in legible],
        )
