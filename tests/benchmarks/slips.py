"""Simulated runs of every usual shape, every single slip in them, and what becomes of each."""

import math
import random
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sprtcal import its90
from sprtcal.errors import InputError
from tests.simulate import POINTS, T90, results_of, run_csv, slope, wr

COLD = {"e-H2": 5, "17K": 3, "20.3K": 2, "Ne": 1, "O2": 1, "Ar": 1, "Hg": 1}  # mA
RESISTORS = {"R1": "1.0000123", "R25": "25.000312"}
OHM, RATIO, KELVIN = "Resistance (ohm)", "Ratio", "Temperature (K)"
REPEATED = ("Depth (cm)", "Pressure (kPa)", "Cell offset (mK)", "Current (mA)")
NUMBERS = (OHM, RATIO, KELVIN, *REPEATED, "Value", "Value (ohm)", "R(TPW) (ohm)", "a")
LEAST_MK = 1.0


@dataclass(frozen=True)
class Platinum:
    """W − Wr = (a·f + b·x)·x with x = Wr − 1, where f changes by `cold` towards 13.8 K."""

    r_tpw_ohm: float
    a: float
    b: float = 0.0
    cold: float = 0.0
    cold_form: int = 0
    heating_mk: float = 0.6  # at 1 mA in the water cell; elsewhere in proportion to the power

    def w(self, t90_k):
        x = wr(t90_k) / (wr(273.16) if abs(t90_k - 273.16) < 0.009 else 1) - 1
        forms = (math.exp((13.8 - t90_k) / 17), 13.8 / t90_k, (13.8 / t90_k) ** 2)
        return 1 + x + (self.a * (1 + self.cold * forms[self.cold_form]) + self.b * x) * x

    def ohm(self, point, t90_k, current_ma, error_mk):
        w = self.w(t90_k)
        warmer_mk = self.heating_mk * w * current_ma**2 + error_mk
        return self.r_tpw_ohm * (w + slope(T90[point]) * warmer_mk / 1000)


@dataclass
class Sheet:
    """A run file as its tables of text."""

    run: dict
    tables: dict = field(default_factory=lambda: {"Readings": []})

    def result(self, changes=()):
        tables = {name: list(rows) for name, rows in self.tables.items()}
        for name, index, heading, text in changes:
            tables[name][index] = tables[name][index] | {heading: text}
        return results_of(run_csv(tables.pop("Readings"), self.run, **tables))[0]

    def read(self, ohms, point, currents, *, ratios=False, **columns):
        for current_ma, ohm in zip(currents, ohms, strict=True):
            row = {"Point": point, "Current (mA)": str(current_ma)}
            if ratios:
                name = "R1" if ohm < 1 else "R25"
                row |= {RATIO: f"{ohm / float(RESISTORS[name]):.8f}", "Standard resistor": name}
                self.tables["Standards"] = [
                    {"Name": n, "Kind": "resistor", "Value (ohm)": v} for n, v in RESISTORS.items()
                ]
            else:
                row[OHM] = f"{ohm:.{7 if ohm < 1 else 6}f}"
            self.tables["Readings"].append(row | columns)


def long_stem(points, currents=(1, 1.414), *, ratios=False):
    def make(rng, noise_mk):
        sprt = Platinum(
            rng.uniform(25.2, 25.8), rng.uniform(-3.3e-4, -0.8e-4), rng.uniform(-2e-5, 0)
        )
        sheet = Sheet({"Serial": "L-1"})
        for point in ["TPW", *(each for name in points.split() for each in (name, "TPW"))]:
            depth_m = 0.265 if point == "TPW" else 0.165
            columns, error_mk = {"Depth (cm)": f"{depth_m * 100:.1f}"}, rng.gauss(0, noise_mk)
            if point in ("Sn", "Zn"):
                columns |= {"Pressure (kPa)": "101.3", "Cell offset (mK)": "0.12"}
                error_mk += 0.12
            error_mk += POINTS[point][1] * depth_m
            ohms = [sprt.ohm(point, T90[point], i, error_mk + rng.gauss(0, 0.02)) for i in currents]
            sheet.read(ohms, point, currents, ratios=ratios, **columns)
        return sheet

    return make


