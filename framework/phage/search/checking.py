"""The check of a move on logic: by truth table, or in a larger window on random patterns."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.circuit.rewrites import WORD
from phage.errors import PluginError
from phage.kernels import Array, lean_kernel, lean_subkernel, random_word, widened
from phage.views.xag import (
    INPUT,
    MOST_TABULATED,
    XOR,
    Move,
    Xag,
    evaluate,
    integers,
    negation,
    renamed,
    variables,
)

_WORDS = 16
"""The patterns are taken so many words at a time. A larger window gets one such lot."""
_OPEN = -1


class _Cones(NamedTuple):
    """The gates between one rewrite's equalities and its window."""

    slots: Array
    """For each node, its place among `nodes`, or 0."""
    nodes: Array
    is_free: Array
    stack: Array
    values: Array


def check(network: Xag, move: Move) -> None:
    """Raises `PluginError` unless every equality of the move is seen to hold."""
    if not isinstance(move, Move):
        raise PluginError(f"a move on logic must be an xag.Move, not {type(move).__name__}")
    if fault := _fault(network, move):
        raise PluginError(f"'{move.tactic}' offered a move with {fault}")
    rows, stages = np.concatenate([network.rows, move.gates]), move.rewrites[:, 2]
    names, size = integers(2 * np.arange(len(rows))), len(rows) + 1
    slots, nodes, is_free, stack = np.zeros((4, size), np.int32)
    cones = _Cones(slots, nodes, is_free, stack, np.empty((size, _WORDS), np.uint64))
    for stage in np.unique(stages):
        equalities, windows = (t[stages[t[:, 0]] == stage] for t in (move.equalities, move.windows))
        windows = _without_orders(windows, move.rewrites[:, 3] == WORD)
        old, new = equalities[:, 1].copy(), equalities[:, 2].copy()
        equalities[:, 1:] = renamed(names, equalities[:, 1:])
        windows[:, 1] = names[windows[:, 1]] >> 1
        tables, rng = variables(MOST_TABULATED), np.zeros(1, np.uint64)
        if (wrong := _first_wrong(rows, equalities, windows, cones, tables, rng)) >= 0:
            name = move.names[move.rewrites[wrong, 0]]
            raise PluginError(
                f"'{name}' offered a rewrite that changes the circuit, and was refused"
            )
        if stage != stages[-1]:
            names[old >> 1] = new ^ (old & 1)
            for _ in range(len(old).bit_length() + 1):
                names = renamed(names, names)
            rows[:, 1:] = renamed(names, rows[:, 1:])


def _without_orders(windows: Array, is_word: Array) -> Array:
    """What follows a 0 in the window of a word is only a hint."""
    ends, places = np.full(len(is_word), len(windows)), np.flatnonzero(windows[:, 1] == 0)
    np.minimum.at(ends, windows[places, 0], places)
    return windows[~is_word[windows[:, 0]] | (np.arange(len(windows)) < ends[windows[:, 0]])]


def _fault(network: Xag, move: Move) -> str | None:
    """The kernels trust what is tested here."""
    tables = (move.rewrites, 4), (move.gates, 3), (move.equalities, 3), (move.windows, 2)
    for table, columns in tables:
        is_array = isinstance(table, np.ndarray) and table.dtype == np.int32
        if not is_array or table.shape[1:] != (columns,):
            return f"a table that is not an int32 array of {columns} columns"
    nodes, count = network.nodes + len(move.gates), len(move.rewrites)
    old, own = move.equalities[:, 1] >> 1, np.arange(network.nodes, nodes)[:, None]
    ranges = {
        "a name": (move.rewrites[:, 0], len(move.names)),
        "a kind of gate": (move.gates[:, 0], XOR + 1),
        "a gate's operand": (move.gates[:, 1:], 2 * own),
        "a literal": (move.equalities[:, 1:], 2 * nodes),
        "a root": (old - network.inputs - 1, nodes),
        "a window's node": (move.windows[:, 1], nodes),
        "a rewrite's number": (np.r_[move.equalities[:, 0], move.windows[:, 0]], count),
    }
    for what, (values, end) in ranges.items():
        if ((values < 0) | (values >= end)).any():
            return f"{what} out of range"
    orders = move.equalities[:, 0], move.windows[:, 0], move.rewrites[:, 2]
    if any((np.diff(order) < 0).any() for order in orders):
        return "its rewrites or stages out of order"
    return "a root twice" if len(np.unique(old)) < len(old) else None


@lean_kernel
def _first_wrong(
    rows: Array, equalities: Array, windows: Array, cones: _Cones, tables: Array, rng: Array
) -> int:
    """The number of a rewrite that fails, or -1."""
    start = cut = 0
    while start < len(equalities):
        number, stop, size = equalities[start, 0], start, 1
        while cut < len(windows) and windows[cut, 0] <= number:
            node = windows[cut, 1]
            if windows[cut, 0] == number and node and not cones.slots[node]:
                cones.slots[node], cones.nodes[size], cones.is_free[size] = size, node, True
                size += 1
            cut += 1
        while stop < len(equalities) and equalities[stop, 0] == number:
            for side in range(1, 3):
                size = _collect(rows, widened(equalities[stop, side] >> 1), cones, size)
            stop += 1
        if not size or not _holds(rows, equalities[start:stop], cones, size, tables, rng):
            return widened(number)
        for slot in range(size):
            cones.slots[cones.nodes[slot]] = 0
        start = stop
    return -1


@lean_subkernel
def _collect(rows: Array, root: int, cones: _Cones, size: int) -> int:
    """Add a node's cone, operands first. Returns the new size, which is 0 after a cycle."""
    slots, stack = cones.slots, cones.stack
    stack[0], depth = root, widened(size > 0 and root > 0 and not slots[root])
    while depth:
        node = stack[depth - 1]
        slots[node], a, b = _OPEN, rows[node, 1] >> 1, rows[node, 2] >> 1
        waiting = a if a and slots[a] <= 0 else b
        if slots[waiting] == _OPEN:
            return 0
        if waiting and not slots[waiting]:
            stack[depth] = waiting
            depth += 1
        else:
            slots[node], cones.nodes[size], cones.is_free[size] = size, node, rows[node, 0] == INPUT
            size, depth = size + 1, depth - 1
    return size


@lean_subkernel
def _holds(
    rows: Array, equalities: Array, cones: _Cones, size: int, tables: Array, rng: Array
) -> bool:
    slots, values, free = cones.slots, cones.values, 0
    for slot in range(1, size):
        free += cones.is_free[slot]
    for word in range(_WORDS):
        values[0, word] = 0
    for start in range(0, max(1, 1 << free >> 6) if free <= MOST_TABULATED else 1, _WORDS):
        variable = 0
        for slot in range(1, size):
            node = cones.nodes[slot]
            if cones.is_free[slot]:
                for word in range(_WORDS):
                    is_exact = free <= MOST_TABULATED
                    values[slot, word] = (
                        tables[variable, start + word] if is_exact else random_word(rng)
                    )
                variable += 1
            else:
                a, b = widened(rows[node, 1]), widened(rows[node, 2])
                a, b = 2 * slots[a >> 1] + (a & 1), 2 * slots[b >> 1] + (b & 1)
                evaluate(values, slot, widened(rows[node, 0]), a, b)
        for place in range(len(equalities)):
            old, new = widened(equalities[place, 1]), widened(equalities[place, 2])
            for word in range(_WORDS):
                if values[slots[old >> 1], word] ^ values[slots[new >> 1], word] != negation(
                    old ^ new
                ):
                    return False
    return True
