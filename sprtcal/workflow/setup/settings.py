"""Changing `lab.toml`, from a form or as text. Nothing is saved that would not load."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sprtcal.errors import ArgumentError, InputError, Location, Problem, SprtcalError
from sprtcal.lab.editing import KeyPath, encoded, with_settings
from sprtcal.lab.folder import SETTINGS_FILE, image_names, lab_with
from sprtcal.lab.settings import LETTERHEAD_TEXTS, faults_in, read_settings
from sprtcal.lab.toml_file import Settings, decoded
from sprtcal.text import Message, message
from sprtcal.workflow.files import read_file, write_file
from sprtcal.workflow.setup.entries import ENTRIES
from sprtcal.workflow.setup.saving import keep_copy, require_version, save, version_of

MOST_PICTURE_BYTES = 5_000_000  # the ledger keeps the logo with the documents

_PRINTED = (
    *LETTERHEAD_TEXTS,
    *("statements", "statements_zh", "certificate.procedure", "certificate.procedure_zh"),
    "numbering.pattern",
)


class FieldsError(InputError):
    """Some fields of a form cannot be used. `keys` names them."""

    def __init__(self, faults: Iterable[tuple[str, Message]]) -> None:
        found = list(faults)
        super().__init__(Problem(Location(), cause) for _, cause in found)
        self.keys = {key for key, _ in found}


@dataclass(frozen=True, slots=True, kw_only=True)
class Pictures:
    """What is to change among the logo and the marks. A new one is its name and its bytes."""

    logo: tuple[str, bytes] | None = None
    marks: tuple[tuple[str, bytes], ...] = ()
    removed: frozenset[str] = frozenset()


class SettingsFile:
    """A lab's `lab.toml` as it is now, faulty or not."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.path = folder, folder / SETTINGS_FILE
        self.data = read_file(self.path)
        self.version = version_of(self.data)

    def settings(self) -> Settings:
        """Return the settings, or raise `InputError`."""
        return read_settings(self.data, str(self.path))

    def shown(self) -> dict[str, str]:
        """Return the text of each field of the form."""
        settings = self.settings()
        return {key: entry.shown(settings) for key, entry in ENTRIES.items()}

    def text(self) -> str:
        """Return the file's text, with a mark for each byte that is not text."""
        try:
            return decoded(self.data, SETTINGS_FILE).replace("\r\n", "\n")
        except InputError:
            return self.data.decode(errors="replace").replace("\r\n", "\n")

    def fault(self) -> SprtcalError | None:
        """Return what keeps the lab from loading, its standards aside."""
        try:
            lab_with(self.folder, {})
        except SprtcalError as error:
            return error
        return None

    def change(self, version: str, typed: Mapping[str, str], pictures: Pictures) -> bool:
        """Save the fields that were typed over, by key. Return whether anything changed."""
        require_version(self.path, self.data, version)
        old, changes = self.settings(), dict[KeyPath, Any]()
        faults, files = list[tuple[str, Message]](), dict[str, bytes]()
        for key, text in typed.items():
            try:
                changes |= ENTRIES[key].changes(text, old)
            except ArgumentError as error:
                faults.append((key, _labelled(key, error.cause)))
        try:
            changes |= _picture_changes(old, pictures, files)
        except SprtcalError as error:
            faults.append(("logo", error.cause))
        new = {**old, **{".".join(path): value for path, value in changes.items()}}
        new = {key: value for key, value in new.items() if value is not None}
        faults += [(key, _for_the_form(key, cause)) for key, cause in faults_in(new)]
        if faults := faults + list(self._unusable(new, old)):
            raise FieldsError(faults)
        if new == old:
            return False
        self._save(with_settings(self.data, str(self.path), changes), files)
        return True

    def rewrite(self, version: str, text: str) -> Path | None:
        """Save `text` as the whole file, and return the copy of the old one, if they differ."""
        require_version(self.path, self.data, version)
        if text.strip() == self.text().strip() and not self.fault():
            return None
        data = encoded(text.rstrip("\n") + "\n", self.data)
        old = {} if self.fault() else self.settings()
        if faults := list(self._unusable(read_settings(data, SETTINGS_FILE), old)):
            raise FieldsError(faults)
        lab_with(self.folder, {SETTINGS_FILE: data})
        copy = keep_copy(self.path)
        save(self.path, data, self.data)
        return copy

    def picture(self, name: str) -> bytes | None:
        """Return the logo or a mark, if the settings name it and it is there."""
        path = self.folder / name
        return read_file(path) if name in image_names(self.settings()) and path.is_file() else None

    def _save(self, data: bytes, pictures: Mapping[str, bytes]) -> None:
        lab_with(self.folder, {SETTINGS_FILE: data, **pictures})
        new = [self.folder / name for name in pictures if not (self.folder / name).exists()]
        try:
            for path in new:
                write_file(path, pictures[path.name])
            save(self.path, data, self.data)
        except SprtcalError:
            for path in new:
                path.unlink(missing_ok=True)
            raise

    def _unusable(self, new: Settings, old: Settings) -> Iterator[tuple[str, Message]]:
        """Yield each changed value that would load, and then stop every certificate."""
        for key in (key for key in _PRINTED if new.get(key) and new[key] != old.get(key)):
            texts = new[key] if isinstance(new[key], list) else [new[key]]
            for cause in filter(None, map(unprintable, texts)):
                yield key, _labelled(key, cause)
        path = new.get("signing_key")
        if path and path != old.get("signing_key") and not _is_file(self.folder / path):
            yield "signing_key", _labelled("signing_key", message("files.missing", path=path))


