"""Each acceptance limit from just inside, from just outside, and with its data missing.

The figures are stated here apart from the procedure files, so that a slip in either shows.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from sprtcal.acceptance.model import Check, Result, Status, Verdict
from sprtcal.errors import InputError
from sprtcal.text import Message, message
from sprtcal.validation.case import Decision, Finding, unless_raised
from sprtcal.validation.topics.simulated_run import COLD_POINTS, T90_K, USUAL_A, SimulatedRun, ratio

_JJG_350 = "JJG 350-1994; the runs are simulated"
_ITS_90 = "ITS-90 (Metrologia 27, 3, 1990), section 3.3; the runs are simulated"
_OWN = "sprtcal's own rules; the runs are simulated"

_TABLE_1_MK = {"e-H2": 20, "17K": 15, "20.3K": 12, "Ne": 10, "O2": 6, "Ar": 6, "Hg": 6, "TPW": 5}
_WINDOWS_K = {"e-H2": 0.2, "17K": 0.2, "20.3K": 0.2, "Ne": 0.2, "O2": 1, "Ar": 1, "Hg": 1}
_MARGINS = {"mK": 1e-3, "K": 1e-6, "Ω": 1e-6, "MΩ": 1e-3, "mm": 1e-4, "": 1e-7}  # by unit
_LONGEST_INTERVAL_MONTHS = 24
_POOR_A = -5.5e-4  # platinum that is only just pure enough
_VERDICTS: dict[Status, Verdict] = {"fail": "fail", "repeat": "incomplete"}


@dataclass(frozen=True, slots=True, kw_only=True)
class Trial:
    """A run, and how one of its checks and its verdict must end."""

    check: str
    clause: str = ""
    point: str = ""
    condition: Message  # what sets this run apart
    run: SimulatedRun
    status: Status
    verdict: Verdict
    source: str = _JJG_350

    @property
    def name(self) -> Message:
        """The clause, the check's title and the condition."""
        key = "validation.trial_of_clause" if self.clause else "validation.trial"
        title = message(f"checks.{self.check}")
        return message(key, clause=self.clause, title=title, condition=self.condition)

    def check_in(self, result: Result) -> Check:
        """Return the check that is on trial."""
        of_point = (None, self.point)
        (found,) = (c for c in result.checks if c.id == self.check and c.point in of_point)
        return found


@dataclass(frozen=True, slots=True)
class Limit:
    """A check's bounds, and how to make a run in which its quantity has a given value."""

    check: str
    clause: str
    lower: float | None
    upper: float | None
    unit: str
    run_at: Callable[[float], SimulatedRun]
    outside: Status = "fail"
    point: str = ""
    subject: str | Message = ""  # where the check's title and the point do not say it
    source: str = _JJG_350

    def sides(self) -> Iterator[tuple[float, Trial]]:
        """Yield a value just inside each bound and one just outside, each with its trial."""
        for bound, outwards in ((self.lower, -1), (self.upper, 1)):
            if bound is not None:
                step = outwards * _MARGINS[self.unit]
                yield bound - step, self._trial(bound - step, "pass")
                yield bound + step, self._trial(bound + step, self.outside)

    def _trial(self, value: float, status: Status) -> Trial:
        subject, amount = self.subject or self.point, f"{value:.10g} {self.unit}".strip()
        key = "validation.value_of" if subject else "validation.value"
        return Trial(
            check=self.check,
            clause=self.clause,
            point=self.point,
            condition=message(key, subject=subject, amount=amount),
            run=self.run_at(value),
            status=status,
            verdict=_VERDICTS.get(status, "pass"),
            source=self.source,
        )


def cases() -> Iterator[Finding]:
    """Yield a decision for each trial, then for the longest interval."""
    sides = [trial for limit in limits() for _, trial in limit.sides()]
    for trial in (*sides, *other_trials()):
        yield from unless_raised(trial.name, trial.source, _decided(trial))
    for months in (_LONGEST_INTERVAL_MONTHS, _LONGEST_INTERVAL_MONTHS + 1):
        name = message("validation.interval", months=months)
        yield from unless_raised(name, _JJG_350, _interval(name, months))


