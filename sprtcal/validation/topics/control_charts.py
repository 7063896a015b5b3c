"""The control charts' statistics, against the NIST/SEMATECH e-Handbook's worked examples."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from statistics import fmean

from sprtcal.lab.control import ControlSettings
from sprtcal.reduction.control import formulas
from sprtcal.reduction.control.limits import limits_of
from sprtcal.text import message
from sprtcal.validation.case import Case, Finding, named

_HANDBOOK = "NIST/SEMATECH e-Handbook, "
_FLOW = (49.6, 47.6, 49.9, 51.3, 47.8, 51.2, 52.6, 52.4, 53.6, 52.1)
_EWMA_DATA = (52.0, 47.0, 53.0, 49.3, 50.1, 47.0, 51.0, 50.1, 51.2, 50.5, *_FLOW)
_EWMA = (50.60, 49.52, 50.56, 50.18, 50.16, 49.21, 49.75, 49.85, 50.26, 50.33,
         50.11, 49.36, 49.52, 50.05, 49.38, 49.92, 50.73, 51.23, 51.94, 51.99)  # fmt: skip
_CUSUM_DATA = (324.925, 324.675, 324.725, 324.350, 325.350, 325.225, 324.125, 324.525, 325.225,
               324.600, 324.625, 325.150, 328.325, 327.250, 327.825, 328.500, 326.675, 327.775,
               326.875, 328.350)  # fmt: skip
_UPPER_SUMS = (3.01, 4.94, 7.45, 10.63, 11.99, 14.44, 16.00, 19.04)  # at points 13 to 20
_FACTORS = {0.05: (2.447, 2.201, 2.064), 0.0027: (4.904, 3.850, 3.345)}  # for K = 7, 12 and 25

_Figure = tuple[str, float | Sequence[float], float | Sequence[float], float]


def cases() -> Iterator[Finding]:
    """Yield each example's figures, and the limits of a baseline worked by hand."""
    for alpha, expected in _FACTORS.items():
        yield Case(
            name=message("control.case_factor", alpha=alpha),
            source="Student's t",
            expected=expected,
            obtained=[formulas.student_factor(count, alpha) for count in (7, 12, 25)],
            tolerance=0.0005,
            labels=("K = 7", "K = 12", "K = 25"),
        )
    yield from _example("individuals", _HANDBOOK + "6.3.2.2", _individuals())
    yield from _example("ewma", _HANDBOOK + "6.3.2.4", _ewma())
    yield from _example("cusum", _HANDBOOK + "6.3.2.3", _cusum())
    yield from _example("chart", "Student's t", _baseline())


def _example(title: str, source: str, figures: Iterator[_Figure]) -> Iterator[Case]:
    for key, expected, obtained, tolerance in figures:
        name = named(message(f"control.case_{title}"), message(f"control.case_{key}"))
        yield Case(
            name=name, source=source, expected=expected, obtained=obtained, tolerance=tolerance
        )


def _first_outside(values: Sequence[float], low: float, high: float) -> int:
    return next((n for n, value in enumerate(values, start=1) if not low <= value <= high), 0)


def _individuals() -> Iterator[_Figure]:
    mean, sigma = fmean(_FLOW), formulas.moving_range_sigma(_FLOW)
    limits = (mean - 3 * sigma, mean + 3 * sigma)
    yield "mean", 50.81, mean, 0.005
    yield "range", 1.8778, sigma * 1.128, 0.00005
    yield "limits", (45.8159, 55.8041), limits, 0.00005
    yield "signal", 0, _first_outside(_FLOW, *limits), 0


def _ewma() -> Iterator[_Figure]:
    _, *averages = accumulate(_EWMA_DATA, lambda z, x: formulas.ewma_step(z, x, 0.3), initial=50.0)
    reach = 3 * 2.0539 * formulas.spread_factor(0.3)
    yield "averages", _EWMA, averages, 0.005
    yield "limits", (47.4115, 52.5884), (50 - reach, 50 + reach), 0.0001
    yield "signal", 0, _first_outside(averages, 50 - reach, 50 + reach), 0


def _cusum() -> Iterator[_Figure]:
    sums = formulas.cumulative_sums([value - 325 for value in _CUSUM_DATA], 0.3175)
    yield "upper", _UPPER_SUMS, [upper for upper, _ in sums[12:]], 0.006
    yield "lower", 0.72, max(lower for _, lower in sums), 0.006
    yield "signal", 14, _first_outside([max(pair) for pair in sums], 0, 4.1959), 0


def _baseline() -> Iterator[_Figure]:
    """±0.1 mK in turn: s = 0.1·√(12/11), and t(11) is 2.201 at 95 % and 4.437 at 99.9 %."""
    limits = limits_of([0.1, -0.1] * 6, "Zn", ControlSettings())
    obtained = [limits.warning_mk or 0, limits.action_mk, limits.ewma_mk or 0]
    yield "by_hand", (0.23927, 0.48235, 0.20435), obtained, 0.0001
