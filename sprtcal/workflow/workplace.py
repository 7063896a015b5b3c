"""The folder that a long-running program works in, which may not be a lab yet."""

from pathlib import Path

from sprtcal.lab.folder import SETTINGS_FILE, NoLabError, lab_folder
from sprtcal.lab.model import Lab
from sprtcal.workflow.labs import open_records


def workplace(folder: Path | None) -> Path:
    """Return the folder named, else the nearest lab, else the working folder."""
    try:
        return lab_folder(folder) or Path.cwd()
    except NoLabError:
        named = (folder or Path()).resolve()
        return named.parent if named.name == SETTINGS_FILE else named


def records_in(folder: Path) -> Lab | None:
    """Return the lab in just this folder, if it is one, with its standards unread."""
    try:
        return open_records(folder)
    except NoLabError:
        return None