def limits() -> Iterator[Limit]:
    """Yield every numeric limit of the built-in procedures."""
    yield from _of_inspection()
    yield from _of_the_thermometer()
    yield from _of_the_run()
    yield from _of_the_scale()
    yield from _of_plausibility()


def other_trials() -> Iterator[Trial]:
    """Yield the requirements that are not numbers, and each check with its data missing."""
    yield from _yes_or_no()
    yield _missing("appearance", "1, 2", _with("Appearance", None))
    yield _missing("insulation", "6.2", _with("Insulation (MΩ)", None))
    yield _missing("dimensions", "1.1", SimulatedRun(), verdict="pass")
    yield _missing("r-tpw", "3.1", SimulatedRun(waters=(), cycling_mk=None))
    yield _missing("purity", "3.2", SimulatedRun(points=COLD_POINTS[:-1]))
    yield _missing("tpw-reproducibility", "4", SimulatedRun(waters=("before",)))
    for point in _TABLE_1_MK:
        yield _missing("previous", "5.1", SimulatedRun(change_mk={point: None}), point)
    yield _missing("thermal-cycling", "5.2", SimulatedRun(cycling_mk=None))
    yield _missing("self-heating", "6.1", SimulatedRun(heating_mk=None))
    yield _missing("temperature-window", "18", SimulatedRun(points=()))
    for check, clause in (("references", "7, 20"), ("check-point", "20")):
        yield _missing(check, clause, SimulatedRun(), status="not applicable", verdict="pass")
    for point in COLD_POINTS:
        run = SimulatedRun(points=tuple(other for other in COLD_POINTS if other != point))
        yield _missing("points-measured", "12, 14", run, point, status="repeat")


def _of_inspection() -> Iterator[Limit]:
    def size(item: str, most_mm: float) -> Limit:
        subject, label = message(f"checks.item_{item}"), f"{item} (mm)"
        return Limit(
            "dimensions", "1.1", None, most_mm, "mm", lambda mm: _with(label, mm), subject=subject
        )

    yield from (size("diameter", 5), size("length", 60), size("wall", 0.25))
    yield Limit("insulation", "6.2", 70, None, "MΩ", lambda r: _with("Insulation (MΩ)", r))


def _of_the_thermometer() -> Iterator[Limit]:
    def change(point: str, mk: float) -> Limit:
        def run_at(change_mk: float) -> SimulatedRun:
            return SimulatedRun(change_mk={point: change_mk})

        return Limit("previous", "5.1", -mk, mk, "mK", run_at, point=point)

    def poor(w: float) -> SimulatedRun:
        return SimulatedRun(a=_POOR_A, w={"Hg": w})

    yield Limit("r-tpw", "3.1", 24, 26, "Ω", lambda ohm: SimulatedRun(r_tpw_ohm=ohm))
    yield Limit("purity", "3.2", None, 0.844235, "", poor, point="Hg")
    yield Limit(
        "tpw-reproducibility", "4", -2.5, 2.5, "mK", lambda mk: SimulatedRun(tpw_change_mk=mk)
    )
    yield from (change(point, mk) for point, mk in _TABLE_1_MK.items())
    yield Limit("thermal-cycling", "5.2", -2.5, 2.5, "mK", lambda mk: SimulatedRun(cycling_mk=mk))
    yield Limit("self-heating", "6.1", None, 1.5, "mK", lambda mk: SimulatedRun(heating_mk=mk))


def _of_the_run() -> Iterator[Limit]:
    def window(point: str, kelvin: float) -> Limit:
        def run_at(warmer_k: float) -> SimulatedRun:
            return SimulatedRun(warmer_k={point: warmer_k})

        return Limit("temperature-window", "18", -kelvin, kelvin, "K", run_at, "repeat", point)

    def apart(mk: float) -> SimulatedRun:
        return SimulatedRun(references_mk=(-mk / 2, mk / 2))

    yield from (window(point, kelvin) for point, kelvin in _WINDOWS_K.items())
    yield Limit("references", "7, 20", -5, 5, "mK", apart, "repeat")
    yield Limit("check-point", "20", -5, 5, "mK", lambda mk: SimulatedRun(check_mk=mk), "repeat")


