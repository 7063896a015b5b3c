"""One thermometer's visits in ohms, with the rough R(TPW) that turns ohms into millikelvin."""

import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from sprtcal.reduction.context import Findings, nearest, standard_named
from sprtcal.reduction.model import RawReading
from sprtcal.reduction.scale import WATER, nominal_k, wr
from sprtcal.reduction.visits import Visit
from sprtcal.runs.model import Reading, Run, ThermometerEntry
from sprtcal.text import message


@dataclass(frozen=True, slots=True, kw_only=True)
class Sample:
    """A visit with at least one row that counts. `readings` go with `visit.kept`."""

    visit: Visit
    number: int  # how many visits to the same point came before it, excluded ones too
    readings: tuple[RawReading, ...]
    typical_ohm: float  # their median
    resistors: tuple[str | float, ...]  # those behind its bridge ratios

    @property
    def finished_w(self) -> bool:
        """Whether it was typed as W."""
        return self.visit.first.w is not None


@dataclass(frozen=True, slots=True, kw_only=True)
class Series:
    """All that one thermometer contributes to a run."""

    entry: ThermometerEntry
    visits: tuple[Visit, ...]
    visit_counts: Counter[str]  # by point, whether or not the rows count
    samples: tuple[Sample, ...]
    rough_r_tpw_ohm: float | None  # none if it was neither measured nor typed
    findings: Findings


def series_of(entry: ThermometerEntry, visits: Sequence[Visit], run: Run) -> Series:
    """Turn a thermometer's resistances, bridge ratios and finished ratios into ohms."""
    findings = Findings()
    samples: list[Sample] = []
    counts: Counter[str] = Counter()
    for visit in visits:
        if visit.kept and _is_usable(visit, entry, findings):
            samples.append(_sample(visit, counts[visit.point], entry, run, findings))
        counts[visit.point] += 1
    return Series(
        entry=entry,
        visits=tuple(visits),
        visit_counts=counts,
        samples=tuple(samples),
        rough_r_tpw_ohm=_rough_r_tpw(samples) or entry.r_tpw_ohm,
        findings=findings,
    )


def _is_usable(visit: Visit, entry: ThermometerEntry, findings: Findings) -> bool:
    first = visit.first
    if first.stage and first.point != WATER:
        findings.refuse(first.at("stage"), message("reduction.stage_off_water", point=first.point))
    elif other := next((r for r in visit.kept if (r.w is None) != (first.w is None)), None):
        findings.refuse(other.at(), message("reduction.mixed_values", point=first.point))
    elif first.w is not None and entry.r_tpw_ohm is None:
        if not findings.problems:
            findings.refuse(first.at("w"), message("reduction.w_without_r_tpw"))
    elif any(row.current_ma is not None for row in visit.kept) and (
        blank := next((row for row in visit.kept if row.current_ma is None), None)
    ):
        findings.refuse(blank.at("current_ma"), message("reduction.blank_current"))
    else:
        return True
    return False


def _sample(
    visit: Visit, number: int, entry: ThermometerEntry, run: Run, findings: Findings
) -> Sample:
    typed = (row.standard_resistor for row in visit.rows if row.standard_resistor is not None)
    resistor = next(typed, run.details.standard_resistor)
    values_ohm: dict[str | float | None, float] = {}
    readings = []
    for row in visit.kept:
        if row.ratio is not None:
            resistor = resistor if row.standard_resistor is None else row.standard_resistor
            if resistor not in values_ohm:
                values_ohm[resistor] = _resistor_ohm(resistor, row, run, findings)
            value, factor = row.ratio, values_ohm[resistor]
        elif row.w is not None and entry.r_tpw_ohm is not None:
            value, factor = row.w, entry.r_tpw_ohm
        else:
            assert row.resistance_ohm is not None
            value, factor = row.resistance_ohm, 1.0
        readings.append(RawReading(value, factor, 0.0, row.current_ma, row.n or 1))
    resistors = tuple(name for name in values_ohm or [resistor] if name is not None)
    return Sample(
        visit=visit,
        number=number,
        readings=tuple(readings),
        typical_ohm=statistics.median(reading.value * reading.factor for reading in readings),
        resistors=resistors,
    )


def _resistor_ohm(
    resistor: str | float | None, row: Reading, run: Run, findings: Findings
) -> float:
    """Return the standard resistor's value; after a fault, NaN, which nothing goes on to use."""
    if isinstance(resistor, float | int):
        return resistor
    if resistor is None:
        if not findings.problems:
            findings.refuse(row.at("ratio"), message("reduction.no_resistor"))
        return float("nan")
    standard = standard_named(run, resistor)
    if standard and standard.value_ohm is not None:
        return standard.value_ohm
    place = run.details if resistor == run.details.standard_resistor else row
    known = nearest(resistor, (s.name for s in run.standards if s.value_ohm is not None))
    hint = message("reduction.nearest", name=known) if known else ""
    cause = message("reduction.unknown_resistor", name=resistor, hint=hint)
    findings.refuse(place.at("standard_resistor"), cause)
    return float("nan")


def _rough_r_tpw(samples: Sequence[Sample]) -> float | None:
    """Return the water reading that best agrees with all points, in case one is mislabelled."""
    water = [s.typical_ohm for s in samples if s.visit.point == WATER and not s.finished_w]
    if not water:
        return None
    nominal = ((sample, nominal_k(sample.visit.point)) for sample in samples)
    consensus = statistics.median(s.typical_ohm / wr(t90_k) for s, t90_k in nominal if t90_k)
    return min(water, key=lambda ohm: abs(ohm - consensus))
