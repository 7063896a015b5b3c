"""One thermometer's samples become rows of Readings: what was read, when, and at what current."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sprtcal.errors import Caution, caution, input_error
from sprtcal.its90 import reference_ratio
from sprtcal.lab.log_layouts import LogLayout
from sprtcal.lab.model import Lab
from sprtcal.runs.appending import NewReadings
from sprtcal.runs.layout.headings import read_heading
from sprtcal.runs.model import Dialect, Run
from sprtcal.runs.schema import READINGS
from sprtcal.runs.values.kinds import Setting
from sprtcal.runs.values.point_names import NOMINAL_K
from sprtcal.sheets.cells import Cell, CellError, shown
from sprtcal.sheets.logs.table import LogColumn, LogTable, Values
from sprtcal.sheets.logs.times import DateOrderError, Moment, read_times, time_columns
from sprtcal.sheets.names import name_key, unspaced
from sprtcal.sheets.table_head import CURRENT, split_heading
from sprtcal.text import Language, Message, message, say
from sprtcal.units import convert
from sprtcal.workflow.logs.channels import Channel
from sprtcal.workflow.logs.columns import (
    Holds,
    UnsettledError,
    about,
    field_of,
    one_column,
    read_values,
    resistor_ohm,
    with_resistor,
)

_FIELDS: dict[Holds, str] = {"ohm": "resistance_ohm", "ratio": "ratio", "w": "w"}
_REFERENCE_HEADINGS = ("referencetemperature", "reftemperature", "reftemp", "tref", "标准温度")
_SUITS = 0.03  # in W: wider than any platinum, and narrower than the way to the next point
_NEAR_POINT_K = 5.0
_LEAST_PLAINLY_OHMS = 10.0  # at the water point; a bridge ratio is smaller


def typed_value(name: str, text: str, setting: str, dialect: Dialect) -> Any:
    """Return what a user has typed for a field of Readings, as a run file would read it."""
    try:
        return READINGS.field(name).kind.read(text, Setting(dialect=dialect))
    except CellError as error:
        raise UnsettledError(setting, error.cause) from error


@dataclass(slots=True)
class RowMaker:
    """Makes the rows of one log. `constant` holds the cells that are the same in all of them."""

    table: LogTable
    layout: LogLayout
    run: Run
    lab: Lab
    point: tuple[str, str]
    constant: dict[str, Cell]
    start: dt.datetime | None = None
    notes: list[Message] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)
    _times: list[Moment] | None = None

    def rows(self, channel: Channel) -> NewReadings:
        """Return a thermometer's rows. One in which the meter had no reading is kept, excluded."""
        table, column = self.table, channel.column
        found = read_values(table, column, "ohm", "Ω", channel.only)
        failed = sorted({*found.overloaded, *np.flatnonzero(found.values <= 0).tolist()})
        found.values[failed] = np.nan
        if np.isnan(found.values).all():
            raise input_error(table.at(-1, column), message("convert.no_samples"))
        self.warnings += table.overload_warnings(column, failed, "log_files.overload_excluded")
        samples = sorted({*np.flatnonzero(~np.isnan(found.values)).tolist(), *failed})
        times = [self._moments()[sample] for sample in samples] if self._moments() else []
        if len(dated := [t for t in times if isinstance(t, dt.datetime)]) > 1 and _falls(dated):
            samples, times, dated = samples[::-1], times[::-1], dated[::-1]
        holds = with_resistor(table, column, found, self.layout.resistor)
        holds = self._settled(channel, holds, found.values)
        fields: dict[str, Cell | list[Cell]] = {**self.constant}
        fields[_FIELDS[holds]] = _cells(found.values[samples])
        if holds == "ratio":
            fields["standard_resistor"] = self._resistor(column)
        fields |= self._currents(samples) | self._temperatures(
            channel, samples, found.values, holds
        )
        if times:
            fields["time"] = [_printed(time) for time in times]
        else:
            self.warnings.append(caution("log-no-time", message("log_files.no_time")))
        if failed:
            reasons = {s: self._reason(table.cells(column)[s]) for s in failed}
            fields["exclude"] = [reasons.get(sample, "") for sample in samples]
        fields["log"] = fields.pop("log")  # the widest column comes last
        span = (dated[0], dated[-1]) if dated else None
        return NewReadings(channel.serial, self.point, len(samples), fields, span)

    def _reason(self, cell: Cell) -> str:
        language: Language = "zh" if self.lab.language == "zh" else "en"
        return say("log_files.no_reading", language, found=shown(cell))

    def _moments(self) -> list[Moment]:
        if self._times is None:
            name, details = self.layout.time_column, self.run.details
            chosen = one_column(self.table, name, "time_column") if name else None
            try:
                times = read_times(
                    self.table,
                    time_columns(self.table, chosen),
                    order=self.layout.date_order,
                    near=self.start.date() if self.start else details.date or details.start_date,
                    usual_order=self.lab.dialect.date_order,
                )
            except DateOrderError as error:
                raise UnsettledError("date_order", about(self.table, error.cause)) from error
            self._times = _from_start(times, self.start)
        return self._times

    def _settled(self, channel: Channel, holds: Holds, values: Values) -> Holds:
        """Decide between ohms and ratios where the log does not, by what the run knows."""
        name, typical = channel.column.name, float(np.nanmedian(values))
        r_tpw_ohm, resistor = self._r_tpw_ohm(channel.serial), self._resistor_ohm()
        t90_k = NOMINAL_K.get(self.point[0])
        wr = float(reference_ratio(t90_k)) if t90_k else None

        def suits(ohm: float) -> bool:
            if wr is None or r_tpw_ohm is None:
                return ohm / (wr or 1) >= _LEAST_PLAINLY_OHMS
            return abs(ohm / r_tpw_ohm - wr) <= _SUITS * max(wr, 1)

        if not holds:
            if not suits(typical) and not (resistor and suits(typical * resistor)):
                key = "log_files.unsuited" if wr and r_tpw_ohm else "log_files.ohms_or_ratios"
                question = message(key, name=name, value=typical, point=self.point[0])
                raise UnsettledError("resistor", about(self.table, question))
            holds = "ohm" if suits(typical) else "ratio"
        scale = {"ohm": 1.0, "ratio": resistor, "w": r_tpw_ohm}[holds]
        if wr and r_tpw_ohm and scale and not suits(typical * scale):
            words = {"serial": channel.serial, "point": self.point[0], "ohm": typical * scale}
            cause = message("log_files.far_from_point", expected=r_tpw_ohm * wr, **words)
            self.warnings.append(caution("log-far-from-point", cause))
        if holds != "ratio":
            self.notes.append(message(f"log_files.read_as_{holds}", name=name))
        return holds

    def _r_tpw_ohm(self, serial: str) -> float | None:
        """Return roughly the thermometer's R(TPW), if the run has it."""
        for row in self.run.readings:
            if row.serial == serial and row.point == "TPW" and not row.exclude:
                resistor = self._ohms(row.standard_resistor or self.run.details.standard_resistor)
                if ohm := row.resistance_ohm or (row.ratio or 0) * (resistor or 0):
                    return ohm
        entries = (*self.run.thermometers, *self.lab.standing.thermometers)
        return next((t.r_tpw_ohm for t in entries if t.serial == serial and t.r_tpw_ohm), None)

    def _resistor_ohm(self) -> float | None:
        typed = self.layout.resistor and self._typed("standard_resistor", "resistor")
        return self._ohms(typed or self.run.details.standard_resistor)

    def _ohms(self, resistor: float | str | None) -> float | None:
        if not isinstance(resistor, str):
            return resistor
        standards = (*self.run.standards, *self.lab.standing.standards)
        first = next((s for s in standards if unspaced(s.name) == unspaced(resistor)), None)
        return resistor_ohm(resistor, [first] if first else [])

    def _resistor(self, column: LogColumn) -> Cell:
        typed = self.layout.resistor and self._typed("standard_resistor", "resistor")
        if not (resistor := typed or self.run.details.standard_resistor):
            question = message("log_files.needs_resistor", name=column.name)
            raise UnsettledError("resistor", about(self.table, question))
        named = resistor if isinstance(resistor, str) else f"{resistor:.10g} Ω"
        self.notes.append(message("log_files.as_ratios", name=column.name, resistor=named))
        return resistor

    def _typed(self, name: str, setting: str) -> Any:
        return typed_value(name, getattr(self.layout, setting), setting, self.lab.dialect)

    def _currents(self, samples: Sequence[int]) -> dict[str, Cell | list[Cell]]:
        if column := self._current_column():
            if self.layout.current:
                cause = message("log_files.current_unused", name=column.name)
                self.warnings.append(caution("log-current", cause))
            heading = read_heading(column.heading, READINGS, Dialect())
            unit = column.stated_unit or (heading.unit if heading else "")
            return {"current_ma": self._by_kind("current_ma", column, samples, unit)}
        if self.layout.current:
            return {"current_ma": self._typed("current_ma", "current")}
        if any(row.current_ma is not None for row in self.run.readings):
            raise UnsettledError("current", about(self.table, message("log_files.needs_current")))
        return {}

    def _current_column(self) -> LogColumn | None:
        if name := self.layout.current_column:
            column = one_column(self.table, name, "current_column")
            unit = column.stated_unit or split_heading(column.heading)[1]
            return LogColumn(column.index, column.heading, unit)
        for column in self.table.columns:
            cells = self.table.first_cells(column)
            is_headed = field_of(column) == "current_ma" and column.heading != "i"
            if cells and (is_headed or all(re.fullmatch(CURRENT, c, re.IGNORECASE) for c in cells)):
                return column
        return None

    def _by_kind(
        self, name: str, column: LogColumn, samples: Sequence[int], unit: str
    ) -> list[Cell]:
        """Read a column as a run file's of that field. A blank cell is as the one above."""
        kind, setting = READINGS.field(name).kind, Setting(unit, self.table.sheet.decimal_mark)
        cells, known, values = self.table.cells(column), dict[Cell, Cell](), list[Cell]()
        for sample in samples:
            if (cell := cells[sample]) not in known and (shown(cell) or not values):
                try:
                    known[cell] = kind.read(cell, setting)
                except CellError as error:
                    raise input_error(self.table.at(sample, column), error.cause) from error
            values.append(known[cell] if cell in known else values[-1])
        return values

    def _temperatures(
        self, channel: Channel, samples: Sequence[int], values: Values, holds: Holds
    ) -> dict[str, Cell | list[Cell]]:
        """A bridge's own Temperature is the thermometer's, so only a reference's is taken."""
        if name := self.layout.temperature_column:
            column = one_column(self.table, name, "temperature_column")
        else:
            heads = ((name_key(split_heading(c.heading)[0]), c) for c in self.table.columns)
            found = [column for key, column in heads if key in _REFERENCE_HEADINGS]
            if not found or self.point[0] == "TPW" or "temperature_k" in self.constant:
                return {}
            column = found[0]
        read = read_values(self.table, column, "K", "K", channel.only)
        t90_k = read.values[samples]
        if not read.has_unit:
            scale = self._resistor_ohm() if holds == "ratio" else 1.0
            t90_k = self._in_fitting_unit(channel, column, t90_k, values[samples] * (scale or 1))
        self.notes.append(message("log_files.temperatures_from", name=column.name))
        return {"temperature_k": _cells(t90_k.round(9))}

    def _in_fitting_unit(
        self, channel: Channel, column: LogColumn, numbers: Values, ohms: Values
    ) -> Values:
        nominal_k, r_tpw_ohm = NOMINAL_K.get(self.point[0]), self._r_tpw_ohm(channel.serial)

        def fits(t90_k: Values) -> bool:
            middle_k = float(np.nanmedian(t90_k))
            if nominal_k:
                return abs(middle_k - nominal_k) < _NEAR_POINT_K
            if not NOMINAL_K["e-H2"] <= middle_k <= NOMINAL_K["Ag"]:
                return False
            w = float(np.nanmedian(ohms)) / r_tpw_ohm if r_tpw_ohm else None
            return w is None or abs(w - float(reference_ratio(middle_k))) < _SUITS * max(w, 1)

        fitting = list(filter(fits, (numbers, convert(numbers, "degC", "K"))))
        if len(fitting) != 1:
            question = message("log_files.temperature_unit", name=column.name)
            raise UnsettledError("temperature_column", about(self.table, question))
        return np.asarray(fitting[0])


