"""The default choice among the passes.

    rewrite ─ rotations ─┬─ ands ───────────┬─ gadgets, for the loose T gates
                         ├─ layers ─ ands ──┘
                         ├─ gadgets for CCZs ─ ands
                         ├─ gadgets
                         └─ functions ─ gadgets

Small circuits take every route. A large one takes those that are cheap, and those that have a
chance against the best so far.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from phage.plugin import (
    FEWEST_REDUCIBLE,
    Attempt,
    Budget,
    Circuit,
    Context,
    Counts,
    Pass,
    hookimpl,
    option,
)
from phage_strategies.ands import Ands, EqualPhases, Layers
from phage_strategies.gadgets import Gadgets
from phage_strategies.merge import Merge
from phage_strategies.rewrite import Rewrite
from phage_strategies.rotations import Rotations


@dataclass(frozen=True)
class Routes(Pass):
    """The default: try the routes that may win, and keep the cheapest."""

    name = "auto"

    small: int = option(3000, "A circuit with more T gates than this is large.", minimum=0)
    few: int = option(
        60, "With at most so many ANDs, also search for CCZs across Hadamards.", minimum=0
    )
    reach: float = option(
        0.55, "The least share of the merged T gates that gadgets are taken to leave.", minimum=0
    )

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        starts = [_Path(circuit)]
        if (rewritten := starts[0].then(context, Rewrite())).circuit is not circuit:
            starts.insert(0, rewritten)
        budgets = context.budget.turns(len(starts))
        paths = [_Search(self, context, next(budgets)).best(start) for start in starts]
        for attempt in min(paths, key=lambda path: context.price(path.counts)).attempts:
            circuit = context.keep(attempt)
        return circuit


class _Path(NamedTuple):
    """Passes in turn, none of which has been kept yet."""

    circuit: Circuit
    attempts: tuple[Attempt, ...] = ()

    @property
    def counts(self) -> Counts:
        return self.attempts[-1].counts if self.attempts else Counts.of(self.circuit)

    def figure(self, name: str) -> float:
        return sum(attempt.figures.get(name, 0) for attempt in self.attempts)

    def then(self, context: Context, step: Pass, **changes: Any) -> _Path:
        attempt = context.attempt(step, self.circuit, **changes)
        is_same = attempt.circuit is self.circuit
        return self if is_same else _Path(attempt.circuit, (*self.attempts, attempt))


class _Search:
    def __init__(self, options: Routes, context: Context, budget: Budget) -> None:
        self._options, self._context, self._budget = options, context, budget
        self._paths: list[_Path] = []

    def best(self, given: _Path) -> _Path:
        """The words that stand for rotations have nothing to give, so only the input's T count."""
        counts = given.counts
        start = given.then(self._context, Rotations(), budget=self._budget.share(1, 0.3))
        self._paths = [start]
        if start is given or counts.cczs or counts.t_count >= max(1, start.counts.t_count / 4):
            self._with_ands(start)
            self._with_gadgets(start)
        if start is not given and self._context.epsilon is None:
            self._with_gadgets(given)
        return self._cheapest

    @property
    def _cheapest(self) -> _Path:
        """A path that the output's format cannot hold comes last."""
        paths = sorted(self._paths, key=lambda path: self._context.price(path.counts))
        return next((path for path in paths if self._context.fits(path.circuit)), paths[0])

    def _then(self, path: _Path, step: Pass, time: float, **changes: Any) -> _Path:
        """`time` is the share of the time left that the pass may take."""
        after = path.then(self._context, step, budget=self._budget.share(1, time), **changes)
        ancillas = after.counts.ancillas
        usual = max(Ands.ancillas, after.circuit.wires - ancillas, path.counts.ancillas)
        if after is not path and (self._context.ancillas is not None or ancillas <= usual):
            self._paths.append(after)
        return after

    def _with_ands(self, start: _Path) -> None:
        context, before = self._context, start.counts.t_count
        layered = self._then(start, Layers(), 0.2)
        ends = [self._then(layered, Ands(), 0.3)]
        is_settled = before > self._options.small and 2 * layered.counts.t_count < before
        if layered is not start and not is_settled:
            ends.append(self._then(start, Ands(), 0.1))
        best = min(ends, key=lambda path: context.price(path.counts))
        ands, fewest = best.figure("ANDs"), best.figure("fewest ANDs")
        is_worth = ands <= self._options.few or context.seconds_left is not None
        if ands > max(2, fewest) and is_worth and layered is start:
            fewer = self._then(start, Gadgets(), 0.2, objective="ccz", postselect=False)
            if 0 < fewer.counts.cczs < ands:
                self._then(fewer, Ands(deriving=0), 0.1)
        is_unitary = not (context.measurements or context.postselect)
        loose = best.counts.t_count - (7 if context.objective.keeps_cczs else 4) * ands
        if ands and (loose >= FEWEST_REDUCIBLE or is_unitary):
            self._gadgets(best, 0.3)

    def _with_gadgets(self, start: _Path) -> None:
        context = self._context
        if context.objective.keeps_cczs:
            if start.counts.t_count <= self._options.small or self._may_win(start):
                self._then(start, Gadgets(), 1, to_beat=self._to_beat)
            if not context.fits(self._cheapest.circuit):
                self._then(start, Gadgets(), 1, ancillas=0)
            return
        self._gadgets(start, 1 if self._cheapest is not start else 0.7)
        if not self._cheapest.figure("ANDs") or not (context.measurements or context.postselect):
            opened = start.then(context, EqualPhases())
            merged = [path.then(context, Merge()).counts.t_count for path in (opened, start)]
            if merged[0] < merged[1]:
                self._gadgets(opened, 1)

    def _gadgets(self, start: _Path, time: float) -> None:
        """Merge in any case, and search if that may win."""
        context = self._context
        merged = start if context.objective.keeps_cczs else self._then(start, Merge(), 1)
        if context.has_user_identities or self._may_win(merged):
            self._then(merged, Gadgets(merge=None), time, to_beat=self._to_beat)

    @property
    def _to_beat(self) -> float:
        return self._context.price(self._cheapest.counts)[0]

    def _may_win(self, path: _Path) -> bool:
        """Layers that are dense in Toffolis can lose almost any share of their T gates."""
        options, counts = self._options, path.counts
        if counts.t_count <= options.small / 10 or self._context.seconds_left is not None:
            return True
        dense = max(other.figure("Toffolis in layers") for other in self._paths)
        if 0 < dense <= options.small or (dense and not self._cheapest.figure("ANDs")):
            return True
        t_count, cczs = (int(options.reach * count) for count in (counts.t_count, counts.cczs))
        return self._context.price(replace(counts, t_count=t_count, cczs=cczs))[0] < self._to_beat


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [Routes]
