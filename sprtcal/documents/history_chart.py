"""A thermometer's drift from one result to the next, as a plot."""

import datetime as dt
from collections.abc import Mapping, Sequence

from sprtcal.documents.plots.model import Axis, Plot, Series
from sprtcal.text import Language, say


def drift_plot(
    serial: str, visits: Sequence[tuple[dt.date, Mapping[str, float]]], language: Language
) -> Plot:
    """Return each point's drift in mK against time. `visits` are in order, and at least one."""
    start = visits[0][0]
    points = dict.fromkeys(point for _, drift_mk in visits for point in drift_mk)
    series = [
        Series(
            x=[(day - start).days for day, drift_mk in visits if point in drift_mk],
            y=[drift_mk[point] for _, drift_mk in visits if point in drift_mk],
            label=point,
            style="joined",
        )
        for point in points
    ]
    return Plot(
        title=say("records.drift_title", language, serial=serial),
        x=Axis(label=say("records.days_since", language, date=start), include_zero=True),
        y=Axis(label=say("records.drift_axis", language), include_zero=True),
        series=series,
    )
