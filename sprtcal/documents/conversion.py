"""Resistances and their temperatures, for the screen, as JSON, or as columns for a log."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sprtcal.documents.logs.files import Added
from sprtcal.documents.source import Source
from sprtcal.documents.stated_uncertainty import two_figures
from sprtcal.documents.table_files import printed, resistance_places
from sprtcal.documents.wt_table import TemperatureUnit, known
from sprtcal.its90._arrays import Floats
from sprtcal.text import Message

FORMAT = 1

_TEMPERATURE_PLACES = 6


@dataclass(frozen=True, slots=True, kw_only=True)
class Conversion:
    """Pairs of resistance and T90, with U. NaN is a blank sample, or a U that was not evaluated."""

    source: Source
    unit: TemperatureUnit  # for print
    from_temperatures: bool
    resistance_ohm: Floats
    t90_k: Floats
    expanded_uncertainty_mk: Floats

    def data(self) -> dict[str, Any]:
        """Return the pairs as JSON data, always in kelvin."""
        return {
            "format": FORMAT,
            "t90_k": known(self.t90_k),
            "resistance_ohm": known(self.resistance_ohm),
            "expanded_uncertainty_mk": known(self.expanded_uncertainty_mk),
            **self.source.data(),
        }

    def printed(self) -> tuple[list[Message], list[list[str]]]:
        """Return the headings and the rows, what was given first."""
        columns = [
            ("resistance", self.resistance_ohm, self._ohm_places()),
            ("temperature", self.unit.from_kelvin(self.t90_k), _TEMPERATURE_PLACES),
        ]
        shown: list[tuple[str, Floats, int | None]] = [
            *(reversed(columns) if self.from_temperatures else columns)
        ]
        if self.source.curve.has_uncertainty:
            shown.append(("uncertainty", self.expanded_uncertainty_mk, None))
        texts = [[printed(value, places) for value in known(each)] for _, each, places in shown]
        headings = [self.unit.heading(name) for name, _, _ in shown]
        return headings, [list(row) for row in zip(*texts, strict=True)]

    def added_columns(self) -> Added:
        """Return the columns that a log gains. Their headings are ASCII, to suit any encoding."""
        if self.from_temperatures:
            added = {"R (ohm)": _fixed(self.resistance_ohm, self._ohm_places())}
        else:
            heading = self.unit.heading("temperature").text().replace("°", "deg")
            added = {heading: _fixed(self.unit.from_kelvin(self.t90_k), _TEMPERATURE_PLACES)}
        if self.source.curve.has_uncertainty:
            added["U (mK)"] = _uncertainties(self.expanded_uncertainty_mk)
        return {**added}

    def _ohm_places(self) -> int:
        return resistance_places(self.source.curve.r_tpw_ohm, self.source.curve.low_k) + 1


def _fixed(values: Floats, places: int) -> list[str]:
    """Print by Python's own rounding: a million in decimal take seconds, for the last µK."""
    form = f"z.{places}f"
    return ["" if math.isnan(value) else format(value, form) for value in values.tolist()]


def _uncertainties(expanded_mk: Floats) -> list[str]:
    """Print each distinct value once; a log has few."""
    distinct, places = np.unique(np.round(expanded_mk, 5), return_inverse=True)
    texts = ["" if value is None else two_figures(value) for value in known(distinct)]
    return [texts[place] for place in places.tolist()]
