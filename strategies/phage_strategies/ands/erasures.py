"""The pass `erasures`, and the way in which other passes see through erasures by it."""

from __future__ import annotations

from dataclasses import dataclass

from phage.plugin import Circuit, Context, Guarantee, Pass, logic, rows, without_collection


@dataclass(frozen=True)
class Erasures(Pass):
    """Undo by Toffolis what is erased by unread measurements, for later passes to improve."""

    name = "erasures"
    guarantee = Guarantee.ZEROS

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        with without_collection():
            twin = logic.twin(circuit, context.zeros, context.results, context.ancillas)
        if twin is None:
            return circuit
        for figure, count in (("erasures", len(twin.erased)), ("ANDs in T gates", twin.ands)):
            if count:
                context.note(figure, count)
        return twin.circuit


def by_twin(step: Pass, circuit: Circuit, context: Context) -> Circuit | None:
    """The cheaper of what a pass makes of the circuit and of its twin. None if it has no twin."""
    if (twin := context.attempt(Erasures(), circuit)).circuit is circuit:
        return None
    seen, plain = (
        context.attempt(step, start, budget=budget, twins=False)
        for start, budget in zip((twin.circuit, circuit), context.budget.turns(2), strict=True)
    )
    if seen.price >= plain.price:
        return context.keep(plain)
    context.keep(twin)
    return context.keep(seen)


def work_wires(circuit: Circuit, context: Context) -> set[int]:
    """Those that may be measured like ancillas whenever they are in |0⟩.

    A user who names the results knows that the output measures what it likes.
    """
    if context.results is None:
        return set()
    return {*context.zeros, *circuit.rows[rows.is_gate(circuit.rows, "reset"), 1].tolist()}
