"""Steady-flow processes at constant pressure: ASHRAE chapter 1, equations 43 to 50.

Flows are in kg/s, and that of air is of dry air: a volume flow over `State.volume_m3_kg`. With
the default flow of 1 kg/s, heat and water read as J and kg per kg of dry air.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from sprtcal._ranges import require_between
from sprtcal.errors import ArgumentError, OutOfRangeError
from sprtcal.properties import water
from sprtcal.properties._arrays import Floats, Numbers, Shape, flattened, in_blocks, shaped
from sprtcal.properties._solve import bracketed
from sprtcal.properties.moist_air._ideal import WETTEST, humidity_ratio, mole_fraction
from sprtcal.properties.moist_air._lines import wettest_searched
from sprtcal.properties.moist_air._model import (
    MODELS,
    Model,
    saturation_fraction,
    temperature_where,
)
from sprtcal.properties.moist_air._pairs import Given, valid_temperature
from sprtcal.properties.moist_air._state import State, state
from sprtcal.properties.water._phases import (
    ROUNDING,
    condensed,
    saturation_pressure,
    temperature_within,
    within,
)
from sprtcal.text import message

_LARGEST_FLOW = 1e9  # kg/s; keeps infinity out


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Process:
    """The air that leaves a process, and what it took. What is taken out counts as negative."""

    outlet: State
    dry_air_flow_kg_s: Numbers
    heat_w: Numbers
    water_flow_kg_s: Numbers
    fog_ratio: Numbers
    """kg of droplets or ice per kg of dry air; `outlet` is the saturated air around them."""


def heat(inlet: State, temperature: Numbers, *, dry_air_flow: Numbers = 1.0) -> Process:
    """Bring air to `temperature` without changing its moisture: equation 43.

    Below the dew point that is impossible, and refused: use `cool`.
    """
    shape, (w, p_pa, h, t_k, flow) = columns_of(
        inlet, temperature=(temperature, "K"), dry_air_flow=(dry_air_flow, "kg/s")
    )
    _require_flow("dry_air_flow", flow)
    outlet = outlet_of(inlet, shape, temperature=t_k, humidity_ratio=w, pressure=p_pa)
    heat_w = flow * (np.ravel(outlet.enthalpy_j_kg) - h)
    return _process(
        outlet, shape, flow, heat_w, water_flow=np.zeros_like(flow), fog=np.zeros_like(flow)
    )


def cool(
    inlet: State,
    temperature: Numbers,
    *,
    relative_humidity: Numbers = 1.0,
    dry_air_flow: Numbers = 1.0,
) -> Process:
    """Cool air to `temperature`, condensing what exceeds `relative_humidity`: equations 44, 45.

    The condensate leaves at `temperature`, as ice below 0 °C.
    """
    shape, (w, p_pa, h, t_k, phi, flow) = columns_of(
        inlet,
        temperature=(temperature, "K"),
        relative_humidity=(relative_humidity, ""),
        dry_air_flow=(dry_air_flow, "kg/s"),
    )
    _require_flow("dry_air_flow", flow)
    t_k = temperature_within("temperature", t_k)
    phi = within("relative_humidity", phi, 0, 1, message("air.hint_fraction"))
    most_x = phi * saturation_fraction(MODELS[inlet.model], t_k, p_pa)
    x = mole_fraction(w)
    left = np.where(most_x >= x, w, humidity_ratio(np.minimum(most_x, x)))
    outlet = outlet_of(inlet, shape, temperature=t_k, humidity_ratio=left, pressure=p_pa)
    condensate = (w - left) * water.saturation(t_k).condensed_enthalpy_j_kg
    heat_w = flow * (np.ravel(outlet.enthalpy_j_kg) + condensate - h)
    return _process(
        outlet, shape, flow, heat_w, water_flow=flow * (left - w), fog=np.zeros_like(flow)
    )


def mix(first: State, second: State, first_flow: Numbers, second_flow: Numbers) -> Process:
    """Mix two flows of dry air adiabatically: equation 46. The result may be fog."""
    shape, (w, p_pa, h, other_w, other_pa, other_h, flow, other_flow) = columns_of(
        first,
        second_humidity_ratio=(second.humidity_ratio, ""),
        second_pressure=(second.pressure_pa, "Pa"),
        second_enthalpy=(second.enthalpy_j_kg, "J/kg"),
        first_flow=(first_flow, "kg/s"),
        second_flow=(second_flow, "kg/s"),
    )
    if first.model != second.model or (np.abs(other_pa / p_pa - 1) > ROUNDING).any():
        raise ArgumentError(message("air.unlike_streams"))
    for name, values in (("first_flow", flow), ("second_flow", other_flow)):
        require_between(name, values, 0, _LARGEST_FLOW, hint=message("air.hint_flow"))
    total = flow + other_flow
    _require_flow("first_flow + second_flow", total)
    share = other_flow / total
    outlet, fog = _outlet(first, shape, p_pa, w + share * (other_w - w), h + share * (other_h - h))
    return _process(
        outlet, shape, total, heat_w=np.zeros_like(flow), water_flow=np.zeros_like(flow), fog=fog
    )


def inject(
    inlet: State,
    *,
    water_enthalpy: Numbers,
    water_flow: Numbers = None,
    dew_point: Numbers = None,
    dry_air_flow: Numbers = 1.0,
) -> Process:
    """Add water or steam, a given flow or as much as reaches `dew_point`: equation 47.

    `water.saturation` gives `water_enthalpy`. The result may be fog.
    """
    if (water_flow is None) == (dew_point is None):
        raise ArgumentError(message("air.flow_or_dew_point"))
    if dew_point is not None:
        shape, (w, p_pa, _, dew_k, flow) = columns_of(
            inlet, dew_point=(dew_point, "K"), dry_air_flow=(dry_air_flow, "kg/s")
        )
        wanted = state(dew_point=dew_k, relative_humidity=1, pressure=p_pa, model=inlet.model)
        added = wanted.humidity_ratio - w
        if (added < -ROUNDING).any():
            raise OutOfRangeError(message("air.already_wetter", found=dew_k[added < -ROUNDING][0]))
        water_flow = shaped(flow * np.maximum(added, 0), shape)
    return absorb(
        inlet, water_flow=water_flow, water_enthalpy=water_enthalpy, dry_air_flow=dry_air_flow
    )


def absorb(
    inlet: State,
    *,
    sensible_heat: Numbers = 0.0,
    water_flow: Numbers = 0.0,
    water_enthalpy: Numbers = None,
    dry_air_flow: Numbers = 1.0,
) -> Process:
    """Pass air through a space that gives it heat (W) and water: equations 48 and 49.

    For several sources of water, give their total flow and their mean enthalpy by flow.
    """
    shape, (w, p_pa, h, heat_w, added, added_h, flow) = columns_of(
        inlet,
        **gains(sensible_heat, water_flow, water_enthalpy),
        dry_air_flow=(dry_air_flow, "kg/s"),
    )
    _require_flow("dry_air_flow", flow)
    outlet, fog = _outlet(
        inlet, shape, p_pa, w + added / flow, h + (heat_w + added * added_h) / flow
    )
    return _process(outlet, shape, flow, heat_w, water_flow=added, fog=fog)


def columns_of(air: State, **arguments: tuple[Numbers, str]) -> tuple[Shape, list[Floats]]:
    """Broadcast the air's humidity ratio, pressure and enthalpy with further arguments."""
    return flattened(
        humidity_ratio=(air.humidity_ratio, ""),
        pressure=(air.pressure_pa, "Pa"),
        enthalpy=(air.enthalpy_j_kg, "J/kg"),
        **arguments,
    )


