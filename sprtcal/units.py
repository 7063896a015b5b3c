"""Units at the edges: what people type, and pint quantities, become plain numbers.

The usual units are converted here, in decimal, so that 265 mm and 26.5 cm are the same float and
pint's half second of import is saved. Any other unit goes to pint.
"""

import re
import unicodedata
from decimal import Context, Decimal
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from sprtcal.errors import ArgumentError
from sprtcal.text import message

if TYPE_CHECKING:
    from pint import UnitRegistry

_EXACT = Context(prec=40)


class Unit(NamedTuple):
    """A usual unit: (value + `offset`) × `scale` is in `base`. `name` is pint's."""

    name: str
    base: str
    scale: Decimal
    offset: Decimal
    spellings: tuple[str, ...]


def _unit(name: str, base: str, scale: str | Decimal, spellings: str = "", zero: str = "0") -> Unit:
    return Unit(name, base, Decimal(scale), Decimal(zero), (name, *spellings.split()))


def _ohms(name: str, symbol: str, scale: str, others: str = "") -> Unit:
    spellings = " ".join(symbol + ohm for ohm in ("Ω", "ω", "ohm", "ohms", "Ohm", "Ohms"))
    return _unit(name, "ohm", scale, f"{spellings} {others}")


USUAL_UNITS = (
    _unit("K", "K", "1", "kelvin 开 开尔文"),
    _unit("mK", "K", "1e-3", "millikelvin 毫开"),
    _unit("uK", "K", "1e-6", "μK"),
    _unit("degC", "K", "1", "C °C oC celsius 摄氏度", zero="273.15"),
    _unit("degF", "K", _EXACT.divide(5, 9), "F °F fahrenheit", zero="459.67"),
    _ohms("ohm", "", "1", "欧 欧姆"),
    _ohms("milliohm", "m", "1e-3", "毫欧"),
    _ohms("microohm", "μ", "1e-6", "uΩ uohm uOhm 微欧"),
    _ohms("kiloohm", "k", "1e3", "千欧"),
    _ohms("megaohm", "M", "1e6", "megohm megohms 兆欧"),
    _ohms("gigaohm", "G", "1e9"),
    _unit("A", "A", "1", "安"),
    _unit("mA", "A", "1e-3", "毫安"),
    _unit("uA", "A", "1e-6", "μA 微安"),
    _unit("m", "m", "1", "米"),
    _unit("cm", "m", "1e-2", "厘米"),
    _unit("mm", "m", "1e-3", "毫米"),
    _unit("inch", "m", "0.0254", "in inches"),
    _unit("Pa", "Pa", "1", "帕"),
    _unit("mPa", "Pa", "1e-3"),
    _unit("hPa", "Pa", "1e2", "百帕"),
    _unit("kPa", "Pa", "1e3", "千帕"),
    _unit("MPa", "Pa", "1e6", "兆帕"),
    _unit("mbar", "Pa", "1e2"),
    _unit("bar", "Pa", "1e5"),
    _unit("atm", "Pa", "101325"),
    _unit("torr", "Pa", _EXACT.divide(101325, 760), "Torr"),
    _unit("mmHg", "Pa", "133.322387415"),
    _unit("s", "s", "1", "sec seconds 秒"),
    _unit("min", "s", "60", "minutes 分钟"),
    _unit("hour", "s", "3600", "h hours 小时"),
    _unit("", "", "1", "1 Ω/Ω ohm/ohm"),
    _unit("percent", "", "1e-2", "% %RH %rh"),
    _unit("ppm", "", "1e-6", "μΩ/Ω"),
)
_BY_SPELLING = {spelling: unit for unit in USUAL_UNITS for spelling in unit.spellings}
_RANKINE = {"R": "degR", "°R": "degR"}  # to pint, R is the gas constant
_RUNAWAY = re.compile(r"\d{3}|\d[\s)]*(\*\*|\^)|.{41}", re.DOTALL)  # pint would work out 9**9**9


