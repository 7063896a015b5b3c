"""How a chart, and what it found, are put into words."""

from sprtcal.reduction.control.model import ChartName, ControlState, lent_mk
from sprtcal.text import Message, message
from sprtcal.text.numbers import decimals


def chart_title(chart: ChartName) -> Message:
    """Return the chart's name: "K-1 at Zn, in cell Zn-1"."""
    key = "control.chart_in_cell" if chart.cell else "control.chart"
    return message(key, serial=chart.serial or "–", point=chart.point, cell=chart.cell)


def signal_name(state: ControlState) -> Message:
    """Return a word or two for how a value was judged."""
    return message(f"control.signal_{state.signal.replace(' ', '_')}")


def against_limit(state: ControlState) -> tuple[float | None, float | None]:
    """Return the quantity that decided, and its limit on either side, in mK."""
    limits = state.limits
    if state.signal == "start-end" or limits is None:
        return state.start_end_mk, state.start_end_limit_mk
    if state.signal == "trend":
        return state.ewma_mk, limits.ewma_mk
    by_warning = state.signal in ("warning", "not recovered")
    return state.deviation_mk, limits.warning_mk if by_warning else limits.action_mk


def finding(state: ControlState) -> Message:
    """Return the sentence for a value that is beyond a limit."""
    value_mk, limit_mk = against_limit(state)
    source = state.limits.source if state.limits else None
    screened = state.signal == "action" and source in ("screening", "imported")
    how = "roughly" if state.rough_w is not None else "lent" if lent_mk(state) else "screening"
    return message(
        f"control.found_{how if screened else state.signal.replace(' ', '_')}",
        chart=chart_title(state.chart),
        date=state.date or "–",
        mk=f"{value_mk or 0:+.2f}".replace("-", "−"),
        limit=decimals(limit_mk or 0, 2),
    )
