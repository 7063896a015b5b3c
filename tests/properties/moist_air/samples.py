"""Seeded states across the whole range of moist air."""

import numpy as np
import pytest

from sprtcal.properties import moist_air

ZERO_C = 273.15
both_models = pytest.mark.parametrize("model", ["ideal", "real"])


def random_air(model, count=600, seed=1, t_c=(-99.9, 199.9), p_pa=None):
    """Return air from nearly dry to saturated; a fifth of it is at or within 1 K of 0 °C."""
    random = np.random.default_rng(seed)
    t_k = ZERO_C + random.uniform(*t_c, count)
    t_k[::10] = ZERO_C
    t_k[1::10] = ZERO_C + random.choice([-1, 1], count // 10) * random.uniform(0.02, 1, count // 10)
    common = {
        "temperature": t_k,
        "pressure": p_pa or 10 ** random.uniform(4, 6, count),
        "model": model,
    }
    share = random.uniform(0.01, 1, count) ** random.choice([0, 1, 3], count)
    wettest = np.fmin(moist_air.state(humidity_ratio=0, **common).saturation_humidity_ratio, 9.9)
    return moist_air.state(humidity_ratio=share * wettest, **common)


def printed(text):
    """Match a printed figure to one unit of its last digit."""
    return pytest.approx(float(text), rel=0, abs=10.0 ** -len(text.partition(".")[2]))
