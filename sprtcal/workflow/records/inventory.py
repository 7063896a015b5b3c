"""The standards that a lab lists or has used, and which of them a name or number means."""

import difflib
from collections.abc import Sequence
from contextlib import suppress

from sprtcal._cached import cached_property
from sprtcal.errors import InputError
from sprtcal.lab.folder import find_lab
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.model import UsedStandard
from sprtcal.workflow.records.distrust import Distrust, Register
from sprtcal.workflow.records.reliance import StandardIdentity, name_key


class Inventory:
    """The standards that a lab lists or has used, and what its ledger says of them."""

    def __init__(self, lab: Lab, ledger: Ledger) -> None:
        self.register = Register(ledger)
        self._lab, self.ledger = lab, ledger

    @cached_property
    def _listed(self) -> list[UsedStandard]:
        return _listed_in(self._lab)

    @cached_property
    def _lists(self) -> list[Sequence[UsedStandard]]:
        firsts = queries.first_with_each_reliance(self.ledger)
        return [self._listed, *map(self.register.lineage.standards_of, firsts)]

    @cached_property
    def known(self) -> list[UsedStandard]:
        """Each way in which a standard was ever described."""
        return list(dict.fromkeys(standard for found in self._lists for standard in found))

    @cached_property
    def names(self) -> dict[str, str]:
        """Each standard's name by its key, those that were recalled before any use among them."""
        every = [*(s.name for s in self.known), *(d.name for d in self.register.recalls)]
        return {name_key(name): name for name in every}

    def mentions(self, *texts: str) -> bool:
        """Return whether any of these is a standard's name or number. No result is read for it."""
        listed = (text for s in self._listed for text in (s.name, s.certificate_number))
        recalled = (recall.name for recall in self.register.recalls)
        keys = {*map(name_key, (*queries.names_relied_on(self.ledger), *recalled, *listed))}
        return any(name_key(text) in keys for text in texts if text)

    def suspect(self, name: str) -> StandardIdentity:
        """Return the standard of this name, with the certificate numbers that it is known by."""
        key = name_key(name)
        own = [s for s in self.known if name_key(s.name) == key]
        numbered = tuple(s for s in own if _is_numbered(s))
        numbers = {name_key(s.certificate_number) for s in numbered}
        others = {
            other.name
            for found in self._lists
            if any(name_key(s.name) == key for s in found)
            for other in found
            if name_key(other.name) != key and name_key(other.certificate_number) in numbers
        }
        return StandardIdentity(
            own[0].name if own else name.strip(), numbered, tuple(sorted(others))
        )

    def meant_by(self, text: str) -> list[StandardIdentity]:
        """Return the standard of this name, or else each one that this certificate is of."""
        key = name_key(text)
        if any(name_key(s.name) == key for s in self.known):
            names = [text]
        elif own := queries.document(self.ledger, text):
            names = [own.serial]
        else:
            names = [s.name for s in self.known if key and name_key(s.certificate_number) == key]
            names = names or [entry.serial for entry in queries.of_serial(self.ledger, text)]
        return list({name_key(name): self.suspect(name) for name in names}.values())

    def nearest(self, text: str) -> list[str]:
        """Return the names and numbers that are spelt most like `text`."""
        names = {n.casefold(): n for s in self.known for n in (s.name, s.certificate_number) if n}
        return [names[key] for key in difflib.get_close_matches(text.casefold(), names, 5, 0)]

    def distrusts(self, suspect: StandardIdentity) -> list[Distrust]:
        """Return what was recorded against a standard, under any of its names."""
        return [
            distrust
            for distrust in self._distrusts
            if name_key(distrust.name) == name_key(suspect.name)
            or any(map(distrust.suspect.is_numbered_as, suspect.described))
        ]

    @cached_property
    def _distrusts(self) -> list[Distrust]:
        return self.register.every()


def _is_numbered(standard: UsedStandard) -> bool:
    """A dash, "n/a" or "none" typed for a number must not join all the standards that have none."""
    key = name_key(standard.certificate_number)
    return any(map(str.isdigit, key)) or len(key) > len("none")


def _listed_in(lab: Lab) -> list[UsedStandard]:
    """Return what `standards.xlsx` lists. A slip in that file must not stop a recall."""
    with suppress(InputError):
        standing = find_lab(lab.folder).standing
        return [
            UsedStandard(
                name=s.name,
                kind=s.kind,
                point=s.point,
                value_ohm=s.value_ohm,
                certificate_number=s.certificate_number,
            )
            for s in standing.standards
        ] + [
            UsedStandard(name=t.serial, kind="reference", certificate_number=t.certificate_number)
            for t in standing.thermometers
            if t.role == "reference"
        ]
    return []
