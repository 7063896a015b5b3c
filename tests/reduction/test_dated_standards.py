"""A run takes the certificate that was in force on its date."""

import pytest

from sprtcal.errors import InputError
from sprtcal.lab.model import Lab
from sprtcal.runs.reader import read_standing
from tests.documents.certificate.samples import rendered
from tests.simulate import Sprt, check, reduced, run_csv, warning_ids, without
from tests.workflow.desk import pdf_text

SPRT = Sprt()
RESISTOR = [
    {"Name": "RS-1", "Value (ohm)": 25.0001, "Certificate": "B", "Valid from": "2026-03-01"},
    {"Name": "RS-1", "Value (ohm)": 25.0, "Certificate": "A", "Valid from": "2025-03-01"},
]


def as_ratios(**more):
    rows = [row | {"Ratio": row["Resistance (ohm)"] / 25} | more for row in SPRT.cells("Ga")]
    return without(rows, "Resistance (ohm)")


def with_resistor(standards, rows=None, **run):
    return reduced(rows or as_ratios(), {"Standard resistor": "RS-1"} | run, Standards=standards)


@pytest.mark.parametrize(
    ("date", "number", "ohm"),
    [("2025-03-01", "A", 25.0), ("2026-02-28", "A", 25.0), ("2026-03-01", "B", 25.0001)],
)
def test_the_date_picks_a_resistors_certificate(date, number, ohm):
    result = with_resistor(RESISTOR, Date=date)
    assert (result.verdict, result.standards[0].certificate_number) == ("pass", number)
    assert result.calibrations[0].r_tpw_ohm == pytest.approx(25.5 * ohm / 25, abs=1e-7)


def test_a_run_before_every_certificate_is_held_and_one_with_no_date_is_warned():
    assert check(with_resistor(RESISTOR, Date="2025-02-28"), "standards").status == "repeat"
    assert "no-date" in warning_ids(with_resistor(RESISTOR))


def test_two_values_from_one_date_are_refused():
    with pytest.raises(InputError, match=r"row.*its own Valid from"):
        with_resistor([RESISTOR[0], RESISTOR[0] | {"Value (ohm)": 25.2}], Date="2026-04-01")


@pytest.mark.parametrize("in_the_lab", [False, True])
@pytest.mark.parametrize(("date", "number"), [("2025-06-01", "A"), ("2026-06-01", "B")])
def test_the_date_picks_a_references_coefficients(date, number, in_the_lab):
    then, now = Sprt("R-1", 25.3, -1.0e-4), Sprt("R-1", 25.3, -1.4e-4)
    listed = [
        each.as_reference(4, **{"Certificate": name, "Valid from": first, "Basis": "zero-power"})
        for each, name, first in ((now, "B", "2026-01-01"), (then, "A", "2025-01-01"))
    ]
    reference, rows = then if number == "A" else now, SPRT.in_cell("TPW")
    for point, t90_k in (("Ar", 83.9), ("Hg", 234.4)):
        rows += SPRT.at(point, t90_k) + reference.at(point, t90_k)
    if in_the_lab:
        standing = read_standing(run_csv([], Thermometers=listed).split(b"Readings")[0], "s.csv")
        result = reduced(rows, {"Date": date}, lab=Lab(standing=standing))
    else:
        result = reduced(rows, {"Date": date}, Thermometers=[{"Serial": "S-1"}, *listed])
    assert result.standards[0].certificate_number == number
    assert result.measurements[1].actual_t90_k == pytest.approx(83.9, abs=1e-5)


@pytest.mark.parametrize(
    "coefficients",
    [
        {"Alpha (ppm/K)": 2, "Beta (ppm/K²)": -0.5},
        {"Alpha (1/K)": 2e-6, "Beta (1/K²)": -5e-7},
        {"α (10⁻⁶/°C)": 2, "β (10⁻⁶/°C²)": -0.5},
        {"Alpha": 2e-6, "Beta": -5e-7},
        {"Alpha": "2 ppm/K", "Beta": -0.5},
    ],
)
def test_a_resistor_is_brought_to_its_temperature(coefficients):
    standards = [{"Name": "RS-1", "Value (ohm)": 25, "Reference temperature": 20} | coefficients]
    expected_ohm = 25.5 * (1 + 2e-6 * 3 - 5e-7 * 9)
    in_run = with_resistor(standards, **{"Resistor temperature": 23})
    in_rows = with_resistor(
        standards, as_ratios(**{"Resistor temperature (°C)": 23}), **{"Resistor temperature": 30}
    )
    for result in (in_run, in_rows):
        assert result.calibrations[0].r_tpw_ohm == pytest.approx(expected_ohm, abs=2e-7)
    assert "no-resistor-temperature" in warning_ids(with_resistor(standards))


def test_the_documents_state_a_resistors_correction_only_where_it_was_made():
    row = {"Name": "RS-1", "Value (ohm)": 25, "Reference temperature": 20, "Alpha (ppm/K)": 2.25}
    warm = with_resistor([row], **{"Resistor temperature": 23})
    assert [m.resistor_warming_ppm for m in warm.measurements] == pytest.approx([6.75] * 3)
    made = rendered(warm, "en")
    assert "the standard resistor's temperature" in pdf_text(made.pdf)
    assert "RS-1 6.75" in pdf_text(made.record)
    assert {m.resistor_warming_ppm for m in with_resistor([row]).measurements} == {None}


@pytest.mark.parametrize(
    "wrong", [{"Alpha (ppm/K)": 2}, {"Alpha (1/K)": 2, "Reference temperature": 20}]
)
def test_coefficients_that_cannot_be_used_are_refused(wrong):
    with pytest.raises(InputError):
        with_resistor([{"Name": "RS-1", "Value (ohm)": 25} | wrong])


def test_a_standards_uncertainty_and_range_are_kept_as_typed():
    row = {"Name": "RS-1", "Value (ohm)": 25, "Uncertainty (ppm, k=2)": 0.3, "Range": "25 Ω"}
    (used,) = with_resistor([row]).standards
    assert (used.uncertainty, used.k, used.range) == ("0.3 ppm", 2, "25 Ω")


def test_a_standard_named_like_a_point_is_printed_as_typed():
    row = {"Name": "N2", "Value (ohm)": 25, "Valid until": "2020-01-01"}
    result = with_resistor([row], Date="2026-03-02", **{"Standard resistor": "N2"})
    text = pdf_text(rendered(result, "en").record)
    assert ("N2 (2020-01-01)" in text, "N₂" in text) == (True, False)


def test_a_budget_row_is_not_superseded_by_one_for_a_cell_whose_name_lacks_a_point():
    rows = [row | {"Cell": "Ga-1.1"} if row["Point"] == "Ga" else row for row in SPRT.cells("Ga")]
    common = {"Point": "Ga", "Component": "Cell"}
    budget = [
        common | {"Value (mK)": 3, "Applies to": "Ga-1.1", "Valid from": "2024-01-01"},
        common | {"Value (mK)": 0.1, "Applies to": "Ga-11", "Valid from": "2025-01-01"},
        {"Point": "all", "Component": "Bridge", "Value (mK)": 0.001},
    ]
    result = reduced(
        rows, {"Date": "2026-03-02"}, Standards=[{"Name": "Ga-11"}], Uncertainty=budget
    )
    assert result.calibrations[0].point("Ga").standard_uncertainty_mk == pytest.approx(3, abs=0.01)
