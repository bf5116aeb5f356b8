"""A basis of parities in which the gadgets are sparse.

CNOTs in front of a circuit hide its monomials, but not its gadgets. The sparsest basis for the
gadgets is usually the one in which the circuit was written.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from phage.kernels import ONE, Array, flip_bit, lean_kernel, lowest_bit, xor_row
from phage.polynomial import PhasePolynomial, bits

_WORK = 2 * 10**9
"""The most steps that one descent may take."""
_DENSE = 6
"""The mean weight above which a descent is also tried from a basis of gadgets."""
_MOST_ELIMINATED = 1 << 28
"""The largest matrix, in bits, that is brought into a basis of gadgets."""


@dataclass(frozen=True, eq=False)
class Rebased:
    """A polynomial in other coordinates."""

    polynomial: PhasePolynomial
    basis: Array
    """Row i is the parity that wire i of `polynomial` stands for."""

    @classmethod
    def plain(cls, polynomial: PhasePolynomial) -> Rebased:
        return cls(polynomial, bits.unit_rows(polynomial.wires))

    @classmethod
    def spanning(cls, parities: Array) -> Rebased:
        """With the first independent gadgets as the only wires."""
        basis, coordinates = bits.rebase(parities)
        return cls(PhasePolynomial(len(basis), coordinates), parities[basis])

    @property
    def weight(self) -> int:
        return int(bits.weights(self.polynomial.parities).sum())

    def restore(self, rows: Array) -> Array:
        """Packed rows of any shape, back in the first coordinates."""
        sums = bits.selected_sums(rows.reshape(-1, rows.shape[-1]), self.basis)
        return sums.reshape(*rows.shape[:-1], self.basis.shape[1])


def views(polynomial: PhasePolynomial) -> list[Rebased]:
    """The polynomial in its own wires and, if one is found, in a sparser basis."""
    plain = Rebased.plain(polynomial)
    best, gadgets = _descend(plain), len(polynomial)
    if best.weight > _DENSE * gadgets and gadgets * polynomial.wires <= _MOST_ELIMINATED:
        best = min(
            best, _descend(Rebased.spanning(polynomial.parities)), key=lambda view: view.weight
        )
    return [plain, best] if best.weight < plain.weight else [plain]


def _descend(view: Rebased) -> Rebased:
    wires = view.polynomial.wires
    rows, basis = view.polynomial.parities.copy(), view.basis.copy()
    weights = bits.weights(rows)
    if int(weights @ weights) > _WORK // 8:
        return view
    columns = bits.transpose(rows, wires)
    _add_columns(rows, columns, basis, bits.weights(columns), np.zeros(wires, np.int64), _WORK)
    return Rebased(PhasePolynomial(wires, rows), basis)


@lean_kernel
def _add_columns(
    rows: Array, columns: Array, basis: Array, loads: Array, overlaps: Array, work: int
) -> None:
    """While that lightens it, add to a column the one that lightens it most.

    `rows` times `basis` stays the same, and `loads` holds the weights of the columns.
    """
    wires = len(loads)
    wire = idle = 0
    while idle < wires and work > 0:
        for block in range(columns.shape[1]):
            holders = columns[wire, block]
            while holders:
                row = 64 * block + lowest_bit(holders)
                holders &= holders - ONE
                for index in range(rows.shape[1]):
                    word = rows[row, index]
                    while word:
                        overlaps[64 * index + lowest_bit(word)] += 1
                        word &= word - ONE
                        work -= 1
        best = gain = 0
        for other in range(wires):
            if other != wire and 2 * overlaps[other] - loads[other] > gain:
                best, gain = other, 2 * overlaps[other] - loads[other]
            overlaps[other] = 0
        work -= wires + loads[wire] * rows.shape[1] + columns.shape[1]
        if gain == 0:
            wire, idle = (wire + 1) % wires, idle + 1
            continue
        for block in range(columns.shape[1]):
            holders = columns[best, block]
            columns[wire, block] ^= holders
            while holders:
                flip_bit(rows, 64 * block + lowest_bit(holders), wire)
                holders &= holders - ONE
        xor_row(basis, best, basis, wire)
        loads[wire] -= gain
        idle = 0
