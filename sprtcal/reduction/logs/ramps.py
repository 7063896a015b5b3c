"""A log with a temperature in each row is not cut into pieces while its bath is on the move."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from sprtcal.its90.internal import FIXED_POINTS
from sprtcal.runs.model import Reading

FEWEST_IN_LOG = 20
_LONGEST_INTERVAL_S = 150.0
_SMOOTH = 3.0  # a change of temperature is at most so many times the one before or after it
_DWELLS = 0.25  # as a share of the longest piece


def within_ramps(rows: Sequence[Reading], starts: Sequence[int], same_k: float) -> set[int]:
    """Return those `starts` of pieces, each within `same_k`, that begin no new measurement.

    The pieces of an unbroken log at a fixed point are all one. Otherwise each dwell is a
    measurement, and takes the pieces that lead up to it.
    """
    pieces = [range(*each) for each in pairwise([*starts, len(rows)])]
    breaks = 0
    numbers = [breaks := breaks + (not _flows(rows, piece.start, same_k)) for piece in pieces]
    found: set[int] = set()
    for _, numbered in groupby(zip(numbers, pieces, strict=True), lambda each: each[0]):
        log = [piece for _, piece in numbered]
        least = max(FEWEST_IN_LOG, _DWELLS * max(map(len, log)))
        dwells = [piece for piece in log if len(piece) >= least]
        if rows[log[0].start].point in FIXED_POINTS:
            dwells = log[-1:] * (sum(map(len, log)) >= FEWEST_IN_LOG)
        if dwells:
            found |= {piece.start for piece in log[1:]} - {piece.stop for piece in dwells[:-1]}
    return found


def _flows(rows: Sequence[Reading], index: int, same_k: float) -> bool:
    """Tell whether a row carries on from the one above, with no pause and no leap."""
    if not index:
        return False
    above, row = rows[index - 1], rows[index]
    if not (above.time and row.time and above.temperature_k and row.temperature_k):
        return False
    if (above.point, above.qualifier) != (row.point, row.qualifier):
        return False
    outer = ((rows[max(index - 2, 0)], above), (row, rows[min(index + 1, len(rows) - 1)]))
    beside_k = max(
        abs(a.temperature_k - b.temperature_k) if a.temperature_k and b.temperature_k else 0.0
        for a, b in outer
    )
    is_smooth = abs(row.temperature_k - above.temperature_k) <= max(_SMOOTH * beside_k, same_k)
    return is_smooth and 0 <= (row.time - above.time).total_seconds() <= _LONGEST_INTERVAL_S
