"""A cold `certify`, `--help` and a batch, beside the time that the usual libraries take to load."""

import shutil
import tempfile
from pathlib import Path
from random import Random
from statistics import fmean

import openpyxl

from sprtcal.workflow.labs import make_lab
from sprtcal.workflow.reduction import reduce
from tests.benchmarks.commands import python, sprtcal
from tests.benchmarks.harness import Figure, best_times
from tests.simulate import SAMPLES

SAMPLE = SAMPLES / "jjg350_pass.xlsx"
PEER = "import pandas, scipy.optimize, pint, openpyxl, reportlab.platypus"
FEW, BATCH = 20, 200
COLD, TURNS = 7, 5  # cold runs at a time, and batches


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
    labs = []

    def certify(runs):
        labs.append(shutil.copytree(scratch / "new", scratch / f"lab{len(labs)}"))
        return sprtcal("certify", runs, "--lab", labs[-1])

    cold = []
    peer_s, _, help_s = best_times(
        lambda: python(PEER),
        lambda: cold.append(certify(SAMPLE).seconds),
        lambda: sprtcal("--help"),
        repeats=COLD,
    )
    for name, own_s, most in (("cold certify", min(cold), 1), ("--help", help_s, 0.2)):
        detail = f"{own_s:.3f} s, imports {peer_s:.3f} s"
        yield Figure(f"{name} / the imports", own_s / peer_s, at_most=most, detail=detail)
    few, runs = certify(write_runs(scratch / "few", FEW)), write_runs(scratch / "batch", BATCH)
    # A batch is too long to slip between a shared machine's slow spells, as the best of several
    # cold runs does. So the two take turns, and their means are compared.
    batches = []
    for _ in range(TURNS):
        batches.append(certify(runs))
        issued = len(list(labs[-1].glob("certificates/*.pdf")))
        cold += [certify(SAMPLE).seconds for _ in range(COLD)]
    cold_s = fmean(cold)
    further_s = (fmean(each.seconds for each in batches) - cold_s) / (issued - issued // BATCH)
    yield Figure(
        f"each further certificate in a batch of {BATCH} runs / a cold one",
        further_s / cold_s,
        at_most=0.2,
        detail=f"{further_s * 1000:.0f} ms each against {cold_s * 1000:.0f} ms, {issued} issued",
    )
    peak_mb = max(each.peak_mb for each in batches)
    yield Figure(
        f"peak memory, {BATCH} runs / {FEW}",
        peak_mb / few.peak_mb,
        at_most=1.1,
        detail=f"{peak_mb:.0f} MB, {few.peak_mb:.0f} MB",
    )
