"""What goes on a chart, and that the ledger's summaries change nothing."""

import json
import random
from pathlib import Path

import pytest

from sprtcal.ledger.store import Ledger
from sprtcal.reduction.control.model import Track
from sprtcal.storage.codec import from_data
from sprtcal.workflow.assurance import tracks
from sprtcal.workflow.assurance.control import charts_pdf, control_charts
from sprtcal.workflow.assurance.recording import new_baseline, summarise
from sprtcal.workflow.issuing.transaction import noted, sequel, transaction
from sprtcal.workflow.records.stored import ledger_of
from tests.simulate import Sprt, without
from tests.workflow.assurance.weeks import CHECK, customer_of, day, holds, run_of, visits
from tests.workflow.desk import pdf_text

FORMAT_1 = Path(__file__).parents[2] / "data" / "charts1"


def counts(desk):
    return {chart.name.point: len(chart.rows) for chart in control_charts(desk.lab)}


@pytest.mark.parametrize("point", ["TPW", "Zn", "Ar"])
def test_checks_at_one_point_pass_and_each_of_a_day_counts_once(desk, point):
    for mk in (0.0, 0.1, 0.2, 0.0, 0.1):
        assert desk.outcomes(run_of(0, {point: mk}))[0].result.verdict == "pass"
    assert (counts(desk), len(desk.entries())) == ({"TPW": 3, point: 3}, 3)


def test_a_corrected_record_takes_the_place_of_the_first(desk):
    for cell in ("Mistyped", "Ga-1"):
        desk.outcomes(run_of(0, {"Ga": 0.0}, cell=cell))
    assert [(c.name.cell, len(c.rows)) for c in control_charts(desk.lab, "Ga")] == [("Ga-1", 1)]


def test_a_recorded_reason_that_no_font_has_does_not_stop_the_charts_pdf(desk):
    desk.outcomes(run_of(0, {"Ga": 0.0}))
    new_baseline(desk.lab, "K-1", "Annealed \U0001f9ea")
    pdf = charts_pdf(control_charts(desk.lab, "Ga"), desk.lab, "en")
    assert "Annealed <U+1F9EA>" in pdf_text(pdf)


def test_two_plateaus_of_one_run_are_two_values(desk):
    desk.outcomes(run_of(0, {"Ga": 0.0}, rows=visits(CHECK, {"Ga": 0.4})))
    states = [row.state for row in control_charts(desk.lab, "Ga")[0].rows]
    assert [state.change_mk for state in states] == [None, pytest.approx(0.4, abs=0.002)]


def test_a_check_at_one_current_stays_on_its_charts_basis(charted):
    rows = [row for row in visits(CHECK, {"Zn": 0.0}) if row["Current (mA)"] == 1]
    (outcome,) = charted.outcomes(run_of(12, rows=rows))
    assert [abs(state.deviation_mk) < 0.1 for state in outcome.result.control] == [True, True]


def test_a_comparison_is_not_held_by_a_cell(charted):
    charted.outcomes(run_of(12, {"Ga": 1.5}))
    sprt = Sprt()
    rows = without([*sprt.in_cell("TPW"), *sprt.typed("Ga"), *sprt.in_cell("TPW")], "Thermometer")
    assert holds(customer_of(charted, run_of(13, rows=rows).replace(b"check", b"test"))) == []


def test_summaries_give_what_the_whole_history_gives_in_any_order(desk, monkeypatch):
    rng = random.Random(3)
    desk.set("[control]\nbaseline = 5")
    for n in range(18):
        week = n if rng.random() < 0.7 else rng.randrange(n + 1)
        desk.outcomes(run_of(week, {"Ga": rng.gauss(0, 0.1) + 6 * (rng.random() < 0.2)}))
        if n == 9:
            new_baseline(desk.lab, "K-1", "Annealed")
    runs = [run_of(week / 2, customer={"Ga": 0.0}) for week in range(0, 40, 3)]
    quick = [desk.reduced(data).earlier.charts for data in runs]
    monkeypatch.setattr(tracks, "SUMMARY", "none")
    assert quick == [desk.reduced(data).earlier.charts for data in runs]


def test_a_run_reads_one_file_of_the_charts_however_long_they_are(charted, monkeypatch):
    read, file = [], Ledger.file
    monkeypatch.setattr(Ledger, "file", lambda *given: read.append(given[2]) or file(*given))
    charted.reduced(run_of(12, customer={"Ga": 0.0}))
    assert read == [tracks.SUMMARY]


def test_changed_settings_count_at_once(charted):
    charted.outcomes(run_of(12, {"Ga": 1.5}))
    data = run_of(13, customer={"Ga": 0.0})
    charted.set("[control]\naction_mk = 0.3\naction_mk_at = { Ga = 2 }")
    assert holds(customer_of(charted, data)) == []
    charted.set("[control]\naction_mk = 2\naction_mk_at = { Ga = 1 }")
    assert holds(customer_of(charted, data)) == ["Ga"]


def test_imported_records_feed_a_baseline_until_they_are_withdrawn(desk):
    rng, lab = random.Random(1), desk.lab
    with ledger_of(lab, create=True) as ledger, transaction(lab, ledger):
        for week in range(12):
            value = CHECK.w(302.9146 + rng.gauss(0, 1e-4))
            facts = {"values": [{"point": "Ga", "value": value}]}
            last = noted(ledger, "import", "K-1", facts=facts, date=day(week))
        assert summarise(ledger, lab) is None  # nothing says yet that K-1 is a check thermometer
    assert holds(desk.outcomes(run_of(12, {"Ga": 1.5}, {"Ga": 1.5}))[1].result) == ["Ga"]
    with ledger_of(lab) as ledger, transaction(lab, ledger):
        ledger.append(sequel(last, "withdraw", "Head", "Mistyped"))
        assert summarise(ledger, lab).event == "charts"
    (state,) = customer_of(desk, run_of(13, customer={"Ga": 0.0})).control[:1]
    assert (state.limits.n, counts(desk)["Ga"]) == (11, 12)


def test_the_files_of_format_1_are_still_read(desk):
    """Twelve simulated checks and a thirteenth, 1.5 mK off, as version 0.2.0 stored the last."""
    stored = {path.name: path.read_bytes() for path in FORMAT_1.glob("*.json")}
    with ledger_of(desk.lab, create=True) as ledger, transaction(desk.lab, ledger):
        entry = noted(ledger, "charts", "", stored=stored)
        gallium, _ = tracks.values_of(ledger, entry)
    assert (gallium.chart.point, gallium.date) == ("Ga", day(12))
    assert gallium.value == pytest.approx(CHECK.w(302.9146 + 0.0015), abs=1e-8)
    memory = from_data(list[Track], json.loads(stored["charts.json"])["tracks"])[0].memory
    assert (memory.count, memory.limits.frozen, memory.last.signal) == (13, True, "action")
