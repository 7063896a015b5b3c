"""The thermometer as received beside itself as left, and its change since the last certificate."""

from collections.abc import Collection, Iterator, Sequence

from sprtcal.acceptance.arrival import as_received, change_limit_mk, excesses_on_arrival
from sprtcal.acceptance.model import Result
from sprtcal.acceptance.rule import is_within
from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Block, Heading, Paragraph, Table
from sprtcal.documents.layout.columns import numbers, table_of, words
from sprtcal.documents.layout.values import NONE
from sprtcal.documents.layout.wording import Text, joined, phrase
from sprtcal.its90.internal import CELSIUS_K
from sprtcal.reduction.calibrate.staged_points import SAYS_RECEIVED
from sprtcal.reduction.model import Change, Details, StagedPoint
from sprtcal.reduction.scale import WATER, nominal_k
from sprtcal.runs.model import Basis
from sprtcal.text.numbers import decimals

_MOST_PLACES = 6


def arrival_blocks(result: Result, printed: Collection[Basis]) -> Iterator[Block]:
    """Yield the comparison, if the run has readings as received or earlier values.

    If it was made on a basis that is not `printed`, only its differences are given.
    """
    received = as_received(result)
    if not (received or result.changes):
        return
    yield Heading(phrase("arrival.title" if received else "arrival.since"), level=2)
    if statement := excess_statement(result):
        yield Paragraph(statement, "strong")
    basis = result.stability.basis if result.stability else result.calibrations[0].basis
    yield _table(result, received, with_values=basis in printed)
    about: Text = ""
    if received and basis in printed:
        about = phrase("arrival.values", basis=phrase(f"certificate.values_{basis}"))
    shifted = any(each.change_mk is None and each.shift_mk is not None for each in received)
    shift = phrase("arrival.shift_is") if shifted else ""
    stage = stage_statement(received[0].stage) if received else ""
    yield Paragraph(joined(stage, about, shift, _source(result.changes)), "note")


def stage_statement(stage: str) -> Text:
    """Return which stage counts as received, unless its name says so: it may follow an anneal."""
    return "" if SAYS_RECEIVED.search(stage) else phrase("arrival.first_stage", stage=stage)


def excess_statement(result: Result) -> Text:
    """Return what the owner must know of a thermometer that arrived outside its limit."""
    sentences = [
        phrase(
            sentence,
            point=values.point_symbol(point),
            change=_change(change_mk, limit_mk),
            limit=values.trimmed(limit_mk, 6),
        )
        for point, change_mk, limit_mk, sentence in excesses_on_arrival(result, result.checks)
    ]
    return values.signs(joined(*sentences, phrase("arrival.consequence"))) if sentences else ""


def annealing(details: Details) -> str:
    """Return the annealing's temperature and time, as far as they were recorded."""
    kelvin, seconds = details.annealing_temperature_k, details.annealing_time_s
    celsius = "" if kelvin is None else f"{values.trimmed(kelvin - CELSIUS_K, 1)} °C"
    hours = "" if seconds is None else f"{values.trimmed(seconds / 3600, 2)} h"
    return ", ".join(filter(None, (celsius, hours)))


def staged_value(point: str, value: float | None) -> str:
    """Return R at the TPW, or W elsewhere, to 0.01 mK."""
    if value is None:
        return NONE
    if point == WATER:
        return f"{decimals(value, values.ohm_places(value) - 1)} Ω"
    return decimals(value, values.ratio_places(value))


def quoted(point: str, value: float) -> str:
    """Return an earlier value. If it ends in zeros that were not typed, they are left out."""
    text = staged_value(point, value)
    digits, _, unit = text.partition(" ")
    if float(digits) != value:  # computed, so its zeros are digits like any other
        return text
    return f"{digits.rstrip('0').rstrip('.')} {unit}".strip()


def _change(change_mk: float | None, limit_mk: float | None) -> str:
    """Return a change, with more digits where rounding would put it on or across its limit."""
    places = 2
    while change_mk and limit_mk and places < _MOST_PLACES:
        if (abs(round(change_mk, places)) > limit_mk) == _exceeds(change_mk, limit_mk):
            break
        places += 1
    return values.signed(change_mk, places)


def _exceeds(change_mk: float | None, limit_mk: float | None) -> bool:
    return bool(change_mk and limit_mk and not is_within(change_mk, -limit_mk, limit_mk))


def _source(changes: Sequence[Change]) -> Text:
    def named(number: str, date: object) -> Text:
        source = phrase("arrival.numbered", number=number) if number else phrase("arrival.unnamed")
        return phrase("arrival.dated", source=source, date=str(date)) if date else source

    sources = dict.fromkeys((change.certificate_number, change.date) for change in changes)
    return phrase("arrival.changes", source=[named(*each) for each in sources]) if sources else ""


def _table(result: Result, received: Sequence[StagedPoint], *, with_values: bool) -> Table:
    left_mk = {change.point: change.change_mk for change in result.changes}
    rows: list[tuple[str, StagedPoint | None]] = [(each.point, each) for each in received]
    rows += [(point, None) for point in left_mk if all(each.point != point for each in received)]
    rows.sort(key=lambda row: nominal_k(row[0]) or 0.0)
    previous = {change.point: change.previous for change in result.changes}
    basis = result.stability.basis if result.stability else None
    left = (point for each in result.calibrations if each.basis == basis for point in each.points)
    as_left = {point.point: point.w for point in left if point.point != WATER}
    cells, outcomes = [], list[Text]()
    for point, then in rows:
        limit_mk = change_limit_mk(result.checks, point)
        then_mk, now_mk = then.change_mk if then else None, left_mk.get(point)
        cells.append(
            {
                "previous": NONE if received else quoted(point, previous[point]),
                "received": staged_value(point, then.value if then else None),
                "left": staged_value(point, then.as_left if then else as_left.get(point)),
                "shift": values.signed(then.shift_mk if then and then_mk is None else None),
                "change_received": _change(then_mk, limit_mk),
                "change_left" if received else "change": _change(now_mk, limit_mk),
                "limit": f"±{values.trimmed(limit_mk, 6)}" if limit_mk else NONE,
            }
        )
        on_arrival = phrase("arrival.exceeded_received") if _exceeds(then_mk, limit_mk) else ""
        outcomes.append(phrase("arrival.exceeded") if _exceeds(now_mk, limit_mk) else on_arrival)
    keys = [key for key in cells[0] if with_values or key not in ("previous", "received", "left")]
    return table_of(
        words(phrase("certificate.point"), [values.point_symbol(point) for point, _ in rows]),
        *(numbers(phrase(f"arrival.{key}"), [row[key] for row in cells]) for key in keys),
        words(phrase("certificate.note"), outcomes),
        flagged=frozenset(place for place, outcome in enumerate(outcomes) if outcome),
    )
