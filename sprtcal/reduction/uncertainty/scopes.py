"""Which rows of a budget belong to a measurement: those of the cell or the method that it used."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sprtcal.reduction.context import standard_named
from sprtcal.reduction.model import Measurement
from sprtcal.runs.model import Component, Run, Standing
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.names import suggestion, unspaced
from sprtcal.text import message

CELLS, COMPARISON = "cells", "comparison"


def scoped_budget(run: Run, standing: Standing, findings: Findings) -> tuple[Component, ...]:
    """Return the budget with each name under Applies to looked up. A misspelt one is refused."""
    return tuple(_scoped(run, standing, findings))


def _scoped(run: Run, standing: Standing, findings: Findings) -> Iterator[Component]:
    if all(row.applies_to in ("", CELLS, COMPARISON) for row in run.budget):
        yield from run.budget
        return
    cells = {unspaced(row.cell): row.point for row in run.readings if row.cell}
    serials = {unspaced(each.serial) for each in (*run.thermometers, *standing.thermometers)}
    points = {"all", *(row.point for row in run.readings)}
    for row in run.budget:
        key, standard = unspaced(row.applies_to), standard_named(run, row.applies_to)
        if row.applies_to in ("", CELLS, COMPARISON):
            yield row
        elif key == unspaced(run.details.bridge):
            yield replace(row, applies_to="")
        elif key in cells or (standard and (standard.point or standard.kind == "cell")):
            own = cells.get(key) or (standard and standard.point) or row.point
            yield replace(row, of_a_cell=True, point=own if row.point == "all" else row.point)
        elif standard or key in serials:
            yield row
        elif row.point in points:
            hint = suggestion(row.applies_to, (each.name for each in run.standards))
            cause = message("standards.unknown_scope", name=row.applies_to, hint=hint)
            findings.error(row.at("applies_to"), cause)


def is_compared(measurement: Measurement | None) -> bool:
    """Return whether it was made in a bath or a cryostat. `None` is a typed R(TPW)."""
    source = measurement.temperature_source if measurement else "cell"
    return source not in ("cell", "vapour-pressure")


def serves(row: Component, measurement: Measurement | None) -> bool:
    """Return whether a row's Applies to takes in the measurement."""
    if row.applies_to in ("", COMPARISON if is_compared(measurement) else CELLS):
        return True
    if measurement is None:
        return False
    names = measurement.standard_resistor.split(", ")
    names += [each.serial for each in measurement.references]
    names += [] if is_compared(measurement) else [measurement.cell]
    return unspaced(row.applies_to) in map(unspaced, names)


def is_foreign(rows: Sequence[Component], measurement: Measurement | None) -> bool:
    """Return whether a point's rows describe another cell or method, and not the one used.

    The bridge's rows alone would then give a small U, with nothing for the bath or the cell.
    """
    own = [row for row in rows if serves(row, measurement)]
    others = [row for row in rows if not serves(row, measurement)]
    if any(row.point != "all" for row in own):
        return False
    if not is_compared(measurement) and any(row.of_a_cell for row in others):
        return True
    has_method = any(row.applies_to in (CELLS, COMPARISON) for row in own)
    return not has_method and any(
        r.of_a_cell or r.applies_to in (CELLS, COMPARISON) for r in others
    )
