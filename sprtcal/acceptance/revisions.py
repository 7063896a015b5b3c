"""The revisions of sprtcal's rules, and what each changed. No old rule is kept as code.

To change a rule, add a `RuleChange` here and its sentence to `text/catalogue/revisions.toml`.
"""

from fnmatch import fnmatchcase
from typing import NamedTuple

from sprtcal.text import Message, message

READING = "reading"  # what a change bears on if it makes the reader refuse a file


class RuleChange(NamedTuple):
    """One change of the rules. Its sentence is the catalogue's `revisions.<name>`."""

    revision: int
    name: str
    # Patterns of check ids and of the quantities that `storage.compare` names, such as "U(*".
    bears_on: tuple[str, ...] = ("*",)


CHANGES = [
    RuleChange(1, "first"),
    RuleChange(2, "control", ("control", "points-measured")),
    RuleChange(2, "gross_findings", ("plausibility",)),
    RuleChange(2, "repeated_plateaus", ("U(*",)),
    RuleChange(
        2,
        "logs",
        (
            READING,
            "T90(*",
            "R(TPW), *",
            "W(*",
            "U(*",
            "*heating*",
            "tpw*",
            "zero_power_r_tpw_ohm",
        ),
    ),
    RuleChange(2, "recalled", ("recalled",)),
    RuleChange(2, "cells_as_seen", (READING, "T90(*", "R(TPW), *", "W(*", "insulation")),
]


def current_revision() -> int:
    """Return the revision that new results are made under."""
    return max(change.revision for change in CHANGES)


def changed_since(revision: int, subject: str) -> list[Message]:
    """Return the changes after `revision` that bear on a check or a quantity."""
    return [
        message("revisions.rule", revision=c.revision, what=message(f"revisions.{c.name}"))
        for c in CHANGES
        if c.revision > revision
        and any(fnmatchcase(subject, p) or subject.startswith(f"{p} ") for p in c.bears_on)
    ]
