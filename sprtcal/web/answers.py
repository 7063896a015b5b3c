"""The kinds of answer: a page, a step to another page, and a file."""

import io
from collections.abc import Iterable
from typing import Any

from flask import redirect, render_template, send_file, url_for
from werkzeug import Response

from sprtcal.documents.certificate.render import Rendered
from sprtcal.errors import SprtcalError
from sprtcal.web.state import Notice, workbench
from sprtcal.workflow.files import safe_name

REFUSED = 422


def page(template: str, *, error: SprtcalError | None = None, **values: Any) -> Response:
    """Return a page. An `error` is shown at its top."""
    html = render_template(f"{template}.html", error=error, **values)
    body = html.encode(errors="replace")  # a folder's name need not be valid text
    return Response(body, REFUSED if error else 200, mimetype="text/html")


def go(endpoint: str, notices: Iterable[Notice] = (), **arguments: Any) -> Response:
    """Lead to another page, which shows the notices. Reloading that page does nothing again."""
    if told := list(notices):
        arguments["told"] = workbench().notices.put(told)
    return redirect(url_for(endpoint, **arguments), 303)


def download(name: str, data: bytes) -> Response:
    """Return a file to be saved. The browser never shows it, whatever it holds."""
    kind = "application/octet-stream"
    return send_file(io.BytesIO(data), kind, as_attachment=True, download_name=name)


def draft_part(name: str, draft: Rendered, part: str) -> Response:
    """Show a draft or, if `part` is `record`, the lab's record of it."""
    if part == "record":
        return pdf(f"draft_{safe_name(name)}_record.pdf", draft.record)
    return pdf(f"draft_{safe_name(name)}.pdf", draft.pdf)


def pdf(name: str, data: bytes) -> Response:
    """Return a PDF to be shown and printed."""
    return send_file(io.BytesIO(data), "application/pdf", download_name=name)
