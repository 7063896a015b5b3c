"""The file itself, as PDF/A-3b (ISO 19005-3): pages, fonts, metadata, colour and attachments."""

import datetime as dt
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from html import escape
from typing import Any, Literal

from PIL import ImageCms
from pypdf import PdfReader, PdfWriter, generic

from sprtcal._cached import cached_property
from sprtcal._version import VERSION
from sprtcal.documents.layout.pdf.fonts import printable
from sprtcal.documents.layout.pdf.objects import deflated, entries, shared, stream
from sprtcal.documents.layout.pdf.pages import Page
from sprtcal.documents.layout.pdf.painter import Painter
from sprtcal.documents.layout.pdf.paper import Paper
from sprtcal.documents.layout.pdf.pictures import Pixels
from sprtcal.documents.layout.pdf.subsets import Subsets
from sprtcal.documents.layout.shapes import Label
from sprtcal.documents.layout.wording import languages, one_line

_PRODUCER = f"sprtcal {VERSION}"
_EMPTY_FILE = """%PDF-1.7
1 0 obj <</Type /Catalog /Pages 2 0 R>> endobj
2 0 obj <</Type /Pages /Kids [] /Count 0>> endobj
xref
0 3
0000000000 65535 f\x20
0000000009 00000 n\x20
0000000056 00000 n\x20
trailer <</Size 3 /Root 1 0 R /ID [<{0}> <{0}>]>>
startxref
106
%%EOF"""
_XMP = """<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/"
 xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:pdf="http://ns.adobe.com/pdf/1.3/"
 xmlns:xmp="http://ns.adobe.com/xap/1.0/">
<pdfaid:part>3</pdfaid:part><pdfaid:conformance>B</pdfaid:conformance>
<dc:title><rdf:Alt><rdf:li xml:lang="x-default">{title}</rdf:li></rdf:Alt></dc:title>
<pdf:Producer>{producer}</pdf:Producer>{dates}
</rdf:Description></rdf:RDF></x:xmpmeta>
<?xpacket end="w"?>"""


@dataclass(frozen=True)
class Attachment:
    """A file inside the PDF, and how it relates to the pages."""

    name: str
    media_type: str
    relationship: Literal["Data", "Alternative"]
    data: bytes

    @cached_property
    def deflated(self) -> bytes:
        """The data as a PDF holds it. A certificate and its record share it."""
        return deflated(self.data)


@dataclass(frozen=True, slots=True, kw_only=True)
class Properties:
    """What the file holds beside its pages."""

    created: dt.datetime | None = None
    entries: Mapping[str, str] | None = None  # for the document information dictionary
    attachments: Sequence[Attachment] = ()


def write_pdf(sheet: Paper, pages: Sequence[Page], properties: Properties) -> bytes:
    """Return the file. Nothing in it comes from the clock: the same input gives the same bytes."""
    names = (one_line(text, sheet.language) for text in (sheet.title, sheet.reference))
    title = printable(" – ".join(filter(None, names)))
    writer = _empty_file(f"{title} {properties.created}")
    writer.pdf_header = "%PDF-1.7"
    facts = {"Title": title, "Producer": _PRODUCER, **(properties.entries or {})}
    facts |= {"CreationDate": _date(properties.created)} if properties.created else {}
    writer.metadata = {f"/{name}": text for name, text in facts.items()}
    _add_pages(writer, sheet, list(sheet.dressed(pages)))
    intent = entries(Type="/OutputIntent", S="/GTS_PDFA1", OutputConditionIdentifier="sRGB")
    intent |= entries(DestOutputProfile=stream(deflated(_srgb_profile()), N=3))
    catalog = entries(
        Lang=languages(sheet.language)[0],
        Metadata=_metadata(title, properties.created),
        OutputIntents=generic.ArrayObject([intent]),
    )
    writer.root_object.update(catalog.clone(writer))  # each stream becomes an object
    _attach(writer, properties)
    writer.write(file := io.BytesIO())
    return file.getvalue()


def _empty_file(identity: str) -> PdfWriter:
    """Return a file whose identifier follows from `identity`. pypdf's own would be random."""
    digest = sha256(identity.encode()).hexdigest()[:32]
    return PdfWriter(clone_from=PdfReader(io.BytesIO(_EMPTY_FILE.format(digest).encode())))


def _add_pages(writer: PdfWriter, sheet: Paper, pages: Sequence[Page]) -> None:
    shapes = (shape for page in pages for _, strip in page for shape in strip.shapes)
    fonts = Subsets(shape for shape in shapes if isinstance(shape, Label))
    painter = Painter(fonts, sheet.size[1], sheet.left)
    contents = [stream(deflated(painter.paint(page))) for page in pages]
    images = entries(**{name: _image(pixels) for pixels, name in painter.images.items()})
    resources = shared(entries(Font=fonts.added_to(writer), XObject=images), writer)
    for content in contents:
        added = entries(Resources=resources, Contents=content).clone(writer)
        writer.add_blank_page(*sheet.size).update(added)


def _date(time: dt.datetime) -> str:
    offset = f"{time:%z}"
    return f"D:{time:%Y%m%d%H%M%S}" + (f"{offset[:3]}'{offset[3:5]}'" if offset else "")


def _image(pixels: Pixels) -> Any:
    return stream(
        pixels.deflated,
        Type="/XObject",
        Subtype="/Image",
        Width=pixels.columns,
        Height=pixels.rows,
        ColorSpace="/DeviceRGB",
        BitsPerComponent=8,
    )


def _metadata(title: str, created: dt.datetime | None) -> Any:
    time = created.isoformat(timespec="seconds") if created else ""
    dates = f"<xmp:CreateDate>{time}</xmp:CreateDate>" if time else ""
    packet = _XMP.format(title=escape(title), producer=_PRODUCER, dates=dates)
    return stream(packet.encode(), is_deflated=False, Type="/Metadata", Subtype="/XML")


@cache
def _srgb_profile() -> bytes:
    profile = bytes(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    start_of_2000 = bytes.fromhex("07d0 0001 0001 0000 0000 0000")
    return profile[:24] + start_of_2000 + profile[36:]  # in place of the time it was made


def _attach(writer: PdfWriter, properties: Properties) -> None:
    files, tree = generic.ArrayObject(), generic.ArrayObject()
    dated = {"ModDate": _date(properties.created)} if properties.created else {}
    for each in sorted(properties.attachments, key=lambda each: each.name):
        sized = entries(Size=len(each.data), **dated)
        data = stream(
            each.deflated, Type="/EmbeddedFile", Subtype=f"/{each.media_type}", Params=sized
        )
        file = entries(Type="/Filespec", F=each.name, UF=each.name, EF=entries(F=data))
        file |= entries(AFRelationship=f"/{each.relationship}")
        files.append(shared(file, writer))
        tree += [generic.TextStringObject(each.name), files[-1]]
    if files:
        names = entries(EmbeddedFiles=entries(Names=tree))
        writer.root_object.update(entries(AF=files, Names=names))
