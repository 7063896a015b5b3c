"""What each kind of document says, read from the PDF."""

import datetime as dt
import re
from dataclasses import replace

import pytest

from sprtcal._version import VERSION
from sprtcal.acceptance.model import Result
from sprtcal.documents.issue import Replacement
from sprtcal.errors import SprtcalError
from sprtcal.lab.model import Letterhead
from tests.documents.certificate.samples import (
    LETTERHEAD,
    NUMBER,
    pages_of,
    printed,
    rendered,
    result,
    results,
    squeezed,
    with_details,
)


@pytest.mark.parametrize(
    ("verdict", "wording", "title", "title_zh"),
    [
        ("pass", "verification", "Verification Certificate", "检定证书"),
        ("fail", "verification", "Notice of Verification Result", "检定结果通知书"),
        ("pass", "calibration", "Calibration Certificate", "校准证书"),
        ("fail", "calibration", "Notice of Calibration Result", "校准结果通知书"),
    ],
)
def test_every_page_has_the_title_the_number_and_its_place(verdict, wording, title, title_zh):
    pages = pages_of(rendered(result("jjg350_comparison", verdict), "both", wording=wording).pdf)
    for place, page in enumerate(pages, start=1):
        for expected in (title, title_zh, NUMBER, "TF-12", f"Page {place} of {len(pages)}"):
            assert expected in page
        assert f"第{place}页共{len(pages)}页" in squeezed(page)
    assert ["以下空白" in page for page in pages] == [False] * (len(pages) - 1) + [True]


def test_only_a_verification_that_passed_has_a_last_day():
    assert "有效期至2028年03月01日" in squeezed(printed(result("jjg350_comparison"), "zh"))
    assert "有效期至2028" not in squeezed(printed(result("jjg350_comparison", "fail"), "zh"))


@pytest.mark.parametrize("verdict", ["pass", "fail", "incomplete"])
def test_a_calibration_has_no_word_of_verification_and_no_due_date(verdict):
    run = with_details(result("jjg350_comparison", verdict), interval_months=None)
    document = rendered(run, "both", wording="calibration")
    for text in (" ".join(pages_of(document.pdf)), document.dcc.decode()):
        assert "JJG 350" in text
        assert not re.search("检定|verif|valid until|interval|2028-03-01", text, re.IGNORECASE)


def test_a_calibration_states_an_interval_that_was_asked_for():
    text = printed(with_details(result("uncertainty"), interval_months=18))
    assert "Suggested interval 18 months" in text


def test_a_notice_names_the_failed_clauses_on_its_cover():
    failed = result("jjg350_comparison", "fail")
    cover = pages_of(rendered(failed).pdf)[0]
    named = set(re.findall(r"\(clause ([\d.]+)\)", cover))
    assert named == {check.clause for check in failed.checks if check.status == "fail"} != set()


def test_a_draft_is_marked_on_every_page_and_has_no_number():
    pages = pages_of(rendered(result("uncertainty"), kind="draft", number=NUMBER).pdf)
    assert all("DRAFT" in page and NUMBER not in page for page in pages)


@pytest.mark.parametrize(
    ("verdict", "kind"),
    [("fail", "certificate"), ("incomplete", "certificate"), ("pass", "notice")],
)
def test_a_numbered_document_must_suit_the_verdict(verdict, kind):
    with pytest.raises(SprtcalError, match=f"is '{verdict}'"):
        rendered(result("jjg350_comparison", verdict), kind=kind)


@pytest.mark.parametrize("language", ["en", "zh", "both"])
def test_a_draft_of_nothing_at_all_renders(language):
    empty = Result(serial="", procedure="ITS-90", verdict="incomplete")
    text = printed(empty, language, letterhead=Letterhead())
    assert "There are no results" in text or "无法给出结果" in text


def test_uncertainty_that_was_not_evaluated_is_said_so_and_not_printed():
    text = printed(result("long_stem"))
    assert "Uncertainty was not evaluated." in text
    assert "U / mK" not in text


def test_under_jjg_350_self_heating_is_not_applied_and_zero_power_is_an_extra():
    text = printed(result("jjg350_new_thermometer"))
    assert "Corrections applied: hydrostatic head. Not applied: self-heating," in text
    assert "R(TPW) at zero power (outside JJG 350)" in text
    assert "outside" not in printed(result("long_stem"))


def test_a_missing_depth_is_repeated():
    (shallow,) = results("uncertainty", (",18.0", ","))
    assert "No immersion depth is given at Zn" in printed(shallow)


def test_an_excluded_row_is_listed_with_its_reason():
    silver = result("silver")
    assert silver.exclusions
    assert all(row.reason in printed(silver) for row in silver.exclusions)


def test_an_accepted_check_is_a_departure_from_the_method():
    passed = result("uncertainty")
    doubted = replace(passed.checks[-1], status="repeat", accepted_reason="Agreed by telephone")
    text = printed(replace(passed, checks=(*passed.checks[:-1], doubted)))
    assert re.search("Departures from the method.*Agreed by telephone", text)
    assert "Apart from the departures stated" in text


def test_the_record_and_the_labs_own_words_are_printed():
    text = printed(
        with_details(result("uncertainty"), date_received=dt.date(2026, 2, 9), order_number="PO-7"),
        letterhead=replace(LETTERHEAD, statements=("Keep upright.",), table_step_k=100),
        replaces=Replacement(number="2026-0007", reason="Typo", changes=(("Model", "X1", "X2"),)),
        preceding_hash="ab12" * 16,
        approved_by="Reviewer R",
    )
    for expected in (
        "replaces No. 2026-0007. Reason: Typo",
        "Model X1 X2",
        "ab12" * 16,
        f"sprtcal {VERSION}",
        "Keep upright.",
        "Approved by Reviewer R",
        "Date received 2026-02-09",
        "Order No. PO-7",
        "simple acceptance",
    ):
        assert expected in text
