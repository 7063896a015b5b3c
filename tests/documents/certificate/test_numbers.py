"""The numbers in the PDF: they reproduce one another, and agree with the JSON and the workbook."""

import io
import itertools
import json
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from sprtcal import its90
from sprtcal.acceptance.model import Check
from sprtcal.documents.certificate.description import result_blocks
from sprtcal.documents.certificate.sections.checks import checks_blocks, limit_share
from sprtcal.documents.layout.blocks import Table
from sprtcal.documents.layout.values import uncertainty
from sprtcal.documents.layout.wording import worded
from sprtcal.documents.reports.workbook.assembled import results_workbook
from sprtcal.documents.tables.source import Source
from sprtcal.errors import SprtcalError
from sprtcal.lab.model import Lab
from sprtcal.reduction.calibrate.curve import CertifiedCurve, SubrangeCurve
from sprtcal.workflow.reduction import reduce_data
from sprtcal.workflow.use.convert import convert_values
from sprtcal.workflow.use.table import table_of
from tests.documents import calibrated
from tests.documents.certificate.dcc_reading import dcc_numbers
from tests.documents.certificate.samples import (
    LETTERHEAD,
    printed,
    recorded,
    rendered,
    result,
    results,
    text_of,
)
from tests.simulate import RUNS as FOLDER

NUMBER = r"[-+]?\d+(?:\.\d+)?(?:E[-+]\d+)?"
RUNS = ["jjg350_comparison", "jjg350_new_thermometer", "long_stem", "silver", "uncertainty"]
FOUR_SUBRANGES = ("Serial,00123", 'Serial,00123\nSubranges,"4, 5, 8, 9"')


def printed_sets(text, bases):
    """Yield subrange, R(TPW), coefficients and R–T pairs of each set, basis by basis."""
    section = text[text.index("Coefficients of the deviation") :]
    section = re.split(r"\d+ (?:Between the points|Remarks|Statements)", section)[0]
    bodies = re.findall(r"[Ss]ubrange (\d+), (.*?)(?=[Ss]ubrange \d+, |$)", section)
    for place, (subrange, body) in itertools.product(range(bases), bodies):
        r_tpw = re.search(rf"R\(TPW\) / Ω (?:RTPW )?((?:{NUMBER} )+)", body)[1].split()[place]
        terms = re.findall(r"\b([a-d]\d?) \(?[a-d]\d*\)? ((?:-?\d\.\d+E[-+]\d+ )+)", body)
        pairs = re.findall(rf"({NUMBER})((?: \d+\.\d{{5}} -?\d+\.\d{{5}}){{{bases}}})", body)
        yield (
            int(subrange),
            r_tpw,
            {name: values.split()[place] for name, values in terms},
            np.array([(ohm, rest.split()[2 * place]) for ohm, rest in pairs], dtype=float),
        )


def printed_table(text, subrange):
    """Return T, W and dT/dW of one subrange's W–T table."""
    parts = re.split(r"subrange (\d+), ", text[text.index("W–T table") :])[1:]
    body = " ".join(b for n, b in zip(parts[::2], parts[1::2], strict=True) if int(n) == subrange)
    return np.array(re.findall(r"(\d+\.\d+) (\d\.\d{8,9}) (\d+\.\d{3})", body), dtype=float).T


def rounds_to(text, value):
    """Return whether `text` is `value` to within half of its own last digit."""
    mantissa, _, exponent = text.partition("E")
    last_digit = 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
    return abs(float(text) - value) <= last_digit * 0.500001


@pytest.mark.parametrize("run", [*RUNS[:1], "silver", "four subranges"])
def test_the_printed_coefficients_reproduce_the_printed_table_and_pairs(run):
    (subject,) = [result(run)] if run in RUNS else results("long_stem", FOUR_SUBRANGES)
    text = text_of(rendered(subject).pdf)
    sets = list(printed_sets(text, len(subject.calibrations)))
    assert len(sets) == sum(len(each.certified) for each in subject.calibrations)
    for place, (subrange, r_tpw, coefficients, pairs) in enumerate(sets):
        typed = its90.Deviation(subrange, {name: float(v) for name, v in coefficients.items()})
        assert len(pairs) == 4
        found_k = typed.temperature(pairs[:, 0] / float(r_tpw))
        np.testing.assert_allclose(found_k, pairs[:, 1], rtol=0, atol=1e-5)
        if place < len(subject.calibrations[0].certified):  # the tables are the leading basis's
            t90_k, w, kelvin_per_w = printed_table(text, subrange)
            assert np.diff(t90_k).min() > 0 and np.diff(t90_k).max() == pytest.approx(1)
            np.testing.assert_allclose(typed.temperature(w), t90_k, rtol=0, atol=1e-5)
            rise = typed.ratio(t90_k + 1e-3) - typed.ratio(t90_k - 1e-3)
            np.testing.assert_allclose(kelvin_per_w, 2e-3 / rise, rtol=1e-5)


