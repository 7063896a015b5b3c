import datetime as dt
import json
import random
import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

from sprtcal.cli.main import main
from sprtcal.documents.tables.provenance import provenance_of
from sprtcal.errors import InputError, SprtcalError
from sprtcal.runs.model import Standard, Standing
from sprtcal.workflow.assurance.control import control_charts
from sprtcal.workflow.assurance.importing import import_table, withdraw_import
from sprtcal.workflow.assurance.recording import new_baseline
from sprtcal.workflow.audit.export import export
from sprtcal.workflow.audit.replay import replay
from sprtcal.workflow.audit.verify import verify
from sprtcal.workflow.records.drift import drifts
from sprtcal.workflow.records.history import falling_due
from sprtcal.workflow.records.recall import recall
from sprtcal.workflow.use.sources import SourceChoice, numbered_source
from tests.simulate import T90, Sprt, run_csv
from tests.workflow.assurance.weeks import CHECK, customer_of, day, holds, run_of
from tests.workflow.desk import REFERENCE, comparison, gallium_run

OHM, GA_K = Sprt().ohm(273.16), T90["Ga"]
HEAD = "Serial,Date,Certificate number,Valid until,R(TPW),W(Ga),Subrange,a"


def row(year, mk=0.0, number=None):
    dates = f"{year}-02-01,{number or f'OLD-{year}'},{year + 1}-01-31"
    return f"S-1,{dates},{OHM!r},{Sprt().w(GA_K + mk / 1000)!r},,"


def reference(date="2025-02-01", number="NMI-1"):
    return f"REF,{date},{number},2027-01-31,{REFERENCE.ohm(273.16, 1)!r},,11,{REFERENCE.a}"


def table(*rows):
    return "\n".join([HEAD, *rows]).encode()


def bring(desk, *rows, **options):
    return import_table(table(*rows), "past.csv", desk.lab, **options)


def gallium_change(desk):
    (result,) = desk.reduced().results
    return [
        (c.certificate_number, round(c.change_mk, 3)) for c in result.changes if c.point == "Ga"
    ]


def test_the_last_import_before_a_run_is_its_previous_result_and_takes_no_number(desk):
    bring(desk, row(2025, -0.5), row(2024, -1.0))
    assert gallium_change(desk) == [("OLD-2025", 0.5)]
    assert not desk.certificates.exists()
    desk.certify()
    assert desk.counts() == [1]
    (drift,) = drifts(desk.lab, "s-1")
    assert [v.drift_mk["Ga"] for v in drift.visits] == pytest.approx([0, 0.5, 1], abs=1e-3)
    assert drift.visits[0].name.text() == "OLD-2024 (imported)"


def test_a_mistyped_import_holds_the_run_and_does_not_condemn_the_thermometer(desk):
    sprt, points = Sprt(), ("e-H2", "17K", "20.3K", "Ne", "O2", "Ar", "Hg")
    rows = sprt.in_cell("TPW") + [r for p in points for r in sprt.typed(p)] + sprt.in_cell("TPW")
    details = {"Procedure": "JJG 350", "Date": "2026-03-02", "Appearance": "pass"}
    run = run_csv(rows, details | {"Insulation (MΩ)": 500})
    (first,) = desk.reduced(run).results
    values = {p.point: p.w for p in first.calibrations[0].points} | {"TPW": sprt.ohm(273.16, 1)}
    values["Ar"] += 3e-4
    lines = ["Serial,Date,Point,Value", *(f"S-1,2025-01-01,{p},{v}" for p, v in values.items())]
    import_table("\n".join(lines).encode(), "past.csv", desk.lab)
    (result,) = desk.reduced(run).results
    assert (first.doubts, result.verdict) == ((), "incomplete")
    assert [doubt.held_by for doubt in result.doubts] == ["plausibility"]
    named = re.search(r"at Ar \(the imported record (\w+)\)", result.doubts[0].advice)
    withdraw_import(desk.lab, named[1], "Mistyped")
    assert desk.reduced(run).results[0].doubts == ()


def test_coefficients_alone_give_previous_values(desk):
    a = (Sprt().w(GA_K) - 1.11813889) / (Sprt().w(GA_K) - 1)  # Wr(Ga) from the ITS-90's Table 1
    bring(desk, f"S-1,2025-02-01,C,,{OHM!r},,11,{a!r}")
    assert gallium_change(desk) == [("C", pytest.approx(0, abs=0.002))]


