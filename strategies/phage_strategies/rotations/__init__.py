"""Rotations by any angle: adding them up with ANDs, and approximating those that remain."""

from __future__ import annotations

from dataclasses import dataclass

from phage.plugin import Circuit, Context, Guarantee, InputError, Pass, hookimpl, rows
from phage_strategies.ands.gadgets import credit
from phage_strategies.merge import Merge

_RESERVE = 0.01
"""The share of ε that is left for the verifier's rounding."""


def _has_rotations(circuit: Circuit) -> bool:
    return bool(rows.is_gate(circuit.rows, "p").any())


def _budget(context: Context, name: str) -> float:
    """What the errors may add up to. `History.commit` spends 1 + ε times as much."""
    if context.epsilon is None:
        raise InputError(f"the pass '{name}' changes the circuit a little, so it needs an epsilon")
    return (1 - _RESERVE) * context.epsilon_left / (1 + context.epsilon_left)


@dataclass(frozen=True)
class Simplify(Pass):
    """Within ε, join runs on one or two wires, equate nearly equal angles and drop small ones."""

    name = "simplify"
    guarantee = Guarantee.EPSILON

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        budget = _budget(context, self.name)
        if not _has_rotations(circuit):
            return circuit
        from phage_strategies.rotations.history import History
        from phage_strategies.rotations.simplifying import simplified

        return simplified(History(circuit), budget, context).commit(context)


@dataclass(frozen=True)
class Phasing(Pass):
    """Add up commuting rotations by one angle with ANDs, and rotate only the bits of the sum."""

    name = "phasing"

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        if context.ancillas == 0 or not _has_rotations(circuit):
            return circuit
        from phage_strategies.rotations.estimator import Estimator, price_in_the_end
        from phage_strategies.rotations.history import History
        from phage_strategies.rotations.phasing import phased

        budget = None if context.epsilon is None else _budget(context, self.name)
        estimator = Estimator(circuit, context)
        plan = estimator.estimate(budget).plan
        if plan.gain <= 0:
            return circuit
        history, ands, uses = phased(History(circuit), estimator, plan, context)
        before, after = (price_in_the_end(c, budget, context) for c in (circuit, history.circuit))
        if after >= before:
            return circuit
        context.note("ANDs", ands)
        credit(context, uses, gains=False)
        return history.commit(context)


@dataclass(frozen=True)
class Approximate(Pass):
    """Replace every rotation by Clifford+T gates, within what is left of ε."""

    name = "approximate"
    guarantee = Guarantee.EPSILON

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        budget = _budget(context, self.name)
        if not _has_rotations(circuit):
            return circuit
        from phage_strategies.rotations.approximating import approximated
        from phage_strategies.rotations.history import History

        return approximated(History(circuit), budget, context).merged().commit(context)


@dataclass(frozen=True)
class Rotations(Pass):
    """All that lowers the cost of rotations: phasing, and with an ε simplify and approximate."""

    name = "rotations"

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        if not _has_rotations(circuit):
            return circuit
        circuit = context.run(Merge(), circuit, objective="ccz")  # which leaves Toffolis whole
        steps = [Phasing()] if context.epsilon is None else [Simplify(), Phasing(), Approximate()]
        for step in steps:
            circuit = context.run(step, circuit)
        return circuit


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [Simplify, Phasing, Approximate, Rotations]
