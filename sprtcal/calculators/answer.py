"""What a calculator found, as labelled rows, as plain data or as a chart."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sprtcal.calculators.outputs import CELSIUS, OutputUnit, PropertyRow, UnitSystem, rows_of
from sprtcal.documents.layout.wording import Text
from sprtcal.errors import ArgumentError, Caution
from sprtcal.properties import argon, moist_air
from sprtcal.storage.codec import to_data
from sprtcal.text import Language, Message, message

JSON_FORMAT = 1


@dataclass(frozen=True, slots=True)
class Answer:
    """One state or an array of them. `names` are the attributes of `states` that are shown."""

    title: Message
    states: Any
    names: tuple[str, ...]
    source_units: Mapping[str, OutputUnit]
    species: tuple[str, ...] = ()
    warnings: tuple[Caution, ...] = ()

    @property
    def has_chart(self) -> bool:
        """Whether `chart` can draw these states."""
        return isinstance(self.states, moist_air.State | argon.State)

    def rows(self, units: UnitSystem = "si") -> list[PropertyRow]:
        """Return every property with its label and unit."""
        chosen = self.source_units if units == "source" else {}
        return [
            row
            for name in self.names
            for row in rows_of(name, getattr(self.states, name), self.species, chosen)
        ]

    def printed(self, units: UnitSystem | None = None) -> tuple[list[Message], list[list[Text]]]:
        """Return one state's headings and rows. By default the source's units stand beside SI."""
        rows: list[list[Text]] = [[r.label, r.printed, r.unit] for r in self.rows(units or "si")]
        pair = [message("props.value"), message("props.unit")]
        if units is None:
            for row, own in zip(rows, self.rows("source"), strict=True):
                row += ["", ""] if own.unit == row[2] else [own.printed, own.unit]
            if CELSIUS.symbol not in rows[0]:  # every fluid's first row is its temperature
                (own,) = rows_of("temperature_k", self.states.temperature_k, (), {"K": CELSIUS})
                if rows[0][-1]:
                    rows.insert(1, [own.label, "", "", *rows[0][3:]])
                rows[0][3:] = own.printed, own.unit
        return [message("props.property"), *pair * (1 if units else 2)], rows

    def record(self, units: UnitSystem = "si") -> dict[str, Any]:
        """Return the properties for JSON, in SI under their Python names.

        With the source's units, its rows are added as a list.
        """
        record: dict[str, Any] = {"format": JSON_FORMAT, "title": self.title.text()}
        record |= {name: _plain(getattr(self.states, name)) for name in self.names}
        if self.warnings:
            record["warnings"] = to_data(self.warnings)
        if self.species:
            record["species"] = list(self.species)
        if units == "source":
            record["source_units"] = [
                {"property": row.label.text(), "value": _plain(row.value), "unit": row.unit}
                for row in self.rows(units)
            ]
        return record

    def chart(self, kind: str, language: Language = "en", *, narrow: bool = False) -> bytes:
        """Return the psychrometric or Mollier chart with these states: "png", "svg" or "pdf"."""
        if not self.has_chart:
            raise ArgumentError(message("props.no_chart"))
        from sprtcal.calculators.charts import figures, mollier, psychrometric

        if kind not in figures.KINDS:
            raise ArgumentError(message("props.chart_kind", kind=kind, kinds=figures.KINDS))
        if isinstance(self.states, moist_air.State):
            figure = psychrometric.psychrometric_chart(self.states, language)
        else:
            figure = mollier.mollier_chart(self.states, language)
        if narrow:
            figures.fit_to_phone(figure)
        return figures.figure_bytes(figure, kind)


def _plain(values: Any) -> Any:
    """Return floats, or lists of them, with None for NaN."""
    return np.where(np.isnan(values), np.array(None), values).tolist()
