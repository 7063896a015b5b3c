"""Made-up results that hold little but coefficients, for the tests of tables and conversions."""

from sprtcal.acceptance.model import Result
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.reduction.calibrate.curve import CertifiedCurve, SubrangeCurve
from sprtcal.reduction.model import Calibration, CurveUncertainty, Fit

R_TPW_OHM = 25.4871


def fit(subrange, a=-1.3e-4, *, expanded_mk=None, certified=True):
    """A fit with only the linear term, so that W = (Wr − a)/(1 − a). U rises linearly."""
    definition = SUBRANGES[subrange]
    ends = zip((definition.low_k, definition.high_k), expanded_mk or (), strict=False)
    return Fit(
        subrange=subrange,
        certified=certified,
        coefficients=dict.fromkeys(definition.names, 0.0) | {"a": a},
        points=definition.points,
        uncertainty=tuple(
            CurveUncertainty(t90_k=t90_k, standard_mk=u / 2, expanded_mk=u) for t90_k, u in ends
        ),
    )


def ratio(wr, a=-1.3e-4):
    return (wr - a) / (1 - a)


def curve(*fits, r_tpw_ohm=R_TPW_OHM):
    return CertifiedCurve(SubrangeCurve(r_tpw_ohm, each) for each in fits)


def result(*fits, serial="00123", verdict="pass", **fields):
    calibration = Calibration(
        basis="at-current", r_tpw_ohm=R_TPW_OHM, tpw_current_ma=1.0, fits=fits
    )
    return Result(
        serial=serial, procedure="ITS-90", verdict=verdict, calibrations=(calibration,), **fields
    )
