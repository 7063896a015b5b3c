import datetime as dt
import re
from importlib.resources import files

import pytest

from sprtcal.errors import InputError, SprtcalError
from sprtcal.lab import numbering
from sprtcal.lab.folder import find_lab, lab_from_files
from sprtcal.lab.model import Lab
from sprtcal.lab.settings import RULES, read_settings

PNG = b"\x89PNG\r\n\x1a\n" + bytes(8)
DEFAULT = files("sprtcal.lab").joinpath("default.toml").read_text(encoding="utf-8")


def lab_of(text, **others):
    return lab_from_files({"lab.toml": text.encode(), **others})


def problems(text):
    with pytest.raises(InputError) as caught:
        lab_of(text)
    return [problem.text() for problem in caught.value.problems]


def test_a_name_alone_is_a_lab_that_demands_nothing():
    lab = lab_of('name = "Lab"')
    assert (lab.letterhead.name, lab.requires, lab.limits) == ("Lab", frozenset(), {})


def test_the_default_file_shows_every_setting_and_each_example_is_valid():
    text = re.sub(r'(?m)^# (?=("[^"]+"|\w+) = )', "", DEFAULT).replace('name = ""', 'name = "L"', 1)
    shown = set(read_settings(text.encode(), "lab.toml"))
    by_point = ("cmc_mk.", "control.action_mk_at.", "control.warning_mk_at.")
    assert {key for key in RULES if not key.startswith(by_point)} <= shown
    assert all(any(key.startswith(table) for key in shown) for table in by_point)


def test_a_cmc_is_rounded_up_so_that_no_printed_uncertainty_falls_below_it():
    assert lab_of('name = "L"\n[cmc_mk]\nall = 0.124\nZn = 1.1').cmc_mk == {"all": 0.13, "Zn": 1.1}


def test_a_procedure_that_notepad_saved_as_text_is_read():
    lab = lab_of('name = "L"', **{"procedures/own.toml.txt": b"x", "procedures/notes.txt": b"y"})
    assert lab.procedures == {"procedures/own.toml.txt": b"x"}


def test_settings_reach_the_lab():
    lab = lab_of(
        'name_zh = "实验室"\nlanguage = "both"\npaper = "Letter"\ndate_order = "dmy"\n'
        'statements = ["One."]\nlogo = "logo.png"\n[require]\nreview = true\ncustomer = false\n'
        '[limits]\nprevious_mk = 5\n[cmc_mk]\n"20.3K" = 2\n[headings]\n"Rdg. 1" = "Ratio"',
        **{"logo.png": PNG, "procedures/own.toml": b"x"},
    )
    assert (lab.letterhead.name, lab.letterhead.paper, lab.language) == ("实验室", "Letter", "both")
    assert (lab.letterhead.logo, lab.letterhead.statements) == (PNG, ("One.",))
    assert (lab.requires, lab.limits, lab.cmc_mk) == ({"review"}, {"previous_mk": 5}, {"20.3K": 2})
    assert (lab.dialect.date_order, lab.dialect.headings) == ("dmy", {"Rdg. 1": "Ratio"})
    assert lab.procedures == {"procedures/own.toml": b"x"}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("低温计量实验室", "utf-8-sig"),
        ("低温计量实验室", "gb18030"),
        ("低温计量实验室", "utf-16"),
        ("Prüflabor Süd", "cp1252"),
    ],
)
def test_the_file_is_read_however_notepad_saved_it(name, encoding):
    data = f'name = "{name}"\r\n'.encode(encoding)
    assert lab_from_files({"lab.toml": data}).letterhead.name == name


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (r'"art\new.png"', "art/new.png"),
        (r'"C:\\Users\\lab\\logo.png"', "C:/Users/lab/logo.png"),
        (r"'\\server\share\logo.png'", "//server/share/logo.png"),
    ],
)
def test_a_pasted_windows_path_keeps_its_meaning(typed, meant):
    settings = read_settings(f'name = "L"\nlogo = {typed}\nmarks = [\n{typed}]'.encode(), "")
    assert (settings["logo"], settings["marks"]) == (meant, [meant])


