"""The files that a certificate's PDF carries, and the way back from it to its result."""

import io
import logging
from typing import TYPE_CHECKING, NamedTuple

from sprtcal.errors import SprtcalError
from sprtcal.text import message

if TYPE_CHECKING:
    from pypdf import PdfReader

RESULT_NAME = "result.json"
DCC_NAME = "dcc.xml"
NUMBER_ENTRY = "CertificateNumber"  # in the document information dictionary


class Attached(NamedTuple):
    """What a PDF says of its result. A draft has no number."""

    result_json: bytes
    number: str | None


def attached_result(pdf: bytes, name: str) -> Attached:
    """Return the result inside a PDF that sprtcal wrote. `name` is the file's, for messages."""
    try:
        reader = _reader(pdf)
        found = reader.attachments.get(RESULT_NAME)
        number = reader.metadata and reader.metadata.get(f"/{NUMBER_ENTRY}")
    except Exception as error:  # pypdf meets a damaged file with errors of many types
        raise SprtcalError(message("pdf.unreadable", name=name)) from error
    if not found:
        raise SprtcalError(message("pdf.no_result", name=name))
    return Attached(found[0], str(number) if number else None)


def follows(pdf: bytes, preceding_hash: str) -> bool:
    """Return whether the PDF was issued right after the ledger entry that has this hash.

    The start of the hash is printed, and all of it is stated in the DCC that the PDF carries.
    """
    try:
        (dcc,) = _reader(pdf).attachments[DCC_NAME]
    except Exception:  # pypdf meets a damaged file with errors of many types
        return False
    return f">{preceding_hash}<".encode() in dcc


def _reader(pdf: bytes) -> "PdfReader":
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # the callers say what is wrong
    return PdfReader(io.BytesIO(pdf))
