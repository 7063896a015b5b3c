"""The temperature scale against its published tables and six published calibrations."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprtcal import its90
from sprtcal.its90.internal import FIXED_POINTS, SUBRANGES
from sprtcal.text import Message, message
from sprtcal.validation.case import PUBLISHED, Case, Finding, named, published_table, unless_raised

_TABLE_1 = "ITS-90 (Metrologia 27, 3, 1990), Table 1"
_APPENDIX_2 = "JJG 350, appendix 2"
_HALF_LAST_DIGIT = 5e-9  # of Wr, printed to eight decimals
_CURVE_SAMPLES = 200
_FROM_WR, _FROM_W = (message("cases.t90_from", ratio=ratio) for ratio in ("Wr", "W"))


@dataclass(frozen=True, slots=True, kw_only=True)
class PublishedCalibration:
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


def calibrations() -> dict[int, PublishedCalibration]:
    """Return the published calibrations by subrange."""
    paths = sorted((PUBLISHED / "calibrations").glob("*.json"))
    found = [PublishedCalibration(**json.loads(path.read_text(encoding="utf-8"))) for path in paths]
    return {calibration.subrange: calibration for calibration in found}


def cases() -> Iterator[Finding]:
    """Yield every case of the scale."""
    groups = [
        (message("cases.fixed_points"), _TABLE_1, _fixed_points),
        (message("cases.reference_table"), _APPENDIX_2, _reference_table),
    ]
    for title, source, group in groups:
        yield from unless_raised(title, source, group(title))
    for number, calibration in calibrations().items():
        title = message("cases.subrange", number=number)
        yield from unless_raised(title, calibration.source, _calibration(title, calibration))


def _fixed_points(title: Message) -> Iterator[Case]:
    table = published_table("its90_fixed_points.csv")
    t90_k, wr = table["t90_k"], table["wr"]
    assigned = [point.t90_k for point in FIXED_POINTS.values() if point.state != "vapour"]
    column = _Columns(title, _TABLE_1, t90_k)
    yield column.temperatures("T90", assigned, 0)
    yield column.values("Wr", wr, its90.reference_ratio(t90_k), _HALF_LAST_DIGIT)
    rounding_k = _HALF_LAST_DIGIT / its90.reference_slope(t90_k)
    yield column.temperatures(_FROM_WR, its90.reference_temperature(wr), rounding_k)


def _reference_table(title: Message) -> Iterator[Case]:
    """The tolerances are the table's own: it misses the exact function in its last digit."""
    table = published_table("jjg350_appendix2.csv")
    t90_k, wr, slope = table["t90_k"], table["wr"], table["dwr_dt_x1000"] / 1000
    column = _Columns(title, _APPENDIX_2, t90_k)
    yield column.values("Wr", wr, its90.reference_ratio(t90_k), 1e-7)
    yield column.values("dWr/dT", slope, its90.reference_slope(t90_k), 2e-9, "1/K")
    yield column.temperatures(_FROM_WR, its90.reference_temperature(wr), 25e-6)


def _calibration(title: Message, calibration: PublishedCalibration) -> Iterator[Case]:
    tolerance_k = calibration.tolerance_mk / 1000
    deviation = calibration.fitted() if calibration.points else calibration.published()
    t90_k, w = calibration.columns(calibration.checks)
    column = _Columns(title, calibration.source, t90_k)
    tolerance_w = tolerance_k * its90.reference_slope(t90_k)
    yield column.temperatures(_FROM_W, deviation.temperature(w), tolerance_k)
    yield column.values(message("cases.w_from_t90"), w, deviation.ratio(t90_k), tolerance_w)
    if calibration.points:
        subrange = SUBRANGES[calibration.subrange]
        t90_k = np.geomspace(subrange.low_k, subrange.high_k, _CURVE_SAMPLES)
        obtained_k = deviation.temperature(calibration.published().ratio(t90_k))
        column = _Columns(title, calibration.source, t90_k)
        yield column.temperatures(message("cases.against_published"), obtained_k, tolerance_k)


@dataclass(frozen=True, slots=True)
class _Columns:
    """Makes a case of each column of a table that has a row for each of `t90_k`."""

    title: Message
    source: str
    t90_k: NDArray[np.float64]

    def values(
        self,
        name: str | Message,
        expected: ArrayLike,
        obtained: ArrayLike,
        tolerance: ArrayLike,
        unit: str = "",
    ) -> Case:
        return Case(
            name=named(self.title, name),
            source=self.source,
            expected=expected,
            obtained=obtained,
            tolerance=tolerance,
            unit=unit,
            labels=[f"{t90_k:.7g} K" for t90_k in self.t90_k],
        )

    def temperatures(
        self, name: str | Message, obtained_k: ArrayLike, tolerance_k: ArrayLike
    ) -> Case:
        return self.values(name, self.t90_k, obtained_k, tolerance_k, "K")
