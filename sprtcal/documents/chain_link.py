"""Reading back from an issued PDF the hash that ties it to the ledger."""

import io
import logging

from sprtcal.documents.pdf.attachments import DCC_NAME


def follows(pdf: bytes, preceding_hash: str) -> bool:
    """Return whether the PDF was issued right after the ledger entry that has this hash.

    The hash is printed on the last page, and is stated in the DCC that the PDF carries.
    """
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        (dcc,) = PdfReader(io.BytesIO(pdf)).attachments[DCC_NAME]
    except Exception:  # pypdf meets a damaged file with errors of many types
        return False
    return f">{preceding_hash}<".encode() in dcc
