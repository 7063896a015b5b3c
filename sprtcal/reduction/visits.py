"""Rows become visits: one thermometer's consecutive rows at one point."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from operator import attrgetter

from sprtcal.errors import Location
from sprtcal.its90._points import TPW_K
from sprtcal.reduction.scale import CHECK, WATER
from sprtcal.runs.model import Reading

SAME_TEMPERATURE_K = 0.05
_LONG_GAP = dt.timedelta(hours=4)
_WATER_CELL_K = 0.001  # no water cell is further than this from 273.16 K at any usual depth
_ROUNDING_K = 1e-9


@dataclass(frozen=True, slots=True, kw_only=True)
class Visit:
    """The rows of one measurement, with the values that need be typed only once."""

    rows: tuple[Reading, ...]  # the excluded ones too
    kept: tuple[Reading, ...]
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
        if set(map(attrgetter(name), self.rows)) == {None}:
            return []
        values = [getattr(row, name) for row in (*self.kept, *self.rows)]
        first = next(value for value in values if value is not None)
        carried = accumulate(values[: len(self.kept)], _or_above, initial=first)
        return list(carried)[1:]


def visits_by_serial(readings: Iterable[Reading]) -> dict[str, list[Visit]]:
    """Return each thermometer's visits in the order measured, found before any row is excluded."""
    rows: dict[str, list[Reading]] = {}
    for reading in readings:
        rows.setdefault(reading.serial, []).append(reading)
    return {serial: list(_visits(_without_false_water(own))) for serial, own in rows.items()}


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


def _without_false_water(rows: list[Reading]) -> list[Reading]:
    """Make a bath near 0 °C a check point, unless it is close and the only water point there is."""
    offsets_k = [abs(off_the_triple_point(row)) for row in rows if row.point == WATER]
    if not any(offsets_k):
        return rows
    reach_k = SAME_TEMPERATURE_K if all(offsets_k) else 0.0
    return [r._replace(point=CHECK) if abs(off_the_triple_point(r)) > reach_k else r for r in rows]


def _visits(rows: Sequence[Reading]) -> Iterator[Visit]:
    start, so_far = 0, rows[0]  # `so_far` gathers what the visit's rows have stated
    for index, row in enumerate(rows):
        if _starts_anew(so_far, row):
            yield _visit(rows[start:index], so_far)
            start, so_far = index, row
        else:
            so_far = _gathered(so_far, row)
    yield _visit(rows[start:], so_far)


def _starts_anew(so_far: Reading, row: Reading) -> bool:
    return (
        (row.point, row.qualifier, row.stage) != (so_far.point, so_far.qualifier, so_far.stage)
        or _differ(so_far.cell or None, row.cell or None)
        or _differ(so_far.depth_m, row.depth_m)
        or _differ(so_far.cell_offset_k, row.cell_offset_k)
        or (
            so_far.temperature_k is not None
            and row.temperature_k is not None
            and abs(row.temperature_k - so_far.temperature_k) > SAME_TEMPERATURE_K + _ROUNDING_K
        )
        or (
            so_far.time is not None and row.time is not None and row.time - so_far.time >= _LONG_GAP
        )
    )


def _or_above(above: float, own: float | None) -> float:
    return above if own is None else own


def _differ(before: object, now: object) -> bool:
    return before is not None and now is not None and before != now


def _gathered(so_far: Reading, row: Reading) -> Reading:
    """Keep the first of each value that is typed once, and the latest time."""
    if row.cell and not so_far.cell:
        so_far = so_far._replace(cell=row.cell)
    if so_far.depth_m is None and row.depth_m is not None:
        so_far = so_far._replace(depth_m=row.depth_m)
    if so_far.cell_offset_k is None and row.cell_offset_k is not None:
        so_far = so_far._replace(cell_offset_k=row.cell_offset_k)
    if so_far.temperature_k is None and row.temperature_k is not None:
        so_far = so_far._replace(temperature_k=row.temperature_k)
    return so_far if row.time is None else so_far._replace(time=row.time)


def _visit(rows: Sequence[Reading], stated: Reading) -> Visit:
    return Visit(
        rows=tuple(rows),
        kept=tuple(row for row in rows if not row.exclude),
        cell=stated.cell,
        depth_m=stated.depth_m,
        cell_offset_k=stated.cell_offset_k,
    )
