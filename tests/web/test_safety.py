"""Users' text stays text, and no other page can use the workbench."""

import re
from urllib.parse import quote, urljoin, urlsplit

import pytest

from tests.simulate import SAMPLES, Sprt, run_csv
from tests.web.visitor import Page, Visitor, upload
from tests.workflow.desk import DETAILS, REVIEW, Desk, gallium_run

MARKUP = "\"'><script>alert(1)</script>{{7*7}}"
FILE_NAME = "<script>alert(1).csv"
NAMED = ("Customer", "Manufacturer", "Model", "Remarks", "Operator")
PLATEAUS = (SAMPLES / "plateau_log.csv").read_bytes()


@pytest.fixture(scope="module")
def tour(tmp_path_factory):
    """A lab with markup in every text; its visitor; and one or more of each of its pages."""
    desk = Desk(tmp_path_factory.mktemp("lab"), f"name_zh = '''{MARKUP}'''")
    visitor, details = Visitor(desk.folder), dict.fromkeys(NAMED, MARKUP) | {"Interval": 1}
    name, by = FILE_NAME, f"B{MARKUP}"

    def run(date):
        return name, gallium_run(Sprt(MARKUP), details | {"Date": date})

    old = visitor.issue(run("2020-01-01"), by)
    form = old.follow("Amend")
    new = form.press("Preview", reason=MARKUP, place=MARKUP).press("Issue", by=by)
    desk.set(f"name_zh = '''{MARKUP}'''\n{REVIEW}")
    waiting = visitor.submit(run("2021-01-01"), by)
    checks = [{"Serial": MARKUP, "Role": "check"}]
    in_cell = [
        row | {"Cell": MARKUP} if row["Point"] == "Ga" else row for row in Sprt(MARKUP).cells("Ga")
    ]
    check = run_csv(in_cell, DETAILS, Thermometers=checks)
    batch = visitor.drop(run("2022-01-01"), check, (name, f"Point,R\nTPW,{MARKUP}".encode()))
    result, typed = visitor.open(f"{batch.address}/0/0"), quote(MARKUP)
    visitor.open(f"{batch.address}/1/0").press("Record the result", by=by)
    in_csv = '"{}"'.format(MARKUP.replace('"', '""')).encode()
    log = result.press("Add a log", log=upload(f"1{name}", b"R,%b\n28.4,1\n" % in_csv))
    charts = visitor.open("/control")
    standards = visitor.open("/standards")
    cell = result.follow("Correct a cell")
    edited = cell.press("Correct the value", value=MARKUP, reason=MARKUP, by=by)
    which = result.press("Add a log", log=upload(f"2{name}", b"Point,R\nTPW,25.5\n"))
    past = b"Serial,Date,Certificate,Customer,R(TPW)\n%b,2019-01-01,%b,%b,25.5" % ((in_csv,) * 3)
    draft = visitor.open("/records/import").press("Check the table", table=upload(name, past))
    imported = draft.press("Import these", by=by)
    newer = upload(name, past.replace(b"2019", b"2018"))
    compared = visitor.open("/records/compare").press("Compare A", a=MARKUP, b=MARKUP)
    converter = visitor.open("/calculators/log").press(
        "Convert the log", file=upload(name, b"%b\n26\n" % in_csv), coefficients=MARKUP
    )
    (number,) = new.follow("Conversions").root.xpath("//*[@name='number']/@value")
    converted = converter.press("Convert the log", coefficients="", number=number)
    row = standards.follow("Add a bridge").press("Save", name=f"B{MARKUP}", note=MARKUP)
    listed = upload(name, b"Standards\nName,Kind\n%b,bridge\n" % in_csv)
    pages = [
        *map(row.follow, ("Correct", "New certificate", "Settings")),
        *(row.press("Compare", workbook=listed), visitor.open("/settings/text")),
        *(old, new, waiting, batch, result, result.follow("Preview"), waiting.follow("Review it")),
        visitor.open(f"{batch.address}/1/0"),
        visitor.drop(run_csv(in_cell, DETAILS | {"Date": "2026-03-09"}, Thermometers=checks)),
        new.follow("Amend").press("Preview", reason=MARKUP, place=f"2{MARKUP}"),
        *map(new.follow, ("Amend", "Withdraw", "Checks and working", "Conversions", MARKUP)),
        *map(visitor.open, ("/", "/records", "/records/due", "/records/checks")),
        visitor.open(f"/records?q={typed}"),
        visitor.open(f"/records/document?number={typed}"),
        visitor.open(f"/calculators/air?temperature={typed}"),
        visitor.open(f"/audit?serial={typed}"),
        *(log, batch.follow("Add a log"), charts, charts.follow(MARKUP), visitor.open("/review")),
        *(standards, standards.follow(MARKUP).press("Recall", reason=MARKUP, by=by)),
        *(cell, edited, which),
        *(converter, converted, new.follow("Conversions").press(".340", curve="1", values=MARKUP)),
        *(imported, draft.press("Check the table", table=newer), visitor.open("/records/import")),
        *(compared, visitor.open("/audit").press("Start the replay")),
        charts.follow(MARKUP).follow("Its checks").follow(DETAILS["Date"]),
        visitor.drop((name, PLATEAUS.replace(b"SIM-31", in_csv))),
    ]
    return desk, visitor, pages


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def posts(pages):
    """Yield every form that writes, filled in so that it would."""
    fields = {"by": "Head", "reason": "A reason", "place": "Elsewhere", "name": "A lab"}
    for page in pages:
        for form in page.root.xpath("//form[@method='post']"):
            picks = form.xpath(".//*[@name='pick']/@value") or ""
            yield page.filled(form, pick=picks, **fields)


