"""The built-in procedures, and a lab's own files, good and bad."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

import sprtcal
from sprtcal.acceptance.model import Reporting
from sprtcal.acceptance.procedure import procedure_named
from sprtcal.errors import InputError
from sprtcal.lab.model import Lab
from sprtcal.reduction.model import Method
from sprtcal.validation.topics.simulated_run import SimulatedRun
from tests.acceptance.runs import SPRT, holding_up, judged, lab_with, zinc
from tests.simulate import check, reduced

BUILT_IN = Path(sprtcal.__file__).parent / "acceptance" / "procedures"
JJG_350_FILE = (BUILT_IN / "jjg350.toml").read_text(encoding="utf-8")
OURS = 'name = "Ours"\nextends = "JJG 350"\n'


def named(name, *files):
    return procedure_named(name, lab_with(*files))


def rules(procedure):
    return {rule.id: rule.settings for rule in procedure.rules}


def faults(*files, name="Ours"):
    with pytest.raises(InputError) as refusal:
        named(name, *files)
    return str(refusal.value).replace("\\", "/").splitlines()


def test_jjg_350_is_reduced_and_reported_as_the_regulation_says():
    procedure = named("JJG 350")
    assert procedure.method == Method(
        tpw_depth_per_m=2.9e-8 * 100,
        tpw_pairing="first-and-last",
        ohm_per_kelvin=0.1,
        self_heating_current_ma=1,
        basis="at-current",
        subranges=(1,),
    )
    five = dict.fromkeys(("O2", "Ne", "20.3K", "17K", "e-H2"), 5)
    assert SimulatedRun().result().reporting == Reporting(
        title="JJG 350-1994, Standard Capsule Platinum Resistance Thermometers",
        title_zh="JJG 350-1994《标准套管铂电阻温度计检定规程》",
        instrument="Standard capsule platinum resistance thermometer",
        instrument_zh="标准套管铂电阻温度计",
        regulation=True,
        longest_interval_months=24,
        figures={"TPW": 6, "Hg": 6, "Ar": 6, "self-heating": 2} | five,
    )


def test_its_90_is_no_regulation():
    procedure = named("ITS-90")
    assert (procedure.method, procedure.reporting.regulation) == (Method(), False)


@pytest.mark.parametrize("name", ["jjg350", "JJG-350", "JJG 350-1994", "jjg 350—94"])
def test_the_usual_spellings_name_the_regulation(name):
    assert named(name).name == "JJG 350"


@pytest.mark.parametrize("name", ["JJG 160", "JJG 350-2024"])
def test_another_regulation_or_edition_is_refused_at_its_cell(name):
    with pytest.raises(InputError, match=f"cell B2: there is no procedure '{name}'.*ITS-90, JJG"):
        SimulatedRun(procedure=name).result()


def test_a_file_in_the_labs_folder_changes_a_verdict(tmp_path):
    (tmp_path / "lab.toml").write_text('name = "Lab"', encoding="utf-8")
    (tmp_path / "procedures").mkdir()
    stricter = OURS + "# 自热\r\n[checks.self-heating]\r\nmax_mk = 0.5\r\n"
    (tmp_path / "procedures" / "ours.toml").write_text(stricter, encoding="utf-8-sig", newline="")
    (tmp_path / "run.csv").write_bytes(SimulatedRun(procedure="ours").file())
    (result,) = sprtcal.reduce(tmp_path / "run.csv")
    assert (result.procedure, result.verdict) == ("Ours", "fail")
    assert [(c.id, c.upper) for c in result.checks if c.status == "fail"] == [("self-heating", 0.5)]


def test_an_extension_keeps_every_other_limit_but_is_not_the_regulation():
    base, ours = named("JJG 350"), named("Ours", OURS + "[checks.previous]\nmax_mk_at.Hg = 3")
    assert rules(ours) == rules(base) | {"previous": rules(base)["previous"] | {"max_mk_at.Hg": 3}}
    assert (ours.method, ours.allowed_subranges) == (base.method, (1, 2, 3, 4))
    assert ours.reporting == replace(
        base.reporting, title="Ours", title_zh="Ours", regulation=False
    )


@pytest.mark.parametrize("extends", ['extends = "JJG 350"\n', ""], ids=["stated", "forgotten"])
def test_a_file_with_the_regulations_name_corrects_one_reading_and_keeps_the_rest(extends):
    base = named("JJG 350")
    ours = named("JJG 350", f'name = "JJG 350"\n{extends}[checks.thermal-cycling]\nmax_mk = 25')
    assert rules(ours) == rules(base) | {"thermal-cycling": {"max_mk": 25}}
    assert ours.reporting == base.reporting


def test_a_whole_copy_of_a_built_in_file_is_the_same_procedure():
    assert named("JJG 350", JJG_350_FILE) == named("JJG 350")


def test_an_extension_builds_on_the_labs_own_reading_of_the_regulation():
    reading = 'name = "JJG 350"\n[checks.thermal-cycling]\nmax_mk = 25'
    assert rules(named("Ours", OURS, reading))["thermal-cycling"] == {"max_mk": 25}


def test_a_limit_for_all_points_is_not_lost_behind_the_regulations_table():
    lab = lab_with(OURS + "[checks.previous]\nmax_mk = 3\nmax_mk_at = { 20.3K = 8 }")
    result = judged(SimulatedRun(procedure="Ours", change_mk={"Ne": 4}), lab)
    assert [c.upper for c in result.checks if c.id == "previous"] == [3, 3, 8, 3, 3, 3, 3, 3]
    assert result.verdict == "fail"


def test_a_check_may_be_added_and_another_left_out():
    tables = (
        '[checks.anneal-stability]\nclause = "7.2"\nmax_mk = 1\n[checks.r-tpw]\nenabled = false'
    )
    result = judged(SimulatedRun(procedure="Ours", r_tpw_ohm=27), lab_with(OURS + tables))
    added = check(result, "anneal-stability")
    assert (result.verdict, added.clause, added.status) == ("pass", "7.2", "pass")


def test_a_procedure_with_no_checks_still_passes_no_empty_run_and_no_slip():
    lab, run = lab_with('name = "Ours"'), {"Procedure": "Ours"}
    assert [c.id for c in zinc(run, lab=lab).checks] == ["points-measured", "plausibility"]
    assert holding_up(reduced(SPRT.cells(), run, lab=lab)) == ["points-measured"]
    slipped = SPRT.in_cell("Zn", warmer_mk=1000) + SPRT.cells("Sn")
    assert holding_up(reduced(slipped, run, lab=lab)) == ["plausibility"]


def test_a_procedure_may_set_the_method_and_the_documents_figures():
    text = """format = 1
        name = "Ours"
        title = "Our method"
        regulation = true
        longest_interval_months = 120
        allowed_subranges = [9]
        [method]
        tpw_pairing = "surrounding"
        subranges = [9]
        [figures]
        Sn = 12
        TPW = 1
        [checks.ambient]
        min_temperature_c = -5
        max_temperature_c = 30
        min_humidity_percent = 0
        [checks.previous.max_mk_at]"""
    ours = named("Ours", text)
    assert ours.method == Method(tpw_pairing="surrounding", subranges=(9,))
    assert ours.reporting == Reporting(
        title="Our method",
        title_zh="Our method",
        regulation=True,
        longest_interval_months=120,
        figures={"Sn": 12, "TPW": 1},
    )
    assert rules(ours)["ambient"] == {
        "min_temperature_c": -5,
        "max_temperature_c": 30,
        "min_humidity_percent": 0,
    }


def test_an_empty_table_of_a_known_name_changes_nothing():
    assert named("Ours", OURS + "[method]\n[figures]\n[checks]") == named("Ours", OURS)


def test_a_procedure_answers_to_its_files_name_unless_another_is_so_named():
    assert named("own1", OURS).name == "Ours"
    assert named("own1", OURS, 'name = "Own 1"').name == "Own 1"


def test_a_letter_dropped_from_any_key_or_table_of_the_regulations_file_is_refused():
    text = re.sub(r"#.*", "", JJG_350_FILE)
    names = [
        *re.finditer(r'[\w.-]+(?="? =)', text),
        *re.finditer(r"(?<=[\[.])[a-z-]+(?=[\].])", text),
    ]
    assert len(names) > 100
    for name in names:
        (first, *_) = faults(text[: name.end() - 1] + text[name.end() :], name="JJG 350")
        row = text.count("\n", 0, name.start()) + 1
        assert re.search(f"row ({row}|{row + 1}): ", first), name  # a table's: at its first key


@pytest.mark.parametrize(
    ("lines", "row", "words"),
    [
        ("[checks.self-heating]\nmax_mK = 1", 4, "nearest is 'checks.self-heating.max_mk'"),
        ("[checks.self_heating]", 3, "nearest is 'checks.self-heating'"),
        ("[check.ambient]", 3, "nearest is 'checks.ambient'"),
        ("[checks.previous]\nmax_mk_at = { HG = 1 }", 4, "'checks.previous.max_mk_at.HG' is not"),
        ("[checks.previous]\nmax_mk_at = 1", 4, "'checks.previous.max_mk_at' is not"),
        ("[checks.self-heating]\nmax_mk_at.TPW = 1", 4, "is not a setting"),
        ("[checks.standards]\nmax_mk = 1", 4, "is not a setting"),
        ("[checks]\npurity = false", 4, "'checks.purity' is not"),
        ("checks = 1", 3, "'checks' is not"),
        ("max_mk = 1", 3, "'max_mk' is not"),
        ('[checks.previous]\nmax_mk = 1\n[checks.references]\nmax_mk = "1"', 6, "is '1'. It must"),
        ("[checks.references]\nmax_mk = 0\n[checks.previous]\nmax_mk = 1", 4, "is 0. It must"),
        ("[checks.self-heating]\nmax_mk = -1", 4, "is -1. It must"),
        ("[checks.self-heating]\nmax_mk = nan", 4, "is nan. It must"),
        ("[checks.self-heating]\nmax_mk = inf", 4, "is inf. It must"),
        ("[checks.self-heating]\nmax_mk = true", 4, "is True. It must"),
        ("[checks.previous]\nmax_mk_at.Hg = 0", 4, "is 0. It must"),
        ('[checks.r-tpw]\nmin_ohm = "24"', 4, "It must be a number"),
        ('[checks.r-tpw]\nrequired = "no"', 4, "is 'no'. It must"),
        ("[checks.r-tpw]\nclause = 3.1", 4, "a text in quotes"),
        ("[checks.points-measured]\nwater_before_and_after = 1", 4, "is 1. It must"),
        ("[checks.plausibility]\nenabled = false", 4, "always made"),
        ("[checks.points-measured]\nenabled = false", 4, "always made"),
        ("[checks.self-heating]\nmax_mk = 1,5", 4, "line 4"),
        ("format = 2", 3, "needs a later sprtcal"),
        ("longest_interval_months = 0", 3, "from 1 to 120"),
        ("longest_interval_months = 121", 3, "from 1 to 120"),
        ("longest_interval_months = 1.5", 3, "from 1 to 120"),
        ("allowed_subranges = [1, 12]", 3, "from 1 to 11"),
        ("allowed_subranges = [true]", 3, "from 1 to 11"),
        ("allowed_subranges = 1", 3, "from 1 to 11"),
        ("[figures]\nHg = 13", 4, "from 1 to 12"),
        ("[method]\ntpw_depth_per_m = 2.9e-8", 4, "2e-06"),
        ("[method]\ntpw_depth_per_m = 4.1e-6", 4, "4e-06"),
        ('[method]\nbasis = "zero"', 4, '"zero-power"'),
    ],
)
def test_a_bad_line_is_refused_by_file_line_and_cause(lines, row, words):
    (fault,) = faults(OURS + lines)
    assert fault.startswith(f"procedures/own1.toml, row {row}: ")
    assert words in fault


def test_all_of_a_files_faults_are_listed_whichever_procedure_the_run_names():
    found = faults('title = 1\nregulation = "yes"', name="ITS-90")
    assert [line.split(":")[0].removeprefix("procedures/own1.toml") for line in found] == [
        ", row 1", ", row 2", "",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (['name = "Ours"\nextends = "JJG 305"'], "no procedure 'JJG 305'"),
        (['name = "Ours"\nextends = ""'], "no procedure ''"),
        (['name = "Ours"\nextends = "Ours"'], "no procedure 'Ours'"),
        (['name = "B"\nextends = "Ours"', 'name = "Ours"\nextends = "B"'], "no procedure 'Ours'"),
        ([OURS, 'name = "OURS"'], "'OURS' is also defined in procedures/own1.toml"),
        ([OURS + "[checks.r-tpw]\nmin_ohm = 99"], "min_ohm is above checks.r-tpw.max_ohm"),
        ([OURS + "[method]\nsubranges = [4, 8]"], "allows subranges 1, 2, 3, 4"),
        (['name = "Ours"\nallowed_subranges = [8]'], "allows subranges 8"),
    ],
)
def test_files_that_cannot_work_together_are_refused(files, words):
    (fault,) = faults(*files)
    assert fault.startswith("procedures/own")
    assert words in fault


def test_a_fault_names_the_file_by_its_whole_path(tmp_path):
    with pytest.raises(InputError) as refusal:
        procedure_named("ITS-90", Lab(folder=tmp_path, procedures={"procedures/a.toml": b""}))
    assert refusal.value.problems[0].location.file == str(tmp_path / "procedures" / "a.toml")


def test_the_manuals_two_procedures_do_what_it_says():
    page = (Path(__file__).parents[2] / "docs" / "jjg350.md").read_text(encoding="utf-8")
    lab = lab_with(*re.findall(r"```toml\n(.*?)```", page, re.DOTALL))
    assert judged(SimulatedRun(cycling_mk=2.9), lab).verdict == "pass"
    result = zinc({"Procedure": "WI-12", "Insulation (MΩ)": 1}, lab=lab)
    assert (result.verdict, check(result, "r-tpw").clause) == ("pass", "5.1")