def workbook_rows(workbook, sheet):
    return [list(row) for row in workbook[sheet].iter_rows(values_only=True)]


def in_one_row(rows, *values):
    """Return whether some row holds all of `values`, to the 15 digits that a workbook keeps."""
    wanted = [pytest.approx(v, rel=1e-14, abs=0) if isinstance(v, float) else v for v in values]
    return any(all(value in row for value in wanted) for row in rows)


def point_cells(text, point, place, bases):
    """Return one basis's W from a point's row, and the cells after W, which bases may share."""
    kelvin = re.escape(f"{round(point['t90_k'], 4):.10g}")
    table = text[text.index("R(TPW) at") :]
    row = re.search(
        rf"(?:point|comparison|measured) {kelvin} {NUMBER} ((?:(?:{NUMBER}|—) )+)", table
    )
    cells = row[1].split()
    return cells[place], cells[bases:]


@pytest.mark.parametrize("form", ["pdf", "record"])
@pytest.mark.parametrize("run", RUNS)
def test_the_pdf_the_record_the_dcc_the_json_and_the_workbook_agree(run, form):
    subject = result(run)
    document = rendered(subject, letterhead=replace(LETTERHEAD, sections=frozenset()))
    text = text_of(getattr(document, form))
    (data,) = json.loads(document.result_json)["results"]
    dcc = dcc_numbers(document.dcc)
    workbook = openpyxl.load_workbook(io.BytesIO(results_workbook([subject])))
    summary, points, terms, checks = (
        workbook_rows(workbook, name) for name in ("Summary", "Points", "Coefficients", "Checks")
    )
    bases = len(data["calibrations"])
    sets, text = printed_sets(text, bases), text[re.search(r"\d Results", text).start() :]
    for place, calibration in enumerate(data["calibrations"]):
        basis, ohm = calibration["basis"], calibration["r_tpw_ohm"]
        assert dcc[basis, "R(TPW)"] == ohm
        where = "zero power" if basis == "zero-power" else rf"{NUMBER} mA"
        assert rounds_to(
            re.search(rf"R\(TPW\) at {where}\D*?(?:350\) )?({NUMBER}) Ω", text)[1], ohm
        )
        for point in calibration["points"]:
            name, w, u_mk = point["point"], point["w"], point["expanded_uncertainty_mk"]
            ratio, cells = point_cells(text, point, place, bases)
            assert rounds_to(ratio, w)
            assert in_one_row(points, name, w, u_mk)
            assert name == "TPW" or (dcc[basis, "W", name], dcc[basis, "T90", name]) == (
                w,
                point["t90_k"],
            )
            assert dcc.get((basis, "U", name)) == u_mk
            if u_mk is not None:
                for value in (u_mk, point["coverage_factor"], dcc.get((basis, "U(W)", name), u_mk)):
                    assert any(rounds_to(cell, value) for cell in cells if cell != "—")
        for fit in (fit for fit in calibration["fits"] if fit["certified"]):
            subrange, r_tpw, coefficients, _ = next(sets)
            assert subrange == fit["subrange"] and rounds_to(r_tpw, ohm)
            for name, value in fit["coefficients"].items():
                assert rounds_to(coefficients[name], value)
                assert dcc[basis, subrange, name] == value
                assert in_one_row(terms, subrange, name, value, ohm)
    heating_mk = data["self_heating_mk"]
    assert rounds_to(re.search(r"Self-heating at the TPW, at \S+ mA (\S+) mK", text)[1], heating_mk)
    assert dcc["heating"] == [heating_mk, data["zero_power_r_tpw_ohm"]]
    assert in_one_row(summary, heating_mk, data["zero_power_r_tpw_ohm"])
    measured = [check for check in data["checks"] if check["value"] is not None]
    required = [check for check in measured if check["clause"]]  # these runs have no lab's limits
    assert dcc["checks"] == [(check["id"], check["value"]) for check in required]
    in_table = iter(re.findall(NUMBER, text[re.search("(?i)conformity", text).start() :]))
    shown = measured if form == "record" else required
    for check in sorted(shown, key=lambda each: float(each["clause"].split(",")[0] or "inf")):
        assert in_one_row(checks, check["value"])
        assert any(rounds_to(each, check["value"]) for each in in_table), check


