"""Amending loses nothing: through the command, and through the pages."""

import json
import random
from dataclasses import replace

import pytest

from sprtcal.documents.certificate.changed_readings import changed_readings
from sprtcal.its90._points import FIXED_POINTS
from sprtcal.runs.reader import read_run
from sprtcal.storage import result_json
from sprtcal.storage.codec import to_data
from sprtcal.workflow.issuing.amendment import corrections
from sprtcal.workflow.records.document import record_of
from tests.simulate import Sprt, run_csv, slope, without
from tests.workflow.desk import DETAILS, REFERENCE, REVIEW, comparison, gallium_run, pdf_text

OHM = "Resistance (ohm)"
OLD = {"Customer address": "1 Old Street"}
WHY = ("--reason", "A slip")
BUDGET = [{"Point": "all", "Component": "Cell", "Value (mK)": 0.1}]

both_ways = pytest.mark.parametrize("way", ["command", "page"])


def amended(counter, way, number, data=None, **details):
    """Amend a document, and return the new number and all that was said."""
    if way == "page":
        preview = counter.amend_page(number, data, **details)
        said = preview.text
        preview.press("Issue", by="B")
    else:
        settings = [w for k, v in details.items() for w in ("--set", f"{k.replace('_', ' ')}={v}")]
        said = counter.run("amend", number, *([data] if data else []), *settings, *WHY).output
    return counter.entries()[-1].number, said


def refusal(counter, way, number, data=None):
    if way == "page":
        return counter.amend_page(number, data).texts("//*[@role='alert']")[0]
    return counter.run("amend", number, *([data] if data else []), *WHY, status=2).stderr


def address_of(counter, number):
    return record_of(counter.lab, number).result.details.customer_address


@both_ways
def test_a_correction_stands_until_a_new_file_itself_changes_that_value(counter, way):
    number = counter.certify(gallium_run(details=OLD)).number
    number, _ = amended(counter, way, number, customer_address="2 New Street")
    for ohm, typed in ((25.6, {}), (25.7, {"customer_address": "2 New Street"})):
        number, said = amended(counter, way, number, gallium_run(Sprt("S-1", ohm), OLD), **typed)
        assert address_of(counter, number) == "2 New Street"
        assert typed or "corrections are kept" in said
    moved = gallium_run(Sprt("S-1", 25.7), {"Customer address": "3 Third Street"})
    number, _ = amended(counter, way, number, moved)
    assert counter.entries()[-1].changes == (
        ("Customer address", "2 New Street", "3 Third Street"),
    )
    counter.run("audit", "replay")


def test_a_correction_stands_though_the_stored_file_can_no_longer_be_read(counter, monkeypatch):
    number = counter.certify(gallium_run(details=OLD)).number
    number, _ = amended(counter, "command", number, customer_address="2 New Street")
    monkeypatch.setattr(corrections, "readable_run", lambda *_: None)
    number, _ = amended(counter, "command", number, gallium_run(Sprt("S-1", 25.6), OLD))
    assert address_of(counter, number) == "2 New Street"


def test_a_correction_that_was_withdrawn_with_its_document_is_recalled_to_mind(counter):
    data, right = gallium_run(details=OLD), {"Customer address": "2 New Street"}
    counter.run(
        "amend", counter.certify(data).number, "--set", "Customer address=2 New Street", *WHY
    )
    counter.run("withdraw", number := counter.entries()[-1].number, *WHY)
    said = f"{number} of this run had corrections that the run file lacks: Customer address"
    assert said not in counter.visitor.drop(gallium_run(details=right)).follow("Preview").text
    assert said in counter.visitor.drop(data).follow("Preview").text
    assert said in counter.run("certify", data).stderr


def test_an_amendment_that_displaces_a_waiting_one_names_the_corrections_it_lacks(counter):
    number = counter.certify().number
    counter.set(REVIEW)
    address, model = ("--set", "Customer address=2 New Street"), ("--set", "Model=M")
    counter.run("amend", number, *address, *WHY, "--by", "B")
    said = "by B, but lacks its corrections: Customer address: 2 New Street"
    assert said in counter.run("amend", number, *model, *WHY, "--by", "C").stderr
    (waiting,) = counter.json("history")["waiting"]
    assert said in counter.page(f"/review/{waiting['id']}").text
    assert "lacks" not in counter.run("amend", number, *model, *address, *WHY, "--by", "C").stderr


