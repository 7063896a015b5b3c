"""A PRT's fitted curve: its coefficients, its residuals and its R–t table."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.prt.errors import CELSIUS_AXIS
from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Block, Heading, Listing, Paragraph, SideBySide, Table
from sprtcal.documents.layout.columns import numbers, table_of, words
from sprtcal.documents.layout.plots.plot import Axis, Plot, Series
from sprtcal.documents.layout.wording import Phrase, Text, joined, one_line, phrase
from sprtcal.documents.tables.readouts import COEFFICIENT_FIGURES, readout_entry
from sprtcal.documents.tables.table_files import resistance_places
from sprtcal.documents.tables.wt_table import UNITS, curve_rows
from sprtcal.its90.internal import CELSIUS_K
from sprtcal.reduction.calibrate.curve import Curve, fitted_curve
from sprtcal.reduction.model import FittedCurve
from sprtcal.reduction.prt.points import celsius_name
from sprtcal.reduction.scale import MK_PER_K
from sprtcal.text import DocumentLanguage
from sprtcal.text.numbers import decimals, scientific, significant

_AIM_MK, _MOST_FIGURES = 0.002, 17
_UNITS = {
    "A": " / °C⁻¹",
    "B": " / °C⁻²",
    "C": " / °C⁻⁴",
    "α": " / °C⁻¹",
    "δ": " / °C",
    "β": " / °C",
}


def equation_blocks(result: Result) -> Iterator[Block]:
    """Yield the coefficients, with resistances by which to check a readout."""
    if (curve := result.curve) is None:
        return
    figures = _enough_figures(curve)
    yield Heading(phrase("prt_documents.curve"))
    yield Paragraph(joined(fit_statement(curve), phrase("prt_documents.digits")))
    if result.verdict == "fail":
        yield Paragraph(phrase("prt_documents.failed_curve"), "strong")
    for piece in pieces_of(curve):
        yield Heading(piece_title(piece), level=2)
        yield Paragraph(piece.equation(), "equation")
        yield SideBySide(_coefficients_table(piece, figures), _pairs_table(piece))
        yield Paragraph(piece_note(piece), "note")


def residuals_blocks(result: Result, language: DocumentLanguage) -> Iterator[Block]:
    """Yield the residuals, and the uncertainty along the curve."""
    if (curve := result.curve) is None:
        return
    yield Heading(phrase("certificate.residuals"))
    yield table_of(
        numbers("#", [str(each.measurement + 1) for each in curve.residuals]),
        numbers("t₉₀ / °C", [decimals(each.t90_k - CELSIUS_K, 4) for each in curve.residuals]),
        numbers(
            phrase("certificate.residual"), [values.signed(r.residual_mk) for r in curve.residuals]
        ),
    )
    yield Paragraph(phrase("prt_documents.residuals_note"), "note")
    yield from curve_plots(curve, language)


def curve_plots(curve: FittedCurve, language: DocumentLanguage) -> Iterator[Plot]:
    """Yield the residuals of a fit that has any, and U against temperature."""
    if curve.degrees_of_freedom:
        x, y = (
            [r.t90_k - CELSIUS_K for r in curve.residuals],
            [r.residual_mk for r in curve.residuals],
        )
        yield Plot(
            title=one_line(phrase("certificate.residuals"), language),
            x=CELSIUS_AXIS,
            y=Axis(label="Δt / mK", include_zero=True),
            series=[Series(x=x, y=y, style="points")],
        )
    if steps := curve.uncertainty:
        yield Plot(
            title=one_line(phrase("plots.uncertainty"), language),
            x=CELSIUS_AXIS,
            y=Axis(label="U / mK", include_zero=True),
            series=[
                Series(x=[s.t90_k - CELSIUS_K for s in steps], y=[s.expanded_mk for s in steps])
            ],
        )


def table_blocks(result: Result, step_k: float) -> Iterator[Block]:
    """Yield R against t in °C, as such thermometers are used, over the measured range."""
    if result.curve is None:
        return
    curve = fitted_curve(result.curve)
    rows = [
        row for row in curve_rows(curve, step_k, UNITS["C"]) if _is_round(row.temperature, step_k)
    ]
    if not rows:
        return
    places = len(values.trimmed(step_k, 6).partition(".")[2])
    ohm_places = resistance_places(curve.base_ohm, curve.low_k) - 1
    cells = [
        [
            decimals(row.temperature, places),
            decimals(row.resistance_ohm, ohm_places),
            significant(row.dw_dt_per_k * curve.base_ohm, 4),
            *([values.two_figures(u)] if (u := row.expanded_uncertainty_mk) is not None else []),
        ]
        for row in rows
    ]
    yield Heading(phrase("prt_documents.table"))
    about_u = phrase("prt_documents.curve_uncertainty") if curve.has_uncertainty else ""
    yield Paragraph(joined(phrase("prt_documents.table_note"), about_u))
    yield Listing(["t₉₀ / °C", "R / Ω", "dR/dt / (Ω/K)", "U / mK"][: len(cells[0])], cells)


def fit_statement(curve: FittedCurve) -> Phrase:
    """Return how the curve was fitted, where it holds, and how well it meets the points."""
    low, high = celsius_name(curve.low_k), celsius_name(curve.high_k)
    sentences = [phrase("prt_documents.fitted", count=len(curve.residuals), low=low, high=high)]
    if curve.scatter_mk is not None:
        largest = decimals(max(abs(each.residual_mk) for each in curve.residuals), 1)
        scatter = decimals(curve.scatter_mk, 1)
        sentences.append(phrase("prt_documents.scatter", scatter=scatter, largest=largest))
    return values.signs(joined(*sentences))


def pieces_of(curve: FittedCurve) -> list[Curve]:
    """Return the curve's equations, the colder first."""
    return sorted(fitted_curve(curve).pieces, key=lambda piece: piece.low_k)


