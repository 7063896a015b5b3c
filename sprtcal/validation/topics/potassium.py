"""Potassium against the tables and measurements of the Naval Research Laboratory's report."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sprtcal.properties import potassium
from sprtcal.text import Message, message
from sprtcal.validation.case import Case, named, published_table

Column = NDArray[np.float64]

# The report's units in SI, stated apart from the provider's so that a slip in either shows.
_SI = {
    "": 1.0,
    "atm": 101325.0,
    "ft³/lb": 0.3048**3 / 0.45359237,
    "Btu/lb": 2326.0,
    "Btu/(lb °R)": 4186.8,
    "lb/lbmol": 1e-3,
}
_NAMES = {
    "p_atm": message("cases.vapour_pressure"),
    "v_ft3_per_lb": message("cases.volume"),
    "z_dimensionless": message("cases.compressibility"),
    "h_Btu_per_lb": message("cases.enthalpy"),
    "s_Btu_per_lb_degR": message("cases.entropy"),
    "cp_Btu_per_lb_degR": message("cases.cp"),
    "dh_vap_Btu_per_lb": message("cases.latent_heat"),
    "dh_vap_monomer_Btu_per_lb": message("cases.latent_heat_of", species="K"),
    "dh_vap_dimer_Btu_per_lb": message("cases.latent_heat_of", species="K2"),
    "dh_vap_trimer_Btu_per_lb": message("cases.latent_heat_of", species="K3"),
    "x2_mass_fraction": message("cases.mass_fraction", species="K2"),
    "x3_mass_fraction": message("cases.mass_fraction", species="K3"),
    "molar_mass_lb_per_lbmol": message("cases.molar_mass"),
}


@dataclass(frozen=True, slots=True)
class _Table:
    """One of the report's tables."""

    title: Message
    place: str
    columns: dict[str, Column]

    @classmethod
    def read(cls, name: str, place: str) -> Self:
        return cls(message(f"cases.{name}"), place, published_table(f"potassium_{name}.csv"))

    @property
    def temperature_k(self) -> Column:
        return (self.columns["t_degF"] + 459.67) / 1.8

    def vapour(self) -> potassium.State:
        """The state of each row. A saturated row's printed pressure is rounded, so is not used."""
        boiling_pa = potassium.saturation(self.temperature_k).pressure_pa
        saturated = self.columns.get("saturated", 0) == 1
        pressure_pa = np.where(saturated, boiling_pa, _SI["atm"] * self.columns["p_atm"])
        return potassium.state(self.temperature_k, pressure_pa)

    def saturated_rows(self) -> "_Table":
        rows = self.columns["saturated"] == 1
        return _Table(self.title, self.place, {h: c[rows] for h, c in self.columns.items()})

    def case(
        self, heading: str, obtained_si: Column, unit: str, absolute: float = 0, relative: float = 0
    ) -> Case:
        """Compare the legible cells of one column, in the report's `unit`."""
        legible = ~np.isnan(self.columns[heading])
        printed = self.columns[heading][legible]
        labels = [f"{t:g} °F" for t in self.columns["t_degF"][legible]]
        if "p_atm" in self.columns:
            pressures = self.columns["p_atm"][legible]
            labels = [f"{t}, {p:g} atm" for t, p in zip(labels, pressures, strict=True)]
        return Case(
            name=named(self.title, _NAMES[heading]),
            source=f"NRL, High Temperature Properties of Sodium and Potassium (1963), {self.place}",
            expected=printed,
            obtained=obtained_si[legible] / _SI[unit],
            tolerance=absolute + relative * printed,
            unit=unit,
            labels=labels,
        )


def cases() -> Iterator[Case]:
    """Yield a case for each printed column."""
    yield from _vapour()
    yield from _composition()
    yield from _saturation()
    yield from _measurements()


def _vapour() -> Iterator[Case]:
    table = _Table.read("vapour", "Appendix C")
    vapour = table.vapour()
    yield table.case("v_ft3_per_lb", vapour.volume_m3_kg, "ft³/lb", 1e-4)
    yield table.case("z_dimensionless", vapour.compressibility, "", 1e-5)
    yield table.case("h_Btu_per_lb", vapour.enthalpy_j_kg, "Btu/lb", 0.03)
    yield table.case("s_Btu_per_lb_degR", vapour.entropy_j_kg_k, "Btu/(lb °R)", 1.5e-4)
    yield table.case("cp_Btu_per_lb_degR", vapour.cp_j_kg_k, "Btu/(lb °R)", 1e-4)
    yield _vapour_pressure(table.saturated_rows())


def _composition() -> Iterator[Case]:
    table = _Table.read("composition", "Appendix B")
    yield from _species(table, table.vapour())
    yield _vapour_pressure(table.saturated_rows())


def _saturation() -> Iterator[Case]:
    table = _Table.read("saturation", "Tables 6 and 7")
    boiling = potassium.saturation(table.temperature_k)
    yield _vapour_pressure(table)
    yield table.case("dh_vap_Btu_per_lb", boiling.latent_heat_j_kg, "Btu/lb", 0.01)
    heats = boiling.species_latent_heats_j_kg.T
    for species, heat in zip(("monomer", "dimer", "trimer"), heats, strict=True):
        yield table.case(f"dh_vap_{species}_Btu_per_lb", heat, "Btu/lb", 0.01)
    yield from _species(table, boiling.vapour)


def _measurements() -> Iterator[Case]:
    """The tolerances here are the scatter of the measurements about the report's equations."""
    table = _Table.read("measured_vapour_pressure", "Table 1")
    boiling = potassium.saturation(table.temperature_k)
    yield table.case("p_atm", boiling.pressure_pa, "atm", relative=0.015)
    table = _Table.read("measured_pvt", "Table 2")
    yield table.case("v_ft3_per_lb", table.vapour().volume_m3_kg, "ft³/lb", relative=0.016)
    table = _Table.read("measured_saturated_volume", "Table 4")
    boiling = potassium.saturation(table.temperature_k)
    yield table.case("v_ft3_per_lb", boiling.vapour_volume_m3_kg, "ft³/lb", relative=0.011)


def _vapour_pressure(table: _Table) -> Case:
    return table.case("p_atm", potassium.saturation(table.temperature_k).pressure_pa, "atm", 1e-4)


def _species(table: _Table, vapour: potassium.State) -> Iterator[Case]:
    _, dimer, trimer = vapour.mass_fractions.T
    yield table.case("x2_mass_fraction", dimer, "", 3e-6)
    yield table.case("x3_mass_fraction", trimer, "", 3e-6)
    yield table.case("molar_mass_lb_per_lbmol", vapour.molar_mass_kg_mol, "lb/lbmol", 4e-4)
