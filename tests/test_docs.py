"""The commands and the code that the manual shows, run in a copy of the samples."""

import re
import shlex
import shutil
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from sprtcal.cli.main import main
from tests.simulate import SAMPLES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
RUNNABLE = [page for page in PAGES if BLOCK.search(page.read_text(encoding="utf-8"))]


def run_commands(block):
    for line in block.splitlines():
        if line.startswith("sprtcal "):
            ran = CliRunner().invoke(
                main, shlex.split(line, comments=True)[1:], catch_exceptions=False
            )
            assert ran.exit_code == (1 if "fail" in line else 0), f"{line}\n{ran.output}"


def fill_in(workbook, page):
    """Type the page's two tables into the blank template, as its reader would."""
    lines = re.findall(r"^\|(.*)\|$", page, re.MULTILINE)
    rows = [[cell.strip() or None for cell in line.split("|")] for line in lines]
    book = openpyxl.load_workbook(workbook)
    labelled = dict(row for row in rows if len(row) == 2)
    for label, value in book["Run"].iter_rows(max_col=2):
        value.value = labelled.get(label.value, value.value)
    headings, _, *readings = (row for row in rows if len(row) == 4)
    sheet = book["Readings"]
    columns = [next(cell.column for cell in sheet[1] if cell.value == name) for name in headings]
    blanks = iter(range(2, sheet.max_row + 1))
    for point, current, *values in readings:
        labels = ((n, *(str(sheet.cell(n, c).value) for c in columns[:2])) for n in blanks)
        number = next(n for n, *found in labels if found == [point, current])
        for column, value in zip(columns[2:], values, strict=True):
            sheet.cell(number, column, value)
    book.save(workbook)


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_what_a_page_shows_runs(page, tmp_path, monkeypatch):
    issued = shutil.ignore_patterns("ledger.sqlite*", "certificates")
    shutil.copytree(SAMPLES, tmp_path / "sample_runs", ignore=issued)
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if kind == "python":
            exec(compile(block, page.name, "exec"), names)
        else:
            run_commands(block)
        if "--out lab/first.xlsx" in block:
            fill_in("lab/first.xlsx", page.read_text(encoding="utf-8"))
    if page.parent.name == "how-to":  # a reader follows them all in one clone
        assert not Path("sample_runs/ledger.sqlite").exists()


def test_no_two_how_tos_share_a_lab():
    pages = [page for page in RUNNABLE if page.parent.name == "how-to"]
    labs = [re.findall(r"^sprtcal init (\S+)", page.read_text("utf-8"), re.M) for page in pages]
    assert all(len(made) == 1 for made in labs)
    assert len({made[0] for made in labs}) == len(pages)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [
        page.name for page in PAGES[1:] if page.relative_to(ROOT).as_posix() not in readme
    ] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_headings_find_them(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)#([^)]+)", page.read_text(encoding="utf-8")):
        text = (page.parent / (target or page.name)).read_text(encoding="utf-8")
        headings = re.findall(r"^#+ (.*)", text.lower(), re.MULTILINE)
        assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings], target
