"""Simulated logs of plateaus. A shape gives the cell's mK from its true value against seconds."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tests.simulate import ROOT_TWO, T90, Sprt, results_of, slope

START = np.datetime64("2026-03-02T06:00:00", "ms")
NEGLIGIBLE = "Uncertainty\nPoint,Component,Value (mK)\nall,Negligible,0.00001\n\n"


def steady(seconds):
    return np.zeros(seconds.size)


def cooling(above_mk=300.0, constant_s=110.0):
    return lambda seconds: above_mk * np.exp(-seconds / constant_s)


def drifting(total_mk):
    return lambda seconds: total_mk * (seconds / seconds[-1] - 0.5)


def freeze(undercool_mk=200.0, recovery_s=100.0, droop_mk=0.2, lasts=0.85):
    """Impurities lower it as 1/F − 1 of the liquid fraction, by `droop_mk` at half frozen."""

    def shape(seconds):
        frozen = seconds / (lasts * seconds[-1])
        droop = droop_mk * (1 / np.maximum(1 - frozen, 0.02) - 1)
        run_off = 8000 * np.maximum(frozen - 0.98, 0) ** 2
        return -undercool_mk * np.exp(-seconds / recovery_s) - droop - run_off

    return shape


def melt(below_mk=150.0, range_mk=0.2, lasts=0.9):
    """It rises by `range_mk` in all, and has its true value when half has melted."""

    def shape(seconds):
        melted = seconds / (lasts * seconds[-1])
        run_off = 8000 * np.maximum(melted - 0.95, 0) ** 2
        return -below_mk * np.exp(-melted / 0.01) + range_mk * (melted - 0.5) + run_off

    return shape


@dataclass(frozen=True)
class Bridge:
    """How a log is taken. Each turn is a current and its length in seconds; they repeat."""

    interval_s: float = 20.0
    turns: tuple = ((1.0, 300.0), (ROOT_TWO, 300.0))
    settling_s: float = 25.0
    noise_mk: float = 0.02
    memory: float = 0.0  # the correlation of one reading's noise with the next

    def log(self, rng, sprt, point, shape, hours, start_h=0.0, t90_k=None):
        """Return the rows of one measurement."""
        seconds = np.arange(0, hours * 3600, self.interval_s)
        currents, lengths = np.array(self.turns).T
        current = currents[np.searchsorted(np.cumsum(lengths), seconds % lengths.sum(), "right")]
        lag = math.exp(-self.interval_s / self.settling_s) if self.settling_s else 0.0
        heating = current[0] ** 2 + _filtered((1 - lag) * (current**2 - current[0] ** 2), lag)
        shocks = rng.normal(0, self.noise_mk, seconds.size)
        shocks[1:] *= math.sqrt(1 - self.memory**2)
        mk = shape(seconds) + sprt.heating_mk * heating + _filtered(shocks, self.memory)
        t90_k = t90_k or T90[point]
        ohms = sprt.ohm(t90_k) + mk / 1000 * sprt.r_tpw_ohm * slope(t90_k) / (1 - sprt.a)
        times = START + ((start_h * 3600 + seconds) * 1000).round().astype("m8[ms]")
        columns = {"Time": times, "Thermometer": sprt.serial, "Point": point}
        return pd.DataFrame(columns | {"Current (mA)": current, "Resistance (ohm)": ohms.round(9)})


def _filtered(values, factor):
    from scipy.signal import lfilter

    return lfilter([1], [1, -factor], values)


def run_file(*logs, blocks="", depth=True):
    """Return a run of those logs. At no depth a cell is at its point's own temperature."""
    rows = pd.concat(logs).assign(**{"Depth (cm)": 0} if depth else {})
    return f"{blocks}Readings\n{rows.to_csv(index=False, lineterminator=chr(10))}".encode()


def in_cells(rng, bridge, point, shape, hours, sprt=None, water=steady, water_h=1.0):
    """Return the logs of a point between two water points."""
    sprt = sprt or Sprt()
    return [
        bridge.log(rng, sprt, "TPW", water, water_h),
        bridge.log(rng, sprt, point, shape, hours, start_h=water_h + 1),
        bridge.log(rng, sprt, "TPW", water, water_h, start_h=water_h + hours + 2),
    ]


def result_of(*logs, **options):
    return results_of(run_file(*logs, **options))[0]


def error_mk(result, point, sprt=None):
    """Return how far the leading W is from the truth."""
    sprt, calibration = sprt or Sprt(), result.calibrations[0]
    found = calibration.point(point)
    heating_k = sprt.heating_mk / 1000 * (calibration.basis == "at-current")
    w = sprt.w(T90[point] + heating_k) / (1 + heating_k * slope(T90["TPW"]) / (1 - sprt.a))
    return (found.w - w) / slope(T90[point]) * 1000


def random_run(seed):
    """Return a point, its thermometer, and the result of a run with settings drawn by lot."""
    rng = np.random.default_rng(seed)
    turn_s = rng.choice([180, 300, 300, 600])
    patterns = [
        ((1.0, turn_s), (ROOT_TWO, turn_s)),
        ((1.0, 2 * turn_s), (ROOT_TWO, turn_s)),
        ((1.0, turn_s), (ROOT_TWO, turn_s), (1.0, turn_s)),
        ((1.0, turn_s),),
    ]
    bridge = Bridge(
        interval_s=rng.choice([5, 10, 20, 30]),
        turns=patterns[rng.integers(4)],
        settling_s=rng.uniform(20, 35),
        memory=rng.choice([0, 0, 0.7]),
    )
    sprt = Sprt(heating_mk=rng.uniform(0.5, 2))
    point = rng.choice(["In", "Sn", "Zn", "Ga", "Hg"])
    if point in ("Ga", "Hg"):
        shape = melt(rng.uniform(20, 200), rng.uniform(0, 0.5), rng.uniform(0.6, 1.1))
    else:
        shape = freeze(
            rng.uniform(20, 200), rng.uniform(40, 150), rng.uniform(0, 0.3), rng.uniform(0.6, 1.1)
        )
    water = cooling(rng.uniform(50, 500), rng.uniform(60, 180))
    logs = in_cells(
        rng, bridge, point, shape, rng.uniform(3, 8), sprt, water, rng.uniform(0.8, 1.5)
    )
    return str(point), sprt, result_of(*logs, blocks=NEGLIGIBLE)
