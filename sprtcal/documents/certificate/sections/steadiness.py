"""The section on how steady the thermometer was: in the run, in its tests, and since last time."""

from collections.abc import Iterator, Sequence

from sprtcal.acceptance.arrival import as_received
from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.sections.arrival import quoted, staged_value
from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Block, Fields, Heading, Paragraph, Table
from sprtcal.documents.layout.columns import numbers, table_of, words
from sprtcal.documents.layout.values import NONE
from sprtcal.documents.layout.wording import Text, phrase
from sprtcal.reduction.model import Change, Stability, StagedPoint
from sprtcal.reduction.scale import WATER
from sprtcal.text.numbers import decimals, with_minus_signs


def stability_blocks(result: Result) -> Iterator[Block]:
    """Yield the section, if the run shows anything of the kind."""
    blocks: list[Block] = []
    if fields := [*_in_run(result), *_as_received(result.stability)]:
        blocks.append(Fields(fields))
    if result.stability and result.stability.stages:
        basis = phrase(f"certificate.values_{result.stability.basis}")
        blocks.append(Heading(phrase("certificate.stages", basis=basis), level=2))
        blocks.append(_stages_table(result.stability))
    if result.stability and (others := [p for p in result.stability.points if p.point != WATER]):
        basis = phrase(f"certificate.values_{result.stability.basis}")
        blocks += [Heading(phrase("arrival.stages", basis=basis), level=2), _staged_table(others)]
        blocks.append(Paragraph(phrase("arrival.stages_note"), "note"))
    sources = {(change.certificate_number, change.date) for change in result.changes}
    if len(sources) > 1 or (sources and as_received(result)):  # or else the results say it all
        blocks += [Heading(phrase("checks.previous"), level=2), _changes_table(result.changes)]
        blocks.append(Paragraph(phrase("certificate.previous_note"), "note"))
    if blocks:
        yield Heading(phrase("certificate.stability"))
        yield from blocks


def _in_run(result: Result) -> Iterator[tuple[Text, Text]]:
    for leading in result.calibrations[:1]:
        if leading.tpw_range_mk is not None:
            water = [row.corrected_ohm for row in leading.corrections if row.point == WATER]
            basis = phrase(f"certificate.values_{leading.basis}")
            for key, ohm in (("tpw_first", water[0]), ("tpw_last", water[-1])):
                yield phrase(f"certificate.{key}", basis=basis), f"{_ohms(ohm)} Ω"
            yield phrase("certificate.tpw_range"), f"{decimals(leading.tpw_range_mk, 2)} mK"
        for point in leading.points:
            if point.spread_mk is not None and point.point != WATER:
                label = phrase("certificate.spread", point=values.point_symbol(point.point))
                yield label, f"{decimals(point.spread_mk, 2)} mK"


def _as_received(stability: Stability | None) -> Iterator[tuple[Text, Text]]:
    if stability is None:
        return
    label = phrase("certificate.as_received", basis=phrase(f"certificate.values_{stability.basis}"))
    yield label, f"{_ohms(stability.as_received_r_tpw_ohm)} Ω"
    if stability.as_received_change_mk is not None:
        change = values.signed(stability.as_received_change_mk)
        yield phrase("certificate.as_received_change"), f"{with_minus_signs(change)} mK"


def _ohms(r_tpw_ohm: float) -> str:
    return decimals(r_tpw_ohm, values.ohm_places(r_tpw_ohm) - 1)


def _stages_table(stability: Stability) -> Table:
    stages = stability.stages
    return table_of(
        words(phrase("certificate.stage"), [stage.stage for stage in stages]),
        numbers("R(TPW) / Ω", [_ohms(stage.r_tpw_ohm) for stage in stages]),
        numbers(phrase("certificate.shift"), [values.signed(stage.shift_mk) for stage in stages]),
    )


def _staged_table(points: Sequence[StagedPoint]) -> Table:
    return table_of(
        words(phrase("certificate.stage"), [each.stage for each in points]),
        words(phrase("certificate.point"), [values.point_symbol(each.point) for each in points]),
        numbers("W", [staged_value(each.point, each.value) for each in points]),
        numbers(phrase("arrival.left"), [staged_value(p.point, p.as_left) for p in points]),
        numbers(phrase("arrival.shift"), [values.signed(each.shift_mk) for each in points]),
        numbers(phrase("certificate.change"), [values.signed(each.change_mk) for each in points]),
    )


def _changes_table(changes: tuple[Change, ...]) -> Table:
    previous = [quoted(each.point, each.previous) for each in changes]
    dates = [each.date.isoformat() if each.date else NONE for each in changes]
    sources = [each.certificate_number or NONE for each in changes]
    return table_of(
        words(phrase("certificate.point"), [values.point_symbol(each.point) for each in changes]),
        words(phrase("certificate.standard_certificate"), sources),
        words(phrase("certificate.column_date"), dates),
        numbers(phrase("certificate.previous_value"), previous),
        numbers(phrase("certificate.change"), [values.signed(each.change_mk) for each in changes]),
    )
