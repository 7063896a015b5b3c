"""Records made under other rules than today's: checks that are gone or new, and files refused."""

from dataclasses import replace
from pathlib import Path

import pytest

from sprtcal.acceptance import revisions
from sprtcal.acceptance.checks import CHECKS
from sprtcal.errors import Location, input_error
from sprtcal.storage import result_json
from sprtcal.text import message
from sprtcal.workflow.issuing.certify import certify_run
from sprtcal.workflow.issuing.model import Request
from tests.simulate import Sprt
from tests.workflow.desk import REFERENCE, REVIEW, comparison, gallium_run, pdf_text


def certified_under(counter, otherwise):
    """Certify as a version would have whose rules and checks were `otherwise`."""
    reduced = counter.reduced()
    (result,), procedure = reduced.results, reduced.procedure
    then = replace(
        reduced,
        procedure=replace(procedure, rules=tuple(otherwise(procedure.rules))),
        results=(replace(result, checks=tuple(otherwise(result.checks))),),
    )
    return certify_run(then, Request())[0].document.number


def test_a_check_that_is_gone_is_shown_by_its_id_and_stops_nothing(counter):
    number = certified_under(
        counter,
        lambda own: (*own, *(replace(r, id="retired-check") for r in own if r.id == "purity")),
    )
    counter.run("audit", "replay")
    assert "retired-check" in counter.page(f"/records/document/working?number={number}").text
    counter.set("[certificate]\nchecks = true")
    preview = counter.amend_page(number, model="M")
    assert "retired-check" in pdf_text(preview.visitor.fetch(preview.link("Open the draft")))
    (new,) = counter.json("amend", number, "--set", "Model=M", "--reason", "A slip")["documents"]
    for name in ("pdf", "record"):
        assert "retired-check" in pdf_text(Path(new[name]).read_bytes())


def test_replay_adds_a_guard_that_the_stored_procedure_lacks(counter, monkeypatch):
    number = certified_under(counter, lambda own: (r for r in own if r.id != "plausibility"))
    counter.run("audit", "replay")
    objects = CHECKS["plausibility"]._replace(
        make=lambda _, rule: [rule.holds(2.5, "mK", upper=1.0, outside="repeat")]
    )
    monkeypatch.setitem(CHECKS, "plausibility", objects)
    monkeypatch.setattr(
        revisions, "CHANGES", [revisions.RuleChange(99, "first", ("plausibility",))]
    )
    said = counter.run("audit", "replay", status=1).stdout
    assert f"{number} S-1: The check plausibility ends otherwise now, at 2.5000 mK" in said
    assert ("revision 99" in said, "fault of the software" in said) == (True, False)


@pytest.mark.parametrize("explained", [True, False])
def test_a_file_that_is_now_refused_is_a_change_of_rules_or_else_a_fault(
    counter, monkeypatch, explained
):
    ended, valid = (counter.certify(gallium_run(Sprt(serial))).number for serial in "AB")
    counter.run("withdraw", ended, "--reason", "Sent in error")

    def refuse(*_):
        raise input_error(Location("run.csv"), message("issue.no_date"))

    monkeypatch.setattr("sprtcal.runs.reader.read_unfinished", refuse)
    change = revisions.RuleChange(99, "first", (revisions.READING if explained else "U(*",))
    monkeypatch.setattr(revisions, "CHANGES", [change])
    said = counter.run("audit", "replay", status=1).stdout
    assert f"{valid} B: It cannot be computed again" in said
    assert ("revision 99" in said) == explained
    assert (ended in said) == ("fault of the software" in said) == (not explained)


def test_a_submission_of_an_earlier_release_keeps_its_id_when_submitted_again(counter, monkeypatch):
    counter.set(REVIEW)
    today = result_json._result_data
    with monkeypatch.context() as patch:
        patch.setattr(
            result_json,
            "_result_data",
            lambda r: {k: v for k, v in today(r).items() if k != "rules"},
        )
        waits = counter.certify().submission
    (again,) = counter.json("certify", gallium_run())["documents"]
    assert (again["submission"], len(counter.entries())) == (waits, 1)
    page = counter.page("/").visitor.drop(gallium_run())
    assert page.root.xpath(f"//a[contains(@href, '/review/{waits}')]")
    counter.run("approve", waits, "--by", "Reviewer R")


@pytest.mark.parametrize(("maker", "warned"), [("Acme Co.", True), ("Other", False)])
def test_a_notice_counts_only_against_that_makers_reference(counter, maker, warned):
    failed = {"Date": "2026-01-05", "Manufacturer": "ACME co", "Appearance": "fail"}
    notice = counter.certify(gallium_run(REFERENCE, failed)).number
    typed = REFERENCE.as_reference(11, Manufacturer=maker, Basis="zero-power")
    typed.pop("b")
    rows = [",".join(map(str, row)) for row in (typed, typed.values(), ("S-1", "test"))]
    data = comparison().replace(
        b"Serial,Role\r\nREF,reference\r\nS-1,test", "\r\n".join(rows).encode()
    )
    assert (notice in counter.page("/").visitor.drop(data).follow("Preview").text) == warned
    assert (notice in counter.run("certify", data).stderr) == warned
