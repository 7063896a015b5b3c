"""The file in a lab folder that starts the workbench by a double click.

It finds the lab by its own place, so the folder may move. It lists the Python of each computer
that has written it, takes the first that exists, and else looks for `sprtcal` on the PATH.
"""

import contextlib
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from sprtcal.text import say
from sprtcal.workflow.setup.saving import content, save

# cmd.exe reads each line in the code page of that moment, so all above `chcp` is ASCII. It cannot
# make a share its working folder, and a closing backslash would escape the quote: hence "%~dp0.".
# Each path is put in once and in quotes, so cmd.exe takes none of its characters for its own.
_BATCH = """\
@echo off
setlocal DisableDelayedExpansion
chcp 65001 >nul
title sprtcal
set "found="
{pythons}
if not defined found goto search
"%found%" -P -m sprtcal serve --lab "%~dp0." %*
goto done
:search
sprtcal serve --lab "%~dp0." %*
if not errorlevel 9009 goto done
echo {en}
echo {zh}
:done
if errorlevel 1 pause
"""
_SHELL = """\
#!/bin/sh
here=$(dirname -- "$(readlink -f -- "$0" 2>/dev/null || printf %s "$0")")
found=
{pythons}
[ -n "$found" ] && exec "$found" -P -m sprtcal serve --lab "$here" "$@"
command -v sprtcal >/dev/null && exec sprtcal serve --lab "$here" "$@"
echo "{en}"
echo "{zh}"
exit 1
"""


class _Script(NamedTuple):
    suffix: str
    text: str
    line_end: str
    python_line: str
    quoted: Callable[[str], str]


_WINDOWS = _Script(
    ".cmd",
    _BATCH,
    "\r\n",
    'if not defined found if exist "{0}" set "found={0}"',
    lambda path: path.replace("%", "%%"),
)
_POSIX = _Script(".sh", _SHELL, "\n", '[ -z "$found" ] && [ -x {0} ] && found={0}', shlex.quote)


def starter_path(folder: Path) -> Path:
    """Return the file that is for this kind of computer."""
    return _path(folder, _own())


def has_starter(folder: Path) -> bool:
    """Return whether the lab has a file that starts this very sprtcal."""
    return _line(_own()) in _pythons(content(starter_path(folder)), _own())


def write_starters(folder: Path, *, overwrite: bool = True) -> list[Path]:
    """Write this computer's file, and one for Windows if there is none. Return those written."""
    written = []
    for script in dict.fromkeys((_own(), _WINDOWS)):
        path, is_own = _path(folder, script), script == _own()
        if path.exists() and not (is_own and overwrite):
            continue
        old = content(path)
        pythons = dict.fromkeys([*[_line(script)] * is_own, *_pythons(old, script)])
        words = {
            "en": say("settings.not_installed", "en"),
            "zh": say("settings.not_installed", "zh"),
        }
        text = script.text.format(pythons="\n".join(pythons), **words)
        save(path, text.replace("\n", script.line_end).encode(errors="surrogateescape"), old)
        if script != _WINDOWS:
            with contextlib.suppress(OSError):  # some shares have no modes
                path.chmod(path.stat().st_mode | 0o111)
        written.append(path)
    return written


def _own() -> _Script:
    mac = _POSIX._replace(suffix=".command")
    return {"win32": _WINDOWS, "darwin": mac}.get(sys.platform, _POSIX)


def _path(folder: Path, script: _Script) -> Path:
    return folder / f"start-workbench{script.suffix}"


def _line(script: _Script) -> str:
    return script.python_line.format(script.quoted(sys.executable))


def _pythons(data: bytes, script: _Script) -> list[str]:
    start = script.python_line.partition("{")[0]
    lines = data.decode(errors="surrogateescape").splitlines()
    return [line for line in lines if line.startswith(start)]
