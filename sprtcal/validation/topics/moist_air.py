"""Moist air and water against the tables and examples of ASHRAE Fundamentals, chapter 1."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprtcal.properties import moist_air, water
from sprtcal.text import Message, message
from sprtcal.validation.case import Case, named, published_table

_SOURCE = "ASHRAE Handbook Fundamentals (SI), chapter 1"
_ZERO_C = 273.15

_Table = Mapping[str, NDArray[np.float64]]
_Columns = Mapping[str, tuple[Message, str, ArrayLike, ArrayLike]]
"""For a table's heading: what the column is, its unit, the values obtained and the tolerance."""

# For each symbol of an example: the unit, and the answer that the chapter read off its chart.
_PRINTED = {
    "Example 1": {"W": ("g/kg", 6.5), "h": ("kJ/kg", 56.7), "td": ("°C", 7),
                  "φ": ("", 0.14), "v": ("m³/kg", 0.896)},
    "Example 2": {"m(da)": ("kg/s", 12.74), "q": ("kW", 490)},
    "Example 3": {"m(da)": ("kg/s", 5.70), "q": ("kW", 197)},
    "Example 4": {"m(da)": ("kg/s", 9.819), "t": ("°C", 19.5), "t*": ("°C", 14.6)},
    "Example 5": {"t": ("°C", 21), "m(w)": ("g/s", 15.0)},
    "Example 6": {"Δh/ΔW": ("kJ/kg", 8555), "SHR": ("", 0.701),
                  "t*": ("°C", 14.0), "m(da)": ("kg/s", 0.873), "V": ("m³/s", 0.724)},
    "Chart 1": {"h": ("kJ/kg", 99.5), "W": ("g/kg", 23.0), "φ": ("", 0.49),
                "v": ("m³/kg", 0.920)},
    "Chart 6": {"h": ("kJ/kg", 114.1), "W": ("g/kg", 28.6), "φ": ("", 0.50),
                "v": ("m³/kg", 1.111)},
}  # fmt: skip


def cases() -> Iterator[Case]:
    """Yield each column of Tables 1 to 4, and each worked example in both models."""
    yield from _atmosphere()
    yield from _moist_air()
    yield from _water()
    yield from _diffusion()
    yield from _examples("real")
    yield from _examples("ideal")


def worked_examples(model: Literal["real", "ideal"]) -> dict[str, list[float]]:
    """Return the results of the chapter's examples, in the order and the units it prints."""

    def air(t_c: float, **other: Any) -> moist_air.State:
        return moist_air.state(temperature=_ZERO_C + t_c, **other, model=model)

    def steam(t_c: float) -> Any:
        return water.saturation(_ZERO_C + t_c).vapour_enthalpy_j_kg

    def charted(s: moist_air.State) -> list[float]:
        return [s.enthalpy_j_kg / 1e3, s.humidity_ratio * 1e3, s.relative_humidity, s.volume_m3_kg]

    hot = air(40, wet_bulb=293.15)
    cold, warm = air(2, relative_humidity=1), air(30, relative_humidity=0.5)
    outdoor, room = air(4, wet_bulb=275.15), air(25, relative_humidity=0.5)
    heated = moist_air.heat(cold, 313.15, dry_air_flow=10 / cold.volume_m3_kg)
    cooled = moist_air.cool(warm, 283.15, dry_air_flow=5 / warm.volume_m3_kg)
    mixed = moist_air.mix(outdoor, room, 2 / outdoor.volume_m3_kg, 6.25 / room.volume_m3_kg)
    wetted = moist_air.inject(
        air(20, wet_bulb=281.15), water_enthalpy=steam(110), dew_point=286.15, dry_air_flow=2
    )
    exhaust = air(25, wet_bulb=292.15)
    supply = moist_air.supply(
        exhaust, 288.15, sensible_heat=9e3, water_flow=1.5e-3, water_enthalpy=steam(30)
    )
    return {
        "Example 1": [hot.humidity_ratio * 1e3, hot.enthalpy_j_kg / 1e3, hot.dew_point_k - _ZERO_C,
                      hot.relative_humidity, hot.volume_m3_kg],
        "Example 2": [heated.dry_air_flow_kg_s, heated.heat_w / 1e3],
        "Example 3": [cooled.dry_air_flow_kg_s, -cooled.heat_w / 1e3],
        "Example 4": [mixed.dry_air_flow_kg_s, mixed.outlet.temperature_k - _ZERO_C,
                      mixed.outlet.wet_bulb_k - _ZERO_C],
        "Example 5": [wetted.outlet.temperature_k - _ZERO_C, wetted.water_flow_kg_s * 1e3],
        "Example 6": [supply.condition_line_j_kg / 1e3, supply.sensible_heat_ratio,
                      supply.inlet.wet_bulb_k - _ZERO_C, supply.dry_air_flow_kg_s,
                      supply.volume_flow_m3_s],
        "Chart 1": charted(air(40, wet_bulb=303.15)),
        "Chart 6": charted(air(40, wet_bulb=303.15, pressure=84540)),
    }  # fmt: skip


