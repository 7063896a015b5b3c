"""The kinds of value that a column holds. Each reads a cell that is not blank."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import repeat
from typing import Any, Literal, Protocol

from sprtcal._cached import cached_property
from sprtcal.errors import ArgumentError
from sprtcal.its90.internal import SUBRANGES
from sprtcal.runs.model import Dialect
from sprtcal.runs.values.point_names import read_point, read_prt_point
from sprtcal.sheets.cells import Cell, CellError, ColumnError, read_text, shown
from sprtcal.sheets.dates import read_date, read_elapsed, read_moment
from sprtcal.sheets.names import Names, name_key
from sprtcal.sheets.numbers import (
    ambiguous_number,
    is_number,
    plain_number,
    possible_numbers,
    read_number,
    tidy,
)
from sprtcal.sheets.whole_columns import plain_numbers, plain_times
from sprtcal.text import Language, Message, message
from sprtcal.units import convert, usual_unit

# An unticked box is saved in the language of the spreadsheet program.
_NOT_EXCLUDED = ("", "no", "n", "0", "00", "否", "false", "falsch", "faux", "falso", "onwaar", "假")
_LOST_OMEGA = re.compile(r"([mμµkMG]?)[O?]")  # what Excel writes for Ω in Windows-1252


@dataclass(frozen=True, slots=True)
class Setting:
    """What a cell is read in the light of: its heading's unit, its sheet and its lab."""

    unit: str = ""
    decimal_mark: str = ""
    dialect: Dialect = field(default_factory=Dialect)


class Kind(Protocol):
    """A kind of value."""

    def read(self, cell: Cell, setting: Setting) -> Any:
        """Return the cell's value, None if it says that there is none, or raise `CellError`."""


class Text:
    """Any text, as typed."""

    def read(self, cell: Cell, setting: Setting) -> str | None:
        return read_text(cell) or None


class Name:
    """A serial number or a name that other cells refer to."""

    def read(self, cell: Cell, setting: Setting) -> str | None:
        return tidy(read_text(cell)) or None


class Serial(Name):
    """A serial number."""

    def read(self, cell: Cell, setting: Setting) -> str | None:
        serial = super().read(cell, setting)
        if serial and re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+", serial):
            raise CellError(message("cells.shortened_serial", found=serial))
        return serial


class Reason:
    """Why a row is excluded."""

    def read(self, cell: Cell, setting: Setting) -> str | None:
        text = read_text(cell)
        return None if name_key(text) in _NOT_EXCLUDED else text


class Date:
    """A day."""

    def read(self, cell: Cell, setting: Setting) -> dt.date:
        return read_date(cell, setting.dialect.date_order)


class Time:
    """A moment, a time of day, or the time elapsed. A number with no unit says none of these."""

    def read(self, cell: Cell, setting: Setting) -> dt.datetime | dt.time | dt.timedelta | float:
        if isinstance(cell, str) and (elapsed := read_elapsed(cell)):
            return elapsed
        if isinstance(cell, str) and (":" in cell or not is_number(cell)):
            return read_moment(cell, setting.dialect.date_order)
        number, typed = read_number(cell, setting.decimal_mark)
        if not (typed or setting.unit):
            return number
        return dt.timedelta(seconds=_ELAPSED.read(cell, setting))

    def read_plain(self, cells: Sequence[Cell], setting: Setting) -> Sequence[Any] | None:
        """Return what `read` would for each cell, if they are all plain."""
        if setting.unit and (seconds := _ELAPSED.read_plain(cells, setting)):
            return list(map(dt.timedelta, repeat(0), seconds))
        return plain_times(cells, setting.dialect.date_order)


class PointKind:
    """A point and its qualifier."""

    def read(self, cell: Cell, setting: Setting) -> tuple[str, str]:
        text = read_text(cell)
        if text.startswith(("#", "//")):
            raise CellError(message("cells.commented_out", found=text))
        if setting.unit and is_number(cell) and text[-1].isdigit():
            text = f"{text} {setting.unit}"
        return (read_prt_point if setting.dialect.prt else read_point)(text, setting.dialect.points)


class PointOrAll(PointKind):
    """The point that a component of uncertainty belongs to."""

    def read(self, cell: Cell, setting: Setting) -> tuple[str, str]:
        every = name_key(read_text(cell)) in ("all", "allpoints", "*", "全部", "所有", "各点")
        return ("all", "") if every else super().read(cell, setting)


class Subranges:
    """Subranges by number: "4, 8". "none" is no subrange at all."""

    def read(self, cell: Cell, setting: Setting) -> tuple[int, ...]:
        text = read_text(cell)
        if name_key(text) in ("none", "无"):
            return ()
        parts = re.split(r"(?:[ ,;+&/、和]|and)+", tidy(text).removesuffix(".0"))
        if not set(parts) <= set(map(str, SUBRANGES)):
            raise CellError(message("cells.not_subranges", found=text))
        return tuple(dict.fromkeys(map(int, parts)))


