"""Showing a run's progress on standard error, and ending its search on Ctrl-C."""

from __future__ import annotations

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

    @property
    def seconds_left(self) -> float | None:
        left = self.latest.seconds_left
        return None if left is None else max(0.0, left - (time.monotonic() - self._heard))

    @property
    def done(self) -> float | None:
        """The last share that was heard, moved on by the time since."""
        done, left = self.latest.done, self.latest.seconds_left
        if done is None or not left:
            return done
        return 1 - (1 - done) * (self.seconds_left or 0) / left

    def __str__(self) -> str:
        event, left = self.latest, self.seconds_left
        parts = [f"{time.monotonic() - self._start:.0f} s: {event.text}"]
        parts += [f"T-count {event.t_count:,}"] * bool(event.t_count)
        parts += [] if self.done is None else [f"{self.done:.0%} done"]
        return ", ".join(parts + ([] if left is None else [f"about {left:.0f} s left"]))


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
        grid, done = Table.grid(padding=(0, 1)), status.done
        grid.add_row(ProgressBar(1.0, done or 0.0, width=24, pulse=done is None), str(status))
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
