"""Backing a lab up while others work in it."""

import shutil
import zipfile
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from sprtcal.lab.folder import LEDGER_FILE
from sprtcal.lab.model import Lab
from sprtcal.workflow.audit.verify import Verification, verify
from sprtcal.workflow.files import PARTIAL_SUFFIX, read_file, write_file, writing
from sprtcal.workflow.issuing import traces
from sprtcal.workflow.issuing.rendering import now
from sprtcal.workflow.records.stored import ledger_of


@dataclass(frozen=True, slots=True)
class Backup:
    """A folder that holds a copy of the lab, and what verifying that copy found."""

    folder: Path
    verification: Verification


def back_up(lab: Lab, parent: Path) -> Backup:
    """Copy the ledger, its traces and the lab's files, but no key, into a new dated folder."""
    stamp = f"backup-{now():%Y%m%d-%H%M%S}"
    names = (parent / (f"{stamp}-{n}" if n > 1 else stamp) for n in count(1))
    folder = next(name for name in names if not name.exists())
    partial = folder.with_name(f".{folder.name}{PARTIAL_SUFFIX}")
    with writing(folder):
        partial.mkdir(parents=True)
        try:
            _copy(lab, partial)
            partial.rename(folder)
        finally:
            shutil.rmtree(partial, ignore_errors=True)
    return Backup(folder, verify(replace(lab, folder=folder)))


def zipped(backup: Backup) -> Path:
    """Make a backup's folder into a zip file beside it, and return that."""
    folder, path = backup.folder, backup.folder.with_suffix(".zip")
    with writing(path):
        with zipfile.ZipFile(path, "w") as archive:  # a ledger is mostly PDFs, which do not shrink
            for file in sorted(folder.rglob("*")):
                archive.write(file, file.relative_to(folder.parent))
        shutil.rmtree(folder)
    return path


def _copy(lab: Lab, folder: Path) -> None:
    for path in traces.paths(lab):  # first, so that none is newer than the ledger's copy
        write_file(folder / traces.FOLDER / path.name, read_file(path))
    with ledger_of(lab) as ledger:
        ledger.copy_to(folder / LEDGER_FILE)
    for name, data in lab.files.items():
        if (folder / name).resolve().is_relative_to(folder.resolve()):  # a logo may lie elsewhere
            write_file(folder / name, data)
