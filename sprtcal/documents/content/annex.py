"""The W–T table of each certified subrange, on the leading basis."""

from collections.abc import Iterator, Sequence

from sprtcal.acceptance.model import Result
from sprtcal.documents.content import values
from sprtcal.documents.content.bases import basis_name
from sprtcal.documents.content.blocks import Block, Heading, Listing, Paragraph
from sprtcal.documents.content.coefficients import subrange_title
from sprtcal.documents.content.printed_fit import PrintedBasis
from sprtcal.documents.content.wording import joined, phrase
from sprtcal.documents.stated_uncertainty import along_curve
from sprtcal.documents.wt_table import Row, fit_rows
from sprtcal.text.numbers import decimals


def annex_blocks(result: Result, leading: PrintedBasis, step_k: float) -> Iterator[Block]:
    """Yield the tables, with a row every `step_k` and at each end."""
    if not leading.fits:
        return
    basis = basis_name(result, leading.calibration)
    yield Heading(phrase("certificate.table"))
    has_curve = any(printed.fit.uncertainty for printed in leading.fits)
    about_u = phrase("certificate.table_uncertainty") if has_curve else ""
    yield Paragraph(joined(phrase("certificate.table_note"), about_u))
    for printed in leading.fits:
        subrange = subrange_title(printed.fit.subrange)
        yield Heading(phrase("certificate.set", basis=basis, subrange=subrange), level=2)
        yield _listing(fit_rows(leading.calibration, printed.fit, step_k))


def _listing(rows: Sequence[Row]) -> Listing:
    samples = [*rows[:3], rows[-1]]  # the two ends, and two steps
    places = max(len(values.trimmed(row.t90_k, 6).partition(".")[2]) for row in samples)
    w_places = values.ratio_places(rows[0].w)
    cells = [
        [decimals(row.t90_k, places), decimals(row.w, w_places), decimals(1 / row.dw_dt_per_k, 3)]
        for row in rows
    ]
    titles = ["T₉₀ / K", "W", "dT/dW / K"]
    if expanded_mk := [u for row in rows if (u := row.expanded_uncertainty_mk) is not None]:
        titles.append("U / mK")
        for line, u_mk in zip(cells, expanded_mk, strict=True):
            line.append(along_curve(u_mk))
    return Listing(titles, cells)
