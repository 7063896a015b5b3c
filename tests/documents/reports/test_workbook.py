"""The workbook's values, and its formulas as LibreOffice calculates them."""

import io
import shutil
import subprocess
from dataclasses import replace
from functools import cache

import openpyxl
import pytest

from sprtcal.documents.reports.workbook import assembled
from sprtcal.documents.reports.workbook.assembled import results_workbook
from tests.documents.unusual import unusual_results
from tests.simulate import RUNS, SAMPLES, results_of, slope

AGREEMENT_MK = 0.001
EXAMPLES = sorted(path.stem for path in RUNS.glob("*.csv"))
STEPS = 8  # of the ten sheets, the readings and the fits have no difference in mK
RAISED_OHM = 0.0003


@cache
def example(name):
    return results_of((RUNS / f"{name}.csv").read_bytes())


def all_examples():
    return [result for name in EXAMPLES for result in example(name)]


def load(data, **options):
    return openpyxl.load_workbook(io.BytesIO(data), **options)


def lines(book, title):
    """Return a sheet's rows as dicts of cells by heading."""
    sheet = book[title]
    top = next(cell.row for cell in sheet["A"] if cell.font.bold) + 1
    headings = [cell.value for cell in sheet[top - 1]]
    return [dict(zip(headings, row, strict=True)) for row in sheet.iter_rows(min_row=top)]


def values(book, title, heading, **where):
    chosen = (r for r in lines(book, title) if all(r[k].value == v for k, v in where.items()))
    return [row[heading].value for row in chosen]


def with_zinc_raised(data):
    book = load(data)
    for line in lines(book, "1 Readings"):
        if line["Point"].value == "Zn":
            line["Reading"].value += RAISED_OHM
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    soffice = shutil.which("soffice")
    if soffice is None:
        pytest.skip("LibreOffice's soffice is not on the PATH")
    folder = tmp_path_factory.mktemp("workbooks")
    books = {
        "examples": results_workbook(all_examples()),
        "logs": results_workbook(results_of((SAMPLES / "plateau_log.csv").read_bytes())),
        "unusual, in Chinese": results_workbook(unusual_results(), "zh"),
        "changed": with_zinc_raised(results_workbook(example("long_stem"))),
    }
    for name, data in books.items():
        (folder / f"{name}.xlsx").write_bytes(data)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*command, *(f"{name}.xlsx" for name in books)], cwd=folder, check=True)
    return {path.stem: load(path.read_bytes(), data_only=True) for path in folder.glob("out/*")}


@pytest.mark.parametrize(
    ("name", "overview"),
    [("examples", "Working"), ("logs", "Working"), ("unusual, in Chinese", "计算过程")],
)
def test_the_formulas_agree_with_sprtcal_at_every_step(recalculated, name, overview):
    book = recalculated[name]
    assert [c.value for sheet in book for row in sheet for c in row if c.data_type == "e"] == []
    largest_mk = [list(line.values())[1].value for line in lines(book, overview)]
    assert len(largest_mk) == STEPS
    assert max(largest_mk) < AGREEMENT_MK


def test_the_formulas_arrive_at_the_reported_ratios(recalculated):
    calibrations = [c for result in all_examples() for c in result.calibrations]
    points = [p for c in calibrations for p in c.points if p.point not in ("TPW", "check")]
    found = values(recalculated["examples"], "10 Reported W", "W")
    for point, w in zip(points, found, strict=True):
        assert 1000 * abs(w - point.w) / slope(point.t90_k) < AGREEMENT_MK


def test_changing_a_reading_changes_what_follows_from_it_and_nothing_else(recalculated):
    book, calibration = recalculated["changed"], example("long_stem")[0].calibrations[0]
    raised_mk = 1000 * RAISED_OHM / calibration.r_tpw_ohm / slope(692.677)
    on_basis = {"Basis": "zero-power"}
    for point, expected_mk in (("Zn", raised_mk), ("Sn", 0), ("Hg", 0)):
        found = values(book, "10 Reported W", "Difference (mK)", Point=point, **on_basis)
        assert found == [pytest.approx(expected_mk, abs=AGREEMENT_MK)]
    # In subrange 8 an error at Zn reaches In by its Lagrange polynomial in W.
    indium, tin, zinc = (calibration.point(name).w for name in ("In", "Sn", "Zn"))
    share = (indium - 1) * (indium - tin) / ((zinc - 1) * (zinc - tin))
    expected_mk = -share * raised_mk * slope(692.677) / slope(429.7485)
    found = values(book, "9 Deviation", "Difference (mK)", Point="In", Subrange=8, **on_basis)
    assert found == [pytest.approx(expected_mk, abs=AGREEMENT_MK)]


def test_the_sheets_of_results_hold_the_results_own_values():
    results = example("jjg350_comparison")
    book = load(results_workbook(results))
    assert values(book, "Summary", "Serial") == [result.serial for result in results]
    assert values(book, "Summary", "Verdict") == [result.verdict for result in results]
    for number, result in enumerate(results, start=1):
        own = {"No.": number, "Basis": "at-current"}
        leading = result.calibrations[0]
        ratios = [point.w for point in leading.points]
        assert values(book, "Points", "W", **own) == pytest.approx(ratios, rel=1e-15)
        coefficients = list(leading.certified[0].coefficients.values())
        found = values(book, "Coefficients", "Value", Certified="yes", **own)
        assert found == pytest.approx(coefficients, rel=1e-15)
        assert values(book, "Checks", "Status", **{"No.": number}) == [
            check.status for check in result.checks
        ]


def test_the_budget_is_whole_and_largest_first():
    (result,) = example("uncertainty")
    book = load(results_workbook([result]))
    parts_mk = values(book, "Budget", "u (mK)", Point="Zn", Basis=result.calibrations[0].basis)
    assert len(parts_mk) > 1
    assert parts_mk == sorted(parts_mk, reverse=True)
    combined_mk = result.calibrations[0].point("Zn").standard_uncertainty_mk
    assert sum(part**2 for part in parts_mk) ** 0.5 == pytest.approx(combined_mk)


def test_no_budget_is_said_in_words():
    book = load(results_workbook(example("long_stem")))
    assert values(book, "Budget", "Component") == ["Uncertainty was not evaluated."]


def test_a_serial_stays_text_on_every_sheet():
    book = load(results_workbook([replace(example("uncertainty")[0], serial="=A1")]))
    titles = [title for title in book.sheetnames if title not in ("Working", "ITS-90")]
    cells = [line["Serial"] for title in titles for line in lines(book, title)]
    assert {(cell.value, cell.data_type) for cell in cells} == {("=A1", "s")}


def test_with_too_many_readings_the_working_starts_from_the_means_and_says_so(monkeypatch):
    monkeypatch.setattr(assembled, "MOST_READINGS", 10)
    book = load(results_workbook(example("long_stem")))
    assert "too many readings" in book["1 Readings"]["A1"].value
    assert values(book, "1 Readings", "n", Point="Zn") == [2, 1]
