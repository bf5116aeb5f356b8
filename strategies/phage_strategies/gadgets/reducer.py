"""Choosing, for one window, the best way to spend the ancillas that are allowed."""

from __future__ import annotations

import sys
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from phage.plugin import (
    FEWEST_REDUCIBLE,
    Arrangement,
    Budget,
    Circuit,
    Context,
    Counts,
    Grouping,
    Plan,
    Window,
    blame,
    cancel_pairs,
    caps_to_try,
    t_count,
)
from phage_strategies.gadgets.tuning import Tuning
from phage_strategies.gadgets.windows import Section

_Pattern = tuple[int, int] | np.random.Generator
_PATTERNS: list[_Pattern] = [(1, 0), (sys.maxsize, 0), *((n, k) for n in (2, 4) for k in range(n))]
"""Strides and offsets of groupings: all early, all late, and then mixtures."""


class _Outcome(NamedTuple):
    circuit: Circuit
    credits: list[dict[str, tuple[int, int]]]


@dataclass
class Reducer:
    tuning: Tuning
    context: Context
    is_alone: bool
    """Whether the one window is the whole circuit."""
    allowance: float
    """How many more T gates may be searched, in windows unlike those before."""
    fused_away: int = 0
    """T gates that the translation itself has saved, in all windows."""
    _outside: int = 0
    _known: dict[tuple[bytes, int | None], tuple[_Outcome, int]] = field(default_factory=dict)
    _ahead: dict[bytes, Arrangement] = field(default_factory=dict)

    def reduce(
        self, window: Circuit, cap: int | None, budget: Budget, outside: int
    ) -> Circuit | None:
        """A cheaper circuit, on the window's wires and then ancillas. Equal windows share it.

        `outside` is the T-count of the rest of the circuit, for reports of progress.
        """
        if (key := (window.rows.tobytes(), cap)) not in self._known:
            if self.allowance < 0:
                return None
            self.allowance -= t_count(window)
            self._outside, before = outside, self.fused_away
            best = self._cheapest(window, self._candidates(window, cap, budget))
            self._known[key], self.fused_away = (best, self.fused_away - before), before
        outcome, fused_away = self._known[key]
        self.fused_away += fused_away
        for credit in outcome.credits:
            self.context.credit(credit)
        return outcome.circuit if outcome.credits else None

    def look_ahead(
        self, pieces: list[Section], sizes: list[int], total: int, first: int, cap: int | None
    ) -> None:
        """With several jobs, search the next few windows side by side. It changes no result."""
        context, blocks = self.context, []
        if context.jobs == 1 or context.seconds_left is not None or self.is_alone:
            return
        if self._ahead or self.allowance < 0:
            return
        ahead = slice(first, first + 4 * context.jobs)
        for piece, size in zip(pieces[ahead], sizes[ahead], strict=True):
            if isinstance(piece, Window) and size >= FEWEST_REDUCIBLE:
                key = piece.circuit.rows.tobytes()
                if (key, cap) not in self._known and key not in self._ahead:
                    arrangement = self._ahead[key] = self._arranged(piece.circuit)
                    if cap is None or arrangement.stretch.ancillas <= cap:
                        blocks.append((arrangement, context.budget.share(size / total, 1)))
            if len(self._ahead) == context.jobs:
                break
        context.search_ahead(blocks)

    def _cheapest(self, window: Circuit, candidates: list[_Outcome | Plan]) -> _Outcome:
        """The first that ties. Only if T gates are not all that counts are the losers built."""
        context = self.context
        if context.weighs_more_than_t:
            outcomes = [_Outcome(window, []), *map(self._built, candidates)]
            return min(
                outcomes, key=lambda o: context.price(replace(Counts.of(o.circuit), ancillas=0))[0]
            )
        best = min([_Outcome(window, []), *candidates], key=self._cost)
        least = context.price(Counts(t_count=self._cost(best)))[0]
        if self.is_alone and context.to_beat is not None and least > context.to_beat:
            return _Outcome(window, [])
        return self._built(best)

    def _candidates(
        self, window: Circuit, cap: int | None, budget: Budget
    ) -> list[_Outcome | Plan]:
        before, tuning = self._cost(_Outcome(window, [])), self.tuning
        if (plan := self._whole(window, cap, budget)) is not None:
            if not plan.ancillas or plan.cost >= before or not self._is_close(plan, before):
                return [plan]
            return [self._unitary(window, budget.share(tuning.rival_effort, 1)), plan]
        if not self._may_group(before):
            return []
        sizes = [] if self.context.postselect else caps_to_try(cap or 0)
        unitary = self._unitary(window, budget.share(1, 1 / (1 + len(sizes))))
        return [unitary, *self._capped(window, sizes, budget)]

    def _built(self, candidate: _Outcome | Plan) -> _Outcome:
        if isinstance(candidate, Plan):
            candidate = _Outcome(candidate.circuit(), [candidate.credit])
        if not candidate.credits:
            return candidate
        return candidate._replace(circuit=cancel_pairs(candidate.circuit))

    def _cost(self, candidate: _Outcome | Plan) -> int:
        """In the units of `Plan.cost`."""
        if isinstance(candidate, Plan):
            return candidate.cost
        counts = Counts.of(candidate.circuit)
        return counts.t_count - (7 - 2) * counts.cczs * self.context.objective.keeps_cczs

    def _may_group(self, cost: int) -> bool:
        return not self.context.objective.keeps_cczs and cost <= self.tuning.most_grouped

    def _is_close(self, plan: Plan, before: int) -> bool:
        tuning = self.tuning
        is_slight = before - plan.cost <= tuning.close_gain or plan.ancillas <= tuning.few_ancillas
        return is_slight and self.context.translation.merged and self._may_group(before)

    def _arranged(self, window: Circuit) -> Arrangement:
        translation = self.context.translation
        with self.context.stage("translate"), blame(f"the translation '{translation.name}'"):
            return translation.arrange(window)

    def _whole(self, window: Circuit, cap: int | None, budget: Budget) -> Plan | None:
        """As one block, if that takes few enough ancillas."""
        arrangement = self._ahead.pop(window.rows.tobytes(), None) or self._arranged(window)
        if cap is not None and arrangement.stretch.ancillas > cap:
            return None
        share = budget.share(1, self.tuning.block_time)
        plan = self.context.search([arrangement], share, self._outside)
        self.fused_away += t_count(window) - plan.fused
        return plan

    def _capped(self, window: Circuit, sizes: list[int], budget: Budget) -> list[Plan]:
        """Plans whose groups have so many Hadamards."""
        plans, left = [], 2 * len(sizes)
        for size in sizes:
            grouping = self._grouping(window, size)
            for pattern in _PATTERNS[:2]:
                share = budget.share(self.tuning.capped_effort, 1 / left)
                plans.append(self._grouped(grouping, pattern, share))
                left -= 1
        return [plan for plan in plans if plan]

    def _unitary(self, window: Circuit, budget: Budget) -> _Outcome:
        """Search groups of commuting rotations, gathered in one way after another."""
        grouping, idle, tuning, credits = self._grouping(window, 0), 0, self.tuning, []
        patterns = [np.random.default_rng(self.context.seed)] * tuning.cuts + _PATTERNS
        for pattern in patterns * tuning.rounds:
            share = budget.share(tuning.unitary_effort, tuning.unitary_time)
            plan = self._grouped(grouping, pattern, share)
            if plan is not None and plan.cost < t_count(window):
                window, idle = plan.circuit(), 0
                grouping = self._grouping(window, 0)
                credits.append(plan.credit)
            elif (idle := idle + 1) == len(patterns):
                break
        return _Outcome(window, credits)

    def _grouping(self, window: Circuit, hadamards: int) -> Grouping:
        with self.context.stage("translate"):
            return Grouping(window, hadamards, FEWEST_REDUCIBLE)

    def _grouped(self, grouping: Grouping, pattern: _Pattern, budget: Budget) -> Plan | None:
        with self.context.stage("translate"):
            arrangements = grouping.arrangements(pattern)
        return self.context.search(arrangements, budget, self._outside) if arrangements else None
