"""The run's conditions. Where they fall short, the thermometer is not blamed."""

from collections.abc import Iterator
from dataclasses import replace

from sprtcal.acceptance.model import Check
from sprtcal.acceptance.rule import Rule, is_within, noted, worst
from sprtcal.errors import Caution, caution
from sprtcal.its90.internal import CELSIUS_K, FIXED_POINTS
from sprtcal.reduction.measure.levels import SAME_CURRENT
from sprtcal.reduction.model import Measurement, Reduction
from sprtcal.reduction.scale import CHECK, MK_PER_K, NITROGEN, covers, nominal_k
from sprtcal.text import message


def temperature_window(reduction: Reduction, rule: Rule) -> list[Check]:
    """Each measurement near its nominal temperature; N2 in place of Ar has argon's window."""
    has_argon = any(m.point == "Ar" for m in reduction.measurements)
    checks = []
    for measurement in reduction.measurements:
        point = "Ar" if measurement.point == NITROGEN and not has_argon else measurement.point
        t90_k, limit = nominal_k(point), rule.limit("max_k", point)
        if t90_k and limit:
            off_k = measurement.actual_t90_k - t90_k
            checks.append(_at(rule.holds_either_way(off_k, "K", limit, outside="repeat"), point))
    return [_all_named(checks) or rule.ends("not assessed", message("acceptance.no_points"))]


def unusual_currents(reduction: Reduction, rule: Rule) -> Iterator[Caution]:
    """Warn of a current that the procedure does not expect at that temperature."""
    usual_ma, cold_ma = rule.limit("usual_current_ma"), rule.limit("max_cold_current_ma")
    for measurement in reduction.measurements:
        current_ma, point = measurement.levels[0].current_ma, measurement.point
        cold = (nominal_k(point) or measurement.actual_t90_k) < FIXED_POINTS["Ne"].t90_k
        expected_ma = cold_ma if cold else usual_ma
        if current_ma is None or expected_ma is None:
            continue
        lowest_ma = None if cold else expected_ma / SAME_CURRENT
        if not is_within(current_ma, lowest_ma, expected_ma * SAME_CURRENT):
            key = "acceptance.high_current" if cold else "acceptance.unusual_current"
            cause = message(key, point=point, current=f"{current_ma:g}", usual=f"{expected_ma:g}")
            yield caution("unusual-current", cause)


def references(reduction: Reduction, rule: Rule) -> list[Check]:
    """Enough references at each compared point, in agreement."""
    checks = [_agreement(m, rule) for m in reduction.measurements if m.references]
    return [_all_named(checks) or rule.ends("not applicable")]


def check_point(reduction: Reduction, rule: Rule) -> list[Check]:
    """The residual of each `check` point against the certified fits that cover it.

    A staged one was read before the calibration, and is no test of its curve.
    """
    fits = reduction.calibrations[0].certified if reduction.calibrations else ()
    limit, checks = rule.limit("max_mk"), []
    for place, measurement in enumerate(reduction.measurements):
        if measurement.point != CHECK or measurement.stage:
            continue
        where = f"{measurement.actual_t90_k:.3f} K"
        covering = [fit for fit in fits if covers(fit.subrange, measurement.actual_t90_k)]
        values_mk = [r.residual_mk for f in covering for r in f.residuals if r.measurement == place]
        uncovered = message("acceptance.check_uncovered", where=where)
        value_mk = max(values_mk, key=abs, default=None)
        check = rule.holds_either_way(value_mk, "mK", limit, outside="repeat", missing=uncovered)
        if covering and value_mk is None:
            check = rule.ends("repeat", message("acceptance.check_off_curve", where=where))
        checks.append(check if value_mk is None else _at(check, where))
    return [_all_named(checks) or rule.holds(None, "mK", missing=message("acceptance.no_check"))]


def standards(reduction: Reduction, rule: Rule) -> list[Check]:
    """Each standard and reference in date on the day of the run, where its date is known."""
    dated = [(s.name, s.valid_until) for s in reduction.standards if s.valid_until]
    begun = [(s.name, s.valid_from) for s in reduction.standards if s.valid_from]
    if not dated and not begun:
        return [rule.holds(None, "", missing=message("acceptance.no_due_dates"))]
    if (date := reduction.details.date) is None:
        return [rule.ends("not assessed", message("acceptance.no_date"))]
    if early := [f"{name} ({first})" for name, first in begun if date < first]:
        return [rule.ends("repeat", message("standards.not_yet", names=early))]
    if expired := [f"{name} ({until})" for name, until in dated if until < date]:
        return [rule.ends("repeat", message("acceptance.expired", names=expired))]
    return [rule.ends("pass")]


def ambient(reduction: Reduction, rule: Rule) -> list[Check]:
    """The room's temperature and humidity."""
    kelvin, fraction = reduction.ambient.temperature_k, reduction.ambient.relative_humidity
    quantities = (
        ("temperature", None if kelvin is None else kelvin - CELSIUS_K, "°C", "c"),
        ("humidity", None if fraction is None else fraction * 100, "%", "percent"),
    )
    checks = []
    for item, value, unit, suffix in quantities:
        lower, upper = rule.limit(f"min_{item}_{suffix}"), rule.limit(f"max_{item}_{suffix}")
        if lower is not None or upper is not None:
            missing = message("acceptance.no_ambient")
            check = rule.holds(
                value, unit, lower=lower, upper=upper, outside="repeat", missing=missing
            )
            checks.append(replace(check, item=item))
    return [worst(checks) if checks else rule.ends("not applicable")]


def _agreement(measurement: Measurement, rule: Rule) -> Check:
    readings_k = [reference.t90_k for reference in measurement.references]
    if len(readings_k) < (least := rule.limit("min_count") or 0):
        values = {"point": measurement.point, "count": len(readings_k), "least": f"{least:g}"}
        return rule.ends("repeat", message("acceptance.few_references", **values))
    spread_mk = (max(readings_k) - min(readings_k)) * MK_PER_K if len(readings_k) > 1 else None
    missing = message("acceptance.one_reference", point=measurement.point)
    check = rule.holds(
        spread_mk, "mK", upper=rule.limit("max_mk"), outside="repeat", missing=missing
    )
    return check if spread_mk is None else _at(check, measurement.point)


def _at(check: Check, where: str) -> Check:
    return noted(check, message("acceptance.at", where=where))


def _all_named(checks: list[Check]) -> Check | None:
    """Return the worst of the checks, with the notes of all that must be repeated."""
    if not checks:
        return None
    repeats = [check for check in checks if check.status == "repeat"] or [worst(checks)]
    return replace(
        worst(checks),
        note=" ".join(dict.fromkeys(check.note for check in repeats)),
        note_zh="".join(dict.fromkeys(check.note_zh for check in repeats)),
    )
