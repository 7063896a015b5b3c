"""A source's W–T table, and the files that it can be written to."""

import math
from dataclasses import dataclass
from pathlib import Path

from sprtcal.documents.tables import lakeshore
from sprtcal.documents.tables.provenance import objections
from sprtcal.documents.tables.source import Source
from sprtcal.documents.tables.table_files import WtTable
from sprtcal.documents.tables.wt_table import UNITS, curve_rows
from sprtcal.errors import ArgumentError, Caution, advice, caution
from sprtcal.lab.model import Lab
from sprtcal.text import DocumentLanguage, Language, Message, message
from sprtcal.text.numbers import decimals

ENDINGS = (".csv", ".xlsx", ".pdf", ".340")


@dataclass(frozen=True, slots=True)
class TableFile:
    """A file's bytes, and what should be said of it that it has no room for."""

    data: bytes
    notes: tuple[Message, ...] = ()
    warnings: tuple[Caution, ...] = ()
    interpolation_error_mk: float | None = None  # of a .340 curve
    five_decimals_error_mk: float | None = None  # in an instrument that keeps no more


def table_of(source: Source, lab: Lab, step: float | None = None, unit: str = "K") -> WtTable:
    """Return the table at each multiple of `step` in `unit`: `K`, `C` or `F`.

    The step's default is the number in the lab's settings, whatever the unit.
    """
    step = lab.letterhead.table_step_k if step is None else step
    return WtTable(source, UNITS[unit], curve_rows(source.curve, step, UNITS[unit]))


def table_file(table: WtTable, name: str, lab: Lab, language: DocumentLanguage) -> TableFile:
    """Return the table as the kind of file that `name` ends in."""
    single: Language = "zh" if language == "both" else language
    match Path(name).suffix.lower():
        case ".csv":
            return TableFile(table.csv(single))
        case ".xlsx":
            return TableFile(table.xlsx(single))
        case ".pdf":
            return TableFile(table.pdf(language, lab.letterhead.paper))
        case ".340":
            return curve_file(table.source)
    raise ArgumentError(message("table.ending", name=name, endings=ENDINGS))


def curve_file(source: Source) -> TableFile:
    """Return the Lake Shore curve, with its errors of interpolation."""
    serial, breakpoints = source.result.serial, lakeshore.place_breakpoints(source.curve)
    error = message(
        "table.interpolation_error",
        count=len(breakpoints.t90_k),
        error=decimals(math.ceil(breakpoints.worst_error_mk * 100) / 100, 2),
        at=decimals(breakpoints.worst_at_k, 1),
    )
    kept = message(
        "table.five_decimals_error",
        error=decimals(math.ceil(breakpoints.five_decimals_error_mk * 100) / 100, 2),
    )
    model = next(iter(objections(source)), source.result.details.model)
    held = lakeshore.header_text(serial, lakeshore.SERIAL_LETTERS)
    warnings = []
    if held != serial:
        shortened = message("table.shortened", serial=serial, held=held)
        warnings.append(caution("serial-shortened", shortened))
    if source.calibration.basis == "zero-power":
        warnings.append(advice("zero-power-curve", message("table.zero_power_set")))
    return TableFile(
        lakeshore.curve_file(breakpoints, model, serial),
        (error, kept),
        tuple(warnings),
        breakpoints.worst_error_mk,
        breakpoints.five_decimals_error_mk,
    )