def _of_the_scale() -> Iterator[Limit]:
    def purity(lower: float | None, upper: float | None, point: str, *others: str) -> Limit:
        run = SimulatedRun(procedure="ITS-90", points=(point, *others), a=_POOR_A, tpw_change_mk=0)

        def run_at(w: float) -> SimulatedRun:
            return replace(run, w={point: w})

        return Limit("purity", "3.3", lower, upper, "", run_at, point=point, source=_ITS_90)

    yield purity(None, 0.844235, "Hg", "Ar")
    yield purity(1.11807, None, "Ga")
    yield purity(4.2844, None, "Ag", "Al", "Zn", "Sn")


def _of_plausibility() -> Iterator[Limit]:
    def limit(
        subject: str, upper: float | None, lower: float, run_at: Callable[[float], SimulatedRun]
    ) -> Limit:
        unit, about = "" if upper else "mK", message(f"validation.{subject}")
        return Limit("plausibility", "", lower, upper, unit, run_at, "repeat", "", about, _OWN)

    def odd(difference: float) -> SimulatedRun:
        return SimulatedRun(w={"Hg": ratio(T90_K["Hg"], USUAL_A + difference)})

    yield limit("odd_ratio", 1e-4, -1e-4, odd)
    yield limit("in_a_cell", None, -0.1, lambda mk: SimulatedRun(heating_mk=mk))
    yield limit("in_a_cryostat", None, -0.5, lambda mk: SimulatedRun(compared_heating_mk=mk))


def _yes_or_no() -> Iterator[Trial]:
    rows: tuple[tuple[str, str, str, SimulatedRun, Status], ...] = (
        ("appearance", "1, 2", "sound", SimulatedRun(), "pass"),
        ("appearance", "1, 2", "unsound", _with("Appearance", "fail"), "fail"),
        ("insulation", "6.2", "on_the_limit", _with("Insulation (MΩ)", 70), "fail"),
        ("points-measured", "12, 14", "complete", SimulatedRun(), "pass"),
        ("points-measured", "12, 14", "no_water_before", SimulatedRun(waters=("after",)), "repeat"),
        ("points-measured", "12, 14", "no_water_after", SimulatedRun(waters=("before",)), "repeat"),
        ("points-measured", "12, 14", "no_depth", SimulatedRun(depth=None), "repeat"),
        ("references", "7, 20", "one_reference", SimulatedRun(references_mk=(0,)), "repeat"),
        ("standards", "", "last_day", SimulatedRun(bridge_valid_until="2025-06-30"), "pass"),
        ("standards", "", "day_after", SimulatedRun(bridge_valid_until="2025-06-29"), "repeat"),
    )
    for check, clause, condition, run, status in rows:
        yield Trial(
            check=check,
            clause=clause,
            condition=message(f"validation.{condition}"),
            run=run,
            status=status,
            verdict=_VERDICTS.get(status, "pass"),
            source=_JJG_350 if clause else _OWN,
        )


def _missing(
    check: str,
    clause: str,
    run: SimulatedRun,
    point: str = "",
    *,
    status: Status = "not assessed",
    verdict: Verdict = "incomplete",
) -> Trial:
    condition = message("validation.missing_at" if point else "validation.missing", point=point)
    return Trial(
        check=check,
        clause=clause,
        point=point,
        condition=condition,
        run=run,
        status=status,
        verdict=verdict,
    )


def _with(label: str, value: object) -> SimulatedRun:
    return SimulatedRun(details={label: value})


def _decided(trial: Trial) -> Iterator[Decision]:
    result = trial.run.result()
    yield Decision(
        name=trial.name,
        source=trial.source,
        expected=_ending(trial.status, trial.verdict),
        obtained=_ending(trial.check_in(result).status, result.verdict),
    )


def _ending(status: Status, verdict: Verdict) -> Message:
    words = [message(f"checks.{word.replace(' ', '_')}") for word in (status, verdict)]
    return message("validation.ending", status=words[0], verdict=words[1])


def _interval(name: Message, months: int) -> Iterator[Decision]:
    admitted, refused = message("validation.admitted"), message("validation.refused")
    try:
        _with("Interval", months).result()
        obtained = admitted
    except InputError as error:
        if error.cause.key != "acceptance.interval":
            raise
        obtained = refused
    expected = admitted if months <= _LONGEST_INTERVAL_MONTHS else refused
    yield Decision(name=name, source=_JJG_350, expected=expected, obtained=obtained)
