"""Finding a lab folder, and reading it into a `Lab`.

The few files are fetched at every call, so that an edit counts at once; they are parsed only when
their bytes have changed.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from sprtcal.errors import Caution, InputError, Location, Problem, SprtcalError
from sprtcal.lab.control import control_settings
from sprtcal.lab.log_layouts import layouts_of
from sprtcal.lab.model import OPTIONAL_SECTIONS, REQUIREMENTS, Lab, Letterhead
from sprtcal.lab.numbering import DEFAULT_PATTERN
from sprtcal.lab.settings import LETTERHEAD_TEXTS, read_settings
from sprtcal.lab.toml_file import Settings, decoded, flattened, parsed, section
from sprtcal.runs.model import Dialect, Standing
from sprtcal.runs.reader import read_standing
from sprtcal.sheets.names import name_key
from sprtcal.text import message
from sprtcal.text.numbers import rounded_up

SETTINGS_FILE = "lab.toml"
STANDARDS_FILE = "standards.xlsx"
LEDGER_FILE = "ledger.sqlite"
CERTIFICATES_FOLDER = "certificates"
RECORDS_FOLDER = "records"
PROCEDURES_FOLDER = "procedures"

_IMAGE_SIGNATURES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff")

_settings = lru_cache(maxsize=8)(read_settings)


class NoLabError(SprtcalError):
    """The work needs a lab folder, and there is none."""


def find_lab(folder: Path | None = None, run_file: Path | None = None) -> Lab:
    """Return the lab in `folder`, else the nearest above the run file or the working folder.

    With none of these, return the settings of working with no lab.
    """
    found = lab_folder(folder, run_file)
    return Lab() if found is None else lab_from_files(_files(found, {}), found)


def lab_without_standards(folder: Path | None = None) -> Lab:
    """Return the lab as `find_lab` does, but with `standards.xlsx` among its files unread."""
    if (found := lab_folder(folder)) is None:
        return Lab()
    return lab_with(found, {})


def lab_with(folder: Path, unsaved: Mapping[str, bytes]) -> Lab:
    """Return the lab, with its standards unread, as it will be once these files are saved."""
    files = _files(folder, unsaved)
    others = {name: data for name, data in files.items() if name != STANDARDS_FILE}
    return replace(lab_from_files(others, folder), files=files)


def lab_folder(folder: Path | None = None, run_file: Path | None = None) -> Path | None:
    """Return the folder that `find_lab` reads."""
    if folder is not None:
        folder = folder.parent if folder.name == SETTINGS_FILE else folder
        if not (folder / SETTINGS_FILE).is_file():
            raise NoLabError(message("lab.not_a_lab", folder=folder))
        return folder.resolve()
    here = Path.cwd()
    above = [*(run_file.resolve().parents if run_file else ()), here, *here.parents]
    return next((place for place in above if (place / SETTINGS_FILE).is_file()), None)


def lab_from_files(files: Mapping[str, bytes], folder: Path | None = None) -> Lab:
    """Return the lab that these files, by relative path, describe."""
    return _parsed(tuple(sorted(files.items())), folder)


def _files(folder: Path, unsaved: Mapping[str, bytes]) -> dict[str, bytes]:
    files = {SETTINGS_FILE: _read(folder / SETTINGS_FILE), **unsaved}
    settings = _settings(files[SETTINGS_FILE], str(folder / SETTINGS_FILE))
    procedures = (f"{PROCEDURES_FOLDER}/{p.name}" for p in folder.glob(f"{PROCEDURES_FOLDER}/*"))
    names = (STANDARDS_FILE, *filter(_is_procedure, procedures), *image_names(settings))
    return files | {name: _read(folder / name) for name in names if (folder / name).is_file()}


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise SprtcalError(message("files.unreadable", path=path, cause=error.strerror)) from error


@lru_cache(maxsize=8)
def _parsed(contents: tuple[tuple[str, bytes], ...], folder: Path | None) -> Lab:
    files, home = dict(contents), folder or Path()
    settings = _settings(files[SETTINGS_FILE], str(home / SETTINGS_FILE))
    problems = list(_image_problems(settings, files, Location(str(home / SETTINGS_FILE))))
    dialect = Dialect(
        date_order=settings.get("date_order"),
        headings=section(settings, "headings"),
        points=section(settings, "points"),
        prt_procedures=_prt_procedures(files),
    )
    try:
        standing = _standing(files.get(STANDARDS_FILE), str(home / STANDARDS_FILE), dialect)
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(problems)
    return Lab(
        folder=folder,
        files=files,
        letterhead=_letterhead(settings, files),
        language=settings.get("language", "en"),
        number_pattern=settings.get("numbering.pattern", DEFAULT_PATTERN),
        continue_after=settings.get("numbering.continue_after", ""),
        numbers_from_outside=settings.get("numbering.from_outside", False),
        requires=frozenset(name for name in REQUIREMENTS if settings.get(f"require.{name}")),
        signing_key=home / settings["signing_key"] if settings.get("signing_key") else None,
        dialect=replace(dialect, known_serials={t.serial: t.role for t in standing.thermometers}),
        standing=standing,
        procedures={name: data for name, data in contents if _is_procedure(name)},
        limits={name: float(value) for name, value in section(settings, "limits").items()},
        cmc_mk={name: rounded_up(value) for name, value in section(settings, "cmc_mk").items()},
        log_layouts=layouts_of(settings),
        non_uniqueness=settings.get("uncertainty.non_uniqueness", False),
        control=control_settings(settings),
        warnings=tuple(map(_of_standards_file, standing.warnings)),
    )


def _prt_procedures(files: Mapping[str, bytes]) -> frozenset[str]:
    """Return the keys of the procedures for PRTs. A faulty file is reported later."""
    own = {}
    for path in filter(_is_procedure, files):
        with suppress(InputError):
            own[Path(path).stem] = dict(flattened(parsed(decoded(files[path], path), path)))
    keys = set(Dialect().prt_procedures)
    for stem, values in [*own.items()] * len(own):  # one may extend another
        inherited = "PRT" if name_key(str(values.get("extends"))) in keys else ""
        if values.get("method.thermometer", inherited) == "PRT":
            keys |= {name_key(stem), name_key(str(values.get("name", stem)))}
    return frozenset(keys)


def _standing(data: bytes | None, name: str, dialect: Dialect) -> Standing:
    return Standing() if data is None else read_standing(data, name, dialect)


def _of_standards_file(warning: Caution) -> Caution:
    place = f"{STANDARDS_FILE}: "
    return Caution(warning.id, place + warning.message, place + warning.message_zh)


def _letterhead(settings: Settings, files: Mapping[str, bytes]) -> Letterhead:
    texts = {key: settings.get(key, "") for key in LETTERHEAD_TEXTS}
    texts["name"] = texts["name"] or texts["name_zh"]
    printed = section(settings, "certificate")
    return Letterhead(
        **texts,
        logo=files.get(settings.get("logo", "")),
        marks=tuple(files[name] for name in settings.get("marks", ()) if name),
        paper=settings.get("paper", "A4"),
        statements=tuple(settings.get("statements", ())),
        statements_zh=tuple(settings.get("statements_zh", ())),
        table_step_k=float(settings.get("table_step_k", 1)),
        table_unit=printed.get("table_unit", "K").removeprefix("°"),
        basis=printed.get("basis", "both"),
        sections=frozenset(
            name for name in OPTIONAL_SECTIONS if printed.get(name, name == "table")
        ),
        procedure=printed.get("procedure", ""),
        procedure_zh=printed.get("procedure_zh", ""),
    )


def _is_procedure(name: str) -> bool:
    endings = (".toml", ".toml.txt")  # Notepad adds the latter, and Explorer hides it
    return name.startswith(f"{PROCEDURES_FOLDER}/") and name.lower().endswith(endings)


def image_names(settings: Settings) -> list[str]:
    """Return the files of the logo and the marks."""
    return [name for name in (settings.get("logo"), *settings.get("marks", ())) if name]


def _image_problems(
    settings: Settings, files: Mapping[str, bytes], place: Location
) -> Iterator[Problem]:
    for name in image_names(settings):
        if name not in files:
            yield Problem(place, message("lab.no_image", name=name))
        elif not files[name].startswith(_IMAGE_SIGNATURES):
            yield Problem(place, message("lab.not_an_image", name=name))
