"""An output may take the place of an earlier one, but never of a lab's own data."""

from pathlib import Path

from sprtcal.lab.folder import CERTIFICATES_FOLDER, SETTINGS_FILE, STANDARDS_FILE
from sprtcal.text import message
from sprtcal.workflow.files import FileError, read_run_file


def require_expendable(out: Path, *sources: Path) -> None:
    """Refuse to write over a file that the work reads, a lab's own file, or a run file."""
    if not out.is_file():
        return
    if any(source.exists() and out.samefile(source) for source in sources):
        raise FileError(message("files.own_input", path=out))
    if _belongs_to_a_lab(out.resolve()):
        raise FileError(message("files.of_the_lab", path=out))
    if _is_a_run(out):
        raise FileError(message("files.holds_readings", path=out))


def _belongs_to_a_lab(path: Path) -> bool:
    if path.parent.name.lower() == CERTIFICATES_FOLDER:
        return (path.parents[1] / SETTINGS_FILE).is_file()
    return path.name.lower() == STANDARDS_FILE and path.with_name(SETTINGS_FILE).is_file()


def _is_a_run(path: Path) -> bool:
    from sprtcal.documents.spreadsheet import is_own_output
    from sprtcal.runs.reader import has_readings

    data = read_run_file(path)
    return not is_own_output(data) and has_readings(data, path.name)
