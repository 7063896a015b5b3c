"""Resistance to temperature and back, by a source's certified fits: for typed values and logs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sprtcal.documents.conversion import Conversion
from sprtcal.documents.logs.column import SampleColumn, find_column, number_in
from sprtcal.documents.logs.files import MOST_BYTES, read_logs
from sprtcal.documents.source import Source
from sprtcal.documents.spreadsheet import xlsx_bytes
from sprtcal.documents.wt_table import UNITS, TemperatureUnit
from sprtcal.errors import ArgumentError, InputError, Location, Problem, input_error
from sprtcal.its90._arrays import Floats
from sprtcal.text import Language, Message, message, say
from sprtcal.workflow.files import read_file

_TEXT_ENDINGS = (".csv", ".tsv", ".txt", ".dat", ".log")
_MOST_NAMED = 20  # values out of range


@dataclass(frozen=True, slots=True)
class Direction:
    """Which way to convert, and the unit of temperatures: `K`, `C` or `F`."""

    from_temperatures: bool = False
    unit: str = "K"

    @property
    def temperature_unit(self) -> TemperatureUnit:
        """The unit in which temperatures are printed, and read if they carry none."""
        return UNITS[self.unit]

    @property
    def units(self) -> tuple[str, str]:
        """The unit of a value given without one, and the SI unit of such values."""
        return (self.temperature_unit.symbol, "K") if self.from_temperatures else ("Ω", "ohm")


@dataclass(frozen=True, slots=True)
class ConvertedLog:
    """A log's column, converted."""

    column: SampleColumn
    conversion: Conversion

    def text(self) -> bytes:
        """Return the log with the added columns, as text in the form that it came in."""
        return self.column.log.as_text(self.column.heading_row, self.conversion.added_columns())

    def file(self, name: str, language: Language = "en") -> bytes:
        """Return the log with the added columns, as the kind of file that `name` ends in."""
        ending = Path(name).suffix.lower()
        if ending in _TEXT_ENDINGS:
            return self.text()
        if ending != ".xlsx":
            endings = (*_TEXT_ENDINGS, ".xlsx")
            raise ArgumentError(message("table.ending", name=name, endings=endings))
        added, title = self.conversion.added_columns(), say("convert.sheet_log", language)
        sheet = self.column.log.as_sheet(self.column.heading_row, added, title)
        return xlsx_bytes([sheet, self.conversion.source.about_sheet(language)])


def convert_values(
    source: Source, typed: Sequence[str | float], direction: Direction | None = None
) -> Conversion:
    """Convert numbers, or text as people type it, such as `25.5 Ω` or `-38 °C`."""
    direction = direction or Direction()
    cells = [value if isinstance(value, str) else float(value) for value in typed]
    values = np.array([number_in(cell, "", *direction.units) for cell in cells])
    return _converted(source, values, direction, lambda _: Location())


def convert_log(
    source: Source, path: Path, column: str | None, direction: Direction | None = None
) -> ConvertedLog:
    """Convert one column of a text file or a workbook. A blank sample stays blank."""
    direction = direction or Direction()
    logs = read_logs(read_file(path, MOST_BYTES + 1), str(path))
    samples = find_column(logs, column, direction.units[1])
    values = samples.read(*direction.units)
    if np.isnan(values).all():
        raise input_error(samples.at(-1), message("convert.no_samples"))
    return ConvertedLog(samples, _converted(source, values, direction, samples.at))


def _converted(
    source: Source, values: Floats, direction: Direction, place: Callable[[int], Location]
) -> Conversion:
    _require_in_range(source, values, direction, place)
    thermometer = source.curve.thermometer
    if direction.from_temperatures:
        t90_k, resistance_ohm = values, thermometer.resistance(values)
    else:
        t90_k, resistance_ohm = thermometer.temperature(values), values
    return Conversion(
        source=source,
        unit=direction.temperature_unit,
        from_temperatures=direction.from_temperatures,
        resistance_ohm=resistance_ohm,
        t90_k=t90_k,
        expanded_uncertainty_mk=source.curve.expanded_uncertainty_mk(t90_k),
    )


def _require_in_range(
    source: Source, values: Floats, direction: Direction, place: Callable[[int], Location]
) -> None:
    curve = source.curve
    low, high = curve.limits_k if direction.from_temperatures else curve.limits_ohm
    outside = np.flatnonzero((values < low) | (values > high)).tolist()
    problems = [
        Problem(place(index), _out_of_range(source, values[index], direction))
        for index in outside[:_MOST_NAMED]
    ]
    if more := len(outside) - len(problems):
        problems.append(Problem(Location(), message("convert.more_outside", count=more)))
    if problems:
        raise InputError(problems)


def _out_of_range(source: Source, value: float, direction: Direction) -> Message:
    curve, unit = source.curve, direction.temperature_unit
    low_ohm, high_ohm = curve.limits_ohm
    return message(
        "convert.outside",
        value=unit.from_kelvin(value) if direction.from_temperatures else value,
        unit=direction.units[0],
        serial=source.result.serial,
        low=unit.from_kelvin(curve.low_k),
        high=unit.from_kelvin(curve.high_k),
        degree=unit.symbol,
        low_ohm=low_ohm,
        high_ohm=high_ohm,
    )
