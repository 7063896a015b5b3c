"""The W–T table of each certified subrange."""

from collections.abc import Iterator, Sequence

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.printed_fit import PrintedBasis
from sprtcal.documents.certificate.sections.coefficients import subrange_title
from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Block, Heading, Listing, Paragraph
from sprtcal.documents.layout.values import along_curve, basis_name
from sprtcal.documents.layout.wording import Phrase, joined, phrase
from sprtcal.documents.tables.wt_table import UNITS, WtRow, curve_rows
from sprtcal.lab.model import Letterhead
from sprtcal.reduction.calibrate.curve import CertifiedCurve
from sprtcal.reduction.model import Calibration
from sprtcal.text.numbers import decimals

_TITLES = {"K": ("T₉₀ / K", "dT/dW / K"), "C": ("t₉₀ / °C", "dt/dW / °C")}


def annex_blocks(result: Result, basis: PrintedBasis, letterhead: Letterhead) -> Iterator[Block]:
    """Yield the tables, with a row at each of the lab's steps and at each end."""
    if not basis.fits:
        return
    name, unit = basis_name(result, basis.calibration), letterhead.table_unit
    yield Heading(phrase("certificate.table"))
    has_curve = any(printed.curve.uncertainty for printed in basis.fits)
    about_u = _what_u_covers(basis.calibration) if has_curve else ""
    symbol = "T" if unit == "K" else "t"
    yield Paragraph(joined(phrase("certificate.table_note", t=symbol), about_u))
    least_mk = values.least_along_curve(basis.calibration)
    for printed in basis.fits:
        subrange = subrange_title(printed.curve)
        yield Heading(phrase("certificate.set", basis=name, subrange=subrange), level=2)
        rows = curve_rows(CertifiedCurve([printed.curve]), letterhead.table_step_k, UNITS[unit])
        yield _listing(rows, unit, least_mk)


def _what_u_covers(calibration: Calibration) -> Phrase:
    scope = "with" if calibration.includes_non_uniqueness else "without"
    return phrase(f"certificate.table_u_{scope}_non_uniqueness")


def _listing(rows: Sequence[WtRow], unit: str, least_mk: float) -> Listing:
    samples = [*rows[:3], rows[-1]]  # the two ends, and two steps
    places = max(len(values.trimmed(row.temperature, 6).partition(".")[2]) for row in samples)
    w_places = values.ratio_places(rows[0].w)
    cells = [
        [decimals(r.temperature, places), decimals(r.w, w_places), decimals(1 / r.dw_dt_per_k, 3)]
        for r in rows
    ]
    temperature, slope = _TITLES[unit]
    titles = [temperature, "W", slope]
    if expanded_mk := [u for row in rows if (u := row.expanded_uncertainty_mk) is not None]:
        titles.append("U / mK")
        for line, u_mk in zip(cells, expanded_mk, strict=True):
            line.append(along_curve(max(u_mk, least_mk)))
    return Listing(titles, cells)
