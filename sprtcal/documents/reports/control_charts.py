"""Control charts as blocks: a list of them, and each with its limits, plots and values."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Block, Fields, Heading, Paragraph, Table
from sprtcal.documents.layout.columns import numbers, table_of, words
from sprtcal.documents.layout.plots.plot import Axis, Plot, Series
from sprtcal.documents.layout.shapes import ACCENT, ALERT, MUTED
from sprtcal.documents.layout.values import NONE, signed
from sprtcal.documents.layout.wording import Phrase, Text, one_line, phrase
from sprtcal.lab.control import ControlSettings
from sprtcal.lab.model import Letterhead
from sprtcal.reduction.control.model import ChartMemory, ChartName, ControlState, Limits
from sprtcal.reduction.control.wording import chart_title, finding, signal_name
from sprtcal.reduction.scale import WATER
from sprtcal.text import DocumentLanguage, Message, message
from sprtcal.text.numbers import decimals, significant, with_minus_signs

_WARNING_COLOUR = "#b97a00"
_REACH = 2.5  # action limits. A value further out stands on the frame, with its size beside it
_MOST_DOTS = 120  # beyond which the dots would hide the line


class ChartRow(NamedTuple):
    """One value of a chart."""

    state: ControlState
    period: int  # 0 until the first new baseline
    in_baseline: bool
    imported: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Chart:
    """One chart with all its values."""

    name: ChartName
    memory: ChartMemory
    rows: tuple[ChartRow, ...]
    limits: tuple[Limits | None, ...]  # at the end of each period
    reasons: tuple[tuple[dt.date, str], ...] = ()  # of each new baseline, and the day it follows
    withdrawn: tuple[Message, ...] = ()  # a sentence on each check that was taken off it
    issued_since: tuple[str, ...] = ()  # the last good check, if the chart is out of control
    issued_sentence: Message | None = None
    creep_began: dt.date | None = None

    @property
    def in_control(self) -> bool:
        """Whether the chart leaves its cell free to be used."""
        return self.memory.last is None or self.memory.last.in_control

    @property
    def status(self) -> Message:
        """The same in words."""
        return message("control.in_control" if self.in_control else "control.out_of_control")


def charts_report(
    charts: Sequence[Chart],
    letterhead: Letterhead,
    settings: ControlSettings,
    language: DocumentLanguage,
) -> list[Block]:
    """Return the report for an assessor: the list, the method, and every chart."""
    name = Phrase(letterhead.name, letterhead.name_zh)
    blocks: list[Block] = [Paragraph(name, "strong"), charts_table(charts)]
    blocks += [Paragraph(text, "note") for text in method(settings)]
    for chart in charts:
        blocks += [Heading(chart_title(chart.name)), *chart_blocks(chart, language)]
    return blocks


def method(settings: ControlSettings) -> list[Message]:
    """Return how the limits come about."""
    figures = {
        "baseline": settings.baseline,
        "screening": f"{settings.screening_mk:g}",
        "least": f"{settings.least_sigma_mk:g}",
        "start_end": f"{settings.start_end_mk:g}",
    }
    return [message("control.method", **figures), message("control.method_water")]


def charts_table(charts: Sequence[Chart]) -> Table:
    """Return a row for each chart."""
    limits = [chart.memory.limits for chart in charts]
    return table_of(
        words(phrase("audit.serial"), [chart.name.serial for chart in charts]),
        words(phrase("control.point"), [values.point_symbol(c.name.point) for c in charts]),
        words(phrase("control.cell"), [chart.name.cell for chart in charts]),
        numbers(phrase("control.count"), [str(len(chart.rows)) for chart in charts]),
        words(phrase("control.last"), [str(chart.rows[-1].state.date) for chart in charts]),
        numbers("s / mK", [_size(each.sigma_mk if each else None, 3) for each in limits]),
        numbers(phrase("control.action_mk"), [_action(each) for each in limits]),
        words(phrase("audit.status"), [chart.status for chart in charts]),
        flagged=frozenset(place for place, chart in enumerate(charts) if not chart.in_control),
    )


def states_table(states: Sequence[ControlState]) -> Table:
    """Return what a result knows of the checks of its cells, for the lab's record."""
    days = [phrase("control.this_run") if s.in_run else str(s.date) for s in states]
    return table_of(
        words(phrase("audit.serial"), [state.chart.serial for state in states]),
        words(phrase("control.point"), [values.point_symbol(s.chart.point) for s in states]),
        words(phrase("control.cell"), [state.chart.cell for state in states]),
        words(phrase("control.when"), days),
        numbers(phrase("control.deviation_mk"), [signed(state.deviation_mk) for state in states]),
        numbers(phrase("control.action_mk"), [_action(state.limits) for state in states]),
        numbers(phrase("control.start_end_mk"), [signed(state.start_end_mk) for state in states]),
        words(phrase("control.judged"), [signal_name(state) for state in states]),
        flagged=frozenset(place for place, state in enumerate(states) if not state.in_control),
    )


