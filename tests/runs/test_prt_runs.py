"""What only a PRT's run may hold: free labels, a column for each probe, and CVD references."""

import pytest

from sprtcal import InputError
from sprtcal.lab.folder import lab_from_files
from tests.reduction.prt import runs
from tests.reduction.prt.runs import ohm, result, results, typed, warned

REFERENCE = (
    "Thermometers\nSerial,Role,R0,a,b,c,Uncertainty (mK),k\n"
    "R1,reference,100.5,3.98e-3,-5.9e-7,-4e-12,8,2\nP1\n"
)
ITS_CURVE = (100.5, 3.98e-3, -5.9e-7, -4e-12)


def wide(headings, probes=(1, 1.001), top="Procedure: PRT\n"):
    rows = (",".join([str(t), *(f"{ohm(t) * f:.5f}" for f in probes)]) for t in (0, 50, 100, 150))
    return f"{top}Temperature (°C),{headings}\n" + "\n".join(rows) + "\n"


def temperatures(found):
    return [(p.point, round(p.t90_k - 273.15, 5)) for p in found.prt.points]


@pytest.mark.parametrize(
    ("headings", "serials"),
    [
        ("P1,P2", ["P1", "P2"]),
        ("00123,456", ["00123", "456"]),
        ("R-1 (Ω),R-2 (Ω)", ["R-1", "R-2"]),
        ("R (P1),R (P2)", ["P1", "P2"]),
        ("Resistance P1,P2 resistance (ohm)", ["P1", "P2"]),
        ("Left (Ω),Right (Ω)", ["Left", "Right"]),
        ("P1,P2,Bath 2 (°C),No.", ["P1", "P2"]),
    ],
)
def test_each_probe_may_have_a_column(headings, serials):
    text = wide(headings, (1, 1.001, 1, 1)[: headings.count(",") + 1], "Procedure: PRT\nClass: A\n")
    found = results(text)
    assert [each.serial for each in found] == serials
    assert [each.verdict for each in found] == ["pass", "fail"]
    assert [f.curve.coefficients["r0_ohm"] for f in found] == pytest.approx([100, 100.1], abs=2e-5)


def test_columns_keep_their_units_currents_and_cells():
    (found,) = results(wide('"P1 (kΩ, 1 mA)","P1 (kΩ, 2 mA)"', (0.01, 0.01001)))
    assert [level.current_ma for level in found.measurements[0].levels] == [1, 2]
    assert found.prt.nominal_ohm == 1000
    with pytest.raises(InputError, match="cell C4"):
        results(wide("P1,P2").replace("119.51652", "119.5x652"))
    with pytest.raises(InputError, match="cell C2"):
        results(wide("P1,P1"))


@pytest.mark.parametrize("heading", ["Set point (°C)", "Setpoint", "设定温度/℃"])
def test_set_points_label_the_baths_and_give_no_temperature(heading):
    text = runs.compared([(t, t + 0.15, t + 0.15) for t in (0, 50, 100)]).replace("Point", heading)
    measured_c = [point.t90_k - 273.15 for point in result(text).prt.points]
    assert measured_c == pytest.approx([0.15, 50.15, 100.15])


def test_a_probe_may_miss_a_bath():
    one, other = results(wide("P1,P2").replace("119.51652", ""))
    assert (len(one.prt.points), len(other.prt.points)) == (4, 3)
    assert "no-reading" in warned(other)


def test_only_a_name_makes_a_fixed_point_and_no_label_is_carried_to_another_bath():
    rows = [("Ice (start)", "", 0), ("", 20, 20), ("Ga", "", 29.7646), ("", 30.002, 30.002)]
    rows += [("231.928", 231.5, 231.5), ("Oil", 100, 100), ("", 100.01, 100.01), ("", 150, 150)]
    lines = "".join(f"{point},{t90},{ohm(t)}\n" for point, t90, t in rows)
    found = result(f"Procedure: PRT\nPoint,Temperature (°C),Resistance\n{lines}")
    assert temperatures(found) == [
        *(("ice", 0), ("bath", 20), ("Ga", 29.7646), ("bath", 30.002)),
        *(("231.928", 231.5), ("Oil", 100.005), ("bath", 150)),
    ]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("100 °C,,138.5", "cell A3: '100 °C' has no temperature"),
        ("100 °C,150,157.3", "cell A3: The point is labelled"),
        ("Zn,100,138.5", "cell A3: The point is labelled"),
        (",-210,14.2", "cell B3: .* outside −200 °C to 850 °C"),
    ],
)
def test_a_point_without_a_believable_temperature_is_refused(row, words):
    with pytest.raises(InputError, match=words):
        result(f"Procedure: PRT\nPoint,Temperature (°C),Resistance\n{row}\n")


