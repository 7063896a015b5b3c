"""How large a run file may be."""

from sprtcal.errors import Location, input_error
from sprtcal.text import message

MOST_FILE_BYTES = 50_000_000
MOST_UNPACKED_BYTES = 500_000_000
MOST_ROWS = 1_000_000
MOST_COLUMNS = 200
MOST_THERMOMETERS = 1_000
MOST_CELL_CHARACTERS = 2_000


def check_thermometers(count: int, place: Location) -> None:
    """Stop reading the file if `count` thermometers are too many."""
    if count > MOST_THERMOMETERS:
        cause = message("runs.too_many_thermometers", limit=MOST_THERMOMETERS)
        raise input_error(place, cause)
