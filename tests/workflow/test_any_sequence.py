"""Whatever is done in whatever order, the records stand.

The model beside the lab knows only what was typed. SPRTCAL_SEQUENCES sets how many are tried.
"""

import datetime as dt
import os
import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path

from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from sprtcal.errors import SprtcalError
from sprtcal.workflow.audit.verify import verify
from sprtcal.workflow.issuing import review
from sprtcal.workflow.issuing.model import Request
from sprtcal.workflow.records.document import withdraw
from sprtcal.workflow.records.recall import case_of, lift, recall
from tests.simulate import Sprt
from tests.workflow.desk import REVIEW, Desk, amend
from tests.workflow.front_desk import beside, in_cell

CELLS = {"Ga-7": "C-77", "Ga-8": "C-88"}
REFERENCES = ("REF-1", "REF-2")
PEOPLE = st.sampled_from(["B", "C", "D"])
PICK = st.integers(0, 99)
RUNS = st.tuples(
    st.sampled_from([*REFERENCES, "S-1", "S-2"]),
    st.sampled_from([*REFERENCES, *CELLS]),
    st.sampled_from(["by serial", "typed"]),
).filter(lambda run: run[0] != run[1])


@dataclass(eq=False)
class Work:
    """A run, and the document or submission that was made of it."""

    serial: str
    day: dt.date
    standard: str
    typed: bool
    number: str | None = None
    submission: str | None = None
    submitters: set[str] = field(default_factory=set)
    replaces: "Work | None" = None
    ended: bool = False
    parent: "Work | None" = None  # the reference's certificate
    born: int = 0  # the step at which it was recorded

    @property
    def original(self):
        return self.replaces.original if self.replaces else self

    def data(self):
        if self.standard in CELLS:
            return in_cell(self.serial, self.day, self.standard, CELLS[self.standard])
        return beside(self.serial, self.day, Sprt(self.standard), typed={} if self.typed else None)


@dataclass(eq=False)
class Ban:
    entry: int
    name: str
    step: int
    since: dt.date = dt.date.min
    certificate: Work | None = None  # of a withdrawal
    lifted: int | None = None


