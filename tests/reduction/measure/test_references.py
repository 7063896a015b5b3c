"""Comparison against reference thermometers."""

import datetime as dt
from dataclasses import replace

import pytest

from sprtcal import its90
from sprtcal.errors import InputError
from sprtcal.lab.model import Lab
from sprtcal.reduction.context import Earlier
from sprtcal.runs.model import ReferenceCurve, Standing, ThermometerEntry
from tests.simulate import Sprt, reduced, results_of, run_csv, warning_ids, without

SPRT = Sprt(heating_mk=0)
A, B = Sprt("REF-A", 25.3, -1.2e-4, 0), Sprt("REF-B", 24.9, -2e-4, 0)
TESTED = {"Serial": SPRT.serial}
WATER = SPRT.in_cell("TPW")


def compared(rows, *entries, **more):
    entries = entries or (A.as_reference(), B.as_reference())
    result = reduced(WATER + rows + WATER, Thermometers=[TESTED, *entries], **more)
    return [m for m in result.measurements if m.point != "TPW"], result


def together(point, t90_k, *sprts):
    return [row for sprt in sprts for row in sprt.at(point, t90_k)]


def test_the_temperature_is_the_mean_of_the_references():
    (argon,), result = compared(together("Ar", 84.0, SPRT, A) + B.at("Ar", 84.002))
    assert (argon.temperature_source, warning_ids(result)) == ("references", [])
    assert argon.actual_t90_k == pytest.approx(84.001, abs=1e-8)
    first = argon.references[0]
    assert (first.serial, first.r_tpw_ohm, first.subrange) == ("REF-A", 25.3, 4)
    assert first.resistance_ohm == A.ohm(84.0)
    assert [(s.name, s.kind) for s in result.standards] == [(s.serial, "reference") for s in (A, B)]


def test_a_typed_temperature_comes_first_and_leaves_the_reference_unused():
    (argon,), result = compared(SPRT.typed("Ar", 84.1) + A.at("Ar", 84.0))
    assert (argon.actual_t90_k, argon.references, result.standards) == (84.1, (), ())


def test_the_nth_visit_pairs_with_the_nth():
    visits = [("Ar", 84.0), ("Hg", 234.0), ("Ar", 83.5)]
    rows = [row for sprt in (A, SPRT) for point, k in visits for row in sprt.at(point, k)]
    found, _ = compared(rows)
    assert [m.actual_t90_k for m in found] == pytest.approx([84.0, 234.0, 83.5], abs=1e-8)
    with pytest.raises(InputError, match="cannot be paired"):
        compared(rows[:-2])


def test_an_excluded_visit_keeps_its_place_in_the_pairing():
    first = [row | {"Exclude": "unsettled"} for row in together("Ar 1", 84.0, SPRT, A)]
    found, _ = compared(first + together("Ar 2", 83.5, SPRT, A))
    assert [m.actual_t90_k for m in found] == pytest.approx([83.5], abs=1e-8)


def test_a_visit_whose_references_are_all_excluded_has_no_temperature():
    rows = SPRT.at("Ar", 84.0, **{"Depth (m)": 0.2}) + A.at("Ar", 84.0, Exclude="open lead")
    with pytest.raises(InputError, match="excluded"):
        compared(rows)


def test_a_point_at_which_no_reference_was_read_is_a_forgotten_temperature():
    with pytest.raises(InputError, match="Hg has no temperature"):
        compared(together("Ar", 84.0, SPRT, A) + SPRT.at("Hg", 234.0))


@pytest.mark.parametrize(
    ("point", "t90_k", "subrange"),
    [("Ar", 82.81, 4), ("Ar", 82.80, 2), ("Ne", 24.36, 2), ("Ne", 24.35, 1), ("e-H2", 13.61, 1)],
)
def test_a_reference_uses_its_narrowest_subrange_within_the_margin(point, t90_k, subrange):
    entries = [A.as_reference(number) for number in (1, 4, 2)]
    (found,), _ = compared(together(point, t90_k, SPRT, A), *entries)
    assert found.references[0].subrange == subrange
    assert found.actual_t90_k == pytest.approx(t90_k, abs=1e-8)


@pytest.mark.parametrize(
    ("point", "t90_k", "subrange"), [("e-H2", 13.6, 1), ("Ar", 82.8, 4), ("Ga", 303.92, 5)]
)
def test_a_reference_is_not_used_beyond_the_margin(point, t90_k, subrange):
    with pytest.raises(InputError, match="outside its certified subranges") as refusal:
        compared(together(point, t90_k, SPRT, A), A.as_reference(subrange))
    assert len(refusal.value.problems) == 1


