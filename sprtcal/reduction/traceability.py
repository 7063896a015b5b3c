"""The standards and references that one thermometer's result rests on."""

from collections.abc import Sequence

from sprtcal.reduction.context import Findings, nearest, standard_named
from sprtcal.reduction.measurements import resistor_name
from sprtcal.reduction.model import UsedStandard
from sprtcal.reduction.series import Series
from sprtcal.runs.model import Run
from sprtcal.text import message


def standards_used(
    series: Series, references: Sequence[Series], run: Run
) -> tuple[UsedStandard, ...]:
    """List the references, and the cells, resistors and bridge of the thermometer and of them."""
    samples = [sample for one in (series, *references) for sample in one.samples]
    named: list[tuple[str, str | float]] = [("cell", s.visit.cell) for s in samples]
    named += [("resistor", resistor) for sample in samples for resistor in sample.resistors]
    named += [("bridge", run.details.bridge)]
    used = [
        UsedStandard(
            name=reference.entry.serial,
            kind="reference",
            certificate_number=reference.entry.certificate_number,
            valid_until=reference.entry.valid_until,
        )
        for reference in references
    ]
    used += [_used(kind, name, run, series.findings) for kind, name in dict.fromkeys(named) if name]
    return tuple(dict.fromkeys(used))


def _used(kind: str, name: str | float, run: Run, findings: Findings) -> UsedStandard:
    if not isinstance(name, str):
        return UsedStandard(name=resistor_name(name), kind=kind, value_ohm=name)
    if standard := standard_named(run, name):
        return UsedStandard(
            name=standard.name,
            kind=standard.kind or kind,
            point=standard.point,
            value_ohm=standard.value_ohm,
            certificate_number=standard.certificate_number,
            valid_until=standard.valid_until,
        )
    if known := nearest(name, (s.name for s in run.standards if s.kind == kind)):
        findings.warn("unknown-standard", message("reduction.unlisted", name=name, nearest=known))
    return UsedStandard(name=name, kind=kind)
