"""What the reduction finds for one thermometer. Field names are those of the JSON.

A value that is not known is `None`. A field added later needs a default, so that stored results
still open.
"""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from sprtcal.errors import Caution
from sprtcal.its90 import Deviation
from sprtcal.reduction.control.model import ControlState
from sprtcal.reduction.finding import Evidence
from sprtcal.reduction.logs.model import Window
from sprtcal.reduction.raw_readings import NO_READINGS, RawReadings
from sprtcal.runs.model import Basis, DecisionRule, DocumentType, Reading, Role, Verification

TemperatureSource = Literal["cell", "typed", "references", "vapour-pressure", "ice"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Method:
    """The choices in the arithmetic that a procedure makes. The defaults are plain ITS-90's."""

    tpw_depth_per_m: float | None = None  # JJG 350 equation 6; otherwise the scale's slope
    tpw_pairing: Literal["following", "surrounding", "first-and-last"] = "following"
    ohm_per_kelvin: float | None = None  # at the TPW; otherwise R(TPW)·dWr/dT
    self_heating_current_ma: float | None = None  # scale to this; otherwise the lowest current
    basis: Basis = "zero-power"  # leads, where it exists
    subranges: tuple[int, ...] = ()  # certified by default; otherwise the widest on each side
    thermometer: Literal["SPRT", "PRT"] = "SPRT"  # a PRT is fitted by least squares, at any points


@dataclass(frozen=True, slots=True, kw_only=True)
class Level:
    """The readings of one measurement at one current."""

    current_ma: float | None
    resistance_ohm: float
    n: int
    std_dev_ohm: float | None = None  # of single readings
    drift_ohm: float | None = None  # along the least-squares line in time, first row to last
    effective_n: float | None = None  # in a log: how many independent readings they are worth
    correction_uncertainty_ohm: float | None = None  # in a log: of cancelling drift and settling
    readings: RawReadings = field(  # those used, for the working; too many for the JSON
        default=NO_READINGS, compare=False, repr=False, metadata={"json": False}
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class ReferenceReading:
    """What one reference thermometer said of a comparison's temperature."""

    serial: str
    resistance_ohm: float
    r_tpw_ohm: float  # R0, for a Callendar–Van Dusen curve
    subrange: int | None  # none for such a curve
    t90_k: float
    standard_uncertainty_mk: float | None = None  # from its own certificate
    measured_k: tuple[float, float] | None = None  # the range of a PRT's certificate
    water_cells: tuple[str, ...] = ()  # in which this run measured `r_tpw_ohm`; "" has no name
    log_uncertainty_mk: float = field(  # what its logs leave open; the budget has it as a line
        default=0.0, compare=False, repr=False, metadata={"json": False}
    )
    level: Level | None = field(  # its readings at the lowest current; not in the JSON
        default=None, compare=False, repr=False, metadata={"json": False}
    )
    rows: Sequence[Reading] = field(  # as typed, for the lab's record; not in the JSON
        default=(), compare=False, repr=False, metadata={"json": False}
    )
    water_rows: Sequence[Reading] = field(  # those behind `r_tpw_ohm`, likewise
        default=(), compare=False, repr=False, metadata={"json": False}
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Measurement:
    """One visit to one point. The three shifts, in mK, are `None` where none was applied."""

    point: str
    qualifier: str = ""
    stage: str = ""  # a staged measurement belongs to a stability test, not to the calibration
    cell: str = ""
    standard_resistor: str = ""  # its name, or its value where it has none
    resistor_warming_ppm: float | None = None  # its mean change with its temperature
    levels: tuple[Level, ...]  # lowest current first
    finished_w: bool = False  # typed as W: `levels` hold W·R(TPW), and nothing is corrected
    zero_power_ohm: float | None = None
    self_heating_mk: float | None = None  # at the lowest current
    actual_t90_k: float
    temperature_source: TemperatureSource
    depth_m: float | None = None
    pressure_pa: float | None = None
    hydrostatic_mk: float | None = None
    pressure_mk: float | None = None
    cell_offset_mk: float | None = None
    references: tuple[ReferenceReading, ...] = ()
    stated_uncertainty_mk: float | None = None  # a standard uncertainty typed beside the readings
    chart_sigma_mk: float | None = None  # of its cell's control chart, where that is in the budget
    chart_n: int | None = None  # the values behind it
    notes: tuple[str, ...] = ()
    logs: tuple[str, ...] = ()  # the name and hash of each instrument's file that gave rows
    time: dt.datetime | None = None  # of its first row
    window: Window | None = None  # of a log
    rows: Sequence[Reading] = field(  # as typed, for the lab's record; not in the JSON
        default=(), compare=False, repr=False, metadata={"json": False}
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Correction:
    """One measurement on one basis, from its reading to W. A term not applied is `None`.

    The reading and the four terms add up to `corrected_ohm`, the resistance at `t90_k`. Away from
    the TPW the last three only show what the cell's shifts amount to: the fit takes the reading
    less its self-heating, over `r_tpw_ohm`, as `measured_w` at the actual temperature.
    """

    measurement: int  # its place in `Reduction.measurements`
    point: str
    reading_ohm: float
    self_heating_ohm: float | None = None
    hydrostatic_ohm: float | None = None
    pressure_ohm: float | None = None
    cell_offset_ohm: float | None = None
    corrected_ohm: float
    t90_k: float
    water: tuple[int, ...] = ()  # the measurements whose corrected mean is `r_tpw_ohm`
    r_tpw_ohm: float | None = None  # `None` at the TPW, as is `measured_w`
    measured_w: float | None = None
    drift_mk: float | None = None  # at the TPW only: since the calibration's first water point


@dataclass(frozen=True, slots=True, kw_only=True)
class Contribution:
    """One line of a point's uncertainty budget, as a temperature."""

    component: str
    source: str  # the point at which it enters: this one, or the TPW
    evaluation: Literal["A", "B"]
    standard_mk: float
    degrees_of_freedom: float | None = None  # `None` is infinite
    shared: bool = False
    component_zh: str = ""  # for a line that sprtcal names; a lab's own name is not translated
    # `input_value` / `divisor` · `sensitivity` is `standard_mk`. Release 0.1.0 had none of them.
    input_value: float | None = None
    input_unit: str = ""  # "mK", "µΩ" or "ppm"
    distribution: str = ""
    divisor: float | None = None
    sensitivity: float | None = None  # in mK for each `input_unit`, without its sign


@dataclass(frozen=True, slots=True, kw_only=True)
class Point:
    """W at a point: at its nominal temperature, and as measured. The TPW is listed, with W = 1."""

    point: str
    t90_k: float
    w: float
    actual_t90_k: float
    measured_w: float
    current_ma: float | None = None  # the lowest measuring current
    measurements: tuple[int, ...] = ()  # its visits, as places in `Reduction.measurements`
    spread_mk: float | None = None  # largest minus smallest, of two or more visits
    expanded_uncertainty_mk: float | None = None
    standard_uncertainty_mk: float | None = None
    coverage_factor: float | None = None
    degrees_of_freedom: float | None = None  # `None` is infinite
    raised_to_cmc: bool = False
    budget: tuple[Contribution, ...] = ()  # largest first
    hidden_slip_mk: float | None = None  # about how large a slip here no check would stop


@dataclass(frozen=True, slots=True, kw_only=True)
class Residual:
    """Indicated minus actual temperature, at a measurement that a fit did not use."""

    point: str
    t90_k: float
    residual_mk: float
    measurement: int
    standard_uncertainty_mk: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class CurveUncertainty:
    """The calibration's uncertainty at one temperature."""

    t90_k: float
    standard_mk: float
    expanded_mk: float
    raised_to_cmc: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Fit:
    """The deviation function of one subrange."""

    subrange: int
    certified: bool
    coefficients: dict[str, float]
    points: tuple[str, ...]  # those it passes through, the TPW aside
    monotonic: bool = True
    residuals: tuple[Residual, ...] = ()
    uncertainty: tuple[CurveUncertainty, ...] = ()

    def deviation(self) -> Deviation:
        """Return the function itself, to convert with."""
        return Deviation(self.subrange, self.coefficients)


@dataclass(frozen=True, slots=True, kw_only=True)
class Calibration:
    """Everything on one basis."""

    basis: Basis
    r_tpw_ohm: float
    tpw_current_ma: float | None = None
    tpw_range_mk: float | None = None  # largest minus smallest, of two or more water points
    corrections: tuple[Correction, ...] = ()  # in the order measured; staged ones are not here
    points: tuple[Point, ...] = ()  # coldest first
    fits: tuple[Fit, ...] = ()  # by subrange number
    includes_non_uniqueness: bool = False  # in the fits' uncertainty curves

    def point(self, name: str) -> Point | None:
        """Return the point of that name, if it was measured."""
        return next((point for point in self.points if point.point == name), None)

    @property
    def certified(self) -> tuple[Fit, ...]:
        """The fits that a certificate states."""
        return tuple(fit for fit in self.fits if fit.certified)


@dataclass(frozen=True, slots=True, kw_only=True)
class FittedCurve:
    """A PRT's least-squares curve. It holds from its coldest point to its warmest."""

    form: Literal["CVD", "ITS-90"]
    # For CVD `r0_ohm`, `a`, `b` and `c`. For ITS-90 `r_tpw_ohm`, and such as `a8` and `b8`.
    coefficients: dict[str, float]
    low_k: float
    high_k: float
    residuals: tuple[Residual, ...] = ()  # one for each point, in the order measured
    uncertainty: tuple[CurveUncertainty, ...] = ()
    scatter_mk: float | None = None  # the residuals' standard deviation; unknown in an exact fit
    degrees_of_freedom: int = 0
    shape_error_mk: float | None = None  # how far CVD misses ideal platinum over this range


@dataclass(frozen=True, slots=True, kw_only=True)
class Tolerance:
    """±(`at_zero_mk` + `mk_per_kelvin`·|t|), from `low_k` to `high_k`."""

    tolerance_class: str = ""
    element: str = ""
    at_zero_mk: float
    mk_per_kelvin: float = 0.0
    low_k: float
    high_k: float


@dataclass(frozen=True, slots=True, kw_only=True)
class PrtPoint:
    """One measurement of a PRT. Its error is what the IEC 60751 curve reads, minus `t90_k`."""

    measurement: int  # its place in `Reduction.measurements`
    point: str  # as labelled, or "bath"
    t90_k: float
    resistance_ohm: float
    ohm_per_k: float
    error_mk: float | None = None
    tolerance_mk: float | None = None  # none outside the class's range
    expanded_uncertainty_mk: float | None = None
    standard_uncertainty_mk: float | None = None
    coverage_factor: float | None = None
    degrees_of_freedom: float | None = None  # `None` is infinite
    raised_to_cmc: bool = False
    budget: tuple[Contribution, ...] = ()  # largest first


@dataclass(frozen=True, slots=True, kw_only=True)
class ReceivedPoint:
    """A PRT's measurement of the first stage, beside the calibration at the same temperature."""

    measurement: int  # its place in `Reduction.measurements`
    stage: str
    t90_k: float
    resistance_ohm: float
    error_mk: float | None = None
    tolerance_mk: float | None = None
    as_left_ohm: float | None = None  # none outside the calibrated range
    as_left_error_mk: float | None = None
    shift_mk: float | None = None  # as left, minus as received
    change_mk: float | None = None  # as received, minus the last certificate


@dataclass(frozen=True, slots=True, kw_only=True)
class Prt:
    """What was measured of a secondary or industrial PRT. Its curve is `Reduction.curve`."""

    basis: Basis
    current_ma: float | None = None  # where all points share one
    form: Literal["CVD", "ITS-90"] | None = None  # the curve asked for, fitted or not
    nominal_ohm: float
    tolerance: Tolerance | None = None
    points: tuple[PrtPoint, ...] = ()  # in the order measured
    hysteresis_mk: float | None = None  # the largest range at a repeated point away from 0 °C
    ice_point_range_mk: float | None = None
    as_received: tuple[ReceivedPoint, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class SlopeRatio:
    """(W − 1)/(Wr − 1) at a point, which changes slowly from one point to the next."""

    point: str
    t90_k: float
    ratio: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Overlap:
    """What one subrange indicates, minus what a wider one does, where both apply."""

    subrange: int
    wider: int
    t90_k: tuple[float, ...]
    difference_mk: tuple[float, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class ResidualLimit:
    """A residual, and the size beyond which it gives a warning."""

    point: str
    subrange: int
    t90_k: float
    residual_mk: float
    limit_mk: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Heating:
    """One measurement's self-heating, scaled to 1 mA."""

    point: str
    t90_k: float
    mk_at_1_ma: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Diagnostics:
    """What the diagnostics looked at, on the leading basis, for plotting."""

    slope_ratios: tuple[SlopeRatio, ...] = ()
    overlaps: tuple[Overlap, ...] = ()
    residuals: tuple[ResidualLimit, ...] = ()
    self_heating: tuple[Heating, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Stage:
    """R(TPW) at one stage of a stability test."""

    stage: str
    r_tpw_ohm: float
    shift_mk: float | None = None  # since the stage before


@dataclass(frozen=True, slots=True, kw_only=True)
class StagedPoint:
    """A point at one stage, beside its value in the calibration: ohms at the TPW, otherwise W."""

    point: str
    stage: str
    measurement: int
    as_received: bool  # it is of the first stage
    value: float
    as_left: float | None = None
    shift_mk: float | None = None  # as left, minus `value`
    change_mk: float | None = None  # `value`, minus that of the last certificate


@dataclass(frozen=True, slots=True, kw_only=True)
class Stability:
    """The staged water points. The first stands for the thermometer as received."""

    basis: Basis
    as_received_r_tpw_ohm: float
    as_received_change_mk: float | None = None  # since the last certificate
    range_mk: float | None = None
    stages: tuple[Stage, ...] = ()
    points: tuple[StagedPoint, ...] = ()  # the first staged water point, and all other staged ones


@dataclass(frozen=True, slots=True, kw_only=True)
class Change:
    """How far a point has moved since an earlier certificate: now minus then."""

    point: str
    previous: float  # ohms at the TPW, otherwise W
    change_mk: float
    date: dt.date | None = None
    certificate_number: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Exclusion:
    """A row that the technician excluded."""

    point: str
    value: float | None
    reason: str


@dataclass(frozen=True, slots=True, kw_only=True)
class UsedStandard:
    """A line of the traceability table."""

    name: str
    kind: str  # "cell", "resistor", "bridge", "reference", or the lab's own word
    point: str = ""
    value_ohm: float | None = None
    certificate_number: str = ""
    valid_until: dt.date | None = None
    manufacturer: str = ""  # of a reference thermometer
    valid_from: dt.date | None = None
    uncertainty: str = ""  # as its certificate states it, with its unit
    k: float | None = None
    range: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Ambient:
    """The laboratory's air during the run."""

    temperature_k: float | None = None
    relative_humidity: float | None = None
    pressure_pa: float | None = None
    wet_bulb_k: float | None = None  # given one of these two, the humidity is computed from it
    dew_point_k: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Inspection:
    """What was found by eye, gauge and insulation tester."""

    appearance: bool | None = None
    insulation_ohm: float | None = None
    insulation_bound: Literal["", ">", "<"] = ""
    diameter_m: float | None = None
    length_m: float | None = None
    wall_m: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Details:
    """Who, what and when: printed on a document, and never part of the arithmetic."""

    date: dt.date | None = None
    start_date: dt.date | None = None
    record_number: str = ""
    operator: str = ""
    checker: str = ""
    approver: str = ""
    place: str = ""
    remarks: str = ""
    manufacturer: str = ""
    model: str = ""
    customer: str = ""
    customer_address: str = ""
    order_number: str = ""
    date_received: dt.date | None = None
    condition: str = ""
    instrument: str = ""  # the name to print, in place of the procedure's
    annealing_temperature_k: float | None = None
    annealing_time_s: float | None = None
    document: DocumentType | None = None
    interval_months: int | None = None
    certificate_number: str = ""  # typed, for a lab whose numbers come from outside


@dataclass(frozen=True, kw_only=True)
class Reduction:
    """One thermometer's share of a run, reduced but not yet judged."""

    serial: str
    role: Role = "test"
    verification: Verification = "initial"
    decision_rule: DecisionRule | None = None  # as typed; a result has the one that was used
    self_heating_mk: float | None = None
    zero_power_r_tpw_ohm: float | None = None
    ambient: Ambient = field(default_factory=Ambient)
    calibrations: tuple[Calibration, ...] = ()  # the leading basis first; none without an R(TPW)
    subranges: tuple[int, ...] = ()  # those to be certified, whether or not they could be fitted
    points_only: bool = False  # a small job: the measured points are certified, with no curve
    prt: Prt | None = None  # a PRT has this and `curve`, in place of `calibrations`
    curve: FittedCurve | None = None
    measurements: tuple[Measurement, ...] = ()
    exclusions: tuple[Exclusion, ...] = ()
    stability: Stability | None = None
    changes: tuple[Change, ...] = ()
    control: tuple[ControlState, ...] = ()  # its own values as a check, or its cells' checks
    standards: tuple[UsedStandard, ...] = ()
    inspection: Inspection = field(default_factory=Inspection)
    details: Details = field(default_factory=Details)
    method: Method = field(default_factory=Method)
    diagnostics: Diagnostics = field(default_factory=Diagnostics)
    evidence: Evidence = field(default_factory=Evidence, compare=False, repr=False)  # to be judged
    warnings: tuple[Caution, ...] = ()
