"""Passes that are made of other passes."""

from __future__ import annotations

from dataclasses import dataclass

from phage.plugin import Attempt, Circuit, Context, InputError, Pass, hookimpl, option


@dataclass(frozen=True)
class _Combinator(Pass):
    steps: tuple[Pass, ...] = option((), "The passes.")

    def __post_init__(self) -> None:
        if not self.steps:
            raise InputError(f"it needs at least one pass, as in {self.name}(merge, gadgets)")


@dataclass(frozen=True)
class InTurn(_Combinator):
    """Run passes in turn, each on what the last one made."""

    name = "sequence"

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        budgets = context.budget.turns(len(self.steps))
        for step, budget in zip(self.steps, budgets, strict=True):
            circuit = context.run(step, circuit, budget=budget)
        return circuit


@dataclass(frozen=True)
class Cheapest(_Combinator):
    """Run each pass on the same circuit, and keep the cheapest result, or the first that ties."""

    name = "best"

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        best: Attempt | None = None
        for step, budget in zip(self.steps, context.budget.turns(len(self.steps)), strict=True):
            to_beat = best.price[0] if best else context.to_beat
            attempt = context.attempt(step, circuit, budget=budget, to_beat=to_beat)
            best = attempt if best is None or attempt.price < best.price else best
        return context.keep(best) if best else circuit


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [InTurn, Cheapest]
