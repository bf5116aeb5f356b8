"""The pass `layers`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from phage.plugin import (
    Attempt,
    Budget,
    Circuit,
    Context,
    Counts,
    Layout,
    Operation,
    Pass,
    option,
    rows,
    without_collection,
)
from phage_strategies.ands.parts import Kind, classical_form, may_hold_toffolis, parts
from phage_strategies.ands.tape import Tape
from phage_strategies.ands.trace import touched
from phage_strategies.convolution import Convolution
from phage_strategies.gadgets import Gadgets

_CLASSICAL = {"x", "cx", "ccx"}
_DIAGONAL = {"z", "s", "sdg", "t", "tdg", "cz", "ccz"}
_SAMPLES, _SAMPLE_LENGTH = 16, 8000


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
        if not may_hold_toffolis(circuit, context.identities) or self._shows_none(circuit, context):
            return circuit
        with without_collection():
            pieces = [piece for part in parts(circuit) for piece in self._pieces(*part, context)]
        sizes = [_toffolis(piece) if isinstance(piece, tuple) else 0 for piece in pieces]
        if not any(sizes):
            return circuit
        context.note("Toffolis in layers", sum(sizes))
        tape, has_gained = Tape(circuit.layout), False
        for piece, budget in zip(pieces, context.budget.split(sizes), strict=True):
            if isinstance(piece, Circuit):
                tape.builder.extend(piece.rows, piece.details)
                continue
            if isinstance(piece, tuple):
                layer, wires = _on_own_wires(piece)
                if (attempt := self._searched(layer, context, budget)) is not None:
                    tape.builder.extend(rows.relabelled(context.keep(attempt).rows, wires))
                    has_gained = True
                    continue
            tape.operations(piece)
        return tape.build() if has_gained else circuit

    def _shows_none(self, circuit: Circuit, context: Context) -> bool:
        """Whether the circuit is long, and samples of it have no layer that is worth a search."""
        if len(circuit) <= 2 * _SAMPLES * _SAMPLE_LENGTH or context.seconds_left is not None:
            return False
        starts = range(0, len(circuit), len(circuit) // _SAMPLES + 1)
        samples = (rows.part(circuit, slice(start, start + _SAMPLE_LENGTH)) for start in starts)
        return not any(
            isinstance(piece, tuple)
            for sample in samples
            for part in parts(sample)
            for piece in self._pieces(*part, context)
        )

    def _searched(self, layer: Circuit, context: Context, budget: Budget) -> Attempt | None:
        """A rebuilt product has few CNOTs, which a walk would spoil for little or no gain."""
        changes: dict[str, Any] = {"objective": "ccz", "ancillas": 0, "postselect": False}
        search = partial(context.attempt, Gadgets(), layer, part=True, budget=budget, **changes)
        before, best = Counts.of(layer).t_count, search(strategy=Convolution())
        if best.counts.cczs <= self.most_walked or best.counts.t_count == before:
            best = min(best, search(), key=lambda attempt: attempt.counts.t_count)
        return best if best.counts.t_count < before else None

    def _pieces(
        self, part: Circuit, kind: Kind, context: Context
    ) -> Iterator[Circuit | list[Operation] | tuple[Operation, ...]]:
        """A layer that is worth a search is a tuple."""
        if kind is not Kind.FOLLOWED:
            yield part
            return
        for layer in _layers(classical_form(part, context.identities)):
            controls = {w for o in layer if o.gate in ("ccx", "ccz") for w in o.wires[:2]}
            is_dense = (count := _toffolis(layer)) > self.density * len(controls)
            yield tuple(layer) if is_dense and count >= self.fewest else layer


def _layers(operations: Sequence[Operation]) -> Iterator[list[Operation]]:
    """Each gate that is neither classical nor diagonal is a layer of its own."""
    layer: list[Operation] = []
    results: set[int] = set()
    """The wires that hold a product of this layer."""
    for operation in operations:
        gate, wires = operation.gate, operation.wires
        is_plain = operation.condition is None and (gate in _CLASSICAL or gate in _DIAGONAL)
        read = wires[:2] if gate == "ccx" else wires if gate in _DIAGONAL else ()
        if not is_plain or not results.isdisjoint(read):
            yield layer
            layer, results = [], set()
        if not is_plain:
            yield [operation]
            continue
        layer.append(operation)
        if gate == "ccx" or (gate == "cx" and wires[0] in results):
            results.add(wires[-1])
    yield layer


def _toffolis(layer: Sequence[Operation]) -> int:
    return sum(operation.gate in ("ccx", "ccz") for operation in layer)


def _on_own_wires(layer: Sequence[Operation]) -> tuple[Circuit, list[int]]:
    wires = touched(layer)
    tape = Tape(Layout.plain(wires[-1] + 1))
    tape.operations(layer)
    places = np.searchsorted(wires, np.arange(wires[-1] + 1))
    return rows.plain(rows.relabelled(tape.build().rows, places), len(wires)), wires
