"""The coefficient sets of the water and moist-air equations, and sums over them."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from sprtcal.properties._arrays import Floats


@dataclass(frozen=True, slots=True)
class PowerSeries:
    """Coefficients `n` with their exponents `i` and `j`."""

    n: Floats
    i: Floats
    j: Floats

    def powers(self, y: Floats) -> tuple[Floats, Floats]:
        """Return S = Σ n y^j and y dS/dy."""
        terms = np.outer(self.j, np.log(y))
        np.exp(terms, out=terms)
        return _total(self.n, terms), _total(self.n * self.j, terms)

    def double_powers(self, x: Floats, y: Floats) -> tuple[Floats, Floats, Floats]:
        """Return S = Σ n x^i y^j, x ∂S/∂x and y ∂S/∂y."""
        terms, log_x = np.outer(self.j, np.log(y)), np.log(x)
        for row, i in zip(terms, self.i, strict=True):  # in place: new memory costs more than exp
            row += i * log_x
        np.exp(terms, out=terms)
        return _total(self.n, terms), _total(self.n * self.i, terms), _total(self.n * self.j, terms)

    def einstein(self, y: Floats) -> tuple[Floats, Floats]:
        """Return S = Σ n ln(1 − exp(−j y)) and y dS/dy."""
        decay = np.exp(np.outer(-self.j, y))
        return _total(self.n, np.log1p(-decay)), y * _total(self.n * self.j, decay / (1 - decay))


def series(name: str) -> PowerSeries:
    """Return the set `name` of `coefficients.csv`."""
    return _sets()[name]


def _total(weights: Floats, terms: Floats) -> Floats:
    total: Floats = np.einsum("k,kn->n", weights, terms)  # `@` would start BLAS threads
    return total


@cache
def _sets() -> dict[str, PowerSeries]:
    lines = Path(__file__).with_name("coefficients.csv").read_text(encoding="utf-8").splitlines()
    terms: dict[str, list[list[float]]] = {}
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        terms.setdefault(row["set"], []).append([float(row[column] or 0) for column in "nij"])
    return {name: PowerSeries(*np.array(rows).T) for name, rows in terms.items()}
