"""A run becomes one reduction for each thermometer that is not a reference."""

from collections.abc import Sequence
from dataclasses import replace

from sprtcal.lab.model import Lab
from sprtcal.reduction.ambient import ambient_of
from sprtcal.reduction.context import Earlier, Findings, completed, stop_on_faults
from sprtcal.reduction.diagnostics import diagnose
from sprtcal.reduction.labels import refuse_stray_serials, refuse_wrong_points
from sprtcal.reduction.measurements import measurement_of
from sprtcal.reduction.model import Measurement, Method, Reduction
from sprtcal.reduction.references import (
    Reference,
    readings_beside,
    reference_of,
    warn_of_contradiction,
)
from sprtcal.reduction.scale import WATER
from sprtcal.reduction.series import Sample, Series, series_of
from sprtcal.reduction.temperatures import (
    Temperature,
    cell_temperature,
    compared_temperature,
    stated_temperature,
    warn_of_unused_corrections,
)
from sprtcal.reduction.thermometer import reduce_thermometer
from sprtcal.reduction.uncertainty import evaluate
from sprtcal.reduction.visits import visits_by_serial
from sprtcal.runs.model import Run
from sprtcal.text import message


def reduce_run(run: Run, method: Method, lab: Lab, earlier: Earlier) -> list[Reduction]:
    """Reduce every thermometer under test. Each step reports all its faults before the next."""
    run = completed(run, lab.standing, earlier)
    of_run = Findings(warnings=list(run.warnings))
    ambient = ambient_of(run.details, of_run)
    visits = visits_by_serial(run.readings)
    everyone = [series_of(entry, visits.get(entry.serial, []), run) for entry in run.thermometers]
    tested = [series for series in everyone if series.entry.role != "reference"]
    consulted = [s for s in everyone if s.entry.role == "reference" and s.visits]
    if not tested:
        of_run.refuse(run.thermometers[0].at("role"), message("reduction.only_references"))
    refuse_stray_serials(everyone)
    findings = [of_run, *(series.findings for series in everyone)]
    stop_on_faults(findings)

    measurements = _measure(tested, consulted, run, method)
    stop_on_faults(findings)

    reductions = [
        reduce_thermometer(series, own, consulted, run, method, ambient)
        for series, own in zip(tested, measurements, strict=True)
    ]
    stop_on_faults(findings)
    return [_finished(reduction, of_run, run, lab) for reduction in reductions]


def _measure(
    tested: Sequence[Series], consulted: Sequence[Series], run: Run, method: Method
) -> list[list[Measurement]]:
    is_comparison = bool(consulted) or any(r.temperature_k is not None for r in run.readings)
    wanted = {(s.visit.point, s.number) for one in tested for s in one.samples if _is_compared(s)}
    references = [reference_of(series, wanted, run, method) for series in consulted]
    measurements = []
    for series in tested:
        temperatures = [
            _temperature(sample, series, references, run, is_comparison=is_comparison)
            for sample in series.samples
        ]
        refuse_wrong_points(series, [t.t90_k if t else None for t in temperatures])
        pairs = zip(series.samples, temperatures, strict=True)
        measurements.append([measurement_of(s, t, series, method) for s, t in pairs if t])
    return measurements


def _is_compared(sample: Sample) -> bool:
    """Whether the sample takes its temperature from the references, if any were read there."""
    return sample.visit.point != WATER and not sample.visit.typed("temperature_k")


def _temperature(
    sample: Sample,
    series: Series,
    references: Sequence[Reference],
    run: Run,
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
                series.findings.refuse(visit.first.at("point"), cause)
            return None
    if measured is None:
        return cell_temperature(sample, run, series.findings, is_comparison=is_comparison)
    if measured.source == "typed":
        warn_of_contradiction(sample, measured.t90_k, series, references)
    warn_of_unused_corrections(sample, series.findings)
    return measured


def _finished(reduction: Reduction, of_run: Findings, run: Run, lab: Lab) -> Reduction:
    warnings = tuple(dict.fromkeys((*of_run.warnings, *reduction.warnings)))
    reduction = replace(reduction, warnings=warnings)
    return diagnose(
        evaluate(reduction, run.budget, cmc_mk=lab.cmc_mk, non_uniqueness=lab.non_uniqueness)
    )
