"""Reading what was typed and uploaded."""

import datetime as dt
from collections.abc import Collection
from pathlib import PureWindowsPath
from typing import TypeVar, get_args

from flask import request
from werkzeug.datastructures import FileStorage

from sprtcal.errors import ArgumentError
from sprtcal.sheets.limits import MOST_FILE_BYTES
from sprtcal.text import DocumentLanguage, message
from sprtcal.workflow.issuing.model import Request

DOCUMENT_LANGUAGES: tuple[DocumentLanguage, ...] = get_args(DocumentLanguage)

_Choice = TypeVar("_Choice", bound=str)


def typed(name: str) -> str:
    """Return a field of the form or the address, trimmed and with plain line ends."""
    text = request.form.get(name, request.args.get(name, ""))
    return text.replace("\r\n", "\n").strip()


def required(name: str) -> str:
    """Return a field that may not be blank."""
    if not (text := typed(name)):
        raise ArgumentError(message("web.required", label=message(f"web.field_{name}")))
    return text


def chosen(name: str, choices: Collection[_Choice]) -> _Choice | None:
    """Return the choice that was made, if one was."""
    text = typed(name)
    found = next((choice for choice in choices if choice == text), None)
    if text and found is None:
        raise ArgumentError(message("props.not_a_choice", found=text, values=list(choices)))
    return found


def day(name: str) -> dt.date | None:
    """Return the date in a date field, if there is one."""
    text = typed(name)
    try:
        return dt.date.fromisoformat(text) if text else None
    except ValueError:
        raise ArgumentError(message("web.not_a_date", found=text)) from None


def uploads(name: str) -> list[FileStorage]:
    """Return the files that were chosen in a file field."""
    return [file for file in request.files.getlist(name) if file.filename]


def own_name(file: FileStorage) -> str:
    """Return an upload's name without the folder that some browsers send."""
    return PureWindowsPath(file.filename or "").name or "_"


def run_file(file: FileStorage) -> tuple[str, bytes]:
    """Return an upload's name, and enough of it for the reader to see whether it is too big."""
    return own_name(file), file.stream.read(MOST_FILE_BYTES + 1)


def draft_choices(serial: str | None = None) -> Request:
    """Return the choices that decide what a document says. A preview has them in its address."""
    return Request(
        serial=serial,
        language=chosen("language", DOCUMENT_LANGUAGES),
        accept=tuple(request.args.getlist("accept")),
        departure=typed("departure"),
    )


def passphrase() -> str | None:
    """Return the signing key's passphrase just as typed, if the form asked for it."""
    return request.form.get("passphrase")
