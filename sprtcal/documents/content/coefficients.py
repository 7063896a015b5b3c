"""The section on the deviation functions: coefficients, check pairs, residuals and plots."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sprtcal.acceptance.model import Result
from sprtcal.documents.content import values
from sprtcal.documents.content.bases import basis_name
from sprtcal.documents.content.blocks import Block, Heading, Paragraph, SideBySide, Table
from sprtcal.documents.content.columns import numbers, table_of, words
from sprtcal.documents.content.equations import equation
from sprtcal.documents.content.printed_fit import PrintedBasis, PrintedFit
from sprtcal.documents.content.wording import Phrase, Text, joined, phrase
from sprtcal.documents.plots import deviation_plot, uncertainty_plot
from sprtcal.documents.readouts import readout_entry
from sprtcal.its90._deviation import aluminium_ratio
from sprtcal.its90._points import CELSIUS_K
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.reduction.model import Calibration
from sprtcal.text import DocumentLanguage
from sprtcal.text.numbers import decimals


def subrange_title(number: int) -> Phrase:
    """Return a subrange's number with its range, since other software numbers them otherwise."""
    subrange = SUBRANGES[number]
    low, high = values.kelvin(subrange.low_k), values.kelvin(subrange.high_k)
    return phrase("certificate.subrange", number=number, low=low, high=high)


def coefficients_blocks(result: Result, bases: Sequence[PrintedBasis]) -> Iterator[Block]:
    """Yield each basis by itself, with its own R(TPW)."""
    if not any(basis.fits or basis.faults for basis in bases):
        return
    yield Heading(phrase("certificate.coefficients"))
    never_mix = phrase("certificate.never_mix") if len(bases) > 1 else ""
    yield Paragraph(joined(phrase("certificate.coefficients_use"), never_mix))
    if result.verdict == "fail":
        yield Paragraph(phrase("certificate.failed_coefficients"), "strong")
    for basis in bases:
        name = basis_name(result, basis.calibration)
        for printed in basis.fits:
            subrange = subrange_title(printed.fit.subrange)
            yield Heading(phrase("certificate.set", basis=name, subrange=subrange), level=2)
            yield Paragraph(equation(printed.fit.subrange), "equation")
            yield SideBySide(_coefficients_table(printed), _pairs_table(basis, printed))
            if note := d_term(printed):
                yield Paragraph(note, "note")
        for fault in basis.faults:
            yield Paragraph(phrase("certificate.withheld", basis=name, fault=fault), "strong")


def d_term(printed: PrintedFit) -> Text:
    """Return where the d term begins, or a blank for a subrange that has none."""
    if "d" not in printed.coefficients:
        return ""
    return phrase("certificate.d_term", w=decimals(aluminium_ratio(printed.fit.deviation()), 8))


def _coefficients_table(printed: PrintedFit) -> Table:
    subrange = SUBRANGES[printed.fit.subrange]
    return table_of(
        words(phrase("certificate.coefficient"), ["R(TPW) / Ω", *subrange.names]),
        words(phrase("certificate.readout_name"), ["RTPW", *subrange.readout_names]),
        numbers(phrase("certificate.value"), [printed.r_tpw_ohm, *printed.coefficients.values()]),
    )


def _pairs_table(basis: PrintedBasis, printed: PrintedFit) -> Table:
    pairs = readout_entry(basis.calibration.r_tpw_ohm, printed.fit).pairs
    return table_of(
        numbers(phrase("certificate.check_resistance"), [pair.typed_ohm for pair in pairs]),
        numbers("T₉₀ / K", [decimals(pair.t90_k, 5) for pair in pairs]),
        numbers("t₉₀ / °C", [decimals(pair.t90_k - CELSIUS_K, 5) for pair in pairs]),
    )


def curves_blocks(
    result: Result, leading: PrintedBasis, language: DocumentLanguage
) -> Iterator[Block]:
    """Yield the plots and the residuals of the leading basis."""
    if not leading.fits:
        return
    calibration = replace(leading.calibration, fits=tuple(each.fit for each in leading.fits))
    yield Heading(phrase("certificate.curves"))
    yield deviation_plot(calibration, language)
    on_basis = phrase("certificate.on_basis", basis=basis_name(result, calibration))
    yield Paragraph(on_basis, "note")
    if plot := uncertainty_plot(calibration, language):
        yield plot
        yield Paragraph(curve_statement(calibration), "note")
    if any(fit.residuals for fit in calibration.fits):
        yield Heading(phrase("certificate.residuals"), level=2)
        yield _residuals_table(calibration)
        yield Paragraph(phrase("certificate.residuals_note"), "note")


def curve_statement(calibration: Calibration) -> Phrase:
    """Return what the uncertainty between the points covers, and where there is none."""
    scope = "with" if calibration.includes_non_uniqueness else "without"
    lacking = [str(fit.subrange) for fit in calibration.certified if not fit.uncertainty]
    gap = phrase("certificate.no_curve", subranges=[*lacking]) if lacking else ""
    return joined(phrase(f"certificate.curve_{scope}_non_uniqueness"), gap)


def _residuals_table(calibration: Calibration) -> Table:
    rows = [(fit, residual) for fit in calibration.fits for residual in fit.residuals]
    return table_of(
        words(phrase("certificate.point"), [values.point_symbol(row.point) for _, row in rows]),
        numbers(phrase("certificate.column_subrange"), [str(fit.subrange) for fit, _ in rows]),
        numbers("T₉₀ / K", [decimals(row.t90_k, 4) for _, row in rows]),
        numbers(phrase("certificate.residual"), [values.signed(r.residual_mk) for _, r in rows]),
    )
