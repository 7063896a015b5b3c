"""The temperature scale against its published tables and six published calibrations."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprtcal import its90
from sprtcal.errors import SprtcalError
from sprtcal.its90._points import FIXED_POINTS
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.workflow.validation.case import PUBLISHED, Case, published_table

_TABLE_1 = "ITS-90 (Metrologia 27, 3, 1990), Table 1"
_APPENDIX_2 = "JJG 350, appendix 2"
_HALF_LAST_DIGIT = 5e-9  # of Wr, printed to eight decimals
_CURVE_SAMPLES = 200


@dataclass(frozen=True, slots=True, kw_only=True)
class Calibration:
    """A published calibration. One without `points` gives only coefficients and `checks`."""

    source: str
    note: str
    subrange: int
    r_tpw_ohm: float
    points: list[dict[str, float]]
    coefficients: dict[str, float]
    checks: list[dict[str, float]]
    tolerance_mk: float

    def published(self) -> its90.Deviation:
        """Return the deviation function of the published coefficients."""
        return its90.Deviation(self.subrange, self.coefficients)

    def fitted(self) -> its90.Deviation:
        """Return the deviation function that sprtcal fits to the published points."""
        return its90.fit(self.subrange, *self.columns(self.points))

    def columns(self, rows: list[dict[str, float]]) -> NDArray[np.float64]:
        """Return T90 and W of `points` or `checks`; a row holds W or a resistance."""
        w = [row["w"] if "w" in row else row["resistance_ohm"] / self.r_tpw_ohm for row in rows]
        return np.array([[row["t90_k"] for row in rows], w])


def calibrations() -> dict[int, Calibration]:
    """Return the published calibrations by subrange."""
    paths = sorted((PUBLISHED / "calibrations").glob("*.json"))
    found = [Calibration(**json.loads(path.read_text(encoding="utf-8"))) for path in paths]
    return {calibration.subrange: calibration for calibration in found}


def cases() -> Iterator[Case]:
    """Yield every case of the scale."""
    yield from _unless_refused(_TABLE_1, _fixed_points())
    yield from _unless_refused(_APPENDIX_2, _reference_table())
    for calibration in calibrations().values():
        yield from _unless_refused(calibration.source, _calibration(calibration))


def _unless_refused(source: str, group: Iterator[Case]) -> Iterator[Case]:
    """A damaged copy may refuse a published value. That is a failed case, not the report's end."""
    try:
        yield from group
    except SprtcalError as error:
        yield Case(name=str(error), source=source, expected=0, obtained=np.nan, tolerance=0)


def _fixed_points() -> Iterator[Case]:
    table = published_table("its90_fixed_points.csv")
    t90_k, wr = table["t90_k"], table["wr"]
    assigned = [point.t90_k for point in FIXED_POINTS.values() if point.state != "vapour"]
    column = _Columns(_TABLE_1, t90_k)
    yield column.temperatures("Temperatures of the fixed points", assigned, 0)
    obtained = its90.reference_ratio(t90_k)
    yield column.values("Wr at the fixed points", wr, obtained, _HALF_LAST_DIGIT)
    rounding_k = _HALF_LAST_DIGIT / its90.reference_slope(t90_k)
    obtained_k = its90.reference_temperature(wr)
    yield column.temperatures("T90 from Wr at the fixed points", obtained_k, rounding_k)


def _reference_table() -> Iterator[Case]:
    """The tolerances are the table's own: it misses the exact function in its last digit."""
    table = published_table("jjg350_appendix2.csv")
    t90_k, wr, slope = table["t90_k"], table["wr"], table["dwr_dt_x1000"] / 1000
    column = _Columns(_APPENDIX_2, t90_k)
    yield column.values("Reference table: Wr", wr, its90.reference_ratio(t90_k), 1e-7)
    yield column.values("Reference table: dWr/dT", slope, its90.reference_slope(t90_k), 2e-9, "1/K")
    yield column.temperatures(
        "Reference table: T90 from Wr", its90.reference_temperature(wr), 25e-6
    )


def _calibration(calibration: Calibration) -> Iterator[Case]:
    name, tolerance_k = f"Subrange {calibration.subrange}", calibration.tolerance_mk / 1000
    deviation = calibration.fitted() if calibration.points else calibration.published()
    t90_k, w = calibration.columns(calibration.checks)
    column = _Columns(calibration.source, t90_k)
    tolerance_w = tolerance_k * its90.reference_slope(t90_k)
    yield column.temperatures(f"{name}: T90 from W", deviation.temperature(w), tolerance_k)
    yield column.values(f"{name}: W from T90", w, deviation.ratio(t90_k), tolerance_w)
    if calibration.points:
        subrange = SUBRANGES[calibration.subrange]
        t90_k = np.geomspace(subrange.low_k, subrange.high_k, _CURVE_SAMPLES)
        obtained_k = deviation.temperature(calibration.published().ratio(t90_k))
        yield _Columns(calibration.source, t90_k).temperatures(
            f"{name}: the fit against the published coefficients", obtained_k, tolerance_k
        )


@dataclass(frozen=True, slots=True)
class _Columns:
    """Makes a case of each column of a table that has a row for each of `t90_k`."""

    source: str
    t90_k: NDArray[np.float64]

    def values(
        self,
        name: str,
        expected: ArrayLike,
        obtained: ArrayLike,
        tolerance: ArrayLike,
        unit: str = "",
    ) -> Case:
        return Case(
            name=name,
            source=self.source,
            expected=expected,
            obtained=obtained,
            tolerance=tolerance,
            unit=unit,
            labels=[f"{t90_k:.7g} K" for t90_k in self.t90_k],
        )

    def temperatures(self, name: str, obtained_k: ArrayLike, tolerance_k: ArrayLike) -> Case:
        return self.values(name, self.t90_k, obtained_k, tolerance_k, "K")
