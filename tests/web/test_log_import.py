"""Dropping a log on an open run. The logs are simulated."""

from sprtcal.runs.reader import read_run
from tests.runs.files import column
from tests.web.visitor import upload

HEAD = "Run\nDate,2026-03-02\nSerial,A1\n\nReadings\n"
RUN = (HEAD + "Point,Current (mA),R (ohm)\nTPW,1,25.4\n").encode()
LOG = (
    b"2026-03-02 10:00:00;0.283997000;1.00mA;Channel1\n"
    b"2026-03-02 10:00:01;0.285000000;1.00mA;Channel2\n"
)


def asked(page):
    return page.root.xpath("//form//*[@name][not(@type='hidden')][not(ancestor::details)]/@name")


def downloaded(visitor, page):
    (address, *_) = page.root.xpath("//a[contains(@href, 'run-file')]/@href")
    return read_run(visitor.fetch(address), "run.csv")


def test_a_dropped_log_is_asked_only_for_what_it_lacks_and_back_undoes_it(visitor):
    before = visitor.drop(RUN)
    page = before.press("Add a log", log=upload("<i>.log", LOG))
    assert asked(page) == ["point", "depth", "by"]
    assert "The first rows of <i>.log" in page.text
    page = page.press("Add to the run", point="Ga")
    assert (page.status, asked(page)) == (422, ["point", "depth", *["channel_serial"] * 2, "by"])
    page = page.press("Add to the run", channel_serial=["A1", ""])
    assert "resistor" in asked(page)
    assert "--" not in page.text
    page = page.press("Add to the run", resistor="100", remember="Bridge 2")
    assert "Rows added for A1 at Ga" in page.text
    assert column(downloaded(visitor, page), "ratio") == [None, 0.283997]
    assert column(downloaded(visitor, visitor.open(before.address)), "point") == ["TPW"]

    again = page.press("Add a log", log=upload("copy.log", LOG))
    again = again.press("Add to the run", point="Ga", layout_name="Bridge 2", channels="1")
    assert "already in the run" in again.text


def test_a_run_with_no_readings_takes_its_first_from_a_log(visitor):
    page = visitor.drop(HEAD.encode()).follow("Add a log")
    page = page.press("Add a log", log=upload("water.csv", b"R,I\n25.4,1\n"))
    page = page.press("Add to the run", point="TPW", depth="26.5 cm")
    assert column(downloaded(visitor, page), "depth_m") == [0.265]


def test_a_file_that_is_no_log_is_refused(visitor):
    page = visitor.drop(RUN).press("Add a log", log=upload("a.pdf", b"%PDF-1.4"))
    assert page.status == 422
    assert "not a spreadsheet" in page.text
