"""A network of two-input ANDs and XORs, and a builder for one.

Node 0 is the constant 0, nodes 1 to `inputs` are the inputs, and the gates follow, each after its
operands. A literal is twice a node, plus 1 if it is negated.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from numpy.typing import ArrayLike

from phage.circuit import rewrites
from phage.kernels import Array

AND, XOR, INPUT = rewrites.AND, rewrites.XOR, 2
"""The kinds of node. The constant counts as an input."""


def integers(values: ArrayLike, *columns: int) -> Array:
    """In the one type and layout for which the kernels are compiled."""
    return np.require(values, np.int32, ("C", "W")).reshape(-1, *columns)


@dataclass(frozen=True, eq=False)
class Xag:
    inputs: int
    gates: Array
    """int32 rows of (kind, literal, literal). Nothing may write to them."""
    outputs: Array
    """int32 literals."""

    @classmethod
    def of(cls, inputs: int, gates: ArrayLike, outputs: ArrayLike) -> Xag:
        return cls(int(inputs), integers(gates, 3), integers(outputs))

    @property
    def nodes(self) -> int:
        return 1 + self.inputs + len(self.gates)

    @cached_property
    def ands(self) -> int:
        return int(np.count_nonzero(self.gates[:, 0] == AND))

    @property
    def xors(self) -> int:
        return len(self.gates) - self.ands

    @cached_property
    def rows(self) -> Array:
        """A row for every node, as kernels take it. An input's is (INPUT, 0, 0)."""
        rows = np.zeros((self.nodes, 3), np.int32)
        rows[: 1 + self.inputs, 0], rows[1 + self.inputs :] = INPUT, self.gates
        return rows

    @property
    def digest(self) -> bytes:
        """The same for networks that are the same, gate for gate."""
        shape = np.array([self.inputs, self.nodes])
        return hashlib.sha256(
            b"".join(a.tobytes() for a in (shape, self.gates, self.outputs))
        ).digest()

    def __len__(self) -> int:
        """What a search lowers: the number of ANDs."""
        return self.ands


class Builder:
    """Makes each gate once, and none whose value is a constant or an operand."""

    def __init__(self, inputs: int) -> None:
        self.inputs = [2 * node for node in range(1, inputs + 1)]
        """Their literals."""
        self._made: dict[tuple[int, int, int], int] = {}

    @property
    def nodes(self) -> int:
        return 1 + len(self.inputs) + len(self._made)

    def and_(self, a: int, b: int) -> int:
        a, b = (a, b) if a < b else (b, a)
        if a == 0 or a == b ^ 1:
            return 0
        return b if a in (1, b) else self._gate(AND, a, b)

    def or_(self, a: int, b: int) -> int:
        return self.and_(a ^ 1, b ^ 1) ^ 1

    def xor(self, a: int, b: int) -> int:
        low, high = (a & -2, b & -2) if a < b else (b & -2, a & -2)
        return a ^ b if low in (0, high) else self._gate(XOR, low, high) ^ ((a ^ b) & 1)

    def sum(self, literals: Iterable[int]) -> int:
        return reduce(self.xor, literals, 0)

    def add(self, network: Xag, inputs: Sequence[int]) -> list[int]:
        """Copy a network onto these literals, and give its outputs."""
        made = [0, *map(int, inputs)]
        for kind, a, b in network.gates.tolist():
            gate = self.and_ if kind == AND else self.xor
            made.append(gate(made[a >> 1] ^ (a & 1), made[b >> 1] ^ (b & 1)))
        return [made[each >> 1] ^ (each & 1) for each in network.outputs.tolist()]

    def build(self, outputs: Sequence[int]) -> Xag:
        """With every gate made so far, at the same literals. `swept` drops the unused ones."""
        return Xag.of(len(self.inputs), list(self._made), outputs)

    def _gate(self, kind: int, a: int, b: int) -> int:
        return self._made.setdefault((kind, a, b), 2 * (1 + len(self.inputs) + len(self._made)))
