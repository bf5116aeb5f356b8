"""A run's time by stage, and the events that it sends to its observers."""

from __future__ import annotations

import threading
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from numba.core import event

from phage.errors import blame
from phage.events import COMPILING, Event, Observer
from phage.search.turns import Meter

_REPORT_SECONDS = 0.2


class Clock:
    """Stages nest, and time counts for the innermost. Loading kernels is a stage of its own."""

    def __init__(
        self,
        observers: Sequence[Observer],
        time_limit: float | None = None,
        meter: Meter | None = None,
    ) -> None:
        self.seconds: defaultdict[str, float] = defaultdict(float, search=0.0)
        self.history: list[tuple[float, int]] = []
        """Each new lowest T-count, with the seconds of search before it."""
        self.work_history: list[tuple[int, int]] = []
        """The same, with the work."""
        self.meter = meter or Meter()
        self.notices: list[str] = []
        self._observers = observers
        self._passes: list[_Progress] = []
        self._time_limit, self._next_report = time_limit, 0.0
        self._stages = ["other"]
        self._told: set[str] = set()
        self._shown = ("", "")
        """The stage, and the pass whose progress was given, in the last event."""
        self._lock = threading.RLock()
        self._start = self._mark = time.perf_counter()

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        outer, is_new = self._stages[-1], name not in self._told
        self._tell_once("stage", name)
        self._enter(name)
        self._keep_current()
        try:
            yield
        finally:
            self._leave(name)
        if is_new and outer in self._told:
            self._tell("stage", outer)
        self._keep_current()

    @contextmanager
    def running(self, name: str) -> Iterator[None]:
        """A pass is a stage, and has its own progress."""
        self._passes.append(_Progress(name, time.perf_counter()))
        try:
            with self.stage(name):
                yield
        finally:
            self._passes.pop()
        self._keep_current()

    def advanced(self, done: float) -> None:
        if self._passes:
            self._passes[-1].done = done
        if done and (now := time.perf_counter()) >= self._next_report:
            self._next_report = now + _REPORT_SECONDS
            self._tell("progress", self._stages[-1])

    @contextmanager
    def watching_kernels(self) -> Iterator[None]:
        loading = _Listener(lambda: self._enter("kernels"), lambda: self._leave("kernels"))
        compiling = _Listener(lambda: self.notice(COMPILING), lambda: None)
        with (
            event.install_listener("numba:compiler_lock", loading),
            event.install_listener("numba:compile", compiling),
        ):
            yield

    def notice(self, text: str) -> None:
        if text not in self._told and text != COMPILING:
            self.notices.append(text)
        self._tell_once("notice", text)

    def reached(self, t_count: int) -> None:
        with self._lock:
            if not self.history or t_count < self.history[-1][1]:
                self._settle()
                self.history.append((self.seconds["search"], t_count))
                self.work_history.append((self.meter.work, t_count))
                self._tell("best", self._stages[-1])

    def totals(self) -> dict[str, float]:
        with self._lock:
            self._settle()
            return dict(self.seconds) | {"total": self._mark - self._start}

    def _enter(self, name: str) -> None:
        with self._lock:
            self._settle()
            self._stages.append(name)

    def _leave(self, name: str) -> None:
        with self._lock:
            self._settle()
            if name in self._stages:  # another thread may have been loading before the run began
                self._stages.remove(name)

    def _settle(self) -> None:
        now = time.perf_counter()
        self.seconds[self._stages[-1]] += now - self._mark
        self._mark = now

    def _keep_current(self) -> None:
        """A stage is announced once, but an observer must not go on showing one that is over."""
        stage = self._stages[-1]
        if stage in self._told and self._shown != (stage, self._outlook(time.perf_counter()).of):
            self._tell("progress", stage)

    def _tell_once(self, kind: Literal["stage", "notice"], text: str) -> None:
        if text not in self._told:
            self._told.add(text)
            self._tell(kind, text)

    def _tell(self, kind: Literal["stage", "best", "progress", "notice"], text: str) -> None:
        lowest, now = self.history[-1][1] if self.history else 0, time.perf_counter()
        told = Event(kind, text, now - self._start, lowest, *self._outlook(now))
        if kind != "notice":
            self._shown = text, told.done_of
        for observer in self._observers:
            with blame(f"the observer '{getattr(observer, '__name__', type(observer).__name__)}'"):
                observer(told)

    def _outlook(self, now: float) -> _Outlook:
        """The share done and the seconds left, by the limit or the outermost pass that knows."""
        if self._time_limit and self._passes and (gone := now - self._start) < self._time_limit:
            return _Outlook(gone / self._time_limit, self._time_limit - gone)
        if known := next((one for one in self._passes if 0 < one.done < 1), None):
            left = (now - known.start) * (1 - known.done) / known.done
            return _Outlook(known.done, left, known.name)
        return _Outlook()


class _Outlook(NamedTuple):
    done: float | None = None
    seconds_left: float | None = None
    of: str = ""


@dataclass
class _Progress:
    name: str
    start: float
    done: float = 0.0


class _Listener(event.Listener):  # type: ignore[misc]
    def __init__(self, start: Any, end: Any) -> None:
        self._start, self._end = start, end

    def on_start(self, _event: Any) -> None:
        self._start()

    def on_end(self, _event: Any) -> None:
        self._end()
