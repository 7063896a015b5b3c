"""Potassium vapour, which has no Python peer, against CoolProp's steam."""

import numpy as np
from CoolProp.CoolProp import PropsSI

from sprtcal.properties import potassium
from tests.benchmarks.harness import Figure, best_times
from tests.benchmarks.providers import every_property, memory_figure


def conditions(count):
    generator = np.random.default_rng(0)
    temperature_k = generator.uniform(1033.15, 1658.15, count)
    return temperature_k, generator.uniform(20265, potassium.saturation(temperature_k).pressure_pa)


def run():
    temperature_k, pressure_pa = conditions(100_000)
    steam_k = temperature_k - 500  # superheated at every one of the pressures
    peer, ours = best_times(
        lambda: PropsSI("H", "T", steam_k, "P", pressure_pa, "Water"),
        lambda: every_property(potassium.state(temperature_k, pressure_pa)),
    )
    return [
        Figure(
            "every property of 100,000 states, as a share of CoolProp's time for steam enthalpies",
            ours / peer,
            at_most=1,
            detail=f"{ours:.3f} s against {peer:.2f} s",
        ),
        memory_figure(lambda count: potassium.state(*conditions(count))),
    ]
