"""Passes that are made of other passes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from phage.plugin import Attempt, Circuit, Context, InputError, Pass, hookimpl, option


@dataclass(frozen=True)
class _PassCombinator(Pass):
    steps: tuple[Pass, ...] = option((), "The passes.")

    def __post_init__(self) -> None:
        if not self.steps:
            raise InputError(f"it needs at least one pass, as in {self.name}(merge, gadgets)")


@dataclass(frozen=True)
class InTurn(_PassCombinator):
    """Run passes in turn, each on what the last one made."""

    name = "sequence"

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        budgets = context.budget.turns(len(self.steps))
        done: list[Attempt] = []
        for place, (step, budget) in enumerate(zip(self.steps, budgets, strict=True)):
            attempt = context.attempt(step, circuit, budget=budget)
            before, after = self.steps[:place], self.steps[place + 1 :]
            for instead, price, other in attempt.runners_up:
                steps: Any = (*before, instead, *after)
                finished = [*done, other] if other and not after else []
                context.offer(replace(self, steps=steps), price, finished)
            circuit = context.keep(attempt)
            done.append(attempt)
        return circuit


@dataclass(frozen=True)
class Cheapest(_PassCombinator):
    """Run each pass on the same circuit, and keep the cheapest result, or the first that ties."""

    name = "best"

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        results: list[tuple[Pass, Attempt]] = []
        for step, budget in zip(self.steps, context.budget.turns(len(self.steps)), strict=True):
            to_beat = min((rival.price[0] for _, rival in results), default=context.to_beat)
            results.append((step, context.attempt(step, circuit, budget=budget, to_beat=to_beat)))
        (_, best), *losers = sorted(results, key=lambda result: result[1].price)
        others = [(step, lost.price, lost) for step, lost in losers if lost.circuit is not circuit]
        inner = [other for _, attempt in results for other in attempt.runners_up]
        for instead, price, other in sorted([*others, *inner], key=lambda other: other[1]):
            context.offer(instead, price, [other] if other else [])
        return context.keep(best)


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [InTurn, Cheapest]
