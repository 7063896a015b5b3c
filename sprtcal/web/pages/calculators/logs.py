"""A log's column converted by a calibration, as `sprtcal convert --file` does it."""

from contextlib import suppress
from pathlib import PurePath

from flask import url_for
from werkzeug import Response

from sprtcal.documents.layout.blocks import Column, Table
from sprtcal.errors import ArgumentError, SprtcalError
from sprtcal.lab.log_layouts import LogLayout
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import download, go, page
from sprtcal.web.pages.calculators.source import direction, kept, shown, typed_calibration
from sprtcal.web.state import lab, workbench
from sprtcal.web.wording import language
from sprtcal.workflow.files import safe_name
from sprtcal.workflow.logs.adding import first_rows
from sprtcal.workflow.logs.columns import UnsettledError
from sprtcal.workflow.logs.layouts import completed
from sprtcal.workflow.use.convert import ConvertedLog, convert_log

_FIELDS = ("log", "column", "resistor", "channel", "layout", "skip_outside")
_ROWS_SHOWN = 10


def hold_log() -> Response:
    """Hold the log that was chosen, if one was, and lead to its conversion."""
    fields = kept(*_FIELDS)
    if files := forms.uploads("file"):
        data = files[0].stream.read()
        fields["log"] = workbench().logs.put((forms.own_name(files[0]), data), size=len(data))
    return go("calculators.log", sent="yes", **fields)


def log() -> Response:
    """The form, with the first rows of the converted log or, failing that, of the log itself."""
    held = workbench().logs.find(forms.typed("log"))
    converted, results, rows, error = None, None, [], None
    try:
        converted = _converted() if forms.typed("sent") else None
    except SprtcalError as refusal:
        error = refusal
    if converted:
        headings, first = converted.conversion.first(_ROWS_SHOWN).printed()
        results = Table([Column(heading, "number") for heading in headings], first)
    elif held:
        with suppress(SprtcalError):  # the conversion's own error says why
            rows = first_rows(*held)
    return page(
        "convert_log",
        error=error,
        name=held[0] if held else "",
        converted=converted,
        table=results,
        rows=rows,
        layouts=list(lab().log_layouts),
        files={kind: url_for(".log_file", kind=kind, **kept(*_FIELDS)) for kind in ("csv", "xlsx")},
        **shown(converted.conversion.source if converted else None),
    )


def log_file(kind: str) -> Response:
    """The log with the added columns."""
    converted = _converted()
    stem = PurePath(workbench().logs.get(forms.typed("log"))[0]).stem
    name = f"{safe_name(stem)}_converted.{kind}"
    return download(name, converted.file(name, language()))


def _converted() -> ConvertedLog:
    if (held := workbench().logs.find(forms.typed("log"))) is None:
        raise ArgumentError(message("calculators.needs_log"))
    channel = forms.typed("channel")
    given = LogLayout(
        column=forms.typed("column"),
        resistor=forms.typed("resistor"),
        channels=(channel,) * bool(channel),
    )
    layout, skip = completed(given, lab(), forms.typed("layout")), bool(forms.typed("skip_outside"))
    try:
        return convert_log(
            typed_calibration(), *held, layout, direction(), lab(), skip_outside=skip
        )
    except UnsettledError as error:
        raise ArgumentError(error.question) from error