def test_a_corrected_maker_decides_which_previous_result_is_quoted(counter):
    ours = counter.certify(gallium_run(details={"Date": "2025-03-02", "Manufacturer": "B"})).number
    number = counter.certify(gallium_run(details={"Manufacturer": "A"})).number
    number, _ = amended(counter, "command", number, manufacturer="B")
    data = gallium_run(Sprt(r_tpw_ohm=25.50001), {"Manufacturer": "A"})
    number, _ = amended(counter, "command", number, data)
    assert {c.certificate_number for c in record_of(counter.lab, number).result.changes} == {ours}


def bridge_run(resistor=25.0, operator="Technician A", serials=("S-1",), **blocks):
    """Ratios to a resistor: a value, or a name in `standards.xlsx`."""
    rows = [row for serial in serials for row in Sprt(serial).cells("Ga")]
    rows = without([row | {"Ratio": row[OHM] / 25} for row in rows], OHM)
    details = DETAILS | {"Standard resistor": resistor, "Operator": operator}
    return run_csv(rows, details, **blocks)


def shared_run(resistor):
    roles = [{"Serial": s, "Role": "test"} for s in ("S-1", "S-2")]
    roles.append({"Serial": "CHK", "Role": "check"})
    return bridge_run(resistor, serials=("S-1", "S-2", "CHK"), Thermometers=roles)


def check_r_tpw(counter):
    (visit,) = counter.json("history", "CHK")["drift"][0]["visits"]
    return visit["r_tpw_ohm"]


def test_the_command_names_what_else_a_shared_file_changes_and_how_to_amend_it(counter):
    first, second = (d["number"] for d in counter.json("certify", shared_run(25.0))["documents"])
    fixed = counter.saved(shared_run(25.0001))
    said = counter.run("amend", first, fixed, *WHY).stderr
    assert f'sprtcal amend {second} "{fixed}"' in said
    assert f'sprtcal certify "{fixed}" --serial "CHK"' in said
    counter.run("certify", fixed, "--serial", "CHK")
    assert check_r_tpw(counter) == pytest.approx(25.5 * 25.0001 / 25, abs=1e-6)
    assert "also changes" not in counter.run("amend", second, fixed, *WHY).stderr


def test_the_page_offers_to_amend_each_until_none_is_left(counter):
    first, second = (d["number"] for d in counter.json("certify", shared_run(25.0))["documents"])
    preview = counter.amend_page(first, shared_run(25.0001))
    assert f"also changes {second}" in preview.text
    assert "check thermometer CHK on 2026-03-02" in preview.text
    page = preview.press("Issue", by="B")
    page.follow(f"Amend {second}").press("Preview", reason="The same").press("Issue", by="B")
    assert record_of(counter.lab, second).entry.status == "replaced"
    after = page.press("Record CHK again", by="B")
    assert check_r_tpw(counter) == pytest.approx(25.5 * 25.0001 / 25, abs=1e-6)
    assert "also changes" not in after.text
    fresh = after.root.xpath("//input[@name='nonce']/@value")[0]  # as from a second window
    assert "recorded again already" in page.press("Record CHK again", by="B", nonce=fresh).text


