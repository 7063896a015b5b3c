"""A PRT from its sample run to the ledger, and through everything that uses a result."""

import io
import json
import shutil
import subprocess
from dataclasses import replace
from functools import cache

import openpyxl
import pytest
from click.testing import CliRunner
from lxml import etree

import sprtcal
from sprtcal.cli.main import main
from sprtcal.documents.reports.workbook.assembled import results_workbook
from sprtcal.runs.templates.blank import template
from sprtcal.storage.compare import same, shifts_mk
from sprtcal.storage.result_json import read_results, results_json
from sprtcal.workflow.reduction import reduce_data
from tests.documents.certificate.dcc_reading import find, floats
from tests.documents.certificate.samples import rendered, text_of
from tests.documents.certificate.test_dcc import needs_schemas, schema
from tests.documents.reports.test_workbook import lines, load
from tests.reduction.prt.runs import BUDGET, Lab, ohm, result, typed
from tests.reduction.prt.test_fitting import ITS_90, secondary
from tests.simulate import SAMPLES
from tests.web.visitor import Visitor
from tests.workflow.desk import Desk

CELSIUS = [0.002, 50.02, 99.98, 150.03, 0.004]
RUNS = {
    "passing": typed(CELSIUS, [50, 52, 57, 58, 53], run="Class,A", more=BUDGET),
    "failing": typed(CELSIUS, [150] * 5, run="Class,AA\nDecision rule,four-state", more=BUDGET),
    "its90": typed([-80, -60, -40, 0.03, 100, 200, 300], [2, -1, 3], run=ITS_90, of=secondary),
    "points": typed([0, 100], run="Tolerance,0.2 K\nCurve,none"),
    "held": typed([0, 100]),
}


@cache
def reduced(name):
    return result(RUNS[name])


@cache
def document(name):
    return rendered(reduced(name), "zh" if name == "points" else "en")


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SPRTCAL_LANGUAGE", "en")
    return Desk(tmp_path)


def run(*arguments, status=0):
    done = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == status, done.output
    return json.loads(done.stdout) if "--json" in arguments else done.output


def test_the_samples_are_sound_and_the_same_in_both_languages():
    english, chinese = (sprtcal.reduce(SAMPLES / f"pt100_batch{end}.csv") for end in ("", "-zh"))
    assert [(r.verdict, r.warnings) for r in english + chinese] == [("pass", ())] * 6
    assert [r.curve for r in english] == [r.curve for r in chinese]
    assert all(r.curve.uncertainty and "Simulated" in r.details.remarks for r in english)


@pytest.mark.parametrize("language", ["en", "zh"])
def test_the_template_is_read_once_it_is_filled_in(language):
    book = openpyxl.load_workbook(io.BytesIO(template("prt", language)))
    for row, t in zip(
        book.worksheets[3].iter_rows(min_row=2), (0, 50, 100, 150, 50, 0), strict=False
    ):
        row[0].value, row[2].value, row[4].value = "P1", t + 0.02, ohm(t + 0.02)
    book.save(stream := io.BytesIO())
    (found,) = reduce_data(stream.getvalue(), "run.xlsx", Lab()).results
    assert (found.verdict, found.warnings) == ("pass", ())
    assert found.curve.coefficients["r0_ohm"] == pytest.approx(100, abs=1e-9)


def test_the_certificate_names_the_instrument_and_states_errors_and_curve():
    text = text_of(document("passing").pdf)
    assert "Platinum resistance thermometer" in text and "Standard platinum" not in text
    for words in ("IEC 60751 class A", f"50.020 {ohm(50.072):.4f} +0.052 ±0.250", "α / °C"):
        assert words in text
    assert f"{reduced('passing').curve.coefficients['a']:.9E}" in text
    assert "Notice" in text_of(document("failing").pdf)


def test_the_printed_table_has_only_round_temperatures_within_the_range():
    text = text_of(rendered(result(typed([0.3, 2.2, 3.9, 5.7]))).pdf)
    assert f" 1 {ohm(1):.5f}" in text and f" 5 {ohm(5):.5f}" in text
    assert f"{ohm(5.7):.5f}" not in text and f"{ohm(6):.5f}" not in text


