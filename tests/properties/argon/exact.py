"""Baum and Cann's model once more: one state at a time, in mpmath, with its own root finder."""

from itertools import accumulate

from mpmath import mp, mpf

from sprtcal.properties.argon._equilibrium import stages

IONISATION_K = [mpf(energy) * 1.4388 for energy in (127109.9, 222820, 329965.8, 482400)]


@mp.workdps(25)
def exact_state(temperature_k, pressure_atm):
    """Return X of the six species, the enthalpy in J/kg and the entropy in J/(kg K)."""
    t, p = mpf(temperature_k), mpf(pressure_atm)
    shells, previous = [3] * 5, None
    while shells != previous:
        q, internal = zip(*map(level_sums, stages(), shells, [t] * 5), strict=True)
        x = electron_fraction(t, p, q)
        bound = [int(1.340 * ((z + 1) ** 2 * t / (x * p)) ** 0.133) for z in range(5)]
        previous, shells = shells, list(map(max, shells, bound))
    ions = amounts(t, p, q, x)
    electrons, b = x / (1 - x), 2.5 * mp.log(t) - mp.log(p)
    h = electrons * (2.5 - lowering(t, p, x))
    s = electrons * (-11.73399 + b - mp.log(x))
    for z, amount in enumerate(ions):
        h += amount * (2.5 + internal[z] + sum(IONISATION_K[:z]) / t)
        s += amount * (4.36650 + b + mp.log(q[z]) + internal[z] - mp.log(amount * (1 - x)))
    return [*map(float, ions), float(electrons)], float(208.16 * t * h), float(208.16 * s)


def level_sums(stage, last_shell, t):
    bound = stage.shell <= last_shell
    energies = [mpf(energy) / t for energy in stage.energy_k[bound]]
    weights = [mp.exp(-y) * g for g, y in zip(stage.degeneracy[bound], energies, strict=True)]
    return sum(weights), mp.fdot(weights, energies) / sum(weights)


def lowering(t, p, x):
    return 1.50e5 / t * mp.cbrt(x * p / t)


def amounts(t, p, q, x):
    shared = 6.5805e-7 * t**2.5 / (x * p) * mp.exp(lowering(t, p, x) * (4 - x) / 3)
    ratios = [shared * q[z + 1] / q[z] * mp.exp(-IONISATION_K[z] / t) for z in range(4)]
    relative = list(accumulate(ratios, lambda a, b: a * b, initial=mpf(1)))
    return [amount / sum(relative) for amount in relative]


def electron_fraction(t, p, q):
    def excess_charge(u):
        electrons = mp.fdot(range(5), amounts(t, p, q, mp.exp(u)))
        return mp.log(electrons / (1 + electrons)) - u

    return mp.exp(mp.findroot(excess_charge, (-3, -2)))