def unprintable(text: str) -> Message | None:
    """Return why no certificate could print `text`, if none could."""
    from sprtcal.documents.layout.pdf.fonts import MissingGlyphError, printable, require_glyphs

    controls = [c for c in text if (c < " " and c not in "\n\t") or "\x7f" <= c <= "\x9f"]
    try:
        require_glyphs(printable(text))
    except MissingGlyphError as error:
        controls.append(error.character)
    if controls:
        shown = controls[0] if controls[0].isprintable() else "?"
        return message("settings.unprintable", character=shown, code=f"{ord(controls[0]):04X}")
    return message("settings.no_ink") if text and not printable(text).strip() else None


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # such as a name that is too long
        return False


def _picture_changes(
    old: Settings, pictures: Pictures, files: dict[str, bytes]
) -> dict[KeyPath, Any]:
    """Return the settings for the pictures, and add the new ones to `files`."""
    from sprtcal.documents.layout.pdf.pictures import read_picture

    def named(stem: str, name: str, data: bytes) -> str:
        if len(data) > MOST_PICTURE_BYTES:
            most = MOST_PICTURE_BYTES // 1_000_000
            raise ArgumentError(message("settings.big_picture", name=name, megabytes=most))
        try:
            read_picture(data)
        except SprtcalError:
            raise ArgumentError(message("lab.not_an_image", name=name)) from None
        own = f"{stem}-{version_of(data)[:8]}.{'png' if data[1:4] == b'PNG' else 'jpg'}"
        files[own] = data  # named by its content, so that it takes no other file's place
        return own

    changes: dict[KeyPath, Any] = {}
    if pictures.logo or old.get("logo") in pictures.removed:
        changes["logo",] = named("logo", *pictures.logo) if pictures.logo else None
    marks = [name for name in old.get("marks", ()) if name not in pictures.removed]
    marks = list(dict.fromkeys([*marks, *(named("mark", *each) for each in pictures.marks)]))
    return changes | ({("marks",): marks} if marks != old.get("marks", []) else {})


def _labelled(key: str, cause: Message) -> Message:
    return message("errors.located", place=ENTRIES[key].full_label, cause=cause)


def _for_the_form(key: str, cause: Message) -> Message:
    """Word one of the reader's faults with the form's labels in place of the file's keys."""
    values = cause.values
    match cause.key:
        case "lab.wrong" if key in ENTRIES:
            return _labelled(key, message("settings.wrong", **values))
        case "lab.reversed":
            low, high = (ENTRIES[str(values[end])].full_label for end in ("low", "high"))
            return message("settings.reversed", low=low, high=high)
        case "lab.misfit":
            return _labelled(key, message("settings.misfit", **values))
        case "lab.no_name":
            return message("web.required", label=ENTRIES[key].label)
    return cause
