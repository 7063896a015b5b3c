"""A run becomes one reduction for each thermometer that is not a reference."""

from collections.abc import Sequence
from dataclasses import replace

from sprtcal.lab.model import Lab
from sprtcal.reduction.calibrate.staged_points import last_stage_unmarked
from sprtcal.reduction.circumstances import ambient_of
from sprtcal.reduction.context import Earlier, completed, stop_on_faults
from sprtcal.reduction.control.states import with_control
from sprtcal.reduction.diagnostics import diagnose
from sprtcal.reduction.diagnostics.tracing import Trace
from sprtcal.reduction.logs.baths import at_same_times
from sprtcal.reduction.logs.windows import windowed
from sprtcal.reduction.measure.measurements import measurement_of
from sprtcal.reduction.measure.mislabelled import refuse_stray_serials, refuse_wrong_points
from sprtcal.reduction.measure.references import ReferenceThermometer, readings_beside, reference_of
from sprtcal.reduction.measure.series import Sample, VisitSeries, series_of
from sprtcal.reduction.measure.temperatures import (
    Temperature,
    cell_temperature,
    compared_temperature,
    stated_temperature,
    warn_of_unused_corrections,
)
from sprtcal.reduction.measure.visits import visits_by_serial
from sprtcal.reduction.model import Measurement, Method, Reduction
from sprtcal.reduction.privacy import Privacy, owner_of
from sprtcal.reduction.prt.diagnostics import with_prt_findings
from sprtcal.reduction.prt.suggestion import is_industrial
from sprtcal.reduction.prt.temperatures import prt_temperature
from sprtcal.reduction.scale import WATER
from sprtcal.reduction.thermometer import reduce_thermometer
from sprtcal.reduction.uncertainty import evaluate
from sprtcal.reduction.uncertainty.scopes import scoped_budget
from sprtcal.runs.long_readings import is_blank
from sprtcal.runs.model import Run
from sprtcal.sheets.findings import Findings
from sprtcal.text import message


def reduce_run(run: Run, method: Method, lab: Lab, earlier: Earlier) -> list[Reduction]:
    """Reduce every thermometer under test. Each step reports all its faults before the next."""
    run = completed(run, lab.standing, earlier)
    of_run = Findings(run.warnings)
    run = replace(run, budget=scoped_budget(run, lab.standing, of_run))
    ambient = ambient_of(run.details, of_run)
    visits = visits_by_serial(run.readings)
    everyone = [series_of(entry, visits.get(entry.serial, []), run) for entry in run.thermometers]
    tested = [series for series in everyone if series.entry.role != "reference"]
    consulted = [s for s in everyone if s.entry.role == "reference" and s.visits]
    if not tested:
        of_run.error(run.thermometers[0].at("role"), message("reduction.only_references"))
    if method.thermometer == "SPRT":  # it goes by the water points, which a PRT need not have
        refuse_stray_serials(everyone)
    findings = [of_run, *(series.findings for series in everyone)]
    stop_on_faults(findings)

    wanted = {(s.visit.point, s.number) for one in tested for s in one.samples if _is_compared(s)}
    consulted = [windowed(series, method) for series in consulted]
    references = [reference_of(series, wanted, run, method) for series in consulted]
    tested = [windowed(series, method, references) for series in tested]
    beside = [at_same_times(series, references) for series in tested]
    measurements = _measure(tested, beside, run, method)
    stop_on_faults(findings)

    reductions = [
        reduce_thermometer(series, own, consulted, run, method, ambient, lab.cmc_mk)
        for series, own in zip(tested, measurements, strict=True)
    ]
    stop_on_faults(findings)
    reductions = with_control(reductions, run, earlier.charts, lab.control)
    owners = {series.entry.serial: owner_of(series) for series in everyone}
    finished = []
    for series, each, theirs in zip(tested, reductions, beside, strict=True):
        privacy = Privacy(owners[series.entry.serial], list(owners.values()), run.previous)
        warnings = (*privacy.own_warnings(of_run.warnings), *each.warnings)
        trace = Trace(series, each.measurements, run, method, theirs)
        finished.append(privacy.masked(_finished(replace(each, warnings=warnings), trace, lab)))
    return finished


def _measure(
    tested: Sequence[VisitSeries],
    beside: Sequence[Sequence[ReferenceThermometer]],
    run: Run,
    method: Method,
) -> list[list[Measurement]]:
    is_comparison = any(beside) or not is_blank(run.readings, "temperature_k")
    measurements = []
    for series, references in zip(tested, beside, strict=True):
        temperatures = [
            _temperature(sample, series, references, run, method, is_comparison=is_comparison)
            for sample in series.samples
        ]
        if method.thermometer == "SPRT":
            refuse_wrong_points(series, t90_k := [t.t90_k if t else None for t in temperatures])
            if series.findings.problems and is_industrial(series, t90_k):
                series.findings.error(run.details.at("procedure"), message("prt.suggestion"))
        pairs = zip(series.samples, temperatures, strict=True)
        own = [measurement_of(s, t, series, method) for s, t in pairs if t]
        may_all_be_staged = series.entry.points_only or method.thermometer == "PRT"
        measurements.append(last_stage_unmarked(own) if may_all_be_staged else own)
    return measurements


def _is_compared(sample: Sample) -> bool:
    """Whether the sample takes its temperature from the references, if any were read there."""
    return sample.visit.point != WATER and not sample.visit.typed("temperature_k")


def _temperature(
    sample: Sample,
    series: VisitSeries,
    references: Sequence[ReferenceThermometer],
    run: Run,
    method: Method,
    *,
    is_comparison: bool,
) -> Temperature | None:
    visit, measured = sample.visit, stated_temperature(sample)
    if _is_compared(sample):
        if readings := readings_beside(sample, series, references):
            measured = compared_temperature(readings)
        elif any(reference.series.visit_counts[visit.point] for reference in references):
            if not any(reference.series.findings.problems for reference in references):
                cause = message("reduction.references_excluded", point=visit.point)
                series.findings.error(visit.first.at("point"), cause)
            return None
    if measured:
        warn_of_unused_corrections(sample, series.findings)
    if method.thermometer == "PRT":
        return prt_temperature(sample, measured, series, references, run)
    return measured or cell_temperature(sample, run, series.findings, is_comparison=is_comparison)


def _finished(reduction: Reduction, trace: Trace, lab: Lab) -> Reduction:
    reduction = replace(reduction, warnings=tuple(dict.fromkeys(reduction.warnings)))
    budget = trace.run.budget
    reduction = evaluate(reduction, budget, cmc_mk=lab.cmc_mk, non_uniqueness=lab.non_uniqueness)
    reduction = with_prt_findings(reduction, trace)
    return diagnose(reduction, trace, as_sprt=reduction.method.thermometer == "SPRT")
