"""Where a line may break: at spaces, between Chinese characters, and inside a word if it must."""

import re
from collections.abc import Callable, Iterator

# GB/T 15834-2011, 5.1: no line begins with a closing mark, and none ends with an opening one.
_WIDE = "\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef\U00020000-\U0003ffff"
_OPENING = "（《〈【「『〔“‘"
_CLOSING = "，。、；：？！）》〉】」』〕”’…％,.;:?!)%"
_UNIT = r"(?: (?:[mµ]?[KAΩ]|MΩ|°C|kPa|[cm]m|%)(?![A-Za-z0-9(]))?"  # stays with its number
_WHOLE = r"\(ln W\)\S?|/ [mµ°]?[KAΩC]\b"  # a factor of an equation; the unit of a heading
_WORD = re.compile(
    rf"(?:{_WHOLE}|[{_OPENING}(]*(?:[{_WIDE}]|[^ {_WIDE}]+(?:(?<=\d){_UNIT})?))[{_CLOSING}]* *| +"
)

Measure = Callable[[str], float]


def longest_word(text: str, measure: Measure) -> float:
    """Return the least width at which no word of one line of text is broken."""
    return max((measure(word.rstrip()) for word in _WORD.findall(text)), default=0.0)


def broken(text: str, width: float, measure: Measure) -> Iterator[str]:
    """Yield one line of text in pieces that are no wider than `width`."""
    if measure(text) <= width:
        yield text
        return
    line, used = "", 0.0
    for word in _WORD.findall(text):
        for part in word if measure(word.rstrip()) > width else [word]:
            if line.strip() and used + measure(part.rstrip()) > width:
                yield line.rstrip()
                line, used = "", 0.0
            if line or part.strip():
                line, used = line + part, used + measure(part)
    if line:
        yield line.rstrip()
