"""The encoding of a text file, from its bytes."""

import codecs
import re

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLED_BYTES = 4096
_SAMPLED_WORDS = 500
_NOT_ASCII = re.compile(r"([A-Za-z]?)([^\x00-\x7f]{1,100})(?=([a-z]?))")
# These names of fixed points in GB18030 are also valid UTF-8, for letters that no run file holds.
_MISTAKEN_FOR_UTF8 = "锌水".encode("gb18030").decode("utf-8")


def find_encoding(data: bytes) -> str:
    """Return the codec for `data`: UTF-8, UTF-16, GB18030 or Windows-1252."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLED_BYTES]
    if sample.count(0) > len(sample) / 5:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    if data.isascii():
        return "utf-8"
    if text := _decoded(data, "utf-8"):
        return "utf-8" if re.search(f"[^\x00-\x7f{_MISTAKEN_FOR_UTF8}]", text) else "gb18030"
    text = _decoded(data, "gb18030")
    return "gb18030" if text and (_is_chinese(text) or not _decoded(data, "cp1252")) else "cp1252"


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return ""


def _is_chinese(text: str) -> bool:
    """Tell Chinese from Western text, whose "°C" and "öß" decode as rare or mid-word characters."""
    balance = 0
    for _, match in zip(range(_SAMPLED_WORDS), _NOT_ASCII.finditer(text), strict=False):
        before, characters, after = match.groups()
        common = 0 if before and after else len(characters.encode("gb2312", "ignore")) // 2
        balance += 2 * common - len(characters)
    return balance > 0
