"""A lab that is used as a technician would: through the commands, and through the pages."""

import json
from dataclasses import replace

import openpyxl
from click.testing import CliRunner

from sprtcal.cli.main import main
from sprtcal.workflow.records.stored import ledger_of
from tests.web.visitor import Visitor, upload
from tests.workflow.desk import Desk


class Counter(Desk):
    def run(self, *arguments, status=0):
        """Run a command in this lab. A run file is given as its bytes."""
        words = [str(self.saved(a) if isinstance(a, bytes) else a) for a in arguments]
        result = CliRunner().invoke(
            main, [*words, "--lab", str(self.folder)], catch_exceptions=False
        )
        assert result.exit_code == status, result.output
        return result

    def saved(self, data):
        path = self.folder.parent / "run.csv"
        path.write_bytes(data)
        return path

    def json(self, *arguments, status=0):
        return json.loads(self.run(*arguments, "--json", status=status).stdout)

    def __init__(self, folder):
        super().__init__(folder)
        self.visitor = Visitor(folder)

    def page(self, address):
        return self.visitor.open(address)

    def document_page(self, number):
        return self.page(f"/records/document?number={number}")

    def amend_page(self, number, data=None, **fields):
        """Return the preview of an amendment, or the form again if it is refused."""
        run = {"run": upload("new.csv", data)} if data else {}
        form = self.page(f"/records/amend?number={number}")
        return form.press("Preview", reason="A slip", **run, **fields)

    def standards(self, *rows):
        book = openpyxl.Workbook()
        book.active.title = "Standards"
        for row in (("Name", "Kind", "Value (ohm)"), *rows):
            book.active.append(row)
        book.save(self.folder / "standards.xlsx")

    def append_like(self, model, *changes):
        """Add copies of an entry, each with its own number and some other values."""
        with ledger_of(self.lab) as ledger, ledger.locked():
            for own in changes:
                count = ledger.head()[0] + 1
                values = {"number": f"N-{count}", "count": count, "series": "N"} | own
                ledger.append(replace(model, **values))
