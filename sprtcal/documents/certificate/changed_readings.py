"""The single readings that a corrected run file changes, adds or drops, each with its cell."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

from sprtcal.documents.certificate.changes import NOTHING, Amended
from sprtcal.documents.layout.wording import one_line, phrase
from sprtcal.runs.model import Reading, Run
from sprtcal.text import DocumentLanguage

MOST_LISTED = 20

_QUANTITIES = ("resistance_ohm", "ratio", "w", "temperature_k")

_Group = tuple[str, float | None, str]  # point, current and quantity


def changed_readings(
    old: Run, new: Run, serials: Mapping[str, str], language: DocumentLanguage
) -> tuple[Amended, ...]:
    """Return the readings that differ. `serials` leads from each new serial to its old one.

    Readings are matched by value within a point and current, so a row that only moved is no change.
    """
    rows = []
    for serial, former in serials.items():
        before, after = _grouped(old, former), _grouped(new, serial)
        for group in after | before:
            quantity = group[2]
            gone = _surplus(before.get(group, ()), after.get(group, ()), quantity)
            come = _surplus(after.get(group, ()), before.get(group, ()), quantity)
            rows += [(serial, quantity, was, now) for was, now in zip_longest(gone, come)]
    listed = [
        (
            _label(serial if len(serials) > 1 else "", now or was, quantity, language),
            _shown(was, quantity),
            _shown(now, quantity),
        )
        for serial, quantity, was, now in rows[:MOST_LISTED]
    ]
    if more := len(rows) - len(listed):
        listed.append((one_line(phrase("amending.more_readings"), language), NOTHING, str(more)))
    return tuple(listed)


def _grouped(run: Run, serial: str) -> dict[_Group, list[Reading]]:
    groups = defaultdict(list)
    for reading in (reading for reading in run.readings if reading.serial == serial):
        for quantity in (name for name in _QUANTITIES if getattr(reading, name) is not None):
            groups[reading.point, reading.current_ma, quantity].append(reading)
    return dict(groups)


def _surplus(own: Sequence[Reading], other: Sequence[Reading], quantity: str) -> Iterator[Reading]:
    """Yield those of `own` whose value `other` lacks. Equal values pair off by place first."""
    values, others = ([_shown(r, quantity) for r in side] for side in (own, other))
    pairs = list(zip_longest(values, others))
    unmatched = Counter(theirs for ours, theirs in pairs if ours != theirs)
    for reading, (ours, theirs) in zip(own, pairs, strict=False):
        if ours != theirs:
            unmatched[ours] -= 1
            if unmatched[ours] < 0:
                yield reading


def _shown(reading: Reading | None, quantity: str) -> str:
    """Fifteen figures keep what was typed, and drop the last bit that a change of unit may move."""
    return NOTHING if reading is None else f"{getattr(reading, quantity):.15g}"


def _label(serial: str, reading: Reading, quantity: str, language: DocumentLanguage) -> str:
    place = reading.at(quantity)
    current = "" if reading.current_ma is None else f"{reading.current_ma:.4g} mA"
    point = ", ".join(filter(None, (reading.point, current, serial)))
    cell = "!".join(filter(None, (place.sheet, place.cell or str(place.row))))
    return one_line(phrase(f"amending.row_{quantity}", point=point, cell=cell), language)
