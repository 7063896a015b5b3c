"""The settings page, the first page's list of what is lacking, and the first start."""

import codecs
import io
import tomllib
from importlib.resources import files
from pathlib import Path

import pytest
from click.testing import CliRunner
from PIL import Image

from sprtcal.cli.main import main
from sprtcal.lab.folder import find_lab
from sprtcal.lab.settings import RULES
from sprtcal.workflow.setup.entries import ENTRIES
from tests.web.visitor import Visitor, upload
from tests.workflow.desk import gallium_run

DEFAULT = files("sprtcal.lab").joinpath("default.toml").read_text(encoding="utf-8")
DEFAULT = DEFAULT.replace('\nname = ""', '\nname = "Test lab"')
SAVE = "Save the settings"


@pytest.fixture
def file(desk):
    path = desk.folder / "lab.toml"
    path.write_bytes(DEFAULT.encode())
    return path


def value(page, name):
    return page.form(SAVE).fields[name]


def picture(kind="PNG"):
    Image.new("RGB", (8, 4), "navy").save(stream := io.BytesIO(), kind)
    return stream.getvalue()


def test_every_setting_has_a_field():
    assert RULES.keys() - ENTRIES.keys() == {"format", "logo", "marks"}


def test_a_form_left_alone_leaves_the_file_alone(visitor, file):
    assert "Nothing was changed" in visitor.open("/settings").press(SAVE).text
    assert file.read_bytes() == DEFAULT.encode()


def test_every_field_is_saved_under_its_example_and_can_be_emptied(visitor, file):
    (file.parent / "key.p12").write_bytes(b"")
    by_shape = {"number": "2.125", "switch": "on", "pairs": "My word = Ratio"}
    typed = {key: by_shape.get(e.shape, "文 x") for key, e in ENTRIES.items()}
    typed |= {key: list(e.choices)[-1] for key, e in ENTRIES.items() if e.choices}
    typed |= {"country": "CN", "signing_key": "key.p12", "control.baseline": "20"}
    typed |= {"numbering.pattern": "T{count}", "numbering.continue_after": "T7"}
    page = visitor.open("/settings").press(SAVE, **typed)
    assert "are saved" in page.text
    assert dict(page.form(SAVE).form_values()).items() >= typed.items()
    text = file.read_text(encoding="utf-8")
    assert "# previous_mk = 5.0\nprevious_mk = 2.125\n" in text
    assert tomllib.loads(text)["cmc_mk"]["20.3K"] == 2.125
    lab = find_lab(file.parent)
    assert (lab.control.action_mk["20.3K"], lab.control.baseline, len(lab.requires)) == (
        2.125,
        20,
        5,
    )

    blank = {key: "" for key, e in ENTRIES.items() if not e.choices} | {"name": "N"}
    assert "are saved" in page.press(SAVE, **blank).text
    lab = find_lab(file.parent)
    assert not (lab.limits or lab.cmc_mk or lab.requires or lab.control.action_mk)
    comments = [line for line in file.read_text(encoding="utf-8").split("\n") if line[:1] == "#"]
    assert comments == [line for line in DEFAULT.split("\n") if line[:1] == "#"]


def test_comments_beside_and_within_values_are_kept(visitor, desk):
    desk.set(
        'fax = "1" # old line\nstatements = [\n  "A #1", # clause 7\n]\n'
        "limits.previous_mk = 5 # QM\n[cmc_mk]\n20.3K = 2\n[logs.F18]\ncolumn = 2"
    )
    typed = {"fax": "2", "statements": "B", "limits.previous_mk": "", "cmc_mk.20.3K": "3"}
    assert "are saved" in visitor.open("/settings").press(SAVE, **typed).text
    text = (desk.folder / "lab.toml").read_text()
    assert all(comment in text for comment in ("# old line", "# clause 7", "# QM"))
    lab = find_lab(desk.folder)
    assert (lab.limits, lab.cmc_mk, lab.letterhead.statements) == ({}, {"20.3K": 3}, ("B",))
    assert lab.log_layouts["F18"].column == "2"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "gb18030"])
def test_a_file_from_notepad_survives(visitor, file, encoding):
    text = DEFAULT.replace('name_zh = ""', 'name_zh = "低温实验室"\nsigning_key = "C:\\new\\k.p12"')
    mark = codecs.BOM_UTF16_BE if encoding == "utf-16-be" else b""
    file.write_bytes(mark + text.replace("\n", "\r\n").encode(encoding))
    visitor.open("/settings").press(SAVE, fax="1")
    text = text.replace('fax = ""', 'fax = "1"').replace("\\", "/")
    assert file.read_bytes().decode("utf-8-sig") == text.replace("\n", "\r\n")


def test_the_file_of_the_first_release_survives(visitor, desk):
    old = Path(__file__).parents[1] / "data" / "format1" / "lab.toml"
    (desk.folder / "lab.toml").write_bytes(old.read_bytes())
    typed = {"control.action_mk_at.Al": "2", "certificate.table_unit": "C"}
    page = visitor.open("/").follow("Make a file").press(SAVE, **typed)
    assert (desk.folder / "lab.toml").read_bytes().startswith(old.read_bytes().rstrip())
    assert find_lab(desk.folder).control.action_mk == {"Al": 2}
    assert "double-click start-workbench" in page.press("Write the file").text
    assert "Make a file" not in visitor.open("/").text


