"""The oracle |x⟩|y⟩ → |x⟩|y + f(x)⟩ of a netlist: compute, copy and uncompute."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from phage.circuit import CODE, Circuit, Layout, Register
from phage.circuit.circuit import ROW_WIDTH
from phage.circuit.rewrites import XOR
from phage.circuit.rows import Rows, gate_rows, joined
from phage.errors import InputError, Problem
from phage.formats.netlists.netlist import Netlist
from phage.kernels import Array, lean_kernel, lean_subkernel
from phage.support import limits

_X, _CX, _CCX = CODE["x"], CODE["cx"], CODE["ccx"]


def oracle(netlist: Netlist, source: str) -> Circuit:
    if not len(netlist.outputs):
        raise InputError(Problem("the netlist has no outputs", source, 1))
    registers = Register("inputs", netlist.inputs), Register("outputs", len(netlist.outputs))
    layout = Layout(tuple(register for register in registers if register.size))
    computing, held, wires = _computed(netlist, layout.wires)
    try:
        limits.require(wires, limits.WIRES, "wires, with those for the gates' values")
    except limits.LimitError as error:
        raise limits.LimitError(Problem(str(error), source, 1)) from None
    targets = netlist.inputs + np.arange(len(held))
    copies = gate_rows("cx", held[held >= 0] >> 1, targets[held >= 0])
    rows = joined([computing, copies, gate_rows("x", targets[held & 1 == 1]), computing[::-1]])
    return Circuit(replace(layout.extended(wires - layout.wires), is_oracle=True), rows)


def _computed(netlist: Netlist, wires: int) -> tuple[Rows, Array, int]:
    """The gates that compute the outputs, where they hold each, and the wires that they take.

    A place is twice a wire, plus 1 if that holds the negation. A constant is on wire -1.
    """
    first = 1 + netlist.inputs
    gates = np.concatenate([np.zeros((first, 3), np.int64), netlist.gates])
    literals, last_uses = 2 * np.arange(len(gates)), np.zeros(len(gates), np.int64)
    _fold(gates, first, literals)
    outputs = literals[netlist.outputs >> 1] ^ netlist.outputs & 1
    last_uses[outputs >> 1] = -1
    _find_last_uses(gates, first, last_uses)
    places, rows = 2 * np.arange(len(gates)) - 2, np.zeros((3 * len(gates), ROW_WIDTH), np.int32)
    written, wires = _write(gates, first, last_uses, places, rows, wires)
    return rows[:written], places[outputs >> 1] ^ outputs & 1, wires


@lean_kernel
def _fold(gates: Array, first: int, literals: Array) -> None:
    """A gate with a constant for an operand, or one node for both, is an earlier literal."""
    for node in range(first, len(gates)):
        for side in (1, 2):
            gates[node, side] = literals[gates[node, side] >> 1] ^ gates[node, side] & 1
        a, b = gates[node, 1], gates[node, 2]
        if min(a, b, a ^ b) <= 1:
            product = a if b == 1 or b == a else b * (a == 1)
            literals[node] = a ^ b if gates[node, 0] == XOR else product


@lean_kernel
def _find_last_uses(gates: Array, first: int, uses: Array) -> None:
    """The outputs have -1. A node that none of them needs keeps 0."""
    for node in range(len(gates) - 1, first - 1, -1):
        for side in (1, 2):
            if uses[node] and not uses[gates[node, side] >> 1]:
                uses[gates[node, side] >> 1] = node


@lean_kernel
def _write(
    gates: Array, first: int, uses: Array, places: Array, rows: Array, wires: int
) -> tuple[int, int]:
    """An XOR overwrites an operand that is done with. Returns the numbers of rows and wires."""
    count = 0
    for node in range(first, len(gates)):
        if not uses[node]:
            continue
        a, b = gates[node, 1], gates[node, 2]
        if uses[a >> 1] == node and (uses[b >> 1] != node or a > b):
            a, b = b, a
        x, y = places[a >> 1] ^ a & 1, places[b >> 1] ^ b & 1
        if gates[node, 0] != XOR:
            count = _expose(rows, _expose(rows, count, places, a), places, b)
            count, places[node] = _put(rows, count, _CCX, x >> 1, y >> 1, wires), 2 * wires
            wires += 1
            continue
        if uses[b >> 1] != node:
            count, y = _put(rows, count, _CX, y >> 1, wires, -1), 2 * wires + (y & 1)
            wires += 1
        count, places[node] = _put(rows, count, _CX, x >> 1, y >> 1, -1), y ^ x & 1
    return count, wires


@lean_subkernel
def _expose(rows: Array, count: int, places: Array, literal: int) -> int:
    """Flip the literal's wire, if it holds the negation."""
    if not (places[literal >> 1] ^ literal) & 1:
        return count
    places[literal >> 1] ^= 1
    return _put(rows, count, _X, places[literal >> 1] >> 1, -1, -1)


@lean_subkernel
def _put(rows: Array, count: int, code: int, a: int, b: int, c: int) -> int:
    rows[count, 0], rows[count, 1], rows[count, 2], rows[count, 3] = code, a, b, c
    return count + 1
