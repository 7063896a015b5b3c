"""The readings as they were typed: this thermometer's, and those of its references."""

from collections.abc import Iterator, Sequence

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.sections.corrections import exclusions_blocks, log_blocks
from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Block, Heading, Listing, Paragraph, Table
from sprtcal.documents.layout.columns import numbers, table_of, words
from sprtcal.documents.layout.values import NONE
from sprtcal.documents.layout.wording import Text, joined, phrase
from sprtcal.documents.reports.log_plots import log_plot
from sprtcal.errors import Location
from sprtcal.reduction.measure.references import MOST_LISTED
from sprtcal.reduction.measure.visits import value_cell
from sprtcal.reduction.model import Measurement
from sprtcal.runs.model import Reading
from sprtcal.text import DocumentLanguage
from sprtcal.text.numbers import decimals, with_minus_signs

_FEW = 12  # rows, which need no panels

_Numbered = Sequence[tuple[int | None, Reading]]  # rows, each after its measurement's number


def readings_blocks(
    result: Result, as_read: Sequence[Measurement], language: DocumentLanguage
) -> Iterator[Block]:
    """Yield the section. `as_read` has the rows and the logs' traces that a stored result lacks."""
    if not (result.measurements or result.exclusions):
        return
    yield Heading(phrase("record.readings"))
    if result.measurements:
        yield Paragraph(phrase("record.readings_about"))
        yield _measurements_table(result.measurements)
    logged = {n for n, m in enumerate(result.measurements, 1) if m.window}
    typed = {n: m for n, m in enumerate(as_read, 1) if n not in logged}
    listed = [(n, row) for n, m in typed.items() if len(m.rows) <= MOST_LISTED for row in m.rows]
    yield from _listing(phrase("record.rows"), listed)
    if long := [str(n) for n, m in typed.items() if len(m.rows) > MOST_LISTED]:
        yield Paragraph(phrase("record.too_many", numbers=[*long]), "note")
    if not all(measurement.rows for measurement in as_read):
        yield Paragraph(phrase("record.no_rows"), "note")
    if logged:
        yield Heading(phrase("record.logs"), level=2)
        yield _windows_table(result.measurements)
        yield from filter(None, (log_plot(as_read[n - 1], language) for n in sorted(logged)))
    if files := dict.fromkeys(name for m in result.measurements for name in m.logs):
        yield Paragraph(phrase("record.log_files", files=[*files]), "note")
    yield from (_as_part(block) for block in log_blocks(result))
    yield from _references_blocks(result, as_read)
    yield from exclusions_blocks(result)


def _as_part(block: Block) -> Block:
    return Heading(block.text, level=2) if isinstance(block, Heading) else block


def _typed(column: Sequence[float | None], most: int = 12) -> list[str]:
    """A number does not keep its last zeros, so each gets as many decimals as the longest."""
    texts = [NONE if value is None else values.trimmed(value, most) for value in column]
    places = max(len(text.partition(".")[2]) for text in texts)
    return [NONE if value is None else decimals(value, places) for value in column]


def _measurements_table(measurements: Sequence[Measurement]) -> Table:
    def scaled(value: float | None, factor: float) -> str:
        return NONE if value is None else values.trimmed(value * factor, 4)

    def name(m: Measurement) -> Text:
        qualifier = f"({m.qualifier})" if m.qualifier else ""
        return joined(values.point_symbol(m.point), qualifier, zh=" ")

    visits = measurements
    times = [f"{m.time:%Y-%m-%d %H:%M}" if m.time else "" for m in visits]
    return table_of(
        numbers("#", [str(place) for place in range(1, len(visits) + 1)]),
        words(phrase("certificate.point"), list(map(name, visits))),
        words(phrase("certificate.stage"), [m.stage for m in visits]),
        words(phrase("columns.time"), times),
        words(phrase("columns.cell"), [m.cell for m in visits]),
        words(phrase("certificate.kind_resistor"), [m.standard_resistor for m in visits]),
        numbers(phrase("standards.warming"), [scaled(m.resistor_warming_ppm, 1) for m in visits]),
        numbers(phrase("record.depth"), [scaled(m.depth_m, 100) for m in visits]),
        numbers("p / kPa", [scaled(m.pressure_pa, 1e-3) for m in visits]),
        numbers(phrase("record.offset"), [scaled(m.cell_offset_mk, 1) for m in visits]),
        numbers("T₉₀ / K", [decimals(m.actual_t90_k, 5) for m in visits]),
        words(phrase("certificate.note"), ["; ".join(m.notes) for m in visits]),
    )


