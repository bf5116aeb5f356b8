"""What strategies see of a circuit: the parities that carry an odd multiple of π/4."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from phage.kernels import Array
from phage.polynomial import bits


@dataclass(frozen=True, eq=False)
class PhasePolynomial:
    """A product of T gadgets, up to a Clifford. Its length is its T-count."""

    wires: int
    parities: Array
    """uint64, shape (T-count, words): distinct non-zero packed rows. Never write to it."""

    @classmethod
    def of(cls, wires: int, parities: Array | Iterable[int]) -> PhasePolynomial:
        """From packed rows or integer masks. Equal parities fuse, and the empty one is dropped."""
        rows = parities if isinstance(parities, np.ndarray) else bits.from_ints(parities, wires)
        return cls(wires, bits.odd_rows(rows))

    def __len__(self) -> int:
        return len(self.parities)

    def __repr__(self) -> str:
        return f"<PhasePolynomial: {len(self)} T gadgets on {self.wires} wires>"

    def masks(self) -> list[int]:
        """The parities as integers: bit i stands for wire i."""
        return bits.to_ints(self.parities)

    def toggled(self, parities: Array) -> PhasePolynomial:
        """With a T gadget fused in on each parity. Survivors keep their order; new ones follow."""
        return PhasePolynomial.of(self.wires, np.concatenate([self.parities, parities]))


@dataclass(frozen=True, eq=False)
class CubicForm:
    """The same operator seen as CCZs on parities and some loose T gadgets, up to a Clifford."""

    wires: int
    cczs: Array
    """uint64, shape (CCZs, 3, words)."""
    rest: Array
    """uint64, shape (T gadgets, words)."""

    @property
    def cost(self) -> int:
        """In T states, at the two that one CCZ state can be turned into."""
        return 2 * len(self.cczs) + len(self.rest)

    def __repr__(self) -> str:
        return f"<CubicForm: {len(self.cczs)} CCZs and {len(self.rest)} T gadgets>"

    def expanded(self) -> PhasePolynomial:
        """With each CCZ as seven T gadgets."""
        spans = ccz_spans(self.cczs).reshape(-1, self.rest.shape[1])
        return PhasePolynomial.of(self.wires, np.concatenate([spans, self.rest]))


def ccz_spans(cczs: Array) -> Array:
    """Shape (CCZs, 7, words): a, b, c, a+b+c, which take π/4, then the pairs, which take −π/4."""
    a, b, c = cczs[:, 0], cczs[:, 1], cczs[:, 2]
    return np.stack([a, b, c, a ^ b ^ c, a ^ b, a ^ c, b ^ c], axis=1)
