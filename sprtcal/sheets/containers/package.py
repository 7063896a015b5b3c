"""A workbook as a zip of XML parts."""

import io
import re
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from sprtcal.sheets.containers.grid import Grid
from sprtcal.sheets.limits import MOST_UNPACKED_BYTES
from sprtcal.sheets.progress import report
from sprtcal.text import message

Attributes = dict[str, str]

_MOST_PARTS = 20_000
_DIRECTORY_ENTRY = b"PK\x01\x02"
_CHUNK_BYTES = 1 << 20
_LONGEST_TAG_BYTES = 8 * _CHUNK_BYTES


class Package:
    """An open zip whose size has been checked. Parts are named without regard to case."""

    def __init__(self, data: bytes, grid: Grid) -> None:
        if data.count(_DIRECTORY_ENTRY) > _MOST_PARTS:
            raise ValueError("too many parts")
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {i.filename.replace("\\", "/").lower(): i for i in self._zip.infolist()}
        self._grid, self._unpacked = grid, 0
        # zipfile never unpacks more than the declared size, so that a false one gains nothing.
        self._check_size(sum(info.file_size for info in self._zip.infolist()))

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def walk(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
        skip: re.Pattern[bytes] | None = None,
    ) -> None:
        """Stream an XML part through the handlers. A tag keeps its prefix: see `local_name`.

        To save time, they may be spared the elements that match `skip`.
        """
        info = self._parts[part.lower()]
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("a compression that no spreadsheet program uses")
        self._unpacked += info.file_size  # many sheets may name the same part
        self._check_size(self._unpacked)
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_entities
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.CharacterDataHandler = text
        with self._zip.open(info) as stream:
            parsed = 0
            while chunk := stream.read(_CHUNK_BYTES):
                chunk = skip.sub(b"", chunk) if skip else chunk
                parser.Parse(chunk, False)
                parsed += len(chunk)
                report("opening", stream.tell(), info.file_size)
                if parsed - parser.CurrentByteIndex > _LONGEST_TAG_BYTES:
                    raise ValueError("a tag without end")
        parser.Parse(b"", True)

    def _check_size(self, unpacked_bytes: int) -> None:
        if unpacked_bytes > MOST_UNPACKED_BYTES:
            limit = MOST_UNPACKED_BYTES // 1_000_000
            self._grid.refuse(message("sheets.unpacks_too_large", limit=limit))


def local_name(tag: str) -> str:
    """Return a tag or an attribute's name without its prefix."""
    return tag.rpartition(":")[2]


def _refuse_entities(*_: object) -> None:
    raise ValueError("a document type declaration")
