"""Shared by the benchmarks. Each is a module `bench_*.py` with `run() -> list[Figure]`."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """One measured ratio or size, beside its target."""

    name: str
    value: float
    at_most: float | None = None
    at_least: float | None = None
    detail: str = ""  # the raw times behind a ratio

    @property
    def met(self):
        too_high = self.at_most is not None and self.value > self.at_most
        too_low = self.at_least is not None and self.value < self.at_least
        return not (too_high or too_low)


def best_times(*actions, repeats=3):
    """Return each action's shortest time in seconds; they take turns, to meet the same load."""
    times = [[] for _ in actions]
    for _ in range(repeats):
        for action, record in zip(actions, times, strict=True):
            start = time.perf_counter()
            action()
            record.append(time.perf_counter() - start)
    return [min(record) for record in times]
