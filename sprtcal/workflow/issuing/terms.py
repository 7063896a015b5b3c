"""Which document a result gets, how long it holds, and what it must not lack."""

import calendar
import datetime as dt
from collections.abc import Iterator

from sprtcal.acceptance.model import Result, is_of_the_procedure
from sprtcal.errors import Caution, InputError, Location, Problem, caution
from sprtcal.lab.model import Lab, Requirement
from sprtcal.reduction.scale import nominal_k
from sprtcal.runs.model import DocumentType
from sprtcal.text import Message, message


def wording(result: Result, lab: Lab) -> DocumentType:
    """Return `verification` under a regulation and an authorisation, unless the run declines it."""
    allowed = result.reporting.regulation and lab.letterhead.authorisation_number
    return "verification" if allowed and result.details.document != "calibration" else "calibration"


def due_date(result: Result) -> dt.date | None:
    """Return the last day of use of a thermometer that passed, where an interval is known."""
    day, months = result.details.date, _interval_months(result)
    if result.points_only and not result.prt:  # a regulation's interval is not for a small job
        months = result.details.interval_months
    return last_day_of_use(day, months) if day and months and result.verdict == "pass" else None


def last_day_of_use(day: dt.date, months: int) -> dt.date:
    """Return the day before the same date `months` later, or that month's last if it lacks one."""
    years, month = divmod(day.month - 1 + months, 12)
    year, month = day.year + years, month + 1
    last = calendar.monthrange(year, month)[1]
    if day.day > last:
        return dt.date(year, month, last)
    return dt.date(year, month, day.day) - dt.timedelta(days=1)


def require_issuable(result: Result, lab: Lab) -> None:
    """Raise `InputError` with everything that keeps a result from a numbered document."""
    if causes := list(obstacles(result, lab)):
        raise InputError(Problem(Location(), about(result, cause)) for cause in causes)


def obstacles(result: Result, lab: Lab) -> Iterator[Message]:
    """Yield what keeps a result from a numbered document, its verdict aside."""
    details = result.details
    if not result.serial:
        yield message("issue.no_serial")
    if details.date is None:
        yield message("issue.no_date")
    if lab.numbers_from_outside and not details.certificate_number:
        yield message("issue.no_number")
    if details.certificate_number and not lab.numbers_from_outside:
        yield message("issue.typed_number", number=details.certificate_number)
    yield from _wording_obstacles(result, lab)
    for lack in _lacks(result, lab):
        if lack in lab.requires:
            yield message("issue.required", lack=message(f"issue.no_{lack}"), name=lack)


def cautions(result: Result, lab: Lab) -> Iterator[Caution]:
    """Yield what a document lacks, though the lab does not demand it, and any other doubt."""
    yield from lab.warnings
    for lack in _lacks(result, lab):
        if lack not in lab.requires:
            yield caution(f"no-{lack}", message(f"issue.no_{lack}"))
    if result.details.date and result.details.date > dt.date.today():
        yield caution("future-date", message("issue.future_date", date=result.details.date))


def about(result: Result, cause: Message) -> Message:
    """Return `cause` led by the thermometer's serial."""
    return message("errors.located", place=result.serial, cause=cause) if result.serial else cause


def _interval_months(result: Result) -> int | None:
    return result.details.interval_months or result.reporting.longest_interval_months


def _wording_obstacles(result: Result, lab: Lab) -> Iterator[Message]:
    months, longest = _interval_months(result), result.reporting.longest_interval_months
    if months and longest and months > longest:
        values = {"months": months, "longest": longest, "procedure": result.procedure}
        yield message("acceptance.interval", **values)
    if wording(result, lab) == "verification":
        if months is None and result.verdict == "pass":
            yield message("issue.no_interval")
        if ids := [c.id for c in result.checks if c.accepted_reason and is_of_the_procedure(c)]:
            yield message("issue.accept_in_verification", ids=ids)
    elif result.details.document == "verification":
        key = "issue.unauthorised" if result.reporting.regulation else "issue.no_regulation"
        yield message(key, procedure=result.procedure)


def _lacks(result: Result, lab: Lab) -> Iterator[Requirement]:
    points = result.calibrations[0].points if result.calibrations else ()
    compared = result.prt.points if result.prt else ()
    at_fixed_points = any(p.expanded_uncertainty_mk is None and nominal_k(p.point) for p in points)
    if at_fixed_points or any(point.expanded_uncertainty_mk is None for point in compared):
        yield "uncertainty"
    if not result.standards or not all(used.certificate_number for used in result.standards):
        yield "traceability"
    if not result.details.customer:
        yield "customer"
    if not result.details.approver and "review" not in lab.requires:
        yield "approver"
