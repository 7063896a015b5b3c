import datetime as dt

import pytest

from sprtcal.errors import InputError
from sprtcal.runs.certificates import read_certificates
from sprtcal.runs.model import Dialect
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.limits import MOST_ROWS
from sprtcal.sheets.opening import read_sheets
from tests.simulate import Sprt, reduced, run_csv, warning_ids

VALUES = {"TPW": 25.5, "Sn": 1.8927, "Zn": 2.5687}


def read(text):
    findings = Findings(most=MOST_ROWS)
    found = read_certificates(read_sheets(text.encode(), "t.csv"), "t.csv", Dialect(), findings)
    findings.raise_problems()
    return found, [warning.id for warning in findings.warnings]


def bad_cells(text):
    with pytest.raises(InputError) as caught:
        read(text)
    return [problem.location.cell for problem in caught.value.problems]


@pytest.mark.parametrize(
    "text",
    [
        "Serial,Date,Certificate number,Point,Value\n"
        "007,2020-05-04,C-1,TPW,25.5\n007,2020-05-04,C-1,Sn,1.8927\n007,2020-05-04,C-1,Zn,2.5687\n",
        "Previous\nThermometer,Date,Certificate,Point,W\n"
        "007,2020-05-04,C-1,zinc,2.5687\n,,,231.928 °C,1.8927\n,,,water,25.5\n",
        "Serial,Date,Cert no,R(TPW) (Ω),W(Sn),W(Zn)\n007,2020-05-04,C-1,25.5,1.8927,2.5687\n",
        "S/N;Calibration date;Certificate;Rtp;Sn;Zn\n007;2020-05-04;C-1;25,5;1,8927;2,5687\n",
        "出厂编号,检定日期,证书编号,水三相点电阻,W(锡),锌\n007,2020年5月4日,C-1,25.5,1.8927,2.5687\n",
        "Serial,Date,Certificate,R(TPW),Point,W\n"
        "007,2020-05-04,C-1,25.5,Sn,1.8927\n007,2020-05-04,,25.5,Zn,2.5687\n",
    ],
)
def test_every_layout_gives_the_same_certificate(text):
    (one,), warnings = read(text)
    assert (one.serial, one.date, one.number) == ("007", dt.date(2020, 5, 4), "C-1")
    assert ({v.point: v.value for v in one.values}, warnings) == (VALUES, [])


def test_every_bad_cell_is_named():
    rows = ["A,2020-01-01,Zn,65.3", "A,soon,Zn,2.5687", "A,,Sn,1.8927", "A,2020-01-01,Zz,2.5"]
    rows += ["A,2021-01-01,TPW,1", ",2022-01-01,Zn,2.5687", "A,2023-01-01,,2.5687"]
    rows += ["A,2024-01-01,Zn,2.5687", "A,2024-01-01,Zn,2.5688", *["A,2025-01-01,Zn,2.5x"] * 600]
    found = bad_cells("\n".join(["Serial,Date,Point,Value", *rows]))
    assert found[:9] == ["D2", "B3", "B4", "C5", "D6", "A7", "C8", "D10", "D11"]
    assert len(found) == 608


def test_a_run_file_is_no_table_of_certificates():
    with pytest.raises(InputError, match="not a table of certificates"):
        read(run_csv(Sprt().cells("Ga"), {"Date": "2026-01-01"}).decode())


def test_an_uncertainty_is_divided_by_its_coverage_factor_and_a_missing_one_is_pointed_out():
    head = "Serial,Date,W(Sn),W(Zn),U(Zn) (mK),Uncertainty (mK)"
    (one,), warnings = read(f"{head},k\nA,2020-01-01,1.8927,2.5687,3,1,2\n")
    assert ([v.standard_uncertainty_k for v in one.values], warnings) == ([5e-4, 15e-4], [])
    assert "no-coverage-factor" in read(f"{head}\nA,2020-01-01,1.8927,2.5687,3,1\n")[1]


def test_a_certificate_may_have_a_row_for_each_subrange():
    (one,), _ = read(
        "Serial,Date,R(TPW),Subrange,a,b,U (k=2)\n"
        "A,2020-01-01,25.5,8,-1e-4,2e-6,3\n,,,4,-2e-4,1e-5,1\n"
    )
    (stated,) = one.coefficients
    found = [(c.deviation.subrange, c.uncertainty[0][1]) for c in stated.curves]
    assert (stated.r_tpw_ohm, found) == (25.5, [(8, 15e-4), (4, 5e-4)])


def test_a_checks_values_of_one_day_all_count_but_a_start_and_an_end_are_one():
    rows = ["Zn,2.5687", "Zn,2.5688", "Sn (start),1.8927", "Sn (end),1.8929"]
    text = "\n".join(["Serial,Role,Date,Point,Value", *(f"K,check,2020-01-01,{r}" for r in rows)])
    assert [v.value for v in read(text)[0][0].values] == pytest.approx([1.8928, 2.5687, 2.5688])


def previous(*rows, maker=None):
    names = ("Date", "Point", "Value", "Manufacturer", "Basis")
    details = {"Date": "2026-03-02"} | ({"Manufacturer": maker} if maker else {})
    typed = [dict(zip(names, row, strict=False)) | {"Uncertainty": 1, "k": 2} for row in rows]
    result = reduced(Sprt().cells("Ga"), details, Previous=typed)
    return {change.point: change.previous for change in result.changes}, warning_ids(result)


OHM, W = Sprt().ohm(273.16), round(Sprt().w(302.9146), 7)


def test_a_run_takes_the_last_previous_values_before_its_own_date():
    days = ("2025-01-01", "2026-03-02", "2024-01-01", "2027-01-01")
    rows = [
        row
        for n, day in enumerate(days)
        for row in ((day, "TPW", OHM + n * 1e-6), ("", "Ga", W + n * 1e-7))
    ]
    found, warnings = previous(*rows)
    assert found == {"TPW": OHM, "Ga": W}
    assert not {"previous-date", "unknown-column"} & set(warnings)
    found, warnings = previous(*rows[2:4], *rows[6:])
    assert (found, "previous-date" in warnings) == ({}, True)


def test_previous_values_of_another_maker_or_basis_are_not_used():
    rows = [("2025-01-01", "Ga", W, "Acme"), ("2025-06-01", "Ga", W + 1e-6, "Other")]
    assert previous(*rows, maker="ACME")[0] == {"Ga": W}
    with pytest.raises(InputError, match="several manufacturers"):
        previous(*rows)
    both = [("2025-01-01", "Ga", W + 1e-6, "", "at-current"), ("", "Ga", W, "", "zero-power")]
    assert previous(*both)[0] == {"Ga": W}
