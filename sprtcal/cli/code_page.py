"""Output that Windows redirects to a file is in a code page, which may lack Ω or Chinese."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "sprtcal-spelt-out"
_SPELT_OUT = {
    "Ω": "ohm", "µ": "u", "Δ": "delta ", "−": "-", "≤": "<=", "≥": ">=", "√": "sqrt ",
    "∞": "inf", "²": "^2", "³": "^3", "⁴": "^4", "⁵": "^5", "⁶": "^6", "⁷": "^7",
}  # fmt: skip


def spell_out_what_is_lacking() -> None:
    """Make standard output and error print any character, as `ohm` or at worst as an escape."""
    codecs.register_error(_HANDLER, _replacement)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _replacement(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    if unicodedata.decomposition(character).startswith("<sub>"):
        character = unicodedata.normalize("NFKC", character)
    escaped = character.encode("ascii", "backslashreplace").decode("ascii")
    return _SPELT_OUT.get(character, escaped), error.start + 1
