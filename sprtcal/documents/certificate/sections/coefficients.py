"""The section on the deviation functions: coefficients, check pairs, residuals and plots."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.printed_fit import PrintedBasis, PrintedFit
from sprtcal.documents.certificate.sections.curve_plots import deviation_plot, uncertainty_plot
from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Block, Heading, Paragraph, SideBySide, Table
from sprtcal.documents.layout.columns import Filled, numbers, table_of, words
from sprtcal.documents.layout.values import basis_name
from sprtcal.documents.layout.wording import Phrase, Text, joined, phrase
from sprtcal.documents.tables.readouts import readout_entry
from sprtcal.its90.internal import CELSIUS_K, aluminium_ratio
from sprtcal.reduction.calibrate.curve import Curve
from sprtcal.reduction.model import Calibration
from sprtcal.runs.model import DocumentType
from sprtcal.text import DocumentLanguage
from sprtcal.text.numbers import decimals


def subrange_title(curve: Curve) -> Phrase:
    """Return a subrange's number with its range, since other software numbers them otherwise."""
    low, high = values.kelvin(curve.low_k), values.kelvin(curve.high_k)
    if curve.subrange is None:
        return phrase("prt.cvd_range", low=low, high=high)
    return phrase("certificate.subrange", number=curve.subrange, low=low, high=high)


def coefficients_blocks(
    result: Result, bases: Sequence[PrintedBasis], wording: DocumentType, *, apart: bool = False
) -> Iterator[Block]:
    """Yield each subrange with a column for each basis or, if `apart`, each basis by itself."""
    if not any(basis.fits or basis.faults for basis in bases):
        return
    yield Heading(phrase("certificate.coefficients"))
    never_mix = phrase("certificate.never_mix") if len(bases) > 1 else ""
    yield Paragraph(joined(phrase("certificate.coefficients_use"), never_mix))
    if result.verdict == "fail":
        key = "void_coefficients" if wording == "verification" else "failed_coefficients"
        yield Paragraph(phrase(f"certificate.{key}"), "strong")
    if len(bases) > 1 and not apart and not any(basis.faults for basis in bases):
        for fits in zip(*(basis.fits for basis in bases), strict=True):
            yield from _sets_together(result, [basis.calibration for basis in bases], fits)
        return
    for basis in bases:
        name = basis_name(result, basis.calibration)
        for printed in basis.fits:
            subrange = subrange_title(printed.curve)
            yield Heading(phrase("certificate.set", basis=name, subrange=subrange), level=2)
            yield Paragraph(printed.curve.equation(), "equation")
            yield SideBySide(_coefficients_table(printed), _pairs_table(printed.curve))
            if note := d_term(printed):
                yield Paragraph(note, "note")
        for fault in basis.faults:
            yield Paragraph(phrase("certificate.withheld", basis=name, fault=fault), "strong")


def _sets_together(
    result: Result, calibrations: Sequence[Calibration], fits: Sequence[PrintedFit]
) -> Iterator[Block]:
    first, names = fits[0], [values.basis_heading(result, each) for each in calibrations]
    readout_names = zip(first.coefficients, first.curve.coefficients, strict=True)
    labels = ["R(TPW) / Ω", *(f"{name} ({readout})" for name, readout in readout_names)]
    sets = (
        numbers(name, [fit.r_tpw_ohm, *fit.coefficients.values()])
        for name, fit in zip(names, fits, strict=True)
    )
    typed = [pair.typed_ohm for pair in readout_entry(first.curve).pairs]
    pairs = [numbers(phrase("certificate.check_resistance"), typed)]
    for calibration, fit in zip(calibrations, fits, strict=True):
        t90_k = fit.curve.temperature(np.array(typed, dtype=float)).tolist()
        pairs += _temperatures(t90_k, values.basis_tag(calibration))
    yield Heading(values.capitalised(subrange_title(first.curve)), level=2)
    yield Paragraph(first.curve.equation(), "equation")
    coefficients = table_of(words(phrase("certificate.coefficient"), labels), *sets)
    yield SideBySide(coefficients, table_of(*pairs), left_share=0.46)
    if d_term(first):
        at = [
            f"{_aluminium(fit)} ({values.basis_tag(calibration)})"
            for calibration, fit in zip(calibrations, fits, strict=True)
        ]
        yield Paragraph(phrase("certificate.d_term", w=[*at]), "note")


def _aluminium(printed: PrintedFit) -> str:
    return decimals(aluminium_ratio(printed.fit.deviation()), 8)


def _temperatures(t90_k: Sequence[float], tag: str = "") -> list[Filled]:
    return [
        numbers(values.tagged("T₉₀ / K", tag), [decimals(t, 5) for t in t90_k]),
        numbers(values.tagged("t₉₀ / °C", tag), [decimals(t - CELSIUS_K, 5) for t in t90_k]),
    ]


def d_term(printed: PrintedFit) -> Text:
    """Return where the d term begins, or a blank for a subrange that has none."""
    if "d" not in printed.coefficients:
        return ""
    return phrase("certificate.d_term", w=_aluminium(printed))


def _coefficients_table(printed: PrintedFit) -> Table:
    return table_of(
        words(phrase("certificate.coefficient"), ["R(TPW) / Ω", *printed.coefficients]),
        words(phrase("certificate.readout_name"), ["RTPW", *printed.curve.coefficients]),
        numbers(phrase("certificate.value"), [printed.r_tpw_ohm, *printed.coefficients.values()]),
    )


def _pairs_table(curve: Curve) -> Table:
    pairs = readout_entry(curve).pairs
    return table_of(
        numbers(phrase("certificate.check_resistance"), [pair.typed_ohm for pair in pairs]),
        *_temperatures([pair.t90_k for pair in pairs]),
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
        yield Paragraph(joined(curve_statement(calibration), phrase("record.floor")), "note")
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
