"""How a run file came from the one that was first given: that file, and each edit since."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

EditKind = Literal["corrected", "excluded", "window", "log", "replaced"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Edit:
    """One step from a run file to the next. Its cell is that of the file before the step."""

    kind: EditKind
    time: dt.datetime
    person: str
    account: str  # login@computer
    sheet: str = ""
    cell: str = ""
    old: str = ""
    new: str = ""
    reason: str = ""
    serials: tuple[str, ...] = ()  # whom alone it concerns; none, if it may bear on the whole run


@dataclass(frozen=True, slots=True)
class History:
    """The original's name and bytes, and the edits in the order in which they were made."""

    name: str
    data: bytes = field(repr=False)
    edits: tuple[Edit, ...] = ()


def concerning(edits: Iterable[Edit], serial: str) -> tuple[Edit, ...]:
    """Leave out the edits of other thermometers, which may be other customers'."""
    return tuple(edit for edit in edits if not edit.serials or serial in edit.serials)
