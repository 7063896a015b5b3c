"""One point's budget: its lines, their combination, and the expanded uncertainty."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from sprtcal.reduction.model import Contribution, Point
from sprtcal.reduction.scale import WATER
from sprtcal.reduction.uncertainty.coverage import coverage_factor, inverse_freedom
from sprtcal.reduction.uncertainty.sources import Source


def with_budget(
    point: Point, errors_mk: Mapping[Source, float], own: Collection[Source], cmc_mk: float
) -> Point:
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
        budget=_lines(point, errors_mk, own),
    )


def _lines(
    point: Point, errors_mk: Mapping[Source, float], own: Collection[Source]
) -> tuple[Contribution, ...]:
    """Return a line for each component and place of entry, however many measurements it has."""
    groups: defaultdict[Source, dict[Source, float]] = defaultdict(dict)
    for source, error_mk in errors_mk.items():
        groups[source._replace(freedom=math.inf, occasion=())][source] = error_mk
    lines = []
    for kind, parts_mk in groups.items():
        standard_mk, inverse = _combined(parts_mk)
        lines.append(
            Contribution(
                component=kind.name,
                component_zh=kind.name_zh,
                source=kind.point or (point.point if next(iter(parts_mk)) in own else WATER),
                evaluation=kind.evaluation,
                standard_mk=standard_mk,
                degrees_of_freedom=_freedom(inverse),
                shared=not kind.point,
            )
        )
    return tuple(sorted(lines, key=lambda line: -line.standard_mk))


def _combined(errors_mk: Mapping[Source, float]) -> tuple[float, float]:
    """Return the root sum of squares, and the inverse of its degrees of freedom."""
    standard_mk = math.hypot(*errors_mk.values())
    if all(source.freedom == math.inf for source in errors_mk):
        return standard_mk, 0.0
    variances = np.square(list(errors_mk.values()))
    freedoms = np.array([source.freedom for source in errors_mk])
    return standard_mk, float(inverse_freedom(variances, freedoms, standard_mk**2))


def _freedom(inverse: float) -> float | None:
    return 1 / inverse if inverse else None
