"""The slip study: every single slip in a simulated run of each shape, and sound runs beside them.

`python -m tests.benchmarks.bench_slips [SAMPLE [SEED]]` prints the table that the manual gives.
"""

import sys
from collections import Counter

from tests.benchmarks import slips
from tests.benchmarks.harness import Figure

SOUND_RUNS = 100  # of each shape
GROSS_MK = 75


def figures_of(found):
    """Return the worst error certified, the largest slip failed, and error over hidden slip."""
    passed = [each for each in found if each.verdict == "pass"]
    failed = [each.slip.size_mk for each in found if each.verdict == "fail"]
    return (
        max((each.error_mk for each in passed), default=0),
        max(failed, default=0),
        max((each.error_mk / each.hidden_mk for each in passed), default=0),
    )


def run():
    found = [each for make in slips.SHAPES.values() for each in slips.outcomes(make)]
    worst_mk, failed_mk, over_hidden = figures_of(found)
    held = sum(slips.sound_runs_held(make, SOUND_RUNS) for make in slips.SHAPES.values())
    sound = SOUND_RUNS * len(slips.SHAPES)
    return [
        Figure("worst slip certified, mK", worst_mk, at_most=40, detail=f"of {len(found)} slips"),
        Figure("largest slip that fails a thermometer, mK", failed_mk, at_most=GROSS_MK),
        Figure("error certified, over hidden_slip_mk", over_hidden, at_most=2),
        Figure("sound runs held, %", 100 * held / sound, at_most=0.99, detail=f"{held} of {sound}"),
    ]


def _print_table(sample=None, seed=0):
    for name, make in (slips.SHAPES | {"In alone, one current": slips.IN_ALONE}).items():
        found = slips.outcomes(make, sample=sample, seed=seed)
        endings = Counter(each.verdict for each in found)
        worst_mk, failed_mk, over_hidden = figures_of(found)
        count = min(sample or SOUND_RUNS, SOUND_RUNS)
        print(
            f"{name}: {len(found)} slips, {dict(endings)}, {sum(e.named for e in found)} named,",
            f"{sum(e.holds > 1 for e in found)} with several messages,",
            f"worst certified {worst_mk:.1f} mK,",
            f"largest failed {failed_mk:.1f} mK, {over_hidden:.2f} of the hidden slip;",
            f"{slips.sound_runs_held(make, count, seed)} of {count} sound runs held",
            flush=True,
        )


if __name__ == "__main__":
    _print_table(*map(int, sys.argv[1:]))