@both_ways
@pytest.mark.parametrize("wrong", ["2025-03-02", "2026-09-02"])
def test_a_check_that_is_recorded_again_leaves_its_wrong_date(counter, way, wrong):
    def dated(day):
        return shared_run(25.0).replace(DETAILS["Date"].encode(), day.encode())

    def charted():
        charts = counter.json("control", "CHK")["charts"]
        return {tuple(value["date"] for value in chart["values"]) for chart in charts}

    counter.run("certify", dated("2026-01-05"), "--serial", "CHK")
    number = counter.certify(dated(wrong)).number
    counter.run("certify", dated("2026-02-02"), "--serial", "CHK")  # equal readings, another run
    if way == "page":
        page = counter.amend_page(number, shared_run(25.0)).press("Issue", by="B")
        assert f"CHK on {wrong}" not in page.press("Record CHK again", by="B").text
    else:
        assert f"CHK on {wrong}" in counter.run("amend", number, shared_run(25.0), *WHY).stderr
        counter.run("certify", shared_run(25.0), "--serial", "CHK")
    days = ("2026-01-05", "2026-02-02", "2026-03-02")
    assert charted() == {days}
    assert tuple(v["date"] for v in counter.json("history", "CHK")["drift"][0]["visits"]) == days
    assert [check["date"] for check in counter.json("history")["checks"]] == [days[-1]]
    later = counter.reduced(dated("2026-10-01")).results[-1]
    assert {state.baseline_n for state in later.control} == {4}
    assert counter.entries()[-2].reason.startswith(f"The amendment of {number}")
    counter.run("audit", "verify")
    counter.run("audit", "export", counter.folder.parent)


def test_a_neighbour_that_the_new_file_leaves_alone_is_not_named(counter):
    def run(ohm):
        return run_csv(Sprt("S-1", ohm).cells("Ga") + Sprt("S-2").cells("Ga"), DETAILS)

    number = counter.certify(run(25.5)).number
    assert "also changes" not in amended(counter, "command", number, run(25.6))[1]


def test_an_older_file_is_not_offered_for_a_neighbour_that_has_a_newer_one(counter):
    first, second = (d["number"] for d in counter.json("certify", shared_run(25.0))["documents"])
    first, _ = amended(counter, "command", first, shared_run(25.0001))
    second, said = amended(counter, "command", second, shared_run(25.0002))
    assert f"also changes {first}" in said
    assert f"also changes {second}" not in counter.document_page(first).text


def test_under_review_the_neighbours_that_wait_are_named_to_both(counter):
    data = bridge_run(serials=("S-1", "S-2"))
    number = counter.certify(data, serial="S-1").number
    counter.set(REVIEW)
    waits = counter.certify(data, serial="S-2").submission
    fixed = bridge_run(25.0001, serials=("S-1", "S-2"))
    result = counter.run("amend", number, fixed, *WHY, "--by", "B", "--json")
    assert f"submission {waits} of S-2" in result.stderr
    own = json.loads(result.stdout)["documents"][0]["submission"]
    assert f"submission {waits} of S-2" in counter.page(f"/review/{own}").text


@both_ways
def test_a_later_certificate_that_quoted_the_replaced_values_is_named(counter, way):
    old = {"Date": "2025-03-02"}
    number = counter.certify(gallium_run(details=old)).number
    later = counter.certify().number
    number, said = amended(counter, way, number, model="M")
    assert "quoted values" not in said
    number, said = amended(counter, way, number, gallium_run(Sprt(r_tpw_ohm=25.50001), old))
    assert f"{later} (S-1, 2026-03-02) quoted values" in said
    form = counter.document_page(number).follow(f"Amend {later}")
    preview = form.press("Preview", reason="Its previous result was corrected")
    assert "Previous value at TPW [from the lab's other records" in preview.text
    preview.press("Issue", by="B")
    assert "quoted values" not in counter.document_page(number).text


@both_ways
def test_the_reading_that_changed_is_shown_with_its_cell(counter, way):
    rows = Sprt().cells("Ga")
    rows[2:3] = [rows[2] | {OHM: ohm} for ohm in (28.51214, 28.51219, 28.51215)]
    rows[5] = rows[5] | {OHM: 28.51223}
    number = counter.certify(run_csv(rows, DETAILS)).number
    rows[3] = rows[3] | {OHM: 28.51216}
    _, said = amended(counter, way, number, run_csv(rows, DETAILS))
    label = "Reading at Ga, 1 mA (cell D11), Ω"  # five rows of Run, a title, headings, two at TPW
    assert counter.entries()[-1].changes[0] == (label, "28.51219", "28.51216")
    assert label in said
    assert "28.51219 28.51216" in pdf_text(max(counter.certificates.glob("*.pdf")).read_bytes())


