"""How an expanded uncertainty is stated, the same in every document, table and conversion."""

from decimal import ROUND_CEILING, Context, Decimal

from sprtcal.text.numbers import significant

_FIGURES = 2  # ILAC P14
_LEAST_MK = 0.01  # what the printed coefficients and tables resolve


def two_figures(expanded: float) -> str:
    """Return U to two significant figures."""
    return significant(expanded, _FIGURES)


def rounded_up(cmc_mk: float) -> float:
    """Return a CMC to two figures, upwards, so that no later rounding takes U below it."""
    return float(Context(_FIGURES, ROUND_CEILING).plus(Decimal(f"{cmc_mk:.12g}")))


def along_curve(expanded_mk: float) -> str:
    """Return U at a temperature. Towards the water point it vanishes, and figures would mislead."""
    return f"<{_LEAST_MK}" if expanded_mk < _LEAST_MK else two_figures(expanded_mk)
