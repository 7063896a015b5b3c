"""A run as it was typed, checked and in SI units (currents stay in mA, as every lab writes them).

A blank cell is `None` or `""`. Every record can say which cell a value came from: `at(field)`.
"""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from sprtcal.cvd import Curve
from sprtcal.errors import Caution, Location
from sprtcal.its90 import Deviation

Basis = Literal["at-current", "zero-power"]
Role = Literal["test", "reference", "check"]
DocumentType = Literal["verification", "calibration"]
Verification = Literal["initial", "subsequent"]
DecisionRule = Literal["none", "simple", "guarded", "four-state"]
CurveForm = Literal["CVD", "ITS-90"]
Distribution = Literal["normal", "rectangular", "triangular"]


@dataclass(frozen=True, slots=True)
class ReadingsPlace:
    """Where a table of readings stands: its heading row, and the column of each `Reading` field."""

    heading: Location
    columns: Mapping[str, int]


class Reading(NamedTuple):
    """One row of Readings, or one current's cell of a wide row.

    `serial`, `point` and `qualifier` are carried down already; nothing else is. Unless the row is
    excluded, exactly one of `resistance_ohm`, `ratio` and `w` is given.
    """

    table: ReadingsPlace
    row: int
    serial: str
    point: str  # a fixed point's own name, "N2" or "check"; for a PRT also "ice", "bath" or a label
    qualifier: str = ""  # "start" in "TPW (start)"
    current_ma: float | None = None
    resistance_ohm: float | None = None
    ratio: float | None = None
    w: float | None = None
    standard_resistor: float | str | None = None  # ohms, or a name in Standards
    resistor_temperature_k: float | None = None
    cell: str = ""
    depth_m: float | None = None
    temperature_k: float | None = None
    pressure_pa: float | None = None
    cell_offset_k: float | None = None
    stage: str = ""
    std_dev: float | None = None  # in the unit of the value: ohms, ratio or W
    n: int | None = None
    uncertainty_k: float | None = None  # a standard uncertainty that the file states for the row
    time: dt.datetime | None = None
    from_time: dt.datetime | dt.time | None = None  # with `to_time`, the part of a log to use
    to_time: dt.datetime | dt.time | None = None
    note: str = ""
    exclude: str = ""  # the reason; empty for a row that counts
    log: str = ""  # the name and hash of the instrument's file that the row came from

    def at(self, name: str = "") -> Location:
        """Return the cell of field `name`, or the row where the table has no such column."""
        heading = self.table.heading
        return Location(heading.file, heading.sheet, self.row, self.table.columns.get(name, 0))


@dataclass(frozen=True, kw_only=True)
class Located:
    """A record that knows its cells, by field name. The key `""` is the record as a whole."""

    cells: Mapping[str, Location] = field(default_factory=dict, compare=False, repr=False)

    def at(self, name: str = "") -> Location:
        """Return the cell of field `name`, or else the place of the record."""
        return self.cells.get(name) or self.cells.get("", Location())


@dataclass(frozen=True, kw_only=True)
class RunDetails(Located):
    """The Run block."""

    procedure: str = "ITS-90"
    date: dt.date | None = None
    start_date: dt.date | None = None
    record_number: str = ""
    operator: str = ""
    checker: str = ""
    approver: str = ""
    place: str = ""
    ambient_temperature_k: float | None = None
    ambient_pressure_pa: float | None = None
    relative_humidity: float | None = None  # 0 to 1
    wet_bulb_k: float | None = None
    dew_point_k: float | None = None
    bridge: str = ""
    standard_resistor: float | str | None = None  # ohms, or a name in Standards
    resistor_temperature_k: float | None = None
    remarks: str = ""


