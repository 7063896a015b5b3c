"""Backing a lab up while others work in it."""

import shutil
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from sprtcal.lab.folder import LEDGER_FILE
from sprtcal.lab.model import Lab
from sprtcal.workflow.audit.verify import Verification, verify
from sprtcal.workflow.files import PARTIAL_SUFFIX, write_file, writing
from sprtcal.workflow.issuing.rendering import now
from sprtcal.workflow.stored import ledger_of


@dataclass(frozen=True, slots=True)
class Backup:
    """A folder that holds a copy of the lab, and what verifying that copy found."""

    folder: Path
    verification: Verification


def back_up(lab: Lab, parent: Path) -> Backup:
    """Copy the ledger and the lab's files, but not its key, into a new dated folder in `parent`."""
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


def _copy(lab: Lab, folder: Path) -> None:
    with ledger_of(lab) as ledger:
        ledger.copy_to(folder / LEDGER_FILE)
    for name, data in lab.files.items():
        if (folder / name).resolve().is_relative_to(folder.resolve()):  # a logo may lie elsewhere
            write_file(folder / name, data)