def alarms(chart: Chart) -> list[Message]:
    """Return why a chart is out of control, and what was issued since it was not."""
    last = chart.memory.last
    if not (last and chart.issued_sentence):
        return []
    began = [message("control.creep_began", date=chart.creep_began)] if chart.creep_began else []
    return [finding(last), chart.issued_sentence, *began]


def chart_blocks(
    chart: Chart, language: DocumentLanguage, most_rows: int | None = None
) -> Iterator[Block]:
    """Yield one chart: its present baseline first, and then each earlier one."""
    yield from (Paragraph(text, "strong") for text in alarms(chart))
    for period, limits in reversed(list(enumerate(chart.limits))):
        rows = [row for row in chart.rows if row.period == period]
        if period < len(chart.reasons):
            yield Heading(message("control.until", date=chart.reasons[period][0]), 2)
        if period:
            day, reason = chart.reasons[period - 1]
            yield Paragraph(message("control.restarted", date=day, reason=reason))
        if limits:
            yield from _plots(chart.name, rows, limits, language)
            yield Heading(message("control.figures", chart=chart_title(chart.name)), 2)
            yield _limits(limits)
        if rows:
            shown = rows[-most_rows:] if most_rows else rows
            yield _values_table(chart.name.point, shown)
            if limits:
                yield Paragraph(message("control.table_and_plot"), "note")
            if len(shown) < len(rows):
                yield Paragraph(message("control.last_rows", n=len(shown), all=len(rows)), "note")
    yield from (Paragraph(text, "note") for text in chart.withdrawn)


def present_plot(chart: Chart, language: DocumentLanguage) -> Plot | None:
    """Return the plot of the values since the baseline began, if there are any."""
    rows = [row for row in chart.rows if row.period == len(chart.reasons)]
    limits = chart.memory.limits
    return next(_plots(chart.name, rows, limits, language)) if limits else None


def _size(size_mk: float | None, places: int = 2) -> str:
    return NONE if size_mk is None else decimals(size_mk, places)


def _action(limits: Limits | None) -> str:
    return _size(limits.action_mk) if limits else NONE


def _limits(limits: Limits) -> Fields:
    state = message("control.frozen" if limits.frozen else "control.forming", n=limits.n)
    rows: list[tuple[Text, Text]] = [
        (phrase("control.baseline"), state),
        (phrase("control.limits_from"), phrase(f"control.from_{limits.source}")),
    ]
    if limits.sigma_mk is not None:
        rows.append((phrase("control.sigma"), f"{_size(limits.sigma_mk, 3)} mK"))
    sizes = {"warning": limits.warning_mk, "action": limits.action_mk, "ewma": limits.ewma_mk}
    rows += [(phrase(f"control.{k}_limit"), f"±{_size(v)} mK") for k, v in sizes.items() if v]
    return Fields(rows)


def _values_table(point: str, rows: Sequence[ChartRow]) -> Table:
    states = [row.state for row in rows]

    def printed(value: float | None) -> str:
        if value is None:
            return NONE
        return significant(value, 9) if point == WATER else decimals(value, 8)

    def note(row: ChartRow) -> Text:
        keys = [key for key in ("in_baseline", "imported") if getattr(row, key)]
        return phrase("audit.list", items=[phrase(f"control.{k}") for k in keys]) if keys else ""

    actions = [_action(state.limits) for state in states]
    return table_of(
        words(phrase("audit.date"), [str(state.date) for state in states]),
        numbers("R / Ω" if point == WATER else "W", [printed(state.value) for state in states]),
        numbers(phrase("control.deviation_mk"), [signed(state.deviation_mk) for state in states]),
        numbers(phrase("control.action_mk"), actions),
        numbers("EWMA / mK", [signed(state.ewma_mk) for state in states]),
        numbers(phrase("control.start_end_mk"), [signed(state.start_end_mk) for state in states]),
        words(phrase("control.judged"), [signal_name(state) for state in states]),
        words(phrase("certificate.note"), [note(row) for row in rows]),
        flagged=frozenset(place for place, state in enumerate(states) if not state.in_control),
    )


