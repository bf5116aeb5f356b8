"""Spending part of the error budget to leave fewer rotations, and fewer different ones."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping

from phage.plugin import Angle, Context, Counts
from phage_strategies.rotations.angles import fineness, reduced
from phage_strategies.rotations.joining import joined_pairs, joined_runs
from phage_strategies.rotations.plan import Plan
from phage_strategies.rotations.rounding import (
    Moves,
    census,
    dropped,
    equated,
    error_of,
    moved,
    on_grid,
)
from phage_strategies.rotations.survey import Survey
from phage_strategies.rotations.trail import Trail

_ROUNDS = 4
_MOST_SPENT = 0.9
"""The share of the budget that may go before any rotation is approximated."""
_WORK = 150_000
"""About how many rotations are planned, in all, to compare the ways of rounding."""


def simplified(trail: Trail, budget: float, context: Context) -> Trail:
    """`budget` bounds the error of the whole trail."""
    trail = _tidied(trail, budget)
    forms = {form.circuit.rows.tobytes(): form for form in _forms(trail, budget, context)}
    surveys = {form: Survey(form.circuit, context) for form in forms.values()}
    if len(surveys) > 1:
        trail = min(surveys, key=lambda form: surveys[form].estimate(budget - form.error).cost)
    survey = surveys[trail]
    if moves := _best_rounding(survey, budget - trail.error, context):
        trail = trail.patched(list(moved(survey.operations, moves))).merged()
    return trail


def _rotations(trail: Trail) -> int:
    return Counts.of(trail.circuit).rotations


def _tolerance(trail: Trail, budget: float) -> float:
    """So small that moving every angle by it takes a small part of what is left."""
    return min((budget - trail.error) / (4 * max(_rotations(trail), 1)), 1e-3)


def _tidied(trail: Trail, budget: float) -> Trail:
    """Equate angles and merge, for as long as that leaves fewer rotations."""
    for _ in range(_ROUNDS):
        operations, before = list(trail.circuit), _rotations(trail)
        moves = equated(census(operations), _tolerance(trail, budget))
        trail = trail.patched(list(moved(operations, moves))).merged()
        if _rotations(trail) == before:
            break
    return trail


def _with_runs_joined(trail: Trail, budget: float) -> Trail:
    for _ in range(_ROUNDS):
        joined = trail.patched(list(joined_runs(trail.circuit, _tolerance(trail, budget))))
        if joined is trail or joined.error > budget / 2:
            break
        joined = _tidied(joined.merged(), budget)
        if _rotations(joined) >= _rotations(trail):
            break
        trail = joined
    return trail


def _forms(trail: Trail, budget: float, context: Context) -> Iterator[Trail]:
    """Joining can spoil angles that were equal, so the circuit as it came stays in the race."""
    yield trail
    if trail.circuit.layout.ancillas:
        return  # a joined run may flip a wire a little, which no held AND allows
    yield (trail := _with_runs_joined(trail, budget))
    for eager in () if context.stopped else (False, True):
        paired = trail.patched(list(joined_pairs(trail.circuit, _tolerance(trail, budget), eager)))
        if paired is not trail and paired.error <= budget / 2:
            yield _with_runs_joined(_tidied(paired, budget), budget)


def _best_rounding(survey: Survey, budget: float, context: Context) -> Moves:
    """Try each kind of coarser rounding in turn, on top of the best so far."""
    counts = census(survey.operations)
    tries = int(_WORK * context.effort) // max(counts.total(), 1)
    best: Moves = {}
    estimate = survey.estimate(budget)
    for kind in (_coarser_clusters, _drops, _grids):
        start, now = best, Counter[Angle]()
        for angle, count in counts.items():
            if (new := start.get(angle, angle)).eighths is None:
                now[new] += count
        for more in kind(now, budget - error_of(start, counts), estimate.plan, survey):
            if tries <= 0 or context.stopped:
                return best
            moves = more | {old: more.get(new, new) for old, new in start.items()}
            moves = {old: new for old, new in moves.items() if old in counts and old != new}
            if (spent := error_of(moves, counts)) <= _MOST_SPENT * budget:
                tries, trial = tries - 1, survey.estimate(budget - spent, moves)
                if trial.cost < estimate.cost:
                    best, estimate = moves, trial
    return best


def _coarser_clusters(counts: Mapping[Angle, int], budget: float, *_: object) -> Iterator[Moves]:
    classes = len({reduced(angle).core for angle in counts})
    for share in (1, 3, 10, 30, 100):
        moves = equated(counts, share * budget / max(sum(counts.values()), 1))
        left = len({reduced(moves.get(angle, angle)).core for angle in counts})
        if left < 0.9 * classes:
            classes = left
            yield moves


def _drops(counts: Mapping[Angle, int], budget: float, *_: object) -> Iterator[Moves]:
    """The smallest angles, up to each of several shares of the budget."""
    spent, largest = 0.0, {}
    for angle in sorted(counts, key=lambda angle: reduced(angle).size):
        spent += reduced(angle).size / 2 * counts[angle]
        largest |= {
            s: reduced(angle).size for s in (0.03, 0.15, 0.4, 0.65, 0.88) if spent <= s * budget
        }
    return (dropped(counts, size) for size in sorted(set(largest.values())))


def _grids(
    counts: Mapping[Angle, int], budget: float, plan: Plan, survey: Survey
) -> Iterator[Moves]:
    """Multiples of π/2^k: for all angles, or only for those that gain little as they are."""
    rare = {angle for angle, count in counts.items() if count < 16}
    for angles in dict.fromkeys(map(frozenset, (rare, counts))):
        rotations = sum(counts[angle] for angle in angles)
        if rotations >= 16 and plan.room:
            coarsest = math.ceil(math.log2(math.pi / 8 * rotations / (_MOST_SPENT * budget)))
            for k in range(max(coarsest, 3), min(coarsest + 3, 48)):
                finer = (a for a in counts if a in angles and (fineness(a) or math.inf) > k)
                if moves := on_grid(finer, k):
                    yield _where_used(
                        moves, survey, budget - min(error_of(moves, counts), budget / 2)
                    )


def _where_used(moves: Moves, survey: Survey, budget: float) -> Moves:
    """Without those moves whose rotations would be approximated all the same."""
    sums = survey.estimate(budget, moves).plan.sums
    used = {
        angles[node]
        for angles, each in zip(survey.angles, sums, strict=True)
        for sum_ in each
        for node in sum_.nodes
    }
    return {old: new for old, new in moves.items() if old in used or new.eighths is not None}