def test_a_references_reading_is_shown_too(counter):
    counter.certify(gallium_run(REFERENCE, {"Date": "2026-01-05"}))
    data = comparison()
    typed = next(line for line in data.splitlines() if line.startswith(b"REF,Ga,1,")).split(b",")[3]
    fixed = data.replace(typed, b"%.6f" % (float(typed) + 1e-5))
    amended(counter, "command", counter.certify(data).number, fixed)
    assert counter.entries()[-1].changes[0][0].startswith("Reading at Ga, 1 mA, REF (cell")


def test_only_the_readings_that_differ_are_listed_however_the_rows_have_moved():
    def run(values):
        rows = [{"Thermometer": "S", "Point": "Ga", "Current (mA)": 1, OHM: v} for v in values]
        return read_run(run_csv(rows), "run.csv")

    chance = random.Random(14)
    for _ in range(20):
        old = [chance.choice((28.5, 28.51, 28.52)) for _ in range(8)]
        new, place = list(old), chance.randrange(8)
        new[place] = 28.6
        if chance.random() < 0.5:
            chance.shuffle(new)
        ((label, was, now),) = changed_readings(run(old), run(new), {"S": "S"}, "en")
        assert (float(was), now, f"D{new.index(28.6) + 3})" in label) == (old[place], "28.6", True)
    many = changed_readings(run([28.5] * 30), run([28.6] * 25), {"S": "S"}, "en")
    assert (len(many), many[-1][2]) == (21, "10")


@both_ways
def test_a_change_that_comes_from_the_labs_files_is_said_to(counter, way):
    counter.standards(("RS-1", "resistor", 25.0))
    number = counter.certify(bridge_run("RS-1", Uncertainty=BUDGET)).number
    u_mk = (
        record_of(counter.lab, number).result.calibrations[0].point("TPW").expanded_uncertainty_mk
    )
    counter.standards(("RS-1", "resistor", 25.00009))
    _, said = amended(counter, way, number, bridge_run("RS-1", "Tech Z", Uncertainty=BUDGET))
    mk = 0.00009 / 25 / slope(273.17) * 1000
    assert "come from the lab's files" in said
    assert f"R(TPW) by +{mk:.3f} mK, which is {mk / u_mk:.1f} U" in said
    assert "standards.xlsx" in said
    changes = {label: values for label, *values in counter.entries()[-1].changes}
    assert changes["Operator"] == ["Technician A", "Tech Z"]
    assert changes["Value of RS-1, Ω [from the lab's files, not from the run]"] == [
        "25",
        "25.00009",
    ]
    assert "R(TPW) / Ω [from the lab's files, not from the run]" in changes


def test_the_reviewer_sees_how_far_the_labs_files_moved_it(counter):
    counter.standards(("RS-1", "resistor", 25.0))
    number = counter.certify(bridge_run("RS-1")).number
    counter.standards(("RS-1", "resistor", 25.00009))
    counter.set(REVIEW)

    def submitted(*arguments):
        return counter.json("amend", *arguments, *WHY, "--by", "B")["documents"][0]["submission"]

    waiting = submitted(number, bridge_run("RS-1", "Tech Z"))
    size = f"R(TPW) by +{0.00009 / 25 / slope(273.17) * 1000:.3f} mK"
    assert size in counter.run("approve", waiting, "--show").stdout
    assert size in " ".join(counter.page(f"/review/{waiting}").texts("//div[@class='notices']"))
    number = counter.json("approve", waiting, "--by", "R")["documents"][0]["number"]
    waiting = submitted(number, "--set", "Model=M")
    assert size not in counter.run("approve", waiting, "--show").stdout


def test_a_draft_shows_which_changes_have_two_causes_and_records_nothing(counter):
    counter.standards(("RS-1", "resistor", 25.0))
    data = bridge_run("RS-1")
    number = counter.certify(data).number
    counter.standards(("RS-1", "resistor", 25.00009))
    ratio = data.splitlines()[-2].rpartition(b",")[2]
    fixed = data.replace(ratio, b"%.9f" % (float(ratio) + 1e-7))
    said = counter.run("amend", number, fixed, "--draft", *WHY).output
    assert "R(TPW) / Ω [partly from the lab's files]" in said
    assert (len(counter.entries()), len(list(counter.folder.glob("drafts/*.pdf")))) == (1, 1)


