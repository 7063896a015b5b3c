"""Back, a change of language and a second button lose nothing and move nothing, in Chromium."""

from playwright.sync_api import expect

from tests.simulate import Sprt
from tests.web.test_editing import RIGHT, SLIP, WRONG
from tests.web.test_in_a_browser import browser, page, press  # noqa: F401
from tests.workflow.desk import Desk, gallium_run

# ruff: noqa: F811


def choose(page, *paths):
    with page.expect_file_chooser() as chooser:
        page.locator(".drop label").click()
    with page.expect_navigation():
        chooser.value.set_files(paths)


def saved(folder, name, data):
    (folder / name).write_bytes(data)
    return folder / name


def test_a_tick_stays_with_its_thermometer(page, tmp_path):
    Desk(tmp_path)
    page.reload()
    choose(page, *(saved(tmp_path, f"{s}.csv", gallium_run(Sprt(s))) for s in "ABC"))
    page.locator("[name=pick]").first.check()
    page.get_by_label("Your name").fill("Technician B")
    page.locator(".language").click()
    expect(page.get_by_label("您的姓名")).to_have_value("Technician B")
    assert [box.is_checked() for box in page.locator("[name=pick]").all()] == [True, False, False]
    press(page, "签发所选")
    expect(page.locator("[name=pick]")).to_have_count(2)
    page.go_back()
    page.wait_for_timeout(200)  # the browser puts its own memory of the form back after loading
    assert [box.is_checked() for box in page.locator("[name=pick]").all()] == [False, False]


def test_the_same_file_can_be_chosen_again_after_back(page, tmp_path):
    Desk(tmp_path)
    page.reload()
    choose(page, saved(tmp_path, "run.csv", b"Point,R\nTPW,x\n"))
    page.go_back()
    page.wait_for_timeout(200)
    assert page.locator("[type=file]").input_value() == ""
    choose(page, saved(tmp_path, "run.csv", gallium_run()))
    expect(page.locator("h1")).to_have_text("S-1 pass")


def test_another_button_keeps_what_was_typed_but_never_a_passphrase(page, tmp_path):
    (tmp_path / "key.p12").write_bytes(b"")
    Desk(tmp_path, 'signing_key = "key.p12"')
    page.reload()
    choose(page, saved(tmp_path, "run.csv", gallium_run()))
    press(page, "Preview and issue")
    page.get_by_label("Your name").fill("Technician B")
    page.locator("[name=passphrase]").fill("a secret")
    page.evaluate("onsubmit = () => { localStorage.seen = JSON.stringify(sessionStorage) }")
    with page.expect_navigation():
        press(page, "Update the draft")
    expect(page.get_by_label("Your name")).to_have_value("Technician B")
    expect(page.locator("[name=passphrase]")).to_have_value("")
    kept = page.evaluate("localStorage.seen")
    assert ("Technician B" in kept, "secret" in kept) == (True, False)
    page.get_by_label("Document language").select_option("both")
    with page.expect_navigation():
        page.locator(".language").click()
    expect(page.locator("[name=language]")).to_have_value("both")
    expect(page.locator("[data-issues] button")).to_be_disabled()  # it is not the draft's language


def test_a_typed_value_stays_with_its_cell_and_back_undoes_the_edit(page, tmp_path):
    Desk(tmp_path)
    page.reload()
    choose(page, saved(tmp_path, "run.csv", SLIP))
    page.get_by_title("D11").click()
    page.get_by_label("New value").fill("1.5")
    page.get_by_text("Another cell").click()
    page.get_by_label("Cell", exact=True).fill("d10")
    with page.expect_navigation():
        press(page, "Show the cell")
    assert page.get_by_label("New value").input_value() == ""
    for label, text in (("New value", RIGHT), ("Reason", "Misread"), ("Your name", "C")):
        page.get_by_label(label).first.fill(text)
    page.get_by_role("button", name="Correct the value").dblclick()
    expect(page.locator("h1")).to_have_text("S-1 pass")
    page.reload()
    expect(page.locator(".events li")).to_have_count(1)
    page.go_back()
    expect(page.locator("mark")).to_have_text(WRONG)
    expect(page.get_by_text("This upload has been changed since.")).to_be_visible()


def test_a_look_at_a_draft_loses_no_tick(page, tmp_path):
    Desk(tmp_path)
    page.reload()
    choose(page, *(saved(tmp_path, f"{s}.csv", gallium_run(Sprt(s))) for s in "ABC"))
    page.locator("[name=pick]").nth(1).check()
    page.get_by_label("Your name").fill("Technician B")
    with page.expect_navigation():
        page.get_by_role("link", name="Preview the draft").first.click()
    page.go_back()
    expect(page.get_by_label("Your name")).to_have_value("Technician B")
    assert [box.is_checked() for box in page.locator("[name=pick]").all()] == [False, True, False]
