"""A PRT's results: its points, their errors against IEC 60751, and the tolerance."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sprtcal.acceptance.decision import gravest
from sprtcal.acceptance.model import Check, Result
from sprtcal.acceptance.rule import noted, worst
from sprtcal.documents.certificate.prt.arrival import arrival_blocks
from sprtcal.documents.certificate.sections.checks import outcome
from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Block, Fields, Heading, Paragraph, Table
from sprtcal.documents.layout.columns import numbers, table_of, words
from sprtcal.documents.layout.plots.plot import Axis, Plot, Series
from sprtcal.documents.layout.values import NONE
from sprtcal.documents.layout.wording import Phrase, Text, joined, one_line, phrase
from sprtcal.its90.internal import CELSIUS_K
from sprtcal.reduction.model import Prt, PrtPoint, Tolerance
from sprtcal.reduction.prt.points import celsius_name
from sprtcal.reduction.prt.tolerances import class_tolerance, limit_mk
from sprtcal.reduction.scale import MK_PER_K
from sprtcal.runs.model import DocumentType
from sprtcal.text import DocumentLanguage, message
from sprtcal.text.numbers import decimals, rounded_up

CELSIUS_AXIS = Axis(label="t₉₀ / °C")

_PLACES_WITHOUT_U, _MOST_PLACES = 3, 9  # of a temperature in K


def errors_blocks(
    result: Result, wording: DocumentType, language: DocumentLanguage
) -> Iterator[Block]:
    """Yield the section of results."""
    yield Heading(phrase(f"certificate.results_of_{wording}"))
    if (prt := result.prt) is None:
        yield Paragraph(phrase("prt_documents.no_results"))
        return
    yield Fields(list(_summary(result, prt)))
    yield from arrival_blocks(result, prt)
    yield _points_table(result, prt)
    unjudged = prt.tolerance and any(point.tolerance_mk is None for point in prt.points)
    about = phrase("prt_documents.error_note", nominal=f"{prt.nominal_ohm:g}")
    scope = phrase("prt_documents.scope") if result.conformity and prt.tolerance else ""
    yield Paragraph(
        joined(about, phrase("prt_documents.unjudged") if unjudged else "", scope), "note"
    )
    if prt.tolerance is None and any(map(_is_in_no_class, prt.points)):
        yield Paragraph(phrase("prt_documents.not_iec"))
    yield Paragraph(uncertainty_statement(prt))
    if any(point.error_mk is not None for point in prt.points):
        yield errors_plot(prt, language)
    if result.changes:
        yield Heading(phrase("checks.previous"), level=2)
        yield _changes_table(result)


def _is_in_no_class(point: PrtPoint) -> bool:
    widest_mk = limit_mk(class_tolerance("C", "wire-wound"), point.t90_k)
    return abs(point.error_mk or 0.0) > (widest_mk or math.inf)


def uncertainty_statement(prt: Prt) -> Phrase:
    """Return what U means, and where it was not evaluated."""
    missing: list[Text] = [celsius_name(p.t90_k) for p in prt.points if not p.budget]
    if len(missing) == len(prt.points):
        return phrase("certificate.no_uncertainty")
    return joined(
        phrase("prt_documents.uncertainty"),
        phrase("certificate.raised_to_cmc") if any(p.raised_to_cmc for p in prt.points) else "",
        phrase("certificate.no_uncertainty_at", points=missing) if missing else "",
    )


def method_statement(result: Result) -> Phrase:
    """Return where each temperature came from."""
    by_source: dict[str, dict[Text, None]] = {}
    for each in result.measurements:
        in_cell = each.temperature_source in ("cell", "vapour-pressure")
        name = values.point_symbol(each.point) if in_cell else celsius_name(each.actual_t90_k, 0)
        by_source.setdefault(each.temperature_source, {})[values.signs(name)] = None
    ice = phrase("prt_documents.source_ice") if by_source.pop("ice", None) else ""
    sources = (phrase(f"certificate.source_{s}", points=[*names]) for s, names in by_source.items())
    return values.signs(joined(phrase("prt_documents.scale"), *sources, ice))


def with_worst_point(result: Result) -> Result:
    """Return the result with one line for the tolerance: the table of errors has every point."""
    lines = [check for check in result.checks if check.id == "tolerance"]
    if len(lines) < 2 or result.prt is None:
        return result
    speaking = worst(gravest(lines))
    if not speaking.note:
        judged_k = [point.t90_k for point in result.prt.points if point.tolerance_mk is not None]
        low, high = (celsius_name(end(judged_k), 0) for end in (min, max))
        about = message("prt_documents.worst_point", count=len(lines), low=low, high=high)
        speaking = noted(speaking, about)
    return replace(result, checks=(speaking, *(c for c in result.checks if c.id != "tolerance")))


def tolerance_name(tolerance: Tolerance) -> Phrase:
    """Return the class with its formula and range, or the customer's limit."""
    at_zero = values.trimmed(tolerance.at_zero_mk / MK_PER_K, 6)
    if not tolerance.tolerance_class:
        return phrase("prt_documents.own_tolerance", limit=at_zero)
    return values.signs(
        phrase(
            "prt_documents.class",
            name=tolerance.tolerance_class,
            element=phrase(f"prt_documents.{tolerance.element}"),
            at_zero=at_zero,
            slope=values.trimmed(tolerance.mk_per_kelvin / MK_PER_K, 6),
            low=celsius_name(tolerance.low_k, 0),
            high=celsius_name(tolerance.high_k, 0),
        )
    )


