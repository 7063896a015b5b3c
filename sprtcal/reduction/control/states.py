"""What the check thermometers say of the cells that a run used."""

import datetime as dt
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from sprtcal.errors import Caution, caution
from sprtcal.lab.control import ControlSettings
from sprtcal.reduction.control.chart import absorbed, step, steps
from sprtcal.reduction.control.model import (
    CheckValue,
    ControlState,
    Track,
    is_of_cell,
    lent_mk,
    same_chart,
)
from sprtcal.reduction.control.values import check_values, is_in_a_cell
from sprtcal.reduction.control.wording import chart_title, finding
from sprtcal.reduction.model import Measurement, Reduction
from sprtcal.reduction.scale import WATER
from sprtcal.runs.model import Run
from sprtcal.text import message


def with_control(
    reductions: Sequence[Reduction], run: Run, tracks: Sequence[Track], settings: ControlSettings
) -> list[Reduction]:
    """Add control states: a check thermometer's own, and for any other, those of its cells."""
    own = {}
    for check in (reduction for reduction in reductions if reduction.role == "check"):
        values = check_values(check, [row for row in run.previous if row.serial == check.serial])
        own[check.serial] = list(_judged(values, tracks, settings))
    in_run = [state for states in own.values() for state in states]
    found = []
    for reduction in reductions:
        states = own.get(reduction.serial)
        if states is None:
            states = states_of_cells(reduction, in_run, tracks, settings)
        warnings = (*_warnings(states, reduction), *_unnamed_cells(reduction, tracks, settings))
        if reduction.role == "check" and not any(c.certified for c in reduction.calibrations):
            reduction = replace(reduction, subranges=(), points_only=True)  # it needs no curve
        if settings.in_budget:
            measurements = tuple(_with_scatter(m, states) for m in reduction.measurements)
            reduction = replace(reduction, measurements=measurements)
        found.append(
            replace(reduction, control=tuple(states), warnings=(*reduction.warnings, *warnings))
        )
    return found


def states_of_cells(
    reduction: Reduction,
    in_run: Sequence[ControlState],
    tracks: Sequence[Track],
    settings: ControlSettings,
) -> list[ControlState]:
    """Return the run's own checks of its cells, and the other charts' word for the run's date."""
    cells, day = cells_of(reduction), reduction.details.date or dt.date.max
    states = [state for state in in_run if any(_speaks_for(state, *cell) for cell in cells)]
    judged = [state.chart for state in states if state.value is not None or not state.in_control]
    for track in tracks:
        is_used = any(is_of_cell(track.chart, *cell) for cell in cells)
        if is_used and not any(same_chart(track.chart, other) for other in judged):
            states += filter(None, [state_on(track, day, settings)])
    return states


def state_on(track: Track, day: dt.date, settings: ControlSettings) -> ControlState | None:
    """Return the check that speaks for a run of that day: the last, or the next if it fails.

    Nobody knows when, between a good check and a bad one, the cell went wrong.
    """
    track = absorbed(track, settings, before=day)
    last = track.memory.last
    for value, (memory, state) in zip(track.values, steps(track, settings), strict=True):
        if value.date > day:
            is_open = last is None or (last.in_control and last.date != day)
            return state if is_open and state.signal in ("action", "trend") else last
        last = memory.last or last  # a new baseline frees the days after this one
    return last


def cells_of(reduction: Reduction) -> set[tuple[str, str]]:
    """Return the point and the name of each cell that a thermometer or its references were in."""
    read = (reading for m in reduction.measurements for reading in m.references)
    theirs = {(WATER, cell) for reading in read for cell in reading.water_cells}
    return theirs | {(m.point, m.cell) for m in reduction.measurements if is_in_a_cell(m)}


def _with_scatter(measurement: Measurement, states: Sequence[ControlState]) -> Measurement:
    """Give a measurement the scatter of its cell's chart: the largest, if there are several."""
    own = (state for state in states if _speaks_for(state, measurement.point, measurement.cell))
    scatters = [(state.sigma_mk, state.baseline_n) for state in own if state.sigma_mk]
    if not scatters or not is_in_a_cell(measurement):
        return measurement
    sigma_mk, count = max(scatters)
    return replace(measurement, chart_sigma_mk=sigma_mk, chart_n=count)


