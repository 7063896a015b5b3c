"""Reading by column must give what reading row by row gives, faults and their cells included."""

import datetime as dt
import random

import pytest

from sprtcal.errors import InputError
from sprtcal.runs.blocks import readings
from sprtcal.runs.long_readings import LongReadings
from sprtcal.runs.reader import read_run
from sprtcal.sheets import progress
from sprtcal.sheets.containers import delimited
from sprtcal.sheets.whole_columns import plain_numbers, shapes_of

ROWS = 700
ODD = [
    "",
    "-",
    '"',
    "Mean",
    "25,5",
    "1e99",
    "25.5 mΩ",
    " 25.50 ",
    "#REF!",
    "Zn",
    "S-3",
    "nan",
    "1_0",
]
TIMES = {
    "Time": "%Y-%m-%d %H:%M:%S",
    "Timestamp": "%Y-%m-%dT%H:%M:%S.%f+01:00",
    "Date and time": "%d.%m.%Y %H:%M:%S",
    "时间": "%H:%M:%S",
    "Time (s)": "%H%M%S",
}


def log(seed):
    """Return a log in a form drawn by lot, with a few odd cells and rows."""
    lot = random.Random(seed)
    heading, form = lot.choice(list(TIMES.items()))
    moments = (dt.datetime(2026, 3, 2, 23, 55) + dt.timedelta(seconds=n) for n in range(ROWS))
    carried = lot.random() < 0.4
    columns = {
        heading: [f"{moment:{form}}" for moment in moments],
        "Point": ["" if carried and n % 400 else ("TPW", "Ga")[n // 400] for n in range(ROWS)],
        "R (ohm)": [f"{25.5 + lot.random() / 1e4:.8f}" for _ in range(ROWS)],
    }
    others = {
        "Thermometer": [f"S-{n % 2}" for n in range(ROWS)],
        "I (mA)": [("1", "1.414")[n // 50 % 2] for n in range(ROWS)],
        "Std dev": [f"{lot.random():.2f}e-6" for _ in range(ROWS)],
        "Exclude": ["Knocked" * (lot.random() < 0.01) for _ in range(ROWS)],
        "T (K)": [f"{(273.16, 302.9)[n // 400] + lot.random() / 1e4:.5f}" for n in range(ROWS)],
        "Counter": [str(n) for n in range(ROWS)],
    }
    columns |= dict(lot.sample(list(others.items()), lot.randrange(4)))
    if "T (K)" in columns and lot.random() < 0.5:
        del columns["Point"]
    names = lot.sample(list(columns), len(columns))
    rows = [list(row) for row in zip(*map(columns.get, names), strict=True)]
    for _ in range(lot.choice([0, 1, 1, 3])):
        lot.choice(rows)[lot.randrange(len(names))] = lot.choice(ODD)
    if lot.random() < 0.3:
        rows.insert(lot.randrange(ROWS), lot.choice([[], names, ["The door was opened"]]))
    text = lot.choice(["\n", "\r\n"]).join(lot.choice([";"]).join(row) for row in [names, *rows])
    return text.replace(";", lot.choice([",", ";", "\t", ", "])).encode()


def outcome(data):
    try:
        run = read_run(data, "log.csv")
    except InputError as error:
        return [problem.text() for problem in error.problems]
    return list(run.readings), run.warnings


@pytest.mark.parametrize("seed", range(30))
def test_a_log_reads_the_same_by_column_as_row_by_row(seed, monkeypatch):
    monkeypatch.setattr(delimited, "_BATCH", 15_000)
    by_column = outcome(log(seed))
    monkeypatch.setattr(readings, "_LONG", 10**9)
    monkeypatch.setattr(delimited, "_FEWEST_BY_COLUMN", 10**9)
    assert by_column == outcome(log(seed))


@pytest.mark.parametrize("mark", ".,")
def test_a_column_of_numbers_is_read_to_the_last_bit_or_not_at_all(mark):
    lots = random.Random(16)
    for whole in range(1, 15):
        cells = [
            f"{lots.randrange(10**whole):0{whole}}.{lots.randrange(10**n):0{n}}"
            for n in lots.choices(range(1, 16 - whole + whole % 2), k=200)
        ]
        typed = [cell.replace(".", mark) for cell in cells]
        assert plain_numbers(typed, mark, 0, 1e15) == list(map(float, cells))
    for odd in ("25.", "25.1 2", "25.1\x002", "2O.1", "25.1Ω", "25.1.2", "25;1", ""):
        assert plain_numbers([f"25{mark}4", odd.replace(".", mark)], mark, 0, 99) is None


def test_a_fault_deep_in_a_log_names_its_cell_and_progress_is_told():
    rows = [f"TPW,25.{n:07d}" for n in range(5000)]
    told = []
    with progress.watched_by(lambda *step: told.append(step)):
        run = read_run("\n".join(["Point,R", *rows]).encode(), "log.csv")
    assert isinstance(run.readings, LongReadings)
    assert (run.readings[3000].row, run.readings[3000].resistance_ohm) == (3002, 25.0003)
    assert ("opening", 1.0) in told
    assert told[-1] == ("reading", 1.0)
    rows[3000] = "TPW,25.OOO3"
    with pytest.raises(InputError, match="B3002"):
        read_run("\n".join(["Point,R", *rows]).encode(), "log.csv")


def test_one_whole_number_or_heading_among_decimals_of_any_length_is_seen():
    decimals = [f"25.{n}" for n in range(1, 999)]
    assert shapes_of(decimals, cut=True) == {"00.0"}
    for odd, shape in (("25", "00"), ("R (ohm)", "R (ohm)"), ("25,1", "00,0"), ("a\n25.1", "")):
        for cells in ([*decimals, odd], [odd, *decimals]):
            assert shape in shapes_of(cells, cut=True)
