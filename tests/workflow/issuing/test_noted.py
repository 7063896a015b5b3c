"""Events that take no number fit a ledger of the first format as it is."""

import datetime as dt
import shutil
from dataclasses import dataclass

from sprtcal.lab.folder import find_lab
from sprtcal.ledger import queries
from sprtcal.workflow.audit.export import export
from sprtcal.workflow.audit.replay import replay
from sprtcal.workflow.audit.verify import verify
from sprtcal.workflow.issuing.transaction import noted, sequel, transaction
from sprtcal.workflow.records.stored import facts_of, ledger_of
from tests.workflow.audit.test_format1 import FOLDER


@dataclass(frozen=True)
class Facts:
    day: dt.date
    point: str


def test_a_released_lab_takes_new_events_and_keeps_its_hashes(tmp_path):
    lab, facts = find_lab(shutil.copytree(FOLDER, tmp_path / "lab")), Facts(dt.date.min, "锌")
    with ledger_of(lab) as ledger:
        before = [entry.hash for entry in queries.entries(ledger)]
        with transaction(lab, ledger):
            baseline = noted(ledger, "baseline", "CHK", reason="New cell", facts=facts)
            wrong, _ = (noted(ledger, "import", "OLD", kind="certificate") for _ in "12")
            ledger.append(sequel(wrong, "withdraw", "A", "Wrong table"))
        assert facts_of(ledger, baseline, Facts) == facts
        assert [e.status for e in queries.of_events(ledger, "import")] == ["withdrawn", "valid"]
        assert [entry.hash for entry in queries.entries(ledger)][: len(before)] == before
    assert verify(lab, FOLDER / "export.zip").faults == ()
    assert len(list(replay(lab))) == 9
    assert export(lab, tmp_path / "all.zip").entries == len(before) + 4