@dataclass(frozen=True, slots=True)
class ReferenceCurve:
    """One certified subrange of a reference thermometer, or its Callendar–Van Dusen curve.

    `uncertainty` pairs T90 with the standard uncertainty there, both in kelvin, in rising order.
    A single pair holds for the whole subrange. `cells` holds those of typed coefficients, by name.
    """

    deviation: Deviation | None
    uncertainty: tuple[tuple[float, float], ...] = ()
    cvd: Curve | None = None  # in place of `deviation`
    measured_k: tuple[float, float] | None = None  # a PRT is certified no further than this
    cells: Mapping[str, Location] = field(default_factory=dict, compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class ThermometerEntry(Located):
    """One thermometer: all its rows in Thermometers, and what the Run block says of it."""

    serial: str
    listed: bool = False  # in Thermometers or as the Run block's Serial, not only in Readings
    role: Role = "test"
    manufacturer: str = ""
    model: str = ""
    customer: str = ""
    customer_address: str = ""
    order_number: str = ""
    date_received: dt.date | None = None
    condition: str = ""
    instrument: str = ""
    annealing_temperature_k: float | None = None
    annealing_time_s: float | None = None
    document: DocumentType | None = None
    decision_rule: DecisionRule | None = None
    interval_months: int | None = None
    subranges: tuple[int, ...] = ()
    points_only: bool = False  # Subranges is "none"
    basis: Basis | None = None
    verification: Verification | None = None
    appearance: bool | None = None
    insulation_ohm: float | None = None
    insulation_bound: Literal["", ">", "<"] = ""  # ">" for ">500 MΩ"
    diameter_m: float | None = None
    length_m: float | None = None
    wall_m: float | None = None
    certificate_number: str = ""
    r_tpw_ohm: float | None = None
    curves: tuple[ReferenceCurve, ...] = ()
    range: str = ""
    valid_from: dt.date | None = None
    curve_form: CurveForm | Literal["none"] | None = None  # this and the next four are a PRT's
    tolerance_class: str = ""
    element: str = ""
    nominal_ohm: float | None = None
    tolerance_k: float | None = None
    valid_until: dt.date | None = None
    superseded: tuple["ThermometerEntry", ...] = ()  # a reference's earlier certificates


@dataclass(frozen=True, slots=True, kw_only=True)
class RecordedValues:
    """A reference's curves on one day, or with none, the R(TPW) that it was measured to have."""

    number: str
    date: dt.date
    r_tpw_ohm: float
    curves: tuple[ReferenceCurve, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class ReferenceRecords:
    """What the lab's records say of a reference, to set against the values that a run uses."""

    serial: str
    values: tuple[RecordedValues, ...] = ()  # newest first
    unknown_number: str = ""  # of a certificate that is named for it, but whose values nobody gave
    has_present_r_tpw: bool = False  # the run types one for coefficients that are kept elsewhere


@dataclass(frozen=True, kw_only=True)
class Standard(Located):
    """One row of Standards."""

    name: str
    kind: str = ""  # "cell", "resistor", "bridge", or the lab's own word
    point: str = ""
    depth_m: float | None = None
    cell_offset_k: float | None = None
    value_ohm: float | None = None
    certificate_number: str = ""
    uncertainty: str = ""  # as typed, with its unit
    k: float | None = None
    range: str = ""
    alpha_per_k: float = 0.0
    beta_per_k2: float = 0.0
    reference_temperature_k: float | None = None
    valid_from: dt.date | None = None
    valid_until: dt.date | None = None


@dataclass(frozen=True, kw_only=True)
class Previous(Located):
    """An earlier result: R in ohms at the TPW, otherwise W at the nominal temperature."""

    serial: str
    point: str
    value: float
    date: dt.date | None = None
    certificate_number: str = ""
    basis: Basis | None = None  # where it is not stated, the run's leading basis
    imported: str = ""  # the ID of the imported record that it is from


@dataclass(frozen=True, kw_only=True)
class Component(Located):
    """One row of Uncertainty. A row with no value is left out, as in a blank template."""

    point: str  # a point's name, or "all"
    name: str
    value: float
    unit: Literal["K", "ohm", "relative"]  # "relative": a fraction of the reading, so 1e-6 a ppm
    distribution: Distribution = "normal"
    k: float = 1.0
    degrees_of_freedom: float | None = None
    shared: bool = False  # one and the same error wherever a shared row has this name
    random: bool = False  # independent at each visit, so that it averages down
    applies_to: str = ""  # a standard's name, "cells" or "comparison"
    valid_from: dt.date | None = None
    of_a_cell: bool = False  # whether that name is a cell's, once the standards are known


@dataclass(frozen=True, slots=True, kw_only=True)
class Standing:
    """What a lab keeps in `standards.xlsx` for every run."""

    standards: tuple[Standard, ...] = ()
    thermometers: tuple[ThermometerEntry, ...] = ()  # references and check thermometers
    budget: tuple[Component, ...] = ()
    warnings: tuple[Caution, ...] = ()


class ProbeHeading(NamedTuple):
    """A heading that names a thermometer. `notes` are the unit and current that it states."""

    serial: str
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Dialect:
    """How a lab writes its files, from `lab.toml`; and what only a PRT's run may hold."""

    date_order: Literal["dmy", "mdy"] | None = None
    headings: Mapping[str, str] = field(default_factory=dict)  # the lab's word → sprtcal's
    points: Mapping[str, str] = field(default_factory=dict)
    known_serials: Mapping[str, Role] = field(default_factory=dict)  # those in `standards.xlsx`
    prt_procedures: frozenset[str] = frozenset({"prt"})  # by their names' keys
    prt: bool = False  # whether this run is under one of them
    probes: Mapping[str, ProbeHeading] = field(default_factory=dict)  # by the heading as typed


@dataclass(frozen=True, slots=True, kw_only=True)
class Run:
    """One run file. `thermometers` has exactly one entry for each serial, listed or only read."""

    details: RunDetails
    readings: Sequence[Reading]
    thermometers: tuple[ThermometerEntry, ...]
    standards: tuple[Standard, ...] = ()
    previous: tuple[Previous, ...] = ()
    budget: tuple[Component, ...] = ()
    warnings: tuple[Caution, ...] = ()
    reference_records: tuple[ReferenceRecords, ...] = ()  # from the ledger, never from the file
