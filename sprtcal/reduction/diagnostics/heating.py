"""Self-heating that is negative, out of line with the rest, or unlike at two water points."""

import math
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sprtcal.reduction.diagnostics.ordinary import SIGMAS, differences, scatter_mk, signed
from sprtcal.reduction.diagnostics.tracing import Trace
from sprtcal.reduction.finding import Band, Finding, Settings, beyond, combined, within
from sprtcal.reduction.model import Heating, Measurement, Reduction
from sprtcal.reduction.scale import WATER, wr
from sprtcal.text import message
from sprtcal.text.numbers import decimals

_FACTOR = 2.0  # by which one cell's thermal contact may differ from another's
_LEAST_GUIDING_W = 0.5  # colder points heat too little, and too variously, to judge others by
_MOST_GUIDES = 25
_MOST_SET_ASIDE = 10
_LEAST_HELD_EXCESS_MK = 2.0
# Heating always holds the run if it is five times any other measurement's, and over 10 mK.
_GROSS_FACTOR, _GROSS_MK = 5.0, 10.0
_SAME_CELL = 0.25  # the fraction by which the heating in one water cell may change
_OFF_THE_LINE_MK = 2.0  # as among a few readings at one current
_IN_A_BATH = 2.5  # times what is allowed in a cell

_Range = tuple[float, float]


@dataclass(frozen=True, slots=True, eq=False)
class _Visit:
    """One measurement's self-heating at its lowest current. `number` counts from 1 in the run."""

    number: int
    place: int
    measurement: Measurement
    heating_mk: float
    current_ma: float
    wr: float

    @property
    def mk_at_1_ma(self) -> float:
        return self.heating_mk / self.current_ma**2


def heatings(trace: Trace, places: Sequence[int]) -> tuple[Heating, ...]:
    """Return the self-heating of each of those measurements that has two currents."""
    return tuple(
        Heating(
            point=visit.measurement.point,
            t90_k=visit.measurement.actual_t90_k,
            mk_at_1_ma=visit.mk_at_1_ma,
        )
        for visit in _visits(trace, places)
    )


def findings(reduction: Reduction, trace: Trace, places: Sequence[int]) -> Iterator[Finding]:
    """Judge each of those measurements by the others, and any staged one too."""
    staged = [place for place in range(len(trace.measurements)) if place not in places]
    visits = _visits(trace, [*places, *staged])
    water = [v for v in visits if v.measurement.point == WATER and v.place not in staged]
    # Two visits to one water cell are compared below, where neither is taken to be the right one.
    is_a_pair = len(visits) == len(water) == 2 and len({v.measurement.cell for v in water}) == 1
    guides = [] if is_a_pair else _guides(visits)
    largest = sorted(visits, key=lambda visit: -visit.mk_at_1_ma)[:2]
    for visit in visits:
        yield from _off_the_line(visit, trace)
        rival = next((other.mk_at_1_ma for other in largest if other is not visit), math.inf)
        yield _finding(visit, _expected_mk(visit, guides), rival * visit.current_ma**2, trace)
    yield from _between_water_points(water, trace)
    if water and reduction.self_heating_mk is not None:
        fixed_ma = reduction.method.self_heating_current_ma
        shares = [((fixed_ma or v.current_ma) / v.current_ma) ** 2 / len(water) for v in water]
        yield Finding(
            kind="self-heating-out-of-line",
            says=message("diagnostics.heats_much", mk=decimals(reduction.self_heating_mk, 2)),
            size=reduction.self_heating_mk,
            usual=1.0,
            warns=Band(),
            holds=beyond("max_shift_mk"),
            moves=combined(zip(shares, (trace.heating(v.place) for v in water), strict=True)),
            judged_by=("self-heating", None),
            only_if_lone=True,
        )


def _visits(trace: Trace, places: Sequence[int]) -> list[_Visit]:
    measurements = [(place, trace.measurements[place]) for place in places]
    return [
        _Visit(number, place, each, each.self_heating_mk, current_ma, wr(each.actual_t90_k))
        for number, (place, each) in enumerate(measurements, start=1)
        if each.self_heating_mk is not None and (current_ma := each.levels[0].current_ma)
    ]


def _guides(visits: Sequence[_Visit]) -> list[_Visit]:
    """Return those to judge by, having set aside the worst of them for as long as one is odd."""
    guides = [each for each in visits if each.wr > _LEAST_GUIDING_W and each.heating_mk > 0]
    del guides[_MOST_GUIDES:]

    def excess_mk(visit: _Visit) -> float:
        low_mk, high_mk = _ordinary(visit, _expected_mk(visit, guides))
        return max(low_mk - visit.heating_mk, visit.heating_mk - high_mk)

    for _ in range(min(len(guides), _MOST_SET_ASIDE)):
        if excess_mk(worst := max(guides, key=excess_mk)) <= 0:
            break
        guides.remove(worst)
    return guides


