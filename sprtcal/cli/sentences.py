"""Running text in the terminal, where a Chinese character takes two columns."""

import shutil
import sys

from sprtcal.cli import console

_WIDEST_LINE = 110


def screen_width() -> int | None:
    """Return the columns that a line may fill, or `None` for a file or a pipe."""
    return shutil.get_terminal_size().columns - 1 if sys.stdout.isatty() else None


def folded(text: str, width: int) -> list[str]:
    """Return `text` as lines of at most `width` columns."""
    from rich.cells import cell_len

    from sprtcal.documents.breaks import broken

    return [piece for line in text.split("\n") for piece in broken(line, width, cell_len)]


def show_sentence(text: object, bullet: str = "") -> None:
    """Print running text: wrapped on a screen, and whole in a file, where it can be searched."""
    words, width = console.worded(text), screen_width()
    lines = folded(words, min(width, _WIDEST_LINE) - len(bullet)) if width else [words]
    console.show(bullet + f"\n{' ' * len(bullet)}".join(lines))
