from urllib.parse import urlencode

from sprtcal.workflow.assurance.importing import import_table
from tests.simulate import SAMPLES
from tests.web.visitor import upload
from tests.workflow.desk import pdf_text

PAST = b"Serial,Date,Certificate,Point,Value,Uncertainty,k\nS-1,2020-02-01,OLD-1,Zn,2.5686,0.6,2"


def pilot(w):
    """W rises by 0.003 495 for each kelvin at zinc, so 3.495e-6 is 1 mK."""
    return upload("pilot.csv", f"Point,Value,Uncertainty,k\nZn,{w},0.8,2".encode())


def report_of(page, language):
    address, data = page.filled(page.form("Report as"), language=language)
    return pdf_text(page.visitor.fetch(f"{address}?{urlencode(data)}"))


def test_each_side_is_a_file_or_a_number_and_the_report_is_of_what_is_shown(desk, visitor):
    import_table(PAST, "past.csv", desk.lab)
    entries, form = desk.entries(), visitor.open("/records").follow("Compare")
    first = form.press("Compare A", a_upload=pilot(2.568603495), b="old-1")
    second = first.press("Compare A", a_upload=pilot(2.568606990))
    for page, en in ((visitor.open(first.address), "+1.00"), (second, "+2.00")):
        assert page.rows("En")[0]["En"] == en
        assert page.root.xpath("//figure//*[local-name() = 'svg']")
        assert en in report_of(page, "en")
    assert second.press("Compare A", serial="S-1").rows("En")[0]["En"] == "+2.00"
    assert (
        second.press("Compare A", b_upload=pilot(2.568606990)).rows("En")[0]["A − B / mK"] == "0.00"
    )
    assert "pilot.csv" not in second.press("Compare A", a="OLD-1").text
    assert desk.entries() == entries


def test_a_side_that_is_lacking_keeps_the_other_and_a_number_is_never_a_path(visitor):
    form = visitor.open("/records/compare").press("Compare A", a_upload=pilot(2.5686))
    assert (form.status, "Give B" in form.text, "pilot.csv" in form.text) == (422, True, True)
    assert form.press("Compare A", b=str(SAMPLES / "comparisons" / "pilot.csv")).status == 422
    assert form.press("Compare A", b_upload=pilot(2.5686)).status == 200


def test_the_cells_of_a_run(visitor):
    run = (SAMPLES / "comparisons" / "two_zinc_cells.csv").read_bytes()
    page = visitor.open("/records/compare").press("Compare the", run_upload=upload("two.csv", run))
    (row,) = page.rows("Minus")
    assert row["Difference / mK"].replace("-", "−") in report_of(page, "both")
