"""A million resistances to T90 by Callendar–Van Dusen, and forty probes in one run.

The bare quadratic is wrong below 0 °C, by up to 2.4 K, but it is the least that any conversion
must do. ptcal takes the same array. rtd-sensor takes one value at a time, and is timed on 5,000.
Times are CPU times.
"""

import tempfile
import time
from pathlib import Path

import mpmath
import numpy as np
import ptcal
from rtd_sensor import pt100

import sprtcal
from sprtcal.cvd import IEC_60751 as IEC
from sprtcal.workflow.labs import make_lab
from tests.benchmarks.bench_certify import write_runs
from tests.benchmarks.harness import Figure
from tests.simulate import SAMPLES

COUNT, PEER_COUNT, EXACT_COUNT, PROBES = 1_000_000, 5_000, 500, 40


def run():
    with tempfile.TemporaryDirectory() as scratch:
        return [*conversion(), *batch(Path(scratch))]


def cpu_s(action):
    start = time.process_time()
    action()
    return time.process_time() - start


def error_mk(ohm, t90_k):
    """Return how far one converted value is from the root, in 40-digit arithmetic."""

    def excess(t):
        return (
            IEC.r0_ohm * (1 + IEC.a * t + IEC.b * t**2 + IEC.c * (t - 100) * t**3 * (t < 0)) - ohm
        )

    with mpmath.workdps(40):
        celsius = mpmath.mpf(t90_k) - mpmath.mpf("273.15")
        return abs(float(mpmath.findroot(excess, celsius) - celsius)) * 1000


def conversion():
    ohm = IEC.resistance(np.random.default_rng(60751).uniform(73.15, 1123.15, COUNT))
    few, terms = ohm[:PEER_COUNT].tolist(), (IEC.r0_ohm, IEC.a, IEC.b, IEC.c)
    actions = (
        lambda: IEC.temperature(ohm),
        lambda: (np.sqrt(IEC.a**2 - 4 * IEC.b * (1 - ohm / IEC.r0_ohm)) - IEC.a) / (2 * IEC.b),
        lambda: ptcal.solve_temp_from_r_cvd_iterative(ohm, *terms),
        lambda: [pt100.resistance_to_celsius(r) for r in few],
    )
    ours, bare, *peers = np.min([list(map(cpu_s, actions)) for _ in range(9)], axis=0)
    detail = f"{ours * 1e3:.1f} ms against {bare * 1e3:.1f} ms"
    yield Figure("time over the bare quadratic", ours / bare, at_most=4, detail=detail)
    for name, peer, count in zip(("ptcal", "rtd-sensor"), peers, (COUNT, PEER_COUNT), strict=True):
        ours_ns, peer_ns = 1e9 * ours / COUNT, 1e9 * peer / count
        detail = f"{ours_ns:.1f} ns against {peer_ns:.0f} ns"
        yield Figure(f"speed per value over {name}'s", peer_ns / ours_ns, at_least=1, detail=detail)
    worst_mk = max(map(error_mk, few[:EXACT_COUNT], IEC.temperature(ohm)[:EXACT_COUNT].tolist()))
    yield Figure("worst error in mK", worst_mk, at_most=0.001, detail="against mpmath")


def write_probes(path, serials):
    """Write the sample run with its first probe's readings under each of `serials`."""
    lines, in_readings = [], False
    for line in (SAMPLES / "pt100_batch.csv").read_text(encoding="utf-8-sig").splitlines():
        cells = line.split(",")
        if line.startswith("Point,Current"):
            in_readings, cells = True, [*cells[:3], *serials]
        elif in_readings := in_readings and bool(line):
            cells = cells[:3] + cells[3:4] * len(serials)
        elif line.startswith("PT-"):
            cells = ["\n".join(serials) if line == "PT-101" else ""]
        lines.append(",".join(cells))
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def batch(scratch):
    lab = scratch / "lab"
    make_lab(lab, "Benchmark lab")

    def certify(paths):
        issued = []
        seconds = cpu_s(lambda: [issued.extend(sprtcal.certify(path, lab)) for path in paths])
        return seconds * PROBES / len(issued)

    def probes(letter, count):
        return write_probes(scratch / f"{letter}.csv", [f"{letter}-{n}" for n in range(count)])

    warm, *sprts = sorted(write_runs(scratch / "sprts", PROBES + 1).iterdir())
    certify([warm, probes("W", 1)])  # so that all the others are further certificates
    together = certify([probes("T", PROBES)])
    apart = {"SPRTs": sprts, "PRTs": [probes(f"S{n}", 1) for n in range(PROBES)]}
    for name, paths in apart.items():
        seconds = certify(paths)
        yield Figure(
            f"{PROBES} probes in one run / {PROBES} further certificates of {name}",
            together / seconds,
            at_most=1,
            detail=f"{together:.1f} s against {seconds:.1f} s",
        )
