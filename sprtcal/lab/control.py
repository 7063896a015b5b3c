"""`[control]` in `lab.toml`: how the check thermometers' charts get their limits."""

from dataclasses import dataclass, field

from sprtcal.its90.internal import FIXED_POINTS
from sprtcal.lab.toml_file import POSITIVE, SWITCH, Allowed, Settings, is_number, section
from sprtcal.text import message

FEWEST_FOR_LIMITS = 5  # values in a baseline, before their scatter means anything
_LARGEST_BASELINE = 100
_MOST_START_END_MK = 3.0
_BY_POINT = ("action_mk", "warning_mk")


@dataclass(frozen=True, slots=True, kw_only=True)
class ControlSettings:
    """The lab's choices for its control charts. The defaults are sprtcal's own."""

    baseline: int = 12  # values, after which the limits are frozen
    screening_mk: float = 5.0  # until there is a baseline
    start_end_mk: float = _MOST_START_END_MK
    least_sigma_mk: float = 0.07  # a few values may agree by luck, or by rounding
    action_mk: dict[str, float] = field(default_factory=dict)  # by point, or "all"
    warning_mk: dict[str, float] = field(default_factory=dict)
    in_budget: bool = False

    def own_limits_mk(self, point: str) -> tuple[float | None, float | None]:
        """Return the warning and the action limit that the lab has set at a point."""
        warning, action = (by.get(point, by.get("all")) for by in (self.warning_mk, self.action_mk))
        return warning, action


CONTROL_RULES: dict[str, Allowed] = {
    "control.baseline": Allowed(
        lambda value: type(value) is int and FEWEST_FOR_LIMITS <= value <= _LARGEST_BASELINE,
        message("procedures.whole", low=FEWEST_FOR_LIMITS, high=_LARGEST_BASELINE),
    ),
    "control.start_end_mk": Allowed(
        lambda value: is_number(value) and 0 < value <= _MOST_START_END_MK,
        message("control.up_to", most=f"{_MOST_START_END_MK:g}"),
    ),
    "control.in_budget": SWITCH,
    **{f"control.{name}": POSITIVE for name in ("screening_mk", "least_sigma_mk", *_BY_POINT)},
    **{f"control.{name}_at.{point}": POSITIVE for name in _BY_POINT for point in FIXED_POINTS},
}


def control_settings(settings: Settings) -> ControlSettings:
    """Return the checked settings as a record. `[limits] previous_mk` screens, if it is given."""
    given = {key: value for key, value in section(settings, "control").items() if "." not in key}
    if "limits.previous_mk" in settings:
        given.setdefault("screening_mk", settings["limits.previous_mk"])
    for name in _BY_POINT:
        for_all = {"all": given[name]} if name in given else {}
        given[name] = for_all | section(settings, f"control.{name}_at")
    return ControlSettings(**given)


def reversed_limits(settings: Settings) -> list[tuple[str, str]]:
    """Return the keys of each warning limit that lies beyond its action limit."""

    def key(name: str, point: str) -> str:
        own = f"control.{name}_at.{point}"
        return own if own in settings else f"control.{name}"

    pairs = dict.fromkeys((key("warning_mk", p), key("action_mk", p)) for p in FIXED_POINTS)
    return [
        (a, b) for a, b in pairs if a in settings and b in settings and settings[a] > settings[b]
    ]
