"""Cutting a circuit into windows, reducing each, and joining them again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from phage.plugin import (
    FEWEST_REDUCIBLE,
    Assembly,
    Circuit,
    Context,
    Layout,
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
    merge: Pass | None = option(Merge(), "What comes first, with the translation pauli.")  # noqa: RUF009

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        keeps_cczs, start = context.objective.keeps_cczs, t_count(circuit)
        if self.merge and context.translation.merged and not keeps_cczs:
            circuit = expand(context.run(self.merge, circuit), "ccx", "ccz")
            if self.merge == Merge() and not context.strategy.searches:
                return cancel_pairs(circuit)
        cap = context.ancillas if context.measurements or context.postselect else 0
        with context.stage("translate"):
            pieces = list(self._pieces(circuit, cap, context))
        sizes = [t_count(piece.circuit) if isinstance(piece, Window) else 0 for piece in pieces]
        reducer, count = Reducer(self, context), t_count(circuit)
        given, output = (Assembly(circuit.layout, context.postselect) for _ in range(2))
        cuts, has_gained, done, total = [], False, 0, sum(sizes)
        for piece, size, budget in zip(pieces, sizes, context.budget.split(sizes), strict=True):
            if isinstance(piece, Circuit):
                given.copy(piece)
                output.copy(piece)
                continue
            parts = [piece.circuit]
            if size >= FEWEST_REDUCIBLE or len(pieces) == 1:
                reducer.outside = count - size
                left = cap - output.ancillas if cap and context.postselect else cap
                parts = reducer.reduce(piece.circuit, left, budget)
            is_new = parts[0] is not piece.circuit
            cuts += [(len(given), len(output))] * is_new
            given.place(piece.circuit, piece.wires)
            for part in _tidied(parts, context) if is_new else parts:
                output.place(part, piece.wires)
            cuts += [(len(given), len(output))] * is_new
            count, done = count - size + sum(map(t_count, parts)), done + size
            has_gained |= is_new
            context.progress(done / max(1, total), count)
        context.fused(t_count(circuit) - reducer.fused_away)
        if not has_gained:
            return cancel_pairs(circuit) if t_count(circuit) < start else circuit
        result = output.build()
        if len(pieces) > 1:
            context.through(given.build())
            context.through(result, sorted(set(cuts)))
        return result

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


def _tidied(parts: list[Circuit], context: Context) -> list[Circuit]:
    """The parts as one, without the gates that cancel where they meet."""
    with context.stage("synthesise"):
        wires = parts[0].wires
        joined = Assembly(Layout.plain(wires), context.postselect)
        for part in parts:
            joined.place(part, np.arange(wires))
        return [cancel_pairs(joined.build())]
