"""A cold `certify`, `--help` and a batch, beside the time that the usual libraries take to load."""

import shutil
import tempfile
from pathlib import Path
from random import Random

import openpyxl

from sprtcal.workflow.labs import make_lab
from sprtcal.workflow.reduction import reduce
from tests.benchmarks.commands import python, sprtcal
from tests.benchmarks.harness import Figure, best_times
from tests.simulate import SAMPLES

SAMPLE = SAMPLES / "jjg350_pass.xlsx"
PEER = "import pandas, scipy.optimize, pint, openpyxl, reportlab.platypus"
FEW, BATCH = 20, 200
COLD, TURNS = 7, 5  # how often a cold run and the batch are timed; the best of each counts


def run():
    with tempfile.TemporaryDirectory() as scratch:
        return list(_figures(Path(scratch)))


def write_runs(folder, count):
    """Write the sample workbook `count` times, for thermometers of other serials.

    Each reading moves by up to 0.2 ppm, so that no cache can answer for a run from an earlier one.
    """
    folder.mkdir()
    book, serials = openpyxl.load_workbook(SAMPLE), [result.serial for result in reduce(SAMPLE)]
    cells = [(c, c.value) for sheet in book for row in sheet for c in row if c.value in serials]
    readings, random = [(c, c.value) for c in book["Readings"]["D"][1:]], Random(350)
    for n in range(count):
        for cell, serial in cells:
            cell.value = f"{serial}-{n}"
        for cell, ohm in readings:
            cell.value = round(ohm * (1 + random.uniform(-2e-7, 2e-7)), 9)
        book.save(folder / f"{n:03d}.xlsx")
    return folder


def _figures(scratch):
    make_lab(scratch / "new", "Benchmark lab")
    copies = [
        shutil.copytree(scratch / "new", scratch / f"lab{n}") for n in range(COLD + 1 + TURNS)
    ]
    labs = iter(copies)
    peer_s, cold_s, help_s = best_times(
        lambda: python(PEER),
        lambda: sprtcal("certify", SAMPLE, "--lab", next(labs)),
        lambda: sprtcal("--help"),
        repeats=COLD,
    )
    for name, own_s, most in (("cold certify", cold_s, 1), ("--help", help_s, 0.2)):
        detail = f"{own_s:.3f} s, imports {peer_s:.3f} s"
        yield Figure(f"{name} / the imports", own_s / peer_s, at_most=most, detail=detail)
    few = sprtcal("certify", write_runs(scratch / "few", FEW), "--lab", next(labs))
    runs = write_runs(scratch / "batch", BATCH)
    batches = [sprtcal("certify", runs, "--lab", lab) for lab in labs]
    issued = len(list(copies[-1].glob("certificates/*.pdf")))
    further_s = sorted((each.seconds - cold_s) / (issued - issued // BATCH) for each in batches)
    yield Figure(
        f"each further certificate in a batch of {BATCH} runs / a cold one",
        further_s[0] / cold_s,
        at_most=0.2,
        detail=f"{further_s[0] * 1000:.0f} to {further_s[-1] * 1000:.0f} ms each, {issued} issued",
    )
    peak_mb = max(each.peak_mb for each in batches)
    yield Figure(
        f"peak memory, {BATCH} runs / {FEW}",
        peak_mb / few.peak_mb,
        at_most=1.1,
        detail=f"{peak_mb:.0f} MB, {few.peak_mb:.0f} MB",
    )
