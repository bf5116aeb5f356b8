"""Tying lemmas to the two circuits, in time that is in proportion to their length.

The reference is followed on one graph, and each lemma's first network is entered there too. All
that the reference leaves is then copied to a second graph, with each output of those networks
replaced by the equal one of the network after the moves. The candidate is followed on that graph.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from phage.circuit.rewrites import AND, Rewrites
from phage.kernels import Array, lean_kernel, widened
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.program import Program
from phage.verification.rewrites import moves
from phage.verification.rewrites.foreign import Marked, marked
from phage.verification.rewrites.moves import Lemma, Side
from phage.verification.rewrites.sweeping import Sweeping
from phage.verification.structural.graph import SUM, VARIABLE, Graph, plus, times, variable
from phage.verification.structural.state import State, value_of
from phage.verification.verdict import Proof

_NODES_PER_GATE = 3
"""A product of two negated values is a product and two sums."""


def prove(
    reference: Program, candidate: Program, hints: Sequence[Rewrites], deadline: Deadline
) -> Proof:
    """Raises UndecidedError unless they are equal. All of the reference's bits must be results.

    The hints' places count the reference's gates, which may have barriers among them.
    """
    first, second = (
        marked(p.circuit, reference.circuit.layout.bits) for p in (reference, candidate)
    )
    if first.hidden != second.hidden:
        raise UndecidedError("the circuits' measurements, conditions or opaque gates differ")
    lemmas = [_placed(moves.prove(hint, deadline), first) for hint in hints]
    pair = replace(reference, circuit=first.circuit), replace(candidate, circuit=second.circuit)
    proof = _Rewriting(*pair, deadline, lemmas).prove()
    provers = (name for lemma in lemmas for name in lemma.provers)
    return replace(proof, provers=tuple(dict.fromkeys([*provers, *proof.provers])))


def _placed(lemma: Lemma, reference: Marked) -> Lemma:
    places, wires = lemma.sources.T
    if (wires >= reference.circuit.wires).any() or (places >= len(reference.places)).any():
        raise UndecidedError("a hint cannot be used: an input lies outside the circuit")
    return lemma._replace(sources=np.column_stack([reference.places[places], wires]))


class _Rewriting(Sweeping):
    is_marked = True

    def __init__(
        self, reference: Program, candidate: Program, deadline: Deadline, lemmas: Sequence[Lemma]
    ) -> None:
        super().__init__(reference, candidate, deadline)
        self._lemmas = lemmas
        self._alike: list[Array] = []
        """Sums of two outputs after the moves, which were one node before them."""

    def reference_ends(self) -> State:
        state, sources = self._with_sources()
        pairs = list(zip(self._lemmas, sources, strict=True))
        outputs = [self._entered(lemma.before, inputs) for lemma, inputs in pairs]
        self.prove_claims()
        old = self.graph.nodes[: self.graph.tally.nodes]
        self.graph, images = Graph.empty(), np.full(len(old), -1, np.int64)
        images[0], stack = 0, np.empty(len(old), np.int32)
        room = len(old) + sum(
            len(lemma.after.cone.gates) + len(o)
            for lemma, o in zip(self._lemmas, outputs, strict=True)
        )
        graph = self.grown(room, _NODES_PER_GATE)

        def copied(values: Array) -> Array:
            _copy(old, graph, images, stack, values := np.array(values, np.int64))
            return values

        for (lemma, inputs), before in zip(pairs, outputs, strict=True):
            _replace(graph, images, before, after := _values(graph, lemma.after, copied(inputs)))
            self._alike.append(after)
        for table, field in (
            (self.wires, "value"),
            (state.wires, "value"),
            (state.bits, "value"),
            (self.events, "before"),
            (self.events, "after"),
        ):
            table[field] = copied(table[field])
        state.whole.sign = copied(np.array([state.whole.sign]))[0]
        turned = np.flatnonzero(old["eighths"])
        self._add_phases(copied(2 * turned), old["eighths"][turned])
        return state

    def constants(self, values: Array) -> Array:
        is_zero = np.isin(values, np.concatenate([[0], *self._alike]))
        return super().constants(np.where(is_zero, 0, values))

    def _with_sources(self) -> tuple[State, list[Array]]:
        """The reference's state at its end, and the values of each lemma's inputs."""
        places, wires = np.concatenate([lemma.sources for lemma in self._lemmas]).T
        values = np.zeros(len(places), np.int64)
        order = np.argsort(places, kind="stable")
        stops, starts = np.unique(places[order], return_index=True)
        groups = iter(np.split(order, starts[1:]))

        def read(state: State) -> None:
            group = next(groups)
            found = wires[group].astype(np.int64)
            _read(self.grown(len(group), 1), state, found)
            values[group] = found

        state = self.ends(self.reference, True, stops.tolist(), read)
        ends = np.cumsum([len(lemma.sources) for lemma in self._lemmas])
        return state, np.split(values, ends[:-1])

    def _entered(self, side: Side, inputs: Array) -> Array:
        return _values(self.grown(len(side.cone.gates), _NODES_PER_GATE), side, inputs)

    def _add_phases(self, values: Array, eighths: Array) -> None:
        """A phase on a negated value is its inverse on the node, up to a global phase."""
        found = self.graph.nodes["eighths"]
        np.add.at(found, values >> 1, np.where(values & 1, -eighths, eighths))
        found[values >> 1] &= 7


def _values(graph: Graph, side: Side, inputs: Array) -> Array:
    """Of the side's outputs. The graph must have room."""
    cone, outputs = side.cone, side.cone.equalities[:, 0]
    values = np.concatenate([[0], inputs[side.inputs], np.zeros(len(cone.gates), np.int64)])
    _enter(graph, cone.gates, values)
    found: Array = values[outputs >> 1] ^ (outputs & 1)
    return found


