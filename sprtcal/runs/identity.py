"""Which thermometer this is: its serial and its maker, however they were typed."""

import unicodedata
from typing import NamedTuple, Self


def folded(text: str) -> str:
    """Return text without its capitals, in any alphabet, and with one spelling of each accent."""
    return unicodedata.normalize("NFC", text.casefold())


def plain_name(name: str) -> str:
    """Return a maker's or a person's name without what differs from one typing to the next."""
    return "".join(filter(str.isalnum, folded(name)))


class Identity(NamedTuple):
    """A serial and a maker, in the form in which they are compared."""

    serial: str
    maker: str

    @classmethod
    def of(cls, serial: str, manufacturer: str) -> Self:
        """Return the identity of a thermometer as it was typed."""
        return cls(serial.strip().casefold(), plain_name(manufacturer))

    def may_be(self, other: Self) -> bool:
        """Return whether nothing tells the two apart. A blank maker may be any maker."""
        return self.serial == other.serial and len({self.maker, other.maker} - {""}) < 2


def same_serial(one: str, other: str) -> bool:
    """Return whether two serials are one, whoever made the thermometers."""
    return Identity.of(one, "") == Identity.of(other, "")


def same_maker(one: str, other: str) -> bool:
    """Return whether two thermometers of one serial, with these makers, may be the same."""
    return Identity.of("", one).may_be(Identity.of("", other))
