"""Each limit just inside, just outside and with its data missing: the validation's own trials."""

import pytest

from sprtcal.acceptance.procedure import procedure_named
from sprtcal.errors import InputError
from sprtcal.lab.model import Lab
from sprtcal.validation.topics.acceptance_limits import limits, other_trials
from sprtcal.validation.topics.simulated_run import SimulatedRun
from tests.simulate import check, results_of

SIDES = [(limit, value, trial) for limit in limits() for value, trial in limit.sides()]
SIZES = ("tpw-reproducibility", "thermal-cycling", "references")  # have no sign


@pytest.mark.parametrize(("limit", "value", "trial"), SIDES, ids=[str(s[2].name) for s in SIDES])
def test_a_value_beside_a_limit_is_reported_and_judged(limit, value, trial):
    result = trial.run.result()
    found = trial.check_in(result)
    assert (found.status, result.verdict) == (trial.status, trial.verdict)
    assert found.clause == trial.clause
    if limit.check == "plausibility":
        words = "Self-heating at" if limit.unit == "mK" else "its neighbour Hg"
        assert (words in found.note) == (trial.status == "repeat")
    elif trial.status != "pass" or limit.point != "Ag":  # a good W(Ag) leaves W(Ga) on show
        unsigned = limit.check in SIZES
        assert found.value == pytest.approx(abs(value) if unsigned else value, rel=1e-6)
        assert (found.lower, found.upper) == (None if unsigned else limit.lower, limit.upper)
        assert found.unit == limit.unit


@pytest.mark.parametrize("trial", list(other_trials()), ids=lambda trial: str(trial.name))
def test_missing_data_and_each_yes_or_no(trial):
    result = trial.run.result()
    found = trial.check_in(result)
    assert (found.status, result.verdict) == (trial.status, trial.verdict)
    assert found.clause == trial.clause
    if found.holds_up:
        assert (found.explanation("en").isascii(), found.explanation("zh").isascii()) == (
            True,
            False,
        )
        assert trial.point in found.note
    elif trial.check in ("appearance", "points-measured"):
        assert (found.note, found.unit) == ("", "")


def test_no_limit_of_jjg_350_is_without_its_trials():
    tried = {(x.check, abs(bound)) for x in limits() for bound in (x.lower, x.upper) if bound}
    elsewhere = ("water_before_and_after", "min_count", "usual_current_ma", "max_cold_current_ma")
    rules = [r for r in procedure_named("JJG 350", Lab()).rules if r.id != "plausibility"]
    stated = {(r.id, abs(v)) for r in rules for k, v in r.settings.items() if k not in elsewhere}
    assert stated <= tried
    missing = {trial.check for trial in other_trials() if "missing" in str(trial.condition)}
    assert {rule.id for rule in rules if rule.clause} == missing


def test_jjg_350_makes_its_checks_in_order_and_requires_the_starred_ones():
    made = {c.id: c.required for c in SimulatedRun().result().checks}
    assert list(made.items()) == [
        ("appearance", True), ("insulation", True), ("dimensions", False), ("r-tpw", True),
        ("purity", True), ("tpw-reproducibility", True), ("previous", True),
        ("thermal-cycling", True), ("self-heating", True), ("points-measured", False),
        ("temperature-window", False), ("references", False), ("check-point", False),
        ("plausibility", False), ("standards", False), ("ambient", False),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("check_id", "run"),
    [
        ("dimensions", SimulatedRun(details={"Wall (mm)": 0.25, "Length (cm)": 6})),
        ("r-tpw", SimulatedRun(r_tpw_ohm=24)),
        ("r-tpw", SimulatedRun(r_tpw_ohm=26)),
        ("purity", SimulatedRun(a=-5.5e-4, w={"Hg": 0.844235})),
        ("tpw-reproducibility", SimulatedRun(tpw_change_mk=2.5)),
        ("thermal-cycling", SimulatedRun(cycling_mk=2.5)),
        ("self-heating", SimulatedRun(heating_mk=1.5)),
        ("temperature-window", SimulatedRun(warmer_k={"Ne": 0.2, "e-H2": -0.2, "Hg": -1})),
    ],
)
def test_the_limit_itself_is_allowed(check_id, run):
    assert check(run.result(), check_id).status == "pass"


def test_a_value_that_would_print_as_the_limit_still_fails():
    assert SimulatedRun(heating_mk=1.50000001).result().verdict == "fail"


def test_the_interval_is_two_years_at_most():
    assert SimulatedRun(details={"Interval": 24}).result().verdict == "pass"
    with pytest.raises(InputError, match=r"cell B7: the Interval is 25 months.*JJG 350.* 24"):
        SimulatedRun(details={"Interval": 25}).result()


def test_jjg_350_certifies_nothing_above_the_water_point():
    assert SimulatedRun(details={"Subranges": "2 4"}).result().verdict == "pass"
    with pytest.raises(InputError, match=r"cell B7: JJG 350 covers subranges 1, 2, 3, 4, not 5\."):
        SimulatedRun(details={"Subranges": "4 5"}).result()


def test_a_reference_is_not_held_to_the_procedures_interval():
    text = SimulatedRun(references_mk=(0, 0)).file().decode().replace("c5\n", "c5,Interval\n")
    text = text.replace("SIM-1,test\n", "").replace(",0,0,0,0,0,0\n", ",0,0,0,0,0,0,36\n")
    text = text.replace("Readings\n", "SIM-1,test,,,,,,,,,,25\nReadings\n")
    with pytest.raises(InputError) as refusal:
        results_of(text.encode())
    assert ["25 months" in problem.text() for problem in refusal.value.problems] == [True]