def test_the_dcc_has_the_numbers_where_ptbs_example_has_them():
    root, found = etree.fromstring(document("passing").dcc), reduced("passing")
    column = "//dcc:list[@refType='gp_table1']/dcc:quantity[@refType='basic_{}']//si:{}XMLList"
    assert floats(root, column.format("referenceValue", "value"))[5:] == CELSIUS
    errors_k = floats(root, column.format("measurementError", "value"))
    assert errors_k == pytest.approx([0.05, 0.052, 0.057, 0.058, 0.053], abs=1e-9)
    u_ohm = floats(root, column.format("measuredValue", "valueExpandedMU"))[0]
    assert u_ohm == pytest.approx(found.prt.points[0].expanded_uncertainty_mk * 0.39083e-3, 1e-3)
    terms = "//dcc:result[@refType='gp_coefficients']//dcc:list[@refType='gp_table2']"
    assert find(root, f"{terms}//si:label/text()") == ["R0", "A", "B", "C"]
    assert floats(root, f"{terms}//si:value") == list(found.curve.coefficients.values())


@pytest.mark.parametrize(("rule", "accepted_mk"), [("simple", 150), ("guarded", 140)])
def test_the_dccs_acceptance_limit_has_the_guard_band(rule, accepted_mk):
    found = result(typed([0], run=f"Class,A\nCurve,none\nDecision rule,{rule}", more=BUDGET))
    root = etree.fromstring(rendered(found).dcc)
    limit = "//dcc:quantity[@refType='basic_{}']//si:value"
    assert floats(root, limit.format("acceptanceLimitUpper")) == pytest.approx([accepted_mk])
    assert floats(root, limit.format("acceptanceLimitLower")) == pytest.approx([-accepted_mk])
    assert floats(root, limit.format("toleranceLimitUpper")) == [150] * (rule == "guarded")
    assert find(root, "//dcc:metaData/dcc:norm/text()") == ["IEC 60751"]


@needs_schemas
@pytest.mark.parametrize("name", RUNS)
def test_the_schema_accepts_the_dcc(name):
    schema().assertValid(etree.fromstring(document(name).dcc))


@pytest.mark.parametrize("name", RUNS)
def test_a_result_is_stored_whole(name):
    (stored,) = read_results(results_json([reduced(name)]), "result.json")
    assert (stored.prt, stored.curve) == (reduced(name).prt, reduced(name).curve)
    assert len(sprtcal.frames(stored)["errors"]) == len(stored.prt.points)


def test_replay_would_see_a_coefficient_move():
    then = reduced("passing")
    moved = then.curve.coefficients | {"r0_ohm": then.curve.coefficients["r0_ohm"] + 3.9e-5}
    now = replace(then, curve=replace(then.curve, coefficients=moved))
    assert not same(then, now)
    assert shifts_mk(then, now)["R(273.2 K)"] == pytest.approx(0.1, rel=0.01)


def test_a_certificate_converts_and_tabulates_over_its_measured_range(desk):
    number = desk.certify(typed(CELSIUS, more=BUDGET).encode()).number
    found = run("convert", number, ohm(40), "--json")
    assert (found["t90_k"], found["r0_ohm"]) == (pytest.approx([313.15]), pytest.approx(100))
    assert found["expanded_uncertainty_mk"][0] > 6
    own = run("convert", number, ohm(40) * 1.00001, "--r-tpw", ohm(0.01) * 1.00001, "--json")
    assert own["t90_k"] == pytest.approx([313.15], abs=1e-7)
    assert "423.18 K" in run("convert", number, ohm(151), status=2)
    rows = run("table", number, "--unit", "C", "--step", 50, "--json")["rows"]
    assert [row["resistance_ohm"] for row in rows] == pytest.approx(
        list(map(ohm, (0.002, 50, 100, 150, 150.03)))
    )
    assert "δ" in run("table", number, "--step", 50)
    for ending in ("csv", "xlsx", "pdf", "340"):
        run("table", number, "--out", f"table.{ending}")
        assert (desk.folder / f"table.{ending}").stat().st_size


