"""What a signatory looks for in a certificate, and a checker in its record."""

import re
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

import pytest

from sprtcal.documents.certificate.record.readings import readings_blocks
from sprtcal.documents.certificate.sections.arrival import quoted
from sprtcal.documents.certificate.sections.checks import conformity_statement
from sprtcal.documents.layout.blocks import Column, Heading, Listing, Paragraph, Table
from sprtcal.documents.layout.pdf.flow import add_blocks
from sprtcal.documents.layout.pdf.pages import Pager, Strip
from sprtcal.documents.layout.pdf.table_strips import table_strips
from sprtcal.documents.layout.shapes import Label
from sprtcal.documents.layout.wording import Phrase
from sprtcal.lab.model import Lab
from sprtcal.workflow.reduction import reduce, reduce_data, reduce_file
from tests.documents.certificate.samples import (
    LETTERHEAD,
    pages_of,
    printed,
    recorded,
    rendered,
    result,
    text_of,
)
from tests.reduction.prt import runs as prts
from tests.simulate import SAMPLES, T90, Sprt, reduced, slope

SPRT, POINTS = Sprt(), ("Al", "Zn", "Sn", "In", "Ga", "Hg", "Ar")
SHORT = replace(LETTERHEAD, sections=frozenset())
DCC = "{https://ptb.de/dcc}"


@cache
def argon_to_aluminium(rule="simple", left_mk=0.56):
    """A thermometer that arrived 9.4 mK from its last certificate, against a limit of 5 mK."""
    ohm_per_mk = 25.5 * slope(273.16) / 1000
    then_ohm = 25.5 - left_mk * ohm_per_mk
    rows = Sprt(r_tpw_ohm=then_ohm + 9.4 * ohm_per_mk).in_cell("TPW", Stage="as received")
    rows = [row | {"Cell": f"{row['Point']} cell"} for row in rows + SPRT.cells(*POINTS)]
    run = {"Date": "2026-03-02", "Annealing temperature": 665, "Annealing time": 4}
    previous = [{"Point": point, "Value": SPRT.w(T90[point])} for point in POINTS]
    return reduced(
        rows,
        run | {"Decision rule": rule, "Remarks": "Simulated data"},
        lab=Lab(limits={"previous_mk": 5.0}),
        Previous=[*previous, {"Point": "TPW", "Value": then_ohm}],
        Uncertainty=[
            {"Point": "all", "Component": "Cell", "Value (mK)": 0.4, "Distribution": "rectangular"}
        ],
    )


@pytest.mark.parametrize("language", ["en", "zh", "both"])
def test_argon_to_aluminium_takes_four_pages_before_the_table(language):
    assert len(pages_of(rendered(argon_to_aluminium(), language, letterhead=SHORT).pdf)) <= 4


def test_an_excess_on_arrival_stands_on_the_first_page_of_results():
    document = rendered(argon_to_aluminium(), letterhead=SHORT)
    page = next(page for page in pages_of(document.pdf) if "R(TPW) at zero power" in page)
    assert re.search(r"TPW 25\.500\d+ Ω 25\.500000 Ω \+9\.40 \+0\.56 ±5 exceeded as rec", page)
    assert "beyond the limit of ±5 mK" in page and b"beyond the limit" in document.dcc
    assert "Annealing 665 °C, 4 h" in " ".join(pages_of(document.pdf))


def test_the_certificate_has_the_corrections_and_depths_but_no_working_papers():
    text = printed(argon_to_aluminium(), preceding_hash="0" * 64)
    assert "hydrostatic head" in text and "Immersion depths: TPW 20 cm, Al 20 cm" in text
    assert not any(words in text for words in ("Plausibility", "Points measured", "0" * 16, "µΩ"))
    assert "Method Fixed-point method" in text and "Zn freezing point" in text


def test_the_record_has_a_customary_budget_for_each_point_and_every_warning():
    subject = argon_to_aluminium()
    text = recorded(subject)
    assert text.count("Distribution Divisor Sensitivity") >= len(POINTS) + 1
    assert "Cell Zn B 0.4 mK rectangular √3 1 0.2309 ∞" in text
    assert subject.warnings and "Plausibility" in text
    assert all(warning.message[:40] in text for warning in subject.warnings)


