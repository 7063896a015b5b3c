"""Rows become visits: one thermometer's consecutive rows at one point."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, compress, groupby, islice
from operator import not_
from typing import Any

from sprtcal.errors import Location
from sprtcal.its90.internal import TPW_K
from sprtcal.reduction.logs.ramps import within_ramps
from sprtcal.reduction.scale import CHECK, WATER
from sprtcal.runs.long_readings import by_serial, is_blank, stating, values_of, where
from sprtcal.runs.model import Reading

SAME_TEMPERATURE_K = 0.05
_LONG_GAP = dt.timedelta(hours=4)
_WATER_CELL_K = 0.001  # no water cell is further than this from 273.16 K at any usual depth
_ROUNDING_K = 1e-9
_STRIDE = 64  # rows
_LABELS = ("point", "qualifier", "stage", "cell", "depth_m", "cell_offset_k", "log")


@dataclass(frozen=True, slots=True, kw_only=True)
class Visit:
    """The rows of one measurement, with the values that need be typed only once."""

    rows: Sequence[Reading]  # the excluded ones too
    kept: Sequence[Reading]
    cell: str
    depth_m: float | None
    cell_offset_k: float | None

    @property
    def first(self) -> Reading:
        """The row that a message about the whole visit points to."""
        return (self.kept or self.rows)[0]

    @property
    def point(self) -> str:
        """The point's name."""
        return self.rows[0].point

    def typed(self, name: str) -> list[float]:
        """Return field `name` for each kept row, carried into blanks; empty if never typed."""
        if is_blank(self.rows, name):
            return []
        values = values_of(self.kept, name)
        stated = chain(values, values_of(self.rows, name))
        return carried(values, next(each for each in stated if each is not None))


def carried(values: list[Any], above: object) -> list[Any]:
    """Return the values with each blank filled from above."""
    blanks = values.count(None)
    if blanks in (0, len(values)):
        return [above] * blanks or values
    return list(accumulate(values, _or_above, initial=above))[1:]


def visits_by_serial(readings: Sequence[Reading]) -> dict[str, list[Visit]]:
    """Return each thermometer's visits in the order measured, found before any row is excluded."""
    return {
        serial: list(_visits(_without_false_water(own)))
        for serial, own in by_serial(readings).items()
    }


def value_cell(row: Reading) -> Location:
    """Return the cell of the row's resistance, bridge ratio or W."""
    return row.at("w" if row.w is not None else "resistance_ohm" if row.ratio is None else "ratio")


def off_the_triple_point(row: Reading) -> float:
    """Return how far a row that only its temperature makes a water point is from 273.16 K.

    An ice point, say, is 10 mK below. A row that is labelled TPW is always at the cell's value.
    """
    if row.point != WATER or row.temperature_k is None or "point" in row.table.columns:
        return 0.0
    offset_k = row.temperature_k - TPW_K
    return offset_k if abs(offset_k) > _WATER_CELL_K else 0.0


def _without_false_water(rows: Sequence[Reading]) -> Sequence[Reading]:
    """Make a bath near 0 °C a check point, unless it is close and the only water point there is."""
    if is_blank(rows, "temperature_k"):
        return rows
    water = where(rows, map(WATER.__eq__, values_of(rows, "point")))
    offsets_k = [abs(off_the_triple_point(row)) for row in stating(water, "temperature_k")]
    offsets_k += [0.0] * (len(offsets_k) < len(water))
    if not any(offsets_k):
        return rows
    reach_k = SAME_TEMPERATURE_K if all(offsets_k) else 0.0
    return tuple(
        r._replace(point=CHECK) if abs(off_the_triple_point(r)) > reach_k else r for r in rows
    )


def _visits(rows: Sequence[Reading]) -> Iterator[Visit]:
    pieces = dict(_pieces(rows))
    inner = within_ramps(rows, list(pieces), SAME_TEMPERATURE_K)
    start, so_far = 0, pieces.pop(0)
    for index, stated in pieces.items():
        if index in inner and not _starts_anew(so_far, stated._replace(temperature_k=None)):
            so_far = _gathered(so_far, stated)
        else:
            yield _visit(rows[start:index], so_far)
            start, so_far = index, stated
    yield _visit(rows[start:], so_far)


