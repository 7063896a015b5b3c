"""Coefficients under the names that readouts ask for, and R–T pairs to check their entry by."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sprtcal.documents.tables.wt_table import TemperatureUnit
from sprtcal.reduction.calibrate.curve import Curve
from sprtcal.text import Message, message
from sprtcal.text.numbers import decimals, scientific, significant

COEFFICIENT_FIGURES = 10  # subrange 1 is ill-conditioned: fewer would cost over 0.001 mK

# Where the pairs lie in a subrange, on a logarithmic scale of temperature. The outer two are near
# its ends, where a mistyped coefficient of a high power shows most.
_FRACTIONS = np.array([0.02, 0.35, 0.7, 0.98])
_RESISTANCE_FIGURES = 4


class CheckPair(NamedTuple):
    """A resistance that is short to type, and the temperature that a readout should show for it."""

    resistance_ohm: float
    t90_k: float

    @property
    def typed_ohm(self) -> str:
        """The resistance in the digits to type."""
        return significant(self.resistance_ohm, _RESISTANCE_FIGURES)


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadoutEntry:
    """What is typed into a readout for one subrange, or for a Callendar–Van Dusen curve."""

    subrange: int | None
    low_k: float
    high_k: float
    r_tpw_ohm: float
    coefficients: dict[str, float]  # by NIST's names, such as a4 and b4
    pairs: tuple[CheckPair, ...]
    base_name: str = "R(TPW)"  # or "R0", which `r_tpw_ohm` then holds
    other_form: dict[str, float] = field(default_factory=dict)  # α, δ and β

    def title(self) -> Message:
        """Return the subrange's number with its range, since some readouts number otherwise."""
        key = "prt.cvd_range" if self.subrange is None else "table.subrange"
        return message(key, n=self.subrange, low=round(self.low_k, 4), high=round(self.high_k, 4))

    def lines(self, unit: TemperatureUnit) -> list[tuple[Message | str, str]]:
        """Return each thing to enter or to check, as a label and its value in print."""
        lines: list[tuple[Message | str, str]] = [
            (self.base_name, f"{significant(self.r_tpw_ohm, COEFFICIENT_FIGURES)} Ω")
        ]
        both_forms = self.coefficients | self.other_form
        lines += [(name, scientific(c, COEFFICIENT_FIGURES)) for name, c in both_forms.items()]
        for pair in self.pairs:
            reading = f"{decimals(unit.from_kelvin(pair.t90_k), 4)} {unit.symbol}"
            lines.append((message("table.should_read", ohm=pair.typed_ohm), reading))
        return lines


def readout_entry(curve: Curve) -> ReadoutEntry:
    """Return the entry of one curve."""
    return ReadoutEntry(
        subrange=curve.subrange,
        low_k=curve.low_k,
        high_k=curve.high_k,
        r_tpw_ohm=curve.base_ohm,
        coefficients=curve.coefficients,
        pairs=_check_pairs(curve),
        base_name=curve.base_name,
        other_form=curve.other_form,
    )


def _check_pairs(curve: Curve) -> tuple[CheckPair, ...]:
    near_k = curve.low_k * (curve.high_k / curve.low_k) ** _FRACTIONS
    exact_ohm = curve.ratio(near_k) * curve.base_ohm
    short_ohm = [float(significant(ohm, _RESISTANCE_FIGURES)) for ohm in exact_ohm]
    return tuple(map(CheckPair, short_ohm, curve.temperature(np.array(short_ohm)).tolist()))
