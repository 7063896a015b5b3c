from dataclasses import replace

import pytest

from sprtcal.acceptance import judge
from sprtcal.its90._points import FIXED_POINTS
from sprtcal.workflow.audit.replay import replay
from sprtcal.workflow.records import withdraw
from tests.simulate import RUNS, Sprt
from tests.workflow.desk import Desk, gallium_run


def test_every_stored_result_is_computed_again_from_what_was_stored(desk):
    desk.set("[limits]\nself_heating_mk = 0.1")
    found = [(each.entry.id, each.worst_mk, each.agrees) for each in replay(desk.lab)]
    assert found == [(n, 0, True) for n in (1, 2, 3, 5, 6)]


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
    assert {each.fault.text() for each in replay(desk.lab)} == {
        "The verdict was pass, and is now fail."
    }


def test_a_result_that_cannot_be_replayed_is_reported_and_the_rest_go_on(desk):
    desk.tamper("UPDATE files SET data = x'00' WHERE rowid = 1")
    assert [each.agrees for each in replay(desk.lab)] == [False, False, False, True, True]
