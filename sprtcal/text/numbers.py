"""Rounding for print, by GB/T 8170-2008: once, in decimal, an exact half to the even digit."""

import re
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from functools import cache

UNCERTAINTY_FIGURES = 2  # ILAC P14
_HYPHEN_AS_SIGN = re.compile(r"(?:^|(?<=[ (（：，=])|(?<=\d[Ee]))-(?=\d)")
_WIDE = Context(prec=700)  # enough for any float in plain notation


def decimals(value: float, places: int) -> str:
    """Return `value` with `places` decimals: 2.675 to two places is `2.68`."""
    shortest = repr(float(value))
    if 0 <= places < len(shortest.partition(".")[2]) - 1 and "e" not in shortest:
        return (
            f"{float(value):z.{places}f}"  # too long to be a half, so the binary value rounds alike
        )
    return _plain(_rounded(Decimal(shortest), -places))


def significant(value: float, figures: int) -> str:
    """Return `value` to `figures` significant figures, zeros kept: 0.996 to two is `1.0`."""
    return _plain(_to_figures(value, figures))


def scientific(value: float, figures: int) -> str:
    """Return `value` in E notation to `figures` significant figures: `-1.250E-04`."""
    rounded = _to_figures(value, figures)
    exponent = rounded.adjusted() if rounded else 0
    return f"{_plain(rounded.scaleb(-exponent))}E{exponent:+03d}"


def with_minus_signs(text: str) -> str:
    """Return numbers, or a sentence of sprtcal's own, with true minus signs: `−1.250E−04`."""
    return _HYPHEN_AS_SIGN.sub("−", text) if "-" in text else text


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
    return number.quantize(_power_of_ten(exponent), ROUND_HALF_EVEN, _WIDE)


@cache
def _power_of_ten(exponent: int) -> Decimal:
    return Decimal(1).scaleb(exponent)


def _plain(number: Decimal) -> str:
    return format(number if number else number.copy_abs(), "f")


def limits(low: float, high: float, *, figures: int = 7) -> tuple[str, str]:
    """Return a range's ends rounded inwards, so that each is itself within the range."""
    ends = (
        Context(prec=figures, rounding=way).create_decimal(f"{round(end, 12):.10g}")
        for end, way in ((low, ROUND_CEILING), (high, ROUND_FLOOR))
    )
    first, last = (f"{end.normalize():zf}" for end in ends)
    return first, last