def _speaks_for(state: ControlState, point: str, cell: str) -> bool:
    """Within one file, a cell that is named for only one of two thermometers is the same cell."""
    chart = state.chart
    half_named = state.in_run and not (chart.cell and cell)
    return is_of_cell(chart, point, chart.cell if half_named else cell)


def _judged(
    values: Iterable[CheckValue], tracks: Sequence[Track], settings: ControlSettings
) -> Iterator[ControlState]:
    """Judge each value where it stands in its chart, whether or not it is recorded already."""
    charts: list[Track] = []
    for value in values:
        known = next((t for t in charts if same_chart(t.chart, value.chart)), None)
        known = known or _up_to(value, tracks, settings)
        previous = value.previous or _in_another_cell(value, tracks, settings)
        value = _with_imported_limit(replace(value, previous=previous), tracks, settings)
        memory, state = step(known.memory, value, settings)
        charts.insert(0, replace(known, memory=memory))
        yield replace(state, in_run=True)


def _with_imported_limit(
    value: CheckValue, tracks: Sequence[Track], settings: ControlSettings
) -> CheckValue:
    """Screen a named cell's first W by the imported checks that name none: they may be of it.

    The screening is against a single value, so the limit of their baseline is widened by √2.
    """
    unnamed = replace(value.chart, cell="")
    if value.chart.cell and value.chart.point != WATER:
        for track in (track for track in tracks if same_chart(track.chart, unnamed)):
            memory = absorbed(track, settings, before=value.date).memory
            last, limits = memory.last, memory.limits
            usable = memory.imported and memory.basis in ("", value.basis)
            if usable and last and last.in_control and limits and limits.source != "screening":
                return replace(value, previous=last.value, lent_mk=math.sqrt(2) * limits.action_mk)
    return value


def _in_another_cell(
    value: CheckValue, tracks: Sequence[Track], settings: ControlSettings
) -> float | None:
    """Return the thermometer's good value in the cell of this point that it was last checked in.

    It screens the first value of a chart, so that a new or a mistyped name frees no bad cell.
    """
    memories = [
        absorbed(track, settings, before=value.date).memory
        for track in tracks
        if same_chart(replace(track.chart, cell=value.chart.cell), value.chart)
        and not same_chart(track.chart, value.chart)
    ]
    memory = max(memories, key=lambda each: each.through, default=None)
    if memory is None or memory.last is None or memory.basis not in ("", value.basis):
        return None
    if memory.last.in_control:
        return memory.last.value
    return None if value.chart.point == WATER else memory.origin  # R has drifted from its origin


def _up_to(value: CheckValue, tracks: Sequence[Track], settings: ControlSettings) -> Track:
    track = next((t for t in tracks if same_chart(t.chart, value.chart)), Track(chart=value.chart))
    before = []
    for other in track.values:
        if other.date > value.date or (other.date, other.readings) == (value.date, value.readings):
            break
        before.append(other)
    return absorbed(replace(track, values=tuple(before)), settings)


def _warnings(states: Iterable[ControlState], reduction: Reduction) -> Iterator[Caution]:
    for state in states:
        if lent_mk(state) and state.previous is not None and state.in_control:
            cause = message("control.lent", chart=chart_title(state.chart))
            yield caution("control-imported", cause)
        if state.signal == "warning":
            yield caution("control-warning", finding(state))
        elif state.value is None and reduction.role == "check" and reduction.calibrations:
            cause = message("control.other_basis", chart=chart_title(state.chart))
            yield caution("control-basis", cause)
        elif state.value is None and state.in_control and reduction.role != "check":
            cause = message("control.no_value", chart=chart_title(state.chart))
            yield caution("control-no-value", cause)


def _unnamed_cells(
    reduction: Reduction, tracks: Sequence[Track], settings: ControlSettings
) -> Iterator[Caution]:
    """Where only one of the two has a name, the cell that is out of control may be this run's."""
    cells, day = cells_of(reduction), reduction.details.date or dt.date.max
    for track in tracks if reduction.role != "check" else ():
        chart = track.chart
        if any(point == chart.point and bool(cell) != bool(chart.cell) for point, cell in cells):
            state = state_on(track, day, settings)
            if state and not state.in_control:
                cause = message("control.unnamed_cell", chart=chart_title(chart))
                yield caution("control-cell", cause)
