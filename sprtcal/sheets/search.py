"""Finding the cell, or the line of a settings file, in which something was typed."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from sprtcal.errors import InputError, Location
from sprtcal.sheets.cells import shown
from sprtcal.sheets.containers.encoding import find_encoding
from sprtcal.sheets.opening import read_sheets


def place_of(character: str, line: str, files: Mapping[str, bytes]) -> Location | None:
    """Return where `character` was typed in `files`: if possible, in a cell that `line` quotes."""
    found = [
        (place, text)
        for name, data in files.items()
        for place, text in _texts(name, data)
        if character in text
    ]
    quoted = (place for place, text in found if text in line or line.strip() in text)
    return next(quoted, None) or next((place for place, _ in found), None)


def _texts(name: str, data: bytes) -> Iterator[tuple[Location, str]]:
    with suppress(InputError, UnicodeDecodeError):  # such as a logo
        if ".toml" in name.lower():
            lines = data.decode(find_encoding(data)).splitlines()
            yield from ((Location(name, row=n), text) for n, text in enumerate(lines, start=1))
            return
        for sheet in read_sheets(data, name):
            for row in sheet.rows:
                texts = ((index, cell) for index, cell in row.filled() if isinstance(cell, str))
                yield from ((sheet.at(row.number, index), shown(cell)) for index, cell in texts)