def _listing(title: Text, rows: _Numbered) -> Iterator[Block]:
    """Yield the rows in the order read, with those of their columns that hold anything."""
    if not rows:
        return

    def typed(column: Sequence[float | None]) -> list[str]:
        pairs = zip(rows, _typed(column), strict=True)
        return [f"({text})" if row.exclude and text != NONE else text for (_, row), text in pairs]

    columns: dict[Text, list[str]] = {
        "#": [str(place or NONE) for place, _ in rows],
        phrase("record.row"): [str(row.row) for _, row in rows],
        phrase("certificate.point"): [with_minus_signs(values.typeset(r.point)) for _, r in rows],
        phrase("columns.time"): [f"{r.time:%H:%M:%S}" if r.time else NONE for _, r in rows],
        "I / mA": [values.current(row.current_ma) for _, row in rows],
        "R / Ω": typed([row.resistance_ohm for _, row in rows]),
        phrase("columns.ratio"): typed([row.ratio for _, row in rows]),
        "W": typed([row.w for _, row in rows]),
        "T / K": _typed([row.temperature_k for _, row in rows], 7),
        "s": _typed([row.std_dev for _, row in rows]),
        "n": [str(row.n or NONE) for _, row in rows],
    }
    shown = {name: cells for name, cells in columns.items() if set(cells) != {NONE}}
    yield Heading(title, level=2)
    if len(rows) <= _FEW:
        point = phrase("certificate.point")
        yield table_of(*((words if n == point else numbers)(n, c) for n, c in shown.items()))
    else:
        yield Listing(list(shown), list(zip(*shown.values(), strict=True)))
    if any(row.exclude for _, row in rows):
        yield Paragraph(phrase("record.excluded_mark"), "note")


def _windows_table(measurements: Sequence[Measurement]) -> Table:
    logs = [(place, m.point, m.window) for place, m in enumerate(measurements, 1) if m.window]
    windows = [window for _, _, window in logs]
    chosen = [phrase("record.typed" if w.typed else "record.picked") for w in windows]
    return table_of(
        numbers("#", [str(place) for place, _, _ in logs]),
        words(phrase("certificate.point"), [values.point_symbol(point) for _, point, _ in logs]),
        words(phrase("record.window_from"), [f"{w.from_:%Y-%m-%d %H:%M:%S}" for w in windows]),
        words(phrase("record.window_to"), [f"{w.to:%Y-%m-%d %H:%M:%S}" for w in windows]),
        words(phrase("record.chosen"), chosen),
        numbers(phrase("record.used"), [str(w.used) for w in windows]),
        numbers(phrase("record.left_out"), [str(w.left_out) for w in windows]),
        numbers(phrase("record.slope"), [values.signed(w.slope_mk_h, 3) for w in windows]),
    )


def _references_blocks(result: Result, as_read: Sequence[Measurement]) -> Iterator[Block]:
    rows = [(n, m, r) for n, m in enumerate(result.measurements, 1) for r in m.references]
    if not rows:
        return
    by_serial: dict[str, dict[Location, tuple[int | None, Reading]]] = {}
    for place, measurement in enumerate(as_read, 1):
        for reference in measurement.references:
            own = by_serial.setdefault(reference.serial, {})
            own |= {value_cell(row): (None, row) for row in reference.water_rows}
            if not measurement.window and len(reference.rows) <= MOST_LISTED:
                own |= {value_cell(row): (place, row) for row in reference.rows}
    for serial, own in by_serial.items():
        in_order = sorted(own.values(), key=lambda numbered: numbered[1].row)
        yield from _listing(phrase("record.rows_of", serial=serial), in_order)
    yield Heading(phrase("record.references"), level=2)
    yield table_of(
        numbers("#", [str(place) for place, _, _ in rows]),
        words(phrase("certificate.point"), [values.point_symbol(m.point) for _, m, _ in rows]),
        words(phrase("certificate.kind_reference"), [r.serial for _, _, r in rows]),
        numbers("R / Ω", _typed([r.resistance_ohm for _, _, r in rows], 9)),
        numbers("R(TPW) / Ω", _typed([r.r_tpw_ohm for _, _, r in rows], 7)),
        numbers("W", [decimals(r.resistance_ohm / r.r_tpw_ohm, 9) for _, _, r in rows]),
        numbers(phrase("certificate.column_subrange"), [str(r.subrange or NONE) for *_, r in rows]),
        numbers("T₉₀ / K", [decimals(r.t90_k, 5) for _, _, r in rows]),
    )
