"""Each setting as a field of a form: its label, and its value to and from what is typed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from sprtcal.errors import ArgumentError
from sprtcal.lab.control import ControlSettings
from sprtcal.lab.editing import KeyPath
from sprtcal.lab.numbering import DEFAULT_PATTERN
from sprtcal.lab.settings import RULES
from sprtcal.lab.toml_file import SWITCH, Settings, section
from sprtcal.runs.standing_rows import bare_number
from sprtcal.text import Message, is_worded, message

Shape = Literal["text", "paragraph", "lines", "pairs", "number", "switch", "choice"]

_CHOICES = {
    "language": ("en", "zh", "both"),
    "paper": ("A4", "Letter"),
    "date_order": ("", "dmy", "mdy"),
    "certificate.table_unit": ("K", "C"),
    "certificate.basis": ("both", "leading", "zero-power", "at-current"),
}
_SHAPES: dict[str, Shape] = {
    **dict.fromkeys(("address", "address_zh"), "paragraph"),
    **dict.fromkeys(("statements", "statements_zh"), "lines"),
    **dict.fromkeys(("headings", "points"), "pairs"),
    **dict.fromkeys(_CHOICES, "choice"),
}
_BY_POINT = ("cmc_mk", "control.warning_mk_at", "control.action_mk_at")
_DEFAULTS = {
    "numbering.pattern": DEFAULT_PATTERN,
    "table_step_k": "1",
    **{
        f"control.{name}": f"{getattr(ControlSettings(), name):g}"
        for name in ("baseline", "start_end_mk", "least_sigma_mk")
    },
}


@dataclass(frozen=True, slots=True)
class Entry:
    """The field of one dotted key, or of a whole table of the lab's own words."""

    key: str

    @property
    def path(self) -> KeyPath:
        """Where it stands in the file."""
        if table := self._table_by_point:
            return (*table.split("."), self.key.removeprefix(f"{table}."))
        return tuple(self.key.split("."))

    @property
    def shape(self) -> Shape:
        """What kind of field it is."""
        if self.key in _SHAPES:
            return _SHAPES[self.key]
        if RULES[self.key] is SWITCH:
            return "switch"
        return "text" if RULES[self.key].allows("") or self.key == "numbering.pattern" else "number"

    @property
    def label(self) -> Message:
        """Its name on the page."""
        if self._table_by_point and not is_worded(self._topic):
            return message("settings.point", point=self.path[-1])
        return message(self._topic)

    @property
    def full_label(self) -> Message:
        """Its name in a message, where no heading stands above it."""
        if table := self._table_by_point:
            group = message(f"settings.group_{table.removeprefix('control.')}")
            return message("settings.within", group=group, label=self.label)
        return self.label

    @property
    def hint(self) -> Message | None:
        """What to know before filling it in."""
        return message(f"{self._topic}_hint") if is_worded(f"{self._topic}_hint") else None

    @property
    def default(self) -> str:
        """What a blank stands for, where that is one value."""
        return _DEFAULTS.get(self.key, "")

    @property
    def choices(self) -> dict[str, Message]:
        """The values on offer, each with its name."""
        return {c: message(f"{self._topic}_{c or 'none'}") for c in _CHOICES.get(self.key, ())}

    def shown(self, settings: Settings) -> str:
        """Return the field's text for these settings. A switch that is on has "on"."""
        value = settings.get(self.key)
        match self.shape:
            case "switch":
                return "on" if settings.get(self.key, self.key == "certificate.table") else ""
            case "choice":
                return str(value or _CHOICES[self.key][0]).removeprefix("°")
            case "pairs":
                return "\n".join(f"{a} = {b}" for a, b in section(settings, self.key).items())
            case "lines":
                return "\n".join(" ".join(text.splitlines()) for text in value or ()).strip()
            case "text":  # a field of one line would drop the line ends
                return " ".join((value or "").splitlines())
        return "" if value is None else str(value)

    def changes(self, text: str, settings: Settings) -> Iterator[tuple[KeyPath, Any]]:
        """Yield what typing `text` sets. What is no number is left for the reader to refuse."""
        lines = [line.strip() for line in text.split("\n") if line.strip()]
        match self.shape:
            case "switch":
                yield self.path, bool(text)
            case "number":
                yield self.path, _number(text) if text else None
            case "lines":  # one that is not touched keeps its own line ends
                kept = {" ".join(t.splitlines()).strip(): t for t in settings.get(self.key, ())}
                yield self.path, [kept.get(line, line) for line in lines]
            case "pairs":
                old, new = section(settings, self.key), dict(map(_pair, lines))
                for word in {**old, **new}:
                    if old.get(word) != new.get(word):
                        yield (self.key, word), new.get(word)
            case _:
                if self.key == "signing_key":  # as Explorer's "Copy as path" gives it
                    text = text.strip('"').replace("\\", "/").strip()
                text = text.upper() if self.key == "country" else text
                yield self.path, text if text or RULES[self.key].allows("") else None

    @property
    def _table_by_point(self) -> str:
        return next((table for table in _BY_POINT if self.key.startswith(f"{table}.")), "")

    @property
    def _topic(self) -> str:
        return "settings." + self.key.replace(".", "-")


def _number(text: str) -> float | str:
    number = bare_number(text)
    if number is None:
        return text
    return int(number) if number.is_integer() and abs(number) < 1e9 else number


def _pair(line: str) -> tuple[str, str]:
    if not (found := re.fullmatch(r"(.+?)\s*[=＝]\s*([^=＝]+)", line)):
        raise ArgumentError(message("settings.not_a_pair", found=line))
    return found[1], found[2]


def _entries(*names: str) -> tuple[Entry, ...]:
    """A name that ends in a dot stands for all the settings under it, but not for its tables."""
    keys = (
        key
        for name in names
        for key in ([k for k in RULES if k.startswith(name)] if name.endswith(".") else [name])
        if "_at." not in key or "_at." in name
    )
    return tuple(map(Entry, dict.fromkeys(keys)))


GROUPS = {
    "lab": _entries(
        *("name", "name_zh", "address", "address_zh", "postcode", "country", "telephone"),
        *("fax", "email"),
    ),
    "documents": _entries(
        *("language", "paper", "form_number", "certificate.procedure", "certificate.procedure_zh"),
        *("certificate.basis", "certificate.table_unit", "table_step_k", "statements"),
        *("statements_zh", "authorisation_number", "signing_key", "certificate."),
    ),
    "numbering": _entries("numbering."),
    "require": _entries("require."),
    "limits": _entries("limits."),
    "cmc_mk": _entries("cmc_mk.", "uncertainty."),
    "control": _entries("control."),
    "warning_mk_at": _entries("control.warning_mk_at."),
    "action_mk_at": _entries("control.action_mk_at."),
    "words": _entries("date_order", "headings", "points"),
}
ENTRIES = {entry.key: entry for group in GROUPS.values() for entry in group}
