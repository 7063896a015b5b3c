"""The blocks that are plain lists: Standards, Previous and Uncertainty."""

from collections.abc import Iterable, Iterator
from typing import Any

from sprtcal.errors import Location
from sprtcal.its90 import reference_ratio
from sprtcal.its90._points import FAR_FROM_WR
from sprtcal.runs.asides import is_budget_total
from sprtcal.runs.columns import Record
from sprtcal.runs.extras import stated_coverage
from sprtcal.runs.findings import Findings
from sprtcal.runs.kinds import Resistor
from sprtcal.runs.model import Component, Previous, Standard
from sprtcal.runs.names import name_key
from sprtcal.runs.points import NOMINAL_K
from sprtcal.runs.schema import PREVIOUS, STANDARDS, UNCERTAINTY, Block
from sprtcal.runs.tables import CellTable
from sprtcal.text import message


def read_standards(tables: Iterable[CellTable], findings: Findings) -> tuple[Standard, ...]:
    """Return the rows of Standards."""
    found: dict[str, Standard] = {}
    for record in (record for table in tables for record in table.records(findings)):
        prefilled = record.values.keys() <= {"kind", "point", "note"}
        if not prefilled and _has(record, STANDARDS, ("name",), findings):
            standard = Standard(**_arguments(record))
            if standard.value_ohm and Resistor.takes_as_value(standard.name):
                cause = message("runs.name_is_value", found=standard.name)
                findings.error(standard.at("name"), cause)
            _keep_once(found, name_key(standard.name), standard, findings)
    return tuple(found.values())


def read_previous(
    tables: Iterable[CellTable], only_serial: str | None, findings: Findings
) -> tuple[Previous, ...]:
    """Return the rows of Previous. `only_serial` is the thermometer under test, if there is one."""
    found: dict[tuple[str, str], Previous] = {}
    for table in tables:
        serial = only_serial
        for record in table.records(findings):
            serial = record.values.get("serial", serial)
            if serial is not None:
                record.values["serial"] = serial
            if "value" in record.values and _has(record, PREVIOUS, ("serial", "point"), findings):
                previous = Previous(**_arguments(record))
                _check_ratio(previous, findings)
                _keep_once(found, (previous.serial, previous.point), previous, findings)
    return tuple(found.values())


def read_budget(tables: Iterable[CellTable], findings: Findings) -> tuple[Component, ...]:
    """Return the rows of Uncertainty that have a value, without the totals of a point's rows."""
    rows = list(_components(tables, findings))
    itemised = {row.point for row in rows if not is_budget_total(row.name)}
    kept: list[Component] = []
    seen: set[Component] = set()
    for row in rows:
        place = row.at()
        if row in seen:
            findings.warn("repeated-row", message("runs.repeated_component"), place)
        seen.add(row)
        if row.point in itemised and is_budget_total(row.name):
            sheet = Location(place.file, place.sheet)
            findings.warn_of_rows("row-not-read", "runs.rows_of_totals", sheet, [place.row])
        else:
            kept.append(row)
    return tuple(kept)


def _components(tables: Iterable[CellTable], findings: Findings) -> Iterator[Component]:
    for table in tables:
        coverage = stated_coverage(table.column("value"), findings)
        for record in table.records(findings):
            if "value" in record.values and _has(record, UNCERTAINTY, ("point", "name"), findings):
                value, unit = record.values["value"]
                record.values.update(value=value, unit=unit or "relative")
                record.values.setdefault("k", coverage)
                yield Component(**_arguments(record))


def _arguments(record: Record) -> dict[str, Any]:
    values = {name: value for name, value in record.values.items() if name != "note"}
    if "point" in values:
        values["point"], _ = values["point"]
    return values | {"cells": record.cells}


def _has(record: Record, block: Block, names: tuple[str, ...], findings: Findings) -> bool:
    missing = [name for name in names if name not in record.values]
    if blank := [block.field(name).label for name in missing if name not in record.cells]:
        findings.error(record.cells[""], message("runs.blank_in_row", columns=blank))
    return not missing


def _keep_once(
    found: dict[Any, Any], key: object, row: Standard | Previous, findings: Findings
) -> None:
    if (first := found.setdefault(key, row)) != row:
        findings.error(row.at(), message("runs.contradiction", place=first.at().parts()[1:]))


def _check_ratio(previous: Previous, findings: Findings) -> None:
    """Refuse a resistance where W belongs, and the other way round."""
    if previous.point == "TPW":
        if previous.value == 1:
            findings.error(previous.at("value"), message("runs.previous_not_ohms"))
    elif previous.point in NOMINAL_K:
        wr = float(reference_ratio(NOMINAL_K[previous.point]))
        if abs(previous.value - wr) > FAR_FROM_WR:
            about = {"found": previous.value, "point": previous.point, "wr": f"{wr:.4f}"}
            findings.error(previous.at("value"), message("runs.previous_not_w", **about))
