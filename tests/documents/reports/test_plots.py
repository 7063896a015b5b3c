"""The control charts' plots, the names in a plot, and the end of a report."""

import numpy as np
import pytest

from sprtcal.documents.layout.blocks import Column, Paragraph, Table
from sprtcal.documents.layout.pdf.report import report_pdf
from sprtcal.documents.layout.plots.drawing import draw
from sprtcal.documents.layout.plots.plot import Axis, Plot, Series
from sprtcal.documents.layout.shapes import ALERT, Dot, Label, Polyline
from sprtcal.documents.reports.control_charts import chart_blocks, present_plot
from sprtcal.workflow.assurance.control import control_charts
from tests.documents.certificate.samples import pages_of
from tests.workflow.assurance.weeks import record_weeks, run_of
from tests.workflow.desk import Desk


def shapes(plot, kind):
    return [shape for shape in draw(plot, 480).shapes if isinstance(shape, kind)]


@pytest.fixture(scope="module")
def chart(tmp_path_factory):
    desk = Desk(tmp_path_factory.mktemp("lab"))
    record_weeks(desk)
    desk.outcomes(run_of(12, {"Ga": -3.0}))
    return next(chart for chart in control_charts(desk.lab) if chart.name.point == "Ga")


def test_a_value_off_the_scale_stands_on_the_frame_with_its_size(chart):
    plot = present_plot(chart, "en")
    frame = next(line for line in shapes(plot, Polyline) if len(line.points) == 5)
    failed = next(dot for dot in shapes(plot, Dot) if dot.colour == ALERT)
    assert failed.y == max(y for _, y in frame.points)
    size = f"−{-chart.rows[-1].state.deviation_mk:.2f}"
    assert {"out of control, and off the scale", size} <= {x.text for x in shapes(plot, Label)}


def test_a_chart_says_why_its_table_and_its_plot_differ(chart):
    *_, table, note = chart_blocks(chart, "en")
    assert (type(table), type(note)) == (Table, Paragraph)
    assert "from the centre line of that day" in note.text.text("en")


def test_a_line_strikes_through_no_name():
    names = ["e-H2", "17K", "20.3K", "Ne", "O2"]
    series = Series(x=[14, 17, 20, 25, 300], y=[100, 70, 40, 10, 0], names=names, style="joined")
    plot = Plot(title="", x=Axis(label=""), y=Axis(label=""), series=[series])
    line = np.array(shapes(plot, Polyline)[-1].points)
    along = np.linspace(line[:-1], line[1:], 500).reshape(-1, 2)
    labels = [label for label in shapes(plot, Label) if label.text in names]
    assert len(labels) == len(names)
    for label in labels:  # a letter is about 4 pt wide and 5 pt high
        within = abs(along - (label.x, label.y - 2.5)) < (2 * len(label.text), 2.5)
        assert not within.all(axis=1).any(), label.text


@pytest.mark.parametrize("count", range(40, 56, 3))
def test_a_report_does_not_end_with_a_few_rows(count):
    table = Table([Column("x", "left")], [[f"row{n}"] for n in range(count)])
    pages = pages_of(report_pdf("Report", [table], "en"))
    assert sum(page.count("row") for page in pages) == count
    assert pages[-1].count("row") > 15
