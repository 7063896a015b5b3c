"""What each blank workbook holds: its blocks, their fields, and the rows that are filled in."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sprtcal.runs.certificates import CERTIFICATES
from sprtcal.runs.schema import (
    COEFFICIENTS,
    DETAILS,
    PREVIOUS,
    READINGS,
    RUN,
    STANDARDS,
    THERMOMETERS,
    UNCERTAINTY,
    Block,
)
from sprtcal.text import message


@dataclass(frozen=True, slots=True)
class TemplateSheet:
    """One sheet. Each of `rows` gives values by field; the Run block has a single one."""

    block: Block
    names: tuple[str, ...]
    rows: tuple[Mapping[str, object], ...] = ()
    units: Mapping[str, str] = field(default_factory=dict)  # in place of a field's usual one


def _page(block: Block, names: str, *rows: Mapping[str, object]) -> TemplateSheet:
    return TemplateSheet(block, tuple(names.split()), rows)


def _visit(point: object, *currents_ma: object) -> list[dict[str, object]]:
    return [{"point": point, "current_ma": current_ma} for current_ma in currents_ma]


_APPLIES_TO = dict.fromkeys(("cell", "plateau", "immersion", "depth", "pressure"), "cells")
_APPLIES_TO |= dict.fromkeys(("cryostat", "bath_uniformity", "bath_stability"), "comparison")
_SHARED = {"cell": True, "resistor": True, "plateau": "random"}
_SHARED |= {"reference_drift": True, "readout": True, "bath_stability": "random"}


def _budget(*components: tuple[str, str, str]) -> TemplateSheet:
    rows = (
        {
            "point": point,
            "name": message(f"templates.{name}", point=point),
            "distribution": distribution,
            "shared": _SHARED.get(name, False),
            "applies_to": _APPLIES_TO.get(name),
        }
        for name, distribution, points in components
        for point in points.split()
    )
    return _page(
        UNCERTAINTY, "point name value distribution k degrees_of_freedom shared applies_to", *rows
    )


_DETAILS = " ".join(f.name for f in DETAILS if f.name not in ("wet_bulb_k", "dew_point_k"))
_CUSTOMER = "customer customer_address order_number date_received"
_REFERENCE = (
    f"basis r_tpw_ohm subrange {' '.join(COEFFICIENTS)} uncertainty_k k"
    " range certificate_number valid_from valid_until"
)
_STANDARDS = _page(
    STANDARDS,
    "name kind point depth_m cell_offset_k value_ohm range uncertainty k certificate_number"
    " valid_from valid_until alpha_per_k beta_per_k2 reference_temperature_k",
)
_PREVIOUS = _page(PREVIOUS, "serial point value date certificate_number")

_CELLS = ("Ag", "Al", "Zn", "Sn", "In", "Ga", "Hg", "Ar")  # in the order measured: hot to cold
_ONE_ROOT_TWO_ONE = (1, "√2", 1)
_COLD_CURRENTS_MA = {"e-H2": 5, "17K": 3, "20.3K": 2, "Ne": 1, "O2": 1, "Ar": 1, "Hg": 1}
_ELECTRICAL = (
    ("bridge", "rectangular", "all"),
    ("resistor", "rectangular", "all"),
    ("self_heating", "rectangular", "all"),
    ("drift", "rectangular", "all"),
)
_CELL_BUDGET = _budget(
    ("cell", "normal", " ".join(("TPW", *_CELLS))),
    ("plateau", "normal", "all"),
    ("immersion", "rectangular", "all"),
    ("depth", "rectangular", "all"),
    ("pressure", "rectangular", "Ag Al Zn Sn In Ga"),
    *_ELECTRICAL,
)

_OF_A_PRT = "tolerance_class element nominal_ohm tolerance_k"
_BATHS_C = (0, 50, 100, 150, 50, 0)  # the repeats show hysteresis

LAYOUTS: dict[str, tuple[TemplateSheet, ...]] = {
    "jjg350": (
        _page(RUN, f"{_DETAILS} {_CUSTOMER}", {"procedure": "JJG 350"}),
        _page(
            THERMOMETERS,
            "serial role manufacturer model verification appearance insulation_ohm"
            f" diameter_m length_m wall_m interval_months subranges {_REFERENCE}",
        ),
        _page(
            READINGS,
            "serial point current_ma resistance_ohm depth_m temperature_k cell stage note exclude",
            *_visit(message("templates.water_start"), 1, "√2"),
            *(row for point, ma in _COLD_CURRENTS_MA.items() for row in _visit(point, ma)),
            *_visit(message("templates.water_end"), 1, "√2"),
        ),
        _STANDARDS,
        _PREVIOUS,
        _budget(
            ("cell", "normal", "TPW"),
            ("depth", "rectangular", "TPW"),
            ("cryostat", "rectangular", " ".join(_COLD_CURRENTS_MA)),
            *_ELECTRICAL,
        ),
    ),
    "long-stem": (
        _page(
            RUN,
            f"{_DETAILS} serial manufacturer model {_CUSTOMER} condition appearance"
            " insulation_ohm subranges basis",
            {"procedure": "ITS-90"},
        ),
        _page(
            READINGS,
            "point current_ma resistance_ohm cell depth_m pressure_pa cell_offset_k stage note"
            " exclude",
            *_visit(message("templates.water_start"), *_ONE_ROOT_TWO_ONE),
            *(
                row
                for cell in _CELLS
                for point in (cell, message("templates.water_after", point=cell))
                for row in _visit(point, *_ONE_ROOT_TWO_ONE)
            ),
        ),
        _STANDARDS,
        _PREVIOUS,
        _CELL_BUDGET,
    ),
    "prt": (
        _page(
            RUN,
            f"{_DETAILS} manufacturer model {_CUSTOMER} {_OF_A_PRT} curve_form decision_rule",
            {"procedure": "PRT"},
        ),
        _page(THERMOMETERS, f"serial role manufacturer model {_OF_A_PRT} r0_ohm {_REFERENCE}"),
        TemplateSheet(
            READINGS,
            ("serial", "point", "temperature_k", "current_ma", "resistance_ohm", "note", "exclude"),
            tuple(row for bath in _BATHS_C for row in _visit(f"{bath} °C", 1)),
            units={"temperature_k": "°C"},
        ),
        _STANDARDS,
        _PREVIOUS,
        _budget(
            ("reference_drift", "rectangular", "all"),
            ("readout", "rectangular", "all"),
            ("bath_uniformity", "rectangular", "all"),
            ("bath_stability", "rectangular", "all"),
            ("stem", "rectangular", "all"),
        ),
    ),
    "standards": (
        _STANDARDS,
        _page(THERMOMETERS, f"serial role manufacturer model {_REFERENCE}"),
        _CELL_BUDGET,
    ),
    "import": (
        _page(
            CERTIFICATES,
            "serial manufacturer role customer date certificate_number valid_until basis point"
            f" cell value uncertainty_k k subrange r0_ohm {' '.join(COEFFICIENTS)}",
        ),
    ),
}