def test_only_the_newest_certificate_falls_due(desk):
    def due():
        return [(d.number, d.date.year) for d in falling_due(desk.lab, dt.date(2026, 3, 1))]

    bring(desk, row(2024), row(2025))
    assert due() == [("OLD-2025", 2026)]
    withdraw_import(desk.lab, "old-2025", "Not ours")
    assert due() == [("OLD-2024", 2025)]
    desk.certify()
    assert due() == []


def test_importing_twice_adds_nothing_and_a_longer_table_adds_the_rest(desk):
    assert len(bring(desk, row(2023), row(2024), draft=True).added) == 2
    assert desk.entries() == []
    bring(desk, row(2023), row(2024))
    again = bring(desk, row(2024), row(2023))
    assert (again.id, len(again.known), len(desk.entries())) == (None, 2, 2)
    assert [c.number for c in bring(desk, row(2024), row(2025)).added] == ["OLD-2025"]


@pytest.mark.parametrize(
    "bad",
    [
        row(2024, 1.0),
        row(2024, number="Another"),
        row(2022, number="Twin"),
        row(1985),
        row(2205),
        "S-1,2021-02-01,X,2020-01-01,25.5,,,",
        "S-1,2021-02-01,X,,,,11,-1e-4",
        "S-1,2021-02-01,X,,,,,",
    ],
)
def test_one_bad_row_stops_the_whole_table(desk, bad):
    bring(desk, row(2024))
    with pytest.raises(InputError) as caught:
        bring(desk, row(2022), bad, row(2025))
    assert {problem.location.row for problem in caught.value.problems} == {3}
    assert len(desk.entries()) == 1


def test_coefficients_that_miss_their_own_ratio_are_pointed_out(desk):
    found = bring(desk, f"S-1,2025-02-01,C,,25.5,{Sprt().w(GA_K)!r},11,1e-3")
    assert [warning.id for warning in found.warnings] == ["coefficients-disagree"]


def test_a_value_far_from_its_neighbour_is_pointed_out_whichever_came_first(desk):
    def warned(*rows):
        found = bring(desk, *rows).warnings
        return [(warning.id, warning.text().split(":")[0]) for warning in found]

    assert warned(row(2020), row(2021, 24), row(2023, 50)) == [("large-change", "cell F4")]
    assert warned(row(2019, -30), row(2020)) == [("large-change", "cell F2")]


def test_checks_with_no_cell_are_pointed_out_where_the_lab_names_its_cells(desk):
    standing = Standing(standards=(Standard(name="Ga-1", kind="cell", point="Ga"),))
    data, lab = b"Serial,Role,Date,W(Ga)\nK,check,2020-01-01,1.11812", desk.lab
    found = import_table(data, "t.csv", replace(lab, standing=standing), draft=True)
    assert [warning.id for warning in found.warnings] == ["unnamed-cell"]
    assert import_table(data, "t.csv", lab, draft=True).warnings == ()


def test_what_sprtcal_issued_itself_is_left_out_and_its_numbers_pass_over_imported_ones(desk):
    number = desk.certify().number
    taken = number[:-1] + "2"
    found = bring(desk, f"S-1,2026-03-02,{number},,{OHM},,,", row(2020, number=taken))
    assert (len(found.added), [w.id for w in found.warnings]) == (1, ["row-not-read"])
    desk.certify(gallium_run(Sprt("S-2")))
    assert desk.counts() == [1, 3]


def test_a_withdrawn_import_is_only_removed_and_the_records_stay_sound(desk, tmp_path):
    bring(desk, row(2024, -1.0))
    wrong = bring(desk, row(2025, -0.5), reference())
    relying = desk.certify(comparison("2026-01-05"))
    removal = withdraw_import(desk.lab, wrong.id, "Wrong sheet", "Head")
    assert (len(removal.entries), relying.number in removal.warnings[0].text()) == (2, True)
    with pytest.raises(SprtcalError, match="withdrawn already"):
        withdraw_import(desk.lab, wrong.id, "Again")
    with pytest.raises(InputError, match="no coefficients"):
        desk.reduced(comparison())
    assert len(bring(desk, row(2025, -0.2), reference()).added) == 2
    assert desk.certify(comparison()).number
    assert verify(desk.lab).faults == ()
    assert [each.agrees for each in replay(desk.lab)] == [True, True]
    with zipfile.ZipFile(export(desk.lab, tmp_path / "audit.zip").path) as bag:
        log = bag.read("data/log.csv").decode()
    assert ("OLD-2024" in log, log.count(",withdrawn,")) == (True, 2)


