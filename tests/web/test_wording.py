import re
from pathlib import Path

import pytest

import sprtcal.web
from sprtcal.documents.layout.blocks import Column, Table
from sprtcal.web.blocks import cells
from sprtcal.web.wording import minus_signs, unbroken
from tests.text.test_catalogue import TOPICS, placeholders
from tests.web.test_standards import workbook
from tests.workflow.assurance.weeks import record_weeks, run_of
from tests.workflow.desk import AUTHORISED, REVIEW, gallium_run, jjg350_run

SOURCE = "".join(
    path.read_text(encoding="utf-8")
    for path in Path(sprtcal.web.__file__).parent.rglob("*")
    if path.suffix in (".html", ".py")
)


def test_every_sentence_that_a_template_names_exists():
    named = set(re.findall(r"""\bt\(["'](\w+)\.([\w-]+)["'](?! ~)""", SOURCE))
    assert len(named) > 100
    assert [key for key in named if key[1] not in TOPICS[key[0]]] == []


def test_a_reworded_error_stands_in_for_a_real_one():
    for key, sentences in TOPICS["web_causes"].items():
        topic, _, name = key.partition("-")
        assert placeholders(sentences["en"]) <= placeholders(TOPICS[topic][name]["en"]), key
        assert not re.search(r"--|sprtcal \w", sentences["en"] + sentences["zh"])


@pytest.mark.parametrize(
    ("accepted", "heading"),
    [("zh-CN,zh;q=0.9,en;q=0.8", "记录"), ("de,en;q=0.5,zh;q=0.1", "Records"), ("fr", "Records")],
)
def test_the_browsers_language_leads_until_one_is_chosen(visitor, accepted, heading):
    visitor.client.environ_base["HTTP_ACCEPT_LANGUAGE"] = accepted
    page = visitor.open("/records?q=abc")
    assert page.texts("//h1") == [heading]
    switched = page.follow("English" if heading == "记录" else "中文")
    assert switched.root.xpath("//*[@name='q']/@value") == ["abc"]
    assert visitor.open("/records").texts("//h1") == switched.texts("//h1") != [heading]


def test_decimal_points_line_up(visitor):
    table = Table([Column("x", "number")], [["1"], ["-25.125"], ["(3.5)"], ["—"]])
    with visitor.client.application.test_request_context():
        assert [cell.text + cell.pad for (cell,) in cells(table)] == [
            *("1.125", "-25.125", "(3.5)5", "—")
        ]


@pytest.mark.parametrize(
    ("settings", "said"), [(AUTHORISED, {"检定结果", "检定员"}), ("", {"校准结果", "校准员"})]
)
def test_a_result_is_worded_as_its_document_is(visitor, desk, settings, said):
    desk.set(f"{settings}\n{REVIEW}")
    result = visitor.drop(jjg350_run())
    submission = visitor.submit(jjg350_run()).follow("Review it")
    pages = [visitor.open(f"{page.address}?lang=zh") for page in (result, submission)]
    visitor.open("/?lang=en")
    working = submission.press("Approve", by="Head").follow("Checks and working")
    for page in (*pages, visitor.open(f"{working.address}&lang=zh")):
        assert set(page.texts("//h2 | //dt")) & {"检定结果", "检定员", "校准结果", "校准员"} == said


def test_an_english_documents_changes_are_named_in_the_readers_language(visitor):
    form = visitor.issue(gallium_run()).follow("Amend")
    preview = form.press("Preview", reason="Slip", customer="Verdict")
    page = visitor.open(f"{preview.address}?lang=zh")
    label = TOPICS["columns"]["customer"]["zh"]
    assert page.texts("//table/tbody/tr/*") == [label, "Example Ltd", "Verdict"]


def test_a_budgets_choices_are_listed_in_the_readers_language(visitor, desk):
    rows = [
        ["Point", "Component", "Value (mK)", "Distribution", "Shared", "Applies to"],
        ["all", "Bridge", 0.1, "rectangular", "no", "cells"],
        ["Ga", "Cell", 0.2, "normal", "yes", "Ga-1"],
    ]
    (desk.folder / "standards.xlsx").write_bytes(workbook({"Uncertainty": rows}))
    listed = visitor.open("/standards?lang=zh").root.xpath("//span[@class='pair']/text()")
    assert [text.strip() for text in listed] == [
        *("全部", "0.1 mK", "均匀", "否", "固定点法", "Ga", "0.2 mK", "正态", "是", "Ga-1")
    ]


def test_a_finding_has_one_kind_of_minus_sign(visitor, desk):
    record_weeks(desk)
    page = visitor.drop(run_of(12, {"Ga": -3.0}))
    found = page.texts("//ul[@class='findings']/li | //*[@id='part-1']/p[@class='item']")
    assert len(found) == 2
    assert all("Found −3." in text and " -" not in text for text in found)


def test_what_a_finding_quotes_keeps_its_hyphens():
    kept = "On 2026-06-08 K-1 in Bath -2 was recalled (“at -30 °C”), and '-5 mK' was typed."
    assert minus_signs(f"The cell's -1.5 mK, -1.2E-04. {kept}") == (
        f"The cell's −1.5 mK, −1.2E−04. {kept}"
    )


def test_a_figure_stays_with_its_unit_and_text_stays_text():
    assert unbroken("<b> at −29.987 °C, 2 Kinds 2026-06-08") == (
        '&lt;b&gt; at <span class="whole">−29.987 °C,</span> 2 Kinds '
        '<span class="whole">2026-06-08</span>'
    )