def _plots(
    name: ChartName, rows: Sequence[ChartRow], limits: Limits, language: DocumentLanguage
) -> Iterator[Plot]:
    """Every value is drawn against the period's last limits. The table has those of its day."""

    def said(key: str, **given: object) -> str:
        return one_line(message(f"control.{key}", **given), language)

    states = [row.state for row in rows]
    days = Axis(label=said("axis_count", first=states[0].date, last=states[-1].date), whole=True)
    places = list(range(1, len(states) + 1))

    def plot(title: str, series: Sequence[Series]) -> Plot:
        heading = f"{name.serial}, {name.point} – {said(title)}"
        return Plot(title=heading, x=days, y=Axis(label="mK", include_zero=True), series=series)

    def band(key: str, limit_mk: float | None, colour: str) -> list[Series]:
        ends = (0.5, len(states) + 0.5, math.nan) * 2
        y = [sign * (limit_mk or 0) for sign in (1, 1, 1, -1, -1, -1)]
        one = Series(x=ends, y=y, label=said(key), style="dashed", colour=colour)
        return [one] if limit_mk else []

    found_mk = [_drawn_mk(state, limits, name.point) for state in states]
    reach_mk = _REACH * limits.action_mk
    shown_mk = [math.copysign(math.inf, y) if abs(y) > reach_mk else y for y in found_mk]
    sizes = [with_minus_signs(signed(y)) if abs(y) > reach_mk else "" for y in found_mk]

    def marked(key: str, colour: str, *, in_control: bool, off_scale: bool) -> list[Series]:
        own = [
            n
            for n, state in enumerate(states)
            if (state.in_control, bool(sizes[n])) == (in_control, off_scale)
        ]
        x, y, names = [places[n] for n in own], [shown_mk[n] for n in own], [sizes[n] for n in own]
        one = Series(x=x, y=y, label=said(key), style="points", colour=colour, names=names)
        return [one] if own else []

    yield plot(
        "plot_water" if name.point == WATER else "plot_values",
        [
            *band("warning_limit", limits.warning_mk, _WARNING_COLOUR),
            *band("action_limit", limits.action_mk, ALERT),
            _line(places, shown_mk, ACCENT),
            *marked("out_of_control", ALERT, in_control=False, off_scale=False),
            *marked("out_and_off_scale", ALERT, in_control=False, off_scale=True),
            *marked("off_scale", MUTED, in_control=True, off_scale=True),
        ],
    )
    averages = [(n, s.ewma_mk) for n, s in enumerate(states, 1) if s.ewma_mk is not None]
    if name.point == WATER:
        drift_mk = [_change_mk(state) for state in states]
        yield plot("plot_drift", [_line(places, drift_mk, MUTED)])
    elif averages:
        line = _line([n for n, _ in averages], [mk for _, mk in averages], ACCENT)
        yield plot("plot_ewma", [*band("ewma_limit", limits.ewma_mk, ALERT), line])


def _line(x: Sequence[float], y: Sequence[float], colour: str) -> Series:
    return Series(x=x, y=y, style="joined" if len(x) <= _MOST_DOTS else "line", colour=colour)


def _change_mk(state: ControlState) -> float:
    """The value that a baseline starts from has not changed, whatever an old certificate said."""
    if state.value is None:
        return math.nan
    is_origin = state.change_mk is None or (state.previous is not None and state.in_control)
    return 0.0 if is_origin else state.change_mk or 0.0


def _drawn_mk(state: ControlState, limits: Limits, point: str) -> float:
    if point == WATER and state.limits and state.previous is None:
        return (state.deviation_mk or 0.0) + state.limits.centre_mk - limits.centre_mk
    return _change_mk(state) - limits.centre_mk
