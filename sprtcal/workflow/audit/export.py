"""The audit export: a zipped BagIt bag of the entries asked for, and all their files."""

import re
import secrets
from collections import Counter
from collections.abc import Iterator, Set
from contextlib import suppress
from dataclasses import dataclass
from importlib.resources import files
from itertools import islice
from pathlib import Path, PurePosixPath

from sprtcal.documents.certificate.record.edits import edit_told
from sprtcal.documents.layout.wording import Phrase
from sprtcal.documents.reports import audit_log
from sprtcal.documents.reports.audit_log import LogLine, Summary
from sprtcal.errors import ArgumentError, Caution, SprtcalError, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.bag import Bag, new_bag
from sprtcal.ledger.entry import Entry, chained_text
from sprtcal.ledger.queries import Selection
from sprtcal.ledger.store import Ledger
from sprtcal.text import message
from sprtcal.workflow.audit.scope import Sharing, chosen_ids, sharing
from sprtcal.workflow.audit.verify import CHAIN, ENTRIES_LABEL, HEAD_LABEL, Verification, verify
from sprtcal.workflow.files import safe_name, whole_file
from sprtcal.workflow.issuing.rendering import now
from sprtcal.workflow.issuing.transaction import SOFTWARE
from sprtcal.workflow.records.stored import ISSUED, RESULT, RecordsError, edits_of, ledger_of

FORMAT = 1
LEFT_OUT = "left-out.txt"

_HASH_IN_A_NAME = 16


@dataclass(frozen=True, slots=True)
class Export:
    """An export that was written, and what the verification that went with it found."""

    path: Path
    entries: int
    verification: Verification
    warnings: tuple[Caution, ...]


@dataclass(frozen=True, slots=True)
class _Extract:
    """The selected entries up to a fixed end: the same at each pass, while others work."""

    ledger: Ledger
    selection: Selection
    ids: list[int]
    left_out: Set[str]  # the hashes of files that are not to be passed on

    def __iter__(self) -> Iterator[Entry]:
        return queries.with_ids(self.ledger, self.ids)

    def lines(self) -> Iterator[LogLine]:
        """Yield the log."""
        return (_line(self.ledger, entry, self.left_out) for entry in self)


def export(
    lab: Lab, path: Path, selection: Selection | None = None, *, without_shared: bool = False
) -> Export:
    """Verify the ledger and write the bag. A fault is stated in it, and does not stop it.

    In a folder, the bag gets a name of its own. `without_shared` gives only the hash of each file
    that tells of a thermometer outside the selection.
    """
    selection = selection or Selection()
    name = _own_name(selection)
    path = path / f"{name}.zip" if path.is_dir() else path
    if path.suffix.lower() != ".zip":
        raise ArgumentError(message("audit.zip_suffix", path=path))
    found = verify(lab)
    with ledger_of(lab) as ledger:
        ids = chosen_ids(ledger, selection, found.entries)
        if not ids and selection.conditions():
            raise RecordsError(message("audit.nothing_selected"))
        shared = _sharing(ledger, ids, selection, without_shared)
        extract = _Extract(ledger, selection, ids, shared.hashes if without_shared else set())
        warnings = tuple(_of_sharing(shared, without_shared))
        summary = _summary(lab, extract, found, (*found.warnings, *warnings))
        with whole_file(path) as file, new_bag(file, _info(lab, found, name)) as bag:
            bag.add("README.txt", [files(__package__).joinpath("README.txt").read_bytes()])
            bag.add(
                "summary.pdf", [audit_log.summary_pdf(summary, lab.language, lab.letterhead.paper)]
            )
            bag.add("log.csv", audit_log.log_csv(extract.lines()))
            bag.add("log.xlsx", audit_log.log_workbook(extract.lines(), lab.language))
            bag.add(CHAIN, (chained_text(entry.row()) + b"\n" for entry in extract))
            _add_files(bag, extract)
    return Export(path, len(ids), found, warnings)


def _own_name(selection: Selection) -> str:
    """Return what the export is of, when it was made, and a mark that no other export has."""
    chosen = (f"{name}-{_plain(text)[:24]}" for name, text in selection.conditions().items())
    return "_".join(["audit", *chosen, f"{now():%Y%m%d-%H%M%S}", secrets.token_hex(3)])


