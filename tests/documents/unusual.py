"""Simulated results of the kinds that the example runs lack."""

from functools import cache

from tests.simulate import Sprt, reduced, without

SPRT = Sprt()


@cache
def unusual_results():
    """What the examples lack, several results with one serial among it."""
    zinc = SPRT.at("Zn", 692.6775, (0.5, 1, 1.02, 2), **{"Depth (m)": 0.2})
    zinc[1] |= {"Resistance (ohm)": zinc[1]["Resistance (ohm)"] + 2e-5, "n": 7}
    water = SPRT.in_cell("TPW", **{"Cell offset (mK)": -0.3})
    hot_aluminium = SPRT.in_cell("Al", warmer_mk=40, **{"Cell offset (mK)": 40})
    drifting = SPRT.typed("Hg", 234.40) + SPRT.typed("Hg", 234.42)
    misread = SPRT.at("check", 150.4, **{"Temperature (K)": 150})
    cold = [SPRT.typed(p, k) for p, k in (("e-H2", 13.9), ("Ne", 24.7), ("O2", 54.3), ("Ar", 84))]
    finished = [{"Point": "Sn", "W": 1.8926}, {"Point": "Zn", "W": 2.5686}]
    runs = [
        water + zinc + SPRT.in_cell("Sn") + hot_aluminium + SPRT.cells("Ag"),
        water + SPRT.typed("N2", 77.3) + drifting + misread + SPRT.typed("check", 273.155) + water,
        water + [row for rows in cold for row in rows] + drifting,
        without(SPRT.cells("Ga")[::2], "Current (mA)", "Depth (m)"),
        water,
        SPRT.in_cell("TPW", Stage="as received") + SPRT.in_cell("TPW", Stage="anneal 1"),
        SPRT.in_cell("Sn"),
    ]
    return [*map(reduced, runs), reduced(finished, {"Serial": "=1+1", "R(TPW) (ohm)": 25.5})]
