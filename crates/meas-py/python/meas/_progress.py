"""Shows how far a long call has come."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

Callback: TypeAlias = Callable[[float], object]
Progress: TypeAlias = bool | Callback | None

_WIDTH = 30


class _Bar:
    """One line on standard error, which terminals and notebooks redraw after a carriage return."""

    def __init__(self) -> None:
        self.line = ""

    def __call__(self, fraction: float) -> None:
        line = f"\r[{'#' * int(fraction * _WIDTH):<{_WIDTH}}] {int(fraction * 100):3}%"
        if line != self.line:
            self.line = line
            print(line, end="", file=sys.stderr, flush=True)


@contextmanager
def reporting(progress: Progress) -> Iterator[Callback | None]:
    """Gives what is to be told the fractions between 0 and 1, and tells it those two."""
    if progress is None or progress is False:
        yield None
        return
    callback = _Bar() if progress is True else progress
    if not callable(callback):
        raise TypeError(f"progress: expected True or a function, found {type(progress).__name__}")
    try:
        callback(0.0)
        yield callback
        callback(1.0)
    finally:
        if progress is True:
            print(file=sys.stderr)
