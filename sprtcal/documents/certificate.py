"""One result as the files that are issued: the PDF, and the DCC and JSON that it also carries."""

from dataclasses import dataclass

from sprtcal.acceptance.model import Result
from sprtcal.documents.content.description import describe
from sprtcal.documents.dcc.document import dcc_xml
from sprtcal.documents.issue import Issue
from sprtcal.documents.pdf.archive import Attachment
from sprtcal.documents.pdf.attachments import DCC_NAME, RESULT_NAME
from sprtcal.documents.pdf.document import document_pdf
from sprtcal.documents.result_json import results_json


@dataclass(frozen=True, slots=True)
class Rendered:
    """The bytes of each form of one document."""

    pdf: bytes
    dcc: bytes
    result_json: bytes


def render(result: Result, issue: Issue) -> Rendered:
    """Return the document, unsigned.

    Raises `SprtcalError` for a character that no font has, and for a certificate whose printed
    coefficients would not reproduce its own numbers.
    """
    content = describe(result, issue)
    dcc, result_json = dcc_xml(result, issue, content), results_json([result])
    attachments = (
        Attachment(DCC_NAME, "application/xml", "Alternative", dcc),
        Attachment(RESULT_NAME, "application/json", "Data", result_json),
    )
    return Rendered(document_pdf(content, issue, attachments), dcc, result_json)
