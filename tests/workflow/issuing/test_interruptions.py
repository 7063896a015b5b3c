"""A document is wholly issued or not at all, whatever happens, and whoever else is at work."""

import errno
import itertools
import multiprocessing
import os
import random
import sqlite3
import sys
import time

import pytest

from sprtcal.errors import SprtcalError
from sprtcal.ledger import store
from sprtcal.workflow.audit.backup import back_up
from sprtcal.workflow.audit.verify import verify
from sprtcal.workflow.labs import open_lab
from tests.simulate import Sprt
from tests.workflow.desk import Desk, gallium_run

FORKS = sys.platform == "linux"  # elsewhere each process spends a second on its imports
PROCESSES = multiprocessing.get_context("fork" if FORKS else "spawn")
KILLS = 200 if FORKS else 20
KILLED, REFUSED = 9, 2
PATIENCE_S = 120


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path / "lab")


def run_of(n):
    return gallium_run(Sprt(f"S-{n}"))


def assert_whole(desk):
    """After the next command: a clean audit, no gap, both copies of each document, nothing else."""
    found = verify(open_lab(desk.folder))
    assert (found.faults, found.missing_copies) == ((), 0)
    counts = desk.counts()
    assert counts == list(range(1, len(counts) + 1))
    assert len(list(desk.certificates.glob("*"))) == 2 * len(counts)


def certify_after(desk, data, signal):
    signal.wait()
    desk.certify(data)


def certify_and_die_at(desk, data, step):
    """Die just before the `step`-th SQL statement that writes, or file operation in the lab."""
    steps, connect = itertools.count(), store._connect

    def tick():
        if next(steps) == step:
            os._exit(KILLED)

    def traced(path):
        connection = connect(path)
        stops = ("BEGIN", "COMMIT", "INSERT INTO entries")
        connection.set_trace_callback(lambda sql: sql.startswith(stops) and tick())
        return connection

    def audited(event, arguments):
        if event in ("open", "os.rename", "os.remove") and "certificates" in str(arguments[0]):
            tick()

    store._connect = traced
    sys.addaudithook(audited)
    desk.certify(data)


def finished(target, *arguments):
    process = PROCESSES.Process(target=target, args=arguments)
    process.start()
    process.join(PATIENCE_S)
    process.kill()
    return process.exitcode


def test_dying_before_any_one_step_leaves_a_document_whole_or_absent(desk):
    desk.certify(run_of("first"))
    issued = []
    for step in itertools.count():
        before = len(desk.counts())
        status = finished(certify_and_die_at, desk, run_of(step), step)
        assert_whole(desk)
        issued.append(len(desk.counts()) - before)
        if status != KILLED:
            break
    assert status == 0
    assert issued == sorted(issued)
    assert min(issued.count(0), issued.count(1)) >= 3


def test_being_killed_at_random_moments_leaves_each_document_whole_or_absent(desk, tmp_path):
    def attempt(n, seconds):
        ready = PROCESSES.Barrier(2, timeout=PATIENCE_S)
        process = PROCESSES.Process(target=certify_after, args=(desk, run_of(n), ready))
        process.start()
        ready.wait()
        start = time.perf_counter()
        process.join(seconds)
        process.kill()
        process.join()
        return time.perf_counter() - start

    desk.certify(run_of("first"))
    limit_s, generator, issued = attempt("timed", PATIENCE_S), random.Random(5), []
    for n in range(KILLS):
        if n % 20 == 0:  # a small ledger keeps the audits quick
            desk = Desk(tmp_path / str(n))
        attempt(n, generator.uniform(0, limit_s))
        if n % 2:  # otherwise the next to come by is another certify
            assert_whole(desk)
        issued.append(any(entry.serial == f"S-{n}" for entry in desk.entries()))
        limit_s *= 0.8 if issued[-1] else 1.08  # follows the load, so that both ends are reached
    assert min(issued.count(True), issued.count(False)) >= KILLS / 10


def test_eight_processes_at_once_get_distinct_consecutive_numbers(desk, tmp_path):
    Desk(tmp_path / "other").certify()  # loads the fonts once, for all the processes
    ready = PROCESSES.Barrier(11, timeout=PATIENCE_S)
    runs = [run_of(n) for n in (*range(8), 0, 0)]  # and two of them with the same run as a third
    processes = [PROCESSES.Process(target=certify_after, args=(desk, r, ready)) for r in runs]
    for process in processes:
        process.start()
    ready.wait()
    while any(process.is_alive() for process in processes):
        assert back_up(desk.lab, tmp_path / "backups").verification.faults == ()
        assert verify(desk.lab).faults == ()
        time.sleep(0.1)
    assert [process.exitcode for process in processes] == [0] * 10
    assert sorted(entry.serial for entry in desk.entries()) == [f"S-{n}" for n in range(8)]
    assert_whole(desk)


def test_a_disk_too_full_for_the_ledger_issues_nothing(desk, monkeypatch):
    desk.certify(run_of(1))
    connect = store._connect

    def cramped(path):
        connection = connect(path)
        connection.execute("PRAGMA max_page_count = 1")  # no more pages than it has
        return connection

    with monkeypatch.context() as patch, pytest.raises(SprtcalError, match="disk is full"):
        patch.setattr(store, "_connect", cramped)
        desk.certify(run_of(2))
    assert desk.counts() == [1]
    assert_whole(desk)


def test_a_disk_too_full_for_the_copies_leaves_them_to_the_next_command(desk, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        for n in (1, 2):  # and nothing more is issued until they are written
            with pytest.raises(SprtcalError, match="0001 is issued and safe"):
                desk.certify(run_of(n))
    assert (desk.counts(), list(desk.certificates.glob("*.p*"))) == ([1], [])
    assert_whole(desk)


@pytest.mark.parametrize("name", ["certificates", "ledger.sqlite"])
def test_where_nothing_can_be_written_nothing_is_issued(desk, name):
    obstacle = desk.folder / name
    obstacle.touch() if name == "certificates" else obstacle.mkdir()
    with pytest.raises(SprtcalError, match=r"cannot be (opened or )?written"):
        desk.certify()
    obstacle.unlink() if name == "certificates" else obstacle.rmdir()
    assert desk.counts() == []
    assert_whole(desk)


def certify_within(desk, data, most_bytes):
    """Let the system itself refuse every write past `most_bytes` into a file."""
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))
    try:
        desk.certify(data)
    except SprtcalError:
        os._exit(REFUSED)


@pytest.mark.skipif(not FORKS, reason="needs a limit on the size of files")
def test_a_write_that_the_system_refuses_half_way_issues_nothing(desk):
    desk.certify(run_of(1))
    size = (desk.folder / "ledger.sqlite").stat().st_size
    for most_bytes in (0, 5000, size // 2, size, size + 20_000):
        assert finished(certify_within, desk, run_of(2), most_bytes) == REFUSED
        assert_whole(desk)
        assert desk.counts() == [1]


def test_a_ledger_that_stays_locked_is_explained(desk, monkeypatch):
    desk.certify(run_of(1))
    monkeypatch.setattr(store, "WAIT_S", 0.05)
    viewer = sqlite3.connect(desk.folder / "ledger.sqlite", isolation_level=None)
    viewer.execute("BEGIN")
    viewer.execute("SELECT * FROM entries").fetchall()
    with pytest.raises(SprtcalError, match="in use by another program"):
        desk.certify(run_of(2))
    viewer.close()
    assert desk.counts() == [1]
    assert_whole(desk)