def test_a_bath_is_no_freezing_point():
    rows = [*SPRT.in_cell("TPW"), *SPRT.typed("Zn", 692.5), *SPRT.typed("Sn"), *SPRT.in_cell("TPW")]
    text = printed(reduced(rows))
    assert "Method Comparison method" in text and "freezing" not in text


def test_a_calibration_prints_r_tpw_and_w_to_the_last_digit_of_u_and_a_verification_by_clause_26():
    subject = reduce_file(SAMPLES / "jjg350_pass.xlsx").results[0]
    text = printed(subject, wording="calibration")
    ohm, u_ohm = re.search(r"at 1 mA \d+\.(\d+) Ω \(U = 0\.(\d+) Ω", text).groups()
    assert len(ohm) >= len(u_ohm)
    rows = re.findall(r"comparison \S+ \S+ 0\.(\d+) \S+ \S+ \d\.\dE-(\d+)", text)
    assert len(rows) == 7 and all(len(w) >= int(exponent) + 1 for w, exponent in rows)
    assert re.search(r"at 1 mA \d\d\.\d{4} Ω", printed(subject))


def test_the_instrument_is_named_by_the_run_or_else_by_the_procedure():
    assert "计量器具名称 标准套管铂电阻温度计" in printed(result("jjg350_comparison"), "zh")
    named = rendered(reduced(SPRT.cells("Ga"), {"Instrument": "HTSPRT, 0.25 ohm"}))
    assert "Instrument HTSPRT, 0.25 ohm" in pages_of(named.pdf)[0] and b"HTSPRT" in named.dcc


def test_minus_signs_are_true_ones_and_typed_hyphens_stay():
    subject = argon_to_aluminium()
    document = rendered(
        replace(subject, serial="A -1E-05"),
        letterhead=replace(LETTERHEAD, table_unit="C", table_step_k=50),
    )
    for pdf in (document.pdf, document.record):
        text = " ".join(pages_of(pdf))
        assert "−189.3442" in text and "A -1E-05" in text
        assert not re.search(r"[ (E]-\d", text.replace("A -1E-05", ""))


def test_the_dcc_has_a_condition_each_for_temperature_and_humidity():
    root = ElementTree.fromstring(rendered(result("long_stem")).dcc)
    conditions = root.find(f".//{DCC}influenceConditions")
    found = {c.get("refType"): float(c.findtext(".//{https://ptb.de/si}value")) for c in conditions}
    assert found == pytest.approx({"basic_temperature": 294.45, "basic_humidityRelative": 0.45})


@pytest.mark.parametrize(
    ("rule", "left_mk", "words", "conformity"),
    [
        ("none", 6.0, "no statement of conformity.*\\+6.00 mK reported Outside the limit", None),
        ("simple", 6.0, "does not meet.*simple acceptance", "fail"),
        ("guarded", 4.9, "does not meet.*guarded acceptance.*Found U Outcome", "fail"),
        ("four-state", 4.9, "Conclusion Conditional pass.*conditionally meets", "conditionalPass"),
        ("four-state", 5.1, "Conclusion Conditional fail.*conditionally fails", "conditionalFail"),
    ],
)
def test_each_decision_rule_is_stated_and_a_calibration_keeps_its_table(
    rule, left_mk, words, conformity
):
    subject = argon_to_aluminium(rule, left_mk)
    text, root = printed(subject), ElementTree.fromstring(rendered(subject, letterhead=SHORT).dcc)
    assert re.search(words, text) and "W–T table" in text
    assert root.findtext(f".//{DCC}statement/{DCC}conformity") == conformity


@pytest.mark.parametrize("kind", ["paragraphs", "table", "listing"])
def test_however_much_there_is_no_page_is_left_nearly_empty_and_nothing_is_lost(kind):
    for count in range(31, 130, 3):
        cells = [[f"{n}.5"] for n in range(count * (20 if kind == "listing" else 1))]
        blocks = {
            "paragraphs": [Paragraph(text) for (text,) in cells],
            "table": [Table([Column("Title")], cells)],
            "listing": [Listing(["Title"], cells)],
        }[kind]
        pager = Pager(700)
        add_blocks(pager, blocks, 480, "en")
        pager.finish(Strip(0))
        pages = pager.pages()
        filled = [max(top + strip.height for top, strip in page) for page in pages]
        assert max(filled) <= 703 and (len(pages) == 1 or min(filled) > 0.45 * 700), (count, filled)
        shapes = (shape for page in pages for _, strip in page for shape in strip.shapes)
        texts = [s.text for s in shapes if isinstance(s, Label) and s.text.endswith(".5")]
        assert texts == [text for (text,) in cells]


