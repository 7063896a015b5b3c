"""A budget's rows serve the cell or the method that they name."""

import math

import pytest

from sprtcal.errors import InputError
from sprtcal.lab.model import Lab
from sprtcal.runs.reader import read_standing
from tests.reduction.prt import runs as prt
from tests.simulate import Sprt, reduced, warning_ids

SPRT = Sprt()
CELLS = [{"Name": name, "Kind": "cell", "Point": "Zn"} for name in ("Zn-1", "Zn-2")]


def row(point, mk, applies_to=""):
    name = f"{point} {applies_to}"
    return {"Point": point, "Component": name, "Value (mK)": mk, "Applies to": applies_to}


def at_zinc(budget, cell=None):
    """Return U's standard part at zinc, less the water point's, which is made negligible."""
    zinc = SPRT.in_cell("Zn", Cell=cell) if cell else SPRT.typed("Zn", 692.5)
    rows = SPRT.in_cell("TPW") + zinc + SPRT.cells("Sn")
    result = reduced(rows, Standards=CELLS, Uncertainty=[row("TPW", 1e-7), *budget])
    return result.calibrations[0].point("Zn").standard_uncertainty_mk, result


BOTH = [row("Zn", 0.3, "Zn-1"), row("all", 0.5, "zn-2"), row("Zn", 0.1, "cells")]


@pytest.mark.parametrize(
    ("cell", "expected_mk"),
    [("Zn-1", math.hypot(0.3, 0.1)), ("Zn-2", math.hypot(0.5, 0.1)), (None, 4)],
)
def test_each_measurement_takes_its_own_rows(cell, expected_mk):
    found_mk, result = at_zinc([*BOTH, row("all", 4, "comparison")], cell)
    assert found_mk == pytest.approx(expected_mk, rel=1e-6)
    assert "uncertainty-scope" not in warning_ids(result)


@pytest.mark.parametrize(
    ("budget", "cell"),
    [
        ([row("Zn", 0.3, "cells")], None),
        ([row("all", 0.3, "cells")], None),
        ([row("Zn", 0.3, "Zn-1")], None),
        ([row("Zn", 0.3, "Zn-1"), row("all", 0.1, "cells")], "Zn-2"),
        ([row("all", 3, "comparison")], "Zn-1"),
    ],
)
def test_general_rows_do_not_cover_for_another_cell_or_method(budget, cell):
    found_mk, result = at_zinc([*budget, row("all", 0.05)], cell)
    assert found_mk is None
    assert any("another cell or method" in warning.message for warning in result.warnings)


def test_a_comparison_that_takes_a_points_unmarked_row_is_warned():
    found_mk, result = at_zinc([row("Zn", 0.3)])
    assert found_mk == pytest.approx(0.3, rel=1e-6)
    assert "uncertainty-scope" in warning_ids(result)
    assert "uncertainty-scope" not in warning_ids(at_zinc([row("Zn", 0.3)], "Zn-1")[1])


def test_a_misspelt_name_is_refused():
    with pytest.raises(InputError, match=r"cell D9.*“Zn-l” is no name"):
        at_zinc([row("Zn", 0.3, "Zn-l")], "Zn-1")


def test_a_prt_in_a_lab_with_only_a_cells_budget_is_told_why_it_has_no_uncertainty():
    rows = b"Uncertainty\nPoint,Component,Value (mK),Applies to\nall,Cell,0.3,cells\n"
    found = prt.result(prt.typed([0, 50, 100, 150]), Lab(standing=read_standing(rows, "s.csv")))
    assert {point.expanded_uncertainty_mk for point in found.prt.points} == {None}
    assert "another cell or method" in " ".join(warning.message for warning in found.warnings)
