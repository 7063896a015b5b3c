"""The file itself, as PDF/A-3b (ISO 19005-3): pages, fonts, metadata, colour and attachments."""

import datetime as dt
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from typing import Any, Literal, cast

from PIL import ImageCms
from pypdf import PdfReader, PdfWriter, generic

from sprtcal._version import VERSION
from sprtcal.documents.layout.pdf.fonts import LOCK, printable
from sprtcal.documents.layout.pdf.pages import Page
from sprtcal.documents.layout.pdf.painter import Painter
from sprtcal.documents.layout.pdf.paper import Paper
from sprtcal.documents.layout.pdf.pictures import Pixels
from sprtcal.documents.layout.wording import languages, one_line

_PRODUCER = f"sprtcal {VERSION}"
_COMPRESSION = 4  # half the time of the default level, for a file a tenth larger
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


@dataclass(frozen=True, slots=True)
class Attachment:
    """A file inside the PDF, and how it relates to the pages."""

    name: str
    media_type: str
    relationship: Literal["Data", "Alternative"]
    data: bytes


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
    with LOCK:
        painter = Painter(sheet.size, sheet.left)
        for page in sheet.dressed(pages):
            painter.paint(page)
        painter.canvas.setTitle(f"{title} {properties.created}")  # makes the file's identifier
        drawn = PdfReader(io.BytesIO(painter.canvas.getpdfdata()))
    _compress(drawn)
    writer = PdfWriter(clone_from=drawn)
    images = {name: _image(pixels) for pixels, name in painter.images.items()}
    pictures = _entries(XObject=_entries(**images)).clone(writer)  # each stream becomes an object
    for written in writer.pages:
        cast(Any, written["/Resources"]).update(pictures)
    writer.pdf_header = "%PDF-1.7"
    entries = {"Title": title, "Producer": _PRODUCER, **(properties.entries or {})}
    entries |= {"CreationDate": _date(properties.created)} if properties.created else {}
    writer.metadata = {f"/{name}": text for name, text in entries.items()}
    intent = _entries(Type="/OutputIntent", S="/GTS_PDFA1", OutputConditionIdentifier="sRGB")
    intent |= _entries(DestOutputProfile=_stream(_srgb_profile(), N=3))
    catalog = _entries(
        Lang=languages(sheet.language)[0],
        Metadata=_metadata(title, properties.created),
        OutputIntents=generic.ArrayObject([intent]),
    )
    writer.root_object.update(catalog.clone(writer))
    _attach(writer, properties)
    writer.write(file := io.BytesIO())
    return file.getvalue()


def _date(time: dt.datetime) -> str:
    offset = f"{time:%z}"
    return f"D:{time:%Y%m%d%H%M%S}" + (f"{offset[:3]}'{offset[3:5]}'" if offset else "")


def _entries(**values: Any) -> generic.DictionaryObject:
    def typed(value: Any) -> Any:
        if type(value) is str:
            return (
                generic.NameObject(value)
                if value.startswith("/")
                else generic.TextStringObject(value)
            )
        return generic.NumberObject(value) if type(value) is int else value

    return generic.DictionaryObject(
        {generic.NameObject(f"/{key}"): typed(value) for key, value in values.items()}
    )


def _stream(data: bytes, *, compress: bool = True, **entries: object) -> generic.StreamObject:
    stream = generic.StreamObject()
    stream.update(_entries(**entries))
    stream.set_data(data)
    return stream.flate_encode(_COMPRESSION) if compress else stream


def _compress(drawn: PdfReader) -> None:
    """Compress the pages and the fonts. reportlab would also encode them as text, slowly."""
    pages: list[Any] = list(drawn.pages)
    for font in (held.get_object() for held in pages[0]["/Resources"]["/Font"].values()):
        font |= _entries(ToUnicode=_stream(_in_utf16(font["/ToUnicode"].get_data().decode())))
        glyphs = font["/FontDescriptor"]["/FontFile2"].get_data()
        font["/FontDescriptor"].update(_entries(FontFile2=_stream(glyphs, Length1=len(glyphs))))
    for page in pages:
        held = page.indirect_reference.get_object()  # `pages` holds copies
        held.update(_entries(Contents=_stream(page["/Contents"].get_data())))


def _in_utf16(character_map: str) -> bytes:
    """Mend reportlab's map for characters beyond U+FFFF, which rare Chinese names have."""

    def surrogates(code: re.Match[str]) -> str:
        return f"<{chr(int(code[1], 16)).encode('utf-16-be').hex()}>"

    return re.sub("<([0-9A-F]{5})>", surrogates, character_map).encode("ascii")


def _image(pixels: Pixels) -> Any:
    return _stream(
        pixels.deflated,
        compress=False,
        Type="/XObject",
        Subtype="/Image",
        Width=pixels.columns,
        Height=pixels.rows,
        ColorSpace="/DeviceRGB",
        BitsPerComponent=8,
        Filter="/FlateDecode",
    )


def _metadata(title: str, created: dt.datetime | None) -> Any:
    time = created.isoformat(timespec="seconds") if created else ""
    dates = f"<xmp:CreateDate>{time}</xmp:CreateDate>" if time else ""
    packet = _XMP.format(title=escape(title), producer=_PRODUCER, dates=dates)
    return _stream(packet.encode(), compress=False, Type="/Metadata", Subtype="/XML")


@cache
def _srgb_profile() -> bytes:
    profile = bytes(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    start_of_2000 = bytes.fromhex("07d0 0001 0001 0000 0000 0000")
    return profile[:24] + start_of_2000 + profile[36:]  # in place of the time it was made


def _attach(writer: PdfWriter, properties: Properties) -> None:
    files, tree = generic.ArrayObject(), generic.ArrayObject()
    dated = {"ModDate": _date(properties.created)} if properties.created else {}
    for each in sorted(properties.attachments, key=lambda each: each.name):
        sized = _entries(Size=len(each.data), **dated)
        stream = _stream(
            each.data, Type="/EmbeddedFile", Subtype=f"/{each.media_type}", Params=sized
        )
        file = _entries(Type="/Filespec", F=each.name, UF=each.name, EF=_entries(F=stream))
        file |= _entries(AFRelationship=f"/{each.relationship}")
        file.indirect_reference = None  # so that its clone is an object, which two can refer to
        files.append(file.clone(writer).indirect_reference)
        tree += [generic.TextStringObject(each.name), files[-1]]
    if files:
        names = _entries(EmbeddedFiles=_entries(Names=tree))
        writer.root_object.update(_entries(AF=files, Names=names))
