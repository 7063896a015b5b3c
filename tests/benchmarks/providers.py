"""Shared by the benchmarks of argon and potassium."""

import tracemalloc

from tests.benchmarks.harness import Figure


def every_property(state):
    """Return all the public properties of a state, so that none is left uncomputed."""
    return [getattr(state, name) for name in dir(state) if not name.startswith("_")]


def memory_figure(make_state):
    """Return the most memory held while making a million states and keeping every property."""
    tracemalloc.start()
    every_property(make_state(1_000_000))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return Figure("peak GB allocated for every property of a million states", peak / 1e9, at_most=1)
