"""The default choice among the passes.

    rewrite ─ simplify ─┬─ ands ───────────────────┬─ gadgets ─┬─ phasing ─ approximate
                        ├─ layers ─ ands ──────────┤           │
                        ├─ gadgets (ccz) ─ ands    │           │
                        ├─ functions ──────────────┤           │
                        ├──────────────────────────┘           │
                        └──────────────────────────────────────┘

A pass that has nothing to do gives its circuit back at once. Small circuits take every route. A
large one takes those that are cheap, and those that have a chance against the best so far. On a
very long one `reuse` stands in for `ands`, unless samples show that more can be had.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from phage.plugin import (
    FEWEST_REDUCIBLE,
    ROTATION_PRICE,
    Attempt,
    Budget,
    Circuit,
    Context,
    Counts,
    Pass,
    hookimpl,
    option,
    rows,
)
from phage_strategies.ands import Ands, EqualPhases, Layers, Reuse
from phage_strategies.gadgets import Gadgets
from phage_strategies.merge import Merge
from phage_strategies.rewrite import Rewrite
from phage_strategies.rotations import Approximate, Phasing, Simplify

_SAMPLES, _SAMPLED_CCZS, _SAMPLED_EFFORT = 4, 400, 0.02


@dataclass(frozen=True)
class Routes(Pass):
    """The default: try the routes that may win, and keep the cheapest."""

    name = "auto"

    small: int = option(300, "With at most so many T gates, take every route.", minimum=0)
    large: int = option(3000, "With more T gates, skip routes that are unlikely to win.", minimum=0)
    long: int = option(
        50_000, "With more CCZs, run ands only if it beats reuse on samples.", minimum=0
    )
    longest: int = option(
        500_000, "With more CCZs, run ands only under a time limit, and merge rarely.", minimum=0
    )
    margin: float = option(0.02, "The share by which a pass must beat reuse there.", minimum=0)
    lead: float = option(
        0.6, "If layers bring the price of ands down to this share, derive only after them."
    )
    few: int = option(
        60, "With at most so many ANDs, also search for CCZs across Hadamards.", minimum=0
    )
    reach: float = option(
        0.55, "The least share of the merged T gates that gadgets are taken to leave.", minimum=0
    )
    minor: float = option(
        0.05, "With an ε, only merge T gates that cost less than this share of the rotations."
    )
    regroupings: int = option(
        2, "Without measurements, further runs of gadgets, from random groupings.", minimum=0
    )
    cuts: int = option(16, "The random groupings in each round of those runs.", minimum=1)

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        starts = [given := _Path(circuit, Counts.of(circuit))]
        if (rewritten := given.then(context, Rewrite())) is not given:
            starts.insert(0, rewritten)
        budgets = context.budget.turns(len(starts))
        paths = [path for start in starts for path in self._paths(start, context, next(budgets))]
        for attempt in _cheapest(paths, context).attempts:
            circuit = context.keep(attempt)
        return circuit

    def _paths(self, start: _Path, context: Context, budget: Budget) -> list[_Path]:
        """Work on the T gates can scatter the rotations, so these are also taken by themselves."""
        if not (counts := start.counts).rotations:
            return [_Search(self, context, budget).best(start)]
        merged = start.then(context, Merge(), objective="ccz")  # which leaves Toffolis whole
        if context.epsilon is not None:
            start = merged = merged.then(context, Simplify())
        share = counts.t_count / (ROTATION_PRICE * counts.rotations)
        is_minor = context.epsilon is not None and not counts.cczs and share < self.minor
        paths = [merged] if is_minor else [_Search(self, context, budget.share(1, 0.8)).best(start)]
        if share < 1 and paths[0] is not merged:
            paths.append(merged)
        paths = [path.then(context, Phasing()) for path in paths]
        if context.epsilon is None:
            return paths
        return [_cheapest(paths, context).then(context, Approximate())]


class _Path(NamedTuple):
    """Passes in turn, none of which has been kept yet."""

    circuit: Circuit
    counts: Counts
    attempts: tuple[Attempt, ...] = ()

    def figure(self, name: str) -> float:
        return sum(attempt.figures.get(name, 0) for attempt in self.attempts)

    def then(self, context: Context, step: Pass, **changes: Any) -> _Path:
        if context.epsilon is not None:
            changes["epsilon"] = context.epsilon_left - sum(kept.error for kept in self.attempts)
        attempt = context.attempt(step, self.circuit, **changes)
        is_same = attempt.circuit is self.circuit
        return (
            self if is_same else _Path(attempt.circuit, attempt.counts, (*self.attempts, attempt))
        )


def _cheapest(paths: list[_Path], context: Context) -> _Path:
    """A path that the output's format cannot hold comes last."""
    paths = sorted(paths, key=lambda path: context.price(path.counts))
    return next((path for path in paths if context.fits(path.circuit)), paths[0])


