"""How the results were obtained: the method, the standards and the ambient conditions."""

from xml.etree.ElementTree import Element

from sprtcal.acceptance.model import Result
from sprtcal.documents.content.method import method_statement, procedure_title, standard_kind
from sprtcal.documents.content.wording import joined, phrase
from sprtcal.documents.dcc.elements import Child, Writer, group, leaf, node, real
from sprtcal.reduction.model import UsedStandard
from sprtcal.runs.model import DocumentType


def circumstances(write: Writer, result: Result, wording: DocumentType) -> list[Child]:
    """Return what each `dcc:measurementResult` says before its results."""
    method = write.named(
        "usedMethod",
        procedure_title(result, wording),
        write.text("description", method_statement(result)),
        leaf("norm", result.procedure),
    )
    return [
        node("usedMethods", method),
        write.software("usedSoftware"),
        group("measuringEquipments", (_standard(write, each) for each in result.standards)),
        node("influenceConditions", _ambient(write, result)),
    ]


def _standard(write: Writer, standard: UsedStandard) -> Element:
    numbers = {
        "standard_certificate": standard.certificate_number,
        "standard_valid": str(standard.valid_until or ""),
    }
    known = (
        write.identification("other", phrase(f"certificate.{k}"), v) for k, v in numbers.items()
    )
    return write.named(
        "measuringEquipment",
        standard.name,
        write.text("description", joined(standard_kind(standard), standard.point, zh=" ")),
        group("identifications", known),
    )


def _ambient(write: Writer, result: Result) -> Element:
    ambient = result.ambient
    measured = (
        ("temperature", ambient.temperature_k, "K", "basic_temperature"),
        ("humidity", ambient.relative_humidity, "", "basic_humidityRelative"),
        ("pressure", ambient.pressure_pa, "Pa", ""),
    )
    quantities = [
        write.quantity(phrase(f"dcc.{name}"), real(value, unit), ref_type=ref_type)
        for name, value, unit, ref_type in measured
        if value is not None
    ]
    data = write.data(quantities, otherwise=phrase("certificate.not_recorded"))
    place = write.text("description", result.details.place)
    return write.named("influenceCondition", phrase("certificate.ambient"), place, data)
