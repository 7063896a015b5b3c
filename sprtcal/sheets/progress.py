"""Telling whoever waits for a long file how far its reading has come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

Step = Literal["opening", "reading"]
Watcher = Callable[[Step, float], None]  # the share of the step that is done

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    """Tell `watcher` of the progress that this thread makes meanwhile."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def report(step: Step, done: int, total: int) -> None:
    """Say how far a step has come."""
    if watcher := _watcher.get():
        watcher(step, min(done / max(total, 1), 1.0))
