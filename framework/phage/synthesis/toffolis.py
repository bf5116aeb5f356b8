"""CCZs on parities, as whole CCZ gates between CNOTs.

Each parity is made from what the wires hold after the last, and all is undone at the end. A CNOT
adds its target's coordinates to its control's, so the waiting parities get lighter when the two
wires occur in the same ones. The wires of a parity are therefore joined along a minimum spanning
tree, in which two wires are as far apart as the number of waiting parities that have only one.
"""

from __future__ import annotations

import numpy as np

from phage.circuit.rows import Rows, gate_rows, joined
from phage.kernels import Array, flip_bit, has_bit, kernel, popcount, subkernel, xor_row
from phage.polynomial import bits
from phage.synthesis.network import restore

_CHOICE = 32
"""The lightest of so many waiting CCZs is made next."""
_LOOKAHEAD = 3
"""The words of waiting parities that distances are taken over. Nearer words count for more."""


def ccz_network(cczs: Array, wires: int) -> Rows:
    """A CCZ on dependent parities is a Clifford, and must not be given."""
    waiting = bits.transpose(cczs.reshape(-1, cczs.shape[-1]), wires)
    columns = np.concatenate([waiting, bits.zero_rows(wires, 64 * _LOOKAHEAD)], axis=1)
    inverse, parts = bits.unit_rows(wires), []
    order, cnots = list(range(len(cczs))), np.empty((wires, 2), np.int64)
    while order:
        slots = 3 * np.array(order[:_CHOICE])[:, None] + np.arange(3)
        first = 3 * order[0] // 64
        chosen = int(bits.bits_at(columns, slots).sum(axis=(0, 2)).argmin())
        holders = np.full(3, -1)
        for place, slot in enumerate(slots[chosen].tolist()):
            count = _gather(columns, inverse, slot, first, _LOOKAHEAD, holders, place, cnots)
            parts.append(gate_rows("cx", cnots[:count, 0], cnots[:count, 1]))
        parts.append(gate_rows("ccz", *holders))
        del order[chosen]
    return joined([*parts, restore(inverse, np.arange(wires))])


@kernel
def _gather(
    columns: Array,
    inverse: Array,
    slot: int,
    first: int,
    words: int,
    holders: Array,
    place: int,
    cnots: Array,
) -> int:
    """Bring one parity onto holders[place] by the CNOTs that are counted, and strike it out.

    Bit s of columns[w] is the coordinate on wire w of parity s. The other holders are no targets.
    """
    support, size = np.empty(len(columns), np.int64), 0
    for wire in range(len(columns)):
        if has_bit(columns, wire, slot):
            flip_bit(columns, wire, slot)
            support[size] = wire
            size += 1
    parents, distances = np.empty(size, np.int64), np.empty(size, np.int64)
    for k in range(size):
        parents[k], distances[k] = -1, 1 << 40
        if support[k] != holders[0] and support[k] != holders[1]:
            distances[k] = _distance(columns, support[k], -1, first, words)
    for done in range(size):
        nearest = done
        for k in range(done, size):
            if distances[k] < distances[nearest]:
                nearest = k
        support[done], support[nearest] = support[nearest], support[done]
        parents[done], parents[nearest] = parents[nearest], parents[done]
        distances[nearest] = distances[done]
        wire = support[done]
        if wire != holders[0] and wire != holders[1]:
            for k in range(done + 1, size):
                distance = _distance(columns, support[k], wire, first, words)
                if parents[k] < 0 or distance < distances[k]:
                    parents[k], distances[k] = wire, distance
    for count in range(size - 1):
        control, target = support[size - 1 - count], parents[size - 1 - count]
        cnots[count, 0], cnots[count, 1] = control, target
        xor_row(columns, control, columns, target)
        xor_row(inverse, control, inverse, target)
    holders[place] = support[0]
    return size - 1


@subkernel
def _distance(columns: Array, wire: int, other: int, first: int, words: int) -> int:
    """From `other`, or from a wire that is in no parity if that is -1."""
    distance = 0
    for word in range(first, first + words):
        difference = columns[wire, word]
        if other >= 0:
            difference ^= columns[other, word]
        distance = 2 * distance + popcount(difference)
    return distance
