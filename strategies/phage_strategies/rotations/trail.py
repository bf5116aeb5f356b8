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


class Patch(NamedTuple):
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
class Trail:
    circuit: Circuit
    earlier: tuple[Circuit, ...] = ()
    error: float = 0.0
    """The sum of the steps' errors, in operator norm."""

    def then(self, circuit: Circuit, error: float = 0.0) -> Trail:
        return Trail(circuit, (*self.earlier, self.circuit), self.error + error)

    def merged(self) -> Trail:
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

    def patched(self, items: Iterable[Operation | Patch]) -> Trail:
        """`items` is the circuit, in any order that keeps its meaning, with patches to apply."""
        operations: list[Operation] = []
        patches = {}
        for item in items:
            if isinstance(item, Patch):
                patches[len(operations)] = item
            operations += item.old if isinstance(item, Patch) else [item]
        if not patches:
            return self
        builder = CircuitBuilder()
        for operation in operations:
            builder.append(*operation)
        return self._replaced(builder.build(self.circuit.layout), patches, self.circuit.layout)

    def patched_at(self, patches: Mapping[int, Patch], layout: Layout | None = None) -> Trail:
        """With patches at these places, which must rise, and on a layout with more ancillas."""
        return (
            self._replaced(self.circuit, patches, layout or self.circuit.layout)
            if patches
            else self
        )

    def _replaced(self, circuit: Circuit, patches: Mapping[int, Patch], layout: Layout) -> Trail:
        before = _marked(
            circuit, patches, [patch.old for patch in patches.values()], circuit.layout
        )
        after = _marked(circuit, patches, [patch.new for patch in patches.values()], layout)
        trail = self.then(before).then(after, math.fsum(p.error for p in patches.values()))
        return trail.then(rows.part(after, has_wires(after.rows)))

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
    patches: Mapping[int, Patch],
    sides: Sequence[Sequence[Operation]],
    layout: Layout,
) -> Circuit:
    """With one side of each patch in its place, between marks."""
    builder, done = CircuitBuilder(), 0
    for (place, patch), side in zip(patches.items(), sides, strict=True):
        builder.extend(circuit.rows[done:place], circuit.details)
        for operation in (MARK, *side, MARK):
            builder.append(*operation)
        done = place + len(patch.old)
    builder.extend(circuit.rows[done:], circuit.details)
    return builder.build(layout)
