"""Findings become warnings and holds, with where to look and what cannot be seen."""

from collections.abc import Sequence
from dataclasses import replace

from sprtcal.acceptance.holds.causes import Cause, causes
from sprtcal.acceptance.holds.hidden import Hidden
from sprtcal.acceptance.holds.weighing import by_typed, weighed
from sprtcal.acceptance.holds.wording import doubt_of, sentences
from sprtcal.acceptance.model import Check, Doubt, Result
from sprtcal.acceptance.rule import Rule, is_within
from sprtcal.errors import Caution
from sprtcal.reduction.finding import Evidence
from sprtcal.text import Language, say

__all__ = ["confirmed", "with_holds"]


def with_holds(result: Result, rule: Rule) -> Result:
    """Weigh the result's evidence by `rule`, which is the procedure's `plausibility`."""
    evidence = result.evidence
    findings = weighed(evidence.findings, rule, result.checks)
    moved = by_typed(findings)
    found = [(cause, doubt_of(cause, evidence.run_file)) for cause in causes(findings, moved)]
    warnings = [Caution(d.id, _in_full([d], "en"), _in_full([d], "zh")) for _, d in found]
    fails = any(check.status == "fail" for check in result.checks)
    hidden = Hidden(evidence, moved)
    return replace(
        result,
        calibrations=tuple(map(hidden.marked, result.calibrations)),
        unvouched=tuple(each for c in result.calibrations[:1] for each in hidden.unvouched(c)),
        checks=tuple(_held(check, found, rule, fails=fails) for check in result.checks),
        doubts=tuple(doubt for _, doubt in found),
        warnings=(*result.warnings, *warnings),
        evidence=Evidence(),
    )


def confirmed(check: Check, doubts: Sequence[Doubt], reason: str) -> Check:
    """Return a held check as accepted. The document says what was seen, but not where to look."""
    if check.id == "plausibility" and (own := [d for d in doubts if d.held_by]):
        note = sentences((doubt.note for doubt in own), "en")
        check = replace(check, note=note, note_zh=sentences((d.note_zh for d in own), "zh"))
    return replace(check, accepted_reason=reason)


def _held(check: Check, found: Sequence[tuple[Cause, Doubt]], rule: Rule, *, fails: bool) -> Check:
    """Return the check with the holds that are its own. `fails` says whether any check fails."""
    holding = [each for cause, _ in found for each in cause.holding]
    if check.status == "fail":
        in_doubt = any(each.finding.judged_by == (check.id, check.point) for each in holding)
        return replace(check, unconfirmed=in_doubt)
    own = [doubt for cause, doubt in found if any(w.check_id == check.id for w in cause.holding)]
    if not own or (check.id != rule.id and check.status != "repeat"):
        return check
    if check.id != rule.id:
        own = [doubt for doubt in own if not _is_told_by(rule.id, doubt, found)]
        return replace(
            check,
            note=sentences([check.note, *(doubt.advice for doubt in own)], "en"),
            note_zh=sentences([check.note_zh, *(doubt.advice_zh for doubt in own)], "zh"),
        )
    if check.value is None or is_within(check.value, None, check.upper):
        check = _with_size_of(check, own[0])
    en, zh = (
        sentences([_in_full(own, language), fails * say("holds.confirm", language)], language)
        for language in _LANGUAGES
    )
    return replace(check, status="repeat", note=en, note_zh=zh)


_LANGUAGES: tuple[Language, ...] = ("en", "zh")


def _is_told_by(check_id: str, doubt: Doubt, found: Sequence[tuple[Cause, Doubt]]) -> bool:
    return any(w.check_id == check_id for c, d in found if d is doubt for w in c.holding)


def _with_size_of(check: Check, doubt: Doubt) -> Check:
    """Show the figure that holds the run, and not one that is in order."""
    if doubt.unit != "mK":
        return replace(check, value=None, lower=None, upper=None)
    lower, upper = (None if end is None else round(end, 2) for end in (doubt.lower, doubt.upper))
    return replace(check, value=doubt.size, lower=lower, upper=upper, unit="mK")


def _in_full(doubts: Sequence[Doubt], language: Language) -> str:
    parts = (
        (doubt.note_zh, doubt.advice_zh) if language == "zh" else (doubt.note, doubt.advice)
        for doubt in doubts
    )
    return sentences((text for pair in parts for text in pair), language)