def test_r_tpw_has_its_uncertainty_in_ohms_unless_it_is_rounded_more_coarsely():
    subject = result("uncertainty")
    leading = subject.calibrations[0]
    u_ohm = leading.point("TPW").expanded_uncertainty_mk * 3.988528e-6 * leading.r_tpw_ohm
    assert rounds_to(re.search(r"zero power \S+ Ω \(U = (\S+) Ω", printed(subject))[1], u_ohm)
    coarse = replace(subject, reporting=replace(subject.reporting, figures={"TPW": 5}))
    assert not re.search(r"zero power \S+ Ω \(U", printed(coarse, wording="verification"))


def test_every_form_states_one_u_and_none_below_the_cmc():
    lab = Lab(cmc_mk={"all": 5.04})
    (subject,) = reduce_data((FOLDER / "uncertainty.csv").read_bytes(), "run.csv", lab).results
    text, leading = printed(subject), subject.calibrations[0]
    at_points = re.findall(r"point [\d.]+ [\d.]+ [\d.]+ [\d.]+ (\S+) (?:\S+E-\d+|—) 2", text)
    in_annex = re.findall(r"\d\.\d{8} \d+\.\d{3} (\S+)", text[text.index("W–T table") :])
    curve = CertifiedCurve(SubrangeCurve(leading.r_tpw_ohm, fit) for fit in leading.certified)
    source = Source(result=subject, calibration=leading, curve=curve)
    in_table = [row[-1] for row in table_of(source, lab, 100).printed()[1]]
    converted = [row[-1] for row in convert_values(source, [30]).printed()[1]]
    assert [set(each) for each in (at_points, in_annex, in_table, converted)] == [{"5.1"}] * 4


def test_the_table_has_no_u_below_the_water_points_though_the_curve_vanishes_there():
    subject = result("uncertainty")
    leading, text = subject.calibrations[0], text_of(rendered(subject).pdf)
    in_table = re.findall(r"\d\.\d{8} \d+\.\d{3} (\S+)", text[text.index("W–T table") :])
    assert rounds_to(min(in_table, key=float), leading.point("TPW").expanded_uncertainty_mk)
    assert rounds_to(in_table[-1], leading.point("Zn").expanded_uncertainty_mk)
    assert min(step.expanded_mk for step in leading.certified[0].uncertainty) < 0.01


def test_w_has_the_significant_figures_of_jjg_350_clause_26():
    text = printed(result("jjg350_comparison"))
    found = dict(re.findall(r"(\S+?)(?: K)?, by comparison [\d.]+ -[\d.]+ (0\.\d+)", text)[:7])
    figures = {point: len(w.lstrip("0.")) for point, w in found.items()}
    assert figures == {"e-H₂": 5, "17": 5, "20.3": 5, "Ne": 5, "O₂": 5, "Ar": 6, "Hg": 6}
    assert re.search(r"R\(TPW\) at 1 mA 2\d\.\d{4} Ω", text)


def test_each_reading_and_its_corrections_add_up_to_its_result():
    text = recorded(result("long_stem"))
    table = text[text.index("Result / Ω") : text.index("In the order measured")]
    rows = re.findall(r"(\d+\.\d{7}) ((?:(?:[-+]?\d+\.\d|—) ){4})(\d+\.\d{7})", table)
    assert len(rows) == 13
    for reading, terms, corrected in rows:
        total_ohm = sum(float(term) for term in terms.replace("—", "0").split()) * 1e-6
        assert float(reading) + total_ohm == pytest.approx(float(corrected), abs=3e-7)