@pytest.mark.parametrize(
    "text",
    ['x"\n[require]\nreview = true\n#', "a\\n\\", "'''\"\"\"", 'a\nlogo = "b\\c"', "Жук", "é", "1"],
)
def test_what_is_typed_stays_text(visitor, desk, text):
    line = text.replace("\n", " ")
    visitor.open("/settings").press(SAVE, address=text, statements=line, points=f"{line} = TPW")
    lab = find_lab(desk.folder)
    assert (lab.letterhead.address, lab.letterhead.statements) == (text, (line,))
    assert (lab.dialect.points, lab.requires) == ({line: "TPW"}, set())


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"limits.previous_mk": "-1"}, "Change since the last certificate / mK: -1 cannot"),
        ({"cmc_mk.Zn": "nan"}, "CMC / mK, Zn: 'nan' cannot"),
        ({"numbering.pattern": "{year}"}, "Pattern of the numbers:"),
        ({"numbering.continue_after": "A7"}, "cannot give “A7”"),
        ({"control.warning_mk": "2", "control.action_mk": "1"}, "is above “Action limit"),
        ({"name": ""}, "Name of the lab"),
        ({"name": "Lab 🧪"}, "U+1F9EA"),
        ({"name": "\u200b"}, "cannot be seen"),
        ({"signing_key": "none.p12"}, "no such file"),
        ({"headings": "Bridge"}, "needs an ="),
    ],
)
def test_a_bad_value_is_named_and_kept_and_nothing_is_saved(visitor, file, typed, said):
    page = visitor.open("/settings").press(SAVE, fax="7", **typed)
    assert (page.status, said in page.texts("//*[@role='alert']")[0]) == (422, True), page.text
    assert page.root.xpath("//*[@aria-invalid]/@name") == [next(iter(typed))]
    assert all((value(page, key) or "") == text for key, text in (typed | {"fax": "7"}).items())
    assert file.read_bytes() == DEFAULT.encode()


def test_a_stale_form_loses_neither_persons_edit(visitor, file):
    mine = visitor.open("/settings")
    Visitor(file.parent).open("/settings").press(SAVE, fax="theirs", email="their@mail")
    page = mine.press(SAVE, fax="mine", telephone="1")
    assert "has changed since" in page.text
    assert "Somebody else has set this to: theirs" in page.text
    assert find_lab(file.parent).letterhead.fax == "theirs"
    page.press(SAVE)
    head = find_lab(file.parent).letterhead
    assert (head.fax, head.telephone, head.email) == ("mine", "1", "their@mail")


def test_a_form_sent_again_undoes_nothing(visitor, file):
    first = visitor.open("/settings")
    first.press(SAVE, fax="1").press(SAVE, fax="2")
    assert value(first.press(SAVE, fax="1"), "fax") == "2"


def test_a_logo_is_checked_copied_and_removed(visitor, file):
    page = visitor.open("/settings").press(SAVE, logo=upload("a.png", picture()[:40]))
    assert "not a PNG or JPEG" in page.text
    assert [path.name for path in file.parent.glob("*.png")] == []
    page = page.press(SAVE, logo=upload("../a", picture()), marks=upload("m", picture("JPEG")))
    head = find_lab(file.parent).letterhead
    assert (head.logo, head.marks) == (picture(), (picture("JPEG"),))
    assert visitor.fetch(page.root.xpath("//main//img/@src")[0]) == picture()
    assert visitor.client.get("/settings/picture.img?name=lab.toml").status_code == 404
    next(file.parent.glob("logo-*")).unlink()
    page = visitor.open("/").follow("Mend the settings")
    page.press(SAVE, remove=page.root.xpath("//*[@name='remove']/@value"))
    head = find_lab(file.parent).letterhead
    assert (head.logo, head.marks) == (None, ())


@pytest.mark.parametrize("broken", [b'name = "A\n', b'name = "A"\npapr = 1', b"name = \x81\xff"])
def test_a_broken_file_is_mended_as_text(visitor, file, broken):
    file.write_bytes(broken)
    page = visitor.open("/").follow("Mend the settings")
    page = page.press("Check and save", text='name = "A"\npaper = "A5"')
    assert 'Line 2: paper = "A5"' in page.text
    assert file.read_bytes() == broken
    assert "are saved" in page.press("Check and save", text='name = "A" # mended').text
    assert file.read_text(encoding="utf-8-sig") == 'name = "A" # mended\n'
    assert [path.read_bytes() for path in file.parent.glob("earlier/*")] == [broken]


def test_stale_text_is_shown_beside_the_file(visitor, desk):
    page = visitor.open("/settings/text")
    desk.set('fax = "theirs"')
    page = page.press("Check and save", text='name = "Mine"')
    assert ("theirs" in page.text, "Mine" in page.text, page.status) == (True, True, 422)


def test_the_first_page_lists_what_a_new_lab_lacks(tmp_path):
    visitor = Visitor(tmp_path)
    page = visitor.open().press("Make the lab", name="Lab 🧪")
    assert ("U+1F9EA" in page.text, list(tmp_path.iterdir())) == (True, [])
    ran = CliRunner().invoke(main, ["init", str(tmp_path), "--name", "مختبر"])
    assert (ran.exit_code, list(tmp_path.iterdir())) == (2, [])
    page = page.press("Make the lab", name="Lab")
    assert len(page.root.xpath("//section[h2='Still to set up']//a")) == 4
    page.follow("Give the lab's address").press(SAVE, address="1 Road", country="de")
    page.follow("List the lab's").follow("Add a cell").press("Save", name="Ga-1")
    assert "Give the certificate number of: Ga-1" in visitor.open().text
    page = visitor.open("/standards").follow("Correct").press("Save", certificate_number="C-1")
    page.follow("Fill in").press("Save", value="0.1")
    assert "Still to set up" not in visitor.open().text
    assert "valid" in visitor.issue(gallium_run()).texts("//h1")[0]
