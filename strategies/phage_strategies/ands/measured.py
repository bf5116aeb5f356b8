"""The pass `ands`."""

from __future__ import annotations

from dataclasses import dataclass

from phage.plugin import Circuit, Context, Guarantee, Pass, rows, without_collection
from phage_strategies.ands.job import Job, Limits
from phage_strategies.ands.parts import Kind, may_hold_toffolis, parts
from phage_strategies.ands.tape import Tape


@dataclass(frozen=True)
class Ands(Limits, Pass):
    """Find few ANDs that do the Toffolis' work, make each in 4 T gates, and erase by measuring."""

    name = "ands"
    guarantee = Guarantee.ZEROS

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        if not may_hold_toffolis(circuit, context.identities):
            return circuit
        data = circuit.wires - circuit.layout.ancillas
        own = {wire for wire in context.zeros if wire >= data}
        tape = Tape(circuit.layout, context.postselect, context.measurements, own)
        cap = max(self.ancillas, data) - len(own) if context.ancillas is None else context.ancillas
        job = Job(self, context, tape, cap, circuit)
        pieces = list(parts(circuit))
        sizes = [len(part) * (kind is Kind.FOLLOWED) for part, kind in pieces]
        with without_collection():
            for (part, kind), budget in zip(pieces, context.budget.split(sizes), strict=True):
                if kind is not Kind.FOLLOWED or not job.rewrite(part, budget):
                    job.copy(part, opening=kind is Kind.DENSE)
                job.end_part(len(part))
        if not job.bounds:
            return circuit
        if context.price(output := tape.build()) >= context.price(circuit):
            return circuit
        if job.given is not None and job.is_long:
            context.through(job.given.build(), job.part_cuts)
            context.through(output, job.stretch_cuts)
        elif job.given is not None:
            given = job.given.build()
            if rows.is_gate(given.rows, "h", "measure", "reset").any():
                context.through(given)
        if job.ands:
            context.note("ANDs", job.ands)
        if job.is_classical and len(job.bounds) == 1 and job.bounds[0] and not tape.is_unitary:
            context.note("fewest ANDs", job.bounds[0])
        return output
