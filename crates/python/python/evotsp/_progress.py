"""The progress of a search, and the status line that displays it."""

import sys
import time
from typing import NamedTuple, Self

_REFRESH_SECONDS = 0.2


class Progress(NamedTuple):
    """The state of a search, as passed to the `callback` of `solve`."""

    length: float
    """The best length so far. It is infinite before the first tour."""
    evaluations: int
    cpu_seconds: float
    fraction: float
    """The fraction of the budget that has been used, from 0 to 1."""


class StatusLine:
    """A line on standard error that is rewritten in place, in a terminal or a notebook."""

    def __init__(self, is_enabled: bool) -> None:
        self._is_enabled = is_enabled
        self._text = ""
        self._written_text = ""
        self._next_write_time = 0.0

    def update(self, fraction: float, message: str) -> None:
        self._text = f"{fraction:4.0%} {message}"
        if time.monotonic() >= self._next_write_time:
            self._write_line()

    def _write_line(self) -> None:
        if self._is_enabled and self._text != self._written_text:
            line = self._text.ljust(len(self._written_text))
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
            self._written_text = self._text
            self._next_write_time = time.monotonic() + _REFRESH_SECONDS

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._write_line()
        if self._written_text:
            print(file=sys.stderr, flush=True)
