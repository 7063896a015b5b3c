"""Every later version must work in a lab of format 1: that of 0.1.0, and a fuller one."""

import json
import shutil
import zipfile
from typing import get_args

import pytest

from sprtcal.acceptance.model import Result
from sprtcal.acceptance.procedure import Procedure
from sprtcal.errors import Caution
from sprtcal.lab.folder import find_lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import FACTS, Event
from sprtcal.reduction.context import Earlier
from sprtcal.reduction.control.model import CheckValue, Track
from sprtcal.runs.certificates import OutsideCertificate
from sprtcal.runs.history import Edit
from sprtcal.storage.codec import from_data, to_data
from sprtcal.workflow.assurance.control import control_charts
from sprtcal.workflow.assurance.tracks import SUMMARY, VALUES
from sprtcal.workflow.audit.replay import replay
from sprtcal.workflow.audit.verify import verify
from sprtcal.workflow.issuing import review, traces
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.records import history
from sprtcal.workflow.records.distrust import RecallFacts
from sprtcal.workflow.records.document import record_of, reprint, stored_file
from sprtcal.workflow.records.stored import AMENDING, EARLIER, EDITS, PROCEDURE, RESULT, ledger_of
from sprtcal.workflow.reduction import reduce_data
from tests.simulate import RUNS, T90, Sprt
from tests.workflow.desk import amend, comparison

FOLDER = RUNS.parent / "format1"


@pytest.fixture
def lab(tmp_path):
    return find_lab(shutil.copytree(FOLDER, tmp_path / "lab"))


@pytest.fixture
def fuller(tmp_path):
    return find_lab(shutil.copytree(RUNS.parent / "format1b", tmp_path / "fuller"))


def entries_of(lab):
    with ledger_of(lab) as ledger:
        return list(queries.entries(ledger))


def test_it_opens_and_verifies(lab):
    found = verify(lab, FOLDER / "export.zip")
    assert (found.faults, found.entries) == ((), 11)
    statuses = [(entry.number, entry.status) for entry in history.documents(lab)]
    assert statuses == [
        ("F1-0001", "valid"),
        ("F1-0002", "replaced"),
        ("F1-0003", "valid"),
        ("F1-0004", "withdrawn"),
        ("F1-0005", "valid"),
    ]
    gallium = record_of(lab, "F1-0003").result.calibrations[0].point("Ga")
    assert gallium.w == pytest.approx(Sprt().w(T90["Ga"]), abs=2e-8)


def test_it_reprints_the_bytes_that_were_issued(lab):
    (pdf, _), _ = reprint(lab, "F1-0001")
    with zipfile.ZipFile(FOLDER / "export.zip") as bag:
        assert pdf.read_bytes() == bag.read("data/records/000001_F1-0001_REF/document.pdf")


def test_it_replays_to_a_microkelvin(lab):
    assert [found.findings for found in replay(lab)] == [()] * 9


def holds(now, then):
    """Return whether `now` has every value of `then`, though it may have further keys."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.parametrize(
    ("name", "key", "kind"),
    [
        (RESULT, "results", list[Result]),
        (PROCEDURE, "procedure", Procedure),
        (EARLIER, "earlier", Earlier),
        (EDITS, "edits", list[Edit]),
        (AMENDING, "warnings", list[Caution]),
        (FACTS, "facts", OutsideCertificate),
        (FACTS, "facts", RecallFacts),
        (VALUES, "values", list[CheckValue]),
        (SUMMARY, "tracks", list[Track]),
    ],
)
def test_reading_a_stored_file_loses_none_of_its_values(lab, fuller, name, key, kind):
    """The reader passes over a key that it does not know, so a renamed field would go unseen."""
    files = []
    for each in (lab, fuller):
        own = [e for e in entries_of(each) if (e.event == "recall") == (kind is RecallFacts)]
        with ledger_of(each) as ledger:
            files += [ledger.file(entry, name) for entry in own if name in entry.files]
    assert files
    for stored in (json.loads(data)[key] for data in set(files)):
        assert holds(to_data(from_data(kind, stored)), stored)


def test_work_goes_on_from_it(lab):
    (result,) = reduce_data(comparison("2027-03-02"), "run.csv", lab).results
    assert {change.certificate_number for change in result.changes} == {"F1-0003"}
    draft = amend(lab, "F1-0003", "Model", Request(by="B"), settings=[("Model", "M")]).document
    assert review.approve(lab, draft.submission, "Reviewer R").document.number == "F1-0006"
    assert verify(lab, FOLDER / "export.zip").faults == ()


def test_the_two_labs_hold_every_event_and_each_json_file_states_its_format(lab, fuller):
    entries = entries_of(fuller)
    assert {entry.event for entry in (*entries_of(lab), *entries)} == set(get_args(Event))
    with ledger_of(fuller) as ledger:
        files = [
            ledger.file(e, name) for e in entries for name in e.files if name.endswith(".json")
        ]
    files += [path.read_bytes() for path in traces.paths(fuller)]
    assert {json.loads(data)["format"] for data in files} == {1}


def test_the_fuller_lab_verifies_and_replays(fuller):
    found = verify(fuller)
    assert (found.faults, found.entries, len(traces.paths(fuller))) == ((), 22, 5)
    assert [each.findings for each in replay(fuller)] == [()] * 9


def test_its_imports_charts_recalls_edits_and_layouts_are_read(fuller):
    found = history.overview(fuller)
    assert [(each.records, each.withdrawn) for each in found.imports] == [(2, 0), (1, 1), (1, 0)]
    assert [each.name for each in found.barred] == ["Zn-9"]
    (gallium,) = control_charts(fuller, "Ga")
    assert [row.imported for row in gallium.rows] == [True, False]
    assert [reason for _, reason in gallium.reasons] == ["Annealed"]
    record = record_of(fuller, "F1B-0002")
    assert [(edit.old, edit.new) for edit in record.edits] == [("2026-02-03", "2026-03-02")]
    assert "standard-cleared" in {warning.id for warning in record.warnings}
    assert b"2026-02-03" in stored_file(fuller, "F1B-0002", "original")[1]
    (pdf, _, own), _ = reprint(fuller, "F1B-0001")
    assert pdf.read_bytes() != own.read_bytes() == stored_file(fuller, "F1B-0001", "record")[1]
    assert fuller.log_layouts["Bridge 1"].serials() == {"2": "REF"}


def test_what_waits_in_it_is_approved(fuller):
    amendment, offer, small_job, prt = review.submissions(fuller)
    assert (small_job.entry.points_only, prt.entry.serial) == (True, "P1")
    for waiting, warned in ((amendment, "correction-kept"), (offer, "rejected-before")):
        assert warned in {warning.id for warning in review.brief(fuller, waiting.id).warnings}
    outcomes = [review.approve(fuller, each.id, "Reviewer R") for each in (amendment, offer)]
    assert [each.document.number for each in outcomes] == ["F1B-0003", "F1B-0004"]
    assert outcomes[0].result.details.customer == "Example plc"
