"""Several run files at once: their checks are recorded before anything is issued.

So no file's name decides whether a run is held. A fault in a file is passed over here, and told
when that file's turn comes.
"""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from sprtcal.errors import SprtcalError
from sprtcal.lab.folder import find_lab
from sprtcal.lab.model import Lab
from sprtcal.ledger.entry import sha256
from sprtcal.reduction.context import Earlier, completed
from sprtcal.runs.reader import read_run
from sprtcal.storage.compare import same
from sprtcal.workflow.assurance.read_ahead import ReadAhead
from sprtcal.workflow.assurance.recording import record_check
from sprtcal.workflow.files import read_run_file
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.issuing.pending import HeldRun
from sprtcal.workflow.issuing.proposals import proposals
from sprtcal.workflow.records.stored import RESULT
from sprtcal.workflow.reduction import Read, Reduced, reduce_file

_Checks = list[tuple[dt.date, Callable[[], Reduced]]]


@contextmanager
def checks_first(paths: Sequence[Path], lab_folder: Path | None, by: str) -> Iterator[Read]:
    """Record the checks in these files, by date. Yield a reader that need not read them again."""
    with closing(ReadAhead()) as ahead:
        found: _Checks = []
        for path in paths if len(paths) > 1 else ():
            with suppress(SprtcalError):
                data, lab = read_run_file(path), find_lab(lab_folder, path)
                if day := _day_of_check(data, str(path), lab, ahead.keep):
                    found.append((day, partial(reduce_file, path, lab_folder, ahead.read)))
        _record(found, by)
        yield ahead.read


def record_checks_of_upload(runs: Sequence[HeldRun], lab: Lab, by: str) -> None:
    """Record the checks in the files of one upload, by date."""
    found: _Checks = []
    for run in runs if len(runs) > 1 else ():
        with suppress(SprtcalError):
            if day := _day_of_check(run.data, run.name, lab):
                found.append((day, partial(run.reduced, lab)))
    _record(found, by)


def carried_over(request: Request, before: Reduced, after: Reduced) -> Request:
    """Let a preview stand if the checks recorded since have changed nothing but the charts."""
    if before is after:
        return request
    old, new = (
        [each for each in proposals(reduced, request) if each.result.role == "test"]
        for reduced in (before, after)
    )
    for seen, now in zip(old, new, strict=False):
        if sha256(seen.files[RESULT]) == request.previewed and same(seen.result, now.result):
            return replace(request, previewed=sha256(now.files[RESULT]))
    return request


def _day_of_check(data: bytes, name: str, lab: Lab, read: Read = read_run) -> dt.date | None:
    if lab.folder is None:
        return None
    run = read(data, name, lab.dialect)
    roles = {entry.role for entry in completed(run, lab.standing, Earlier()).thermometers}
    return run.details.date if "check" in roles else None


def _record(found: _Checks, by: str) -> None:
    for _, reduce in sorted(found, key=lambda pair: pair[0]):
        with suppress(SprtcalError):
            reduced = reduce()
            for proposal in proposals(reduced, Request(by=by)):
                if proposal.result.role == "check":
                    record_check(proposal, reduced.lab)
