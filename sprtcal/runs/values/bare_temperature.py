"""A column of temperatures with no unit is read in the one that suits its points and readings."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from sprtcal.its90 import reference_ratio
from sprtcal.its90.internal import FAR_FROM_WR
from sprtcal.runs.layout.tables import CellTable
from sprtcal.runs.model import Reading
from sprtcal.runs.values.columns import CellColumn
from sprtcal.runs.values.point_names import NOMINAL_K
from sprtcal.sheets.cells import ColumnError
from sprtcal.sheets.findings import Findings
from sprtcal.text import message

_POINT_TOLERANCE_K = 5.0


def read_in_fitting_unit(
    table: CellTable, read: Callable[[CellTable, Findings], Sequence[Reading]], findings: Findings
) -> Sequence[Reading]:
    """Return `read(table)`, having tried both units if its temperatures have none."""
    column = table.column("temperature_k")
    cells = () if column is None or column.setting.unit else table.rows
    if column is None or not any(
        isinstance(column[r.cell(column.index)], ColumnError) for r in cells
    ):
        return read(table, findings)
    trials = []
    for unit in ("K", "°C"):
        stated = CellColumn(column.heading, column.place, replace(column.setting, unit=unit))
        columns = tuple(stated if other is column else other for other in table.columns)
        readings = read(replace(table, columns=columns), trial := Findings())
        lacks_water = all(reading.point != "TPW" for reading in readings)
        trials.append(((trial.problem_count + _misfits(readings), lacks_water), readings, trial))
    (least, readings, trial), (most, _, _) = sorted(trials, key=lambda found: found[0])
    if least == most:
        findings.error(column.place, message("runs.temperature_unit"))
    findings.absorb(trial)
    return readings


def _misfits(readings: Sequence[Reading]) -> int:
    """Count the readings whose temperature does not suit their point or their resistance."""
    count = 0
    series: dict[object, list[tuple[float, float]]] = defaultdict(list)
    for reading in readings:
        nominal_k = NOMINAL_K.get(reading.point)
        t90_k = reading.temperature_k or nominal_k
        value = reading.resistance_ohm or reading.ratio or reading.w
        if t90_k and value and not reading.exclude:
            count += abs(t90_k - (nominal_k or t90_k)) > _POINT_TOLERANCE_K
            scale = (reading.serial, reading.ratio is None, reading.standard_resistor)
            series[None if reading.w else scale].append((t90_k, value))
    for key, pairs in series.items():
        temperatures_k, values = np.array(pairs).T
        wr = np.asarray(reference_ratio(temperatures_k))
        r_tpw = 1 if key is None else (values / wr)[values.argmax()]
        count += int((abs(values / r_tpw - wr) > FAR_FROM_WR).sum())
    return count
