"""A circuit with the steps that led to it, in a form that the verifier can check locally."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phage.plugin import (
    PHASE_GATES,
    Angle,
    Circuit,
    CircuitBuilder,
    Condition,
    Context,
    Layout,
    Operation,
    fold,
    rows,
)

MARK = Operation("barrier", ())
"""Two circuits with as many marks are compared piece by piece."""


class Edit(NamedTuple):
    """Neighbouring operations, and what takes their place."""

    old: Sequence[Operation]
    new: Sequence[Operation]
    error: float = 0.0


def phase(angle: Angle, wire: int, condition: Condition | None = None) -> list[Operation]:
    """diag(1, e^(i·angle)), in named gates where there are any."""
    if (eighths := angle.eighths) is None:
        return [Operation("p", (wire,), (angle,), condition)]
    return [Operation(name, (wire,), (), condition) for name in PHASE_GATES[eighths]]


def has_wires(gates: rows.Rows) -> NDArray[np.bool_]:
    """Which gates are not marks."""
    return np.asarray(gates[:, 1] >= 0)


@dataclass(frozen=True, eq=False)
class History:
    circuit: Circuit
    earlier: tuple[Circuit, ...] = ()
    error: float = 0.0
    """The sum of the steps' errors, in operator norm."""

    def then(self, circuit: Circuit, error: float = 0.0) -> History:
        return History(circuit, (*self.earlier, self.circuit), self.error + error)

    def merged(self) -> History:
        """With the rotations on one axis joined."""
        folded = fold(self.circuit)
        unchanged = np.array_equal(
            folded.rows[:, : rows.DETAIL], self.circuit.rows[:, : rows.DETAIL]
        )
        return self if unchanged else self.then(folded)

    def rotations(self) -> dict[int, Operation]:
        """Those by an angle that is no multiple of π/4, by their places."""
        chosen = np.flatnonzero(rows.is_gate(self.circuit.rows, "p"))
        return dict(zip(chosen.tolist(), rows.part(self.circuit, chosen), strict=True))

    def edited(self, items: Iterable[Operation | Edit]) -> History:
        """`items` is the circuit, in any order that keeps its meaning, with edits to apply."""
        operations: list[Operation] = []
        edits = {}
        for item in items:
            if isinstance(item, Edit):
                edits[len(operations)] = item
            operations += item.old if isinstance(item, Edit) else [item]
        if not edits:
            return self
        builder = CircuitBuilder()
        for operation in operations:
            builder.append(*operation)
        return self._replaced(builder.build(self.circuit.layout), edits, self.circuit.layout)

    def edited_at(self, edits: Mapping[int, Edit], layout: Layout | None = None) -> History:
        """With edits at these places, which must rise, and on a layout with more ancillas."""
        return self._replaced(self.circuit, edits, layout or self.circuit.layout) if edits else self

    def _replaced(self, circuit: Circuit, edits: Mapping[int, Edit], layout: Layout) -> History:
        before = _marked(circuit, edits, [edit.old for edit in edits.values()], circuit.layout)
        after = _marked(circuit, edits, [edit.new for edit in edits.values()], layout)
        history = self.then(before).then(after, math.fsum(p.error for p in edits.values()))
        return history.then(rows.part(after, has_wires(after.rows)))

    def commit(self, context: Context) -> Circuit:
        """Make this the result of the pass.

        A measured word is not quite unitary on each branch, so errors compound as ∏(1 + δ) − 1.
        Charging 1 + ε times their sum covers that, across passes too.
        """
        for circuit in self.earlier[1:]:
            context.through(circuit)
        if self.error:
            context.spend(self.error * (1 + context.epsilon_left))
        return self.circuit


def _marked(
    circuit: Circuit,
    edits: Mapping[int, Edit],
    sides: Sequence[Sequence[Operation]],
    layout: Layout,
) -> Circuit:
    """With one side of each edit in its place, between marks."""
    builder, done = CircuitBuilder(), 0
    for (place, edit), side in zip(edits.items(), sides, strict=True):
        builder.extend(circuit.rows[done:place], circuit.details)
        for operation in (MARK, *side, MARK):
            builder.append(*operation)
        done = place + len(edit.old)
    builder.extend(circuit.rows[done:], circuit.details)
    return builder.build(layout)
