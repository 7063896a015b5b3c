import json
import random
import statistics

import pytest
from click.testing import CliRunner

from sprtcal.cli.main import main
from sprtcal.errors import InputError
from tests.web.visitor import Visitor
from tests.workflow.assurance.weeks import record_weeks, run_of
from tests.workflow.desk import Desk, pdf_text

CELL = "<b>Ga & 1"


@pytest.fixture
def desk(tmp_path):
    """Six good checks, a certificate, and a check 8 mK off."""
    desk = Desk(tmp_path / "lab")
    record_weeks(desk, 6, cell=CELL)
    desk.certify(run_of(5.5, customer={"Ga": 0.0}, cell=CELL))
    desk.outcomes(run_of(6, {"Ga": -8.0}, cell=CELL))
    return desk


def control(desk, *arguments):
    return CliRunner().invoke(main, ["control", *map(str, arguments), "--lab", str(desk.folder)])


def test_the_charts_as_json_text_and_pdf(desk, tmp_path):
    water, gallium = json.loads(control(desk, "--json").stdout)["charts"]
    keys = ("serial", "point", "cell", "n", "in_control")
    assert [water[key] for key in keys] == ["K-1", "TPW", "", 7, True]
    assert [gallium[key] for key in keys] == ["K-1", "Ga", CELL, 7, False]
    rng = random.Random(15)  # as `record_weeks` drew them
    drawn_mk = [rng.gauss(0, 0.1) for _ in range(6)]
    assert gallium["sigma_mk"] == pytest.approx(statistics.stdev(drawn_mk), rel=0.001)
    assert [value["in_baseline"] for value in gallium["values"]] == [True] * 6 + [False]
    assert gallium["values"][-1]["deviation_mk"] == pytest.approx(-8, abs=0.15)
    (number,) = gallium["issued_since"]
    assert number in control(desk).stdout
    assert "2026-01-05" in control(desk, CELL).stdout
    assert control(desk, "k-1", "--chart", tmp_path / "charts.pdf").exit_code == 0
    text = pdf_text((tmp_path / "charts.pdf").read_bytes())
    assert all(words in text for words in ("Test lab", CELL, number, "out of control"))


def test_a_new_baseline_is_recorded_once_and_only_when_all_is_in_order(desk):
    before, start = len(desk.entries()), ("--new-baseline", "--reason", "Repaired")
    for arguments, cause in (
        (("K-1", "--new-baseline"), "reason"),
        (start, "Name the check thermometer"),
        (("K-2", *start), "K-1"),
        (("K-1", "--point", "Zn", *start), "no control chart"),
        (("K-1", "--reason", "Repaired"), "--new-baseline"),
        (("K-1", *start, "--chart", "charts.png"), ".pdf"),
    ):
        ran = control(desk, *arguments)
        assert (ran.exit_code, cause in ran.stderr, len(desk.entries())) == (2, True, before)
    for _ in range(2):
        (chart,) = json.loads(control(desk, CELL, *start, "--json").stdout)["charts"]
    assert (chart["in_control"], chart["sigma_mk"], len(desk.entries())) == (True, None, before + 1)
    for audit in (["verify"], ["replay"], ["export", str(desk.folder.parent / "all.zip")]):
        assert CliRunner().invoke(main, ["audit", *audit, "--lab", str(desk.folder)]).exit_code == 0


def test_a_lab_with_no_checks_has_no_charts(tmp_path):
    desk = Desk(tmp_path / "lab")
    assert json.loads(control(desk, "--json").stdout) == {"format": 1, "charts": []}
    assert control(desk, "--chart", tmp_path / "charts.pdf").exit_code == 2
    assert "no control chart yet" in Visitor(desk.folder).open("/control").text


def test_the_workbench_asks_for_a_failed_check_to_be_recorded(tmp_path):
    desk = Desk(tmp_path / "lab")
    desk.outcomes(run_of(0, {"Ga": 0.0}))
    visitor, off = Visitor(desk.folder), {"Ga": -8.0}
    assert "not recorded yet" not in visitor.drop(run_of(1, {"Ga": 0.0}, {"Ga": 0.0})).text
    page = visitor.drop(run_of(1, off, off))
    assert "K-1 is out of control, and is not recorded yet" in page.text
    page.follow("Record the result").press("Record the result", by="B")
    assert "not recorded yet" not in visitor.open(page.address).text
    assert desk.certify(run_of(2, customer=off)) is None


def test_the_workbench_shows_the_charts_and_starts_a_baseline(desk):
    visitor = Visitor(desk.folder)
    page = visitor.open("/records").follow("Control charts")
    assert page.texts("//h2")[0] == f"K-1 at Ga in cell {CELL} out of control"
    assert len(page.root.xpath("//figure[svg]")) == 2
    assert CELL in pdf_text(visitor.fetch(page.filled(page.form("PDF"))[0]))
    chart = page.follow("K-1 at Ga")
    assert chart.press("Start a new", reason=" ", by="Head").status == 422
    after = chart.press("Start a new", reason="Repaired", by="Head")
    assert after.texts("//h2")[0].endswith("1 in control")
    assert (desk.entries()[-1].event, desk.entries()[-1].person) == ("baseline", "Head")


@pytest.mark.parametrize(("mk", "issued"), [(0.1, ["S-1", "S-2"]), (-8.0, ["S-1"])])
def test_the_checks_of_an_upload_are_recorded_before_anything_is_issued(tmp_path, mk, issued):
    desk, good = Desk(tmp_path / "lab"), {"Ga": 0.0}
    runs = run_of(0, good, good), run_of(1, customer=good, serial="S-2"), run_of(1, {"Ga": mk})
    batch = Visitor(desk.folder).drop(*((f"{n}.csv", data) for n, data in enumerate(runs)))
    batch.press("Issue", pick=batch.root.xpath("//input[@name='pick']/@value"), by="Head")
    assert [entry.serial for entry in desk.entries()] == ["K-1", "K-1", *issued]


@pytest.mark.parametrize(
    "setting",
    [
        "start_end_mk = 3.5",
        "baseline = 3",
        "action_mk = 0",
        "action_mk_at = { Zinc = 1 }",
        "warning_mk = 2\naction_mk_at = { Zn = 1 }",
    ],
)
def test_a_wrong_setting_is_refused(tmp_path, setting):
    with pytest.raises(InputError, match=setting.split()[0]):
        _ = Desk(tmp_path / "lab", f"[control]\n{setting}").lab