def _pieces(rows: Sequence[Reading]) -> Iterator[tuple[int, Reading]]:
    """Yield where each run of rows with the same labels and temperature starts, and what it states.

    Few rows of a log are looked at: those after a gap, or whose labels differ from the last.
    """
    before_gap = _gaps(rows)
    labels = (
        values_of(rows, name) for name in _LABELS if name == "point" or not is_blank(rows, name)
    )
    looked_at = {*before_gap, *chain.from_iterable(map(_changes, labels))}
    typed_k = [] if is_blank(rows, "temperature_k") else values_of(rows, "temperature_k")
    start, so_far = 0, rows[0]  # `so_far` gathers what the visit's rows have stated
    for index in range(len(rows)) if typed_k else sorted(looked_at):
        if index not in looked_at and (
            typed_k[index] is None or _same_temperature(so_far.temperature_k, typed_k[index])
        ):
            continue
        row = rows[index]
        is_later = before_gap.get(index, -1) >= start or _restarts(so_far, rows[index - 1], row)
        if is_later or _starts_anew(so_far, row):
            yield start, so_far
            start, so_far = index, row
        else:
            so_far = _gathered(so_far, row)
    yield start, so_far


def _changes(values: list[Any]) -> Iterator[int]:
    """Yield the place of each value that differs from the one above."""
    place = 0
    for value, _ in islice(groupby(values), 1, None):
        yield (place := values.index(value, place))


def _gaps(rows: Sequence[Reading]) -> dict[int, int]:
    """Return, for each row that ends a long gap in time, the row that began it."""
    times = [] if is_blank(rows, "time") else values_of(rows, "time")
    timed: Sequence[int] = range(len(times))
    if not all(times):
        timed, times = list(compress(timed, times)), list(filter(None, times))
    starts: Iterable[int] = range(0, len(times), _STRIDE)
    if times == sorted(times):  # then a stretch that is short in all has no gap
        starts = (n for n in starts if times[n : n + _STRIDE + 1][-1] - times[n] >= _LONG_GAP)
    places = (n for start in starts for n in range(start, min(start + _STRIDE, len(times) - 1)))
    long = (place for place in places if times[place + 1] - times[place] >= _LONG_GAP)
    return {timed[place + 1]: timed[place] for place in long}


def _same_temperature(before_k: float | None, now_k: float) -> bool:
    return before_k is not None and abs(now_k - before_k) <= SAME_TEMPERATURE_K + _ROUNDING_K


def _starts_anew(so_far: Reading, row: Reading) -> bool:
    before_k, now_k = so_far.temperature_k, row.temperature_k
    if before_k and now_k and not _same_temperature(before_k, now_k):
        return True
    return (
        (row.point, row.qualifier, row.stage) != (so_far.point, so_far.qualifier, so_far.stage)
        or _differ(so_far.cell or None, row.cell or None)
        or _differ(so_far.depth_m, row.depth_m)
        or _differ(so_far.cell_offset_k, row.cell_offset_k)
    )


def _restarts(first: Reading, above: Reading, row: Reading) -> bool:
    """Tell a second log whose clock begins again from one that holds the other current's rows."""
    is_another = _differ(first.log or None, row.log or None) and row.log != above.log
    goes_back = bool(row.time and above.time and row.time <= above.time)
    return is_another and goes_back and row.current_ma == first.current_ma


def _or_above(above: object, own: object) -> object:
    return above if own is None else own


def _differ(before: object, now: object) -> bool:
    return before is not None and now is not None and before != now


def _gathered(so_far: Reading, row: Reading) -> Reading:
    """Keep the first of each value that is typed once."""
    if row.cell and not so_far.cell:
        so_far = so_far._replace(cell=row.cell)
    if so_far.depth_m is None and row.depth_m is not None:
        so_far = so_far._replace(depth_m=row.depth_m)
    if so_far.cell_offset_k is None and row.cell_offset_k is not None:
        so_far = so_far._replace(cell_offset_k=row.cell_offset_k)
    if so_far.temperature_k is None and row.temperature_k is not None:
        so_far = so_far._replace(temperature_k=row.temperature_k)
    return so_far


def _visit(rows: Sequence[Reading], stated: Reading) -> Visit:
    return Visit(
        rows=rows,
        kept=rows
        if is_blank(rows, "exclude")
        else where(rows, map(not_, values_of(rows, "exclude"))),
        cell=stated.cell,
        depth_m=stated.depth_m,
        cell_offset_k=stated.cell_offset_k,
    )
