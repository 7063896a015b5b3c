"""Text whose language is chosen when it is shown. A plain `str` is the same in every language."""

from dataclasses import dataclass
from functools import cache
from typing import Protocol

from sprtcal.text import DocumentLanguage, Language, listed, message, say


class Worded(Protocol):
    """Anything that can be said in either language: a `Message`, a `Caution` or a `Phrase`."""

    def text(self, language: Language) -> str:
        """Return the words in `language`."""


Text = str | Worded


@dataclass(frozen=True, slots=True)
class Phrase:
    """The same thing in English and in Chinese. A blank one falls back on the other."""

    en: str
    zh: str

    def text(self, language: Language) -> str:
        """Return the words in `language`."""
        return (self.zh or self.en) if language == "zh" else (self.en or self.zh)

    def __bool__(self) -> bool:
        return bool(self.en or self.zh)


def worded(text: Text, language: Language) -> str:
    """Return `text` in one language."""
    return text if isinstance(text, str) else text.text(language)


def phrase(key: str, /, **values: Text | int | list[Text]) -> Phrase:
    """Return the catalogue's sentence `key`, whose values may themselves be in two languages."""
    if not values:
        return _plain_phrase(key)

    def in_language(language: Language) -> str:
        said = {name: _value(value, language) for name, value in values.items()}
        return message(key, **said).text(language)

    return Phrase(in_language("en"), in_language("zh"))


@cache
def _plain_phrase(key: str) -> Phrase:
    return Phrase(say(key, "en"), say(key, "zh"))


def _value(value: Text | int | list[Text], language: Language) -> str:
    if isinstance(value, list):
        return listed([worded(item, language) for item in value], language)
    return str(value) if isinstance(value, int) else worded(value, language)


def joined(*texts: Text, en: str = " ", zh: str = "") -> Phrase:
    """Join the texts that are not blank. By default they are sentences of one paragraph."""
    return Phrase(
        en.join(filter(None, (worded(text, "en") for text in texts))),
        zh.join(filter(None, (worded(text, "zh") for text in texts))),
    )


def languages(setting: DocumentLanguage) -> tuple[Language, ...]:
    """Return the languages of a document. Of two, Chinese leads, as is the custom."""
    return ("zh", "en") if setting == "both" else (setting,)


def versions(text: Text, setting: DocumentLanguage) -> tuple[str, ...]:
    """Return `text` in each language of a document, or just once where they say the same."""
    if isinstance(text, str):
        return (text,)
    if setting != "both":
        return (text.text(setting),)
    return tuple(dict.fromkeys(map(text.text, languages(setting))))


def one_line(text: Text, setting: DocumentLanguage) -> str:
    """Return `text` in each language of a document, side by side."""
    return " / ".join(versions(text, setting))