def worn_prt(stage="as received"):
    """A class A probe that read 0.2 K high at 0 °C when it came, and 0.02 K high when it left."""
    rows = [(0, 0.2, stage), (100, 0.3, stage), *((t, 0.02, "") for t in (0, 50, 100, 150))]
    readings = "".join(
        f"{t},{current},{prts.ohm(t + high_k + 0.004 * current**2)!r},{name}\n"
        for t, high_k, name in rows
        for current in (1, 2)
    )
    return prts.result(
        "Run\nProcedure,PRT\nSerial,P1\nClass,A\nBasis,zero-power\n\n"
        f"Readings\nTemperature (°C),Current (mA),Resistance (Ω),Stage\n{readings}\n"
        "Previous\nPoint,Value\n0 °C,100.0\n\n"
        "Uncertainty\nPoint,Component,Value,Distribution,k\n"
        "all,Bath,4 mK,rectangular,\nall,Readout,10 ppm,normal,2\n"
    )


def test_a_prt_that_arrived_outside_its_class_is_said_to_have():
    subject = worn_prt()
    document = rendered(subject, letterhead=SHORT)
    page = next(page for page in pages_of(document.pdf) if "Nominal resistance" in page)
    assert "0.0000 100.0782 100.0078 −180.0 +200.0 +0.2000 +0.0200 ±0.1500 exceeded" in page
    assert "+0.3000 +0.0200 ±0.3500" in page and page.count("exceeded") == 1
    sentence = "As received, the error at 0.000 °C was +200.00 mK, outside the tolerance of ±150 mK"
    assert sentence in page and sentence in document.dcc.decode()
    assert subject.verdict == "pass" and "as-received" in prts.warned(subject)
    assert b"sprtcal_asReceived" in document.dcc and b"sprtcal_changes" in document.dcc
    assert "first stage measured" not in page and "hydrostatic" not in text_of(document.pdf)


def test_a_first_stage_of_another_name_is_not_passed_off_as_the_arrival():
    rows = SPRT.in_cell("TPW", Stage="anneal 1") + SPRT.cells("Ga")
    for subject in (reduced(rows), worn_prt("anneal 1")):
        assert "those of the first stage measured, 'anneal 1'" in printed(subject)


def test_a_prts_record_has_its_budget_as_typed_and_its_self_heating():
    text = recorded(worn_prt())
    assert "B 4 mK rectangular √3 1 2.3094" in text
    assert "B 10 ppm normal 2 0.2559 mK/ppm 1.2794" in text  # 100.008 Ω / 0.39083 Ω/K
    assert re.search(r"as received 273\.1500 1 100\.0797\d+ -1563 100\.078164?", text)  # 4 mK


def test_the_record_has_the_working_of_a_reading_as_received():
    # 0.8 mK and 0.73 mK/m · 0.2 m, at 0.10171 Ω/K
    assert re.search(
        r"TPW as received 273\.1600 1 \S+ -81\.4 \+14\.8 ", recorded(argon_to_aluminium())
    )


def test_the_record_has_a_references_water_points_and_its_whole_uncertainty():
    subject = reduce_file(SAMPLES / "jjg350_pass.xlsx").results[0]
    text = recorded(subject)
    assert all(ohm in text for ohm in ("25.4996457", "25.4997528", "25.4106397"))
    assert "REF-1 Ar B 0.6 mK normal 1 0.5 0.3000" in text  # 1.2 mK at k = 2; a mean of two


@pytest.mark.parametrize("filling", range(560, 700, 20))
def test_every_page_that_begins_with_a_table_says_what_it_is(filling):
    table = Table([Column("Title")], [[str(n)] for n in range(60)])
    pager = Pager(700)
    pager.add([Strip(filling)])
    add_blocks(pager, [Heading("Zn"), table, Paragraph("Note", "note"), table], 480, "en")
    pager.finish(Strip(0))
    for page in pager.pages()[1:]:
        texts = [s.text for _, strip in page for s in strip.shapes if isinstance(s, Label)]
        assert texts[0] in ("Zn", "Zn (continued)") and texts[1] == "Title"
        assert sum(text.startswith("Zn") for text in texts) == 1


