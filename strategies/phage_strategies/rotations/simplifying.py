"""Spending part of the error budget to leave fewer rotations, and fewer different ones."""

from __future__ import annotations

import math
from bisect import bisect
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import accumulate

from phage.plugin import Angle, Context, Counts
from phage_strategies.ands.gadgets import and_price
from phage_strategies.rotations.angles import fineness, reduced
from phage_strategies.rotations.estimator import Estimate, Estimator
from phage_strategies.rotations.history import History
from phage_strategies.rotations.joining import Criteria, joined_pairs, joined_runs
from phage_strategies.rotations.rounding import (
    Moves,
    angle_counts,
    dropped,
    equated,
    error_of,
    moved,
    on_grid,
)
from phage_strategies.rotations.shortening import shortened
from phage_strategies.rotations.words import FINEST_ERROR

_ROUNDS = 4
"""Of equating or joining, and then merging. Each may open the way for the next."""
_MOST_SPENT = 0.9
"""The share of the budget that may go before any rotation is approximated."""
_MANY = 16
"""So many rotations may pay for catalysts."""
_GRADIENT_WIRES = 32
"""With fewer ancillas, a gradient that is fine enough for any angle leaves no room to add."""
_WORK = 100_000
"""About how many rotations are planned, in all, to compare the ways of rounding."""

_MOST_SHORTENED = 5_000
"""With more rotations, each one's share is too small for short words to be worth the search."""
_MARGIN = 1e-9
"""For the rounding of a sum of errors."""

_Kind = Callable[[Mapping[Angle, int], float], Iterator[Moves]]


def simplified(history: History, budget: float, context: Context) -> History:
    """`budget` bounds the error of the whole history."""
    history = _tidied(history, budget)
    estimators = {
        form: Estimator(form.circuit, context)
        for form in dict.fromkeys(_forms(history, budget, context))
    }
    estimates = {
        form: estimator.estimate(budget - form.error) for form, estimator in estimators.items()
    }
    history = min(estimates, key=lambda form: estimates[form].cost)
    search = _Rounding(
        estimators[history],
        angle_counts(history),
        budget - history.error,
        context,
        estimates[history],
    )
    moves = search.best()
    if search.counts.total() <= _MOST_SHORTENED * context.effort and not context.stopped:
        short = shortened(history, (budget - history.error) * (1 - _MARGIN))
        short = short if short is history else short.merged()
        if short is not history and _cost(short, budget, context) < search.estimate.cost:
            return short
    return moved(history, moves).merged() if moves else history


def _cost(history: History, budget: float, context: Context) -> float:
    return Estimator(history.circuit, context).estimate(budget - history.error).cost


def _rotations(history: History) -> int:
    return Counts.of(history.circuit).rotations


def _tolerance(history: History, budget: float) -> float:
    """So small that moving every angle by it takes a small part of what is left."""
    return min((budget - history.error) / (4 * max(_rotations(history), 1)), 1e-3)


def _tidied(history: History, budget: float) -> History:
    """Equate angles and merge, for as long as that leaves fewer rotations."""
    for _ in range(_ROUNDS):
        counts = angle_counts(history)
        history = moved(history, equated(counts, _tolerance(history, budget))).merged()
        if _rotations(history) == counts.total():
            break
    return history


def _with_runs_joined(history: History, budget: float, price: int) -> History:
    for _ in range(_ROUNDS):
        criteria = Criteria(_tolerance(history, budget), price)
        joined = history.edited(joined_runs(history.circuit, criteria))
        if joined is history or joined.error > budget / 2:
            break
        joined = _tidied(joined.merged(), budget)
        if _rotations(joined) >= _rotations(history):
            break
        history = joined
    return history


