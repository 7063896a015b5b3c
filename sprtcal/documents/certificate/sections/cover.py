"""The cover: who issues the document, for whom, on what, and who signs it."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.issue import Issue
from sprtcal.documents.certificate.sections.checks import conditional_state, failed_items
from sprtcal.documents.certificate.sections.method import method_title, procedure_title
from sprtcal.documents.certificate.sections.remarks import replacement_statement
from sprtcal.documents.layout import values
from sprtcal.documents.layout.blocks import Fields, Signatures
from sprtcal.documents.layout.values import NONE
from sprtcal.documents.layout.wording import Phrase, Text, joined, phrase
from sprtcal.lab.model import Letterhead

_Rows = Iterator[tuple[str, Text]]  # a label's key, and its value


@dataclass(frozen=True, slots=True, kw_only=True)
class Cover:
    """What the cover says, from the top down."""

    lab: Phrase
    logo: bytes | None
    marks: tuple[bytes, ...]
    authorisation: Text
    title: Phrase
    serial: str
    number: Text
    notices: tuple[Text, ...]  # that it is a draft, or a replacement
    fields: Fields
    signatures: Signatures
    seal: Text
    dates: Fields
    contact: Text


def describe_cover(result: Result, issue: Issue) -> Cover:
    """Return the cover."""
    letterhead, verification = issue.letterhead, issue.wording == "verification"
    authorised = phrase("certificate.authorisation", number=letterhead.authorisation_number)
    return Cover(
        lab=Phrase(letterhead.name, letterhead.name_zh),
        logo=letterhead.logo,
        marks=letterhead.marks,
        authorisation=authorised if verification and letterhead.authorisation_number else "",
        title=phrase(f"certificate.title_{issue.wording}_{result.verdict}"),
        serial=result.serial,
        number=_number(issue),
        notices=tuple(_notices(issue)),
        fields=_fields([*_item(result, issue), *_conclusion(result, issue)]),
        signatures=_signatures(result, issue),
        seal=phrase(f"certificate.seal_{issue.wording}"),
        dates=_fields(_dates(result, issue)),
        contact=_contact(letterhead),
    )


def instrument_name(result: Result) -> Text:
    """Return the name that the run gives the thermometer, or else the one its procedure does."""
    own = Phrase(result.reporting.instrument, result.reporting.instrument_zh)
    usual = phrase("certificate.prt" if result.method.thermometer == "PRT" else "certificate.sprt")
    return result.details.instrument or own or usual


def _fields(rows: Iterable[tuple[str, Text]]) -> Fields:
    filled = {key: text for key, text in rows if text}
    strong = (n for n, key in enumerate(filled) if key.startswith(("conclusion", "valid_until")))
    labelled = [(phrase(f"certificate.{key}"), text) for key, text in filled.items()]
    return Fields(labelled, frozenset(strong))


def _number(issue: Issue) -> Phrase:
    if issue.kind == "draft" or not issue.number:
        return phrase("certificate.no_number")
    return phrase(f"certificate.number_of_{issue.kind}", number=issue.number)


def _notices(issue: Issue) -> Iterator[Text]:
    if issue.kind == "draft":
        yield phrase("certificate.draft_notice")
    if issue.replaces:
        yield replacement_statement(issue.replaces)


def _item(result: Result, issue: Issue) -> _Rows:
    details = result.details
    yield f"customer_of_{issue.wording}", details.customer or NONE
    yield "customer_address", details.customer_address
    yield "order_number", details.order_number
    yield "instrument", instrument_name(result)
    yield "model", details.model or NONE
    yield "serial", result.serial or NONE
    yield "manufacturer", details.manufacturer or NONE
    verifies = issue.wording == "verification"
    basis = procedure_title(result, issue.wording) if verifies else method_title(result, issue)
    yield f"basis_of_{issue.wording}", basis


def _conclusion(result: Result, issue: Issue) -> _Rows:
    if conditional := conditional_state(result.conformity):
        yield f"conclusion_of_{issue.wording}", values.capitalised(conditional)
    elif issue.wording == "verification" or result.verdict != "pass":
        yield f"conclusion_of_{issue.wording}", phrase(f"certificate.conclusion_{result.verdict}")
    if result.verdict == "fail":
        yield "failed_items", joined(*failed_items(result), en="\n", zh="\n")


def _dates(result: Result, issue: Issue) -> _Rows:
    details = result.details
    if details.date_received:
        yield "date_received", values.date(details.date_received)
    work = values.date(details.date)
    if details.date and details.start_date and details.start_date != details.date:
        work = phrase("certificate.period", first=values.date(details.start_date), last=work)
    yield f"date_of_{issue.wording}", work
    if issue.kind != "draft":
        yield "date_of_issue", values.date(issue.issued_at.date())
    if valid_until := validity(result, issue):
        yield "valid_until", values.date(valid_until)
    if months := interval_months(result, issue):
        yield "interval", phrase("certificate.months", months=months)


def validity(result: Result, issue: Issue) -> dt.date | None:
    """Return the last day of use, which only a verification that passed has."""
    return (
        issue.valid_until if (issue.wording, result.verdict) == ("verification", "pass") else None
    )


def interval_months(result: Result, issue: Issue) -> int | None:
    """Return the interval that a calibration advises: only one that the run file asked for."""
    advises = (issue.wording, result.verdict) == ("calibration", "pass")
    return result.details.interval_months if advises else None


def _signatures(result: Result, issue: Issue) -> Signatures:
    people = {
        f"operator_of_{issue.wording}": result.details.operator,
        "checker": result.details.checker,
        "approver": issue.approved_by or result.details.approver,
    }
    return Signatures([(phrase(f"certificate.{role}"), name) for role, name in people.items()])


def _contact(letterhead: Letterhead) -> Phrase:
    address = Phrase(letterhead.address, letterhead.address_zh)
    ways = (
        phrase(f"certificate.{way}", value=value)
        for way in ("postcode", "telephone", "fax", "email")
        if (value := getattr(letterhead, way))
    )
    where = phrase("certificate.address", value=address) if address else ""
    return joined(where, joined(*ways, en="    ", zh="    "), en="\n", zh="\n")