def gains(
    sensible_heat: Numbers, water_flow: Numbers, water_enthalpy: Numbers
) -> dict[str, tuple[Numbers, str]]:
    """Check a space's gains, and return them as arguments for `columns_of`."""
    _, (heat_w, added) = flattened(
        sensible_heat=(sensible_heat, "W"), water_flow=(water_flow, "kg/s")
    )
    require_between("sensible_heat", heat_w, -1e12, 1e12)
    require_between("water_flow", added, 0, _LARGEST_FLOW, hint=message("air.hint_flow"))
    if water_enthalpy is None and (added > 0).any():
        raise ArgumentError(message("air.water_needs_enthalpy"))
    enthalpy = (0.0 if water_enthalpy is None else water_enthalpy, "J/kg")
    _, (added_h,) = flattened(water_enthalpy=enthalpy)
    require_between("water_enthalpy", added_h, -6e5, 5e6, hint=message("air.hint_joule"))
    return {
        "sensible_heat": (sensible_heat, "W"),
        "water_flow": (water_flow, "kg/s"),
        "water_enthalpy": enthalpy,
    }


def outlet_of(inlet: State, shape: Shape, **columns: Floats) -> State:
    """Return the state of flat `columns` in `shape`, in the model of `inlet`."""
    arguments = {name: shaped(column, shape) for name, column in columns.items()}
    return state(**arguments, model=inlet.model)


def _outlet(inlet: State, shape: Shape, p_pa: Floats, w: Floats, h: Floats) -> tuple[State, Floats]:
    t_k, vapour_w = settled(MODELS[inlet.model], p_pa, w, h)
    outlet = outlet_of(inlet, shape, temperature=t_k, humidity_ratio=vapour_w, pressure=p_pa)
    return outlet, w - vapour_w


def _require_flow(name: str, flow: Floats) -> None:
    require_between(name, flow, 1e-12, _LARGEST_FLOW, hint=message("air.hint_flow"))


