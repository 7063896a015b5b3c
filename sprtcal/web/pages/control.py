"""The control charts, starting a new baseline, and withdrawing a check."""

from flask import Blueprint, request
from werkzeug import Response

from sprtcal.documents.certificate.sections.checks import findings
from sprtcal.documents.reports.control_charts import alarms, chart_blocks, method, present_plot
from sprtcal.errors import SprtcalError
from sprtcal.reduction.control.wording import chart_title
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import go, page, pdf
from sprtcal.web.guard import once
from sprtcal.web.state import Notice, lab
from sprtcal.web.wording import language
from sprtcal.workflow.assurance.control import charts_pdf, control_charts
from sprtcal.workflow.assurance.recording import (
    check_named,
    check_result,
    new_baseline,
    withdraw_check,
)
from sprtcal.workflow.records.stored import run_name

routes = Blueprint("control", __name__, url_prefix="/control")

_ROWS_SHOWN = 30


@routes.get("")
def charts() -> Response:
    """Every chart's state and its plot, those out of control first."""
    found = sorted(control_charts(lab()), key=lambda chart: chart.in_control)
    shown = [
        (chart, chart_title(chart.name), alarms(chart), present_plot(chart, language()))
        for chart in found
    ]
    return page("control", charts=shown, method=method(lab().control))


@routes.get("/chart")
def chart() -> Response:
    """One chart in full, and the form that gives it a new baseline."""
    return _chart()


@routes.post("/chart")
@once
def restart() -> Response:
    """Record a new baseline."""
    name, point, cell = _asked()
    try:
        reason, by = forms.required("reason"), forms.required("by")
        if forms.typed("every_chart"):
            started = new_baseline(lab(), name, reason, by)
        else:
            started = new_baseline(lab(), name, reason, by, point=point, cell=cell)
    except SprtcalError as error:
        return _chart(error)
    told = [Notice("good", message("control.started", chart=chart_title(c))) for c in started]
    return go("control.chart", told, serial=name, point=point, cell=cell)


@routes.get("/charts.pdf")
def report() -> Response:
    """The charts for an assessor."""
    chosen = forms.chosen("language", forms.DOCUMENT_LANGUAGES) or language()
    return pdf("control-charts.pdf", charts_pdf(control_charts(lab(), *_asked()), lab(), chosen))


@routes.get("/check")
def check() -> Response:
    """One check's record, and the form that withdraws it."""
    return _check()


@routes.post("/check")
@once
def withdraw() -> Response:
    """Take a check off its charts."""
    try:
        reason, by = forms.required("reason"), forms.required("by")
        entry, warnings = withdraw_check(lab(), forms.typed("id"), reason, by)
    except SprtcalError as error:
        return _check(error)
    done = message("control.check_withdrawn", serial=entry.serial, date=entry.date)
    told = [Notice("good", done), *(Notice("warning", warning) for warning in warnings)]
    return go("records.thermometer", told, serial=entry.serial)


def _check(error: SprtcalError | None = None) -> Response:
    if (entry := check_named(lab(), forms.typed("id"))) is None:
        raise SprtcalError(message("web_records.no_check", name=forms.typed("id")))
    failed = findings(check_result(lab(), entry))
    return page("check", error=error, entry=entry, file=run_name(entry.files), findings=failed)


def _asked() -> tuple[str, str, str | None]:
    return forms.typed("serial"), forms.typed("point"), request.args.get("cell")


def _chart(error: SprtcalError | None = None) -> Response:
    shown = [
        (chart, chart_title(chart.name), list(chart_blocks(chart, language(), _ROWS_SHOWN)))
        for chart in control_charts(lab(), *_asked())
    ]
    return page("control_chart", error=error, charts=shown)
