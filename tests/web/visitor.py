"""Somebody who uses the workbench without a browser: follows its links and fills in its forms."""

import io
from urllib.parse import urlencode, urljoin

import lxml.html
from werkzeug.datastructures import MultiDict

from sprtcal.web.app import create_app


def text_of(element):
    return " ".join(" ".join(element.itertext()).split())


class Page:
    def __init__(self, visitor, response):
        self.visitor, self.response = visitor, response
        self.address, self.status = response.request.url, response.status_code
        self.root = lxml.html.fromstring(response.text)
        self.text = text_of(self.root.body)

    def texts(self, path):
        return [text_of(element) for element in self.root.xpath(path)]

    def rows(self, heading):
        """Return the rows of the first table that has a column of this heading."""
        table = self.root.xpath("//table[thead//th[normalize-space() = $name]]", name=heading)[0]
        headings = [text_of(cell) for cell in table.xpath("thead/tr/th")]
        return [dict(zip(headings, map(text_of, row), strict=True)) for row in table.find("tbody")]

    def link(self, words):
        found = self.root.xpath("//a[starts-with(normalize-space(), $words)]", words=words)
        assert found, f"no link '{words}' in: {self.text}"
        return urljoin(self.address, found[0].get("href"))

    def follow(self, words):
        return self.visitor.open(self.link(words))

    def form(self, button):
        path = "//form[.//button[starts-with(normalize-space(), $words)]]"
        found = self.root.xpath(path, words=button)
        assert found, f"no button '{button}' in: {self.text}"
        return found[0]

    def filled(self, form, **fields):
        """Return the address and the fields that a browser would send."""
        data = MultiDict(form.form_values())
        for name, value in fields.items():
            data.setlist(name, value if isinstance(value, list) else [value])
        return urljoin(self.address, form.get("action", "")), data

    def press(self, button, **fields):
        form = self.form(button)
        address, data = self.filled(form, **fields)
        if form.method == "GET":
            query = urlencode(list(data.items(multi=True)))
            return self.visitor.open(f"{address.partition('?')[0]}?{query}")
        return self.visitor.send(address, data)


class Visitor:
    def __init__(self, folder):
        app = create_app(folder)
        app.testing = True  # a fault of the program fails the test
        self.client = app.test_client()

    def open(self, address="/"):
        return Page(self, self.client.get(address, follow_redirects=True))

    def send(self, address, data, **more):
        return Page(self, self.client.post(address, data=data, follow_redirects=True, **more))

    def fetch(self, address):
        response = self.client.get(address)
        assert response.status_code == 200, response.text
        return response.data

    def drop(self, *runs):
        """Upload run files: each is its bytes, or its name and its bytes."""
        files = [upload(*run) if isinstance(run, tuple) else upload("run.csv", run) for run in runs]
        return self.open().press("Reduce", runs=files)

    def issue(self, run, by="Technician B"):
        return self.drop(run).follow("Preview").press("Issue the", by=by)

    def submit(self, run, by="Technician B"):
        return self.drop(run).follow("Preview").press("Submit for review", by=by)


def upload(name, data):
    return io.BytesIO(data), name
