"""The four calculators as data: what each takes, which provider answers, and what it gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sprtcal.calculators import inputs, outputs
from sprtcal.calculators.answer import Answer
from sprtcal.calculators.inputs import Choice, Input
from sprtcal.calculators.refusals import Asked
from sprtcal.errors import (
    ArgumentError,
    InputError,
    Location,
    OutOfRangeError,
    Problem,
    SprtcalError,
    caution,
)
from sprtcal.properties import argon, moist_air, potassium, water
from sprtcal.properties.supercooled import FREEZING_K, frost_point
from sprtcal.text import Message, message

Values = Mapping[str, Any]
"""SI numbers or arrays by the names of inputs, and the value of each choice by its name."""

_LINE = ("temperature_k", "pressure_pa", "slope_pa_k")
_AIR = ("temperature_k", "pressure_pa", "relative_humidity", "wet_bulb_k", "dew_point_k",
        "humidity_ratio", "specific_humidity", "mole_fraction", "degree_of_saturation",
        "vapour_pressure_pa", "absolute_humidity_kg_m3", "density_kg_m3", "volume_m3_kg",
        "enthalpy_j_kg", "entropy_j_kg_k")  # fmt: skip
_WATER = ("temperature_k", "pressure_pa", "condensed_volume_m3_kg", "vapour_volume_m3_kg",
          "condensed_enthalpy_j_kg", "vapour_enthalpy_j_kg", "latent_heat_j_kg",
          "condensed_entropy_j_kg_k", "vapour_entropy_j_kg_k")  # fmt: skip
_PLASMA = ("temperature_k", "pressure_pa", "compressibility", "density_kg_m3", "enthalpy_j_kg",
           "entropy_j_kg_k", "cp_j_kg_k", "cv_j_kg_k", "heat_capacity_ratio", "sound_speed_m_s",
           "frozen_cp_j_kg_k", "frozen_cv_j_kg_k", "frozen_heat_capacity_ratio",
           "frozen_sound_speed_m_s", "dlnz_dlnt", "dlnz_dlnp", "mole_fractions")  # fmt: skip
_POTASSIUM_VAPOUR = ("temperature_k", "pressure_pa", "volume_m3_kg", "density_kg_m3",
                     "compressibility", "enthalpy_j_kg", "entropy_j_kg_k", "cp_j_kg_k",
                     "molar_mass_kg_mol", "mole_fractions", "mass_fractions")  # fmt: skip
_BOILING_POTASSIUM = (*_LINE, "liquid_density_kg_m3", "liquid_enthalpy_j_kg",
                      "liquid_entropy_j_kg_k", "liquid_cp_j_kg_k", "latent_heat_j_kg",
                      "vapour_volume_m3_kg", "vapour_enthalpy_j_kg",
                      "vapour_entropy_j_kg_k")  # fmt: skip


@dataclass(frozen=True, slots=True)
class Calculator:
    """One fluid's form. `help` says which inputs to fill in, and `draws` whether it has a chart."""

    fluid: str
    inputs: tuple[Input, ...]
    choices: tuple[Choice, ...]
    answer: Callable[[Values], Answer]
    draws: bool = False

    @property
    def label(self) -> Message:
        return message(f"props.{self.fluid}")

    @property
    def help(self) -> Message:
        return message(f"props.{self.fluid}_help")

    def read(self, typed: Mapping[str, str]) -> dict[str, Any]:
        """Return the `Values` of the texts typed for inputs and choices; a blank is not given."""
        values: dict[str, Any] = {}
        for choice in self.choices:
            values[choice.name] = chosen = typed.get(choice.name) or choice.values[0]
            if chosen not in choice.values:
                cause = message("props.not_a_choice", found=chosen, values=choice.values)
                raise ArgumentError(message("props.about", label=choice.label, cause=cause))
        problems = []
        for each in self.inputs:
            if text := typed.get(each.name, "").strip():
                try:
                    values[each.name] = each.in_si(*inputs.number_and_unit(text))
                except SprtcalError as error:
                    cause = message("props.about", label=each.label, cause=error.cause)
                    problems.append(Problem(Location(), cause))
        if problems:
            raise InputError(problems)
        return values

    def units(self, typed: Mapping[str, str]) -> dict[str, str]:
        """Return the unit of each input that `read` finds in `typed`."""
        texts = {each.name: typed.get(each.name, "").strip() for each in self.inputs}
        return {name: inputs.number_and_unit(text)[1] for name, text in texts.items() if text}

    def calculate(self, typed: Mapping[str, str]) -> Answer:
        """Return the state that texts such as `{"temperature": "23 degC", ...}` describe."""
        values = self.read(typed)
        try:
            return self.answer(values)
        except (ArgumentError, OutOfRangeError) as error:
            asked = Asked(self.inputs, values, self.units(typed))
            raise type(error)(asked.reworded(error.cause)) from error