def altered(subject, **changes):
    """Return the result with its leading basis's certified fits changed."""
    leading, *others = subject.calibrations
    fits = tuple(replace(fit, **changes) if fit.certified else fit for fit in leading.fits)
    return replace(subject, calibrations=(replace(leading, fits=fits), *others))


@pytest.mark.parametrize("fault", ["misses by 0.02 mK", "known to turn back", "turns back"])
def test_unsound_coefficients_stop_a_certificate_and_are_left_out_of_a_draft(fault):
    subject = result("uncertainty")
    sound = subject.calibrations[0].certified[0].coefficients
    changes, cause = {
        "misses by 0.02 mK": ({"coefficients": {**sound, "a": sound["a"] + 4.5e-8}}, "miss the W"),
        "known to turn back": ({"monotonic": False}, "turns back"),
        "turns back": ({"coefficients": {**sound, "b": 0.9}}, "turns back"),
    }[fault]
    with pytest.raises(SprtcalError, match=cause):
        rendered(altered(subject, **changes))
    draft = printed(altered(subject, **changes), kind="draft")
    assert "coefficients are left out" in draft and cause in draft
    assert "W–T table" not in draft


def test_a_w_that_is_off_its_own_curve_stops_a_certificate():
    subject = result("uncertainty")
    leading, other = subject.calibrations
    points = tuple(replace(p, w=p.w + 1e-7) if p.point == "Sn" else p for p in leading.points)
    with pytest.raises(SprtcalError, match=r"at Sn by 0\.02"):
        rendered(replace(subject, calibrations=(replace(leading, points=points), other)))


@pytest.mark.parametrize(
    ("value", "status", "shown"),
    [(1.2345, "pass", "1.2 mK"), (1.5004, "fail", "1.5004 mK"), (1.497, "pass", "1.497 mK")],
)
def test_rounding_never_puts_a_value_on_or_across_its_limit(value, status, shown):
    check = Check(id="self-heating", value=value, upper=1.5, unit="mK", status=status)
    blocks = checks_blocks(replace(result("jjg350_comparison"), checks=(check,)))
    (row,) = next(block for block in blocks if isinstance(block, Table)).rows
    assert [worded(cell, "en") for cell in row][1:] == ["≤ 1.5 mK", shown, status]


def test_an_uncertainty_has_two_figures_and_never_rounds_below_the_cmc():
    assert [uncertainty(u) for u in (0.124, 0.996, 12.5)] == ["0.12", "1.0", "12"]
    assert [uncertainty(u, at_least=True) for u in (0.124, 0.3, 0.1 + 0.2)] == [
        "0.13",
        "0.30",
        "0.30",
    ]


@pytest.mark.parametrize(
    ("check_id", "value", "lower", "upper", "share"),
    [
        ("self-heating", 0.6, None, 1.5, 0.4),
        ("previous", -3, -6, 6, 0.5),
        ("r-tpw", 25.75, 24, 26, 0.75),
        ("purity", 0.8441, None, 0.844235, None),
        ("insulation", 500, 70, None, None),
    ],
)
def test_the_share_of_a_limit(check_id, value, lower, upper, share):
    check = Check(id=check_id, value=value, lower=lower, upper=upper, status="pass")
    assert limit_share(check) == pytest.approx(share)


def test_the_screen_leads_with_the_verdict_and_shows_the_shares():
    _, verdict, table, *_ = result_blocks(result("jjg350_comparison", "fail"), "en")
    assert "does not meet" in worded(verdict.text, "en")
    assert "Limit used" in [worded(column.title, "en") for column in table.columns]
    assert table.flagged


def test_the_equations_are_those_of_the_scale():
    def equation(subrange, latex=False):
        return SubrangeCurve(25.0, calibrated.fit(subrange)).equation(latex=latex)

    assert equation(3) == "W − Wᵣ = a (W − 1) + b (W − 1)² + c1 (ln W)²"
    assert equation(4) == "W − Wᵣ = a (W − 1) + b (W − 1) ln W"
    assert equation(6).endswith("c (W − 1)³ + d (W − W(Al))²")
    assert equation(1).endswith("c4 (ln W)⁶ + c5 (ln W)⁷")
    assert equation(3, latex=True) == r"W - W_\mathrm{r} = a (W - 1) + b (W - 1)^2 + c_1 (\ln W)^2"
