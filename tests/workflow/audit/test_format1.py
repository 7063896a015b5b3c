"""Every later version must work in a lab folder of format 1."""

import json
import shutil
import zipfile

import pytest

from sprtcal.acceptance.model import Result
from sprtcal.acceptance.procedure import Procedure
from sprtcal.documents.records import from_data, to_data
from sprtcal.lab.folder import find_lab
from sprtcal.ledger import queries
from sprtcal.reduction.context import Earlier
from sprtcal.workflow import history, review
from sprtcal.workflow.amend import amend
from sprtcal.workflow.audit.replay import replay
from sprtcal.workflow.audit.verify import verify
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.records import record_of, reprint
from sprtcal.workflow.reduction import reduce_data
from sprtcal.workflow.stored import EARLIER, PROCEDURE, RESULT, ledger_of
from tests.simulate import T90, Sprt
from tests.workflow.audit.make_format1 import FOLDER
from tests.workflow.desk import comparison


@pytest.fixture
def lab(tmp_path):
    return find_lab(shutil.copytree(FOLDER, tmp_path / "lab"))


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
    assert [found.differences() for found in replay(lab)] == [[]] * 9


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
    ],
)
def test_reading_a_stored_file_loses_none_of_its_values(lab, name, key, kind):
    """The reader passes over a key that it does not know, so a renamed field would go unseen."""
    with ledger_of(lab) as ledger:
        files = [ledger.file(e, name) for e in queries.entries(ledger) if name in e.files]
    assert files
    for stored in (json.loads(data)[key] for data in set(files)):
        assert holds(to_data(from_data(kind, stored)), stored)


def test_work_goes_on_from_it(lab):
    (result,) = reduce_data(comparison("2027-03-02"), "run.csv", lab).results
    assert {change.certificate_number for change in result.changes} == {"F1-0003"}
    draft = amend(lab, "F1-0003", "Model", Request(by="B"), settings=[("Model", "M")]).document
    assert review.approve(lab, draft.submission, "Reviewer R").document.number == "F1-0006"
    assert verify(lab, FOLDER / "export.zip").faults == ()
