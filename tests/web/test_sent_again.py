"""Back, reload and a second click repeat nothing, on every form that issues or saves."""

from urllib.parse import urlsplit

import pytest

from tests.simulate import SAMPLES, Sprt
from tests.web.test_editing import GOOD, RIGHT, SLIP, at
from tests.web.test_imported import TABLE, dropped
from tests.web.test_standards import OWN, act, drop, workbook
from tests.web.visitor import upload
from tests.workflow.assurance.weeks import record_weeks, run_of
from tests.workflow.desk import REVIEW, gallium_run

SAID = {"by": "Head", "reason": "A good reason"}
# These hold an upload, or make a file or a report of the lab, and change nothing in it.
ONLY_HOLD = {
    *("runs.upload", "runs.more", "runs.sample", "log_import.upload", "importing.upload"),
    *("standards.drop", "amend.propose", "comparing.choose", "calculators.hold_log", "audit.work"),
}


def start(visitor, desk):
    (desk.folder / "lab.toml").unlink()
    return visitor.open(), "Make the lab", {"name": "A lab"}


def ticked(visitor, _):
    page = visitor.drop(GOOD).follow("run.csv")
    return page, "Issue those", {"pick": page.root.xpath("//*[@name='pick']/@value")}


def window(visitor, _):
    page = visitor.drop((SAMPLES / "plateau_log.csv").read_bytes())
    return page, page.root.xpath("//form[@data-window]")[1], {"from": "9:00"}


def with_file(visitor, data):
    return visitor.drop(GOOD).press("Add a log", log=upload("other.csv", data))


def submitted(visitor, desk):
    desk.set(REVIEW)
    return visitor.drop(GOOD).follow("Preview")


def reviewed(visitor, desk):
    return submitted(visitor, desk).press("Submit", by="B").follow("Review it")


def reprint(visitor, desk):
    page = visitor.issue(GOOD)
    next(desk.certificates.glob("*.pdf")).unlink()
    return page, page.root.xpath("//main//form[@method='post']")[0], {}


def check_again(visitor, desk):
    desk.outcomes(run_of(0, {"Ga": 0.0}, {"Ga": 0.0}))
    form = visitor.open(f"/records/amend?number={desk.entries()[-1].number}")
    run = upload("run.csv", run_of(0, {"Ga": 0.1}, {"Ga": 0.1}))
    page = form.press("Preview", reason="Misread", run=run).press("Issue", by="B")
    return page, page.root.xpath("//form[contains(@action, '/amend/check')]")[0], {}


def chart(visitor, desk):
    record_weeks(desk, 1, cell="Ga-1")
    return visitor.open("/control").follow("K-1 at Ga")


def cell_of(visitor, desk):
    record_weeks(desk, 1, cell="Ga-1")
    return visitor.open("/standards").follow("Ga-1")


def lift(visitor, desk):
    page = cell_of(visitor, desk).press("Recall", **SAID)
    return page, page.root.xpath("//form[.//*[@value='lift']]")[0], {}


def resistor(visitor, desk, link):
    (desk.folder / "standards.xlsx").write_bytes(workbook(OWN))
    return act(visitor, "RS", link)


def joined(visitor, desk):
    resistor(visitor, desk, "Correct")
    return drop(visitor, b"Standards\nName,Kind\nF18,bridge\n", "a.csv"), "Take these", {}