def test_an_imported_reference_serves_as_if_its_coefficients_were_typed(desk):
    bring(desk, reference())
    (result,) = desk.reduced(comparison()).results
    (gallium,) = (m for m in result.measurements if m.point == "Ga")
    assert gallium.actual_t90_k == pytest.approx(GA_K - 0.1, abs=3e-4)
    (used,) = result.standards
    assert (used.certificate_number, used.valid_until) == ("NMI-1", dt.date(2027, 1, 31))
    bring(desk, "REF,2026-01-01,NMI-2,2028-01-01,25.4,1.11812,,")
    with pytest.raises(InputError, match="imported without coefficients"):
        desk.reduced(comparison())


def test_only_a_certificate_dated_after_a_recall_frees_the_reference(desk):
    bring(desk, reference())
    desk.certify(comparison())
    recall(desk.lab, "REF", "Dropped")
    today = dt.date.today().isoformat()
    bring(desk, reference("2025-08-01", "NMI-2"))
    assert "recalled" in [check.id for check in desk.reduced(comparison(today)).results[0].checks]
    bring(desk, reference(today, "NMI-3"))
    assert "recalled" not in [c.id for c in desk.reduced(comparison(today)).results[0].checks]


def test_imported_checks_form_a_baseline_at_once(desk):
    rng = random.Random(1)
    rows = (f"K-1,check,{day(n)},Ga,{CHECK.w(GA_K + rng.gauss(0, 1e-4))!r}" for n in range(12))
    data = "\n".join(["Serial,Role,Date,Point,Value", *rows]).encode()
    found = import_table(data, "checks.csv", desk.lab)
    assert len(control_charts(desk.lab, "", "", None)) == 1
    assert holds(customer_of(desk, run_of(12, {"Ga": 1.5}, {"Ga": 1.5}))) == ["Ga"]
    withdraw_import(desk.lab, found.id, "Another lab's")
    assert control_charts(desk.lab, "", "", None) == []
    assert holds(customer_of(desk, run_of(12, {"Ga": 1.5}, {"Ga": 1.5}))) == []
    import_table(data.replace(b",check,", b",test,"), "checks.csv", desk.lab)
    assert control_charts(desk.lab, "", "", None) == []


def test_a_prts_resistances_drift_at_round_temperatures(desk):
    rows = ["P,2023-01-01,100 °C,138.5055", "P,2024-01-01,100.1 °C,138.54722"]
    import_table("\n".join(["Serial,Date,Point,Value", *rows]).encode(), "p.csv", desk.lab)
    (drift,) = drifts(desk.lab, "P")  # IEC 60751 has 0.37928 Ω/K there
    assert drift.visits[1].drift_mk == {"100 °C": pytest.approx(10, abs=0.05)}


def test_the_commands(desk):
    def run(*arguments, status=0):
        done = CliRunner().invoke(main, [*map(str, arguments), "--lab", str(desk.folder)])
        assert done.exit_code == status, done.output
        return done

    (path := desk.folder / "past.csv").write_bytes(table(row(2024), row(2025)))
    said = json.loads(run("import", path, "--json").stdout)
    assert said["imported"][0] == {"serial": "S-1", "date": "2024-02-01", "number": "OLD-2024"}
    assert "Nothing was added" in run("import", path).stdout
    assert "imported record" in run("reprint", "OLD-2024", status=2).stderr
    assert said["id"] in run("history").stdout
    assert "OLD-2025 (imported)" in run("history").stdout  # it is overdue
    assert "OLD-2025 (imported)" in run("history", "S-1").stdout
    run("withdraw", "OLD-2025", "--reason", "Mistyped")
    listed = json.loads(run("history", "S-1", "--json").stdout)
    assert [each["status"] for each in listed["imported"]] == ["valid", "withdrawn"]
    run("withdraw", listed["imported"][0]["id"], "--reason", "Mistyped")
    assert json.loads(run("history", "--json").stdout)["imports"][0]["withdrawn"] == 2


def imported_checks(desk):
    """Twelve weeks of W(Ga) with 0.1 mK of scatter, which name no cell."""
    rng = random.Random(19)
    rows = (f"K-1,check,{day(n)},{CHECK.w(GA_K + rng.gauss(0, 1e-4))!r}" for n in range(12))
    import_table("\n".join(["Serial,Role,Date,W(Ga)", *rows]).encode(), "past.csv", desk.lab)


