"""The control charts, whole, for the lab and its assessor to look at."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from sprtcal.documents.reports.control_charts import Chart, ChartRow, charts_report
from sprtcal.lab.model import Lab
from sprtcal.ledger import checks
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.control.chart import creep_began, steps
from sprtcal.reduction.control.model import (
    ChartMemory,
    ChartName,
    ControlState,
    Track,
    is_of_cell,
    same_chart,
)
from sprtcal.reduction.scale import nominal_k
from sprtcal.text import DocumentLanguage, Message, message
from sprtcal.workflow.assurance.holds import documents_since, since_sentence
from sprtcal.workflow.assurance.tracks import charts_from, values_of
from sprtcal.workflow.files import require_expendable, require_suffix, write_file
from sprtcal.workflow.records.stored import RecordsError, ledger_of


def control_charts(
    lab: Lab, name: str = "", point: str = "", cell: str | None = None
) -> list[Chart]:
    """Return every chart, or those of the check thermometer, cell or point that is named."""
    with ledger_of(lab) as ledger:
        return [
            _chart(ledger, lab, track) for track in tracks_named(ledger, lab, name, point, cell)
        ]


def tracks_named(
    ledger: Ledger, lab: Lab, name: str, point: str = "", cell: str | None = None
) -> list[Track]:
    """Return the charts that are meant, with all their values, or say which there are."""
    tracks = sorted(charts_from(ledger, lab).tracks, key=lambda track: _order(track.chart))
    found = [
        track
        for track in tracks
        if point.strip().casefold() in ("", track.chart.point.casefold())
        and (cell is None or is_of_cell(track.chart, track.chart.point, cell))
    ]
    if wanted := name.strip().casefold():
        found = (
            [track for track in found if track.chart.serial.casefold() == wanted]
            or [t for t in found if t.chart.cell and is_of_cell(t.chart, t.chart.point, name)]
            or [track for track in found if track.chart.point.casefold() == wanted]
        )
    if not found and (asked := [word for word in (name, point, cell) if word]):
        charts = [track.chart for track in tracks]
        names = (n for key in ("serial", "cell", "point") for c in charts if (n := getattr(c, key)))
        key = "control.unknown" if tracks else "control.none_yet"
        raise RecordsError(message(key, asked=asked, known=list(dict.fromkeys(names))))
    return found


def charts_pdf(charts: Sequence[Chart], lab: Lab, language: DocumentLanguage) -> bytes:
    """Return the charts as a PDF."""
    from sprtcal.documents.layout.pdf.report import report_pdf, spelling_out

    if not charts:
        raise RecordsError(message("control.none_yet"))
    blocks = charts_report(charts, lab.letterhead, lab.control, language)
    title, paper = message("control.title"), lab.letterhead.paper
    return spelling_out(lambda own: report_pdf(title, own, language, paper=paper), blocks)


def write_charts(charts: Sequence[Chart], path: Path, lab: Lab, language: DocumentLanguage) -> Path:
    """Write the charts as a PDF."""
    require_chart_path(path)
    return write_file(path, charts_pdf(charts, lab, language))


def require_chart_path(path: Path) -> None:
    """Refuse a name that is not a PDF's, or a file that may not be written over."""
    require_suffix(path, ".pdf")
    require_expendable(path)


def _order(chart: ChartName) -> tuple[str, float, str]:
    return chart.serial.casefold(), nominal_k(chart.point) or 0.0, chart.cell


def _chart(ledger: Ledger, lab: Lab, track: Track) -> Chart:
    judged = list(steps(track, lab.control))
    memory = judged[-1][0]
    last = memory.last if memory.last and not memory.last.in_control else None
    documents = documents_since(ledger, last) if last else []
    ends = [
        before for (before, _), v in zip(judged, track.values[1:], strict=False) if v.new_baseline
    ]
    rows = tuple(_rows(track, judged, [*ends, memory]))
    return Chart(
        name=track.chart,
        memory=memory,
        rows=rows,
        reasons=tuple((v.date, v.new_baseline) for v in track.values if v.new_baseline),
        withdrawn=tuple(_withdrawn(ledger, track.chart)),
        limits=tuple(each.limits for each in (*ends, memory)),
        issued_since=tuple(entry.number or "" for entry in documents),
        issued_sentence=since_sentence(last, documents) if last else None,
        creep_began=creep_began([row.state for row in rows if row.period == len(ends)]),
    )


def _withdrawn(ledger: Ledger, chart: ChartName) -> Iterator[Message]:
    """An assessor must see which values were taken off the chart, and why."""
    for check, ending in checks.withdrawn(ledger, chart.serial):
        if any(same_chart(value.chart, chart) for value in values_of(ledger, check)):
            about = {"date": check.date, "person": ending.person, "reason": ending.reason}
            yield message("control.was_withdrawn", **about)


def _rows(
    track: Track, judged: Sequence[tuple[ChartMemory, ControlState]], ends: Sequence[ChartMemory]
) -> Iterator[ChartRow]:
    """`ends` holds the memory at the end of each baseline, which knows the values that it took."""
    period = 0
    for value, (memory, state) in zip(track.values, judged, strict=True):
        if value.new_baseline:
            period += 1
        else:
            yield ChartRow(state, period, memory.count - 1 in ends[period].members, value.imported)
