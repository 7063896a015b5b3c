"""The circumstances that a result states: the standards that were used, and the room's air."""

from collections.abc import Sequence

from sprtcal.errors import SprtcalError
from sprtcal.its90.internal import STANDARD_PRESSURE_PA
from sprtcal.reduction.context import standard_named
from sprtcal.reduction.measure.measurements import resistor_name
from sprtcal.reduction.measure.series import VisitSeries
from sprtcal.reduction.model import Ambient, UsedStandard
from sprtcal.runs.model import Run, RunDetails
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.names import nearest
from sprtcal.text import message


def standards_used(
    series: VisitSeries, references: Sequence[VisitSeries], run: Run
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
            manufacturer=reference.entry.manufacturer,
            certificate_number=reference.entry.certificate_number,
            valid_until=reference.entry.valid_until,
            valid_from=reference.entry.valid_from,
            range=reference.entry.range,
        )
        for reference in references
    ]
    used += [_used(kind, name, run, series.findings) for kind, name in dict.fromkeys(named) if name]
    if run.details.date is None and (dated := [each.name for each in used if each.valid_from]):
        series.findings.warn("no-date", message("standards.undated", names=dated))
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
            valid_from=standard.valid_from,
            uncertainty=standard.uncertainty,
            k=standard.k,
            range=standard.range,
        )
    if known := nearest(name, (s.name for s in run.standards if s.kind == kind)):
        findings.warn("unknown-standard", message("reduction.unlisted", name=name, nearest=known))
    return UsedStandard(name=name, kind=kind)


def ambient_of(details: RunDetails, findings: Findings) -> Ambient:
    """Return the conditions as typed, and the humidity that follows from them."""
    humidity = details.relative_humidity
    if humidity is None and (details.wet_bulb_k or details.dew_point_k):
        humidity = _relative_humidity(details, findings)
    return Ambient(
        temperature_k=details.ambient_temperature_k,
        relative_humidity=humidity,
        pressure_pa=details.ambient_pressure_pa,
        wet_bulb_k=details.wet_bulb_k,
        dew_point_k=details.dew_point_k,
    )


def _relative_humidity(details: RunDetails, findings: Findings) -> float | None:
    from sprtcal.properties import moist_air

    place = details.at("wet_bulb_k" if details.wet_bulb_k else "dew_point_k")
    if details.ambient_temperature_k is None:
        findings.error(place, message("reduction.no_air_temperature"))
        return None
    if details.wet_bulb_k and details.ambient_pressure_pa is None:
        findings.warn("no-ambient-pressure", message("reduction.no_air_pressure"))
    try:
        air = moist_air.state(
            temperature=details.ambient_temperature_k,
            wet_bulb=details.wet_bulb_k,
            dew_point=details.dew_point_k,
            pressure=details.ambient_pressure_pa or STANDARD_PRESSURE_PA,
        )
        return float(air.relative_humidity)
    except SprtcalError as error:
        findings.error(place, error.cause)
        return None
