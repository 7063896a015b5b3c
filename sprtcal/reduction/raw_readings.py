"""A measurement's rows as numbers. They are kept by column, since there may be a million."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import NDArray


class RawReading(NamedTuple):
    """One row as typed. Its resistance is `value·factor + drift_ohm`."""

    value: float  # ohms, a bridge ratio or a finished W
    factor: float  # 1, the standard resistor, or R(TPW)
    drift_ohm: float  # to the measurement's mean temperature; in a log, also for drift and settling
    current_ma: float | None
    n: int  # its weight: how many readings the row is the mean of


@dataclass(frozen=True, slots=True, eq=False)
class RawReadings(Sequence[RawReading]):
    """The same fields, each as an array. A current that was not stated is NaN."""

    value: NDArray[np.float64]
    factor: NDArray[np.float64]
    drift_ohm: NDArray[np.float64]
    current_ma: NDArray[np.float64]
    n: NDArray[np.int64]

    @property
    def read_ohm(self) -> NDArray[np.float64]:
        """Each resistance as it was read."""
        return self.value * self.factor

    def only(self, rows: NDArray[np.intp] | slice) -> "RawReadings":
        """Return some of the rows."""
        columns = (self.value, self.factor, self.drift_ohm, self.current_ma)
        value, factor, drift_ohm, current_ma = (column[rows] for column in columns)
        return RawReadings(value, factor, drift_ohm, current_ma, self.n[rows])

    def __len__(self) -> int:
        return self.value.size

    def __iter__(self) -> Iterator[RawReading]:
        numbers = (column.tolist() for column in (self.value, self.factor, self.drift_ohm))
        currents_ma = (None if math.isnan(each) else each for each in self.current_ma.tolist())
        return map(RawReading, *numbers, currents_ma, self.n.tolist())

    @overload
    def __getitem__(self, index: int) -> RawReading: ...
    @overload
    def __getitem__(self, index: slice) -> "RawReadings": ...
    def __getitem__(self, index: int | slice) -> "RawReading | RawReadings":
        if isinstance(index, slice):
            return self.only(index)
        return next(iter(self.only(np.array([index]))))


NO_READINGS = RawReadings(np.empty(0), np.empty(0), np.empty(0), np.empty(0), np.empty(0, np.int64))
