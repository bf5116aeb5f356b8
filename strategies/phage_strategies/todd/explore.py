"""The `explore` strategy: many descents, from fresh starts and onward from the lowest."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from phage.plugin import FEWEST_REDUCIBLE, Search, Strategy, option
from phage_strategies.todd.descent import Policy, descend

_WORK_A_PAIR = 3e4
_MOST_WORK = 2.5e9
"""For all descents: so much for each pair of gadgets, which TODD scans, up to a few seconds."""
_FIRST_WORK_A_GADGET = 5e5
_MOST_FIRST_WORK = 1e10
"""The first descent gains the most, so it has a budget of its own, whatever the effort."""
_WIDEST_ROUND = 16
"""The descents in a round. It does not follow `jobs`, so that the result does not either."""
_PATIENCE = 8
_MORE_PATIENCE = 40
"""Sideways moves in a row. They cost as much as gains, so few descents get many."""
_PROMISING = 4
"""A descent that ends within so many gadgets of the lowest goes on with more patience."""
_WORK_A_SECOND = 5e8


@dataclass(frozen=True)
class Explore(Strategy):
    """Descend by `todd` again and again, in parallel, and go on from the most promising ends."""

    name = "explore"

    starts: tuple[Strategy, ...] = option(
        (), "Strategies that make new starting points. Those that lead lowest are run most."
    )
    work: float | None = option(
        None,
        "In deterministic units of about a nanosecond. By default it follows the size, or the "
        "time limit.",
        minimum=0,
    )

    def run(self, search: Search) -> None:
        """The first descent is from the best polynomial, and fresh ones from the current one."""
        origin, spent = search.fork(), search.work
        search.restore_best()
        budget, least = self._budgets(search)
        with search.limited(work=max(budget, least)):
            descend(search, Policy(), self.name)
        rounds = _Rounds(self, origin, search, cost=search.work - spent)
        with search.limited(work=budget - rounds.cost):
            while not search.stopped and len(search.best) >= FEWEST_REDUCIBLE:
                rounds.play()
        search.restore_best()

    def _budgets(self, search: Search) -> tuple[float, float]:
        """For all descents, and at least for the first."""
        if self.work is not None:
            return self.work * search.effort, 0
        if search.seconds_left is not None:
            return math.inf, 0
        t_count = len(search.polynomial)
        budget = search.effort * min(_WORK_A_PAIR * t_count**2, _MOST_WORK)
        return budget, min(_FIRST_WORK_A_GADGET * t_count, _MOST_FIRST_WORK)


class _Rounds:
    """Each round is a batch of descents. `search` stands where the latest of the lowest ended."""

    def __init__(self, strategy: Explore, origin: Search, search: Search, cost: float) -> None:
        self.cost = max(cost, 1.0)
        """The mean work of a descent in the last round."""
        self._name, self._origin, self._search = strategy.name, origin, search
        self._sources: list[Strategy | Search] = [search, *(strategy.starts or [origin])]
        self._lowest = np.zeros(len(self._sources))
        """Where each source has led. One that has not been tried counts as the best."""

    def play(self) -> None:
        search, spent = self._search, self._search.work
        chosen = self._choose()
        runs = [partial(self._descent, self._sources[k], len(search.best)) for k in chosen]
        for source, fork in zip(chosen, search.branch(runs), strict=True):
            self._lowest[source] = min(self._lowest[source] or math.inf, len(fork.polynomial))
            if len(fork.polynomial) <= len(search.polynomial):
                search.adopt(fork)
        self.cost = max((search.work - spent) / len(runs), 1.0)

    def _choose(self) -> list[int]:
        """As many sources as leave room for some more rounds."""
        search = self._search
        left = min(search.work_left, (search.seconds_left or math.inf) * _WORK_A_SECOND)
        width = max(1, int(min(left / (4 * self.cost), _WIDEST_ROUND)))
        if len(untried := np.flatnonzero(self._lowest == 0)):
            return list(untried[:width])
        gaps = np.maximum(self._lowest - len(search.best), 0) / (2 + len(search.best) / 100)
        weights = 1 / (1 + gaps) ** 2
        weights[0] = weights[1:].sum() / 4
        return list(search.rng.choice(len(weights), width, p=weights / weights.sum()))

    def _descent(self, source: Strategy | Search, lowest: int, fork: Search) -> None:
        if isinstance(source, Search):
            fork.adopt(source)
        else:
            fork.adopt(self._origin)
            source.run(fork)
        if source is not self._search:
            descend(fork, Policy(shuffled=True, patience=_PATIENCE), self._name)
        if len(fork.polynomial) <= lowest + _PROMISING:
            descend(fork, Policy(shuffled=True, patience=_MORE_PATIENCE), self._name)
