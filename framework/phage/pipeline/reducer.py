"""Choosing, for one window, the best way to spend the ancillas that are allowed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from phage.circuit import Circuit, t_count
from phage.circuit.rows import is_gate, joined, plain
from phage.errors import blame
from phage.pipeline.budget import Budget
from phage.pipeline.clock import Clock
from phage.pipeline.searcher import Found, Searcher, cost
from phage.synthesis.assemble import assemble
from phage.tactics.moves import FEWEST_REDUCIBLE
from phage.translate import Arrangement, Translation
from phage.translate.block import Block
from phage.translate.gather import Gatherer
from phage.translate.pauli import arrange_groups, rotations_of
from phage.translate.rotations import Rotations

MAX_GATHERED = 20_000
"""The most T gates that are sorted into groups; the time for it is quadratic."""
_PATTERNS = [(1, 0), (MAX_GATHERED, 0), (2, 0), (2, 1), (4, 0), (4, 1), (4, 2), (4, 3)]
"""Strides and offsets for `Gatherer.groups`: all early, all late, and then mixtures."""
_ROUNDS = 3
_CLOSE_GAIN = 16
_FEW_ANCILLAS = 4
"""With a gain or ancillas this few, a result is compared with one that has no ancillas."""


def rungs(cap: int) -> list[int]:
    """The group sizes that are tried under a cap: 1, 2, 3, 4, 6, 8, 12 and so on.

    A larger cap tries all that a smaller one does.
    """
    sizes = {size << power for size in (1, 3) for power in range(cap.bit_length())}
    return sorted(size for size in sizes if size <= cap)


def circuit_cost(circuit: Circuit, objective: str) -> int:
    """In T gates, of which a CCZ is worth 7, or only 2 to those who keep it whole."""
    saving = 5 if objective == "ccz" else 0
    return t_count(circuit) - saving * int(is_gate(circuit.rows, "ccx", "ccz").sum())


@dataclass(frozen=True, eq=False)
class _Plan:
    """A searched window that has not been turned into gates yet."""

    stages: list[tuple[Arrangement, Block, Found]]

    @property
    def cost(self) -> int:
        return sum(cost(found) for _, _, found in self.stages)

    @property
    def ancillas(self) -> int:
        return max(block.ancillas for _, block, _ in self.stages)


class _Grouping(NamedTuple):
    rotations: Rotations
    gatherer: Gatherer
    merged: bool
    """Whether there are fewer rotations than the window had T gates."""
    seen: set[tuple[int, ...]]


@dataclass
class Reducer:
    searcher: Searcher
    clock: Clock
    translation: Translation
    objective: str
    postselect: bool
    outside: int = 0
    """The T-count of the rest of the circuit, for reports of progress."""
    fused_away: int = 0
    """T gates that the translation itself has saved, in all windows."""

    def reduce(self, window: Circuit, cap: int | None, budget: Budget) -> list[Circuit]:
        """Circuits, on the window's wires and then ancillas, that together replace it."""
        before = circuit_cost(window, self.objective)
        if (plan := self._whole(window, cap, budget)) is not None:
            if not plan.ancillas or plan.cost >= before or not self._is_close(plan, before):
                return self._realise(plan) if plan.cost < before else [window]
            unitary = self._unitary(window, budget.share(0.1, 1))
        elif self.objective == "ccz" or before > MAX_GATHERED:
            return [window]
        else:
            sizes = [] if self.postselect else rungs(cap or 0)
            unitary = self._unitary(window, budget.share(1, 1 / (1 + len(sizes))))
            plan = self._capped(window, sizes, budget)
        if plan is None or t_count(unitary) <= plan.cost:
            return [unitary]
        return self._realise(plan)

    def _is_close(self, plan: _Plan, before: int) -> bool:
        if not self.translation.merged or self.objective == "ccz" or before > MAX_GATHERED:
            return False
        return before - plan.cost <= _CLOSE_GAIN or plan.ancillas <= _FEW_ANCILLAS

    def _whole(self, window: Circuit, cap: int | None, budget: Budget) -> _Plan | None:
        """As one block, if that takes few enough ancillas."""
        with self.clock.stage("translate"), blame(f"the translation '{self.translation.name}'"):
            arrangement = self.translation.arrange(window)
        if cap is not None and arrangement.stretch.ancillas > cap:
            return None
        plan = self._search([arrangement], budget.share(1, 0.97))
        self.fused_away += t_count(window) - len(plan.stages[0][1].polynomial)
        return plan

    def _capped(self, window: Circuit, sizes: list[int], budget: Budget) -> _Plan | None:
        """The best of the plans whose groups have so many Hadamards, the fewest if they tie."""
        plans, left = [], 2 * len(sizes)
        for size in sizes:
            grouping = self._grouping(window, size)
            for pattern in _PATTERNS[:2]:
                plans.append(self._grouped(grouping, pattern, budget.share(0.03, 1 / left)))
                left -= 1
        return min(filter(None, plans), key=lambda plan: plan.cost, default=None)

    def _unitary(self, window: Circuit, budget: Budget) -> Circuit:
        """Search groups of commuting rotations, gathered in one way after another."""
        grouping, idle = self._grouping(window, 0), 0
        for pattern in _PATTERNS * _ROUNDS:
            plan = self._grouped(grouping, pattern, budget.share(0.05, 0.15))
            if plan is not None and plan.cost < t_count(window):
                rows = joined(circuit.rows for circuit in self._realise(plan))
                window, idle = plain(rows, window.wires), 0
                grouping = self._grouping(window, 0)
            elif (idle := idle + 1) == len(_PATTERNS):
                break
        return window

    def _grouping(self, window: Circuit, hadamards: int) -> _Grouping:
        with self.clock.stage("translate"):
            rotations = rotations_of(window)
            merged = len(rotations) < t_count(window)
            return _Grouping(rotations, Gatherer(rotations, hadamards), merged, set())

    def _grouped(
        self, grouping: _Grouping, pattern: tuple[int, int], budget: Budget
    ) -> _Plan | None:
        """None if there is no group worth a search that has not had one."""
        with self.clock.stage("translate"):
            groups = grouping.gatherer.groups(*pattern)
            new = {tuple(group) for group in groups if len(group) >= FEWEST_REDUCIBLE}
            new -= grouping.seen
            grouping.seen.update(new)
            if not grouping.merged and not any(map(grouping.gatherer.is_dependent, new)):
                return None
            arrangements = arrange_groups(grouping.rotations, groups or [[]])
        return self._search(arrangements, budget)

    def _search(self, arrangements: list[Arrangement], budget: Budget) -> _Plan:
        with self.clock.stage("translate"):
            blocks = [Block.of(arrangement.stretch) for arrangement in arrangements]
            sizes = [len(block.polynomial) for block in blocks]
        others, found = self.outside + sum(sizes), []
        for block, size, share in zip(blocks, sizes, budget.split(sizes), strict=True):
            others -= size
            with self.clock.stage("search"):
                found.append(self.searcher(block, share, self._reporter(others)))
            others += cost(found[-1])
        return _Plan(list(zip(arrangements, blocks, found, strict=True)))

    def _reporter(self, others: int) -> Callable[[int], None]:
        return lambda count: self.clock.reached(others + count) if self.objective == "t" else None

    def _realise(self, plan: _Plan) -> list[Circuit]:
        circuits = []
        with self.clock.stage("synthesise"):
            for arrangement, block, found in plan.stages:
                circuits.append(plain(arrangement.opening, block.wires))
                circuits.append(assemble(block, found, self.postselect))
                circuits.append(plain(arrangement.closing(), block.wires))
        return circuits
