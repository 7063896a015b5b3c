"""100,000 simulated readings are reduced, against the time pandas takes only to load them."""

import io
import random
import tempfile
from pathlib import Path

import pandas as pd

from sprtcal.lab.model import Lab
from sprtcal.workflow.reduction import reduce_data
from tests.benchmarks.commands import sprtcal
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
        row[column] = round(noise.gauss(row[column], NOISE_OHM), 11)  # so that few repeat
    return [header, *log]


def reduced(data):
    (result,) = reduce_data(data, "log", Lab()).results
    assert result.verdict == "pass"


def peak_mb(data, name):
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / name).write_bytes(data)
        return sprtcal("reduce", Path(folder) / name).peak_mb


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
        Figure("peak MB of the command, from xlsx", peak_mb(xlsx, "log.xlsx"), 500),
        Figure("peak MB of the command, from CSV", peak_mb(csv, "log.csv"), 500),
    ]
