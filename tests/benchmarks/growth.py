"""What a full ledger adds to the time of `certify`."""

from sprtcal import certify
from tests.benchmarks.commands import sprtcal
from tests.benchmarks.harness import Figure, best_times


def against_empty(title, runs, empty_labs, full_lab):
    """Yield the ratios, cold and warm. Each run is certified in an empty lab and the full one."""
    runs, empty_labs, repeats = list(runs), list(empty_labs), len(runs) // 2
    ways = {"cold": lambda run, lab: sprtcal("certify", run, "--lab", lab), "warm": certify}
    for name, way in ways.items():
        empty_s, full_s = best_times(
            lambda way=way: way(runs[0], empty_labs.pop()),
            lambda way=way: way(runs.pop(0), full_lab),
            repeats=repeats,
        )
        detail = f"{full_s:.3f} s, {empty_s:.3f} s"
        yield Figure(f"{name} certify, {title} / empty", full_s / empty_s, 1.2, detail=detail)
