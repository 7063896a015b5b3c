"""What a user may give a calculator: quantities with their units, and choices."""

import re
from dataclasses import dataclass, replace
from typing import Any

from sprtcal.errors import ArgumentError
from sprtcal.sheets.cells import Cell
from sprtcal.sheets.numbers import read_number, tidy
from sprtcal.text import Message, message
from sprtcal.units import as_typed, convert, symbol, usual_unit, with_scale

# A number before a unit with brackets or powers, such as kJ/(kg K), which no run file has.
_COMPOUND_UNIT = re.compile(r"([^A-Za-z]+(?:[eE][-+]?\d+)?) ?([A-Za-z]+[/ ^*·].*)")
_ABSOLUTE = {"psia": "psi", "bara": "bar"}  # a gauge pressure stays refused


@dataclass(frozen=True, slots=True)
class Input:
    """A quantity. `name` is the provider's argument, and `unit` the one that it takes."""

    name: str
    unit: str
    example: str
    headings: tuple[str, ...] = ()
    """What else a table may call it, besides its name and its labels."""
    other_zero_in: str = ""
    """A unit whose tables count the quantity from another zero, and which is therefore refused."""

    @property
    def label(self) -> Message:
        return message(f"props.{self.name}")

    @property
    def shown_example(self) -> str:
        return self.written(*self.example.split(" ", 1))

    @property
    def is_ratio(self) -> bool:
        """Whether a number without a unit means something."""
        return self.unit in ("", "kg/kg")

    def in_si(self, numbers: Any, typed_unit: str) -> Any:
        """Convert a number or an array. Only a ratio may come without a unit."""
        if not typed_unit and not self.is_ratio:
            raise ArgumentError(message("props.needs_unit", example=self.shown_example))
        if self.other_zero_in and self.other_zero_in in typed_unit.lower():
            raise ArgumentError(message("props.other_zero", unit=typed_unit))
        unfit = ArgumentError(
            message("props.wrong_unit", unit=typed_unit, example=self.shown_example)
        )
        if not self.unit and usual_unit(typed_unit) is None:  # to pint, g/kg is a fraction too
            raise unfit
        try:
            return convert(numbers, self._meant(typed_unit), self.unit)
        except ArgumentError as error:
            raise unfit from error

    def from_si(self, number: float, typed_unit: str) -> float:
        """Convert back to a unit that `in_si` took."""
        return as_typed(number, self.unit, self._meant(typed_unit))

    def written(self, number: str, typed_unit: str) -> str:
        """Return a number with its unit."""
        unit = symbol(with_scale(typed_unit)) if self.unit == "K" else typed_unit
        return f"{number} {unit or self.unit}".strip()

    def _meant(self, typed_unit: str) -> str:
        if self.unit == "K":
            return with_scale(typed_unit)
        return _ABSOLUTE.get(typed_unit.lower(), typed_unit)


@dataclass(frozen=True, slots=True)
class Choice:
    """One of several `values`, of which the first is the default."""

    name: str
    values: tuple[str, ...]

    @property
    def label(self) -> Message:
        return message(f"props.{self.name}")

    def value_label(self, value: str) -> Message:
        """Return the wording of one of the values."""
        return message(f"props.{self.name}_{value}")


def number_and_unit(cell: Cell, decimal_mark: str = "") -> tuple[float, str]:
    """Return the number that was typed and the unit beside it, or raise `CellError`."""
    if isinstance(cell, str) and (match := _COMPOUND_UNIT.fullmatch(tidy(cell))):
        number, rest = read_number(match[1].strip(), decimal_mark)
        return number, rest + match[2]
    return read_number(cell, decimal_mark)


def temperature(example: str) -> Input:
    """Return the temperature, with an example from a fluid's own range."""
    headings = ("T", "Temp", "Dry bulb", "Dry bulb temperature", "Tdb", "DB", "Air temperature",
                "Ambient temperature", "干球温度", "环境温度", "气温")  # fmt: skip
    return Input("temperature", "K", example, headings)


def pressure(example: str) -> Input:
    """Return the absolute pressure, with an example from a fluid's own range."""
    headings = ("P", "Press", "Absolute pressure", "Air pressure", "Ambient pressure", "Barometer",
                "Atmospheric pressure", "Barometric pressure",
                "压强", "气压", "大气压", "大气压力")  # fmt: skip
    return Input("pressure", "Pa", example, headings)


def enthalpy(example: str) -> Input:
    """Return the specific enthalpy, with an example from a fluid's own range."""
    return Input("enthalpy", "J/kg", example, ("h", "焓"))


ENTROPY = Input("entropy", "J/(kg*K)", "6 kJ/(kg K)", ("s", "熵"))
AIR = (
    temperature("23 degC"),
    Input("relative_humidity", "", "45 %", ("RH", "Humidity", "phi", "φ", "湿度")),
    Input("wet_bulb", "K", "15.5 degC", ("Twb", "WB", "Wet bulb temperature", "湿球")),
    Input(
        "dew_point",
        "K",
        "10 degC",
        ("Td", "Tdp", "DP", "Dew point temperature", "Frost point", "露点温度"),
    ),
    Input("humidity_ratio", "kg/kg", "8 g/kg", ("W", "Mixing ratio")),
    replace(enthalpy("43 kJ/kg"), other_zero_in="btu"),
    Input("volume", "m^3/kg", "0.85 m^3/kg", ("v",)),
    Input("vapour_pressure", "Pa", "1.27 kPa", ("Vapor pressure", "pw")),
    Input("mole_fraction", "", "12500 ppm"),
    Input("specific_humidity", "kg/kg", "7.8 g/kg"),
    Input("degree_of_saturation", "", "44 %"),
    pressure("101.325 kPa"),
    Input("altitude", "m", "1500 m", ("Elevation", "海拔")),
)
