import doctest

import numpy as np
import pandas as pd
import pint
import pytest
from numpy.testing import assert_allclose

from sprtcal import its90
from sprtcal.errors import ArgumentError, OutOfRangeError
from sprtcal.its90 import (
    _deviation,
    _fit,
    _reference,
    reference_ratio,
    reference_slope,
    reference_temperature,
)
from tests.its90 import exact
from tests.its90.thermometers import typical

SAMPLES_K = [*np.geomspace(13, 1236, 60), 273.15, 273.159999, 273.16, 273.160001]
SPRT = its90.Thermometer(25.0, [typical(1), typical(6)])
FUNCTIONS = [
    pytest.param(reference_ratio, 50.0, id="reference_ratio"),
    pytest.param(reference_slope, 50.0, id="reference_slope"),
    pytest.param(reference_temperature, 0.5, id="reference_temperature"),
    pytest.param(typical(1).ratio, 20.0, id="Deviation.ratio"),
    pytest.param(typical(1).temperature, 0.1, id="Deviation.temperature"),
    pytest.param(SPRT.resistance, 100.0, id="Thermometer.resistance"),
    pytest.param(SPRT.temperature, 10.0, id="Thermometer.temperature"),
]


def exact_function(t90_k):
    return exact.low if t90_k < 273.16 else exact.high


def test_ratio_slope_and_inverse_agree_with_mpmath():
    wr = [float(exact_function(t)(t)) for t in SAMPLES_K]
    slope = [float(exact.mp.diff(exact_function(t), t)) for t in SAMPLES_K]
    assert_allclose(reference_ratio(SAMPLES_K), wr, rtol=1e-13)
    assert_allclose(reference_slope(SAMPLES_K), slope, rtol=1e-12)
    assert_allclose(reference_temperature(wr), SAMPLES_K, rtol=0, atol=1e-9)


def test_the_inverse_is_exact_to_a_nanokelvin_in_every_piece():
    t90_k = np.geomspace(13, 1236, 100_001)
    assert_allclose(reference_temperature(reference_ratio(t90_k)), t90_k, rtol=0, atol=1e-9)


def test_a_ratio_of_one_is_just_above_the_tpw():
    assert reference_temperature(1) == pytest.approx(273.1600012, abs=5e-8)


def test_ratios_in_the_step_between_the_functions_give_the_tpw():
    wr = np.linspace(0.9999999900, 0.9999999953, 50)
    assert_allclose(reference_temperature(wr), 273.16, rtol=0, atol=7e-7)


@pytest.mark.parametrize("function", [reference_ratio, reference_slope])
@pytest.mark.parametrize("t90_k", [12.9999, 1236.0001, -38.8344, np.inf, [300, 0, np.nan]])
def test_a_temperature_off_the_scale_is_refused(function, t90_k):
    with pytest.raises(OutOfRangeError, match=r"t90_k is .*13 to 1236.*add 273.15"):
        function(t90_k)


@pytest.mark.parametrize(("t90_k", "outwards"), [(13, -1), (1236, 1)])
def test_a_ratio_is_accepted_as_far_as_its_eighth_decimal(t90_k, outwards):
    end = float(exact_function(t90_k)(t90_k))
    assert reference_temperature(end + outwards * 4.9e-9) == pytest.approx(t90_k, abs=3e-5)
    with pytest.raises(OutOfRangeError, match=r"wr is .*divided by R\(TPW\)"):
        reference_temperature(end + outwards * 5.1e-9)


@pytest.mark.parametrize(("function", "value"), FUNCTIONS)
class TestEveryFunctionOfNumbers:
    def test_a_number_gives_a_float(self, function, value):
        assert {type(function(v)) for v in (value, np.float32(value), np.array(value))} == {float}

    def test_an_array_keeps_its_shape_and_order_and_is_left_alone(self, function, value):
        values = value * np.array([[1, 2, 3], [4, 5, 6.0]]).T
        values.flags.writeable = False
        assert function(values).tolist() == [[function(v) for v in row] for row in values]
        assert function(values[::-2, 0]).tolist() == function(values)[::-2, 0].tolist()
        assert function([value]).shape == (1,)
        assert function(np.empty((0, 3))).shape == (0, 3)

    @pytest.mark.filterwarnings("error")
    def test_a_missing_sample_passes_through(self, function, value):
        assert np.isnan(function(np.nan))
        for values in (
            [value, np.nan],
            [value, -np.nan],
            pd.Series([value, None]),
            np.ma.array([value, -999], mask=[False, True]),
        ):
            np.testing.assert_array_equal(function(values), [function(value), np.nan])

    def test_what_is_not_a_plain_number_is_refused(self, function, value):
        for wrong in ("warm", None, {}, [[value], [value, value]], pint.Quantity(value, "degC")):
            with pytest.raises(ArgumentError, match="plain numbers"):
                function(wrong)


@pytest.mark.parametrize("module", [_reference, _deviation, _fit])
def test_the_examples_in_the_docstrings_hold(module):
    failed, attempted = doctest.testmod(module)
    assert attempted
    assert not failed
