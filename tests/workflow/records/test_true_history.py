"""What the lists and pages say of a thermometer is so: through the command and the pages."""

import datetime as dt
import random

import pytest

from sprtcal.ledger import queries
from sprtcal.workflow.records import history
from sprtcal.workflow.records.stored import ledger_of
from tests.simulate import T90, Sprt, run_csv, slope
from tests.workflow.desk import DETAILS, REVIEW, gallium_run


def dated(date, sprt=None, **details):
    return gallium_run(sprt, {"Date": date, "Interval": 12, **details})


def due_numbers(counter):
    """Return what falls due, having seen that the command and the page agree."""
    numbers, page = (
        [d["number"] for d in counter.json("history")["due"]],
        counter.page("/records/due"),
    )
    assert numbers == (page.texts("//tbody/tr/td[1]"))
    return numbers


def test_a_later_notice_shows_on_the_certificate_which_no_longer_falls_due(counter):
    number = counter.certify(dated("2020-03-02")).number
    assert due_numbers(counter) == [number]
    notice = counter.certify(dated("2020-09-01", Appearance="fail")).number
    first = counter.json("history")["documents"][0]
    assert (first["status"], first["notice"], first["due"]) == ("valid", notice, None)
    page = counter.document_page(number)
    for said in (counter.run("history").stdout, page.text, counter.page("/records").text):
        assert (f"later notice {notice}" in said, "2021-03-01" in said) == (True, False)
    assert page.link(notice)
    assert f"notice {notice}" in counter.run("reprint", number).stderr
    assert due_numbers(counter) == []
    counter.run("withdraw", notice, "--reason", "The wrong thermometer")
    assert counter.json("history")["documents"][0]["notice"] is None
    assert due_numbers(counter) == [number]


def test_another_makers_notice_or_certificate_leaves_a_thermometer_due(counter):
    counter.certify(dated("2019-03-02", Manufacturer="Acme Co."))
    ours = counter.certify(dated("2020-03-02", Manufacturer="ACME co")).number
    theirs = counter.certify(dated("2021-03-02", Manufacturer="Other")).number
    assert due_numbers(counter) == [ours, theirs]
    notice = counter.certify(dated("2021-09-01", Manufacturer="other", Appearance="fail")).number
    assert due_numbers(counter) == [ours]
    assert [d["notice"] for d in counter.json("history")["documents"]] == [None, None, notice, None]


def test_the_due_list_equals_one_worked_out_by_hand_and_takes_one_query(counter, monkeypatch):
    counter.certify(dated("2020-03-02", Sprt("first")))
    chance, makers = random.Random(14), {"Acme Co.": "a", "acme co": "a", "Other": "o", "": ""}
    days = [dt.date(2020, 1, 1) + dt.timedelta(days=n) for n in chance.sample(range(999), 200)]
    rows = [
        {"serial": f"T-{chance.randrange(60)}", "manufacturer": chance.choice([*makers]), "date": d}
        for d in days
    ]
    counter.append_like(counter.entries()[0], *rows)

    def ends(old, new):
        one, other = makers[old["manufacturer"]], makers[new["manufacturer"]]
        same = old["serial"] == new["serial"] and (one == other or not one or not other)
        return same and new["date"] > old["date"]

    expected = {(r["serial"], r["date"]) for r in rows if not any(ends(r, new) for new in rows)}
    with ledger_of(counter.lab) as ledger:
        asked, ask = [], ledger.rows
        monkeypatch.setattr(ledger, "rows", lambda *query: asked.append(query) or ask(*query))
        found = queries.newest_due(ledger, dt.date(2030, 1, 1))
    assert {(e.serial, e.date) for e in found if e.serial != "first"} == expected
    assert len(asked) == 1


