"""The circuits that no other beats in wires, T gates and depth at once.

Each objective runs with all the ancillas that it may have, and then with shares of those it took.
"""

from __future__ import annotations

import math
import multiprocessing
import pickle
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, NamedTuple

from phage.circuit import Circuit
from phage.errors import InputError, NoRoomError, PhageError, counted
from phage.events import Event, Observer
from phage.pipeline.context import Context, Pass
from phage.pipeline.objective import Objective
from phage.pipeline.options import Options
from phage.pipeline.result import AnyCircuit, Result, qubit_seconds
from phage.pipeline.routing.runtime import Runtime
from phage.support.limits import LimitError

Runner = Callable[[Options, threading.Event], Result[Any]]
"""One run on the circuit, which the event interrupts. With several jobs it must pickle."""

OBJECTIVES = ("t", "weighted(t_depth=100)", "depth")
"""The fewest T gates; few layers of them; and few layers of whole Toffolis."""
_SHARES = (3 / 4, 1 / 2, 1 / 4, 1 / 8)
_WORKER_INTERRUPT = threading.Event()


class Point(NamedTuple):
    wires: int
    t_count: int
    t_depth: int
    rotations: int
    """They count too, or a circuit of rotations alone would beat all others."""

    @classmethod
    def of(cls, result: Result[Any]) -> Point:
        return cls(result.wires, result.t_count, result.t_depth, result.rotations)

    def is_within(self, other: Point) -> bool:
        return all(own <= theirs for own, theirs in zip(self, other, strict=True))


@dataclass(frozen=True, repr=False)
class Frontier(Sequence[Result[AnyCircuit]], Generic[AnyCircuit]):
    """Proved results, from the fewest wires. It prints as a table, and `phage.draw` plots it."""

    results: Sequence[Result[AnyCircuit]]
    given: Result[AnyCircuit]
    """The run that left the input as it was."""

    def __len__(self) -> int:
        return len(self.results)

    def __getitem__(self, index: Any) -> Any:
        return self.results[index]

    def table(self, files: Sequence[str] = ()) -> str:
        rows = [["", "wires", "T-count", "T-depth", "rotations", "two-qubit", "qubit-seconds"]]
        for label, each in [("input", self.given), *enumerate(self.results, 1)]:
            counts = (f"{count:,}" for count in (*Point.of(each), each.two_qubit_gates))
            rows.append([str(label), *counts, qubit_seconds(each.spacetime)])
        columns = [column for column in zip(*rows, strict=True) if {*column} != {"rotations", "0"}]
        padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
        padded += [["file", "", *files]] * bool(files)
        return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))

    def __repr__(self) -> str:
        return self.table()


@dataclass(frozen=True)
class _Unchanged(Pass):
    name = "unchanged"

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        return circuit


def frontier(
    run: Runner,
    options: Options,
    objectives: Sequence[str | Objective] = OBJECTIVES,
    observers: Sequence[Observer] = (),
    interrupt: threading.Event | None = None,
) -> Frontier[Any]:
    """The time limit is shared among the runs. An interrupt keeps the results so far."""
    if not objectives:
        raise InputError("the frontier needs at least one objective")
    if options.verify is False:
        raise InputError("every circuit of a frontier is proved, so the check cannot be left out")
    most = len(objectives) * (len(_SHARES) + 3)
    seconds = options.time_limit and options.time_limit * min(options.jobs, most) / most
    trials = [replace(options, objective=each, jobs=1, time_limit=seconds) for each in objectives]
    for trial in trials:
        Runtime(trial).check_passes()
    runs = _Runs(run, most, observers, interrupt or threading.Event())
    as_given = replace(options, passes=_Unchanged(), ancillas=None, epsilon=None, objective="ccz")
    given = run(as_given, runs.interrupt)
    with runs.workers(options.jobs):
        widest = runs.completed(trials)
        narrower = [replace(t, ancillas=cap) for t, r in widest for cap in _caps(r.ancillas)]
        runs.expected = len(trials) + len(narrower)
        found = [result for _, result in (*widest, *runs.completed(narrower))]
    is_allowed = options.ancillas is None or given.ancillas <= options.ancillas
    is_allowed &= options.epsilon is None or not given.rotations
    return Frontier(runs.proved([given] * is_allowed + found), given)


