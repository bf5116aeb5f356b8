"""Running the strategy on each distinct block, once."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np

from phage.circuit import Circuit, Layout
from phage.circuit.rows import plain
from phage.errors import InputError, blame
from phage.pipeline.accounts.clock import Clock
from phage.pipeline.blocks.assembly import Assembly
from phage.pipeline.budget import Budget
from phage.pipeline.objective import Objective
from phage.pipeline.state import RunState
from phage.polynomial import CubicForm, PhasePolynomial
from phage.search.base import WrongViewError
from phage.search.logic import LogicSearch
from phage.search.search import Search
from phage.search.strategy import Strategy
from phage.tactics.moves import FEWEST_REDUCIBLE
from phage.translate import Arrangement
from phage.views.parities import Block, lower
from phage.views.xag import Xag


def digest(polynomial: PhasePolynomial) -> str:
    content = polynomial.wires.to_bytes(8, "little") + polynomial.parities.astype("<u8").tobytes()
    return hashlib.sha256(content).hexdigest()[:32]


class _Start(NamedTuple):
    polynomial: PhasePolynomial
    form: CubicForm | None
    digest: str


class _Searched(NamedTuple):
    arrangement: Arrangement
    block: Block
    size: int
    """The block's T-count before the search."""
    found: PhasePolynomial | CubicForm
    search: Search | None
    t_per_cost: float
    """What a unit that the search gained is worth in T gates: 1, unless it counted CCZs."""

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
        """The hits of each tactic and the T gates that it saved, on the way to what was found."""
        totals: dict[str, tuple[int, int]] = {}
        for searched in self._blocks:
            for name, (hits, gain) in searched.search.credit.items() if searched.search else ():
                old_hits, old_gain = totals.get(name, (0, 0))
                totals[name] = old_hits + hits, old_gain + round(gain * searched.t_per_cost)
        return totals

    def circuit(self) -> Circuit:
        """The gates, on the blocks' wires and then the ancillas that they share."""
        wires = self._blocks[0].block.wires
        output, places = Assembly(Layout.plain(wires), self._postselect), np.arange(wires)
        with self._clock.stage("synthesise"):
            for arrangement, block, _, found, *_ in self._blocks:
                output.copy(plain(arrangement.opening, wires))
                output.place(lower(block, found, self._postselect), places)
                output.copy(plain(arrangement.closing(), wires))
        return output.build()


class Searcher:
    """The searches of one pass. Their seeds follow from their order, whatever other passes do."""

    def __init__(
        self,
        state: RunState,
        strategy: Strategy,
        objective: Objective,
        seed: int,
        postselect: bool,
    ) -> None:
        self._state, self._strategy, self._seed = state, strategy, seed
        self._keeps_cczs, self._postselect = objective.keeps_cczs, postselect
        self._keeps_depth = objective.keeps_depth
        self._searches: dict[str, Search] = {}

    def plan(
        self, arrangements: Sequence[Arrangement], budget: Budget, outside: int | None
    ) -> Plan:
        """`outside` is the T-count of the rest of the circuit, for reports of progress."""
        clock = self._state.clock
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

    def prepare(self, blocks: Sequence[tuple[Arrangement, Budget]], jobs: int) -> None:
        """A search is of use only if it is later asked for with the seed that was guessed here."""
        starts: dict[str, tuple[_Start, Budget]] = {}
        for arrangement, budget in blocks:
            start = self._start(Block.of(arrangement.stretch))
            if start.digest not in self._searches and len(start.polynomial) >= FEWEST_REDUCIBLE:
                starts.setdefault(start.digest, (start, budget))
        with self._state.clock.stage("search"), ThreadPoolExecutor(jobs) as pool:
            places = enumerate(starts.values(), len(self._searches))
            for future in [pool.submit(self._made, *job, place, None) for place, job in places]:
                future.result()

    def on_logic(
        self,
        network: Xag,
        strategy: Strategy,
        budget: Budget,
        seed: int,
        on_best: Callable[[int], None],
    ) -> LogicSearch:
        """Another pass may have made the same search."""
        state, seeds = self._state, (self._seed, seed)
        key = network.digest, repr(strategy), seeds, budget, self._keeps_depth
        if key not in state.searches:
            setting = state.setting_for("depth" if self._keeps_depth else "t")
            setting.on_best = on_best
            search = LogicSearch(
                network, setting, seed=seeds, deadline=budget.deadline, effort=budget.effort
            )
            with state.clock.stage("search"):
                self._run(strategy, cast(Search, search))
            state.searches[key] = state.used[id(search)] = cast(Search, search)
            state.share_library(setting)
            state.has_stopped(budget)
        return cast(LogicSearch, state.searches[key])

    def _run(self, strategy: Strategy, search: Search) -> None:
        try:
            with blame(f"the strategy '{strategy.name}'"):
                strategy.run(search)
        except WrongViewError as error:
            refusal = f"the strategy '{strategy.name}' {error}"
            if (other := self._state.stand_in(strategy)) is None:
                step = "gadgets" if search.view == "logic" else "logic"
                raise InputError(f"{refusal}; the pass '{step}' searches the other view") from None
            self._state.clock.notice(f"{refusal}; '{other.name}' searched there instead")
            other.run(search)

    def _start(self, block: Block) -> _Start:
        polynomial = block.polynomial
        return _Start(polynomial, block.form if self._keeps_cczs else None, digest(polynomial))

    def _found(
        self, block: Block, budget: Budget, outside: int | None
    ) -> tuple[PhasePolynomial | CubicForm, Search | None, float]:
        start, state = self._start(block), self._state
        if len(start.polynomial) < FEWEST_REDUCIBLE and budget.effort < 1:
            return start.form or start.polynomial, None, 1
        if (search := self._searches.get(start.digest)) is None:
            search = self._made(start, budget, len(self._searches), outside)
            self._searches[start.digest] = state.starts[start.digest] = search
            state.used[id(search)] = search
            state.has_stopped(budget)
        if start.form is None or search.form is None:
            return search.best, search, 1
        is_asked_for = all(guide.keeps_cczs for guide in state.objective.guides)
        if is_asked_for and len(search.best) < len(start.polynomial):
            state.clock.notice("the objective is ccz, so gains in T gadgets alone are not kept")
        old, new = start.form, search.form
        t_gates = 7 * (len(old.cczs) - len(new.cczs)) + len(old.rest) - len(new.rest)
        return new, search, t_gates / max(1, old.cost - new.cost)

    def _made(self, start: _Start, budget: Budget, place: int, outside: int | None) -> Search:
        """The search with the seed for that place in the order. Another pass may have made it."""
        state, seed, (polynomial, form, _) = self._state, (self._seed, place), start
        key = start.digest, form and form.cost, repr(self._strategy), seed, budget
        if key not in state.searches:
            setting = state.setting_for("ccz" if self._keeps_cczs else "t")
            if outside is not None and form is None:
                setting.on_best = lambda t_count: state.clock.reached(outside + t_count)
            search = Search(
                polynomial,
                setting,
                seed=seed,
                deadline=budget.deadline,
                effort=budget.effort,
                form=form,
            )
            if not search.stopped:
                self._run(self._strategy, search)
            state.searches[key] = search
            state.share_library(setting)
        return state.searches[key]
