"""The lab's record on its way with each document: drafted, reviewed, stored and exported."""

import zipfile

import pytest

from sprtcal.errors import InputError
from sprtcal.storage.result_json import results_json
from sprtcal.workflow.audit.export import export
from sprtcal.workflow.audit.verify import verify
from sprtcal.workflow.issuing import review
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.records.document import reprint
from tests.simulate import Sprt, results_of, run_csv
from tests.web.visitor import Visitor
from tests.workflow.desk import DETAILS, REVIEW, Desk, amend, gallium_run, pdf_text

A_READING = f"{Sprt().in_cell('Ga')[1]['Resistance (ohm)']:.12f}"[:12]


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path / "lab")


def test_it_is_kept_apart_verified_reprinted_and_exported(desk, tmp_path):
    record = desk.certify().record
    issued = record.read_bytes()
    assert record.parent == desk.folder / "records"
    record.write_bytes(b"edited")
    assert str(record) in str(verify(desk.lab).faults[0].cause)
    reprint(desk.lab, desk.entries()[0].number)
    assert (record.read_bytes(), verify(desk.lab).faults) == (issued, ())
    with zipfile.ZipFile(export(desk.lab, tmp_path / "audit.zip").path) as bag:
        assert [bag.read(n) for n in bag.namelist() if n.endswith("/record.pdf")] == [issued]


def test_the_reviewer_sees_the_readings_and_so_does_the_record_of_a_stored_result(desk):
    desk.set(REVIEW)
    draft = desk.certify()
    page = Visitor(desk.folder).open(f"/review/{draft.submission}")
    shown = page.visitor.client.get(page.link("Open the lab's record")).data
    approved = review.approve(desk.lab, draft.submission, "Reviewer R").document
    request, settings = Request(by="Technician A"), [("Model", "X2")]
    amended = amend(desk.lab, approved.number, "Typo", request, settings=settings).document
    records = [shown, *(each.record.read_bytes() for each in (draft, approved, amended))]
    assert [A_READING in pdf_text(record) for record in records] == [True] * 4


def test_it_holds_nothing_of_another_customer(desk):
    theirs = Sprt("THEIRS-77", 24.9)
    thermometers = [
        {"Serial": "OURS-1", "Customer": "Alpha Ltd"},
        {"Serial": "THEIRS-77", "Customer": "Beta GmbH"},
    ]
    rows = Sprt("OURS-1").cells("Ga") + theirs.cells("Ga")
    data = run_csv(rows, {"Date": DETAILS["Date"]}, Thermometers=thermometers)
    ours, other = desk.outcomes(data.replace(b"Beta GmbH", b"Beta GmbH,call Beta GmbH"))
    text = pdf_text(ours.document.record.read_bytes())
    assert "Alpha Ltd" in text
    assert not any(words in text for words in ("THEIRS", "Beta", "24.9"))
    assert any("Beta GmbH" in warning.message for warning in other.result.warnings)


@pytest.mark.parametrize(
    ("old", "new", "secret"),
    [
        pytest.param("Beta GmbH", "Beta GmbH,ring Mr Li", "Mr Li", id="a cell in their row"),
        pytest.param("Customer\r", "Customer,About B7\r", "B7'", id="a short serial"),
        pytest.param("Customer\r", "Customer,华为的订单\r", "华为", id="a name within Chinese"),
        pytest.param("Customer\r", "Customer,OURS-1 or beta gmbh\r", "beta", id="both named"),
        pytest.param("fine", "THEIRS-77 came loose", "THEIRS", id="a note"),
        pytest.param("OURS-1,TPW,25.5\r", "GONE-99,TPW,25.5\r", "GONE", id="an earlier job"),
    ],
)
def test_no_warning_or_note_carries_another_customer_into_a_result(old, new, secret):
    customers = {"OURS-1": "Alpha Ltd", "THEIRS-77": "Beta GmbH", "B7": "华为"}
    rows = [row | {"Note": "fine"} for serial in customers for row in Sprt(serial).cells("Ga")]
    text = run_csv(
        rows,
        Thermometers=[{"Serial": serial, "Customer": name} for serial, name in customers.items()],
        Previous=[{"Serial": "OURS-1", "Point": "TPW", "Value": 25.5}],
    ).decode()
    if old.startswith("Customer"):
        text = text.replace("Alpha Ltd", "Alpha Ltd,x")
    everyone = results_of(text.replace(old, new).encode())
    assert secret not in results_json(everyone[:1]).decode()
    if secret == "GONE":  # nobody's result has it, so the warning keeps its row
        assert any("row 9: '…' is not in this run" in w.message for w in everyone[0].warnings)
    else:
        assert secret in results_json(everyone[1:]).decode()


def test_a_character_that_no_font_has_is_refused_by_its_cell(desk):
    with pytest.raises(InputError, match=r"run\.csv, cell B4.*U\+1F600"):
        desk.certify(gallium_run(details={"Customer": "Smile 😀 Ltd"}))
    desk.set('address = "ถนน 1"')
    with pytest.raises(InputError, match=r"lab\.toml, row 2"):
        desk.certify()


def test_such_a_character_in_a_note_stops_nothing(desk):
    rows = Sprt().in_cell("TPW", Note="fine 😀") + Sprt().cells("Ga")[2:]
    assert "fine <U+1F600>" in pdf_text(desk.certify(run_csv(rows, DETAILS)).record.read_bytes())


def test_a_lab_chooses_what_its_certificates_print(desk):
    def printed(settings):
        desk.set(f"[certificate]\n{settings}")
        return pdf_text(desk.certify(draft=True).pdf.read_bytes())

    usual = printed("")
    assert "W–T table" in usual and "Plausibility" not in usual and "Reading / Ω" not in usual
    chosen = printed('table = false\nchecks = true\ncorrections = true\nprocedure = "WI-07"')
    assert "W–T table" not in chosen and "Plausibility" in chosen and "Reading / Ω" in chosen
    assert "Fixed-point method; WI-07" in chosen
    one = printed('table_unit = "C"\nbasis = "at-current"')
    assert "ero power" not in one and "ero-power" not in one
    assert f"20.0000 {Sprt().ohm(293.15, 1) / Sprt().ohm(273.16, 1):.7f}"[:-1] in one


def test_it_keeps_the_warnings_that_were_given_on_issuing(desk):
    document = desk.certify(gallium_run())
    said = [warning.message for warning in document.warnings if warning.id.startswith("no-")]
    record, certificate = (pdf_text(path.read_bytes()) for path in (document.record, document.pdf))
    assert said and all(words[:40] in record and words[:40] not in certificate for words in said)
