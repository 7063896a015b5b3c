"""The lab's settings: as a form, and as the text of `lab.toml`."""

import json
from contextlib import suppress

from flask import Blueprint, request
from werkzeug import Response
from werkzeug.exceptions import NotFound

from sprtcal.errors import InputError, SprtcalError
from sprtcal.lab.folder import SETTINGS_FILE
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import go, page
from sprtcal.web.guard import once
from sprtcal.web.state import NoLabYetError, Notice, workbench
from sprtcal.workflow.setup import starter
from sprtcal.workflow.setup.entries import ENTRIES, GROUPS
from sprtcal.workflow.setup.saving import StaleError
from sprtcal.workflow.setup.settings import FieldsError, Pictures, SettingsFile

routes = Blueprint("settings", __name__, url_prefix="/settings")


@routes.get("")
def form() -> Response:
    """Every setting. A file that cannot be read leads to its text."""
    file = _file()
    try:
        return _form(file, {}, file.fault())
    except InputError:
        return go("settings.text")


@routes.post("")
@once
def save() -> Response:
    """Save what was typed over."""
    file, was = _file(), _as_shown()
    typed = {key: forms.typed(key) for key in was if forms.typed(key) != was[key]}
    pictures = Pictures(
        logo=next(map(forms.run_file, forms.uploads("logo")), None),
        marks=tuple(map(forms.run_file, forms.uploads("marks"))),
        removed=frozenset(request.form.getlist("remove")),
    )
    try:
        changed = file.change(forms.typed("version"), typed, pictures)
    except SprtcalError as error:
        try:
            return _form(file, typed, error)
        except InputError as broken:  # by somebody else, meanwhile
            return _form(file, typed, broken, was)
    told = message("settings.saved" if changed else "settings.unchanged")
    return go("settings.form", [Notice("good", told)])


@routes.get("/text")
def text() -> Response:
    """The file itself, with its faults if it has any."""
    file = _file()
    return _text(file, file.text(), file.fault())


@routes.post("/text")
@once
def save_text() -> Response:
    """Save the whole file."""
    file, typed = _file(), request.form.get("text", "").replace("\r\n", "\n")
    try:
        copy = file.rewrite(forms.typed("version"), typed)
    except SprtcalError as error:
        return _text(file, typed, error)
    told = [message("settings.saved"), message("settings.kept", path=copy)]
    told = told if copy else [message("settings.unchanged")]
    return go("settings.form", [Notice("good", each) for each in told])


@routes.post("/starter")
@once
def write_starter() -> Response:
    """Give the lab a file that starts the workbench on this computer."""
    path, *_ = starter.write_starters(_file().folder)
    return go("settings.form", [Notice("good", message("settings.starter_is", name=path.name))])


@routes.get("/picture.img")
def picture() -> Response:
    """The logo or a mark."""
    data = _file().picture(request.args.get("name", "")) or b""
    if not data.startswith((b"\x89PNG", b"\xff\xd8")):
        raise NotFound
    return Response(data, mimetype="image/png" if data[1:4] == b"PNG" else "image/jpeg")


def _file() -> SettingsFile:
    if not (workbench().folder / SETTINGS_FILE).is_file():
        raise NoLabYetError
    return SettingsFile(workbench().folder)


def _as_shown() -> dict[str, str]:
    """Return what each field held when the form was shown."""
    with suppress(ValueError, AttributeError):
        was = json.loads(forms.typed("was"))
        return {key: str(text) for key, text in was.items() if key in ENTRIES}
    raise NotFound


def _form(
    file: SettingsFile,
    typed: dict[str, str],
    error: SprtcalError | None,
    was: dict[str, str] | None = None,
) -> Response:
    """Show the file as it is now, under what was typed. `was` stands in for a broken file."""
    shown, settings = (was, {}) if was else (file.shown(), file.settings())
    earlier = _as_shown() if typed else {}
    theirs = {key: shown[key] for key in typed if shown[key] not in (earlier[key], typed[key])}
    return page(
        "settings",
        error=error,
        groups=GROUPS,
        version_shown=file.version,
        was=json.dumps(shown),
        values=shown | typed,
        theirs=theirs,
        faulty=error.keys if isinstance(error, FieldsError) else (),
        pictures={"logo": [settings.get("logo")], "marks": settings.get("marks", ())},
        choose_again=bool(forms.uploads("logo") or forms.uploads("marks")),
        starter=starter.starter_path(file.folder).name if starter.has_starter(file.folder) else "",
    )


def _text(file: SettingsFile, typed: str, error: SprtcalError | None) -> Response:
    lines = typed.split("\n")
    rows = [p.location.row for p in error.problems] if isinstance(error, InputError) else []
    return page(
        "settings_text",
        error=error,
        version_shown=file.version,
        text=typed,
        lines={row: lines[row - 1] for row in rows if 0 < row <= len(lines)},
        theirs=file.text() if isinstance(error, StaleError) else "",
    )
