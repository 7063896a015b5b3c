"""A log of a million rows through `convert`, against only reading and writing it with pandas."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from sprtcal.lab.log_layouts import LogLayout
from sprtcal.lab.model import Lab
from sprtcal.workflow.use.convert import convert_log
from sprtcal.workflow.use.sources import open_source
from tests.benchmarks.harness import Figure, best_times
from tests.simulate import RUNS

ROWS = 1_000_000


def run():
    source = open_source(str(RUNS / "uncertainty.csv"), Lab())
    ohms = np.random.default_rng(1).uniform(26, 65, ROWS)
    rows = (f"2026-03-02 10:00:00,{n:07d},{ohm:.7f}\n" for n, ohm in enumerate(ohms.tolist()))
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "log.csv"
        log.write_text("Time,Sample,R (ohm)\n" + "".join(rows), encoding="utf-8")

        def with_pandas():
            frame = pd.read_csv(log, dtype={"Sample": str})
            frame.assign(t=frame["R (ohm)"] * 9.9, u=1.2).to_csv(index=False)

        ours, theirs = best_times(
            lambda: convert_log(source, log.name, log.read_bytes(), LogLayout(column="R")).text(),
            with_pandas,
        )
    detail = f"{ours:.1f} s against {theirs:.1f} s"
    return [
        Figure("Log of 10⁶ rows / pandas in and out", ours / theirs, at_most=1.5, detail=detail)
    ]
