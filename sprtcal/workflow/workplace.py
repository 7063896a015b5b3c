"""The folder that a long-running program works in, which may not be a lab yet."""

from pathlib import Path

from sprtcal.lab.folder import SETTINGS_FILE, NoLabError, lab_folder
from sprtcal.lab.model import Lab
from sprtcal.workflow.labs import open_lab


def workplace(folder: Path | None) -> Path:
    """Return the folder named, else the nearest lab, else the working folder."""
    try:
        return lab_folder(folder) or Path.cwd()
    except NoLabError:
        named = (folder or Path()).resolve()
        return named.parent if named.name == SETTINGS_FILE else named


def lab_in(folder: Path) -> Lab | None:
    """Return the lab in just this folder, if it is one."""
    try:
        return open_lab(folder)
    except NoLabError:
        return None
