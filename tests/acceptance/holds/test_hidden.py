"""What a run cannot see. A point's figure is put to the test by making slips of that size."""

import pytest
from click.testing import CliRunner

from sprtcal.cli.main import main
from sprtcal.lab.model import Lab
from sprtcal.workflow.reduction import reduce_data
from tests.acceptance.runs import SPRT
from tests.simulate import RUNS, reduced

WATER = SPRT.in_cell("TPW")


def hidden_mk(result, point):
    return result.calibrations[0].point(point).hidden_slip_mk


def with_slip(points, point, mk):
    visits = (SPRT.in_cell(each, warmer_mk=mk * (each == point)) for each in points)
    return reduced(WATER + [row for visit in visits for row in visit + WATER])


@pytest.mark.parametrize(
    ("points", "point"),
    [(("Zn", "Sn"), "Zn"), (("Zn", "Sn", "In"), "Sn"), (("Hg", "Ar"), "Ar"), (("Ga",), "Ga")],
    ids=str,
)
def test_a_somewhat_smaller_slip_can_pass_and_a_larger_one_cannot(points, point):
    figure_mk = hidden_mk(with_slip(points, point, 0), point)

    def verdicts(times):
        return {with_slip(points, point, way * times * figure_mk).verdict for way in (1, -1)}

    assert "pass" in verdicts(0.85)
    assert "pass" not in verdicts(1.05)


def test_at_zinc_it_is_the_step_from_tin_until_a_second_plateau_bears_it_out():
    step_mk = 6.5e-5 * 1.5689173 / 3.495367e-3 * 1000  # the limit, (Wr − 1) and dWr/dT
    assert hidden_mk(reduced(SPRT.cells("Zn", "Sn")), "Zn") == pytest.approx(step_mk, abs=0.1)
    assert hidden_mk(reduced(SPRT.cells("Zn", "Zn", "Sn")), "Zn") == 3


def test_every_point_on_either_basis_has_a_figure():
    result = reduced(SPRT.cells("Zn", "Sn", "Ga"))
    assert [p.hidden_slip_mk > 0 for c in result.calibrations for p in c.points] == [True] * 8


def test_the_readings_that_nothing_vouches_for_are_listed_with_what_would():
    points = ("TPW", "Zn", "TPW", "Sn", "TPW")
    result = reduced([row for point in points for row in SPRT.in_cell(point, currents=[1])])
    assert [(each.point, each.cells) for each in result.unvouched] == [
        ("Zn", ("D4",)),
        ("Sn", ("D6",)),
    ]
    tin = result.unvouched[1]
    assert "a second current" in tin.note
    assert "a redundant point such as In" in tin.note
    assert "D6" in tin.note_zh


def test_a_reading_that_is_borne_out_is_not_listed():
    assert reduced(SPRT.cells("Zn", "Zn", "Sn", "In")).unvouched == ()


def test_the_screen_gives_the_figures_and_says_each_hold_once():
    shown = CliRunner().invoke(main, ["reduce", str(RUNS.parent / "slips" / "zn_113mK.csv")]).output
    shown = " ".join(shown.split())
    assert "29 mK at Zn" in shown
    assert "Nothing else vouches for the reading at Sn (cell D16)" in shown
    assert shown.count("65.242697 Ω for 65.232697 Ω") == 1


@pytest.mark.parametrize("known", [False, True])
def test_an_earlier_r_tpw_is_asked_for_only_where_there_is_none(known):
    text = "Serial,S-1\nStandard resistor,25\nReadings\nPoint,Current (mA),Ratio\n"
    text += "TPW,1,1.02\nGa,1,1.14048\nTPW,1,1.02\n" + "Previous\nPoint,Value\nTPW,25.5\n" * known
    (result,) = reduce_data(text.encode(), "run.csv", Lab()).results
    (resistor,) = (each for each in result.unvouched if "standard resistor" in each.note)
    assert ("an earlier R(TPW)" in resistor.note) != known