@dataclass(frozen=True)
class WordKind:
    """One of a few words. Each value has its English word, its Chinese word, then other names."""

    words: Mapping[str | bool, str]
    others_allowed: bool = False

    def offered(self, language: Language) -> list[str]:
        """Return each value's word in `language`."""
        return [names.split("|")[language == "zh"] for names in self.words.values()]

    def read(self, cell: Cell, setting: Setting) -> str | bool:
        text = read_text(cell)
        value = self._names.find(text)
        if value is None and not self.others_allowed:
            english, chinese = self.offered("en"), self.offered("zh")
            raise CellError(message("cells.not_a_choice", found=text, en=english, zh=chinese))
        return text if value is None else value

    @cached_property
    def _names(self) -> Names[str | bool]:
        return Names((n, value) for value, names in self.words.items() for n in names.split("|"))


@dataclass(frozen=True)
class Quantity:
    """A number, returned in `unit` and believable from `low` to `high`.

    `usual` is the unit of the templates and messages. A number with no unit takes the one of `bare`
    that makes it believable; by default that is `usual`, and with none it must carry a unit.
    """

    unit: str
    low: float
    high: float
    usual: str = ""
    bare: tuple[str, ...] | None = None
    difference: bool = False
    warn_if_bare: bool = False

    @property
    def bare_units(self) -> tuple[str, ...]:
        """The units that a number without one may be in."""
        return (self.usual,) if self.bare is None else self.bare

    def read(self, cell: Cell, setting: Setting) -> Any:
        if setting.unit in self._own_spellings:  # nearly every cell of a long log
            plain = plain_number(cell)
            if plain is not None and self.low <= plain <= self.high:
                return plain
        numbers, typed = possible_numbers(cell, setting.decimal_mark)
        units = (typed or setting.unit,) if typed or setting.unit else self.bare_units
        if not units:
            raise ColumnError(message("cells.needs_unit", example=self.usual))
        values = [self._converted(n, unit, in_cell=bool(typed)) for n in numbers for unit in units]
        believable = [value for value in values if self.low <= value <= self.high]
        if not believable:
            raise CellError(self._unbelievable(shown(cell), "" if typed else setting.unit))
        if len(believable) > 1:
            raise ambiguous_number(cell, numbers)
        return believable[0]

    def read_plain(self, cells: Sequence[Cell], setting: Setting) -> Sequence[Any] | None:
        """Return what `read` would for each cell, if they are all plain and need no conversion."""
        if type(self) is not Quantity or setting.unit not in self._own_spellings:
            return None
        return plain_numbers(cells, setting.decimal_mark, self.low, self.high)

    @cached_property
    def _own_spellings(self) -> frozenset[str]:
        """The headings' units that need no conversion."""
        own = usual_unit(self.unit)
        bare = [usual_unit(unit) for unit in self.bare_units] == [own]
        return frozenset((*(own.spellings if own else ()), *[""] * bare))

    def _converted(self, number: Decimal, unit: str, *, in_cell: bool) -> float:
        if self.unit == "ohm" and (lost := _LOST_OMEGA.fullmatch(unit)):
            unit = lost[1] + "Ω"
        try:
            return float(convert(number, unit, self.unit, difference=self.difference))
        except ArgumentError:
            key = "cells.wrong_unit" if self.usual else "cells.takes_no_unit"
            cause = message(key, unit=unit, example=self.usual)
            raise (CellError if in_cell else ColumnError)(cause) from None

    def _unbelievable(self, found: str, heading_unit: str) -> Message:
        unit = self.usual or self.unit
        low, high = (
            f"{convert(limit, self.unit, unit, difference=self.difference):.6g} {self.usual}"
            for limit in (self.low, self.high)
        )
        found = f"{found} {heading_unit}".strip()
        return message("cells.unbelievable", found=found, low=low.strip(), high=high.strip())


_ELAPSED = Quantity("s", 0, 1e8, "s")


class Count(Quantity):
    """A whole number."""

    def read(self, cell: Cell, setting: Setting) -> int:
        return _whole(super().read(cell, setting), cell)


class PlusOrMinus(Quantity):
    """A limit on either side, which may be typed with its ±."""

    def read(self, cell: Cell, setting: Setting) -> Any:
        return super().read(
            re.sub(r"^\s*(±|\+/?-)", "", cell) if isinstance(cell, str) else cell, setting
        )


class Nominal(Quantity):
    """A nominal resistance, also as in "Pt100"."""

    def read(self, cell: Cell, setting: Setting) -> Any:
        return super().read(
            re.sub(r"(?i)^\s*pt[ -]?", "", cell) if isinstance(cell, str) else cell, setting
        )


class Freedom(Quantity):
    """Degrees of freedom. Infinitely many are the same as none given."""

    def read(self, cell: Cell, setting: Setting) -> Any:
        endless = name_key(shown(cell)) in ("∞", "inf", "infinite", "infinity", "无穷", "无穷大")
        return None if endless else super().read(cell, setting)