@pytest.mark.parametrize(
    ("r_tpw_ohm", "warnings"), [(25.3005, []), (25.29949, ["reference-drift"])]
)
def test_a_reference_uses_its_own_water_point_in_the_run(r_tpw_ohm, warnings):
    moved = Sprt("REF-A", r_tpw_ohm, A.a, 0)
    rows = together("Ar", 84.0, SPRT, moved) + moved.in_cell("TPW")
    (argon,), result = compared(rows, A.as_reference())
    assert argon.actual_t90_k == pytest.approx(84.0, abs=1e-6)
    assert warning_ids(result) == warnings
    assert all(warning.message.startswith("Reference REF-A: ") for warning in result.warnings)


def test_a_reference_is_read_on_its_own_basis():
    warm = Sprt("REF-A", 25.3, A.a, heating_mk=2)
    rows, entry = together("Ar", 84.0, SPRT, warm), A.as_reference(Basis="zero-power")
    assert compared(rows, entry)[0][0].actual_t90_k == pytest.approx(84.0, abs=1e-7)
    assert compared(rows, A.as_reference())[0][0].actual_t90_k == pytest.approx(84.002, abs=1e-7)
    for short in (rows[:-1], rows + warm.in_cell("TPW", currents=[1])):
        with pytest.raises(InputError, match="one current"):
            compared(short, entry)


KEPT = ThermometerEntry(
    serial="REF-A",
    role="reference",
    r_tpw_ohm=25.3,
    certificate_number="2025-0007",
    valid_until=dt.date(2027, 1, 1),
    curves=(ReferenceCurve(its90.Deviation(4, {"a": A.a, "b": 0}), ((80, 1e-3), (90, 2e-3))),),
)
BY_SERIAL = {"Serial": "REF-A", "Role": "reference"}


@pytest.mark.parametrize(
    "source",
    [
        {"lab": Lab(standing=Standing(thermometers=(KEPT,)))},
        {"earlier": Earlier(references=(KEPT,))},
    ],
    ids=["standards.xlsx", "ledger"],
)
def test_a_references_certificate_is_not_retyped(source):
    (argon,), result = compared(together("Ar", 84.0, SPRT, A), BY_SERIAL, **source)
    assert argon.actual_t90_k == pytest.approx(84.0, abs=1e-8)
    assert argon.references[0].standard_uncertainty_mk == pytest.approx(1.4)
    (used,) = result.standards
    assert (used.certificate_number, used.valid_until) == ("2025-0007", dt.date(2027, 1, 1))


def test_a_standing_reference_needs_no_listing_and_the_runs_own_coefficients_win():
    lab = Lab(standing=Standing(thermometers=(KEPT,)))
    rows = together("Ar", 84.0, SPRT, A)
    assert [result.serial for result in results_of(run_csv(WATER + rows), lab)] == ["S-1"]
    (argon,), _ = compared(rows, A.as_reference(3), lab=lab)
    assert argon.references[0].subrange == 3


def test_a_reference_that_nobody_knows_is_refused():
    with pytest.raises(InputError, match="'REF-A' has no coefficients"):
        compared(together("Ar", 84.0, SPRT, A), BY_SERIAL)


def test_references_alone_are_no_run():
    with pytest.raises(InputError, match="nothing to calibrate"):
        reduced(A.at("Ar", 84.0), Thermometers=[A.as_reference()])


def test_three_references_give_their_mean_and_each_is_read_where_it_has_rows():
    third = Sprt("REF-C", 25.1, -1e-4, 0)
    rows = together("Ar", 84.0, SPRT, A, B) + third.at("Ar", 84.003) + together("Hg", 234, SPRT, A)
    found, _ = compared(rows, A.as_reference(), B.as_reference(), third.as_reference())
    assert [m.actual_t90_k for m in found] == pytest.approx([84.001, 234], abs=1e-8)


def test_a_reference_is_used_up_to_a_kelvin_above_its_subrange():
    (found,), _ = compared(together("Ga", 303.9, SPRT, A), A.as_reference(5))
    assert found.actual_t90_k == pytest.approx(303.9, abs=1e-8)


WARM = Sprt("REF-A", 25.3, A.a, heating_mk=2)


@pytest.mark.parametrize(
    ("stored", "typed", "t90_k"),
    [("zero-power", "", 84.0), ("zero-power", "zero-power", 84.0), (None, "at-current", 84.002)],
)
def test_a_stored_reference_is_read_on_its_certificates_basis(stored, typed, t90_k):
    earlier = Earlier(references=(replace(KEPT, basis=stored, role="test"),))
    rows, entry = together("Ar", 84.0, SPRT, WARM), BY_SERIAL | {"Basis": typed}
    (argon,), _ = compared(rows, entry, earlier=earlier)
    assert argon.actual_t90_k == pytest.approx(t90_k, abs=1e-7)


def test_a_former_reference_can_itself_be_tested():
    lab = Lab(standing=Standing(thermometers=(KEPT,)))
    result = reduced(A.cells("Ga"), lab=lab, Thermometers=[{"Serial": "REF-A"}])
    assert (result.serial, result.role, result.verdict) == ("REF-A", "test", "pass")


