"""Running the strategy on each distinct block, once."""

from __future__ import annotations

import copy
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from phage.circuit import Circuit
from phage.circuit.rows import plain
from phage.errors import blame
from phage.pipeline.budget import Budget
from phage.pipeline.clock import Clock
from phage.pipeline.objective import Objective
from phage.polynomial import CubicForm, PhasePolynomial
from phage.search.search import Search
from phage.search.strategy import Strategy
from phage.synthesis.assemble import assemble
from phage.tactics.moves import FEWEST_REDUCIBLE
from phage.translate import Arrangement
from phage.translate.block import Block

if TYPE_CHECKING:
    from phage.pipeline.workshop import Workshop


def digest(polynomial: PhasePolynomial) -> str:
    content = polynomial.wires.to_bytes(8, "little") + polynomial.parities.astype("<u8").tobytes()
    return hashlib.sha256(content).hexdigest()[:32]


class _Searched(NamedTuple):
    arrangement: Arrangement
    block: Block
    size: int
    """The block's T-count before the search."""
    found: PhasePolynomial | CubicForm
    search: Search | None

    @property
    def cost(self) -> int:
        return self.found.cost if isinstance(self.found, CubicForm) else len(self.found)


@dataclass(frozen=True, eq=False)
class Plan:
    """Blocks that have been searched, and not yet turned into gates."""

    _blocks: list[_Searched]
    _postselect: bool
    _clock: Clock

    @property
    def cost(self) -> int:
        """The T-count or, if the objective keeps CCZs, that with 2 for each CCZ."""
        return sum(searched.cost for searched in self._blocks)

    @property
    def fused(self) -> int:
        """The T-count before the search."""
        return sum(searched.size for searched in self._blocks)

    @property
    def ancillas(self) -> int:
        return max(searched.block.ancillas for searched in self._blocks)

    @property
    def credit(self) -> dict[str, tuple[int, int]]:
        """The hits and the gain of each tactic, on the way to what was found."""
        totals: dict[str, tuple[int, int]] = {}
        for searched in self._blocks:
            for name, (hits, gain) in searched.search.credit.items() if searched.search else ():
                old_hits, old_gain = totals.get(name, (0, 0))
                totals[name] = old_hits + hits, old_gain + gain
        return totals

    def circuits(self) -> list[Circuit]:
        """The gates, in circuits that each have the blocks' wires and then their own ancillas."""
        circuits = []
        with self._clock.stage("synthesise"):
            for arrangement, block, _, found, _ in self._blocks:
                circuits.append(plain(arrangement.opening, block.wires))
                circuits.append(assemble(block, found, self._postselect))
                circuits.append(plain(arrangement.closing(), block.wires))
        return circuits


class Searcher:
    """The searches of one pass. Their seeds follow from their order, whatever other passes do."""

    def __init__(
        self,
        workshop: Workshop,
        strategy: Strategy,
        objective: Objective,
        seed: int,
        postselect: bool,
    ) -> None:
        self._workshop, self._strategy, self._seed = workshop, strategy, seed
        self._keeps_cczs, self._postselect = objective.keeps_cczs, postselect
        self._searches: dict[str, Search] = {}

    def plan(
        self, arrangements: Sequence[Arrangement], budget: Budget, outside: int | None
    ) -> Plan:
        """`outside` is the T-count of the rest of the circuit, for reports of progress."""
        clock = self._workshop.clock
        with clock.stage("translate"):
            blocks = [Block.of(arrangement.stretch) for arrangement in arrangements]
            sizes = [len(block.polynomial) for block in blocks]
        others, done = sum(sizes), []
        for arrangement, block, size, share in zip(
            arrangements, blocks, sizes, budget.split(sizes), strict=True
        ):
            others -= size
            with clock.stage("search"):
                found = self._found(block, share, None if outside is None else outside + others)
            done.append(_Searched(arrangement, block, size, *found))
            others += done[-1].cost
        return Plan(done, self._postselect, clock)

    def _found(
        self, block: Block, budget: Budget, outside: int | None
    ) -> tuple[PhasePolynomial | CubicForm, Search | None]:
        polynomial, form = block.polynomial, block.form if self._keeps_cczs else None
        if len(polynomial) < FEWEST_REDUCIBLE and budget.effort < 1:
            return form or polynomial, None
        if (start := digest(polynomial)) not in self._searches:
            self._searches[start] = self._shared(start, polynomial, form, budget, outside)
        search = self._searches[start]
        return search.best if form is None or search.form is None else search.form, search

    def _shared(
        self,
        start: str,
        polynomial: PhasePolynomial,
        form: CubicForm | None,
        budget: Budget,
        outside: int | None,
    ) -> Search:
        """Another pass may have made the very same search."""
        workshop, seed = self._workshop, (self._seed, len(self._searches))
        key = start, form and form.cost, id(self._strategy), seed, budget
        if key not in workshop.searches:
            setting = copy.copy(workshop.setting)
            setting.objective = "ccz" if self._keeps_cczs else "t"
            if outside is not None and form is None:
                setting.on_best = lambda t_count: workshop.clock.reached(outside + t_count)
            search = Search(
                polynomial,
                setting,
                seed=seed,
                deadline=budget.deadline,
                effort=budget.effort,
                form=form,
            )
            self._run(search, budget)
            workshop.searches[key] = search
            workshop.starts[start] = search
            if "library" in vars(setting):
                workshop.setting.library = setting.library
        return workshop.searches[key]

    def _run(self, search: Search, budget: Budget) -> None:
        size = len(search.polynomial)
        if not search.stopped:
            with blame(f"the strategy '{self._strategy.name}'"):
                self._strategy.run(search)
        self._workshop.charges.append(search.tallies)
        self._workshop.has_stopped(budget)
        is_wasted = self._keeps_cczs and self._workshop.objective.keeps_cczs
        if is_wasted and len(search.best) < size:
            notice = "the objective is ccz, so gains in T gadgets alone are not kept"
            self._workshop.clock.notice(notice)
