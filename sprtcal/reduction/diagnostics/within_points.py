"""Findings within one point: its readings, its plateaus, its corrections and its temperature."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from sprtcal.errors import Location
from sprtcal.reduction.diagnostics.ordinary import differences, signed
from sprtcal.reduction.diagnostics.tracing import SCALE_PER_MK, Trace, TracedMeasurement
from sprtcal.reduction.finding import Band, Finding, beyond, within
from sprtcal.reduction.logs.noise import robust_sigma
from sprtcal.reduction.measure.series import Sample
from sprtcal.reduction.measure.visits import value_cell
from sprtcal.reduction.model import Calibration, Level, Reduction
from sprtcal.reduction.scale import MK_PER_K, as_millikelvin, nominal_k, wr
from sprtcal.text import abridged, message
from sprtcal.text.numbers import decimals, significant

_ENOUGH_FOR_OUTLIERS = 5
_OUTLIER_SIGMAS = 8.0  # a normal log of a million readings stays within 6
_OUTLIER_FLOOR_MK = 0.2  # a bridge's last digit can make the robust sigma zero
_SCATTER_MK = 2.0  # among a few readings, where no one of them can be singled out
_MOST_OUTLIERS_NAMED = 10
_STANDS_ALONE = 3.0  # times the range of the other readings
_WINDOWS_K = {"17K": (16.9, 17.1), "20.3K": (20.2, 20.4)}  # ITS-90, section 3.3.1


def strays(trace: Trace, *, as_sprt: bool) -> Iterator[Finding]:
    """Readings at one current that disagree, the references' too. None of them is dropped."""
    for each in (trace, *(theirs for _, theirs in trace.references)):
        for sample, measurement, traced in zip(
            each.series.samples, each.measurements, each.traced, strict=True
        ):
            for number, level in enumerate(measurement.levels):
                if traced.indexes[number].size > 1:
                    rows = _AtOneCurrent(sample, level, traced, number)
                    # Two readings in a bath may differ by its drift.
                    is_clear = rows.mk.size > 2 or measurement.temperature_source == "cell"
                    found = rows.findings(may_hold=as_sprt and is_clear)
                    yield from found if each is trace else _of_reference(found, each)


class _AtOneCurrent:
    """Two or more readings of one measurement at one current, in mK from their median."""

    def __init__(
        self, sample: Sample, level: Level, traced: TracedMeasurement, number: int
    ) -> None:
        self._kept, self._point, self._traced = sample.visit.kept, sample.visit.point, traced
        self._indexes, self._rows = traced.indexes[number], traced.rows[number]
        self._ohms = level.readings.read_ohm + level.readings.drift_ohm
        self.mk = (self._ohms - np.median(self._ohms)) / traced.ohm_per_mk

    def findings(self, *, may_hold: bool) -> Iterator[Finding]:
        """Among a few readings their range warns, and among more, those that stand apart."""
        row, *partner = self._rows
        size_mk = (row.ohm - float(np.median(row.others_ohm))) / self._traced.ohm_per_mk
        others_mk = float(np.ptp(row.others_ohm)) / self._traced.ohm_per_mk
        holds = beyond("max_stray_mk", times=1 / row.typed.share, least=_STANDS_ALONE * others_mk)
        stray = Finding(
            kind="outlier",
            says=message("diagnostics.stray", point=self._point, mk=signed(size_mk)),
            size=size_mk,
            warns=Band(),
            holds=holds if may_hold else lambda _: Band(),
            moves={row.typed: 1.0} | {other.typed: -1.0 for other in partner},
        )
        yield stray
        yield self._range() if self.mk.size < _ENOUGH_FOR_OUTLIERS else self._outliers()

    def _cells(self, places: Iterable[int]) -> list[Location]:
        return [value_cell(self._kept[self._indexes[place]]) for place in places]

    def _range(self) -> Finding:
        low, high = int(self.mk.argmin()), int(self.mk.argmax())
        size_mk, places = float(np.ptp(self.mk)), self._cells(range(self.mk.size))
        ends = {self._ohms[high]: 1.0, self._ohms[low]: -1.0}
        apart = int(self._indexes[high] - self._indexes[low])
        values = {"point": self._point, "cells": [place.cell for place in places]}
        return Finding(
            kind="outlier",
            says=message("diagnostics.range", mk=significant(size_mk, 3), **values),
            size=size_mk,
            warns=within(_SCATTER_MK),
            moves={row.typed: ends.get(row.ohm, 0.0) for row in self._rows}
            | {typed: step * apart for typed, step in self._traced.drifts.items()},
            place=places[0],
        )

    def _outliers(self) -> Finding:
        limit_mk = max(_OUTLIER_SIGMAS * robust_sigma(self.mk), _OUTLIER_FLOOR_MK)
        far = np.flatnonzero(np.abs(self.mk) > limit_mk)
        worst_first = far[np.argsort(-np.abs(self.mk[far]), kind="stable")].tolist()
        worst = int(np.abs(self.mk).argmax())
        size_mk, values = float(self.mk[worst]), {"point": self._point, "n": self.mk.size - 1}
        ohm, mk = f"{self._ohms[worst]:.10g}", significant(size_mk, 3)
        says = message("diagnostics.outlier", ohm=ohm, mk=mk, **values)
        if far.size > 1:
            others = self._cells(worst_first[1 : _MOST_OUTLIERS_NAMED + 1])
            cells = abridged([place.cell for place in others], _MOST_OUTLIERS_NAMED - 1)
            says = message("diagnostics.outliers", first=says, count=far.size - 1, cells=cells)
        return Finding(
            kind="outlier",
            says=says,
            size=size_mk,
            warns=within(limit_mk),
            moves={self._rows[0].typed: 1.0} if far.size < 2 else {},
            place=self._cells([worst])[0],
        )


