"""Following both circuits on one graph, and comparing where they end."""

from __future__ import annotations

import numpy as np

from phage.circuit import Angle, Circuit
from phage.circuit.rows import DETAIL, is_gate
from phage.kernels import Array, lean_kernel
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.program import Program
from phage.verification.structural.claims import SCRATCH, prove_all
from phage.verification.structural.graph import Graph, plus, records, variable
from phage.verification.structural.state import BIT, EVENT, PLAIN, WHOLE, WIRE, State
from phage.verification.structural.walk import DETAILS, follow, settle
from phage.verification.verdict import PRODUCTS, Proof

_BATCH = 1 << 14
_NODES_PER_GATE = 16
_MOST_WAITING = 1 << 21
"""Claims are proved late, since they can be slow and the circuits may yet fail to agree."""
_STEPS_PER_GATE = 2000
"""For the claims, on average. It keeps the time in proportion to the length."""


def prove(reference: Program, candidate: Program, deadline: Deadline) -> Proof:
    """Raises UndecidedError unless they are equal. It does not find the global phase."""
    if reference.postselect or reference.kept or candidate.kept:
        raise UndecidedError("the ancillas need not end clean")
    comparison = _Comparison(reference, candidate, deadline)
    first, second = comparison.ends(reference, True), comparison.ends(candidate, False)
    data, results = slice(reference.data), first.bits["is_result"]
    comparison.require(
        np.array_equal(first.wires["value"][data], second.wires["value"][data])
        and np.array_equal(first.bits["value"][results], second.bits["value"][results])
        and comparison.has_same_phases(first, second)
    )
    comparison.prove_claims()
    return Proof((PRODUCTS,))


class _Comparison:
    def __init__(self, reference: Program, candidate: Program, deadline: Deadline) -> None:
        wires = max(reference.circuit.wires, candidate.circuit.wires)
        self._deadline, self._graph = deadline, Graph.empty()
        self._scratch = records(1, SCRATCH)[0]
        self._angles: dict[tuple[Angle, ...], int] = {}
        events = int(is_gate(reference.circuit.rows, "h", "p", "measure", "reset").sum())
        self._events = records(wires + events, EVENT)
        bits = max(reference.circuit.layout.bits, candidate.circuit.layout.bits)
        self._wires, self._bits = records(wires, WIRE), records(bits, BIT)
        """As they are at the start."""
        self._bits["is_result"][list(reference.shared)] = True
        self._wires["latest"] = range(wires)
        is_given = np.arange(wires) < reference.data
        is_given[list(reference.zero)] = False
        _fill(self._grown(wires, 1), self._wires, is_given)

    def require(self, holds: object) -> None:
        """And that all has gone well so far. Some claims may still be waiting."""
        if not holds or self._graph.tally.has_failed:
            raise UndecidedError("the circuits do not agree product by product")

    def prove_claims(self) -> None:
        graph = self._graph
        waiting = graph.claims[: graph.tally.claims]
        for start in range(0, len(waiting), _BATCH):
            self._deadline.check()
            prove_all(graph.nodes, waiting[start : start + _BATCH], self._scratch)
            self.require(self._scratch.credit >= 0)
        graph.tally.claims = 0

    def ends(self, program: Program, is_reference: bool) -> State:
        """Its state after all gates, with all events met, all signs paid and its ancillas clean."""
        wires, bits, whole = self._wires.copy(), self._bits.copy(), records(1, WHOLE)[0]
        whole.is_reference, whole.events = is_reference, len(wires)
        state, rows = State(wires, bits, self._events, whole), program.circuit.rows
        rows, details, place = np.ascontiguousarray(rows), self._details(program.circuit), 0
        while place < len(rows):
            stop = min(place + _BATCH, len(rows))
            place = follow(self._grown(_BATCH), state, rows, details, place, stop)
        settle(self._grown(len(wires), 1), state)
        self.require(
            not self._events["next"][wires["latest"]].any()
            and not (bits["value"][~bits["is_result"]] >> 1).any()
            and not wires["value"][program.clean].any()
            and (wires["state"][[*range(program.data), *program.clean]] == PLAIN).all()
        )
        return state

    def has_same_phases(self, first: State, second: State) -> bool:
        eighths = self._graph.nodes["eighths"][1 : self._graph.tally.nodes]
        signs = np.r_[second.whole.sign, 2 * np.flatnonzero(eighths) + 2, first.whole.sign]
        return not (eighths & 3).any() and _total(self._grown(len(signs), 1), signs) <= 1

    def _grown(self, steps: int, nodes_each: int = _NODES_PER_GATE) -> Graph:
        """With room and credit for so many more, unless the proof has failed already."""
        self.require(True)
        self._deadline.check()
        if self._graph.tally.claims > _MOST_WAITING:
            self.prove_claims()
        self._graph = self._graph.with_room(nodes_each * steps + 1)
        self._scratch.credit += _STEPS_PER_GATE * steps
        return self._graph

    def _details(self, circuit: Circuit) -> Array:
        found = records(len(circuit.details), DETAILS)
        numbers, bits, conditions = (found[name] for name, _ in DETAILS)
        conditions[:] = -1
        for index in np.flatnonzero(np.bincount(circuit.rows[:, DETAIL])).tolist():
            angles, condition, bit, _, _ = circuit.details[index]
            if angles:
                numbers[index] = self._angles.setdefault(angles, len(self._angles))
            if bit is not None:
                bits[index] = bit
            if condition is not None:
                self.require(len(condition.bits) == condition.value == 1)
                conditions[index] = condition.bits[0]
        return found


@lean_kernel
def _fill(graph: Graph, wires: Array, is_given: Array) -> None:
    for wire in range(len(wires)):
        if is_given[wire]:
            wires[wire].value = variable(graph)


@lean_kernel
def _total(graph: Graph, values: Array) -> int:
    found = values[0]
    for place in range(1, len(values)):
        found = plus(graph, found, values[place])
    return int(found)
