import json
import math
import random

import pytest
from click.testing import CliRunner
from pypdf import PdfReader

from sprtcal.cli.main import main
from sprtcal.errors import InputError, SprtcalError
from sprtcal.lab.model import Lab
from sprtcal.workflow.assurance.comparing import compare, compare_cells
from sprtcal.workflow.assurance.importing import import_table, withdraw_import
from sprtcal.workflow.assurance.sides import numbered_side, open_side, side_in
from tests.simulate import SAMPLES, T90, Sprt, run_csv, without

SPRT = Sprt()
BUDGET = [{"Point": p, "Component": "Cell", "Value": "0.2 mK"} for p in ("TPW", "Sn", "Zn")]
RUN = run_csv(SPRT.cells("Zn", "Sn"), {"Date": "2026-03-02"}, Uncertainty=BUDGET)


def w(point, mk=0.0):
    return SPRT.w(T90[point] + mk / 1000)


def compared(a, b, **options):
    sides = (side_in(d if isinstance(d, bytes) else d.encode(), "x.csv", Lab()) for d in (a, b))
    return compare(*sides, **options)


def mk(found):
    return {each.a.point: round(each.difference_mk, 3) for each in found.points}


def ids(found):
    return [warning.id for warning in found.warnings]


def test_a_run_against_a_pilots_table():
    pilot = f"Point,Value,U (k=2)\nSn,{w('Sn', -0.5)},0.3\nZn,{w('Zn', 3)},0.6\nGa,{w('Ga')},\n"
    found = compared(RUN, pilot + f"Al,{w('Al')},1")
    assert mk(found) == {"Ga": 0, "Sn": 0.5, "Zn": pytest.approx(-3, abs=0.002)}
    gallium, tin, zinc = found.points
    assert (gallium.a.from_curve, gallium.en, tin.agrees, zinc.agrees) == (True, None, True, False)
    own_mk = 2 * math.hypot(0.2, 0.2 * 2.5687 * 3.98853 / 3.49537)  # the water point's, at Zn
    assert zinc.en == pytest.approx(-3 / math.hypot(own_mk, 0.6), rel=1e-3)
    assert {"not-compared", "no-uncertainty", "basis-assumed"} == set(ids(found))
    assert mk(compared(pilot, RUN))["Sn"] == -0.5


def test_an_en_of_exactly_one_agrees_and_one_just_over_does_not_print_as_one():
    def found(u_mk):
        table = "Point,Value,U,k\nTPW,{},{},2"
        return compared(table.format(25.5001, u_mk), table.format(25.5, 0))

    tie_mk = found(1).points[0].difference_mk
    assert (found(tie_mk).points[0].agrees, found(tie_mk / 1.001).points[0].agrees) == (True, False)
    assert list(found(tie_mk / 1.001).blocks("en"))[1].rows[0][-1] == "+1.001"


def test_bases_never_mix():
    table = f"Point,Value,Basis\nZn,{w('Zn')},at-current"
    assert compared(RUN, table).basis == "at-current"
    assert mk(compared(RUN, table))["Zn"] == pytest.approx(0.8 - 0.8 * 2.931, abs=0.002)
    with pytest.raises(SprtcalError, match="cannot be compared"):
        compared(table, table.replace("at-current", "zero-power"))
    with pytest.raises(SprtcalError, match="Both must have"):
        compared(RUN, table, basis="zero-power")


def test_the_thermometer_is_the_one_that_both_have_and_its_newest_values_count():
    rows = [("S-2", 2025, 9), ("s-1", 2025, 1), ("s-1", 2024, 2)]
    table = "Serial,Date,W(Zn)\n" + "\n".join(f"{s},{y}-01-01,{w('Zn', -d)}" for s, y, d in rows)
    found = compared(RUN, table)
    assert (mk(found), "several-values" in ids(found)) == ({"Zn": 1}, True)
    with pytest.raises(SprtcalError, match="--serial"):
        compared(table, table)
    assert "other-thermometer" in ids(compared(RUN, f"Serial,W(Zn)\nS-9,{w('Zn')}"))


@pytest.mark.parametrize(
    "text",
    [
        "R(TPW),25.5\na8,{a}\nb8,0\nBasis,zero-power",
        "Serial,R(TPW),Subrange,a,b,Basis\nS-1,25.5,8,{a},0,zero-power",
        "Thermometers\nSerial,Role,R(TPW),Subrange,a,b\nS-1,reference,25.5,8,{a},0",
    ],
)
def test_coefficients_alone_are_a_side(text):
    text = text.format(a=SPRT.a)
    assert mk(compared(RUN, text)) == {"TPW": 0, "Sn": 0, "Zn": 0}
    assert {"Sn", "Zn"} <= mk(compared(text, text)).keys()


