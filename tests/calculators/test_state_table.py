import csv
import datetime as dt
import io

import numpy as np
import openpyxl
import pytest

from sprtcal.calculators.catalogue import CALCULATORS
from sprtcal.calculators.state_table import calculate_table
from sprtcal.errors import InputError, OutOfRangeError

WET_BULB_K = pytest.approx(286.927, abs=0.001)  # of air at 20 °C and 50 %


def air(text, typed=(), columns=(), **others):
    data = text.encode() if isinstance(text, str) else text
    return calculate_table(
        CALCULATORS["air"], data, "log", dict(typed), columns=dict(columns), **others
    )


def places(text):
    with pytest.raises(InputError) as refusal:
        air(text)
    return [problem.location.cell for problem in refusal.value.problems]


@pytest.mark.parametrize(
    "text",
    [
        "Temp (°C),RH (%)\n20,50\n",
        "Logger 7,T\n\nDry bulb [degF],%RH,p/hPa\n68,50,1013.25\n",
        "温度/℃;相对湿度\n20,0;50 %\n",
        "temperature_k,relative_humidity\n293.15,0.5\n",
        "h (kJ/(kg)),W (g/kg)\n38.6225,7.2937\n",
        "T (K),Dew point\n20 °C,9.2744 °C\n",
    ],
)
def test_headings_and_units_are_recognised(text):
    assert air(text).answer.states.wet_bulb_k.tolist() == [WET_BULB_K]


def test_named_columns_and_typed_values_take_the_place_of_recognition():
    text = "T (K),Probe 2 (°C),RH (%)\n300,20,10\n"
    table = air(text, {"relative_humidity": "50 %"}, {"temperature": "Probe 2 (°C)"})
    assert table.answer.states.wet_bulb_k.tolist() == [WET_BULB_K]
    assert "'Probe 2 (°C)' as Temperature" in table.summary.text()


def test_a_csv_keeps_its_text_and_leaves_an_incomplete_row_blank():
    data = air("Log\nID,T (°C),RH (%),Note\n00123,20,50,=1+1\n1.10,20\n").file("out.csv", "source")
    preamble, headings, first, second = csv.reader(io.StringIO(data.decode("utf-8-sig")))
    bulb = headings.index("Wet bulb (°C)")
    assert (preamble[0], first[0], first[3], second[0]) == ("Log", "00123", "'=1+1", "1.10")
    assert (float(first[bulb]) + 273.15, second[bulb]) == (WET_BULB_K, "")


def test_a_workbook_gets_numbers_and_keeps_text_as_text():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Room")
    for row in (["T (°C)", "RH", "Note"], [20, 0.5, "=A2"]):
        sheet.append(row)
    sheet["B2"].number_format, sheet["C2"].data_type = "0%", "s"
    book.save(file)
    written = openpyxl.load_workbook(io.BytesIO(air(file.getvalue()).file("out.XLSX", "si", "zh")))
    cells = {heading.value: cell for heading, cell in written["Room"].columns}
    assert cells["湿球温度 (K)"].value == WET_BULB_K
    assert (cells["Note"].value, cells["Note"].data_type) == ("=A2", "s")
    with pytest.raises(InputError, match="Sheet, Room"):
        air(file.getvalue(), sheet="Oven")


def test_a_logs_times_are_dates_in_a_workbook():
    text = "Time,T (°C),RH (%)\n2026-01-02 08:30:00,20,50\n2026-01-03,20,50\n2026-13-01,20,50\n"
    sheet = openpyxl.load_workbook(io.BytesIO(air(text).file("out.xlsx"))).active
    times = [cell.value for cell in sheet["A"][1:]]
    assert times == [dt.datetime(2026, 1, 2, 8, 30), dt.datetime(2026, 1, 3), "2026-13-01"]


def test_an_absolute_psi_is_taken_but_not_a_gauge_one_nor_an_enthalpy_from_zero_fahrenheit():
    states = air("T (°F),RH (%),P (psia)\n68,50,14.69595\n").answer.states
    assert states.pressure_pa.tolist() == [pytest.approx(101325, abs=0.1)]
    assert places("T (°F),RH (%),P (psig)\n68,50,14.7\n") == ["C1"]
    with pytest.raises(InputError, match="from 0 °F"):
        air("T (°F),h (Btu/lb)\n68,24.3\n")


def test_species_get_a_column_each():
    data = b"T (K),P (atm)\n1000,1\n15000,1\n"
    table = calculate_table(CALCULATORS["argon"], data, "arc", {}, columns={})
    fractions = [row.value for row in table.answer.rows() if "Mole fraction" in row.label.text()]
    assert len(fractions) == 6
    np.testing.assert_allclose(np.sum(fractions, axis=0), [1, 1], rtol=1e-12)


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("T (°C),RH (%)\n20,wet\nx,50\n20,5 kPa\n", ["B2", "A3", "B4"]),
        ("T,RH (%)\n20,50\n21,50\n", ["A1"]),
        ("T (°C),Humidity (g/kg)\n20,7\n", ["B1"]),
        (
            "T (°C),RH (%),p (kPa)\n20,50,100\n250,50,100\n101,100,100\n20,50,1\n",
            ["A3", "B4", "C5"],
        ),
        ("T (°C),Temp (°C),RH (%)\n20,20,50\n", ["B1"]),
        ("T (°C),RH\n" + "20,50\n" * 30, [*(f"B{row}" for row in range(2, 22)), ""]),
    ],
)
def test_errors_name_their_cells(text, cells):
    assert places(text) == cells


@pytest.mark.parametrize(
    ("text", "others", "words"),
    [
        ("a,b\n1,2\n", {}, "No heading was recognised"),
        ("T (°C),RH (%)\n", {}, "no states"),
        ("T (°C),RH (%),Td (°C)\n20,50,9\n", {}, "Found 3.*--column"),
        ("T (°C),RH (%)\n20,50\n", {"typed": {"temperature": "20 C"}}, "both by this column"),
        ("T (°C),RH (%)\n20,50\n", {"columns": {"temperature": "Probe"}}, "headed Probe"),
    ],
)
def test_a_table_that_is_unclear_is_refused(text, others, words):
    with pytest.raises(InputError, match=words):
        air(text, **others)


def test_a_typed_value_out_of_range_is_blamed_on_no_row():
    with pytest.raises(OutOfRangeError, match="Pressure: 101 Pa is outside"):
        air("T (°C),RH (%)\n20,50\n", {"pressure": "101 Pa"})
