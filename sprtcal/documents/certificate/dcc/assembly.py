"""The whole DCC. Its words are the certificate's; its numbers are the JSON's, unrounded."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, indent, tostring

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.dcc.administration import administrative_data, circumstances
from sprtcal.documents.certificate.dcc.elements import Writer, node
from sprtcal.documents.certificate.dcc.results import basis_results, thermometer_results
from sprtcal.documents.certificate.description import Content
from sprtcal.documents.certificate.issue import Issue
from sprtcal.documents.certificate.prt.dcc_results import prt_results
from sprtcal.documents.layout.values import basis_name
from sprtcal.documents.layout.wording import Text, languages, phrase
from sprtcal.runs.model import Basis

_ROOT_ATTRIBUTES = {
    "xmlns:dcc": "https://ptb.de/dcc",
    "xmlns:si": "https://ptb.de/si",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": "https://ptb.de/dcc https://ptb.de/dcc/v3.3.0/dcc.xsd",
    "schemaVersion": "3.3.0",
}
BASIS_TYPES: dict[Basis, str] = {
    "at-current": "sprtcal_atCurrent",
    "zero-power": "sprtcal_zeroPower",
}


def dcc_xml(result: Result, issue: Issue, content: Content) -> bytes:
    """Return the XML: a measurement result for each basis, leading one first, then the checks."""
    write = Writer(languages(issue.language))
    shared = circumstances(write, result, issue)

    def measurement(name: Text, results: Iterable[Element], ref_type: str) -> Element:
        body = node("results", *results)
        return write.named("measurementResult", name, *shared, body, ref_type=ref_type)

    bases = [
        measurement(
            basis_name(result, basis.calibration),
            basis_results(write, result, basis),
            BASIS_TYPES[basis.calibration.basis],
        )
        for basis in content.bases
    ]
    if prt := result.prt:
        name = phrase("certificate.results_of_calibration")
        bases.append(measurement(name, prt_results(write, result, prt), BASIS_TYPES[prt.basis]))
    checks = thermometer_results(write, result)
    judged = measurement(phrase("certificate.checks"), checks, "sprtcal_conformity")
    root = node(
        "digitalCalibrationCertificate",
        administrative_data(write, result, issue, content.cover),
        node("measurementResults", *bases, judged),
        **_ROOT_ATTRIBUTES,
    )
    indent(root, space=" ")
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'.encode()
    )
