"""Which of a log's samples belong to which thermometer of a run."""

from collections.abc import Sequence
from typing import NamedTuple

from sprtcal.lab.log_layouts import LogLayout
from sprtcal.sheets.logs.table import LogColumn, LogTable
from sprtcal.sheets.names import name_key
from sprtcal.sheets.table_head import split_heading
from sprtcal.text import Message, message
from sprtcal.workflow.logs.columns import (
    MOST_CHANNELS_NAMED,
    UnsettledError,
    channel_column,
    channels_of,
    matching_channels,
    one_column,
    value_column,
)


class Channel(NamedTuple):
    """One thermometer's samples: all those of a column, or `only` some."""

    serial: str
    column: LogColumn
    only: Sequence[bool] | None = None


class Candidates(NamedTuple):
    """The thermometers that a run knows. With `any_other`, it lists none, and so takes any."""

    serials: Sequence[str]
    under_test: Sequence[str]
    any_other: bool

    def find(self, text: str) -> str | None:
        """Return the serial that `text` is, however it is spaced."""
        alike = (serial for serial in self.serials if name_key(serial) == name_key(text))
        return text if text in self.serials else next(alike, None) if text else None

    def meant(self, typed: str, setting: str = "serial") -> str:
        """Return the serial that a user has typed or, if none, the only one under test."""
        if not typed and len(self.under_test) <= 1:
            return next(iter(self.under_test), "")
        if found := self.find(typed) or (self.any_other and typed):
            return found
        key = "log_files.unknown_serial" if typed else "log_files.which_serial"
        raise UnsettledError(setting, message(key, serial=typed, serials=list(self.serials)))


def find_channels(
    table: LogTable, layout: LogLayout, serial: str, known: Candidates
) -> tuple[list[Channel], list[Message]]:
    """Return each thermometer's samples, and a note of any channels that are left out."""
    pairs = layout.serials()
    if wide := _in_columns(table, layout, pairs, serial, known):
        return wide, []
    values = value_column(table, layout.column)
    column = channel_column(table, layout.channel_column, values)
    table.load(values, column)
    channels = channels_of(table, layout.channel_column, column)
    names = list(filter(None, dict.fromkeys(channels)))
    if not pairs:
        pairs = {
            name: name
            for name in names
            if known.find(name) and (not serial or known.find(name) == known.find(serial))
        }
    if not pairs and len(names) > 1:
        question = message("log_files.which_channels", channels=names[:MOST_CHANNELS_NAMED])
        raise UnsettledError("channels", question, names[:MOST_CHANNELS_NAMED])
    if not pairs:
        return [Channel(known.meant(serial), values)], []
    found, used = [], set()
    for name, whose in pairs.items():
        own = set(matching_channels(name, names))
        used |= own
        found.append(Channel(_whose(whose, serial, known), values, [c in own for c in channels]))
    others = [name for name in names if name not in used][:MOST_CHANNELS_NAMED]
    return _once_each(found), [message("log_files.other_channels", channels=others)] * bool(others)


def _in_columns(
    table: LogTable, layout: LogLayout, pairs: dict[str, str], serial: str, known: Candidates
) -> list[Channel]:
    """Return the channels of a log that has a column for each, if it is such a one."""
    if layout.column or layout.channel_column:
        return []
    if not pairs:
        named = (
            (known.find(c.heading) or known.find(split_heading(c.heading)[0]), c)
            for c in table.columns
        )
        return [Channel(s, c) for s, c in named if s and (not serial or s == known.find(serial))]
    if channel_column(table, "", None):
        return []
    columns = {name: one_column(table, name, "channels") for name in pairs}
    return _once_each([Channel(_whose(pairs[n], serial, known), c) for n, c in columns.items()])


def _whose(own: str, serial: str, known: Candidates) -> str:
    return known.meant(own, "channels") if own else known.meant(serial)


def _once_each(channels: list[Channel]) -> list[Channel]:
    serials = [channel.serial for channel in channels]
    if twice := [serial for serial in serials if serials.count(serial) > 1]:
        raise UnsettledError("channels", message("log_files.serial_twice", serial=twice[0]))
    return channels
