"""A circuit with the steps that led to it, in a form that the verifier can check locally."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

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


def built(operations: Iterable[Operation], layout: Layout) -> Circuit:
    builder = CircuitBuilder()
    for operation in operations:
        builder.append(*operation)
    return builder.build(layout)


@dataclass(frozen=True, eq=False)
class Trail:
    circuit: Circuit
    earlier: tuple[Circuit, ...] = ()
    error: float = 0.0
    """A bound on the distance from the first circuit, in operator norm."""

    def then(self, circuit: Circuit, error: float = 0.0) -> Trail:
        return Trail(circuit, (*self.earlier, self.circuit), self.error + error)

    def merged(self) -> Trail:
        """With the rotations on one axis joined."""
        folded = fold(self.circuit)
        return (
            self
            if len(folded) == len(self.circuit) and folded == self.circuit
            else self.then(folded)
        )

    def patched(self, items: Sequence[Operation | Patch], layout: Layout | None = None) -> Trail:
        """`items` is the circuit, in any order that keeps its meaning, with patches to apply."""
        patches = [item for item in items if isinstance(item, Patch)]
        if not patches:
            return self
        before = built(_marked(items, side=0), self.circuit.layout)
        after = built(_marked(items, side=1), layout or self.circuit.layout)
        unmarked = after.rows[(after.rows[:, 1] >= 0)]
        trail = self.then(before).then(after, sum(patch.error for patch in patches))
        return trail.then(Circuit(after.layout, unmarked, after.details))

    def commit(self, context: Context) -> Circuit:
        """Make this the result of the pass."""
        for circuit in self.earlier[1:]:
            context.through(circuit)
        if self.error:
            context.spend(self.error)
        return self.circuit


def _marked(items: Iterable[Operation | Patch], side: int) -> Iterable[Operation]:
    for item in items:
        if isinstance(item, Patch):
            yield from (MARK, *(item.new if side else item.old), MARK)
        elif item.wires:
            yield item
