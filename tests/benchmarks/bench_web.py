"""The workbench over HTTP, as `sprtcal serve` runs it. It needs 5 GB of scratch space."""

import contextlib
import http.client
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from tests.benchmarks.bench_ledger import LARGE, filled_lab
from tests.benchmarks.harness import Figure, best_times

SMALL = 100
# A search that does not fill its page scans every record.
# Each fills about as many rows in both labs, so that the ledger's size is all that differs.
SEARCHES = {
    "newest": {},
    "an old page": {"before": 60},
    "a serial": {"q": "T0077"},
    "part of a name": {"q": "omer"},
    "part of one number": {"q": "-0077"},
    "no match": {"q": "nobody"},
}


def run():
    with tempfile.TemporaryDirectory() as name:
        small, large = (filled_lab(Path(name) / f"lab{n}", n).folder for n in (SMALL, LARGE))
        with _serving(small) as few, _serving(large) as many:
            return [*_result_page(many), *_records_page(few, many)]


@contextlib.contextmanager
def _serving(folder):
    command = [sys.executable, "-m", "sprtcal", "serve", "--no-browser", "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen([*command, "--lab", folder], **pipes) as workbench:
        try:
            host = urlsplit(workbench.stdout.readline().strip()).netloc
            with contextlib.closing(http.client.HTTPConnection(host)) as connection:
                yield connection
        finally:
            workbench.terminate()


def _page(connection, path, form=None):
    """Return the page that a link or a form leads to."""
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    connection.request("POST" if form else "GET", path, form and urlencode(form), headers)
    answer = connection.getresponse()
    text = answer.read().decode()
    if answer.status == 303:
        return _page(connection, answer.headers["Location"])
    assert answer.status == 200, text
    return text


def _result_page(connection):
    """From the click to the whole page. Each click is a new upload, so it is reduced afresh."""
    token = re.search(r'name="token" value="([^"]+)"', _page(connection, "/"))[1]

    def open_sample():
        assert "Checks and conformity" in _page(connection, "/runs/sample", {"token": token})

    start = time.perf_counter()
    open_sample()
    first_s = time.perf_counter() - start
    (later_s,) = best_times(open_sample, repeats=7)
    yield Figure("the sample's result page, first after a start, s", first_s, at_most=0.5)
    yield Figure("the sample's result page, later, s", later_s, at_most=0.5)


def _records_page(few, many):
    for name, query in SEARCHES.items():
        path = f"/records?{urlencode(query)}"
        small_s, large_s = best_times(
            lambda path=path: _page(few, path), lambda path=path: _page(many, path), repeats=30
        )
        rows = [_page(each, path).count('scope="row"') for each in (many, few)]
        detail = f"{large_s * 1000:.1f} ms, {small_s * 1000:.1f} ms; rows: {rows[0]}, {rows[1]}"
        title = f"records page, {name}, {LARGE:,} / {SMALL}"
        yield Figure(title, large_s / small_s, at_most=2, detail=detail)
