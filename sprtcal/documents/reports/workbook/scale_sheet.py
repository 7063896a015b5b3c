"""The scale as spreadsheet formulas: the reference functions and the terms of a deviation."""

from collections.abc import Sequence
from dataclasses import dataclass

from sprtcal.documents.reports.workbook.formula_sheet import FormulaSheet, block
from sprtcal.its90.internal import TPW_K, A, C, Term
from sprtcal.sheets.spreadsheet import Formula
from sprtcal.text import Language


class ScaleSheet:
    """The sheet of the scale's constants, and the formulas that use it."""

    def __init__(self, language: Language) -> None:
        self.grid = FormulaSheet("scale", "power a c power_a power_c", language)
        for power, a in enumerate(A):
            line = self.grid.add(power=power, a=a, power_a=Formula("[power]*[a]"))
            if power < len(C):
                line.cells.update(c=C[power], power_c=Formula("[power]*[c]"))
        lines = self.grid.lines
        self._a, self._c = block(lines, "a"), block(lines[: len(C)], "c")
        self._a_slope = block(lines[1:], "power_a")
        self._c_slope = block(lines[1 : len(C)], "power_c")

    def ratio(self, t90: str, changeover_k: float = TPW_K) -> str:
        """Return Wr at the temperature `t90`: ITS-90 equations (9a) and (10a)."""
        low, high = f"EXP({_low_series(t90, self._a)})", _high_series(t90, self._c)
        return f"IF({t90}<{changeover_k:.10g},{low},{high})"

    def slope(self, t90: str) -> str:
        """Return dWr/dT at the temperature `t90`."""
        low = f"EXP({_low_series(t90, self._a)})*{_low_series(t90, self._a_slope)}/(1.5*{t90})"
        return f"IF({t90}<{TPW_K},{low},{self._high_slope(t90)})"

    def water_slope(self) -> str:
        """Return dWr/dT at the TPW."""
        return self._high_slope(str(TPW_K))

    def _high_slope(self, t90: str) -> str:
        return f"{_high_series(t90, self._c_slope)}/481"


@dataclass(frozen=True, slots=True)
class DeviationCells:
    """A deviation function whose coefficients, and W(Al) if it needs that, stand in cells."""

    terms: Sequence[Term]
    coefficients: Sequence[str]
    w_aluminium: str = ""

    def delta(self, w: str) -> str:
        """Return ΔW at the ratio `w`: ITS-90 equations (12) to (14)."""
        pairs = zip(self.coefficients, self.terms, strict=True)
        return "+".join(f"{cell}*{term_value(term, w, self.w_aluminium)}" for cell, term in pairs)

    def delta_slope(self, w: str) -> str:
        """Return dΔW/dW at the ratio `w`."""
        pairs = zip(self.coefficients, self.terms, strict=True)
        return "+".join(f"{cell}*{_term_slope(term, w, self.w_aluminium)}" for cell, term in pairs)


def term_value(term: Term, w: str, w_aluminium: str) -> str:
    """Return what a coefficient multiplies, at the ratio `w`."""
    return _product(term, term.x_power, term.log_power, w, w_aluminium)


def _term_slope(term: Term, w: str, w_aluminium: str) -> str:
    m, n = term.x_power, term.log_power
    parts = [f"{m}*{_product(term, m - 1, n, w, w_aluminium)}"] if m else []
    parts += [f"{n}*{_product(term, m, n - 1, w, w_aluminium)}/{w}"] if n else []
    return f"({'+'.join(parts)})"


def _product(term: Term, x_power: int, log_power: int, w: str, w_aluminium: str) -> str:
    x = f"MAX({w}-{w_aluminium},0)" if term.above_aluminium else f"({w}-1)"
    factors = ((x, x_power), (f"LN({w})", log_power))
    return "*".join(base if n == 1 else f"{base}^{n}" for base, n in factors if n) or "1"


def _low_series(t90: str, coefficients: str) -> str:
    return f"SERIESSUM((LN({t90}/{TPW_K})+1.5)/1.5,0,1,{coefficients})"


def _high_series(t90: str, coefficients: str) -> str:
    return f"SERIESSUM(({t90}-754.15)/481,0,1,{coefficients})"
