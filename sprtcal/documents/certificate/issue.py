"""What a document says beyond the result: its number, its time and who issues it."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

from sprtcal.errors import Caution
from sprtcal.lab.model import Letterhead
from sprtcal.runs.history import Edit
from sprtcal.runs.model import DocumentType
from sprtcal.text import DocumentLanguage

Kind = Literal["certificate", "notice", "draft"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Replacement:
    """Why a document replaces another."""

    number: str
    reason: str
    changes: tuple[tuple[str, str, str], ...] = ()  # label, old, new


@dataclass(frozen=True, slots=True, kw_only=True)
class Issue:
    """The same result and issue always give the same bytes."""

    kind: Kind
    wording: DocumentType
    language: DocumentLanguage
    letterhead: Letterhead
    number: str | None = None  # a draft has none
    issued_at: dt.datetime  # with its UTC offset
    valid_until: dt.date | None = None  # on a verification certificate
    approved_by: str = ""  # the reviewer, where the lab demands review
    replaces: Replacement | None = None
    preceding_hash: str = ""  # of the ledger entry before this one
    input_hash: str = ""  # SHA-256 of the run file
    cautions: tuple[Caution, ...] = ()  # what the document lacks, for the record
    edits: tuple[Edit, ...] = ()  # of the run file, for the record
