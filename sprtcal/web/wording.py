"""The reader's language, and what is said in it."""

import re
import tomllib
from functools import cache
from typing import cast
from urllib.parse import urlencode

from flask import request
from markupsafe import Markup, escape
from werkzeug import Response

from sprtcal.documents.layout.wording import Text, worded
from sprtcal.errors import Caution, InputError, Location, Problem, SprtcalError, cause_of
from sprtcal.text import CATALOGUE, Language, Message
from sprtcal.text.numbers import with_minus_signs

LANGUAGES: tuple[Language, ...] = ("en", "zh")

_COOKIE = "sprtcal_language"
_COOKIE_SECONDS = 365 * 86_400

_UNIT = r"(?:[mµμ]?[KAΩ]|MΩ|°C|k?Pa|[cm]?m|%)(?![A-Za-z0-9])"
_FIGURE = rf"(?<![A-Za-z0-9.])[-−+±]?\d+(?:\.\d+)?(?:E[-−+]\d+(?: {_UNIT})?| {_UNIT})"
_QUOTED_OR_FIGURE = re.compile(rf"“[^”]*”|(?<![A-Za-z0-9])'[^']*'|({_FIGURE})")
_WHOLE_FIGURE = re.compile(
    rf"\(?(?:{_FIGURE}|(?<![\w-])\d{{4}}-\d\d-\d\d(?![\w-]))[.,;:)]*", re.ASCII
)


def language() -> Language:
    """Return the language just chosen, else the one chosen before, else the browser's own."""
    spoken = (name[:2].lower() for name in request.accept_languages.values())
    wishes = (request.args.get("lang"), request.cookies.get(_COOKIE), *spoken)
    return cast(Language, next((wish for wish in wishes if wish in LANGUAGES), "en"))


def remember_language(response: Response) -> Response:
    """Keep a choice of language in the browser."""
    if request.args.get("lang") in LANGUAGES and response.mimetype == "text/html":
        response.set_cookie(_COOKIE, language(), _COOKIE_SECONDS, httponly=True, samesite="Lax")
    return response


def address_in(other: Language) -> str:
    """Return this page's address in another language."""
    kept = [pair for pair in request.args.items(multi=True) if pair[0] != "lang"]
    return "?" + urlencode([*kept, ("lang", other)])


def words(text: Text) -> str:
    """Return a text in the reader's language."""
    if isinstance(text, Caution):
        text = cause_of(text) or text
    return worded(_for_the_browser(text) if isinstance(text, Message) else text, language())


def minus_signs(finding: str) -> str:
    """Give a finding's figures true minus signs. What it quotes, and any name, stays as typed."""
    return _QUOTED_OR_FIGURE.sub(lambda m: with_minus_signs(m[0]) if m[1] else m[0], finding)


def unbroken(text: str) -> Markup:
    """Keep each date, and each figure with its sign and unit, on one line. No character changes."""
    return Markup(_WHOLE_FIGURE.sub(r'<span class="whole">\g<0></span>', str(escape(text))))


def translate(key: str, /, **values: object) -> str:
    """Return the catalogue's sentence `key` in the reader's language."""
    return Message(key, values).text(language())


def problems(error: SprtcalError) -> list[Problem]:
    """Return every fault that an error names, each once."""
    found = error.problems if isinstance(error, InputError) else [Problem(Location(), error.cause)]
    return list({problem.text(): problem for problem in found}.values())


def _for_the_browser(cause: Message) -> Message:
    """Swap advice about commands and their options for advice about pages and buttons."""
    name = cause.key.replace(".", "-")
    values = {
        label: _for_the_browser(value) if isinstance(value, Message) else value
        for label, value in cause.values.items()
    }
    return Message(f"web_causes.{name}" if name in _reworded() else cause.key, values)


@cache
def _reworded() -> frozenset[str]:
    return frozenset(tomllib.loads((CATALOGUE / "web_causes.toml").read_text(encoding="utf-8")))
