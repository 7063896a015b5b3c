"""One result as the files that are issued: the PDF, its record, and the DCC and JSON they carry."""

from collections.abc import Sequence
from dataclasses import dataclass

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.attachments import DCC_NAME, RESULT_NAME
from sprtcal.documents.certificate.dcc.assembly import dcc_xml
from sprtcal.documents.certificate.description import describe
from sprtcal.documents.certificate.issue import Issue
from sprtcal.documents.certificate.pdf_pages import document_pdf, record_pdf
from sprtcal.documents.layout.pdf.archive import Attachment
from sprtcal.reduction.model import Measurement
from sprtcal.storage.result_json import results_json


@dataclass(frozen=True, slots=True)
class Rendered:
    """The bytes of each form of one document. `record` is the lab's own PDF of it."""

    pdf: bytes
    dcc: bytes
    result_json: bytes
    record: bytes


def render(
    result: Result, issue: Issue, as_read: Sequence[Measurement] = (), *, stored: bytes = b""
) -> Rendered:
    """Return the document and its record, unsigned. `as_read` is as for `describe`.

    `stored` is the result's JSON, if the caller has it already.

    Raises `SprtcalError` for a character that no font has, and for a certificate whose printed
    coefficients would not reproduce its own numbers.
    """
    content = describe(result, issue, as_read)
    dcc, result_json = dcc_xml(result, issue, content), stored or results_json([result])
    attachments = (
        Attachment(DCC_NAME, "application/xml", "Alternative", dcc),
        Attachment(RESULT_NAME, "application/json", "Data", result_json),
    )
    pdf = document_pdf(content, issue, attachments)
    return Rendered(pdf, dcc, result_json, record_pdf(content, issue, attachments))