def unbeaten(results: Sequence[Result[Any]]) -> list[Result[Any]]:
    """Of those that tie, the one with the fewest two-qubit gates stays."""
    kept: list[Result[Any]] = []
    for result in sorted(results, key=lambda each: (Point.of(each), each.two_qubit_gates)):
        if not any(Point.of(other).is_within(Point.of(result)) for other in kept):
            kept.append(result)
    return kept


def _caps(taken: int) -> list[int]:
    caps = {0, 1, *(math.ceil(share * taken) for share in _SHARES)}
    return sorted((cap for cap in caps if cap < taken), reverse=True)


class _Runs:
    def __init__(
        self, run: Runner, expected: int, observers: Sequence[Observer], interrupt: threading.Event
    ) -> None:
        self.expected, self.interrupt = expected, interrupt
        self._run, self._observers = run, observers
        self._start, self._done = time.monotonic(), 0
        self._pool: Executor | None = None
        self._refusal: PhageError | None = None

    def workers(self, jobs: int) -> ExitStack:
        """Processes, since most passes hold Python's lock."""
        stack = ExitStack()
        if jobs > 1:
            spawn = multiprocessing.get_context("spawn")
            self._pool = ProcessPoolExecutor(min(jobs, self.expected), spawn, _start_worker)
            stack.callback(self._pool.shutdown, cancel_futures=True)
        return stack

    def completed(self, trials: Sequence[Options]) -> list[tuple[Options, Result[Any]]]:
        """Those that were run, and whose cap was not too small."""
        found = []
        self._report()
        for trial, outcome in zip(trials, self._outcomes(trials), strict=True):
            if isinstance(outcome, InputError):
                self._refusal = outcome
            elif outcome is not None:
                found.append((trial, outcome))
            self._done += 1
            self._report()
        return found

    def proved(self, results: Sequence[Result[Any]]) -> list[Result[Any]]:
        """The unbeaten among those that are proved, with a word on the others."""
        if not results and self._refusal:
            raise self._refusal
        kept = unbeaten([result for result in results if result.verified == "proved"])
        notices = [notice for result in kept for notice in result.notices]
        if lost := sum(result.verified != "proved" for result in unbeaten(results)):
            notices.append(f"left out {counted(lost, 'result')} with no proof; --verify insists")
        for notice in dict.fromkeys(notices):
            self._tell(Event("notice", notice, time.monotonic() - self._start, 0))
        return kept

    def _outcomes(self, trials: Sequence[Options]) -> Iterator[Result[Any] | InputError | None]:
        if self._pool is None:
            yield from (_outcome(self._run, trial, self.interrupt) for trial in trials)
            return
        try:
            pickle.dumps((self._run, trials))
        except (pickle.PickleError, AttributeError, TypeError) as error:
            raise InputError(f"with several jobs, the options must pickle: {error}") from None
        futures = [self._pool.submit(partial(_outcome, self._run), trial) for trial in trials]
        try:
            for future in futures:
                yield None if self.interrupt.is_set() and future.cancel() else future.result()
        except BrokenExecutor:
            raise PhageError("a worker process died; try again with one job") from None

    def _report(self) -> None:
        seconds, share = time.monotonic() - self._start, self._done / self.expected
        left = seconds * (1 - share) / share if share else None
        text = f"{self._done} of {counted(self.expected, 'run')}"
        self._tell(Event("progress", text, seconds, 0, share, left))

    def _tell(self, event: Event) -> None:
        for observer in self._observers:
            observer(event)


def _start_worker() -> None:
    """Ctrl-C reaches the workers too, and ends their searches."""
    signal.signal(signal.SIGINT, lambda *_: _WORKER_INTERRUPT.set())


def _outcome(
    run: Runner, options: Options, interrupt: threading.Event = _WORKER_INTERRUPT
) -> Result[Any] | InputError | None:
    try:
        return None if interrupt.is_set() else run(options, interrupt)
    except (NoRoomError, LimitError) as error:  # a gate too can be too wide for a small cap
        return error
