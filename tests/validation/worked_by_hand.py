"""The figures of `sprtcal validate`'s worked runs, in 40-digit arithmetic and without sprtcal.

Each function returns its run's figures by their paths in the result.
"""

import csv
import itertools
from typing import NamedTuple

from sprtcal.validation.topics.worked_runs import WORKED
from tests.its90 import exact
from tests.its90.exact import mp
from tests.simulate import POINTS, T90

K_PER_PA = {"Ga": -2.0e-8, "In": 4.9e-8, "Sn": 3.3e-8, "Zn": 4.3e-8, "Al": 7.0e-8, "Ag": 6.0e-8}
LEADING, OTHER = "calibrations/0", "calibrations/1"


def wr(t90_k):
    return (exact.low if t90_k < 273.16 else exact.high)(mp.mpf(t90_k))


def slope(t90_k):
    return mp.diff(exact.low if t90_k <= 273.16 else exact.high, mp.mpf(t90_k))


def mean(values):
    values = list(values)
    return mp.fsum(values) / len(values)


def block(run, name):
    text = (WORKED / f"{run}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.split(f"\n{name}\n")[1].split("\n\n")[0].splitlines()))


def fitted(subrange, pairs):
    """Return the thermometer through (T90, W) pairs; subrange 6 takes Ag last."""
    if subrange == 6:
        below, (t90_k, w) = fitted(7, pairs[:-1]), pairs[-1]
        d = (w - wr(t90_k) - below.delta(w)) / (w - below.ratio(exact.ALUMINIUM_K)) ** 2
        return exact.Thermometer(6, below.coefficients | {"d": d})
    terms = [exact.terms(subrange, w) for _, w in pairs]
    matrix = mp.matrix([list(row.values()) for row in terms])
    solved = mp.lu_solve(matrix, mp.matrix([w - wr(t90_k) for t90_k, w in pairs]))
    return exact.Thermometer(subrange, dict(zip(terms[0], solved, strict=True)))


class Visit(NamedTuple):
    point: str
    shift_k: object  # of the sensor from the point's own temperature
    ohm: tuple  # at zero power, and at 1 mA

    @property
    def t90_k(self):
        return T90[self.point] + self.shift_k

    def r_tpw(self, basis):
        return self.ohm[basis] / (1 + slope(273.16) * self.shift_k)


def on_both_bases(rows, heading, factor=1):
    """Return the least-squares line in I² through the mean at each current, at 0, and R at 1 mA."""
    squares = {"1": 1, "√2": 2, "2": 4}
    means = {
        squares[i]: factor * mean(mp.mpf(row[heading]) for row in rows if row["Current (mA)"] == i)
        for i in {row["Current (mA)"] for row in rows}
    }
    x, y = mean(means), mean(means.values())
    rise = mp.fsum((i - x) * (r - y) for i, r in means.items()) / sum((i - x) ** 2 for i in means)
    return y - rise * x, means[1]


def jjg350_comparison():
    before, after = (mp.mpf(r) * (1 + mp.mpf("2.9e-8") * 25) for r in ("25.412630", "25.412710"))
    r_tpw = (before + after) / 2
    a_k = exact.Thermometer(4, {"a": -1.6e-4, "b": 1.0e-5}).temperature(5.547710 / 25.534100)
    b_k = exact.Thermometer(4, {"a": -1.2e-4, "b": 5.0e-6}).temperature(5.423352 / 24.964800)
    pairs = [((a_k + b_k) / 2, 5.521480 / r_tpw), (234.5210, 21.473660 / r_tpw)]
    sprt = fitted(4, pairs)
    argon, mercury = sprt.ratio(83.8058), sprt.ratio(234.3156)
    heating_mk = mean([25.412695 - 25.412630, (25.412905 - 25.412710) / 3]) / 1e-4
    fit, points = f"{LEADING}/fits/subrange=4/coefficients", f"{LEADING}/points"
    return {
        f"{LEADING}/corrections/0/corrected_ohm": before,
        f"{LEADING}/corrections/3/corrected_ohm": after,
        f"{LEADING}/r_tpw_ohm": r_tpw,
        f"{LEADING}/tpw_range_mk": (after - before) / 1e-4,
        "self_heating_mk": heating_mk,
        "measurements/Ar/references/0/t90_k": a_k,
        "measurements/Ar/references/1/t90_k": b_k,
        f"{points}/Ar/actual_t90_k": pairs[0][0],
        "checks/id=references/value": (b_k - a_k) * 1000,
        f"{points}/Ar/measured_w": pairs[0][1],
        f"{points}/Hg/measured_w": pairs[1][1],
        f"{fit}/a": sprt.coefficients["a"],
        f"{fit}/b": sprt.coefficients["b"],
        f"{points}/Ar/w": argon,
        f"{points}/Hg/w": mercury,
        "changes/Ar/change_mk": (argon - 0.215990) / slope(83.8058) * 1000,
        "changes/TPW/change_mk": (r_tpw - 25.41250) / 1e-4,
    }


def _long_stem_visits():
    cells = {row["Name"]: row for row in block("long_stem_cells", "Standards")}
    rows = [row for row in block("long_stem_cells", "Readings") if not row["Exclude"]]
    for (point, _), group in itertools.groupby(rows, lambda row: (row["Point"], row["Stage"])):
        group = list(group)
        cell = cells[group[0]["Cell"]]
        shift_mk = POINTS[point][1] * float(cell["Depth (cm)"]) / 100
        shift_mk += float(cell["Cell offset (mK)"] or 0)
        if point != "TPW":
            shift_mk += 1000 * K_PER_PA[point] * (float(group[0]["Pressure (Pa)"]) - 101325)
        yield Visit(point, shift_mk / 1000, on_both_bases(group, "Ratio", mp.mpf("25.000123")))


def _deviations(visits, basis):
    """Return each point's visits as (T90, W − Wr), W being over the water point that follows."""
    by_point = {}
    for visit, water in itertools.pairwise(visits):
        if visit.point != "TPW":
            deviation = visit.ohm[basis] / water.r_tpw(basis) - wr(visit.t90_k)
            by_point.setdefault(visit.point, []).append((visit.t90_k, deviation))
    return by_point


def _pairs(deviations, *points):
    means = [map(mean, zip(*deviations[point], strict=True)) for point in points]
    return [(t90_k, wr(t90_k) + deviation) for t90_k, deviation in means]


def long_stem_cells():
    received, annealed, *visits = _long_stem_visits()
    waters = [visit for visit in visits if visit.point == "TPW"]
    by_name = {visit.point: visit for visit in reversed(visits)}
    zinc, indium, at_zinc = by_name["Zn"], by_name["In"], f"{LEADING}/corrections/Zn"
    ohm_per_mk = waters[0].r_tpw(0) * slope(273.16) / 1000
    heating_mk = mean(water.ohm[1] - water.ohm[0] for water in waters) / ohm_per_mk
    shift_mk = (annealed.r_tpw(0) - received.r_tpw(0)) / ohm_per_mk
    zinc_ohm = -zinc.shift_k * 25.5 * slope(692.677)
    figures = {
        f"{at_zinc}/reading_ohm": zinc.ohm[1],
        f"{at_zinc}/self_heating_ohm": zinc.ohm[0] - zinc.ohm[1],
        "measurements/Zn/hydrostatic_mk": 2.7 * 0.18,
        "measurements/Zn/pressure_mk": 4.3e-5 * -1325,
        f"{at_zinc}/hydrostatic_ohm + {at_zinc}/pressure_ohm": zinc_ohm,
        "measurements/In/zero_power_ohm": indium.ohm[0],
        **{f"measurements/{p}/actual_t90_k": by_name[p].t90_k for p in K_PER_PA if p != "Zn"},
        "self_heating_mk": heating_mk,
        "stability/as_received_r_tpw_ohm": received.r_tpw(0),
        "stability/stages/1/shift_mk": shift_mk,
    }
    for basis, path in enumerate((LEADING, OTHER)):
        deviations = _deviations(visits, basis)
        sprt = fitted(6, _pairs(deviations, "Sn", "Zn", "Al", "Ag"))
        ((t90_k, w),), (first, second) = _pairs(deviations, "In"), deviations["Sn"]
        residual_mk = (sprt.temperature(w) - t90_k) * 1000
        figures |= {
            f"{path}/r_tpw_ohm": waters[-1].r_tpw(basis),
            **{f"{path}/points/{p}/w": sprt.ratio(T90[p]) for p in ("Sn", "Zn", "Al", "Ag")},
            f"{path}/points/Sn/spread_mk": abs(first[1] - second[1]) / slope(505.078) * 1000,
            f"{path}/fits/subrange=6/residuals/In/residual_mk": residual_mk,
        }
    return figures


def _capsule_visits():
    rows = block("capsule_cells", "Readings")
    for point, group in itertools.groupby(rows, lambda row: row["Point"]):
        group = list(group)
        depth_cm, kpa = (float(group[0][h] or 0) for h in ("Depth (cm)", "Pressure (kPa)"))
        by_vapour_k = {
            "17K": 17.035 + (kpa - 33.3213) / 13.32,
            "20.3K": 20.27 + (kpa - 101.292) / 30,
        }
        shift_k = by_vapour_k[point] - T90[point] if kpa else POINTS[point][1] * depth_cm / 1e5
        yield Visit(point, shift_k, on_both_bases(group, "Resistance (Ω)"))


def capsule_cells():
    *visits, water = _capsule_visits()
    sprt = fitted(1, [(visit.t90_k, visit.ohm[0] / water.r_tpw(0)) for visit in visits])
    figures = {f"{LEADING}/r_tpw_ohm": water.r_tpw(0)}
    for visit in visits:
        figures[f"{LEADING}/points/{visit.point}/actual_t90_k"] = visit.t90_k
        figures[f"{LEADING}/points/{visit.point}/w"] = sprt.ratio(T90[visit.point])
    return figures


def uncertainty_budget():
    """W = R/R(TPW), so the water point enters times W, and the shared 1 ppm cancels."""
    ohms = {r["Point"]: float(r["Resistance (Ω)"]) for r in block("uncertainty_budget", "Readings")}
    ohm_per_mk = {point: ohms["TPW"] * slope(T90[point]) / 1000 for point in ohms}
    bridge_ohm = 20e-6 / mp.sqrt(6)
    water_ohm = mp.hypot(0.1 * ohm_per_mk["TPW"], bridge_ohm)
    standard_mk = {"TPW": mp.hypot(water_ohm, 1e-6 * ohms["TPW"]) / ohm_per_mk["TPW"]}
    for point, cell_mk, immersion_mk in (("Sn", 0.6, 0.2), ("Zn", 0.9, 0.35)):
        read_ohm = mp.hypot(bridge_ohm, water_ohm * ohms[point] / ohms["TPW"])
        parts_mk = [cell_mk / 2, immersion_mk / mp.sqrt(3), read_ohm / ohm_per_mk[point]]
        standard_mk[point] = mp.norm(parts_mk)
    return {
        f"{LEADING}/points/{point}/{field}_uncertainty_mk": k * u_mk
        for point, u_mk in standard_mk.items()
        for field, k in (("standard", 1), ("expanded", 2))
    }
