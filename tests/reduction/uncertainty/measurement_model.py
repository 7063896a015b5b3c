"""The whole calibration written out again, from readings to Wr, without sprtcal's sensitivities.

It computes with whatever `draw` returns: GTC's uncertain numbers, or arrays of random draws.
"""

import math
from collections import defaultdict

import GTC
import numpy as np

from sprtcal import its90
from tests.reduction.uncertainty.runs import R_TPW_OHM

POINTS = {
    1: ("e-H2", "17K", "20.3K", "Ne", "O2", "Ar", "Hg"),
    2: ("e-H2", "Ne", "O2", "Ar", "Hg"),
    3: ("O2", "Ar", "Hg"),
    4: ("Ar", "Hg"),
    5: ("Hg", "Ga"),
    6: ("Sn", "Zn", "Al", "Ag"),
    7: ("Sn", "Zn", "Al"),
    8: ("Sn", "Zn"),
    9: ("In", "Sn"),
    10: ("In",),
    11: ("Ga",),
}


def gtc_draw(size, distribution, freedom):
    standard = {
        "normal": size,
        "rectangular": GTC.type_b.uniform(size),
        "triangular": GTC.type_b.triangular(size),
    }[distribution]
    return GTC.ureal(0, standard, freedom or math.inf)


def random_draws(seed, count):
    generator = np.random.default_rng(seed)

    def draw(size, distribution, _freedom):
        if distribution == "rectangular":
            return generator.uniform(-size, size, count)
        if distribution == "triangular":
            return generator.triangular(-size, 0, size, count)
        return generator.normal(0, size, count)

    return draw


class Model:
    """`pairing` is "following" or "first-and-last". A point's W and Wr are means of its visits."""

    def __init__(self, sequence, budget, draw, *, zero_power=True, pairing="following"):
        self._draw, self._budget, self._shared = draw, budget, {}
        measured = [self._measure(visit, zero_power) for visit in sequence]
        slope = its90.reference_slope(273.16)
        water = {
            place: ohm * (1 + slope * (error_k + 273.16 - sequence[place].t90_k))
            for place, (ohm, error_k) in enumerate(measured)
            if sequence[place].point == "TPW"
        }
        first, last = water[min(water)], water[max(water)]
        self.r_tpw_ohm = last if pairing == "following" else (first + last) / 2
        self.visits = defaultdict(list)
        for place, (visit, (ohm, error_k)) in enumerate(zip(sequence, measured, strict=True)):
            if place not in water:
                following = next((water[each] for each in water if each > place), last)
                w = ohm / (following if pairing == "following" else self.r_tpw_ohm)
                slope = its90.reference_slope(visit.t90_k)
                wr = its90.reference_ratio(visit.t90_k) - slope * error_k
                self.visits[visit.point].append((w, wr))

    def _measure(self, visit, zero_power):
        """Return the resistance, and by how much the thermometer was warmer than supposed."""
        readings = [
            visit.ohm + visit.heating_mk * visit.ohm_per_mk * current**2
            for current in visit.currents_ma
        ]
        for level, (deviation_ohm, n) in enumerate(visit.scatter):
            readings[level] += self._draw(deviation_ohm / math.sqrt(n), "normal", n - 1)
        weights = np.linalg.pinv(np.vander(np.square(visit.currents_ma), 2))[1].tolist()
        ohm = _dot(weights, readings) if zero_power else readings[0]
        error_k = 0.0
        for row in self._budget:
            if row.point in (visit.point, "all"):
                error = self._unit_error(row, visit.point) * row.value / (row.k or 1)
                if row.unit == "mK":
                    error_k = error_k + error / 1e3
                else:
                    ohm = ohm + error / 1e6 * (ohm if row.unit == "ppm" else 1)
        return ohm, error_k

    def _unit_error(self, row, point):
        error = self._draw(1.0, row.distribution, row.freedom)
        if row.shared:
            return self._shared.setdefault(row.name, error)
        is_new = row.random or point == "TPW"
        return error if is_new else self._shared.setdefault((row, point), error)

    def point(self, name):
        w, wr = zip(*self.visits[name], strict=True)
        return sum(w) / len(w), sum(wr) / len(wr)

    def water_mk(self):
        return self.r_tpw_ohm / (R_TPW_OHM * its90.reference_slope(273.16)) * 1e3

    def curve(self, subrange):
        """Return the fitted function from W to Wr."""
        if subrange == 6:
            return self._to_silver()
        points = [self.point(name) for name in POINTS[subrange]]
        coefficients = _solve([[*_terms(subrange, w), w - wr] for w, wr in points])
        return lambda w: w - _dot(coefficients, _terms(subrange, w))

    def _to_silver(self):
        below, wr_al = self.curve(7), its90.reference_ratio(933.473)
        w_al = wr_al
        for _ in range(6):
            w_al = w_al + wr_al - below(w_al)
        w_ag, wr_ag = self.point("Ag")
        d = (below(w_ag) - wr_ag) / (w_ag - w_al) ** 2
        return lambda w: below(w) - (d * (w - w_al) ** 2 if w > _value(w_al) else 0)


def _value(number):
    return number.mean() if isinstance(number, np.ndarray) else GTC.value(number)


def _terms(subrange, w):
    """ITS-90, equations (12) to (14)."""
    x, log = w - 1, np.log(w) if isinstance(w, np.ndarray) else GTC.log(w)
    if subrange == 4:
        return [x, x * log]
    powers = {1: (3, 4, 5, 6, 7), 2: (1, 2, 3), 3: (2,)}.get(subrange)
    if powers:
        return [x, x * x, *(math.prod([log] * power) for power in powers)]
    return [x, x * x, x * x * x][: len(POINTS[subrange])]


def _dot(left, right):
    return sum(one * other for one, other in zip(left, right, strict=True))


def _solve(rows):
    """Gauss–Jordan elimination of an augmented matrix, in any kind of number."""
    for pivot in range(len(rows)):
        rows[pivot] = [cell / rows[pivot][pivot] for cell in rows[pivot]]
        for other, row in enumerate(rows):
            if other != pivot:
                rows[other] = [a - row[pivot] * b for a, b in zip(row, rows[pivot], strict=True)]
    return [row[-1] for row in rows]
