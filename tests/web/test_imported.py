"""The pages that import, and those that withdraw an import or a check."""

import io

import openpyxl
import pytest

from sprtcal.documents.layout.shapes import ACCENT
from sprtcal.runs.templates.blank import template
from sprtcal.workflow.assurance.control import control_charts
from sprtcal.workflow.assurance.importing import import_table
from tests.simulate import Sprt, run_csv
from tests.web.visitor import upload
from tests.workflow.assurance.weeks import record_weeks, run_of
from tests.workflow.desk import DETAILS

TABLE = b"Serial,Date,Certificate,Valid until,R(TPW)\nS-1,2020-02-01,OLD-<1>,2021-01-31,25.5"
TWO = TABLE + b"\nS-2,2020-02-02,OLD-2,,25.6"


def dropped(visitor, data, name="past.csv"):
    return visitor.open("/records").follow("Import").press("Check the", table=upload(name, data))


def sent_again_in_every_way(desk, page, button, **fields):
    """Send a form; then reload its answer, send it again, and send it anew after Back."""
    address, data = page.filled(page.form(button), **fields)
    answer, entries = page.visitor.send(address, data), desk.entries()
    assert page.visitor.open(answer.address).text == answer.text
    assert page.visitor.send(address, data).address == answer.address
    page.visitor.send(*page.filled(page.form(button), nonce="another", **fields))
    assert desk.entries() == entries
    assert button not in " ".join(page.visitor.open(page.address).texts("//form//button"))
    return answer


def test_the_pages_mark_an_imported_certificate(desk, visitor):
    import_table(TABLE, "past.csv", desk.lab)
    due = visitor.open("/records/due")
    assert due.rows("Due")[0]["Number"] == "OLD-<1> (imported)"
    (row,) = due.follow("S-1").rows("File")
    assert (row["Number"], row["File"], row["Status"]) == ("OLD-<1>", "past.csv", "imported")


def test_a_table_is_shown_and_then_recorded_once(desk, visitor):
    draft = dropped(visitor, TWO)
    shown = [(row["Serial"], row["Values and coefficients"]) for row in draft.rows("Serial")]
    assert shown == [("S-1", "R(TPW) = 25.5 Ω"), ("S-2", "R(TPW) = 25.6 Ω")]
    assert draft.press("Import these", by=" ").status == 422
    assert desk.entries() == []
    done = sent_again_in_every_way(desk, draft, "Import these", by="Head")
    assert "Records imported: 2" in done.text
    (row,) = visitor.open("/records/import").rows("File")
    assert (row["File"], row["By"], row["Records"]) == ("past.csv", "Head", "2")


def test_every_bad_cell_is_named_and_nothing_can_be_confirmed(visitor):
    rows = "".join(f"\nS-{n},2020-02-01,x" for n in range(120))
    draft = dropped(visitor, f"Serial,Date,R(TPW){rows}".encode())
    assert [row["Cell"] for row in draft.rows("Cell")] == [f"C{n}" for n in range(2, 122)]
    assert "Import these" not in draft.text
    assert (
        draft.press("Check the", table=upload("past.csv", TABLE)).form("Import these") is not None
    )


def test_a_long_table_is_shown_in_pages(visitor):
    rows = "".join(f"\nS-{n},2020-02-01,25.5" for n in range(130))
    first = dropped(visitor, f"Serial,Date,R(TPW){rows}".encode())
    serials = [
        row["Serial"] for page in (first, first.follow("Next")) for row in page.rows("Serial")
    ]
    assert serials == [f"S-{n}" for n in range(130)]


def test_one_record_or_a_whole_import_is_withdrawn_once(desk, visitor):
    whole = dropped(visitor, TWO).press("Import these", by="Head")
    said = {"reason": "Mistyped", "by": "Head"}
    sent_again_in_every_way(desk, whole.follow("2020-02-01"), "Withdraw", **said)
    whole = visitor.open(whole.address)
    assert [row["Status"] for row in whole.rows("Status")] == ["withdrawn", "imported"]
    done = sent_again_in_every_way(desk, whole, "Withdraw", **said)
    assert [row["Status"] for row in done.rows("Status")] == ["withdrawn", "withdrawn"]


