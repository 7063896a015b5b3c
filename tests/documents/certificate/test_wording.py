"""What each kind of document says, read from the PDF."""

import datetime as dt
import hashlib
import re
from dataclasses import replace

import pytest

from sprtcal._version import VERSION
from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.issue import Replacement
from sprtcal.documents.certificate.sections.checks import checks_blocks
from sprtcal.errors import SprtcalError
from sprtcal.lab.model import Letterhead
from sprtcal.reduction.model import UsedStandard
from tests.documents.certificate.samples import (
    LETTERHEAD,
    NUMBER,
    pages_of,
    printed,
    recorded,
    rendered,
    result,
    results,
    squeezed,
    text_of,
    with_details,
)
from tests.documents.unusual import unusual_results
from tests.simulate import reduced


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
    subject = result("jjg350_comparison", verdict)
    pages = pages_of(rendered(subject, "both", wording=wording).pdf)
    for place, page in enumerate(pages, start=1):
        for expected in (title, title_zh, NUMBER, "TF-12", f"Page {place} of {len(pages)}"):
            assert expected in page
        assert subject.serial in page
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
        assert "参照 JJG 350-1994《标准套管铂电阻温度计》" in text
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


def test_any_result_has_a_draft_with_its_serial_and_r_tpw():
    for subject in unusual_results():
        text = printed(subject, kind="draft")
        assert f"Serial No. {subject.serial}" in text
        assert all(f"{each.r_tpw_ohm:.6f} Ω" in text for each in subject.calibrations)


def test_uncertainty_that_was_not_evaluated_is_said_so_and_not_printed():
    text = printed(result("long_stem"))
    assert "Uncertainty was not evaluated." in text
    assert "U / mK" not in text


def test_under_jjg_350_self_heating_is_not_applied_and_zero_power_is_an_extra():
    text = printed(result("jjg350_new_thermometer"))
    assert "Corrections applied: hydrostatic head (at TPW). Not applied: self-heating," in text
    assert "R(TPW) at zero power (not part of JJG 350)" in text
    assert "not part of" not in printed(result("long_stem"))


@pytest.mark.parametrize(
    ("numbers", "statement"),
    [
        (("C-1", "C-2"), "traceable to the ITS-90 through the standards listed. Standard"),
        (("C-1", ""), "No certificate was recorded for Cell 2."),
        (("", ""), "no statement of traceability"),
    ],
)
def test_traceability_is_claimed_only_as_far_as_it_is_recorded(numbers, statement):
    cells = tuple(
        UsedStandard(name=f"Cell {count}", kind="cell", certificate_number=number)
        for count, number in enumerate(numbers, start=1)
    )
    assert statement in printed(replace(result("uncertainty"), standards=cells))


def test_the_checks_stand_in_the_order_of_their_clauses():
    _, _, table, legend = checks_blocks(result("jjg350_comparison"))
    clauses = list(dict.fromkeys(row[0] for row in table.rows))
    assert clauses[:9] == ["1, 2", "1.1", "3.1", "3.2", "4", "5.1", "5.2", "6.1", "6.2"]
    assert clauses[-1] == ""
    assert "not requirements of JJG 350" in legend.text.text("en")


def test_a_finished_w_is_not_passed_off_as_a_reading():
    rows = [{"Point": "Sn", "W": 1.8926}, {"Point": "Zn", "W": 2.5686}]
    text = recorded(reduced(rows, {"Serial": "W-1", "R(TPW) (ohm)": 25.5}), kind="draft")
    assert "W as supplied Sn 505.0780 1.8926 Zn 692.6770 2.5686" in text
    assert "Reading / Ω" not in text


def test_a_notice_does_not_offer_its_coefficients_for_use():
    assert "for information only" in printed(result("jjg350_comparison", "fail"))
    assert "for information only" not in printed(result("jjg350_comparison"))


@pytest.mark.parametrize("language", ["en", "zh", "both"])
def test_a_hash_stands_on_one_line(language):
    digest = hashlib.sha256(b"run").hexdigest()
    document = rendered(result("uncertainty"), language, preceding_hash=digest)
    assert digest in text_of(document.record)
    assert digest[:16] in text_of(document.pdf) and digest[:17] not in text_of(document.pdf)


def test_a_missing_depth_is_repeated():
    (shallow,) = results("uncertainty", (",18.0", ","))
    assert "No immersion depth is given at Zn" in printed(shallow)


def test_an_excluded_row_is_listed_with_its_reason():
    silver = result("silver")
    assert silver.exclusions
    assert all(row.reason in recorded(silver) for row in silver.exclusions)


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
        "ab12" * 4,
        f"sprtcal {VERSION}",
        "Keep upright.",
        "Approved by Reviewer R",
        "Date received 2026-02-09",
        "Order No. PO-7",
        "simple acceptance",
    ):
        assert expected in text
