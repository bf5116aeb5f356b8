"""Strategies that are made of other strategies."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count

from phage.plugin import InputError, Search, Strategy, hookimpl, option


@dataclass(frozen=True)
class Fuse(Strategy):
    """No search: only the merging and fusion that every run begins with."""

    name = "fuse"
    searches = False

    def run(self, search: Search) -> None:
        """The polynomial arrives fused."""


@dataclass(frozen=True)
class _Combinator(Strategy):
    steps: tuple[Strategy, ...] = option((), "The strategies.")

    def __post_init__(self) -> None:
        if not self.steps:
            raise InputError(f"it needs at least one strategy, as in {self.name}(nests, todd)")

    def _in_turn(self, search: Search) -> None:
        """Under a time limit, each step gets an equal share of what is left."""
        for done, step in enumerate(self.steps):
            if not search.stopped:
                with search.limited(seconds=(search.seconds_left or 0) / (len(self.steps) - done)):
                    step.run(search)


@dataclass(frozen=True)
class Sequence(_Combinator):
    """Run strategies in turn, each from where the last one ended."""

    name = "sequence"

    def run(self, search: Search) -> None:
        self._in_turn(search)


@dataclass(frozen=True)
class Repeat(_Combinator):
    """Run a sequence again and again, until a round gains nothing."""

    name = "repeat"
    times: int | None = option(None, "The most rounds.", minimum=1)
    patience: int = option(1, "Stop after this many rounds in a row without gain.", minimum=1)

    def run(self, search: Search) -> None:
        idle = 0
        for _ in count() if self.times is None else range(self.times):
            before = search.cost
            with search.limited(seconds=(search.seconds_left or 0) / min(2, self.times or 2)):
                self._in_turn(search)
            idle = 0 if search.cost < before else idle + 1
            if idle == self.patience or search.stopped:
                break
        search.restore_best()


@dataclass(frozen=True)
class Best(_Combinator):
    """Run each strategy from the same start, in parallel, and keep the best result."""

    name = "best"

    def run(self, search: Search) -> None:
        search.branch([step.run for step in self.steps])
        search.restore_best()


@dataclass(frozen=True)
class Restarts(_Combinator):
    """Run a sequence several times from the same start, in parallel, and keep the best result."""

    name = "restarts"
    times: int | None = option(None, "How many; else 8, or all that fit a time limit.", minimum=1)

    def run(self, search: Search) -> None:
        search.branch([self._in_turn] * (self.times or 8))
        while self.times is None and search.seconds_left is not None and not search.stopped:
            search.branch([self._in_turn] * 8)
        search.restore_best()


@dataclass(frozen=True)
class WorkLimit(_Combinator):
    """Run a sequence until it has spent some work, so that strategies compare at equal work."""

    name = "budget"
    work: float = option(1e9, "In deterministic units of about a nanosecond.", minimum=0)

    def run(self, search: Search) -> None:
        with search.limited(work=self.work):
            self._in_turn(search)


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Fuse, Sequence, Repeat, Best, Restarts, WorkLimit]
