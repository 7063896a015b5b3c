"""The plots that show whether a run is sound. They are for the lab, not for a certificate."""

from collections.abc import Iterator

from sprtcal.documents.certificate.prt.equation import curve_plots
from sprtcal.documents.layout.plots.plot import TEMPERATURE_AXIS, Axis, Plot, Series
from sprtcal.documents.layout.wording import one_line, phrase
from sprtcal.reduction.model import Diagnostics, Reduction
from sprtcal.reduction.scale import WATER
from sprtcal.text import DocumentLanguage

_DIFFERENCE = Axis(label="ΔT / mK", include_zero=True)
_PER_MILLION = 1e6
_MOST_NAMED = 24  # more names than this would cover the plot


def diagnostic_plots(result: Reduction, language: DocumentLanguage) -> list[Plot]:
    """Return each plot for which the run has something to show."""
    return [
        *_water_drift(result, language),
        *_slope_ratios(result.diagnostics, language),
        *_overlaps(result.diagnostics, language),
        *_residuals(result.diagnostics, language),
        *_self_heating(result.diagnostics, language),
        *(curve_plots(result.curve, language) if result.curve else ()),
    ]


def _water_drift(result: Reduction, language: DocumentLanguage) -> Iterator[Plot]:
    """Each water point is named after the point that was measured just before it."""
    corrections = result.calibrations[0].corrections if result.calibrations else ()
    drifts_mk, names, before = [], [], ""
    for each in corrections:
        if each.drift_mk is not None:
            drifts_mk.append(each.drift_mk)
            names.append(before)
        before = "" if each.point == WATER else each.point
    if len(drifts_mk) > 1:
        numbers = range(len(drifts_mk))
        named = len(names) <= _MOST_NAMED
        yield Plot(
            title=_words("diagnostics.plot_drift", language),
            x=Axis(
                label=_words("diagnostics.water_points", language),
                names=[f"{n + 1} {name}".strip() for n, name in enumerate(names)] if named else (),
            ),
            y=_DIFFERENCE,
            series=[
                Series(x=[n if named else n + 1 for n in numbers], y=drifts_mk, style="joined")
            ],
        )


def _slope_ratios(diagnostics: Diagnostics, language: DocumentLanguage) -> Iterator[Plot]:
    ratios = diagnostics.slope_ratios
    if len(ratios) > 1:
        series = Series(
            x=[each.t90_k for each in ratios],
            y=[(each.ratio - 1) * _PER_MILLION for each in ratios],
            names=[each.point for each in ratios],
            style="joined",
        )
        title = _words("diagnostics.plot_ratio", language)
        y = Axis(label="[(W − 1)/(Wᵣ − 1) − 1] × 10⁶")
        yield Plot(title=title, x=TEMPERATURE_AXIS, y=y, series=[series])


def _overlaps(diagnostics: Diagnostics, language: DocumentLanguage) -> Iterator[Plot]:
    series = [
        Series(
            x=each.t90_k,
            y=each.difference_mk,
            label=_words("diagnostics.minus", language, subrange=each.subrange, wider=each.wider),
        )
        for each in diagnostics.overlaps
    ]
    if series:
        title = _words("diagnostics.plot_overlaps", language)
        yield Plot(title=title, x=TEMPERATURE_AXIS, y=_DIFFERENCE, series=series)


def _residuals(diagnostics: Diagnostics, language: DocumentLanguage) -> Iterator[Plot]:
    series = []
    for subrange in sorted({each.subrange for each in diagnostics.residuals}):
        residuals = [each for each in diagnostics.residuals if each.subrange == subrange]
        series.append(
            Series(
                x=[each.t90_k for each in residuals],
                y=[each.residual_mk for each in residuals],
                errors=[each.limit_mk for each in residuals],
                names=[each.point for each in residuals],
                label=_words("plots.subrange", language, number=subrange),
                style="points",
            )
        )
    if series:
        title = _words("diagnostics.plot_residuals", language)
        yield Plot(title=title, x=TEMPERATURE_AXIS, y=_DIFFERENCE, series=series)


def _self_heating(diagnostics: Diagnostics, language: DocumentLanguage) -> Iterator[Plot]:
    heatings = diagnostics.self_heating
    first = {each.point: each for each in reversed(heatings)}
    if len(heatings) > 1:
        series = Series(
            x=[each.t90_k for each in heatings],
            y=[each.mk_at_1_ma for each in heatings],
            names=[each.point if first[each.point] is each else "" for each in heatings],
            style="points",
        )
        title = _words("diagnostics.plot_heating", language)
        yield Plot(title=title, x=TEMPERATURE_AXIS, y=_DIFFERENCE, series=[series])


def _words(key: str, language: DocumentLanguage, **values: int) -> str:
    return one_line(phrase(key, **values), language)
