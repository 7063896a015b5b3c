import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from sprtcal.cli.main import main

ROOM = ("air", "--temperature", "20 degC", "--relative-humidity", "50 %")
LOG = "T (°C),RH (%)\n20,50\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SPRTCAL_LANGUAGE", "en")
    Path("log.csv").write_text(LOG, encoding="utf-8")


def props(*arguments):
    return CliRunner().invoke(main, ["props", *arguments], catch_exceptions=False)


def test_a_state_is_shown_in_si_and_in_the_sources_units():
    assert re.search(r"Wet bulb +286\.9265 +K +13\.77653 +°C", props(*ROOM).stdout)
    assert "°F" not in props("potassium", "--pressure", "1 atm", "--units", "si").stdout


def test_json_has_the_python_names_and_stays_clean_beside_a_chart():
    record = json.loads(props(*ROOM, "--json", "--chart", "room.svg").stdout)
    assert (record["format"], record["wet_bulb_k"]) == (1, pytest.approx(286.927, abs=0.001))
    assert b"<svg" in Path("room.svg").read_bytes()


def test_argon_is_drawn_on_its_own_chart():
    result = props("argon", "--temperature", "15000 K", "--pressure", "1 atm", "--chart", "a.PNG")
    assert (result.exit_code, Path("a.PNG").read_bytes()[:4]) == (0, b"\x89PNG")


def test_a_table_goes_to_a_file_or_to_standard_output():
    assert props("air", "--file", "log.csv", "--out", "out.csv").stdout == ""
    assert props("air", "--file", "log.csv").stdout == Path("out.csv").read_text("utf-8-sig")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("air", "--temperature", "20 K", "--relative-humidity", "50 %"), "kelvin"),
        ((*ROOM, "--out", "out.csv"), "--file"),
        ((*ROOM, "--chart", "room.bmp"), "png, svg, pdf"),
        (("argon", "--pressure", "1 atm", "--chart", "line.png"), "plasma only"),
        (("air", "--file", "log.csv", "--out", "log.csv"), "would be lost"),
        (("air", "--file", "log.csv", "--out", "out.doc", "--chart", "c.png"), ".csv, .xlsx"),
        (("air", "--file", "log.csv", "--column", "T"), "quantity and its heading"),
        (("air", "--file", "gone.csv"), "gone.csv"),
    ],
)
def test_bad_input_is_explained_and_writes_nothing(arguments, words):
    result = props(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
    assert {path.name: path.read_text("utf-8") for path in Path().iterdir()} == {"log.csv": LOG}
