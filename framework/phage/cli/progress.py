"""Showing a run's progress on standard error, and ending its search on Ctrl-C."""

from __future__ import annotations

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from phage.events import Event, Observer

_TERMINAL_SECONDS = 0.25
_LOG_SECONDS = 5.0


@contextmanager
def progress() -> Iterator[Observer]:
    """An observer that keeps a live line on a terminal, and elsewhere logs a line now and then."""
    start, done, latest = time.monotonic(), threading.Event(), [Event("stage", "read", 0, 0)]

    def observe(event: Event) -> None:
        if event.kind == "notice":
            print(event.text, file=sys.stderr)
        else:
            latest[0] = event

    def tick(show: Callable[[str], None], interval: float) -> None:
        while not done.wait(interval):
            count = f", T-count {latest[0].t_count:,}" if latest[0].t_count else ""
            show(f"{time.monotonic() - start:.0f} s: {latest[0].text}{count}")

    with _display() as display:
        ticker = threading.Thread(target=tick, args=display, daemon=True)
        ticker.start()
        try:
            yield observe
        finally:
            done.set()
            ticker.join()


@contextmanager
def _display() -> Iterator[tuple[Callable[[str], None], float]]:
    if sys.stderr.isatty():
        from rich.console import Console

        with Console(stderr=True).status("") as status:
            yield status.update, _TERMINAL_SECONDS
    else:
        yield (lambda line: print(line, file=sys.stderr)), _LOG_SECONDS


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
