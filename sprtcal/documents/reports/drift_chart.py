"""A thermometer's drift from one result to the next, as a plot and as a table."""

import datetime as dt
from collections.abc import Mapping, Sequence

from sprtcal.documents.layout.blocks import Column, Table
from sprtcal.documents.layout.plots.plot import Axis, Plot, Series
from sprtcal.documents.layout.values import NONE, signed
from sprtcal.documents.layout.wording import phrase
from sprtcal.text import Language, Message, say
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
    points: Sequence[str],
    visits: Sequence[tuple[dt.date, Message | str, float | None, Mapping[str, float]]],
    base_name: str,
) -> Table:
    """Return a row for each visit: its date and number, R(TPW) or R0, and the drifts."""
    headings = [f"{base_name} / Ω", *(f"{point} / mK" for point in points)]
    columns = [Column(phrase("audit.date")), Column(phrase("audit.number"))]
    rows = [
        [
            day.isoformat(),
            number,
            significant(base_ohm, 8) if base_ohm else NONE,
            *(signed(drift_mk.get(point)) for point in points),
        ]
        for day, number, base_ohm, drift_mk in visits
    ]
    return Table([*columns, *(Column(heading, "number") for heading in headings)], rows)
