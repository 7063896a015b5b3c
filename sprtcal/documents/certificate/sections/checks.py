"""The section on the checks: each with its clause, requirement, value and outcome."""

import re
from collections.abc import Iterable, Iterator, Sequence

from sprtcal.acceptance.arrival import excesses_on_arrival
from sprtcal.acceptance.checks import OF_THERMOMETER
from sprtcal.acceptance.model import Check, Conformity, Result, title_key
from sprtcal.acceptance.rule import is_within, noted
from sprtcal.documents.certificate.sections.check_figures import (
    printed_guard_band,
    printed_limits,
    printed_value,
)
from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Block, Column, Heading, Paragraph, Table
from sprtcal.documents.layout.columns import table_of, words
from sprtcal.documents.layout.values import NONE
from sprtcal.documents.layout.wording import Phrase, Text, joined, phrase
from sprtcal.text import message
from sprtcal.text.numbers import decimals

_SPACE_IN_CHINESE = re.compile(r"(?<=[^ -~]) (?=[^ -~])")
_NOTES_NAME_A_POINT = ("temperature-window", "references")  # and quote nothing typed


def checks_blocks(result: Result, *, shares: bool = False) -> Iterator[Block]:
    """Yield every check, for the lab's own eyes. `shares` adds how much of each limit is used."""
    checks = _by_clause(stated_checks(result))
    if not checks:
        return
    yield Heading(phrase("certificate.checks"))
    yield Paragraph(conformity_statement(result))
    yield _checks_table(result, checks, shares)
    if legend := _legend(result, checks):
        yield Paragraph(legend, "note")
    yield from _items(
        "findings", findings(result) if shares else map(values.signs, findings(result))
    )
    yield from _items("departures", departures(result, advice=True))


def requirements_blocks(result: Result) -> Iterator[Block]:
    """Yield the customer's section: the requirements, and any departure from the method."""
    checks = _by_clause(requirements(result))
    if checks or result.prt or result.decision_rule == "none":
        yield Heading(phrase("certificate.conformity"))
        yield Paragraph(conformity_statement(result))
    if not checks:
        return
    if excesses_on_arrival(result, result.checks):
        yield Paragraph(phrase("arrival.see_results"), "strong")
    yield _checks_table(result, _abridged(checks), shares=False)
    if legend := _legend(result, checks):
        yield Paragraph(legend, "note")
    if any(check.holds_up for check in result.checks):  # a failed inspection ends the work
        yield Paragraph(phrase("certificate.unfinished"), "strong")
    yield from _items("departures", departures(result))


def requirements(result: Result) -> list[Check]:
    """Return the checks that the customer is told of: none of sprtcal's own, unless accepted."""
    return [
        check
        for check in stated_checks(result)
        if check.accepted_reason
        or check.status == "fail"
        or (check.clause and not result.points_only)  # that answers only for what it measured
        or (check.id in OF_THERMOMETER and (check.status == "pass" or _has_value_and_limit(check)))
    ]


def _has_value_and_limit(check: Check) -> bool:
    return check.value is not None and (check.lower, check.upper) != (None, None)


def _is_only_reported(check: Check) -> bool:
    return check.status == "not applicable" and check.value is not None


def is_outside(check: Check) -> bool:
    """Return whether a check failed, or would have but for a rule that states no conformity."""
    beyond = _is_only_reported(check) and not is_within(
        check.value or 0.0, check.lower, check.upper
    )
    return check.status == "fail" or beyond


def customer_note(check: Check) -> Text:
    """Return a check's note, unless it is advice on what to measure again."""
    return "" if check.status == "repeat" else _note(check)


def _items(key: str, items: Iterable[Text]) -> Iterator[Block]:
    if listed := [Paragraph(item, "item") for item in items]:
        yield Heading(phrase(f"certificate.{key}"), level=2)
        yield from listed


def _abridged(checks: Sequence[Check]) -> list[Check]:
    """Of the changes that meet the lab's own limit, keep the largest: the results list them all."""
    met = [c for c in checks if c.id == "previous" and not c.clause and not is_outside(c)]
    if len(met) < 2:
        return list(checks)
    largest = max(met, key=lambda check: limit_share(check) or 0)
    about = message("arrival.worst_change", count=len(met))
    speaking = largest if largest.note else noted(largest, about)
    return [speaking if c is largest else c for c in checks if c is largest or c not in met]


def stated_checks(result: Result) -> list[Check]:
    """Return the checks, without those that have neither a clause nor anything to say."""
    return [
        check
        for check in result.checks
        if check.status != "not applicable" or check.value is not None or check.clause
    ]


def conformity_statement(result: Result) -> Phrase:
    """Return the statement of conformity, which names any item that failed, and its rule."""
    rule = phrase(f"decision.{result.decision_rule or 'simple'}")
    if result.verdict == "pass" and not states_conformity(result):
        return phrase("decision.none")
    key = "pass_departing" if result.verdict == "pass" and departures(result) else result.verdict
    name = f"certificate.verdict_{key}"
    if result.conformity and conditional_state(result.conformity):
        name = f"decision.verdict_{result.conformity.replace(' ', '_')}"
    failed = joined(*failed_items(result), en="; ", zh="；")
    said = joined(phrase(name, procedure=_specification(result), items=failed), rule)
    return Phrase(said.en, _SPACE_IN_CHINESE.sub("", said.zh))  # it is there for a Latin name


def states_conformity(result: Result) -> bool:
    """Return whether anything was judged against a requirement."""
    return result.decision_rule != "none" and bool(requirements(result))