def _examples(model: Literal["real", "ideal"]) -> Iterator[Case]:
    """A chart is read to 0.5 K, and to 2 % of anything else."""
    for example, obtained in worked_examples(model).items():
        printed, (kind, number) = _PRINTED[example], example.lower().split()
        yield Case(
            name=named(message(f"cases.{model}"), message(f"cases.{kind}", number=number)),
            source=f"{_SOURCE}, worked examples and charts",
            expected=[value for _, value in printed.values()],
            obtained=obtained,
            tolerance=[0.5 if unit == "°C" else 0.02 * value for unit, value in printed.values()],
            labels=[f"{name} ({unit})" if unit else name for name, (unit, _) in printed.items()],
        )


def _atmosphere() -> Iterator[Case]:
    table = published_table("ashrae_atmosphere.csv")
    air = moist_air.standard_atmosphere(table["altitude_m"])
    columns = {
        "t_C": (message("cases.temperature"), "°C", air.temperature_k - _ZERO_C, 0.051),
        "p_kPa": (message("cases.pressure"), "kPa", air.pressure_pa / 1e3, 0.001),
    }
    return _column_cases("atmosphere", 1, table, columns, row_unit="m")


def _moist_air() -> Iterator[Case]:
    table = published_table("ashrae_moist_air.csv")
    t_c = table["t_C"]
    hot = np.where(t_c <= 70, 1, 2)
    real = {"W_s": np.where(t_c <= 0, 1e-7, 1.5e-6), "v_da": 1e-4, "v_as": 1e-4, "v_s": 1e-4,
            "h_da": 0.001, "h_as": 0.001 * hot, "h_s": 0.001 * hot,
            "s_da": 1e-4 * hot, "s_s": 1e-4 * hot}  # fmt: skip
    ideal = {
        "W_s": 0.014 * table["W_s_kg_per_kgda"] + 1e-7,
        **dict.fromkeys(("v_da", "v_as", "v_s"), 0.002),
        "h_da": 0.13,
        **{h: 0.01 * np.abs(table[f"{h}_kJ_per_kgda"]) + 0.04 for h in ("h_as", "h_s")},
    }
    yield from _column_cases("real", 2, table, _air_columns(t_c, "real", real))
    yield from _column_cases("ideal", 2, table, _air_columns(t_c, "ideal", ideal))


