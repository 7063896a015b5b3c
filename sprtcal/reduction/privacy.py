"""A run file may hold several customers' thermometers. Each result tells only of its own.

A result travels: it is printed in the lab's record, and attached to the customer's PDF.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from sprtcal.errors import Caution, Location, place_of
from sprtcal.reduction.measure.series import VisitSeries
from sprtcal.reduction.model import Reduction
from sprtcal.runs.long_readings import values_of
from sprtcal.runs.model import Previous

_MASK = "…"
_SHORTEST_IN_A_NOTE = 4  # bytes: "A1" may as well be a cell, but two ideographs are a name
_QUOTED = re.compile(r"(?<!\w)'.*?'(?!\w)|“.*?”")  # as sprtcal's sentences quote what was typed


@dataclass(frozen=True, slots=True)
class Owner:
    """A thermometer, and its `names`: serial, customer, address, order and sheets."""

    series: VisitSeries
    names: frozenset[str]

    def has_row(self, place: Location) -> bool:
        """Return whether that row lists this thermometer, or holds one of its readings."""
        listed = (cell for cell in self.series.entry.cells.values() if cell.sheet == place.sheet)
        read = (v.rows for v in self.series.visits if v.first.at().sheet == place.sheet)
        return any(cell.row == place.row for cell in listed) or any(
            place.row in values_of(rows, "row") for rows in read
        )


def owner_of(series: VisitSeries) -> Owner:
    """Return what identifies a thermometer in its run file."""
    entry = series.entry
    places = (*entry.cells.values(), *(visit.first.at() for visit in series.visits))
    sheets = {place.sheet for place in places}
    names = (entry.serial, entry.customer, entry.customer_address, entry.order_number, *sheets)
    return Owner(series, frozenset(filter(None, names)))


class Privacy:
    """What one thermometer's result may quote. The lab's own thermometers are no secret."""

    def __init__(self, own: Owner, everyone: Sequence[Owner], previous: Iterable[Previous]) -> None:
        customer = own.series.entry.customer
        others = [each for each in everyone if each.series.entry.role == "test" and each is not own]
        references = (each.names for each in everyone if each.series.entry.role == "reference")
        absent = {row.serial for row in previous} - {e.series.entry.serial for e in everyone}
        self._own, self._open = own, own.names.union(*references)
        self._strangers = [e for e in others if not customer or e.series.entry.customer != customer]
        self._others = {name for each in others for name in each.names} - self._open
        self._secret = {name for each in self._strangers for name in each.names} - self._open
        self._secret |= absent if customer else set()  # Previous may be the whole lab's table

    def own_warnings(self, warnings: Iterable[Caution]) -> Iterator[Caution]:
        """Leave out the run's warnings that quote only another thermometer: its result has them."""
        for warning in warnings:
            quoted = "".join(_QUOTED.findall(warning.message))
            if _spans(self._own.names, quoted) or not _spans(self._others, quoted):
                yield warning

    def masked(self, reduction: Reduction) -> Reduction:
        """Blank what is another customer's, wherever the result quotes a cell or a note."""
        if not self._secret:
            return reduction
        return replace(
            reduction,
            warnings=tuple(dict.fromkeys(map(self._warning, reduction.warnings))),
            measurements=tuple(
                replace(
                    m, notes=tuple(map(self._note, m.notes)), logs=tuple(map(self._note, m.logs))
                )
                if m.notes or m.logs
                else m
                for m in reduction.measurements
            ),
            exclusions=tuple(replace(e, reason=self._note(e.reason)) for e in reduction.exclusions),
        )

    def _warning(self, warning: Caution) -> Caution:
        place = place_of(warning)
        is_theirs = (
            place.row
            and any(each.has_row(place) for each in self._strangers)
            and not self._own.has_row(place)
        )

        def blanked(found: re.Match[str]) -> str:
            opening, text, closing = found[0][0], found[0][1:-1], found[0][-1]
            whole = is_theirs and text != place.sheet
            return opening + (_MASK if whole else self._blanked(text, self._secret)) + closing

        english, chinese = (_QUOTED.sub(blanked, t) for t in (warning.message, warning.message_zh))
        return replace(warning, message=english, message_zh=chinese)

    def _note(self, text: str) -> str:
        names = [name for name in self._secret if len(name.encode()) >= _SHORTEST_IN_A_NOTE]
        return self._blanked(text, names)

    def _blanked(self, text: str, names: Collection[str]) -> str:
        kept = _spans(self._open, text)
        for start, end in reversed(_spans(names, text)):
            if not any(first <= start and end <= last for first, last in kept):
                text = text[:start] + _MASK + text[end:]
        return text


def _spans(names: Collection[str], text: str) -> list[tuple[int, int]]:
    """Return where the names stand in `text`, other than within a longer word or number."""
    lower = text.lower()
    present = sorted((name for name in names if name.lower() in lower), key=len, reverse=True)
    whole = rf"(?i)(?<![a-z0-9])(?<!\d\.)(?:{'|'.join(map(re.escape, present))})(?![a-z0-9]|\.\d)"
    return [found.span() for found in re.finditer(whole, text)] if present else []
