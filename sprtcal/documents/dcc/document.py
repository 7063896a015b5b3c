"""The whole DCC. Its words are the certificate's; its numbers are the JSON's, unrounded."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, indent, tostring

from sprtcal.acceptance.model import Result
from sprtcal.documents.content.bases import basis_name
from sprtcal.documents.content.description import Content
from sprtcal.documents.content.wording import Text, languages, phrase
from sprtcal.documents.dcc.administration import administrative_data
from sprtcal.documents.dcc.calibration import basis_results
from sprtcal.documents.dcc.conditions import circumstances
from sprtcal.documents.dcc.conformity import thermometer_results
from sprtcal.documents.dcc.elements import Writer, node
from sprtcal.documents.issue import Issue

_ROOT_ATTRIBUTES = {
    "xmlns:dcc": "https://ptb.de/dcc",
    "xmlns:si": "https://ptb.de/si",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": "https://ptb.de/dcc https://ptb.de/dcc/v3.3.0/dcc.xsd",
    "schemaVersion": "3.3.0",
}
_BASIS_TYPES = {"at-current": "sprtcal_atCurrent", "zero-power": "sprtcal_zeroPower"}


def dcc_xml(result: Result, issue: Issue, content: Content) -> bytes:
    """Return the XML: a measurement result for each basis, leading one first, then the checks."""
    write = Writer(languages(issue.language))
    shared = circumstances(write, result, issue.wording)

    def measurement(name: Text, results: Iterable[Element], ref_type: str) -> Element:
        body = node("results", *results)
        return write.named("measurementResult", name, *shared, body, ref_type=ref_type)

    bases = (
        measurement(
            basis_name(result, basis.calibration),
            basis_results(write, result, basis),
            _BASIS_TYPES[basis.calibration.basis],
        )
        for basis in content.bases
    )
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
