"""A run that a batch has read ahead is the run that its file holds when its turn comes."""

import errno
import io
from contextlib import closing

import pytest

from sprtcal.runs.model import Dialect
from sprtcal.runs.reader import read_run
from sprtcal.storage.result_json import results_json
from sprtcal.workflow.assurance import read_ahead
from sprtcal.workflow.assurance.read_ahead import ReadAhead
from sprtcal.workflow.reduction import reduce_file
from tests.simulate import SAMPLES

RUN = b"Run\nDate,2026-03-02\n\nReadings\nPoint,Resistance\nTPW,25.5\n"
NAMES = (
    "jjg350_pass.xlsx",
    "long_stem.xlsx",
    "check_run.csv",
    "pt100_batch.csv",
    "plateau_log.csv",
)


@pytest.fixture
def ahead():
    with closing(ReadAhead()) as opened:
        yield opened


def test_each_kind_of_run_gives_the_same_results_without_a_second_reading(ahead, monkeypatch):
    paths = [SAMPLES / name for name in NAMES]
    expected = {path: results_json(reduce_file(path, read=ahead.keep).results) for path in paths}
    monkeypatch.delattr(read_ahead, "read_run")
    for path in paths[::-1]:
        assert results_json(reduce_file(path, read=ahead.read).results) == expected[path]


def test_a_file_that_was_saved_again_meanwhile_is_read_again(ahead):
    ahead.keep(RUN, "a.csv", Dialect())
    run = ahead.read(RUN.replace(b"25.5", b"25.6"), "a.csv", Dialect())
    assert run.readings[0].resistance_ohm == 25.6


def test_a_file_is_read_again_if_its_lab_has_changed_meanwhile(ahead):
    data = RUN.replace(b"2026-03-02", b"03/02/2026")
    assert ahead.keep(data, "a.csv", Dialect(date_order="dmy")).details.date.month == 2
    assert ahead.read(data, "a.csv", Dialect(date_order="mdy")).details.date.month == 3


def test_a_full_temporary_folder_stops_nothing(monkeypatch):
    class Full(io.RawIOBase):
        writable = seekable = lambda _: True

        def seek(self, *_):
            return 0

        def write(self, _):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(read_ahead.tempfile, "TemporaryFile", lambda: io.BufferedWriter(Full()))
    with closing(ReadAhead()) as ahead:
        runs = [step(RUN, "a.csv", Dialect()) for step in (ahead.keep, ahead.keep, ahead.read)]
    assert runs == [read_run(RUN, "a.csv", Dialect())] * 3
