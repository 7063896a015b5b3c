"""The temperature of a PRT's measurement. A cell or the ice point gives it only if it is named."""

from collections.abc import Sequence
from dataclasses import replace

from sprtcal.its90.internal import CELSIUS_K, FIXED_POINTS
from sprtcal.reduction.measure.references import ReferenceThermometer
from sprtcal.reduction.measure.series import Sample, VisitSeries
from sprtcal.reduction.measure.temperatures import Temperature, cell_temperature
from sprtcal.reduction.prt.points import celsius_name
from sprtcal.runs.model import Run
from sprtcal.runs.values.point_names import ICE, NOMINAL_K, named_temperature_k
from sprtcal.text import message

_FAR_FROM_LABEL_K = 10.0  # more than any bath strays from its setting


def prt_temperature(
    sample: Sample,
    measured: Temperature | None,
    series: VisitSeries,
    references: Sequence[ReferenceThermometer],
    run: Run,
) -> Temperature | None:
    """Return the temperature that was `measured`, or else that of the cell or the ice point.

    A typed one keeps what the references read beside it, so that the two can be compared.
    """
    point, findings, row = sample.visit.point, series.findings, sample.visit.first
    if measured is None:
        if point == ICE:
            return Temperature(t90_k=CELSIUS_K, source="ice")
        if point in FIXED_POINTS:
            return cell_temperature(sample, run, findings, is_comparison=False)
        findings.error(row.at("point"), message("prt.no_temperature", point=point))
        return None
    is_named = point == ICE or point in NOMINAL_K or point.endswith("°C")  # "3" may be an index
    labelled_k = named_temperature_k(point) if is_named else None
    if labelled_k and abs(measured.t90_k - labelled_k) > _FAR_FROM_LABEL_K:
        cause = message("prt.far_from_label", point=point, where=celsius_name(measured.t90_k))
        findings.error(row.at("point"), cause)
    beside = (
        reference.readings.get((point, sample.number))
        for reference in references
        if reference.series.visit_counts[point] == series.visit_counts[point]
    )
    return replace(measured, references=tuple(filter(None, beside)))
