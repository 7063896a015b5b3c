"""The readings of a long log, kept by column. A `Reading` is made only when one is asked for.

The functions take any sequence of readings, and are quick on these.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, compress, repeat
from operator import is_not, itemgetter
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from sprtcal.runs.model import Reading

_BLANK: Mapping[str, Any] = Reading._field_defaults
_PLACES = {name: place for place, name in enumerate(Reading._fields)}


@dataclass(frozen=True, slots=True, eq=False)
class LongReadings(Sequence[Reading]):
    """The readings at `places` in `columns`. A field with no column is blank throughout."""

    columns: Mapping[str, Sequence[Any]]
    places: Sequence[int]

    def __len__(self) -> int:
        return len(self.places)

    def __iter__(self) -> Iterator[Reading]:
        fields = (
            map(self.columns[name].__getitem__, self.places)
            if name in self.columns
            else repeat(_BLANK[name])
            for name in Reading._fields
        )
        return map(Reading._make, zip(*fields, strict=False))

    @overload
    def __getitem__(self, index: int) -> Reading: ...
    @overload
    def __getitem__(self, index: slice) -> "LongReadings": ...
    def __getitem__(self, index: int | slice) -> "Reading | LongReadings":
        if isinstance(index, slice):
            return LongReadings(self.columns, self.places[index])
        place = self.places[index]
        return Reading(**{name: values[place] for name, values in self.columns.items()})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)


def values_of(rows: Sequence[Reading], name: str) -> list[Any]:
    """Return field `name` of each row. The list may be the readings' own: do not change it."""
    if not isinstance(rows, LongReadings):
        return list(map(itemgetter(_PLACES[name]), rows))
    if name not in rows.columns:
        return [_BLANK[name]] * len(rows)
    values, places = rows.columns[name], rows.places
    if isinstance(places, range) and places.step == 1:
        own = values if len(places) == len(values) else values[places.start : places.stop]
        return own if isinstance(own, list) else list(own)
    return list(map(values.__getitem__, places))


def is_blank(rows: Sequence[Reading], name: str) -> bool:
    """Return whether no row has field `name`."""
    if isinstance(rows, LongReadings) and name not in rows.columns:
        return True
    return not rows or (
        rows[0][_PLACES[name]] == _BLANK[name]
        and values_of(rows, name).count(_BLANK[name]) == len(rows)
    )


def has_blank(values: Sequence[Any], blank: object = None) -> bool:
    """Return `blank in values`. Testing each for truth first is several times as quick."""
    return not all(values) and blank in values


def stating(rows: Sequence[Reading], name: str) -> Sequence[Reading]:
    """Return the rows that have field `name`."""
    if is_blank(rows, name):
        return ()
    values = values_of(rows, name)
    if not has_blank(values, _BLANK[name]):
        return rows
    return where(rows, map(is_not, values, repeat(None)) if _BLANK[name] is None else values)


def where(rows: Sequence[Reading], wanted: Iterable[object]) -> Sequence[Reading]:
    """Return the rows for which `wanted` is true."""
    if isinstance(rows, LongReadings):
        return LongReadings(rows.columns, list(compress(rows.places, wanted)))
    return tuple(compress(rows, wanted))


def picked(rows: Sequence[Reading], indexes: Sequence[int] | NDArray[np.intp]) -> Sequence[Reading]:
    """Return the rows at `indexes`."""
    if not (isinstance(rows, LongReadings) and len(indexes)):
        return tuple(map(rows.__getitem__, indexes))
    places = rows.places
    every = (
        np.arange(places.start, places.stop, places.step)
        if isinstance(places, range)
        else np.asarray(places)
    )
    return LongReadings(rows.columns, every[indexes].tolist())


def by_serial(rows: Sequence[Reading]) -> dict[str, Sequence[Reading]]:
    """Return each thermometer's rows, in the order in which they first appear."""
    serials = values_of(rows, "serial")
    if serials and serials.count(serials[0]) == len(serials):
        return {serials[0]: rows}
    places: defaultdict[str, list[int]] = defaultdict(list)
    for place, serial in enumerate(serials):
        places[serial].append(place)
    if isinstance(rows, LongReadings) and rows.places == range(len(rows)):
        return {serial: LongReadings(rows.columns, own) for serial, own in places.items()}
    return {serial: picked(rows, own) for serial, own in places.items()}


def first_of_each_serial(rows: Sequence[Reading]) -> dict[str, Reading]:
    """Return each thermometer's first row."""
    serials = values_of(rows, "serial")
    alone = bool(serials) and serials.count(serials[0]) == len(serials)
    return {
        each: rows[serials.index(each)] for each in dict.fromkeys(serials[:1] if alone else serials)
    }


def joined(parts: Sequence[Sequence[Reading]]) -> Sequence[Reading]:
    """Return the readings one after another: as a tuple, unless some are kept by column."""
    if not any(isinstance(part, LongReadings) for part in parts):
        return tuple(chain.from_iterable(parts))
    if len(parts) == 1:
        return parts[0]
    columns: dict[str, list[Any]] = {}
    for name in Reading._fields:
        if name not in _BLANK or not all(is_blank(part, name) for part in parts):
            columns[name] = []
            for part in parts:
                columns[name] += values_of(part, name)
    return LongReadings(columns, range(len(columns["row"])))
