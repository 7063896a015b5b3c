"""The PDF as a file: PDF/A, its attachments, its signature, and the same bytes every time."""

import datetime as dt
import io
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from PIL import Image
from pypdf import PdfReader

from sprtcal.documents.certificate.attachments import attached_result
from sprtcal.documents.certificate.signing import load_signer, sign
from sprtcal.documents.layout.blocks import Paragraph
from sprtcal.documents.layout.pdf.report import report_pdf
from sprtcal.errors import SprtcalError
from sprtcal.storage.result_json import read_results
from tests.documents.certificate.samples import LETTERHEAD, NUMBER, rendered, result, with_details
from tests.simulate import SAMPLES

PASSPHRASE = "口令 pass"


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not on PATH")


def picture(mode, kind):
    file = io.BytesIO()
    Image.new(mode, (300, 100)).save(file, kind)
    return file.getvalue()


@cache
def key_file(days_left=30):
    key = rsa.generate_private_key(public_exponent=65537, key_size=2048)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Test laboratory")])
    end = dt.datetime.now(dt.UTC) + dt.timedelta(days=days_left)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, end - dt.timedelta(365), end)
    locked = serialization.BestAvailableEncryption(PASSPHRASE.encode())
    certificate = builder.sign(key, hashes.SHA256())
    return pkcs12.serialize_key_and_certificates(b"lab", key, certificate, None, locked)


@cache
def signed(form="pdf"):
    return sign(getattr(rendered(result("uncertainty")), form), load_signer(key_file(), PASSPHRASE))


@needs("verapdf")
def test_verapdf_passes_every_kind_as_pdf_a_3b(tmp_path):
    marks = (picture("CMYK", "JPEG"), picture("P", "PNG"))
    pictured = replace(LETTERHEAD, logo=picture("RGBA", "PNG"), marks=marks, paper="Letter")
    rare = with_details(result("uncertainty"), customer="Dvořák 한국 𠂇 √2")
    documents = {
        "en": rendered(result("long_stem")),
        "zh": rendered(result("jjg350_comparison"), "zh"),
        "notice": rendered(result("jjg350_comparison", "fail"), "both", letterhead=pictured),
        "draft": rendered(rare, "both", kind="draft"),
    }
    files = {
        **{name: document.pdf for name, document in documents.items()},
        **{f"{name}-record": document.record for name, document in documents.items()},
        "signed": signed(),
        "signed-record": signed("record"),
        "report": report_pdf("Report", [Paragraph("Text")], "en"),
    }
    for name, pdf in files.items():
        (tmp_path / f"{name}.pdf").write_bytes(pdf)
    command = [
        shutil.which("verapdf"),
        "-f",
        "3b",
        "--format",
        "text",
        "-v",
        *tmp_path.glob("*.pdf"),
    ]
    report = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    assert [line.split()[0] for line in report.splitlines()] == ["PASS"] * len(files), report


@needs("pdfsig")
@pytest.mark.parametrize("form", ["pdf", "record"])
def test_pdfsig_accepts_a_signed_pdf_and_rejects_an_altered_one(tmp_path, form):
    def report(pdf):
        (path := tmp_path / "signed.pdf").write_bytes(pdf)
        command = [shutil.which("pdfsig"), "-nocert", path]
        return subprocess.run(command, capture_output=True, text=True, check=False).stdout

    intact = report(signed(form))
    assert "Signature is Valid" in intact and "Total document signed" in intact
    assert "ETSI.CAdES.detached" in intact
    assert "Digest Mismatch" in report(signed(form).replace(b"/GTS_PDFA1", b"/GTS_PDFA2"))


@pytest.mark.parametrize("form", ["pdf", "record"])
def test_signing_only_adds_to_the_bytes_and_keeps_the_attachments(form):
    document = rendered(result("uncertainty"))
    assert signed(form).startswith(getattr(document, form))
    assert attached_result(signed(form), "signed.pdf") == (document.result_json, NUMBER)
    assert PdfReader(io.BytesIO(signed(form))).attachments["dcc.xml"] == [document.dcc]


@pytest.mark.parametrize(
    ("key", "passphrase", "cause"),
    [
        (key_file, "wrong", "passphrase is wrong"),
        (key_file, "", "passphrase is wrong"),
        (lambda: b"not a key", PASSPHRASE, "not a PKCS#12 file"),
        (lambda: key_file(days_left=-1), PASSPHRASE, "is valid from"),
    ],
)
def test_a_key_that_cannot_sign_is_refused(key, passphrase, cause):
    with pytest.raises(SprtcalError, match=cause):
        load_signer(key(), passphrase)


def test_a_failure_to_sign_is_an_error_of_ours():
    with pytest.raises(SprtcalError, match="could not be signed"):
        sign(b"not a PDF", load_signer(key_file(), PASSPHRASE))


def test_the_pdf_carries_this_one_result_and_its_dcc():
    subject = result("jjg350_comparison")
    document = rendered(subject)
    attached = {
        name: data for name, (data,) in PdfReader(io.BytesIO(document.pdf)).attachments.items()
    }
    assert attached == {"dcc.xml": document.dcc, "result.json": document.result_json}
    assert read_results(attached_result(document.pdf, "a.pdf").result_json, "a.pdf") == [subject]
    assert attached_result(rendered(subject, kind="draft").pdf, "a.pdf").number is None


@pytest.mark.parametrize(
    ("pdf", "cause"),
    [
        (lambda: b"%PDF-1.7 and nothing", "cannot be read"),
        (lambda: signed()[:5000], "cannot be read"),
        (lambda: report_pdf("Report", [], "en"), "no sprtcal result"),
    ],
)
def test_another_pdf_is_refused_by_name(pdf, cause):
    with pytest.raises(SprtcalError, match=f"other.pdf.*{cause}"):
        attached_result(pdf(), "other.pdf")


def test_a_logo_that_is_no_picture_is_refused():
    with pytest.raises(SprtcalError, match="PNG or JPEG"):
        rendered(result("uncertainty"), letterhead=replace(LETTERHEAD, logo=b"\x89PNG broken"))


def test_the_same_input_gives_the_same_bytes_in_any_order_and_any_thread():
    jobs = [
        (result(run), language) for run in ("uncertainty", "silver") for language in ("en", "zh")
    ]
    alone = [rendered(*job) for job in jobs]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda job: rendered(*job), jobs[::-1] * 2))
    assert together == alone[::-1] * 2


def test_certifying_a_workbook_loads_no_slow_library(tmp_path):
    for name in ("lab.toml", "jjg350_pass.xlsx"):
        shutil.copy(SAMPLES / name, tmp_path)
    command = [sys.executable, "-X", "importtime", "-m", "sprtcal", "certify", "jjg350_pass.xlsx"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    loaded = {line.split(b"|")[-1].strip().decode() for line in ran.stderr.splitlines()}
    assert "reportlab" in loaded
    assert not loaded & {"pandas", "matplotlib", "scipy", "pint"}
