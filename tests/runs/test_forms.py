"""One run, written in random combinations of the forms that labs use, always reads the same."""

import csv
import datetime as dt
import io
import random
from decimal import Decimal
from itertools import groupby, pairwise

import pytest

from sprtcal.errors import InputError
from tests.runs.files import EXAMPLES, content, example_blocks, read, repacked, workbook

RUNS = sorted(path.stem for path in EXAMPLES.glob("*.csv"))
FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}
OTHER_NAMES = {
    "Run": ["基本信息", "RUN"],
    "Readings": ["测量数据", "readings"],
    "Thermometers": ["温度计列表"],
    "Thermometer": ["SerialNumber", "温度计编号", "S/N"],
    "Point": ["Fixed point", "固定点", "POINT "],
    "Current": ["I", "电流"],
    "Resistance": ["R", "电阻"],
    "Depth": ["Immersion depth", "浸没深度"],
    "Temperature": ["T", "Temp", "温度"],
    "Cell offset": ["offset", "固定点偏差"],
    "TPW": ["wtp", "H2O", "水三相点", "273.16 K", "0.01 °C"],
    "Zn": ["zinc", "Zn FP", "锌凝固点"],
    "Sn": ["tin ", "231.928 °C"],
    "Hg": ["Hg TP", "汞"],
    "17K": ["17 K", "17.035 K"],
}
OTHER_UNITS = {  # each with what a number is multiplied by, and what is then added
    "cm": [("mm", "10", "0"), ("m", "0.01", "0")],
    "kPa": [("hPa", "10", "0"), ("mbar", "10", "0")],
    "ohm": [("\u2126", "1", "0"), ("Ohm", "1", "0"), ("mΩ", "1000", "0")],
    "mK": [("µK", "1000", "0"), ("°C", "0.001", "0")],
    "mA": [("A", "0.001", "0")],
    "K": [("℃", "1", "-273.15")],
}


def merge_repeats(book):
    for sheet in book:
        for cells in sheet.iter_cols():
            for value, (first, *rest) in groupby(cells, lambda cell: cell.value):
                if value is not None and rest:
                    sheet.merge_cells(f"{first.coordinate}:{rest[-1].coordinate}")


def widened(rows):
    """Return readings at 1, √2 and 1 mA with a row for each measurement."""
    currents = [f"R at {row[2]} mA (ohm)" for row in rows[1:4]]
    wide = [[*row[:2], *row[4:], *(r[3] for r in rows[i : i + 3])] for i, row in enumerate(rows)]
    return [[*rows[0][:2], *rows[0][4:], *currents], *wide[1::3]]


