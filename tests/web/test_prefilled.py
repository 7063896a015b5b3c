"""What a field shows, sent back as a change, means the value that it stood for."""

import re
from dataclasses import asdict

import pytest

from sprtcal.lab.folder import find_lab
from sprtcal.workflow.issuing.amendment.corrections import SETTABLE
from sprtcal.workflow.records.document import record_of
from tests.simulate import SAMPLES, results_of
from tests.web.test_standards import workbook
from tests.web.visitor import text_of
from tests.workflow.desk import gallium_run, pdf_text

DETAILS = {
    "Annealing temperature": "723.15 K",
    "Annealing time": "270 min",
    "Interval": "2 years",
    "Start date": "2026-02-03",
    "Date received": "2026-01-02",
    "Document": "校准",
    "Remarks": "Kept at -20 °C",
}


def label(page, name):
    return text_of(page.root.xpath("//label[*[@name = $name]]/span", name=name)[0])


def test_an_amendment_shows_the_annealing_in_the_units_that_it_reads(visitor):
    form = visitor.issue(gallium_run(details=DETAILS)).follow("Amend")
    fields = form.form("Preview").fields
    shown = [(label(form, name), fields[name]) for name in SETTABLE if "annealing" in name]
    assert shown == [("Annealing temperature / °C", "450"), ("Annealing time / h", "4.5")]
    preview = form.press("Preview", reason="Slip", annealing_temperature_k="460")
    assert "460 °C, 4.5 h" in pdf_text(visitor.fetch(preview.link("Open the draft")))


def test_each_detail_of_an_amendment_can_be_typed_into_another_document(visitor, desk):
    shown = visitor.issue(gallium_run(details=DETAILS)).follow("Amend").form("Preview").fields
    form = visitor.issue(gallium_run(details={"Date": "2026-03-09"})).follow("Amend")
    typed = {name: shown[name] for name in SETTABLE if name in shown}
    form.press("Preview", reason="Left out", **typed).press("Issue", by="B")
    first, _, last = (asdict(record_of(desk.lab, e.number).result.details) for e in desk.entries())
    assert last | {"date": first["date"]} == first


def test_each_setting_can_be_typed_into_another_lab(visitor, desk):
    desk.set(
        "table_step_k = 0.125\n[limits]\nprevious_mk = 1.234\n[cmc_mk]\nZn = 1.125\n"
        "[control]\nbaseline = 15\nleast_sigma_mk = 0.05\n[control.action_mk_at]\nSn = 2.5"
    )
    before, shown = desk.lab, dict(visitor.open("/settings").form("Save the").form_values())
    desk.set("")
    typed = {k: v for k, v in shown.items() if k not in ("token", "nonce", "version", "was")}
    visitor.open("/settings").press("Save the", **typed)
    assert asdict(desk.lab) | {"files": 0} == asdict(before) | {"files": 0}


@pytest.mark.parametrize(
    ("heading", "cell", "field", "unit", "stored"),
    [
        ("Depth (mm)", 180, "depth_m", "mm", 0.18),
        ("Depth (mm)", "18 cm", "depth_m", "mm", 0.18),
        ("Cell offset (K)", -0.00025, "cell_offset_k", "K", -250e-6),
    ],
)
def test_a_standards_value_can_be_typed_into_another_row(
    visitor, desk, heading, cell, field, unit, stored
):
    rows = [["Name", "Kind", heading], ["Ga-1", "cell", cell]]
    (desk.folder / "standards.xlsx").write_bytes(workbook({"Standards": rows}))
    form = visitor.open("/standards").follow("Correct")
    other = visitor.open("/standards/cell")
    assert label(form, field) == label(other, field)
    assert label(form, field).endswith(f" / {unit}")
    other.press("Save", name="Ga-2", **{field: form.form("Save").fields[field]})
    found = [getattr(each, field) for each in find_lab(desk.folder).standing.standards]
    assert found == [stored, stored]


@pytest.mark.parametrize(("cell", "shown"), [("B8", "21.5"), ("B14", "Zinc cell")])
def test_what_a_cell_holds_is_no_change_to_it(visitor, cell, shown):
    result = visitor.drop((SAMPLES / "plateau_log.csv").read_bytes())
    form = visitor.open(f"{result.address.rpartition('/')[0]}/cell?cell={cell}")
    assert form.texts("//dd") == [shown]
    again = form.press("Correct", value=shown, reason="Slip", by="B")
    assert cell in again.texts("//*[@role='alert']")[0]


@pytest.mark.parametrize("time", [r"\1 \2", r"\1 \2+08:00", r"\2", r"\1 \2.250"])
def test_a_window_that_is_sent_back_keeps_its_readings(visitor, time):
    log = (SAMPLES / "plateau_log.csv").read_text(encoding="utf-8")
    log = re.sub(r"(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d)", time, log).encode()
    moved = visitor.drop(log).press("Use ")
    data = visitor.fetch(moved.link("Download the run file"))
    old, new = (results_of(each)[0].measurements[0].window for each in (log, data))
    assert (new.typed, new.from_, new.to, new.used) == (True, old.from_, old.to, old.used)