def test_history_amendment_and_replay(desk):
    desk.certify(typed(CELSIUS, date="2025-03-02").encode())
    later = typed([0.01, 60, 100.3, 149.9], [20] * 4)
    (outcome,) = desk.outcomes(later.encode())
    changes = {change.point: change.change_mk for change in outcome.result.changes}
    assert changes == pytest.approx(
        dict.fromkeys(("0 °C", "50 °C", "100 °C", "150 °C"), 20), abs=0.05
    )
    (drift,) = run("history", "P1", "--json")["drift"]
    assert drift["visits"][1]["drift_mk"] == pytest.approx(changes | {"60 °C": 20}, abs=0.05)
    assert "R0 / Ω" in run("history", "P1", "--chart", "drift.pdf")
    (desk.folder / "run.csv").write_text(later.replace("PRT\n", "PRT\nClass,B\n"), encoding="utf-8")
    assert "class B" in run(
        "amend", outcome.document.number, "run.csv", "--reason", "Class was forgotten"
    )
    run("audit", "verify")
    run("audit", "replay")


@pytest.mark.parametrize(("form", "of"), [("", ohm), (ITS_90, secondary)])
def test_a_certified_prt_serves_as_a_reference_within_its_range(desk, form, of):
    first = typed(
        [0.01, 60, 120, 180], run=form, more=BUDGET, of=of, serial="R1", date="2026-01-05"
    )
    number = desk.certify(first.encode()).number

    def compared(*celsius):
        rows = "".join(f"{round(t)} °C,{of(t)},{ohm(t)}\n" for t in celsius)
        top = "Run\nProcedure,PRT\nDate,2026-03-02\nThermometers\nSerial,Role\nR1,reference\nP2\n"
        return f"{top}Readings\nPoint,R1,P2\n{rows}{BUDGET}".encode()

    found = desk.outcomes(compared(0.2, 50.1, 100.2, 179.9))[0].result
    assert [p.t90_k - 273.15 for p in found.prt.points] == pytest.approx(
        [0.2, 50.1, 100.2, 179.9], abs=1e-5
    )
    assert found.standards[0].certificate_number == number
    assert found.prt.points[1].standard_uncertainty_mk > (5**2 + 3**2) ** 0.5
    run("audit", "replay")
    with pytest.raises(sprtcal.InputError, match="outside its calibrated range"):
        desk.reduced(compared(0.2, 50.1, 200))


def test_the_workbench_takes_it_from_upload_to_conversion(desk):
    visitor = Visitor(desk.folder)
    assert visitor.fetch(visitor.open().link("Pt100s"))[:2] == b"PK"
    page = visitor.drop(RUNS["passing"].encode())
    assert "Callendar" in page.text and page.root.xpath("//*[local-name()='svg']")
    converter = page.follow("Preview").press("Issue the", by="B").follow("Conversions")
    answer = converter.press("Calculate", values=f"{ohm(50.053)}", unit="C")
    assert float(answer.texts("//tbody/tr/td[2]")[0]) == pytest.approx(50, abs=0.002)


def test_the_workbooks_formulas_redo_the_fit(tmp_path):
    if (soffice := shutil.which("soffice")) is None:
        pytest.skip("LibreOffice's soffice is not on the PATH")
    cold = result(typed([-190, -80, 0, 100, 300, 600], [3, -2, 4]))
    (tmp_path / "book.xlsx").write_bytes(results_workbook([*map(reduced, RUNS), cold]))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*command, "book.xlsx"], cwd=tmp_path, check=True)
    book = load((tmp_path / "out" / "book.xlsx").read_bytes(), data_only=True)
    assert [c.value for sheet in book for row in sheet for c in row if c.data_type == "e"] == []
    steps = {step.value: mk.value for step, mk, *_ in map(dict.values, lines(book, "Working"))}
    assert max(steps["PRT errors"], steps["PRT fits"]) < 0.001


def test_a_certificate_that_judges_nothing_says_so():
    text = text_of(document("its90").pdf)
    assert "No decision rule is applied" in text
    assert "follow the IEC 60751 curve" not in text_of(document("passing").pdf)
    pure = result(typed([0, 100], run="Curve,none", of=lambda t: 25.5 + t / 10))
    assert "does not follow the IEC 60751 curve" in text_of(rendered(pure).pdf)


def test_a_damaged_probe_is_not_said_to_miss_its_class():
    found = result(typed(CELSIUS, run="Class,A\nAppearance,fail"))
    assert "does not meet the requirements of the laboratory" in text_of(rendered(found).pdf)
