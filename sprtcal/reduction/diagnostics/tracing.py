"""Which typed values each quantity of a reduction rests on, and how strongly.

Everything is in mK and to first order: a `Moves` says how many mK too high a quantity comes out
for each value that is typed 1 mK too high.
"""

import math
import statistics
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sprtcal.errors import Location
from sprtcal.its90.internal import FIXED_POINTS, TPW_K, hydrogen_vapour_temperature, term_matrix
from sprtcal.reduction.context import standard_named
from sprtcal.reduction.finding import Moves, Typed, combined
from sprtcal.reduction.logs.noise import Floats, Indexes
from sprtcal.reduction.measure.levels import heating_line_weights, level_numbers
from sprtcal.reduction.measure.measurements import water_ohm_per_mk
from sprtcal.reduction.measure.references import ReferenceThermometer
from sprtcal.reduction.measure.series import Sample, VisitSeries
from sprtcal.reduction.measure.visits import value_cell
from sprtcal.reduction.model import (
    Calibration,
    Correction,
    Level,
    Measurement,
    Method,
    Point,
    ReferenceReading,
)
from sprtcal.reduction.scale import MK_PER_K, WATER, wr, wr_slope
from sprtcal.runs.long_readings import stating
from sprtcal.runs.model import Basis, Reading, Run, Standard
from sprtcal.text import Message, message

SCALE_PER_MK = wr_slope(TPW_K) / MK_PER_K  # the fraction of R(TPW) that is worth 1 mK
_FEW_ROWS = 10  # more than these at one current are a log, and not typed one by one


class TracedRow(NamedTuple):
    """A reading that a slip could be in, and how the other readings at its current lie."""

    typed: Typed
    ohm: float
    others_ohm: Floats


class CellShift(NamedTuple):
    """A correction of a cell's temperature: for depth, pressure or offset."""

    name: Message
    mk: float
    typed: Typed | None


@dataclass(slots=True)
class TracedMeasurement:
    """What one measurement rests on."""

    ohm_per_mk: float
    gain: float  # how many mK here one mK in R(TPW), or in a resistor, is worth
    levels: list[Moves] = field(default_factory=list)
    rows: list[list[TracedRow]] = field(default_factory=list)  # by level
    indexes: list[Indexes] = field(default_factory=list)  # by level, among the sample's rows
    drifts: Moves = field(default_factory=dict)  # from each of its readings to the next
    temperature: Moves = field(default_factory=dict)  # the one that it is taken to be at
    shifts: list[CellShift] = field(default_factory=list)


