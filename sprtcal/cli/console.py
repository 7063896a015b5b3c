"""What all commands share: results go to standard output, messages to standard error."""

import json
import locale
import os
import re
import shutil
import sys
import time
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import click

from sprtcal.errors import Caution, SprtcalError
from sprtcal.text import Language, Message, message

ALL_WELL, FAULT_FOUND, BAD_INPUT = 0, 1, 2

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # a user's text must not steer the terminal
_SLOW_S = 0.5
_UNWRAPPED = 400  # columns, when the output is not a terminal


def language() -> Language:
    """Return the messages' language: `SPRTCAL_LANGUAGE`, or else the computer's own."""
    name = os.environ.get("SPRTCAL_LANGUAGE") or locale.setlocale(locale.LC_CTYPE)
    return "zh" if name.lower().startswith(("zh", "chinese")) else "en"


def worded(text: object) -> str:
    """Return a message, a warning, an error or a plain value as printable text."""
    if isinstance(text, Message | Caution | SprtcalError):
        text = text.text(language())
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", "" if text is None else str(text))


def show(text: object = "", *, bold: bool = False) -> None:
    """Print a line of the result."""
    click.secho(worded(text), bold=bold or None, file=sys.stdout)


def show_json(data: object) -> None:
    """Print JSON in plain ASCII, which survives any code page."""
    click.echo(json.dumps(data, indent=1, allow_nan=False), file=sys.stdout)


def note(text: object) -> None:
    """Tell the user something that is not part of the result."""
    click.echo(worded(text), file=sys.stderr)


def warn(warning: Caution | Message, about: str = "") -> None:
    """Show a warning, about one thermometer or file if that is named."""
    key = "console.warning_about" if about else "console.warning"
    click.secho(
        worded(message(key, about=about, text=worded(warning))), fg="yellow", file=sys.stderr
    )


def error(fault: SprtcalError) -> None:
    """Show an error, with no traceback."""
    for line in worded(fault).splitlines():
        click.secho(worded(message("console.error", text=line)), fg="red", file=sys.stderr)


def table(
    headings: Sequence[object],
    rows: Iterable[Sequence[object]],
    *,
    title: object = "",
    numeric: Collection[int] = (),
) -> None:
    """Print a table. The `numeric` columns are set to the right; no cell is ever cut short."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    if title:
        show(title, bold=True)
    grid = Table(
        box=box.SIMPLE_HEAD,
        show_header=bool(headings),
        show_edge=False,
        pad_edge=False,
        padding=(0, 1, 0, 0),
    )
    for index, heading in enumerate(headings):
        grid.add_column(
            Text(worded(heading)), justify="right" if index in numeric else "left", overflow="fold"
        )
    for row in rows:
        grid.add_row(*(Text(worded(cell)) for cell in row))
    console = Console(file=sys.stdout, width=None if sys.stdout.isatty() else _UNWRAPPED)
    with console.capture() as captured:
        console.print(grid)
    lines = [line.rstrip() for line in captured.get().splitlines()]
    click.echo("\n".join(lines) + "\n", file=sys.stdout)


def each_file(paths: Sequence[Path], action: Callable[[Path], int]) -> int:
    """Call `action` on each file; one bad file does not stop the rest. Return the worst status."""
    statuses: dict[Path, int] = {}
    with _progress(len(paths)) as advance:
        for path in paths:
            try:
                statuses[path] = action(path)
            except SprtcalError as fault:
                error(fault)
                statuses[path] = BAD_INPUT
            advance()
    if len(paths) > 1:
        _summarise(statuses)
    return max(statuses.values(), default=ALL_WELL)


@contextmanager
def _progress(total: int) -> Iterator[Callable[[], None]]:
    """On a screen, show a bar for several files, and one for a file that is slow to read."""
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import Progress

    from sprtcal.sheets.progress import watched_by

    bar = Progress(
        console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()
    )
    files = bar.add_task(worded(message("console.files")), total=total, visible=total > 1)
    rows, began = bar.add_task("", total=1, visible=False), time.monotonic()

    def show_share(step: str, share: float) -> None:
        if time.monotonic() - began > _SLOW_S:
            name = worded(message(f"logs.{step}"))
            bar.update(rows, description=name, completed=share, visible=True)
            bar.start()
        if total == 1 and (step, share) == ("reading", 1):
            bar.stop()  # before anything is printed, or a passphrase is asked for

    def advance() -> None:
        nonlocal began
        bar.advance(files)
        bar.update(rows, visible=False)
        began = time.monotonic()

    try:
        if total > 1:
            bar.start()
        with watched_by(show_share):
            yield advance
    finally:
        bar.stop()


def _summarise(statuses: dict[Path, int]) -> None:
    counts = Counter(statuses.values())
    well, faulty, bad = counts[ALL_WELL], counts[FAULT_FOUND], counts[BAD_INPUT]
    note(message("console.summary", total=len(statuses), well=well, faulty=faulty, bad=bad))
    for path, status in statuses.items():
        if status != ALL_WELL:
            key = "console.file_bad" if status == BAD_INPUT else "console.file_faulty"
            note(message(key, path=path))


_WIDEST_LINE = 110


def screen_width() -> int | None:
    """Return the columns that a line may fill, or `None` for a file or a pipe."""
    return shutil.get_terminal_size().columns - 1 if sys.stdout.isatty() else None


def folded(text: str, width: int) -> list[str]:
    """Return `text` as lines of at most `width` columns."""
    from rich.cells import cell_len

    from sprtcal.documents.layout.breaks import broken

    return [piece for line in text.split("\n") for piece in broken(line, width, cell_len)]


def show_sentence(text: object, bullet: str = "") -> None:
    """Print running text: wrapped on a screen, and whole in a file, where it can be searched."""
    words, width = worded(text), screen_width()
    lines = folded(words, min(width, _WIDEST_LINE) - len(bullet)) if width else [words]
    show(bullet + f"\n{' ' * len(bullet)}".join(lines))
