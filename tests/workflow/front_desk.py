"""Runs that name their standards, and a lab that is worked through its commands and its pages."""

import json

from click.testing import CliRunner

from sprtcal._cached import cached_property
from sprtcal.cli.main import main
from tests.simulate import T90, Sprt, run_csv
from tests.web.visitor import Visitor
from tests.workflow.desk import DETAILS, REFERENCE, Desk


def _details(sprt, date, more):
    return DETAILS | {"Date": date, "Customer": f"Owner of {sprt.serial}"} | (more or {})


def in_cell(sprt, date="2026-03-02", cell="Ga-7", number="C-77", details=None):
    """Return a gallium run in a named cell. `sprt` may be just a serial."""
    sprt = Sprt(sprt) if isinstance(sprt, str) else sprt
    rows = sprt.in_cell("TPW") + sprt.in_cell("Ga", Cell=cell) + sprt.in_cell("TPW")
    listed = [{"Name": cell, "Kind": "cell", "Point": "Ga", "Certificate number": number}]
    return run_csv(rows, _details(sprt, date, details), Standards=listed)


def beside(sprt, date="2026-03-02", reference=REFERENCE, *, typed=None, details=None):
    """Return a comparison. With `typed`, further columns, the reference's coefficients are too."""
    sprt = Sprt(sprt) if isinstance(sprt, str) else sprt
    rows = [
        row
        for one in (reference, sprt)
        for row in (*one.in_cell("TPW"), *one.at("Ga", T90["Ga"] - 0.1), *one.in_cell("TPW"))
    ]
    own = {"Serial": reference.serial, "Role": "reference"}
    roles = [own if typed is None else typed_reference(reference, **typed)]
    roles.append({"Serial": sprt.serial, "Role": "test"})
    return run_csv(rows, _details(sprt, date, details), Thermometers=roles)


def typed_reference(reference, **columns):
    row = reference.as_reference(11, Basis="zero-power", **columns)
    return {heading: value for heading, value in row.items() if heading != "b"}


class FrontDesk(Desk):
    @cached_property
    def visitor(self):
        return Visitor(self.folder)

    def run(self, *arguments, status=0, **more):
        """Run a command in this lab. An argument that is bytes becomes a run file."""
        path = self.folder.parent / "run.csv"
        for data in (each for each in arguments if isinstance(each, bytes)):
            path.write_bytes(data)
        words = [str(path if isinstance(each, bytes) else each) for each in arguments]
        ran = CliRunner(env={"SPRTCAL_LANGUAGE": "en"}).invoke(
            main, [*words, "--lab", str(self.folder)], catch_exceptions=False, **more
        )
        assert ran.exit_code == status, ran.output
        return ran

    def json(self, *arguments, status=0):
        return json.loads(self.run(*arguments, "--json", status=status).stdout)

    def issued(self, data):
        return self.certify(data).number

    def submitted(self, data, by="Technician B", **request):
        return self.certify(data, by=by, **request).submission

    def page_of(self, number):
        return self.visitor.open(f"/records/document?number={number}")
