"""An invisible PAdES signature, which leaves the PDF valid as PDF/A. It needs the `sign` extra."""

import datetime as dt
import io
import warnings
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import Any

from sprtcal.errors import SprtcalError
from sprtcal.text import message

_FIELD = "Laboratory"


class SigningError(SprtcalError):
    """A key cannot be used, or a PDF cannot be signed with it."""


@dataclass(frozen=True, slots=True)
class Signer:
    """An unlocked key."""

    key: Any = field(repr=False)


def load_signer(key: bytes, passphrase: str) -> Signer:
    """Unlock a PKCS#12 key, and refuse one whose certificate is not valid today."""
    if find_spec("pyhanko") is None:
        raise SigningError(message("signing.not_installed"))
    with warnings.catch_warnings():  # of what pyHanko imports: nothing that a lab can act on
        warnings.simplefilter("ignore")
        from cryptography.hazmat.primitives.serialization import pkcs12
        from pyhanko.sign.signers import SimpleSigner

    secret = passphrase.encode() or None
    try:
        private_key, own_certificate, _ = pkcs12.load_key_and_certificates(key, secret)
    except ValueError as error:
        raise SigningError(message("signing.locked")) from error
    if private_key is None or own_certificate is None:
        raise SigningError(message("signing.locked"))
    signer = SimpleSigner.load_pkcs12_data(key, (), passphrase=secret)
    certificate = signer.signing_cert
    first, last = certificate.not_valid_before, certificate.not_valid_after
    if not first <= dt.datetime.now(dt.UTC) <= last:
        raise SigningError(message("signing.out_of_date", first=first.date(), last=last.date()))
    return Signer(signer)


def sign(pdf: bytes, signer: Signer) -> bytes:
    """Return `pdf` followed by a signature that covers all of it."""
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.pdf_utils.misc import PdfError
    from pyhanko.sign import fields, signers

    details = signers.PdfSignatureMetadata(
        field_name=_FIELD, subfilter=fields.SigSeedSubFilter.PADES
    )
    signed = io.BytesIO()
    try:
        writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
        signers.sign_pdf(writer, details, signer=signer.key, output=signed)
    except (PdfError, ValueError, TypeError, NotImplementedError) as error:
        raise SigningError(message("signing.failed", cause=str(error))) from error
    return signed.getvalue()
