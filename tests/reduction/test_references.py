"""Comparison against reference thermometers."""

import datetime as dt

import pytest

from sprtcal import its90
from sprtcal.errors import InputError
from sprtcal.lab.model import Lab
from sprtcal.reduction.context import Earlier
from sprtcal.runs.model import ReferenceCurve, Standing, ThermometerEntry
from tests.simulate import Sprt, reduced, results_of, run_csv, warning_ids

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
