"""The section on the checks: each with its clause, requirement, value and outcome."""

import re
from collections.abc import Iterable, Iterator, Sequence

from sprtcal.acceptance.model import Check, Result
from sprtcal.documents.content import values
from sprtcal.documents.content.blocks import Block, Column, Heading, Paragraph, Table
from sprtcal.documents.content.columns import table_of, words
from sprtcal.documents.content.values import NONE
from sprtcal.documents.content.wording import Phrase, Text, joined, phrase
from sprtcal.text.numbers import decimals, scientific

_PLACES = {"mK": 2, "K": 3, "": 6}  # by unit
_MOST_PLACES = 12
_SMALL_LIMIT = 0.01  # a pure number judged against less is printed in E notation


def checks_blocks(result: Result, *, shares: bool = False) -> Iterator[Block]:
    """Yield the section. `shares` adds how much of each limit is used, for the lab's own eyes."""
    checks = _by_clause(stated_checks(result))
    if not checks:
        return
    yield Heading(phrase("certificate.checks"))
    yield Paragraph(joined(verdict_statement(result), phrase("certificate.decision_rule")))
    yield _checks_table(result, checks, shares)
    if legend := _legend(result, checks):
        yield Paragraph(legend, "note")
    for key, items in (("findings", findings(result)), ("departures", departures(result))):
        if items:
            yield Heading(phrase(f"certificate.{key}"), level=2)
            yield from (Paragraph(item, "item") for item in items)


def stated_checks(result: Result) -> list[Check]:
    """Return the checks, without those that have neither a clause nor anything to say."""
    return [
        check
        for check in result.checks
        if check.status != "not applicable" or check.value is not None or check.clause
    ]


def verdict_statement(result: Result) -> Phrase:
    """Return the statement of conformity, which names any clause that failed."""
    key = "pass_departing" if result.verdict == "pass" and departures(result) else result.verdict
    failed = joined(*failed_items(result), en="; ", zh="；")
    return phrase(f"certificate.verdict_{key}", procedure=result.procedure, items=failed)


def failed_items(result: Result) -> list[Text]:
    """Return the failed checks, each named once, with their clauses."""
    failed = {check.id: check for check in result.checks if check.status == "fail"}
    return [_with_clause(phrase(f"checks.{c.id}"), c) for c in _by_clause(failed.values())]


def findings(result: Result) -> list[Text]:
    """Return a line for each check that failed or that leaves the run incomplete."""
    return [
        _explained(result, check, outcome(check))
        for check in result.checks
        if check.status == "fail" or check.holds_up
    ]


def departures(result: Result) -> list[Text]:
    """Return a line for each `repeat` that the lab accepted, with its reason."""
    return [
        _explained(result, check, phrase("certificate.accepted", reason=check.accepted_reason))
        for check in result.checks
        if check.accepted_reason
    ]


def check_title(check: Check) -> Text:
    """Return a check's name, with its point or item."""
    title = phrase(f"checks.{check.id}")
    about: list[Text] = [phrase(f"checks.item_{check.item}")] if check.item else []
    about += [values.point_symbol(check.point)] if check.point else []
    return phrase("certificate.check_about", title=title, about=about) if about else title


def outcome(check: Check) -> Phrase:
    """Return how a check ended."""
    if check.accepted_reason:
        return phrase("certificate.departure")
    if check.status == "not applicable" and check.value is not None:
        return phrase("certificate.reported")
    return phrase(f"checks.{check.status.replace(' ', '_')}")


def limit_share(check: Check) -> float | None:
    """Return how much of its limit a check uses, 1 being all; `None` where that means nothing."""
    if check.value is None or check.upper is None:
        return None
    if check.lower is not None:
        half = (check.upper - check.lower) / 2
        return abs(check.value - check.lower - half) / half if half else None
    from_zero = check.id != "purity" and check.upper > 0
    return max(0.0, check.value / check.upper) if from_zero else None


def _by_clause(checks: Iterable[Check]) -> list[Check]:
    """Return the checks in the order of their clauses' numbers, and then those that have none."""

    def place(check: Check) -> tuple[bool, list[int]]:
        first = check.clause.partition(",")[0]
        return not first, [int(number) for number in re.findall("[0-9]+", first)]

    return sorted(checks, key=place)


