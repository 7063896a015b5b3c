"""What all commands share: results go to standard output, messages to standard error."""

import json
import locale
import os
import re
import sys
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import click

from sprtcal.errors import Caution, SprtcalError
from sprtcal.text import Language, Message, message

ALL_WELL, FAULT_FOUND, BAD_INPUT = 0, 1, 2

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # a user's text must not steer the terminal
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
    if total < 2 or not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import Progress

    on_screen = sys.stdout.isatty()
    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=on_screen) as bar:
        task = bar.add_task(worded(message("console.files")), total=total)
        yield lambda: bar.advance(task)


def _summarise(statuses: dict[Path, int]) -> None:
    counts = Counter(statuses.values())
    well, faulty, bad = counts[ALL_WELL], counts[FAULT_FOUND], counts[BAD_INPUT]
    note(message("console.summary", total=len(statuses), well=well, faulty=faulty, bad=bad))
    for path, status in statuses.items():
        if status != ALL_WELL:
            key = "console.file_bad" if status == BAD_INPUT else "console.file_faulty"
            note(message(key, path=path))
