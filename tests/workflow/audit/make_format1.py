"""Write the simulated lab that stands for format 1: `python -m tests.workflow.audit.make_format1`.

Once a release has written this format, never run it again: later versions must read these files.
"""

import shutil
import tempfile
from pathlib import Path
from unittest.mock import patch

from sprtcal.ledger.queries import Selection
from sprtcal.workflow import review
from sprtcal.workflow.amend import amend
from sprtcal.workflow.audit.export import export
from sprtcal.workflow.certify import certify
from sprtcal.workflow.issuing import transaction
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.labs import make_lab
from sprtcal.workflow.records import withdraw
from tests.simulate import RUNS, SAMPLES, Sprt
from tests.workflow.desk import REFERENCE, Desk, comparison, gallium_run, jjg350_run

FOLDER = RUNS.parent / "format1"
BUDGET = [{"Point": point, "Component": "Cell", "Value": 0.1} for point in ("TPW", "Ga")]


def fill(folder):
    desk = Desk(folder)
    settings = folder / "lab.toml"
    settings.unlink()
    make_lab(folder, "Simulated lab")
    text = settings.read_text(encoding="utf-8").replace("{year}-{count:04d}", "F1-{count:04d}")
    settings.write_text(text, encoding="utf-8")
    desk.certify(gallium_run(REFERENCE, {"Date": "2025-06-01"}, Uncertainty=BUDGET))
    desk.outcomes(gallium_run(Sprt("K-1"), {"Serial": "K-1", "Role": "check"}))
    desk.certify(comparison())
    amend(desk.lab, "F1-0002", "Moved", Request(), settings=[("Customer address", "1 New Street")])
    settings.write_text(text.replace("review = false", "review = true"), encoding="utf-8")
    review.approve(desk.lab, desk.certify(jjg350_run()).submission, "Reviewer R")
    withdraw(desk.lab, "F1-0004", "Bad cell")
    review.reject(
        desk.lab, desk.certify(gallium_run(Sprt("S-2"))).submission, "Reviewer R", "Short"
    )
    (notice,) = certify(SAMPLES / "jjg350_fail.xlsx", folder, language="zh")
    review.approve(desk.lab, notice.submission, "Reviewer R")
    export(desk.lab, folder / "export.zip", Selection(number="F1-0001"))


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as scratch,
        patch.object(transaction, "_login", lambda: "technician"),
        patch("platform.node", lambda: "lab-computer"),
    ):
        fill(Path(scratch))
        FOLDER.mkdir(exist_ok=True)
        for name in ("lab.toml", "standards.xlsx", "ledger.sqlite", "export.zip"):
            shutil.copy(Path(scratch) / name, FOLDER)
