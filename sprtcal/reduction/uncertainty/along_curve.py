"""The uncertainty of a fit along its subrange, at temperatures that can be joined by lines."""

import itertools
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from sprtcal.its90 import reference_slope
from sprtcal.its90.internal import FIXED_POINTS, SUBRANGES, TPW_K, Floats
from sprtcal.reduction.model import CurveUncertainty
from sprtcal.reduction.scale import WATER, covers
from sprtcal.reduction.uncertainty.at_points import coverage_factor, inverse_freedom
from sprtcal.reduction.uncertainty.error_sources import ErrorSource
from sprtcal.reduction.uncertainty.non_uniqueness import (
    between_subranges_mk,
    between_thermometers_mk,
)
from sprtcal.reduction.uncertainty.sensitivity import Sensitivity

_FINE_STEPS = 128  # evaluated from each fixed point to the next; only those needed are kept
_FEWEST_STEPS = 50
_LINE_TOLERANCE = 1e-3  # aimed at, for a straight line between two kept temperatures


def error_matrix(errors_mk: Sequence[Mapping[ErrorSource, float]]) -> tuple[Floats, Floats]:
    """Return a row for each of `errors_mk` and a column for each source, and the sources' ν."""
    sources = list(dict.fromkeys(itertools.chain.from_iterable(errors_mk)))
    rows = [[errors.get(source, 0.0) for source in sources] for errors in errors_mk]
    return np.array(rows), np.array([source.freedom for source in sources], dtype=float)


def least_expanded_mk(cmc_mk: Mapping[str, float], point: str) -> float:
    """Return the lab's CMC at a point, or zero where it gives none."""
    return cmc_mk.get(point, cmc_mk.get("all", 0.0))


def uncertainty_curve(
    sensitivity: Sensitivity,
    errors_mk: Sequence[Mapping[ErrorSource, float]],
    *,
    cmc_mk: Mapping[str, float],
    non_uniqueness: bool,
) -> tuple[CurveUncertainty, ...]:
    """Propagate the errors at a fit's points: GUM equation (10), over independent sources."""
    t90_k, at_point = _fine_grid(sensitivity.subrange)
    w = np.where(t90_k == TPW_K, 1.0, sensitivity.deviation.ratio(t90_k))
    at_points_mk, freedoms = error_matrix(errors_mk)
    coefficients = sensitivity.shifts_wr(w) / _fine_slopes(sensitivity.subrange)[:, np.newaxis]
    variances = (coefficients @ at_points_mk) ** 2
    total = variances.sum(axis=1)
    if non_uniqueness:
        total += _non_uniqueness_variance(sensitivity.subrange)
    standard_mk = np.sqrt(total)
    evaluated_mk = standard_mk * coverage_factor(inverse_freedom(variances, freedoms, total))
    floor_mk = _cmc_along(sensitivity, t90_k, cmc_mk)
    expanded_mk, raised = np.maximum(evaluated_mk, floor_mk), evaluated_mk < floor_mk
    kept = at_point | _beside_changes(raised) | _needed(t90_k, np.array([standard_mk, expanded_mk]))
    columns = (column[kept].tolist() for column in (t90_k, standard_mk, expanded_mk, raised))
    return tuple(
        CurveUncertainty(t90_k=t, standard_mk=standard, expanded_mk=expanded, raised_to_cmc=flag)
        for t, standard, expanded, flag in zip(*columns, strict=True)
    )


@cache
def _fine_grid(number: int) -> tuple[Floats, NDArray[np.bool_]]:
    """Return temperatures that crowd towards each fixed point and end, and which these are."""
    low_k, high_k = SUBRANGES[number].low_k, SUBRANGES[number].high_k
    inside_k = [point.t90_k for point in FIXED_POINTS.values() if low_k < point.t90_k < high_k]
    ends_k = [low_k, *sorted(inside_k), high_k]
    fractions = (1 - np.cos(np.linspace(0, np.pi, _FINE_STEPS, endpoint=False))) / 2
    pieces_k = [
        start + (stop - start) * (fractions if stop - start > 1 else fractions[:1])
        for start, stop in itertools.pairwise(ends_k)
    ]
    t90_k = np.append(np.concatenate(pieces_k), high_k)
    return t90_k, np.isin(t90_k, ends_k)


@cache
def _fine_slopes(number: int) -> Floats:
    return np.asarray(reference_slope(_fine_grid(number)[0]))


@cache
def _non_uniqueness_variance(number: int) -> Floats:
    t90_k = _fine_grid(number)[0]
    return between_subranges_mk(number, t90_k) ** 2 + between_thermometers_mk(t90_k) ** 2


def _cmc_along(sensitivity: Sensitivity, t90_k: Floats, cmc_mk: Mapping[str, float]) -> Floats:
    """Join the CMCs by straight lines: those of the fit's points, and any others in its range."""
    nodes = {point.t90_k: point.point for point in sensitivity.points} | {
        point.t90_k: name
        for name, point in FIXED_POINTS.items()
        if name == WATER or (name in cmc_mk and covers(sensitivity.subrange, point.t90_k))
    }
    nodes_k = sorted(nodes)
    return np.interp(t90_k, nodes_k, [least_expanded_mk(cmc_mk, nodes[t]) for t in nodes_k])


def _beside_changes(flags: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Return the places on either side of each change, where the curve has a corner."""
    changes = flags[1:] != flags[:-1]
    return np.asarray(np.append(changes, False) | np.append(False, changes))


def _needed(t90_k: Floats, curves: Floats) -> NDArray[np.bool_]:
    """Return the places to keep, spaced by curvature: a line over a step h errs by h²·|u″|/8."""
    steps_k = np.diff(t90_k)
    bends = np.abs(np.diff(np.diff(curves) / steps_k)) * 2 / (steps_k[1:] + steps_k[:-1])
    heights = curves[:, 1:-1]
    relative = (bends / np.where(heights > 0, heights, np.inf)).max(axis=0)
    per_kelvin = np.sqrt(relative / (8 * _LINE_TOLERANCE)) + _FEWEST_STEPS / (t90_k[-1] - t90_k[0])
    per_kelvin = np.maximum(np.append(per_kelvin, 0), np.append(0, per_kelvin))
    whole_steps = np.floor(np.cumsum(per_kelvin * steps_k))
    return np.append(True, np.diff(whole_steps, prepend=0) > 0)
