"""The simulated long-stem run, as spreadsheet programs and people save it."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from sprtcal.cli.main import main
from tests.runs.files import EXAMPLES

FOLDER = Path(__file__).parent / "as_saved"
SAME = ("german_excel.csv", "chinese_excel.csv", "unicode_text.txt", "typed_by_hand.csv",
        "titled_workbook.xlsx", "wide.xlsx")  # fmt: skip


def reduce(path):
    return CliRunner().invoke(main, ["reduce", "--json", str(path)], catch_exceptions=False)


def outcome(path):
    """Return a result's words, and its ratios and R(TPW) on both bases."""
    (result,) = json.loads(reduce(path).stdout)["results"]
    words = [result[name] for name in ("serial", "verdict", "ambient", "warnings")]
    ratios = [point["w"] for basis in result["calibrations"] for point in basis["points"]]
    return words, [*ratios, *(basis["r_tpw_ohm"] for basis in result["calibrations"])]


@pytest.mark.parametrize("name", SAME)
def test_another_form_gives_the_same_result(name):
    words, numbers = outcome(EXAMPLES / "long_stem.csv")
    root_two_rounded = 1e-9  # the plain file has 1.414214 mA where some of these have √2
    assert outcome(FOLDER / name) == (words, pytest.approx(numbers, rel=0, abs=root_two_rounded))


@pytest.mark.parametrize(
    ("name", "status", "said"),
    [
        ("depth_without_unit.csv", 2, ["Depth: This needs a unit"]),
        ("swapped_labels.csv", 2, ["labelled Sn", "like Zn", "labelled Zn", "like Sn"]),
        ("formula_without_value.xlsx", 2, ["cell D6", "formula with no saved value", "save it"]),
        ("ambiguous_date.csv", 2, ["02/03/2026", "February", "March"]),
        ("misspelt_depth.csv", 0, ["'Dpeth (cm)'", "nearest known name is 'Depth'"]),
    ],
)
def test_a_faulty_form_is_named(name, status, said):
    ran = reduce(FOLDER / name)
    assert ran.exit_code == status
    assert [words for words in said if words not in ran.stderr] == []
