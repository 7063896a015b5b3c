"""Polynomials in x = W − 1 and L = ln W, of which every deviation function is one."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sprtcal._cached import cached_property
from sprtcal.its90._arrays import Floats, unwrapped


class Polynomial:
    """`coefficients` maps the powers of x and of L to their coefficient."""

    def __init__(self, coefficients: Mapping[tuple[int, int], float]) -> None:
        self._coefficients = coefficients
        self._has_log = any(log_power for _, log_power in coefficients)
        self._is_constant = not any(map(any, coefficients))
        self._by_x_power: dict[int, dict[int, float]] = {}
        for (x_power, log_power), coefficient in coefficients.items():
            self._by_x_power.setdefault(x_power, {})[log_power] = coefficient

    def __call__(self, w: Floats) -> Floats:
        """Return its value, by Horner's rule in x, whose coefficients are polynomials in L."""
        if self._is_constant:
            return 0 * w + sum(self._coefficients.values())
        log_w = unwrapped(np.log(w)) if self._has_log else None
        rows = {x_power: _horner(row, log_w) for x_power, row in self._by_x_power.items()}
        total = _horner(rows, unwrapped(w) - 1)
        return np.full_like(w, total) if w.size == 1 else total

    def derivative(self, w: Floats) -> Floats:
        """Return the derivative by W."""
        by_x, by_log = self._partial_derivatives
        return by_x(w) + by_log(w) / w

    @cached_property
    def _partial_derivatives(self) -> tuple["Polynomial", "Polynomial"]:
        terms = self._coefficients.items()
        return (
            Polynomial({(m - 1, n): m * coefficient for (m, n), coefficient in terms if m}),
            Polynomial({(m, n - 1): n * coefficient for (m, n), coefficient in terms if n}),
        )


def _horner(coefficients: Mapping[int, Any], base: Any) -> Any:
    """Return Σ coefficient·base^power. It works in place, overwriting the highest coefficient."""
    highest = max(coefficients)
    total = coefficients[highest]
    for power in reversed(range(highest)):
        total *= base
        if power in coefficients:
            total += coefficients[power]
    return total