def test_two_makers_check_thermometers_of_one_serial_are_recorded_apart(counter):
    for maker in ("Acme Co.", "Other", "Acme Co."):
        counter.run("certify", dated("2026-03-02", Role="check", Serial="S-1", Manufacturer=maker))
    assert [entry.manufacturer for entry in counter.entries()] == ["Acme Co.", "Other"]
    assert len(counter.json("history")["checks"]) == 2
    assert len(counter.page("/records/checks").texts("//tbody/tr")) == 2
    drifts = counter.json("history", "S-1")["drift"]
    assert [(d["manufacturer"], len(d["visits"])) for d in drifts] == [
        ("Acme Co.", 1),
        ("Other", 1),
    ]


def test_a_submission_takes_the_place_only_of_the_same_makers(counter):
    counter.set(REVIEW)
    ids = [
        counter.json("certify", dated("2026-03-02", Manufacturer=m))["documents"][0]["submission"]
        for m in ("Acme Co.", "Other", "ACME co")
    ]
    assert [waiting["id"] for waiting in counter.json("history")["waiting"]] == ids[1:]
    assert len(counter.page("/review").texts("//tbody/tr")) == 2


@pytest.fixture
def customers(counter):
    counter.certify()
    names = ["Acme", "Acme Cryogenics", "Müller", "Straße 1", "Mu\u0308ller AG", "Miller", "Физика"]
    counter.append_like(counter.entries()[0], *({"customer": name} for name in names))
    return counter


def test_search_hides_nothing_and_knows_every_alphabets_capitals(customers):
    expected = {
        "Acme": ["Acme Cryogenics", "Acme"],
        "MÜLLER": ["Mu\u0308ller AG", "Müller"],
        "mu\u0308ller": ["Mu\u0308ller AG", "Müller"],
        "STRASSE": ["Straße 1"],
        "straße": ["Straße 1"],
        "ФИЗ": ["Физика"],
    }
    page = customers.page("/records")
    for text, names in expected.items():
        assert [row["Customer"] for row in page.press("Search", q=text).rows("Number")] == names
    assert history.search(customers.lab, "Möller").entries == ()


def test_a_whole_serial_among_many_that_hold_it_is_offered_first(counter):
    counter.certify(gallium_run(Sprt("12")))
    counter.append_like(counter.entries()[0], *({"serial": f"12{n}"} for n in range(30)))
    found = counter.page("/records?q=12").follow("Open 12")
    assert [row["Serial"] for row in found.rows("Customer")] == ["12"]


def finished(date, basis, moved_mk=0):
    w = Sprt().w(T90["Ga"]) + moved_mk / 1000 * slope(T90["Ga"])
    details = DETAILS | {"Date": date, "Serial": "S-1", "Basis": basis, "R(TPW) (ohm)": 25.5}
    return run_csv([{"Point": "Ga", "W": w}], details)


def test_finished_w_at_zero_power_has_a_drift_table_a_chart_and_a_page(counter, tmp_path):
    counter.run("certify", finished("2025-03-02", "zero-power"))
    counter.run("certify", finished("2026-03-02", "zero-power", 0.5))
    (drift,) = counter.json("history", "S-1", "--chart", tmp_path / "chart.svg")["drift"]
    assert drift["basis"] == "zero-power"
    assert [v["drift_mk"]["Ga"] for v in drift["visits"]] == pytest.approx([0, 0.5], abs=1e-3)
    assert (tmp_path / "chart.svg").read_text(encoding="utf-8").count("<svg") == 1
    assert "+0.50" in counter.page("/records/thermometer?serial=S-1").rows("Ga / mK")[1]["Ga / mK"]

    counter.run("certify", finished("2026-06-02", "at-current", 2))
    drifts = counter.json("history", "S-1", "--chart", tmp_path / "chart.pdf")["drift"]
    assert [(d["basis"], len(d["visits"])) for d in drifts] == [
        ("zero-power", 2),
        ("at-current", 1),
    ]
    assert counter.page("/records/thermometer?serial=S-1").status == 200
