"""How to read a bridge's logs, as `lab.toml` remembers it under `[logs.NAME]`."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

from sprtcal.lab.toml_file import TEXT, TEXTS, Allowed, Settings, choice, is_number, section
from sprtcal.sheets.dates import DateOrder

LAYOUTS_TABLE = "logs"


@dataclass(frozen=True, slots=True, kw_only=True)
class LogLayout:
    """What a log does not say of itself, as a user types it. A column is a heading or a number."""

    column: str = ""
    resistor: str = ""  # the column holds ratios to this: ohms, or a name in Standards
    current: str = ""  # for a log that has no column of currents
    channels: tuple[str, ...] = ()  # each as CHANNEL=SERIAL
    channel_column: str = ""
    current_column: str = ""
    time_column: str = ""
    temperature_column: str = ""
    date_order: DateOrder = None

    def given(self) -> dict[str, Any]:
        """Return the settings that are not blank."""
        return {name: value for name, value in asdict(self).items() if value}

    def serials(self) -> dict[str, str]:
        """Return each channel's serial, which is blank for a channel that is named alone."""
        parts = (pair.rsplit("=", 1) for pair in self.channels)
        return {channel.strip(): "".join(serial).strip() for channel, *serial in parts}

    def over(self, remembered: "LogLayout") -> "LogLayout":
        """Return these settings, with the `remembered` ones where they are blank."""
        return replace(remembered, **self.given())


_TEXT_OR_NUMBER = Allowed(lambda value: TEXT.allows(value) or is_number(value), TEXT.expected)
LAYOUT_RULES = {field.name: _TEXT_OR_NUMBER for field in fields(LogLayout)} | {
    "channels": TEXTS,
    "date_order": choice("dmy", "mdy"),
}


def layout_rule(key: str) -> Allowed | None:
    """Return what a dotted key of a layout may be, if it is one."""
    table, _, rest = key.partition(".")
    name, _, setting = rest.rpartition(".")
    return LAYOUT_RULES.get(setting) if table == LAYOUTS_TABLE and name else None


def layouts_of(settings: Settings) -> Mapping[str, LogLayout]:
    """Return the layouts by name."""
    found: dict[str, dict[str, Any]] = {}
    for key, value in section(settings, LAYOUTS_TABLE).items():
        name, _, setting = key.rpartition(".")
        found.setdefault(name, {})[setting] = tuple(value) if setting == "channels" else str(value)
    return {name: LogLayout(**values) for name, values in found.items()}