RENEWED = {"certificate_number": "R-2", "valid_from": "2026-01-05", "value_ohm": "25.002"}
# By route: how to come to its form, which button sends it, and what is typed.
FORMS = {
    "home.make": start,
    "settings.save": lambda v, _: (v.open("/settings"), "Save the settings", {"fax": "1"}),
    "settings.save_text": lambda v, _: (v.open("/settings/text"), "Check", {"text": 'name = "B"'}),
    "settings.write_starter": lambda v, _: (v.open("/settings"), "Write the file", {}),
    "standards.save_row add": lambda v, _: (v.open("/standards/bridge"), "Save", {"name": "F18"}),
    "standards.save_row date": lambda v, d: (resistor(v, d, "New certificate"), "Save", RENEWED),
    "standards.save_row correct": lambda v, d: (resistor(v, d, "Correct"), "Save", RENEWED),
    "standards.save_row remove": lambda v, d: (resistor(v, d, "Correct"), "Save", {"remove": "1"}),
    "standards.take join": joined,
    "standards.take whole": lambda v, _: (drop(v, workbook(OWN)), "Take this", {}),
    "importing.confirm": lambda v, _: (dropped(v, TABLE), "Import these", {}),
    "importing.withdraw": lambda v, _: (dropped(v, TABLE).press("Import", **SAID), "Withdraw", {}),
    "editing.change value": lambda v, _: (at(v.drop(SLIP), "D10"), "Correct", {"value": RIGHT}),
    "editing.change exclude": lambda v, _: (at(v.drop(SLIP), "D10"), "Exclude", {}),
    "editing.window": window,
    "log_import.as_run": lambda v, _: (with_file(v, gallium_run(Sprt("B"))), "A run file", {}),
    "log_import.add": lambda v, _: (
        with_file(v, b"R,I\n25.5000665,1\n"),
        "Add to the run",
        {"point": "TPW", "depth": "20 cm"},
    ),
    "issue.one": lambda v, _: (v.drop(GOOD).follow("Preview"), "Issue", {}),
    "issue.one submit": lambda v, d: (submitted(v, d), "Submit", {}),
    "issue.several": ticked,
    "issue.record": lambda v, _: (v.drop(run_of(0, {"Ga": 0.0})), "Record", {}),
    "review.decide approve": lambda v, d: (reviewed(v, d), "Approve", {}),
    "review.decide reject": lambda v, d: (reviewed(v, d), "Reject", {}),
    "amend.confirm": lambda v, _: (
        v.issue(GOOD).follow("Amend").press("Preview", reason="Moved", place="Room 2"),
        "Issue",
        {},
    ),
    "amend.check": check_again,
    "records.withdraw": lambda v, _: (v.issue(GOOD).follow("Withdraw"), "Withdraw", {}),
    "records.reprint": reprint,
    "recall.decide recall": lambda v, d: (cell_of(v, d), "Recall", {}),
    "recall.decide lift": lift,
    "control.restart": lambda v, d: (chart(v, d), "Start a new", {}),
    "control.withdraw": lambda v, d: (
        chart(v, d).follow("Its checks").follow("2026-01-05"),
        "Withdraw this",
        {},
    ),
}

# What Back says in the place of a form that has nothing left to act on.
ENDED = {
    "review.decide approve": "It has been approved, and issued as",
    "review.decide reject": "Head rejected the submission",
    "amend.confirm": "has been replaced by",
}


def test_every_form_is_listed(visitor):
    rules = visitor.client.application.url_map.iter_rules()
    routes = {rule.endpoint for rule in rules if "POST" in rule.methods}
    assert routes - {name.split()[0] for name in FORMS} == ONLY_HOLD


@pytest.mark.parametrize("name", FORMS)
def test_a_form_counts_once(visitor, desk, name):
    app = visitor.client.application

    def kept():
        files = (p for p in desk.folder.rglob("*.*") if not p.name.startswith(("ledger", "draft")))
        entries = desk.entries() if (desk.folder / "ledger.sqlite").exists() else []
        return entries, {path: path.read_bytes() for path in files}

    def state():
        return kept(), app.extensions["sprtcal"].batches.versions()

    page, button, typed = FORMS[name](visitor, desk)
    form = page.form(button) if isinstance(button, str) else button
    address, data = page.filled(form, **SAID | typed)
    assert app.url_map.bind("localhost").match(urlsplit(address).path, "POST")[0] == name.split()[0]
    before, answer = state(), visitor.send(address, data)
    after = state()
    assert (answer.status, answer.response.request.method) == (200, "GET"), answer.text
    assert after != before

    assert visitor.open(answer.address).text == answer.text  # reload
    assert visitor.send(address, data).address == answer.address  # a second click
    back = visitor.open(page.address)
    assert (back.status, ENDED.get(name, "") in back.text) == (422 if name in ENDED else 200, True)
    assert state() == after
    data["nonce"] = "of the same form in another tab"
    visitor.send(address, data)
    assert kept() == after[0]


def test_back_shows_no_done_that_has_been_undone_since(visitor):
    issued = visitor.issue(gallium_run())
    assert visitor.open(issued.address).texts("//*[@role='status']/*[contains(@class, 'good')]")
    issued.follow("Withdraw").press("Withdraw", reason="Wrong thermometer", by="Head")
    assert not visitor.open(issued.address).texts("//*[@role='status']/*[contains(@class, 'good')]")
