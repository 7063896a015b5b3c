from dataclasses import replace

import pytest

from sprtcal.acceptance import judge, revisions
from sprtcal.its90._points import FIXED_POINTS
from sprtcal.workflow.audit.replay import replay
from sprtcal.workflow.issuing import proposals
from sprtcal.workflow.records import stored
from sprtcal.workflow.records.document import withdraw
from tests.simulate import RUNS, Sprt
from tests.workflow.desk import Desk, gallium_run


def test_every_stored_result_is_computed_again_from_what_was_stored(desk):
    desk.set("[limits]\nself_heating_mk = 0.1")
    found = [(each.entry.id, each.worst_mk, each.agrees) for each in replay(desk.lab)]
    assert found == [(n, 0, True) for n in (1, 2, 3, 5, 6)]


def test_a_run_is_reduced_once_for_all_its_thermometers(desk, monkeypatch):
    reduce_data, names = proposals.reduce_data, []

    def counted(data, name, *lab, **given):
        names.append(name)
        return reduce_data(data, name, *lab, **given)

    monkeypatch.setattr(proposals, "reduce_data", counted)
    assert (len(list(replay(desk.lab))), len(names)) == (5, 2)


def test_a_record_of_a_later_format_is_refused(tmp_path, monkeypatch):
    desk = Desk(tmp_path)
    with monkeypatch.context() as later:
        later.setattr(stored, "_JSON_FORMAT", 2)
        desk.certify()
    (found,) = replay(desk.lab)
    assert "has format 2, and this sprtcal knows format 1" in str(found.findings[0])


def test_earlier_values_and_accepted_checks_are_replayed_as_they_were(tmp_path):
    desk = Desk(tmp_path)
    first = desk.certify(gallium_run(details={"Date": "2025-03-02"})).number
    desk.certify(gallium_run(Sprt(r_tpw_ohm=25.5001)))
    withdraw(desk.lab, first, "Bad cell")
    doubtful = (RUNS / "jjg350_out_of_window.csv").read_bytes()
    desk.certify(doubtful, accept=("temperature-window",), departure="Agreed")
    assert [each.agrees for each in replay(desk.lab)] == [True] * 3


def test_a_change_in_the_software_is_reported_in_millikelvin(desk, monkeypatch):
    gallium = FIXED_POINTS["Ga"]
    steeper = replace(gallium, dt_dh_k_m=gallium.dt_dh_k_m + 0.05e-3)  # 0.01 mK at 0.2 m
    monkeypatch.setitem(FIXED_POINTS, "Ga", steeper)
    for each in replay(desk.lab):
        assert not each.agrees
        assert abs(each.worst_mk) == pytest.approx(0.01, abs=1e-4)


def test_a_change_of_verdict_is_reported(desk, monkeypatch):
    monkeypatch.setattr(judge, "verdict_of", lambda checks: "fail")
    assert {each.findings[0].values["cause"].text() for each in replay(desk.lab)} == {
        "The verdict was pass, and is now fail."
    }


def test_a_result_that_cannot_be_replayed_is_reported_and_the_rest_go_on(desk):
    desk.tamper("UPDATE files SET data = x'00' WHERE rowid = 1")
    assert [each.agrees for each in replay(desk.lab)] == [False, False, False, True, True]


def test_a_change_of_rules_is_named_for_valid_documents_only(desk, monkeypatch):
    gallium = FIXED_POINTS["Ga"]
    monkeypatch.setitem(FIXED_POINTS, "Ga", replace(gallium, dt_dh_k_m=gallium.dt_dh_k_m + 0.05e-3))
    assert all("fault of the software" in str(each.findings[0]) for each in replay(desk.lab))
    later = revisions.current_revision() + 1
    monkeypatch.setattr(revisions, "CHANGES", [revisions.RuleChange(later, "first")])
    found = list(replay(desk.lab))
    assert {each.agrees for each in found} == {True, False}
    for each in found:
        assert each.agrees == (each.entry.status != "valid" or not each.entry.number)
        assert all(f"revision {later}" in str(cause) for cause in each.findings)


def test_a_certificate_that_today_would_be_held_is_named_with_the_size(tmp_path, monkeypatch):
    desk = Desk(tmp_path)
    with monkeypatch.context() as first_rules:
        first_rules.setattr(revisions, "CHANGES", revisions.CHANGES[:1])
        first_rules.setattr(judge, "with_holds", lambda result, rule: result)
        number = desk.certify((RUNS.parent / "slips" / "tpw_892mK.csv").read_bytes()).number
    (found,) = replay(desk.lab)
    told = " ".join(map(str, found.findings))
    assert (found.entry.number, "891.6" in told, "rules have changed" in told) == (
        number,
        True,
        True,
    )
    assert "fault of the software" not in told
