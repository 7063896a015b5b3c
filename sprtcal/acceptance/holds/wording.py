"""A cause in words and as data: what was seen, and where to look."""

import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath

from sprtcal.acceptance.holds.causes import Cause
from sprtcal.acceptance.holds.explanations import Explanation, is_idle
from sprtcal.acceptance.model import Doubt, Suspect
from sprtcal.errors import Location
from sprtcal.reduction.diagnostics.ordinary import signed
from sprtcal.reduction.finding import Typed
from sprtcal.text import Language, Message, abridged, message

_MOST_SEEN = 3
_MOST_SUSPECTS = 5
_MOST_CELLS = 6
_WITHOUT_CELL = {"water cell": "water_cell_off", "drift": "drifted", "bath drift": "bath_drifted"}


def doubt_of(cause: Cause, run_file: str) -> Doubt:
    """Return the cause as a result keeps it."""
    lead = cause.findings[0]
    first_of_kind = {each.finding.kind: each for each in reversed(cause.findings)}.values()
    worth_telling = (
        each
        for each in sorted(cause.findings, key=lambda each: each not in first_of_kind)
        if each.finding.kind == lead.finding.kind or each in cause.holding
    )
    seen = list({each.finding.says.text(): each.finding.says for each in worth_telling}.values())
    if cause.is_all_explained:
        alike = {
            w.finding.says.text() for w in cause.findings if w.finding.kind == lead.finding.kind
        }
        is_spread = len(alike) > 1 and not cause.explanations[0].typed.cells  # as a drift is
        seen[1:] = [message("holds.more", count=len(alike) - 1)] * is_spread
    elif len(seen) > _MOST_SEEN:
        seen[_MOST_SEEN:] = [message("holds.more", count=len(seen) - _MOST_SEEN)]
    # A curve that turns back is always told, since that hold cannot be accepted.
    seen += (w.finding.says for w in cause.holding if w.follows and w.finding.says not in seen)
    named = _varied(cause.explanations)
    suspects = [suspect for each in named for suspect in _suspects(each, run_file)]
    advice = None
    if named:
        key = "holds.one_value" if len(named) > 1 else "holds.only_value"
        key = key if cause.is_all_explained else "holds.several_values"
        advice = message(key, suspects=_one_after_another([_told(e, run_file) for e in named]))
    elif places := _places(cause):
        suspects = [_suspect(place, run_file) for place in places]
        key = "holds.no_single_value" if not lead.finding.place else "holds.look_at"
        advice = message(key, place=_located(places, run_file))
    low, high = (end if math.isfinite(end) else None for end in lead.holds)
    return Doubt(
        id=lead.finding.kind,
        held_by=lead.check_id if cause.holding else None,
        size=lead.finding.size,
        unit=lead.finding.unit,
        lower=low,
        upper=high,
        note=sentences((each.text("en") for each in seen), "en"),
        note_zh=sentences((each.text("zh") for each in seen), "zh"),
        advice=advice.text("en") if advice else "",
        advice_zh=advice.text("zh") if advice else "",
        suspects=tuple(suspects),
    )


def sentences(texts: Iterable[str], language: Language) -> str:
    """Return the texts as one paragraph."""
    return ("" if language == "zh" else " ").join(filter(None, texts))


def subject_of(typed: Typed) -> Message:
    """Return what a typed value is, such as "the reading at Zn"."""
    if typed.what == "coefficient":
        return message("holds.coefficient", name=typed.name, serial=typed.serial)
    name = typed.what + "s" * (typed.what == "reading" and len(typed.cells) > 1)
    subject = message(f"holds.{name}", point=typed.point)
    if typed.serial:
        return message("holds.of_reference", subject=subject, serial=typed.serial)
    return subject


def cells_of(typed: Typed, run_file: str) -> Message:
    """Return where a typed value stands."""
    return _located([place for place, _ in typed.cells], run_file)


def where(place: Location, run_file: str) -> tuple[str, str]:
    """Return a place's file and sheet. A result does not depend on what the run file is called."""
    return "" if place.file == run_file else PurePath(place.file).name, place.sheet


def _located(places: list[Location], run_file: str) -> Message:
    by_sheet: dict[tuple[str, str], list[str]] = {}
    for place in (place for place in places if place.row):
        by_sheet.setdefault(where(place, run_file), []).append(place.cell or str(place.row))
    parts: list[object] = []
    for (file, sheet), cells in by_sheet.items():
        shown = abridged(cells, _MOST_CELLS)
        parts += Location(file, sheet).parts()
        parts.append(message("holds.cells" if len(cells) > 1 else "holds.cell", cells=shown))
    records = dict.fromkeys(place.file for place in places if place.file and not place.row)
    parts += [message("importing.record", id=name) for name in records]
    return message("holds.place", parts=parts)


def _varied(found: Sequence[Explanation]) -> list[Explanation]:
    """Return the likeliest few, taking the best at each point before a second at any."""
    best = {each.typed.point: each for each in reversed(found)}.values()
    chosen = sorted(found, key=lambda each: each not in best)[:_MOST_SUSPECTS]
    return [each for each in found if each in chosen]


def _places(cause: Cause) -> list[Location]:
    """Return the finding's own place, or else the values that it rests on most."""
    finding = cause.findings[0].finding
    if finding.place:
        alike = (each.finding.place for each in cause.findings if each.finding.kind == finding.kind)
        return list(dict.fromkeys(place for place in alike if place and place.row))
    strongest = sorted(finding.moves, key=lambda typed: -round(abs(finding.moves[typed]), 6))
    readings = [typed for typed in strongest if typed.cells and not is_idle(typed)]
    places = (place for typed in readings[:_MOST_SUSPECTS] for place, _ in typed.cells)
    return sorted(set(places), key=lambda place: (place.file, place.sheet, place.row, place.column))


def _told(found: Explanation, run_file: str) -> Message:
    typed = found.typed
    if not typed.cells:
        told = message(f"holds.{_WITHOUT_CELL[typed.what]}", mk=signed(found.slip_mk))
        return (
            message("reduction.of_reference", serial=typed.serial, text=told)
            if typed.serial
            else told
        )
    values = {"subject": subject_of(typed), "mk": signed(found.slip_mk)}
    now, then = (f"{v:.12g} {typed.unit}".strip() for v in (typed.cells[0][1], found.would_be()[0]))
    key = "holds.would_be" if typed.what in ("current", "coefficient") else "holds.suspect"
    key = "holds.mistyped" if found.meant and typed.what != "current" else key
    return message(key, place=cells_of(typed, run_file), typed=now, would_be=then, **values)


def _one_after_another(parts: list[Message]) -> Message:
    first, *rest = parts
    return message("holds.or", first=first, rest=_one_after_another(rest)) if rest else first


def _suspect(place: Location, run_file: str) -> Suspect:
    file, sheet = where(place, run_file)
    return Suspect(file=file, sheet=sheet, cell=place.cell)


def _suspects(found: Explanation, run_file: str) -> Iterator[Suspect]:
    typed = found.typed
    for (place, value), would_be in zip(typed.cells, found.would_be(), strict=True):
        file, sheet = where(place, run_file)
        yield Suspect(
            file=file,
            sheet=sheet,
            cell=place.cell,
            point=typed.point,
            typed=value,
            would_be=would_be,
            unit=typed.unit,
            mistyped=bool(found.meant) and typed.what != "current",
        )
