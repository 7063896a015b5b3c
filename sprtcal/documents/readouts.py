"""Coefficients under the names that readouts ask for, and R–T pairs to check their entry by."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sprtcal.documents.wt_table import TemperatureUnit
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.reduction.model import Calibration, Fit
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
    """What is typed into a readout for one subrange."""

    subrange: int
    low_k: float
    high_k: float
    r_tpw_ohm: float
    coefficients: dict[str, float]  # by NIST's names, such as a4 and b4
    pairs: tuple[CheckPair, ...]  # none for a fit that turns back

    def title(self) -> Message:
        """Return the subrange's number with its range, since some readouts number otherwise."""
        return message("table.subrange", n=self.subrange, low=self.low_k, high=self.high_k)

    def lines(self, unit: TemperatureUnit) -> list[tuple[Message | str, str]]:
        """Return each thing to enter or to check, as a label and its value in print."""
        lines: list[tuple[Message | str, str]] = [
            ("R(TPW)", f"{significant(self.r_tpw_ohm, COEFFICIENT_FIGURES)} Ω")
        ]
        lines += [
            (name, scientific(c, COEFFICIENT_FIGURES)) for name, c in self.coefficients.items()
        ]
        for pair in self.pairs:
            reading = f"{decimals(unit.from_kelvin(pair.t90_k), 4)} {unit.symbol}"
            lines.append((message("table.should_read", ohm=pair.typed_ohm), reading))
        return lines


def readout_entries(calibration: Calibration) -> list[ReadoutEntry]:
    """Return the entry of each certified fit."""
    return [readout_entry(calibration.r_tpw_ohm, fit) for fit in calibration.certified]


def readout_entry(r_tpw_ohm: float, fit: Fit) -> ReadoutEntry:
    """Return the entry of one fit."""
    subrange = SUBRANGES[fit.subrange]
    names = zip(subrange.readout_names, subrange.names, strict=True)
    return ReadoutEntry(
        subrange=fit.subrange,
        low_k=subrange.low_k,
        high_k=subrange.high_k,
        r_tpw_ohm=r_tpw_ohm,
        coefficients={readout_name: fit.coefficients[name] for readout_name, name in names},
        pairs=_check_pairs(r_tpw_ohm, fit) if fit.monotonic else (),
    )


def _check_pairs(r_tpw_ohm: float, fit: Fit) -> tuple[CheckPair, ...]:
    subrange, deviation = SUBRANGES[fit.subrange], fit.deviation()
    near_k = subrange.low_k * (subrange.high_k / subrange.low_k) ** _FRACTIONS
    exact_ohm = deviation.ratio(near_k) * r_tpw_ohm
    short_ohm = [float(significant(ohm, _RESISTANCE_FIGURES)) for ohm in exact_ohm]
    return tuple(CheckPair(ohm, deviation.temperature(ohm / r_tpw_ohm)) for ohm in short_ohm)