def _process(
    outlet: State, shape: Shape, flow: Floats, heat_w: Floats, water_flow: Floats, fog: Floats
) -> Process:
    return Process(
        outlet=outlet,
        dry_air_flow_kg_s=shaped(flow, shape),
        heat_w=shaped(heat_w, shape),
        water_flow_kg_s=shaped(water_flow, shape),
        fog_ratio=shaped(fog, shape),
    )


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Supply:
    """The air to supply to a space, and how much of it."""

    inlet: State
    dry_air_flow_kg_s: Numbers
    volume_flow_m3_s: Numbers
    condition_line_j_kg: Numbers
    """Δh/ΔW between supply and exhaust; infinite without a gain of water."""
    sensible_heat_ratio: Numbers


def supply(
    exhaust: State,
    temperature: Numbers,
    *,
    sensible_heat: Numbers = 0.0,
    water_flow: Numbers = 0.0,
    water_enthalpy: Numbers = None,
) -> Supply:
    """Return the air at `temperature` that the space's gains turn into `exhaust`.

    This is `absorb` backwards, with the flow unknown.
    """
    shape, (w, p_pa, h, t_k, heat_w, added, added_h) = columns_of(
        exhaust, temperature=(temperature, "K"), **gains(sensible_heat, water_flow, water_enthalpy)
    )
    t_k = temperature_within("temperature", t_k)
    total_w, model = heat_w + added * added_h, MODELS[exhaust.model]
    supply_w = in_blocks(partial(_on_condition_line, model), t_k, p_pa, w, h, total_w, added)
    _refuse(np.isinf(supply_w), t_k)
    inlet = outlet_of(exhaust, shape, temperature=t_k, humidity_ratio=supply_w, pressure=p_pa)
    with np.errstate(divide="ignore", invalid="ignore"):
        by_heat = total_w / (h - np.ravel(inlet.enthalpy_j_kg))
        flow = np.where(total_w == 0, added / (w - supply_w), by_heat)
        slope, ratio = total_w / added, heat_w / total_w
    _refuse((flow <= 0) | np.isinf(flow) | ((total_w == 0) & (added == 0)), t_k)
    return Supply(
        inlet=inlet,
        dry_air_flow_kg_s=shaped(flow, shape),
        volume_flow_m3_s=shaped(flow, shape) * inlet.volume_m3_kg,
        condition_line_j_kg=shaped(slope, shape),
        sensible_heat_ratio=shaped(ratio, shape),
    )


def _on_condition_line(model: Model, *columns: Floats) -> Floats:
    """Return the humidity ratio at which Δh/ΔW is that of the gains; ±inf if there is none."""

    def off_line(supply_w: Floats, sign: Floats, *columns: Floats) -> Floats:
        t_k, p_pa, w, h, total_w, added = columns
        return sign * (added * (model.enthalpy(t_k, p_pa, supply_w) - h) - total_w * (supply_w - w))

    dry, wettest = np.zeros_like(columns[0]), wettest_searched(*columns[:2])
    sign = np.sign(off_line(wettest, dry + 1, *columns) - off_line(dry, dry + 1, *columns))
    return bracketed(off_line, dry, wettest, sign, *columns, tolerance=1e-16, name="humidity_ratio")


def _refuse(impossible: NDArray[np.bool_], t_k: Floats) -> None:
    if impossible.any():
        raise OutOfRangeError(message("air.no_supply", found=f"{t_k[impossible][0]:.10g}"))


def settled(model: Model, p_pa: Floats, w: Floats, h: Floats) -> tuple[Floats, Floats]:
    """Return the temperature, and the part of the water content `w` that stays vapour.

    Fog obeys h = h_s + (W − W_s) h_w. In the step between ice and droplets it is at 0 °C.
    """

    def excess(t_k: Floats, p_pa: Floats, w: Floats, h: Floats, *, ice: bool) -> Floats:
        vapour_w = _held(w, model.saturation_fraction(t_k, p_pa, ice=ice))
        water = condensed(t_k, saturation_pressure(t_k, ice=ice), ice=ice).enthalpy_j_kg
        return model.enthalpy(t_k, p_pa, vapour_w) + (w - vapour_w) * water - h

    w = within("humidity_ratio", w, 0, WETTEST, message("air.hint_flow"))
    given = Given(w.shape, p_pa, {"humidity_ratio": w, "enthalpy": h})
    t_k = valid_temperature(given, temperature_where(excess, p_pa, w, h))
    return t_k, _held(w, saturation_fraction(model, t_k, p_pa))


def _held(w: Floats, saturation_x: Floats) -> Floats:
    x = mole_fraction(w)
    clear = x <= saturation_x * (1 + ROUNDING)
    return np.where(clear, w, humidity_ratio(np.minimum(saturation_x, x)))