def test_a_prt_is_compared_at_the_same_temperatures():
    table = "Point,Value\n0 °C,100.0039083\n100.1 °C,138.54722\n"  # IEC 60751, 10 mK high
    curve = "R0 = 100\nA = 3.9083e-3\nB = -5.775e-7"
    assert list(mk(compared(table, curve)).values()) == pytest.approx([10, 10], abs=0.02)
    other = "Point,Value\n100 °C,138.5055"
    assert mk(compared(other, table)) == {"100 °C": pytest.approx(-10, abs=0.02)}


def test_a_bad_table_names_its_cell():
    with pytest.raises(InputError, match="B2"):
        compared(RUN, "Point,Value\nZn,65.5")


def test_documents_and_imported_records_are_sides(desk):
    issued = desk.certify(RUN)
    table = f"Serial,Date,Certificate,W(Zn),U (k=2)\nS-1,2025-01-01,NMI-7,{w('Zn', -1)},1"
    import_table(table.encode(), "t.csv", desk.lab)
    imported = numbered_side(desk.lab, "nmi-7")
    files = list(desk.certificates.rglob("*.xml"))
    sides = [numbered_side(desk.lab, issued.number), open_side(str(files[0]), Lab())]
    by_number, by_dcc = (compare(side, imported) for side in sides)
    assert (mk(by_number), mk(by_dcc), by_dcc.b.imported) == ({"Zn": 1}, {"Zn": 1}, True)
    assert by_dcc.points[0].en == pytest.approx(by_number.points[0].en, rel=0.05)
    withdraw_import(desk.lab, "NMI-7", "Wrong")
    with pytest.raises(SprtcalError, match="withdrawn"):
        numbered_side(desk.lab, "NMI-7")


def cells(visits, budget=(), *, water=True, sprts=(SPRT,), point="Zn", **blocks):
    """`visits` are each a cell's name and how much too warm it is."""
    rows = []
    for sprt in sprts:
        for n, (cell, warmer_mk) in enumerate(visits):
            rows += sprt.in_cell(point, 0.1 + 0.05 * n, warmer_mk, Cell=cell)
            rows += sprt.in_cell("TPW") if water else []
    names = ("Point", "Component", "Value", "Applies to", "Shared")
    if budget:
        blocks["Uncertainty"] = [dict(zip(names, row, strict=False)) for row in budget]
    return compare_cells(run_csv(rows, **blocks), "run.csv", Lab())


OWN = [("Zn", "Impurity", "0.3 mK", "A"), ("Zn", "Impurity", "0.4 mK", "B")]


@pytest.mark.parametrize("water", [True, False])
@pytest.mark.parametrize(
    ("rows", "variance"),
    [
        ([], 0),
        ([("all", "Resistor", "3 ppm", "", "yes"), ("Zn", "Furnace", "1 mK", "", "yes")], 0),
        ([("TPW", "Water cell", "1 mK")], 0),
        ([("Zn", "Heat flux", "0.2 mK")], 2 * 0.04),
        ([("Zn", "Repeatability", "0.2 mK", "", "random")], 0.04),
    ],
)
def test_what_two_cells_share_cancels(water, rows, variance):
    (found,) = cells([("A", 0), ("B", -0.7)] * 2, OWN + rows, water=water).cells
    assert (found.point, found.cell, found.against) == ("Zn", "B", "A")
    assert found.difference_mk == pytest.approx(-0.7, abs=1e-3)
    assert found.expanded_uncertainty_mk == pytest.approx(2 * math.sqrt(0.25 + variance), abs=1e-3)


def test_a_bridges_rows_cancel_but_an_uncertainty_beside_the_readings_does_not():
    rows = [*OWN, ("all", "Linearity", "50 µΩ", "F900")]
    (found,) = cells([("A", 0), ("B", 1)], rows, run={"Bridge": "F900"}).cells
    assert found.expanded_uncertainty_mk == pytest.approx(1, abs=1e-3)
    typed = [r for c in "AB" for r in SPRT.in_cell("Zn", Cell=c, **{"Uncertainty (mK)": 0.5})]
    (found,) = compare_cells(run_csv(typed), "run.csv", Lab()).cells
    assert found.expanded_uncertainty_mk == pytest.approx(2 * math.hypot(0.5, 0.5), abs=1e-3)


