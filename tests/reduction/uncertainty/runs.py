"""Simulated runs, described visit by visit, for the tests of uncertainty and of the diagnostics."""

import math
from dataclasses import dataclass

from sprtcal import its90
from sprtcal.its90._points import FIXED_POINTS
from sprtcal.lab.model import Lab
from sprtcal.workflow.reduction import reduce_data

R_TPW_OHM = 25.5
DEPTH_M = 0.2
ROOT_TWO = math.sqrt(2)

# T90 and W of a real capsule, whose slope near 14 K is far from the reference function's:
# GitHub GrzegorzSzklarz/PrecisionThermometryFramework (MIT), data/Sensor1_Pt.csv.
CAPSULE = {
    "e-H2": (13.80481313, 0.0013581934731742662),
    "17K": (17.01057985, 0.002516073468095805),
    "20.3K": (20.26916436, 0.004366011146885332),
    "Ne": (24.57927591, 0.00878173017919879),
    "O2": (54.35162005, 0.09194061276222303),
    "Ar": (83.8058, 0.21607040978330228),
    "Hg": (234.3156, 0.8441867181155427),
}


@dataclass(frozen=True)
class Visit:
    """One measurement of a thermometer whose W − 1 is (Wr − 1)·(1 − 2e-4 − 1e-5·(Wr − 1))."""

    point: str
    error_mk: float = 0.0  # by which it reads high
    typed_k: float | None = None
    typed_w: float | None = None  # the truth, in place of the curve above
    heating_mk: float = 1.0  # at 1 mA
    currents_ma: tuple[float, ...] = (1.0, ROOT_TWO)
    scatter: tuple[tuple[float, int] | None, ...] = ()  # at each current: s in ohms, and n
    resistor: str = ""

    @property
    def t90_k(self):
        if self.typed_k is not None:
            return self.typed_k
        return FIXED_POINTS[self.point].t90_k + FIXED_POINTS[self.point].dt_dh_k_m * DEPTH_M

    @property
    def ohm_per_mk(self):
        return R_TPW_OHM * its90.reference_slope(self.t90_k) / 1e3

    @property
    def ohm(self):
        """The resistance at zero power."""
        x = its90.reference_ratio(self.t90_k) - 1
        if self.point == "TPW":  # where the reference functions miss 1 by up to 1e-8
            x = its90.reference_slope(273.16) * (self.t90_k - 273.16)
        w = self.typed_w or 1 + x * (1 - 2e-4 - 1e-5 * x)
        return R_TPW_OHM * w + self.error_mk * self.ohm_per_mk

    def rows(self, number):
        place = f",{self.typed_k!r}" if self.typed_k else f"{DEPTH_M},"
        ohm, heating_ohm = self.ohm, self.heating_mk * self.ohm_per_mk
        scatter = (*self.scatter, None, None, None)
        for current_ma, spread in zip(self.currents_ma, scatter, strict=False):
            reading = f"{current_ma!r},{ohm + heating_ohm * current_ma**2!r}"
            statistics = ",".join(map(str, spread or ("", "")))
            yield f"{self.point} (run {number}),{reading},{place},{statistics},{self.resistor}"


def visits(*points):
    return [Visit(point) if isinstance(point, str) else point for point in points]


def with_water(*points):
    """The usual order: a water point first, and one after each point."""
    return visits("TPW", *(each for point in points for each in (point, "TPW")))


def capsule(*points):
    return [Visit(name, typed_k=CAPSULE[name][0], typed_w=CAPSULE[name][1]) for name in points]


def run_file(sequence, budget=(), details=()):
    lines = [
        "Run",
        "Serial,S1",
        *details,
        "",
        "Readings",
        "Point,Current (mA),Resistance (ohm),Depth (m),Temperature (K),Std dev,n,Standard resistor",
        *(row for number, visit in enumerate(sequence, start=1) for row in visit.rows(number)),
    ]
    return with_budget("\n".join(lines), budget)


def with_budget(text, budget):
    heading = ["", "Uncertainty", "Point,Component,Value,Distribution,k,DoF,Shared"]
    return "\n".join([text.rstrip("\n"), *(heading if budget else []), *map(str, budget)]) + "\n"


def results_of(text, **lab):
    return reduce_data(text.encode(), "run.csv", Lab(**lab)).results


def reduced(sequence, budget=(), details=(), **lab):
    (result,) = results_of(run_file(sequence, budget, details), **lab)
    return result


def fit_of(calibration, subrange):
    return next(fit for fit in calibration.fits if fit.subrange == subrange)


def warnings_of(result, *ids):
    return [each.message for each in result.warnings if each.id.startswith(ids)]


@dataclass(frozen=True)
class Row:
    """One row of a budget."""

    point: str
    name: str
    value: float
    unit: str = "mK"
    distribution: str = "normal"
    k: float | None = None
    freedom: float | None = None
    shared: bool = False
    random: bool = False

    def __str__(self):
        cells = (self.point, self.name, f"{self.value!r} {self.unit}", self.distribution, self.k)
        rest = (self.freedom, "yes" if self.shared else "random" if self.random else None)
        return ",".join("" if cell is None else str(cell) for cell in (*cells, *rest))