def checks_by_point(result: Result, prt: Prt) -> list[Check | None]:
    """Return each point's check against the tolerance, or `None` where it was not judged."""
    checks = (check for check in result.checks if check.id == "tolerance" and check.point)
    return [None if point.tolerance_mk is None else next(checks, None) for point in prt.points]


def current_name(prt: Prt) -> Text:
    """Return the current that the resistances are stated for."""
    if prt.basis == "zero-power":
        return phrase("prt_documents.zero_power")
    return (
        f"{values.current(prt.current_ma)} mA"
        if prt.current_ma
        else phrase("prt_documents.no_one_current")
    )


def errors_plot(prt: Prt, language: DocumentLanguage) -> Plot:
    """Return each error with its U, between the limits of the tolerance."""
    points = [point for point in prt.points if point.error_mk is not None]
    series = [
        Series(
            x=[point.t90_k - CELSIUS_K for point in points],
            y=[(point.error_mk or 0.0) / MK_PER_K for point in points],
            errors=[(point.expanded_uncertainty_mk or 0.0) / MK_PER_K for point in points],
            label=one_line(
                phrase(
                    "prt_documents.error_with_u"
                    if any(p.budget for p in points)
                    else "prt_documents.error"
                ),
                language,
            ),
            style="points",
        )
    ]
    if prt.tolerance and any(point.tolerance_mk for point in points):
        series.append(_limits(prt.tolerance, [point.t90_k for point in points], language))
    title = one_line(phrase("prt_documents.errors_plot"), language)
    return Plot(
        title=title, x=CELSIUS_AXIS, y=Axis(label="Δt / K", include_zero=True), series=series
    )


def _limits(tolerance: Tolerance, t90_k: list[float], language: DocumentLanguage) -> Series:
    """Return both limits as one broken line, a little beyond the points if the range allows."""
    margin_k = max(1.0, 0.02 * (max(t90_k) - min(t90_k)))
    ends_k = np.clip(
        [min(t90_k) - margin_k, max(t90_k) + margin_k], tolerance.low_k, tolerance.high_k
    )
    corners_k = sorted({*ends_k.tolist(), float(np.clip(CELSIUS_K, *ends_k))})
    x = [corner_k - CELSIUS_K for corner_k in corners_k]
    upper = [(limit_mk(tolerance, corner_k) or 0.0) / MK_PER_K for corner_k in corners_k]
    return Series(
        x=[*x, math.nan, *x],
        y=[*upper, math.nan, *(-limit for limit in upper)],
        label=one_line(phrase("prt_documents.tolerance"), language),
        style="dashed",
    )


