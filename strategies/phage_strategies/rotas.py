"""Strategies that give one tactic a turn at a time: in order, at random, or by a policy."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle
from pathlib import Path
from typing import Literal

import numpy as np

from phage.plugin import (
    Array,
    Policy,
    Search,
    Strategy,
    Tactic,
    WrongViewError,
    hookimpl,
    option,
)

SHIPPED_POLICY = Path(__file__).with_name("policy.json")
_LEAST_WORK = 100_000
"""Of a turn, so that a budget ends even if no tactic counts any."""

Where = Literal["all", "shallow", "deep", "busy", "near"]


@dataclass(frozen=True)
class _Rota(Strategy):
    def _take_turns(self, search: Search, tactics: Iterator[Tactic], patience: int) -> None:
        """A limit on work or time is used up. Without one, so many idle turns end the search."""
        is_limited = search.seconds_left is not None or not math.isinf(search.work_left)
        idle = 0
        while len(search.state) and not search.stopped and (is_limited or idle < patience):
            size, before = len(search.best), search.work
            moves = search.propose(next(tactics), where=self._places(search))
            if moves and moves[0].gain >= 0:
                search.apply(moves[0])
            search.work = max(search.work, before + _LEAST_WORK)
            idle = 0 if len(search.best) < size else idle + 1
        search.restore_best()

    def _places(self, search: Search) -> Array | None:
        return None


@dataclass(frozen=True)
class _Listed(_Rota):
    tactics: tuple[str, ...] = option((), "The tactics and identities to use; else all.")
    where: Where = option(
        "all", "Where they look: by depth, fan-out, or nearness to the last gain."
    )
    share: float = option(0.25, "Of the places, that they then look at.", minimum=0)
    patience: int = option(3, "Without a budget, the rounds in a row that may fail.", minimum=1)

    def run(self, search: Search) -> None:
        if tactics := search.tactics(self.tactics):
            self._take_turns(search, self._order(search, tactics), self.patience * len(tactics))

    @abstractmethod
    def _order(self, search: Search, tactics: list[Tactic]) -> Iterator[Tactic]: ...

    def _places(self, search: Search) -> Array | None:
        if self.where == "all":
            return None
        places = search.places()
        keys = {
            "shallow": places["depth"],
            "deep": -places["depth"],
            "busy": -places["fanout"],
            "near": places["distance"],
        }[self.where]
        order = np.argsort(keys + search.rng.random(len(keys)) / 2)
        return order[: math.ceil(self.share * len(keys))]


@dataclass(frozen=True)
class Cycle(_Listed):
    """Give each tactic a turn, in a fixed order, again and again."""

    name = "cycle"

    def _order(self, search: Search, tactics: list[Tactic]) -> Iterator[Tactic]:
        return cycle(tactics)


@dataclass(frozen=True)
class Random(_Listed):
    """Give each turn to a tactic that is drawn at random."""

    name = "random"

    def _order(self, search: Search, tactics: list[Tactic]) -> Iterator[Tactic]:
        while True:
            yield tactics[search.rng.integers(len(tactics))]


@dataclass(frozen=True)
class Learned(_Rota):
    """Give each turn to the tactic from which a trained policy expects the most for its work."""

    name = "learned"
    file: str | None = option(
        None, "From `phage experiment train`; else the one that ships with phage.", is_file=True
    )
    tactics: tuple[str, ...] = option((), "The tactics and identities to use; else all.")
    temperature: float = option(0.3, "At 1, it draws in proportion to what it expects.", minimum=0)
    patience: int = option(40, "Without a budget, the turns in a row that may fail.", minimum=1)

    @cached_property
    def _policy(self) -> Policy:
        return Policy.read(self.file or SHIPPED_POLICY)

    def check_files(self) -> None:
        _ = self._policy

    def run(self, search: Search) -> None:
        if search.view not in self._policy.models:
            raise WrongViewError(f"cannot act on {search.view}: its policy was not trained there")
        if tactics := search.tactics(self.tactics):
            self._take_turns(search, self._order(search, tactics), self.patience)

    def _order(self, search: Search, tactics: list[Tactic]) -> Iterator[Tactic]:
        """A tactic that the policy never saw gets the first turn."""
        known = self._policy.models[search.view]
        yield from (tactic for tactic in tactics if tactic.name not in known)
        models = [known.get(tactic.name, known[Policy.ANY]) for tactic in tactics]
        while True:
            scores = [m.score(search.situation(t)) for m, t in zip(models, tactics, strict=True)]
            noise = self.temperature * search.rng.gumbel(size=len(tactics))
            yield tactics[np.argmax(scores + noise)]


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Cycle, Random, Learned]
