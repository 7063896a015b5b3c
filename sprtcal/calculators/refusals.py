"""A provider's refusal, which names arguments and SI units, in the user's labels and units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sprtcal.calculators.inputs import Input
from sprtcal.text import Message, is_worded, message
from sprtcal.text.numbers import limits

_BESIDE_AIR = ("pressure", "altitude")
_KINDS = {  # what each figure in a reason is
    "found": "temperature",
    "boiling": "temperature",
    "temperature": "temperature",
    "vapour": "vapour_pressure",
    "saturated": "humidity_ratio",
}
_WITHOUT_UNIT = ("air.hint_fraction", "air.hint_kg_per_kg")


@dataclass(frozen=True, slots=True)
class Asked:
    """One state as it was asked for: SI values, and the unit in which each was typed."""

    inputs: Sequence[Input]
    values: Mapping[str, Any]
    units: Mapping[str, str]

    def reworded(self, cause: Message) -> Message:
        """Return the same refusal, as one would say it to the person who typed the values."""
        said: Mapping[str, Any] = cause.values
        match cause.key:
            case "props.or_plasma":
                return message(cause.key, cause=self.reworded(said["cause"]))
            case "errors.out_of_range":
                return self._outside(said, self._advice(said["name"], said["hint"]))
            case "argon.no_such_state":
                at = self._quantity("pressure", said["pressure"])
                return self._outside(said, message("refusals.argon_span", pressure=at))
            case "potassium.liquid":
                return message(
                    "refusals.liquid",
                    temperature=self._quantity("temperature", said["temperature"]),
                    pressure=self._quantity("pressure", said["pressure"]),
                    boiling=self._quantity("temperature", said["boiling"], 6),
                    highest=self._quantity("pressure", said["highest"], 6),
                )
            case "air.impossible":
                return self._impossible(float(said["pressure"]), said["reason"])
            case "air.two_needed" | "air.two_moistures" | "air.saturation_needs_temperature":
                labels = [each.label for each in self._pair()]
                return message(_own(cause), count=len(labels), names=labels or "–")
        return cause

    def _outside(self, said: Mapping[str, Any], advice: Message | str) -> Message:
        name = said["name"]
        each, unit = self._input(name), self._unit(name)
        low, high = limits(*(each.from_si(float(said[end]), unit) for end in ("low", "high")))
        return message(
            "refusals.outside",
            label=each.label,
            value=self._quantity(name, self.values.get(name, float(said["value"]))),
            low=each.written(low, unit),
            high=each.written(high, unit),
            advice=advice,
        )

    def _advice(self, name: str, hint: Message) -> Message | str:
        """A provider's hint is mostly about its SI units, which the user has not met."""
        if hint.key in _WITHOUT_UNIT and not self.units.get(name):
            return message("refusals.no_unit", example=self._input(name).shown_example)
        if hint.key == "air.hint_kelvin" and self._unit(name) == "K":
            return message("refusals.in_kelvin", **hint.values)
        return message(_own(hint), **hint.values) if is_worded(_own(hint)) else ""

    def _impossible(self, pressure_pa: float, reason: Message) -> Message:
        if is_worded(_own(reason)):
            figures = {
                key: self._quantity(_KINDS[key], float(str(text)), 5)
                for key, text in reason.values.items()
                if key in _KINDS
            }
            reason = message(_own(reason), **figures)
        first, second = (
            message(
                "refusals.named",
                label=each.label,
                value=self._quantity(each.name, self.values[each.name]),
            )
            for each in self._pair()
        )
        at = self._quantity("pressure", pressure_pa, 7)
        return message(
            "refusals.impossible", first=first, second=second, pressure=at, reason=reason
        )

    def _pair(self) -> list[Input]:
        return [e for e in self.inputs if e.name in self.values and e.name not in _BESIDE_AIR]

    def _input(self, name: str) -> Input:
        return next(each for each in self.inputs if each.name == name)

    def _unit(self, name: str) -> str:
        """Return the unit typed for this input, else for one of its kind, else its example's."""
        each = self._input(name)
        alike = (e.name for e in self.inputs if e.unit == each.unit)
        typed = (self.units[other] for other in (name, *alike) if other in self.units)
        return next(typed, each.example.partition(" ")[2])

    def _quantity(self, name: str, si: float, figures: int = 10) -> str:
        each, unit = self._input(name), self._unit(name)
        return each.written(f"{each.from_si(float(si), unit):.{figures}g}", unit)


def _own(cause: Message) -> str:
    return "refusals." + cause.key.replace(".", "-")