def test_a_zero_power_reference_takes_its_own_water_point_at_zero_power():
    rows = together("Hg", 234.0, SPRT, WARM) + WARM.in_cell("TPW")
    (mercury,), _ = compared(rows, A.as_reference(Basis="zero-power"))
    assert mercury.actual_t90_k == pytest.approx(234.0, abs=3e-6)


def test_a_references_finished_w_is_not_divided_again():
    moved = Sprt("REF-A", 25.3003, A.a, 0)
    finished = [{"Thermometer": "REF-A", "Point": "Hg", "W": A.w(234.0), "Current (mA)": 1}]
    rows = SPRT.at("Hg", 234.0) + finished + moved.in_cell("TPW")
    (mercury,), _ = compared(rows, A.as_reference(Basis="zero-power"))
    assert mercury.actual_t90_k == pytest.approx(234.0, abs=1e-8)


def test_a_reference_needs_a_typed_r_tpw_or_its_own_reading_there():
    (entry,), rows = without([A.as_reference()], "R(TPW) (ohm)"), together("Ar", 84.0, SPRT, A)
    (argon,), _ = compared(rows + A.in_cell("TPW"), entry)
    assert argon.actual_t90_k == pytest.approx(84.0, abs=1e-6)
    with pytest.raises(InputError, match=r"'REF-A' has no R\(TPW\)"):
        compared(rows, entry)
    with pytest.raises(InputError, match=r"cell A\d+: the reference 'REF-A' has no coefficients"):
        compared(rows + A.in_cell("TPW"), BY_SERIAL)


def test_a_references_mislabelled_row_is_refused():
    with pytest.raises(InputError, match="looks like Hg"):
        compared(SPRT.at("Ar", 84.0) + A.at("Ar", 234.0))


def test_a_reference_that_is_not_consulted_needs_neither_range_nor_a_second_current():
    rows = SPRT.typed("O2") + A.at("O2", 54.36, currents=[1]) + together("Ar", 84.0, SPRT, A)
    found, _ = compared(rows, A.as_reference(Basis="zero-power"))
    assert [m.temperature_source for m in found] == ["typed", "references"]


def test_a_listed_reference_with_no_rows_does_not_make_a_comparison():
    (found,), result = compared(without(SPRT.in_cell("Ga"), "Depth (m)"))
    assert (found.temperature_source, warning_ids(result)) == ("cell", ["no-depth"])


def test_a_references_largest_move_is_named_whichever_way_it_went():
    rows = A.in_cell("TPW", warmer_mk=-7) + together("Ar", 84.0, SPRT, A)
    _, result = compared(rows + A.in_cell("TPW", warmer_mk=1))
    assert "lies -7.00 mK from" in result.warnings[0].message


def test_a_references_scatter_is_given_in_millikelvin_where_it_was_read():
    ideal = Sprt("REF-A", 25.3, 0, 0)
    neon = together("Ne", 24.5, SPRT, ideal) + ideal.at("Ne", 24.506, currents=[1])
    hydrogen = together("e-H2", 13.8, SPRT, ideal) + ideal.at("e-H2", 13.805, currents=[1])

    def warning(rows):
        (only,) = compared(rows, ideal.as_reference(1))[1].warnings
        return only.message

    assert "differ by 6.00 mK" in warning(neon)
    assert "differ by 5.00 mK" in warning(hydrogen)
    both = warning(neon + hydrogen)  # one drift explains the two
    assert "of this kind: 1. This would explain it: the bath or cryostat drifted" in both


def test_a_reading_outside_the_references_range_is_given_as_w():
    with pytest.raises(InputError, match=f"reads W = {A.w(60):.6f} at check"):
        compared(together("check", 60, SPRT, A), A.as_reference())


@pytest.mark.parametrize("source", ["standards.xlsx", "ledger"])
def test_a_known_reference_is_not_taken_for_a_mistyped_serial(source):
    twin, kept = Sprt("REF-1", A.r_tpw_ohm), (KEPT,)
    rows = twin.cells("Ga") + A.in_cell("TPW")
    if source == "ledger":
        listed = [{"Serial": "REF-1"}, BY_SERIAL]
        result = reduced(rows, earlier=Earlier(references=kept), Thermometers=listed)
    else:
        result = reduced(rows, lab=Lab(standing=Standing(thermometers=kept)))
    assert (result.serial, result.verdict) == ("REF-1", "pass")


def test_a_cell_among_compared_points_is_pointed_out():
    _, result = compared(together("Ar", 84.0, SPRT, A) + SPRT.in_cell("Hg"))
    assert warning_ids(result) == ["mixed-methods"]


def test_a_typed_temperature_is_held_against_the_mean_of_the_references():
    third = Sprt("REF-C", 25.1, -1e-4, 0)
    rows = SPRT.typed("Ar", 84.007) + together("Ar", 84.0, A, B) + third.at("Ar", 84.003)
    _, result = compared(rows, *(sprt.as_reference() for sprt in (A, B, third)))
    assert "lies 6.00 mK from the 84.0010 K" in result.warnings[0].message