def _forms(history: History, budget: float, context: Context) -> Iterator[History]:
    """Joining can spoil angles that were equal, so the circuit as it came stays in the race."""
    yield history
    if history.circuit.layout.ancillas:
        return  # a joined run may flip a wire a little, which no held AND allows
    price = and_price(context.identities)
    yield (history := _with_runs_joined(history, budget, price))
    criteria = Criteria(_tolerance(history, budget), price)
    for eager in () if context.stopped else (False, True):
        paired = history.edited(joined_pairs(history.circuit, criteria, eager))
        if paired is not history and paired.error <= budget / 2:
            yield _with_runs_joined(_tidied(paired, budget), budget, price)


@dataclass
class _Rounding:
    """Tries each kind of coarser rounding in turn, on top of the best so far."""

    estimator: Estimator
    counts: Counter[Angle]
    budget: float
    context: Context
    estimate: Estimate
    moves: Moves = field(default_factory=dict)
    work: int = 0

    def best(self) -> Moves:
        for kind in (_coarser_clusters, _drops):
            self._try_all(kind)
        start = self.moves
        has_room = self.context.ancillas is None or self.context.ancillas >= _GRADIENT_WIRES
        if has_room and (trials := self._try_all(_grids)):
            moves, estimate = min(trials, key=lambda trial: trial[1].cost)
            used = self.estimator.added_up(estimate.plan)
            self._try(
                start | {a: b for a, b in moves.items() if a in used or b.eighths is not None}
            )
        return self.moves

    def _try_all(self, kind: _Kind) -> list[tuple[Moves, Estimate]]:
        """Each set of moves that was tried, with its estimate."""
        start, now, trials = self.moves, Counter[Angle](), []
        for angle, count in self.counts.items():
            if (new := start.get(angle, angle)).eighths is None:
                now[new] += count
        for more in kind(now, self.budget - error_of(start, self.counts)):
            ends = {old: more.get(new := start.get(old, old), new) for old in self.counts}
            moves = {old: new for old, new in ends.items() if new != old}
            if estimate := self._try(moves):
                trials.append((moves, estimate))
        return trials

    def _try(self, moves: Moves) -> Estimate | None:
        spent = error_of(moves, self.counts)
        is_over = self.context.stopped or self.work > _WORK * self.context.effort
        if is_over or moves == self.moves or spent > _MOST_SPENT * self.budget:
            return None
        self.work += self.counts.total()
        estimate = self.estimator.estimate(self.budget - spent, moves)
        if estimate.cost < self.estimate.cost:
            self.moves, self.estimate = moves, estimate
        return estimate


def _coarser_clusters(counts: Mapping[Angle, int], budget: float) -> Iterator[Moves]:
    classes = len({reduced(angle).core for angle in counts})
    for share in (1, 3, 10, 30, 100):
        moves = equated(counts, share * budget / max(sum(counts.values()), 1))
        left = len({reduced(moves.get(angle, angle)).core for angle in counts})
        if left < 0.9 * classes:
            classes = left
            yield moves


def _drops(counts: Mapping[Angle, int], budget: float) -> Iterator[Moves]:
    """The smallest angles, up to each of several shares of the budget, the greatest first."""
    angles = sorted(counts, key=lambda angle: reduced(angle).size)
    errors = list(accumulate(reduced(angle).size / 2 * counts[angle] for angle in angles))
    for count in dict.fromkeys(bisect(errors, s * budget) for s in (0.88, 0.65, 0.4, 0.15, 0.03)):
        if count:
            yield dropped(angles[:count])


def _grids(counts: Mapping[Angle, int], budget: float) -> Iterator[Moves]:
    """Multiples of π/2^k: for the angles that are rare, and then for all."""
    rare = tuple(angle for angle, count in counts.items() if count < _MANY)
    for angles in dict.fromkeys([rare, tuple(counts)]):
        rotations = sum(counts[angle] for angle in angles)
        if rotations >= _MANY and budget > rotations * FINEST_ERROR:
            coarsest = math.ceil(math.log2(math.pi / 8 * rotations / (_MOST_SPENT * budget)))
            for k in (coarsest + 1, coarsest + 2, coarsest):
                yield on_grid((a for a in angles if (fineness(a) or math.inf) > k), max(k, 2))
