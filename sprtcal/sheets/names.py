"""Matching names without regard to case, spacing, punctuation or the order of their words."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Generic, TypeVar

from sprtcal.text import Message, message

T = TypeVar("T")

_WORD = re.compile(r"[^\W_]+|%")
_CHINESE = re.compile("[\u4e00-\u9fff]+")
_LONGEST_NAME = 100


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    folded = unicodedata.normalize("NFKC", text).casefold()
    return tuple(_WORD.findall(folded)) or (folded.strip(),)


def name_key(text: str) -> str:
    """Return what is left of `text` without case, spacing and punctuation."""
    return "".join(_words(text))


def unspaced(text: str) -> str:
    """Return `text` without case and spacing. Unlike `name_key`, it tells Zn-1.1 from Zn-11."""
    return "".join(text.casefold().split())


class Names(Generic[T]):
    """Things that are looked up by any of their names."""

    def __init__(self, named: Iterable[tuple[str, T]]) -> None:
        self._by_key: dict[str | tuple[str, ...], T] = {}
        for name, thing in named:
            self._by_key[name_key(name)] = self._by_key[tuple(sorted(_words(name)))] = thing

    def find(self, text: str) -> T | None:
        """Return the thing named, also by a name in both languages such as "电阻 R"."""
        if len(text) > _LONGEST_NAME:
            return None
        found = self._exact(text)
        if found is None and (chinese := "".join(_CHINESE.findall(text))):
            found = self._exact(chinese)
            return found if found == self._exact(_CHINESE.sub(" ", text)) else None
        return found

    def _exact(self, text: str) -> T | None:
        found = self._by_key.get(name_key(text))
        return self._by_key.get(tuple(sorted(_words(text)))) if found is None else found


def own_word(text: str, words: Mapping[str, str]) -> str | None:
    """Return sprtcal's word for `text`, if that is one of a lab's own `words`."""
    return next((ours for own, ours in words.items() if name_key(own) == name_key(text)), None)


def nearest(text: str, names: Iterable[str], *, likeness: float = 0.0) -> str | None:
    """Return the name most like `text`, if its likeness, from 0 to 1, reaches `likeness`."""
    from difflib import get_close_matches

    by_key = {name_key(name)[:_LONGEST_NAME]: name for name in names}
    close = get_close_matches(name_key(text)[:_LONGEST_NAME], by_key, n=1, cutoff=likeness)
    return by_key[close[0]] if close else None


def suggestion(text: str, names: Iterable[str]) -> Message | str:
    """Return a sentence that offers the nearest of `names`, or nothing if none is near."""
    name = nearest(text, names, likeness=0.55)
    return message("cells.nearest", name=name) if name else ""
