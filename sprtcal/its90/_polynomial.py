"""Polynomials in x = W − 1 and L = ln W, of which every deviation function is one."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sprtcal.its90._arrays import Floats

Polynomial = Mapping[tuple[int, int], float]  # the powers of x and of L → their coefficient


def evaluate(polynomial: Polynomial, w: Floats) -> Floats:
    """Return the polynomial at `w`: Horner's rule in x, whose coefficients are polynomials in L."""
    by_x_power: dict[int, dict[int, float]] = {}
    for (x_power, log_power), coefficient in polynomial.items():
        by_x_power.setdefault(x_power, {})[log_power] = coefficient
    if not any(x_power or log_power for x_power, log_power in polynomial):
        return 0 * w + sum(polynomial.values())
    log_w = np.log(w) if any(log_power for _, log_power in polynomial) else w
    total: Floats = _horner({m: _horner(row, log_w) for m, row in by_x_power.items()}, w - 1)
    return total


def derivative(polynomial: Polynomial, w: Floats) -> Floats:
    """Return the derivative by W at `w`."""
    by_x = {(m - 1, n): m * coefficient for (m, n), coefficient in polynomial.items() if m}
    by_log = {(m, n - 1): n * coefficient for (m, n), coefficient in polynomial.items() if n}
    return evaluate(by_x, w) + evaluate(by_log, w) / w


def _horner(coefficients: Mapping[int, Any], base: Floats) -> Any:
    """Return Σ coefficient·base^power. It works in place, overwriting the highest coefficient."""
    highest = max(coefficients)
    total = coefficients[highest]
    for power in reversed(range(highest)):
        total *= base
        if power in coefficients:
            total += coefficients[power]
    return total
