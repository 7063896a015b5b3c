"""Rounding for print, by GB/T 8170-2008: once, in decimal, an exact half to the even digit."""

from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal

UNCERTAINTY_FIGURES = 2  # ILAC P14
_WIDE = Context(prec=700)  # enough for any float in plain notation


def decimals(value: float, places: int) -> str:
    """Return `value` with `places` decimals: 2.675 to two places is `2.68`."""
    return _plain(_rounded(_shortest(value), -places))


def significant(value: float, figures: int) -> str:
    """Return `value` to `figures` significant figures, zeros kept: 0.996 to two is `1.0`."""
    return _plain(_to_figures(value, figures))


def scientific(value: float, figures: int) -> str:
    """Return `value` in E notation to `figures` significant figures: `-1.250E-04`."""
    rounded = _to_figures(value, figures)
    exponent = rounded.adjusted() if rounded else 0
    return f"{_plain(rounded.scaleb(-exponent))}E{exponent:+03d}"


def rounded_up(cmc_mk: float) -> float:
    """Return a CMC to two figures, upwards, so that no later rounding takes U below it."""
    return float(Context(UNCERTAINTY_FIGURES, ROUND_CEILING).plus(Decimal(f"{cmc_mk:.12g}")))


def _to_figures(value: float, figures: int) -> Decimal:
    if not value:
        return _rounded(Decimal(0), 1 - figures)
    rounded = Context(prec=figures, rounding=ROUND_HALF_EVEN).plus(_shortest(value))
    return _rounded(rounded, rounded.adjusted() + 1 - figures)  # only pads with zeros


def _shortest(value: float) -> Decimal:
    # Through the shortest decimal string, since the binary 2.675 lies just below the half.
    return Decimal(repr(float(value)))


def _rounded(number: Decimal, exponent: int) -> Decimal:
    return number.quantize(Decimal(1).scaleb(exponent), rounding=ROUND_HALF_EVEN, context=_WIDE)


def _plain(number: Decimal) -> str:
    return format(number if number else number.copy_abs(), "f")