class Writer:
    def __init__(self, seed, *, in_order=False):
        self.in_order = in_order
        self.random = random.Random(seed)
        self.mark = self.random.choice(".,")
        self.as_text = self.random.random() < 0.7

    def maybe(self, chance=0.3):
        return self.random.random() < chance

    def name(self, name):
        return self.random.choice([name, *OTHER_NAMES.get(name, [])])

    def value(self, cell, unit=""):
        if isinstance(cell, str):
            if cell[:2] == "20" and cell[4:5] == "-":
                day = dt.date.fromisoformat(cell)
                chinese = f"{day.year}年{day.month}月{day.day}日"
                return self.random.choice([day, f"{day:%Y/%m/%d}", f"{day:%d %b %Y}", chinese])
            return self.name(cell)
        if not (self.as_text or unit or self.maybe(0.1)):
            return float(cell)
        whole, _, fraction = format(Decimal(str(cell)).normalize(), "f").partition(".")
        if self.maybe():
            fraction = " ".join(fraction[i : i + 3] for i in range(0, len(fraction), 3))
        fraction += "0" * (len(fraction) == 3)  # 1,234 is ambiguous
        text = (
            (whole + self.mark + fraction).rstrip(self.mark).replace("-", self.random.choice("-−"))
        )
        return f"{text.translate(FULL_WIDTH) if self.maybe(0.1) else text} {unit}".strip()

    def column(self, heading, cells, units_row):
        name, _, unit = heading.removesuffix(")").partition(" (")
        if (
            unit in OTHER_UNITS
            and self.maybe()
            and all(isinstance(c, float) or not c for c in cells)
        ):
            unit, factor, shift = self.random.choice(OTHER_UNITS[unit])
            cells = [
                c if c == "" else Decimal(str(c)) * Decimal(factor) + Decimal(shift) for c in cells
            ]
        if name in ("Thermometer", "Point") and self.carrying:
            again = self.random.choice(["", "", "〃", "同上"])
            cells = [again if c == above else c for above, c in pairwise([None, *cells])]
        in_cells = unit and self.maybe(0.2)
        values = [self.value(cell, unit if in_cells else "") for cell in cells]
        name = self.name(name)
        if units_row:
            return [name, "" if in_cells else unit, *values]
        form = self.random.choice(["{} ({})", "{}/{}", "{} [{}]", "{}（{}）"])
        return [form.format(name, unit) if unit and not in_cells else name, *values]

    def table(self, block, rows):
        self.carrying = block == "Readings" and self.maybe()
        units_row = block == "Readings" and self.maybe()
        columns = [self.column(c[0], list(c[1:]), units_row) for c in zip(*rows, strict=True)]
        if self.maybe() and not self.in_order:
            self.random.shuffle(columns)
        if self.maybe():
            extra = ["Bench", *[""] * units_row, *["west"] * (len(rows) - 1)]
            columns.insert(self.random.randrange(len(columns) + 1), extra)
        rows = [list(row) for row in zip(*columns, strict=True)]
        for extra in ([], rows[0]):
            if self.maybe():
                rows.insert(self.random.randrange(2, len(rows) + 1), extra)
        return [["Calibration record, bench 2"], []] * self.maybe() + rows

    def block(self, name, rows):
        rows = [[k, self.value(v)] for k, v in rows] if name == "Run" else self.table(name, rows)
        rows += [[], ["Note: copied from the log book."]] * self.maybe()
        indent = [""] * self.random.choice([0, 0, 2])
        return [indent + row for row in rows]

    def file(self, blocks):
        blocks = [(self.name(name), self.block(name, rows)) for name, rows in blocks.items()]
        self.random.shuffle(blocks)
        stacked = [row for name, rows in blocks for row in ([name], *rows, [])]
        if not self.as_text:
            sheets = {"Sheet1": stacked} if self.maybe() else dict(blocks)
            return workbook(sheets, merge_repeats if self.maybe() else None)
        separator, stream = self.random.choice(",;\t"), io.StringIO()
        stream.write(f"sep={separator}\n" * self.maybe(0.1))
        line_end = self.random.choice(["\n", "\r\n", "\r"])
        padding = self.random.choice([0, 24])
        rows = (row + [""] * (padding - len(row)) for row in stacked)
        quoting = self.random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(stream, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(
            rows
        )
        return stream.getvalue().encode(
            self.random.choice(["utf-8", "utf-8-sig", "utf-16", "gb18030"])
        )


@pytest.mark.parametrize("name", RUNS)
def test_every_combination_of_forms_gives_the_same_run(name):
    expected = content(read((EXAMPLES / f"{name}.csv").read_bytes()))
    blocks = example_blocks(name)
    for seed in range(50):
        run = read(Writer(f"{name}{seed}").file(blocks))
        assert content(run) == expected, seed
        assert [w.message for w in run.warnings if "'Bench'" not in w.message] == [], seed


def test_a_column_per_current_combines_with_the_other_forms():
    expected = content(read((EXAMPLES / "long_stem.csv").read_bytes()))
    blocks = example_blocks("long_stem")
    blocks["Readings"] = widened(blocks["Readings"])
    for seed in range(50):
        assert content(read(Writer(seed, in_order=True).file(blocks))) == expected, seed


def mutated(data, generator):
    data = bytearray(data)
    for _ in range(generator.randint(1, 4)):
        at, other = generator.randrange(len(data)), generator.randrange(len(data))
        pieces = [b"", b"\n", b",", b'"', b"-", b"9" * 12, data[other : other + 30]]
        data[at : at + generator.choice([0, 1, 20])] = generator.choice(
            [*pieces, generator.randbytes(1)]
        )
    return bytes(data[: generator.choice([len(data), len(data), generator.randrange(len(data))])])


@pytest.mark.parametrize("name", RUNS)
def test_a_mutated_or_truncated_file_is_read_or_refused_in_words(name):
    generator = random.Random(name)
    text = (EXAMPLES / f"{name}.csv").read_bytes()
    book = workbook(
        {"Sheet1": [row for n, rows in example_blocks(name).items() for row in ([n], *rows)]}
    )
    files = [mutated(text, generator) for _ in range(80)]
    files += [mutated(book, generator) for _ in range(20)]
    files += [repacked(book, lambda xml: mutated(xml, generator)) for _ in range(20)]
    refusals = []
    for data in files:
        try:
            assert read(data).readings
        except InputError as error:
            refusals.append((error.text("en"), error.text("zh")))
    assert refusals
    assert all(english.startswith("run") and english != chinese for english, chinese in refusals)
