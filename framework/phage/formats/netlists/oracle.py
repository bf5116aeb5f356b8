"""The oracle |x⟩|y⟩ → |x⟩|y + f(x)⟩ of a netlist: compute, copy and uncompute."""

from __future__ import annotations

from array import array
from dataclasses import replace

import numpy as np

from phage.circuit import CODE, Circuit, Layout, Register
from phage.circuit.rewrites import AND, XOR
from phage.circuit.rows import gate_rows, joined
from phage.errors import InputError, Problem
from phage.formats.netlists.netlist import Netlist
from phage.support import limits

_X, _CX, _CCX = CODE["x"], CODE["cx"], CODE["ccx"]


def oracle(netlist: Netlist, source: str) -> Circuit:
    if not len(netlist.outputs):
        raise InputError(Problem("the netlist has no outputs", source, 1))
    writer = _Writer(netlist := _folded(netlist))
    computing = np.array(writer.rows, np.int32).reshape(-1, 5)
    held = np.array(writer.held)[netlist.outputs >> 1] ^ (netlist.outputs & 1)
    targets = netlist.inputs + np.arange(len(held))
    copies = gate_rows("cx", held[held >= 0] >> 1, targets[held >= 0])
    rows = joined([computing, copies, gate_rows("x", targets[held & 1 == 1]), computing[::-1]])
    try:
        limits.require(writer.wires, limits.WIRES, "wires, with those for the gates' values")
    except limits.LimitError as error:
        raise limits.LimitError(Problem(str(error), source, 1)) from None
    registers = Register("inputs", netlist.inputs), Register("outputs", len(held))
    layout = Layout(tuple(register for register in registers if register.size))
    return Circuit(replace(layout.extended(writer.wires - layout.wires), is_oracle=True), rows)


def _folded(netlist: Netlist) -> Netlist:
    """Without the gates that have a constant for an operand, or one node for both."""
    literals, gates = list(range(0, 2 * netlist.inputs + 2, 2)), array("q")
    fresh = 2 * len(literals)
    for kind, a, b in zip(*netlist.gates.T.tolist(), strict=True):
        a, b = literals[a >> 1] ^ a & 1, literals[b >> 1] ^ b & 1
        if a > 1 and b > 1 and a ^ b > 1:
            gates.extend((kind, a, b))
            literals.append(fresh)
            fresh += 2
        elif kind == XOR:
            literals.append(a ^ b)
        else:
            literals.append(a if b in (1, a) else b * (a == 1))
    outputs = np.array(literals)[netlist.outputs >> 1] ^ netlist.outputs & 1
    return Netlist(netlist.inputs, np.array(gates, np.int64).reshape(-1, 3), outputs)


class _Writer:
    """Computes the gates that the outputs need. An XOR overwrites an operand that is done with."""

    def __init__(self, netlist: Netlist) -> None:
        first = netlist.inputs + 1
        self.rows, self.wires = array("i"), netlist.inputs + len(netlist.outputs)
        self.held = [*range(-2, 2 * netlist.inputs, 2), *[-2] * len(netlist.gates)]
        """For each node, twice its wire, plus 1 while the wire holds its negation."""
        self._kinds, self._lefts, self._rights = netlist.gates.T.tolist()
        self._last_uses = self._find_last_uses(netlist)
        for node, gate in enumerate(
            zip(self._kinds, self._lefts, self._rights, strict=True), first
        ):
            if self._last_uses[node]:
                write = self._and if gate[0] == AND else self._xor
                self.held[node] = write(node, gate[1], gate[2])

    def _find_last_uses(self, netlist: Netlist) -> list[int]:
        """0 for a node that no output needs, and -1 for an output."""
        uses, first = [0] * len(self.held), netlist.inputs + 1
        for node in (netlist.outputs >> 1).tolist():
            uses[node] = -1
        for node in reversed(range(first, len(uses))):
            if uses[node]:
                a, b = self._lefts[node - first] >> 1, self._rights[node - first] >> 1
                uses[a], uses[b] = uses[a] or node, uses[b] or node
        return uses

    def _and(self, _node: int, a: int, b: int) -> int:
        held = self.held
        for literal in (a, b):
            if (held[literal >> 1] ^ literal) & 1:
                held[literal >> 1] ^= 1
                self.rows.extend((_X, held[literal >> 1] >> 1, -1, -1, 0))
        self.rows.extend((_CCX, held[a >> 1] >> 1, held[b >> 1] >> 1, self.wires, 0))
        self.wires += 1
        return 2 * self.wires - 2

    def _xor(self, node: int, a: int, b: int) -> int:
        uses = self._last_uses
        if uses[a >> 1] == node and (uses[b >> 1] != node or a > b):
            a, b = b, a
        control, target = self.held[a >> 1] ^ a & 1, self.held[b >> 1] ^ b & 1
        if uses[b >> 1] != node:
            self.rows.extend((_CX, target >> 1, self.wires, -1, 0))
            target, self.wires = 2 * self.wires + (target & 1), self.wires + 1
        self.rows.extend((_CX, control >> 1, target >> 1, -1, 0))
        return target ^ control & 1
