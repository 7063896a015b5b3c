"""How often the diagnostics catch a wrong point in simulated runs, and how often they cry wolf.

The suite runs a few of each case. For all:
`python -m tests.reduction.diagnostics.test_diagnostics_study`.
"""

import math

import numpy as np
import pytest

from tests.reduction.uncertainty.runs import Row, Visit, reduced, with_water

ERRORS_MK = {"none": 0, "Ga": 3, "In": 3, "Sn": 3, "Zn": 10}
NOISE_MK = 0.1  # of a zero-power measurement: √5 times that of each of its two readings
BUDGETS = {"no budget": (), "a budget of the noise": (Row("all", "Noise", NOISE_MK),)}
SEQUENCE = with_water("Zn", "Sn", "In", "Ga")


def simulated_warnings(case, seed, budget):
    generator = np.random.default_rng([list(ERRORS_MK).index(case), seed])
    error_mk = ERRORS_MK[case] * generator.choice([-1, 1])
    noise_mk = generator.normal(0, NOISE_MK / math.sqrt(5), (len(SEQUENCE), 2)).tolist()
    sequence = [
        Visit(
            visit.point,
            error_mk=2 * low - high + (float(error_mk) if visit.point == case else 0),
            heating_mk=1 + high - low,
        )
        for visit, (low, high) in zip(SEQUENCE, noise_mk, strict=True)
    ]
    return reduced(sequence, budget).warnings


def counts(case, runs, budget=()):
    """Return how many runs have any warning, and how many name the wrong point as a cause."""
    found = [simulated_warnings(case, seed, budget) for seed in range(runs)]
    named = [
        any(f"each reading at {case} " in each.message for each in warnings) for warnings in found
    ]
    return sum(map(bool, found)), sum(named)


@pytest.mark.parametrize("case", ["Ga", "In", "Sn", "Zn"])
def test_a_wrong_point_is_flagged_and_named(case):
    flagged, named = counts(case, 20)
    assert flagged >= named >= 0.95 * 20


def test_clean_runs_are_seldom_flagged():
    assert counts("none", 50)[0] <= 0.02 * 50


if __name__ == "__main__":
    for label, rows in BUDGETS.items():
        for name, size_mk in ERRORS_MK.items():
            flagged, named = counts(name, 200, rows)
            print(f"{label}, {name} ±{size_mk} mK: {flagged} flagged, {named} named, of 200")