def _of_reference(findings: Iterable[Finding], trace: Trace) -> Iterator[Finding]:
    serial = trace.series.entry.serial
    for each in findings:
        yield replace(each, says=message("reduction.of_reference", serial=serial, text=each.says))


def scatter(trace: Trace) -> Iterator[Finding]:
    """The range of a measurement's readings. A limit of 3e-4 is 75 mK: no bath drifts so far."""
    for measurement, traced in zip(trace.measurements, trace.traced, strict=True):
        ohms = np.concatenate([level.readings.read_ohm for level in measurement.levels])
        if measurement.window:  # a log's bath may drift as it likes, with its references
            ohms += np.concatenate([level.readings.drift_ohm for level in measurement.levels])
        if ohms.size > 1:
            low, high = float(ohms.min()), float(ohms.max())
            rows = [row for rows in traced.rows for row in rows]
            values = {"point": measurement.point, "low": f"{low:.8g}", "high": f"{high:.8g}"}
            yield Finding(
                kind="scattered-readings",
                says=message("diagnostics.scattered", **values),
                size=(high - low) / traced.ohm_per_mk,
                holds=beyond("max_ratio_difference", times=1 / SCALE_PER_MK),
                moves={
                    r.typed: 1.0 if r.ohm == high else -1.0 for r in rows if r.ohm in (low, high)
                },
                place=rows[0].typed.cells[0][0],
            )


def plateaus(calibration: Calibration, trace: Trace) -> Iterator[Finding]:
    """Visits to one point that disagree. Comparisons are allowed what a residual is."""
    for point in (point for point in calibration.points if point.spread_mk is not None):
        visits = [c for c in calibration.corrections if c.measurement in point.measurements]
        measurements = [trace.measurements[visit.measurement] for visit in visits]
        sizes_mk = [
            as_millikelvin((visit.measured_w or 0.0) - wr(each.actual_t90_k), point.actual_t90_k)
            for visit, each in zip(visits, measurements, strict=True)
        ]
        in_cells = all(each.temperature_source == "cell" for each in measurements)
        holds = beyond("max_plateau_spread_mk" if in_cells else "max_residual_mk", point.point)
        spread = decimals(max(sizes_mk) - min(sizes_mk), 2)
        says = message("diagnostics.plateaus", point=point.point, count=len(visits), mk=spread)
        moves = [trace.visit(visit, calibration.basis) for visit in visits]
        for size_mk, moved in differences(sizes_mk, moves):
            yield Finding(
                kind="plateaus-disagree", says=says, size=size_mk, holds=holds, moves=moved
            )


def cell_corrections(trace: Trace) -> Iterator[Finding]:
    """A depth, pressure or offset that moves a cell further than any real one lies."""
    for each in (trace, *(theirs for _, theirs in trace.references)):
        for measurement, traced in zip(each.measurements, each.traced, strict=True):
            for name, mk, typed in traced.shifts:
                values = {"name": name, "point": measurement.point, "mk": signed(mk)}
                yield Finding(
                    kind="large-correction",
                    says=message("diagnostics.large_correction", **values),
                    size=mk,
                    holds=beyond("max_cell_correction_mk", measurement.point),
                    moves={typed: 1.0} if typed else {},
                )


def windows(reduction: Reduction, trace: Trace) -> Iterator[Finding]:
    """Subrange 1 is the scale only if its two points near 17 K and 20.3 K are near enough."""
    if 1 not in reduction.subranges:
        return
    for measurement, traced in zip(trace.measurements, trace.traced, strict=True):
        if window_k := _WINDOWS_K.get(measurement.point):
            at_k = nominal_k(measurement.point) or 0.0
            values = {"point": measurement.point, "low": window_k[0], "high": window_k[1]}
            kelvin = decimals(measurement.actual_t90_k, 4)
            yield Finding(
                kind="outside-window",
                says=message("diagnostics.outside_window", kelvin=kelvin, **values),
                size=measurement.actual_t90_k - at_k,
                unit="K",
                warns=Band(*(edge_k - at_k for edge_k in window_k)),
                holds=beyond("max_window_k"),
                moves={typed: move / MK_PER_K for typed, move in traced.temperature.items()},
                place=next(iter(traced.temperature), traced.rows[0][0].typed).cells[0][0],
                judged_by=("temperature-window", None),
            )
