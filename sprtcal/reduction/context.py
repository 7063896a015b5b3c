"""What a run leans on besides its own file: the lab's standing entries and earlier results."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from sprtcal.errors import Caution, InputError, Location, Problem, caution, input_error
from sprtcal.runs.model import Previous, Run, Standard, Standing, ThermometerEntry
from sprtcal.text import Message, message


@dataclass(frozen=True, slots=True, kw_only=True)
class Earlier:
    """What the ledger knows of a run's thermometers."""

    previous: tuple[Previous, ...] = ()
    references: tuple[ThermometerEntry, ...] = ()


@dataclass(slots=True)
class Findings:
    """Collects one step's faults, so that all are reported at once, and its warnings."""

    problems: list[Problem] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)

    def refuse(self, location: Location, cause: Message) -> None:
        """Note a fault in the input."""
        self.problems.append(Problem(location, cause))

    def warn(self, warning_id: str, cause: Message, location: Location | None = None) -> None:
        """Note a warning."""
        self.warnings.append(caution(warning_id, cause, location))


def stop_on_faults(findings: Iterable[Findings]) -> None:
    """Raise `InputError` with every fault noted so far, in the order of the file."""
    if problems := [problem for found in findings for problem in found.problems]:
        raise InputError(sorted(problems, key=lambda p: (p.location.sheet, p.location.row)))


def completed(run: Run, standing: Standing, earlier: Earlier) -> Run:
    """Return the run with whatever it leaves out filled in. What it states itself always wins."""
    standards = {_key(s.name): s for s in (*standing.standards, *run.standards)}
    typed = {row.serial for row in run.previous}
    return replace(
        run,
        thermometers=tuple(_completed_entry(e, standing, earlier) for e in run.thermometers),
        standards=tuple(standards.values()),
        previous=(*run.previous, *(row for row in earlier.previous if row.serial not in typed)),
        budget=run.budget or standing.budget,
    )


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
    return replace(
        kept,
        listed=True,
        role="reference",
        basis=typed.basis or kept.basis,
        r_tpw_ohm=typed.r_tpw_ohm or kept.r_tpw_ohm,
        valid_until=kept.valid_until or typed.valid_until,
    )


def standard_named(run: Run, name: str) -> Standard | None:
    """Return the row of Standards with that name, whatever its case and spacing."""
    return next((s for s in run.standards if _key(s.name) == _key(name)), None)


def nearest(name: str, names: Iterable[str], *, cutoff: float = 0.0) -> str | None:
    """Return the one of `names` that is spelt most like `name`."""
    return next(iter(difflib.get_close_matches(name, list(names), n=1, cutoff=cutoff)), None)


def _key(name: str) -> str:
    return "".join(name.split()).casefold()