@pytest.mark.parametrize("language", ["en", "zh"])
def test_the_blank_table_can_be_filled_in_as_it_says(desk, language):
    book, file = openpyxl.load_workbook(io.BytesIO(template("import", language))), io.BytesIO()
    sheet, day = book.worksheets[1], "2020-02-01"
    rows = [
        {"A": "007", "E": day, "F": "C-1", "I": "TPW", "K": 25.5, "N": 11, "P": -1e-4},
        {"A": "007", "E": day, "I": "Ga", "K": 1.11812708, "L": 0.4, "M": 2},
        {"A": "P-1", "E": day, "O": 100.01, "P": 3.9083e-3, "Q": -5.775e-7},
    ]
    for number, row in enumerate(rows, 2):
        for column, value in row.items():
            sheet[f"{column}{number}"] = value
    book.save(file)
    found = import_table(file.getvalue(), "import.xlsx", desk.lab, draft=True)
    sprt, prt = found.added
    assert (sprt.serial, sprt.number, found.warnings) == ("007", "C-1", ())
    assert sprt.values[1].standard_uncertainty_k == pytest.approx(0.2e-3)
    assert dict(sprt.coefficients[0].curves[0].deviation.coefficients) == {"a": -1e-4}
    assert prt.coefficients[0].curves[0].cvd.r0_ohm == 100.01


def test_a_check_is_withdrawn_once_from_its_thermometers_page(desk, visitor):
    record_weeks(desk, 2)
    checks = visitor.open("/control").follow("K-1 at Ga").follow("Its checks")
    form = checks.follow("2026-01-12")
    done = sent_again_in_every_way(desk, form, "Withdraw this", reason="A slip", by="Head")
    assert [row["Status"] for row in done.rows("Verdict")] == ["withdrawn", "valid"]
    assert [len(chart.rows) for chart in control_charts(desk.lab)] == [1, 1]
    chart = visitor.open("/control").follow("K-1 at Ga")
    assert "2026-01-12 is not charted, since Head withdrew it. Reason: A slip" in chart.text


def test_a_failed_check_says_why_and_its_size_is_written_clear_of_the_line(desk, visitor):
    record_weeks(desk, 6)
    desk.outcomes(run_of(6, {"Ga": -4}))
    chart = visitor.open("/control").follow("K-1 at Ga")
    checks = chart.follow("Its checks")
    assert "beyond the action limit" in checks.follow("2026-02-16").text
    assert "As it was judged" not in checks.follow("2026-01-12").text
    (size,) = chart.root.xpath("(//main//svg)[1]/text[@font-size='7']")
    assert float(size.text.replace("−", "-")) == pytest.approx(-4, abs=0.2)
    *_, line = chart.root.xpath("(//main//svg)[1]/polyline[@stroke=$own]", own=ACCENT)
    end = float(line.get("points").split()[-1].partition(",")[0])
    assert float(size.get("x")) - 2 * len(size.text) > end  # a figure is 4 pt wide


def test_an_imported_number_leads_from_the_search_to_its_thermometer(desk, visitor):
    import_table(TWO, "past.csv", desk.lab)
    assert "OLD-2" in visitor.open("/records?q=OLD-2").follow("Open S-2").text
    assert "Open S-" not in visitor.open("/records?q=OLD-3").text


def test_a_recall_lists_the_documents_before_the_checks(desk, visitor):
    record_weeks(desk, 2, cell="Ga-1")
    rows = [r | {"Cell": "Ga-1"} if r["Point"] == "Ga" else r for r in Sprt().cells("Ga")]
    desk.certify(run_csv(rows, DETAILS))
    page = visitor.open("/records/standard?name=Ga-1").press("Recall", reason="Leak", by="Head")
    assert [row["Serial"] for row in page.rows("Customer")] == ["S-1", "K-1", "K-1"]


@pytest.mark.parametrize(("ticked", "restarted"), [([], ["Ga"]), (["yes"], ["TPW", "Ga"])])
def test_a_new_baseline_is_for_one_chart_or_for_all(desk, visitor, ticked, restarted):
    record_weeks(desk, 1)
    chart = visitor.open("/control").follow("K-1 at Ga")
    chart.press("Start a new", reason="A knock", by="Head", every_chart=ticked)
    assert [each.name.point for each in control_charts(desk.lab) if each.reasons] == restarted


def test_a_standard_that_is_not_listed_is_recalled_only_on_purpose(desk, visitor):
    record_weeks(desk, 1, cell="Ga-1")
    listed, said = visitor.open("/standards"), {"reason": "Cracked", "by": "Head"}
    assert listed.press("Recall", name="Zn-9", **said).status == 422
    done = listed.press("Recall", name="Zn-9", unused="yes", **said)
    assert (done.status, [entry.event for entry in desk.entries()]) == (200, ["check", "recall"])


def test_a_recall_by_a_certificates_number_leads_to_its_standard(desk, visitor):
    cell = {"Name": "Ga-1", "Kind": "cell", "Point": "Ga", "Certificate number": "C-7"}
    desk.outcomes(run_of(0, {"Ga": 0.0}, cell="Ga-1", Standards=[cell]))
    done = visitor.open("/standards").press("Recall", name="C-7", reason="Wrong", by="B")
    assert (done.status, "Ga-1" in done.texts("//h1")[0]) == (200, True)