class Trace:
    """One thermometer's measurements, traced to their cells. A place counts them from 0."""

    def __init__(
        self,
        series: VisitSeries,
        measurements: Sequence[Measurement],
        run: Run,
        method: Method,
        references: Sequence[ReferenceThermometer] = (),
        shared: dict[object, Typed] | None = None,
    ) -> None:
        self.series, self.measurements, self.run, self._method = series, measurements, run, method
        self._shared = {} if shared is None else shared  # values that several readings rest on
        self._serial = series.entry.serial if series.entry.role == "reference" else ""
        self._errors: dict[tuple[int, Basis], Moves] = {}
        self.references = [
            (each, Trace(each.series, each.measurements, run, method, shared=self._shared))
            for each in references
        ]
        self._water_cell = self._shared.setdefault(WATER, Typed(what="water cell", point=WATER))
        self._drift = Typed(what="drift", point="", serial=self._serial)
        self._bath_drift = Typed(what="bath drift", point="")
        self._rows_so_far = 0
        self._currents = Counter(map(_currents_of, measurements))
        self.typed_r_tpw = self._typed_r_tpw()
        self.traced = [
            self._traced(*pair) for pair in zip(series.samples, measurements, strict=True)
        ]

    @property
    def resistors(self) -> list[Typed]:
        """The standard resistors behind its bridge ratios, and behind its references'."""
        return [typed for typed in self._shared.values() if typed.what == "resistor"]

    def heating(self, place: int) -> Moves:
        """Return how a measurement's self-heating moves."""
        measurement = self.measurements[place]
        _, slopes = heating_line_weights(measurement.levels)
        factors = (_currents_of(measurement)[0] ** 2 * factor for factor in slopes)
        moves = combined(zip(factors, self.traced[place].levels, strict=True))
        if measurement.point == WATER:
            return self.at_water(moves, measurement.levels[0].resistance_ohm)
        return moves

    def at_water(self, moves: Moves, r_tpw_ohm: float) -> Moves:
        """Return moves of R(TPW) in the mK that the procedure makes of ohms at `r_tpw_ohm`."""
        own_ohm_per_mk = (self.series.rough_r_tpw_ohm or r_tpw_ohm) * SCALE_PER_MK
        return combined([(own_ohm_per_mk / water_ohm_per_mk(r_tpw_ohm, self._method), moves)])

    def error(self, place: int, basis: Basis) -> Moves:
        """Return how far a measurement's resistance is too high for its temperature."""
        if (place, basis) not in self._errors:
            terms = [(1, self._resistance(place, basis)), (-1, self.traced[place].temperature)]
            self._errors[place, basis] = combined(terms)
        return self._errors[place, basis]

    def r_tpw(self, places: Sequence[int], basis: Basis) -> Moves:
        """Return how the mean of those water points moves; with none, the typed R(TPW)."""
        if not places:
            return self.typed_r_tpw
        return combined((1 / len(places), self.error(place, basis)) for place in places)

    def ratio(self, place: int, water: Sequence[int], basis: Basis) -> Moves:
        """Return how a measurement's W moves, when those water points divide it."""
        measurement = self.measurements[place]
        gain = 0.0 if measurement.finished_w else self.traced[place].gain
        return combined([(1, self.error(place, basis)), (-gain, self.r_tpw(water, basis))])

    def visit(self, correction: Correction, basis: Basis) -> Moves:
        """Return how the W of one visit to a point moves."""
        return self.ratio(correction.measurement, correction.water, basis)

    def point(self, point: Point, calibration: Calibration) -> Moves:
        """Return how a point's W moves, or at the TPW the certified R(TPW)."""
        if point.point == WATER:
            return self.r_tpw(point.measurements, calibration.basis)
        places = set(point.measurements)
        visits = [c for c in calibration.corrections if c.measurement in places]
        return combined((1 / len(visits), self.visit(c, calibration.basis)) for c in visits)

    def beside(self, sample: Sample) -> Iterator[tuple[float, Moves]]:
        """Yield the temperature that each reference read on the same visit, and how it moves."""
        point, number = visit = (sample.visit.point, sample.number)
        for reference, trace in self.references:
            paired = reference.series.visit_counts[point] == self.series.visit_counts[point]
            if paired and visit in reference.readings:
                visits = [(s.visit.point, s.number) for s in reference.series.samples]
                place, water = visits.index((point, number)), reference.water
                dividing = water.dividing(place) if water and water.places else ()
                basis = reference.series.entry.basis or "at-current"
                reading = reference.readings[visit]
                moves = {**trace.ratio(place, dividing, basis), **trace.coefficients(reading)}
                yield reading.t90_k, moves

    def coefficients(self, reading: ReferenceReading) -> Moves:
        """Return how a temperature that this reference read moves with its typed coefficients.

        A slip in one is measured at the first reading that rests on it.
        """
        moves = {}
        for curve in self.series.entry.curves:
            if curve.cells and curve.deviation and curve.deviation.subrange == reading.subrange:
                terms = term_matrix(curve.deviation, reading.resistance_ohm / reading.r_tpw_ohm)
                mk_per_unit = (-terms * MK_PER_K / wr_slope(reading.t90_k)).tolist()
                values = curve.deviation.coefficients.items()
                for (name, value), mk in zip(values, mk_per_unit, strict=True):
                    if mk:
                        typed = Typed(
                            what="coefficient",
                            point="",
                            cells=((curve.cells[name], value),),
                            per_mk=1 / abs(mk),
                            serial=self._serial,
                            name=name,
                        )
                        typed = self._shared.setdefault((typed.serial, typed.cells), typed)
                        moves[typed] = mk * typed.per_mk
        return moves

    def _resistance(self, place: int, basis: Basis) -> Moves:
        levels = self.traced[place].levels
        if basis == "at-current" or self.measurements[place].zero_power_ohm is None:
            return levels[0]
        factors, _ = heating_line_weights(self.measurements[place].levels)
        return combined(zip(factors, levels, strict=True))

    def _typed_r_tpw(self) -> Moves:
        entry = self.series.entry
        if entry.r_tpw_ohm is None or "r_tpw_ohm" not in entry.cells:
            return {}
        typed = Typed(
            what="reading",
            point=WATER,
            cells=((entry.at("r_tpw_ohm"), entry.r_tpw_ohm),),
            unit="Ω",
            per_mk=(self.series.rough_r_tpw_ohm or entry.r_tpw_ohm) * SCALE_PER_MK,
            serial=self._serial,
            remedies=("water_point",),
        )
        return {typed: 1.0}

    def _traced(self, sample: Sample, measurement: Measurement) -> TracedMeasurement:
        t90_k, levels = measurement.actual_t90_k, measurement.levels
        r_tpw_ohm = self.series.rough_r_tpw_ohm or sample.typical_ohm / wr(t90_k)
        ohm_per_mk = r_tpw_ohm * wr_slope(t90_k) / MK_PER_K
        gain = levels[0].resistance_ohm * SCALE_PER_MK / ohm_per_mk
        traced = TracedMeasurement(ohm_per_mk, 1.0 if measurement.point == WATER else gain)
        common = {self._water_cell: 1.0} if measurement.point == WATER else {}
        numbers, _ = level_numbers(sample.readings.current_ma)
        if numbers.size > 1:  # the same slip in each, as when one is copied from another
            first = range(min(numbers.size, _FEW_ROWS))
            common[self._reading(sample, first, traced, remedies=("visit",))] = 1.0
        steps = {self._drift: wr_slope(TPW_K) / wr_slope(t90_k)}  # strain adds the same ohms
        if measurement.temperature_source != "cell":
            steps[self._bath_drift] = 1.0
        traced.drifts, middle = steps, (numbers.size - 1) / 2
        for number, level in enumerate(levels):
            indexes = np.flatnonzero(numbers == number)
            rows, moves = self._level(sample, level, indexes, traced)
            moves |= {
                typed: step * (float(indexes.mean()) - middle) for typed, step in steps.items()
            }
            moves[self._drift] += steps[self._drift] * (self._rows_so_far + middle)
            if current := self._odd_current(sample, measurement, number, indexes, ohm_per_mk):
                moves[current] = 1.0
            traced.indexes.append(indexes)
            traced.rows.append(rows)
            traced.levels.append(common | moves)
        self._rows_so_far += numbers.size
        if measurement.temperature_source == "typed":
            traced.temperature = self._typed_temperature(sample)
        elif measurement.references:
            read = [moves for _, moves in self.beside(sample)]
            traced.temperature = combined((1 / len(read), moves) for moves in read)
        elif measurement.temperature_source == "vapour-pressure":
            traced.temperature = {_vapour_pressure(sample, measurement): 1.0}
        elif measurement.temperature_source == "cell":
            traced.shifts = list(self._shifts(sample, measurement))
            traced.temperature = {shift.typed: 1.0 for shift in traced.shifts if shift.typed}
        return traced

    def _level(
        self, sample: Sample, level: Level, indexes: Indexes, traced: TracedMeasurement
    ) -> tuple[list[TracedRow], dict[Typed, float]]:
        """Trace the rows at one current. Of three or more, only the furthest from their median."""
        readings, kept = level.readings, sample.visit.kept
        ohms = readings.read_ohm + readings.drift_ohm
        chosen = list(range(ohms.size))
        if ohms.size > 2:
            chosen = [int(np.argmax(np.abs(ohms - np.median(ohms))))]
        share = min(1.0, _FEW_ROWS / ohms.size)
        remedies = ("current", "visit") if len(kept) == 1 else ("visit",)
        rows, moves = [], {}
        for own in chosen:
            index, weight = int(indexes[own]), int(readings.n[own]) / level.n
            typed = self._reading(sample, [index], traced, share=share, remedies=remedies)
            rows.append(TracedRow(typed, float(ohms[own]), np.delete(ohms, own)))
            moves[typed] = weight
            if len(kept) > 1 and kept[index].temperature_k and sample.visit.point != WATER:
                moves[self._temperature([kept[index]], sample.visit.point)] = -weight
        if resistor := self._resistor(sample, kept[indexes[0]], float(readings.factor[0])):
            moves[resistor] = traced.gain
        return rows, moves

    def _odd_current(
        self,
        sample: Sample,
        measurement: Measurement,
        number: int,
        indexes: Indexes,
        ohm_per_mk: float,
    ) -> Typed | None:
        """Return a level's current, if it alone differs from those of the other measurements.

        To mistype a current is to misread the bridge by the heating that lies between the two.
        """
        own = _currents_of(measurement)
        others = (each for each, _ in (self._currents - Counter([own])).most_common())
        usual = next((each for each in others if 1 < len(each) <= len(own)), own)
        if set(own) - set(usual) != {own[number]}:
            return None
        ohms = [level.resistance_ohm for level in measurement.levels]
        apart = {ma: abs(ohm - ohms[number]) for ma, ohm in zip(own, ohms, strict=True)}
        usual_ma = min(usual, key=lambda ma: apart.get(ma, -1.0))  # one that it lacks, or repeats
        squares = [(usual_ma if each == own[number] else each) ** 2 for each in own]
        mk_at_1_ma = statistics.linear_regression(squares, ohms).slope / ohm_per_mk
        if mk_at_1_ma <= 0:
            return None
        rows = (sample.visit.kept[index] for index in indexes[:_FEW_ROWS])
        return Typed(
            what="current",
            point=sample.visit.point,
            cells=tuple((row.at("current_ma"), own[number]) for row in rows),
            unit="mA",
            per_mk=-1 / (mk_at_1_ma * (own[number] + usual_ma)),
            serial=self._serial,
            elsewhere=usual_ma,
        )

    def _reading(
        self,
        sample: Sample,
        indexes: Sequence[int],
        traced: TracedMeasurement,
        *,
        share: float = 1.0,
        remedies: tuple[str, ...],
    ) -> Typed:
        kept, readings = sample.visit.kept, sample.readings
        return Typed(
            what="reading",
            point=sample.visit.point,
            cells=tuple((value_cell(kept[i]), float(readings.value[i])) for i in indexes),
            unit="" if kept[indexes[0]].resistance_ohm is None else "Ω",
            per_mk=traced.ohm_per_mk / float(readings.factor[indexes[0]]),
            serial=self._serial,
            share=share,
            remedies=() if sample.log else remedies,  # nobody typed a log
        )

    def _temperature(self, rows: Sequence[Reading], point: str) -> Typed:
        cells = {row.at("temperature_k"): row.temperature_k or 0.0 for row in rows}
        return Typed(
            what="temperature",
            point=point,
            cells=tuple(cells.items()),
            unit="K",
            per_mk=1 / MK_PER_K,
            remedies=("references",),
        )

    def _typed_temperature(self, sample: Sample) -> Moves:
        rows = _stating(sample.visit.rows, "temperature_k")
        return {self._temperature(rows, sample.visit.point): 1.0} if rows else {}

    def _shifts(self, sample: Sample, measurement: Measurement) -> Iterator[CellShift]:
        visit, point = sample.visit, FIXED_POINTS[measurement.point]
        standard = standard_named(self.run, visit.cell) if visit.cell else None
        for name, unit, mk, kelvin_per_unit in (
            ("depth_m", "m", measurement.hydrostatic_mk, point.dt_dh_k_m),
            ("pressure_pa", "Pa", measurement.pressure_mk, point.dt_dp_k_pa),
            ("cell_offset_k", "K", measurement.cell_offset_mk, 1.0),
        ):
            if mk is None or not kelvin_per_unit:
                continue
            rows = _stating(visit.rows, name)
            sources: list[Reading | Standard] = [*rows] or ([standard] if standard else [])
            cells = tuple({each.at(name): getattr(each, name) for each in sources}.items())
            per_mk = 1 / MK_PER_K / kelvin_per_unit
            typed = Typed(
                what="correction", point=point.name, cells=cells, unit=unit, per_mk=per_mk
            )
            shared = self._shared.setdefault(cells, typed) if cells else None
            yield CellShift(message(f"diagnostics.{name}"), mk, shared)

    def _resistor(self, sample: Sample, row: Reading, ohm: float) -> Typed | None:
        if row.ratio is None:
            return None
        if ohm not in self._shared:
            self._shared[ohm] = Typed(
                what="resistor",
                point="",
                cells=((self._resistor_cell(sample, row), ohm),),
                unit="Ω",
                per_mk=ohm * SCALE_PER_MK,
                remedies=("earlier",),
            )
        return self._shared[ohm]

    def _resistor_cell(self, sample: Sample, row: Reading) -> Location:
        typed = _stating([row], "standard_resistor") or _stating(
            sample.visit.rows, "standard_resistor"
        )
        source = typed[0] if typed else self.run.details
        name = source.standard_resistor
        standard = standard_named(self.run, name) if isinstance(name, str) else None
        return standard.at("value_ohm") if standard else source.at("standard_resistor")


def _currents_of(measurement: Measurement) -> tuple[float, ...]:
    return tuple(level.current_ma or 0.0 for level in measurement.levels)


def _stating(rows: Sequence[Reading], name: str) -> list[Reading]:
    """Return the first few rows that give field `name`."""
    first = stating(rows[:_FEW_ROWS], name)  # a long log mostly gives it in every row
    return list(first if len(first) == _FEW_ROWS else stating(rows, name)[:_FEW_ROWS])


def _vapour_pressure(sample: Sample, measurement: Measurement) -> Typed:
    point, rows = measurement.point, _stating(sample.visit.rows, "pressure_pa")
    pressure_pa = measurement.pressure_pa or 0.0
    step_pa = math.copysign(1.0, FIXED_POINTS[point].t90_k - measurement.actual_t90_k)  # inwards
    here_k, near_k = (hydrogen_vapour_temperature(point, pressure_pa + by) for by in (0, step_pa))
    return Typed(
        what="pressure",
        point=point,
        cells=tuple((row.at("pressure_pa"), row.pressure_pa or 0.0) for row in rows),
        unit="Pa",
        per_mk=step_pa / (near_k - here_k) / MK_PER_K,
    )
