"""Giving up."""

from __future__ import annotations

import threading
import time
from dataclasses import dataclass, field, replace

MEMORY_SHARE = 0.5
"""Of the machine's. A check that took it all would be killed, and the result lost with it."""
SECONDS_PER_LOOK = 1.0


class UndecidedError(Exception):
    """One method cannot settle the question. The message says why."""


class OutOfTimeError(UndecidedError):
    """Or out of memory."""


class _Memory:
    """It is looked at only now and then, and never in a short check."""

    def __init__(self) -> None:
        self._due = time.perf_counter() + SECONDS_PER_LOOK

    def check(self, now: float) -> None:
        if now < self._due:
            return
        import psutil

        if (
            held := psutil.Process().memory_info().rss
        ) > MEMORY_SHARE * psutil.virtual_memory().total:
            raise OutOfTimeError(f"the check came to take {held / 1e9:.1f} GB of memory")
        self._due = now + SECONDS_PER_LOOK


@dataclass(frozen=True)
class Deadline:
    end: float = float("inf")
    interrupt: threading.Event | None = None
    memory: _Memory = field(default_factory=_Memory, compare=False)

    def check(self) -> None:
        if self.interrupt is not None and self.interrupt.is_set():
            raise OutOfTimeError("the check was interrupted")
        if (now := time.perf_counter()) > self.end:
            raise OutOfTimeError("the time limit was reached")
        self.memory.check(now)

    def within(self, seconds: float) -> Deadline:
        return replace(self, end=min(self.end, time.perf_counter() + seconds))

    def share(self, fraction: float) -> Deadline:
        """The deadline for a part of the time that is left."""
        now = time.perf_counter()
        return replace(self, end=now + (self.end - now) * fraction)
