"""Giving up."""

from __future__ import annotations

import threading
import time
from dataclasses import dataclass, replace


class UndecidedError(Exception):
    """One method cannot settle the question. The message says why."""


class OutOfTimeError(UndecidedError):
    pass


@dataclass(frozen=True)
class Deadline:
    end: float = float("inf")
    interrupt: threading.Event | None = None

    def check(self) -> None:
        if self.interrupt is not None and self.interrupt.is_set():
            raise OutOfTimeError("the check was interrupted")
        if time.perf_counter() > self.end:
            raise OutOfTimeError("the time limit was reached")

    def within(self, seconds: float) -> Deadline:
        return replace(self, end=min(self.end, time.perf_counter() + seconds))

    def share(self, fraction: float) -> Deadline:
        """The deadline for a part of the time that is left."""
        now = time.perf_counter()
        return replace(self, end=now + (self.end - now) * fraction)
