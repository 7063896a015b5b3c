"""One chart, value by value: each is judged by the past alone, and may then join the baseline.

W is charted as its change since the baseline's first value. R at the water point is charted as
its step from a level that follows the values in control, so that the thermometer may drift.
"""

import datetime as dt
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from sprtcal.its90.internal import FIXED_POINTS
from sprtcal.lab.control import FEWEST_FOR_LIMITS, ControlSettings
from sprtcal.reduction.control.formulas import cumulative_sums, ewma_step
from sprtcal.reduction.control.limits import EWMA_WEIGHT, limits_of, stray_place
from sprtcal.reduction.control.model import (
    ChartMemory,
    CheckValue,
    ControlState,
    Limits,
    Signal,
    Track,
    same_chart,
)
from sprtcal.reduction.scale import WATER, as_millikelvin

_LEVEL_WEIGHT = 0.5
_ROUNDING_MK = 1e-6  # a value exactly on a limit is within it


def with_values(tracks: Iterable[Track], values: Iterable[CheckValue]) -> list[Track]:
    """Return the charts with further values, given as they were recorded. Each goes by its date."""
    found = [(track, list(track.values)) for track in tracks]
    for value in values:
        own = next((own for track, own in found if same_chart(track.chart, value.chart)), None)
        if own is None:
            found.append((Track(chart=value.chart), own := []))
        own.append(value)
    return [replace(t, values=tuple(sorted(own, key=lambda v: v.date))) for t, own in found]


def absorbed(track: Track, settings: ControlSettings, before: dt.date | None = None) -> Track:
    """Return the same chart with its values, or those before a day, taken into its memory."""
    memory, count = track.memory, sum(before is None or v.date < before for v in track.values)
    for value in track.values[:count]:
        memory, _ = step(memory, value, settings)
    return Track(chart=track.chart, memory=memory, values=track.values[count:])


def steps(track: Track, settings: ControlSettings) -> Iterator[tuple[ChartMemory, ControlState]]:
    """Yield each value's judgement, with the chart's memory after it."""
    memory = track.memory
    for value in track.values:
        memory, state = step(memory, value, settings)
        yield memory, state


def creep_began(states: Sequence[ControlState]) -> dt.date | None:
    """Return the day from which values that now creep have leant one way: where the CUSUM rose."""
    judged = [state for state in states if state.ewma_mk is not None]
    if not judged or judged[-1].signal != "trend" or not (limits := judged[-1].limits):
        return None
    side = math.copysign(1, judged[-1].ewma_mk or 0)
    deviations_mk = [side * (state.deviation_mk or 0) for state in judged]
    sums = cumulative_sums(deviations_mk, (limits.sigma_mk or 0) / 2)
    last_zero = max((place for place, (upper, _) in enumerate(sums[:-1]) if not upper), default=-1)
    return judged[last_zero + 1].date


def step(
    memory: ChartMemory, check: CheckValue, settings: ControlSettings
) -> tuple[ChartMemory, ControlState]:
    """Judge one value, and return the chart's memory after it."""
    state = ControlState(
        chart=check.chart,
        date=None if check.date == dt.date.max else check.date,
        signal="not judged",
        start_end_mk=check.start_end_mk,
        start_end_limit_mk=None if check.start_end_mk is None else settings.start_end_mk,
        last_good=_last_good(memory.last),
    )
    if check.new_baseline:
        return ChartMemory(count=memory.count, through=check.date, restarted=True), state
    if check.rough_w is not None:
        state = _screened_roughly(memory, check, state, settings)
    memory, value = _on_one_basis(memory, check)
    if value is not None:
        state = _judged(memory, check, replace(state, value=value), settings)
    if _beyond(check.start_end_mk, settings.start_end_mk) and state.in_control:
        state = replace(state, signal="start-end")
    after = _remembered(memory, check, state, settings)
    if after.limits and after.last is state:
        state = replace(state, sigma_mk=after.limits.sigma_mk, baseline_n=after.limits.n)
        after = replace(after, last=state)
    after = replace(after, count=memory.count + 1, through=check.date, imported=check.imported)
    return after, state


def _last_good(last: ControlState | None) -> dt.date | None:
    if last is None:
        return None
    return last.date if last.in_control else last.last_good


def _beyond(value_mk: float | None, limit_mk: float | None) -> bool:
    return value_mk is not None and limit_mk is not None and abs(value_mk) > limit_mk + _ROUNDING_MK


def _on_one_basis(memory: ChartMemory, check: CheckValue) -> tuple[ChartMemory, float | None]:
    """A check at a single current is brought to zero power by the self-heating last measured."""
    if check.value is None or not check.basis:
        return memory, check.value
    to_current = 1 if check.basis == "zero-power" else -1
    heating = memory.heating
    if check.on_other_basis is not None:
        heating = to_current * (check.on_other_basis - check.value)
    memory = replace(memory, basis=memory.basis or check.basis, heating=heating)
    if check.basis == memory.basis:
        return memory, check.value
    return memory, None if heating is None else check.value + to_current * heating


def _change_mk(point: str, value: float, origin: float) -> float:
    change = value / origin - 1 if point == WATER else value - origin
    return as_millikelvin(change, FIXED_POINTS[point].t90_k)


