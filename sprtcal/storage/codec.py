"""Frozen records as JSON data, and back by their type annotations.

Dates are ISO 8601, bytes are Base64, and a number that is not finite is `null`. Reading ignores
keys that the record does not have, and gives a missing key the field's default.
"""

import base64
import dataclasses
import datetime as dt
import math
import reprlib
import types
import typing
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path, PurePath
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from sprtcal.errors import SprtcalError
from sprtcal.its90 import Deviation
from sprtcal.text import message

T = TypeVar("T")

# For a record's type: from its data, the values of required fields that the data may lack.
Fallbacks = Mapping[type, Callable[[Mapping[str, Any]], Mapping[str, Any]]]

_FROM_TEXT: dict[type, Callable[[str], object]] = {
    dt.datetime: dt.datetime.fromisoformat,
    dt.date: dt.date.fromisoformat,
    bytes: lambda text: base64.b64decode(text, validate=True),
    Path: Path,
}


class RecordError(SprtcalError, ValueError):
    """JSON data does not have the shape of the record that it should hold."""


class _Field(NamedTuple):
    name: str
    hint: Any
    required: bool
    key: str  # its name in JSON, where `from_` need not avoid Python's keyword


def to_data(value: object) -> Any:
    """Return `value` as dicts, lists, strings, numbers and `None`.

    A field marked `compare=False` or `metadata={"json": False}` is left out.
    """
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, np.generic):
        return to_data(value.item())
    if value is None or isinstance(value, (str, int)):
        return value
    kind: type = type(value)
    if fields := _fields(kind):
        return {field.key: to_data(getattr(value, field.name)) for field in fields}
    if isinstance(value, Mapping):
        return {str(key): to_data(item) for key, item in value.items()}
    if isinstance(value, tuple | list | frozenset):
        items = [to_data(item) for item in value]
        return sorted(items) if isinstance(value, frozenset) else items
    return _to_text(value)


def from_data(
    kind: type[T], data: object, fallbacks: Fallbacks | None = None, *, path: str = "$"
) -> T:
    """Return the value of type `kind` that `data` holds, or raise `RecordError` naming the key."""
    value: T = _Reader(fallbacks or {}).read(kind, data, path)
    return value


def _to_text(value: object) -> str:
    if isinstance(value, dt.date):
        return value.isoformat()
    if isinstance(value, bytes):
        return base64.b64encode(value).decode("ascii")
    if isinstance(value, PurePath):
        return value.as_posix()
    raise TypeError(f"{type(value).__name__} has no JSON form")


@cache
def _fields(kind: Any) -> tuple[_Field, ...]:
    """Return the stored fields of a record's type, and none for any other type."""
    if kind is Deviation:
        own = {"subrange": int, "coefficients": dict[str, float]}
        return tuple(_Field(name, hint, True, name) for name, hint in own.items())
    if dataclasses.is_dataclass(kind):
        required = {
            field.name: field.default is field.default_factory is dataclasses.MISSING
            for field in dataclasses.fields(kind)
            if field.init and field.compare and field.metadata.get("json", True)
        }
    elif hasattr(kind, "_field_defaults"):  # a NamedTuple
        required = {name: name not in kind._field_defaults for name in kind._fields}
    else:
        return ()
    hints = typing.get_type_hints(kind)
    return tuple(
        _Field(name, hints[name], needed, name.removesuffix("_"))
        for name, needed in required.items()
    )


@dataclasses.dataclass(frozen=True, slots=True)
class _Reader:
    """Reads data by a type annotation. `path` says where in the whole the data stands."""

    fallbacks: Fallbacks

    def read(self, hint: Any, data: Any, path: str) -> Any:
        origin, arguments = typing.get_origin(hint), typing.get_args(hint)
        if origin in (types.UnionType, typing.Union):
            return self._one_of(arguments, data, path)
        if origin is Literal:
            _require(data in arguments, data, path)
            return data
        if origin is None:
            return self._record(hint, data, path) if _fields(hint) else _scalar(hint, data, path)
        if issubclass(origin, Mapping):
            return self._mapping(arguments, data, path)
        return self._items(origin, arguments, data, path)

    def _record(self, kind: type, data: Any, path: str) -> object:
        _require(isinstance(data, dict), data, path)
        if kind in self.fallbacks:
            data = {**self.fallbacks[kind](data), **data}
        values = {}
        for field in _fields(kind):
            name, hint, required = field.key, field.hint, field.required
            if required and name not in data:
                raise RecordError(message("json.missing", path=f"{path}.{name}"))
            nullable = name in data and types.NoneType in typing.get_args(hint)
            if required or nullable or data.get(name) is not None:
                values[field.name] = self.read(hint, data[name], f"{path}.{name}")
        return kind(**values)

    def _one_of(self, hints: tuple[Any, ...], data: Any, path: str) -> Any:
        if data is None and types.NoneType in hints:
            return None
        *others, last = (hint for hint in hints if hint is not types.NoneType)
        for hint in others:
            try:
                return self.read(hint, data, path)
            except RecordError:
                continue
        return self.read(last, data, path)

    def _mapping(self, hints: tuple[Any, ...], data: Any, path: str) -> dict[Any, Any]:
        _require(isinstance(data, dict), data, path)
        key_type = int if hints[0] is int else str
        _require(key_type is str or all(key.isdecimal() for key in data), data, path)
        return {key_type(k): self.read(hints[1], item, f"{path}.{k}") for k, item in data.items()}

    def _items(self, origin: type, hints: tuple[Any, ...], data: Any, path: str) -> Any:
        _require(isinstance(data, list), data, path)
        if origin is not tuple or hints[-1] is ...:
            hints = hints[:1] * len(data)
        _require(len(hints) == len(data), data, path)
        items = (self.read(hints[i], item, f"{path}[{i}]") for i, item in enumerate(data))
        return origin(items) if origin in (list, frozenset) else tuple(items)


def _scalar(kind: type, data: Any, path: str) -> object:
    if kind in _FROM_TEXT:
        try:
            return _FROM_TEXT[kind](data)
        except (TypeError, ValueError):
            raise _unexpected(data, path) from None
    if kind is float:  # a whole number stays one, so that writing it again gives the same text
        _require(type(data) in (int, float) and abs(data) < 1e308, data, path)
    elif kind is str:  # JSON can spell half of a surrogate pair, which no file can hold
        _require(type(data) is str and data.encode(errors="replace").decode() == data, data, path)
    else:
        _require(kind in (Any, object) or type(data) is kind, data, path)
    return data


def _require(holds: bool, data: object, path: str) -> None:
    if not holds:
        raise _unexpected(data, path)


def _unexpected(data: object, path: str) -> RecordError:
    found = "null" if data is None else reprlib.repr(data)
    return RecordError(message("json.unexpected", path=path, found=found))
