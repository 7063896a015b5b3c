"""A state of moist air, whose properties are computed when they are asked for."""

from dataclasses import dataclass

import numpy as np

from sprtcal._cached import cached_property
from sprtcal.errors import ArgumentError
from sprtcal.properties._arrays import Floats, Numbers, in_blocks, shaped
from sprtcal.properties._constants import ATMOSPHERE_PA
from sprtcal.properties.moist_air import _ideal, _model
from sprtcal.properties.moist_air._model import MODELS, ModelName
from sprtcal.properties.moist_air._pairs import Given, checked, require_independent, resolve
from sprtcal.properties.water._phases import COLDEST_K, ROUNDING
from sprtcal.text import message


@dataclass(frozen=True, eq=False, repr=False)
class State:
    """Moist air, made by `state`. A property is a float, or an array shaped like the arguments.

    Below 0 °C the relative humidity refers to ice, and the dew point is a frost point.
    """

    model: ModelName
    _given: Given
    _t_k: Floats
    _w: Floats

    def __repr__(self) -> str:
        return (
            f"State(temperature_k={self.temperature_k}, humidity_ratio={self.humidity_ratio}, "
            f"pressure_pa={self.pressure_pa}, model={self.model!r})"
        )

    @property
    def temperature_k(self) -> Numbers:
        """The dry-bulb temperature."""
        return self._shaped(self._t_k)

    @property
    def pressure_pa(self) -> Numbers:
        return self._shaped(self._given.p_pa)

    @property
    def humidity_ratio(self) -> Numbers:
        """kg of water per kg of dry air."""
        return self._shaped(self._w)

    @property
    def specific_humidity(self) -> Numbers:
        """kg of water per kg of moist air."""
        return self._shaped(self._w / (1 + self._w))

    @property
    def mole_fraction(self) -> Numbers:
        """Moles of water per mole of moist air."""
        return self._shaped(self._x)

    @property
    def vapour_pressure_pa(self) -> Numbers:
        """The mole fraction of water times the pressure."""
        return self._shaped(self._x * self._given.p_pa)

    @property
    def relative_humidity(self) -> Numbers:
        """The mole fraction of water over that at saturation, from 0 to 1."""
        if "relative_humidity" in self._given.pair:
            return self._shaped(self._given.pair["relative_humidity"])
        return self._shaped(np.minimum(self._x / self._saturation_x, 1))

    @property
    def saturation_humidity_ratio(self) -> Numbers:
        """The humidity ratio of saturated air; NaN from the boiling point on."""
        return self._shaped(self._saturation_w)

    @property
    def degree_of_saturation(self) -> Numbers:
        """The humidity ratio over that at saturation; NaN from the boiling point on."""
        return self._shaped(np.minimum(self._w / self._saturation_w, 1))

    @property
    def wet_bulb_k(self) -> Numbers:
        """The thermodynamic wet bulb: of liquid water wherever that exists, otherwise of ice."""
        return self._shaped(self._wet_bulb_k)

    @property
    def dew_point_k(self) -> Numbers:
        """The dew or frost point; NaN for dry air and below −100 °C."""
        return self._shaped(self._dew_point_k)

    @property
    def enthalpy_j_kg(self) -> Numbers:
        """Per kg of dry air; zero for dry air at 0 °C and 101 325 Pa."""
        return self._shaped(self._enthalpy)

    @property
    def entropy_j_kg_k(self) -> Numbers:
        """Per kg of dry air; zero for dry air at 0 °C and 101 325 Pa."""
        return self._shaped(self._entropy)

    @property
    def volume_m3_kg(self) -> Numbers:
        """Per kg of dry air."""
        return self._shaped(self._volume)

    @property
    def density_kg_m3(self) -> Numbers:
        """Of air and water together."""
        return self._shaped((1 + self._w) / self._volume)

    @property
    def absolute_humidity_kg_m3(self) -> Numbers:
        """kg of water per cubic metre."""
        return self._shaped(self._w / self._volume)

    def _shaped(self, values: Floats) -> Numbers:
        return shaped(values, self._given.shape)

    @property
    def _x(self) -> Floats:
        return _ideal.mole_fraction(self._w)

    @property
    def _columns(self) -> tuple[Floats, Floats, Floats]:
        return self._t_k, self._given.p_pa, self._w

    @property
    def _saturation_w(self) -> Floats:
        x_s = self._saturation_x
        return _ideal.humidity_ratio(np.where(x_s < 1, x_s, np.nan))

    @cached_property
    def _saturation_x(self) -> Floats:
        return _model.saturation_fraction(MODELS[self.model], self._t_k, self._given.p_pa)

    @cached_property
    def _wet_bulb_k(self) -> Floats:
        if "wet_bulb" in self._given.pair:
            return self._given.pair["wet_bulb"]
        return _model.wet_bulb(MODELS[self.model], *self._columns)

    @cached_property
    def _dew_point_k(self) -> Floats:
        if "dew_point" in self._given.pair:
            return self._given.pair["dew_point"]
        dew_k = _model.dew_point(MODELS[self.model], self._given.p_pa, self._x)
        return np.where(dew_k < COLDEST_K - ROUNDING, np.nan, np.minimum(dew_k, self._t_k))

    @cached_property
    def _enthalpy(self) -> Floats:
        return in_blocks(MODELS[self.model].enthalpy, *self._columns)

    @cached_property
    def _entropy(self) -> Floats:
        return in_blocks(MODELS[self.model].entropy, *self._columns)

    @cached_property
    def _volume(self) -> Floats:
        return in_blocks(MODELS[self.model].volume, *self._columns)


def state(
    *,
    temperature: Numbers = None,
    relative_humidity: Numbers = None,
    wet_bulb: Numbers = None,
    dew_point: Numbers = None,
    humidity_ratio: Numbers = None,
    enthalpy: Numbers = None,
    volume: Numbers = None,
    vapour_pressure: Numbers = None,
    mole_fraction: Numbers = None,
    specific_humidity: Numbers = None,
    degree_of_saturation: Numbers = None,
    pressure: Numbers = ATMOSPHERE_PA,
    model: ModelName = "real",
) -> State:
    """Return moist air from its pressure and any two independent properties.

    Arguments are SI numbers or pint quantities, and broadcast. The range is −100 to 200 °C, 10 to
    1000 kPa, and humidity ratios up to 10. `model` is "real" (ASHRAE RP-1485) or "ideal" (the
    perfect-gas equations of ASHRAE Fundamentals, chapter 1).

    >>> print(f"{state(temperature=293.15, relative_humidity=0.5).wet_bulb_k:.3f}")
    286.927
    """
    offered = {
        "temperature": temperature,
        "relative_humidity": relative_humidity,
        "wet_bulb": wet_bulb,
        "dew_point": dew_point,
        "humidity_ratio": humidity_ratio,
        "enthalpy": enthalpy,
        "volume": volume,
        "vapour_pressure": vapour_pressure,
        "mole_fraction": mole_fraction,
        "specific_humidity": specific_humidity,
        "degree_of_saturation": degree_of_saturation,
    }
    pair = {name: value for name, value in offered.items() if value is not None}
    require_independent(pair)
    if model not in MODELS:
        raise ArgumentError(message("air.unknown_model", model=model))
    given = checked(pressure, pair)
    return State(model, given, *resolve(MODELS[model], given))
