"""What a run cannot see: how large a slip in each typed value would get past every check."""

import math
from collections.abc import Iterator
from dataclasses import replace

from sprtcal.acceptance.holds.explanations import Moved
from sprtcal.acceptance.holds.weighing import nearest_in
from sprtcal.acceptance.holds.wording import cells_of, subject_of, where
from sprtcal.acceptance.model import Unvouched
from sprtcal.its90.internal import FAR_FROM_WR, TPW_K
from sprtcal.reduction.finding import Evidence, Moves, Typed
from sprtcal.reduction.model import Calibration, Point
from sprtcal.reduction.scale import WATER, as_millikelvin
from sprtcal.text import message
from sprtcal.text.numbers import significant

_REFUSED_MK = as_millikelvin(FAR_FROM_WR, TPW_K)  # a reading this far off is not taken at all
_ALONG_THE_CURVE = 0.6  # so that no error elsewhere on the curve is twice a point's figure
_UNVOUCHED_MK = 10.0  # more than any value can hide that another one repeats
_MOST_LISTED = 5
_TESTED_BY = {"Ar": "O2", "Hg": "Ga", "Ga": "In", "In": "Sn", "Sn": "In"}  # none does much for Zn


class Hidden:
    """The slips that one thermometer's evidence leaves room for."""

    def __init__(self, evidence: Evidence, moved: Moved) -> None:
        self._evidence, self._moved = evidence, moved
        typed = {
            each: None
            for moves in evidence.points.values()
            for each in moves
            if each.cells and each.what not in ("current", "coefficient")
        }
        self._slips_mk = {each: _largest_slip_mk(each, moved) for each in typed}
        self._gains = dict.fromkeys(typed, 0.0)
        for moves in evidence.curve:
            for each in typed.keys() & moves.keys():
                self._gains[each] = max(self._gains[each], abs(moves[each]))

    def marked(self, calibration: Calibration) -> Calibration:
        """Return the calibration with each point's `hidden_slip_mk`."""
        points = tuple(
            replace(point, hidden_slip_mk=self._at(point, calibration))
            for point in calibration.points
        )
        return replace(calibration, points=points)

    def unvouched(self, calibration: Calibration) -> Iterator[Unvouched]:
        """Yield the values that could hide the most: one reading of each point, and so on."""
        errors_mk: dict[Typed, float] = {}
        for point in calibration.points:
            for typed, move in self._moves(point, calibration).items():
                error_mk = abs(move) * self._slips_mk.get(typed, 0.0)
                if typed.remedies and typed.point in (point.point, ""):
                    errors_mk[typed] = max(errors_mk.get(typed, 0.0), error_mk)
        worst: dict[tuple[str, str], Typed] = {}
        for typed in sorted(errors_mk, key=lambda each: -round(errors_mk[each], 1)):
            if errors_mk[typed] > _UNVOUCHED_MK:
                worst.setdefault((typed.what, typed.point), typed)
        for typed in list(worst.values())[:_MOST_LISTED]:
            yield self._described(typed, errors_mk[typed], calibration)

    def _moves(self, point: Point, calibration: Calibration) -> Moves:
        first = None if point.point == WATER else point.measurements[0]
        return self._evidence.points.get((calibration.basis, first), {})

    def _at(self, point: Point, calibration: Calibration) -> float | None:
        """The largest of: a slip in its own values, and what any slip does to it."""
        moves = self._moves(point, calibration)
        own = (
            t for t in self._slips_mk if t.point == point.point and (t in moves or t.point == WATER)
        )
        sizes_mk = [abs(move) * self._slips_mk.get(typed, 0.0) for typed, move in moves.items()]
        sizes_mk += [
            self._slips_mk[typed] * max(typed.share, _ALONG_THE_CURVE * self._gains[typed])
            for typed in own
        ]
        return round(max(sizes_mk), 1) if sizes_mk else None

    def _described(self, typed: Typed, error_mk: float, calibration: Calibration) -> Unvouched:
        ways = [message(f"holds.remedy_{name}") for name in typed.remedies]
        judges = (each.finding.judged_by for each, _ in self._moved.get(typed, ()))
        if typed.what == "resistor" and ("previous", WATER) in judges:  # which was not enough
            ways = [message("holds.remedy_certificate")]
        spare = _TESTED_BY.get(typed.point)
        if typed.what == "reading" and spare and not calibration.point(spare):
            ways.append(message("holds.remedy_point", point=spare))
        run_file = self._evidence.run_file
        note = message(
            "holds.unvouched",
            subject=subject_of(typed),
            place=cells_of(typed, run_file),
            mk=significant(round(error_mk, 1), 2),
            ways=ways,
        )
        file, sheet = where(typed.cells[0][0], run_file)
        return Unvouched(
            point=typed.point,
            file=file,
            sheet=sheet,
            cells=tuple(place.cell for place, _ in typed.cells),
            hidden_slip_mk=round(error_mk, 1),
            note=note.text("en"),
            note_zh=note.text("zh"),
        )


def _largest_slip_mk(typed: Typed, moved: Moved) -> float:
    """Return the larger of the two slips, up and down, at which the first finding stops the run."""
    up_mk = down_mk = math.inf
    findings = moved.get(typed, ())
    in_order = not any(each.is_gross for each, _ in findings)
    for each, move in findings:
        (low, high), size = each.passes, each.finding.size
        if not (in_order and low <= size <= high):  # say what would hide once this is put right
            size = nearest_in(each.passes, each.finding.usual)
        up, down = (high - size, size - low) if move > 0 else (size - low, high - size)
        up_mk, down_mk = min(up_mk, up / abs(move)), min(down_mk, down / abs(move))
    slip_mk = max(up_mk, down_mk, 0.0)
    sets_the_scale = typed.point in (WATER, "") and math.isfinite(slip_mk)  # so is never refused
    return slip_mk if sets_the_scale else min(slip_mk, _REFUSED_MK)