def _specification(result: Result) -> Text:
    """Return whose requirements they are. A PRT's are its class's, or the customer's own."""
    unmet = [c for c in result.checks if c.status == "fail" or conditional_state(c.conformity)]
    if (
        result.verdict != "incomplete"
        and unmet
        and not any(check.clause or check.id == "tolerance" for check in unmet)
    ):
        return phrase("certificate.of_laboratory")  # only the lab's own limits are in question
    if result.prt is None or result.prt.tolerance is None:
        only_own = result.verdict != "incomplete" and not any(
            c.clause for c in requirements(result)
        )
        return phrase("certificate.of_laboratory") if only_own else result.procedure
    if named := result.prt.tolerance.tolerance_class:
        return phrase("certificate.of_class", name=named)
    return phrase("certificate.of_customer")


def conditional_state(conformity: Conformity | None) -> Phrase | None:
    """Return the name of either of the two states that only the four-state rule has."""
    if conformity in ("conditional pass", "conditional fail"):
        return phrase(f"decision.{conformity.replace(' ', '_')}")
    return None


def failed_items(result: Result) -> list[Text]:
    """Return the failed checks, each named once, with their clauses."""
    failed = {check.id: check for check in result.checks if check.status == "fail"}
    return [_with_clause(phrase(title_key(c.id), id=c.id), c) for c in _by_clause(failed.values())]


def findings(result: Result) -> list[Text]:
    """Return a line for each check that failed or that leaves the run incomplete."""
    return [
        joined(_finding(check, outcome(check)), _against(result, check), _note(check))
        for check in result.checks
        if check.status == "fail" or check.holds_up
    ]


def departures(result: Result, *, advice: bool = False) -> list[Text]:
    """Return a line for each `repeat` that was accepted: its reason and, if asked, its advice."""

    def told(check: Check) -> bool:  # a hold with no figure would otherwise not say what it was
        return advice or (check.id == "plausibility" and check.value is None)

    return [
        joined(
            _finding(check, phrase("certificate.accepted", reason=check.accepted_reason)),
            values.signs(joined(_against(result, check), _note(check) if told(check) else "")),
        )
        for check in result.checks
        if check.accepted_reason
    ]


def check_title(check: Check) -> Text:
    """Return a check's name, with its point or item."""
    title = phrase(title_key(check.id), id=check.id)
    about: list[Text] = (
        [phrase(title_key(f"item_{check.item}"), id=check.item)] if check.item else []
    )
    about += [values.point_symbol(check.point)] if check.point else []
    return phrase("certificate.check_about", title=title, about=about) if about else title


def outcome(check: Check) -> Phrase:
    """Return how a check ended."""
    if check.accepted_reason:
        return phrase("certificate.departure")
    if _is_only_reported(check):
        return phrase("certificate.reported")
    if conditional := conditional_state(check.conformity):
        return conditional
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
    reported = any(map(_is_only_reported, checks))
    return joined(
        own if some_without_clause else "", phrase("certificate.no_limit") if reported else ""
    )


def _note(check: Check) -> Phrase:
    """A note may quote a cell or a serial named "N2", so its points stay as they are typed."""
    return Phrase(check.note, check.note_zh)


def _with_clause(title: Text, check: Check) -> Text:
    if not check.clause:
        return title
    return phrase("certificate.with_clause", title=title, clause=check.clause)


def _finding(check: Check, ending: Text) -> Phrase:
    return phrase("certificate.finding", check=_with_clause(check_title(check), check), end=ending)


def _against(result: Result, check: Check) -> Text:
    value, limit = printed_value(result, check), printed_limits(check)
    return "" if NONE in (value, limit) else phrase("certificate.against", value=value, limit=limit)


def _checks_table(result: Result, checks: Sequence[Check], shares: bool) -> Table:
    used = [limit_share(check) if shares else None for check in checks]
    centred: dict[str, Sequence[Text]] = {
        "requirement": [printed_limits(check) for check in checks],
        "found": [printed_value(result, check) for check in checks],
        "guard": [printed_guard_band(result, check) for check in checks],
        "share": [NONE if share is None else f"{decimals(100 * share, 0)} %" for share in used],
        "outcome": [outcome(check) for check in checks],
    }
    flagged = (n for n, check in enumerate(checks) if is_outside(check) or check.holds_up)
    return table_of(
        words(phrase("certificate.clause"), [check.clause for check in checks]),
        words(phrase("certificate.item"), [_item(result, check) for check in checks]),
        *(
            (Column(phrase(f"certificate.{key}"), "centre"), cells)
            for key, cells in centred.items()
        ),
        words(phrase("certificate.note"), [_short_note(check) for check in checks]),
        flagged=frozenset(flagged),
    )


def _item(result: Result, check: Check) -> Text:
    title = check_title(check)
    is_second_look = check.id == "previous" and check.value is not None and result.stability
    return phrase("arrival.as_left_check", title=title) if is_second_look else title


def _short_note(check: Check) -> Text:
    """Return the note of a check that is not explained below the table."""
    explained = check.status == "repeat" or check.holds_up
    repeats_value = check.id == "insulation" and check.status == "pass"
    if explained or repeats_value or not check.note:
        return ""
    english, chinese = check.note.rstrip("."), check.note_zh.rstrip("。")
    if check.id in _NOTES_NAME_A_POINT and check.status == "pass":
        english, chinese = values.typeset(english), values.typeset(chinese)
    return values.signs(Phrase(english, chinese))