def _add_files(bag: Bag, extract: _Extract) -> None:
    left_out = {}
    for entry in extract:
        for name, place in _places(entry).items():
            if (digest := entry.files[name]) in extract.left_out:
                left_out[place] = digest
            elif place not in bag and (data := extract.ledger.content(digest)) is not None:
                bag.add(place, [data])
    if left_out:
        bag.add(LEFT_OUT, (f"{digest}  {place}\n".encode() for place, digest in left_out.items()))


def _places(entry: Entry) -> dict[str, str]:
    """Return where each file goes: an entry's own in its folder, and inputs once, by their hash."""
    folder = f"records/{entry.id:06d}_" + _plain(f"{entry.number or entry.event}_{entry.serial}")
    return {
        name: f"{folder}/{name}"
        if name in (*ISSUED, RESULT)
        else f"inputs/{_plain(file_hash[:_HASH_IN_A_NAME])}_{_plain_file(name)}"
        for name, file_hash in entry.files.items()
    }


def _role(name: str) -> str:
    """Return the first word of a stored file's name, such as `run`, `original` or `lab`."""
    return re.split(r"[-./]", name)[0]


def _plain_file(name: str) -> str:
    own = PurePosixPath(name)
    return f"{_plain(own.stem)}.{_plain(own.suffix)}" if own.suffix else _plain(own.name)


def _plain(text: str) -> str:
    """BagIt's readers differ on `%` in a manifest, and on what ends a line."""
    return safe_name("".join(c if c.isprintable() and c != "%" else "_" for c in text))


def _line(ledger: Ledger, entry: Entry, left_out: Set[str]) -> LogLine:
    edits = []
    with suppress(SprtcalError):  # the verification tells of damage, which must not stop an export
        edits = [edit_told(edit) for edit in edits_of(ledger, entry)]
    return LogLine(
        entry=entry.id,
        time=entry.time.isoformat(),
        event=entry.event,
        number=entry.number or "",
        status=entry.status if entry.number or entry.event == "import" else "",
        kind=entry.kind,
        serial=entry.serial,
        customer=entry.customer,
        date=entry.date,
        verdict=entry.verdict,
        due=entry.due,
        person=entry.person,
        account=entry.account,
        software=entry.software,
        cites=entry.cites or "",
        submission=entry.submission,
        reason=entry.reason,
        changes=entry.changes,
        relied_on=entry.relied_on,
        files=[
            (_role(name), LEFT_OUT if entry.files[name] in left_out else place)
            for name, place in _places(entry).items()
        ],
        previous=entry.previous,
        hash=entry.hash,
        edits=edits,
    )


def _info(lab: Lab, found: Verification, name: str) -> dict[str, str]:
    return {
        "Source-Organization": lab.letterhead.name,
        "External-Identifier": name,
        "Bagging-Date": now().date().isoformat(),
        "Bag-Software-Agent": SOFTWARE,
        "Export-Format": str(FORMAT),
        ENTRIES_LABEL: str(found.entries),
        HEAD_LABEL: found.head,
    }


def _summary(
    lab: Lab, extract: _Extract, found: Verification, warnings: tuple[Caution, ...]
) -> Summary:
    return Summary(
        lab=Phrase(lab.letterhead.name, lab.letterhead.name_zh),
        made=now().isoformat(),
        software=SOFTWARE,
        selection=extract.selection.conditions(),
        entries=found.entries,
        head=found.head,
        events=Counter(entry.event for entry in extract),
        findings=[fault.cause for fault in found.faults] or [message("audit.summary_clean")],
        warnings=warnings,
        lines=list(islice(extract.lines(), audit_log.MOST_LISTED)),
    )


def _sharing(ledger: Ledger, ids: list[int], selection: Selection, thorough: bool) -> Sharing:
    """A run has one date, so a choice by dates splits one only by taking in an amendment."""
    given = set(selection.conditions())
    if thorough or given - {"since", "until"}:
        return sharing(ledger, ids)
    return sharing(ledger, ids, amendments_only=True) if given else Sharing()


def _of_sharing(shared: Sharing, left_out: bool) -> Iterator[Caution]:
    if left_out:  # the summary prints this, so it names nobody
        if shared.hashes:
            yield caution("left-out", message("audit.left_out", count=len(shared.hashes)))
        return
    if shared.unread:
        yield caution("other-thermometers", message("audit.unread_runs", ids=shared.unread))
    if others := sorted(shared.serials):
        yield caution("other-thermometers", message("audit.other_thermometers", serials=others))
