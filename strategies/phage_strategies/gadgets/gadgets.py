"""The pass itself: merge, cut into windows, reduce each, and join them again."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from phage.plugin import (
    FEWEST_REDUCIBLE,
    Circuit,
    Context,
    Counts,
    Pass,
    Window,
    cancel_pairs,
    expand,
    option,
    t_count,
)
from phage_strategies.gadgets.reducer import Reducer
from phage_strategies.gadgets.tuning import Tuning
from phage_strategies.gadgets.windows import Joiner, Section, samples_of, sections_of
from phage_strategies.merge import Merge


@dataclass(frozen=True)
class Gadgets(Tuning, Pass):
    """Merge, then run the strategy on phase gadgets, with an ancilla for each Hadamard between."""

    name = "gadgets"
    merge: Pass | None = option(Merge(), "What comes first, with the translation pauli.")
    weigh_ancillas: bool = option(True, "If the objective charges for ancillas, try without too.")

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        start, cap = t_count(circuit), context.ancillas
        if self.merge and context.translation.merged and not context.objective.keeps_cczs:
            circuit = expand(context.run(self.merge, circuit), "ccx", "ccz")
            if self.merge == Merge() and not context.strategy.searches:
                return cancel_pairs(circuit)
        if not context.measurements and not context.postselect:
            cap = 0
        if cap != 0 and self.weigh_ancillas and context.weighs_more_than_t:
            reduced = self._with_or_without(circuit, context)
        else:
            reduced = self._reduced(circuit, cap, context)
        return cancel_pairs(circuit) if reduced is circuit and t_count(circuit) < start else reduced

    def _with_or_without(self, circuit: Circuit, context: Context) -> Circuit:
        """Windows share their ancillas, so only the whole can show whether they are worth it."""
        inner, turns = replace(self, merge=None, weigh_ancillas=False), context.budget.turns(2)
        without = context.attempt(inner, circuit, budget=next(turns), ancillas=0)
        spending = context.attempt(inner, circuit, budget=next(turns))
        best = min(without, spending, key=lambda attempt: attempt.price)
        return context.keep(best) if best.price < context.price(circuit) else circuit

    def _reduced(self, circuit: Circuit, cap: int | None, context: Context) -> Circuit:
        with context.stage("translate"):
            pieces = list(sections_of(circuit, cap, self, context))
        sizes = [t_count(piece.circuit) if isinstance(piece, Window) else 0 for piece in pieces]
        if self._cannot_win(circuit, pieces, sizes, cap, context):
            return circuit
        reducer = Reducer(self, context, len(pieces) == 1, self._allowance(context))
        joiner, total, done = Joiner(circuit, context), max(1, sum(sizes)), 0
        for index, budget in enumerate(context.budget.split(sizes)):
            piece, size, better = pieces[index], sizes[index], None
            if isinstance(piece, Window) and (size >= FEWEST_REDUCIBLE or reducer.is_alone):
                left = cap - joiner.ancillas if cap and context.postselect else cap
                reducer.look_ahead(pieces, sizes, total, index, left)
                better = reducer.reduce(piece.circuit, left, budget, joiner.t_count - size)
            joiner.add(piece, better)
            context.progress((done := done + size) / total, joiner.t_count)
        context.fused(t_count(circuit) - reducer.fused_away)
        return joiner.circuit()

    def _allowance(self, context: Context) -> float:
        is_bounded = self.most_searched is not None and context.seconds_left is None
        return (self.most_searched or 0) if is_bounded else math.inf

    def _cannot_win(
        self,
        circuit: Circuit,
        pieces: list[Section],
        sizes: list[int],
        cap: int | None,
        context: Context,
    ) -> bool:
        """Whether a few windows gain far too little for all of them to reach the price to beat.

        A circuit that is too long to search in full must also gain enough to be worth the time.
        """
        if sum(size >= FEWEST_REDUCIBLE for size in sizes) <= 2 * self.samples:
            return False
        counts, inner = Counts.of(circuit), replace(self, merge=None)
        of_t_gates = context.price(Counts(t_count=counts.t_count))[0]
        needed = 0.0 if context.to_beat is None else context.price(counts)[0] - context.to_beat
        if counts.t_count > self._allowance(context) and needed < self.least_gain * of_t_gates:
            context.notice("a circuit this long is not searched in full without --time-limit")
            needed = self.least_gain * of_t_gates
        hope = self.margin * of_t_gates
        for window, stands_for in samples_of(pieces, sizes, self.samples):
            if hope >= needed:
                return False
            size, before = t_count(window.circuit), context.price(window.circuit)[0]
            budget = context.budget.share(size / counts.t_count, size / counts.t_count)
            sample = context.attempt(inner, window.circuit, part=True, budget=budget, ancillas=cap)
            hope += self.optimism * (before - sample.price[0]) * stands_for / size
        return hope < needed
