"""`certify` in a lab with ten years of weekly checks at five points, beside an empty one."""

import random
import tempfile
from pathlib import Path

from tests.benchmarks.growth import against_empty
from tests.workflow.assurance.weeks import record_weeks, run_of
from tests.workflow.desk import Desk

WEEKS, POINTS, REPEATS = 520, ("Hg", "Ga", "Sn", "Zn"), 7


def run():
    return list(_figures())


def _figures():
    with tempfile.TemporaryDirectory() as name:
        scratch, rng = Path(name), random.Random(1)
        full = Desk(scratch / "full")
        record_weeks(full, WEEKS, POINTS)
        runs = []
        for n in range(2 * REPEATS):
            errors = {point: rng.gauss(0, 0.03) for point in POINTS}
            runs.append(scratch / f"run{n}.csv")
            runs[-1].write_bytes(run_of(WEEKS + n, errors, errors, serial=f"S-{n}"))
        empty = [Desk(scratch / f"empty{n}").folder for n in range(2 * REPEATS)]
        yield from against_empty(f"{WEEKS} checks", runs, empty, full.folder)
