"""`sprtcal serve`, used in a real Chromium."""

import contextlib
import shutil
import socket
import subprocess
import sys
import zipfile

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect, sync_playwright

from sprtcal.cli.main import main
from sprtcal.web import server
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


@pytest.fixture
def page(browser, tmp_path):
    """The first page of a workbench started in an empty folder. It may log no error."""
    command = [sys.executable, "-m", "sprtcal", "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as workbench:
        try:
            with browser.new_context(locale="en-GB") as context:
                page, errors = context.new_page(), []
                page.set_default_timeout(_PATIENCE_MS)
                page.on("console", lambda m: m.type == "error" and errors.append(m.text))
                page.on("pageerror", errors.append)
                page.on("dialog", errors.append)
                page.goto(workbench.stdout.readline().strip())
                yield page
        finally:
            workbench.terminate()
    assert errors == []


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).click()


def test_from_an_empty_folder_to_a_certificate_an_amendment_and_an_export(page, tmp_path):
    page.get_by_label("Name of the lab").fill("Browser lab")
    page.keyboard.press("Enter")
    press(page, "Open the sample")
    expect(page.locator("h1")).to_have_text("C-1001 pass")
    press(page, "Preview and issue")
    page.get_by_label("Document language").select_option("both")
    expect(page.get_by_role("button", name="Issue the certificate")).to_be_disabled()
    with page.expect_response(lambda answer: "draft.pdf?language=both" in answer.url) as draft:
        press(page, "Update the draft")
    assert draft.value.headers["content-type"] == "application/pdf"
    page.get_by_label("Your name").fill("Technician B")
    page.get_by_role("button", name="Issue the certificate").dblclick()
    expect(page.locator("h1")).to_contain_text("-0001 valid")
    page.reload()

    press(page, "Amend…")
    page.get_by_label("Reason").fill("Wrong address")
    page.get_by_label("Customer address").fill("新街 1 号")
    press(page, "Preview the replacement")
    page.get_by_label("Your name").fill("Technician B")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("-0002 valid")

    press(page, "Audit")
    press(page, "Make the export")
    expect(page.get_by_text("No fault was found. Entries: 2.")).to_be_visible()
    with page.expect_download() as download:
        press(page, "Download audit")
    with zipfile.ZipFile(download.value.path()) as bag:
        _, amended = sorted(name for name in bag.namelist() if name.endswith("document.pdf"))
        assert "Wrong address" in pdf_text(bag.read(amended))
    assert len(list((tmp_path / "certificates").glob("*.pdf"))) == 2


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
        monkeypatch.setattr(server, "USUAL_PORT", port)
        with contextlib.closing(server.Server(tmp_path)) as other:
            assert other.address.startswith("http://127.0.0.1:")
            assert f":{port}/" not in other.address
