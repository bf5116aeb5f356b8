"""The pass `ands`."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from phage.plugin import Budget, Circuit, Context, Guarantee, Pass, option
from phage_strategies.ands.bound import fewest_ands
from phage_strategies.ands.candidates import Effort, candidates
from phage_strategies.ands.choice import Chooser
from phage_strategies.ands.network import Network
from phage_strategies.ands.parts import classical_form, may_hold_toffolis, parts
from phage_strategies.ands.tape import Tape
from phage_strategies.ands.trace import trace

_BILLION = 1e9


@dataclass(frozen=True)
class Ands(Pass):
    """Compute each product once in 4 T gates, with as few as can be found, and erase by measuring."""

    name = "ands"
    guarantee = Guarantee.ZEROS

    ancillas: int = option(
        400, "The cap on ancillas without --ancillas, or the circuit's wires if more.", minimum=1
    )
    rewriting: float = option(
        2.0, "Work for joining products, in counted steps of about a second.", minimum=0
    )
    proving: float = option(0.3, "Work for each search for equal functions, likewise.", minimum=0)
    deriving: float = option(
        0.012, "Work for deriving the outputs anew, likewise, for each AND.", minimum=0
    )
    most_deriving: float = option(1.5, "The most of that work, without a time limit.", minimum=0)
    largest: int = option(320, "The most inputs and ANDs in a part that is derived.", minimum=0)

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        if not (context.measurements or context.postselect) or not may_hold_toffolis(circuit):
            return circuit
        cap = max(self.ancillas, circuit.wires) if context.ancillas is None else context.ancillas
        job = _Job(self, context, Chooser(context, Tape(circuit.layout, context.postselect), cap))
        pieces = list(parts(circuit))
        budgets = context.budget.split([0 if is_fixed else len(part) for part, is_fixed in pieces])
        with uncollected():
            for (part, is_fixed), budget in zip(pieces, budgets, strict=True):
                if is_fixed or not job.rewrite(part, budget):
                    job.copy(part)
        if not job.bounds:
            return circuit
        context.note("ANDs", job.ands)
        if job.is_classical and len(job.bounds) == 1 and job.bounds[0] is not None:
            context.note("fewest ANDs", job.bounds[0])
        return job.tape.build()


class _Job:
    def __init__(self, options: Ands, context: Context, chooser: Chooser) -> None:
        self.tape, self.ands, self.is_classical = chooser.tape, 0, True
        self.bounds: list[int | None] = []
        """For each part that was rewritten."""
        self._options, self._context, self._chooser = options, context, chooser
        self._zeros = set(context.zeros)

    def copy(self, part: Circuit) -> None:
        self.tape.builder.extend(part.rows, part.details)
        for operation in part:
            if operation.gate not in ("barrier", "measure"):
                self._zeros.difference_update(operation.wires)
                self.is_classical = False
            if operation.gate == "reset" and operation.condition is None:
                self._zeros.update(operation.wires)

    def rewrite(self, part: Circuit, budget: Budget) -> bool:
        """False if it has no Toffoli, or there is no room for one."""
        operations = classical_form(part, self._context.identities)
        if not any(o.gate in ("ccx", "ccz") and o.condition is None for o in operations):
            return False
        zeros = self._zeros
        plain = trace(operations, zeros, spare=[w for w in zeros if self.tape.may_erase(w)])
        bound = fewest_ands(plain)
        networks = candidates(plain, bound or 0, self._effort(plain, budget))
        if (choice := self._chooser.choose(networks, operations, zeros)) is None:
            return False
        self._chooser.write(choice, self.tape)
        self._zeros = zeros - plain.outputs.keys() | {w for w, f in plain.outputs.items() if not f}
        self.ands += len(choice.schedule.network.ands)
        self.bounds.append(bound)
        return True

    def _effort(self, plain: Network, budget: Budget) -> Effort:
        options, context, share = self._options, self._context, _BILLION * budget.effort
        deriving = min(_BILLION * options.deriving * len(plain.ands), share * options.most_deriving)
        deadline = budget.deadline
        return Effort(
            share * options.rewriting,
            share * options.proving * (1 if deadline is None else 1 + budget.seconds_left / 2),
            deriving,
            options.largest,
            context.seed,
            context.jobs,
            deadline,
            lambda: context.stopped,
        )


@contextmanager
def uncollected() -> Iterator[None]:
    """Networks are many small objects with no cycles, which the collector would scan in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
