"""Rows that cannot be what they are labelled."""

import pytest

from sprtcal.errors import InputError
from sprtcal.lab.model import Lab
from sprtcal.runs.model import Standing, ThermometerEntry
from tests.simulate import T90, Sprt, check, reduced, results_of, run_csv, wr

SPRT = Sprt()
WATER = SPRT.in_cell("TPW")


def relabelled(rows, **names):
    return [row | {"Point": names.get(row["Point"], row["Point"])} for row in rows]


def refusal(rows):
    with pytest.raises(InputError) as raised:
        reduced(rows)
    return [problem.text() for problem in raised.value.problems]


def test_swapped_labels_are_both_named():
    first, second = refusal(relabelled(SPRT.cells("Zn", "Sn"), Zn="Sn", Sn="Zn"))
    assert "labelled Sn" in first
    assert "looks like Zn" in first
    assert "looks like Sn" in second


def test_a_mislabelled_water_point_is_not_blamed_on_the_others():
    rows = relabelled(SPRT.in_cell("Ga"), Ga="TPW") + SPRT.in_cell("Sn") + SPRT.in_cell("Zn")
    (found,) = refusal(rows + WATER)
    assert "labelled TPW" in found
    assert "looks like Ga" in found


def test_one_wrong_row_among_many_is_named():
    rows = SPRT.in_cell("Sn") * 5 + relabelled(SPRT.in_cell("In", currents=[1]), In="Sn")
    (found,) = refusal(WATER + rows)
    assert "cell D15" in found


@pytest.mark.parametrize(("off", "refused"), [(0.039, False), (0.041, True), (-0.041, True)])
def test_w_may_be_up_to_four_hundredths_from_wr(off, refused):
    rows = [*WATER, SPRT.in_cell("Zn")[0] | {"Resistance (ohm)": 25.5 * (wr(T90["Zn"]) + off)}]
    if refused:
        assert "no fixed point" in refusal(rows)[0]
    else:
        assert reduced(rows).verdict == "incomplete"


def test_a_temperature_that_does_not_fit_its_reading_is_refused():
    assert "at 200 K" in refusal(WATER + SPRT.at("check", 150, **{"Temperature (K)": 200}))[0]


def test_cold_points_out_of_order_are_refused_although_each_is_near_wr():
    rows = relabelled(SPRT.in_cell("e-H2") + SPRT.in_cell("Ne"), **{"e-H2": "Ne", "Ne": "e-H2"})
    first, second = refusal(WATER + rows)
    assert "looks like e-H2" in first
    assert "looks like Ne" in second


def test_typed_temperatures_out_of_order_are_refused():
    colder, warmer = ({"Temperature (K)": k} for k in (150, 152))
    rows = SPRT.at("check", 152, **colder) + SPRT.at("check", 150, **warmer)
    assert "must rise" in refusal(WATER + rows)[0]


def test_a_merely_poor_thermometer_fails():
    result = reduced(Sprt(r_tpw_ohm=100, a=-0.0195).cells("Hg", "Ar", "Ga", "Sn", "Zn"))
    assert (result.verdict, check(result, "purity").status) == ("fail", "fail")


@pytest.mark.parametrize("rows", [slice(2, 4), slice(2, 6), slice(4, 6), slice(0, 1)])
def test_a_mistyped_serial_is_refused_with_no_list_of_thermometers(rows):
    readings = SPRT.cells("Zn", "Sn", "In")
    readings[rows] = [row | {"Thermometer": "S-l"} for row in readings[rows]]
    (found,) = refusal(readings)
    assert "'S-l'" in found
    assert "belong to 'S-1'" in found


@pytest.mark.parametrize(
    "other", [Sprt("S-2").cells("Sn"), Sprt("S-2", 25.51).cells("Ga"), Sprt("Y77").cells("Ga")]
)
def test_a_second_thermometer_is_not_taken_for_a_slip(other):
    assert len(results_of(run_csv(SPRT.cells("Zn", "Sn") + other))) == 2


def test_a_listed_thermometer_with_few_rows_or_none_is_incomplete():
    listed = [{"Serial": serial} for serial in ("S-1", "S-2", "S-3")]
    data = run_csv(SPRT.cells("Ga") + Sprt("S-2").in_cell("Ga"), Thermometers=listed)
    assert [result.verdict for result in results_of(data)] == ["pass", "incomplete", "incomplete"]


