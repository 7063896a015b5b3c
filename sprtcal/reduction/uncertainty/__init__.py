"""Uncertainty by the GUM: a budget at each point, carried through each fit to any temperature."""

from sprtcal.reduction.uncertainty.evaluation import evaluate

__all__ = ["evaluate"]
