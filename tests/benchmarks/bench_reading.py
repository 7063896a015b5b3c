"""100,000 simulated readings are reduced, against the time pandas takes only to load them."""

import io
import random
import tracemalloc

import pandas as pd

from sprtcal.lab.model import Lab
from sprtcal.workflow.reduction import reduce_data
from tests.benchmarks.harness import Figure, best_times
from tests.runs.files import example_blocks, workbook

READINGS = 100_000
NOISE_OHM = 2e-6


def long_log():
    """Return the long-stem example with each reading repeated, as pasted in from a bridge."""
    noise = random.Random(1)
    header, *rows = example_blocks("long_stem")["Readings"]
    column = header.index("Resistance (ohm)")
    log = [list(rows[index * len(rows) // READINGS]) for index in range(READINGS)]
    for row in log:
        row[column] = round(noise.gauss(row[column], NOISE_OHM), 8)
    return [header, *log]


def reduced(data):
    (result,) = reduce_data(data, "log", Lab()).results
    assert result.verdict == "pass"


def peak_mb(data):
    tracemalloc.start()
    try:
        reduced(data)
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def run():
    rows = long_log()
    xlsx = workbook({"Readings": rows})
    csv = "\n".join(",".join(map(str, row)) for row in rows).encode()
    pandas_s, xlsx_s, csv_s = best_times(
        lambda: pd.read_excel(io.BytesIO(xlsx), engine="openpyxl"),
        lambda: reduced(xlsx),
        lambda: reduced(csv),
    )
    peer = f"against {pandas_s:.2f} s"
    return [
        Figure("from xlsx / pandas' load", xlsx_s / pandas_s, 1.5, detail=f"{xlsx_s:.2f} s {peer}"),
        Figure("from CSV / pandas' load", csv_s / pandas_s, 0.5, detail=f"{csv_s:.2f} s {peer}"),
        Figure("MB allocated at the peak, from xlsx", peak_mb(xlsx), 500),
        Figure("MB allocated at the peak, from CSV", peak_mb(csv), 500),
    ]
