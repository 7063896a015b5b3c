"""Finding and opening a lab folder, and making one with its blank workbooks."""

from importlib.resources import files
from pathlib import Path

from sprtcal.errors import ArgumentError
from sprtcal.lab.folder import (
    CERTIFICATES_FOLDER,
    SETTINGS_FILE,
    STANDARDS_FILE,
    NoLabError,
    find_lab,
    lab_folder,
    lab_without_standards,
)
from sprtcal.lab.model import Lab
from sprtcal.text import DocumentLanguage, Language, message
from sprtcal.workflow.files import FileError, write_file, writing
from sprtcal.workflow.issuing.copies import finish_interrupted

TEMPLATES_FOLDER = "templates"


def open_lab(folder: Path | None, run_file: Path | None = None) -> Lab:
    """Return the lab that `find_lab` finds, having finished what an interrupted command left."""
    lab = find_lab(folder, run_file)
    finish_interrupted(lab)
    return lab


def open_records(folder: Path | None, *, optional: bool = False) -> Lab:
    """Return the lab for work on what was issued, which no slip in `standards.xlsx` may stop."""
    lab = lab_without_standards(folder)
    if lab.folder is not None or not optional:
        finish_interrupted(lab)
    return lab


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


def make_lab(folder: Path, name: str, language: DocumentLanguage = "en") -> list[Path]:
    """Make a lab folder that works at once, and return the files written. None is overwritten."""
    from sprtcal.runs.templates.blank import KINDS
    from sprtcal.workflow.setup.settings import unprintable
    from sprtcal.workflow.setup.starter import write_starters

    if not (name := " ".join(name.split())):
        raise ArgumentError(message("lab.blank_name"))
    if cause := unprintable(name):
        raise ArgumentError(message("errors.located", place=message("settings.name"), cause=cause))
    if (folder / SETTINGS_FILE).exists():
        raise FileError(message("lab.exists", folder=folder))
    kinds = {
        folder / TEMPLATES_FOLDER / f"{kind}.xlsx": kind for kind in KINDS if kind != "standards"
    }
    kinds[folder / STANDARDS_FILE] = "standards"
    with writing(folder):
        (folder / CERTIFICATES_FOLDER).mkdir(parents=True, exist_ok=True)
    workbooks = [
        write_template(kind, path, "en" if language == "en" else "zh")
        for path, kind in kinds.items()
        if not path.exists()
    ]
    starters = write_starters(folder, overwrite=False)
    # The settings come last, so that a folder is a lab only once it is whole.
    return [write_file(folder / SETTINGS_FILE, _settings(name, language)), *workbooks, *starters]


def write_template(kind: str, path: Path, language: Language) -> Path:
    """Write a blank workbook, but never over a file, which may be a filled one."""
    from sprtcal.runs.templates.blank import KINDS, template

    if kind not in KINDS:
        raise ArgumentError(message("lab.template_kind", kind=kind, kinds=KINDS))
    if path.suffix.lower() != ".xlsx":
        raise ArgumentError(message("lab.template_suffix", path=path))
    if path.exists():
        raise FileError(message("lab.template_exists", path=path))
    return write_file(path, template(kind, language))


def _settings(name: str, language: DocumentLanguage) -> bytes:
    from sprtcal.lab.editing import with_settings

    default = files("sprtcal.lab").joinpath("default.toml").read_bytes()
    return with_settings(default, SETTINGS_FILE, {("name",): name, ("language",): language})


SAMPLE_RUN = Path(__file__).parent / "jjg350_pass.xlsx"  # the same as in `sample_runs/`


def sample_run(language: Language = "en") -> tuple[str, bytes]:
    """Return the name and the bytes of a simulated JJG 350 run that passes."""
    path = SAMPLE_RUN if language == "en" else SAMPLE_RUN.with_stem(f"{SAMPLE_RUN.stem}-zh")
    return path.name, path.read_bytes()
