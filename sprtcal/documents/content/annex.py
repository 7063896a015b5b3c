"""The W–T table of each certified subrange, on the leading basis."""

from collections.abc import Iterator, Sequence

from sprtcal.acceptance.model import Result
from sprtcal.documents.content import values
from sprtcal.documents.content.bases import basis_name
from sprtcal.documents.content.blocks import Block, Heading, Listing, Paragraph
from sprtcal.documents.content.coefficients import subrange_title
from sprtcal.documents.content.printed_fit import PrintedBasis
from sprtcal.documents.content.wording import joined, phrase
from sprtcal.documents.wt_table import Row, fit_rows
from sprtcal.text.numbers import decimals


def annex_blocks(result: Result, leading: PrintedBasis, step_k: float) -> Iterator[Block]:
    """Yield the tables, with a row every `step_k` and at each end."""
    if not leading.fits:
        return
    basis = basis_name(result, leading.calibration)
    yield Heading(phrase("certificate.table"))
    yield Paragraph(
        joined(phrase("certificate.on_basis", basis=basis), phrase("certificate.table_note"))
    )
    for printed in leading.fits:
        subrange = subrange_title(printed.fit.subrange)
        yield Heading(phrase("certificate.set", basis=basis, subrange=subrange), level=2)
        has_cmc = any(step.raised_to_cmc for step in printed.fit.uncertainty)
        yield _listing(fit_rows(leading.calibration, printed.fit, step_k), has_cmc)


def _listing(rows: Sequence[Row], has_cmc: bool) -> Listing:
    samples = [*rows[:3], rows[-1]]  # the two ends, and two steps
    places = max(len(values.trimmed(row.t90_k, 6).partition(".")[2]) for row in samples)
    w_places = values.ratio_places(rows[0].w)
    cells = [
        [decimals(row.t90_k, places), decimals(row.w, w_places), decimals(1 / row.dw_dt_per_k, 3)]
        for row in rows
    ]
    titles = ["T₉₀ / K", "W", "dT/dW / K"]
    if rows[0].expanded_uncertainty_mk is not None:
        titles.append("U / mK")
        for line, row in zip(cells, rows, strict=True):
            line.append(values.uncertainty(row.expanded_uncertainty_mk, at_least=has_cmc))
    return Listing(titles, cells)
