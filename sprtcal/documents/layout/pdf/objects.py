"""The objects of a PDF, from plain values."""

import zlib
from typing import Any

from pypdf import PdfWriter, generic

_COMPRESSION = 4  # half the time of the default level, for a file a tenth larger


def entries(**values: Any) -> generic.DictionaryObject:
    """Return a dictionary. A `str` that begins with a slash is a name, and any other is text."""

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


def deflated(data: bytes) -> bytes:
    """Return `data` compressed for `stream`."""
    return zlib.compress(data, _COMPRESSION)


def stream(data: bytes, *, is_deflated: bool = True, **values: object) -> generic.StreamObject:
    """Return a stream, with `values` in its dictionary."""
    made = generic.StreamObject()
    made.update(entries(**values) | (entries(Filter="/FlateDecode") if is_deflated else {}))
    made.set_data(data)
    return made


def shared(dictionary: generic.DictionaryObject, writer: PdfWriter) -> Any:
    """Add `dictionary` to the file as an object that several can refer to. Return the reference."""
    dictionary.indirect_reference = None  # with this attribute, its clone is an object
    return dictionary.clone(writer).indirect_reference