@lean_kernel
def _read(graph: Graph, state: State, wires: Array) -> None:
    """Replace each wire by its value."""
    for place in range(len(wires)):
        wires[place] = value_of(graph, state, wires[place])


@lean_kernel
def _enter(graph: Graph, gates: Array, values: Array) -> None:
    """The last values are the gates'."""
    first = len(values) - len(gates)
    for gate in range(len(gates)):
        a, b = gates[gate, 1], gates[gate, 2]
        x, y = values[a >> 1] ^ (a & 1), values[b >> 1] ^ (b & 1)
        values[first + gate] = times(graph, x, y) if gates[gate, 0] == AND else plus(graph, x, y)


@lean_kernel
def _replace(graph: Graph, images: Array, before: Array, after: Array) -> None:
    """Make each value after the image of the one before, and leave in its place their sum.

    That is 0, unless the node had an image already. Then it is another name for 0.
    """
    for place in range(len(before)):
        node, value = before[place] >> 1, after[place] ^ (before[place] & 1)
        if images[node] < 0:
            images[node] = value
        after[place] = plus(graph, images[node], value)


@lean_kernel
def _copy(old: Array, graph: Graph, images: Array, stack: Array, values: Array) -> None:
    """Replace each value by its image. A node that has none gets one from its operands'."""
    for place in range(len(values)):
        stack[0], depth = values[place] >> 1, widened(images[values[place] >> 1] < 0)
        while depth:
            node = old[stack[depth - 1]]
            x, y = images[node.low], images[node.high]
            if x < 0 or y < 0:
                stack[depth], depth = node.low if x < 0 else node.high, depth + 1
                continue
            depth -= 1
            if node.kind == VARIABLE:
                images[stack[depth]] = variable(graph)
            else:
                images[stack[depth]] = plus(graph, x, y) if node.kind == SUM else times(graph, x, y)
        values[place] = images[values[place] >> 1] ^ (values[place] & 1)
