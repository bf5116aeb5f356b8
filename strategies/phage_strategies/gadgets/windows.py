"""Cutting a circuit into windows, reducing each, and joining them again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from phage.plugin import (
    FEWEST_REDUCIBLE,
    Assembly,
    Circuit,
    Context,
    Pass,
    Window,
    cancel_pairs,
    expand,
    option,
    rungs,
    sections,
    t_count,
)
from phage_strategies.gadgets.reducer import Reducer
from phage_strategies.gadgets.tuning import Tuning
from phage_strategies.merge import Merge


@dataclass(frozen=True)
class Gadgets(Tuning, Pass):
    """Merge, then run the strategy on phase gadgets, with an ancilla for each Hadamard between."""

    name = "gadgets"
    merge: Pass | None = option(Merge(), "What comes first, with the translation pauli.")

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        keeps_cczs = context.objective.keeps_cczs
        if self.merge and context.translation.merged and not keeps_cczs:
            circuit = expand(context.run(self.merge, circuit), "ccx", "ccz")
        cap = context.ancillas if context.measurements or context.postselect else 0
        reduced = self._reduced(circuit, cap, context)
        if reduced is not circuit:
            circuit = reduced if keeps_cczs else expand(reduced, "ccx", "ccz")
        with context.stage("synthesise"):
            return cancel_pairs(circuit)

    def _reduced(self, circuit: Circuit, cap: int | None, context: Context) -> Circuit:
        with context.stage("translate"):
            pieces = list(self._pieces(circuit, cap, context))
        sizes = [t_count(piece.circuit) if isinstance(piece, Window) else 0 for piece in pieces]
        output, reducer = Assembly(circuit.layout, context.postselect), Reducer(self, context)
        start = count = t_count(circuit)
        for piece, size, budget in zip(pieces, sizes, context.budget.split(sizes), strict=True):
            if isinstance(piece, Circuit):
                output.copy(piece)
            elif size < FEWEST_REDUCIBLE and len(pieces) > 1:
                output.place(piece.circuit, piece.wires)
            else:
                count = reducer.outside = count - size
                left = cap - output.ancillas if cap and context.postselect else cap
                for part in reducer.reduce(piece.circuit, left, budget):
                    output.place(part, piece.wires)
                    count += t_count(part)
        context.fused(start - reducer.fused_away)
        return output.build()

    def _pieces(
        self, circuit: Circuit, cap: int | None, context: Context
    ) -> Iterator[Window | Circuit]:
        """Windows that cannot be sorted into groups are cut until each is within the cap."""
        for section in sections(circuit, self.most_wires):
            if isinstance(section, Circuit):
                yield section
                continue
            width, whole = max([self.width, *rungs(cap or 0)]), max(self.whole, cap or 0)
            for window in section.cut(width, whole):
                is_short = t_count(window.circuit) <= self.most_grouped
                if cap is None or (is_short and not context.objective.keeps_cczs):
                    yield window
                else:
                    yield from window.cut(0 if context.postselect else cap, 0)
