"""A thermometer's drift from one result to the next, as a plot and as a table."""

import datetime as dt
from collections.abc import Mapping, Sequence

from sprtcal.documents.content.blocks import Column, Table
from sprtcal.documents.content.values import signed
from sprtcal.documents.content.wording import phrase
from sprtcal.documents.plots.model import Axis, Plot, Series
from sprtcal.text import Language, say
from sprtcal.text.numbers import significant

_YEAR_DAYS = 365.25
_COLOURS = 8  # after which a plot uses them again


def drift_plot(
    serial: str, visits: Sequence[tuple[dt.date, Mapping[str, float]]], language: Language
) -> Plot:
    """Return each point's drift in mK against time. `visits` are in order, and at least one."""
    start = visits[0][0]
    in_years = (visits[-1][0] - start).days > 2 * _YEAR_DAYS
    unit_days, x_label = (_YEAR_DAYS, "years_since") if in_years else (1, "days_since")
    points = dict.fromkeys(point for _, drift_mk in visits for point in drift_mk)
    series = [
        Series(
            x=[(day - start).days / unit_days for day, drift_mk in visits if point in drift_mk],
            y=[drift_mk[point] for _, drift_mk in visits if point in drift_mk],
            label=point,
            style="joined" if place < _COLOURS else "dashed",
        )
        for place, point in enumerate(points)
    ]
    return Plot(
        title=say("records.drift_title", language, serial=serial),
        x=Axis(label=say(f"records.{x_label}", language, date=start), include_zero=True),
        y=Axis(label=say("records.drift_axis", language), include_zero=True),
        series=series,
    )


def drift_table(
    points: Sequence[str], visits: Sequence[tuple[dt.date, str | None, float, Mapping[str, float]]]
) -> Table:
    """Return a row for each visit: its date, its document's number, R(TPW) and the drifts in mK."""
    headings = ["R(TPW) / Ω", *(f"{point} / mK" for point in points)]
    columns = [Column(phrase("audit.date")), Column(phrase("audit.number"))]
    rows = [
        [
            day.isoformat(),
            number or phrase("records.check"),
            significant(r_tpw_ohm, 8),
            *(signed(drift_mk.get(point)) for point in points),
        ]
        for day, number, r_tpw_ohm, drift_mk in visits
    ]
    return Table([*columns, *(Column(heading, "number") for heading in headings)], rows)