def _air_columns(
    t_c: NDArray[np.float64], model: Literal["real", "ideal"], tolerances: Mapping[str, Any]
) -> _Columns:
    dry, wet = (
        moist_air.state(temperature=t_c + _ZERO_C, relative_humidity=phi, model=model)
        for phi in (0, 1)
    )
    name = message("cases.saturation_ratio")
    columns = {"W_s_kg_per_kgda": (name, "kg/kg", wet.humidity_ratio, tolerances["W_s"])}
    for symbol, suffix, quantity, unit, of_dry, of_wet in (
        ("v", "m3_per_kgda", "volume", "m³/kg", dry.volume_m3_kg, wet.volume_m3_kg),
        ("h", "kJ_per_kgda", "enthalpy", "kJ/kg", dry.enthalpy_j_kg / 1e3, wet.enthalpy_j_kg / 1e3),
        ("s", "kJ_per_kgda_K", "entropy", "kJ/(kg K)",
         dry.entropy_j_kg_k / 1e3, wet.entropy_j_kg_k / 1e3),
    ):  # fmt: skip
        for part, values in (("da", of_dry), ("as", of_wet - of_dry), ("s", of_wet)):
            if (key := f"{symbol}_{part}") in tolerances:
                columns[f"{key}_{suffix}"] = (_part(part, quantity), unit, values, tolerances[key])
    return columns


def _part(subscript: str, quantity: str) -> Message:
    """Return the name of a quantity that the handbook marks with `subscript`."""
    return message(f"cases.part_{subscript}", name=message(f"cases.{quantity}"))


def _water() -> Iterator[Case]:
    whole = published_table("ashrae_water.csv")
    phases: tuple[Literal["ice", "liquid"], ...] = ("ice", "liquid")
    for phase in phases:
        rows = whole["ice"] == (phase == "ice")
        table = {heading: column[rows] for heading, column in whole.items()}
        yield from _column_cases(phase, 3, table, _water_columns(table, phase))


def _water_columns(table: _Table, phase: Literal["ice", "liquid"]) -> _Columns:
    ice, s = phase == "ice", water.saturation(table["t_C"] + _ZERO_C, phase=phase)
    columns: dict[str, tuple[Message, str, ArrayLike, ArrayLike]] = {
        "p_ws_kPa": (
            message("cases.vapour_pressure"),
            "kPa",
            s.pressure_pa / 1e3,
            1e-5 if ice else 1e-4,
        )
    }
    volume_digit = 0.01 if ice else np.where(table["t_C"] <= 54, 0.001, 1e-4)
    for heading, quantity, unit, condensed, vapour, fine, coarse in (
        ("v_{}_m3_per_kg", "volume", "m³/kg",
         s.condensed_volume_m3_kg, s.vapour_volume_m3_kg, 1e-6, volume_digit),
        ("h_{}_kJ_per_kg", "enthalpy", "kJ/kg",
         s.condensed_enthalpy_j_kg / 1e3, s.vapour_enthalpy_j_kg / 1e3, 0.01, 0.01),
        ("s_{}_kJ_per_kg_K", "entropy", "kJ/(kg K)",
         s.condensed_entropy_j_kg_k / 1e3, s.vapour_entropy_j_kg_k / 1e3, 1e-4, 1e-4),
    ):  # fmt: skip
        for part, values, tolerance in (
            ("cond", condensed, fine),
            ("evap", vapour - condensed, coarse),
            ("g", vapour, coarse),
        ):
            columns[heading.format(part)] = (_part(part, quantity), unit, values, tolerance)
    return columns


def _diffusion() -> Iterator[Case]:
    table = published_table("ashrae_diffusion.csv")
    obtained = 1e6 * moist_air.diffusion_coefficient(table["t_C"] + _ZERO_C)
    columns = {"D_mm2_per_s": (message("cases.diffusion"), "mm²/s", obtained, 0.05)}
    return _column_cases("vapour_in_air", 4, table, columns)


def _column_cases(
    title: str, number: int, table: _Table, columns: _Columns, row_unit: str = "°C"
) -> Iterator[Case]:
    """Yield a case for the legible cells of each column; the first column labels the rows."""
    first = next(iter(table.values()))
    for heading, (name, unit, obtained, tolerance) in columns.items():
        legible = ~np.isnan(table[heading])
        yield Case(
            name=named(message(f"cases.{title}"), name),
            source=f"{_SOURCE}, Table {number}",
            expected=table[heading][legible],
            obtained=np.asarray(obtained)[legible],
            tolerance=np.broadcast_to(tolerance, legible.shape)[legible],
            unit=unit,
            labels=[f"{value:g} {row_unit}" for value in first[legible]],
        )
