"""Resistances and their temperatures, for the screen, as JSON, or as columns for a log."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sprtcal.documents.layout.values import two_figures
from sprtcal.documents.tables.provenance import provenance_of
from sprtcal.documents.tables.source import Source
from sprtcal.documents.tables.table_files import printed, resistance_places
from sprtcal.documents.tables.wt_table import TemperatureUnit, known
from sprtcal.its90.internal import Floats
from sprtcal.sheets.logs.files import Added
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

    @property
    def count(self) -> int:
        """How many samples are not blank."""
        return int(np.count_nonzero(~np.isnan(self.t90_k)))

    def first(self, count: int) -> "Conversion":
        """Return the first samples that are not blank."""
        places = np.flatnonzero(~np.isnan(self.t90_k))[:count]
        return replace(
            self,
            resistance_ohm=self.resistance_ohm[places],
            t90_k=self.t90_k[places],
            expanded_uncertainty_mk=self.expanded_uncertainty_mk[places],
        )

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

    def source_columns(self) -> dict[str, str | float]:
        """Return the columns after those, alike in every row. No log's own has such a heading."""
        base = f"{self.source.curve.pieces[0].base_name} (ohm)"
        names = ("serial", "certificate", "basis", base, "status")
        return dict(zip((f"Source {n}" for n in names), provenance_of(self.source), strict=True))

    def _ohm_places(self) -> int:
        return resistance_places(self.source.curve.base_ohm, self.source.curve.low_k) + 1


def _fixed(values: Floats, places: int) -> list[str]:
    """Print by Python's own rounding: a million in decimal take seconds, for the last µK."""
    form = f"z.{places}f"
    return ["" if math.isnan(value) else format(value, form) for value in values.tolist()]


def _uncertainties(expanded_mk: Floats) -> list[str]:
    """Print each distinct value once; a log has few."""
    distinct, places = np.unique(np.round(expanded_mk, 5), return_inverse=True)
    texts = ["" if value is None else two_figures(value) for value in known(distinct)]
    return [texts[place] for place in places.tolist()]
