"""A lab's settings. The defaults are those of working with no lab folder."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, get_args

from sprtcal.errors import Caution
from sprtcal.lab.control import ControlSettings
from sprtcal.lab.log_layouts import LogLayout
from sprtcal.lab.numbering import DEFAULT_PATTERN
from sprtcal.runs.model import Dialect, Standing
from sprtcal.text import DocumentLanguage

Requirement = Literal["uncertainty", "traceability", "customer", "approver", "review"]
REQUIREMENTS: tuple[Requirement, ...] = get_args(Requirement)
# What a certificate may print or not. By default it has the table, and the record has the rest.
OPTIONAL_SECTIONS = (
    *("table", "checks", "warnings", "curves", "readings", "corrections", "stability"),
    *("budgets", "origin"),
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Letterhead:
    """What a document prints of the lab itself. A blank Chinese text falls back on the other."""

    name: str = ""
    name_zh: str = ""
    address: str = ""
    address_zh: str = ""
    postcode: str = ""
    country: str = ""  # ISO 3166-1, for the DCC
    telephone: str = ""
    fax: str = ""
    email: str = ""
    logo: bytes | None = None  # PNG or JPEG
    marks: tuple[bytes, ...] = ()
    authorisation_number: str = ""
    paper: Literal["A4", "Letter"] = "A4"
    form_number: str = ""
    statements: tuple[str, ...] = ()
    statements_zh: tuple[str, ...] = ()
    table_step_k: float = 1.0
    table_unit: Literal["K", "C"] = "K"
    basis: Literal["both", "leading", "zero-power", "at-current"] = "both"  # to print
    sections: frozenset[str] = frozenset({"table"})  # those of `OPTIONAL_SECTIONS` to print
    procedure: str = ""  # the lab's own written procedure, as certificates cite it
    procedure_zh: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Lab:
    """A lab folder, read. `files` is all that it was read from, by relative path: never a key."""

    folder: Path | None = None
    files: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    letterhead: Letterhead = field(default_factory=Letterhead)
    language: DocumentLanguage = "en"
    number_pattern: str = DEFAULT_PATTERN
    continue_after: str = ""  # the last number that the lab issued without sprtcal
    numbers_from_outside: bool = False
    requires: frozenset[Requirement] = frozenset()
    signing_key: Path | None = None
    dialect: Dialect = field(default_factory=Dialect)
    standing: Standing = field(default_factory=Standing)
    procedures: Mapping[str, bytes] = field(default_factory=dict)  # TOML, by relative path
    limits: Mapping[str, float] = field(default_factory=dict)  # for what a procedure leaves open
    cmc_mk: Mapping[str, float] = field(default_factory=dict)  # the least U, by point or "all"
    non_uniqueness: bool = False
    log_layouts: Mapping[str, LogLayout] = field(default_factory=dict)  # by name
    control: ControlSettings = field(default_factory=ControlSettings)
    warnings: tuple[Caution, ...] = ()