def test_nitrogen_at_the_temperature_of_another_point_is_refused():
    assert "looks like O2" in refusal(WATER + SPRT.typed("N2", 54.36))[0]


@pytest.mark.parametrize("wrong", ["In", "Zn"])
def test_a_wrong_row_is_found_whether_it_is_the_highest_or_the_lowest(wrong):
    rows = SPRT.in_cell("Sn") * 2 + relabelled(SPRT.in_cell(wrong, currents=[1]), **{wrong: "Sn"})
    (found,) = refusal(WATER + rows)
    assert ("cell D9" in found, f"looks like {wrong}" in found) == (True, True)


def test_one_reading_pasted_at_two_cold_points_is_refused_with_both_ratios():
    first, _ = refusal(WATER + SPRT.in_cell("Ne") + relabelled(SPRT.in_cell("Ne"), Ne="e-H2"))
    assert "W at e-H2 is 0.0086103," in first
    assert "W at Ne is 0.0086103 " in first


@pytest.mark.parametrize("wrong", ["Hg", "Ga"])
def test_a_mislabelled_water_point_is_found_whether_it_reads_high_or_low(wrong):
    rows = relabelled(SPRT.in_cell(wrong), **{wrong: "TPW"}) + SPRT.in_cell("Sn")
    (found,) = refusal(rows + SPRT.in_cell("Zn") + WATER)
    assert f"looks like {wrong}" in found


def test_one_wild_reading_does_not_make_the_true_water_point_look_wrong():
    wild = [row | {"Resistance (ohm)": 655.0} for row in SPRT.in_cell("Zn")]
    rows = relabelled(SPRT.in_cell("Ga"), Ga="TPW") + wild + SPRT.cells("Sn")
    assert [text.split("labelled ")[1][:3] for text in refusal(rows)] == ["TPW", "Zn,"]


def test_a_mistyped_serial_is_found_beside_a_standing_reference():
    lab = Lab(standing=Standing(thermometers=(ThermometerEntry(serial="A", role="reference"),)))
    rows = Sprt("A").in_cell("TPW") + SPRT.cells("Ga") + Sprt("S-l").in_cell("In")
    with pytest.raises(InputError, match="cell A11: the serial 'S-l'"):
        reduced(rows, lab=lab)


def test_two_thermometers_of_one_resistance_with_equal_shares_are_two():
    assert len(results_of(run_csv(SPRT.cells("Ga") + Sprt("S-2").cells("In")))) == 2


def test_a_wild_row_at_the_water_point_is_the_only_one_blamed():
    wild = [WATER[0] | {"Resistance (ohm)": 255.0}]
    (found,) = refusal(WATER + wild + SPRT.in_cell("Ga"))
    assert found.startswith("run.csv, cell D5: ")


@pytest.mark.parametrize(("heading", "factor"), [("W", 1), ("Ratio", 1.02)])
def test_a_wrong_w_or_ratio_is_named_by_its_own_cell(heading, factor):
    rows = [{"Point": "TPW", "W": 1.1181}] if heading == "W" else [{"Point": "Zn", "Ratio": 1.93}]
    rows += [{"Point": "Sn", heading: 1.8926 * factor}]
    with pytest.raises(InputError, match=r"^run.csv, cell B7: [^\n]*$"):
        reduced(rows, {"R(TPW)": 25.5, "Standard resistor": 25})


@pytest.mark.parametrize(("apart_k", "refused"), [(0.9, False), (1.1, True)])
def test_order_is_asked_only_of_temperatures_over_a_kelvin_apart(apart_k, refused):
    rows = [
        row for k in (150, 150 + apart_k) for row in SPRT.at("check", 150, **{"Temperature (K)": k})
    ]
    if refused:
        assert "must rise" in refusal(WATER + rows)[0]
    else:
        assert len(reduced(WATER + rows).measurements) == 3


@pytest.mark.parametrize(("r_tpw_ohm", "refused"), [(25.5025, True), (25.5026, False)])
def test_a_similar_serial_is_another_thermometer_from_a_part_in_ten_thousand(r_tpw_ohm, refused):
    rows = SPRT.cells("Zn", "Sn") + Sprt("S-2", r_tpw_ohm).cells("Ga")
    if refused:
        assert "belong to 'S-1'" in refusal(rows)[0]
    else:
        assert len(results_of(run_csv(rows))) == 2
