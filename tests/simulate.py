"""Simulated thermometers and run files, from figures and formulas that owe nothing to sprtcal."""

import csv
import io
import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from sprtcal.lab.model import Lab
from sprtcal.reduction.context import Earlier
from sprtcal.workflow.reduction import reduce_data
from tests.its90 import exact

RUNS = Path(__file__).parent / "data" / "runs"
SAMPLES = Path(__file__).parents[1] / "sample_runs"
ROOT_TWO = math.sqrt(2)

POINTS = {  # ITS-90, Tables 1 and 2: T90 in K, and dT/dh in mK/m
    "e-H2": (13.8033, 0.25), "17K": (17.0357, None), "20.3K": (20.2711, None),
    "Ne": (24.5561, 1.9), "O2": (54.3584, 1.5), "Ar": (83.8058, 3.3), "Hg": (234.3156, 7.1),
    "TPW": (273.16, -0.73), "Ga": (302.9146, -1.2), "In": (429.7485, 3.3), "Sn": (505.078, 2.2),
    "Zn": (692.677, 2.7), "Al": (933.473, 1.6), "Ag": (1234.93, 5.4),
}  # fmt: skip
T90 = {name: t90_k for name, (t90_k, _) in POINTS.items()}


@cache
def wr(t90_k):
    return float((exact.low if t90_k < 273.15 else exact.high)(exact.mp.mpf(t90_k)))


def slope(t90_k):
    return (wr(t90_k + 1e-3) - wr(t90_k - 1e-3)) / 2e-3


@dataclass(frozen=True)
class Sprt:
    """W − Wr = a(W − 1) at zero power, and the same heating at every temperature."""

    serial: str = "S-1"
    r_tpw_ohm: float = 25.5
    a: float = -1.6e-4
    heating_mk: float = 0.8  # at 1 mA

    def w(self, t90_k):
        near_water = abs(t90_k - 273.16) < 0.009  # where the published Wr is 5e-9 short of 1
        return (wr(t90_k) / (wr(273.16) if near_water else 1) - self.a) / (1 - self.a)

    def ohm(self, t90_k, current_ma=0.0):
        return self.r_tpw_ohm * self.w(t90_k + self.heating_mk * current_ma**2 / 1000)

    def at(self, point, t90_k, currents=(1, ROOT_TWO), **columns):
        """Return a row for each current, read at `t90_k`."""
        first = {"Thermometer": self.serial, "Point": point}
        return [
            first | {"Current (mA)": i, "Resistance (ohm)": self.ohm(t90_k, i)} | columns
            for i in currents
        ]

    def in_cell(self, point, depth_m=0.2, warmer_mk=0.0, **columns):
        t90_k, mk_per_m = POINTS[point]
        actual_k = t90_k + (mk_per_m * depth_m + warmer_mk) / 1000
        return self.at(point, actual_k, **{"Depth (m)": depth_m} | columns)

    def typed(self, point, t90_k=None, **columns):
        t90_k = t90_k or T90[point]
        return self.at(point, t90_k, **{"Temperature (K)": t90_k} | columns)

    def cells(self, *points):
        """Return a run in cells, with a water point before and after each."""
        rows = self.in_cell("TPW")
        for point in points:
            rows += self.in_cell(point) + self.in_cell("TPW")
        return rows

    def as_reference(self, subrange=4, **columns):
        """Return its row of Thermometers, for use at zero power."""
        names = {1: "b c1 c2 c3 c4 c5", 2: "b c1 c2 c3", 3: "b c1"}.get(subrange, "b").split()
        row = {"Serial": self.serial, "Role": "reference", "R(TPW) (ohm)": self.r_tpw_ohm}
        return row | {"Subrange": subrange, "a": self.a} | dict.fromkeys(names, 0) | columns


def without(rows, *headings):
    return [{key: value for key, value in row.items() if key not in headings} for row in rows]


def run_csv(readings, run=None, **blocks):
    """Return a run file. Tables are lists of rows by heading; `blocks` adds others by name."""
    text = io.StringIO()
    writer = csv.writer(text)
    if run:
        writer.writerows([["Run"], *run.items(), []])
    for name, rows in (blocks | {"Readings": readings}).items():
        headings = list(dict.fromkeys(heading for row in rows for heading in row))
        cells = [[row.get(heading, "") for heading in headings] for row in rows]
        writer.writerows([[name], headings, *cells, []])
    return text.getvalue().encode()


def results_of(data, lab=None, earlier=None):
    known = earlier or Earlier()
    return reduce_data(data, "run.csv", lab or Lab(), look_up=lambda *_: known).results


def reduced(readings, run=None, *, lab=None, earlier=None, **blocks):
    """Return the first result of the run."""
    return results_of(run_csv(readings, run, **blocks), lab, earlier)[0]


def warning_ids(result):
    return [warning.id for warning in result.warnings]


def check(result, check_id, point=None):
    (found,) = (c for c in result.checks if c.id == check_id and c.point == point)
    return found
