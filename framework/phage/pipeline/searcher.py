"""Running the strategy on each distinct block, once."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Callable

from phage.errors import blame
from phage.pipeline.budget import Budget
from phage.polynomial import CubicForm, PhasePolynomial
from phage.search.search import Search
from phage.search.setting import Setting
from phage.search.strategy import Strategy
from phage.tactics.moves import FEWEST_REDUCIBLE, Tally
from phage.translate.block import Block

Found = PhasePolynomial | CubicForm


def cost(found: Found) -> int:
    return found.cost if isinstance(found, CubicForm) else len(found)


def digest(polynomial: PhasePolynomial) -> str:
    content = polynomial.wires.to_bytes(8, "little") + polynomial.parities.astype("<u8").tobytes()
    return hashlib.sha256(content).hexdigest()[:32]


class Searcher:
    def __init__(self, strategy: Strategy, setting: Setting, seed: int) -> None:
        self.searches: dict[str, Search] = {}
        """By the digest of the polynomial that each began with."""
        self.out_of_time = False
        self._strategy, self._setting, self._seed = strategy, setting, seed

    def __call__(self, block: Block, budget: Budget, on_best: Callable[[int], None]) -> Found:
        polynomial = block.polynomial
        form = block.form if self._setting.objective == "ccz" else None
        if len(polynomial) < FEWEST_REDUCIBLE and budget.effort < 1:
            return form or polynomial
        if (key := digest(polynomial)) not in self.searches:
            self.searches[key] = Search(
                polynomial,
                self._setting,
                seed=[self._seed, len(self.searches)],
                deadline=budget.deadline,
                effort=budget.effort,
                form=form,
            )
            self._setting.on_best = on_best
            self._run(self.searches[key])
        search = self.searches[key]
        return search.best if form is None or search.form is None else search.form

    @property
    def tallies(self) -> dict[str, Tally]:
        totals: defaultdict[str, Tally] = defaultdict(Tally)
        for search in self.searches.values():
            for name, tally in search.tallies.items():
                totals[name].add(tally)
        return dict(sorted(totals.items()))

    def _run(self, search: Search) -> None:
        if not search.stopped:
            with blame(f"the strategy '{self._strategy.name}'"):
                self._strategy.run(search)
        self.out_of_time |= search.seconds_left == 0
