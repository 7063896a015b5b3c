"""The argon plasma against Cantera's equilibrium, which has only one ionisation to solve."""

import cantera
import numpy as np

from sprtcal.properties import argon
from tests.benchmarks.harness import Figure, best_times
from tests.benchmarks.providers import every_property, memory_figure


def conditions(count):
    generator = np.random.default_rng(0)
    return generator.uniform(1000, 25000, count), 101325 * 10 ** generator.uniform(-4, 2, count)


def run():
    temperature_k, pressure_pa = conditions(100_000)
    known = cantera.Species.list_from_file("nasa_gas.yaml")
    species = [one for one in known if one.name in ("Ar", "Ar+", "Electron")]
    gas = cantera.Solution(thermo="ideal-gas", species=species)
    cantera.suppress_thermo_warnings()  # its fits end at 6000 K

    def equilibrate():
        for t, p in zip(temperature_k.tolist(), pressure_pa.tolist(), strict=True):
            gas.TPX = t, p, "Ar:1"
            gas.equilibrate("TP")

    peer, ours = best_times(
        equilibrate, lambda: every_property(argon.state(temperature_k, pressure_pa))
    )
    return [
        Figure(
            "every property of 100,000 states, times as fast as Cantera's equilibrium",
            peer / ours,
            at_least=8,
            detail=f"{ours:.3f} s against {peer:.2f} s",
        ),
        memory_figure(lambda count: argon.state(*conditions(count))),
    ]
