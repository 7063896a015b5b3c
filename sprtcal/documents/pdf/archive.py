"""The file itself, as PDF/A-3b (ISO 19005-3): pages, fonts, metadata, colour and attachments."""

import datetime as dt
import re
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from typing import Any, Literal

from PIL import ImageCms
from reportlab.pdfbase import pdfdoc
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFDocument

from sprtcal._version import VERSION
from sprtcal.documents.content.wording import languages, one_line
from sprtcal.documents.pdf.fonts import LOCK, printable
from sprtcal.documents.pdf.pages import Page
from sprtcal.documents.pdf.painter import Painter
from sprtcal.documents.pdf.pictures import Pixels
from sprtcal.documents.pdf.sheets import Sheet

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


class _Stream(pdfdoc.PDFObject):  # type: ignore[misc]
    """A stream with the line end before `endstream` that PDF/A demands and reportlab omits."""

    __RefOnly__ = True

    def __init__(self, data: bytes, entries: Mapping[str, object]) -> None:
        self._data = data
        self._dictionary = PDFDictionary({**entries, "Length": len(data)})

    def format(self, document: PDFDocument) -> bytes:
        return b"%s\nstream\n%s\nendstream\n" % (self._dictionary.format(document), self._data)


def write_pdf(sheet: Sheet, pages: Sequence[Page], properties: Properties) -> bytes:
    """Return the file. Nothing in it comes from the clock: the same input gives the same bytes."""
    with LOCK:
        document = PDFDocument(compression=1, invariant=1, pdfVersion=(1, 7))
        painter = Painter(document, sheet.left, sheet.size[1])
        contents = [painter.paint(page).encode("ascii") for page in sheet.dressed(pages)]
        _embed_fonts(document)
    document.signature.update(b"".join(contents))  # becomes the file's identifier
    names = (one_line(text, sheet.language) for text in (sheet.title, sheet.reference))
    title = printable(" – ".join(filter(None, names)))
    catalog = {
        "Type": "/Catalog",
        "Pages": _page_tree(document, contents, sheet.size, painter.images),
        "Lang": _string(languages(sheet.language)[0]),
        "Metadata": _metadata(title, properties.created),
        "OutputIntents": PDFArray([_output_intent()]),
        **_attached(document, properties),
    }
    document.Catalog = PDFDictionary(catalog)
    document.info = _information(title, properties)
    document.Reference(document.Catalog)
    document.Reference(document.info)
    return bytes(document.format())


def _string(text: str) -> str:
    if text.isascii():
        return f"<{text.encode('ascii').hex()}>"
    return f"<feff{text.encode('utf-16-be').hex()}>"


def _date(time: dt.datetime) -> str:
    offset = f"{time:%z}"
    return _string(f"D:{time:%Y%m%d%H%M%S}" + (f"{offset[:3]}'{offset[3:5]}'" if offset else ""))


def _stream(data: bytes, *, compress: bool = True, **entries: object) -> _Stream:
    if compress:
        data, entries["Filter"] = zlib.compress(data, _COMPRESSION), "/FlateDecode"
    return _Stream(data, entries)


def _embed_fonts(document: PDFDocument) -> None:
    """Add the subsets that the pages use, in streams that PDF/A accepts."""
    for font in document.delayedFonts:
        font.addObjects(document)
    for name, held in list(document.idToObject.items()):
        if isinstance(held, pdfdoc.PDFStream):
            data = _in_utf16(held.content) if isinstance(held.content, str) else held.content
            document.idToObject[name] = _stream(data, **held.dictionary.dict)


def _in_utf16(character_map: str) -> bytes:
    """Mend reportlab's map for characters beyond U+FFFF, which rare Chinese names have."""

    def surrogates(code: re.Match[str]) -> str:
        return f"<{chr(int(code[1], 16)).encode('utf-16-be').hex()}>"

    return re.sub("<([0-9A-F]{5})>", surrogates, character_map).encode("ascii")


def _page_tree(
    document: PDFDocument,
    contents: Sequence[bytes],
    size: tuple[float, float],
    images: Mapping[Pixels, str],
) -> Any:
    tree = PDFDictionary({"Type": "/Pages", "Count": len(contents)})
    parent = document.Reference(tree)
    pictures = PDFDictionary({name: _image(pixels) for pixels, name in images.items()})
    fonts = pdfdoc.PDFObjectReference(pdfdoc.BasicFonts)
    shared = {
        "Type": "/Page",
        "Parent": parent,
        "MediaBox": PDFArray([0, 0, *size]),
        "Resources": document.Reference(PDFDictionary({"Font": fonts, "XObject": pictures})),
    }
    pages = (PDFDictionary({**shared, "Contents": _stream(content)}) for content in contents)
    tree["Kids"] = PDFArray([document.Reference(page) for page in pages])
    return parent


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


def _information(title: str, properties: Properties) -> Any:
    entries = {"Title": title, "Producer": _PRODUCER, **(properties.entries or {})}
    dated = {"CreationDate": _date(properties.created)} if properties.created else {}
    return PDFDictionary({name: _string(text) for name, text in entries.items()} | dated)


def _output_intent() -> Any:
    intent = {"Type": "/OutputIntent", "S": "/GTS_PDFA1", "OutputConditionIdentifier": "(sRGB)"}
    return PDFDictionary({**intent, "DestOutputProfile": _stream(_srgb_profile(), N=3)})


@cache
def _srgb_profile() -> bytes:
    profile = bytes(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    start_of_2000 = bytes.fromhex("07d0 0001 0001 0000 0000 0000")
    return profile[:24] + start_of_2000 + profile[36:]  # in place of the time it was made


def _attached(document: PDFDocument, properties: Properties) -> dict[str, Any]:
    files = {
        attachment.name: document.Reference(_file(attachment, properties.created))
        for attachment in properties.attachments
    }
    if not files:
        return {}
    tree = PDFArray([item for name in sorted(files) for item in (_string(name), files[name])])
    return {
        "AF": PDFArray(list(files.values())),
        "Names": PDFDictionary({"EmbeddedFiles": PDFDictionary({"Names": tree})}),
    }


def _file(attachment: Attachment, created: dt.datetime | None) -> Any:
    parameters = {"Size": len(attachment.data), **({"ModDate": _date(created)} if created else {})}
    stream = _stream(
        attachment.data,
        Type="/EmbeddedFile",
        Subtype="/" + attachment.media_type.replace("/", "#2F"),
        Params=PDFDictionary(parameters),
    )
    name = _string(attachment.name)
    return PDFDictionary(
        {
            "Type": "/Filespec",
            "F": name,
            "UF": name,
            "AFRelationship": f"/{attachment.relationship}",
            "EF": PDFDictionary({"F": stream, "UF": stream}),
        }
    )
