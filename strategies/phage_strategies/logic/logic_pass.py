"""The pass `logic`."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from phage.plugin import (
    AndGates,
    Circuit,
    Context,
    Figure,
    Guarantee,
    Pass,
    Strategy,
    logic,
    option,
    without_collection,
    xag,
)
from phage_strategies.ands.gadgets import and_price, credit, has_ands
from phage_strategies.logic.sweeps import Sweeps


@dataclass(frozen=True)
class Logic(Pass):
    """Search for a network with fewer ANDs, make each in 4 T gates, and erase by measuring."""

    name = "logic"
    guarantee = Guarantee.ZEROS

    strategy: Strategy = option(Sweeps(), "What chooses among the tactics.")
    ancillas: int = option(
        400, "The cap on ancillas without --ancillas, or the circuit's wires if more.", minimum=1
    )

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        if not logic.has_toffolis(circuit) or not has_ands(context):
            return circuit
        with without_collection():
            oracle = xag.Oracle.of(circuit, context.zeros)
            return circuit if oracle is None else self._rewritten(oracle, circuit, context)

    def _rewritten(self, oracle: xag.Oracle, circuit: Circuit, context: Context) -> Circuit:
        search = context.search_logic(oracle.network, self.strategy)
        data = circuit.wires - circuit.layout.ancillas
        own = {wire for wire in context.zeros if wire >= data}
        cap = max(self.ancillas, data) - len(own) if context.ancillas is None else context.ancillas
        tape = logic.Tape(circuit.layout, context.postselect, context.measurements, own)
        gates = AndGates(tape, context.identities, context.objective.keeps_cczs)
        oracle._replace(network=search.best).lower(gates)
        if tape.ancillas > max(cap, 0):
            return circuit
        if context.price(output := tape.build()) >= context.price(circuit):
            return circuit
        zeros = set(context.zeros)
        added_to = [place for place, wire in enumerate(oracle.targets) if wire not in zeros]
        wires = [*oracle.inputs, *(oracle.targets[place] for place in added_to)]
        sources = np.column_stack([np.zeros(len(wires), int), wires])
        context.through(output, rewrites=[search.rewrites(sources, added_to)])
        price = and_price(context.identities)
        context.credit({name: (hits, price * gain) for name, (hits, gain) in search.credit.items()})
        credit(context, gates.uses)
        context.note(Figure.ANDS, search.best.ands)
        return output
