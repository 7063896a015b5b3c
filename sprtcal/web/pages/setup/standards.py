"""The lab's standards and its budget: their list, a form for one row, and a dropped workbook."""

import datetime as dt
from typing import Any

from flask import Blueprint, request
from werkzeug import Response
from werkzeug.exceptions import NotFound

from sprtcal.errors import InputError, SprtcalError
from sprtcal.lab.folder import STANDARDS_FILE
from sprtcal.runs.standing_rows import STANDING_BLOCKS, StandingRow, unit_in
from sprtcal.runs.templates.blank import offered
from sprtcal.runs.values.kinds import WordKind
from sprtcal.sheets.names import name_key
from sprtcal.text import message
from sprtcal.web import forms
from sprtcal.web.answers import download, go, page
from sprtcal.web.guard import once
from sprtcal.web.state import Notice, archive, workbench
from sprtcal.web.wording import language, translate
from sprtcal.workflow.records.dependants import standards_of_the_lab
from sprtcal.workflow.setup import standards
from sprtcal.workflow.setup.dropped import Dropped, differences, unread_cells
from sprtcal.workflow.setup.settings import FieldsError
from sprtcal.workflow.setup.standards import FORMS, StandardsFile

routes = Blueprint("standards", __name__, url_prefix="/standards")

_FORM = f"/<any({', '.join(FORMS)}):form>"


@routes.get("")
def index() -> Response:
    """Every row of the lab's workbook, and every other standard that a run has named."""
    return _index()


@routes.get("/standards.xlsx")
def workbook() -> Response:
    """The lab's workbook, to be worked on in a spreadsheet."""
    file = StandardsFile(archive())
    return download(STANDARDS_FILE, file.data or file.book.data)


@routes.get(_FORM)
def row(form: str) -> Response:
    """The form for a new row, for the row that is to be corrected, or for the one after a row."""
    file = StandardsFile(archive())
    if _key() and not _row(file, form):  # as after Back from a correction
        return go("standards.index", [Notice("warning", message("standing.row_gone"))])
    return _form(file, form)


@routes.post(_FORM)
@once
def save_row(form: str) -> Response:
    """Add, correct or remove the row."""
    file, version = StandardsFile(archive()), forms.typed("version")
    old = _row(file, form)
    texts = {field.name: forms.typed(field.name) for field in standards.fields_of(form, old)}
    try:
        if "correct" not in request.args:
            file.add(version, FORMS[form][0], texts, old)
            told = "standing.dated" if old else "standing.added"
        elif not old:
            raise SprtcalError(message("standing.row_changed"))
        elif forms.typed("remove"):
            file.remove(version, old)
            told = "standing.removed"
        else:
            told = "standing.saved" if file.correct(version, old, texts) else "settings.unchanged"
    except SprtcalError as error:
        return _form(file, form, error)
    name = texts.get("name") or texts.get("serial")
    return go("standards.index", [Notice("good", message(told, name=name))])


@routes.post("")
def drop() -> Response:
    """Hold a dropped workbook, and lead to what it would change."""
    if len(files := forms.uploads("workbook")) != 1:
        return _index(SprtcalError(message("standing.one_file")))
    name, data = forms.run_file(files[0])
    return go("standards.dropped", key=workbench().workbooks.put((name, data), size=len(data)))


@routes.get("/dropped/<key>")
def dropped(key: str) -> Response:
    """What a dropped workbook would add, change and lose."""
    return _dropped(key)


@routes.post("/dropped/<key>")
@once
def take(key: str) -> Response:
    """Take the workbook's rows, or the whole of it."""
    try:
        offer = Dropped(StandardsFile(archive()), *workbench().workbooks.get(key))
        told = [message("standing.taken", name=offer.name)]
        if forms.typed("how") == "join":
            offer.join(forms.typed("version"))
        elif copy := offer.replace(forms.typed("version")):
            told.append(message("settings.kept", path=copy))
    except SprtcalError as error:
        return _dropped(key, error)
    return go("standards.index", [Notice("good", each) for each in told])


@routes.app_template_global()
def texts_of(row: StandingRow) -> dict[str, str]:
    """Return a row's cells as they are listed, with each choice in the reader's language."""
    texts = row.with_units()
    for name, value in row.values.items():
        if isinstance(kind := row.block.field(name).kind, WordKind):
            words = dict(zip(kind.words, kind.offered(language()), strict=True))
            texts[name] = words.get(value, texts[name])
    if row.values.get("point") == ("all", ""):
        texts["point"] = translate("standing.all_points")
    return texts


def _index(error: SprtcalError | None = None) -> Response:
    file = StandardsFile(archive())
    problems, warnings = file.findings()
    try:
        rows = file.book.rows
    except InputError:
        rows = []
    records = {name_key(record.name): record for record in standards_of_the_lab(archive())}
    listed = {
        row: records.get(name_key(row.name)) for row in rows if row.block.name != "uncertainty"
    }
    named = {name_key(row.name) for row in listed}
    first: dict[object, int] = {}  # a thing's rows stand together, the newest first
    for each in rows:
        first.setdefault(standards.identity(each), len(first))
    return page(
        "standards",
        error=error or (InputError(problems) if problems else None),
        warnings=warnings,
        blocks=STANDING_BLOCKS,
        forms=FORMS,
        rows=sorted(rows, key=lambda r: (first[standards.identity(r)], dt.date.min - r.valid_from)),
        terms=standards.terms(rows, dt.date.today()),
        faulty={(problem.location.sheet, problem.location.row) for problem in problems},
        records=listed,
        unlisted=[record for key, record in records.items() if key not in named],
        key_of=standards.key_of,
        form_of=standards.form_of,
    )


def _key() -> str:
    return request.args.get("correct") or request.args.get("after", "")


def _row(file: StandardsFile, form: str) -> StandingRow | None:
    found = file.row(_key()) if _key() else None
    if found and found.block is not FORMS[form][0]:
        raise NotFound
    return file.completed(found) if found and "correct" not in request.args else found


def _form(file: StandardsFile, form: str, error: SprtcalError | None = None) -> Response:
    block, old = FORMS[form][0], _row(file, form)
    fields = standards.fields_of(form, old)
    mode = "correct" if "correct" in request.args else "after" if old else "add"
    values: dict[str, Any] = {}
    if error:
        values = {field.name: forms.typed(field.name) for field in fields}
    elif old:
        values = dict(old.texts) if mode == "correct" else standards.successor_of(old, file.book)
    elif form not in ("other", "component"):
        word = block.field("kind" if block.name == "standards" else "role")
        values[word.name] = offered(word, language())[offered(word, "en").index(form)]
    table = old.table if old and mode == "correct" else file.book.table(block)
    return page(
        "standard_row",
        error=error,
        version_shown=file.version,
        form=form,
        mode=mode,
        old=old,
        fields=[(field, unit_in(table, field), offered(field, language())) for field in fields],
        values=values,
        needed=standards.needed(block, old if mode == "after" else None),
        fixed=standards.IDENTITY[block] if mode == "after" else (),
        faulty=error.keys if isinstance(error, FieldsError) else (),
    )


def _dropped(key: str, error: SprtcalError | None = None) -> Response:
    file = StandardsFile(archive())
    try:
        offer = Dropped(file, *workbench().workbooks.get(key))
    except SprtcalError as refusal:
        return _index(refusal)
    return page(
        "standards_dropped",
        error=error,
        version_shown=file.version,
        offer=offer,
        differences=differences,
        unread_cells=unread_cells,
    )