class _Search:
    """The routes for Toffolis and T gates."""

    def __init__(self, options: Routes, context: Context, budget: Budget) -> None:
        self._options, self._context, self._budget = options, context, budget
        self._is_unitary = (
            context.epsilon is not None if context.postselect else not context.measurements
        )
        self._paths: list[_Path] = []
        self._is_overlong = False

    def best(self, start: _Path) -> _Path:
        self._paths = [start]
        self._with_ands(start)
        if self._is_overlong and not self._beats_reuse(Merge(), start):
            return self._cheapest
        if self._context.objective.keeps_cczs:
            self._for_cczs(start)
        else:
            self._with_gadgets(start)
        return self._cheapest

    @property
    def _cheapest(self) -> _Path:
        return _cheapest(self._paths, self._context)

    @property
    def _dense(self) -> float:
        """The Toffolis in the dense layers, if a search of those gained."""
        return max(path.figure("Toffolis in layers") for path in self._paths)

    @property
    def _to_beat(self) -> float:
        return self._context.price(self._cheapest.counts)[0]

    def _then(self, path: _Path, step: Pass, time: float, **changes: Any) -> _Path:
        """`time` is the share of the time left that the pass may take."""
        context = self._context
        if context.epsilon is not None and context.postselect:  # a projection may magnify an error
            changes |= {"postselect": False, "measurements": False}
        if context.epsilon is not None and context.ancillas and path.counts.rotations:
            left = context.ancillas - (path.counts.ancillas - self._paths[0].counts.ancillas)
            changes.setdefault("ancillas", max(0, left - 1))  # `approximate` needs one
        after = path.then(context, step, budget=self._budget.share(1, time), **changes)
        ancillas = after.counts.ancillas
        usual = max(Ands.ancillas, after.circuit.wires - ancillas, path.counts.ancillas)
        if after is not path and (self._context.ancillas is not None or ancillas <= usual):
            self._paths.append(after)
        return after

    def _with_ands(self, start: _Path) -> None:
        options, context, before = self._options, self._context, start.counts.t_count
        layered = self._then(start, Layers(), 0.2)
        ends = [self._ands(layered, 0.1 if self._is_unitary else 0.6)]
        if layered is not start and (
            before <= options.large or 2 * layered.counts.t_count > before
        ):
            ends.append(self._unlayered(start, layered, ends[0]))
        best = min(ends, key=lambda path: context.price(path.counts))
        if self._is_overlong:
            return
        ands = best.figure("ANDs")
        is_worth = ands <= options.few or context.seconds_left is not None
        if is_worth and ands > max(2, best.figure("fewest ANDs")) and not self._is_unitary:
            fewer = self._then(start, Gadgets(), 0.3, objective="ccz", postselect=False)
            if 0 < fewer.counts.cczs < ands:
                self._then(fewer, Ands(deriving=0), 0.1)
        loose = best.counts.t_count - (7 if context.objective.keeps_cczs else 4) * ands
        is_mostly_loose = before > options.large and loose > 0.9 * best.counts.t_count
        if context.objective.keeps_cczs or (is_mostly_loose and not self._is_unitary):
            return
        if best is not start and loose >= FEWEST_REDUCIBLE:
            self._gadgets(best, 0.3, loose=1.0 if self._is_unitary else loose / best.counts.t_count)

    def _unlayered(self, start: _Path, layered: _Path, rival: _Path) -> _Path:
        """Deriving is slow, and does not catch up with a search of layers that is far ahead."""
        lead, context = self._options.lead, self._context
        may_skip = context.seconds_left is None and start.counts.cczs <= self._options.long
        if may_skip and layered.counts.t_count <= lead * start.counts.t_count:
            quick = self._then(start, Ands(deriving=0), 0.3)
            if context.price(rival.counts)[0] <= lead * context.price(quick.counts)[0]:
                return quick
        return self._ands(start, 0.3)

    def _ands(self, start: _Path, time: float) -> _Path:
        options, context, cczs = self._options, self._context, start.counts.cczs
        if cczs <= options.long or (reused := self._then(start, Reuse(), 1)) is start:
            return self._then(start, Ands(), time)
        if context.seconds_left is None:
            self._is_overlong = cczs > options.longest
            is_unseen = context.zeros or context.weighs_more_than_t  # in a sample
            if self._is_overlong or not (is_unseen or self._beats_reuse(Ands(), start)):
                return reused
        return _cheapest([reused, self._then(start, Ands(), time)], context)

    def _beats_reuse(self, step: Pass, path: _Path) -> bool:
        attempt = partial(self._context.attempt, part=True, effort=_SAMPLED_EFFORT)
        own, reused = (
            sum(attempt(tried, sample).price[0] for sample in _samples(path))
            for tried in (step, Reuse())
        )
        return own < (1 - self._options.margin) * reused

    def _for_cczs(self, start: _Path) -> None:
        for cap in ({}, {"ancillas": 0}):
            if self._may_win(start):
                after = self._then(start, Gadgets(), 1, to_beat=self._to_beat, **cap)
                if self._context.fits(after.circuit):
                    return

    def _with_gadgets(self, start: _Path) -> None:
        context = self._context
        has_ands = bool(self._cheapest.figure("ANDs")) and not self._is_unitary
        merged = self._gadgets(start, 1 if has_ands else 0.7)
        if not has_ands and (opened := start.then(context, EqualPhases())) is not start:
            opened = self._then(opened, Merge(), 1)
            if opened.counts.t_count < merged.counts.t_count:
                merged = self._gadgets(opened, 0.7)
        is_short = merged.counts.t_count <= self._options.small or context.seconds_left is not None
        if self._is_unitary and is_short and not self._dense:
            self._regroup(merged)

    def _regroup(self, merged: _Path) -> None:
        """Only where the search has shown that it can gain, and always with a time limit."""
        context, tries = self._context, self._options.regroupings
        if self._cheapest.counts.t_count < merged.counts.t_count or context.seconds_left:
            for left in range(tries, 0, -1):
                step = Gadgets(merge=None, cuts=self._options.cuts)
                self._then(merged, step, 1 / left, seed=context.seed + left)

    def _gadgets(self, start: _Path, time: float, loose: float = 1.0) -> _Path:
        """Merge in any case, and search if that may win. Gives what merging made."""
        merged, search = self._then(start, Merge(), 1), Gadgets(merge=None)
        if self._may_win(merged, loose):
            self._then(merged, search, time, to_beat=self._to_beat)
        elif own := _acting_on_t_gadgets(self._context):
            budget = self._budget.share(1, time)
            after = merged.then(self._context, search, budget=budget, to_beat=self._to_beat)
            if any(own & entry.hits.keys() for a in after.attempts for entry in a.ledger):
                self._paths.append(after)
        return merged

    def _may_win(self, path: _Path, loose: float = 1.0) -> bool:
        """Layers that are dense in Toffolis can lose almost any share of their T gates."""
        options, counts = self._options, path.counts
        if counts.t_count <= options.small or self._context.seconds_left is not None:
            return True
        if 0 < self._dense <= options.large or (self._dense and self._is_unitary):
            return True
        share = 1 - loose * (1 - options.reach)
        hoped = replace(counts, t_count=int(share * counts.t_count), cczs=int(share * counts.cczs))
        return self._context.price(hoped)[0] < self._to_beat


def _samples(path: _Path) -> Iterator[Circuit]:
    gates = len(path.circuit)
    length = gates * _SAMPLED_CCZS // path.counts.cczs
    for number in range(_SAMPLES):
        start = gates * (2 * number + 1) // (2 * _SAMPLES)
        yield rows.compacted(rows.part(path.circuit, slice(start, start + length)))


def _acting_on_t_gadgets(context: Context) -> set[str]:
    """The user's identities that a search can use. It is run for their sake, and kept only so."""
    if not context.has_user_identities:
        return set()
    library = context.identities
    return {name for name in library.user_names if library[name].patterns().acts}


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [Routes]
