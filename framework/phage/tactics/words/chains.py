"""Chains with one running bit, such as comparators, however their steps are grouped.

A chain's last step either fixes its result or passes on that of the steps before. Simulation finds
the signals that act so. They are then held at values that pass, which brings the step before into
view.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from random import Random

import numpy as np

from phage.kernels import Array, lean_kernel
from phage.tactics.words.draft import Draft
from phage.tactics.words.families import Families, Step
from phage.tactics.words.proofs import are_equal
from phage.views import xag
from phage.views.xag import AND, INPUT, collect_free_cone

SHORTEST = 6
"""Steps. Shorter chains are within reach of the tactics on cuts."""
LARGEST = 8000
"""Gates in a chain's cone."""
_WASTE_PER_NODE, _WASTE = 10, 100_000
"""The work that may go into cones that are left as they are."""

_PATTERNS, _ENOUGH = 2048, 64
"""A signal is taken to fix the result only if both results are seen so often."""
_ONES = (1 << _PATTERNS) - 1


def simulated(
    draft: Draft, gates: Iterable[int], values: dict[int, int], ones: int
) -> dict[int, int]:
    """With those of the gates that have no value yet."""
    values, rows = dict(values), draft.rows
    for gate in gates:
        if gate not in values:
            kind, a, b = rows[gate]
            x = values[a >> 1] ^ ones if a & 1 else values[a >> 1]
            y = values[b >> 1] ^ ones if b & 1 else values[b >> 1]
            values[gate] = x & y if kind == AND else x ^ y
    draft.work += len(values)
    return values


class Peeling:
    """A cone with random leaves, and groups of its nodes that may be the wires of a step."""

    def __init__(self, draft: Draft, gates: list[int], groups: Sequence[tuple[int, ...]]) -> None:
        self._draft, self._gates, self._groups, rng = draft, gates, groups, Random(0)
        self._values = {leaf: rng.getrandbits(_PATTERNS) for leaf in sorted(draft.leaves(gates))}
        self.held: dict[int, int] = {}

    def hold(self, node: int, value: int) -> None:
        self._values[node], self.held[node] = _ONES * value, value

    def deciding(self, root: int) -> Iterator[tuple[tuple[int, ...], tuple[int | None, ...]]]:
        """The groups that can fix the root, in order, with its value at each choice of theirs."""
        values = simulated(self._draft, self._gates, self._values, _ONES)
        if not _ENOUGH <= (own := values[root]).bit_count() <= _PATTERNS - _ENOUGH:
            return
        for group in self._groups:
            if self.held.keys().isdisjoint(group):
                self._draft.work += 2 << len(group)
                cases = [_ONES]
                for node in group:
                    cases = [x & ~values[node] for x in cases] + [x & values[node] for x in cases]
                results = tuple(
                    0 if not (x := own & each) else 1 if x == each else None for each in cases
                )
                if {*results} != {None} and min(map(int.bit_count, cases)) >= _ENOUGH:
                    yield group, results


def rewrite_chains(draft: Draft, families: Families) -> None:
    """Those that serve one signal alone."""
    network = draft.network
    sizes, cone = np.zeros((2, network.nodes), np.int32)
    _measure(network.rows, xag.references(network), sizes, cone, np.zeros(1, np.int32))
    roots = np.flatnonzero((sizes >= 2 * SHORTEST) & (sizes <= LARGEST))
    roots = roots[np.argsort(-sizes[roots], kind="stable")]
    for root in draft.attempts(roots.tolist(), _WASTE_PER_NODE, _WASTE):
        _rewrite_chain(draft, families, root)


@lean_kernel
def _measure(rows: Array, counts: Array, sizes: Array, cone: Array, root: Array) -> None:
    """The size of each fan-out-free cone that lies in no other. The other gates get -1."""
    for node in range(len(rows) - 1, 0, -1):
        if rows[node, 0] != INPUT and not sizes[node]:
            root[0] = node
            size = collect_free_cone(rows, counts, root, root[:0], cone)
            for place in range(size):
                sizes[cone[place]] = -1
            sizes[node] = size


def _rewrite_chain(draft: Draft, families: Families, root: int) -> None:
    leaves = draft.leaves(gates := _gates_of(draft, root))
    if len(gates) <= len(leaves) or 2 * draft.ands(gates) <= len(leaves) + 2:
        return  # it reads each leaf once, or is as cheap as a chain of pairs
    if not families.steps:
        return
    peeling = Peeling(draft, gates, _groups(draft, gates, leaves, families.widest_step))
    steps = [*_steps(peeling, root, families)]
    if len(steps) < SHORTEST:
        return
    start = len(draft.rows)
    state = draft.with_values(gates, dict(peeling.held))[root]
    for step, group in reversed(steps):
        state = step.after(draft, state, group)
    made = draft.cone([state >> 1], range(start))
    freed = draft.freed([root], leaves)
    gain, pairs = draft.ands(freed) - draft.ands(made), [(2 * root, state)]
    if gain <= 0 or not are_equal(draft, pairs, leaves):
        return
    draft.rewrite(max(steps, key=lambda each: len(each[1]))[0].name, gain, pairs, sorted(leaves))
    draft.commit(freed)


def _gates_of(draft: Draft, root: int) -> list[int]:
    """Its own gates, and those that it shares on a pair of leaves, as with a multiplexer's a ⊕ b.

    A gate that alone reads two leaves counts as one leaf.
    """
    leaves = draft.leaves(own := draft.freed([root], ()))
    gates = sorted([*own, *(node for node in leaves if leaves.intersection(draft.operands(node)))])
    reads = Counter(node for gate in gates for node in draft.operands(gate))
    lone = {leaf for leaf in draft.leaves(gates) if reads[leaf] == 1}
    return [gate for gate in gates if not lone.issuperset(draft.operands(gate))]


def _groups(draft: Draft, gates: list[int], leaves: set[int], most: int) -> list[tuple[int, ...]]:
    """Each leaf, and the few leaves of any gate."""
    supports = {leaf: {leaf} for leaf in sorted(leaves)}
    for gate in gates:
        a, b = (supports.get(node) for node in draft.operands(gate))
        if a and b and len(a | b) <= most:
            supports[gate] = a | b
    return [*dict.fromkeys(tuple(sorted(nodes)) for nodes in supports.values())]


def _steps(
    peeling: Peeling, root: int, families: Families
) -> Iterator[tuple[Step, tuple[int, ...]]]:
    """From the last to the first."""
    while True:
        found = (
            (families.steps[results], group)
            for group, results in peeling.deciding(root)
            if results in families.steps
        )
        if not (chosen := next(found, None)):
            return
        yield chosen
        for place, node in enumerate(chosen[1]):
            peeling.hold(node, chosen[0].passing >> place & 1)
