"""Who calibrated what, for whom, when and how, and the statements."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.dcc.elements import (
    Child,
    Writer,
    conformity,
    group,
    leaf,
    node,
    real,
)
from sprtcal.documents.certificate.issue import Issue
from sprtcal.documents.certificate.sections import checks, remarks
from sprtcal.documents.certificate.sections.arrival import annealing, excess_statement
from sprtcal.documents.certificate.sections.cover import (
    Cover,
    instrument_name,
    interval_months,
    validity,
)
from sprtcal.documents.certificate.sections.measured import uncertainty_statement
from sprtcal.documents.certificate.sections.method import (
    method_statement,
    method_title,
    procedure_title,
    standard_kind,
    standard_range,
    standard_uncertainty,
    traceability_statement,
)
from sprtcal.documents.layout.wording import Phrase, Text, joined, phrase, worded
from sprtcal.lab.model import Letterhead
from sprtcal.reduction.model import UsedStandard

DRAFT_IDENTIFIER = "DRAFT"
_UNKNOWN_COUNTRY = "ZZ"  # left free by ISO 3166-1, and by custom "unknown"


def administrative_data(write: Writer, result: Result, issue: Issue, cover: Cover) -> Element:
    """Return `dcc:administrativeData`."""
    details = result.details
    customer = _contact(
        write, "customer", details.customer, _location(write, details.customer_address)
    )
    return node(
        "administrativeData",
        write.software("dccSoftware"),
        _core_data(write, result, issue),
        node("items", _item(write, result)),
        _laboratory(write, issue.letterhead),
        node("respPersons", *_people(write, cover)),
        customer,
        node("statements", *_statements(write, result, issue, cover)),
    )


def _country(issue: Issue) -> str:
    """Return the lab's country. With none set, only a Chinese authorisation shows which it is."""
    return issue.letterhead.country or (
        "CN" if issue.wording == "verification" else _UNKNOWN_COUNTRY
    )


def _core_data(write: Writer, result: Result, issue: Issue) -> Element:
    details, issued = result.details, issue.kind != "draft"
    last_day = details.date or issue.issued_at.date()  # a statement says so if it stands in
    numbers = (
        ("customer", phrase("certificate.order_number"), details.order_number),
        ("calibrationLaboratory", phrase("certificate.record_number"), details.record_number),
        *(("calibrationLaboratory", *row) for row in remarks.hashes(issue)),
    )
    replaced = leaf("replacedUniqueIdentifier", issue.replaces.number) if issue.replaces else None
    change = node("reportAmendedSubstituted", leaf("typeOfChange", "substituted"), replaced)
    return node(
        "coreData",
        leaf("countryCodeISO3166_1", _country(issue)),
        *(leaf("usedLangCodeISO639_1", language) for language in write.languages),
        leaf("mandatoryLangCodeISO639_1", write.languages[0]),
        leaf("uniqueIdentifier", issue.number if issued else DRAFT_IDENTIFIER),
        group("identifications", (write.identification(*number) for number in numbers)),
        leaf("receiptDate", details.date_received),
        leaf("beginPerformanceDate", min(details.start_date or last_day, last_day)),
        leaf("endPerformanceDate", last_day),
        leaf("performanceLocation", "laboratory"),
        leaf("issueDate", issue.issued_at.date() if issued else None),
        change if issue.replaces else None,
    )


def _item(write: Writer, result: Result) -> Element:
    details, name = result.details, phrase("certificate.serial")
    serial = result.serial.strip() or worded(phrase("certificate.not_recorded"), write.languages[0])
    return write.named(
        "item",
        instrument_name(result),
        write.text("description", details.condition),
        group("manufacturer", [write.text("name", details.manufacturer)]),
        leaf("model", details.model),
        node(
            "identifications", write.identification("manufacturer", name, serial, "basic_serialNo")
        ),
    )


def _contact(write: Writer, tag: str, name: Text, *children: Child) -> Element:
    return write.named(tag, name or phrase("certificate.not_recorded"), *children)


def _location(write: Writer, address: Text, *parts: Child) -> Element:
    further = write.text("further", address or phrase("certificate.not_recorded"))
    return node("location", *parts, further)


def _laboratory(write: Writer, lab: Letterhead) -> Element:
    address = Phrase(lab.address, lab.address_zh)
    contact = _contact(
        write,
        "contact",
        Phrase(lab.name, lab.name_zh),
        leaf("eMail", lab.email),
        leaf("phone", lab.telephone),
        leaf("fax", lab.fax),
        _location(write, address, leaf("countryCode", lab.country), leaf("postCode", lab.postcode)),
    )
    code = leaf("calibrationLaboratoryCode", lab.authorisation_number)
    return node("calibrationLaboratory", code, contact)


