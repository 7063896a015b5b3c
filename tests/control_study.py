"""How often the charts hold a run, in simulation. `python -m tests.control_study` prints it all.

Each lab has twelve earlier weekly checks. Every value has 0.1 mK of normal scatter.
"""

import datetime as dt
import random
from statistics import fmean, median

from sprtcal.lab.control import ControlSettings
from sprtcal.reduction.control.chart import step
from sprtcal.reduction.control.model import ChartMemory, ChartName, CheckValue
from tests.simulate import T90, slope, wr

SCATTER_MK, EARLIER, FIRST_DAY = 0.1, 12, dt.date(2026, 1, 5)
SLOPES = {point: slope(T90[point] + (point == "TPW")) for point in T90}


def value_at(point, week, mk, **more):
    size = 25.5 if point == "TPW" else 1
    return CheckValue(
        chart=ChartName(serial="K-1", point=point),
        date=FIRST_DAY + dt.timedelta(weeks=week),
        value=size * (wr(T90[point]) + SLOPES[point] * mk / 1000),
        **more,
    )


def chart_of(point, changes_mk, settings=None):
    """Return the states of weekly values that lie so far from the true one, and the memory."""
    memory, states = ChartMemory(), []
    for week, mk in enumerate(changes_mk):
        memory, state = step(memory, value_at(point, week, mk), settings or ControlSettings())
        states.append(state)
    return states, memory


def held(rng, point, errors_mk, drift_mk=0.0):
    """Return whether each run after the earlier ones is held."""
    true_mk = [mk + n * drift_mk for n, mk in enumerate([0.0] * EARLIER + list(errors_mk))]
    states, _ = chart_of(point, [rng.gauss(mk, SCATTER_MK) for mk in true_mk])
    return [not state.in_control for state in states[EARLIER:]]


def sound_share(labs, points, drift_mk=0.0, runs=40):
    rng = random.Random(15)
    charts = (
        [held(rng, point, [0] * runs, drift_mk * (point == "TPW")) for point in points]
        for _ in range(labs)
    )
    return fmean(any(run) for lab in charts for run in zip(*lab, strict=True))


def step_share(labs, point, mk=1.5):
    """Return the share of labs in which the first run and the next are both held."""
    rng = random.Random(16)
    return fmean(all(held(rng, point, [mk, mk])) for _ in range(labs))


def first_holds(labs, point, creep_mk, runs=40):
    """Return the run at which each lab's creep is first held; `runs` + 1 if it never is."""
    rng, errors = random.Random(17), [creep_mk * n for n in range(1, runs + 1)]
    return [[*held(rng, point, errors), True].index(True) + 1 for _ in range(labs)]


if __name__ == "__main__":
    for points in (
        ["Zn"],
        ["TPW", "Zn"],
        ["TPW", "Sn", "Zn"],
        ["Ar", "Hg", "TPW", "Sn", "Zn", "Al"],
    ):
        print(f"sound runs held, {points}: {sound_share(500, points):.2%}")
    for drift in (0.0, 0.05, 0.2):
        print(f"sound, TPW drifting {drift} mK a run: {sound_share(500, ['TPW'], drift):.2%}")
    for point in ("Zn", "TPW"):
        print(f"1.5 mK off, held twice, {point}: {step_share(500, point):.2%}")
        for creep in (0.25, 0.02):
            runs = first_holds(500, point, creep)
            by_sixth = fmean(run <= 6 for run in runs)
            print(
                f"creep {creep}, {point}: median {median(runs)}, last {max(runs)}, {by_sixth:.1%}"
            )
