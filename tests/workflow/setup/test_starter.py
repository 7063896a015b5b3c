"""The file that starts the workbench, and a second start."""

import shutil
import subprocess
import sys
import webbrowser

import pytest
from click.testing import CliRunner

from sprtcal.cli.main import main
from sprtcal.workflow.setup.running import announced
from sprtcal.workflow.setup.starter import has_starter, write_starters

AWKWARD = "实验室 R&D 100% $HOME 'a'"


@pytest.mark.skipif(sys.platform == "win32", reason="it runs the shell script")
def test_a_moved_lab_starts_with_the_first_python_that_exists(tmp_path, monkeypatch):
    python = tmp_path / f"{AWKWARD} python"
    python.write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    python.chmod(0o755)
    (tmp_path / "lab").mkdir()
    for executable in (python, tmp_path / "on another computer"):
        monkeypatch.setattr(sys, "executable", str(executable))
        assert not has_starter(tmp_path / "lab")
        starter, *_ = write_starters(tmp_path / "lab")
    moved = shutil.move(tmp_path / "lab", tmp_path / AWKWARD)
    said = subprocess.check_output([moved / starter.name], cwd=tmp_path, encoding="utf-8")
    assert said.splitlines() == ["-P", "-m", "sprtcal", "serve", "--lab", str(moved)]


def test_the_file_for_windows_is_what_cmd_can_read(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(sys, "executable", r"C:\张 R&D 100%\python.exe")
    (starter,) = write_starters(tmp_path)
    data = starter.read_bytes()
    assert data.partition(b"chcp 65001")[0].isascii()
    assert data.count(b"\n") == data.count(b"\r\n")
    assert r'set "found=C:\张 R&D 100%%\python.exe"' in data.decode()
    assert write_starters(tmp_path, overwrite=False) == []


def test_a_second_start_opens_the_running_workbench(tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    monkeypatch.setattr("sprtcal.web.app.USUAL_PORT", 0)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with announced(tmp_path, 1):
        ran = CliRunner().invoke(main, ["serve", "--lab", str(tmp_path)])
        assert (opened, "running already" in ran.stderr) == (["http://127.0.0.1:1/"], True)
        with announced(tmp_path / "another lab", 2) as port:
            assert port == 2
    with announced(tmp_path, 3) as port:
        assert port == 3
