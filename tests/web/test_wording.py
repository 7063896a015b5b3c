import re
from pathlib import Path

import pytest

import sprtcal.web
from sprtcal.documents.layout.blocks import Column, Table
from sprtcal.web.blocks import cells
from tests.text.test_catalogue import TOPICS, placeholders

SOURCE = "".join(
    path.read_text(encoding="utf-8")
    for path in Path(sprtcal.web.__file__).parent.rglob("*")
    if path.suffix in (".html", ".py")
)


def test_every_sentence_that_a_template_names_exists():
    named = set(re.findall(r"""\bt\(["'](\w+)\.([\w-]+)["'](?! ~)""", SOURCE))
    assert len(named) > 100
    assert [key for key in named if key[1] not in TOPICS[key[0]]] == []


def test_a_reworded_error_stands_in_for_a_real_one():
    for key, sentences in TOPICS["web_causes"].items():
        topic, _, name = key.partition("-")
        assert placeholders(sentences["en"]) <= placeholders(TOPICS[topic][name]["en"]), key
        assert not re.search(r"--|sprtcal \w", sentences["en"] + sentences["zh"])


@pytest.mark.parametrize(
    ("accepted", "heading"),
    [("zh-CN,zh;q=0.9,en;q=0.8", "记录"), ("de,en;q=0.5,zh;q=0.1", "Records"), ("fr", "Records")],
)
def test_the_browsers_language_leads_until_one_is_chosen(visitor, accepted, heading):
    visitor.client.environ_base["HTTP_ACCEPT_LANGUAGE"] = accepted
    page = visitor.open("/records?q=abc")
    assert page.texts("//h1") == [heading]
    switched = page.follow("English" if heading == "记录" else "中文")
    assert switched.root.xpath("//*[@name='q']/@value") == ["abc"]
    assert visitor.open("/records").texts("//h1") == switched.texts("//h1") != [heading]


def test_decimal_points_line_up(visitor):
    table = Table([Column("x", "number")], [["1"], ["-25.125"], ["(3.5)"], ["—"]])
    with visitor.client.application.test_request_context():
        assert [cell.text + cell.pad for (cell,) in cells(table)] == [
            *("1.125", "-25.125", "(3.5)5", "—")
        ]
