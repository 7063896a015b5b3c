"""`sprtcal serve`, used in a real Chromium."""

import contextlib
import json
import re
import shutil
import socket
import subprocess
import sys
import tomllib
import zipfile

import openpyxl
import pytest
from click.testing import CliRunner
from playwright.sync_api import expect, sync_playwright

from sprtcal.cli.main import main
from sprtcal.web import app
from tests.simulate import Sprt
from tests.workflow.desk import Desk, gallium_run, pdf_text

_QUIET = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)
_PATIENCE_MS = 120_000  # a busy machine, not the workbench, is what takes long
_DROP = """text => {
    const dataTransfer = new DataTransfer();
    for (const name of ["a.csv", "b.csv"]) dataTransfer.items.add(new File([text[name]], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_QUIET.split())


def is_a_fault(logged):
    """Back to a submission that has been decided is answered with a refusal, which is logged."""
    decided = "status of 422" in logged.text and "/review/" in logged.location["url"]
    return logged.type == "error" and not decided


@pytest.fixture
def page(browser, tmp_path):
    """The first page of a workbench started in an empty folder. It may log no error."""
    command = [sys.executable, "-m", "sprtcal", "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as workbench:
        try:
            with browser.new_context(locale="en-GB") as context:
                page, errors = context.new_page(), []
                page.set_default_timeout(_PATIENCE_MS)
                page.on("console", lambda m: is_a_fault(m) and errors.append(m.text))
                page.on("pageerror", errors.append)
                page.on("dialog", errors.append)
                page.goto(workbench.stdout.readline().strip())
                yield page
        finally:
            workbench.terminate()
    assert errors == []


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).click()


def fill(page, **fields):
    for name, text in fields.items():
        page.locator(f"main [name='{name}']:not([type=hidden])").first.fill(text)


def choose(page, name, data):
    with page.expect_navigation():
        file = {"name": name, "mimeType": "text/csv", "buffer": data}
        page.locator(".drop [type=file]").set_input_files(file)


def send(page, folder, button, back=200):
    """Double-click it. Reload, Back and Forward then change nothing, and end at its answer."""

    def files():
        return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    with page.expect_navigation():
        page.get_by_role("button", name=button).dblclick()
    expect(page.locator("[role=status] .good").first).to_be_visible()
    saved, address = files(), page.url
    for step, status in ((page.reload, 200), (page.go_back, back), (page.go_forward, 200)):
        assert (step().status, files() == saved) == (status, True), button
    assert page.url == address


# Ratios to a resistor of 25.001 Ω. The gallium reading at 1 mA is 1.14043933, typed with a slip.
_RUN = b"""Run
Date,2026-03-02
Operator,Technician A
Customer,Example Ltd

