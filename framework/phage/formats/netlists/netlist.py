"""A netlist, and making one of definitions that come in any order."""

from __future__ import annotations

from array import array
from collections.abc import Callable
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phage.formats.netlists.lines import Lines

Numbers = NDArray[np.int64]


class Netlist(NamedTuple):
    """Node 0 is the constant 0, the inputs follow, and then the gates.

    A literal is twice a node, plus 1 if it is negated.
    """

    inputs: int
    gates: Numbers
    """(AND or XOR, literal, literal), each after its operands."""
    outputs: Numbers


class Definitions:
    """Collects a netlist as a file numbers it. Its nodes are above 0, and `name` words them."""

    def __init__(self, lines: Lines, name: Callable[[int], str]) -> None:
        self._lines, self._name = lines, name
        self._inputs, self._gates, self._outputs = array("q"), array("q"), array("q")

    def input(self, node: int) -> None:
        self._inputs.extend((self._lines.number, node))

    def gate(self, node: int, kind: int, a: int, b: int) -> None:
        self._gates.extend((self._lines.number, node, kind, a, b))

    def output(self, literal: int) -> None:
        self._outputs.extend((self._lines.number, literal))

    def netlist(self) -> Netlist:
        inputs, gates, outputs = (
            np.array(rows, np.int64).reshape(-1, width)
            for rows, width in ((self._inputs, 2), (self._gates, 5), (self._outputs, 2))
        )
        defined = np.concatenate([np.zeros((1, 2), np.int64), inputs, gates[:, :2]])
        order = self._by_name(defined)
        gates[:, 3:] = self._literals(defined[:, 1], order, gates[:, 3:], gates[:, 0])
        ends = self._literals(defined[:, 1], order, outputs[:, 1:], outputs[:, 0])
        return self._sorted(Netlist(len(inputs), gates[:, 2:], ends[:, 0]), gates[:, :2])

    def _by_name(self, defined: Numbers) -> Numbers:
        order = np.argsort(defined[:, 1], kind="stable")
        for place in np.flatnonzero(np.diff(defined[order, 1]) == 0)[:1]:
            (first, node), (line, _) = defined[order[place : place + 2]].tolist()
            cause = f"{self._name(node)} is defined twice, first on line {first}"
            raise self._lines.error(cause, line=line)
        return order

    def _literals(self, names: Numbers, order: Numbers, given: Numbers, lines: Numbers) -> Numbers:
        """With the nodes numbered in the order of their definitions."""
        nodes = order[names[order].searchsorted(given >> 1, "right") - 1]
        for row, column in np.argwhere(names[nodes] != given >> 1)[:1]:
            cause = f"{self._name(int(given[row, column]) >> 1)} is used, but never defined"
            raise self._lines.error(cause, line=int(lines[row]))
        found: Numbers = 2 * nodes + (given & 1)
        return found

    def _sorted(self, netlist: Netlist, places: Numbers) -> Netlist:
        first, gates = netlist.inputs + 1, netlist.gates
        operands = (gates[:, 1:] >> 1) - first
        if (operands.max(axis=1) < np.arange(len(gates))).all():
            return netlist
        needs = {gate: [g for g in pair if g >= 0] for gate, pair in enumerate(operands.tolist())}
        try:
            order = np.fromiter(TopologicalSorter(needs).static_order(), np.int64)
        except CycleError as error:
            line, node = places[min(cycle := error.args[1][1:])].tolist()
            cause = f"{self._name(node)} depends on itself, by a cycle of length {len(cycle):,}"
            raise self._lines.error(cause, line=line) from None
        nodes = np.r_[:first, first + np.argsort(order)]
        literals = np.stack([2 * nodes, 2 * nodes + 1], axis=1).ravel()
        gates = np.column_stack([gates[order, 0], literals[gates[order, 1:]]])
        return Netlist(netlist.inputs, gates, literals[netlist.outputs])