def jjg_350(*, subsequent=False, typed=False, ratios=False):
    def make(rng, noise_mk):
        a, cold = rng.uniform(-4.5e-4, -1e-4), rng.uniform(-0.25, 0.25)
        capsule = Platinum(rng.uniform(25.2, 25.8), a, 0, cold, rng.randrange(3))
        everyone = {"C-1": capsule}
        entries = [{"Serial": "C-1", "Appearance": "pass", "Insulation (MΩ)": "500"}]
        for serial, ohm, a in (
            () if typed else (("REF-1", 25.49966, -1.7e-4), ("REF-2", 25.41066, -2e-4))
        ):
            everyone[serial] = Platinum(ohm, a / (1 - a), heating_mk=0)
            entry = {"Serial": serial, "Role": "reference", "R(TPW) (ohm)": str(ohm), "Subrange": 1}
            entries.append(
                entry | {"a": f"{a:.6f}"} | dict.fromkeys(["b", "c1", "c2", "c3", "c4", "c5"], 0)
            )
        sheet = Sheet({"Procedure": "JJG 350"}, {"Readings": [], "Thermometers": entries})

        def visit(point, t90_k, currents, serials=everyone, head_mk=0.0, **columns):
            for serial in serials:
                error_mk = rng.gauss(head_mk, noise_mk if serial == "C-1" else noise_mk / 2)
                ohms = [everyone[serial].ohm(point, t90_k, i, error_mk) for i in currents]
                sheet.read(ohms, point, currents, ratios=ratios, Thermometer=serial, **columns)

        water = {"head_mk": -0.73 * 0.24, "Depth (cm)": "24.0"}
        for stage in () if subsequent else ("as received", "cycle 1", "cycle 2"):
            visit("TPW", 273.16, [1], ["C-1"], Stage=stage, **water)
        visit("TPW", 273.16, [1, 1.414], **water)
        for point, current_ma in COLD.items():
            t90_k = round(T90[point] + rng.choice([-0.043, -0.021, 0.012, 0.034, 0.057]), 4)
            visit(point, t90_k, [current_ma], **({KELVIN: f"{t90_k:.4f}"} if typed else {}))
        visit("TPW", 273.16, [1, 1.414], **water)
        if subsequent:
            values = {p: f"{capsule.w(T90[p]):.{7 if T90[p] < 30 else 6}f}" for p in COLD}
            values["TPW"] = f"{capsule.ohm('TPW', 273.16, 1, 0):.4f}"
            previous = [{"Serial": "C-1", "Point": p, "Value": v} for p, v in values.items()]
            sheet.tables["Previous"] = previous
        return sheet

    return make


SHAPES = {
    "JJG 350, initial": jjg_350(),
    "JJG 350, subsequent, bridge ratios": jjg_350(subsequent=True, ratios=True),
    "JJG 350, typed temperatures": jjg_350(typed=True),
    "Ar to Zn": long_stem("Zn Sn In Ga Hg Ar"),
    "Ar to Zn, no redundant point, one current": long_stem("Zn Sn Hg Ar", [1]),
    "Sn and Zn, bridge ratios": long_stem("Zn Sn", ratios=True),
    "Sn and Zn, one current": long_stem("Zn Sn", [1]),
    "In and Sn, one current read three times": long_stem("Sn In", [1, 1, 1]),
    "Hg and Ga, 1, 1.414 and 1 mA": long_stem("Ga Hg", [1, 1.414, 1]),
    "Ga and In, one current": long_stem("In Ga", [1]),
    "Ga alone": long_stem("Ga"),
    "Ga alone, one current": long_stem("Ga", [1]),
}
# With nothing beside it, a slip at In passes for as long as the platinum could be an SPRT's.
IN_ALONE = long_stem("In", [1])


class Slip(NamedTuple):
    changes: tuple  # of (table, row, heading, text)
    point: str
    size_mk: float  # of a reading, temperature or previous value; otherwise 0


class Outcome(NamedTuple):
    slip: Slip
    verdict: str
    error_mk: float = 0.0  # of a run that passed
    hidden_mk: float = math.inf
    named: bool = False  # whether a hold names a cell that slipped
    holds: int = 0  # how many messages hold the run


def mistypings(text):
    """Return `text` with a digit changed or dropped, two digits swapped, or the point moved."""
    found = set()
    for index, digit in enumerate(text):
        head, tail = text[:index], text[index + 1 :]
        if digit.isdigit():
            found |= {head + other + tail for other in "0123456789"} | {head + tail}
        if digit != "-":
            found.add(head + tail[:1] + digit + tail[1:])
    return sorted(each for each in found if each.strip(".-") and float(each) != float(text))


def slips_in(sheet):
    """Yield every single slip, but for those too small to matter and those that repeat another."""
    slips = (*_in_one_cell(sheet), *_at_every_current(sheet.tables["Readings"]))
    return (slip for slip in slips if not 0 < slip.size_mk < LEAST_MK)


