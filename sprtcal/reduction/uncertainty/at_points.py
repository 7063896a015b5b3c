"""One point's budget: its lines, their combination, and U by the GUM (JCGM 100:2008), annex G."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from sprtcal.its90.internal import Floats
from sprtcal.reduction.model import Contribution, Point, PrtPoint
from sprtcal.reduction.scale import WATER
from sprtcal.reduction.uncertainty.error_sources import ErrorSource, InputQuantity

_Point = TypeVar("_Point", Point, PrtPoint)


def with_budget(
    point: _Point,
    errors_mk: Mapping[ErrorSource, float],
    own: Collection[ErrorSource],
    cmc_mk: float,
    inputs: Mapping[ErrorSource, InputQuantity] | None = None,
) -> _Point:
    """Return `point` with its uncertainty. `own` are the sources that enter at its own visits."""
    standard_mk, inverse = _combined(errors_mk)
    factor = float(coverage_factor(np.array(inverse)))
    return replace(
        point,
        standard_uncertainty_mk=standard_mk,
        degrees_of_freedom=_freedom(inverse),
        coverage_factor=factor,
        expanded_uncertainty_mk=max(factor * standard_mk, cmc_mk),
        raised_to_cmc=factor * standard_mk < cmc_mk,
        budget=_lines(point, errors_mk, own, inputs or {}),
    )


def _lines(
    point: Point | PrtPoint,
    errors_mk: Mapping[ErrorSource, float],
    own: Collection[ErrorSource],
    inputs: Mapping[ErrorSource, InputQuantity],
) -> tuple[Contribution, ...]:
    """Return a line for each component and place of entry, however many measurements it has."""
    groups: defaultdict[ErrorSource, dict[ErrorSource, float]] = defaultdict(dict)
    for source, error_mk in errors_mk.items():
        groups[source._replace(freedom=math.inf, occasion=())][source] = error_mk
    lines = []
    for kind, parts_mk in groups.items():
        standard_mk, inverse = _combined(parts_mk)
        given = _one_input([inputs[part] for part in parts_mk if part in inputs], standard_mk)
        lines.append(
            Contribution(
                component=kind.name,
                component_zh=kind.name_zh,
                source=kind.point or (point.point if next(iter(parts_mk)) in own else WATER),
                evaluation=kind.evaluation,
                standard_mk=standard_mk,
                degrees_of_freedom=_freedom(inverse),
                shared=not kind.point,
                input_value=given.value,
                input_unit=given.unit,
                distribution=given.distribution,
                divisor=given.divisor,
                sensitivity=standard_mk * given.divisor / given.value if given.value else None,
            )
        )
    return tuple(sorted(lines, key=lambda line: -line.standard_mk))


def _one_input(inputs: Sequence[InputQuantity], standard_mk: float) -> InputQuantity:
    """Return a line's input quantity. Several that differ are combined in quadrature."""
    if len(set(inputs)) == 1:
        return inputs[0]
    if len({each.unit for each in inputs}) == 1:
        return InputQuantity(
            math.hypot(*(each.value / each.divisor for each in inputs)), inputs[0].unit
        )
    return InputQuantity(standard_mk, "mK")


def _combined(errors_mk: Mapping[ErrorSource, float]) -> tuple[float, float]:
    """Return the root sum of squares, and the inverse of its degrees of freedom."""
    standard_mk = math.hypot(*errors_mk.values())
    if all(source.freedom == math.inf for source in errors_mk):
        return standard_mk, 0.0
    variances = np.square(list(errors_mk.values()))
    freedoms = np.array([source.freedom for source in errors_mk])
    return standard_mk, float(inverse_freedom(variances, freedoms, standard_mk**2))


def _freedom(inverse: float) -> float | None:
    return 1 / inverse if inverse else None


_NORMAL_FACTOR = 2.0
_PROBABILITY = math.erf(_NORMAL_FACTOR / math.sqrt(2))  # 95.45 %


def inverse_freedom(variances: Floats, freedoms: Floats, total: ArrayLike) -> Floats:
    """Return 1/ν_eff by Welch–Satterthwaite, GUM (G.2b). Zero stands for an infinite ν_eff.

    The last axis of `variances` holds the independent parts of the variance `total`.
    """
    fourth_powers, total = variances**2 @ (1 / freedoms), np.asarray(total)
    return np.asarray(fourth_powers / np.where(total > 0, total, 1) ** 2)


def coverage_factor(inverse: Floats) -> Floats:
    """Return Student's t for 95.45 % from 1/ν, for any ν from 1 up; exactly 2 for an infinite ν."""
    if not inverse.any():
        return np.full_like(inverse, _NORMAL_FACTOR)
    from scipy.special import stdtrit  # slow to load, and many budgets never need it

    finite = inverse > 0
    factor = stdtrit(1 / np.where(finite, inverse, 1), (1 + _PROBABILITY) / 2)
    return np.where(finite, factor, _NORMAL_FACTOR)