def magnitude(value: Any, unit: str) -> Any:
    """Return a pint quantity's magnitude in `unit`. Anything else is taken to be in it already."""
    if not hasattr(value, "m_as"):
        return value
    try:
        return value.m_as(unit)
    except TypeError as error:  # pint's DimensionalityError
        cause = message("errors.wrong_unit", unit=value.units, example=unit or "1")
        raise ArgumentError(cause) from error


@lru_cache(maxsize=1024)
def usual_unit(typed: str) -> Unit | None:
    """Return the usual unit that `typed` spells. Case may be wrong where that leaves no doubt."""
    spelling = _tidy(typed).replace(" ", "")
    if spelling in _BY_SPELLING:
        return _BY_SPELLING[spelling]
    alike = {unit for known, unit in _BY_SPELLING.items() if known.lower() == spelling.lower()}
    return alike.pop() if len(alike) == 1 else None


def with_scale(typed: str, scale: str = "°C") -> str:
    """Return `scale` for a bare degree, as in `23°` or `23度`, and any other unit as it is."""
    return scale if _tidy(typed) in ("°", "度") else typed


def symbol(typed: str) -> str:
    """Return a unit for print: a temperature's usual sign, and any other as it was typed."""
    unit = usual_unit(typed)
    return unit.name.replace("deg", "°") if unit and unit.offset else typed


def convert(value: Any, typed_unit: str, unit: str, *, difference: bool = False) -> Any:
    """Convert a number or an array from the unit that somebody typed to pint's `unit`.

    With `difference`, the value is an interval of temperature: 1 °C is then 1 K.
    """
    source, target = usual_unit(typed_unit), usual_unit(unit)
    if source is None or target is None:
        plain = float(value) if isinstance(value, Decimal) else value
        converted = _by_pint(plain, typed_unit, unit)
        return converted - _by_pint(0.0, typed_unit, unit) if difference else converted
    if source.base != target.base:
        raise ArgumentError(message("errors.wrong_unit", unit=typed_unit, example=unit or "1"))
    before, after = (0, 0) if difference else (source.offset, target.offset)
    scale = _EXACT.divide(source.scale, target.scale)
    if not isinstance(value, Decimal | float | int):
        return (value + float(before)) * float(scale) - float(after)
    number = value if isinstance(value, Decimal) else Decimal(repr(float(value)))
    return float(_EXACT.subtract(_EXACT.multiply(_EXACT.add(number, before), scale), after))


def as_typed(value: float, unit: str, typed_unit: str) -> float:
    """Undo `convert`, to quote a value in the unit that somebody typed: good to ten figures."""
    zero, far = (convert(each, typed_unit, unit) for each in (0.0, 1e6))
    return round(float((value - zero) / (far - zero) * 1e6), 11) + 0.0


@lru_cache(maxsize=1024)
def is_known_unit(typed: str) -> bool:
    """Tell whether `typed` is the name or symbol of any unit, usual or not."""
    if usual_unit(typed):
        return True
    name = _tidy(typed)
    return bool(re.fullmatch(r"°?[A-Za-zμΩÅ]{1,20}", name)) and name in _registry()


def _tidy(typed: str) -> str:
    """Make one sign of both omegas, both micros, ℃ and the look-alikes of the degree sign."""
    return unicodedata.normalize("NFKC", re.sub("[º˚⁰ᵒ]", "°", typed)).strip()


def _by_pint(value: Any, typed_unit: str, unit: str) -> Any:
    usual, name = usual_unit(typed_unit), _tidy(typed_unit)
    unknown = ArgumentError(message("errors.unknown_unit", unit=typed_unit, example=unit or "1"))
    if _RUNAWAY.search(name):
        raise unknown
    registry = _registry()
    try:
        quantity = registry.Quantity(value, usual.name if usual else _RANKINE.get(name, name))
        return magnitude(quantity, unit)
    except ArgumentError:
        raise
    except Exception as error:  # pint's parser raises many kinds, AssertionError among them
        raise unknown from error


@cache
def _registry() -> "UnitRegistry[Any]":
    import pint

    return pint.UnitRegistry()
