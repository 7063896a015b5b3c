"""What a file is that is dropped on an open run, and which upload it takes the place of."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import takewhile
from pathlib import PurePath
from typing import Literal

from sprtcal.documents.certificate.record.edits import edit_told
from sprtcal.errors import InputError
from sprtcal.lab.model import Lab
from sprtcal.runs.history import Edit
from sprtcal.runs.reader import has_readings, read_run
from sprtcal.text import Message, message
from sprtcal.workflow.editing.steps import replaced
from sprtcal.workflow.issuing.pending import HeldRun


def kind_of(run: HeldRun, name: str, data: bytes, lab: Lab) -> Literal["run", "log", "either"]:
    """Tell a corrected run file from a log. Where the signs disagree, the user must be asked."""
    own, other = _subject(run.name, run.data, lab), _subject(name, data, lab)
    if other and (other == own or name == run.name):
        return "run"
    signs = other or _stem(name) == _stem(run.name) or has_readings(data, name)
    return "either" if signs else "log"


def recognised(name: str, data: bytes, open_runs: Iterable[HeldRun]) -> HeldRun:
    """Return a dropped file, with its history if it is one that was edited here and saved."""
    known = (run.history for run in open_runs if run.history and run.data == data)
    return HeldRun(name, data, next(known, None))


def merged(
    runs: Sequence[HeldRun], files: Sequence[HeldRun], lab: Lab
) -> tuple[tuple[HeldRun, ...], list[Message]]:
    """Return an upload with each file in the place of its earlier version, or else at the end."""
    found, told, free = list(runs), [], dict(enumerate(runs))
    subject = cache(lambda run: _subject(run.name, run.data, lab))

    def earlier_versions(new: HeldRun) -> Iterator[list[int]]:
        yield [i for i, run in free.items() if run.name == new.name]
        yield [i for i, run in free.items() if run.history and run.history.name == new.name]
        yield [i for i, run in free.items() if subject(new) and subject(run) == subject(new)]
        if len(runs) == len(files) == 1 and not subject(runs[0]) and subject(new):
            yield [0]  # under whatever name, the one file that could not be used

    for new in files:
        if alike := next((each for each in earlier_versions(new) if len(each) == 1), None):
            old = free.pop(alike[0])
            found[alike[0]] = replaced(old, new)
            told.append(replacement(old, new))
        else:
            found.append(new)
            told.append(message("editing.joined", new=new.name))
    return tuple(found), told


def replacement(old: HeldRun, new: HeldRun) -> Message:
    """Return what to tell of one file that took the place of another."""
    key = "editing.unchanged" if old.data == new.data else "editing.has_replaced"
    return message(key, old=old.name, new=new.name)


def edits_lost(before: Iterable[HeldRun], after: Iterable[HeldRun]) -> list[Message]:
    """Return a warning for each edit of an upload that its next version may not hold."""
    kept = {edit for run in after for edit in _in_force(run)}
    lost = dict.fromkeys(edit for run in before for edit in _in_force(run) if edit not in kept)
    return [message("editing.lost", edit=edit_told(edit)) for edit in lost]


def _in_force(run: HeldRun) -> list[Edit]:
    """Return the edits since the file last came from outside."""
    edits = reversed(run.history.edits if run.history else ())
    return list(takewhile(lambda edit: edit.kind != "replaced", edits))[::-1]


def _subject(name: str, data: bytes, lab: Lab) -> object:
    """Return the day and the thermometers of a file that is a whole, dated run."""
    try:
        run = read_run(data, name, lab.dialect)
    except InputError:
        return None
    points = {reading.point for reading in run.readings}
    return run.details.date and (run.details.date, {t.serial for t in run.thermometers}, points)


def _stem(name: str) -> str:
    return PurePath(name).stem.casefold()