@pytest.mark.parametrize("language", ["en", "zh"])
def test_markup_shows_as_text_on_every_page(tour, language):
    _, visitor, pages = tour
    for known in pages:
        address = known.address + ("&" if "?" in known.address else "?") + f"lang={language}"
        page = visitor.open(address)
        shown = page.text + "".join(page.root.xpath("//input/@value"))
        expected = FILE_NAME if known.address.endswith(("/log", "/which")) else MARKUP
        assert expected in shown or "/replay/" in address, address  # a clean replay names nothing
        assert page.root.xpath("//script/@src") == ["/static/workbench.js", "/static/tables.js"]
        assert len(page.root.xpath("//script")) == 2
        assert "<script>alert" not in page.response.text
    visitor.open("/?lang=en")


def test_the_tour_reaches_every_page_and_form(tour):
    _, visitor, pages = tour
    app = visitor.client.application
    find = app.url_map.bind("localhost").match
    seen = {find(urlsplit(page.address).path)[0] for page in pages}
    seen |= {find(urlsplit(address).path, "POST")[0] for address, _ in posts(pages)}
    files = re.compile(r"\.\w+$|\.<|:part>|run-file|^/static")
    routes = {rule.endpoint for rule in app.url_map.iter_rules() if not files.search(rule.rule)}
    assert routes - seen == {"home.start", "home.make", "runs.nothing", "amend.check"}


def test_no_page_loads_from_outside_or_has_a_field_without_a_label(tour):
    for page in tour[2]:
        links = [urljoin(page.address, link) for _, _, link, _ in page.root.iterlinks()]
        assert {urlsplit(link).netloc for link in links} == {"localhost"}
        assert "default-src 'none'" in page.response.headers["Content-Security-Policy"]
        fields = "//*[self::input or self::select or self::textarea][not(@type='hidden')]"
        assert page.root.xpath(f"{fields}[not(ancestor::label or @aria-label)]") == []


FOREIGN = [
    {"Host": "other.example"},
    {"Host": "localhost.other.example", "Origin": "http://localhost.other.example"},
    {"Origin": "http://other.example"},
    {"Origin": "http://localhost:1"},
    {"Origin": "null"},
    {"Sec-Fetch-Site": "cross-site"},
    {"Sec-Fetch-Site": "same-site"},
]


def test_a_foreign_or_forged_form_changes_nothing(tour, tmp_path):
    """The requests go to the application in this process; the names are only headers' text."""
    desk, visitor, pages = tour
    newcomer = Visitor(tmp_path)
    before = contents(desk.folder)
    for who, forms in ((visitor, posts(pages)), (newcomer, posts([newcomer.open()]))):
        for address, data in forms:
            for headers in FOREIGN:
                assert who.client.post(address, data=data, headers=headers).status_code == 403
            token = data.pop("token")
            for forged in ({}, {"token": ""}, {"token": token[:-1]}, {"token": "令牌"}):
                answer = who.client.post(address, data=data.to_dict() | forged)
                assert answer.status_code == 403, address
    assert (contents(desk.folder), contents(tmp_path)) == (before, {})


def every_route(app):
    """Yield each route's method, and an address that leads to it."""
    for rule in app.url_map.iter_rules():
        first_choice = re.sub(r"<any\((\w+).*?>", r"\1", rule.rule)
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            address = re.sub("<.*?>", "0", first_choice)
            assert app.url_map.bind("localhost").test(address, method), rule
            yield method, address


def test_the_guards_cover_every_route(visitor):
    for method, address in every_route(visitor.client.application):
        for headers in FOREIGN:
            answer = visitor.client.open(address, method=method, headers=headers)
            assert (answer.status_code, answer.mimetype) == (403, "text/plain"), address
        if method == "POST":
            assert visitor.client.post(address, data={"by": "B"}).status_code == 403, address


def test_a_link_from_elsewhere_may_open_a_page_but_not_frame_it(visitor):
    for place, status in (("document", 200), ("iframe", 403)):
        headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": place}
        assert visitor.client.get("/", headers=headers).status_code == status


def test_a_run_file_is_handed_back_only_as_a_download(visitor):
    result = visitor.open().press("Reduce", runs=upload("页.html", gallium_run()))
    document = result.follow("Preview").press("Issue", by="B")
    answer = visitor.client.get(document.link("The run file"))
    assert answer.mimetype == "application/octet-stream"
    assert answer.headers["Content-Disposition"].startswith("attachment")


def test_a_mistyped_address_gets_a_page_and_no_fault(tour):
    _, visitor, pages = tour
    batch = pages[3].address
    for address in (
        *(f"{batch}/9/0", f"{batch}/0/9", f"{batch}/2/0", f"{batch}/1/0/draft.pdf"),
        *(f"{batch}/0/0/issue?language=xx", f"{batch}/0/0/issue?accept=xx&departure=x"),
        *("/review/xx", "/review/xx/draft.pdf", "/records/amend", "/records/amend/xx"),
        *("/records/document/pdf", "/audit/xx.zip", "/templates/xx.xlsx", "/fonts/xx-Bold.ttf"),
        *("/calculators/xx", "/calculators/table.csv", "/calculators/water/chart.png", "/xx"),
    ):
        assert Page(visitor, visitor.client.get(address)).status in (404, 410, 422), address
    for address in (f"/records?before={10**30}&before=x", "/records/due?start=-1", "/runs/"):
        assert visitor.open(address).status == 200
