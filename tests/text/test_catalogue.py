import re
import string
import tomllib

import pytest

from sprtcal.text import CATALOGUE, message

TOPICS = {
    path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in CATALOGUE.glob("*.toml")
}


def placeholders(sentence):
    return {name for _, name, _, _ in string.Formatter().parse(sentence) if name}


@pytest.mark.parametrize("topic", sorted(TOPICS))
def test_every_sentence_has_both_languages_with_the_same_values(topic):
    for name, entry in TOPICS[topic].items():
        assert set(entry) == {"en", "zh"}, name
        assert placeholders(entry["en"]) == placeholders(entry["zh"]), name


def test_every_key_that_the_source_spells_out_exists():
    call = re.compile(r"""\b(?:message|say)\(\s*["'](\w+)\.([\w-]+)["']""")
    used = {
        key
        for path in CATALOGUE.parents[1].rglob("*.py")
        for key in call.findall(path.read_text(encoding="utf-8"))
    }
    assert used
    assert [key for key in used if key[1] not in TOPICS.get(key[0], {})] == []


def test_braces_in_a_users_text_stay_text():
    assert message("errors.sheet", sheet="{0.__class__}").text() == "sheet '{0.__class__}'"
