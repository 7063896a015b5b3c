"""Every property of both providers takes every kind of argument, and lets NaN through."""

import numpy as np
import pandas as pd
import pint
import pytest
from numpy.testing import assert_allclose

from sprtcal.properties import argon, potassium

pytestmark = [
    pytest.mark.filterwarnings("error"),
    pytest.mark.parametrize(
        ("function", "arguments"),
        [
            pytest.param(argon.state, {"temperature": 15000, "pressure": 1e5}, id="plasma"),
            pytest.param(argon.saturation, {"temperature": 90}, id="argon boiling at T"),
            pytest.param(argon.saturation, {"pressure": 1e5}, id="argon boiling at p"),
            pytest.param(argon.melting, {"pressure": 1e6}, id="argon melting"),
            pytest.param(potassium.state, {"temperature": 1400, "pressure": 1e5}, id="vapour"),
            pytest.param(potassium.saturation, {"temperature": 1200}, id="potassium at T"),
            pytest.param(potassium.saturation, {"pressure": 2e5}, id="potassium at p"),
        ],
    ),
]
Quantity = pint.get_application_registry().Quantity


def properties(result):
    return {
        name: getattr(result, name) for name in dir(result) if name[0] != "_" and name != "vapour"
    }


def test_scalars_give_floats_and_arrays_broadcast(function, arguments):
    shapes = [(2, 1), (3,)][: len(arguments)]
    arrays = map(np.full, shapes, arguments.values())
    many = properties(function(**dict(zip(arguments, arrays, strict=True))))
    for name, value in properties(function(**arguments)).items():
        assert isinstance(value, float) or value.ndim == 1
        assert many[name].shape == np.broadcast_shapes(*shapes) + np.shape(value)
        assert_allclose(many[name][-1, -1], value, rtol=1e-12, err_msg=name)


def test_quantities_are_converted(function, arguments):
    units = {"temperature": ("K", "degF"), "pressure": ("Pa", "psi")}
    given = {key: Quantity(x, units[key][0]).to(units[key][1]) for key, x in arguments.items()}
    converted = properties(function(**given))
    for name, value in properties(function(**arguments)).items():
        assert_allclose(converted[name], value, rtol=1e-11, err_msg=name)


def test_a_gap_in_a_pandas_column_spoils_only_its_own_row(function, arguments):
    whole = properties(function(**arguments))
    for key, number in arguments.items():
        column = pd.Series([None, number], dtype="Float64")
        gappy = properties(function(**{**arguments, key: column}))
        for name, value in whole.items():
            assert_allclose(gappy[name][1], value, rtol=1e-12, err_msg=name)
            assert np.isnan(gappy[name][0]).all() or name.split("_")[0] in set(arguments) - {key}


def test_no_states_give_no_values(function, arguments):
    empty = properties(function(**{key: [] for key in arguments}))
    assert {len(values) for values in empty.values()} == {0}


def test_changing_an_argument_afterwards_changes_nothing(function, arguments):
    arrays = {key: np.array([float(number)]) for key, number in arguments.items()}
    result = function(**arrays)
    for array in arrays.values():
        array *= 2
    for name, value in properties(function(**arguments)).items():
        assert_allclose(getattr(result, name)[0], value, rtol=1e-12, err_msg=name)