def _people(write: Writer, cover: Cover) -> Iterator[Element]:
    people = cover.signatures.people
    for place, (role, name) in enumerate(people, start=1):
        approves = place == len(people)
        if name or approves:  # the schema needs at least one
            main = leaf("mainSigner", "true" if approves and name else None)
            person = _contact(write, "person", name)
            yield node("respPerson", person, write.text("description", role), main)


def _statements(write: Writer, result: Result, issue: Issue, cover: Cover) -> Iterator[Element]:
    def statement(text: Text, *children: Child, ref_type: str = "") -> Element:
        return node("statement", write.text("declaration", text), *children, refType=ref_type)

    yield from map(statement, [cover.title, *cover.notices])
    stated = (result.conformity or result.verdict) if checks.states_conformity(result) else None
    verdict = checks.conformity_statement(result)
    yield statement(verdict, conformity(stated), ref_type="basic_conformity")
    yield statement(uncertainty_statement(result), ref_type="basic_uncertainty")
    if last_day := validity(result, issue):
        due = leaf("date", last_day)
        yield statement(phrase("certificate.valid_until"), due, ref_type="basic_recalibration")
    if months := interval_months(result, issue):
        period = leaf("period", f"P{months}M")
        yield statement(phrase("certificate.interval"), period, ref_type="basic_recalibration")
    if result.details.date is None:
        yield statement(phrase("dcc.no_date"))
    if annealed := annealing(result.details):
        yield statement(joined(phrase("certificate.annealing"), annealed, en=": ", zh="："))
    small_job = phrase("arrival.points_only") if result.points_only else ""
    yield from map(statement, filter(None, [excess_statement(result), small_job]))
    others = [traceability_statement(result), *checks.departures(result), *remarks.remarks(result)]
    yield from map(statement, [*others, *remarks.statements(issue), phrase("dcc.unrounded")])


def circumstances(write: Writer, result: Result, issue: Issue) -> list[Child]:
    """Return what each `dcc:measurementResult` says before its results."""
    verifies = issue.wording == "verification"
    method = write.named(
        "usedMethod",
        procedure_title(result, issue.wording) if verifies else method_title(result, issue),
        write.text("description", method_statement(result)),
        leaf("norm", result.procedure),
    )
    return [
        node("usedMethods", method),
        write.software("usedSoftware"),
        group("measuringEquipments", (_standard(write, result, each) for each in result.standards)),
        node("influenceConditions", *_conditions(write, result)),
    ]


def _standard(write: Writer, result: Result, standard: UsedStandard) -> Element:
    numbers = {
        "standard_certificate": standard.certificate_number,
        "standard_valid": str(standard.valid_until or ""),
    }
    known = (
        write.identification("other", phrase(f"certificate.{k}"), v) for k, v in numbers.items()
    )
    stated = {
        "range": standard_range(result, standard),
        "uncertainty": standard_uncertainty(result, standard),
    }
    description = joined(
        joined(standard_kind(standard), standard.point, zh=" "),
        *(phrase(f"standards.dcc_{key}", text=text) for key, text in stated.items() if text),
        en="; ",
        zh="；",
    )
    return write.named(
        "measuringEquipment",
        standard.name,
        write.text("description", description),
        group("identifications", known),
    )


def _conditions(write: Writer, result: Result) -> list[Element]:
    """Return an `influenceCondition` for each quantity, with its `refType` as in PTB's examples."""
    ambient, place = result.ambient, write.text("description", result.details.place)
    measured = (
        ("temperature", ambient.temperature_k, "K", "basic_temperature"),
        ("humidity", ambient.relative_humidity, "", "basic_humidityRelative"),
        ("pressure", ambient.pressure_pa, "Pa", ""),
    )
    conditions = [
        write.named(
            "influenceCondition",
            phrase(f"dcc.ambient_{name}"),
            place,
            node("data", write.quantity(phrase(f"dcc.{name}"), real(value, unit), ref_type=kind)),
            ref_type=kind,
        )
        for name, value, unit, kind in measured
        if value is not None
    ]
    nothing = write.data([], otherwise=phrase("certificate.not_recorded"))
    return conditions or [
        write.named("influenceCondition", phrase("certificate.ambient"), place, nothing)
    ]