class Laboratory(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.scratch = tempfile.TemporaryDirectory()
        self.desk = Desk(Path(self.scratch.name) / "lab")
        self.step, self.day = 0, dt.date(2025, 1, 1)
        self.documents, self.waiting, self.submitted, self.bans = [], [], [], []

    def teardown(self):
        self.scratch.cleanup()

    # The model.

    def certificates(self, serial):
        return [w for w in self.documents if w.serial == serial and not w.replaces]

    def certificate_for(self, work):
        """Return the reference's newest certificate on the run's day, withdrawn or not."""
        known = sorted(self.certificates(work.standard), key=lambda each: each.day)
        by_then = [each for each in known if each.day <= work.day]
        return by_then[-1] if by_then else known[0] if known and work.typed else None

    def is_withdrawn(self, work):
        return any(ban.certificate is work for ban in self.bans)

    def cited_by(self, work):
        """By its serial alone, a reference takes its newest certificate that stands."""
        standing = [c for c in self.certificates(work.standard) if not self.is_withdrawn(c)]
        newest = max(standing, key=lambda each: each.day, default=None)
        return (
            None if work.typed or work.standard in CELLS else newest or self.certificate_for(work)
        )

    def rests_on(self, work, ban, seen=()):
        cited, in_force = work.parent
        if ban.certificate:
            own = ban.certificate in (cited, in_force)
        else:
            had = [c.day for c in self.certificates(ban.name) if c.born < ban.step]
            newer = cited and cited.born > ban.step and cited.day > max([*had, ban.since])
            own = work.standard == ban.name and work.day >= ban.since and not newer
        source = in_force if work.typed else cited
        if own or source is None or source in seen:
            return own
        versions = [each for each in self.documents if each.original is source]
        return any(self.rests_on(each, ban, (*seen, source)) for each in versions)

    def as_of_now(self, work):
        return replace(work, parent=(work.parent[0], self.certificate_for(work)), born=self.step)

    def is_barred(self, work):
        return any(self.rests_on(work, ban) for ban in self.bans if ban.lifted is None)

    def new_work(self, serial, standard, way):
        self.day += dt.timedelta(1)
        work = Work(serial, self.day, standard, way == "typed")
        return self.as_of_now(replace(work, parent=(self.cited_by(work), None)))

    # The lab.

    def attempt(self, work, action, *, must=True):
        """Nothing comes of barred work; and where nothing else can object, the rest succeeds."""
        self.step += 1
        work = self.as_of_now(work)
        try:
            document, refusal = action(), None
        except SprtcalError as error:
            document, refusal = None, error
        if self.is_barred(work):
            assert document is None
        elif must:
            assert document, refusal
        if document and document.number:
            self.documents.append(replace(work, number=document.number, submission=None))
            if work.replaces:
                work.replaces.ended = True
        elif document and document.new:
            self.submitted.append(replace(work, submission=document.submission))
        if document and document.new:
            self.waiting = [w for w in self.waiting if (w.serial, w.day) != (work.serial, work.day)]
            self.waiting += [] if document.number else self.submitted[-1:]
        return document

    def offer(self, work, by, language="en", *, reviewed, must=True):
        self.desk.set(REVIEW if reviewed else "")
        cited = work.parent[0]
        usable = work.typed or work.standard in CELLS or (cited and not self.is_withdrawn(cited))
        made = self.attempt(
            work,
            lambda: self.desk.certify(work.data(), by=by, language=language),
            must=must and usable,
        )
        if made and made.submission:
            work.submitters.add(by)

    @initialize()
    def start_with_a_chain_of_references(self):
        self.offer(self.new_work("REF-1", "Ga-7", ""), "B", reviewed=False)
        self.offer(self.new_work("REF-2", "REF-1", "by serial"), "B", reviewed=False)
        self.offer(self.new_work("S-1", "REF-2", "typed"), "B", reviewed=True)

    @rule(run=RUNS, by=PEOPLE)
    def certify(self, run, by):
        self.offer(self.new_work(*run), by, reviewed=False)

    @rule(run=RUNS, by=PEOPLE)
    def submit(self, run, by):
        self.offer(self.new_work(*run), by, reviewed=True)

    def resubmittable(self):
        issued = {(each.serial, each.day) for each in self.documents}
        return [
            work
            for work in self.submitted
            if (work.serial, work.day) not in issued and (work.typed or work.standard in CELLS)
        ]

    @precondition(resubmittable)
    @rule(pick=PICK, by=PEOPLE, language=st.sampled_from(["en", "zh"]))
    def submit_again(self, pick, by, language):
        self.offer(chosen(self.resubmittable(), pick), by, language, reviewed=True)

    @precondition(lambda self: self.waiting)
    @rule(pick=PICK, by=PEOPLE)
    def approve(self, pick, by):
        work = chosen(self.waiting, pick)
        plain = work.standard in CELLS and not (work.replaces and work.replaces.ended)
        document = self.attempt(
            work,
            lambda: review.approve(self.desk.lab, work.submission, by).document,
            must=plain and by not in work.submitters,
        )
        assert not (document and by in work.submitters)

    @precondition(lambda self: self.waiting)
    @rule(pick=PICK)
    def reject(self, pick):
        work = chosen(self.waiting, pick)
        review.reject(self.desk.lab, work.submission, "R", "Look again")
        self.waiting.remove(work)

    def valid(self):
        return [work for work in self.documents if not work.ended]

    @precondition(valid)
    @rule(pick=PICK, by=PEOPLE, reviewed=st.booleans())
    def amend(self, pick, by, reviewed):
        old = chosen(self.valid(), pick)
        self.desk.set(REVIEW if reviewed else "")
        earlier = {name for w in self.submitted if w.replaces is old for name in w.submitters}
        work = replace(old, number=None, replaces=old, submitters={by, *earlier})
        change = {"settings": [("Model", f"M{self.step}")]}
        self.attempt(
            work,
            lambda: amend(self.desk.lab, old.number, "Slip", Request(by=by), **change).document,
        )

    @precondition(valid)
    @rule(pick=PICK)
    def withdraw(self, pick):
        work = chosen(self.valid(), pick)
        entry, work.ended = withdraw(self.desk.lab, work.number, "Unstable"), True
        self.bans.append(Ban(entry.id, work.serial, self.step + 0.5, certificate=work.original))

    @rule(name=st.sampled_from([*CELLS, *REFERENCES]), days=st.sampled_from([None, 0, 2]))
    def recall(self, name, days):
        since = None if days is None else self.day - dt.timedelta(days)
        (case,) = recall(self.desk.lab, name, "Bad", since=since, unused=True).cases
        if all(ban.entry != case.distrust.entry.id for ban in self.bans):
            self.bans.append(
                Ban(case.distrust.entry.id, name, self.step + 0.5, since or dt.date.min)
            )

    @precondition(lambda self: any(ban.lifted is None for ban in self.bans))
    @rule(pick=PICK)
    def lift(self, pick):
        standing = [ban for ban in self.bans if ban.lifted is None]
        name = chosen(standing, pick).name
        lift(self.desk.lab, name, "Sound")
        for ban in (ban for ban in standing if ban.name == name):
            ban.lifted = self.step

    @invariant()
    def the_records_stand(self):
        lab = self.desk.lab
        assert self.desk.counts() == list(range(1, len(self.documents) + 1))
        assert {s.id for s in review.submissions(lab)} == {w.submission for w in self.waiting}
        for ban in self.bans:
            listed = case_of(lab, ban.entry).dependants
            assert {
                d.entry.number or d.submission for d in listed if d.entry.number or d.waits
            } == {
                work.number or work.submission
                for work in (*self.documents, *self.waiting)
                if self.rests_on(work, ban) and (ban.lifted is None or work.born <= ban.lifted)
            }
        assert verify(lab).faults == ()


def chosen(items, pick):
    return items[pick % len(items)]


def test_the_records_stand_after_every_step():
    run_state_machine_as_test(
        seed(14)(Laboratory),
        settings=settings(
            max_examples=int(os.environ.get("SPRTCAL_SEQUENCES", "2")),
            stateful_step_count=25,
            deadline=None,
            database=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        ),
    )


def test_they_stand_along_a_sequence_that_a_few_random_ones_may_miss():
    lab = Laboratory()
    for step in (
        lab.start_with_a_chain_of_references,
        lambda: lab.submit_again(0, "C", "zh"),
        lambda: lab.approve(0, "B"),
        lambda: lab.recall("Ga-7", None),
        lambda: lab.approve(0, "D"),
        lambda: lab.amend(1, "B", False),
        lambda: lab.lift(0),
        lambda: lab.approve(0, "D"),
        lambda: lab.withdraw(0),
        lambda: lab.certify(("S-2", "REF-2", "by serial"), "B"),
    ):
        step()
        lab.the_records_stand()
    assert [work.serial for work in lab.documents] == ["REF-1", "REF-2", "S-1"]
    lab.teardown()