def test_water_cells_three_cells_and_two_thermometers():
    visits, budget = [("W2", 0.02), ("W1", 0.1), ("W3", -0.05)], [("TPW", "Isotopes", "0.03 mK")]
    sprts = (SPRT, Sprt("S-2", 25.1))
    found = cells(visits, budget, water=False, point="TPW", sprts=sprts).cells
    assert [(c.cell, c.against) for c in found] == [("W1", "W2"), ("W3", "W2")]
    assert [c.difference_mk for c in found] == pytest.approx([0.08, -0.07], abs=1e-3)
    assert found[0].expanded_uncertainty_mk == pytest.approx(0.06 * math.sqrt(2), abs=1e-3)


def test_the_cells_offsets_are_shown_and_not_applied():
    standards = [{"Name": name, "Kind": "cell", "Point": "Zn"} for name in "AB"]
    standards[0]["Cell offset (mK)"] = -0.2
    (found,) = cells([("A", -0.2), ("B", -0.5)], Standards=standards).cells
    assert (found.difference_mk, found.stated_mk) == pytest.approx((-0.3, 0.2), abs=1e-3)


def test_u_covers_the_scatter_of_plateaus():
    rng, inside = random.Random(3), 0
    for _ in range(40):
        visits = [(cell, rng.gauss(0, 0.2)) for cell in "AB" * 3]
        (found,) = cells(visits, [("Zn", "Impurity", "0.001 mK")], water=False).cells
        inside += abs(found.difference_mk) <= found.expanded_uncertainty_mk
    assert inside >= 35  # 95 % of 40 is 38, give or take 1.4


def test_what_cannot_be_compared_says_so():
    for budget in ([], OWN[:1], [("Zn", "Cell", "1 mK", "", "yes")]):
        found = cells([("A", 0), ("B", 1)], budget)
        assert (found.cells[0].expanded_uncertainty_mk, ids(found)[0]) == (None, "no-uncertainty")
    with pytest.raises(SprtcalError, match="two cells"):
        cells([("A", 0), ("a", 1)])
    apart = SPRT.in_cell("Zn", Cell="A") + Sprt("S-2").in_cell("Zn", Cell="B")
    with pytest.raises(SprtcalError, match="No thermometer"):
        compare_cells(run_csv(apart), "run.csv", Lab())
    rows = SPRT.in_cell("Zn", Cell="A") + without(SPRT.in_cell("Zn", Cell="B")[:1], "Depth (m)")
    assert ids(compare_cells(run_csv(rows), "run.csv", Lab()))[1:3] == ["at-current", "no-depth"]


def test_the_command(tmp_path):
    def run(*arguments, status=0):
        done = CliRunner().invoke(main, ["compare", *map(str, arguments)])
        assert done.exit_code == status, done.output
        return done.stdout

    folder, out = SAMPLES / "comparisons", tmp_path / "report.pdf"
    said = json.loads(run(SAMPLES / "check_run.csv", folder / "pilot.csv", "--json", "--out", out))
    assert [round(p["difference_mk"], 2) for p in said["points"]] == [0.08, -0.35, 0.62]
    assert {"point", "expanded_uncertainty_mk", "en"} < said["points"][0].keys()
    assert "A and B agree" in PdfReader(out).pages[0].extract_text()
    options = ("--cells", "--json", "--out", out, "--language", "zh")
    (found,) = json.loads(run(folder / "two_zinc_cells.csv", *options))["cells"]
    assert (found["point"], found["cell"], found["against"]) == ("Zn", "Zn-2", "Zn-1")
    assert abs(found["difference_mk"] + 0.45) < found["expanded_uncertainty_mk"] < 0.3
    assert "固定点容器比对" in PdfReader(out).pages[0].extract_text()
    run(folder / "pilot.csv", status=2)
    run(folder / "pilot.csv", folder / "pilot.csv", "--out", tmp_path / "a.csv", status=2)


def test_two_prts_with_one_r0_are_compared_along_their_curves():
    table = "Serial,Date,R0,a,b,Uncertainty (mK),k\nP,2026-04-01,100,{},-5.775e-7,10,2\n"
    found = compared(table.format(3.9083e-3), table.format(3.9183e-3))
    by_point = {each.a.point: each for each in found.points}
    assert len(by_point) == len(found.points)
    assert (by_point["0 °C"].agrees, by_point["100 °C"].agrees) == (True, False)
    assert by_point["100 °C"].difference_mk == pytest.approx(-0.1 / 0.38e-3, rel=0.003)
