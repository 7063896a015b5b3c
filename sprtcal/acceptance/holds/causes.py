"""The findings that stand out are gathered by cause, so that one cause gives one message."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sprtcal.acceptance.holds.explanations import Explanation, Moved, explanations
from sprtcal.acceptance.holds.weighing import Weighed, allows
from sprtcal.reduction.finding import Band

_BEARS_OUT = 1 / 3  # of a shift: another that is this large shows that the thermometer moved


@dataclass(frozen=True, slots=True)
class Cause:
    """Findings that go together. The first names them."""

    findings: tuple[Weighed, ...]
    holding: tuple[Weighed, ...]
    explanations: tuple[Explanation, ...]
    is_all_explained: bool


def causes(findings: Sequence[Weighed], moved: Moved) -> Iterator[Cause]:
    """Yield the causes, those that hold the run first."""
    rank = {kind: n for n, kind in enumerate(dict.fromkeys(w.finding.kind for w in findings))}
    holding = {each for each in findings if each.is_gross and _holds(each, findings, moved)}
    left = [w for w in findings if w in holding or not allows(w.warns, w.finding.size)]
    left.sort(key=lambda w: (w not in holding, rank[w.finding.kind], -_severity(w)))
    while left:
        lead = left[0]
        found = explanations(lead, moved)
        settled = found[0].settles if found else frozenset()
        alike = (each for each in left if each.finding.kind == lead.finding.kind)
        is_all_explained = all(each in settled for each in alike)
        together = [each for each in left if _goes_with(each, lead, found, is_all_explained)]
        left = [each for each in left if each not in together]
        yield Cause(
            tuple(together),
            tuple(each for each in together if each in holding),
            tuple(found),
            is_all_explained,
        )


def _severity(each: Weighed) -> float:
    return abs(each.finding.size - each.finding.usual) / each.room


def _goes_with(
    each: Weighed, lead: Weighed, found: Sequence[Explanation], is_all_explained: bool
) -> bool:
    """Whether it is of the same kind, or would be mended with it, or mostly so."""
    finding = each.finding
    if finding.kind == lead.finding.kind:
        return True
    if each.follows:
        return lead.is_gross
    if not is_all_explained:  # several values are wrong, and what rests on them says no more
        return not finding.only_if_lone and _rest_on_the_same(each, lead)
    change = finding.moves.get(found[0].typed, 0.0) * found[0].slip_mk
    off = finding.size - finding.usual
    return each in found[0].settles or abs(off - change) < abs(off) / 2


def _rest_on_the_same(each: Weighed, lead: Weighed) -> bool:
    return any(typed.cells and typed in each.finding.moves for typed in lead.finding.moves)


def _holds(each: Weighed, findings: Sequence[Weighed], moved: Moved) -> bool:
    """A gross finding holds, unless it may be the thermometer's and something bears it out."""
    if not each.finding.only_if_lone:
        return True
    fellows = [
        w for w in findings if w.finding.only_if_lone and w.finding.kind == each.finding.kind
    ]
    return any(
        found.typed.cells and not any(_bears_out(other, each, found) for other in fellows)
        for found in explanations(each, moved)
    )


def _bears_out(other: Weighed, lone: Weighed, found: Explanation) -> bool:
    """Whether `other` would still show the thermometer at fault, with that value put right."""
    if other in found.settles:
        return False
    size = other.finding.size - other.finding.moves.get(found.typed, 0.0) * found.slip_mk
    if other.fails != Band():
        return not allows(other.fails, size)
    return abs(size - other.finding.usual) > _BEARS_OUT * abs(
        lone.finding.size - lone.finding.usual
    )
