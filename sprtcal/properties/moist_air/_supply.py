"""The supply air that holds a space at a wanted state: ASHRAE chapter 1, equations 48 to 50."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from sprtcal.errors import OutOfRangeError
from sprtcal.properties._arrays import Floats, Numbers, in_blocks, shaped
from sprtcal.properties._solve import bracketed
from sprtcal.properties.moist_air._lines import wettest_searched
from sprtcal.properties.moist_air._model import MODELS, Model
from sprtcal.properties.moist_air._processes import columns_of, gains, outlet_of
from sprtcal.properties.moist_air._state import State
from sprtcal.properties.water._limits import temperature_within
from sprtcal.text import message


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
