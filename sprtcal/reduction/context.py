"""What a run leans on besides its own file: the lab's standing entries and earlier results."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from sprtcal.errors import input_error
from sprtcal.reduction.control.model import Track
from sprtcal.runs.model import (
    Component,
    Previous,
    ReferenceRecords,
    Run,
    Standard,
    Standing,
    ThermometerEntry,
)
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.names import name_key, unspaced
from sprtcal.text import message

_Dated = TypeVar("_Dated", Component, Standard, ThermometerEntry)


@dataclass(frozen=True, slots=True, kw_only=True)
class Earlier:
    """What the ledger knows of a run's thermometers."""

    previous: tuple[Previous, ...] = ()
    references: tuple[ThermometerEntry, ...] = ()
    charts: tuple[Track, ...] = ()  # of the run's points, around its date
    reference_records: tuple[ReferenceRecords, ...] = ()


def stop_on_faults(findings: Iterable[Findings]) -> None:
    """Raise `InputError` with every fault noted so far, in the order of the file."""
    together = Findings()
    for found in findings:
        together.absorb(found)
    together.raise_problems()


def completed(run: Run, standing: Standing, earlier: Earlier) -> Run:
    """Return the run with whatever it leaves out filled in. What it states itself always wins."""
    day = run.details.date
    standards = standards_on(standing.standards, day) | standards_on(run.standards, day)
    kept = replace(standing, thermometers=tuple(_on(each, day) for each in standing.thermometers))
    typed = {row.serial for row in run.previous}
    return replace(
        run,
        thermometers=tuple(_completed_entry(_on(e, day), kept, earlier) for e in run.thermometers),
        standards=tuple(standards.values()),
        previous=(*run.previous, *(row for row in earlier.previous if row.serial not in typed)),
        budget=_budget_on(run.budget or standing.budget, day),
        reference_records=earlier.reference_records,
    )


def standards_on(rows: Iterable[Standard], day: dt.date | None) -> dict[str, Standard]:
    """Return, for each name, the row that is in force on `day`."""
    by_name: dict[str, list[Standard]] = {}
    for row in rows:
        by_name.setdefault(unspaced(row.name), []).append(row)
    return {name: _in_force(own, day) for name, own in by_name.items()}


def _budget_on(rows: Sequence[Component], day: dt.date | None) -> tuple[Component, ...]:
    """Return each component's rows that are in force. No date leaves a component out."""
    keys = [(row.point, name_key(row.name), unspaced(row.applies_to)) for row in rows]
    dated: dict[object, list[Component]] = {}
    for key, row in zip(keys, rows, strict=True):
        dated.setdefault(key, []).append(row)
    since = {key: _in_force(own, day).valid_from for key, own in dated.items()}
    return tuple(row for key, row in zip(keys, rows, strict=True) if row.valid_from == since[key])


def _on(entry: ThermometerEntry, day: dt.date | None) -> ThermometerEntry:
    chosen = _in_force([*entry.superseded, entry], day)
    return replace(chosen, listed=entry.listed, superseded=())


def _in_force(certificates: Sequence[_Dated], day: dt.date | None) -> _Dated:
    """With no day, the newest. Before them all, the oldest: `standards` then holds the run."""
    rising = sorted(certificates, key=lambda each: each.valid_from or dt.date.min)
    begun = [each for each in rising if (each.valid_from or dt.date.min) <= (day or dt.date.max)]
    return (begun or rising[:1])[-1]


def _completed_entry(
    entry: ThermometerEntry, standing: Standing, earlier: Earlier
) -> ThermometerEntry:
    for known in (standing.thermometers, earlier.references):
        kept = next((e for e in known if e.serial == entry.serial), None)
        if kept and not entry.listed:
            entry = replace(kept, listed=True)
        elif kept and entry.role == "reference" and not entry.curves:
            entry = _with_stored_curves(entry, kept)
    return entry


def _with_stored_curves(typed: ThermometerEntry, kept: ThermometerEntry) -> ThermometerEntry:
    """A typed R(TPW) is newer than the stored one. Stored coefficients hold on one basis only."""
    basis = kept.basis or "at-current"
    if kept.curves and typed.basis not in (None, basis):
        cause = message("reduction.reference_basis", serial=typed.serial, basis=basis)
        raise input_error(typed.at("basis"), cause)
    own = {n: typed.cells[n] for n in ("certificate_number", "r_tpw_ohm") if n in typed.cells}
    return replace(
        kept,
        cells={**(kept.cells or typed.cells), **own},  # an entry from the ledger has no cells
        listed=True,
        role="reference",
        basis=typed.basis or kept.basis,
        r_tpw_ohm=typed.r_tpw_ohm or kept.r_tpw_ohm,
        range=kept.range or typed.range,
        valid_until=kept.valid_until or typed.valid_until,
    )


def standard_named(run: Run, name: str) -> Standard | None:
    """Return the row of Standards with that name, whatever its case and spacing."""
    return next((s for s in run.standards if unspaced(s.name) == unspaced(name)), None)
