"""One thermometer's visits in ohms, with the rough R(TPW) that turns ohms into millikelvin."""

import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from sprtcal.reduction.context import standard_named
from sprtcal.reduction.finding import Finding
from sprtcal.reduction.logs.clock import Clock, timing_of
from sprtcal.reduction.logs.model import SampleLog
from sprtcal.reduction.logs.noise import Floats
from sprtcal.reduction.measure.visits import Visit, carried
from sprtcal.reduction.raw_readings import RawReadings
from sprtcal.reduction.scale import WATER, nominal_k, wr
from sprtcal.runs.long_readings import has_blank, is_blank, picked, stating, values_of
from sprtcal.runs.model import Reading, Run, ThermometerEntry
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.names import nearest
from sprtcal.text import message


@dataclass(frozen=True, slots=True, kw_only=True)
class Sample:
    """A visit with at least one row that counts. `readings` go with `visit.kept`."""

    visit: Visit
    number: int  # how many visits to the same point came before it, excluded ones too
    readings: RawReadings
    typical_ohm: float  # their median
    resistors: tuple[str | float, ...]  # those behind its bridge ratios
    resistor_warming_ppm: float | None = None  # by their temperature coefficients
    seconds: Floats | None = None  # when each was taken
    clock: Clock | None = None  # behind those
    log: SampleLog | None = None  # if it is one, the fields above hold only the rows used

    @property
    def finished_w(self) -> bool:
        """Whether it was typed as W."""
        return self.visit.first.w is not None


@dataclass(frozen=True, slots=True, kw_only=True)
class VisitSeries:
    """All that one thermometer contributes to a run."""

    entry: ThermometerEntry
    visits: tuple[Visit, ...]
    visit_counts: Counter[str]  # by point, whether or not the rows count
    samples: tuple[Sample, ...]
    rough_r_tpw_ohm: float | None  # none if it was neither measured nor typed
    findings: Findings
    observed: list[Finding] = field(default_factory=list)  # while it was measured and fitted


def series_of(entry: ThermometerEntry, visits: Sequence[Visit], run: Run) -> VisitSeries:
    """Turn a thermometer's resistances, bridge ratios and finished ratios into ohms."""
    findings = Findings()
    samples: list[Sample] = []
    counts: Counter[str] = Counter()
    for visit in visits:
        if visit.kept and _is_usable(visit, entry, findings):
            samples.append(_sample(visit, counts[visit.point], entry, run, findings))
        counts[visit.point] += 1
    return VisitSeries(
        entry=entry,
        visits=tuple(visits),
        visit_counts=counts,
        samples=tuple(samples),
        rough_r_tpw_ohm=rough_r_tpw(samples) or entry.r_tpw_ohm,
        findings=findings,
    )


def _is_usable(visit: Visit, entry: ThermometerEntry, findings: Findings) -> bool:
    first = visit.first
    if not is_blank(visit.kept, "w") and None in values_of(visit.kept, "w"):
        other = next(row for row in visit.kept if (row.w is None) != (first.w is None))
        findings.error(other.at(), message("reduction.mixed_values", point=first.point))
    elif first.w is not None and entry.r_tpw_ohm is None:
        if not findings.problems:
            findings.error(first.at("w"), message("reduction.w_without_r_tpw"))
    elif has_blank(currents_ma := values_of(visit.kept, "current_ma")) and not is_blank(
        visit.kept, "current_ma"
    ):
        blank = visit.kept[currents_ma.index(None)]
        findings.error(blank.at("current_ma"), message("reduction.blank_current"))
    else:
        return True
    return False


