"""Simulated weekly runs: a check thermometer, and perhaps a customer's, in the same cells."""

import datetime as dt
import random

from tests.simulate import Sprt, run_csv

CHECK, FIRST_DAY = Sprt("K-1", 25.4, a=-1.3e-4), dt.date(2026, 1, 5)


def day(week):
    return FIRST_DAY + dt.timedelta(days=round(7 * week))


def visits(sprt, errors_mk, cell=""):
    """Return a water point and then each point, with its cell so much warmer than it should be."""
    water = sprt.in_cell("TPW", warmer_mk=errors_mk.get("TPW", 0.0))
    rows = list(water)
    for point, mk in errors_mk.items():
        if point != "TPW":
            rows += sprt.in_cell(point, warmer_mk=mk, Cell=cell) + water
    return rows


def run_of(week, check=None, customer=None, *, serial="S-1", cell="", rows=(), **blocks):
    """`check` and `customer` give each cell's error in mK; `rows` are further readings."""
    readings = [*(visits(CHECK, check, cell) if check else ()), *rows]
    roles = [{"Serial": CHECK.serial, "Role": "check"}] if readings else []
    if customer:
        readings += visits(Sprt(serial), customer, cell)
        roles.append({"Serial": serial, "Role": "test", "Customer": f"Owner of {serial}"})
    details = {"Date": day(week).isoformat(), "Operator": "Technician A"}
    return run_csv(readings, details, Thermometers=roles, **blocks)


def record_weeks(desk, count=12, points=("Ga",), cell=""):
    """Record checks with 0.1 mK of scatter, in weeks 0 to `count` − 1."""
    rng = random.Random(15)
    for week in range(count):
        desk.outcomes(run_of(week, {point: rng.gauss(0, 0.1) for point in points}, cell=cell))


def customer_of(desk, data):
    return next(result for result in desk.reduced(data).results if result.role == "test")


def holds(result):
    return [check.point for check in result.checks if check.id == "control" and check.holds_up]
