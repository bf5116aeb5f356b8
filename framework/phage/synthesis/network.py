"""A greedy parity network: CNOTs that bring each gadget's parity onto a wire, in layers of T gates.

A parity is kept as its coordinates in what the wires now hold, for a window of waiting gadgets at a
time. The lightest is made next, by the CNOTs that most lighten the others.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.circuit import CODE
from phage.circuit.circuit import ROW_WIDTH
from phage.circuit.rows import Rows, gate_rows, joined, with_phases
from phage.kernels import (
    ONE,
    Array,
    bit_mask,
    flip_bit,
    has_bit,
    lean_kernel,
    lean_subkernel,
    lowest_bit,
    popcount,
    xor_row,
)
from phage.polynomial import bits

_CX, _T = CODE["cx"], CODE["t"]
_PAIRS = 512
"""About how many CNOTs are compared for each that is chosen."""
_LAYER_SLACK = 2
"""How many more CNOTs a gadget may take in order to join the open layer."""
_BUFFER = 1 << 16


class _State(NamedTuple):
    inverse: Array
    """Bit v of inverse[w] is the coordinate on wire w of variable v."""
    columns: Array
    """Bit s of columns[w] is that of the gadget holders[s], whose weight is weights[s]."""
    holders: Array
    weights: Array
    locks: Array
    """A wire whose lock names a gadget holds it, and is no CNOT's target."""
    support: Array


def parity_network(parities: Array, eighths: Array, places: Array, window: int) -> Rows:
    """Gates that apply the gadgets, and leave on wire places[v] what wire v held."""
    inverse = bits.unit_rows(len(places))
    rows = _run(parities, np.full(len(parities), -1), inverse, window)
    angles = np.append(eighths, -1)[rows[:, -1]]
    rows[:, -1] = 0
    undone = joined([rows[rows[:, 0] == _CX][::-1], restore(bits.unit_rows(len(places)), places)])
    return joined([with_phases(rows, angles), min(restore(inverse, places), undone, key=len)])


def restore(inverse: Array, places: Array) -> Rows:
    """CNOTs that bring variable v, the sum of wires w with bit v of inverse[w], to places[v]."""
    rows = _run(bits.unit_rows(len(places)), places, inverse, min(len(places), 256))
    return gate_rows("cx", *rows[rows[:, 0] == _CX, 1:3].T)


def _run(parities: Array, goals: Array, inverse: Array, window: int) -> Rows:
    """The gates, with a T's gadget in its last column and -1 in a CNOT's."""
    wires, parts = len(inverse), []
    columns, holders = bits.zero_rows(wires, window), np.full(window, -1)
    weights, locks, scratch = np.zeros(window, np.int64), np.full(wires, -1), np.empty(wires, "i8")
    parities, goals = np.ascontiguousarray(parities), goals.astype(np.int64)
    state, loaded, made = _State(inverse, columns, holders, weights, locks, scratch), 0, 0
    while made < len(parities):
        rows = np.full((min(_BUFFER, 16 * len(parities)) + 4 * wires, ROW_WIDTH), -1, np.int32)
        count, loaded, made = _advance(parities, goals, state, loaded, made, rows)
        parts.append(rows[:count])
    return joined(parts)


