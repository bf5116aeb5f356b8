"""Choosing, for one window, the best way to spend the ancillas that are allowed."""

from __future__ import annotations

import sys
from dataclasses import dataclass

from phage.plugin import (
    FEWEST_REDUCIBLE,
    Budget,
    Circuit,
    Context,
    Counts,
    Grouping,
    Plan,
    blame,
    rows,
    rungs,
    t_count,
)
from phage_strategies.gadgets.tuning import Tuning

_PATTERNS = [(1, 0), (sys.maxsize, 0), (2, 0), (2, 1), (4, 0), (4, 1), (4, 2), (4, 3)]
"""Strides and offsets of groupings: all early, all late, and then mixtures."""


@dataclass
class Reducer:
    tuning: Tuning
    context: Context
    outside: int = 0
    """The T-count of the rest of the circuit, for reports of progress."""
    fused_away: int = 0
    """T gates that the translation itself has saved, in all windows."""

    def reduce(self, window: Circuit, cap: int | None, budget: Budget) -> list[Circuit]:
        """Circuits, on the window's wires and then ancillas, that together replace it."""
        before, tuning = self._cost(window), self.tuning
        if (plan := self._whole(window, cap, budget)) is not None:
            if not plan.ancillas or plan.cost >= before or not self._is_close(plan, before):
                return self._kept(plan) if plan.cost < before else [window]
            unitary, steps = self._unitary(window, budget.share(tuning.rival_effort, 1))
        elif not self._may_group(before):
            return [window]
        else:
            sizes = [] if self.context.postselect else rungs(cap or 0)
            unitary, steps = self._unitary(window, budget.share(1, 1 / (1 + len(sizes))))
            plan = self._capped(window, sizes, budget)
        if plan is not None and plan.cost < t_count(unitary):
            return self._kept(plan)
        for step in steps:
            self.context.credit(step.credit)
        return [unitary]

    def _cost(self, window: Circuit) -> int:
        """In the units of `Plan.cost`."""
        counts = Counts.of(window)
        return counts.t_count - (7 - 2) * counts.cczs * self.context.objective.keeps_cczs

    def _may_group(self, cost: int) -> bool:
        return not self.context.objective.keeps_cczs and cost <= self.tuning.most_grouped

    def _is_close(self, plan: Plan, before: int) -> bool:
        tuning = self.tuning
        is_slight = before - plan.cost <= tuning.close_gain or plan.ancillas <= tuning.few_ancillas
        return is_slight and self.context.translation.merged and self._may_group(before)

    def _whole(self, window: Circuit, cap: int | None, budget: Budget) -> Plan | None:
        """As one block, if that takes few enough ancillas."""
        context, translation = self.context, self.context.translation
        with context.stage("translate"), blame(f"the translation '{translation.name}'"):
            arrangement = translation.arrange(window)
        if cap is not None and arrangement.stretch.ancillas > cap:
            return None
        plan = context.search([arrangement], budget.share(1, self.tuning.block_time), self.outside)
        self.fused_away += t_count(window) - plan.fused
        return plan

    def _capped(self, window: Circuit, sizes: list[int], budget: Budget) -> Plan | None:
        """The best of the plans whose groups have so many Hadamards, the fewest if they tie."""
        plans, left = [], 2 * len(sizes)
        for size in sizes:
            grouping = self._grouping(window, size)
            for pattern in _PATTERNS[:2]:
                share = budget.share(self.tuning.capped_effort, 1 / left)
                plans.append(self._grouped(grouping, pattern, share))
                left -= 1
        return min(filter(None, plans), key=lambda plan: plan.cost, default=None)

    def _unitary(self, window: Circuit, budget: Budget) -> tuple[Circuit, list[Plan]]:
        """Search groups of commuting rotations, gathered in one way after another."""
        grouping, idle, tuning, steps = self._grouping(window, 0), 0, self.tuning, []
        for pattern in _PATTERNS * tuning.rounds:
            share = budget.share(tuning.unitary_effort, tuning.unitary_time)
            plan = self._grouped(grouping, pattern, share)
            if plan is not None and plan.cost < t_count(window):
                gates = rows.joined(circuit.rows for circuit in plan.circuits())
                window, idle = rows.plain(gates, window.wires), 0
                grouping = self._grouping(window, 0)
                steps.append(plan)
            elif (idle := idle + 1) == len(_PATTERNS):
                break
        return window, steps

    def _grouping(self, window: Circuit, hadamards: int) -> Grouping:
        with self.context.stage("translate"):
            return Grouping(window, hadamards, FEWEST_REDUCIBLE)

    def _grouped(self, grouping: Grouping, pattern: tuple[int, int], budget: Budget) -> Plan | None:
        with self.context.stage("translate"):
            arrangements = grouping.arrangements(*pattern)
        return self.context.search(arrangements, budget, self.outside) if arrangements else None

    def _kept(self, plan: Plan) -> list[Circuit]:
        self.context.credit(plan.credit)
        return plan.circuits()