Readings
Thermometer,Point,Current (mA),Ratio,Resistor,Cell,Depth (cm)
S-1,TPW,1,1.01996186,RS,,20
S-1,TPW,1.41421356,1.01996511,RS,,20
S-1,Ga,1,1.14083933,RS,Ga-1,
S-1,Ga,1.41421356,1.14044256,RS,Ga-1,
S-1,TPW,1,1.01996186,RS,,20
S-1,TPW,1.41421356,1.01996511,RS,,20
"""


def test_from_an_empty_folder_to_a_mended_and_reviewed_certificate_and_its_export(page, tmp_path):
    lab = '<b>Lab</b> "1" # 低温 \\n'
    fill(page, name=lab)
    send(page, tmp_path, "Make the lab")
    page.get_by_role("navigation").get_by_role("link", name="Settings").click()
    fill(page, address="1 Road", country="de")
    fill(page, **{"numbering.pattern": "BL-{count}", "numbering.continue_after": "BL-41"})
    page.locator("[name='require.review']").check()
    send(page, tmp_path, "Save the settings")
    assert tomllib.loads((tmp_path / "lab.toml").read_text(encoding="utf-8-sig"))["name"] == lab

    page.get_by_role("navigation").get_by_role("link", name="Standards").click()
    press(page, "Add a resistor")
    fill(page, name="RS", value_ohm="25,0010", certificate_number="=1+1")
    send(page, tmp_path, "Save")
    press(page, "Add a cell")
    fill(page, name="Ga-1", point="Ga", depth_m="180 mm", certificate_number="<i>G-1")
    send(page, tmp_path, "Save")
    cells = [c for s in openpyxl.load_workbook(tmp_path / "standards.xlsx") for r in s for c in r]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]

    page.get_by_role("navigation").get_by_role("link", name="Records").click()
    press(page, "Import")
    choose(page, "past.csv", b"Serial,Date,Certificate,R(TPW)\nS-1,2025-03-01,OLD-7,25.5001")
    fill(page, by="Head")
    send(page, tmp_path, "Import these")

    page.get_by_role("navigation").get_by_role("link", name="Reduce").click()
    choose(page, "run.csv", _RUN)
    expect(page.locator("h1")).to_have_text("S-1 incomplete")
    page.locator("a[title=D10] mark").click()
    fill(page, value="1.14043933", reason="Misread", by="Technician B")
    send(page, tmp_path, "Correct the value")
    expect(page.locator("h1")).to_have_text("S-1 pass")
    press(page, "Preview")
    page.get_by_label("Document language").select_option("both")
    expect(page.get_by_role("button", name="Submit for review")).to_be_disabled()
    with page.expect_response(lambda answer: "draft.pdf?language=both" in answer.url) as draft:
        press(page, "Update the draft")
    assert draft.value.headers["content-type"] == "application/pdf"
    fill(page, by="Technician B")
    send(page, tmp_path, "Submit for review")
    press(page, "Review it")
    fill(page, by="Head")
    send(page, tmp_path, "Approve and issue", back=422)  # it waits no more
    expect(page.locator("h1")).to_have_text("BL-42 valid")

    press(page, "Audit")
    press(page, "Make the export")
    expect(page.get_by_text("No fault was found.")).to_be_visible()
    with page.expect_download() as download:
        press(page, "Download audit")
    with zipfile.ZipFile(download.value.path()) as bag:
        files = {name.rpartition("/")[2]: bag.read(name) for name in bag.namelist()}
    assert {_RUN, _RUN.replace(b"1.14083933", b"1.14043933")} <= set(files.values())
    (edit,) = json.loads(next(v for k, v in files.items() if k.endswith("edits.json")))["edits"]
    assert (edit["cell"], edit["old"], edit["new"]) == ("D10", "1.14083933", "1.14043933")
    assert (edit["person"], edit["reason"]) == ("Technician B", "Misread")

    # Zero power is twice the reading at 1 mA less that at √2 mA. The heads are ITS-90's 0.73 and
    # 1.2 mK/m, and dW/dT is 0.003988 and 0.003952 per kelvin.
    water_ohm = 25.001 * (2 * 1.01996186 - 1.01996511) * (1 + 0.73e-3 * 0.20 * 0.003988)
    gallium_w = 25.001 * (2 * 1.14043933 - 1.14044256) / water_ohm + 1.2e-3 * 0.18 * 0.003952
    text = pdf_text(next(v for k, v in files.items() if k.endswith("document.pdf")))
    figures = [float(found) for found in re.findall(r"\d+\.\d{5,}", text)]
    assert pytest.approx(water_ohm, abs=1e-6) in figures
    assert pytest.approx(gallium_w, abs=1e-8) in figures
    assert [said for said in ("BL-42", "=1+1", "<i>G-1", "<b>Lab</b>") if said not in text] == []


def test_files_dropped_on_the_page_are_issued_in_chinese(page, tmp_path):
    desk, markup = Desk(tmp_path, 'language = "zh"'), "<script>alert(1)</script>"
    press(page, "中文")
    expect(page.locator("h1")).to_have_text("处理测量数据")
    page.wait_for_load_state()
    runs = {"a.csv": gallium_run(Sprt(markup)).decode(), "b.csv": gallium_run().decode()}
    page.evaluate(_DROP, runs)
    page.get_by_role("checkbox", name="全选").check()
    page.get_by_label("您的姓名").fill("王五")
    press(page, "签发所选")
    expect(page.get_by_role("status").first).to_contain_text(f"{markup}：合格")
    assert [(e.serial, e.language) for e in desk.entries()] == [(markup, "zh"), ("S-1", "zh")]
    assert page.evaluate("document.fonts.load(`1em 'Workbench SC'`, '证').then(f => f.length)")


def test_a_port_that_is_taken_is_left_to_its_owner(tmp_path, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as own:
        port = own.getsockname()[1]
        ran = CliRunner().invoke(main, ["serve", "--port", str(port), "--lab", str(tmp_path)])
        assert (ran.exit_code, f"Port {port} is in use" in ran.stderr) == (2, True)
        monkeypatch.setattr(app, "USUAL_PORT", port)
        with contextlib.closing(app.Server(tmp_path)) as other:
            assert other.address.startswith("http://127.0.0.1:")
            assert f":{port}/" not in other.address


def test_a_result_never_stands_beside_other_inputs(page, tmp_path):
    Desk(tmp_path).certify(gallium_run())
    page.reload()
    press(page, "Calculators")
    page.get_by_label("Certificate number").fill(
        page.locator("datalist option").get_attribute("value")
    )
    values, answer = page.get_by_label("One to a line. With no unit"), page.locator(".answer")
    for ohm in ("26", "27"):
        values.fill(ohm)
        expect(answer).to_be_hidden()
        page.get_by_role("button", name="Calculate").click()
        expect(answer).to_contain_text(f"{ohm}.000")
    page.go_back()
    expect(answer).to_contain_text("26.000")
    expect(values).to_have_value("26")
    page.get_by_label("Step").fill("10")
    expect(answer).to_be_visible()
    page.get_by_label("Unit of temperature").first.select_option("C")
    expect(answer).to_be_hidden()
    with page.expect_download() as download:
        press(page, "CSV")
    rows = download.value.path().read_text(encoding="utf-8-sig").splitlines()
    assert [row.split(",")[0] for row in rows[:3]] == ["t90 (°C)", "0.0", "10.0"]
    page.emulate_media(media="print")
    expect(values).to_be_hidden()


_CUT_OFF = """[...document.querySelectorAll("td, th, svg text")].filter((each) => {
    const box = each.getBoundingClientRect();
    const frame = each.closest(".scroll, svg").getBoundingClientRect();
    const small = each.tagName === "text" && Math.min(box.height, box.width * 2) < 9;
    return box.width && (small || box.right > Math.min(frame.right, innerWidth) + 1);
}).map((each) => each.textContent)"""


def test_nothing_is_cut_off_or_too_small_at_400_px(page, tmp_path):
    Desk(tmp_path)
    page.set_viewport_size({"width": 400, "height": 700})
    page.reload()
    home = page.url
    press(page, "Open the sample")
    expect(page.locator(".stacked").first).to_be_visible()
    page.evaluate("document.fonts.ready")
    assert page.evaluate(_CUT_OFF) == []
    page.goto(f"{home}calculators/potassium?pressure=1 atm")
    expect(page.get_by_role("cell", name="°C")).to_be_in_viewport()
    assert page.evaluate(_CUT_OFF) == []
