"""The manual's tables of columns come from the schema. Run this module to write them again."""

import re
from pathlib import Path

import sprtcal
from sprtcal.runs.schema import BLOCKS, COEFFICIENTS, DETAILS, RUN
from sprtcal.runs.values.kinds import Quantity, WordKind

PAGE = Path(__file__).parents[2] / "docs" / "run-file.md"
START = "<!-- From the schema, by: python -m tests.runs.test_manual -->\n"
END = "<!-- End of the generated tables -->\n"


def unit(field):
    if field.name == "temperature_k":
        return "K or °C, whichever fits"
    if not (isinstance(field.kind, Quantity) and field.unit):
        return field.unit
    return " or ".join(u or "a fraction" for u in field.kind.bare_units) or "must be stated"


def row(field):
    english, chinese = field.label.text("en"), field.label.text("zh")
    meaning = field.meaning.text()
    if isinstance(field.kind, WordKind):
        words = zip(field.kind.offered("en"), field.kind.offered("zh"), strict=True)
        meaning += " Words: " + ", ".join(f"`{en}` ({zh})" for en, zh in words) + "."
    others = ", ".join(name for name in field.names if name not in (english, chinese))
    name = ", ".join(f"`{c}`" for c in COEFFICIENTS) if field.name == "a" else f"`{english}`"
    return f"| {name} | {chinese * (chinese != english)} | {unit(field)} | {meaning} | {others} |"


def tables():
    lines = []
    for block in BLOCKS:
        lines += ["", f"### {block.label.text()} ({block.label.text('zh')})", ""]
        lines += [block.meaning.text(), ""]
        lines += ["| Name | In Chinese | Unit if none is given | Meaning | Also called |"]
        lines += ["| --- | --- | --- | --- | --- |"]
        fields = DETAILS if block is RUN else block.fields
        lines += [row(field) for field in fields if field.name not in COEFFICIENTS[1:]]
    return "\n".join(lines) + "\n\n"


def current_page():
    before, _, rest = PAGE.read_text(encoding="utf-8").partition(START)
    return before + START + tables() + END + rest.partition(END)[2]


def test_the_manuals_tables_are_those_of_the_schema():
    assert PAGE.read_text(encoding="utf-8") == current_page(), START


def test_the_manuals_example_passes(tmp_path):
    (example,) = re.findall("```text\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    (tmp_path / "run.csv").write_text(example, encoding="utf-8")
    (result,) = sprtcal.reduce(tmp_path / "run.csv")
    assert (result.serial, result.verdict) == ("00456", "pass")


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8", newline="\n")
