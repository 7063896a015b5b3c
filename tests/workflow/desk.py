"""A lab folder to work in, and short simulated runs to certify there."""

import io
import sqlite3
from contextlib import closing, suppress

from pypdf import PdfReader

from sprtcal.lab.folder import find_lab
from sprtcal.ledger import queries
from sprtcal.workflow.issuing.amend import proposed
from sprtcal.workflow.issuing.certify import certify_run
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.records.stored import ledger_of
from sprtcal.workflow.reduction import reduce_data
from tests.simulate import RUNS, T90, Sprt, run_csv

DETAILS = {"Date": "2026-03-02", "Operator": "Technician A", "Customer": "Example Ltd"}
REFERENCE = Sprt("REF", 25.4, a=-1.2e-4)
AUTHORISED = 'authorisation_number = "A-1"'
REVIEW = "[require]\nreview = true"


def gallium_run(sprt=None, details=None, **blocks):
    """Return the shortest run that passes. A detail given as `None` is left out."""
    given = {label: v for label, v in (DETAILS | (details or {})).items() if v is not None}
    return run_csv((sprt or Sprt()).cells("Ga"), given, **blocks)


def comparison(date="2026-03-02"):
    """S-1 beside REF in a bath 0.1 K below the gallium point; REF is given by its serial alone."""
    rows = [
        row
        for sprt in (REFERENCE, Sprt())
        for row in (*sprt.in_cell("TPW"), *sprt.at("Ga", T90["Ga"] - 0.1), *sprt.in_cell("TPW"))
    ]
    roles = [{"Serial": "REF", "Role": "reference"}, {"Serial": "S-1", "Role": "test"}]
    return run_csv(rows, DETAILS | {"Date": date}, Thermometers=roles)


def jjg350_run(*rows):
    """Return a JJG 350 run that passes, with further rows in its Run block."""
    data = (RUNS / "jjg350_new_thermometer.csv").read_bytes()
    return data.replace(b"Remarks,", "".join(f"{row}\n" for row in rows).encode() + b"Remarks,")


def amend(lab, number, reason, request, **given):
    return proposed(lab, number, reason, request, **given).outcome(lab, request)


def pdf_text(pdf):
    return " ".join(" ".join(p.extract_text() for p in PdfReader(io.BytesIO(pdf)).pages).split())


class Desk:
    def __init__(self, folder, settings=""):
        self.folder = folder
        self.certificates = folder / "certificates"
        folder.mkdir(exist_ok=True)
        self.set(settings)

    def set(self, settings):
        (self.folder / "lab.toml").write_text(f'name = "Test lab"\n{settings}\n', encoding="utf-8")

    @property
    def lab(self):
        return find_lab(self.folder)

    def reduced(self, data=None):
        return reduce_data(data or gallium_run(), "run.csv", self.lab)

    def outcomes(self, data=None, *, draft=False, **request):
        return certify_run(self.reduced(data), Request(**request), draft=draft)

    def certify(self, data=None, **request):
        """Return the run's first document, or raise its refusal."""
        outcome = next(o for o in self.outcomes(data, **request) if o.result.role == "test")
        if outcome.refusal:
            raise outcome.refusal
        return outcome.document

    def entries(self):
        with ledger_of(self.lab) as ledger:
            return list(queries.entries(ledger))

    def counts(self):
        return [int(entry.number[-4:]) for entry in self.entries() if entry.number]

    def tamper(self, *statements):
        """Change the ledger as someone with a database tool could, and put its triggers back."""
        with closing(sqlite3.connect(self.folder / "ledger.sqlite")) as database, database:
            query = "SELECT name, sql FROM sqlite_master WHERE type = 'trigger'"
            triggers = database.execute(query).fetchall()
            for name, _ in triggers:
                database.execute(f"DROP TRIGGER {name}")
            for statement in statements:
                database.execute(*([statement] if isinstance(statement, str) else statement))
            for _, statement in triggers:
                with suppress(sqlite3.OperationalError):  # its table is gone
                    database.execute(statement)
