"""The two plots of a calibration: its deviation from the reference function, and U(T)."""

import numpy as np

from sprtcal.documents.layout.plots.plot import TEMPERATURE_AXIS, Axis, Plot, Series
from sprtcal.documents.layout.values import least_along_curve, typeset
from sprtcal.documents.layout.wording import one_line, phrase
from sprtcal.its90 import reference_ratio
from sprtcal.its90.internal import SUBRANGES, delta_w
from sprtcal.reduction.model import Calibration, Fit
from sprtcal.text import DocumentLanguage

_STEPS = 120
_PER_MILLION = 1e6


def deviation_plot(calibration: Calibration, language: DocumentLanguage) -> Plot:
    """Return W − Wr against T90: the measured points, and each certified curve that rises."""
    points = calibration.points
    t90_k = np.array([point.actual_t90_k for point in points])
    deviations = np.array([point.measured_w for point in points]) - reference_ratio(t90_k)
    measured = Series(
        x=t90_k.tolist(),
        y=(deviations * _PER_MILLION).tolist(),
        label=one_line(phrase("plots.measured"), language),
        style="points",
        names=[typeset(point.point) for point in points],
    )
    curves = [_deviation_curve(fit, language) for fit in calibration.certified if fit.monotonic]
    return Plot(
        title=one_line(phrase("plots.deviation"), language),
        x=TEMPERATURE_AXIS,
        y=Axis(label="(W − Wᵣ) × 10⁶"),
        series=(*curves, measured),
    )


def uncertainty_plot(calibration: Calibration, language: DocumentLanguage) -> Plot | None:
    """Return U against T90 for the certified fits, or `None` where it was not evaluated."""
    least_mk = least_along_curve(calibration)
    curves = [
        Series(
            x=[step.t90_k for step in fit.uncertainty],
            y=[max(step.expanded_mk, least_mk) for step in fit.uncertainty],
            label=_name(fit, language),
        )
        for fit in calibration.certified
        if fit.uncertainty
    ]
    if not curves:
        return None
    return Plot(
        title=one_line(phrase("plots.uncertainty"), language),
        x=TEMPERATURE_AXIS,
        y=Axis(label="U / mK", include_zero=True),
        series=curves,
    )


def _deviation_curve(fit: Fit, language: DocumentLanguage) -> Series:
    subrange, deviation = SUBRANGES[fit.subrange], fit.deviation()
    t90_k = np.geomspace(subrange.low_k, subrange.high_k, _STEPS)  # closer where it bends most
    deviations = np.asarray(delta_w(deviation, deviation.ratio(t90_k)))
    return Series(
        x=t90_k.tolist(), y=(deviations * _PER_MILLION).tolist(), label=_name(fit, language)
    )


def _name(fit: Fit, language: DocumentLanguage) -> str:
    return one_line(phrase("plots.subrange", number=fit.subrange), language)
