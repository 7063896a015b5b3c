"""A million ratios to T90: beside ptcal, and beside one polyval of the approximate inverse.

polyval is given its argument ready made, so only the polynomial itself is timed. ptcal takes one
value at a time and is timed on 10,000. It has no working subrange below the TPW, so all three
subranges are set beside its time per value in subrange 8.
"""

import numpy as np
import ptcal

from sprtcal.its90._subranges import SUBRANGES
from sprtcal.validation.topics.its90_scale import calibrations
from tests.benchmarks.harness import Figure, best_times
from tests.its90 import exact

COUNT = 1_000_000
PEER_COUNT = 10_000
EXACT_COUNT = 200

# ITS-90, Table 4: the approximate inverses, B0 to B15 and D0 to D9.
B = (
    0.183324722, 0.240975303, 0.209108771, 0.190439972, 0.142648498, 0.077993465,
    0.012475611, -0.032267127, -0.075291522, -0.056470670, 0.076201285, 0.123893204,
    -0.029201193, -0.091173542, 0.001317696, 0.026025526,
)  # fmt: skip
D = (
    439.932854, 472.418020, 37.684494, 7.472018, 2.920828,
    0.005184, -0.963864, -0.188732, 0.191203, 0.049025,
)  # fmt: skip


def ratios(deviation, count):
    """Return ratios from all over the subrange, in no order."""
    subrange = SUBRANGES[deviation.subrange]
    return deviation.ratio(
        np.random.default_rng(90).uniform(subrange.low_k, subrange.high_k, count)
    )


def peer_conversion():
    zinc = calibrations()[8]
    a, b = zinc.coefficients["a"], zinc.coefficients["b"]
    sensor = ptcal.PtSensor("demo", "ITS90", R_TPW=zinc.r_tpw_ohm, a7=a, b7=b, c7=0.0)
    resistances = (ratios(zinc.published(), PEER_COUNT) * zinc.r_tpw_ohm).tolist()
    return lambda: [sensor.get_temperature(resistance) for resistance in resistances]


def worst_error_mk(deviation, w, t90_k):
    """Compare the first of the converted values with 40-digit arithmetic."""
    pairs = zip(w[:EXACT_COUNT], t90_k[:EXACT_COUNT], strict=True)
    thermometer = exact.Thermometer(deviation.subrange, deviation.coefficients)
    return 1000 * max(abs(float(thermometer.temperature(w) - t90_k)) for w, t90_k in pairs)


def figures(number):
    deviation = calibrations()[number].published()
    w = ratios(deviation, COUNT)
    inverse, x = (D, (w - 2.64) / 1.64) if number > 5 else (B, (w ** (1 / 6) - 0.65) / 0.35)
    highest_first = inverse[::-1]
    ours, polyval, peer = best_times(
        lambda: deviation.temperature(w),
        lambda: np.polyval(highest_first, x),
        peer_conversion(),
        repeats=7,
    )
    ours_ns, peer_ns = 1e9 * ours / COUNT, 1e9 * peer / PEER_COUNT
    return [
        Figure(
            f"subrange {number}, speed per value over ptcal's",
            peer_ns / ours_ns,
            at_least=100,
            detail=f"{ours_ns:.1f} ns against {peer_ns:.0f} ns",
        ),
        Figure(
            f"subrange {number}, time over one polyval",
            ours / polyval,
            at_most=1.5,
            detail=f"{1e3 * ours:.1f} ms against {1e3 * polyval:.1f} ms",
        ),
        Figure(
            f"subrange {number}, worst error in mK",
            worst_error_mk(deviation, w, deviation.temperature(w)),
            at_most=0.001,
            detail=f"{EXACT_COUNT} of the values against mpmath",
        ),
    ]


def run():
    return [figure for number in (1, 4, 8) for figure in figures(number)]
