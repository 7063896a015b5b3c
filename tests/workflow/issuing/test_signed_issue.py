import datetime as dt

import pytest
from click.testing import CliRunner
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12

from sprtcal.cli.main import main
from sprtcal.documents.certificate import signing
from sprtcal.errors import SprtcalError
from sprtcal.text import message
from sprtcal.workflow.audit.verify import verify
from tests.workflow.desk import Desk, gallium_run

PASSPHRASE = "a-test-passphrase"


def write_key(folder):
    key, now, day = (
        ec.generate_private_key(ec.SECP256R1()),
        dt.datetime.now(dt.UTC),
        dt.timedelta(1),
    )
    name = x509.Name.from_rfc4514_string("CN=Test lab")
    certificate = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    lock = serialization.BestAvailableEncryption(PASSPHRASE.encode())
    signed = certificate.sign(key, hashes.SHA256())
    (folder / "key.p12").write_bytes(
        pkcs12.serialize_key_and_certificates(b"lab", key, signed, None, lock)
    )


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.delenv("SPRTCAL_KEY_PASSPHRASE", raising=False)
    write_key(tmp_path)
    return Desk(tmp_path, 'signing_key = "key.p12"')


def test_the_signed_bytes_are_stored_and_no_secret_is(desk, monkeypatch):
    monkeypatch.setenv("SPRTCAL_KEY_PASSPHRASE", PASSPHRASE)
    document = desk.certify()
    assert all(b"/ByteRange" in path.read_bytes() for path in (document.pdf, document.record))
    assert verify(desk.lab).faults == ()
    ledger = (desk.folder / "ledger.sqlite").read_bytes()
    assert PASSPHRASE.encode() not in ledger
    assert (desk.folder / "key.p12").read_bytes()[-64:] not in ledger


def test_a_wrong_passphrase_is_found_before_the_ledger_is_touched(desk):
    with pytest.raises(signing.SigningError):
        desk.certify(passphrase="wrong")
    assert not (desk.folder / "ledger.sqlite").exists()


def test_if_signing_fails_nothing_is_issued(desk, monkeypatch):
    def refuse(pdf, signer):
        raise signing.SigningError(message("signing.failed", cause="token removed"))

    monkeypatch.setattr(signing, "sign", refuse)
    with pytest.raises(SprtcalError, match="token removed"):
        desk.certify(passphrase=PASSPHRASE)
    assert (desk.entries(), desk.certificates.exists()) == ([], False)


def test_the_command_asks_for_the_passphrase_but_not_for_a_draft(desk):
    (desk.folder / "run.csv").write_bytes(gallium_run())
    command = ["certify", str(desk.folder / "run.csv")]
    assert CliRunner().invoke(main, [*command, "--draft"]).exit_code == 0
    assert CliRunner().invoke(main, command, input="wrong\n").exit_code == 2
    assert CliRunner().invoke(main, command, input=f"{PASSPHRASE}\n").exit_code == 0
    assert desk.counts() == [1]
