import io
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from sprtcal.cli.main import main
from sprtcal.runs.model import Standing
from sprtcal.runs.reader import read_standing
from sprtcal.runs.schema import BLOCKS
from sprtcal.runs.templates.blank import template
from tests.runs.files import column, read, refusal, warnings

TEMPLATES = Path(__file__).parents[3] / "templates"
SHIPPED = {
    f"{kind}{ending}.xlsx": (kind, language)
    for kind in ("jjg350", "long-stem", "prt")
    for language, ending in (("en", ""), ("zh", "-zh"))
}


def described(path):
    """Return what a user sees of a workbook; its bytes hold the time of writing."""
    return [
        (
            sheet.title,
            sheet.freeze_panes,
            [(c.coordinate, c.value, c.number_format, c.font.b) for row in sheet for c in row],
            {key: (c.width, c.number_format) for key, c in sheet.column_dimensions.items()},
            [(str(v.sqref), v.formula1, v.prompt) for v in sheet.data_validations.dataValidation],
        )
        for sheet in openpyxl.load_workbook(path)
    ]


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_template_is_what_the_command_writes(name, tmp_path):
    kind, language = SHIPPED[name]
    arguments = ["template", kind, "--language", language, "--out"]
    assert CliRunner().invoke(main, [*arguments, str(tmp_path / name)]).exit_code == 0
    remedy = f"delete it and run: sprtcal {' '.join(arguments)} templates/{name}"
    assert described(TEMPLATES / name) == described(tmp_path / name), remedy


@pytest.mark.parametrize("name", [name for name in SHIPPED if "prt" not in name])
def test_a_template_is_read_once_it_has_readings(name):
    assert "No readings were found" in refusal((TEMPLATES / name).read_bytes())
    book = openpyxl.load_workbook(TEMPLATES / name)
    sheet = book["测量数据" if "zh" in name else "Readings"]
    index = next(c.column for c in sheet[1] if c.value in ("Resistance (Ω)", "电阻 (Ω)"))
    for row in range(2, sheet.max_row + 1):
        sheet.cell(row, index, 25.5)
    book.save(stream := io.BytesIO())
    run = read(stream.getvalue())
    assert run.details.procedure == ("JJG 350" if "jjg350" in name else "ITS-90")
    assert column(run, "resistance_ohm") == [25.5] * (sheet.max_row - 1)
    assert column(run, "current_ma")[:2] == [1, 2**0.5]
    assert (run.budget, run.standards, run.previous, warnings(run)) == ((), (), (), "")


@pytest.mark.parametrize("language", ["en", "zh"])
def test_the_blank_standards_hold_nothing(language):
    assert read_standing(template("standards", language), "standards.xlsx") == Standing()


@pytest.mark.parametrize("language", ["en", "zh"])
def test_no_prompt_is_longer_than_excel_allows(language):
    prompts = (field.meaning.text(language) for block in BLOCKS for field in block.fields)
    assert max(map(len, prompts)) <= 255
