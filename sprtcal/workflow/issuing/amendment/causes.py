"""Which of an amendment's changes do not come from its run file.

The stored run is reduced again, first with all that was stored, then with today's lab files, and
then with today's ledger too. The file is the same at each step, so what moves has that one cause.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.changes import (
    Amended,
    changes_between,
    outside_label,
    working_change,
)
from sprtcal.errors import Caution, SprtcalError, caution
from sprtcal.ledger.entry import Entry, sha256
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.measure.measurements import water_ohm_per_mk
from sprtcal.reduction.scale import MK_PER_K, WATER, as_millikelvin, wr
from sprtcal.storage.compare import TOLERANCE_MK, same
from sprtcal.text import DocumentLanguage, Message, message
from sprtcal.workflow.issuing.proposals import reduced_again
from sprtcal.workflow.issuing.repeats import same_result
from sprtcal.workflow.records.earlier import look_up_replacing
from sprtcal.workflow.records.stored import LAB, lab_of, result_of
from sprtcal.workflow.reduction import Reduced, reduce_data

Origin = Literal["software", "lab", "ledger"]
_Pair = tuple[Result, Result]


@dataclass(frozen=True, slots=True)
class Causes:
    """A result before and after each cause outside the run, and before and after the run's own."""

    outside: dict[Origin, _Pair]
    of_run: _Pair | None  # none if the causes cannot be told apart
    files: Sequence[str]  # the lab's files that have changed

    def explain(
        self, changes: Sequence[Amended], number: str, language: DocumentLanguage
    ) -> tuple[tuple[Amended, ...], tuple[Caution, ...]]:
        """Return `changes` with any outside cause in the label, and a warning of each cause."""
        if self.of_run is None:
            cause = message("amending.untold", number=number, files=self.files)
            return tuple(changes), (caution("not-from-run", cause),) if self.files else ()
        listed = {label for label, _, _ in changes}

        def labels(pair: _Pair) -> set[str]:
            rows = changes_between(*pair, language)
            if not rows and not same(*pair):
                rows = (working_change(number, language),)
            return listed & {label for label, _, _ in rows}

        by_run = labels(self.of_run)
        origins: dict[str, list[str]] = {}
        warnings = []
        for origin, pair in self.outside.items():
            if moved := labels(pair):
                for label in moved:
                    origins.setdefault(label, []).append(origin)
                why = message(f"amending.why_{origin}", number=number, files=self.files)
                cause = message("amending.not_from_run", why=why, size=_size(*pair))
                warnings.append(caution("not-from-run", cause))
        marked = (
            (outside_label(label, origins.get(label, ()), language, partly=label in by_run), a, b)
            for label, a, b in changes
        )
        return tuple(marked), tuple(warnings)


def causes_of(ledger: Ledger, entry: Entry, reduced: Reduced, new: Result) -> Causes:
    """Return what lies between an entry's result and `new`, which is one of `reduced`."""
    old, lab = result_of(ledger, entry), reduced.lab
    then = {name.removeprefix(LAB): h for name, h in entry.files.items() if name.startswith(LAB)}
    now = {name: sha256(data) for name, data in lab.files.items()}
    files = sorted(name for name in then | now if then.get(name) != now.get(name))
    with suppress(SprtcalError):
        again = reduced_again(ledger, entry)
        today = partial(reduce_data, again.data, again.name, lab)
        first = _own(lambda: again, old)
        last = _own(
            lambda: today(
                look_up=look_up_replacing(entry.number, entry.serial, entry.manufacturer)
            ),
            old,
        )
        if first and last:
            middle = _own(lambda: today(look_up=lambda _run, _lab: again.earlier), old) or last
            first = first if files else middle
            steps: dict[Origin, _Pair] = {"lab": (first, middle), "ledger": (middle, last)}
            then_judged = replace(first, checks=old.checks, verdict=old.verdict)
            if not same_result(ledger, entry, replace(then_judged, conformity=old.conformity)):
                steps["software"] = (old, then_judged)
            return Causes(steps, (last, replace(new, details=old.details)), files)
    # The stored run can no longer be reduced, so the new one is tried with the files of that day.
    earlier = _own(
        lambda: reduce_data(
            reduced.data, reduced.name, lab_of(ledger, entry), look_up=lambda *_: reduced.earlier
        ),
        new,
    )
    if earlier is None:
        return Causes({}, None, files)
    return Causes({"lab": (earlier, _own(lambda: reduced, new) or new)}, (old, earlier), files)


def _own(reduce: Callable[[], Reduced], like: Result) -> Result | None:
    """Return the result of the same thermometer, with the same details, if there still is one."""
    with suppress(SprtcalError):
        for result in reduce().results:
            if result.serial == like.serial:
                return replace(result, details=like.details)
    return None


def _size(before: Result, after: Result) -> Message:
    name, mk, expanded_mk = max(
        _shifts(before, after), key=lambda shift: abs(shift[1]), default=("", 0.0, None)
    )
    if abs(mk) <= TOLERANCE_MK:
        return message("amending.no_size")
    if not expanded_mk:
        return message("amending.size", name=name, mk=f"{mk:+.3f}")
    times = f"{abs(mk) / expanded_mk:.1f}"
    return message("amending.size_in_u", name=name, mk=f"{mk:+.3f}", times=times)


def _shifts(before: Result, after: Result) -> Iterator[tuple[str, float, float | None]]:
    """Yield each point's name, its shift and its expanded uncertainty, in mK."""
    for old, new in zip(before.calibrations[:1], after.calibrations[:1], strict=False):
        for was, now in zip(old.points, new.points, strict=False):
            if was.point == now.point == WATER:
                per_mk = water_ohm_per_mk(old.r_tpw_ohm, before.method)
                yield (
                    "R(TPW)",
                    (new.r_tpw_ohm - old.r_tpw_ohm) / per_mk,
                    was.expanded_uncertainty_mk,
                )
            elif was.point == now.point:
                moved = (now.w - wr(now.t90_k)) - (was.w - wr(was.t90_k))
                mk = as_millikelvin(moved, was.t90_k)
                yield f"W({was.point})", mk, was.expanded_uncertainty_mk
    if before.prt and after.prt:
        for then, today in zip(before.prt.points, after.prt.points, strict=False):
            moved_k = (today.resistance_ohm - then.resistance_ohm) / then.ohm_per_k
            mk = (moved_k - (today.t90_k - then.t90_k)) * MK_PER_K
            yield f"R({then.t90_k:.2f} K)", mk, then.expanded_uncertainty_mk
