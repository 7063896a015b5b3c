"""Units at the edges: what people type, and pint quantities, become plain numbers."""

import unicodedata
from functools import cache
from typing import TYPE_CHECKING, Any

from sprtcal.errors import ArgumentError
from sprtcal.text import message

if TYPE_CHECKING:
    from pint import UnitRegistry

# What people write, after NFKC, where pint refuses it or takes it for something else.
_ALIASES = {"C": "degC", "°C": "degC", "F": "degF", "°F": "degF", "R": "degR", "°R": "degR",
            "Ohm": "ohm", "Ω": "ohm", "%": "percent"}  # fmt: skip


def magnitude(value: Any, unit: str) -> Any:
    """Return a pint quantity's magnitude in `unit`. Anything else is taken to be in it already."""
    if not hasattr(value, "m_as"):
        return value
    try:
        return value.m_as(unit)
    except TypeError as error:  # pint's DimensionalityError
        cause = message("errors.wrong_unit", unit=value.units, example=unit or "1")
        raise ArgumentError(cause) from error


def convert(value: Any, typed_unit: str, unit: str) -> Any:
    """Convert a number or an array from the unit that somebody typed to pint's `unit`."""
    name = unicodedata.normalize("NFKC", typed_unit).strip()
    try:
        quantity = _registry().Quantity(value, _ALIASES.get(name, name))
    except Exception as error:  # pint's parser raises many kinds, AssertionError among them
        cause = message("errors.unknown_unit", unit=typed_unit, example=unit)
        raise ArgumentError(cause) from error
    return magnitude(quantity, unit)


@cache
def _registry() -> "UnitRegistry[Any]":
    import pint

    return pint.UnitRegistry()
