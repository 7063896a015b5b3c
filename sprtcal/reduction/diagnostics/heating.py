"""Self-heating that is negative, or out of line with the other measurements."""

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sprtcal.errors import Caution, caution
from sprtcal.reduction.diagnostics.limits import SIGMAS, scatter_mk, signed
from sprtcal.reduction.model import Heating, Measurement
from sprtcal.reduction.scale import wr
from sprtcal.text import message
from sprtcal.text.numbers import decimals

_FACTOR = 2.0  # by which one cell's thermal contact may differ from another's
_LEAST_GUIDING_W = 0.5  # colder points heat too little, and too variously, to judge others by
_MOST_GUIDES = 25
_MOST_NAMED = 10


@dataclass(frozen=True, slots=True)
class _Visit:
    """One measurement's self-heating at its lowest current. `number` counts from 1 in the run."""

    number: int
    measurement: Measurement
    heating_mk: float
    current_ma: float
    wr: float

    @property
    def mk_at_1_ma(self) -> float:
        return self.heating_mk / self.current_ma**2


def heatings(measurements: Sequence[Measurement]) -> tuple[Heating, ...]:
    """Return the self-heating of each measurement that has two currents."""
    return tuple(
        Heating(
            point=visit.measurement.point,
            t90_k=visit.measurement.actual_t90_k,
            mk_at_1_ma=visit.mk_at_1_ma,
        )
        for visit in _visits(measurements)
    )


def heating_warnings(measurements: Sequence[Measurement]) -> Iterator[Caution]:
    """Yield a warning for each one out of line. The worst is set aside before judging the rest."""
    visits = _visits(measurements)
    for _ in range(min(len(visits), _MOST_NAMED)):
        guides = [each for each in visits if each.wr > _LEAST_GUIDING_W and each.heating_mk > 0]
        judged = [(visit, _expected_mk(visit, guides[:_MOST_GUIDES])) for visit in visits]
        worst, expected_mk = max(judged, key=lambda each: _excess_mk(*each))
        if _excess_mk(worst, expected_mk) <= 0:
            return
        yield _warning(worst, expected_mk)
        visits.remove(worst)


def _visits(measurements: Sequence[Measurement]) -> list[_Visit]:
    return [
        _Visit(
            number,
            each,
            each.self_heating_mk,
            current_ma,
            wr(each.actual_t90_k),
        )
        for number, each in enumerate(measurements, start=1)
        if each.self_heating_mk is not None and (current_ma := each.levels[0].current_ma)
    ]


def _expected_mk(visit: _Visit, guides: Sequence[_Visit]) -> tuple[float, float] | None:
    """Return the range that the others suggest: from the same heating to the same per watt."""
    others = [other for other in guides if other is not visit]
    if not others:
        return None
    same = statistics.median(other.mk_at_1_ma for other in others)
    by_power = statistics.median(other.mk_at_1_ma / other.wr for other in others) * visit.wr
    return min(same, by_power) * visit.current_ma**2, max(same, by_power) * visit.current_ma**2


def _excess_mk(visit: _Visit, expected_mk: tuple[float, float] | None) -> float:
    """Return how far it lies outside what is allowed; negative if it lies inside."""
    low_mk, high_mk = expected_mk or (0.0, float("inf"))
    outside_mk = max(low_mk / _FACTOR - visit.heating_mk, visit.heating_mk - high_mk * _FACTOR)
    return outside_mk - SIGMAS * scatter_mk(visit.measurement)


def _warning(visit: _Visit, expected_mk: tuple[float, float] | None) -> Caution:
    values = {
        "point": visit.measurement.point,
        "number": visit.number,
        "heating": decimals(visit.heating_mk, 2),
    }
    if expected_mk is None or visit.heating_mk < 0:
        return caution("self-heating-negative", message("diagnostics.negative", **values))
    nearest_mk = min(expected_mk, key=lambda each: abs(each - visit.heating_mk))
    cause = message(
        "diagnostics.out_of_line",
        expected=decimals(nearest_mk, 2),
        difference=signed(visit.heating_mk - nearest_mk),
        **values,
    )
    return caution("self-heating-out-of-line", cause)