def _sample(
    visit: Visit, number: int, entry: ThermometerEntry, run: Run, findings: Findings
) -> Sample:
    rows, typed = visit.kept, stating(visit.rows, "standard_resistor")
    resistor = (typed[0] if typed else run.details).standard_resistor
    values = _numbers(rows, "w" if visit.first.w is not None else "resistance_ohm")
    factors = np.full(len(rows), entry.r_tpw_ohm if visit.first.w is not None else 1.0)
    values_ohm: dict[str | float | None, float] = {}
    warming = np.ones(1)
    if (ratios := np.flatnonzero(np.isnan(values))).size:
        own = rows if ratios.size == len(rows) else picked(rows, ratios.tolist())
        names = carried(values_of(own, "standard_resistor"), resistor)
        for name in dict.fromkeys(names):
            values_ohm[name] = _resistor_ohm(name, own[names.index(name)], run, findings)
        values[ratios], factors[ratios] = values_of(own, "ratio"), list(map(values_ohm.get, names))
        warming = _warming(own, names, visit, run, findings)
        factors[ratios] *= warming
    counts = np.nan_to_num(_numbers(rows, "n"), nan=1).astype(np.int64)
    currents_ma = _numbers(rows, "current_ma")
    readings = RawReadings(values, factors, np.zeros(len(rows)), currents_ma, counts)
    seconds, clock = timing_of(rows)
    return Sample(
        visit=visit,
        number=number,
        readings=readings,
        typical_ohm=float(np.median(readings.read_ohm)),
        resistors=tuple(name for name in values_ohm or [resistor] if name is not None),
        resistor_warming_ppm=(float(warming.mean()) - 1) * 1e6 or None,
        seconds=seconds,
        clock=clock,
    )


def _warming(
    rows: Sequence[Reading], names: Sequence[object], visit: Visit, run: Run, findings: Findings
) -> Floats:
    """Return each row's resistor at its temperature, over its value at the reference one."""
    typed = stating(visit.rows, "resistor_temperature_k")
    first_k = (typed[0] if typed else run.details).resistor_temperature_k
    factors = np.ones(len(rows))
    for name in dict.fromkeys(names):
        resistor = standard_named(run, name) if isinstance(name, str) else None
        if resistor is None or resistor.reference_temperature_k is None:
            if first_k is not None:
                findings.warn("unused-value", message("standards.no_coefficients"))
        elif first_k is not None:
            typed_k = np.array(carried(values_of(rows, "resistor_temperature_k"), first_k))
            rise_k = typed_k - resistor.reference_temperature_k
            change = resistor.alpha_per_k * rise_k + resistor.beta_per_k2 * rise_k**2
            factors += change * [each == name for each in names]
        elif resistor.alpha_per_k or resistor.beta_per_k2:
            findings.warn("no-resistor-temperature", message("standards.no_temperature", name=name))
    return factors


def _numbers(rows: Sequence[Reading], name: str) -> Floats:
    """Return a field of each row, with NaN for a blank."""
    if is_blank(rows, name):
        return np.full(len(rows), np.nan)
    return np.fromiter(values_of(rows, name), float, len(rows))


def _resistor_ohm(
    resistor: str | float | None, row: Reading, run: Run, findings: Findings
) -> float:
    """Return the standard resistor's value; after a fault, NaN, which nothing goes on to use."""
    if isinstance(resistor, float | int):
        return resistor
    if resistor is None:
        if not findings.problems:
            findings.error(row.at("ratio"), message("reduction.no_resistor"))
        return float("nan")
    standard = standard_named(run, resistor)
    if standard and standard.value_ohm is not None:
        return standard.value_ohm
    place = run.details if resistor == run.details.standard_resistor else row
    known = nearest(resistor, (s.name for s in run.standards if s.value_ohm is not None))
    hint = message("reduction.nearest", name=known) if known else ""
    cause = message("reduction.unknown_resistor", name=resistor, hint=hint)
    findings.error(place.at("standard_resistor"), cause)
    return float("nan")


def rough_r_tpw(samples: Sequence[Sample]) -> float | None:
    """Return the water reading that best agrees with all points, in case one is mislabelled."""
    water = [s.typical_ohm for s in samples if s.visit.point == WATER and not s.finished_w]
    if not water:
        return None
    nominal = ((sample, nominal_k(sample.visit.point)) for sample in samples)
    consensus = statistics.median(s.typical_ohm / wr(t90_k) for s, t90_k in nominal if t90_k)
    return min(water, key=lambda ohm: abs(ohm - consensus))
