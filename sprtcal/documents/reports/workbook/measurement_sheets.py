"""The working from raw readings to each measurement's resistances and temperature."""

from dataclasses import dataclass

from sprtcal.documents.reports.workbook.formula_sheet import (
    FormulaSheet,
    Labels,
    SheetLine,
    block,
    difference_mk,
    given,
)
from sprtcal.its90.internal import FIXED_POINTS, STANDARD_PRESSURE_PA
from sprtcal.reduction.model import Level, Measurement
from sprtcal.reduction.raw_readings import RawReading
from sprtcal.reduction.scale import WATER, wr, wr_slope
from sprtcal.sheets.spreadsheet import Formula, InputNumber, Value
from sprtcal.text import Language, say

_LABELS = "number serial measurement point"


@dataclass(frozen=True, slots=True)
class MeasurementLines:
    """Where one measurement stands in the working."""

    heating: SheetLine
    temperature: SheetLine


class MeasurementSheets:
    """The readings, their means, the extrapolation to zero power and the temperatures."""

    def __init__(self, language: Language, *, with_readings: bool) -> None:
        self._language, self._with_readings = language, with_readings
        self._readings = FormulaSheet(
            "readings" if with_readings else "readings_averaged",
            f"{_LABELS} current_ma reading factor to_mean_ohm n resistance_ohm",
            language,
        )
        self._means = FormulaSheet(
            "means",
            f"{_LABELS} current_ma current_squared resistance_ohm sprtcal_ohm difference_mk",
            language,
        )
        self._heating = FormulaSheet(
            "heating",
            f"{_LABELS} reading_ohm zero_power_ohm self_heating_ohm sprtcal_ohm difference_mk",
            language,
        )
        self._temperatures = FormulaSheet(
            "temperatures",
            f"{_LABELS} temperature_source nominal_t90_k depth_m dt_dh pressure_pa dt_dp "
            "cell_offset_mk actual_t90_k sprtcal_t90_k difference_mk",
            language,
        )
        self.grids = [self._readings, self._means, self._heating, self._temperatures]

    def add(self, labels: Labels, measurement: Measurement) -> MeasurementLines:
        """Add the working of one measurement."""
        t90_k = measurement.actual_t90_k
        ohm_per_k = measurement.levels[0].resistance_ohm / wr(t90_k) * wr_slope(t90_k)
        means = [self._add_mean(labels, level, ohm_per_k) for level in measurement.levels]
        heating = self._heating.add(**labels, reading_ohm=Formula(means[0]["resistance_ohm"]))
        if measurement.zero_power_ohm is not None:
            line = f"{block(means, 'resistance_ohm')},{block(means, 'current_squared')}"
            heating.cells.update(
                zero_power_ohm=Formula(f"INTERCEPT({line})"),
                self_heating_ohm=Formula("[zero_power_ohm]-[reading_ohm]"),
                sprtcal_ohm=measurement.zero_power_ohm,
                difference_mk=difference_mk("zero_power_ohm", "sprtcal_ohm", ohm_per_k),
            )
        temperature = self._temperatures.add(
            **labels,
            **_temperature_cells(measurement),
            temperature_source=say(
                f"workbook.from_{measurement.temperature_source}", self._language
            ),
            sprtcal_t90_k=t90_k,
            difference_mk=difference_mk("actual_t90_k", "sprtcal_t90_k", 1),
        )
        return MeasurementLines(heating, temperature)

    def _add_mean(self, labels: Labels, level: Level, ohm_per_k: float) -> SheetLine:
        as_one = RawReading(level.resistance_ohm, 1.0, 0.0, level.current_ma, level.n)
        readings = (self._with_readings and level.readings) or (as_one,)
        lines = [self._add_reading(labels, reading) for reading in readings]
        weights = block(lines, "n")

        def mean(name: str) -> Formula:
            return Formula(f"SUMPRODUCT({block(lines, name)},{weights})/SUM({weights})")

        stated = level.current_ma is not None
        return self._means.add(
            **labels,
            current_ma=mean("current_ma") if stated else None,
            current_squared=Formula("[current_ma]^2") if stated else None,
            resistance_ohm=mean("resistance_ohm"),
            sprtcal_ohm=level.resistance_ohm,
            difference_mk=difference_mk("resistance_ohm", "sprtcal_ohm", ohm_per_k),
        )

    def _add_reading(self, labels: Labels, reading: RawReading) -> SheetLine:
        return self._readings.add(
            **labels,
            current_ma=given(reading.current_ma),
            reading=InputNumber(reading.value),
            factor=InputNumber(reading.factor),
            to_mean_ohm=given(reading.drift_ohm or None),
            n=InputNumber(reading.n),
            resistance_ohm=Formula("[reading]*[factor]+[to_mean_ohm]"),
        )


def _temperature_cells(measurement: Measurement) -> dict[str, Value]:
    if measurement.references:
        each_k = ",".join(repr(float(reference.t90_k)) for reference in measurement.references)
        return {"actual_t90_k": Formula(f"AVERAGE({each_k})")}
    if measurement.temperature_source != "cell" and measurement.point != WATER:
        return {"actual_t90_k": InputNumber(measurement.actual_t90_k)}
    point = FIXED_POINTS[measurement.point]
    total = "[nominal_t90_k]+[dt_dh]*[depth_m]+[cell_offset_mk]/1000"
    cells: dict[str, Value] = {
        "nominal_t90_k": point.t90_k,
        "depth_m": given(measurement.depth_m),
        "dt_dh": point.dt_dh_k_m,
        "cell_offset_mk": given(measurement.cell_offset_mk),
    }
    if measurement.pressure_mk is not None:
        total += f"+[dt_dp]*([pressure_pa]-{STANDARD_PRESSURE_PA:.0f})"
        cells.update(pressure_pa=given(measurement.pressure_pa), dt_dp=point.dt_dp_k_pa)
    return {**cells, "actual_t90_k": Formula(total)}
