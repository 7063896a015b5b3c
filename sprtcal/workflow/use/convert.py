"""Resistance to temperature and back, by a source's certified fits: for typed values and logs."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np

from sprtcal.documents.tables.conversion import Conversion
from sprtcal.documents.tables.source import Source
from sprtcal.documents.tables.wt_table import UNITS, TemperatureUnit
from sprtcal.errors import (
    ArgumentError,
    Caution,
    InputError,
    Location,
    Problem,
    SprtcalError,
    advice,
    caution,
)
from sprtcal.its90.internal import TPW_K, Floats
from sprtcal.lab.log_layouts import LogLayout
from sprtcal.lab.model import Lab
from sprtcal.reduction.scale import as_millikelvin
from sprtcal.sheets.cells import Cell, Row
from sprtcal.sheets.logs.files import read_logs
from sprtcal.sheets.logs.table import LogColumn, LogTable
from sprtcal.sheets.names import name_key
from sprtcal.sheets.numbers import read_number
from sprtcal.sheets.spreadsheet import xlsx_bytes
from sprtcal.sheets.table_head import split_heading
from sprtcal.text import Language, Message, message, say
from sprtcal.text.numbers import limits
from sprtcal.units import as_typed, convert, symbol, usual_unit, with_scale
from sprtcal.workflow.logs.columns import (
    Holds,
    UnsettledError,
    about,
    channel_column,
    channels_of,
    matching_channels,
    read_values,
    resistor_ohm,
    table_with,
    value_column,
    with_resistor,
)

_TEXT_ENDINGS = (".csv", ".tsv", ".txt", ".dat", ".log", ".lvm")
_MOST_NAMED = 20  # values out of range
_LEAST_STEP_MK = 0.01  # that is pointed out
_BESIDE_K = 1e-5


class PartlyConvertedError(InputError):
    """Some typed values cannot be converted. `rest` has the others."""

    def __init__(self, problems: Iterable[Problem], rest: Conversion) -> None:
        super().__init__(problems)
        self.rest = rest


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
    """A log's column, converted. `notes` say how it was read, where that is not plain."""

    table: LogTable
    column: str
    conversion: Conversion
    notes: Sequence[Message] = ()

    def text(self) -> bytes:
        """Return the log with the added columns, as text in the form that it came in."""
        traced = self.conversion.source_columns()
        width, extras = self.table.widened(self.conversion.added_columns(), list(traced))
        return self.table.log.as_text(width, extras, list(traced.values()))

    def file(self, name: str, language: Language = "en") -> bytes:
        """Return the log with the added columns, as the kind of file that `name` ends in."""
        ending = Path(name).suffix.lower()
        if ending in _TEXT_ENDINGS:
            return self.text()
        if ending != ".xlsx":
            endings = (*_TEXT_ENDINGS, ".xlsx")
            raise ArgumentError(message("table.ending", name=name, endings=endings))
        added, traced = self.conversion.added_columns(), self.conversion.source_columns()
        width, extras = self.table.widened(added, list(traced))
        headings = Row(self.table.head.row.number, [*added, *traced])
        title = say("convert.sheet_log", language)
        sheet = self.table.log.as_sheet(width, extras, list(traced.values()), headings, title)
        return xlsx_bytes([sheet, self.conversion.source.about_sheet(language)])


def number_in(cell: Cell, mark: str, bare_unit: str, unit: str) -> float:
    """Return a number as somebody typed it, in `unit`."""
    number, typed_unit = read_number(cell, mark)
    return float(convert(number, typed_unit or bare_unit, unit))


def zero_power_warning(source: Source) -> Message | None:
    """Return what a reading at one current would suffer, if the source is for zero power."""
    own = source.calibration
    if own.basis != "zero-power":
        return None
    for other in source.result.calibrations:
        if other.basis == "at-current" and other.tpw_current_ma:
            shift_mk = as_millikelvin(other.r_tpw_ohm / own.r_tpw_ohm - 1, TPW_K)
            return message(
                "calculators.zero_power_by", current=other.tpw_current_ma, shift=shift_mk
            )
    return message("calculators.zero_power")