def _falls(times: Sequence[dt.datetime]) -> bool:
    """Tell a log that has its newest row first."""
    faces = [time.replace(tzinfo=None) for time in times]
    return faces[0] > faces[-1] and faces == sorted(faces, reverse=True)


def _from_start(times: Sequence[Moment], start: dt.datetime | None) -> list[Moment]:
    """Date the times of a log that has no dates, if its `start` is known."""
    if any(isinstance(time, dt.timedelta) for time in times):  # then 23:59:59 is elapsed too
        midnight = dt.datetime.min
        times = [
            dt.datetime.combine(midnight, t) - midnight if isinstance(t, dt.time) else t
            for t in times
        ]
    if start is None:
        return list(times)
    dated: list[Moment] = []
    latest = None
    for time in times:
        if isinstance(time, dt.time):
            moment = dt.datetime.combine((latest or start).date(), time)
            past_midnight = latest is not None and moment < latest - dt.timedelta(hours=12)
            time = latest = moment + dt.timedelta(days=past_midnight)
        dated.append(start + time if isinstance(time, dt.timedelta) else time)
    return dated


def _printed(time: Moment) -> Cell:
    if isinstance(time, dt.timedelta):
        return f"{time.total_seconds():.6f} s"
    return "" if time is None else str(time)


def _cells(values: Values) -> list[Cell]:
    return ["" if math.isnan(value) else value for value in values.tolist()]