class Resistor(Quantity):
    """A standard resistor's value, or its name."""

    def read(self, cell: Cell, setting: Setting) -> Any:
        if self.takes_as_value(cell):
            return super().read(cell, setting)
        return Name().read(cell, setting)

    @staticmethod
    def takes_as_value(cell: Cell) -> bool:
        """Tell "10 Ω" from the model "5685A" and the serial number 274512."""
        if not is_number(cell) or re.fullmatch(r"0\d+|\d{6,}", shown(cell)):
            return False
        unit = usual_unit(possible_numbers(cell)[1])
        return unit is not None and (unit.base == "ohm" or not unit.name)


class Bounded(Quantity):
    """A reading that may be off the meter's scale. Gives the value, and ">", "<" or nothing."""

    def read(self, cell: Cell, setting: Setting) -> tuple[float, str]:
        text = tidy(read_text(cell))
        sign = re.match(r"(?:(>=?|≥|⩾|大于)|(<=?|≤|⩽|小于)) ?", text)
        number = text[sign.end() :] if sign else cell
        short_circuit = not any(possible_numbers(number)[0])
        value = 0.0 if short_circuit else super().read(number, setting)
        return value, "" if not sign else ">" if sign[1] else "<"


class Months:
    """An interval, in months unless it says years."""

    usual = "months"

    def read(self, cell: Cell, setting: Setting) -> int:
        number, typed = read_number(cell, setting.decimal_mark)
        unit = name_key(typed or setting.unit or self.usual).removesuffix("s")
        months = {"month": 1, "mo": 1, "月": 1, "个月": 1, "year": 12, "yr": 12, "y": 12, "年": 12}
        if unit not in months:
            raise CellError(message("cells.wrong_unit", unit=unit, example=self.usual))
        if not 1 <= number * months[unit] <= 120:
            raise CellError(message("cells.unbelievable", found=shown(cell), low=1, high=120))
        return _whole(number * months[unit], cell)


Dimension = Literal["K", "ohm", "relative", ""]


@dataclass(frozen=True)
class Spread:
    """An uncertainty or a standard deviation. Gives its size in SI units, and its dimension.

    The dimension is empty for a number that has no unit, where there is no `usual` one.
    """

    usual: str = ""

    def read(self, cell: Cell, setting: Setting) -> tuple[float, Dimension]:
        cell = cell.removeprefix("±") if isinstance(cell, str) else cell
        typed = possible_numbers(cell, setting.decimal_mark)[1] or setting.unit or self.usual
        unit = usual_unit(typed)
        if unit is not None and not unit.name:
            return Quantity("", 0, 1e3).read(cell, setting), ""
        dimension = _DIMENSIONS.get(unit.base if unit else "K", "K")
        return _SPREADS[dimension].read(cell, setting), dimension


class AsStated:
    """A figure that is only printed: the text as typed, with the heading's unit after a number."""

    usual = ""

    def read(self, cell: Cell, setting: Setting) -> str:
        is_bare = plain_number(shown(cell).lstrip("±").replace(",", ".")) is not None
        return f"{shown(cell)} {setting.unit if is_bare else ''}".strip()


@dataclass(frozen=True)
class TemperatureCoefficient:
    """A resistor's, as a fraction per kelvin or per kelvin squared, and up to `most_ppm`."""

    usual: str
    most_ppm: float

    def read(self, cell: Cell, setting: Setting) -> float:
        number, typed = read_number(cell, setting.decimal_mark)
        unit = typed or setting.unit
        if unit and not _PER_KELVIN.fullmatch(tidy(unit).replace(" ", "")):
            raise CellError(message("cells.wrong_unit", unit=unit, example=self.usual))
        # With no unit the size tells: no resistor changes by a thousandth in a kelvin.
        in_ppm = bool(_MILLIONTHS.search(unit)) if unit else abs(number) >= 1e-3
        if abs(ppm := number if in_ppm else number * 1e6) > self.most_ppm:
            low, high = (f"{limit:g} {self.usual}" for limit in (-self.most_ppm, self.most_ppm))
            raise CellError(message("cells.unbelievable", found=shown(cell), low=low, high=high))
        return ppm / 1e6


_MILLIONTHS = re.compile(r"ppm|[µμu]Ω/Ω|[×x]?10\^?[-−⁻][6⁶]|1e-0?6", re.IGNORECASE)
_PER_KELVIN = re.compile(
    rf"(?:{_MILLIONTHS.pattern}|1)?(?:[/·]?(?:K|°C|degC)(?:\^?[-−⁻]?[12¹²])?)?", re.IGNORECASE
)
_DIMENSIONS: dict[str, Dimension] = {"ohm": "ohm", "": "relative"}
_SPREADS = {
    "K": Quantity("K", 0, 1, "mK", difference=True),
    "ohm": Quantity("ohm", 0, 1, "Ω"),
    "relative": Quantity("", 0, 0.01, "ppm"),
}


def _whole(number: float, cell: Cell) -> int:
    if not number.is_integer():
        raise CellError(message("cells.not_whole", found=shown(cell)))
    return int(number)