def _summary(result: Result, prt: Prt) -> Iterator[tuple[Text, Text]]:
    yield phrase("prt_documents.nominal"), f"{prt.nominal_ohm:g} Ω"
    yield phrase("dcc.current"), current_name(prt)
    if prt.tolerance:
        yield phrase("prt_documents.tolerance"), tolerance_name(prt.tolerance)
    measured = {
        "hysteresis": prt.hysteresis_mk,
        "ice_point_range": prt.ice_point_range_mk,
        "self_heating": result.self_heating_mk,
    }
    for key, mk in measured.items():
        if mk is not None:
            yield phrase(f"prt_documents.{key}"), f"{decimals(mk, 1)} mK"


def _expanded_k(point: PrtPoint) -> float | None:
    if (expanded_mk := point.expanded_uncertainty_mk) is None:
        return None
    return (rounded_up(expanded_mk) if point.raised_to_cmc else expanded_mk) / MK_PER_K


def _places_of(expanded: float) -> int:
    return len(values.two_figures(expanded).partition(".")[2])


def _row(point: PrtPoint) -> tuple[str, ...]:
    """Round to U's last digit, or finer where that would put the error on its limit or across."""
    expanded_k = _expanded_k(point)
    usual = places = _places_of(expanded_k) if expanded_k else _PLACES_WITHOUT_U
    error, limit = (mk and mk / MK_PER_K for mk in (point.error_mk, point.tolerance_mk))
    while error and limit and places < _MOST_PLACES:
        if (abs(float(decimals(error, places))) > float(decimals(limit, places))) == (
            abs(error) > limit
        ):
            break
        places += 1
    ohm_places = _places_of((expanded_k or 10.0 ** (1 - usual)) * point.ohm_per_k)
    return (
        decimals(point.t90_k - CELSIUS_K, max(usual, _PLACES_WITHOUT_U)),
        decimals(point.resistance_ohm, ohm_places),
        values.signed(error, places),
        f"±{decimals(limit, places)}" if limit else NONE,
        values.uncertainty(expanded_k),
        decimals(point.coverage_factor, 2) if point.coverage_factor else NONE,
    )


def _points_table(result: Result, prt: Prt) -> Table:
    titles: tuple[Text, ...] = (
        "t₉₀ / °C",
        "R / Ω",
        phrase("prt_documents.error_column"),
        phrase("prt_documents.tolerance_column"),
        "U / K",
        "k",
    )
    columns = zip(titles, zip(*map(_row, prt.points), strict=True), strict=True)
    checks = checks_by_point(result, prt)
    judged = result.conformity is not None  # a held run, or the rule `none`, states no conformity
    return table_of(
        *(numbers(title, cells) for title, cells in columns),
        words(
            phrase("certificate.outcome"), [outcome(c) if c and judged else NONE for c in checks]
        ),
        flagged=frozenset(n for n, c in enumerate(checks) if judged and c and c.status == "fail"),
    )


def _changes_table(result: Result) -> Table:
    changes = result.changes
    return table_of(
        words(
            phrase("certificate.point"),
            [values.signs(values.point_symbol(c.point)) for c in changes],
        ),
        numbers(phrase("prt_documents.earlier"), [values.trimmed(c.previous, 5) for c in changes]),
        numbers(phrase("prt_documents.change"), [values.signed(c.change_mk, 1) for c in changes]),
        words(phrase("columns.date"), [str(c.date or "") for c in changes]),
        words(phrase("columns.certificate_number"), [c.certificate_number for c in changes]),
    )
