"""Reduce a run file and judge it. Nothing is recorded."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from sprtcal.acceptance.judge import admit, judge
from sprtcal.acceptance.model import Result
from sprtcal.acceptance.procedure import Procedure, procedure_named
from sprtcal.lab.folder import STANDARDS_FILE, find_lab
from sprtcal.lab.model import Lab
from sprtcal.reduction.context import Earlier
from sprtcal.reduction.run import reduce_run
from sprtcal.runs.history import History
from sprtcal.runs.model import Dialect, Run
from sprtcal.runs.reader import read_run
from sprtcal.text import message
from sprtcal.workflow.assurance.holds import with_documents_since
from sprtcal.workflow.files import FileError, read_run_file, reading
from sprtcal.workflow.records import earlier
from sprtcal.workflow.records.distrust import held

RUN_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_LOCK_PREFIXES = ("~$", ".~lock.")  # Excel's and WPS's; LibreOffice's

Read = Callable[[bytes, str, Dialect], Run]  # as `read_run`


@dataclass(frozen=True, slots=True, kw_only=True)
class Reduced:
    """A run's results, with everything that they were computed from."""

    name: str
    data: bytes
    lab: Lab
    procedure: Procedure
    earlier: Earlier
    results: tuple[Result, ...]
    history: History | None = None  # of a file that was edited in the workbench


def reduce(path: str | PathLike[str], lab: str | PathLike[str] | None = None) -> list[Result]:
    """Return the result of each thermometer in a run file, as `sprtcal reduce` does."""
    return list(reduce_file(Path(path), None if lab is None else Path(lab)).results)


def reduce_file(path: Path, lab_folder: Path | None = None, read: Read = read_run) -> Reduced:
    """Reduce a run file in the lab that is given, or else in the nearest one."""
    data = read_run_file(path)
    return reduce_data(data, str(path), find_lab(lab_folder, path), read=read)


def reduce_data(
    data: bytes,
    name: str,
    lab: Lab,
    *,
    read: Read = read_run,
    look_up: Callable[[Run, Lab], Earlier] = earlier.look_up,
    procedure: Procedure | None = None,
) -> Reduced:
    """Reduce a run file's bytes. A replay gives the `look_up` and `procedure` that were stored."""
    run = read(data, name, lab.dialect)
    details = run.details
    procedure = procedure or procedure_named(details.procedure, lab, details.at("procedure"))
    admit(run, procedure)
    known = look_up(run, lab)
    reductions = reduce_run(run, procedure.method, lab, known)
    authorised = bool(lab.letterhead.authorisation_number)
    results = tuple(held(judge(r, procedure, authorised=authorised), lab) for r in reductions)
    results = with_documents_since(results, lab)
    return Reduced(
        name=name, data=data, lab=lab, procedure=procedure, earlier=known, results=results
    )


def run_files(paths: Iterable[Path]) -> list[Path]:
    """Return the files named, and the run files directly in the folders named, each once."""
    paths = list(paths)
    found = (file for path in paths for file in (_in_folder(path) if path.is_dir() else [path]))
    files = [file for file in dict.fromkeys(found) if not file.name.startswith(_LOCK_PREFIXES)]
    if not files:
        raise FileError(message("files.no_runs", paths=paths, kinds=RUN_SUFFIXES))
    return files


def _in_folder(folder: Path) -> list[Path]:
    with reading(folder):
        files = sorted(folder.iterdir())
    return [
        file
        for file in files
        if file.suffix.lower() in RUN_SUFFIXES
        and file.is_file()
        and not file.name.startswith(".")
        and file.name.lower() != STANDARDS_FILE
    ]
