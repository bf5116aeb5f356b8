"""Proving with no hint that values are constant, by SAT sweeping.

Random inputs suggest which nodes are equal. Each pair is put to the solver, from the inputs up, and
the two become one if it agrees. So each question is about the few gates above the last such pair.
"""

from __future__ import annotations

import random
from dataclasses import replace
from functools import reduce
from operator import and_

import numpy as np

from phage.circuit.rewrites import AND, BITS, XOR, Rewrites
from phage.kernels import Array
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.program import Program
from phage.verification.rewrites import moves
from phage.verification.rewrites.clauses import Solver, new_solver
from phage.verification.structural.graph import SUM, VARIABLE
from phage.verification.structural.proof import Comparison
from phage.verification.verdict import PRODUCTS, SAT, Proof

_MOST_NODES = 300_000
"""Each refuted pair takes time in proportion to the nodes, so more would seldom finish."""
_SAMPLES, _DENSITIES = 512, (1, 2, 4)
"""So many inputs with 1/2, 1/4 and 1/16 of their bits set, and as many with that share clear."""
_CONFLICTS, _MOST_UNDECIDED = 2000, 8
"""For each pair. Logic that has more pairs that take longer is too hard for this method."""


def prove(reference: Program, candidate: Program, deadline: Deadline) -> Proof:
    """Raises UndecidedError unless they are equal."""
    return Sweeping(reference, candidate, deadline).prove()


class Sweeping(Comparison):
    """Goes on where two circuits do not agree product by product."""

    _provers: tuple[str, ...] = (PRODUCTS,)

    def most_left(self) -> int:
        """Each takes a pass over the nodes. A netlist has one in some thousand nodes, if any."""
        return 2000 + int(self.graph.tally.nodes) // 200

    def prove(self) -> Proof:
        return replace(super().prove(), provers=tuple(dict.fromkeys(self._provers)))

    def prove_otherwise(self, claims: Array) -> None:
        """As moves. Multiplying out fails where a factor is itself a product of the others."""
        nodes = self.graph.nodes[: self.graph.tally.nodes]
        order = np.argsort(nodes["kind"] != VARIABLE, kind="stable")
        literals, first = 2 * np.argsort(order), int((nodes["kind"] == VARIABLE).sum())
        gates = np.concatenate([_gates(part, literals) for part in (nodes[order[first:]], claims)])
        count = np.arange(len(claims))
        equalities = np.column_stack([2 * (len(nodes) + count), literals[claims["node"]]])
        steps = np.column_stack([count, 0 * count + BITS, count + 1, 0 * count])
        sources, none = np.zeros((first - 1, 2), np.int32), np.zeros(0, np.int32)
        hint = Rewrites._make((sources, gates, none, steps, equalities, none))
        self._provers += moves.prove(hint, self.deadline).provers

    def constants(self, values: Array) -> Array:
        if (values <= 1).all():
            return values
        self.require(self.graph.tally.nodes <= _MOST_NODES)
        nodes, self._provers = self.graph.nodes[: self.graph.tally.nodes], (*self._provers, SAT)
        gates = _needed(np.column_stack([nodes[name] for name in ("kind", "low", "high")]), values)
        if _is_varied(gates, values >> 1):
            return values
        with new_solver(self.deadline) as solver:
            sweep = _Sweep(solver)
            for node, gate in gates.items():
                sweep.add(node, *gate)
        return np.array([sweep.literals[value >> 1] ^ value & 1 for value in values.tolist()])


def _gates(operations: Array, literals: Array) -> Array:
    kinds = np.where(operations["kind"] == SUM, XOR, AND)
    return np.column_stack([kinds, literals[operations["low"]], literals[operations["high"]]])


_Gates = dict[int, tuple[int, int, int]]


def _needed(rows: Array, values: Array) -> _Gates:
    """The nodes below the values, in order."""
    gates, is_needed = rows.tolist(), np.isin(np.arange(len(rows)), values >> 1).tolist()
    for node in reversed(range(len(gates))):
        if is_needed[node]:
            is_needed[gates[node][1]] = is_needed[gates[node][2]] = True
    return {node: gates[node] for node in range(1, len(gates)) if is_needed[node]}


def _is_varied(gates: _Gates, nodes: Array) -> bool:
    """Whether random inputs show that one of the nodes is not constant."""
    rng, signatures = random.Random(0), {0: 0}
    for node, (kind, low, high) in gates.items():
        x, y = signatures[low], signatures[high]
        signatures[node] = _sample(rng) if kind == VARIABLE else x ^ y if kind == SUM else x & y
    return any(signatures[node] for node in nodes.tolist())


def _sample(rng: random.Random) -> int:
    """A variable's values on all the samples. On the first, in bit 0, every variable is 0."""
    found = 0
    for count in _DENSITIES:
        sparse, dense = (
            reduce(and_, (rng.getrandbits(_SAMPLES) for _ in range(count))) for _ in range(2)
        )
        found = (found << _SAMPLES | sparse) << _SAMPLES | dense ^ (1 << _SAMPLES) - 1
    return found << 1


class _Sweep:
    """A network in which no two nodes are known to be equal.

    Every node is 0 where all variables are, so none is another's negation.
    """

    def __init__(self, solver: Solver) -> None:
        self.literals = {0: 0}
        """For each node of the graph."""
        self._solver, self._rng, self._undecided = solver, random.Random(0), 0
        self._signatures, self._firsts = [0], {0: 0}
        """Each node's values on the samples, and the first node that has them."""
        self._merged: dict[int, int] = {}

    def add(self, node: int, kind: int, low: int, high: int) -> None:
        a, b, fresh = self.literals[low], self.literals[high], self._solver.nodes
        if kind == VARIABLE:
            literal, signature = self._solver.variable(), _sample(self._rng)
        else:
            x, y = self._signatures[a >> 1], self._signatures[b >> 1]
            literal = self._solver.gate(XOR if kind == SUM else AND, a, b)
            signature = x ^ y if kind == SUM else x & y
        if literal == 2 * fresh:
            self._signatures.append(signature)
            self._merged[literal] = 2 * self._first_equal(fresh)
        self.literals[node] = self._merged.get(literal, literal)

    def _first_equal(self, node: int) -> int:
        while (first := self._firsts.setdefault(self._signatures[node], node)) != node:
            answer = self._solver.are_equal(2 * node, 2 * first, _CONFLICTS)
            if answer:
                return first
            if answer is None:
                self._undecided += 1
                if self._undecided > _MOST_UNDECIDED:
                    raise UndecidedError("the SAT solver could not match the circuits' signals")
                break
            self._add_sample(self._solver.witness())
        return node

    def _add_sample(self, witness: list[bool]) -> None:
        pairs = zip(self._signatures, witness, strict=True)
        self._signatures = [signature << 1 | value for signature, value in pairs]
        self._firsts = {value: node for node, value in reversed([*enumerate(self._signatures)])}