def _judged(
    memory: ChartMemory, check: CheckValue, state: ControlState, settings: ControlSettings
) -> ControlState:
    point, origin, limits = check.chart.point, memory.origin, memory.limits
    if origin is None and not memory.restarted:
        origin, state = check.previous, replace(state, previous=check.previous)
    if origin is None or (value := state.value) is None:
        return state
    if limits is None:
        limits = Limits(source="screening", centre_mk=0.0, action_mk=settings.screening_mk)
    if check.lent_mk and limits.source == "screening" and not memory.restarted:
        limits = replace(limits, source="imported", action_mk=min(limits.action_mk, check.lent_mk))
    if point == WATER:
        limits = _after_a_pause(limits, memory, check.date, settings)
    change_mk = _change_mk(point, value, origin)
    deviation_mk = change_mk - memory.level_mk - limits.centre_mk
    ewma_mk = None
    if limits.ewma_mk is not None and not _beyond(deviation_mk, limits.action_mk):
        ewma_mk = ewma_step(memory.ewma_mk, deviation_mk, EWMA_WEIGHT)
    state = replace(
        state, change_mk=change_mk, deviation_mk=deviation_mk, ewma_mk=ewma_mk, limits=limits
    )
    return replace(state, signal=_signal(state, limits, memory.last))


def _screened_roughly(
    memory: ChartMemory, check: CheckValue, state: ControlState, settings: ControlSettings
) -> ControlState:
    """R(TPW) may have moved since, so such a W can show a gross fault but can vouch for nothing."""
    _, rough_w = _on_one_basis(memory, replace(check, value=check.rough_w))
    state, limits = replace(state, rough_w=rough_w), memory.limits
    if rough_w is None or memory.origin is None or limits is None:
        return state
    action_mk = max(settings.screening_mk, limits.action_mk)
    deviation_mk = _change_mk(check.chart.point, rough_w, memory.origin) - limits.centre_mk
    if not _beyond(deviation_mk, action_mk):
        return state
    limits = Limits(source="screening", centre_mk=limits.centre_mk, action_mk=action_mk)
    return replace(state, signal="action", deviation_mk=deviation_mk, limits=limits)


def _after_a_pause(
    limits: Limits, memory: ChartMemory, day: dt.date, settings: ControlSettings
) -> Limits:
    """R(TPW) wanders, so its limits widen as the root of a longer pause than the baseline knew."""
    if limits.source != "baseline" or not (memory.last and memory.last.date):
        return limits
    root = math.sqrt(max(1.0, (day - memory.last.date).days / memory.interval_days))
    factor = max(1.0, min(root, settings.screening_mk / limits.action_mk))
    warning_mk = limits.warning_mk and limits.warning_mk * factor
    return replace(limits, action_mk=limits.action_mk * factor, warning_mk=warning_mk)


def _signal(state: ControlState, limits: Limits, last: ControlState | None) -> Signal:
    if _beyond(state.deviation_mk, limits.action_mk):
        return "action"
    if _beyond(state.ewma_mk, limits.ewma_mk):
        return "trend"
    if not _beyond(state.deviation_mk, limits.warning_mk):
        return "in control"
    was_off = last is not None and last.signal in ("action", "trend", "not recovered")
    return "not recovered" if was_off else "warning"


def _remembered(
    memory: ChartMemory, check: CheckValue, state: ControlState, settings: ControlSettings
) -> ChartMemory:
    """A value beyond the action limit leaves no trace, so that a mended cell is free at once."""
    if state.in_control and state.value is None:
        return memory
    unfounded = check.doubted and len(memory.baseline_mk) < FEWEST_FOR_LIMITS
    if state.signal == "not judged" and unfounded:
        return memory
    memory = replace(memory, last=state)
    if state.ewma_mk is not None and state.signal != "start-end":
        memory = replace(memory, ewma_mk=state.ewma_mk)
    if not state.in_control or state.value is None or unfounded:
        return memory
    point = check.chart.point
    if memory.origin is None:
        memory = replace(memory, origin=state.value, began=check.date)
    step_mk = _change_mk(point, state.value, memory.origin or state.value) - memory.level_mk
    if point == WATER:
        memory = replace(memory, level_mk=memory.level_mk + _LEVEL_WEIGHT * step_mk)
    if memory.limits and memory.limits.frozen:
        return memory
    return _taken_in(memory, check, step_mk, settings)


def _taken_in(
    memory: ChartMemory, check: CheckValue, value_mk: float, settings: ControlSettings
) -> ChartMemory:
    values_mk, members = [*memory.baseline_mk, value_mk], [*memory.members, memory.count]
    days = (check.date - (memory.began or check.date)).days / max(1, memory.count - members[0])
    is_full = len(values_mk) >= settings.baseline
    if is_full and (place := stray_place(values_mk, settings)) is not None:
        del values_mk[place], members[place]
    return replace(
        memory,
        baseline_mk=tuple(values_mk),
        members=tuple(members),
        interval_days=max(1.0, days),
        limits=limits_of(values_mk, check.chart.point, settings),
    )
