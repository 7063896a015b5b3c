import shutil

import pytest

from sprtcal.workflow.issuing import review
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.records.document import withdraw
from tests.simulate import Sprt, run_csv
from tests.workflow.desk import DETAILS, REVIEW, Desk, amend, gallium_run


@pytest.fixture(scope="session")
def busy_folder(tmp_path_factory):
    """Entries: 1 and 2 from one run, 3 amends 1, 4 withdraws 2, 5 submits, and 6 approves."""
    desk = Desk(tmp_path_factory.mktemp("busy"))
    both = run_csv(Sprt("=1+1").cells("Ga") + Sprt("../x").cells("Ga"), DETAILS)
    first, second = (outcome.document.number for outcome in desk.outcomes(both))
    amend(desk.lab, first, "@slip", Request(), settings=[("Customer", "=HYPERLINK(1)")])
    withdraw(desk.lab, second, "Bad cell \U0001f9ea")
    desk.set(REVIEW)
    draft = desk.certify(gallium_run(Sprt("铂 100%0A"), {"Date": "2026-05-01"}))
    review.approve(desk.lab, draft.submission, "Reviewer R")
    return desk.folder


@pytest.fixture
def desk(busy_folder, tmp_path):
    return Desk(shutil.copytree(busy_folder, tmp_path / "lab"))
