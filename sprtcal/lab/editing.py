"""`lab.toml` with some settings changed, and its comments and all else as they were."""

import codecs
import re
import uuid
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from sprtcal.errors import InputError, Location, input_error
from sprtcal.lab.settings import with_forward_slashes
from sprtcal.lab.toml_file import decoded, flattened, parsed
from sprtcal.sheets.containers.encoding import find_encoding
from sprtcal.text import message

KeyPath = tuple[str, ...]  # the tables, then the key; each may hold a dot, as "20.3K" does

_STRING_OR_COMMENT = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\])*"|'[^']*'|#([^\n]*)''', re.DOTALL
)


def with_settings(data: bytes, name: str, changes: Mapping[KeyPath, Any]) -> bytes:
    """Return the file with each setting set or, where its value is None, removed."""
    from tomlkit.exceptions import TOMLKitError

    text = with_forward_slashes(decoded(data, name)).replace("\r\n", "\n").rstrip("\n") + "\n"
    wanted = _values(text, name) | {".".join(path): value for path, value in changes.items()}
    with suppress(TOMLKitError, ValueError, InputError):
        for path, value in changes.items():
            text = _changed(text if value is None else _with_place(text, name, path), path, value)
        if _values(text, name) == {key: v for key, v in wanted.items() if v is not None}:
            return encoded(text, data)
    raise input_error(Location(name), message("settings.cannot_place"))


def encoded(text: str, original: bytes) -> bytes:
    """Return `text` in UTF-8, with the line ends of `original`.

    It gets a byte order mark if the file was not plain UTF-8, or would be misread without one.
    """
    if b"\r\n" in original.replace(b"\0", b""):
        text = text.replace("\n", "\r\n")
    data = text.encode()
    is_plain = find_encoding(original) == find_encoding(data) == "utf-8"
    return data if is_plain else codecs.BOM_UTF8 + data


def _values(text: str, name: str) -> dict[str, Any]:
    return dict(flattened(parsed(text, name)))


def _with_place(text: str, name: str, path: KeyPath) -> str:
    """Put a new setting under the comment that gives an example of it, if there is one."""
    before = _values(text, name)
    word = re.escape(path[-1])
    for example in re.finditer(rf'^# ?("?{word}"?) = .*\n', text, re.MULTILINE):
        trial = f"{text[: example.end()]}{example[1]} = 0\n{text[example.end() :]}"
        with suppress(InputError):
            if _values(trial, name) == before | {".".join(path): 0}:
                return trial
    return text


def _changed(text: str, path: KeyPath, value: Any) -> str:
    import tomlkit
    from tomlkit.items import InlineTable

    document = tomlkit.parse(text)
    table: Any = document
    *tables, key = _as_written(document, path)
    for depth, name in enumerate(tables):
        if name not in table:
            if value is None:
                return text
            is_by_point = depth and tables[0] == "control"
            table[name] = tomlkit.inline_table() if is_by_point else tomlkit.table()
        table = table[name]
    if value is not None:
        table[key] = _array(value, table.get(key)) if isinstance(value, list) else value
    elif key in table and isinstance(table, InlineTable):
        del table[key]
    elif key in table:  # `del` would take the comment beside it too
        table[key] = mark = uuid.uuid4().hex
        return re.sub(rf'(?m)^.*"{mark}"[ \t]*\n?', "", document.as_string())
    return document.as_string()


def _as_written(document: Any, path: KeyPath) -> KeyPath:
    """A key with a dot in it may have been typed without its quotes, which makes a table."""
    table, split = document, (*path[:-1], *path[-1].split("."))
    for name in split:
        if not isinstance(table, dict) or name not in table:
            return path
        table = table[name]
    return split


def _array(texts: list[str], old: Any) -> Any:
    """Return a list with a line for each text, after the comments that stood in the old one."""
    import tomlkit
    from tomlkit.items import Array

    new = tomlkit.array()
    comments = _STRING_OR_COMMENT.findall(old.as_string()) if isinstance(old, Array) else []
    for comment in filter(str.strip, comments):
        new.add_line(comment=comment.strip())
    for text in texts:
        new.add_line(text)
    if texts or any(comments):
        new.add_line(indent="")
    return new
