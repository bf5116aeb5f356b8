"""Showing a run's progress on standard error, and ending its search on Ctrl-C."""

from __future__ import annotations

import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from phage.events import Event, Observer

_QUIET_SECONDS = 1.0
"""A run that ends within this shows nothing, and does not load the library that draws the bar."""
_TERMINAL_SECONDS = 0.25
_LOG_SECONDS = 5.0


class _Status:
    """What the latest events say."""

    def __init__(self) -> None:
        self.latest, self._start = Event("stage", "read", 0, 0), time.monotonic()
        self._heard = self._start

    def observe(self, event: Event) -> None:
        if event.kind == "notice":
            print(event.text, file=sys.stderr)
        else:
            self.latest, self._heard = event, time.monotonic()

    def outlook(self) -> tuple[float, float] | None:
        """The share done and the seconds left, moved on by the time since they were heard.

        None if there is no estimate, or if the work has outlasted it.
        """
        event, since = self.latest, time.monotonic() - self._heard
        if event.done is None or event.seconds_left is None or since >= event.seconds_left:
            return None
        done = event.done + (1 - event.done) * since / event.seconds_left
        return done, event.seconds_left - since

    def __str__(self) -> str:
        event = self.latest
        line = f"{time.monotonic() - self._start:.0f} s: {event.text}"
        line += f", T-count {event.t_count:,}" * bool(event.t_count)
        if (outlook := self.outlook()) is None:
            return line
        share, left = f"{math.floor(100 * outlook[0])}% done", f"{math.ceil(outlook[1])} s left"
        if event.done_of:
            return f"{line}; {event.done_of} is {share}, with about {left}"
        return f"{line}, {share}, about {left}"


@contextmanager
def progress() -> Iterator[Observer]:
    """An observer that keeps a bar on a terminal, and elsewhere logs a line now and then."""
    status, ended = _Status(), threading.Event()
    show = _draw_bar if sys.stderr.isatty() else _log_lines
    ticker = threading.Thread(target=show, args=(status, ended.wait), daemon=True)
    ticker.start()
    try:
        yield status.observe
    finally:
        ended.set()
        ticker.join()


def _log_lines(status: _Status, ends_within: Callable[[float], bool]) -> None:
    while not ends_within(_LOG_SECONDS):
        print(status, file=sys.stderr)


def _draw_bar(status: _Status, ends_within: Callable[[float], bool]) -> None:
    """The bar pulses while the pass at work cannot tell how far it is."""
    if ends_within(_QUIET_SECONDS):
        return
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table

    def row() -> Table:
        grid, outlook = Table.grid(padding=(0, 1)), status.outlook()
        bar = ProgressBar(1.0, outlook[0] if outlook else 0.0, width=24, pulse=outlook is None)
        grid.add_row(bar, str(status))
        return grid

    console = Console(stderr=True)
    with Live(
        row(), console=console, auto_refresh=False, transient=True, redirect_stdout=False
    ) as live:
        while not ends_within(_TERMINAL_SECONDS):
            live.update(row(), refresh=True)


@contextmanager
def interruptible() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event, and the second aborts as usual."""
    interrupt = threading.Event()

    def handle(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        interrupt.set()
        print("finishing with the best circuit so far; Ctrl-C again to abort", file=sys.stderr)

    previous = signal.signal(signal.SIGINT, handle)
    try:
        yield interrupt
    finally:
        signal.signal(signal.SIGINT, previous)