@lean_kernel
def _advance(
    parities: Array, goals: Array, state: _State, loaded: int, made: int, rows: Array
) -> tuple[int, int, int]:
    """Make gadgets until `rows` is nearly full. Returns the rows, and the gadgets loaded and made.

    A gadget with a goal must end on that wire, and locks it for good.
    """
    inverse, columns, holders, weights, locks, support = state
    wires, count = columns.shape[0], 0
    while made < parities.shape[0] and count + 3 * wires < rows.shape[0]:
        for slot in range(len(holders)):
            if holders[slot] < 0 and loaded < parities.shape[0]:
                _load(parities, loaded, inverse, columns, slot, weights)
                holders[slot] = loaded
                loaded += 1
        slot, lightest = _choose(columns, holders, weights, locks)
        if goals[0] < 0 and (slot < 0 or weights[slot] > lightest + _LAYER_SLACK):
            count = _close_layer(locks, rows, count)
            continue
        goal, size = goals[holders[slot]], 0
        for wire in range(wires):
            if has_bit(columns, wire, slot):
                support[size] = wire
                size += 1
        missing = goal >= 0 and not has_bit(columns, goal, slot)
        while size > 1 or missing:
            control, target = _best_cnot(columns, support, size, locks, goal, missing)
            if missing:
                support[size] = goal
                size, missing = size + 1, False
            else:
                size -= 1
            _cnot(columns, inverse, weights, control, target)
            rows[count, 0], rows[count, 1], rows[count, 2] = _CX, control, target
            count += 1
        flip_bit(columns, support[0], slot)
        locks[support[0]], holders[slot] = holders[slot], -1
        made += 1
    if made == parities.shape[0]:
        count = _close_layer(locks, rows, count)
    return count, loaded, made


@lean_subkernel
def _load(
    parities: Array, gadget: int, inverse: Array, columns: Array, slot: int, weights: Array
) -> None:
    weights[slot] = 0
    for wire in range(columns.shape[0]):
        overlap = parities[gadget, 0] & inverse[wire, 0]
        for word in range(1, inverse.shape[1]):
            overlap ^= parities[gadget, word] & inverse[wire, word]
        if popcount(overlap) & 1:
            columns[wire, slot >> 6] |= bit_mask(slot)
            weights[slot] += 1


@lean_subkernel
def _choose(columns: Array, holders: Array, weights: Array, locks: Array) -> tuple[int, int]:
    """The lightest gadget that touches an unlocked wire, or -1; and the lowest weight of all."""
    best, lightest = -1, columns.shape[0]
    for word in range(columns.shape[1]):
        free = np.uint64(0)
        for wire in range(columns.shape[0]):
            if locks[wire] < 0:
                free |= columns[wire, word]
        for slot in range(64 * word, min(64 * word + 64, len(holders))):
            if holders[slot] >= 0:
                lightest = min(lightest, weights[slot])
                if free & bit_mask(slot) and (best < 0 or weights[slot] < weights[best]):
                    best = slot
    return best, lightest


@lean_subkernel
def _best_cnot(
    columns: Array, support: Array, size: int, locks: Array, goal: int, missing: bool
) -> tuple[int, int]:
    """The best CNOT from a missing goal, or else within the support, whose control goes last."""
    free = 0
    for place in range(size):
        free += locks[support[place]] < 0
    best, chosen, target, tried = 1 << 30, 0, 0, 0
    for place in range(1 if missing else size):
        control = goal if missing else support[place]
        if not missing and (control == goal or (free == 1 and locks[control] < 0)):
            continue
        before = 0
        for word in range(columns.shape[1]):
            before += popcount(columns[control, word])
        for other in range(size):
            wire = support[other]
            if wire != control and locks[wire] < 0:
                change = -before
                for word in range(columns.shape[1]):
                    change += popcount(columns[control, word] ^ columns[wire, word])
                if change < best:
                    best, chosen, target = change, place, wire
        tried += size
        if tried >= _PAIRS:
            break
    if missing:
        return goal, target
    support[chosen], support[size - 1] = support[size - 1], support[chosen]
    return support[size - 1], target


@lean_subkernel
def _cnot(columns: Array, inverse: Array, weights: Array, control: int, target: int) -> None:
    for index in range(columns.shape[1]):
        word = columns[target, index]
        while word:
            slot = 64 * index + lowest_bit(word)
            weights[slot] += -1 if columns[control, index] & bit_mask(slot) else 1
            word &= word - ONE
    xor_row(columns, control, columns, target)
    xor_row(inverse, control, inverse, target)


@lean_subkernel
def _close_layer(locks: Array, rows: Array, count: int) -> int:
    for wire in range(len(locks)):
        if locks[wire] >= 0:
            rows[count, 0], rows[count, 1], rows[count, 4] = _T, wire, locks[wire]
            locks[wire] = -1
            count += 1
    return count