def test_all_faults_are_named_at_once_with_their_rows_and_the_nearest_setting():
    found = problems(
        'name = "L"\nadress = "x"\npaper = "A5"\n[require]\nreview = "yes"\n'
        '[limits]\nprevious_mk = -1\nauthorization_number = "1"'
    )
    assert [re.search(r"row (\d)", text)[1] for text in found] == list("23578")
    assert "'address'" in found[0]
    assert "'authorisation_number', which stands at the top" in found[-1]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "has no name"),
        ("name = “L”", "straight quotes"),
        ('name = "L"\nformat = 2', "later sprtcal"),
        ('name = "L"\npassphrase = "x"', "not a setting"),
        ('name = "L"\nlogo = "gone.png"', "is not there"),
        ('name = "L"\ntable_step_k = nan', "a number from"),
        ('name = "L"\nnumbering.pattern = "{year}"', "one {count}"),
        ('name = "L"\nnumbering.pattern = "{count.real}"', "one {count}"),
        ('name = "L"\nnumbering.continue_after = "119"', "whole number"),
        (
            'name = "L"\n[limits]\nambient_temperature_min_c = 25\nambient_temperature_max_c = 15',
            "Swap",
        ),
    ],
)
def test_a_fault_is_explained(text, said):
    assert said in problems(text)[0]


def test_a_key_named_as_the_logo_is_refused_so_that_it_is_never_stored():
    with pytest.raises(InputError, match="not a PNG"):
        lab_of('name = "L"\nlogo = "key.p12"', **{"key.p12": b"secret"})


def test_the_lab_is_the_one_given_else_above_the_run_else_above_the_working_folder(
    tmp_path, monkeypatch
):
    for name in "abc":
        (tmp_path / name / "runs").mkdir(parents=True)
        (tmp_path / name / "lab.toml").write_text(f'name = "{name}"')
    monkeypatch.chdir(tmp_path / "c" / "runs")
    run = tmp_path / "b" / "runs" / "run.csv"
    found = [find_lab(tmp_path / "a", run), find_lab(None, run), find_lab(None, tmp_path / "x.csv")]
    assert [lab.letterhead.name for lab in found] == ["a", "b", "c"]
    monkeypatch.chdir(tmp_path)
    assert find_lab(None) == Lab()
    with pytest.raises(SprtcalError, match="sprtcal init"):
        find_lab(tmp_path)


def test_a_lab_is_parsed_once_until_a_file_changes(tmp_path):
    (tmp_path / "lab.toml").write_text('name = "a"\nsigning_key = "key.p12"')
    (tmp_path / "key.p12").write_bytes(b"secret")
    assert find_lab(tmp_path) is find_lab(tmp_path)
    assert list(find_lab(tmp_path).files) == ["lab.toml"]
    (tmp_path / "lab.toml").write_text('name = "b"\nsigning_key = "key.p12"')
    assert find_lab(tmp_path).letterhead.name == "b"


@pytest.mark.parametrize(
    ("pattern", "number", "series"),
    [
        ("{year}-{count:04d}", "2026-0007", "2026-{count}"),
        ("RG{yy}{month}{day}/{count}", "RG260302/7", "RG260302/{count}"),
        ("热字第{count:08d}号", "热字第00000007号", "热字第{count}号"),
    ],
)
def test_a_pattern_gives_its_numbers(pattern, number, series):
    day = dt.date(2026, 3, 2)
    assert (numbering.number(pattern, day, 7), numbering.series(pattern, day)) == (number, series)
    assert numbering.fits(pattern, number)
    assert numbering.count_in(series, number) == 7
    assert numbering.count_in(series, "1999-0007") == 0
