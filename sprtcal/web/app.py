"""The Flask application: its guards, its pages, and what every page is given."""

import logging
import secrets
import socket
from contextlib import suppress
from pathlib import Path
from typing import Any

from flask import Flask, request, send_file
from jinja2 import StrictUndefined
from waitress import create_server
from werkzeug import Response
from werkzeug.exceptions import HTTPException, NotFound

from sprtcal._version import VERSION
from sprtcal.documents.certificate.changes import change_label
from sprtcal.documents.certificate.record.edits import edit_told
from sprtcal.documents.layout.font_files import FAMILIES, font_file
from sprtcal.documents.layout.wording import Phrase
from sprtcal.errors import Location, SprtcalError
from sprtcal.text import message
from sprtcal.web import blocks, forms, guard, state, wording
from sprtcal.web.answers import go, page
from sprtcal.web.pages import (
    amend,
    audit,
    calculators,
    comparing,
    control,
    editing,
    home,
    importing,
    issue,
    log_import,
    recall,
    records,
    review,
    runs,
)
from sprtcal.web.pages.setup import settings, standards

_FONT_SECONDS = 30 * 86_400
_EXPLAINED = (403, 404, 410, 413, 500)  # each has its own advice in the catalogue
_MOST_FORM_PARTS = 5_000  # a batch's form has one for each thermometer


def create_app(folder: Path) -> Flask:
    """Return the workbench for the lab in `folder`, or for making one there."""
    app = Flask(__package__)
    app.extensions["sprtcal"] = state.Workbench(folder)
    app.config.update(MAX_CONTENT_LENGTH=state.MOST_UPLOAD_BYTES, MAX_FORM_PARTS=_MOST_FORM_PARTS)
    app.before_request(guard.admit)
    app.after_request(guard.seal)
    app.after_request(wording.remember_language)
    for module in (
        home,
        control,
        runs,
        log_import,
        editing,
        issue,
        review,
        records,
        recall,
        importing,
        comparing,
        amend,
        audit,
        calculators,
        settings,
        standards,
    ):
        app.register_blueprint(module.routes)
    app.add_url_rule("/fonts/<family>-<any(Regular, Bold):weight>.ttf", "font", _font)
    app.register_error_handler(state.NoLabYetError, lambda _: go("home.start"))
    app.register_error_handler(SprtcalError, lambda error: page("refusal", error=error))
    app.register_error_handler(HTTPException, _mishap)
    app.context_processor(_surroundings)
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.filters.update(words=wording.words, problems=wording.problems, **blocks.FILTERS)
    app.jinja_env.filters.update(told=edit_told, change_label=change_label)
    app.jinja_env.filters.update(minus_signs=wording.minus_signs, unbroken=wording.unbroken)
    app.jinja_env.globals.update(
        t=wording.translate,
        address_in=wording.address_in,
        typed=forms.typed,
        cell_name=lambda row, column: Location(row=row, column=column).cell,
        latest_upload=lambda key: state.workbench().batches.latest(key),
        token=lambda: state.workbench().token,
        nonce=lambda: secrets.token_hex(8),
        document_languages=forms.DOCUMENT_LANGUAGES,
        version=VERSION,
    )
    return app


def _surroundings() -> dict[str, Any]:
    lab = None
    with suppress(SprtcalError):  # the page that lists the faults of lab.toml needs a frame too
        lab = state.archive_if_any()
    return {
        "language": wording.language(),
        "lab_name": Phrase(lab.letterhead.name, lab.letterhead.name_zh) if lab else "",
        "lab_language": lab.language if lab else wording.language(),
        "reviews": bool(lab and "review" in lab.requires),
        "folder": state.workbench().folder,
        "notices": state.notices_under(request.args.get("told", "")),
    }


def _font(family: str, weight: str) -> Response:
    """The certificates' own fonts, so that Chinese shows on a computer that has none."""
    if family not in FAMILIES:
        raise NotFound
    path = font_file(family, bold=weight == "Bold")
    return send_file(path, "font/ttf", max_age=_FONT_SECONDS)


def _mishap(error: HTTPException) -> Response:
    code = error.code or 500
    limits = {"files": state.MOST_FILES, "megabytes": state.MOST_UPLOAD_BYTES // 1_000_000}
    response = page("mishap", code=code if code in _EXPLAINED else 404, limits=limits)
    response.status_code = code
    return response


HOST = "127.0.0.1"
USUAL_PORT = 8350

_THREADS = 6  # as many as the connections that a browser opens to one host


class Server:
    """A workbench that listens from the moment it is made, and answers while `run` runs."""

    def __init__(self, folder: Path, port: int | None = None) -> None:
        listener = _listener(port)
        self.port: int = listener.getsockname()[1]
        self.address = address_of(self.port)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short wait is no news
        self._server = create_server(
            create_app(folder), sockets=[listener], threads=_THREADS, ident="sprtcal"
        )

    def run(self) -> None:
        """Answer until Ctrl+C, which lets the requests in hand finish."""
        self._server.run()

    def close(self) -> None:
        """Give the port back."""
        self._server.close()


def address_of(port: int) -> str:
    """Return the address of the workbench at a port."""
    return f"http://{HOST}:{port}/"


def _listener(port: int | None) -> socket.socket:
    """Bind it here, since waitress would let Windows share a port that is in use."""
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listener(0)
        raise SprtcalError(message("web.port_taken", port=port)) from error
