"""The Flask application: its guards, its pages, and what every page is given."""

import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any

from flask import Flask, request, send_file
from jinja2 import StrictUndefined
from werkzeug import Response
from werkzeug.exceptions import HTTPException, NotFound

from sprtcal._version import VERSION
from sprtcal.documents.content.wording import Phrase
from sprtcal.documents.font_files import FAMILIES, font_file
from sprtcal.errors import SprtcalError
from sprtcal.web import blocks, forms, guard, wording
from sprtcal.web.answers import go, page
from sprtcal.web.pages import amend, audit, calculators, home, issue, records, review, runs
from sprtcal.web.state import (
    MOST_FILES,
    MOST_UPLOAD_BYTES,
    NoLabYetError,
    Workbench,
    archive_if_any,
    workbench,
)

_FONT_SECONDS = 30 * 86_400
_EXPLAINED = (403, 404, 410, 413, 500)  # each has its own advice in the catalogue
_MOST_FORM_PARTS = 5_000  # a batch's form has one for each thermometer


def create_app(folder: Path) -> Flask:
    """Return the workbench for the lab in `folder`, or for making one there."""
    app = Flask(__package__)
    app.extensions["sprtcal"] = Workbench(folder)
    app.config.update(MAX_CONTENT_LENGTH=MOST_UPLOAD_BYTES, MAX_FORM_PARTS=_MOST_FORM_PARTS)
    app.before_request(guard.admit)
    app.after_request(guard.seal)
    app.after_request(wording.remember_language)
    for module in (home, runs, issue, review, records, amend, audit, calculators):
        app.register_blueprint(module.routes)
    app.add_url_rule("/fonts/<family>-<any(Regular, Bold):weight>.ttf", "font", _font)
    app.register_error_handler(NoLabYetError, lambda _: go("home.start"))
    app.register_error_handler(SprtcalError, lambda error: page("refusal", error=error))
    app.register_error_handler(HTTPException, _mishap)
    app.context_processor(_surroundings)
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.filters.update(words=wording.words, problems=wording.problems, **blocks.FILTERS)
    app.jinja_env.globals.update(
        t=wording.translate,
        address_in=wording.address_in,
        typed=forms.typed,
        token=lambda: workbench().token,
        nonce=lambda: secrets.token_hex(8),
        document_languages=forms.DOCUMENT_LANGUAGES,
        version=VERSION,
    )
    return app


def _surroundings() -> dict[str, Any]:
    lab = None
    with suppress(SprtcalError):  # the page that lists the faults of lab.toml needs a frame too
        lab = archive_if_any()
    return {
        "language": wording.language(),
        "lab_name": Phrase(lab.letterhead.name, lab.letterhead.name_zh) if lab else "",
        "lab_language": lab.language if lab else wording.language(),
        "reviews": bool(lab and "review" in lab.requires),
        "folder": workbench().folder,
        "notices": workbench().notices.find(request.args.get("told", "")) or [],
    }


def _font(family: str, weight: str) -> Response:
    """The certificates' own fonts, so that Chinese shows on a computer that has none."""
    if family not in FAMILIES:
        raise NotFound
    path = font_file(family, bold=weight == "Bold")
    return send_file(path, "font/ttf", max_age=_FONT_SECONDS)


def _mishap(error: HTTPException) -> Response:
    code = error.code or 500
    limits = {"files": MOST_FILES, "megabytes": MOST_UPLOAD_BYTES // 1_000_000}
    response = page("mishap", code=code if code in _EXPLAINED else 404, limits=limits)
    response.status_code = code
    return response
