"""Keeping other web pages out, and making a form count once.

A page of another site can make the browser send requests here. So the Host must be this computer's
own name, which defeats a name that is re-pointed at loopback; the Origin must be the workbench; and
whatever is not a plain GET must carry a token that only the workbench's own pages can read.
"""

import functools
import hashlib
import re
import secrets
from collections.abc import Callable
from typing import ParamSpec

from flask import redirect, request
from werkzeug import Response
from werkzeug.exceptions import Forbidden

from sprtcal.text import say
from sprtcal.web.state import workbench

_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d{1,5})?", re.IGNORECASE)
_READING = ("GET", "HEAD")
_PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; "
    "frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'self'"
)
_PDF_POLICY = "frame-ancestors 'self'"  # anything stricter stops a browser's own PDF viewer
_HEADERS = {
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # with no referrer, a browser hides a form's Origin too
    "X-Content-Type-Options": "nosniff",
}

_Arguments = ParamSpec("_Arguments")


def admit() -> Response | None:
    """Refuse a request that another site made. The refusal tells it nothing of the lab."""
    if _is_foreign():
        text = "\n".join(say("web.foreign", language) for language in ("en", "zh"))
        return Response(text, 403, mimetype="text/plain")
    if request.method not in _READING:
        token = request.form.get("token", "").encode(errors="replace")
        if not secrets.compare_digest(token, workbench().token.encode()):
            raise Forbidden
    return None


def seal(response: Response) -> Response:
    """Tell the browser to load nothing from outside, to lend nothing out, and to keep no record."""
    is_pdf = response.mimetype == "application/pdf"
    response.headers["Content-Security-Policy"] = _PDF_POLICY if is_pdf else _PAGE_POLICY
    response.headers.update(_HEADERS)
    if request.endpoint not in ("static", "font"):
        response.headers["Cache-Control"] = "no-store"
    return response


def once(view: Callable[_Arguments, Response]) -> Callable[_Arguments, Response]:
    """Let a form that is sent again, by a double click or a reload, lead where it led before."""

    @functools.wraps(view)
    def guarded(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> Response:
        bench = workbench()
        sent = ascii((request.full_path, sorted(request.form.items(multi=True))))
        key = hashlib.sha256(sent.encode()).hexdigest()  # each showing of a form has its own nonce
        with bench.writing:
            if earlier := bench.answers.find(key):
                return redirect(earlier, 303)
            response = view(*args, **kwargs)
            if response.location:
                bench.answers.put(response.location, key=key)
            return response

    return guarded


def _is_foreign() -> bool:
    headers = request.headers
    host = headers.get("Host", "")
    if not _OWN_HOST.fullmatch(host) or headers.get("Origin") not in (None, f"http://{host}"):
        return True
    follows_a_link = request.method in _READING and headers.get("Sec-Fetch-Dest") == "document"
    return headers.get("Sec-Fetch-Site") in ("cross-site", "same-site") and not follows_a_link
