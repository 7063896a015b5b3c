import pytest

from tests.simulate import SAMPLES, results_of

LOG = (SAMPLES / "plateau_log.csv").read_bytes()


def tin(page):
    return page.root.xpath("//form[@data-window]")[1]


def sent(page, **fields):
    return page.visitor.send(*page.filled(tin(page), **fields))


def test_moving_a_window_makes_a_run_file_with_from_and_to(visitor):
    first = visitor.drop(LOG)
    sent(first, **{"from": "9:30", "to": "9:45"})
    moved = sent(sent(first, **{"from": "8:40"}), **{"from": "2026-03-02 09:00", "to": "10:00"})
    assert "Window 09:00:00–10:00:00, as typed" in moved.text
    data = visitor.fetch(moved.link("Download the run file"))
    changed = set(data.decode().splitlines()) - set(LOG.decode().splitlines())
    assert len(changed) == 2  # the headings, and the first row at tin
    window = results_of(data)[0].measurements[1].window
    assert (str(window.from_), window.typed) == ("2026-03-02 09:00:00", True)
    assert visitor.fetch(first.link("Download the run file")) == LOG
    again = sent(moved, automatic="yes")
    assert tin(again).fields["from"] == tin(first).fields["from"]
    assert "as typed" not in again.text


@pytest.mark.parametrize(("start", "cause"), [("=1+1", "=1+1"), ("2027-01-01", "No reading at Sn")])
def test_a_wrong_time_changes_nothing(visitor, start, cause):
    page = sent(visitor.drop(LOG), **{"from": start})
    assert "The window was not moved" in page.text
    assert cause in page.text
    assert visitor.fetch(page.link("Download the run file")) == LOG
