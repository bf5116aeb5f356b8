"""Following both circuits on one graph, and comparing where they end."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from phage.circuit import Angle, Circuit
from phage.circuit.rows import DETAIL, is_gate
from phage.kernels import Array, lean_kernel
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.program import Program
from phage.verification.structural.claims import SCRATCH, prove_all
from phage.verification.structural.graph import Graph, plus, records, variable
from phage.verification.structural.state import BIT, EVENT, PLAIN, TURNED, WHOLE, WIRE, State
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
    return Comparison(reference, candidate, deadline).prove()


class Comparison:
    is_marked = False

    def __init__(self, reference: Program, candidate: Program, deadline: Deadline) -> None:
        has_events = any(
            (p.circuit.rows[p.events, 1] >= p.data).any() for p in (reference, candidate)
        )
        if (reference.postselect and has_events) or reference.kept or candidate.kept:
            raise UndecidedError("the ancillas need not end clean")
        wires = max(reference.circuit.wires, candidate.circuit.wires)
        self.reference, self.candidate = reference, candidate
        self.deadline, self.graph = deadline, Graph.empty()
        self._scratch = records(1, SCRATCH)[0]
        self._angles: dict[tuple[Angle, ...], int] = {}
        events = int(
            is_gate(reference.circuit.rows, "h", "p", "measure", "reset", "opaque", "barrier").sum()
        )
        self.events = records(wires + events, EVENT)
        bits = max(reference.circuit.layout.bits, candidate.circuit.layout.bits)
        self.wires, self._bits = records(wires, WIRE), records(bits, BIT)
        """As they are at the start."""
        self._bits["is_result"][list(reference.shared)] = True
        self.wires["latest"] = range(wires)
        is_given = np.arange(wires) < reference.data
        is_given[list(reference.zero)] = False
        _fill(self.grown(wires, 1), self.wires, is_given)
        self._selected = 0
        """The candidate's ancillas that end in a Hadamard and a postselection."""

    def prove(self) -> Proof:
        first, second = self.reference_ends(), self.ends(self.candidate, False)
        data, results = slice(self.reference.data), first.bits["is_result"]
        ours, theirs = (
            np.r_[state.wires["value"][data], state.bits["value"][results]]
            for state in (first, second)
        )
        sums, others = ours[ours != theirs], theirs[ours != theirs]
        _add_each(self.grown(len(sums), 1), sums, others)
        self._require_constant(zeros=sums, either=self._sign_between(first, second))
        self.prove_claims()
        return Proof((PRODUCTS,), log_probability=-self._selected)

    def reference_ends(self) -> State:
        return self.ends(self.reference, True)

    def constants(self, values: Array) -> Array:
        """The values, with 0 or 1 in place of those that a subclass proves to be that."""
        return values

    def require(self, holds: object) -> None:
        """And that all has gone well so far. Some claims may still be waiting."""
        if not holds or self.graph.tally.has_failed:
            raise UndecidedError("the circuits do not agree product by product")

    def prove_claims(self) -> None:
        self.require(True)
        graph, place, left = self.graph, 0, list[int]()
        waiting = graph.claims[: graph.tally.claims]
        while place < len(waiting):
            self.deadline.check()
            credit = self._scratch.credit
            place += prove_all(graph.nodes, waiting[place : place + _BATCH], self._scratch)
            if self._scratch.credit < 0:
                left.append(place)
                self.require(len(left) <= self.most_left())
                self._scratch, place = records(1, SCRATCH)[0], place + 1
                self._scratch.credit, graph.nodes["marks"][: graph.tally.nodes] = credit, 0
        if left:
            self.prove_otherwise(waiting[left])
        graph.tally.claims = 0

    def most_left(self) -> int:
        return 0

    def prove_otherwise(self, claims: Array) -> None:
        """A subclass may prove up to `most_left` claims that multiplying out has not."""
        self.require(False)

    def ends(
        self,
        program: Program,
        is_reference: bool,
        stops: Sequence[int] = (),
        visit: Callable[[State], None] = lambda state: None,
    ) -> State:
        """Its state after all gates, with all events met, all signs paid and its ancillas clean.

        The state is visited after each number of gates in `stops`, which are in rising order.
        """
        wires, bits, whole = self.wires.copy(), self._bits.copy(), records(1, WHOLE)[0]
        whole.is_reference, whole.is_marked, whole.events = is_reference, self.is_marked, len(wires)
        state, rows = State(wires, bits, self.events, whole), program.circuit.rows
        rows, details, place = np.ascontiguousarray(rows), self._details(program.circuit), 0
        for number, end in enumerate([*stops, len(rows)]):
            while place < end:
                stop = min(place + _BATCH, end)
                place = follow(self.grown(_BATCH), state, rows, details, place, stop)
            if number < len(stops):
                visit(state)
        if program.postselect and not is_reference:
            self._select(wires[program.data :])
        settle(self.grown(len(wires), 1), state)
        self.require(
            not self.events["next"][wires["latest"]].any()
            and (wires["state"][[*range(program.data), *program.clean]] == PLAIN).all()
        )
        self._require_constant(wires["value"][program.clean], bits["value"][~bits["is_result"]])
        return state

    def _select(self, ancillas: Array) -> None:
        """After a Hadamard, |0⟩ has the same amplitude whatever the wire held."""
        is_turned = ancillas["state"] == TURNED
        ancillas["state"][is_turned], ancillas["value"][is_turned] = PLAIN, 0
        self._selected = int(is_turned.sum())

    def _require_constant(self, zeros: Array, either: Array) -> None:
        self.require(True)
        found = self.constants(np.r_[zeros, either])
        self.require(not found[: len(zeros)].any() and (found <= 1).all())

    def _sign_between(self, first: State, second: State) -> Array:
        """The one value on which their phases differ, by −1."""
        eighths = self.graph.nodes["eighths"][1 : self.graph.tally.nodes]
        self.require(not (eighths & 3).any())
        signs = np.r_[second.whole.sign, 2 * np.flatnonzero(eighths) + 2, first.whole.sign]
        return np.array([_total(self.grown(len(signs), 1), signs)])

    def grown(self, steps: int, nodes_each: int = _NODES_PER_GATE) -> Graph:
        """With room and credit for so many more, unless the proof has failed already."""
        self.require(True)
        self.deadline.check()
        if self.graph.tally.claims > _MOST_WAITING:
            self.prove_claims()
        self.graph = self.graph.with_room(nodes_each * steps + 1)
        self._scratch.credit += _STEPS_PER_GATE * steps
        return self.graph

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
def _add_each(graph: Graph, values: Array, others: Array) -> None:
    for place in range(len(values)):
        values[place] = plus(graph, values[place], others[place])


@lean_kernel
def _total(graph: Graph, values: Array) -> int:
    found = values[0]
    for place in range(1, len(values)):
        found = plus(graph, found, values[place])
    return int(found)
