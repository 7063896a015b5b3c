"""The elements that a DCC is built from. Each takes `None` for a child that is to be left out."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree.ElementTree import Element

from sprtcal._version import VERSION
from sprtcal.documents.layout.wording import Text, worded
from sprtcal.text import Language

# D-SI's spelling of each unit that a result uses.
_UNITS = {
    "": r"\one",
    "%": r"\percent",
    "K": r"\kelvin",
    "mK": r"\milli\kelvin",
    "°C": r"\degreecelsius",
    "1/K": r"\kelvin\tothe{-1}",
    "1/K²": r"\kelvin\tothe{-2}",
    "1/K⁴": r"\kelvin\tothe{-4}",
    "Ω": r"\ohm",
    "MΩ": r"\mega\ohm",
    "mA": r"\milli\ampere",
    "mm": r"\milli\metre",
    "Pa": r"\pascal",
}
_CONFORMITIES = {
    "pass": "pass",
    "fail": "fail",
    "conditional pass": "conditionalPass",
    "conditional fail": "conditionalFail",
}
_COVERAGE_PROBABILITY = "0.9545"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

Child = Element | None


class Uncertainty(NamedTuple):
    """An expanded uncertainty, in its value's unit, and its coverage factor."""

    expanded: float
    k: float


def node(tag: str, *children: Child, **attributes: str) -> Element:
    """Return an element with children. A tag with no prefix is the DCC's."""
    element = Element(tag if ":" in tag else f"dcc:{tag}")
    for name, value in attributes.items():
        if value:
            element.set(name, value)
    for child in children:
        if child is not None:
            element.append(child)
    return element


def group(tag: str, children: Iterable[Child]) -> Child:
    """Return a list element, or `None` if it would be empty, which the schema forbids."""
    element = node(tag, *children)
    return element if len(element) else None


def leaf(tag: str, value: object, **attributes: str) -> Child:
    """Return an element that holds `value` as text, or `None` if that is blank."""
    element = node(tag, **attributes)
    element.text = "" if value is None else _NOT_XML.sub(" ", str(value)).strip()
    return element if element.text else None


def conformity(state: str | None) -> Child:
    """Return `dcc:conformity`, or `None` for a state that is no statement of conformity."""
    return leaf("conformity", _CONFORMITIES.get(state or ""))


def real(
    value: float, unit: str, label: str = "", uncertainty: Uncertainty | None = None
) -> Element:
    """Return one number, in all its digits."""
    return node(
        "si:real", *_numbers("", [value], unit, [label], [uncertainty] if uncertainty else [])
    )


def reals(
    values: Sequence[float],
    unit: str,
    labels: Sequence[str] = (),
    uncertainties: Sequence[Uncertainty] = (),
) -> Element:
    """Return a column of numbers."""
    return node("si:realListXMLList", *_numbers("XMLList", values, unit, labels, uncertainties))


def _numbers(
    suffix: str,
    values: Sequence[float],
    unit: str,
    labels: Sequence[str],
    uncertainties: Sequence[Uncertainty],
) -> list[Child]:
    def listed(name: str, numbers: Iterable[float]) -> Child:
        return leaf(f"si:{name}{suffix}", " ".join(repr(float(number)) for number in numbers))

    expanded = node(
        f"si:expandedMU{suffix}",
        listed("valueExpandedMU", (each.expanded for each in uncertainties)),
        listed("coverageFactor", (each.k for each in uncertainties)),
        leaf(f"si:coverageProbability{suffix}", _COVERAGE_PROBABILITY),
    )
    return [
        leaf(f"si:label{suffix}", " ".join(labels)),
        listed("value", values),
        leaf(f"si:unit{suffix}", _UNITS[unit]),
        node(f"si:measurementUncertaintyUnivariate{suffix}", expanded) if uncertainties else None,
    ]


@dataclass(frozen=True, slots=True)
class Writer:
    """Makes the elements that hold words, once in each of the document's languages."""

    languages: tuple[Language, ...]

    def text(self, tag: str, text: Text) -> Child:
        """Return an element of text, or `None` if it is blank."""
        return group(
            tag, (leaf("content", worded(text, lang), lang=lang) for lang in self.languages)
        )

    def named(self, tag: str, name: Text, *children: Child, ref_type: str = "") -> Element:
        """Return an element that begins with its name."""
        return node(tag, self.text("name", name), *children, refType=ref_type)

    def quantity(self, name: Text, *children: Child, ref_type: str = "") -> Element:
        """Return a named quantity."""
        return self.named("quantity", name, *children, ref_type=ref_type)

    def data(self, quantities: Sequence[Element], *, otherwise: Text) -> Element:
        """Return `dcc:data`, which may not be empty: with no quantities, it says why."""
        return node("data", *quantities, None if quantities else self.text("text", otherwise))

    def identification(self, issuer: str, name: Text, value: str, ref_type: str = "") -> Child:
        """Return a number by which `issuer` knows something, or `None` if there is none."""
        if (number := leaf("value", value)) is None:
            return None
        children = (leaf("issuer", issuer), number, self.text("name", name))
        return node("identification", *children, refType=ref_type)

    def software(self, tag: str) -> Element:
        """Return a list that names this program."""
        release = "v" + ".".join(VERSION.split(".")[:3])  # the form that PTB's rules ask for
        return node(tag, self.named("software", "sprtcal", leaf("release", release)))