def _expected_mk(visit: _Visit, guides: Sequence[_Visit]) -> _Range | None:
    """Return the range that the others suggest: from the same heating to the same per watt."""
    others = [other for other in guides if other is not visit]
    if not others:
        return None
    same = statistics.median(other.mk_at_1_ma for other in others)
    by_power = statistics.median(other.mk_at_1_ma / other.wr for other in others) * visit.wr
    return min(same, by_power) * visit.current_ma**2, max(same, by_power) * visit.current_ma**2


def _ordinary(visit: _Visit, expected_mk: _Range | None) -> Band:
    low_mk, high_mk = expected_mk or (0.0, math.inf)
    noise_mk = SIGMAS * scatter_mk(visit.measurement)
    return Band(low_mk / _FACTOR - noise_mk, high_mk * _FACTOR + noise_mk)


def _finding(visit: _Visit, expected_mk: _Range | None, rival_mk: float, trace: Trace) -> Finding:
    """`rival_mk` is the largest heating of any other measurement, brought to this one's current."""
    in_a_cell = visit.measurement.temperature_source == "cell"
    ordinary = _ordinary(visit, expected_mk)

    def holds(settings: Settings) -> Band:
        least = "min_self_heating_mk" if in_a_cell else "min_compared_self_heating_mk"
        high_mk = expected_mk[1] if expected_mk else math.inf
        factor = settings("max_self_heating_factor", "")
        most_mk = max(high_mk * factor, high_mk + _LEAST_HELD_EXCESS_MK, ordinary.high)
        gross_mk = max(rival_mk * max(_GROSS_FACTOR, factor), _GROSS_MK)
        return Band(settings(least, ""), min(most_mk, gross_mk))

    values = {
        "point": visit.measurement.point,
        "number": visit.number,
        "heating": decimals(visit.heating_mk, 2),
    }
    suggested_mk = expected_mk or (0.0 if math.isinf(rival_mk) else rival_mk,)
    nearest_mk = min(suggested_mk, key=lambda each: abs(each - visit.heating_mk))
    kind, says = "self-heating-negative", message("diagnostics.negative", **values)
    if visit.heating_mk >= 0:
        figures = {"expected": decimals(nearest_mk, 2), "by": signed(visit.heating_mk - nearest_mk)}
        kind = "self-heating-out-of-line"
        says = message("diagnostics.out_of_line", **values, **figures)
    return Finding(
        kind=kind,
        says=says,
        size=visit.heating_mk,
        usual=statistics.fmean(suggested_mk),
        warns=ordinary,
        holds=holds,
        moves=trace.heating(visit.place),
    )


def _off_the_line(visit: _Visit, trace: Trace) -> Iterator[Finding]:
    """Each current between the lowest and the highest, against the line in I² through those."""
    levels, traced = visit.measurement.levels, trace.traced[visit.place]
    squares = [(level.current_ma or 0.0) ** 2 for level in levels]
    in_a_cell = visit.measurement.temperature_source == "cell"  # a bath drifts between currents
    for middle in range(1, len(levels) - 1):
        share = (squares[middle] - squares[0]) / (squares[-1] - squares[0])
        weights = {0: share - 1, middle: 1.0, -1: -share}
        size_mk = sum(k * levels[i].resistance_ohm for i, k in weights.items()) / traced.ohm_per_mk
        values = {"point": visit.measurement.point, "ma": f"{levels[middle].current_ma:.4g}"}
        yield Finding(
            kind="currents-disagree",
            says=message("diagnostics.off_the_line", mk=signed(size_mk), **values),
            size=size_mk,
            warns=within(_OFF_THE_LINE_MK),
            holds=beyond("max_stray_mk", times=1 if in_a_cell else _IN_A_BATH),
            moves=combined((k, traced.levels[i]) for i, k in weights.items()),
        )


def _between_water_points(water: Sequence[_Visit], trace: Trace) -> Iterator[Finding]:
    """One thermometer in one water cell heats the same each time."""
    for cell in dict.fromkeys(visit.measurement.cell for visit in water):
        visits = [visit for visit in water if visit.measurement.cell == cell]
        squared_ma = min(visit.current_ma for visit in visits) ** 2
        sizes_mk = [visit.mk_at_1_ma * squared_ma for visit in visits]
        moves = [combined([(squared_ma / v.current_ma**2, trace.heating(v.place))]) for v in visits]
        low, high = decimals(min(sizes_mk), 2), decimals(max(sizes_mk), 2)
        says = message("diagnostics.water_heating", low=low, high=high)
        holds = beyond("max_water_heating_difference_mk", least=_SAME_CELL * max(sizes_mk))
        for size_mk, moved in differences(sizes_mk, moves):
            yield Finding(
                kind="self-heating-out-of-line", says=says, size=size_mk, holds=holds, moves=moved
            )