def _air(values: Values) -> Answer:
    given = dict(values)
    if "altitude" in given:
        if "pressure" in given:
            raise ArgumentError(message("props.pressure_or_altitude"))
        given["pressure"] = moist_air.standard_atmosphere(given.pop("altitude")).pressure_pa
    title = message("props.title_air", model=message(f"props.model_{values['model']}"))
    over = given.pop("dew_point_over")
    if np.any(np.asarray(given.get("dew_point", np.nan)) < FREEZING_K):
        title = message(f"props.dew_read_over_{over}", title=title)
        if over == "water":
            given["dew_point"] = frost_point(given["dew_point"])
    if "pressure" not in given:
        title = message("props.pressure_assumed", title=title)
    return Answer(title, moist_air.state(**given), _AIR, outputs.ASHRAE)


def _water(values: Values) -> Answer:
    phase = None if values["phase"] == "auto" else values["phase"]
    states = water.saturation(values.get("temperature"), values.get("pressure"), phase=phase)
    over = "ice" if np.all(states.is_ice) else "both" if np.any(states.is_ice) else "liquid"
    return Answer(message(f"props.title_water_{over}"), states, _WATER, outputs.ASHRAE)


def _argon(values: Values) -> Answer:
    given = dict(values)
    line = given.pop("line")
    if set(given) in ({"temperature"}, {"pressure"}):
        return _argon_line(line, given)
    solvers: dict[str, Callable[..., argon.State]] = {
        "temperature": argon.state,
        "enthalpy": argon.state_from_enthalpy,
        "entropy": argon.state_from_entropy,
    }
    solver = next((f for name, f in solvers.items() if set(given) == {name, "pressure"}), None)
    if solver is None or line == "melting":
        raise ArgumentError(message("props.argon_help"))
    species = ("Ar", "Ar+", "Ar2+", "Ar3+", "Ar4+", "e-")
    return Answer(
        message("props.title_plasma"), solver(**given), _PLASMA, outputs.BAUM_CANN, species
    )


def _argon_line(line: str, given: Values) -> Answer:
    try:
        boundary = (argon.melting if line == "melting" else argon.saturation)(**given)
    except OutOfRangeError as error:
        raise OutOfRangeError(message("props.or_plasma", cause=error.cause)) from error
    return Answer(message(f"props.title_argon_{line}"), boundary, _LINE, outputs.BAUM_CANN)


def _potassium(values: Values) -> Answer:
    given = dict(values)
    equation = given.pop("equation")
    warnings = (caution("estimates", message("props.potassium_estimates")),)
    if len(given) == 1:
        title = message(
            "props.title_potassium_boiling", equation=message(f"props.equation_{equation}")
        )
        line = potassium.saturation(**given, equation=equation)
        return Answer(title, line, _BOILING_POTASSIUM, outputs.NRL, warnings=warnings)
    if not given or equation != "nrl":
        raise ArgumentError(message("props.potassium_help"))
    title = message("props.title_potassium_vapour")
    return Answer(
        title, potassium.state(**given), _POTASSIUM_VAPOUR, outputs.NRL, ("K", "K2", "K3"), warnings
    )


CALCULATORS = {
    calculator.fluid: calculator
    for calculator in (
        Calculator(
            "air",
            inputs.AIR,
            (Choice("model", ("real", "ideal")), Choice("dew_point_over", ("ice", "water"))),
            _air,
            draws=True,
        ),
        Calculator(
            "water",
            (inputs.temperature("20 degC"), inputs.pressure("101.325 kPa")),
            (Choice("phase", ("auto", "ice", "liquid")),),
            _water,
        ),
        Calculator(
            "argon",
            (
                inputs.temperature("15000 K"),
                inputs.pressure("1 atm"),
                inputs.enthalpy("30 MJ/kg"),
                inputs.ENTROPY,
            ),
            (Choice("line", ("boiling", "melting")),),
            _argon,
            draws=True,
        ),
        Calculator(
            "potassium",
            (inputs.temperature("2000 degF"), inputs.pressure("6 atm")),
            (Choice("equation", ("nrl", "nrl-alternative", "ditchburn-gilmour")),),
            _potassium,
        ),
    )
}