@pytest.mark.parametrize("sound_weeks", [0, 2])
def test_imported_checks_that_name_no_cell_guard_a_named_one(desk, sound_weeks):
    imported_checks(desk)
    for week in range(12, 12 + sound_weeks):
        (outcome,) = desk.outcomes(run_of(week, {"Ga": 0.1}, cell="Ga-1"))
        assert outcome.result.verdict == "pass"
        assert ("control-imported" in {w.id for w in outcome.result.warnings}) == (week == 12)
    bad = run_of(15, {"Ga": 1.5}, {"Ga": 1.5}, cell="Ga-1")
    assert holds(customer_of(desk, bad)) == ["Ga"]
    desk.outcomes(bad)
    later = run_of(16, None, {"Ga": 1.5}, cell="Ga-1")
    assert holds(customer_of(desk, later)) == ["Ga"]
    assert all(each.agrees for each in replay(desk.lab))
    new_baseline(desk.lab, "Ga-1", "The imported checks were of the old cell")
    assert not holds(customer_of(desk, run_of(16, {"Ga": 1.5}, {"Ga": 1.5}, cell="Ga-1")))


def test_a_withdrawn_check_leaves_its_chart_and_may_be_recorded_again(charted):
    def command(*words):
        done = CliRunner().invoke(main, [*words, "--lab", str(charted.folder)])
        return done.exit_code, done.stdout, done.stderr

    def counts():
        return [len(chart.rows) for chart in control_charts(charted.lab, point="Ga")]

    slip, customer = run_of(12, {"Ga": 3.0}), run_of(14, None, {"Ga": 0.0})
    for data in (slip, slip.replace(b"Technician A", b"Technician B"), run_of(13, {"Sn": 0.0})):
        charted.outcomes(data)
    assert (counts(), holds(customer_of(charted, customer))) == ([13], ["Ga"])
    record = json.loads(command("history", "K-1", "--json")[1])["check_records"][-2]
    assert record["id"] in command("history", "K-1")[1]
    status, _, warned = command("withdraw", record["id"], "--reason", "A digit was mistyped")
    assert (status, "holds no run" in " ".join(warned.split())) == (0, True)
    assert (counts(), holds(customer_of(charted, customer))) == ([12], [])
    assert command("withdraw", record["id"], "--reason", "Twice")[0] == 2
    assert not verify(charted.lab).faults
    charted.outcomes(slip)
    assert holds(customer_of(charted, customer)) == ["Ga"]


def test_an_imported_number_with_coefficients_is_a_source(desk):
    bring(desk, reference(), row(2024))
    source = numbered_source(desk.lab, "nmi-1")
    assert source.curve.resistance(np.array([290.0]))[0] == pytest.approx(
        REFERENCE.ohm(273.16, 1) * REFERENCE.w(290.0), abs=1e-8
    )
    found = provenance_of(source)
    assert (found.certificate, found.basis, found.status) == ("NMI-1", "at-current", "imported")
    assert source.data()["verdict"] is None
    with pytest.raises(SprtcalError, match="without coefficients"):
        numbered_source(desk.lab, "OLD-2024")
    with pytest.raises(SprtcalError, match="zero-power"):
        numbered_source(desk.lab, "NMI-1", SourceChoice(basis="zero-power"))
    withdraw_import(desk.lab, "NMI-1", "Mistyped")
    with pytest.raises(SprtcalError, match="withdrawn"):
        numbered_source(desk.lab, "NMI-1")


@pytest.mark.parametrize(
    ("columns", "rows", "warned"),
    [
        ("R(TPW),Subrange,a", ["25.5,11,-1.5e-2"], ["unusual-coefficients"]),
        ("R(TPW),Subrange,a", ["100.0,11,-1.5e-2"], []),
        ("R(TPW),Subrange,a", ["25.5,10,-3e-4", "25.5,10,-3e-5"], ["large-change"]),
        ("R(TPW),Subrange,a,Uncertainty,k", ["25.5,11,-1e-4,0.001,2"], ["small-uncertainty"]),
        ("Point,Value,Uncertainty,k", ["100 °C,138.51,0.02,2"], ["small-uncertainty"]),
        ("Point,Value,Uncertainty (K),k", ["100 °C,138.51,0.02,2"], []),
        ("Point,Value,Uncertainty,k", ["TPW,25.5,0.04,2"], []),
    ],
)
def test_a_slip_of_an_exponent_or_a_unit_is_pointed_out(desk, columns, rows, warned):
    lines = [f"Serial,Date,{columns}", *(f"A,202{n}-01-01,{r}" for n, r in enumerate(rows))]
    found = import_table("\n".join(lines).encode(), "past.csv", desk.lab, draft=True)
    assert [warning.id for warning in found.warnings] == warned


def test_a_cell_that_cannot_be_read_casts_no_doubt_on_the_record_that_stands(desk):
    import_table(table(row(2024)), "past.csv", desk.lab)
    with pytest.raises(InputError) as refusal:
        import_table(table(row(2024).replace(",1.1", ",l.1")), "past.csv", desk.lab)
    assert [problem.location.cell for problem in refusal.value.problems] == ["F2"]
