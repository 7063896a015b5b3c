"""The fields that choose a calibration, which the converter and the log's page share."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, get_args

from sprtcal.documents.tables.source import Source
from sprtcal.documents.tables.wt_table import UNITS
from sprtcal.errors import ArgumentError, SprtcalError
from sprtcal.runs.model import Basis
from sprtcal.sheets.numbers import tidy
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.state import lab
from sprtcal.workflow.records.history import search
from sprtcal.workflow.use.convert import Direction, number_in, zero_power_warning
from sprtcal.workflow.use.sources import SourceChoice, numbered_source, typed_source

FIELDS = ("number", "coefficients", "basis", "r_tpw", "subranges", "unit", "from")

_BASES: tuple[Basis, ...] = get_args(Basis)


def is_given() -> bool:
    """Return whether the form names a calibration."""
    return bool(forms.typed("number") or forms.typed("coefficients"))


def typed_calibration() -> Source:
    """Open the calibration that the form names."""
    if not is_given():
        raise ArgumentError(message("calculators.needs_source"))
    with about("web.field_r_tpw"):
        r_tpw_ohm = number_in(own, "", "Ω", "ohm") if (own := forms.typed("r_tpw")) else None
    basis = forms.chosen("basis", _BASES)
    choice = SourceChoice(basis=basis, subranges=_subranges(), r_tpw_ohm=r_tpw_ohm)
    if coefficients := forms.typed("coefficients"):
        if forms.typed("number"):
            raise ArgumentError(message("coefficients.not_both"))
        return typed_source(coefficients, lab(), choice)
    return numbered_source(lab(), forms.typed("number"), choice)


def direction() -> Direction:
    """Return which way the form converts, and its unit of temperature."""
    return Direction(forms.typed("from") == "temperature", forms.chosen("unit", UNITS) or "K")


def shown(source: Source | None) -> dict[str, Any]:
    """Return what the macros of `calibration.html` need."""
    return {
        "source": source,
        "zero_power": source and zero_power_warning(source),
        "suggested": [entry for entry in search(lab()).entries if entry.status == "valid"],
        "units": UNITS,
    }


def kept(*names: str) -> dict[str, Any]:
    """Return the fields that are filled in, for an address that leads to the same result."""
    return {name: forms.typed(name) for name in (*FIELDS, *names) if forms.typed(name)}


@contextmanager
def about(label: str) -> Iterator[None]:
    """Put a field's label before what is wrong with its value."""
    try:
        yield
    except SprtcalError as error:
        cause = message("props.about", label=message(label), cause=error.cause)
        raise ArgumentError(cause) from error


def _subranges() -> list[int]:
    text = forms.typed("subranges")
    parts = [part for part in re.split(r"[ ,;、]+", tidy(text)) if part]
    if not all(re.fullmatch(r"[0-9]{1,2}", part) for part in parts):
        raise ArgumentError(message("calculators.not_subranges", found=text))
    return [int(part) for part in parts]
