"""The commands and the code that the manual shows, run in a copy of the samples."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from sprtcal.cli.main import main
from tests.simulate import SAMPLES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
RUNNABLE = [page for page in PAGES if BLOCK.search(page.read_text(encoding="utf-8"))]


def run_commands(block):
    for line in block.splitlines():
        if line.startswith("sprtcal "):
            ran = CliRunner().invoke(
                main, shlex.split(line, comments=True)[1:], catch_exceptions=False
            )
            assert ran.exit_code == (1 if "fail" in line else 0), f"{line}\n{ran.output}"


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