def test_causes_that_cannot_be_told_apart_are_said_to_be_so(counter):
    counter.standards(("RS-1", "resistor", 25.0))
    number = counter.certify(bridge_run("RS-1")).number
    counter.standards(("RS-2", "resistor", 25.00009))
    assert "cannot tell which" in amended(counter, "command", number, bridge_run("RS-2"))[1]


@both_ways
def test_what_changes_nothing_is_refused_though_the_labs_files_were_touched(counter, way):
    counter.standards(("RS-1", "resistor", 25.0))
    number = counter.certify(bridge_run("RS-1")).number
    counter.standards(("RS-1", "resistor", 25.0), ("RS-2", "resistor", 100.0))
    counter.set("# a comment")
    for data in (bridge_run("RS-1"), bridge_run("RS-1").replace(b"\r\n", b"\n"), None):
        assert "Nothing would change" in refusal(counter, way, number, data)
    counter.set('address = "4 Lab Lane"')
    amended(counter, way, number)
    assert counter.entries()[-1].changes == (
        ("The laboratory's setting address", "–", "4 Lab Lane"),
    )
    assert "Nothing would change" in refusal(counter, way, counter.entries()[-1].number)


def test_a_changed_limit_is_a_change_and_is_listed(counter):
    number = counter.certify().number
    counter.set("[limits]\nself_heating_mk = 5")
    _, said = amended(counter, "command", number, gallium_run(details={"Operator": "Z"}))
    operator, working = (label for label, _, _ in counter.entries()[-1].changes)
    assert (operator, working.startswith("Limits"), "lab.toml" in said) == ("Operator", True, True)
    assert working.endswith("[from the lab's files, not from the run]")


def test_a_change_that_comes_from_newer_software_is_said_to(counter, monkeypatch):
    number, gallium = counter.certify().number, FIXED_POINTS["Ga"]
    steeper = replace(gallium, dt_dh_k_m=gallium.dt_dh_k_m + 0.05e-3)  # 0.01 mK at 0.2 m
    monkeypatch.setitem(FIXED_POINTS, "Ga", steeper)
    _, said = amended(counter, "command", number, gallium_run())
    assert "W(Ga) [from newer software, not from the run]" in said
    assert "moves W(Ga) by -0.010 mK" in said


def test_a_key_that_results_gained_later_is_no_difference(counter, monkeypatch):
    """The stored result lacks keys whose value today is not their default."""

    def earlier_form(result):
        return {k: v for k, v in to_data(result).items() if k != "self_heating_mk"}

    with monkeypatch.context() as patch:
        patch.setattr(result_json, "_result_data", earlier_form)
        document = counter.certify()
    assert record_of(counter.lab, document.number).result.self_heating_mk is None
    assert "Nothing would change" in refusal(counter, "command", document.number, gallium_run())
    assert "ledger" not in counter.run("convert", document.pdf, "26").stderr


def test_a_prts_amendment_names_its_cause_and_who_quoted_it(counter):
    def run(date):
        ohms = {0: 100.0, 20: 107.7935, 50: 119.3971, 80: 130.8968}  # IEC 60751
        rows = [{"Temperature (°C)": t, "Ratio": ohm / 100} for t, ohm in ohms.items()]
        typed = {"Serial": "P-1", "Procedure": "PRT", "Standard resistor": "RS-1", "Date": date}
        return run_csv(rows, typed)

    counter.standards(("RS-1", "resistor", 100.0))
    number, later = (counter.certify(run(day)).number for day in ("2025-03-02", "2026-03-02"))
    counter.standards(("RS-1", "resistor", 100.001))
    _, said = amended(counter, "command", number, run("2025-03-02"))
    assert "moves R(353.15 K) by +3.4" in said  # 10 ppm of 130.9 Ω, at 0.3816 Ω/K
    assert f"{later} (P-1, 2026-03-02) quoted values" in said