def convert_values(
    source: Source, typed: Sequence[str | float], direction: Direction | None = None
) -> Conversion:
    """Convert numbers, or text as people type it, such as `25.5 Ω` or `-38 °C`.

    Where only some can be converted, `PartlyConvertedError` brings their results.
    """
    direction = direction or Direction()
    values, problems = [], []
    for place, cell in enumerate(typed, 1):
        try:
            values.append(_typed_value(source, cell, direction))
        except SprtcalError as error:
            label = message("convert.value", place=place)
            cause = message("props.about", label=label, cause=error.cause)
            problems.append(Problem(Location(), cause if len(typed) > 1 else error.cause))
    if not problems:
        return _converted(source, np.array(values), direction)
    if not values:
        raise InputError(_first_of(problems, len(problems)))
    rest = _converted(source, np.array(values), direction)
    raise PartlyConvertedError(_first_of(problems, len(problems)), rest)


def _typed_value(source: Source, cell: str | float, direction: Direction) -> float:
    number, unit = read_number(cell if isinstance(cell, str) else float(cell), "")
    bare, si = direction.units
    unit = with_scale(unit, "°F" if direction.unit == "F" else "°C") or bare
    if (usual := usual_unit(unit)) and usual.base in ("K", "ohm") and usual.base != si:
        raise ArgumentError(message(f"convert.is_{usual.base.lower()}", found=cell))
    value = float(convert(number, unit, si))
    if _outside(source, np.array([value]), direction):
        raise ArgumentError(_out_of_range(source, value, unit, direction))
    return value


def convert_log(
    source: Source,
    name: str,
    data: bytes,
    layout: LogLayout,
    direction: Direction | None = None,
    lab: Lab | None = None,
    *,
    skip_outside: bool = False,
) -> ConvertedLog:
    """Convert one column of a text file or a workbook. A blank sample stays blank.

    With `skip_outside`, so does one that is out of range, with a warning in place of the error.
    """
    direction = direction or Direction()
    wanted: Holds = "K" if direction.from_temperatures else "ohm"
    if layout.resistor and direction.from_temperatures:
        raise ArgumentError(message("log_files.resistor_with_temperatures"))
    logs = read_logs(data, name)
    table = table_with(logs, layout.column, wanted)
    column = value_column(table, layout.column, wanted)
    only, warnings = _own_rows(table, column, layout, source.data()["serial"])
    found = read_values(table, column, wanted, direction.units[0], only)
    warnings += table.overload_warnings(column, found.overloaded)
    values, notes, name = found.values, [], column.name
    holds = with_resistor(table, column, found, layout.resistor)
    if holds == "ratio":
        if not layout.resistor:
            raise UnsettledError(
                "resistor", about(table, message("log_files.needs_resistor", name=name))
            )
        ohm = resistor_ohm(layout.resistor, lab.standing.standards if lab else ())
        values = values * ohm
        notes.append(message("log_files.as_ratios", name=name, resistor=f"{ohm:.10g} Ω"))
    elif holds == "w":
        values = values * source.curve.r_tpw_ohm
        notes.append(message("log_files.as_w", name=name, ohm=source.curve.r_tpw_ohm))
    elif not holds and wanted == "ohm":
        warnings.append(advice("ohms-assumed", message("log_files.ohms_assumed", name=name)))
    if outside := _outside(source, values, direction):
        own_unit = "" if holds in ("ratio", "w") else _unit_of(column, direction)
        named = (
            Problem(table.at(n, column), _out_of_range(source, values[n], own_unit, direction))
            for n in outside
        )
        problems = _first_of(named, len(outside))
        if not skip_outside or len(outside) == np.count_nonzero(~np.isnan(values)):
            raise InputError(problems)
        values = values.copy()
        values[outside] = np.nan
        warnings.append(caution("left-blank", message("convert.left_blank", count=len(outside))))
        warnings += [caution("outside", each.cause, each.location) for each in problems]
    source = replace(source, warnings=(*source.warnings, *warnings))
    return ConvertedLog(table, column.name, _converted(source, values, direction), notes)


def _unit_of(column: LogColumn, direction: Direction) -> str:
    unit = column.stated_unit or split_heading(column.heading)[1]
    usual = usual_unit(unit)
    return unit if usual and usual.base == direction.units[1] else ""


