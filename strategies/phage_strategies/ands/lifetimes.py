"""Choosing anew the wire of each of an ancilla's lifetimes.

A lifetime runs from the start, or from a reset, to the next reset. Two that share a wire wait for
each other, though their gates may have nothing else in common.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from phage.plugin import Array, Circuit, Condition, Context, Detail, lean_kernel, rows

_COMPILED_FROM = 100_000
"""Fewer gates are gone through sooner than a kernel is compiled and loaded."""


def spread(circuit: Circuit, given: Circuit, context: Context, usual: int) -> Circuit:
    """The same gates at the least depth, for a pass that was `given` a circuit and has made this.

    Without a cap it has at most `usual` ancillas, or as many as it has other wires.
    """
    data = given.wires - given.layout.ancillas
    pool = sorted({*(w for w in context.zeros if w >= data), *range(given.wires, circuit.wires)})
    is_named_aside = any(max(d.more_wires, default=-1) >= data for d in circuit.details)
    if not pool or is_named_aside or context.postselect:
        return circuit
    if context.ancillas is None:
        wires = max(circuit.wires, data + max(usual, data))
    else:
        wires = given.wires + context.ancillas - context.surplus
    return _spread(circuit, np.array(pool), len(pool) + wires - circuit.wires)


def _spread(circuit: Circuit, pool: Array, most: int) -> Circuit:
    """On the wires `pool`, which start in |0⟩, and new ones: `most` in all."""
    gates = circuit.rows
    places, slots = np.nonzero(np.isin(gates[:, 1 : rows.DETAIL], pool))
    wires = gates[places, slots + 1]
    is_end = rows.is_gate(gates[places], "reset") & (gates[places, rows.DETAIL] == 0)
    if not is_end.any() or len(np.unique(wires)) > most:
        return circuit
    firsts, lives = np.unique(_firsts(wires, after=is_end), return_inverse=True)
    ends = np.full(len(firsts), -1)
    ends[lives[is_end]] = places[is_end]
    bits = _lone_bits(circuit)
    turns = _turns(circuit, (places, slots), lives, ends, bits, most)
    names = _names(circuit.wires, pool, turns, np.where(ends < 0, wires[firsts], -1))
    gates = gates.copy()
    gates[places, slots + 1] = names[turns[lives]]
    if np.array_equal(gates, circuit.rows):
        return circuit
    layout = circuit.layout.extended(max(0, int(names.max()) + 1 - circuit.wires))
    return _with_own_bits(replace(circuit, layout=layout, rows=gates), bits, names)


def _firsts(lines: Array, after: Array | None = None, at: Array | None = None) -> Array:
    """For each use of a line, the first of its run. Runs begin `after` some uses, or `at` them."""
    order = np.argsort(lines, kind="stable")
    begins = np.diff(lines[order], prepend=-1) != 0
    begins |= False if after is None else np.r_[False, after[order][:-1]]
    begins |= False if at is None else at[order]
    found = np.empty(len(lines), np.int64)
    found[order] = order[np.maximum.accumulate(np.where(begins, np.arange(len(order)), 0))]
    return found


def _lone_bits(circuit: Circuit) -> Array:
    """For each gate, the one bit that it writes or tests, or -1."""
    bits = [detail.bits[0] if len(detail.bits) == 1 else -1 for detail in circuit.details]
    return np.array(bits)[circuit.rows[:, rows.DETAIL]]


def _turns(
    circuit: Circuit, uses: tuple[Array, Array], lives: Array, ends: Array, bits: Array, most: int
) -> Array:
    """For each lifetime, a number that it shares with those on the same wire."""
    gates, count = circuit.rows, len(ends)
    lines = np.full((len(gates), 4), -1, np.int32)
    lines[:, :3] = np.where(gates[:, 1 : rows.DETAIL] < 0, -1, gates[:, 1 : rows.DETAIL] + count)
    lines[uses] = lives
    places = np.flatnonzero(bits >= 0)
    outcomes = _firsts(bits[places], at=rows.is_gate(gates[places], "measure"))
    lines[places, 3] = count + circuit.wires + outcomes
    layers = rows.is_gate(gates, "t", "tdg", "p") + 3 * rows.is_gate(gates, "ccx", "ccz")
    size = count + circuit.wires + len(places)
    scratch = [np.zeros(each, np.int64) for each in (size, size, min(most, count))]
    arrays, turns = (lines, layers, ends, *scratch), np.full(count, -1)
    is_short = len(gates) < _COMPILED_FROM
    assign: Callable[..., None] = _assign if is_short else _compiled_assign()
    assign(*(array.tolist() if is_short else array for array in arrays), turns)
    return turns


def _assign(
    lines: Any, layers: Any, ends: Any, tails: Any, levels: Any, free: Any, turns: Any
) -> None:
    """Each lifetime takes the wire that is free last, of those that do not deepen the circuit.

    If there is none it takes a new wire, or else the one that is free first. The lifetimes are the
    first lines. `free` has the level from which each wire is free, or -1 while it is taken.
    """
    depth = taken = 0
    for gate in range(len(lines) - 1, -1, -1):
        tail = 0
        for line in lines[gate]:
            tail = max(tail, tails[line] if line >= 0 else 0)
        for line in lines[gate]:
            if line >= 0:
                tails[line] = tail + layers[gate]
        depth = max(depth, tail + layers[gate])
    for gate in range(len(lines)):
        level = 0
        for line in lines[gate]:
            if 0 <= line < len(ends) and turns[line] < 0:
                latest, first = -1, -1
                for wire in range(taken):
                    if free[wire] >= 0 and (first < 0 or free[wire] < free[first]):
                        first = wire
                    is_soon = 0 <= free[wire] <= depth - tails[line]
                    if is_soon and (latest < 0 or free[wire] > free[latest]):
                        latest = wire
                wire = latest if latest >= 0 else taken if taken < len(free) else first
                turns[line], levels[line], taken = wire, free[wire], max(taken, wire + 1)
                free[wire] = -1
            level = max(level, levels[line] if line >= 0 else 0)
        for line in lines[gate]:
            if line >= 0:
                levels[line] = level + layers[gate]
            if 0 <= line < len(ends) and ends[line] == gate:
                free[turns[line]] = level


@cache
def _compiled_assign() -> Callable[..., None]:
    return lean_kernel(_assign)


def _names(wires: int, pool: Array, turns: Array, kept: Array) -> Array:
    """The wire of each turn. A lifetime that no reset ends is `kept` on the wire that it had."""
    names = np.full(turns.max() + 1, -1)
    names[turns[kept >= 0]] = kept[kept >= 0]
    others = np.r_[np.setdiff1d(pool, kept), wires : wires + len(names)]
    names[names < 0] = others[: np.count_nonzero(names < 0)]
    return names


def _with_own_bits(circuit: Circuit, bits: Array, ancillas: Array) -> Circuit:
    """A bit that measurements of ancillas overwrite would still make them wait for each other.

    So each ancilla gets a new one, unless an outcome would then be lost before it is used.
    """
    gates, layout = circuit.rows, circuit.layout
    is_write = rows.is_gate(gates, "measure") & (bits >= 0)
    is_own = np.isin(gates[:, 1], ancillas)
    shared = np.flatnonzero(np.bincount(bits[is_write & is_own], minlength=1) > 1)
    if not len(shared):
        return circuit
    unusual = [bit for d in circuit.details for bit in d.bits if d not in _details(bit)]
    shared = np.setdiff1d(shared, np.r_[unusual, bits[is_write & ~is_own]])
    places = np.flatnonzero(np.isin(bits, shared))
    writes = _firsts(bits[places], at=is_write[places])
    wires, new = np.unique(gates[places[writes], 1], return_inverse=True)
    is_kept = np.array_equal(writes, _firsts(new, at=is_write[places]))
    if not (len(places) and is_kept and is_write[places[writes]].all()):
        return circuit
    gates[places, rows.DETAIL] = len(circuit.details) + 2 * new + ~is_write[places]
    details = [each for bit in range(len(wires)) for each in _details(layout.bits + bit)]
    return Circuit(layout.extended(0, len(wires)), gates, (*circuit.details, *details))


def _details(bit: int) -> tuple[Detail, Detail]:
    return Detail(bit=bit), Detail(condition=Condition((bit,), 1))