def compared(reference=REFERENCE):
    baths = {"-40 °C": -40.1, "0 °C": 0.02, "oil": 99.9, "473.15 K": 200.3, "50": 50.1}
    rows = "".join(f"{label},{ohm(t, ITS_CURVE)},{ohm(t)}\n" for label, t in baths.items())
    return f"Run\nProcedure,PRT\n{reference}Readings\nPoint,R1,P1\n{rows}"


def test_a_reference_may_have_a_cvd_curve():
    found = result(compared() + "Uncertainty\nPoint,Component,Value (mK)\nall,Bath,3\n")
    assert temperatures(found) == [
        ("-40 °C", -40.1),
        ("0 °C", 0.02),
        ("oil", 99.9),
        ("200 °C", 200.3),
        ("50", 50.1),
    ]
    assert [p.standard_uncertainty_mk for p in found.prt.points] == pytest.approx([5] * 5)
    assert (found.verdict, found.standards[0].name) == ("pass", "R1")


@pytest.mark.parametrize(
    ("old", "new"), [("3.98e-3", "3.98e-2"), ("-5.9e-7", "5.9e-7"), ("-5.9e-7", "")]
)
def test_a_references_mistyped_coefficient_is_refused(old, new):
    with pytest.raises(InputError, match="5"):
        result(compared(REFERENCE.replace(old, new)))


def test_a_set_point_typed_beside_references_is_held():
    rows = "".join(f"{t},{ohm(t + 0.05, ITS_CURVE)},{ohm(t + 0.05)}\n" for t in (0, 50, 100, 150))
    found = result(f"Run\nProcedure,PRT\n{REFERENCE}Readings\nTemperature (°C),R1,P1\n{rows}")
    assert (found.verdict, "typed-temperature" in warned(found)) == ("incomplete", True)


def test_an_sprts_run_may_still_use_these_words_for_its_own_ends():
    found = result(
        "Run\nSerial,S1\nModel,PRT\nClass,first\nReadings\n"
        "Temperature (°C),Resistance\n0.01,25.5\n29.7646,28.5124\n"
    )
    assert (found.verdict, found.prt, found.subranges) == ("pass", None, (11,))
    assert any("only where the Procedure is PRT" in warning.message for warning in found.warnings)


def test_a_labs_own_procedure_may_extend_it():
    own = b'name = "Dry block"\nextends = "PRT"\n[checks.plausibility]\nmax_residual_mk = 100\n'
    lab = lab_from_files({"lab.toml": b'name = "Lab"\n', "procedures/block.toml": own})
    text = typed([0, 30, 60, 90, 120], [0, 0, 90], run="Class,A")
    assert result(text, lab).verdict == "incomplete"
    assert result(text.replace("PRT", "dry block"), lab).conformity == "pass"


def repeated_baths(edit=lambda text: text):
    baths = [("0 °C", 0.02), ("50 °C", 50.3), ("100 °C", 99.9), ("150 °C", 150), ("50 °C", 49.8)]
    rows = "".join(
        f"{label},{ohm(t, ITS_CURVE):.4f},{ohm(t):.4f}\n" for label, t in [*baths, baths[0]]
    )
    return result(edit(f"Run\nProcedure,PRT\n{REFERENCE}Readings\nPoint,R1,P1\n{rows}"))


def test_after_a_missed_bath_each_reading_still_pairs_with_its_own_row():
    found = repeated_baths(lambda text: text.replace(f"{ohm(50.3):.4f}", ""))
    assert [round(t, 2) for _, t in temperatures(found)] == [0.02, 99.9, 150, 49.8, 0.02]


def test_a_slip_of_the_reference_names_its_cell():
    meant = f"{ohm(50.3, ITS_CURVE):.4f}"
    found = repeated_baths(lambda text: text.replace(meant, f"{float(meant) + 0.1:.4f}"))
    assert found.verdict == "incomplete"
    assert "B10" in [suspect.cell for doubt in found.doubts for suspect in doubt.suspects]


@pytest.mark.parametrize("left", ["Thermometer", "Resistance (Ω)", "Thermometer,Resistance (Ω)"])
def test_the_templates_own_columns_may_stay_empty_beside_the_probes(left):
    found = results(wide(f"P1,P2,{left}"))
    assert [each.serial for each in found] == ["P1", "P2"]
    assert found[1].curve.coefficients["r0_ohm"] == pytest.approx(100.1, abs=1e-4)


def test_a_filled_column_of_resistances_is_never_passed_over_for_a_probes():
    (found,) = results(wide("Resistance (Ω),Ch 2", top="Procedure: PRT\nSerial: P1\n"))
    assert (found.serial, round(found.curve.coefficients["r0_ohm"], 4)) == ("P1", 100)