def _own_rows(
    table: LogTable, values: LogColumn, layout: LogLayout, serial: str
) -> tuple[list[bool] | None, list[Caution]]:
    """Return which samples are the thermometer's, if the log holds those of several."""
    column = channel_column(table, layout.channel_column, values)
    table.load(values, column)
    channels = channels_of(table, layout.channel_column, column)
    names = list(filter(None, dict.fromkeys(channels)))
    key = name_key(serial)
    chosen = [name for name, whose in layout.serials().items() if name_key(whose) in ("", key)]
    chosen = chosen or [name for name in names if key and name_key(name) == key]
    if chosen:
        own = {found for name in chosen for found in matching_channels(name, names)}
        return [channel in own for channel in channels], []
    cause = message("log_files.mixed_channels", channels=names[:_MOST_NAMED], serial=serial)
    return None, [advice("mixed-channels", cause)] if len(names) > 1 else []


def _steps(source: Source, resistance_ohm: Floats, unit: TemperatureUnit) -> Iterator[Caution]:
    """Two subranges need not agree where they meet, so that a log which crosses there steps."""
    curve = source.curve
    for end_k in curve.ends_k[1:-1]:
        sides = curve.piece_index([end_k - _BESIDE_K, end_k + _BESIDE_K])
        below, above = (curve.pieces[side] for side in sides)
        at_k = np.array([end_k])
        step_mk = 1e3 * float(((below.ratio(at_k) - above.ratio(at_k)) / above.slope(at_k))[0])
        at_ohm = curve.resistance(at_k)
        crosses = (resistance_ohm <= at_ohm).any() and (resistance_ohm > at_ohm).any()
        if crosses and abs(step_mk) >= _LEAST_STEP_MK:
            sides_of = {"lower": below.subrange, "upper": above.subrange, "degree": unit.symbol}
            cause = message("log_files.step", at=unit.from_kelvin(end_k), step=step_mk, **sides_of)
            yield advice("subrange-step", cause)


def _converted(source: Source, values: Floats, direction: Direction) -> Conversion:
    if direction.from_temperatures:
        t90_k, resistance_ohm = values, source.curve.resistance(values)
    else:
        t90_k, resistance_ohm = source.curve.temperature(values), values
    steps = _steps(source, resistance_ohm, direction.temperature_unit)
    return Conversion(
        source=replace(source, warnings=(*source.warnings, *steps)),
        unit=direction.temperature_unit,
        from_temperatures=direction.from_temperatures,
        resistance_ohm=resistance_ohm,
        t90_k=t90_k,
        expanded_uncertainty_mk=source.curve.expanded_uncertainty_mk(t90_k),
    )


def _outside(source: Source, values: Floats, direction: Direction) -> list[int]:
    low, high = source.curve.limits_k if direction.from_temperatures else source.curve.limits_ohm
    places: list[int] = np.flatnonzero((values < low) | (values > high)).tolist()
    return places


def _first_of(problems: Iterable[Problem], count: int) -> list[Problem]:
    named = list(islice(problems, _MOST_NAMED))
    if more := count - len(named):
        named.append(Problem(Location(), message("convert.more_outside", count=more)))
    return named


def _out_of_range(source: Source, value: float, unit: str, direction: Direction) -> Message:
    """Give the value and its range in `unit`, as it was typed, and the other quantity's range."""
    curve, (bare, si) = source.curve, direction.units
    unit = unit or bare
    degree, ohm = (
        (unit, "Ω") if direction.from_temperatures else (direction.temperature_unit.symbol, unit)
    )
    spans = [
        _span((curve.low_k, curve.high_k), "K", degree),
        _span(curve.limits_ohm, "ohm", ohm),
    ]
    own, other = spans if direction.from_temperatures else reversed(spans)
    return message(
        "convert.outside",
        value=as_typed(float(value), si, unit),
        unit=symbol(unit),
        serial=source.result.serial or message("coefficients.this"),
        own=own,
        other=other,
    )


def _span(ends: tuple[float, float], si: str, unit: str) -> Message:
    low, high = limits(*(as_typed(end, si, unit) for end in ends))
    return message("convert.span", low=low, high=high, unit=symbol(unit))
