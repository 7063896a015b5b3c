"""`sprtcal control`, as tables, as JSON and as a PDF."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from sprtcal.cli import console
from sprtcal.cli.issuing import by_option
from sprtcal.cli.options import FILE, json_option, lab_option, language_option
from sprtcal.errors import ArgumentError
from sprtcal.text import DocumentLanguage, message

if TYPE_CHECKING:
    from sprtcal.documents.reports.control_charts import Chart

_ROWS_SHOWN = 20
_LIMITS = ("sigma_mk", "warning_mk", "action_mk", "ewma_mk")
_VALUE_FIELDS = ("date", "value", "change_mk", "deviation_mk", "ewma_mk", "start_end_mk", "signal")


@click.command()
@click.argument("name", required=False, default="")
@click.option("--point", default="", metavar="P", help="Only the charts at this point.")
@click.option("--cell", metavar="CELL", help="Only the charts in this cell.")
@click.option("--chart", type=FILE, metavar="FILE.pdf", help="Write the charts as a PDF.")
@click.option(
    "--new-baseline", is_flag=True, help="Start NAME's charts afresh with its next check."
)
@click.option("--reason", default="", metavar="TEXT", help="Why; the ledger records it.")
@by_option
@language_option
@json_option
@lab_option
def control(
    name: str,
    point: str,
    cell: str | None,
    chart: Path | None,
    new_baseline: bool,
    reason: str,
    by: str,
    language: DocumentLanguage | None,
    as_json: bool,
    lab_folder: Path | None,
) -> None:
    """Show each check thermometer's control charts, by point and cell.

    NAME is a check thermometer's serial, a cell or a point.
    """
    from sprtcal.reduction.control.wording import chart_title
    from sprtcal.workflow.assurance import control as charts
    from sprtcal.workflow.assurance import recording
    from sprtcal.workflow.labs import open_lab

    if reason and not new_baseline:
        raise ArgumentError(message("control.only_reason"))
    if chart:
        charts.require_chart_path(chart)
    lab = open_lab(lab_folder)
    if new_baseline:
        for each in recording.new_baseline(lab, name, reason, by, point=point, cell=cell):
            console.note(message("control.started", chart=chart_title(each)))
    found = charts.control_charts(lab, name, point, cell)
    written = chart and charts.write_charts(found, chart, lab, language or lab.language)
    if as_json:
        console.show_json({"format": 1, "charts": [_data(each) for each in found]})
    else:
        _show(found, in_full=bool(name) and not (new_baseline or chart))
    if written:
        console.note(message("console.wrote", path=written))


def _show(found: "list[Chart]", *, in_full: bool) -> None:
    from sprtcal.cli.blocks import show_blocks
    from sprtcal.documents.reports.control_charts import alarms, chart_blocks, charts_table
    from sprtcal.reduction.control.wording import chart_title

    if not found:
        console.show_sentence(message("control.none_yet"))
        return
    show_blocks([charts_table(found)])
    for chart in found:
        if in_full:
            console.show(chart_title(chart.name), bold=True)
            show_blocks(chart_blocks(chart, console.language(), _ROWS_SHOWN))
        else:
            for sentence in alarms(chart):
                console.show_sentence(sentence)


def _data(chart: "Chart") -> Any:
    from sprtcal.storage.codec import to_data

    limits = chart.memory.limits
    values = [
        {
            **{name: getattr(row.state, name) for name in _VALUE_FIELDS},
            "in_control": row.state.in_control,
            "in_baseline": row.in_baseline,
            "imported": row.imported,
            "period": row.period,
        }
        for row in chart.rows
    ]
    return to_data(
        {
            **to_data(chart.name),
            "n": len(values),
            **{name: limits and getattr(limits, name) for name in _LIMITS},
            "limits_from": limits and limits.source,
            "baseline_n": limits.n if limits else 0,
            "frozen": bool(limits and limits.frozen),
            "in_control": chart.in_control,
            "issued_since": chart.issued_since,
            "new_baselines": [{"after": day, "reason": reason} for day, reason in chart.reasons],
            "values": values,
        }
    )
