"""What is asked for, and what comes of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.issue import Kind, Replacement
from sprtcal.errors import Caution, SprtcalError
from sprtcal.text import DocumentLanguage
from sprtcal.workflow.records.stored import RUN, run_name


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    """The choices of whoever certifies or amends."""

    serial: str | None = None  # only this thermometer of the run
    language: DocumentLanguage | None = None
    accept: tuple[str, ...] = ()  # checks whose `repeat` is overridden
    departure: str = ""  # why they are
    by: str = ""
    out: Path | None = None  # a folder for drafts, and for further copies
    passphrase: str | None = field(default=None, repr=False)  # else from the environment
    previewed: str | None = None  # a result's hash: issue that result or nothing


@dataclass(frozen=True, slots=True, kw_only=True)
class Document:
    """A document and its files. A draft has no number."""

    serial: str
    kind: Kind
    number: str | None
    pdf: Path
    dcc: Path
    new: bool = True  # false when it was there already, and is only given back
    submission: str | None = None  # the ID under which a draft waits for approval
    warnings: tuple[Caution, ...] = ()
    record: Path | None = None  # the lab's own PDF; a document of release 0.1.0 has none


@dataclass(frozen=True, slots=True)
class Outcome:
    """What became of one thermometer. With no document and no refusal, it was incomplete."""

    result: Result
    document: Document | None = None
    refusal: SprtcalError | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Proposal:
    """A result on its way into the ledger, with all that it was computed from."""

    result: Result
    language: DocumentLanguage
    files: Mapping[str, bytes] = field(repr=False)  # by their names in the ledger
    person: str
    replaces: Replacement | None = None

    @property
    def run_file(self) -> tuple[str, bytes]:
        """The name and the bytes of the run file."""
        name = run_name(self.files)
        return name, self.files[RUN + name]
