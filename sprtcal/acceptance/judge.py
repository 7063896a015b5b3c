"""A reduction and a procedure become a result, with its checks and verdict."""

import dataclasses
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from sprtcal.acceptance.arrival import arrival_warnings
from sprtcal.acceptance.checks import CHECKS
from sprtcal.acceptance.checks.conditions import unusual_currents
from sprtcal.acceptance.decision import conformity_of, decided, rule_for
from sprtcal.acceptance.holds import confirmed, with_holds
from sprtcal.acceptance.model import Check, Result, Verdict
from sprtcal.acceptance.procedure import Procedure
from sprtcal.acceptance.revisions import current_revision
from sprtcal.errors import ArgumentError, InputError, Problem
from sprtcal.reduction.model import Reduction
from sprtcal.runs.model import Run
from sprtcal.text import message


def admit(run: Run, procedure: Procedure) -> None:
    """Refuse a run that asks for what its procedure does not allow."""
    if problems := list(_disallowed(run, procedure)):
        raise InputError(problems)


def judge(reduction: Reduction, procedure: Procedure, *, authorised: bool = False) -> Result:
    """Make each of the procedure's checks. A lab that is `authorised` may verify."""
    checks, warnings = [], list(reduction.warnings)
    for rule in procedure.rules:
        definition = CHECKS[rule.id]
        if reduction.role == "check" and (definition.is_inspection or rule.id == "thermal-cycling"):
            rule = replace(rule, required=False)  # the lab's own thermometer is never certified
        if reduction.points_only:
            rule = replace(rule, required=False)  # a small job answers only for what it measured
        checks += definition.make(reduction, rule)
        warnings += unusual_currents(reduction, rule)
    warnings += arrival_warnings(reduction, checks)
    may_verify = authorised and procedure.reporting.regulation
    verifying = may_verify and reduction.details.document != "calibration"
    decision_rule, overruled = rule_for(reduction, verifying=verifying)
    checks, excesses = decided(decision_rule, checks)
    fields = {field.name: getattr(reduction, field.name) for field in dataclasses.fields(reduction)}
    fields["warnings"] = tuple(dict.fromkeys([*warnings, *overruled, *excesses]))
    fields["decision_rule"] = decision_rule
    result = Result(
        **fields,
        procedure=procedure.name,
        rules=current_revision(),
        verdict="incomplete",
        checks=tuple(checks),
        reporting=procedure.reporting,
    )
    result = with_holds(result, next(r for r in procedure.rules if r.id == "plausibility"))
    verdict = verdict_of(result.checks)
    return replace(result, verdict=verdict, conformity=conformity_of(result.checks, verdict))


def verdict_of(checks: Sequence[Check]) -> Verdict:
    """Missing data never passes, and a doubtful run never condemns a thermometer."""
    failed = [check for check in checks if check.status == "fail"]
    in_doubt = any(check.status == "repeat" and check.holds_up for check in checks)
    evident = any(CHECKS[check.id].is_inspection and not check.unconfirmed for check in failed)
    if evident or (failed and not in_doubt):
        return "fail"
    return "incomplete" if any(check.holds_up for check in checks) else "pass"


def accept(result: Result, check_ids: Collection[str], reason: str) -> Result:
    """Override those of `check_ids` that say `repeat`, as a stated departure from the method."""
    if not reason.strip():
        raise ArgumentError(message("acceptance.no_reason"))
    for check_id in check_ids:
        if check_id not in CHECKS:
            raise ArgumentError(message("acceptance.unknown_id", id=check_id, known=list(CHECKS)))
        statuses = {check.status for check in result.checks if check.id == check_id}
        if "fail" in statuses:
            cause = message("acceptance.cannot_accept", id=check_id, serial=result.serial)
            raise ArgumentError(cause)
    checks = tuple(
        confirmed(check, result.doubts, reason.strip())
        if check.id in check_ids and check.status == "repeat"
        else check
        for check in result.checks
    )
    verdict = verdict_of(checks)
    fits = result.calibrations[0].certified if result.calibrations else ()
    has_results = bool(fits) and all(fit.monotonic for fit in fits)
    if result.prt:
        has_results = bool(result.curve) or result.points_only
    elif result.points_only:
        has_results = any(calibration.points for calibration in result.calibrations)
    if verdict == "pass" and not has_results:
        raise ArgumentError(message("acceptance.nothing_to_certify", serial=result.serial))
    return replace(
        result, checks=checks, verdict=verdict, conformity=conformity_of(checks, verdict)
    )


def _disallowed(run: Run, procedure: Procedure) -> Iterator[Problem]:
    longest, allowed = procedure.reporting.longest_interval_months, procedure.allowed_subranges
    for entry in run.thermometers:
        if entry.role == "reference":
            continue
        months = entry.interval_months
        if longest and months and months > longest:
            values: dict[str, object] = {
                "months": months,
                "longest": longest,
                "procedure": procedure.name,
            }
            yield Problem(entry.at("interval_months"), message("acceptance.interval", **values))
        if allowed and (others := [n for n in entry.subranges if n not in allowed]):
            values = {"asked": others, "allowed": allowed, "procedure": procedure.name}
            yield Problem(entry.at("subranges"), message("acceptance.subranges", **values))
