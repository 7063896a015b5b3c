"""Wet bulbs against PsychroLib with numba and against CoolProp, and the memory of a million."""

import tracemalloc

import numba  # noqa: F401  Without it PsychroLib is 50 times slower, and no peer.
import numpy as np
import psychrolib
from CoolProp.HumidAirProp import HAPropsSI

from sprtcal.properties import moist_air
from tests.benchmarks.harness import Figure, best_times

PROPERTIES = [name for name in dir(moist_air.State) if not name.startswith("_")]


def weather(count):
    random = np.random.default_rng(1)
    return random.uniform(-10, 45, count), random.uniform(0.05, 1, count), np.full(count, 101325.0)


def state(t_c, phi, p_pa, model):
    return moist_air.state(
        temperature=t_c + 273.15, relative_humidity=phi, pressure=p_pa, model=model
    )


def race(name, model, peer, at_least, repeats):
    air, answers = weather(100_000), {}
    peer(*weather(2))  # numba compiles
    ours_s, peer_s = best_times(
        lambda: answers.update(ours=state(*air, model).wet_bulb_k - 273.15),
        lambda: answers.update(peer=peer(*air)),
        repeats=repeats,
    )
    one_root = np.abs(answers["ours"]) > 1  # nearer to 0 °C the peers may take the ice bulb
    gap_k = np.abs(answers["ours"] - answers["peer"])[one_root].max()
    detail = f"{ours_s:.3f} s against {peer_s:.3f} s"
    return [
        Figure(
            f"100,000 wet bulbs, {model}, times as fast as {name}",
            peer_s / ours_s,
            at_least=at_least,
            detail=detail,
        ),
        Figure(f"largest difference from {name}, K", gap_k, at_most=0.001),
    ]


def megabytes_for_a_million():
    tracemalloc.start()
    air = state(*weather(1_000_000), "real")
    kept = [getattr(air, name) for name in PROPERTIES]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    name = f"a million real-gas states with all {len(kept)} properties, peak MB allocated"
    return Figure(name, peak / 1e6, at_most=1000)


def coolprop(t_c, phi, p_pa):
    return HAPropsSI("B", "T", t_c + 273.15, "R", phi, "P", p_pa) - 273.15


def run():
    psychrolib.SetUnitSystem(psychrolib.SI)
    return [
        *race("PsychroLib with numba", "ideal", psychrolib.GetTWetBulbFromRelHum, 1.5, repeats=7),
        *race("CoolProp", "real", coolprop, 10, repeats=2),
        megabytes_for_a_million(),
    ]
