"""The pass `layers`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from phage.plugin import (
    CODE,
    GATES,
    Array,
    Attempt,
    Budget,
    Circuit,
    Context,
    Counts,
    Pass,
    Window,
    logic,
    option,
    rows,
    stretches,
)
from phage_strategies.ands.stretches import Kind, by_kind
from phage_strategies.convolution import Convolution
from phage_strategies.gadgets import Gadgets

_READS = {"x": 0, "cx": 0, "ccx": 2, "cz": 2, "ccz": 3} | {g.name: 1 for g in GATES if g.eighths}
"""The gates of a layer, and how many of their first wires must not hold one of its products."""
_SAMPLES, _SAMPLE_LENGTH = 16, 8000
"""A circuit of over twice these gates is left alone if the samples have no dense layer."""


@dataclass(frozen=True)
class Layers(Pass):
    """Lower the CCZs of each layer: a stretch in which no Toffoli reads another's result."""

    name = "layers"

    density: float = option(
        1.1, "Search a layer that has more than so many Toffolis for each control.", minimum=0
    )
    fewest: int = option(4, "Search no layer with fewer Toffolis.", minimum=2)
    most_walked: int = option(
        200, "Leave a rebuilt multiplier as it is, if it has more CCZs than this.", minimum=0
    )

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        if not logic.has_toffolis(circuit) or self._shows_none(circuit, context):
            return circuit
        found = list(self._cut(circuit))
        if not any(sizes := [size for _, size in found]):
            return circuit
        context.note("Toffolis in layers", sum(sizes))
        tape, has_gained = logic.Tape(circuit.layout), False
        for (stretch, size), budget in zip(found, context.budget.split(sizes), strict=True):
            own = Window.of(stretch) if size else None
            if own and (best := self._searched(own.circuit, context, budget)):
                tape.builder.extend(rows.relabelled(context.keep(best).rows, own.wires))
                has_gained = True
            else:
                tape.copy(stretch)
        return tape.build() if has_gained else circuit

    def _shows_none(self, circuit: Circuit, context: Context) -> bool:
        if len(circuit) <= 2 * _SAMPLES * _SAMPLE_LENGTH or context.seconds_left is not None:
            return False
        starts = range(0, len(circuit), len(circuit) // _SAMPLES + 1)
        samples = (rows.part(circuit, slice(start, start + _SAMPLE_LENGTH)) for start in starts)
        return not any(size for sample in samples for _, size in self._cut(sample))

    def _searched(self, layer: Circuit, context: Context, budget: Budget) -> Attempt | None:
        """A rebuilt product has few CNOTs, which a walk would spoil for little or no gain."""
        changes: dict[str, Any] = {"objective": "ccz", "ancillas": 0, "postselect": False}
        search = partial(context.attempt, Gadgets(), layer, part=True, budget=budget, **changes)
        before, best = Counts.of(layer).t_count, search(strategy=Convolution())
        if best.counts.cczs <= self.most_walked or best.counts.t_count == before:
            best = min(best, search(), key=lambda attempt: attempt.counts.t_count)
        return best if best.counts.t_count < before else None

    def _cut(self, circuit: Circuit) -> Iterator[tuple[Circuit, int]]:
        """Each dense layer with the number of its Toffolis, and each stretch between with 0."""
        for given, kind in by_kind(circuit):
            if kind is not Kind.FOLLOWED:
                yield given, 0
                continue
            classical = logic.classical(given)
            for stretch, end in stretches.runs(classical, self._dense_layers(classical)):
                yield stretch, end and len(logic.toffolis(stretch))

    def _dense_layers(self, circuit: Circuit) -> Array:
        """For each gate: where its layer ends, if that is dense, and otherwise 0."""
        ends, start, count = np.zeros(len(circuit), np.int32), 0, 0
        controls, results = set[int](), set[int]()
        last = [CODE["barrier"], 0]
        for place, (code, *wires, detail) in enumerate([*circuit.rows.tolist(), last]):
            gate = GATES[code].name
            reads = None if detail else _READS.get(gate)
            if reads is None or not results.isdisjoint(wires[:reads]):
                if count >= self.fewest and count > self.density * len(controls):
                    ends[start:place] = place
                start, count, controls, results = place + (reads is None), 0, set(), set()
            if reads is None:
                continue
            if gate in ("ccx", "ccz"):
                count += 1
                controls.update(wires[:2])
            if gate == "ccx" or (gate == "cx" and wires[0] in results):
                results.add(wires[2 if gate == "ccx" else 1])
        return ends