def piece_title(piece: Curve) -> Phrase:
    """Return the name of an equation, with the range that it serves."""
    key = "prt_documents.cvd" if piece.subrange is None else "prt_documents.subrange"
    ends: dict[str, Text] = {"low": celsius_name(piece.low_k), "high": celsius_name(piece.high_k)}
    return values.signs(phrase(key, number=piece.subrange or 0, **ends))


def piece_note(piece: Curve) -> Phrase:
    """Return what the symbols of an equation mean."""
    return phrase(
        "prt_documents.cvd_note" if piece.subrange is None else "prt_documents.its90_note"
    )


def _is_round(value: float, step: float) -> bool:
    return abs(value / step - round(value / step)) < 1e-9


def _enough_figures(curve: FittedCurve) -> int:
    """Return the fewest figures in which the coefficients still give the curve's temperatures."""
    t90_k = np.linspace(curve.low_k, curve.high_k, 50)
    ohm = fitted_curve(curve).resistance(t90_k)
    for figures in range(COEFFICIENT_FIGURES, _MOST_FIGURES):
        typed = {name: float(scientific(c, figures)) for name, c in curve.coefficients.items()}
        found_k = fitted_curve(replace(curve, coefficients=typed)).temperature(ohm)
        if np.abs(found_k - t90_k).max() * MK_PER_K <= _AIM_MK:
            return figures
    return _MOST_FIGURES


def _coefficients_table(piece: Curve, figures: int) -> Table:
    both_forms = piece.coefficients | piece.other_form
    names = [
        f"{piece.base_name.replace('0', '₀')} / Ω",
        *(n + _UNITS.get(n, "") for n in both_forms),
    ]
    digits = (scientific(value, figures) if value else "0" for value in both_forms.values())
    return table_of(
        words(phrase("certificate.coefficient"), names),
        numbers(phrase("certificate.value"), [significant(piece.base_ohm, figures), *digits]),
    )


def _pairs_table(piece: Curve) -> Table:
    pairs = readout_entry(piece).pairs
    return table_of(
        numbers(phrase("certificate.check_resistance"), [pair.typed_ohm for pair in pairs]),
        numbers("t₉₀ / °C", [decimals(pair.t90_k - CELSIUS_K, 4) for pair in pairs]),
    )
