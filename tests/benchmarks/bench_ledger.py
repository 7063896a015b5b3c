"""A ledger of 10,000 full-sized certificates beside smaller ones. It needs 5 GB of disk."""

import datetime as dt
import io
import tempfile
import zlib
from dataclasses import replace
from functools import cache
from pathlib import Path

from pypdf import PdfReader

from sprtcal.documents.certificate.attachments import DCC_NAME
from sprtcal.lab.folder import find_lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import sha256
from sprtcal.workflow.issuing.certify import certify
from sprtcal.workflow.issuing.copies import certificates_folder, copy_paths
from sprtcal.workflow.labs import make_lab
from sprtcal.workflow.records.stored import DCC, PDF, RESULT, RUN, ledger_of
from tests.benchmarks.bench_certify import SAMPLE, write_runs
from tests.benchmarks.commands import sprtcal
from tests.benchmarks.growth import against_empty
from tests.benchmarks.harness import Figure

MIDDLE, LARGE = 2_000, 10_000
REPEATS = 7


def run():
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        labs = {count: filled_lab(scratch / f"lab{count}", count) for count in (MIDDLE, LARGE)}
        return [*_audit(labs, scratch), *_certify(labs[LARGE], scratch)]


def filled_lab(folder, count):
    """Return a lab with `count` certificates: one real, and the rest copies made to differ.

    Each PDF carries its own DCC, with the preceding entry's hash, so that `verify` has it to read.
    """
    make_lab(folder, "Benchmark lab")
    certify(SAMPLE, folder)
    lab = find_lab(folder)
    with ledger_of(lab) as ledger, ledger.locked():
        model = queries.last_document(ledger)
        own = [name for name in model.files if name in (PDF, DCC, RESULT) or name.startswith(RUN)]
        contents = {name: ledger.file(model, name) for name in own}
        for n in range(model.count + 1, count + 1):
            blanks = f"{n:b}".replace("0", " ").replace("1", "\n").encode()  # harmless to each form
            files = {name: data + blanks for name, data in contents.items()}
            files[DCC] = files[DCC].replace(model.previous.encode(), ledger.head()[1].encode())
            files[PDF] = carrying(contents[PDF], files[DCC])
            entry = replace(
                model,
                number=model.series.format(count=f"{n:04d}"),
                count=n,
                serial=f"T{n % 3000:04d}",
                customer=f"Customer {n % 300} Ltd",
                date=model.date - dt.timedelta(days=(count - n) // 5),
                files={**model.files, **{name: sha256(data) for name, data in files.items()}},
            )
            ledger.append(entry, files.values())
            for name, path in copy_paths(certificates_folder(lab), entry.number).items():
                path.write_bytes(files[name])
    return lab


def carrying(pdf, dcc):
    """Return the PDF with another DCC, by an incremental update of that one object."""
    number, trailer = _layout(pdf)
    data = zlib.compress(dcc, 1)
    body = b"%d 0 obj\n<< /Filter /FlateDecode /Length %d >>\nstream\n" % (number, len(data))
    whole = pdf + body + data + b"\nendstream\nendobj\n"
    table = b"xref\n0 1\n0000000000 65535 f \n%d 1\n%010d 00000 n \n" % (number, len(pdf))
    return whole + table + b"trailer\n%s\nstartxref\n%d\n%%%%EOF\n" % (trailer, len(whole))


@cache
def _layout(pdf):
    reader = PdfReader(io.BytesIO(pdf))
    names = reader.root_object["/Names"]["/EmbeddedFiles"]["/Names"]
    stream = names[names.index(DCC_NAME) + 1].get_object()["/EF"].raw_get("/F")
    size, root = reader.trailer["/Size"], reader.trailer.raw_get("/Root").idnum
    before = pdf.rpartition(b"startxref")[2].split()[0]
    return stream.idnum, b"<< /Size %d /Root %d 0 R /Prev %s >>" % (size, root, before)


def _certify(large, scratch):
    runs = sorted(write_runs(scratch / "runs", 2 * REPEATS).iterdir())
    empty = [scratch / f"empty{n}" for n in range(2 * REPEATS)]
    for folder in empty:
        make_lab(folder, "Benchmark lab")
    yield from against_empty(f"{LARGE:,}", runs[::-1], empty, large.folder)


def _audit(labs, scratch):
    for name, *arguments in (("verify",), ("export", scratch / "export.zip")):
        middle, large = (
            sprtcal("audit", name, *arguments, "--lab", labs[count].folder)
            for count in (MIDDLE, LARGE)
        )
        yield Figure(
            f"{name}, time for each certificate, {LARGE:,} / {MIDDLE:,}",
            (large.seconds / LARGE) / (middle.seconds / MIDDLE),
            at_most=1.2,
            detail=f"{large.seconds:.1f} s, {middle.seconds:.1f} s",
        )
        yield Figure(
            f"{name}, peak memory, {LARGE:,} / {MIDDLE:,}",
            large.peak_mb / middle.peak_mb,
            at_most=1.3 if "export" in name else 1.1,  # a zip lists its members in memory
            detail=f"{large.peak_mb:.0f} MB, {middle.peak_mb:.0f} MB",
        )