def _legend(result: Result, checks: Sequence[Check]) -> Phrase:
    some_without_clause = len({bool(check.clause) for check in checks}) > 1
    own = phrase("certificate.own_checks", procedure=result.procedure)
    reported = any(outcome(check) == phrase("certificate.reported") for check in checks)
    return joined(
        own if some_without_clause else "", phrase("certificate.no_limit") if reported else ""
    )


def _note(check: Check) -> Phrase:
    return Phrase(values.typeset(check.note), values.typeset(check.note_zh))


def _with_clause(title: Text, check: Check) -> Text:
    if not check.clause:
        return title
    return phrase("certificate.with_clause", title=title, clause=check.clause)


def _explained(result: Result, check: Check, ending: Text) -> Phrase:
    value, limit = _value(result, check), _requirement(check)
    measured = NONE not in (value, limit)
    return joined(
        phrase("certificate.finding", check=_with_clause(check_title(check), check), end=ending),
        phrase("certificate.against", value=value, limit=limit) if measured else "",
        _note(check),
    )


def _checks_table(result: Result, checks: Sequence[Check], shares: bool) -> Table:
    used = [limit_share(check) if shares else None for check in checks]
    centred: dict[str, Sequence[Text]] = {
        "requirement": [_requirement(check) for check in checks],
        "found": [_value(result, check) for check in checks],
        "share": [NONE if share is None else f"{decimals(100 * share, 0)} %" for share in used],
        "outcome": [outcome(check) for check in checks],
    }
    flagged = (n for n, check in enumerate(checks) if check.status == "fail" or check.holds_up)
    return table_of(
        words(phrase("certificate.clause"), [check.clause for check in checks]),
        words(phrase("certificate.item"), [check_title(check) for check in checks]),
        *(
            (Column(phrase(f"certificate.{key}"), "centre"), cells)
            for key, cells in centred.items()
        ),
        words(phrase("certificate.note"), [_short_note(check) for check in checks]),
        flagged=frozenset(flagged),
    )


def _short_note(check: Check) -> Text:
    """Return the note of a check that is not explained below the table."""
    explained = check.status in ("fail", "repeat") or check.holds_up
    repeats_value = check.id == "insulation" and check.status == "pass"
    if explained or repeats_value or not check.note:
        return ""
    note = _note(check)
    return Phrase(note.en.rstrip("."), note.zh.rstrip("。"))


def _is_small(check: Check) -> bool:
    return not check.unit and check.upper is not None and 0 < abs(check.upper) < _SMALL_LIMIT


def _requirement(check: Check) -> Text:
    lower, upper = check.lower, check.upper

    def shown(limit: float) -> str:
        number = scientific(limit, 2) if _is_small(check) else values.trimmed(limit, 9)
        return f"{number} {check.unit}".strip()

    if lower is not None and upper is not None:
        if lower == -upper:
            return f"±{shown(upper)}"
        return f"{shown(lower)} – {shown(upper)}"
    if lower is not None:
        return f"{'>' if check.id == 'insulation' else '≥'} {shown(lower)}"
    return NONE if upper is None else f"≤ {shown(upper)}"


def _value(result: Result, check: Check) -> str:
    """Return the value, with more digits wherever rounding would put it across a limit."""
    if check.value is None:
        return NONE
    text = _usual_digits(result, check, check.value)
    for places in range(len(text.partition(".")[2]) + 1, _MOST_PLACES):
        if _sides(float(text), check) == _sides(check.value, check):
            break
        text = decimals(check.value, places)
    bound = result.inspection.insulation_bound if check.id == "insulation" else ""
    sign = "+" if check.lower is not None and check.lower < 0 < float(text) else ""
    return f"{bound} {sign}{text} {check.unit}".strip()


def _usual_digits(result: Result, check: Check, value: float) -> str:
    if check.id == "r-tpw":
        return values.r_tpw(result, value, result.method.basis)
    if check.id == "self-heating":
        return values.self_heating(result, value)
    if _is_small(check):
        return scientific(value, 2)
    if check.unit in _PLACES:
        return decimals(value, _PLACES[check.unit])
    return values.trimmed(value, 3)


def _sides(value: float, check: Check) -> list[int]:
    """Return, for each limit, whether `value` is above it (1), on it (0) or below it (−1)."""
    limits = (limit for limit in (check.lower, check.upper) if limit is not None)
    return [(value > limit) - (value < limit) for limit in limits]