def _in_one_cell(sheet):
    """The second reference is like the first, and so is a depth or current that is typed again."""
    tried = set()
    for name, rows in sheet.tables.items():
        for index, row in enumerate(rows):
            for heading in (each for each in NUMBERS if each in row):
                text, point = row[heading], row.get("Point", "")
                alike = (heading, text, point if heading == "Depth (cm)" else point == "TPW")
                if "REF-2" in row.values() or (heading in REPEATED and alike in tried):
                    continue
                tried.add(alike)
                wrong = {*mistypings(text), *(each[heading] for each in rows if heading in each)}
                if heading == KELVIN:
                    wrong.add(str(T90[point]))
                for other in sorted(wrong - {text}):
                    size_mk = _size_mk(row, heading, float(other) - float(text))
                    yield Slip(((name, index, heading, other),), point, size_mk)


def _at_every_current(rows):
    """The same slip in each row of a measurement, where they share the digits that slip."""

    def measurement(index):
        return [rows[index].get(key) for key in ("Thermometer", "Point", "Stage")]

    for first in range(len(rows)):
        again = first and measurement(first) == measurement(first - 1)
        if again or "REF-2" in rows[first].values():
            continue
        end = next(
            (i for i in range(first, len(rows)) if measurement(i) != measurement(first)), None
        )
        own, heading = range(first, end or len(rows)), OHM if OHM in rows[first] else RATIO
        text = rows[first][heading]
        for other in mistypings(text) if len(own) > 1 else ():
            by = float(other) - float(text)
            changes = (("Readings", i, heading, f"{float(rows[i][heading]) + by:.8f}") for i in own)
            yield Slip(tuple(changes), rows[first]["Point"], _size_mk(rows[first], heading, by))


def _size_mk(row, heading, by):
    if heading == KELVIN:
        return abs(by) * 1000
    if heading not in (OHM, RATIO, "Value"):
        return 0.0
    ohm = by * float(RESISTORS[row["Standard resistor"]]) if heading == RATIO else by
    w = by if heading == "Value" and row["Point"] != "TPW" else ohm / 25.5
    return abs(w) / slope(T90[row["Point"]]) * 1000


def outcome_of(sheet, sound, slip):
    """Make the slip. `sound` is the result without it."""
    try:
        result = sheet.result(slip.changes)
    except InputError:
        return Outcome(slip, "refused")
    if result.verdict != "pass":
        typed = {float(text) for *_, text in slip.changes}
        holds = [doubt for doubt in result.doubts if doubt.held_by]
        named = any(s.typed in typed for doubt in holds for s in doubt.suspects)
        return Outcome(slip, result.verdict, named=named, holds=len(holds))
    points = result.calibrations[0].points
    own = [point for point in points if point.point == slip.point] or points
    hidden_mk = max(point.hidden_slip_mk for point in own)
    return Outcome(slip, "pass", _error_mk(sound, result), hidden_mk)


def _error_mk(sound, slipped):
    """Return the largest change in the leading R(TPW), or anywhere on a certified curve."""
    now = slipped.calibrations[0]
    then = next(each for each in sound.calibrations if each.basis == now.basis)
    errors_mk = [(now.r_tpw_ohm / then.r_tpw_ohm - 1) / slope(273.16) * 1000]
    for fit in now.certified:
        right = next(each for each in then.fits if each.subrange == fit.subrange)
        ends_k = [273.16, *(T90[point] for point in fit.points)]
        t90_k = np.geomspace(min(ends_k), max(ends_k), 60)
        change = fit.deviation().ratio(t90_k) - right.deviation().ratio(t90_k)
        errors_mk.append(np.abs(change / its90.reference_slope(t90_k)).max() * 1000)
    return float(max(map(abs, errors_mk)))


def outcomes(make, *, sample=None, seed=0):
    """Return the outcome of every slip in one run of a shape, or of a seeded sample of them."""
    rng = random.Random(seed)
    sheet = make(rng, 0.1)
    sound = sheet.result()
    assert sound.verdict == "pass"
    slips = list(slips_in(sheet))
    if sample:  # half of them of the sizes that are hardest to see
        hard = [slip for slip in slips if 5 < slip.size_mk < 150]
        slips = [*rng.sample(slips, sample // 2), *rng.sample(hard, min(len(hard), sample // 2))]
    return [outcome_of(sheet, sound, slip) for slip in slips]


def is_held(result):
    return any(check.status == "repeat" for check in result.checks)


def sound_runs_held(make, count, seed=0):
    """Return how many of `count` sound runs, with 0.4 mK of noise at each point, are held."""
    rng = random.Random(seed)
    return sum(is_held(make(rng, 0.4).result()) for _ in range(count))
