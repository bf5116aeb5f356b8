"""A stretch as one diagonal operator, with each Hadamard replaced by its gadget.

The Hadamard on a wire that holds v becomes a fresh variable y in |+⟩, the phase (−1)^{vy}, and a
measurement of v in the X basis. The variables are the wires' first values, and then the y.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phage.circuit import CODE, Circuit, lower
from phage.circuit.circuit import GATE
from phage.circuit.rows import Rows, is_gate, without_global_phase
from phage.kernels import ONE, Array, flip_bit, lean_kernel, lowest_bit, widened, xor_row
from phage.polynomial import CubicForm, PhasePolynomial, bits
from phage.views.parities.stretch import Stretch

_H, _X = CODE["h"], CODE["x"]


@dataclass(frozen=True, eq=False)
class Block:
    wires: int
    ancillas: int
    skeleton: Rows
    parities: Array
    """Over all variables. The last three for each ancilla, in order, make its (−1)^{vy}."""
    eighths: Array

    @classmethod
    def of(cls, stretch: Stretch) -> Block:
        wires, ancillas, count = stretch.wires, stretch.ancillas, len(stretch.eighths)
        eighths = np.concatenate([stretch.eighths, np.tile([2, 2, 6], ancillas)]).astype(np.int8)
        if not len(stretch.skeleton):
            return cls(wires, 0, stretch.skeleton, stretch.parities, eighths)
        parities = bits.zero_rows(len(eighths), wires + ancillas)
        order = np.argsort(stretch.positions, kind="stable")
        positions = np.append(stretch.positions[order], -1).astype(np.int64)
        values, flips = bits.unit_rows(wires + ancillas), np.zeros(wires, np.int8)
        masks = np.ascontiguousarray(stretch.parities)
        skeleton = np.ascontiguousarray(stretch.skeleton)
        _substitute(skeleton, masks, order, positions, values, flips, parities, eighths, count)
        return cls(wires, ancillas, skeleton, parities, eighths & 7)

    @property
    def variables(self) -> int:
        return self.wires + self.ancillas

    @cached_property
    def fused(self) -> tuple[Array, Array]:
        """The distinct non-empty parities with an angle, and their angles."""
        first = bits.first_occurrences(self.parities)
        totals = np.bincount(first, self.eighths, len(first)).astype(np.int64) & 7
        kept = np.flatnonzero((totals != 0) & self.parities.any(axis=1))
        return self.parities[kept], totals[kept]

    @property
    def polynomial(self) -> PhasePolynomial:
        parities, eighths = self.fused
        return PhasePolynomial(self.variables, parities[eighths & 1 == 1])

    @property
    def form(self) -> CubicForm:
        """With a CCZ for every seven T gadgets in a row that make one."""
        odd = self.parities[self.eighths & 1 == 1]
        masks, loose, cczs, start = bits.to_ints(odd), np.ones(len(odd), np.bool_), [], 0
        while start + 7 <= len(masks):
            if factors := _factors(masks[start : start + 7]):
                cczs.append([start + place for place in factors])
                loose[start : start + 7] = False
            start += 7 if factors else 1
        triples = odd[np.array(cczs, np.int64).reshape(-1, 3)]
        return CubicForm(self.variables, triples, bits.odd_rows(odd[loose]))

    @property
    def hadamards(self) -> Array:
        """Their places in the skeleton."""
        return np.flatnonzero(is_gate(self.skeleton, "h"))


def lift(circuit: Circuit) -> Block:
    """The gates as they stand, up to a global phase. A translation first removes most Hadamards."""
    return Block.of(Stretch.of(without_global_phase(lower(circuit, 0))))


def _factors(masks: list[int]) -> tuple[int, int, int] | None:
    """Where three parities stand whose span these seven are."""
    third = 3 if masks[2] == masks[0] ^ masks[1] else 2
    a, b, c = masks[0], masks[1], masks[third]
    span = {a, b, c, a ^ b, a ^ c, b ^ c, a ^ b ^ c} - {0}
    return (0, 1, third) if len(span) == 7 and span == set(masks) else None


@lean_kernel
def _substitute(
    skeleton: Rows,
    masks: Array,
    order: Array,
    positions: Array,
    values: Array,
    flips: Array,
    parities: Array,
    eighths: Array,
    extra: int,
) -> None:
    """Wire q holds the parity values[q] + flips[q]. Write each gadget in those terms."""
    fresh, done = len(flips), 0
    for position in range(skeleton.shape[0] + 1):
        while positions[done] == position:
            gadget = order[done]
            done += 1
            for index in range(masks.shape[1]):
                word = masks[gadget, index]
                while word:
                    wire = 64 * index + lowest_bit(word)
                    xor_row(parities, gadget, values, wire)
                    eighths[gadget] *= 1 - 2 * flips[wire]
                    word &= word - ONE
        if position == skeleton.shape[0]:
            break
        gate, wire = skeleton[position, GATE], widened(skeleton[position, 1])
        if gate == _X:
            flips[wire] ^= 1
        elif gate == _H:
            for gadget in range(extra, extra + 3, 2):
                xor_row(parities, gadget, values, wire)
                eighths[gadget] *= 1 - 2 * flips[wire]
            flip_bit(parities, extra + 1, fresh)
            flip_bit(parities, extra + 2, fresh)
            xor_row(values, wire, values, wire)
            flip_bit(values, wire, fresh)
            flips[wire] = 0
            fresh, extra = fresh + 1, extra + 3
        else:
            target = widened(skeleton[position, 2])
            xor_row(values, target, values, wire)
            flips[target] ^= flips[wire]
