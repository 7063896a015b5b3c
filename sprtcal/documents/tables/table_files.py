"""A source's W–T table for the screen, and as JSON, CSV, a workbook or a PDF."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sprtcal.documents.layout.values import along_curve, least_along_curve, two_figures
from sprtcal.documents.tables.provenance import objections, provenance_of
from sprtcal.documents.tables.source import Source
from sprtcal.documents.tables.wt_table import TemperatureUnit, WtRow
from sprtcal.sheets.spreadsheet import OutputColumn, OutputSheet, Value, csv_bytes, xlsx_bytes
from sprtcal.storage.codec import to_data
from sprtcal.text import DocumentLanguage, Language, Message, message, say
from sprtcal.text.numbers import decimals

FORMAT = 1

_TRACING = ("column_certificate", "column_base", "column_status")

# The ratio of a Callendar–Van Dusen curve is no W.
_OVER_R0 = {
    "w": "prt_documents.ratio",
    "dt_dw": "prt_documents.per_ratio",
    "dw_dt": "prt_documents.ratio_per",
}


class _Quantity(NamedTuple):
    heading: Message
    of: Callable[[WtRow], float | None]
    places: int | None  # decimals in print; `None` is the two figures of an uncertainty


@dataclass(frozen=True, slots=True)
class WtTable:
    """The rows of a source's table, in `unit`."""

    source: Source
    unit: TemperatureUnit
    rows: Sequence[WtRow]

    def printed(self) -> tuple[list[Message], list[list[str]]]:
        """Return the headings, and the rows rounded for print."""
        quantities = self._quantities(brief=True)
        rows = [[printed(q.of(row), q.places) for q in quantities] for row in self.rows]
        return [quantity.heading for quantity in quantities], rows

    def data(self) -> dict[str, Any]:
        """Return the table as JSON data, with the coefficients as a readout asks for them."""
        return {
            "format": FORMAT,
            **self.source.data(),
            "unit": self.unit.symbol,
            "readout": to_data(self.source.readout()),
            "rows": to_data(list(self.rows)),
        }

    def csv(self, language: Language) -> bytes:
        """Return a plain table. With no room for a preamble, each row says where it holds."""
        columns, rows = self._cells(language)
        source = self.source
        headings = [say(f"workbook.{name}", language) for name in ("serial", "basis", "current_ma")]
        facts = [source.result.serial, source.calibration.basis, source.current_ma]
        origin, base = provenance_of(source), source.curve.pieces[0].base_name
        headings += [say(f"table.{name}", language, base=base) for name in _TRACING]
        facts += [origin.certificate, origin.base_ohm, origin.status]
        heading = [*(column.heading for column in columns), *headings]
        return csv_bytes([heading, *([*row, *facts] for row in rows)])

    def xlsx(self, language: Language) -> bytes:
        """Return the table, a sheet that says what it is, and one for setting up a readout."""
        columns, rows = self._cells(language)
        if objections(self.source):  # seen at once, where the sheet of warnings is not
            columns.append(OutputColumn(say("table.column_status", language)))
            rows = [[*row, provenance_of(self.source).status] for row in rows]
        table = OutputSheet(self._worded("sheet_table").text(language), columns, rows)
        return xlsx_bytes([table, self.source.about_sheet(language), self._readout_sheet(language)])

    def pdf(self, language: DocumentLanguage, paper: str) -> bytes:
        """Return the table to print, after what it rests on and what to enter in a readout."""
        from sprtcal.documents.layout import blocks
        from sprtcal.documents.layout.pdf.report import report_pdf

        content: list[blocks.Block] = [
            *(blocks.Paragraph(warning, "strong") for warning in self.source.warnings),
            *map(blocks.Paragraph, self.source.statement()),
            blocks.Heading(message("table.readout")),
            *map(blocks.Paragraph, self.readout_notes()),
        ]
        for entry in self.source.readout():
            content.append(blocks.Heading(entry.title(), 2))
            content.append(blocks.Fields(entry.lines(self.unit)))
        content += [
            blocks.Heading(self._worded("sheet_table")),
            *map(blocks.Paragraph, self.table_notes()),
            blocks.Listing(*self.printed()),
        ]
        title = self._worded("title", serial=self.source.result.serial)
        return report_pdf(title, content, language, paper=paper)

    def table_notes(self) -> list[Message]:
        """Return how to read between the rows, and what the least U is."""
        return [
            self._worded("interpolation"),
            *[message("table.least_u")] * bool(self._least_mk()),
        ]

    def readout_notes(self) -> list[Message]:
        """Return how to check what was entered in a readout, and whether it suits one."""
        zero_power = self.source.calibration.basis == "zero-power"
        note = message("table.readout_note", base=self.source.curve.pieces[0].base_name)
        return [note, *[message("table.zero_power_set")] * zero_power]

    def _worded(self, name: str, **values: str) -> Message:
        """Callendar–Van Dusen knows no W."""
        form = "" if self.source.curve.pieces[0].subrange else "cvd_"
        return message(f"table.{form}{name}", **values)

    def _quantities(self, *, brief: bool) -> list[_Quantity]:
        curve, degree_k = self.source.curve, self.unit.degree_k
        ohm_places = resistance_places(curve.base_ohm, curve.low_k)
        w_places, is_its90 = resistance_places(1.0, curve.low_k), bool(curve.pieces[0].subrange)
        t_places = max(len(f"{row.temperature:.6f}".rstrip("0").split(".")[1]) for row in self.rows)

        def quantity(
            name: str, of: Callable[[WtRow], float | None], places: int | None
        ) -> _Quantity:
            if not is_its90 and name in _OVER_R0:
                return _Quantity(message(_OVER_R0[name], unit=self.unit.symbol), of, places)
            return _Quantity(self.unit.heading(name), of, places)

        quantities = [
            quantity("temperature", lambda row: row.temperature, t_places),
            quantity("w", lambda row: row.w, w_places),
            quantity("resistance", lambda row: row.resistance_ohm, ohm_places),
            quantity("dt_dw", lambda row: 1 / (row.dw_dt_per_k * degree_k), 4),
        ]
        if not brief:
            per_degree = degree_k * curve.base_ohm
            quantities += [
                quantity("dw_dt", lambda row: row.dw_dt_per_k * degree_k, w_places + 1),
                quantity("dr_dt", lambda row: row.dw_dt_per_k * per_degree, ohm_places + 1),
            ]
        if curve.has_uncertainty:
            quantities.append(quantity("uncertainty", self._stated_mk, None))
        if len(curve.pieces) > 1 or (is_its90 and not brief):
            quantities.append(quantity("subrange_number", lambda row: row.subrange, 0))
        return quantities

    def _stated_mk(self, row: WtRow) -> float | None:
        """Return U as a certificate's table states it. The JSON keeps the curve's own."""
        expanded_mk = row.expanded_uncertainty_mk
        return None if expanded_mk is None else max(expanded_mk, self._least_mk())

    def _least_mk(self) -> float:
        return 0.0 if self.source.result.curve else least_along_curve(self.source.calibration)

    def _cells(self, language: Language) -> tuple[list[OutputColumn], list[list[Value]]]:
        """Return the columns and rows of a file: all digits are kept, but for U's."""
        quantities = self._quantities(brief=False)
        columns = [
            OutputColumn(q.heading.text(language), "0." + "0" * q.places if q.places else "")
            for q in quantities
        ]
        rows: list[list[Value]] = [
            [q.of(row) if q.places is not None else _stated(q.of(row)) for q in quantities]
            for row in self.rows
        ]
        return columns, rows

    def _readout_sheet(self, language: Language) -> OutputSheet:
        rows: list[list[Value]] = [
            [entry.subrange, label if isinstance(label, str) else label.text(language), value]
            for entry in self.source.readout()
            for label, value in entry.lines(self.unit)
        ]
        headings = [say(f"workbook.{name}", language) for name in ("subrange", "item", "value")]
        notes = [note.text(language) for note in self.readout_notes()]
        return OutputSheet(say("table.sheet_readout", language), headings, rows, notes)


def resistance_places(r_tpw_ohm: float, low_k: float) -> int:
    """Return the decimals that resolve about 0.01 mK, down to `low_k`, where the slope is least."""
    least_slope = 2.4e-4 if low_k < 25 else 3e-3
    return math.ceil(-math.log10(r_tpw_ohm * least_slope * 2e-5))


def printed(value: float | None, places: int | None) -> str:
    """Return a number to `places` decimals, or an uncertainty to two figures; blank if unknown."""
    if value is None:
        return ""
    return along_curve(value) if places is None else decimals(value, places)


def _stated(expanded_mk: float | None) -> float | None:
    return None if expanded_mk is None else float(two_figures(expanded_mk))