def test_a_certificate_of_one_basis_has_no_value_of_the_other():
    asked = frozenset({"budgets", "corrections"})
    subject, letterhead = argon_to_aluminium(), replace(SHORT, basis="at-current", sections=asked)
    text = printed(subject, letterhead=letterhead).partition("At each stage")[0]
    assert re.search(r"TPW \+9\.40 \+0\.56 ±5 exceeded", text) and "25.500081 Ω" in text
    assert not any(words in text for words in ("25.500000", "Zero-power", "2.56866631"))


def test_a_limit_of_the_labs_own_is_not_failed_in_the_name_of_a_standard():
    dented = prts.result(prts.typed((0, 50, 100, 150), run="Class,A\nAppearance,fail\n"))
    for subject in (argon_to_aluminium("simple", 6.0), dented):
        assert "does not meet the requirements of the laboratory" in printed(subject)
    assert "requirements of JJG 350. Failed" in printed(result("jjg350_comparison", "fail"))


def test_conformity_says_first_that_it_is_as_left_and_that_one_change_speaks_for_all():
    text = text_of(rendered(argon_to_aluminium(), letterhead=SHORT).pdf)
    assert re.search(r"as left\. As received it was outside its limit[^.]*\. Clause Item", text)
    assert "±5 mK +0.56 mK pass The worst of 8 points" in text


def test_an_excess_that_remains_is_not_laid_to_the_arrival_alone():
    text = text_of(rendered(argon_to_aluminium(left_mk=7.0), letterhead=SHORT).pdf)
    assert "+9.40 +7.00 ±5 exceeded" in text and "exceeded as received" not in text


@pytest.mark.parametrize(
    ("point", "value", "expected"),
    [
        ("TPW", 25.5124, "25.5124 Ω"),  # as typed from a certificate with four decimals
        ("TPW", 25.5000000312, "25.500000 Ω"),  # from the ledger
        ("Ga", 1.118120002, "1.11812000"),
    ],
)
def test_an_earlier_value_keeps_the_zeros_that_are_digits(point, value, expected):
    assert quoted(point, value) == expected


def test_a_regulations_fixed_slope_is_stated_and_the_record_lists_the_changes_once():
    (capsule,) = reduce(SAMPLES / "jjg350_pass.xlsx")
    text = recorded(capsule)
    assert "stated in mK at 0.1 Ω/K" in text and "pass At e-H₂" in text
    assert text.count("Previous W or R") == 1
    assert "Ω/K" not in recorded(argon_to_aluminium())


def test_a_prts_record_speaks_of_no_water_point_and_has_true_minus_signs():
    probe = reduce(SAMPLES / "pt100_batch.csv")[0]
    text = " ".join(pages_of(rendered(probe, letterhead=SHORT).record))
    assert "water point" not in text and "Corrections not applied: self-heating." in text
    assert "−30 °C" in text and "-30 °C" not in text
    assert "IEC 60751 A 级各项要求" in conformity_statement(probe).zh


def test_two_languages_stand_one_above_the_other_where_a_pair_would_wrap():
    def labels(width):
        table = Table([Column("x")] * 3, [[Phrase("rectangular", "均匀")] * 3])
        shapes = table_strips(table, width, "both")[-1].shapes
        return {shape.text for shape in shapes if isinstance(shape, Label)}

    assert labels(400) == {"均匀 / rectangular"}
    assert labels(180) == {"均匀", "rectangular"}


def test_the_record_keeps_the_last_zero_of_a_typed_reading():
    rows = [("TPW", "25.5001"), ("Ga", "28.5120"), ("TPW", "25.5000")]
    data = "Point,Resistance (ohm)\n" + "".join(f"{point},{ohm}\n" for point, ohm in rows)
    (found,) = reduce_data(data.encode(), "run.csv", Lab()).results
    blocks = readings_blocks(found, found.measurements, "en")
    table = [block for block in blocks if isinstance(block, Table)][1]
    assert [row[-1] for row in table.rows] == [ohm for _, ohm in rows]
