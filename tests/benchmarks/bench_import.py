"""Importing ten years of 1,000 thermometers, and `certify` afterwards beside an empty lab."""

import random
import tempfile
import time
from pathlib import Path

from sprtcal.errors import InputError
from sprtcal.workflow.assurance.importing import import_table
from tests.benchmarks.commands import sprtcal
from tests.benchmarks.growth import against_empty
from tests.benchmarks.harness import Figure
from tests.simulate import T90, Sprt
from tests.workflow.assurance.weeks import run_of
from tests.workflow.desk import Desk

THERMOMETERS, YEARS, REPEATS = 1000, range(2016, 2026), 7
POINTS, BAD_EVERY = ("Hg", "Ga", "Sn", "Zn"), 50
HEAD = "Serial,Customer,Date,Certificate number,Interval,Point,Value,Uncertainty (mK),k"


def run():
    return list(_figures())


def _rows():
    rng, sprt = random.Random(1), Sprt()
    values = {"TPW": sprt.r_tpw_ohm} | {point: sprt.w(T90[point]) for point in POINTS}
    for year in YEARS:
        for n in range(THERMOMETERS):
            head = f"S-{n},Owner {n % 90},{year}-{n % 12 + 1:02}-{n % 28 + 1:02},C{year}-{n},12"
            for point, value in values.items():
                yield f"{head},{point},{value * rng.gauss(1, 1e-7):.8f},0.5,2"


def _figures():
    with tempfile.TemporaryDirectory() as name:
        scratch, rows = Path(name), list(_rows())
        full, table = Desk(scratch / "full"), scratch / "history.csv"
        yield _bad_cells(full, rows)
        table.write_text("\n".join([HEAD, *rows]), encoding="utf-8")
        for title in ("import", "import again"):
            start = time.perf_counter()
            sprtcal("import", table, "--lab", full.folder)
            seconds = time.perf_counter() - start
            assert len(full.entries()) == THERMOMETERS * len(YEARS)
            yield Figure(f"{title}, s", seconds, 30, detail=f"{len(rows)} rows")
        errors = dict.fromkeys(POINTS, 0.0)
        runs = [scratch / f"run{n}.csv" for n in range(2 * REPEATS)]
        for n, path in enumerate(runs):
            path.write_bytes(run_of(1, customer=errors, serial=f"S-{n}"))
        empty = [Desk(scratch / f"empty{n}").folder for n in range(2 * REPEATS)]
        yield from against_empty("imported", runs, empty, full.folder)


def _bad_cells(desk, rows):
    spoilt = [r if n % BAD_EVERY else r.replace(",0.5,2", "x,0.5,2") for n, r in enumerate(rows)]
    wanted, named = {f"G{n + 2}" for n in range(0, len(rows), BAD_EVERY)}, set()
    try:
        import_table("\n".join([HEAD, *spoilt]).encode(), "bad.csv", desk.lab)
    except InputError as error:
        named = {problem.location.cell for problem in error.problems}
    faults = len(wanted ^ named) + len(desk.entries())
    return Figure("bad cells missed, and records kept", faults, 0, detail=f"of {len(wanted)}")
