"""Long timed logs: from file to verdict against pandas' load, and a study of simulated plateaus."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import sprtcal
from sprtcal.sheets.limits import MOST_ROWS
from tests.benchmarks import commands
from tests.benchmarks.harness import Figure, best_times
from tests.simulate import Sprt, check
from tests.simulate_logs import Bridge, cooling, error_mk, freeze, random_run, run_file

READINGS = 205_000
RUNS = 300


def long_run(readings):
    """Return two freezes among three water points, read once a second."""
    rng, hours = np.random.default_rng(1), (readings // 5 - 0.5) / 3600
    shapes = [
        ("TPW", cooling()),
        ("Zn", freeze()),
        ("TPW", cooling()),
        ("Sn", freeze()),
        ("TPW", cooling()),
    ]
    logs = (
        Bridge(interval_s=1).log(rng, Sprt(), point, shape, hours, n * np.ceil(hours))
        for n, (point, shape) in enumerate(shapes)
    )
    rounding = {"Current (mA)": 3, "Resistance (ohm)": 8}
    plain = (log.drop(columns="Thermometer").round(rounding) for log in logs)
    return run_file(*plain)


def measured(readings, folder):
    path = Path(folder) / f"{readings}.csv"
    path.write_bytes(long_run(readings))

    def reduced():
        assert sprtcal.reduce(path)[0].verdict == "pass"

    theirs_s, ours_s = best_times(
        lambda: pd.read_csv(path, skiprows=1, parse_dates=["Time"]), reduced
    )
    return ours_s, theirs_s, commands.sprtcal("reduce", path).peak_mb


def speed():
    most = MOST_ROWS - 5
    with tempfile.TemporaryDirectory() as folder:
        ours_s, theirs_s, peak_mb = measured(READINGS, folder)
        most_s, their_most_s, most_mb = measured(most, folder)
    more = most / READINGS
    return [
        Figure(
            "205,000 readings / pandas' load",
            ours_s / theirs_s,
            10,
            detail=f"{ours_s:.2f} s against {theirs_s:.3f} s",
        ),
        Figure("peak MB of the command", peak_mb, 300),
        Figure(
            "time for each of 10⁶ rows / that",
            most_s / ours_s / more,
            1.3,
            detail=f"{most_s:.2f} s against pandas' {their_most_s:.2f} s",
        ),
        Figure(
            "memory for each of 10⁶ rows / that",
            most_mb / peak_mb / more,
            1.1,
            detail=f"{most_mb:.0f} MB",
        ),
    ]


def study():
    rows = []
    for point, sprt, result in map(random_run, range(RUNS)):
        heating = [m.self_heating_mk for m in result.measurements if m.self_heating_mk]
        rows.append(
            {
                "error": abs(error_mk(result, point, sprt)),
                "expanded": result.calibrations[0].point(point).expanded_uncertainty_mk,
                "heating": max((abs(mk / sprt.heating_mk - 1) for mk in heating), default=0),
                "warnings": len(result.warnings),
                "held": check(result, "plausibility").status == "repeat",
            }
        )
    found = pd.DataFrame(rows)
    medians = f"median error {found.error.median():.3f} mK, U {found.expanded.median():.3f} mK"
    return [
        Figure("worst error in W, mK", found.error.max(), 0.15, detail=medians),
        Figure("worst error in self-heating, %", 100 * found.heating.max(), 5),
        Figure("most warnings", found.warnings.max(), 5),
        Figure("runs held", found.held.sum(), 0),
        Figure(
            "runs whose U covers the error, %",
            100 * (found.error <= found.expanded).mean(),
            at_least=90,
        ),
    ]


def run():
    return [*speed(), *study()]
