"""The cells that an error or a hold is about."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import PurePath

from sprtcal.acceptance.model import Result
from sprtcal.errors import ArgumentError, InputError, Location, SprtcalError
from sprtcal.lab.folder import STANDARDS_FILE
from sprtcal.lab.model import Lab
from sprtcal.runs.cells import Excerpt
from sprtcal.sheets.containers.xlsx import column_index
from sprtcal.sheets.numbers import tidy
from sprtcal.text import message
from sprtcal.workflow.issuing.pending import HeldRun

_CELL = re.compile(r"([A-Z]{1,2})([1-9]\d{0,5})")


@dataclass(frozen=True, slots=True)
class Concern:
    """The run's own rows to look at, and the cells that lie in the lab's standards."""

    excerpts: list[Excerpt]
    in_standards: list[Location]

    def __bool__(self) -> bool:
        return bool(self.excerpts or self.in_standards)


def of_error(run: HeldRun, lab: Lab, error: SprtcalError | None) -> Concern:
    """Return where the faults of a file are."""
    problems = error.problems if isinstance(error, InputError) else ()
    return _concern(run, lab, (problem.location for problem in problems))


def of_holds(run: HeldRun, lab: Lab, result: Result) -> Concern:
    """Return the cells that could explain why a result is held, the likeliest first."""
    holding = {check.id for check in result.checks if check.holds_up}
    suspects = (s for doubt in result.doubts if doubt.held_by in holding for s in doubt.suspects)
    named = (s for s in suspects if _CELL.fullmatch(s.cell))
    return _concern(run, lab, (cell_named(s.file or run.name, s.sheet, s.cell) for s in named))


def cell_named(file: str, sheet: str, cell: str) -> Location:
    """Return the place of a cell such as `D6`."""
    if not (found := _CELL.fullmatch(tidy(cell).upper())):
        raise ArgumentError(message("editing.not_a_cell", found=cell))
    return Location(file, sheet, int(found[2]), column_index(found[1]) + 1)


def _concern(run: HeldRun, lab: Lab, places: Iterable[Location]) -> Concern:
    distinct = list(dict.fromkeys(places))
    own = [place for place in distinct if place.file == run.name and place.row]
    others = (place for place in distinct if place.file != run.name)
    standards = [
        replace(p, file=STANDARDS_FILE) for p in others if PurePath(p.file).name == STANDARDS_FILE
    ]
    try:
        return Concern(run.cells(lab).excerpts(own) if own else [], standards)
    except InputError:  # a row may be named by a fault that stops the file from being opened
        return Concern([], standards)
