"""The eleven subranges as data: range, calibration points and the terms of ΔW (ITS-90, 3.3)."""

from dataclasses import dataclass

from sprtcal.errors import ArgumentError
from sprtcal.its90._points import CELSIUS_K, FIXED_POINTS, TPW_K
from sprtcal.text import message


@dataclass(frozen=True, slots=True)
class Term:
    """What the coefficient `name` multiplies: (W − 1)^x_power · (ln W)^log_power.

    With `above_aluminium` it is (W − W(Al))² instead, and zero below W(Al).
    """

    name: str
    x_power: int
    log_power: int
    above_aluminium: bool = False


@dataclass(frozen=True, slots=True)
class Subrange:
    """A subrange. `number` is the one that NIST and readouts use; `section` is the scale's."""

    number: int
    section: str
    low_k: float
    high_k: float
    points: tuple[str, ...]  # rising, without the TPW
    terms: tuple[Term, ...]

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the coefficients."""
        return tuple(term.name for term in self.terms)

    @property
    def readout_names(self) -> tuple[str, ...]:
        """The names as certificates and readouts spell them, such as a4 and b4."""
        return tuple(f"{n}{self.number}" if n in ("a", "b", "c") else n for n in self.names)


def _log_terms(*powers: int) -> tuple[Term, ...]:
    return tuple(Term(f"c{index}", 0, power) for index, power in enumerate(powers, start=1))


_A, _B, _C = Term("a", 1, 0), Term("b", 2, 0), Term("c", 3, 0)
_D = Term("d", 2, 0, above_aluminium=True)
_T = {name: point.t90_k for name, point in FIXED_POINTS.items()}

SUBRANGES: dict[int, Subrange] = {
    subrange.number: subrange
    for subrange in (
        Subrange(1, "3.3.1", _T["e-H2"], TPW_K, ("e-H2", "17K", "20.3K", "Ne", "O2", "Ar", "Hg"),
                 (_A, _B, *_log_terms(3, 4, 5, 6, 7))),
        Subrange(2, "3.3.1.1", _T["Ne"], TPW_K, ("e-H2", "Ne", "O2", "Ar", "Hg"),
                 (_A, _B, *_log_terms(1, 2, 3))),
        Subrange(3, "3.3.1.2", _T["O2"], TPW_K, ("O2", "Ar", "Hg"), (_A, _B, *_log_terms(2))),
        Subrange(4, "3.3.1.3", _T["Ar"], TPW_K, ("Ar", "Hg"), (_A, Term("b", 1, 1))),
        Subrange(5, "3.3.3", _T["Hg"], _T["Ga"], ("Hg", "Ga"), (_A, _B)),
        Subrange(6, "3.3.2", CELSIUS_K, _T["Ag"], ("Sn", "Zn", "Al", "Ag"), (_A, _B, _C, _D)),
        Subrange(7, "3.3.2.1", CELSIUS_K, _T["Al"], ("Sn", "Zn", "Al"), (_A, _B, _C)),
        Subrange(8, "3.3.2.2", CELSIUS_K, _T["Zn"], ("Sn", "Zn"), (_A, _B)),
        Subrange(9, "3.3.2.3", CELSIUS_K, _T["Sn"], ("In", "Sn"), (_A, _B)),
        Subrange(10, "3.3.2.4", CELSIUS_K, _T["In"], ("In",), (_A,)),
        Subrange(11, "3.3.2.5", CELSIUS_K, _T["Ga"], ("Ga",), (_A,)),
    )
}  # fmt: skip


def subrange_numbered(number: int) -> Subrange:
    """Return the subrange that a user asked for."""
    try:
        return SUBRANGES[number]
    except (KeyError, TypeError):
        raise ArgumentError(message("its90.unknown_subrange", value=repr(number))) from None
