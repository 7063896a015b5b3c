"""How an expanded uncertainty is stated, the same in every document, table and conversion."""

from sprtcal.text.numbers import UNCERTAINTY_FIGURES, significant

_LEAST_MK = 0.01  # what the printed coefficients and tables resolve


def two_figures(expanded: float) -> str:
    """Return U to two significant figures."""
    return significant(expanded, UNCERTAINTY_FIGURES)


def along_curve(expanded_mk: float) -> str:
    """Return U at a temperature. Towards the water point it vanishes, and figures would mislead."""
    return f"<{_LEAST_MK}" if expanded_mk < _LEAST_MK else two_figures(expanded_mk)
